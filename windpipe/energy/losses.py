"""From gross to net energy."""

import math
from collections.abc import Iterable

from ..errors import InputError

DEFAULT_LOSSES = {
    "wake": 0.0,
    "availability": 0.035,
    "electrical": 0.02,
    "performance": 0.02,
    "environmental": 0.015,
    "curtailment": 0.0,
}


def total_loss(losses: Iterable[float]) -> float:
    """The loss that several make together, as fractions: each takes its share of what the others leave."""
    shares = list(losses)
    if not all(0 <= share < 1 for share in shares):
        raise InputError(f"Each loss must be a fraction from 0 to under 1, which {shares} are not. Write 3% as 0.03.")
    return 1 - math.prod(1 - share for share in shares)
