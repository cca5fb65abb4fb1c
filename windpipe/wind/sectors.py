"""Direction sectors."""

import numpy as np

from ..core.arrays import Floats, Ints
from ..core.constants import SECTORS


def sector_of(direction: Floats, count: int = SECTORS) -> Ints:
    """The sector of each direction [°], with sector 0 centred on north; `count` where the direction is missing."""
    sector = np.floor(direction * (count / 360) + 0.5)
    return np.fmin(sector - count * np.floor(sector / count), count).astype(np.int64)


def sector_centres(count: int = SECTORS) -> Floats:
    """The direction [°] at the middle of each sector."""
    return np.linspace(0, 360, count, endpoint=False)
