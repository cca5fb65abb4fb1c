"""What the formulas ask of their arguments. Each error names the argument."""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from ..core.constants import BETZ_LIMIT
from ..errors import InputError


def require_positive(**sizes: ArrayLike) -> None:
    """Refuse a size that is zero, negative or not a number."""
    for name, size in sizes.items():
        if not (size > 0 if isinstance(size, float | int) else (np.asarray(size) > 0).all()):
            raise InputError(f"{name} must be above 0, not {np.min(size):g}.")


def require_in_order(**speeds: ArrayLike) -> None:
    """Refuse speeds that are negative, or that fall in the order given."""
    for (low_name, low), (high_name, high) in pairwise({"0": 0.0, **speeds}.items()):
        if not (low <= high if isinstance(low, float) and isinstance(high, float) else np.less_equal(low, high).all()):
            raise InputError(f"{high_name} must not be below {low_name}: the order is {', '.join(speeds)}.")


def require_within_betz(**coefficients: ArrayLike) -> None:
    """Refuse a power coefficient that no open rotor can reach."""
    for name, coefficient in coefficients.items():
        if not 0 < np.max(coefficient) <= BETZ_LIMIT:
            raise InputError(
                f"{name} must be above 0 and at most the Betz limit, 16/27 = 0.593, not {np.max(coefficient):g}."
            )
