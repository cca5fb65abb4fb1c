"""A power curve in air of another density."""

from collections.abc import Callable, Mapping
from typing import Literal

import numpy as np

from ..core.arrays import Floats, Values

DensityCorrection = Literal["iec", "svenningsen", "stall", "none"]


def iec_speed(speed: Floats, density_ratio: Values) -> Floats:
    """The speed at which to read a pitch turbine's curve, by IEC 61400-12-1. The ratio is site over curve density."""
    return speed * _cube_root(density_ratio)


def svenningsen_speed(speed: Floats, density_ratio: Values) -> Floats:
    """As `iec_speed`, with an exponent that rises from 1/3 at 7.5 m/s on the curve to 2/3 at 12.5."""
    # The exponent belongs to the speed on the curve, which is the unknown: Newton's method finds it.
    log_ratio, root = np.log(density_ratio), _cube_root(density_ratio)
    low, high = speed * root, speed * root * root
    between = np.clip(low, 7.5, 12.5)
    for _ in range(3):
        shifted = low * np.exp(log_ratio * (between - 7.5) / 15)
        slope = np.minimum(shifted * log_ratio / 15, 0.9)
        between = np.clip(between + (shifted - between) / (1 - slope), 7.5, 12.5)
    return np.where(low <= 7.5, low, np.where(high >= 12.5, high, between))


def _cube_root(ratio: Values) -> Values:
    """A long series avoids np.cbrt, which is slow on some processors. The two agree to rounding."""
    return np.cbrt(ratio) if np.size(ratio) < 1000 else np.exp(np.log(ratio) * (1 / 3))


_SHIFTS: Mapping[DensityCorrection, Callable[[Floats, Values], Floats]] = {
    "iec": iec_speed,
    "svenningsen": svenningsen_speed,
}


def corrected_power(
    curve: Callable[[Floats], Floats],
    speed: Floats,
    density_ratio: Values,
    method: DensityCorrection,
    top: float | None = None,
) -> Floats:
    """Power from a curve, in air of another density. `top` is the speed of its peak, if it falls after that.

    A stall turbine's power scales with density. A pitch turbine's rising part moves along the speed axis;
    what lies past the peak, such as a storm ramp, is set by the controller and stays where it is.
    """
    if method == "none" or (np.ndim(density_ratio) == 0 and density_ratio == 1):
        return curve(speed)
    if method == "stall":
        return curve(speed) * density_ratio
    shifted = _SHIFTS[method](speed, density_ratio)
    return curve(shifted if top is None else np.where(shifted >= top, np.maximum(speed, top), shifted))
