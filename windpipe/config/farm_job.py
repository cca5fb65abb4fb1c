"""One farm's work: its settings, with those of its sites, and the files that they stand for at this moment."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Literal, Self

from .base import Section
from .costs import CostsConfig
from .farm import FarmConfig
from .job import Job, locate, locate_all, make_job
from .project import Config, SiteSettings
from .report import ReportConfig
from .turbine import TurbineConfig


class FarmSettings(Section):
    """The resolved config of one farm, as the manifest stores it."""

    farm: FarmConfig
    sites: tuple[SiteSettings, ...]
    turbines: tuple[TurbineConfig, ...]  # all of the config's, since a layout may name any
    costs: CostsConfig
    report: ReportConfig

    @classmethod
    def of(cls, config: Config, farm: FarmConfig) -> Self:
        by_name = {site.name: site for site in config.sites}
        sites = tuple(config.for_site(by_name[name]) for name in farm.sites)
        return cls(farm=farm, sites=sites, turbines=config.turbines, costs=config.costs, report=config.report)


@dataclass(frozen=True)
class FarmJob:
    """All that a farm's assessment reads. Its result is a function of these settings and these files' bytes."""

    settings: FarmSettings
    base: Path  # the config file's folder
    sites: tuple[Job, ...]

    @property
    def farm(self) -> FarmConfig:
        return self.settings.farm

    @property
    def inputs(self) -> tuple[str, ...]:
        """Every file that the assessment and its report read, once each."""
        curves = (path for turbine in self.settings.turbines for path in turbine.files)
        return tuple(dict.fromkeys([*self.farm.files, *(path for job in self.sites for path in job.inputs), *curves]))

    @cached_property
    def places(self) -> dict[str, str]:
        """Where each of the inputs is on this machine."""
        return locate_all(self.base, self.inputs)

    def locate(self, path: str) -> Path:
        return locate(self.base, path)


Kind = Literal["site", "farm"]
AnyJob = Job | FarmJob
AnySettings = SiteSettings | FarmSettings
SETTINGS: dict[Kind, type[SiteSettings] | type[FarmSettings]] = {"site": SiteSettings, "farm": FarmSettings}


def make_any_job(settings: AnySettings, base: Path, is_output: Callable[[str], bool]) -> AnyJob:
    """Look up the files that a site's or a farm's settings name."""
    if isinstance(settings, SiteSettings):
        return make_job(settings, base, is_output)
    return FarmJob(settings, base, tuple(make_job(site, base, is_output) for site in settings.sites))


def name_of(settings: AnySettings) -> str:
    return settings.site.name if isinstance(settings, SiteSettings) else settings.farm.name


def kind_of(settings: AnySettings) -> Kind:
    return "site" if isinstance(settings, SiteSettings) else "farm"


def settings_for(config: Config, names: Collection[str] | None) -> list[AnySettings]:
    """The sites and then the farms with these names; all if None. A farm and its sites bring each other along."""
    farms = [farm for farm in config.farms if names is None or not {farm.name, *farm.sites}.isdisjoint(names)]
    wanted = {*(names or ()), *(site for farm in farms if farm.name in (names or ()) for site in farm.sites)}
    sites = [config.for_site(site) for site in config.sites if names is None or site.name in wanted]
    return [*sites, *(FarmSettings.of(config, farm) for farm in farms)]
