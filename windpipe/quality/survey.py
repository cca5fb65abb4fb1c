"""A record part-way through cleaning, as the rules see it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce, wraps
from typing import Any, Concatenate, Literal, ParamSpec, TypeVar

import numpy as np

from ..core.arrays import Floats, Ints, Mask, Times, run_starts
from ..core.measurements import Channel, Series
from .backup import Merged, merge
from .sensors import companion, height_of, is_mounted, same_height
from .statistics.robust import thinned
from .statistics.runs import runs_of

Action = Literal["removed", "suspect"]
_Given = ParamSpec("_Given")
_Result = TypeVar("_Result")

CALM_MS = 1.0  # no cup's offset is higher than this
STEADY_WIND_MS = 4.0  # above this, sensors can be compared
_STALLED_MS = 0.5
JITTER_MS = 0.15  # from one record to the next, on a cup that stands still
_WITNESSES = 8
_HEARD = 5  # of those that turn, in any one record
_OUT_OF_THE_WAKE = 0.85  # what a partner counts for, since the cup on trial may stand in the wake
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
    def least_at_times(self) -> float:
        """The lowest ratio over an hour or so: lower, the more that the profile varies at this site."""
        if self.is_partner:
            return _OUT_OF_THE_WAKE
        low, high = self.ratios
        return min(self.least, max(low * low / high, 0.6 * self.least))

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
    memory: dict[object, Any] = field(default_factory=dict, init=False, repr=False)
    daily_ratios: dict[tuple[str, str], Floats] = field(default_factory=dict, repr=False)  # by pair of columns
    valids: dict[str, Mask] = field(default_factory=dict, repr=False)  # by column

    def with_values(self, changed: Mapping[str, Floats]) -> "Survey":
        """What was worked out from columns that have not changed is kept."""
        kept = {pair: ratio for pair, ratio in self.daily_ratios.items() if changed.keys().isdisjoint(pair)}
        valids = {column: valid for column, valid in self.valids.items() if column not in changed}
        survey = replace(self, values={**self.values, **changed}, daily_ratios=kept, valids=valids)
        if changed.keys().isdisjoint(c.column for c in (*self.series.means("speed"), *self.series.means("direction"))):
            survey.memory.update(self.memory)
        return survey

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
        if channel.column not in self.valids:
            self.valids[channel.column] = valid = ~np.isnan(self.values[channel.column])
            valid.flags.writeable = False
        return self.valids[channel.column]

    def statistic(self, channel: Channel, statistic: str) -> Floats | None:
        """The same sensor's standard deviation (sd) or gust (max), where it was logged."""
        found = companion(self.series, channel, statistic)
        return None if found is None else self.values[found.column]

    def trusted(self, cup: Channel) -> list[Witness]:
        return [witness for witness in self.witnesses[cup.column] if witness.on_scale]

    def highest(self, quantity: str) -> Floats:
        return reduce(np.fmax, [self.values[c.column] for c in self.series.means(quantity)] or [self.blank()])

    def lowest(self, quantity: str) -> Floats:
        return reduce(np.fmin, [self.values[c.column] for c in self.series.means(quantity)] or [self.blank()])

    def blank(self) -> Floats:
        return np.full(len(self.hours), np.nan)

    @cached_property
    def direction(self) -> Merged | None:
        """From the best working vane in each record."""
        return merge(self.series.means("direction"), self.values)

    @cached_property
    def day_starts(self) -> Ints:
        """The first record of each day that has any."""
        return run_starts(self.time.astype("datetime64[s]").astype(np.int64) // 86400)


def remembered(work: Callable[Concatenate[Survey, _Given], _Result]) -> Callable[Concatenate[Survey, _Given], _Result]:
    """Work something out from the speeds and directions once for each state of them, however many rules ask for it."""

    @wraps(work)
    def recall(survey: Survey, /, *args: _Given.args, **kwargs: _Given.kwargs) -> _Result:
        key = (work, args, tuple(kwargs.items()))
        if key not in survey.memory:
            survey.memory[key] = work(survey, *args, **kwargs)
        return survey.memory[key]

    return recall


@remembered
def least_wind(survey: Survey, cup: Channel) -> Floats:
    """The speed that the other anemometers show there to be at this one, at the least; NaN where none does.

    Faults mostly read low, so the highest is believed; among three or more that turn, the second highest.
    Far ones count only where the near ones are silent: a low jet can blow at the foot of a mast and not at its top.
    """
    first, second = survey.blank(), survey.blank()
    turning = np.zeros(len(first), dtype=np.int8)
    for rank, witness in enumerate(survey.trusted(cup)):
        speed = survey.values[witness.channel.column]
        shown = speed * witness.least_at_times
        if rank >= _HEARD:
            shown[turning >= _HEARD] = np.nan
        if rank:
            np.fmax(second, np.minimum(first, shown), out=second)
        first = np.fmax(first, shown, out=shown)
        turning += (speed > _STALLED_MS).view(np.int8)
    return np.where(turning >= 3, second, first)


def stalled(speed: Floats) -> Mask:
    """Where a cup reads no more than its offset: in a calm, or because it cannot turn."""
    low = np.flatnonzero(speed < CALM_MS)
    changes = np.where(np.diff(low) == 1, np.abs(np.diff(speed[low])), np.inf)
    steady = runs_of(changes <= JITTER_MS, np.ones(len(changes), dtype=bool))
    held = low[:-1][(changes == 0) | steady.mask(steady.lengths >= 6)]
    found = speed <= _STALLED_MS
    found[held] = found[held + 1] = True
    return found


def find_witnesses(series: Series, values: Mapping[str, Floats]) -> dict[str, tuple[Witness, ...]]:
    """For each anemometer, the nearest others that rise and fall with it; those with few data come last."""
    cups = series.means("speed")
    samples = {cup.column: thinned(values[cup.column]) for cup in cups}
    live = [cup for cup in cups if cup.instrument != "model" and (samples[cup.column] > CALM_MS).any()]
    counts = {cup: (~np.isnan(samples[cup.column])).sum() for cup in cups}
    found = {}
    for cup in cups:
        distances = {other: abs(np.log(rise(cup, other))) for other in live if other is not cup}
        ranks = {other: (far > 0 and 2 * counts[other] < counts[cup], far) for other, far in distances.items()}
        others = sorted(ranks, key=ranks.__getitem__)
        heard = (_witness(cup, other, samples) for other in others[:_WITNESSES])
        found[cup.column] = tuple(witness for witness in heard if witness)
    return found


def rise(cup: Channel, other: Channel) -> float:
    """The ratio of their heights."""
    return 1.0 if same_height(cup, other) else max(height_of(cup), 0.1) / max(height_of(other), 0.1)


def _witness(cup: Channel, other: Channel, samples: Mapping[str, Floats]) -> Witness | None:
    least, most = sorted(rise(cup, other) ** exponent for exponent in _SHEAR_EXPONENTS)
    turning = (samples[cup.column] > CALM_MS) & (samples[other.column] > CALM_MS)
    own, theirs = samples[cup.column][turning], samples[other.column][turning]
    if len(own) < 30:
        return Witness(other, least, most, (least, most))
    if ((own > own.mean()) == (theirs > theirs.mean())).mean() < 0.6:
        return None
    ratios = np.sort(own / theirs)
    return Witness(other, least, most, (ratios[len(ratios) // 5], ratios[4 * len(ratios) // 5]))
