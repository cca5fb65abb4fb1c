"""Production by month, by hour of the day and, once corrected to the long term, year by year."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.constants import HOURS_PER_YEAR
from ...core.notes import omission
from ...tables.energy import EnergyRow
from ...tables.uncertainty import HourlyEnergyRows, MonthlyEnergyRows, YearlyEnergyRows
from ...turbines.turbine import Turbine
from ...wind.climate import Samples
from ...wind.groups import group_means
from ...wind.long_term.correlation import periods_of
from ...wind.seasons import MONTH_HOURS
from ..base import Said, say
from ..winds import HeightWind, LongTermSeries, Timeline, Winds

_CELLS = 12 * 24
_MONTH, _HOUR = np.divmod(np.arange(_CELLS), 24)
_STEP = 0.05  # m/s: the long-term series takes its power from a table of speeds this far apart, for each month
_WHOLE_YEAR = 0.95 * HOURS_PER_YEAR


@dataclass(frozen=True)
class _Times:
    """A hub's wind through time."""

    weight: Floats
    cell: Ints  # month and hour
    share: Floats  # of the time in each cell; 0 in a month with too few days to show
    table: tuple[Floats, Floats, Ints] | None = None  # in the long term: speeds, densities, and each time's place there


class Production:
    """Gathers the candidates' production. What is split here adds up to their rows of the energy table."""

    def __init__(self, winds: Winds) -> None:
        self._timeline = timeline = winds.timeline
        self._hubs: dict[float, _Times] = {}
        if timeline and (winds.correction or winds.months_covered):
            for hub in winds.hubs:
                self._hubs[hub.height_m] = _long_term(hub.long_term) if hub.long_term else _measured(hub, timeline)
        self._years = {w.height_m: _Years.of(w.long_term) for w in winds.hubs if w.long_term}
        self._split: list[tuple[MonthlyEnergyRows, HourlyEnergyRows]] = []
        self._yearly: list[YearlyEnergyRows] = []

    def add(self, row: EnergyRow, turbine: Turbine, power: Floats | None) -> None:
        """`power` is the turbine's at each sample of its hub's climate."""
        if power is None or not (times := self._hubs.get(row.hub_height_m)):
            return
        if times.table:
            speed, density, place = times.table
            power = turbine.power(speed, density)[place]
        parts = np.bincount(times.cell, power * times.weight, _CELLS)
        scale = row.mean_power_kw / parts.sum() if parts.sum() > 0 else 1.0
        kept = row.net_aep_mwh / row.gross_aep_mwh if row.gross_aep_mwh else 1.0
        self._split.append(_months_and_hours(row, parts * scale, times.share, kept))
        if (each := self._years.get(row.hub_height_m)) and each.years.size:
            gross = each.means(power) * scale * HOURS_PER_YEAR / 1000
            self._yearly.append(
                YearlyEnergyRows(
                    **row.key, year=each.years, mean_speed_ms=each.speed, gross_mwh=gross, net_mwh=gross * kept
                )
            )

    def said(self) -> Said:
        if not self._hubs:
            what = "five days of one month" if self._timeline else "a time series"
            return say(omission("energy", f"There is no production by month or hour: that takes {what}."))
        monthly, hourly = zip(*self._split, strict=True)
        tables = MonthlyEnergyRows.table_if_any(monthly) | HourlyEnergyRows.table_if_any(hourly)
        return Said(tables | YearlyEnergyRows.table_if_any(self._yearly))


def _measured(wind: HeightWind, timeline: Timeline) -> _Times:
    climate, calendar = wind.climate, timeline.calendar
    assert isinstance(climate, Samples) and wind.speed is not None
    cell = calendar.month_hour[climate.position]
    share = np.where(calendar.covered(wind.speed)[_MONTH], np.bincount(cell, climate.weight, _CELLS), 0.0)
    return _Times(climate.weight, cell, share)


def _long_term(series: LongTermSeries) -> _Times:
    step, cell = (np.nan_to_num(series.speed) / _STEP).astype(np.int64), series.calendar.month_hour
    steps = int(step.max()) + 1
    speed, density = np.tile((np.arange(steps) + 0.5) * _STEP, 12), np.repeat(series.density, steps)
    share = np.bincount(cell, series.weight, _CELLS).astype(float)
    return _Times(series.weight, cell, share, (speed, density, series.calendar.month * steps + step))


@dataclass(frozen=True)
class _Years:
    """The whole years of a long-term series."""

    years: Ints
    speed: Floats
    hours: Floats  # with a speed
    group: Ints  # of each hour: its place among the years, or one past the last

    @classmethod
    def of(cls, series: LongTermSeries) -> "_Years":
        year = periods_of(series.time, "Y")
        first, year = year[0], year - year[0]
        speed, hours = group_means(year, series.speed, int(year[-1]) + 1)
        whole = hours >= _WHOLE_YEAR
        group = np.where(whole[year] & ~np.isnan(series.speed), np.cumsum(whole)[year] - 1, whole.sum())
        return cls(np.flatnonzero(whole) + first + 1970, speed[whole], hours[whole], group)

    def means(self, values: Floats) -> Floats:
        return np.bincount(self.group, values)[: self.years.size] / self.hours


def _months_and_hours(
    row: EnergyRow, power: Floats, time_share: Floats, kept: float
) -> tuple[MonthlyEnergyRows, HourlyEnergyRows]:
    """A month's energy is its mean power times its hours, split over the hours of the day."""
    month_share = time_share.reshape(12, 24).sum(axis=1)
    months, cells = np.flatnonzero(month_share), np.flatnonzero(time_share)
    monthly = power.reshape(12, 24).sum(axis=1)[months] / month_share[months]
    gross = monthly * MONTH_HOURS[months] / 1000
    in_cell = power[cells] / month_share[_MONTH[cells]] * MONTH_HOURS[_MONTH[cells]] / 1000
    key, factor, mean = row.key, monthly / row.rated_power_kw, power[cells] / time_share[cells]
    return (
        MonthlyEnergyRows(**key, month=months + 1, gross_mwh=gross, net_mwh=gross * kept, capacity_factor=factor),
        HourlyEnergyRows(**key, month=_MONTH[cells] + 1, hour=_HOUR[cells], mean_power_kw=mean, net_mwh=in_cell * kept),
    )
