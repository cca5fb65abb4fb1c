"""A site's air density at any height: given, from elevation, measured, or standard."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..core.arrays import Floats, Values
from ..core.constants import DENSITIES, STANDARD_DENSITY
from ..core.mast import Mast, Signal
from ..core.notes import Note, assumption, warning
from ..errors import InputError
from ..wind import density as air
from ..wind.seasons import Calendar
from .base import Settings

_SENSOR_HEIGHT = 2.0  # m, where a file does not say
_LEAST_SHARE = 0.05  # of the records, for a sensor to be used
_SEA_LEVEL_HPA = 985  # a mean above this, high up, is a pressure reduced to sea level
_PRESSURE_GAP = 0.035  # between a mean and the standard atmosphere: more than climate explains

DensityAt = Callable[[float], Values]


@dataclass(frozen=True)
class AirSettings(Settings):
    air_density: float | None
    elevation: float | None
    temperature: float | None


@dataclass(frozen=True)
class Air:
    """Density [kg/m³] at a height above the ground [m]: one value, or one for each record."""

    at: DensityAt
    source: str
    notes: tuple[Note, ...]


def site_air(site: AirSettings, elevation_m: float | None = None, mast: Mast | None = None) -> Air:
    """The config's density wins. Its elevation stands in for the barometer, and its temperature for the thermometer."""
    if (given := site.air_density) is not None:
        return Air(lambda _: given, "given", (assumption("density", f"Air density is {given:g} kg/m³, as given."),))
    elevation_m = (elevation_m or None) if site.elevation is None else site.elevation
    if mast and (measured := _measured(site, mast, elevation_m)):
        return measured
    if elevation_m is not None:
        return _from_elevation(elevation_m, site.temperature)
    if site.temperature is not None:
        note = warning("density", "The site is taken to be at sea level.", "Set elevation.")
        at_sea_level = _from_elevation(0.0, site.temperature)
        return replace(at_sea_level, notes=(*at_sea_level.notes, note))
    text = (
        f"Air density is assumed to be {STANDARD_DENSITY} kg/m³, as at sea level and 15 °C; air 1,000 m up is "
        "9% thinner."
    )
    cure = "Set elevation or air_density to replace it."
    return Air(lambda _: STANDARD_DENSITY, "standard", (warning("density", text, cure),))


def _from_elevation(elevation_m: float, temperature_c: float | None) -> Air:
    def at(height: float) -> float:
        temperature = None if temperature_c is None else float(air.temperature_above(temperature_c, height))
        return air.density_at_elevation(elevation_m + height, temperature)

    warmth = "" if temperature_c is None else f" and a mean temperature of {temperature_c:g} °C"
    text = f"Air density is that of the standard atmosphere over ground at {elevation_m:g} m{warmth}, at each height."
    return Air(at, "elevation", (assumption("density", text),))


