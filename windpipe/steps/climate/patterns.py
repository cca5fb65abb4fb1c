"""The wind by month and by hour of the day, over the long term where it is known; and record by record."""

import numpy as np

from ...core.arrays import Floats, Times
from ...core.notes import omission
from ...tables.schema import Stamp, Tables, build_table
from ...tables.wind import HourRows, MonthRows
from ...wind.climate import Samples, weighted_sum
from ..base import Said, say
from ..winds import HeightWind, Timeline, Winds


def patterns(winds: Winds) -> Said:
    timeline = winds.timeline
    if timeline is None:
        return say(omission("wind", "There is no monthly or daily pattern: that takes a time series."))
    months, hours = [], []
    for wind in winds.hubs:
        climate, calendar = wind.climate, timeline.calendar
        assert isinstance(climate, Samples) and wind.speed is not None
        held = calendar.hours_by_month(wind.speed)
        if series := wind.long_term:
            calendar, weight, shown = series.calendar, series.weight, np.ones(12, dtype=bool)
            speed = np.nan_to_num(series.speed)
            speed = speed * climate.mean / weighted_sum(weight, speed)
            cell, density = calendar.month_hour, series.density[calendar.month]
        else:
            speed, weight, shown = climate.speed, climate.weight, held > 0
            cell, density = calendar.month_hour[climate.position], np.broadcast_to(climate.density, speed.shape)
        time, *sums = (
            np.bincount(cell, each, 12 * 24).reshape(12, 24)
            for each in (weight, weight * speed, weight * density * speed * speed * speed / 2, weight * density)
        )
        by_month = np.where(time.any(axis=1), time.sum(axis=1), np.nan)
        mean, power, air = (each.sum(axis=1)[shown] / by_month[shown] for each in sums)
        months.append(
            MonthRows(
                height_m=wind.height_m,
                month=np.flatnonzero(shown) + 1,
                mean_speed_ms=mean,
                power_density_wm2=power,
                air_density_kgm3=air,
                measured_hours=held[shown],
            )
        )
        hour = np.flatnonzero(time.any(axis=0))
        hourly = sums[0].sum(axis=0)[hour] / time.sum(axis=0)[hour]
        hours.append(HourRows(height_m=wind.height_m, hour=hour, mean_speed_ms=hourly))
    return Said({**MonthRows.table(months), **HourRows.table(hours), **_series(winds, timeline)})


def _filled(wind: HeightWind, time: Times) -> Floats:
    """A hub's speeds, with the long-term series standing in during long spells with no working anemometer."""
    assert wind.speed is not None
    if not (series := wind.long_term):
        return wind.speed
    hour = np.clip(np.searchsorted(series.time, time, "right") - 1, 0, None)
    return np.where(np.isnan(wind.speed) & series.filling[hour], series.speed[hour], wind.speed)


def _series(winds: Winds, timeline: Timeline) -> Tables:
    """Speeds as measured or carried, before seasonal balance and long-term correction."""
    mast = timeline.mast
    real: dict[str, Floats | float | None] = {"duration_s": mast.duration_s}
    real |= {f"speed_{level.height_m:g}m_ms": level.speed for level in mast.levels}
    real |= {f"hub_speed_{wind.height_m:g}m_ms": _filled(wind, mast.time) for wind in winds.hubs}
    real["direction_deg"] = mast.direction.values if mast.direction else None
    highest = winds.hubs[-1]
    real["air_density_kgm3"] = highest.climate.mean_density if highest.density is None else highest.density
    filled = {f"filled_{level.height_m:g}m": level.filled for level in mast.levels}
    if highest.long_term and highest.speed is not None:
        filled["filled_from_reference"] = np.isnan(highest.speed) & ~np.isnan(_filled(highest, mast.time))
    columns = {"time": Stamp, **dict.fromkeys(real, float), **dict.fromkeys(filled, bool)}
    return {"series": build_table("time step", columns, [{"time": mast.time, **real, **filled}])}
