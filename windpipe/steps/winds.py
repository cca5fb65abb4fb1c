"""A site's wind at each height: what the shear step gives, and the later steps read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, reduce

import numpy as np

from ..core.arrays import Floats, Ints, Mask, Times
from ..core.constants import HOURS_PER_YEAR
from ..core.mast import Level, Mast
from ..core.small_tables import Histogram
from ..wind.climate import Climate, Samples
from ..wind.long_term.correlation import WindRecord, hours_held
from ..wind.seasons import Calendar
from ..wind.shear.column import AirColumn


def as_measured(level: Level) -> Floats:
    """A level's speeds without those that were filled in from other heights."""
    return np.where(level.filled, np.nan, level.speed)


@dataclass(frozen=True)
class LongTermSeries:
    """The wind at one hub in each hour of the references' consistent years, on the mast's clock."""

    time: Times
    speed: Floats  # NaN where neither the mast nor a reference has one
    direction: Floats | None  # None where no reference has one
    weight: Floats  # share of the long term, with the seasons balanced; 0 where there is no speed
    measured: Mask  # True where the speed is the mast's own
    filling: Mask  # True in the campaign's long spells with no working anemometer
    calendar: Calendar
    density: Floats  # in each calendar month


@dataclass(frozen=True)
class HeightWind:
    """The wind at one height, measured or hub."""

    height_m: float
    measured: bool
    hub: bool
    climate: Climate
    basis: str  # long_term, balanced, record, histogram or given
    record_mean: float  # before seasonal balance and long-term correction
    shear_sigma: float = 0.0  # the uncertainty of the speed that comes from carrying it here
    speed: Floats | None = None  # of a series: for each of the mast's records, as measured
    density: Floats | None = None  # likewise, where it varies
    histogram: Histogram | None = None  # the one that it came from
    main: bool = True  # False for a measured height with too few data to stand on the site's basis
    long_term: LongTermSeries | None = None  # at a hub, once corrected


@dataclass(frozen=True)
class ShearUsed:
    """The shear that carried the speeds."""

    law: str
    method: str  # local, average, sector, month_hour, time_step, given or assumed
    alpha: float | None
    roughness_m: float | None
    tested: bool = False  # on a withheld anemometer


@dataclass(frozen=True)
class Timeline:
    """A mast's records, with their groups."""

    mast: Mast
    calendar: Calendar
    sector: Ints  # SECTORS where the direction is unknown
    main_levels: tuple[Level, ...]  # those with most of the record, lowest first
    _held: dict[bytes, Floats] = field(default_factory=dict, init=False)

    @property
    def top(self) -> Level:
        return self.main_levels[-1]

    @cached_property
    def any_speed(self) -> Floats:
        """Known wherever some height has a speed, as a hub's series is."""
        return reduce(np.fmax, (level.speed for level in self.mast.levels))

    @cached_property
    def months_covered(self) -> int:
        return self.calendar.months_covered(self.any_speed)

    def hours_held(self, speed: Floats) -> Floats:
        """The hours with a speed in each calendar month (rows) and hour of the day."""
        known = ~np.isnan(speed)
        if (key := known.tobytes()) not in self._held:  # most heights share their gaps, and every turbine asks
            self._held[key] = hours_held(self.calendar, known)
        return self._held[key]

    @cached_property
    def years(self) -> float:
        """The length of the data, gaps aside."""
        return float(self.calendar.hours_by_month(self.any_speed).sum()) / HOURS_PER_YEAR


@dataclass(frozen=True)
class Correction:
    """A long-term correction that was applied."""

    factor: float
    overlap_months: float
    reference_years: float
    sigma: float  # the long-term uncertainty of speed
    year_to_year: float  # the convention, unless the references show more


@dataclass(frozen=True)
class Winds:
    """The wind at every height, lowest first."""

    heights: Mapping[float, HeightWind]
    top_height_m: float
    shear: ShearUsed
    density_source: str
    column: AirColumn
    timeline: Timeline | None = None
    correction: Correction | None = None
    # Once corrected: the mast's speed as the references' consistent parts predict it together, by straight lines.
    # It is hourly and on the mast's clock, with NaN in gaps; duration_s is the time that a value is a mean over.
    reference: WindRecord | None = None

    def with_directions(self, height_m: float) -> tuple[Samples, Floats] | None:
        """A hub's wind and the direction [°] of each sample, NaN where unknown: the long-term series if it has
        directions, else the record. Its mean is the hub's. None without a series that has directions."""
        wind = self.heights[height_m]
        series, vane = wind.long_term, self.timeline.mast.direction if self.timeline else None
        if series and series.direction is not None:
            samples = Samples.of(series.speed, series.weight, series.density[series.calendar.month])
            return samples.scaled(wind.climate.mean / samples.mean), series.direction[samples.position]
        if vane and isinstance(wind.climate, Samples):
            return wind.climate, vane.values[wind.climate.position]
        return None

    @property
    def hubs(self) -> tuple[HeightWind, ...]:
        return tuple(wind for wind in self.heights.values() if wind.hub)

    @property
    def climates(self) -> dict[float, Climate]:
        """By hub height."""
        return {wind.height_m: wind.climate for wind in self.hubs}

    def climate_at(self, height: float) -> Climate:
        """The site's climate at any height [m], on the hubs' basis and in few samples."""
        known = [wind for wind in self.heights.values() if wind.hub or (wind.main and wind.measured)]
        nearest = min(known, key=lambda wind: abs(np.log(wind.height_m / height)))
        return self.column.carry(nearest.climate, nearest.height_m, height)

    @property
    def months_covered(self) -> float:
        """How much of the year the data show, from 0 to 12. A histogram shows its hours, if it counts hours."""
        if self.timeline:
            return self.timeline.months_covered
        histogram = self.heights[self.top_height_m].histogram
        hours = histogram.hours if histogram else None
        return 12 if hours is None or hours >= 0.8 * HOURS_PER_YEAR else 12 * hours / HOURS_PER_YEAR

    @property
    def annual(self) -> bool:
        """Whether the data can stand for a year: all twelve months, or six corrected to the long term."""
        return self.months_covered == 12 or (self.correction is not None and self.correction.overlap_months >= 6)
