"""Stretches of consecutive records: the unit that most rules judge."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.arrays import Floats, Ints, Mask, run_starts

_ROUNDING_H = 0.002  # summed durations carry rounding errors, and loggers' odd seconds


@dataclass(frozen=True)
class Runs:
    """Some of a series' records, cut into runs."""

    rows: Ints  # rising
    first: Ints  # where in `rows` each run starts
    size: int  # of the series

    @cached_property
    def lengths(self) -> Ints:
        return np.concatenate((self.first[1:], [len(self.rows)])) - self.first

    @property
    def starts(self) -> Ints:
        return self.rows[self.first]

    @property
    def lasts(self) -> Ints:
        return self.rows[self.first + self.lengths - 1]

    def total(self, values: Floats, where: Mask | None = None) -> Floats:
        return np.add.reduceat(values[self.rows] * (1 if where is None else where[self.rows]), self.first)

    def share(self, holds: Mask) -> Floats:
        """The share of each run's records for which something holds."""
        return np.add.reduceat(holds[self.rows].astype(np.float64), self.first) / self.lengths

    def only(self, chosen: Mask) -> "Runs":
        if not len(first := self.first[chosen]):
            return Runs(first, first, self.size)
        places = runs_between(first, first + self.lengths[chosen] - 1, len(self.rows))
        return Runs(self.rows[places.rows], places.first, self.size)

    def mask(self, chosen: Mask | None = None) -> Mask:
        """True on the records of the chosen runs; by default, of all."""
        mask = np.zeros(self.size, dtype=bool)
        mask[(self if chosen is None else self.only(chosen)).rows] = True
        return mask

    def spread(self, values: Floats) -> Floats:
        """Each run's highest value less its lowest."""
        held = values[self.rows]
        return np.maximum.reduceat(held, self.first) - np.minimum.reduceat(held, self.first)


def runs_between(starts: Ints, lasts: Ints, size: int) -> Runs:
    """The runs of every record from each start to its last."""
    lengths = lasts - starts + 1
    first = np.cumsum(lengths) - lengths
    return Runs(np.repeat(starts - first, lengths) + np.arange(lengths.sum()), first, size)


def runs_of(holds: Mask, among: Mask) -> Runs:
    """The runs over which something holds. Records outside `among` neither belong to a run nor break one."""
    rows = np.flatnonzero(holds & among)
    if not len(rows):
        return Runs(rows, rows, len(holds))
    within = slice(rows[0], rows[-1])
    rank = rows if among[within].all() else rows - np.searchsorted(np.flatnonzero(~among), rows)
    return Runs(rows, run_starts(rank - np.arange(len(rank))), len(holds))


def lasting(holds: Mask, among: Mask, hours: Floats, least_h: float) -> Runs:
    """The runs over which something holds for at least so long, and for more than one record."""
    runs = runs_of(holds, among)
    return runs.only(at_least(runs.total(hours), least_h) & (runs.lengths > 1))


def at_least(hours: Floats, least_h: float) -> Mask:
    return hours >= least_h - _ROUNDING_H
