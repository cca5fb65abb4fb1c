"""A record part-way through cleaning, as the rules see it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Literal

import numpy as np

from ..arrays import Floats, Ints, Mask, Times
from ..measurements import Channel, Series
from .backup import Merged, merge
from .robust import thinned
from .sensors import companion, height_of, is_mounted, same_height

Action = Literal["removed", "suspect"]

CALM_MS = 1.0  # no cup's offset is higher than this
_STALLED_MS = 0.5
_WITNESSES = 6
_SHEAR_EXPONENTS = (-0.1, 0.6)  # between which a mean profile lies


@dataclass(frozen=True)
class Finding:
    """The records of one channel that a rule objects to."""

    column: str
    mask: Mask
    action: Action = "removed"


@dataclass(frozen=True)
class Witness:
    """Another anemometer that follows the same weather, and what it says of the one on trial."""

    channel: Channel
    least: float  # the lowest ratio of the cup's speed to this one's that shear explains
    most: float
    ratios: tuple[float, float]  # the 20th and 80th percentiles of that ratio

    @property
    def is_partner(self) -> bool:
        return self.least == self.most

    @property
    def on_scale(self) -> bool:
        """False where one of the two has the wrong unit or slope, or drags throughout."""
        return self.ratios[1] > self.least / 1.3 and self.ratios[0] < self.most * 1.3


@dataclass(frozen=True)
class Survey:
    """The values that are left so far: what has been removed is NaN."""

    series: Series
    values: Mapping[str, Floats]
    witnesses: Mapping[str, tuple[Witness, ...]]  # by anemometer, nearest first
    hours: Floats  # that each record stands for

    @property
    def step_h(self) -> float:
        return self.series.step_s / 3600

    @property
    def time(self) -> Times:
        return self.series.time

    def measured(self, *quantities: str) -> list[Channel]:
        """The channels of these quantities that come from an instrument, not from a model."""
        return [c for quantity in quantities for c in self.series.means(quantity) if c.instrument != "model"]

    def mounted(self, quantity: str) -> list[Channel]:
        return [channel for channel in self.series.means(quantity) if is_mounted(channel)]

    def valid(self, channel: Channel) -> Mask:
        return ~np.isnan(self.values[channel.column])

    def statistic(self, channel: Channel, statistic: str) -> Floats | None:
        """The same sensor's standard deviation (sd) or gust (max), where it was logged."""
        found = companion(self.series, channel, statistic)
        return None if found is None else self.values[found.column]

    def trusted(self, cup: Channel) -> list[Witness]:
        return [witness for witness in self.witnesses[cup.column] if witness.on_scale]

    def least_wind(self, cup: Channel) -> Floats:
        """The speed that the other anemometers show there to be at this one, at the least; NaN where none does."""
        if cup.column not in self._least_wind:
            # A partner counts for less, since the mast's wake can take a third of this cup's speed.
            shown = (self.values[w.channel.column] * (0.85 if w.is_partner else w.least) for w in self.trusted(cup))
            self._least_wind[cup.column] = reduce(np.fmax, shown, self.blank())
        return self._least_wind[cup.column]

    def highest(self, quantity: str) -> Floats:
        return reduce(np.fmax, (self.values[c.column] for c in self.series.means(quantity)), self.blank())

    def lowest(self, quantity: str) -> Floats:
        return reduce(np.fmin, (self.values[c.column] for c in self.series.means(quantity)), self.blank())

    def blank(self) -> Floats:
        return np.full(len(self.hours), np.nan)

    @cached_property
    def direction(self) -> Merged | None:
        """From the best working vane in each record."""
        return merge(self.series.means("direction"), self.values)

    @cached_property
    def day_starts(self) -> Ints:
        """The first record of each day that has any."""
        day = self.time.astype("datetime64[s]").astype(np.int64) // 86400
        return np.flatnonzero(np.diff(day, prepend=day[0] - 1))

    @cached_property
    def _least_wind(self) -> dict[str, Floats]:
        return {}


def stalled(speed: Floats) -> Mask:
    """Where a cup reads no more than its offset: in a calm, or because it cannot turn."""
    repeated = np.zeros(len(speed), dtype=bool)
    repeated[1:] = speed[1:] == speed[:-1]
    repeated[:-1] |= repeated[1:]
    return (speed <= _STALLED_MS) | (repeated & (speed < CALM_MS))


def find_witnesses(series: Series, values: Mapping[str, Floats]) -> dict[str, tuple[Witness, ...]]:
    """For each anemometer, the nearest others that rise and fall with it."""
    cups = series.means("speed")
    samples = {cup.column: thinned(values[cup.column]) for cup in cups}
    live = [cup for cup in cups if cup.instrument != "model" and (samples[cup.column] > CALM_MS).any()]
    found = {}
    for cup in cups:
        distances = {other: abs(np.log(_rise(cup, other))) for other in live if other is not cup}
        others = sorted(distances, key=distances.__getitem__)
        heard = (_witness(cup, other, samples) for other in others[:_WITNESSES])
        found[cup.column] = tuple(witness for witness in heard if witness)
    return found


def _rise(cup: Channel, other: Channel) -> float:
    return 1.0 if same_height(cup, other) else max(height_of(cup), 0.1) / max(height_of(other), 0.1)


def _witness(cup: Channel, other: Channel, samples: Mapping[str, Floats]) -> Witness | None:
    least, most = sorted(_rise(cup, other) ** exponent for exponent in _SHEAR_EXPONENTS)
    turning = (samples[cup.column] > CALM_MS) & (samples[other.column] > CALM_MS)
    own, theirs = samples[cup.column][turning], samples[other.column][turning]
    if len(own) < 30:
        return Witness(other, least, most, (least, most))
    if ((own > own.mean()) == (theirs > theirs.mean())).mean() < 0.6:
        return None
    ratios = np.sort(own / theirs)
    return Witness(other, least, most, (ratios[len(ratios) // 5], ratios[4 * len(ratios) // 5]))
