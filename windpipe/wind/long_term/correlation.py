"""Measure-correlate-predict: a mast's long-term mean speed from a reference series."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from ...core.arrays import Floats, Ints, Mask, Times
from ...core.constants import HOURS_PER_YEAR, SECTORS
from ..climate import weighted_sum
from ..groups import group_means
from ..seasons import MONTH_HOURS, Calendar
from ..sectors import sector_of
from .regression import Line, least_squares, variance_ratio

METHODS: dict[str, Callable[[Floats, Floats], Line]] = {
    "variance_ratio": variance_ratio,
    "least_squares": least_squares,
}
_COVERAGE = 0.9  # of a period, for its mean to count
_USUALLY = 0.8  # the share of periods that are so covered, in a record whose gaps are not scattered
_PART_S = 4 * 3600
_LEAST_SECTOR_PAIRS = 30
_LEAST_IN_HOUR = 30  # periods, for an hour of a month to count in full
_MOST_OFFSET_S = 14 * 3600
_LEAST_OFFSET_GAIN = 0.005  # in r; a smaller gain is no evidence that the clocks differ
_FULL_MONTH_HOURS = 240  # of pairs, for a month's misfit to count in full
_MEMORY_DAYS = 14  # for which the errors of a fit may hang together


@dataclass(frozen=True)
class WindRecord:
    """Speeds [m/s] and directions [°] on one clock."""

    time: Times
    duration_s: Floats
    speed: Floats
    direction: Floats | None = None

    def averaged(self, start_s: int, period_s: int, count: int) -> tuple[Floats, Floats | None]:
        """Mean speed and direction in each of `count` periods; NaN where a period is not covered."""
        since = self.time.astype("datetime64[s]").astype(np.int64) - start_s
        period = since // period_s
        if period.size == count and since[0] == 0 and since[-1] == (count - 1) * period_s == self.duration_s[1:].sum():
            return self.speed, self.direction  # it has those periods already
        period[(period < 0) | (period >= count)] = count
        speed, seconds = group_means(period, self.speed, count, self.duration_s)
        covered = seconds >= _COVERAGE * period_s
        if covered.sum() < _USUALLY * (np.count_nonzero(seconds) - 2):  # the first and the last may be cut short
            # Gaps are the rule here. They do no harm if they are scattered through the period.
            parts = min(max(period_s // _PART_S, 1), 6)
            part = period * parts + since % period_s * parts // period_s
            held = np.bincount(part, ~np.isnan(self.speed), (count + 1) * parts).reshape(-1, parts)[:count]
            covered |= held.all(axis=1)
        speed = np.where(covered, speed, np.nan)
        if self.direction is None:
            return speed, None
        angle = np.radians(self.direction)
        east, north = (group_means(period, self.speed * part(angle), count)[0] for part in (np.sin, np.cos))
        return speed, np.where((east == 0) & (north == 0), np.nan, np.degrees(np.arctan2(east, north)) % 360)


@dataclass(frozen=True)
class Pairs:
    """The reference over its whole span in equal periods, with the mast's speed where it has one."""

    time: Times  # on the mast's clock
    period_s: int
    reference: Floats
    sector: Ints
    mast: Floats
    direction: Floats | None = None  # the reference's

    @classmethod
    def of(cls, mast: WindRecord, reference: WindRecord, period_s: int, offset_s: int = 0) -> Self:
        """Average both records; `offset_s` is added to the reference's stamps."""
        first, last = reference.time[[0, -1]].astype("datetime64[s]").astype(np.int64).tolist()
        if period_s > reference.duration_s[0]:
            first -= first % period_s
        count = (last - first) // period_s + 1
        time = (first + offset_s + period_s * np.arange(count)).astype("datetime64[s]")
        speed, direction = reference.averaged(first, period_s, count)
        sector = np.full(count, SECTORS) if direction is None else sector_of(direction)
        return cls(time, period_s, speed, sector, mast.averaged(first + offset_s, period_s, count)[0], direction)

    @property
    def years(self) -> float:
        """The length of the reference, gaps aside."""
        return int((~np.isnan(self.reference)).sum()) * self.period_s / 3600 / HOURS_PER_YEAR

    @property
    def concurrent(self) -> Mask:
        return ~np.isnan(self.reference + self.mast)

    @cached_property
    def calendar(self) -> Calendar:
        return Calendar.of(self.time, np.full(self.time.size, float(self.period_s)))

    @cached_property
    def _weights(self) -> Floats:
        return long_term_weights(self.calendar, ~np.isnan(self.reference))

    def annual_mean(self, values: Floats) -> float:
        """The seasonally balanced mean of values that are known wherever the reference is."""
        return weighted_sum(self._weights, np.nan_to_num(values))

    def only(self, kept: Mask) -> "Pairs":
        return Pairs(self.time[kept], self.period_s, self.reference[kept], self.sector[kept], self.mast[kept])


def periods_of(time: Times, unit: str) -> Ints:
    """For rising stamps: the year ("Y") or month ("M") of each, counted from 1970. Far quicker than a cast."""
    first, last = time[[0, -1]].astype(f"datetime64[{unit}]").astype(np.int64)
    periods = np.arange(first, last + 2)
    starts = periods.astype(f"datetime64[{unit}]").astype(time.dtype)
    return np.repeat(periods[:-1], np.diff(np.searchsorted(time, starts)))


