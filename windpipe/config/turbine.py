"""The keys that define a turbine."""

from .base import Height, Name, OneOrMore, Section


class TurbineConfig(Section):
    """A turbine, and the hub heights to try it at."""

    name: Name
    hub_heights: OneOrMore[Height]
    catalogue: str | None = None
    power_curve: str | None = None

    @property
    def files(self) -> tuple[str, ...]:
        """The files that define this turbine, as the config names them."""
        return (self.power_curve,) if self.power_curve else ()


class RatedSpeedConfig(Section):
    """Settings of the rated-speed criteria."""
