"""Rules for cups that stop or slow down. A true calm shows on every cup; a fault does not."""

from collections.abc import Iterator

import numpy as np

from ...core.arrays import Floats, Ints, Mask
from ...core.measurements import Channel
from ..statistics.runs import Runs, at_least, runs_of
from ..survey import CALM_MS, JITTER_MS, STEADY_WIND_MS, Finding, Survey, least_wind, remembered, stalled
from .drift import drifting

WIND_MS = 2.0  # any sound cup turns in this
_SUDDEN_MS = 3.0  # the wind does not drop from this to nothing between two records
_LONGEST_CALM_H = 120.0
_SHORT_STEP_H = 0.25


def dead_cup(survey: Survey, wind: float, calm_hours: float) -> Iterator[Finding]:
    """A cup at its offset while others show wind, all at once in a good wind, or for longer than a calm lasts."""
    for cup in survey.mounted("speed"):
        speed, stops = survey.values[cup.column], stops_of(survey, cup)
        hours = stops.total(survey.hours)
        limit = longest_calm(survey, cup, stops, calm_hours)
        least = least_wind(survey, cup)
        confirmed = stops.share(~np.isnan(least)) > 0.5  # another cup was there to show the calm
        too_long = at_least(hours, limit) & (~confirmed | at_least(hours, 3 * limit))
        # A front can end a calm on every cup at once, but only the logger can start one so.
        together = (stops.share(least < CALM_MS) > 0.5) & ~(_at(speed, stops.starts - 1) < WIND_MS)
        abrupt = cut_off(survey, speed, stops) & (together | ~confirmed)
        dead = contradicted(survey, cup, stops, wind) | too_long | abrupt | _like(speed, stops, abrupt)
        yield Finding(cup.column, stops.mask(dead))
        doubtful = at_least(hours, limit) | (sudden(speed, stops) & at_least(hours, 1))
        yield Finding(cup.column, stops.mask(doubtful), "suspect")


def dragging_cup(survey: Survey, ratio: float, drift: float, days: int) -> Iterator[Finding]:
    """A cup far below the others for two hours, or somewhat below all of them for days."""
    for cup in survey.mounted("speed"):
        yield Finding(cup.column, lagging(survey, cup, ratio, 2).mask() | drifting(survey, cup, -drift, days))


def stops_of(survey: Survey, cup: Channel) -> Runs:
    return runs_of(stalled(survey.values[cup.column]), survey.valid(cup))


def contradicted(survey: Survey, cup: Channel, stops: Runs, wind: float, share: float = 0.25) -> Mask:
    """The stops during which other anemometers show wind: for half an hour and a `share`, three hours, or strongly."""
    least = least_wind(survey, cup)
    windy = least >= wind
    hours = stops.total(survey.hours, windy)
    mostly = (stops.share(windy) >= share) & at_least(hours, 0.5)
    return mostly | at_least(hours, 3) | (stops.share(least >= 2 * wind) > 0)


def sudden(speed: Floats, stops: Runs) -> Mask:
    """The stops that begin and end in a good wind."""
    lower, higher = flanks(speed, stops)
    return (lower >= WIND_MS) & (higher >= _SUDDEN_MS)


def flanks(values: Floats, runs: Runs) -> tuple[Floats, Floats]:
    """The lower and the higher of the values just before and just after each run."""
    before, after = _at(values, runs.starts - 1), _at(values, runs.lasts + 1)
    return np.fmin(before, after), np.fmax(before, after)


def cut_off(survey: Survey, speed: Floats, stops: Runs) -> Mask:
    """The stops at one reading that begin or end more abruptly than the wind does. Long records hide a true lull."""
    lower, higher = flanks(speed, stops)
    if survey.step_h > _SHORT_STEP_H:
        abrupt = (lower >= STEADY_WIND_MS) & (stops.lengths >= 3)
    else:
        abrupt = np.where(stops.lengths >= 3, sudden(speed, stops) | (higher >= 5), lower >= _SUDDEN_MS)
    return abrupt & (stops.spread(speed) <= JITTER_MS)


def _like(speed: Floats, stops: Runs, abrupt: Mask) -> Mask:
    """Where many of the stops at one reading are outages, so are those in any but a dying wind; where most are, all."""
    if not abrupt.any():
        return abrupt
    reading = speed[stops.starts]
    alike = (reading == np.median(reading[abrupt])) & (stops.spread(speed) == 0)
    alike &= stops.lengths >= min(3, np.median(stops.lengths[abrupt]))
    if (alike & abrupt).sum() < max(2, 0.25 * alike.sum()):
        return abrupt
    if (alike & abrupt).sum() >= 0.75 * alike.sum():
        return alike
    lightest = np.min(speed, where=speed > reading[alike][0], initial=np.inf)
    return alike & ~(flanks(speed, stops)[1] < lightest + CALM_MS)


def longest_calm(survey: Survey, cup: Channel, stops: Runs, least_h: float) -> float:
    """How long a calm can last [h]: longer at a site where the wind often dies away for hours."""
    calms = np.sort(stops.total(survey.hours)[~sudden(survey.values[cup.column], stops)])
    usual = calms[int(0.9 * len(calms))] if len(calms) >= 20 else 0.0
    return max(least_h, min(5 * usual, _LONGEST_CALM_H))


def lagging(survey: Survey, cup: Channel, ratio: float, hours: float) -> Runs:
    """Stretches below the wind that the others show, with so many hours under `ratio` of it."""
    least, runs = least_wind(survey, cup), _behind(survey, cup)
    speed, shown = survey.values[cup.column][runs.rows], least[runs.rows]
    far_below = np.add.reduceat(survey.hours[runs.rows] * ((speed < ratio * shown) & (shown >= _SUDDEN_MS)), runs.first)
    runs = runs.only(at_least(far_below, max(hours, 2 * survey.step_h)))
    # Where it began with a leap on another cup, that one is at fault.
    return runs.only(~(least[runs.starts] - _at(least, runs.starts - 1) > 2 * _SUDDEN_MS))


@remembered
def _behind(survey: Survey, cup: Channel) -> Runs:
    least = least_wind(survey, cup)
    return runs_of(survey.values[cup.column] < 0.9 * least, survey.valid(cup) & ~np.isnan(least))


def _at(values: Floats, rows: Ints) -> Floats:
    inside = (rows >= 0) & (rows < len(values))
    return np.where(inside, values[np.where(inside, rows, 0)], np.nan)
