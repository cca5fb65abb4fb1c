"""Rules on what one channel can read: impossible values, flat lines, and values that are merely unusual."""

from collections.abc import Iterator

import numpy as np

from .robust import noise, typical
from .runs import flat_runs
from .survey import CALM_MS, Finding, Survey

POSSIBLE = {
    "direction": (0.0, 360.0),
    "temperature": (-90.0, 60.0),
    "pressure": (500.0, 1100.0),
    "humidity": (0.0, 110.0),  # hygrometers read a little over 100% in fog
    "density": (0.6, 1.7),
}
_DEEPEST_LOW_HPA = 130.0  # below the site's usual pressure, in the eye of a typhoon


def out_of_range(survey: Survey, max_speed: float) -> Iterator[Finding]:
    """Values that the atmosphere does not produce."""
    no_barometer = survey.highest("pressure") == 0
    for quantity, (low, high) in {"speed": (0.0, max_speed), **POSSIBLE}.items():
        for channel in survey.series.means(quantity):
            values = survey.values[channel.column]
            wrong = (values < low) | (values > high)
            if quantity == "pressure":
                wrong |= np.abs(values - typical(values[~wrong])) > _DEEPEST_LOW_HPA
            elif quantity in ("temperature", "humidity"):
                wrong |= (values == 0) & no_barometer  # a logger that writes 0 for sensors that it lacks
            yield Finding(channel.column, wrong)


def flat_line(survey: Survey, hours: float, air_hours: float) -> Iterator[Finding]:
    """A speed above a calm, or a temperature, pressure or density, that does not change."""
    for channel in survey.measured("speed"):
        speed = survey.values[channel.column]
        runs = flat_runs(speed, speed >= CALM_MS, survey.step_h, hours)
        # A coarse sensor's lowest reading comes up again and again between calms.
        calms = np.flatnonzero(speed < CALM_MS)
        yield Finding(
            channel.column, runs.mask(np.searchsorted(calms, runs.starts) == np.searchsorted(calms, runs.lasts))
        )
    for channel in survey.measured("temperature", "pressure", "density"):
        valid = survey.valid(channel)
        runs = flat_runs(survey.values[channel.column], valid, survey.step_h, air_hours)
        # One value throughout is more likely a figure that someone typed in than a sensor that stuck.
        given = len(runs.first) == 1 and len(runs.rows) == valid.sum()
        yield Finding(channel.column, runs.mask(), "suspect" if given else "removed")


def high_wind(survey: Survey, speed: float, sd: float, gust: float) -> Iterator[Finding]:
    """Readings beyond the usual screening limits. Most are storms, so they are only suspect."""
    for channel in survey.measured("speed"):
        high = survey.values[channel.column] > speed
        for statistic, limit in (("sd", sd), ("max", gust)):
            if (values := survey.statistic(channel, statistic)) is not None:
                high |= values > limit
        yield Finding(channel.column, high, "suspect")


def rapid_change(survey: Survey, speed: float, temperature: float, pressure: float) -> Iterator[Finding]:
    """Changes beyond the usual screening limits, in an hour (three, for pressure). Most are fronts."""
    for quantity, limit, hours in (("speed", speed, 1), ("temperature", temperature, 1), ("pressure", pressure, 3)):
        lag = max(1, round(hours / survey.step_h))
        unbroken = survey.time[lag:] - survey.time[:-lag] <= np.timedelta64(hours * 3600 + 60, "s")
        for channel in survey.measured(quantity):
            values = survey.values[channel.column]
            rapid = np.zeros(len(values), dtype=bool)
            rapid[lag:] = unbroken & (np.abs(values[lag:] - values[:-lag]) > limit)
            yield Finding(channel.column, rapid, "suspect")


def pressure_step(survey: Survey, pressure: float) -> Iterator[Finding]:
    """A jump in pressure within an hour that no weather makes: the barometer is off on one side of it."""
    for channel in survey.measured("pressure"):
        rows = np.flatnonzero(survey.valid(channel))
        values = survey.values[channel.column][rows]
        jumps = np.flatnonzero(np.abs(np.diff(values)) > max(pressure, 10 * noise(values)))
        soon = survey.time[rows[jumps + 1]] - survey.time[rows[jumps]] <= np.timedelta64(1, "h")
        stepped = np.zeros(len(survey.hours), dtype=bool)
        stepped[rows[jumps[soon] + 1]] = True
        yield Finding(channel.column, stepped, "suspect")
