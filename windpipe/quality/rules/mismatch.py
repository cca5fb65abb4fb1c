"""Anemometers that disagree: within a pair, and between heights."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from ...core.arrays import Mask
from ...core.measurements import Channel
from ..sensors import height_of
from ..statistics.runs import lasting, runs_of
from ..survey import Finding, Survey
from .drift import WEEK, drifting
from .shadow import wake_sectors

_LEAP_MS = 5.0


def pair_mismatch(survey: Survey, speed: float, drift: float) -> Iterator[Finding]:
    """Cups at one height that differ for an hour, the mast's wake aside, are suspect.

    One that reads above its partner and the other heights for a week is removed.
    """
    wakes = wake_sectors(survey)
    for cup in survey.mounted("speed"):
        partners = [witness.channel for witness in survey.witnesses[cup.column] if witness.is_partner]
        if not partners:
            continue
        yield Finding(cup.column, drifting(survey, cup, drift, WEEK, witnesses=2))
        own, theirs = survey.values[cup.column], survey.values[partners[0].column]
        apart = np.abs(own - theirs) > np.maximum(speed, 0.025 * (own + theirs))
        for channel in (cup, partners[0]):
            apart &= ~wakes.get(channel.column, np.zeros_like(apart))
        yield Finding(cup.column, lasting(apart, survey.valid(cup), survey.hours, 1).mask(), "suspect")


def height_mismatch(survey: Survey, speed: float) -> Iterator[Finding]:
    """A speed further above or below every neighbour's than shear explains.

    It is removed where it leaps there, or is on another scale than all the rest; otherwise it is suspect.
    """
    for cup in survey.measured("speed"):
        valid = survey.valid(cup)
        if survey.witnesses[cup.column] and not survey.trusted(cup):
            yield Finding(cup.column, valid, "removed" if _odd_one_out(survey, cup) else "suspect")
            continue
        bounds = [(survey.values[w.channel.column], w) for w in survey.trusted(cup)[:3]]
        most = reduce(np.fmax, [theirs * witness.most for theirs, witness in bounds] or [survey.blank()])
        least = reduce(np.fmin, [theirs * witness.least for theirs, witness in bounds] or [survey.blank()])
        own = survey.values[cup.column]
        yield Finding(cup.column, _leaps(survey, cup, own > 1.2 * most + speed))
        apart = (own > most + speed) | (own < least - speed)
        yield Finding(cup.column, lasting(apart, valid, survey.hours, 1).mask(), "suspect")


def _leaps(survey: Survey, cup: Channel, above: Mask) -> Mask:
    """The stretches above the neighbours that begin with a leap which no neighbour makes."""
    runs = runs_of(above, survey.valid(cup))
    before = np.maximum(runs.starts - 1, 0)
    channels = [cup, *(witness.channel for witness in survey.trusted(cup))]
    own, *theirs = (survey.values[c.column][runs.starts] - survey.values[c.column][before] for c in channels)
    return runs.mask((own > _LEAP_MS) & (reduce(np.fmax, theirs, -own) < own / 4))


def _odd_one_out(survey: Survey, cup: Channel) -> bool:
    """Whether the neighbours agree among themselves. The lowest cup may well read low, among trees or buildings."""
    witnesses = survey.witnesses[cup.column]
    sheltered = all(height_of(w.channel) > height_of(cup) and w.ratios[1] < 1 for w in witnesses)
    return not sheltered and sum(bool(survey.trusted(witness.channel)) for witness in witnesses) >= 2