def hours_held(calendar: Calendar, known: Mask) -> Floats:
    """The hours with data in each calendar month (rows) and hour of the day. A long step counts in all it spans."""
    hours = np.bincount(calendar.month_hour, calendar.hours * known, 12 * 24).reshape(12, 24)
    span = min(max(round(float(np.median(calendar.hours))), 1), 24)
    return np.mean([np.roll(hours, shift, axis=1) for shift in range(span)], axis=0)


def long_term_weights(calendar: Calendar, known: Mask) -> Floats:
    """Each month counts for its days and, as a station may once have logged only by day, each hour equally."""
    cell = calendar.month_hour
    weight = known / np.maximum(np.bincount(cell, known), _LEAST_IN_HOUR)[cell]
    in_month = np.bincount(calendar.month, weight, 12)
    return weight * (MONTH_HOURS / HOURS_PER_YEAR / np.where(in_month > 0, in_month, 1))[calendar.month]


@dataclass(frozen=True)
class Model:
    """A line over all directions, and the slope and offset to use in each sector (the last where it is unknown)."""

    line: Line
    slopes: Floats
    offsets: Floats

    def predict(self, pairs: Pairs) -> Floats:
        """The mast's speed in each period of the reference."""
        return np.maximum(self.slopes[pairs.sector] * pairs.reference + self.offsets[pairs.sector], 0)


def correlate(concurrent: Pairs, method: str, by_sector: bool = False) -> Model:
    """Fit the mast's speed to the reference's. A sector with few pairs takes the line of all directions."""
    lines = [METHODS[method](concurrent.reference, concurrent.mast)] * (SECTORS + 1)
    for sector in range(SECTORS if by_sector else 0):
        inside = concurrent.sector == sector
        if inside.sum() >= _LEAST_SECTOR_PAIRS and np.ptp(concurrent.reference[inside]) > 0:
            lines[sector] = METHODS[method](concurrent.reference[inside], concurrent.mast[inside])
    return Model(lines[-1], np.array([line.slope for line in lines]), np.array([line.offset for line in lines]))


def balanced_misfit(concurrent: Pairs, predicted: Floats) -> float:
    """What the mast has over the prediction [m/s] once the months and the hours measured count equally.

    A line has no mean error over the pairs behind it, but these may favour a season or a time of day.
    """
    calendar, misfit = concurrent.calendar, concurrent.mast - predicted
    by_hour = np.zeros(24)
    for _ in range(8):
        by_month, count = group_means(calendar.month, misfit - by_hour[calendar.hour], 12)
        by_hour, pairs = group_means(calendar.hour, misfit - by_month[calendar.month], 24)
    month_weight = MONTH_HOURS * np.minimum(count * concurrent.period_s / 3600 / _FULL_MONTH_HOURS, 1)
    hour_weight = np.minimum(pairs / _LEAST_IN_HOUR, 1)
    return sum(
        float(np.average(np.nan_to_num(effect), weights=weight))
        for effect, weight in ((by_month, month_weight), (by_hour, hour_weight))
    )


def standard_error(concurrent: Pairs, predicted: Floats) -> float:
    """Of the mean that a fit predicts, as a share: from its daily errors and their persistence (Newey and West)."""
    day = concurrent.time.astype("datetime64[D]").astype(np.int64)
    misfit = concurrent.mast - predicted
    daily = np.bincount(day - day[0], misfit - misfit.mean()).astype(float)
    lagged = sum((1 - lag / _MEMORY_DAYS) * weighted_sum(daily[lag:], daily[:-lag]) for lag in range(1, _MEMORY_DAYS))
    unseen = min(_MEMORY_DAYS / daily.size, 0.5)  # the part of the variance that went into the fit itself
    return float(np.sqrt((weighted_sum(daily, daily) + 2 * max(lagged, 0)) / (1 - unseen)) / concurrent.mast.sum())


def cross_validated_error(concurrent: Pairs, method: str, by_sector: bool = False) -> float:
    """Root mean square relative error in a month's mean speed, each month predicted by a fit that left it out.

    Months are withheld in up to six interleaved folds. NaN with under three months that hold ten days of pairs.
    """
    _, month, counts = np.unique(concurrent.time.astype("datetime64[M]"), return_inverse=True, return_counts=True)
    full = counts * concurrent.period_s >= 10 * 86400
    if full.sum() < 3:
        return np.nan
    predicted = np.empty_like(concurrent.mast)
    for fold in range(min(6, counts.size)):
        withheld = month % 6 == fold
        predicted[withheld] = correlate(concurrent.only(~withheld), method, by_sector).predict(
            concurrent.only(withheld)
        )
    error = np.bincount(month, predicted)[full] / np.bincount(month, concurrent.mast)[full] - 1
    return float(np.sqrt(np.mean(error**2)))


def detect_offset(pairs: Pairs) -> int:
    """The seconds to add to the reference's stamps for the best correlation: whole periods, up to 14 hours."""
    reach = _MOST_OFFSET_S // pairs.period_s
    measured = np.flatnonzero(~np.isnan(pairs.mast))
    padded = np.pad(pairs.reference, reach, constant_values=np.nan)
    correlation = {}
    for lag in range(-reach, reach + 1):
        shifted = padded[measured + reach - lag]
        if np.unique(shifted[~np.isnan(shifted)][:200]).size > 1:
            correlation[lag] = least_squares(shifted, pairs.mast[measured]).r
    best = max(correlation, key=lambda lag: correlation[lag], default=0)
    return best * pairs.period_s if correlation.get(best, 0) - correlation.get(0, 1) >= _LEAST_OFFSET_GAIN else 0
