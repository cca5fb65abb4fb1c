"""The keys of a turbine's design block."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from .base import Positive, Section

LARGEST_TURBINE_KW = 50_000


def _in_kilowatts(value: float) -> float:
    if value > LARGEST_TURBINE_KW:
        raise ValueError(f"{value:,.0f} kW is more than any turbine gives; give it in kW, not W")
    return value


PowerKw = Annotated[Positive, AfterValidator(_in_kilowatts)]
RotorRpm = Annotated[Positive, Field(le=5000)]
GearStages = Annotated[int, Field(ge=0, le=6, strict=True)]
Efficiency = Annotated[Positive, Field(le=1)]


class DesignConfig(Section):
    """Inputs to first-pass sizing. Whatever needs a key that is left out is itself left out, and names the key."""

    tip_speed_ratio: Annotated[Positive, Field(le=50)] | None = None
    """The rotor's best tip-speed ratio. Without rotor_rpm, it sets the rotor speed at rated wind."""
    rotor_rpm: RotorRpm | None = None
    """The rotor speed at rated wind, as built."""
    generator_rpm: Annotated[Positive, Field(le=50_000)] | None = None
    """The generator's speed."""
    gear_stages: GearStages | None = None
    """The default is enough for the gear ratio, at 6:1 a stage. 0 is a direct drive, with no generator_rpm."""
    blades: Annotated[int, Field(ge=1, le=24, strict=True)] = 3
    """Sets the blade-passing frequency."""
    gearbox_efficiency: Efficiency | None = None
    """At rated power. The default loses 2% a stage."""
    generator_efficiency: Efficiency | None = None
    """At rated power. The default follows the generator's size."""
    max_stress_mpa: Annotated[Positive, Field(le=2000)] = 55.0
    """The shear stress allowed in the shafts."""
    shear_modulus_gpa: Annotated[Positive, Field(le=500)] = 83.0
    """Of the shafts; the default is steel's."""
    low_speed_shaft_length: Annotated[Positive, Field(le=200)] | None = None
    """[m]."""
    low_speed_shaft_stiffness: Positive | None = None
    """[N·m/rad], as built, in place of that of a solid shaft of the length given."""
    high_speed_shaft_length: Annotated[Positive, Field(le=200)] | None = None
    """[m]."""
    rotor_inertia: Positive | None = None
    """Of the blades and hub [kg·m²]."""
    generator_inertia: Positive | None = None
    """[kg·m²]."""
    clutch_temperature_rise: Positive = 100.0
    """Allowed in one start [°C]."""
    clutch_thickness: Annotated[Positive, Field(le=1)] = 0.0254
    """Of the steel plate [m]."""
    target_power_kw: PowerKw | None = None
    """Asks for the rotor diameter that gives this power at the rated speed."""

    @model_validator(mode="after")
    def _direct_drive_has_one_speed(self) -> Self:
        if self.gear_stages == 0 and self.generator_rpm:
            raise ValueError("with gear_stages: 0 the generator turns with the rotor; remove generator_rpm")
        return self
