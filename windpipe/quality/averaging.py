"""Selective averaging: one speed from the cups at one height, leaving out a cup in the mast's wake.

The wake is told from the cups themselves, record by record, so the result does not hang on a vane.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from ..arrays import Floats, Ints, Mask
from .robust import binned_medians, noise, typical
from .shadow import BINS, STEADY_WIND_MS, direction_bins

_LEAST_DEFICIT = 0.03  # below this, a difference is flow distortion or calibration
_MOST_CALIBRATION = 0.02
_FEWEST_RECORDS = 10  # in a bin
_FEWEST_TO_LEARN = 300
_SIGN_BINS = 81  # of the other pair's relative difference, 1% wide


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
        return np.divide(total, weight, out=np.full(len(total), np.nan), where=weight > 0)

    @property
    def difference(self) -> Floats:
        """Of the first two cups, relative to their mean: it shows which stands in the wake, and how deep."""
        return (self.speeds[0] - self.speeds[1]) / np.maximum((self.speeds[0] + self.speeds[1]) / 2, 1.0)


def plain_blend(speeds: Sequence[Floats]) -> Blend:
    return Blend(speeds, [(~np.isnan(speed)).astype(np.float64) for speed in speeds])


def selective_blend(speeds: Sequence[Floats]) -> Blend:
    """Equal weights, fading to none as a cup falls from 3% to 6% below the highest; further, for noisy cups."""
    windy = speeds[0] >= STEADY_WIND_MS
    ratios = [speed[windy] / speeds[0][windy] for speed in speeds[1:]]
    usual = np.clip([1.0, *(typical(ratio, 1.0) for ratio in ratios)], 1 - _MOST_CALIBRATION, 1 + _MOST_CALIBRATION)
    onset = max(_LEAST_DEFICIT, *(3 * noise(ratio) for ratio in ratios))
    matched = [speed / scale for speed, scale in zip(speeds, usual, strict=True)]
    highest = reduce(np.fmax, matched)
    unit = onset * np.maximum(highest, STEADY_WIND_MS)
    return Blend(speeds, [np.fmax(np.minimum(2 - (highest - speed) / unit, 1), 0) for speed in matched])


def survivor_factor(blend: Blend, speed: Floats, others: Sequence[Blend], direction: Floats | None) -> Floats:
    """What to multiply the speed by where one cup of a pair works alone, as learnt while both worked.

    The wake is told from a pair at another height, nearest first. Only a long stretch without one uses the vane.
    """
    factor = np.ones(len(speed))
    working = [~np.isnan(cup) for cup in blend.speeds]
    together = np.sum(working, axis=0) > 1
    for cup, works in zip(blend.speeds, working, strict=True):
        alone = works & ~together
        lessons = works & together & (speed >= STEADY_WIND_MS) & (cup > 1)
        if not alone.any() or lessons.sum() < _FEWEST_TO_LEARN:
            continue
        ratio = np.divide(speed, cup, out=np.ones(len(cup)), where=lessons)
        left = alone.copy()
        for other in others:
            if left.any():
                left &= ~_look_up(factor, left, ratio, lessons, _sign_bins(other.difference), _SIGN_BINS)
        if direction is not None and left.mean() > 0.02:
            left &= ~_look_up(factor, left, ratio, lessons, direction_bins(direction), BINS)
        factor[left] = speed[lessons].sum() / cup[lessons].sum()
    return factor


def _sign_bins(difference: Floats) -> Ints:
    bins = np.clip(np.rint(difference * 100) + _SIGN_BINS // 2, 0, _SIGN_BINS - 1)
    return np.nan_to_num(bins, nan=_SIGN_BINS).astype(np.int64)


def _look_up(factor: Floats, wanted: Mask, ratio: Floats, lessons: Mask, bins: Ints, count: int) -> Mask:
    """Set the factor to the median ratio in each record's bin, and tell where that could be done."""
    known = bins < count
    medians, sizes = binned_medians(bins[lessons & known], ratio[lessons & known], count)
    learnt = np.flatnonzero(sizes >= _FEWEST_RECORDS)
    if sizes[learnt].sum() < _FEWEST_TO_LEARN:
        return np.zeros_like(wanted)
    done = wanted & known
    factor[done] = np.interp(np.arange(count), learnt, medians[learnt])[bins[done]]
    return done
