"""Icing: a stopped or dragging cup, or a frozen vane, near 0 °C or below. Cold alone removes nothing."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..measurements import Channel
from .cups import WIND_MS, contradicted, lagging, longest_calm, stops_of, sudden
from .runs import Runs, at_least, runs_of
from .survey import CALM_MS, Finding, Survey
from .vanes import motionless

_FROZEN_CALM_H = 6.0


def icing(survey: Survey, temperature: float, humidity: float, ratio: float) -> Iterator[Finding]:
    """Each sensor is removed on its own evidence. Those that seem sound while another is iced are suspect."""
    air = survey.lowest("temperature")
    cold, mild = air <= temperature, air > temperature + 1
    if not cold.any():
        return
    damp = ~(survey.highest("humidity") < humidity)

    def in_frost(runs: Runs) -> Runs:
        return runs.only((runs.share(cold) >= 0.5) & (runs.share(mild) <= 0.25))

    iced = {vane.column: in_frost(motionless(survey, vane, 1)).mask() for vane in survey.mounted("direction")}
    frozen = runs_of(np.any([np.zeros_like(cold), *iced.values()], axis=0), np.ones_like(cold))
    frozen = frozen.only(at_least(frozen.total(survey.hours), 3))
    for cup in survey.mounted("speed"):
        stops = stops_of(survey, cup)
        limit = longest_calm(survey, cup, stops, _FROZEN_CALM_H)
        stops = in_frost(stops)
        hours = stops.total(survey.hours)
        no_calm = (sudden(survey, cup, stops) & at_least(hours, 1)) | (at_least(hours, limit) & (stops.share(damp) > 0))
        slow = in_frost(lagging(survey, cup, ratio))
        iced[cup.column] = (
            stops.mask(contradicted(survey, cup, stops, WIND_MS) | no_calm)
            | slow.mask(slow.share(damp) > 0)
            | frozen.mask(_checked_with_the_vane(survey, cup, frozen, ratio))
        )
    anywhere = np.any(list(iced.values()), axis=0)
    for column, mask in iced.items():
        yield Finding(column, mask)
        yield Finding(column, anywhere, "suspect")


def _checked_with_the_vane(survey: Survey, cup: Channel, frozen: Runs, ratio: float) -> Mask:
    """The spells in which a cup slows as a vane freezes, and recovers as it thaws: ice on every cup at once."""
    speed = survey.values[cup.column]
    span = np.arange(max(1, round(0.5 / survey.step_h)))
    before, first = _mean(speed, frozen.starts - 1, -span), _mean(speed, frozen.starts, span)
    last, after = _mean(speed, frozen.lasts, -span), _mean(speed, frozen.lasts + 1, span)
    onset, thaw = first / np.maximum(before, CALM_MS), last / np.maximum(after, CALM_MS)
    both = (np.maximum(onset, thaw) < ratio + 0.1) & (np.maximum(before, after) >= 1.5 * WIND_MS)
    return both | ((thaw < ratio - 0.2) & (after - last >= 1.5 * WIND_MS))


def _mean(values: Floats, rows: Ints, offsets: Ints) -> Floats:
    return values[np.clip(rows[:, None] + offsets, 0, len(values) - 1)].mean(axis=1)
