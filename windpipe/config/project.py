"""The whole config file."""

from collections import Counter
from typing import Literal, Self

from pydantic import Field, model_validator

from .base import Section
from .costs import CostsConfig, ShortlistConfig
from .farm import FarmConfig
from .operations import Operations
from .report import ReportConfig
from .site.keys import SiteConfig
from .site.losses import LossesConfig
from .site.uncertainty import UncertaintyConfig
from .turbine import RatedSpeedConfig, TurbineConfig


class Config(Operations):
    """A windpipe config. Paths are relative to the config file."""

    sites: tuple[SiteConfig, ...] = Field(min_length=1)
    """The sites to assess."""
    turbines: tuple[TurbineConfig, ...] = ()
    """The turbines to try at each site. The default is the first of the site's shortlist."""
    farms: tuple[FarmConfig, ...] = ()
    """Wind farms, each in the wind of one site or more."""
    costs: CostsConfig = CostsConfig()
    """The currency, finance and operating costs behind each cost per MWh."""
    shortlist: ShortlistConfig = ShortlistConfig()
    """Limits on the shortlist of catalogue turbines."""
    losses: LossesConfig | Literal[False] = LossesConfig()
    """Losses at every site; false for none."""
    uncertainty: UncertaintyConfig | Literal[False] = UncertaintyConfig()
    """Uncertainty at every site; false to leave P75 to P99 out."""
    rated_speed: RatedSpeedConfig = RatedSpeedConfig()
    """Settings of the rated-speed criteria."""
    report: ReportConfig = ReportConfig()
    """How the reports look."""

    @model_validator(mode="after")
    def _names_are_sound(self) -> Self:
        turbines = [turbine.name for turbine in self.turbines]
        places = [site.name for site in self.sites] + [farm.name for farm in self.farms]  # each has a folder
        for kind, names in (("sites and farms" if self.farms else "sites", places), ("turbines", turbines)):
            for name, count in Counter(names).items():
                if count > 1:
                    raise ValueError(f'{count} {kind} are named "{name}"; give each a name of its own')
        for site in self.sites:
            unknown = [name for name in site.turbines or () if name not in turbines]
            if unknown or site.turbines == ():
                what = f'lists the unknown turbine "{unknown[0]}"' if unknown else "lists no turbine"
                raise ValueError(f'site "{site.name}" {what}; choose from {", ".join(turbines)}')
        for farm in self.farms:
            farm.check_names([site.name for site in self.sites], turbines)
        watched = self.watch.silence_hours
        if isinstance(watched, dict) and (misspelt := sorted(watched.keys() - {site.name for site in self.sites})):
            raise ValueError(f'watch, silence_hours names the unknown site "{misspelt[0]}"')
        return self

    def for_site(self, site: SiteConfig) -> "SiteSettings":
        """All that one site's result depends on, with the top-level blocks merged in."""
        merged: dict[str, object] = {"turbines": None}
        for key in ("losses", "uncertainty"):
            shared, own = getattr(self, key), getattr(site, key)
            if shared and own:
                own = shared.model_copy(update=own.model_dump(exclude_none=True))
            merged[key] = shared if own is None else own
        return SiteSettings.model_construct(  # each part has been checked
            site=site.model_copy(update=merged),
            turbines=tuple(t for t in self.turbines if site.turbines is None or t.name in site.turbines),
            rated_speed=self.rated_speed,
            report=self.report,
            costs=self.costs,
            shortlist=self.shortlist,
        )


class SiteSettings(Section):
    """The resolved config of one site, as the manifest stores it."""

    site: SiteConfig
    turbines: tuple[TurbineConfig, ...]
    rated_speed: RatedSpeedConfig
    report: ReportConfig
    costs: CostsConfig = CostsConfig()
    shortlist: ShortlistConfig = ShortlistConfig()
