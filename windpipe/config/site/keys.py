"""The keys that define a site."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from ..base import Name, Number, OneOrMore
from .cleaning import CleaningConfig
from .losses import LossesConfig
from .reading import Reading
from .reference import ReferenceConfig
from .uncertainty import UncertaintyConfig
from .wind import FitMethod, ShearConfig, WeibullConfig


def _plausible_density(value: float) -> float:
    if not 0.6 <= value <= 1.6:
        raise ValueError(f"{value:g} is not a density of air; give it in kg/m³, from 0.6 to 1.6")
    return value


class SiteConfig(Reading):
    """A site: its wind, and how to assess it."""

    name: Name
    """Also names the site's folder of results."""
    weibull: WeibullConfig | None = None
    """The wind as parameters, in place of data. Needs height."""
    cleaning: CleaningConfig = CleaningConfig()
    """How a time series is cleaned."""
    seasonal_balance: bool = True
    """Count each month and each hour of the day for its length, however unevenly it was measured."""
    spread_bins: bool = False
    """Spread each bin of a histogram along a fitted Weibull curve, in place of taking it at its middle."""
    shear: ShearConfig = ShearConfig()
    """How speeds are carried to hub height."""
    air_density: Annotated[Number, AfterValidator(_plausible_density)] | None = None
    """At hub height [kg/m³]. The default is measured, else from elevation, else 1.225."""
    elevation: Annotated[Number, Field(ge=-450, le=6000)] | None = None
    """Of the ground [m above sea level], for air density. It stands in for any barometer."""
    temperature: Annotated[Number, Field(ge=-60, le=50)] | None = None
    """Annual mean near the ground [°C], for air density. It stands in for any thermometer."""
    references: OneOrMore[ReferenceConfig] = ()
    """Long-term series. Each is judged, and the sound ones are combined."""
    reference: ReferenceConfig | None = None
    """One long-term series: short for a list of one under references."""
    weibull_fit: FitMethod = "wasp"
    """The fit behind the headline c and k."""
    turbulence: bool = True
    """Turbulence by speed and sector, where the record has standard deviations."""
    extreme_wind: bool = True
    """The 50-year wind and an indicative IEC class."""
    sectors: bool = True
    """The wind rose and Weibull by sector, where the record has directions."""
    losses: LossesConfig | Literal[False] | None = None
    """Overrides the top-level losses, key by key; false for none."""
    uncertainty: UncertaintyConfig | Literal[False] | None = None
    """Overrides the top-level uncertainty, key by key; false to leave P75 to P99 out."""
    turbines: OneOrMore[Name] | None = None
    """Only the turbines with these names. The default is all."""

    @property
    def named_references(self) -> tuple[ReferenceConfig, ...]:
        """All of them, under either key, each with a name of its own and, failing its own, the site's position."""
        given = (self.reference,) if self.reference else self.references
        labels = [each.label for each in given]
        names = [label if labels.count(label) == 1 else f"{label} ({n})" for n, label in enumerate(labels, 1)]
        return tuple(
            each.model_copy(update={"name": name, "position": each.position or self.position})
            for each, name in zip(given, names, strict=True)
        )

    @model_validator(mode="after")
    def _one_wind(self) -> Self:
        if bool(self.data) == (self.weibull is not None):
            raise ValueError("give the wind either as data: [FILE] or as weibull: {c: 9, k: 2}")
        if self.weibull and self.height is None:
            raise ValueError("weibull needs the height that it holds for; add height: 50, in metres")
        if self.air_density is not None and self.temperature is not None:
            raise ValueError("air_density and temperature both set the density; keep one")
        if self.reference and self.references:
            raise ValueError("reference and references are both given; list them all under references")
        names = [each.name for each in self.references if each.name]
        if twice := [name for name in names if names.count(name) > 1]:
            raise ValueError(f'two references are named "{twice[0]}"; give each a name of its own')
        return self
