"""Tower shadow: the directions from which the mast stands between the wind and a cup."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, Ints, Mask
from ...core.measurements import Channel
from ..sensors import same_height
from ..statistics.robust import binned_medians, typical, wrapped
from ..survey import STEADY_WIND_MS, Finding, Survey, remembered

BIN_DEG = 5
BINS = 360 // BIN_DEG
_DEFICIT = 0.05  # the flow around a mast makes differences of up to 4% outside its wake
_FEWEST_RECORDS = 5
_HALF_WIDTH_DEG = 20.0  # of a wake that is known only from the boom's angle


@dataclass(frozen=True)
class Pattern:
    """A cup's speed over its partner's in each direction bin, the first centred on north."""

    channel: Channel
    partner: Channel
    ratio: Floats
    records: Ints

    @property
    def shadowed(self) -> Mask:
        """The bins in which the cup reads low against the pair's usual ratio."""
        known = np.where(self.records >= _FEWEST_RECORDS, self.ratio, np.nan)
        return known < (1 - _DEFICIT) * typical(known, 1.0)

    def reversed(self) -> "Pattern":
        return Pattern(self.partner, self.channel, 1 / self.ratio, self.records)


def _direction_bins(direction: Floats) -> Ints:
    """Each record's bin; BINS where the direction is missing."""
    bins = np.fmin(np.maximum(direction / BIN_DEG + 0.5, 0), BINS + 1).astype(np.int64)
    return np.append(np.arange(BINS + 1) % BINS, BINS)[bins]


@remembered
def patterns(survey: Survey) -> list[Pattern]:
    """One for each pair of cups that has worked together with a vane."""
    cups = survey.mounted("speed")
    pairs = [(cup, other) for index, cup in enumerate(cups) for other in cups[index + 1 :] if same_height(cup, other)]
    if not pairs or survey.direction is None:
        return []
    bins = _direction_bins(survey.direction.values)
    found = []
    for cup, partner in pairs:
        own, theirs = survey.values[cup.column], survey.values[partner.column]
        used = np.flatnonzero((own + theirs >= 2 * STEADY_WIND_MS) & (own > 1) & (theirs > 1) & (bins < BINS))
        if len(used):
            found.append(Pattern(cup, partner, *binned_medians(bins[used], own[used] / theirs[used], BINS)))
    return found


@remembered
def wake_sectors(survey: Survey) -> dict[str, Mask]:
    """By cup, the records in which it stands in the wake: as its pair shows, or else opposite its boom."""
    if survey.direction is None:
        return {}
    sectors: dict[str, Mask] = {}
    for pair in patterns(survey):
        for pattern in (pair, pair.reversed()):
            if (pattern.records >= _FEWEST_RECORDS).mean() >= 0.2 or pattern.channel.boom_deg is None:
                sectors[pattern.channel.column] = pattern.shadowed | sectors.get(pattern.channel.column, False)
    for cup in survey.mounted("speed"):
        if cup.column not in sectors and cup.boom_deg is not None:
            off_axis = wrapped(np.arange(BINS) * float(BIN_DEG) - cup.boom_deg - 180)
            sectors[cup.column] = np.abs(off_axis) <= _HALF_WIDTH_DEG
    bins = _direction_bins(survey.direction.values)
    return {column: np.append(shadowed, False)[bins] for column, shadowed in sectors.items()}


def tower_shadow(survey: Survey) -> Iterator[Finding]:
    """Only suspect: removing a direction from the record would bias the mean more than the wake does."""
    for column, mask in wake_sectors(survey).items():
        yield Finding(column, mask, "suspect")
