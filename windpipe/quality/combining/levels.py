"""From the cleaned anemometers to one speed for each height."""

from collections.abc import Sequence

import numpy as np

from ...core.arrays import Floats
from ...core.mast import Level
from ...core.measurements import Channel
from ..sensors import height_of, is_mounted, same_height
from ..statistics.robust import thinned, typical
from ..survey import Survey
from .averaging import Blend, plain_blend, selective_blend, survivor_factor

_WAKED_FACTOR = 1.03


def build_levels(survey: Survey, selective: bool) -> tuple[Level, ...]:
    """A level for each height that has data, lowest first."""
    groups = groups_by_height(survey)
    blends = []
    for group in groups:
        speeds = [survey.values[channel.column] for channel in group]
        paired = selective and len(group) > 1 and is_mounted(group[0])
        blends.append(selective_blend(speeds) if paired else plain_blend(speeds))
    pairs = [(height_of(g[0]), b) for g, b in zip(groups, blends, strict=True) if len(g) > 1 and is_mounted(g[0])]
    levels = []
    for group, blend in zip(groups, blends, strict=True):
        nearest = sorted(pairs, key=lambda pair: abs(pair[0] - height_of(group[0])))
        others = [other for _, other in nearest if other is not blend]
        levels.append(_level(survey, group, blend, others if selective and len(others) < len(pairs) else None))
    return tuple(levels)


def groups_by_height(survey: Survey) -> list[list[Channel]]:
    """The anemometers that have data, by height. A lidar or a model gives way to a mast that has half as much."""
    counts = {channel.column: int(survey.valid(channel).sum()) for channel in survey.series.means("speed")}
    groups: list[list[Channel]] = []
    for channel in sorted((c for c in survey.series.means("speed") if counts[c.column]), key=height_of):
        if groups and same_height(groups[-1][0], channel):
            groups[-1].append(channel)
        else:
            groups.append([channel])
    chosen = []
    for group in groups:
        on_mast = [counts[channel.column] for channel in group if is_mounted(channel)]
        mast_leads = 2 * max(on_mast, default=0) >= max(counts[channel.column] for channel in group)
        chosen.append([channel for channel in group if is_mounted(channel) == mast_leads])
    return chosen


def _level(survey: Survey, group: Sequence[Channel], blend: Blend, other_pairs: Sequence[Blend] | None) -> Level:
    speed = blend.speeds[0] if len(group) == 1 else blend.mean(blend.speeds)
    sds = [_sd(survey, channel) for channel in group]
    sd = None if all(values is None for values in sds) else blend.mean(sds)
    if other_pairs is not None:
        factor = survivor_factor(blend, speed, other_pairs)
        speed = speed * factor
        # The turbulence in a wake is the mast's own.
        sd = None if sd is None else np.where(factor > _WAKED_FACTOR, np.nan, sd)
    heights = sorted({height_of(channel) for channel in group})
    height = heights[0] if len(heights) == 1 else round(sum(heights) / len(heights), 2)
    columns = tuple(channel.column for channel in group)
    apart = _disagreement(*blend.speeds[:2]) if len(group) > 1 else 0.0
    return Level(height, speed, np.zeros(len(speed), dtype=bool), columns, group[0].instrument, sd, apart)


def _disagreement(one: Floats, other: Floats) -> float:
    one, other = thinned(one), thinned(other)
    windy = np.minimum(one, other) > 3
    return float(np.expm1(abs(np.log(typical(one[windy] / other[windy], 1.0)))))


def _sd(survey: Survey, channel: Channel) -> Floats | None:
    sd = survey.statistic(channel, "sd")
    return None if sd is None else np.where((sd >= 0) & (sd <= 3 + survey.values[channel.column]), sd, np.nan)
