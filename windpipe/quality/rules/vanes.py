"""Rules for vanes. None of them touches a speed."""

from collections.abc import Iterator

import numpy as np

from ...core.arrays import Floats, Mask
from ...core.measurements import Channel
from ..sensors import height_of
from ..statistics.robust import typical_turn, wrapped
from ..statistics.runs import Runs, at_least, lasting, runs_between, runs_of
from ..statistics.stillness import flat_runs, trembling
from ..survey import STEADY_WIND_MS, Finding, Survey, remembered
from .cups import WIND_MS

_STILL_DEG = 0.25


def stuck_vane(survey: Survey, hours: float) -> Iterator[Finding]:
    """A vane that does not move in the wind. In a calm it may rest."""
    for vane in survey.mounted("direction"):
        yield Finding(vane.column, motionless(survey, vane, hours).mask())


def motionless(survey: Survey, vane: Channel, hours: float) -> Runs:
    """The stretches over which a vane holds one angle, or has no standard deviation, through so many hours of wind."""
    direction, valid = survey.values[vane.column], survey.valid(vane)
    still = flat_runs(direction, valid, "direction", survey.step_h, hours, _STILL_DEG).mask()
    still |= trembling(direction, valid, "direction", survey.step_h, hours)
    sd = survey.statistic(vane, "sd")
    if sd is not None and (sd > 10 * _STILL_DEG).mean() > 0.1:
        still |= sd <= _STILL_DEG
    runs = runs_of(still, valid)
    windy = ~(_wind(survey) < WIND_MS)
    return runs.only(at_least(runs.total(survey.hours, windy), hours) & (runs.lengths > 1))


def vane_mismatch(survey: Survey, degrees: float) -> Iterator[Finding]:
    """A vane that turns away from its two nearest, beyond their usual offset, in a steady wind.

    It is removed where it is far out for an hour and the other two agree, with any light winds in between.
    """
    vanes = [vane for vane in survey.mounted("direction") if survey.valid(vane).any()]
    windy = _wind(survey) >= STEADY_WIND_MS
    for vane in vanes:
        others = sorted((v for v in vanes if v is not vane), key=lambda v: abs(height_of(v) - height_of(vane)))
        turns = [_turn(survey, vane, other, windy) for other in others[:2]]
        if not turns:
            continue
        apart = np.fmin(np.abs(turns[0]), np.abs(turns[-1]))
        judged = windy & ~np.isnan(apart)
        if len(turns) == 2:
            outvoted = (apart > 3 * degrees) & (np.abs(wrapped(turns[0] - turns[1])) < degrees)
            slipped = lasting(outvoted, judged, survey.hours, 1)
            yield Finding(vane.column, runs_between(slipped.starts, slipped.lasts, slipped.size).mask())
        yield Finding(vane.column, lasting(apart > degrees, judged, survey.hours, 1).mask(), "suspect")


@remembered
def _wind(survey: Survey) -> Floats:
    return survey.highest("speed")


def _turn(survey: Survey, vane: Channel, other: Channel, windy: Mask) -> Floats:
    turn = survey.values[vane.column] - survey.values[other.column]
    return wrapped(turn - typical_turn(turn.compress(windy)))
