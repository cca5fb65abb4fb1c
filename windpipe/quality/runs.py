"""Stretches of consecutive records: the unit that most rules judge."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, Mask

_USUAL_RUN_QUANTILE = 0.98
_LONGEST_FLAT_BY_CHANCE_H = 7 * 24.0


@dataclass(frozen=True)
class Runs:
    """Some of a series' records, cut into runs."""

    rows: Ints  # rising
    first: Ints  # where in `rows` each run starts
    size: int  # of the series

    @property
    def lengths(self) -> Ints:
        return np.diff(self.first, append=len(self.rows))

    @property
    def starts(self) -> Ints:
        return self.rows[self.first]

    @property
    def lasts(self) -> Ints:
        return self.rows[self.first + self.lengths - 1]

    def total(self, values: Floats) -> Floats:
        return np.add.reduceat(values[self.rows], self.first)

    def share(self, holds: Mask) -> Floats:
        """The share of each run's records for which something holds."""
        return np.add.reduceat(holds[self.rows].astype(np.float64), self.first) / self.lengths

    def only(self, chosen: Mask) -> "Runs":
        lengths = self.lengths
        return Runs(self.rows[np.repeat(chosen, lengths)], np.cumsum(lengths[chosen]) - lengths[chosen], self.size)

    def mask(self, chosen: Mask | None = None) -> Mask:
        """True on the records of the chosen runs; by default, of all."""
        mask = np.zeros(self.size, dtype=bool)
        mask[self.rows if chosen is None else self.rows[np.repeat(chosen, self.lengths)]] = True
        return mask


def runs_of(holds: Mask, among: Mask) -> Runs:
    """The runs over which something holds. Records outside `among` neither belong to a run nor break one."""
    rows = np.flatnonzero(holds & among)
    if not len(rows):
        return Runs(rows, rows, len(holds))
    breaks_before = np.cumsum(among & ~holds, dtype=np.int32)[rows]
    return Runs(rows, np.flatnonzero(np.diff(breaks_before, prepend=-1)), len(holds))


def lasting(holds: Mask, among: Mask, hours: Floats, least_h: float) -> Mask:
    """Where something holds for at least so long on end, and for more than one record."""
    runs = runs_of(holds, among)
    return runs.mask(at_least(runs.total(hours), least_h) & (runs.lengths > 1))


def at_least(hours: Floats, least_h: float) -> Mask:
    """Compare summed durations, which carry rounding errors and loggers' odd seconds."""
    return hours >= least_h - 0.002


def flat_runs(values: Floats, among: Mask, step_h: float, least_h: float, tolerance: float = 0.0) -> Runs:
    """Runs of an unchanging value that last `least_h`, and too long to be chance.

    Rounded values repeat by themselves, so a run must be five times as long as the channel's usual longer runs.
    """
    rows = np.flatnonzero(among)
    kept = values[rows]
    changes = np.concatenate([[True], np.abs(np.diff(kept)) > tolerance])[: len(rows)]
    runs = Runs(rows, np.flatnonzero(changes), len(values))
    lengths = runs.lengths
    rank = int(_USUAL_RUN_QUANTILE * (len(lengths) - 1))
    usual = np.searchsorted(np.cumsum(np.bincount(lengths)), rank + 1) if len(lengths) > 1 else 1
    by_chance_h = min(5 * usual * step_h, max(_LONGEST_FLAT_BY_CHANCE_H, 5 * step_h))
    return runs.only(at_least(lengths.astype(np.float64) * step_h, max(least_h, by_chance_h)))
