"""A mast after cleaning: one speed for each height, one direction, and the air."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from .arrays import Floats, Mask, Times


@dataclass(frozen=True)
class Level:
    """The wind speed [m/s] at one height, with its sensors combined; NaN where there is none."""

    height_m: float
    speed: Floats
    filled: Mask  # True where the speed was filled in from another height
    columns: tuple[str, ...]
    instrument: str | None = None
    sd: Floats | None = None
    disagreement: float = 0.0  # as a share: between its two anemometers, or across a step in its scale that was kept


@dataclass(frozen=True)
class Signal:
    """Any other cleaned quantity, in the units of a Series; NaN where there is none."""

    values: Floats
    height_m: float | None


@dataclass(frozen=True)
class Mast:
    """Every array has one value for each stamp in `time`."""

    time: Times
    duration_s: Floats
    step_s: float
    levels: tuple[Level, ...]  # lowest first; each holds some data
    direction: Signal | None = None
    temperature: Signal | None = None
    pressure: Signal | None = None
    humidity: Signal | None = None
    density: Signal | None = None
    iced: Mask | None = None  # where an anemometer was iced; None where that could not be judged
    sensors: Mapping[str, Floats] = field(default_factory=dict)  # by column: each one's own means, after screening
