"""A turbine given by a table of power against wind speed, or by one table for each air density."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Floats, Values
from ..core.constants import STANDARD_DENSITY
from ..core.small_tables import CurveTable
from ..errors import InputError
from .air import DensityCorrection, corrected_power
from .catalogue import find
from .turbine import Turbine

_AT_RATING = 0.99  # a real curve's knee is rounded: its rated speed is the first point this close to full power
_SHUT_DOWN_MS = 1.0  # a fall to zero within this much wind speed is a cut-out; a longer one is a ramp


@dataclass(frozen=True, kw_only=True, eq=False)
class CurveTurbine(Turbine):
    """Power is linear between a table's points, and between tables; past the outer tables it is corrected."""

    tables: tuple[CurveTable, ...]  # by rising density, each ending where the turbine stops
    correction: DensityCorrection = "iec"

    @classmethod
    def from_points(
        cls,
        speed: ArrayLike,
        power_kw: ArrayLike,
        rotor_diameter_m: float | None = None,
        rated_power_kw: float | None = None,
        correction: DensityCorrection = "iec",
    ) -> Self:
        """The turbine with this power at these rising speeds [m/s], at standard density."""
        table = CurveTable(np.asarray(speed, dtype=float), np.asarray(power_kw, dtype=float))
        return replace(cls.from_tables([table], rated_power_kw, correction), rotor_diameter_m=rotor_diameter_m)

    @classmethod
    def from_catalogue(cls, name: str) -> Self:
        """A turbine of the catalogue, such as V112/3000."""
        entry = find(name)
        turbine = cls.from_tables([CurveTable(np.array(entry.speed), np.array(entry.power_kw))], entry.rated_power_kw)
        return replace(turbine, name=entry.name, rotor_diameter_m=entry.rotor_diameter_m, iec_class=entry.iec_class)

    @classmethod
    def from_tables(
        cls,
        tables: Sequence[CurveTable],
        rated_power_kw: float | None = None,
        correction: DensityCorrection = "iec",
        cut_in: float | None = None,
        cut_out: float | None = None,
    ) -> Self:
        """The rating defaults to the peak, and cut-out to where power ends. A later cut-out holds the last power."""
        running = tuple(_running_part(table, cut_in) for table in sorted(tables, key=density_of))
        standard = nearest_standard(running)
        speed, power = standard.speed, standard.power_kw
        rating = float(power.max()) if rated_power_kw is None else rated_power_kw
        return cls(
            rated_power_kw=rating,
            cut_in=_start(standard),
            rated_speed=float(speed[np.argmax(power >= _AT_RATING * min(rating, power.max()))]),
            cut_out=float(speed[-1]) if cut_out is None else cut_out,
            tables=running,
            correction=correction,
        )

    def _running_power(self, speed: Floats, density: Values) -> Floats:
        if len(self.tables) == 1:
            return self._from_table(self.tables[0], speed, density / density_of(self.tables[0]))
        known = [density_of(table) for table in self.tables]
        speed, air = np.broadcast_arrays(speed, density)
        place = np.interp(air, known, np.arange(len(known)))
        beyond = air / np.clip(air, known[0], known[-1])
        total = np.where(np.isnan(place), np.nan, 0.0)
        for index, table in enumerate(self.tables):
            used = np.abs(place - index) < 1
            if used.any():
                total[used] += (1 - np.abs(place[used] - index)) * self._from_table(table, speed[used], beyond[used])
        return total

    def _from_table(self, table: CurveTable, speed: Floats, density_ratio: Values) -> Floats:
        def curve(wind: Floats) -> Floats:
            return np.interp(wind, table.speed, table.power_kw, left=0.0)

        peak = table.power_kw.argmax()
        falls = table.power_kw[peak:].min() < table.power_kw[peak]
        return corrected_power(curve, speed, density_ratio, self.correction, table.speed[peak] if falls else None)


def density_of(table: CurveTable) -> float:
    """The air density [kg/m³] that a table holds for: standard, unless it states one."""
    return table.density or STANDARD_DENSITY


def nearest_standard(tables: Sequence[CurveTable]) -> CurveTable:
    """The table whose air is nearest to standard density."""
    return min(tables, key=lambda table: abs(density_of(table) - STANDARD_DENSITY))


def _start(table: CurveTable) -> float:
    first = int(np.argmax(table.power_kw > 0))
    around = slice(max(first - 1, 0), first + 1)
    return float(np.interp(0.0, table.power_kw[around], table.speed[around]))


def _running_part(table: CurveTable, cut_in: float | None) -> CurveTable:
    speed, power = table.speed, table.power_kw
    if speed.ndim != 1 or speed.shape != power.shape or speed.size < 2 or not np.isfinite([speed, power]).all():
        raise InputError("A power curve needs two points or more, each with a speed and a power.")
    if (np.diff(speed) < 0).any() or speed[0] < 0 or power.max() <= 0:
        raise InputError("A power curve needs rising speeds, from 0 m/s or above, and some power above 0.")
    end = int(np.flatnonzero(power > 0)[-1]) + 1
    if end < speed.size and speed[end] - speed[end - 1] > _SHUT_DOWN_MS + 1e-9:
        end += 1
    speed, power = speed[:end], power[:end]
    if cut_in is not None and cut_in > _start(table):
        if cut_in >= speed[power.argmax()]:
            raise InputError(f"cut_in is {cut_in:g} m/s, where the power curve is already past its peak.")
        later = speed > cut_in
        speed, power = np.append(cut_in, speed[later]), np.append(np.interp(cut_in, speed, power), power[later])
    thrust = None if table.thrust is None else np.interp(speed, table.speed, table.thrust)
    return replace(table, speed=speed, power_kw=power, thrust=thrust)
