"""A column's numbers in windpipe's units, without the numbers that stand for no value."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Floats, Mask
from ...core.measurements import Channel
from ...core.units import UNITS, ZEROS

_NINES = (99, 99.9, 99.99, 99.999, 999, 999.9, 999.99, 999.999, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999, 9999999)
_CODES = (990, 888, 888.8, 8888, 9998, 6999, 7999, 7777, 32767, 32768, 65535, 2147483647)
MARKERS = np.sort([*_NINES, *_CODES, *(-code for code in (*_NINES, *_CODES, 1, 9, 9.9, 9.99, 1000))])
"""Each is a missing marker wherever it cannot be a measurement: 99 is a speed's marker, and a true direction."""

_HUGE = 1e9
_POSSIBLE = {  # single values, in windpipe's units
    "speed": (0, 75),
    "vertical_speed": (-9.95, 50),
    "direction": (0, 360),
    "temperature": (-80, 60),
    "pressure": (400, 1100),
    "humidity": (0, 110),
    "density": (0.5, 1.7),
    "turbulence": (0, 5),
}
_TYPICAL = {  # the median of a mean
    "speed": (0, 35),
    "temperature": (-65, 50),
    "pressure": (450, 1100),
    "humidity": (1.1, 110),
    "density": (0.55, 1.7),
    "turbulence": (0.005, 1),
}
_GUESSES = {
    "temperature": ("C", "K", "F"),
    "pressure": ("hPa", "Pa", "kPa", "atm", "inHg"),
    "humidity": ("%", "fraction"),
    "turbulence": ("fraction", "%"),
}
_NEAREST = MARKERS[MARKERS < 0].max(), MARKERS[MARKERS > 0].min()  # to 0; most columns lie between
_FAR_BELOW = -900  # any whole number from here down is a code, such as -988
_SAMPLE = 5_000
_LEAST_DEAD_ROWS = 6


@dataclass(frozen=True)
class Fault:
    """Why all of a column's values were left out."""

    cause: str
    cure: str = ""
    mislabelled: bool = False  # the sensor seems sound, and its unit wrong


@dataclass(frozen=True)
class Converted:
    """A channel with its unit settled, and its values."""

    channel: Channel
    values: Floats
    markers: dict[float, int]  # how often each was met
    assumed: bool = False  # the file states no unit
    fault: Fault | None = None


