"""Slow faults: an anemometer whose daily ratio to all its neighbours leaves its usual value."""

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..measurements import Channel
from .robust import noise, typical
from .runs import runs_of
from .survey import Survey, Witness

_NEIGHBOURS = 3
_STEADY_WIND_MS = 4.0


def drifting(survey: Survey, cup: Channel, change: float, days: int, witnesses: int = 1) -> Mask:
    """The days on end over which a cup reads lower (a negative `change`, as a fraction) or higher than usual.

    Every neighbour has to agree, and there must be at least `witnesses` of them. The day before and the day after
    are included, since the fault begins and ends within them.
    """
    neighbours = survey.trusted(cup)[:_NEIGHBOURS]
    if len(neighbours) < witnesses:
        return np.zeros(len(survey.hours), dtype=bool)
    first = survey.day_starts
    excess = np.array([_excess(survey, cup, neighbour, first, change) for neighbour in neighbours])
    judged = (~np.isnan(excess)).sum(axis=0) >= witnesses
    runs = runs_of((excess < 1).sum(axis=0) == 0, judged)
    runs = runs.only(runs.lengths >= days)
    edges = np.zeros(len(first) + 1, dtype=np.int64)
    np.add.at(edges, np.maximum(runs.starts - 1, 0), 1)
    np.add.at(edges, np.minimum(runs.lasts + 2, len(first)), -1)
    return np.repeat(np.cumsum(edges[:-1]) > 0, np.diff(first, append=len(survey.hours)))


def _excess(survey: Survey, cup: Channel, neighbour: Witness, first: Ints, change: float) -> Floats:
    """Each day's departure from the usual ratio, in units of what counts as a fault; NaN on days of little wind."""
    own, theirs = survey.values[cup.column], survey.values[neighbour.channel.column]
    windy = own + theirs >= 2 * _STEADY_WIND_MS
    own_run, their_run = (np.add.reduceat(np.where(windy, speed, 0), first) for speed in (own, theirs))
    enough = (np.add.reduceat(windy, first, dtype=np.int64) * survey.step_h >= 2) & (own_run * their_run > 0)
    ratio = np.log(np.divide(own_run, their_run, out=np.full(len(first), np.nan), where=enough))
    usual = np.clip(typical(ratio), np.log(neighbour.least / 1.03), np.log(neighbour.most * 1.03))
    if len(survey.trusted(cup)) == 1 and not neighbour.is_partner:
        usual = typical(ratio)  # two heights alone cannot say whose fault an odd profile is
    return (ratio - usual) * np.sign(change) / max(abs(np.log1p(change)), 4 * noise(ratio))
