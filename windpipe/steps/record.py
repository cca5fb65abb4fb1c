"""Each sensor's record in a few hundred slices, with the extremes of what was kept and of what was removed."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.arrays import Floats, Ints, Mask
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
        removed = np.where(missing := np.isnan(kept), raw.values[channel.column], np.nan)
        mean = _mean_direction if channel.quantity == "direction" else _mean
        yield RecordRows(
            channel=channel.column,
            start=starts,
            end=starts + width,
            kept_low=np.fmin.reduceat(kept, firsts),
            kept_mean=mean(kept, missing, firsts),
            kept_high=np.fmax.reduceat(kept, firsts),
            removed_low=np.fmin.reduceat(removed, firsts),
            removed_high=np.fmax.reduceat(removed, firsts),
        )


def _mean(values: NDArray[np.floating[Any]], missing: Mask, firsts: Ints) -> Floats:
    counts = np.add.reduceat(~missing, firsts, dtype=np.int32)
    return np.add.reduceat(np.where(missing, 0, values), firsts, dtype=float) / np.where(counts, counts, np.nan)


def _mean_direction(degrees: Floats, missing: Mask, firsts: Ints) -> Floats:
    angle = (degrees * (np.pi / 180)).astype(np.float32)  # four times as quick, and fine enough to draw
    east, north = (_mean(part(angle), missing, firsts) for part in (np.sin, np.cos))
    return np.degrees(np.arctan2(east, north)) % 360
