"""Stretches of consecutive records: the unit that most rules judge."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, Mask

_ROUNDING_H = 0.002  # summed durations carry rounding errors, and loggers' odd seconds
_USUAL_RUN_QUANTILE = 0.98
_LONGEST_FLAT_BY_CHANCE_H = 7 * 24.0


@dataclass(frozen=True)
class Runs:
    """Some of a series' records, cut into runs."""

    rows: Ints  # rising
    first: Ints  # where in `rows` each run starts
    size: int  # of the series

    @cached_property
    def lengths(self) -> Ints:
        return np.append(self.first[1:], len(self.rows)) - self.first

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
        picked = np.flatnonzero(chosen)
        lengths = self.lengths[picked]
        first = np.cumsum(lengths) - lengths
        within = np.repeat(self.first[picked] - first, lengths) + np.arange(lengths.sum())
        return Runs(self.rows[within], first, self.size)

    def mask(self, chosen: Mask | None = None) -> Mask:
        """True on the records of the chosen runs; by default, of all."""
        mask = np.zeros(self.size, dtype=bool)
        mask[(self if chosen is None else self.only(chosen)).rows] = True
        return mask


def runs_of(holds: Mask, among: Mask) -> Runs:
    """The runs over which something holds. Records outside `among` neither belong to a run nor break one."""
    rows = np.flatnonzero(holds & among)
    if not len(rows):
        return Runs(rows, rows, len(holds))
    rank = rows if among.all() else np.flatnonzero(holds[among])
    return Runs(rows, np.flatnonzero(np.append(True, rank[1:] - rank[:-1] > 1)), len(holds))


def lasting(holds: Mask, among: Mask, hours: Floats, least_h: float) -> Mask:
    """Where something holds for at least so long on end, and for more than one record."""
    runs = runs_of(holds, among)
    return runs.mask(at_least(runs.total(hours), least_h) & (runs.lengths > 1))


def at_least(hours: Floats, least_h: float) -> Mask:
    return hours >= least_h - _ROUNDING_H


def flat_runs(values: Floats, among: Mask, step_h: float, least_h: float, tolerance: float = 0.0) -> Runs:
    """Runs of an unchanging value that last `least_h`, and too long to be chance.

    Rounded values repeat by themselves, so a run must be five times as long as the channel's usual longer runs.
    """
    rows = np.flatnonzero(among)
    kept = values[rows]
    changes = np.append(True, np.abs(np.diff(kept)) > tolerance)[: len(rows)]
    runs = Runs(rows, np.flatnonzero(changes), len(values))
    rank = int(_USUAL_RUN_QUANTILE * (len(runs.first) - 1))
    usual = np.searchsorted(np.cumsum(np.bincount(runs.lengths)), rank + 1) if len(runs.first) > 1 else 1
    by_chance = min(5 * usual, max(_LONGEST_FLAT_BY_CHANCE_H / step_h, 5))
    return runs.only(runs.lengths >= max((least_h - _ROUNDING_H) / step_h, by_chance))
