"""Spikes: brief excursions that come back to where they left. A front, which does not come back, is never one."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from ...core.arrays import Floats, Mask
from ...core.measurements import Channel
from ..statistics.robust import noise
from ..survey import CALM_MS, Finding, Survey

_LONGEST_H = 0.5
_DENSITY_KGM3 = 0.06
_SQUALL_TURBULENCE = 0.08  # a mean that rises and falls within minutes cannot have less


def spike(survey: Survey, speed: float, temperature: float, pressure: float) -> Iterator[Finding]:
    """Excursions of up to half an hour, or one record, that are larger than the given sizes."""
    anemometers = survey.measured("speed")
    excursions = {channel.column: _excursion(survey, survey.values[channel.column]) for channel in anemometers}
    for channel in anemometers:
        yield Finding(channel.column, _speed_spikes(survey, channel, excursions, speed))
    for quantity, size in (("temperature", temperature), ("pressure", pressure), ("density", _DENSITY_KGM3)):
        for channel in survey.measured(quantity):
            values = survey.values[channel.column]
            yield Finding(channel.column, _standing_out(survey, values, _excursion(survey, values), size))


def _speed_spikes(survey: Survey, channel: Channel, excursions: dict[str, Floats], size: float) -> Mask:
    """A squall shows on the other anemometers, or in the standard deviation; a spike does not."""
    speed, own = survey.values[channel.column], excursions[channel.column]
    spikes = _standing_out(survey, speed, own, size)
    rows = np.flatnonzero(spikes)
    jump, value = own[rows], speed[rows]
    echoes = [excursions[w.channel.column][rows] / jump for w in survey.witnesses[channel.column]]
    echo = reduce(np.fmax, echoes, np.full(len(rows), np.nan))
    shared = echo > 0.25

    sd = survey.statistic(channel, "sd")
    turbulence = (np.full(len(rows), np.nan) if sd is None else sd[rows]) / np.maximum(value, CALM_MS)
    too_steady = (turbulence < _SQUALL_TURBULENCE) & (jump > 1.5 * size)
    unvouched = ~(turbulence >= _SQUALL_TURBULENCE) & (jump > np.where(shared, 3, 2) * size)
    dropout = (jump < 0) & (value < CALM_MS)
    impossible = jump > 6 * size
    if (gust := survey.statistic(channel, "max")) is not None:
        impossible |= (jump > 0) & (value > gust[rows] + 1)
    spikes[rows] = (echo < 0.1) | ((echo <= 0.25) & (np.abs(jump) > 1.5 * size))
    spikes[rows] |= too_steady | unvouched | dropout | impossible
    return spikes


def _excursion(survey: Survey, values: Floats) -> Floats:
    """How far each value stands above (or, negative, below) the level that holds for longer than a spike."""
    width = max(1, min(3, round(_LONGEST_H / survey.step_h))) + 1
    valid = ~np.isnan(values)
    kept = values[valid]
    excursion = survey.blank()
    if len(kept) > 2 * width:
        above = kept - _levelled(kept, width, np.minimum, np.maximum)
        below = _levelled(kept, width, np.maximum, np.minimum) - kept
        excursion[valid] = np.copysign(np.maximum(above, below), above - below)
    return excursion


def _levelled(values: Floats, width: int, first: np.ufunc, then: np.ufunc) -> Floats:
    """The values with every peak narrower than `width` cut off; or, taking the maximum first, every such dip filled."""
    bounds = _sliding(first, values, width)
    return _sliding(then, np.concatenate([bounds[:1].repeat(width - 1), bounds, bounds[-1:].repeat(width - 1)]), width)


def _sliding(pick: np.ufunc, values: Floats, width: int) -> Floats:
    """The least or the greatest of each `width` values in a row, from those of two shorter windows."""
    if width == 1:
        return values
    shorter, shift = _sliding(pick, values, width - width // 2), width // 2
    return pick(shorter[:-shift], shorter[shift:])


def _standing_out(survey: Survey, values: Floats, excursion: Floats, size: float) -> Mask:
    """Large excursions that are also far from the median around them, as a good value between two spikes is not."""
    found = np.abs(excursion) > size
    if not found.any():
        return found
    size = max(size, 6 * noise(values))
    rows = np.flatnonzero(~np.isnan(values))
    at = np.flatnonzero(np.abs(excursion[rows]) > size)
    reach = min(6, (len(rows) - 1) // 2)
    around = rows[np.clip(at, reach, len(rows) - 1 - reach)[:, None] + np.arange(-reach, reach + 1)]
    far = (values[rows[at]] - np.median(values[around], axis=1)) * np.sign(excursion[rows[at]]) > size
    # Next to a gap, the neighbours on that side belong to other weather.
    near = rows[np.clip(at[:, None] + [-3, 3], 0, len(rows) - 1)]
    unbroken = np.diff(survey.time[near])[:, 0] <= np.timedelta64(round(12 * survey.series.step_s), "s")
    found[:] = False
    found[rows[at[far & (unbroken | (np.abs(excursion[rows[at]]) > 3 * size))]]] = True
    return found
