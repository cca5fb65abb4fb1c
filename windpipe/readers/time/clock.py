"""Stamps put on one clock that never changes, and the time that each record stands for."""

from collections.abc import Sequence

import numpy as np

from ...core.arrays import Floats, Ints, Mask, run_starts
from ..words.hints import utc_offset
from .stamps import DAY_S

_USUAL_STEPS = np.array([60, 120, 300, 600, 900, 1200, 1800, 3600, 10_800, 21_600, DAY_S])
_ESTABLISHED = 12  # equal steps in a row that show a change of step, and not a run of gaps
_YEAR_S = 366 * DAY_S


def zone_offsets(local: Floats, zone: str) -> tuple[Floats, int]:
    """Each stamp's offset from UTC [s] in a zone, and the zone's standard offset.

    The hour that autumn repeats is summer time when first met, and standard time after the clock has gone back.
    """
    if (fixed := utc_offset(zone)) is not None:
        return np.full(len(local), float(fixed)), fixed
    import pandas as pd

    stamps = pd.DatetimeIndex(local.astype("datetime64[s]"))

    def offsets(summer: bool) -> Floats:
        placed = stamps.tz_localize(zone, ambiguous=np.full(len(local), summer), nonexistent="NaT")
        return (stamps - placed.tz_convert(None)).total_seconds().to_series().ffill().bfill().to_numpy(dtype=float)

    readings = offsets(True), offsets(False)
    forward = slice(None, None, 1 if local[-1] >= local[0] else -1)
    highest = np.maximum.accumulate(local[forward])
    again = np.append(False, local[forward][1:] <= highest[:-1])[forward]
    year = pd.Timestamp(stamps[len(stamps) // 2].year, 1, 15)
    seasons = ((year + pd.Timedelta(days=days)).tz_localize(zone).utcoffset() for days in (0, 182))
    standard = min(int(offset.total_seconds()) for offset in seasons if offset is not None)
    return np.where(again, np.minimum(*readings), np.maximum(*readings)), standard


def standard_offset(offsets: Sequence[Floats]) -> int:
    """The commonest offset; or the one an hour below it, which is then the winter's."""
    values, counts = np.unique(np.concatenate(offsets), return_counts=True)
    commonest = values[counts.argmax()]
    return int(commonest - 3600 if commonest - 3600 in values else commonest)


def clock_name(offset_s: int) -> str:
    hours, minutes = divmod(abs(offset_s) // 60, 60)
    return f"UTC{'-' if offset_s < 0 else '+'}{hours:02}:{minutes:02}" if offset_s else "UTC"


def local_steps(time: Ints) -> Floats:
    """The logger's step [s] at each of these rising, distinct times. Gaps and stray stamps do not change it."""
    if len(time) < 2:
        return np.full(len(time), 600.0)
    gaps = np.diff(time)
    if gaps[0] in _USUAL_STEPS and (gaps == gaps[0]).all():
        return np.full(len(time), float(gaps[0]))
    starts = run_starts(gaps)
    usual = _USUAL_STEPS[np.searchsorted(_USUAL_STEPS[:-1] * 1.1, gaps := gaps[starts])]
    gaps = np.where(np.abs(gaps - usual) <= np.maximum(0.02 * usual, 2), usual, gaps)
    runs = run_starts(gaps)
    gaps, lengths = gaps[runs], np.diff(starts[runs], append=len(time) - 1)
    if not (steady := lengths >= _ESTABLISHED).any():
        return np.full(len(time), _grid(np.repeat(gaps, lengths)))
    latest = np.maximum.accumulate(np.where(steady, np.arange(len(gaps)), -1))
    lengths[-1] += 1  # the last time has no gap of its own
    return np.repeat(gaps[np.where(latest < 0, steady.argmax(), latest)].astype(float), lengths)


def _grid(gaps: Ints) -> float:
    """The step of stamps that never run evenly: a common gap of which nearly all are multiples, else the commonest."""
    values, counts = np.unique(gaps, return_counts=True)
    shortest = values[np.argmax(counts >= 0.1 * counts.max())]
    return float(shortest) if counts[values % shortest == 0].sum() >= 0.95 * len(gaps) else commonest_of(gaps)


def durations(time: Ints, steps: Floats) -> Floats:
    """Each record lasts one step, or until the next if that comes clearly sooner."""
    gaps = np.append(np.diff(time), np.inf)
    return np.where(gaps < 0.97 * steps, gaps, steps)


def distinct(times: Ints) -> Ints:
    """In rising order, each once. Far quicker than np.unique on times that are nearly in order already."""
    ordered = np.sort(times, kind="stable")
    return ordered[np.append(True, ordered[1:] != ordered[:-1])[: len(ordered)]]


def commonest_of(steps: Floats | Ints) -> float:
    if 2 * np.count_nonzero(steps == steps[len(steps) // 2]) > len(steps):  # as a rule, and it spares a sort
        return float(steps[len(steps) // 2])
    values, counts = np.unique(steps, return_counts=True)
    return float(values[counts.argmax()])


def strays(time: Ints) -> Mask:
    """The few stamps that lie years from the record, as after a clock's reset. Times are rising."""
    gaps = np.diff(time)
    starts = np.flatnonzero(np.append(True, gaps > _YEAR_S))
    sizes = np.diff(np.append(starts, len(time)))
    apart = np.minimum(np.append(np.inf, gaps[starts[1:] - 1]), np.append(gaps[starts[1:] - 1], np.inf))
    few = sizes <= np.maximum(1, np.where(apart > 5 * _YEAR_S, 0.1, 0.01) * len(time))
    reset = (time[starts] >= 0) & (time[starts] < _YEAR_S) & (apart > 5 * _YEAR_S)
    return np.repeat(((few & (sizes < sizes.max())) | reset) & (len(starts) > 1), sizes)