def convert(channel: Channel, values: Floats, missing: Collection[float], american: bool = False) -> Converted:
    """Convert in place. In an `american` file, with speeds in mph, a temperature with no unit is tried as °F first."""
    marked: Mask = np.isin(values, list(missing)) if missing else np.zeros(len(values), dtype=bool)
    if channel.quantity == "other":
        return Converted(channel, np.where(marked, np.nan, values), {})
    sample = values[~marked][:: len(values) // _SAMPLE + 1] if missing else values[:: len(values) // _SAMPLE + 1]
    sample = np.sort(sample[(np.abs(sample) < _HUGE) & (sample != 0)])
    if len(sample) and not _NEAREST[0] < sample[0] <= sample[-1] < _NEAREST[1]:
        sample = sample[~_is_marker(sample)]
    if channel.quantity == "availability":
        return _availability(channel, np.where(marked | (values < 0) | (values >= 999), np.nan, values))
    fitting = _fitting_units(channel, sample, american)
    unit = channel.unit or next(iter(fitting), next(iter(UNITS[channel.quantity])))
    marked |= _marked(values, channel, unit)
    markers = dict(zip(*(part.tolist() for part in np.unique(values[marked], return_counts=True)), strict=True))
    values[marked] = np.nan
    fault = _fault(channel, unit, values, sample, fitting)
    if fault or UNITS[channel.quantity][unit] != 1 or unit in ZEROS:
        values[:] = np.nan if fault else _in_own_unit(values, channel, unit)
    return Converted(replace(channel, unit=unit), values, markers, channel.unit is None, fault)


def _availability(channel: Channel, values: Floats) -> Converted:
    """In percent. A count of samples is taken as a share of its usual number."""
    some = values[values > 0]
    unit = channel.unit or ("fraction" if len(some) and some.max() <= 1 else "%")
    if unit == "samples" and len(some):
        values = np.minimum(100 * values / np.median(some), 100)
    return Converted(replace(channel, unit=unit), values * UNITS["availability"][unit], {}, channel.unit is None)


def _is_marker(values: Floats) -> Mask:
    return MARKERS[np.searchsorted(MARKERS[:-1], values)] == values


def _in_own_unit(values: Floats, channel: Channel, unit: str) -> Floats:
    zero = ZEROS.get(unit, 0.0) if channel.statistic != "sd" else 0.0
    return (values - zero) * UNITS[channel.quantity][unit]


def _marked(values: Floats, channel: Channel, unit: str) -> Mask:
    least, most = np.fmin.reduce(values, initial=_HUGE), np.fmax.reduce(values, initial=-_HUGE)
    if least > _NEAREST[0] and most < _NEAREST[1]:
        return np.zeros(len(values), dtype=bool)
    low, high = _POSSIBLE[channel.quantity]
    meant = _in_own_unit(MARKERS, replace(channel, statistic="mean"), unit)
    impossible = (meant < low) | (meant > high)
    if channel.quantity == "direction":  # some loggers count from -180
        impossible &= ~((meant >= -180) & (meant < 0) & (~_is_marker(values[values < 0])).any())
    if channel.quantity == "speed" and _is_marker(values[(values > 80) & (values < 120)]).all():
        impossible |= (MARKERS >= 99) & (MARKERS < 100)
    if channel.statistic == "sd":  # a spread may be below what the quantity itself can be
        impossible &= (MARKERS < 0) | (high < MARKERS) | (channel.quantity != "pressure")
    codes = np.append(MARKERS[impossible], [_HUGE, -_HUGE])
    codes = codes[(codes > least - 1) & (codes < most + 1)]
    below, above = codes[codes < 0].max(initial=-_HUGE), codes[codes > 0].min(initial=_HUGE)
    marked = (values <= below + 0.001) | (values >= above - 0.001)  # single precision writes 999.99 as 999.98999
    if marked.any():
        marked[marked] = np.isin(np.round(np.clip(values[marked], -_HUGE, _HUGE), 3), codes)
    if (far := values <= _FAR_BELOW).any():
        marked |= far & (values == np.round(values))
    return marked


def _fitting_units(channel: Channel, sample: Floats, american: bool) -> list[str]:
    """The usual units in which these values are typical of their quantity, the likeliest first."""
    guesses = _GUESSES.get(channel.quantity, ())
    ordered = ("F", *guesses) if american and channel.quantity == "temperature" else guesses
    return [unit for unit in ordered if len(sample) and _is_typical(sample, channel, unit)]


def is_atypical(quantity: str, levels: Floats) -> Mask:
    """Which of these means, in windpipe's units, suggest another unit."""
    low, high = _TYPICAL.get(quantity, (-np.inf, np.inf))
    return (levels < low) | (levels > high)


def _is_typical(sample: Floats, channel: Channel, unit: str) -> bool:
    """The sample is in rising order."""
    low, high = _TYPICAL[channel.quantity]
    median, top = _in_own_unit(sample[[len(sample) // 2, (len(sample) - 1) * 4 // 5]], channel, unit)
    return bool(low <= median <= high and (channel.quantity != "temperature" or top <= high))


def _fault(channel: Channel, unit: str, values: Floats, sample: Floats, fitting: list[str]) -> Fault | None:
    if channel.statistic != "mean" or channel.quantity not in _TYPICAL:
        return None
    if not len(sample):
        air = channel.quantity not in ("speed", "turbulence") and (values == 0).sum() >= _LEAST_DEAD_ROWS
        return Fault("it reads 0 throughout, as a sensor that is not fitted does") if air else None
    if _is_typical(sample, channel, unit) or (channel.quantity == "speed" and np.median(sample) < 0):
        return None
    cause = f"its values are not plausible as {channel.quantity} in {unit}"
    if fitting:
        cure = f'If it is in {fitting[0]}, set channels: {{"{channel.column}": {{unit: {fitting[0]}}}}}.'
        return Fault(cause, cure, mislabelled=True)
    return Fault(cause, "Set its unit under channels.", mislabelled=channel.quantity == "speed")
