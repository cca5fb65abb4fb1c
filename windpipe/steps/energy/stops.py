"""When a turbine would have stood still in the record: for ice, for cold or heat, and after a storm."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.arrays import Floats, Mask
from ...core.constants import HOURS_PER_YEAR
from ...energy.losses import RESTART_MARGIN, awaiting_restart
from ...turbines.turbine import Turbine
from ...wind.climate import Samples
from ...wind.density import temperature_above
from ...wind.seasons import MONTH_HOURS
from ..winds import HeightWind, Timeline, Winds

_LONGEST_STEP_S = 3600  # longer means hide storms and cold nights
_THERMOMETER_HEIGHT = 2.0  # m, where a file does not say


@dataclass(frozen=True)
class Stops:
    """For each calendar month: NaN where the record cannot tell."""

    energy: Floats  # the share of the year's energy that is lost in it
    time: Floats  # the share of its own time


class HubRecord:
    """What the record shows at one hub, for any turbine there."""

    def __init__(self, timeline: Timeline, climate: Samples, height_m: float) -> None:
        self._mast, self._calendar, self._climate, self._height = timeline.mast, timeline.calendar, climate, height_m
        self._speed = np.full(self._mast.time.size, np.nan)
        self._speed[climate.position] = climate.speed
        self._valid = ~np.isnan(self._speed)
        self._known = self._months_of(self._valid)

    @classmethod
    def of(cls, winds: Winds, hub: HeightWind) -> "HubRecord | None":
        if winds.timeline and isinstance(hub.climate, Samples) and winds.timeline.mast.step_s <= _LONGEST_STEP_S:
            return cls(winds.timeline, hub.climate, hub.height_m)
        return None

    def stops(self, turbine: Turbine, power: Floats | None = None) -> dict[str, Stops]:
        """A record counts for one cause only: ice first, then temperature, then the wait after a storm.

        `power` is the turbine's at each of the climate's samples, if that is at hand.
        """
        climate, hours, iced = self._climate, self._calendar.hours, self._mast.iced
        power = turbine.power(climate.speed, climate.density) if power is None else power
        energy = np.zeros(hours.size)
        energy[climate.position] = power.clip(0) * climate.weight
        by_month = self._calendar.sums_by_month(energy)
        if not (total := by_month.sum()):
            return {}
        monthly = by_month / total * MONTH_HOURS[self._known == 1].sum() / HOURS_PER_YEAR
        found, running, ice_free = {}, self._valid, np.ones(12)
        if iced is not None:
            known, share = self._ice
            found["icing"] = Stops(known * monthly * share, share)
            running, ice_free = running & ~iced, 1 - share
        if self._air:
            (air, known), (coldest, hottest) = self._air, turbine.temperature_range
            outside, seen = (air < coldest) | (air > hottest), running & ~np.isnan(air)
            lost, time = (ice_free * self._share(weight, outside, seen) for weight in (energy, hours))
            found["temperature"] = Stops(known * monthly * lost, time)
            running = running & ~outside
        restart = turbine.restart_speed or turbine.cut_out - RESTART_MARGIN
        waiting = awaiting_restart(self._speed, turbine.cut_out, restart, self._after_gap)
        lost, time = (self._share(weight, waiting, running) for weight in (energy, hours))
        return {**found, "hysteresis": Stops(self._known * monthly * lost, time)}

    @cached_property
    def _ice(self) -> tuple[Floats, Floats]:
        """The months that can tell, and the share of each one's time."""
        valid, iced, air = self._valid, self._mast.iced, self._mast.temperature
        assert iced is not None
        seen = iced | (valid & ~np.isnan(air.values) if air else valid)
        return self._months_of(seen), self._share(self._calendar.hours, iced, valid | iced)

    @cached_property
    def _air(self) -> tuple[Floats, Floats] | None:
        """The temperature at the hub, and the months that can tell."""
        if not (measured := self._mast.temperature):
            return None
        air = np.asarray(temperature_above(measured.values, self._height - (measured.height_m or _THERMOMETER_HEIGHT)))
        return air, self._months_of(self._valid & ~np.isnan(air))

    @cached_property
    def _after_gap(self) -> Mask:
        return np.diff(self._mast.time, prepend=self._mast.time[0]) > np.timedelta64(_LONGEST_STEP_S, "s")

    def _share(self, weight: Floats, stopped: Mask, among: Mask) -> Floats:
        if not stopped.any():
            return np.zeros(12)
        rows = np.flatnonzero(stopped & among)
        part = np.bincount(self._calendar.month[rows], weight[rows], 12)
        whole = self._calendar.sums_by_month(weight * among)
        return part / np.where(whole > 0, whole, np.inf)

    def _months_of(self, rows: Mask) -> Floats:
        """1 for the months that these records cover, and NaN for the others."""
        return np.where(self._calendar.covered(np.where(rows, 1.0, np.nan)), 1.0, np.nan)
