"""Selective averaging: one speed from the cups at one height, leaving out a cup in the mast's wake.

The wake is told from the cups themselves, record by record, so the result does not hang on a vane.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from ...core.arrays import Floats, Ints
from ..statistics.robust import binned_medians, noise, typical
from ..survey import STEADY_WIND_MS

_LEAST_DEFICIT = 0.03  # below this, a difference is flow distortion or calibration
_MOST_CALIBRATION = 0.02
_FEWEST_RECORDS = 10  # in a bin
_FEWEST_TO_LEARN = 300
_ENOUGH_TO_LEARN = 15_000
_WAKE_BINS = 81


@dataclass(frozen=True)
class Blend:
    """The cups at one height, and the weight of each in each record: 0 where it is missing or in the wake."""

    speeds: Sequence[Floats]
    weights: Sequence[Floats]

    def mean(self, values: Sequence[Floats | None]) -> Floats:
        """The weighted mean of some statistic of the cups, over those that have it."""
        total, weight = np.zeros((2, len(self.speeds[0])))
        for statistic, share in zip(values, self.weights, strict=True):
            if statistic is not None:
                known = ~np.isnan(statistic)
                np.add(total, statistic * share, out=total, where=known)
                np.add(weight, share, out=weight, where=known)
        weight[weight <= 0] = np.nan
        return total / weight

    def wake_bins(self, rows: Ints) -> Ints:
        """The first two cups' relative difference, in bins of 1%: it shows which stands in the wake, and how deep."""
        one, other = self.speeds[0][rows], self.speeds[1][rows]
        percent = np.rint(100 * (one - other) / np.maximum((one + other) / 2, 1))
        return np.fmin(np.clip(percent + _WAKE_BINS // 2, 0, _WAKE_BINS - 1), _WAKE_BINS).astype(np.int64)


def plain_blend(speeds: Sequence[Floats]) -> Blend:
    return Blend(speeds, [(~np.isnan(speed)).astype(np.float64) for speed in speeds])


def selective_blend(speeds: Sequence[Floats]) -> Blend:
    """Equal weights, fading to none as a cup falls from 3% to 6% below the highest; further, for noisy cups."""
    windy = np.flatnonzero(speeds[0] >= STEADY_WIND_MS)
    ratios = [speed[windy] / speeds[0][windy] for speed in speeds[1:]]
    usual = np.clip([1.0, *(typical(ratio, 1.0) for ratio in ratios)], 1 - _MOST_CALIBRATION, 1 + _MOST_CALIBRATION)
    onset = max(_LEAST_DEFICIT, *(3 * noise(ratio) for ratio in ratios))
    matched = [speed / scale for speed, scale in zip(speeds, usual, strict=True)]
    highest = reduce(np.fmax, matched)
    unit = onset * np.maximum(highest, STEADY_WIND_MS)
    return Blend(speeds, [np.fmax(np.minimum(2 - (highest - speed) / unit, 1), 0) for speed in matched])


def survivor_factor(blend: Blend, speed: Floats, others: Sequence[Blend]) -> Floats:
    """What to multiply the speed by where one cup of a pair works alone, as learnt while both worked.

    The wake is told from a pair at another height, nearest first; without one, their mean ratio is used.
    """
    factor = np.ones(len(speed))
    working = [~np.isnan(cup) for cup in blend.speeds]
    together = np.sum(working, axis=0, dtype=np.int16) > 1
    for cup, works in zip(blend.speeds, working, strict=True):
        left = np.flatnonzero(works & ~together)
        lessons = np.flatnonzero(together & (speed >= STEADY_WIND_MS) & (cup > 1)) if len(left) else left
        if len(lessons) < _FEWEST_TO_LEARN:
            continue
        lessons = lessons[:: max(1, len(lessons) // _ENOUGH_TO_LEARN)]
        ratio = speed[lessons] / cup[lessons]
        for other in others:
            if len(left):
                factor[left] = _look_up(ratio, other.wake_bins(lessons), other.wake_bins(left))
                left = left[np.isnan(factor[left])]
        factor[left] = speed[lessons].sum() / cup[lessons].sum()
    return factor


def _look_up(ratio: Floats, bins: Ints, wanted: Ints) -> Floats:
    """The median ratio in each wanted bin; NaN for the last, which holds the unknown, or with too little to go on."""
    medians, sizes = binned_medians(bins, ratio, _WAKE_BINS + 1)
    learnt = np.flatnonzero(sizes[:-1] >= _FEWEST_RECORDS)
    if sizes[learnt].sum() < _FEWEST_TO_LEARN:
        return np.full(len(wanted), np.nan)
    return np.append(np.interp(np.arange(_WAKE_BINS), learnt, medians[learnt]), np.nan)[wanted]
