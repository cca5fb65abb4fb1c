"""The calendar of a record, and weights that make each season and hour count for its own length."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Floats, Ints, Mask, run_starts
from ..errors import InputError

MONTH_HOURS = 24.0 * np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_LEAST_HOURS = 5 * 24  # of data, for a calendar month to stand for itself
_LEAST_SHARE = 0.1  # of the fullest hour's share of data, for an hour of the day to stand for itself
_MOST_STRETCH = 3.0  # how many times its own length the data of one part may stand for, in place of another's
_REACH_MONTHS = 1.0  # over which the pattern of the day changes
_RAKINGS = 100


@dataclass(frozen=True)
class Calendar:
    """Each record's calendar month (0 to 11), hour of the day, length [h] and start [s since 1970]."""

    month: Ints
    hour: Ints
    hours: Floats
    start_s: Ints

    @classmethod
    def of(cls, time: ArrayLike, duration_s: Floats) -> Self:
        stamps = np.asarray(time, dtype="datetime64[s]")
        seconds = stamps.astype(np.int64)
        hours = seconds // 3600
        starts = run_starts(days := hours // 24)  # finding a date's month is slow, so it is done once a day
        month = stamps[starts].astype("datetime64[M]").astype(np.int64) % 12
        return cls(np.repeat(month, np.diff(starts, append=len(days))), hours - 24 * days, duration_s / 3600, seconds)

    @cached_property
    def month_hour(self) -> Ints:
        """One of 288 groups: month · 24 + hour."""
        return self.month * 24 + self.hour

    @cached_property
    def _month_starts(self) -> Ints:
        return run_starts(self.month)

    def sums_by_month(self, values: Floats) -> Floats:
        """Pooled over the years."""
        starts = self._month_starts
        return np.bincount(self.month[starts], np.add.reduceat(values, starts), 12).astype(float)

    def hours_by_month(self, values: Floats) -> Floats:
        """The hours with data in each calendar month."""
        missing = np.isnan(values)
        return self.sums_by_month(np.where(missing, 0, self.hours) if missing.any() else self.hours)

    def covered(self, values: Floats) -> Mask:
        """Which calendar months hold five days of data or more."""
        return self.hours_by_month(values) >= _LEAST_HOURS - 1e-6

    def months_covered(self, values: Floats) -> int:
        return int(self.covered(values).sum())

    def has_every_season(self, values: Floats) -> bool:
        """Whether any three calendar months in a row hold data for half their length."""
        shares = np.minimum(self.hours_by_month(values) / MONTH_HOURS, 1)
        return bool((shares + np.roll(shares, 1) + np.roll(shares, 2)).min() >= 1.5)

    def part_day_months(self, values: Floats) -> Mask:
        """Which of the covered months lack three hours of the day or more, nearly throughout."""
        known = ~np.isnan(values)
        held = np.bincount(self.month_hour, self.hours * known, 12 * 24).reshape(12, 24)
        hourly = np.bincount(self.month, known & (self.hours > 1.01), 12) == 0
        return self.covered(values) & hourly & ((held < _LEAST_SHARE * held.max(axis=1)[:, None]).sum(axis=1) >= 3)

    def balanced_weights(self, values: Floats) -> Floats:
        """Weights [h] under which each calendar month and each hour of the day counts for its own length.

        With all twelve months, that is its length in a year. Otherwise it is its length between the first value and
        the last, so that a record without gaps is left as it is.
        """
        known = ~np.isnan(values)
        hours = self.hours * known
        if not known.any():
            return hours
        longest = hours.max()
        parts = max(n for n in (1, 2, 3, 4, 6, 8, 12, 24) if n == 1 or 24 / n >= longest - 0.01)
        cell = self.month_hour if parts == 24 else self.month_hour // (24 // parts)
        held = np.bincount(cell, hours, 12 * parts).astype(float).reshape(12, parts)
        if self.months_covered(values) == 12:
            due = np.repeat(MONTH_HOURS[:, None] / parts, parts, axis=1)
        else:
            due = self._spanned(known, parts)
            if due.sum() <= 1.0001 * held.sum() and (due.sum(axis=1) <= MONTH_HOURS + 24).all():
                return hours
            due *= (MONTH_HOURS / np.maximum(due.sum(axis=1), MONTH_HOURS))[:, None]
        return hours * (_raked(held, due) / np.where(held > 0, held, 1)).ravel()[cell]

    def _spanned(self, known: Mask, parts: int) -> Floats:
        """The hours from the first known record to the last, by month and part of the day."""
        first, last = self.start_s[known].min(), self.start_s[known].argmax()
        end = self.start_s[known][last] + round(3600 * self.hours[known][last])
        edges = np.clip(np.arange(first // 3600, end // 3600 + 2) * 3600, first, end)
        grid = Calendar.of(edges[:-1].astype("datetime64[s]"), np.diff(edges).astype(float))
        cell = grid.month * parts + grid.hour * parts // 24
        return np.bincount(cell, grid.hours, 12 * parts).astype(float).reshape(12, parts)


def _raked(held: Floats, due: Floats) -> Floats:
    """The hours that each month and part of the day stands for, given those that it holds and those that it is due.

    Where a month lacks some hours altogether, months and hours are scaled in turn until both have their due: the
    nights of the nearest months make up for the missing ones, and the month's own days for its season.
    """
    month_due, hour_due = due.sum(axis=1), due.sum(axis=0)
    months = _shared_out(held.sum(axis=1), month_due, np.minimum(month_due, _LEAST_HOURS))
    fullest = np.max(held.sum(axis=0) / np.maximum(hour_due, 1e-9))
    of_day = _shared_out(held.sum(axis=0), hour_due, _LEAST_SHARE * fullest * hour_due)
    of_day *= months.sum() / of_day.sum()
    even = held * (month_due / np.maximum(held.sum(axis=1), 1e-9))[:, None]
    fullness = np.minimum(even / np.maximum(due, 1e-9), 1)
    # The few records that are left of a month's nights are seldom typical, so fuller months are trusted first.
    trust = fullness / np.maximum(fullness[months >= _LEAST_HOURS].max(axis=0, initial=0), fullness + 1e-9)
    weight = np.minimum(due, even * (1 + (_MOST_STRETCH - 1) * trust))
    lacking = (due - weight).sum(axis=1) * (months > 0) / np.maximum(month_due, 1e-9) * months
    apart = np.abs((np.arange(12)[:, None] - np.arange(12) + 6) % 12 - 6)
    near = np.exp(-apart / _REACH_MONTHS) @ lacking + 1e-9
    pull = near[:, None] * trust**2
    pull /= pull.max(axis=0) + 1e-30
    for _ in range(_RAKINGS):
        short = (of_day + 1e-9) / (weight.sum(axis=0) + 1e-9)
        weight *= short**pull
        weight *= (months / np.maximum(weight.sum(axis=1), 1e-9))[:, None]
        if np.ptp(short) < 1e-3:
            break
    return weight


def _shared_out(held: Floats, due: Floats, least: Floats) -> Floats:
    """The time that each month, or hour, stands for. One with under `least` leaves the rest to its neighbours."""
    full = (held >= least - 1e-6) & (held > 0)
    if full.all():
        return due.copy()
    if not full.any():
        return held
    own = np.where(full, due, due * held / np.maximum(least, 1e-9))
    places, size = np.flatnonzero(full), len(held)
    nearness = np.array([np.interp(np.arange(size), places, places == place, period=size) for place in places])
    own[full] = np.minimum(own[full] + nearness @ (due - own), np.maximum(own[full], _MOST_STRETCH * held[full]))
    return own


def seasonal_weights(time: ArrayLike, speed: ArrayLike) -> Floats:
    """Weights for an evenly stepped record under which each month and hour counts for its length. They sum to 8,760."""
    stamps, speeds = np.asarray(time, dtype="datetime64[s]"), np.asarray(speed, dtype=float)
    step = np.median(np.diff(np.sort(stamps)).astype(float))
    calendar = Calendar.of(stamps, np.full(stamps.size, step))
    if calendar.months_covered(speeds) < 12:
        raise InputError("Seasonal balance needs five days of data or more in each of the twelve calendar months.")
    return calendar.balanced_weights(speeds)