def _measured(site: AirSettings, mast: Mast, elevation_m: float | None) -> Air | None:
    temperature, pressure, humidity, density = (
        signal if signal and np.mean(~np.isnan(signal.values)) >= _LEAST_SHARE else None
        for signal in (mast.temperature, mast.pressure, mast.humidity, mast.density)
    )
    pressure, notes = _usable_pressure(site, pressure, elevation_m)
    calendar = Calendar.of(mast.time, mast.duration_s)
    if site.temperature is not None:
        if not pressure:
            return None
        source, used = "measured", [pressure]
        what = f"pressure and the given mean temperature of {site.temperature:g} °C"
        at = _from_sensors(Signal(np.full(mast.time.size, site.temperature), 0.0), pressure, None, calendar)
    elif temperature and pressure:
        source, used = "measured", [temperature, pressure]
        what = "temperature, pressure and humidity" if humidity else "temperature and pressure, for dry air"
        at = _from_sensors(temperature, pressure, humidity, calendar)
    elif density and site.elevation is None:
        source, used, what = "measured", [density], "the logged density"
        at = _from_logged(density, calendar)
    elif temperature and elevation_m is not None:
        source, used = "elevation", [temperature]
        what = f"temperature, with the standard pressure at an elevation of {elevation_m:g} m"
        standard = Signal(np.full(mast.time.size, air.standard_pressure(elevation_m)), 0.0)
        at = _from_sensors(temperature, standard, humidity, calendar)
    elif pressure:
        source, used = "measured", [pressure]
        celsius = air.standard_temperature(float(np.nanmean(pressure.values)))
        what = f"the barometer, with the standard atmosphere's {celsius:.0f} °C at that pressure"
        at = _from_sensors(Signal(np.full(mast.time.size, celsius), pressure.height_m), pressure, None, calendar)
        text = f"With no thermometer, the air is taken to be at {celsius:.0f} °C; 10 °C more is 3.5% thinner."
        notes.append(assumption("density", text, "Set temperature to the site's yearly mean."))
    else:
        return None

    mean = float(np.mean(at(_SENSOR_HEIGHT)))
    if not DENSITIES[0] <= mean <= DENSITIES[1]:
        raise InputError(
            f'Site "{site.name}": {what} give an air density of {mean:.3g} kg/m³, which is not plausible.\n'
            "Set the columns' units under channels (hPa is often labelled Pa), or set air_density or elevation."
        )
    text = f"Air density is worked out for each record from {what}, and carried to each height at 6.5 °C a kilometre."
    if any(signal.height_m is None for signal in used):
        text += f" A sensor with no stated height is taken to be at {_SENSOR_HEIGHT:g} m."
    missing = float(np.isnan(sum(signal.values for signal in used))[~np.isnan(mast.levels[-1].speed)].mean())
    if missing >= 0.005:
        gaps = f"In {missing:.0%} of the records a reading for air density is missing; the month's mean stands in."
        notes.append((warning if missing > 0.5 else assumption)("density", gaps))
    return Air(at, source, (assumption("density", text), *notes))


def _usable_pressure(
    site: AirSettings, pressure: Signal | None, elevation_m: float | None
) -> tuple[Signal | None, list[Note]]:
    if pressure is None or elevation_m is None:
        return pressure, []
    mean, standard = float(np.nanmean(pressure.values)), air.standard_pressure(elevation_m + _height(pressure))
    if site.elevation is not None:
        text = (
            f"The barometer's mean is {mean:,.0f} hPa, but the elevation given, which is used, implies {standard:,.0f}."
        )
        return None, [warning("density", text, "Check elevation.")] if abs(mean / standard - 1) > _PRESSURE_GAP else []
    if mean > max(_SEA_LEVEL_HPA, (1 + _PRESSURE_GAP) * standard):
        text = f"The pressure is too high for ground at {elevation_m:g} m, as if reduced to sea level, and is not used."
        return None, [warning("density", text)]
    return pressure, []


def _from_sensors(temperature: Signal, pressure: Signal, humidity: Signal | None, calendar: Calendar) -> DensityAt:
    celsius, hpa = _without_gaps(temperature, calendar), _without_gaps(pressure, calendar)
    moisture = np.clip(_without_gaps(humidity, calendar), 0, 100) if humidity else 0.0
    at_barometer = air.temperature_above(celsius, _height(pressure) - _height(temperature))
    return lambda height: air.air_density(
        air.temperature_above(celsius, height - _height(temperature)),
        air.pressure_above(hpa, at_barometer, height - _height(pressure)),
        moisture,
    )


def _from_logged(density: Signal, calendar: Calendar) -> DensityAt:
    values = _without_gaps(density, calendar)
    return lambda height: air.density_above(values, height - _height(density))


def _height(signal: Signal) -> float:
    return _SENSOR_HEIGHT if signal.height_m is None else signal.height_m


def _without_gaps(signal: Signal, calendar: Calendar) -> Floats:
    """A month's mean stands in for its missing readings; for a month with none, its neighbours' means do."""
    if not (missing := np.isnan(signal.values)).any():
        return signal.values
    sums, counts = (calendar.sums_by_month(each) for each in (np.where(missing, 0, signal.values), ~missing * 1.0))
    known = np.flatnonzero(counts >= 0.05 * counts.max())
    monthly = np.interp(np.arange(12), known, sums[known] / counts[known], period=12)
    return np.where(missing, monthly[calendar.month], signal.values)
