"""Shear that follows each record's own profile, and how far any measured shear can be trusted.

A profile is taken as a smooth curve against z^(1/7), whose slope wanders with height, seen through cups that each err
a little. Its best estimate is a smoothing spline (kriging with a cubic covariance): the nearest heights count for
most, close cups for less, and beyond the top cup the curve runs on at the slope that it has there.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from operator import iadd
from typing import Self

import numpy as np

from ...core.arrays import Floats, Ints, Mask, Values
from ..groups import group_means
from .laws import DEFAULT_ALPHA
from .profile import EXPONENTS, Profiles

CUP_ERROR = 0.02  # of one anemometer's mean, as the uncertainty budget takes it
ASSUMED_ALPHA = 0.18  # the error of 1/7 as a site's exponent: its root mean square on the masts of the validation
GIVEN_ALPHA = 0.10  # of an exponent that the analyst gives
_WANDER = 0.02  # the variance that the exponent gains while height grows by a factor of e
_LEAST_RECORDS = 10  # of a month and hour, for it to stand in


def _kriged(heights: Floats, errors: Values, start: float, end: float) -> tuple[Floats, float]:
    """The weights on the speeds at these heights that give the change from start to end; and that change's error."""

    def covariance(one: Floats, other: Floats) -> Floats:
        return _WANDER * np.abs(one[:, None] - other) ** 3 / 12

    ends, signs, system = np.array([start, end]), np.array([-1.0, 1.0]), np.zeros((heights.size + 2,) * 2)
    system[:-2, :-2] = covariance(heights, heights) + np.eye(heights.size) * np.square(errors)
    system[-2, :-2] = system[:-2, -2] = heights  # the trend
    system[-1, :-2] = system[:-2, -1] = 1
    wanted = np.append(covariance(heights, ends) @ signs, [end - start, 0])
    weights = np.linalg.solve(system, wanted)
    return weights[:-2], math.sqrt(max(signs @ covariance(ends, ends) @ signs - weights @ wanted, 0))


def shear_error(heights: Sequence[float], cups: Sequence[int], from_height: float, to_height: float) -> float:
    """The standard error of a mean speed that is carried by shear measured with so many cups at these heights [m].

    It grows as the cups stand closer together and as the carry gets longer, up to that of an assumed shear.
    """
    start, end = math.log(from_height), math.log(to_height)
    measured = _kriged(np.log(heights), CUP_ERROR / np.sqrt(cups), start, end)[1]
    return min(measured, ASSUMED_ALPHA * abs(end - start))


@dataclass(frozen=True, eq=False)
class LocalShear:
    """A record with fewer than two heights takes the shear of its month and hour."""

    profiles: Profiles
    cup_error: float = 0.01  # between the cups of one mast
    power: float = DEFAULT_ALPHA  # of height; 0 is the log law

    @property
    def displacement_m(self) -> float:
        return self.profiles.displacement_m

    def ratio(self, from_height: float, to_height: float) -> Values:
        """Each record's speed at one height [m] over its speed at another."""
        if from_height == to_height:
            return 1.0
        start, end = (float(self._axis(z - self.displacement_m)) for z in (from_height, to_height))
        x, speeds = self._axis(self.profiles.clear_heights), self._speeds
        kinds, kind, usual = self._kinds
        change, level = np.full((2, *kinds.shape), np.nan)
        for k, held in enumerate(kinds):
            if held.sum() > 1:
                change[k] = level[k] = 0
                nearest = np.flatnonzero(held)[np.argmin(np.abs(x[held] - start))]
                change[k, held] = _kriged(x[held], self.cup_error, start, end)[0]
                if x[nearest] != start:
                    level[k, held] = _kriged(x[held], self.cup_error, x[nearest], start)[0]
                level[k, nearest] += 1
        others = np.flatnonzero(kind != usual)
        gain, speed = (_weighted(each[usual], speeds) for each in (change, level))
        gain[others], speed[others] = (_weighted(each[kind[others]].T, speeds[:, others]) for each in (change, level))
        # In exponents: the same step on this axis is a larger step in speed, higher up.
        step = (end - start) / (1 + self.power * start)
        slope = np.clip(gain / np.maximum(speed, 1e-6) / step, *EXPONENTS)
        unknown = np.isnan(slope)
        average = float((slope * speed).sum(where=~unknown) / max(speed.sum(where=~unknown), 1e-9))
        if unknown.any():
            group = self.profiles.month_hour
            means = group_means(group, slope, 12 * 24, np.nan_to_num(speed).clip(0))[0]
            enough = np.bincount(group, ~unknown, 12 * 24) >= _LEAST_RECORDS
            slope[unknown] = np.where(enough & ~np.isnan(means), means, average)[group[unknown]]
        # Close cups mostly show their own errors. As they do, the average gives way to the usual exponent.
        commonest = np.nan_to_num(change[usual])
        doubt = self.cup_error**2 * np.square(commonest / step).sum()
        slope += (DEFAULT_ALPHA - average) * doubt / (doubt + ASSUMED_ALPHA**2)
        return np.maximum(1 + slope * step, 0.1)

    def of_records(self, rows: Ints) -> Self:
        old = self.profiles
        new = replace(old, speeds=old.speeds.take(rows, 1), sector=old.sector[rows], month_hour=old.month_hour[rows])
        return replace(self, profiles=new)

    def _axis(self, height: Values) -> Floats:
        scaled = np.log(height / self.profiles.clear_heights[-1])
        return np.expm1(self.power * scaled) / self.power if self.power else scaled

    @cached_property
    def _speeds(self) -> Floats:
        return np.where(np.isnan(speeds := np.ascontiguousarray(self.profiles.speeds)), 0, speeds)

    @cached_property
    def _kinds(self) -> tuple[Mask, Ints, int]:
        """The sets of heights that work together, the set of each record, and the commonest set of two or more."""
        held = ~np.isnan(self.profiles.speeds)
        starts = np.flatnonzero(np.append(True, (held[:, 1:] != held[:, :-1]).any(axis=0)))
        kinds, kind = np.unique(held[:, starts].T, axis=0, return_inverse=True)
        kind, lengths = kind.ravel(), np.diff(starts, append=held.shape[1])
        return kinds, np.repeat(kind, lengths), int(np.argmax(np.bincount(kind, lengths) * (kinds.sum(axis=1) > 1)))


def _weighted(weights: Floats, speeds: Floats) -> Floats:
    """The sum over the heights."""
    return reduce(iadd, map(np.multiply, weights, speeds))
