"""Icing: a stopped or dragging cup, or a frozen vane, near 0 °C or below. Cold alone removes nothing."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Floats, Ints, Mask, Times
from .cups import WIND_MS, contradicted, flanks, lagging, longest_calm, stops_of, sudden
from .runs import Runs, at_least, runs_between
from .survey import CALM_MS, Finding, Survey
from .vanes import motionless

_FROZEN_CALM_H = 6.0
_SPELL_H = 3.0
_LONGEST_SLUMP_H = 72.0
_SIDE = 6  # records on each side of a step


def icing(survey: Survey, temperature: float, humidity: float, ratio: float) -> Iterator[Finding]:
    """Each sensor is removed on its own evidence. Those that seem sound while another is iced are suspect."""
    air = survey.lowest("temperature")
    cold, mild = air <= temperature, air > temperature + 1
    if not cold.any() or not any(survey.valid(cup).any() for cup in survey.series.means("speed")):
        return
    damp = ~(survey.highest("humidity") < humidity)

    def in_frost(runs: Runs) -> Runs:
        return runs.only((runs.share(cold) >= 0.5) & (runs.share(mild) <= 0.25))

    frozen = {vane.column: in_frost(motionless(survey, vane, 1)) for vane in survey.mounted("direction")}
    iced = {column: spells.mask() for column, spells in frozen.items()}
    # Ice on every cup at once leaves none to judge the others by, but shows in the highest speed on the mast.
    highest = survey.highest("speed")
    rows = np.flatnonzero(~np.isnan(highest))
    slumps = in_frost(_slumps(survey, rows, highest[rows], ratio - 0.1))
    all_at_once = slumps.mask(slumps.share(damp) > 0)
    for spells in frozen.values():
        all_at_once |= spells.mask(_slowed_with_the_vane(survey, rows, highest[rows], spells, ratio))
    for cup in survey.mounted("speed"):
        stops = stops_of(survey, cup)
        limit = longest_calm(survey, cup, stops, _FROZEN_CALM_H)
        stops = in_frost(stops)
        hours = stops.total(survey.hours)
        # A cup that slows into a calm and picks up gently was free to turn.
        seized = at_least(hours, limit) & (stops.share(damp) > 0) & ~(flanks(survey, cup, stops)[1] < WIND_MS)
        no_calm = seized | (sudden(survey, cup, stops) & at_least(hours, 1))
        iced[cup.column] = all_at_once | stops.mask(contradicted(survey, cup, stops, WIND_MS, share=0) | no_calm)
        for slow in map(in_frost, (lagging(survey, cup, ratio, 1), lagging(survey, cup, (1 + ratio) / 2, _SPELL_H))):
            iced[cup.column] |= slow.mask(slow.share(damp) > 0)
    anywhere = np.any(list(iced.values()), axis=0)
    for column, mask in iced.items():
        yield Finding(column, mask)
        yield Finding(column, anywhere, "suspect")


def _slowed_with_the_vane(survey: Survey, rows: Ints, speed: Floats, frozen: Runs, ratio: float) -> Mask:
    """The spells in which the speed, known at `rows`, falls as a vane freezes and recovers as it thaws.

    The wind can do that by chance, so a spell of more than a few days needs far deeper steps.
    """
    hours = frozen.total(survey.hours)
    brief = hours <= _LONGEST_SLUMP_H
    limit = np.where(brief, ratio, ratio / 2)
    starts, ends = np.searchsorted(rows, frozen.starts), np.searchsorted(rows, frozen.lasts, "right")
    found = np.zeros(len(brief), dtype=bool)
    # A vane's first frozen reading may be its last good one.
    for records, late in ((1, 0), (1, 1), (max(1, round(0.5 / survey.step_h)), 0)):
        span = np.arange(records)
        outside = np.array([_mean(speed, starts + late - 1, -span), _mean(speed, ends, span)])
        inside = np.array([_mean(speed, starts + late, span), _mean(speed, ends - 1, -span)])
        steps = inside / np.maximum(outside, CALM_MS)
        both = (steps.max(axis=0) < limit + 0.1) & (steps.prod(axis=0) < limit**2)
        found |= both & (outside.max(axis=0) >= 1.5 * WIND_MS)
        # One deep step is enough where the wind is too light to show the other.
        deep = (steps < ratio - 0.1) & (outside - inside >= 1.5 * WIND_MS)
        found |= brief & (deep & (inside[::-1] < WIND_MS)).any(axis=0)
    return found & at_least(hours, _SPELL_H)


def _slumps(survey: Survey, rows: Ints, speed: Floats, ratio: float) -> Runs:
    """Spells that begin with an abrupt fall, stay well below the wind around them, and end with a rise that undoes it."""
    time = survey.time[rows]
    at, step, outside = _abrupt_steps(time, speed, survey.series.step_s, ratio)
    hours = np.diff(time[at]) / np.timedelta64(1, "h")
    undone = (step[:-1] < 0) & (np.abs(step[:-1] + step[1:]) < 0.4) & (hours >= _SPELL_H) & (hours <= _LONGEST_SLUMP_H)
    undone &= np.maximum.reduceat(speed, at)[:-1] < 0.85 * np.maximum(outside[:-1], outside[1:])
    return runs_between(rows[at[:-1][undone]], rows[at[1:][undone] - 1], len(survey.time))


def _abrupt_steps(time: Times, speed: Floats, step_s: float, ratio: float) -> tuple[Ints, Floats, Floats]:
    """Lasting changes by more than `ratio`, and by four times the gusts around them.

    For each: the first record after it, the logarithm of its ratio, and the mean speed on its windy side.
    """
    lower, higher = np.minimum(speed[:-1], speed[1:]), np.maximum(speed[:-1], speed[1:])
    at = 1 + np.flatnonzero((lower < ratio * higher) & (higher >= 1.5 * WIND_MS))
    at = at[(at >= _SIDE) & (at <= len(speed) - _SIDE)]
    around = np.maximum(speed[at[:, None] + np.arange(-_SIDE, _SIDE)], 0.1)
    changes = np.diff(np.log(around))
    step = changes[:, _SIDE - 1]
    gustiness = np.sqrt((np.delete(changes, _SIDE - 1, axis=1) ** 2).mean(axis=1))
    before, after = around[:, :_SIDE].mean(axis=1), around[:, _SIDE:].mean(axis=1)
    lasts = np.sign(step) * np.log(after / before) > -np.log(ratio)
    unbroken = time[at + _SIDE - 1] - time[at - _SIDE] <= np.timedelta64(round(2 * _SIDE * step_s), "s")
    abrupt = (np.abs(step) > 4 * gustiness) & lasts & unbroken
    return at[abrupt], step[abrupt], np.maximum(before, after)[abrupt]


def _mean(values: Floats, rows: Ints, offsets: Ints) -> Floats:
    return values[np.clip(rows[:, None] + offsets, 0, len(values) - 1)].mean(axis=1)
