"""The keys for each automatic cleaning rule, with its default thresholds."""

from typing import Annotated, Any, Literal, get_args

from pydantic import Field, GetJsonSchemaHandler, model_validator

from ..base import Number, Positive, Section

Fraction = Annotated[Number, Field(gt=0, lt=1)]


class Rule(Section):
    """A rule's settings. In their place, true or false sets `enabled`."""

    enabled: bool = True
    action: Literal["removed", "suspect"] | None = None
    """What becomes of all that the rule finds. The default is the rule's own judgement."""

    @model_validator(mode="before")
    @classmethod
    def _from_switch(cls, value: object) -> object:
        return {"enabled": value} if isinstance(value, bool) else value

    @classmethod
    def __get_pydantic_json_schema__(cls, core_schema: Any, handler: GetJsonSchemaHandler, /) -> dict[str, Any]:
        return {"anyOf": [{"type": "boolean"}, handler(core_schema)]}

    @property
    def thresholds(self) -> dict[str, float]:
        return {name: value for name, value in self if name not in Rule.model_fields}


class Range(Rule):
    """Physically impossible values."""

    max_speed: Positive = 75.0
    """The highest mean speed [m/s]."""


class Availability(Rule):
    """Records that a lidar's or sodar's own availability or quality column rates as poor."""

    percent: Annotated[Number, Field(ge=0, le=100)] = 80.0
    """The least availability [%]."""
    sodar_percent: Annotated[Number, Field(ge=0, le=100)] = 90.0
    """The least quality [%] of a sodar's record."""


class FlatLine(Rule):
    """A value that does not change."""

    hours: Positive = 1.0
    """For a speed. Coarsely rounded channels are allowed longer."""
    air_hours: Positive = 48.0
    """For temperature, pressure and density."""


class Spike(Rule):
    """A brief excursion."""

    speed: Positive = 5.0
    """[m/s], where no other anemometer shares it."""
    temperature: Positive = 8.0
    """[°C]"""
    pressure: Positive = 6.0
    """[hPa]"""


class Icing(Rule):
    """A stopped or dragging cup, or a frozen vane, in the cold."""

    temperature: Number = 2.0
    """Ice is possible up to this [°C]."""
    humidity: Annotated[Number, Field(ge=0, le=100)] = 80.0
    """In drier air [%], a slow cup or a long calm is not put down to ice."""
    ratio: Fraction = 0.7
    """A cup drags below this share of the wind that the others show."""


class DeadCup(Rule):
    """A cup that stays at its offset."""

    wind: Positive = 2.0
    """While the others show this much [m/s]."""
    calm_hours: Positive = 24.0
    """Or for this long with no other cup to confirm the calm. A site with many long calms is allowed longer."""


class DraggingCup(Rule):
    """A cup that turns too slowly."""

    ratio: Fraction = 0.5
    """Below this share of the wind that the others show, for two hours."""
    drift: Fraction = 0.08
    """Or this much below its usual ratio to every neighbour, for days on end."""
    days: Annotated[int, Field(ge=1)] = 3
    """A cup with a partner is given a week at least."""


class PairMismatch(Rule):
    """Cups at one height that disagree."""

    speed: Positive = 0.5
    """Suspect beyond this [m/s] and 5%."""
    drift: Fraction = 0.05
    """Removed when this much above its partner and the other heights for a week."""


class CalibrationStep(Rule):
    """An anemometer whose scale changes, and stays changed for weeks."""

    change: Fraction = 0.07
    """The least step in its ratio to every neighbour."""


class HeightMismatch(Rule):
    """A speed that does not fit the other heights."""

    speed: Positive = 2.0
    """The margin [m/s] beyond what shear explains."""


class StuckVane(Rule):
    """A vane that does not move."""

    hours: Positive = 1.0
    """Of wind. Coarsely rounded vanes are allowed longer."""


class VaneMismatch(Rule):
    """Vanes that disagree."""

    degrees: Positive = 20.0
    """Suspect beyond this; removed beyond three times this, where two others agree."""


class PressureStep(Rule):
    """A barometer's faulty spell."""

    pressure: Positive = 20.0
    """The jump [hPa] within an hour that begins or ends one."""


class HighWind(Rule):
    """Speeds beyond the usual screening limits."""

    speed: Positive = 25.0
    """The mean [m/s]."""
    sd: Positive = 3.0
    """The standard deviation [m/s]."""
    gust: Positive = 30.0
    """[m/s]"""


class RapidChange(Rule):
    """Changes beyond the usual screening limits."""

    speed: Positive = 5.0
    """[m/s] in an hour."""
    temperature: Positive = 5.0
    """[°C] in an hour."""
    pressure: Positive = 10.0
    """[hPa] in three hours."""


class RulesConfig(Section):
    """The automatic rules."""

    range: Range | None = None
    availability: Availability | None = None
    outage: Rule | None = None
    flat_line: FlatLine | None = None
    spike: Spike | None = None
    icing: Icing | None = None
    dead_cup: DeadCup | None = None
    dragging_cup: DraggingCup | None = None
    height_mismatch: HeightMismatch | None = None
    stuck_vane: StuckVane | None = None
    vane_mismatch: VaneMismatch | None = None
    pair_mismatch: PairMismatch | None = None
    calibration_step: CalibrationStep | None = None
    tower_shadow: Rule | None = None
    pressure_step: PressureStep | None = None
    high_wind: HighWind | None = None
    rapid_change: RapidChange | None = None

    def active(self, auto: bool) -> dict[str, Rule]:
        """The settings of each rule that is on. One that is not named follows `auto`, but range is on."""
        rules = {}
        for name, field in type(self).model_fields.items():
            rule = getattr(self, name) or get_args(field.annotation)[0].model_construct(enabled=auto or name == "range")
            if rule.enabled:
                rules[name] = rule
        return rules
