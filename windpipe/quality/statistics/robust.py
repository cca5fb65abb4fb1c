"""Statistics that a faulty stretch does not move."""

import numpy as np

from ...core.arrays import Floats, Ints

_SAMPLE = 5000


def thinned(values: Floats) -> Floats:
    """A few thousand evenly spaced values: enough for a median."""
    return values[:: max(1, len(values) // _SAMPLE)]


def typical(values: Floats, default: float = 0.0) -> float:
    """The median of the values that are not missing."""
    known = values[~missing] if (missing := np.isnan(values)).any() else values
    return _median(thinned(known)) if len(known) else default


def _median(sample: Floats) -> float:
    """Quicker than np.median, for a few thousand values."""
    ordered = np.sort(sample)
    return float(ordered[(len(sample) - 1) // 2] + ordered[len(sample) // 2]) / 2


def noise(values: Floats) -> float:
    """The standard deviation of what changes from one value to the next, leaving slow changes and outliers aside."""
    return typical(np.abs(np.diff(values))) * 1.4826 / 2**0.5


def binned_medians(bins: Ints, values: Floats, count: int) -> tuple[Floats, Ints]:
    """The median of positive values under 10 in each bin, NaN where it is empty, and how many each bin holds."""
    sizes = np.bincount(bins, minlength=count)
    ordered = np.append(np.sort(bins * 10.0 + np.clip(values, 0, 9.99)), np.nan)
    middle = np.where(sizes > 0, np.cumsum(sizes) - (sizes + 1) // 2, -1)
    return ordered[middle] - 10.0 * np.arange(count), sizes


def wrapped(degrees: Floats) -> Floats:
    """Angles as the shorter way round, from -180 to 180."""
    return degrees - 360 * np.rint(degrees / 360)


def typical_turn(degrees: Floats) -> float:
    """The median of differences in direction, which may lie on both sides of 180°."""
    sample = thinned(degrees[~np.isnan(degrees)])
    if not len(sample):
        return 0.0
    angle = np.radians(sample, dtype=np.float32)  # the centre need only be rough
    centre = round(float(np.degrees(np.arctan2(np.sin(angle).sum(), np.cos(angle).sum()))))
    return centre + _median(wrapped(sample - centre))
