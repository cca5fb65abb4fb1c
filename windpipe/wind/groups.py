"""Means over numbered groups of records."""

import numpy as np

from ..core.arrays import Floats, Ints


def group_means(group: Ints, values: Floats, count: int, weight: Floats | None = None) -> tuple[Floats, Floats]:
    """Each group's mean of the values that are not NaN (NaN for an empty group), and its total weight."""
    valid = ~np.isnan(values)
    if not valid.all():
        values, weight = np.where(valid, values, 0.0), valid * (1.0 if weight is None else weight)
    total = np.bincount(group, weight, count)[:count].astype(float)
    sums = np.bincount(group, values if weight is None else weight * values, count)[:count]
    return np.divide(sums, total, out=np.full(count, np.nan), where=total > 0), total
