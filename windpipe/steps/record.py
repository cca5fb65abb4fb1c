"""Each sensor's record in a few hundred slices, with the extremes of what was kept and of what was removed."""

from collections.abc import Iterator, Mapping

import numpy as np

from ..core.arrays import Floats, Ints
from ..core.measurements import Series
from ..quality.sensors import screened
from ..tables.record import RecordRows
from ..tables.schema import Tables

_MOST_SLICES = 400


def record_table(raw: Series, cleaned: Mapping[str, Floats]) -> Tables:
    return RecordRows.table(_blocks(raw, cleaned))


def _blocks(raw: Series, cleaned: Mapping[str, Floats]) -> Iterator[RecordRows]:
    steps = (raw.time[-1] - raw.time[0]) / np.timedelta64(1, "s") / raw.step_s + 1
    width = np.timedelta64(round(np.ceil(steps / _MOST_SLICES) * raw.step_s), "s")
    starts = raw.time[0] + width * np.arange((raw.time[-1] - raw.time[0]) // width + 1)
    firsts = np.searchsorted(raw.time, starts)
    logged = np.diff(firsts, append=len(raw.time)) > 0
    starts, firsts = starts[logged], firsts[logged]
    for channel in screened(raw):
        kept = cleaned[channel.column]
        removed = np.where(np.isnan(kept), raw.values[channel.column], np.nan)
        yield RecordRows(
            channel=channel.column,
            start=starts,
            end=starts + width,
            kept_low=np.fmin.reduceat(kept, firsts),
            kept_mean=_mean_direction(kept, firsts) if channel.quantity == "direction" else _mean(kept, firsts),
            kept_high=np.fmax.reduceat(kept, firsts),
            removed_low=np.fmin.reduceat(removed, firsts),
            removed_high=np.fmax.reduceat(removed, firsts),
        )


def _mean(values: Floats, firsts: Ints) -> Floats:
    known = ~np.isnan(values)
    counts = np.add.reduceat(known, firsts)
    return np.add.reduceat(np.where(known, values, 0), firsts) / np.where(counts, counts, np.nan)


def _mean_direction(degrees: Floats, firsts: Ints) -> Floats:
    angle = np.radians(degrees).astype(np.float32)  # four times as quick, and fine enough to draw
    east, north = (_mean(part(angle).astype(float), firsts) for part in (np.sin, np.cos))
    return np.degrees(np.arctan2(east, north)) % 360
