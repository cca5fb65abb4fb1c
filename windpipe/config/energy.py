"""The keys for losses and uncertainty. All are fractions: 0.03 is 3%."""

from typing import Annotated

from pydantic import AfterValidator, BeforeValidator

from .base import Number, Section


def _from_percent(value: object) -> object:
    return float(value.strip()[:-1]) / 100 if isinstance(value, str) and value.strip().endswith("%") else value


def _below_one(value: float) -> float:
    if not 0 <= value < 1:
        raise ValueError(f'{value:g} is {value:.0%}, and it must be from 0 to under 100%; write 3% as 0.03 or "3%"')
    return value


Fraction = Annotated[
    Number, BeforeValidator(_from_percent, json_schema_input_type=float | str), AfterValidator(_below_one)
]


class LossesConfig(Section):
    """Losses from gross to net energy, as fractions or percent ("3%"). One left out takes its stated default."""

    wake: Fraction | None = None
    """Default 0: a turbine on its own."""
    availability: Fraction | None = None
    """Default 0.035."""
    electrical: Fraction | None = None
    """Default 0.02."""
    performance: Fraction | None = None
    """Default 0.02."""
    environmental: Fraction | None = None
    """Default 0.015."""
    curtailment: Fraction | None = None
    """Default 0."""


class UncertaintyConfig(Section):
    """Standard uncertainties, as fractions or percent ("2%"). One left out is measured, or takes its stated default."""

    measurement: Fraction | None = None
    """Of speed: the anemometer and its mounting. Default 0.02."""
    long_term: Fraction | None = None
    """Of speed: how well the record stands for the long term. The default follows the record and its reference."""
    shear: Fraction | None = None
    """Of speed: carrying it to hub height. The default grows with the distance."""
    year_to_year: Fraction | None = None
    """Of speed: one year's mean against the long term. Default 0.06."""
    power_curve: Fraction | None = None
    """Of energy. Default 0.03."""
    losses: Fraction | None = None
    """Of energy. The default is a quarter of the total loss."""
