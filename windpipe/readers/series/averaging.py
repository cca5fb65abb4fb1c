"""Fast records as the ten-minute statistics that wind assessment is built on."""

from dataclasses import replace

import numpy as np

from ...core.arrays import Floats, Ints, run_starts
from ...core.measurements import Channel, Series
from ...core.notes import assumption
from ..time.clock import commonest_of, local_steps

_TEN_MINUTES = 600
_SAMPLING_S = 5  # so fast a record holds the turbulence and the gusts itself


def to_ten_minutes(series: Series) -> Series:
    """Average records whose step is under ten minutes. Each average stands for the time that its records covered."""
    time = series.time.astype(np.int64)
    steps = local_steps(time)
    if steps.min() >= _TEN_MINUTES:
        return series
    slots = np.minimum.accumulate(np.where(steps < _TEN_MINUTES, time - time % _TEN_MINUTES, time)[::-1])[::-1]
    starts = run_starts(slots)
    pool = _Pool(starts, series.duration_s)
    channels = list(series.channels)
    values = {channel.column: _statistic(channel, series, pool) for channel in channels}
    described = {channel.parent for channel in channels}
    for speed in series.means("speed") if series.step_s <= _SAMPLING_S else ():
        if speed.column not in described:
            samples = series.values[speed.column]
            for statistic, found in (("sd", pool.sd(samples, 0 * samples)), ("max", np.fmax.reduceat(samples, starts))):
                channels.append(
                    replace(speed, column=f"{speed.column} {statistic}", statistic=statistic, parent=speed.column)
                )
                values[channels[-1].column] = found
    note = assumption("data", f"Records at steps of {steps.min():g} s were averaged to 10 minutes.")
    return replace(
        series,
        time=slots[starts].astype("datetime64[s]"),
        duration_s=np.add.reduceat(series.duration_s, starts),
        step_s=commonest_of(np.maximum(steps[starts], _TEN_MINUTES)),
        channels=tuple(channels),
        values=values,
        notes=(*series.notes, note),
    )


class _Pool:
    """Statistics of consecutive groups of records, weighted by time."""

    def __init__(self, starts: Ints, weights: Floats) -> None:
        self.starts, self.weights = starts, weights

    def mean(self, values: Floats) -> Floats:
        weights = np.where(np.isnan(values), 0.0, self.weights)
        total = np.add.reduceat(weights, self.starts)
        return np.add.reduceat(np.nan_to_num(values) * weights, self.starts) / np.where(total > 0, total, np.nan)

    def bearing(self, degrees: Floats) -> Floats:
        angle = np.radians(degrees)
        bearing: Floats = np.degrees(np.arctan2(self.mean(np.sin(angle)), self.mean(np.cos(angle))))
        return bearing.round(9) % 360

    def spread_out(self, pooled: Floats) -> Floats:
        return np.repeat(pooled, np.diff(np.append(self.starts, len(self.weights))))

    def sd(self, means: Floats, sds: Floats) -> Floats:
        """The variance within the records, and that between them."""
        return np.sqrt(self.mean(sds**2 + (means - self.spread_out(self.mean(means))) ** 2))


def _statistic(channel: Channel, series: Series, pool: _Pool) -> Floats:
    values = series.values[channel.column]
    means = series.values.get(channel.parent or "", np.zeros(len(values)))
    if channel.statistic in ("max", "min"):
        return (np.fmax if channel.statistic == "max" else np.fmin).reduceat(values, pool.starts)
    if channel.statistic == "sd":
        if channel.quantity == "direction":
            means = (means - pool.spread_out(pool.bearing(means)) + 180) % 360 - 180
        return pool.sd(means, values)
    if channel.quantity == "turbulence" and channel.parent:
        mean = pool.mean(means)
        return pool.sd(means, values * means) / np.where(mean > 0, mean, np.nan)
    if channel.quantity == "direction":
        return pool.bearing(np.where(np.abs(values) <= 360, values, np.nan))
    return pool.mean(np.where((values < 0) | (values > 113), np.nan, values) if channel.quantity == "speed" else values)
