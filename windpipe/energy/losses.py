"""From gross to net energy."""

import math
from collections.abc import Iterable

import numpy as np

from ..core.arrays import Floats, Mask
from ..errors import InputError

DEFAULT_LOSSES = {
    "wake": 0.0,
    "availability": 0.035,
    "electrical": 0.02,
    "performance": 0.02,
    "environmental": 0.015,
    "curtailment": 0.0,
}
DEFAULT_PARTS = {
    "performance": {"site_conditions": 0.017, "hysteresis": 0.003},
    "environmental": {"icing": 0.008, "temperature": 0.002, "degradation": 0.005},
}
"""The parts of a group add up to it, so one that is measured takes the place of its share of the default."""
RESTART_MARGIN = 3.0  # m/s under cut-out, where a turbine states no speed of its own


def total_loss(losses: Iterable[float]) -> float:
    """The loss that several make together, as fractions: each takes its share of what the others leave."""
    shares = list(losses)
    if not all(0 <= share < 1 for share in shares):
        raise InputError(f"Each loss must be a fraction from 0 to under 1, which {shares} are not. Write 3% as 0.03.")
    return 1 - math.prod(1 - share for share in shares)


def awaiting_restart(speed: Floats, cut_out: float, restart: float, after_gap: Mask) -> Mask:
    """The records, in order of time, in which a turbine that has cut out still waits for the wind [m/s] to drop.

    A missing speed, or a gap in time, ends the wait: what happened then is not known.
    """
    stops = speed > cut_out
    rows = np.flatnonzero(stops | ((speed >= restart) & ~after_gap))  # only in these can it be standing
    anew = stops[rows] | (np.diff(rows, prepend=-2) > 1)
    last = rows[np.maximum.accumulate(np.where(anew, np.arange(rows.size), 0))]
    waiting = np.zeros_like(stops)
    waiting[rows] = stops[last] & ~stops[rows]
    return waiting
