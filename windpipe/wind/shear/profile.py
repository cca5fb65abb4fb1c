"""Shear measured on a mast: on average, by sector, by month and hour, or at each time step."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Protocol, Self

import numpy as np

from ...core.arrays import Floats, Ints, Mask, Values
from ...core.constants import SECTORS
from .laws import fit_alpha, power_law, slope_on_log_height

_LEAST_RECORDS = 10  # a smaller group takes the average
EXPONENTS = (-0.5, 1.0)  # of any one exponent


class Carrier(Protocol):
    """Any kind of shear."""

    @property
    def displacement_m(self) -> float: ...

    def ratio(self, from_height: float, to_height: float) -> Values:
        """The speed at one height [m] over the speed at another: one value, or one for each record."""

    def of_records(self, rows: Ints) -> Self:
        """The shear of these records alone."""


@dataclass(frozen=True)
class Shear:
    """A law and its steepness: one value, or one for each record.

    The steepness is dlnV/dlnz: the power law's exponent, or 1 / ln(pivot / roughness) for the log law, which in this
    form also holds a profile that is flat or falls with height.
    """

    law: str
    steepness: Values
    displacement_m: float = 0.0
    pivot_m: float = 100.0  # above the displacement height

    def ratio(self, from_height: float, to_height: float) -> Values:
        start, end = from_height - self.displacement_m, to_height - self.displacement_m
        if self.law == "power":
            return power_law(1.0, start, end, self.steepness)
        at_start, at_end = (np.maximum(1 + self.steepness * np.log(z / self.pivot_m), 0.1) for z in (start, end))
        return at_end / at_start

    def of_records(self, rows: Ints) -> Self:
        return replace(self, steepness=self.steepness[rows]) if isinstance(self.steepness, np.ndarray) else self


@dataclass(frozen=True, eq=False)
class Profiles:
    """Speeds [m/s] measured together at rising heights [m], and the groups that each record belongs to."""

    heights: Sequence[float]
    speeds: Floats  # heights by records; NaN where missing
    sector: Ints  # SECTORS where unknown
    month_hour: Ints
    min_speed: float = 3.0
    displacement_m: float = 0.0
    _grouped: dict[str, tuple[Floats, Ints]] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def usable(self) -> Mask:
        """The records that shear is fitted to: above the least speed at every height."""
        return np.asarray((self.speeds > self.min_speed).all(axis=0))

    @cached_property
    def means(self) -> Floats:
        """The mean of the usable records at each height."""
        return self._usable_speeds.mean(axis=1)

    @cached_property
    def _usable_speeds(self) -> Floats:
        return self.speeds.compress(self.usable, axis=1)

    @cached_property
    def clear_heights(self) -> Floats:
        """The heights above the displacement height."""
        return np.asarray(self.heights) - self.displacement_m

    def group_profiles(self, grouping: str) -> tuple[Floats, Ints]:
        """Mean speeds (heights by groups) of each sector or month-hour, NaN where too few; and the records in each."""
        if grouping not in self._grouped:
            group, count = self._groups(grouping)
            group = group.compress(self.usable)
            records = np.bincount(group, minlength=count)[:count]
            sums = np.array([np.bincount(group, speed, count)[:count] for speed in self._usable_speeds])
            self._grouped[grouping] = sums / np.where(records >= _LEAST_RECORDS, records, np.nan), records
        return self._grouped[grouping]

    def shear(self, method: str = "average", law: str = "power") -> Shear:
        """The shear of every record. One that its method cannot resolve takes the next coarser value."""
        return Shear(law, self._resolve(method, law), self.displacement_m, float(self.clear_heights[-1]))

    def _groups(self, grouping: str) -> tuple[Ints, int]:
        return (self.sector, SECTORS) if grouping == "sector" else (self.month_hour, 12 * 24)

    def _resolve(self, method: str, law: str) -> Values:
        if method == "average":
            return float(self._steepness(self.means, law))
        if method == "time_step":
            own = np.clip(self._steepness(np.where(self.usable, self.speeds, np.nan), law), *EXPONENTS)
            return np.where(self.usable, own, self._resolve("month_hour", law))
        by_group = np.append(np.clip(self._steepness(self.group_profiles(method)[0], law), *EXPONENTS), np.nan)
        return np.nan_to_num(by_group, nan=float(self._resolve("average", law)))[self._groups(method)[0]]

    def _steepness(self, speeds: Floats, law: str) -> Floats:
        if law == "power":
            return fit_alpha(self.clear_heights, speeds)
        slope = slope_on_log_height(self.clear_heights, speeds)
        at_pivot = speeds.mean(axis=0) + slope * np.log(self.clear_heights[-1] / self.clear_heights).mean()
        return slope / np.maximum(at_pivot, 1e-3)


def carry(sources: Sequence[tuple[float, Floats]], shear: Carrier, to_height: float) -> tuple[Floats, Floats]:
    """Speeds at a height, each from the first source (height, speeds) that has the record; and the height used."""
    speed = np.full(sources[0][1].shape, np.nan)
    origin = speed.copy()
    for height, measured in sources:
        wanted = np.isnan(speed) & ~np.isnan(measured)
        if wanted.any():
            np.copyto(speed, measured * shear.ratio(height, to_height), where=wanted)
            origin[wanted] = height
    return speed, origin
