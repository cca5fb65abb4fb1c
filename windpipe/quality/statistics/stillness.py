"""Readings that do not change, beyond what rounding explains."""

from typing import Literal

import numpy as np

from ...core.arrays import Floats, Ints, Mask
from .robust import typical, wrapped
from .runs import Runs, at_least, runs_of

Kind = Literal["speed", "direction", "air"]

_USUAL_RUN_QUANTILE = 0.98
_LONGEST_BY_CHANCE_H = 7 * 24.0
_HOURS_PER_UNIT = {"speed": 24.0, "direction": 2.4, "air": 0.0}  # that real weather stays within one step of rounding
_JITTER = {"speed": 0.06, "direction": 0.8}  # the standard deviation of electrical noise, at the most
_JITTER_H = 12.0
_STRAIGHT_MS, _STRAIGHT_H, _STRAIGHT_RECORDS = 0.021, 3.0, 12  # a line's bends, once it is rounded to 0.01 m/s
_FILLER_MS, _FILLER_RECORDS = 2.0, 20  # a lower value may be what a calm is written as


def flat_runs(values: Floats, among: Mask, kind: Kind, step_h: float, least_h: float, tolerance: float = 0.0) -> Runs:
    """Runs of an unchanging value that last `least_h`, and too long to be chance.

    Rounded values repeat by themselves. So a run must be five times as long as the channel's usual longer runs,
    and longer again the coarser the rounding.
    """
    changes = np.diff(values[among])
    changes = np.abs(wrapped(changes) if kind == "direction" else changes)
    moved = changes > tolerance
    if not _may_rest(moved, least_h / step_h):
        return runs_of(np.zeros_like(among), among)
    rows = np.flatnonzero(among)
    runs = Runs(rows, np.flatnonzero(np.append(True, moved)), len(values))
    by_chance_h = max(5 * _usual(runs.lengths) * step_h, _HOURS_PER_UNIT[kind] * _resolution(changes))
    needed_h = max(least_h, min(by_chance_h, _LONGEST_BY_CHANCE_H), 5 * step_h)
    return runs.only(at_least(runs.lengths.astype(np.float64) * step_h, needed_h))


def trembling(values: Floats, among: Mask, kind: Kind, step_h: float, least_h: float) -> Mask:
    """Where a sensor shows nothing but electrical noise for half a day, or for `least_h` if that is longer."""
    runs = flat_runs(values, among, kind, step_h, max(least_h, _JITTER_H), 4 * _JITTER[kind])
    moved = values[runs.rows] - np.repeat(values[runs.starts], runs.lengths)
    moved = wrapped(moved) if kind == "direction" else moved
    mean, mean_square = (np.add.reduceat(power, runs.first) / runs.lengths for power in (moved, moved**2))
    return runs.mask(mean_square - mean**2 <= _JITTER[kind] ** 2)


def straight(speed: Floats, step_h: float) -> Mask:
    """Where a speed that is otherwise gusty runs along a straight line for hours."""
    bends = np.abs(np.diff(speed, 2, prepend=np.nan, append=np.nan))
    runs = runs_of(bends <= _STRAIGHT_MS, np.ones(len(speed), dtype=bool))
    runs = runs.only(runs.lengths >= max(_STRAIGHT_RECORDS, _STRAIGHT_H / step_h))
    sloping = runs.mask(runs.spread(speed) > 2 * _STRAIGHT_MS)
    return sloping if sloping.any() and typical(bends[~sloping]) > 5 * _STRAIGHT_MS else np.zeros_like(sloping)


def recurring(speed: Floats, among: Mask) -> Mask:
    """Where a speed is one that comes up four times as often as any other near it, as an error code does."""
    tally = np.bincount(np.rint(1000 * speed[among & (speed >= _FILLER_MS / 2) & (speed < 1000)]).astype(np.int64))
    values, counts = np.flatnonzero(tally > 0) / 1000, tally[tally > 0]
    found = np.zeros_like(among)
    beside = np.maximum(np.roll(counts, 1), np.roll(counts, -1))
    often = counts >= np.maximum(4 * beside, max(_FILLER_RECORDS, 0.001 * counts.sum()))
    for at in np.flatnonzero(often & (values >= _FILLER_MS) & (len(values) > _FILLER_RECORDS)):
        if counts[at] >= 4 * np.delete(counts * (np.abs(values - values[at]) <= 3), at).max():
            found |= np.abs(speed - values[at]) <= 0.0005
    return found


def _may_rest(moved: Mask, records: float) -> bool:
    """A quick test that most sound channels fail: any run of so many records holds a whole block of half as many."""
    block = max(1, int(records - 1) // 2)
    blocks = moved[: len(moved) // block * block].reshape(-1, block)
    return not np.ascontiguousarray(blocks.T).any(axis=0).all()


def _usual(lengths: Ints) -> int:
    longer = np.sort(lengths.compress(lengths > 1))
    rank = int(_USUAL_RUN_QUANTILE * (len(lengths) - 1)) - (len(lengths) - len(longer))
    return int(longer[rank]) if len(lengths) > 1 and rank >= 0 else 1


def _resolution(changes: Floats) -> float:
    """The step of rounding: the smallest change that is common. 0 where there are too few changes to tell."""
    moves = changes.compress(changes > 1e-6)
    if len(moves) < 50:
        return 0.0
    sample = np.sort(moves[:: 1 + len(moves) // 5000])
    smallest = sample[len(sample) // 100]
    return float(smallest) if sample[len(sample) // 20] < 1.15 * smallest else 0.0
