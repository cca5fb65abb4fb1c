"""The same rotor with another rating.

Turned s times as fast, a rotor has at wind speed s·v the Cp that it had at v, and so s³ times the power
(Johnson, section 3). Re-rating stretches a power curve in that way, so it never asks for a better Cp.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Floats, Values
from ..wind.climate import Climate
from .checks import require_positive
from .mechanics.constant_speed import highest_speed
from .turbine import Turbine


@dataclass(frozen=True, kw_only=True, eq=False)
class _Rerated(Turbine):
    built: Turbine
    scale: float

    def _running_power(self, speed: Floats, density: Values) -> Floats:
        return self.scale**3 * self.built.power(np.minimum(speed / self.scale, self.built.cut_out), density)


def rerate(turbine: Turbine, rated_speed: float) -> Turbine:
    """The turbine with this rated speed [m/s]. Cut-in moves with it; cut-out stays, except in Johnson's model."""
    require_positive(rated_speed=rated_speed)
    scale = rated_speed / turbine.rated_speed
    return _Rerated(
        name=turbine.name,
        rated_power_kw=turbine.rated_power_kw * scale**3,
        rotor_diameter_m=turbine.rotor_diameter_m,
        swept_area_m2=turbine.swept_area_m2,
        cut_in=turbine.cut_in * scale,
        rated_speed=rated_speed,
        cut_out=turbine.cut_out * (scale if turbine.cut_out_follows_rating else 1),
        built=turbine.limited(),
        scale=scale,
    )


@dataclass(frozen=True, eq=False)
class WindTable:
    """A climate as a table of the share of time below each speed, which is quick to read many times over."""

    speed: Floats
    below: Floats
    density: float

    @classmethod
    def of(cls, climate: Climate) -> Self:
        speed = np.linspace(0, 1, 4001) ** 2 * highest_speed(climate)
        return cls(speed, climate.moment_below(0, speed), climate.mean_density)

    def share_below(self, speed: Floats) -> Floats:
        """Read linearly between the rows. Their speeds rise as squares, so none has to be searched for."""
        speed, last = speed.clip(0, self.speed[-1]), self.speed.size - 1
        row = (np.sqrt(speed / self.speed[-1]) * last).clip(0, last - 1).astype(np.intp)
        return self.below.take(row) + self._slope.take(row) * (speed - self.speed.take(row))

    @cached_property
    def _slope(self) -> Floats:
        return np.diff(self.below) / np.diff(self.speed)


class Rerating:
    """The mean power of `rerate(turbine, speed)` in one wind, for many rated speeds at once.

    Given the turbine's own mean power [kW] from the full record, the result passes through it exactly.
    """

    def __init__(self, turbine: Turbine, wind: WindTable, mean_power_kw: float | None = None) -> None:
        self._turbine, self._wind = turbine.limited(), wind
        knee, end = (min(share * turbine.rated_speed, turbine.cut_out) for share in (1.3, 4))
        corners = [turbine.cut_in, turbine.rated_speed, *turbine.breaks]
        nodes = np.unique(np.concatenate([np.linspace(0, knee, 209), np.linspace(knee, end, 12), corners]))
        middles = np.append((nodes[:-1] + nodes[1:]) / 2, nodes[-1])
        self._edges, self._power = np.append(nodes, math.inf), self._turbine.power(middles, wind.density)
        self._match = 1.0
        if mean_power_kw and self._turbine is turbine:
            # This takes up what the table leaves out: varying density, and a histogram's coarse bins. A turbine that
            # barely runs can differ by far more, and that says nothing of other ratings.
            match = float(self.mean_power(turbine.rated_speed)) / mean_power_kw
            self._match = 1 / match if 0.8 < match < 1.25 else 1.0

    def mean_power(self, rated_speed: ArrayLike) -> Floats:
        """[kW] for each rated speed [m/s]."""
        scale = np.asarray(rated_speed, dtype=float) / self._turbine.rated_speed
        cut_out = self._turbine.cut_out * (scale[..., None] if self._turbine.cut_out_follows_rating else 1)
        below = self._wind.share_below(np.minimum(scale[..., None] * self._edges, cut_out))
        return scale**3 * np.minimum(self._match * (np.diff(below) * self._power).sum(axis=-1), self._power.max())
