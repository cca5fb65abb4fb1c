"""Rules on what one channel can read: impossible values, flat lines, and values that are merely unusual."""

from collections.abc import Iterator

import numpy as np

from ..statistics.robust import typical
from ..statistics.stillness import flat_runs, recurring, straight, trembling
from ..survey import CALM_MS, Finding, Survey, stalled

POSSIBLE = {
    "direction": (0.0, 360.0),
    "temperature": (-70.0, 60.0),
    "pressure": (500.0, 1100.0),
    "humidity": (0.0, 110.0),  # hygrometers read a little over 100% in fog
    "density": (0.6, 1.7),
}
_TYPED_IN = {"temperature": (-10.0, 35.0), "pressure": (700.0, 1040.0), "density": (0.85, 1.4)}  # as a site's mean
_DEEPEST_LOW_HPA = 130.0  # below the site's usual pressure, in the eye of a typhoon


def out_of_range(survey: Survey, max_speed: float) -> Iterator[Finding]:
    """Values that the atmosphere does not produce."""
    no_barometer = survey.highest("pressure") == 0
    for quantity, (low, high) in {"speed": (0.0, max_speed), **POSSIBLE}.items():
        for channel in survey.series.means(quantity):
            values = survey.values[channel.column]
            wrong = (values < low) | (values > high)
            if quantity == "pressure":
                # A barometer that is usually off the scale is no better when it strays just inside.
                if not low <= (usual := typical(values, low)) <= high:
                    wrong |= np.abs(values - usual) <= _DEEPEST_LOW_HPA
                wrong |= np.abs(values - typical(values[~wrong])) > _DEEPEST_LOW_HPA
            elif quantity in ("temperature", "humidity"):
                wrong |= (values == 0) & no_barometer  # a logger that writes 0 for sensors that it lacks
            yield Finding(channel.column, wrong)


def flat_line(survey: Survey, hours: float, air_hours: float) -> Iterator[Finding]:
    """A speed above a calm, or a temperature, pressure or density, that does not change.

    So too a speed that was made up to fill a gap: a straight line, or one value that comes up again and again.
    """
    for channel in survey.measured("speed"):
        speed = survey.values[channel.column]
        runs = flat_runs(speed, speed >= CALM_MS, "speed", survey.step_h, hours)
        # A coarse sensor's lowest reading comes up again and again between calms.
        calms = np.flatnonzero(speed < CALM_MS)
        flat = runs.mask(np.searchsorted(calms, runs.starts) == np.searchsorted(calms, runs.lasts))
        if (noisy := trembling(speed, survey.valid(channel), "speed", survey.step_h, hours)).any():
            flat |= noisy & ~stalled(speed)
        flat |= straight(speed, survey.step_h) & (speed >= CALM_MS)
        yield Finding(channel.column, flat | recurring(speed, ~flat))
    for channel in survey.measured("temperature", "pressure", "density"):
        values, valid = survey.values[channel.column], survey.valid(channel)
        runs = flat_runs(values, valid, "air", survey.step_h, air_hours)
        # One likely value throughout is a figure that someone typed in; any other is a dead sensor's offset.
        low, high = _TYPED_IN[channel.quantity]
        throughout = len(runs.first) == 1 and len(runs.rows) == valid.sum()
        given = throughout and low <= (value := values[runs.starts[0]]) <= high and value != 0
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
    seconds = survey.time.astype("datetime64[s]", copy=False).view(np.int64)
    for quantity, limit, hours in (("speed", speed, 1), ("temperature", temperature, 1), ("pressure", pressure, 3)):
        lag = max(1, round(hours / survey.step_h))
        unbroken = seconds[lag:] - seconds[:-lag] <= hours * 3600 + 60
        for channel in survey.measured(quantity):
            values = survey.values[channel.column]
            rapid = np.zeros(len(values), dtype=bool)
            rapid[lag:] = unbroken & (np.abs(values[lag:] - values[:-lag]) > limit)
            yield Finding(channel.column, rapid, "suspect")
