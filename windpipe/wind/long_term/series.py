"""An hourly series of many years that has a reference's weather, and a site's own patterns and distribution."""

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.constants import SECTORS
from ..climate import Samples
from ..sectors import sector_of

_PRIOR_HOURS = 2.0  # in each month and hour, with which the site is taken to follow the reference
_PRIOR_SECTOR_HOURS = 30.0
_SMOOTHING = (0.6, 0.7)  # over months, and over hours of the day
_STEP = 0.01  # m/s
_SPEED_CLASSES = (0.5, 0.85, 1.25, 1.75)  # times the mean
_LEAST_ANALOGUES = 5
_GOLDEN = (5**0.5 - 1) / 2


def with_site_patterns(predicted: Floats, measured: Floats, month_hour: Ints, sector: Ints) -> Floats:
    """The prediction times the site's ratio to it in each of the reference's sectors, and in each month and hour."""
    from scipy.ndimage import gaussian_filter  # slow to import, and only a reference needs it

    both = np.flatnonzero(~np.isnan(predicted + measured))
    site = measured[both]
    speed, mean = predicted * site.sum() / predicted[both].sum(), float(site.mean())
    seen, expected = (np.bincount(sector[both], each, SECTORS + 1) for each in (site, speed[both]))
    speed = speed * ((seen + _PRIOR_SECTOR_HOURS * mean) / (expected + _PRIOR_SECTOR_HOURS * mean))[sector]
    seen, expected = (
        gaussian_filter(np.bincount(month_hour[both], each, 12 * 24).reshape(12, 24), _SMOOTHING, mode="wrap").ravel()
        for each in (site, speed[both])
    )
    return speed * ((seen + _PRIOR_HOURS * mean) / (expected + _PRIOR_HOURS * mean))[month_hour]


def with_measured_days(speed: Floats, measured: Floats) -> Floats:
    """For a daily reference: each day takes, in turn, the course of one that was measured."""
    days = measured[: measured.size // 24 * 24].reshape(-1, 24)
    days = days[days.mean(axis=1) > 0]
    if not days.size:
        return speed
    course = days / days.mean(axis=1, keepdims=True)
    return speed * np.resize(course / course.mean(axis=0), speed.size)


def with_distribution(speed: Floats, weight: Floats, climate: Samples) -> Floats:
    """Each speed becomes that of the same rank in the climate, so that the series has its mean and its shape."""
    group = (np.nan_to_num(speed) / _STEP).astype(np.intp)
    edges = np.append(0.0, np.cumsum(np.bincount(group, weight)) / weight.sum())
    ranks = np.append(0.0, np.cumsum(climate.weight))
    sums = np.diff(np.interp(edges, ranks, np.append(0.0, np.cumsum(climate.weight * climate.speed))))
    means = np.clip(sums / np.maximum(np.diff(edges), 1e-12), 0, climate.speed[-1])
    return np.where(np.isnan(speed), np.nan, means[group])


def site_directions(reference: Floats, speed: Floats, measured: Floats) -> Floats:
    """Directions [°] as measured; else as the site had them with the reference in that sector, at about that speed.

    That keeps the site's own channelling. With too few such hours, it is the reference's, turned by the mean veer.
    """
    classes = np.searchsorted(np.nanmean(speed) * np.array(_SPEED_CLASSES), np.nan_to_num(speed))
    cell = sector_of(reference) * (len(_SPEED_CLASSES) + 1) + classes
    known = np.flatnonzero(~np.isnan(measured + speed))
    turn = np.exp(1j * np.radians(measured[known] - reference[known]))
    turned = (reference + np.angle(np.nansum(turn * speed[known]), deg=True)) % 360
    if not known.size:
        return turned
    analogues = measured[known[np.lexsort((measured[known], cell[known]))]]
    counts = np.bincount(cell[known], minlength=int(cell.max()) + 1)
    # Steps of the golden ratio draw evenly from each cell, with no random numbers.
    drawn = (np.cumsum(counts) - counts)[cell] + (np.arange(cell.size) * _GOLDEN % 1 * counts[cell]).astype(np.intp)
    likely = np.where(counts[cell] >= _LEAST_ANALOGUES, analogues[np.minimum(drawn, known.size - 1)], turned)
    return np.where(np.isnan(measured), likely, measured)
