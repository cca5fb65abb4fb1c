"""A config with its places on disk, and the work that it calls for."""

import difflib
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from windpipe.config.farm_job import name_of, settings_for
from windpipe.config.load import load_config, parse_config
from windpipe.config.project import Config
from windpipe.core.listing import glob_paths
from windpipe.errors import ConfigError, InputError
from windpipe.results.layout import assign_folders
from windpipe.results.portfolio import Portfolio
from windpipe.results.store import SiteStore
from windpipe.turbines.catalogue import find

from .sites import Order


@dataclass(frozen=True)
class Project:
    config: Config
    base: Path  # the folder that the config's paths start from
    out: Path

    @classmethod
    def load(cls, path: Path, out: Path | None = None) -> Self:
        return cls.of(load_config(path), path.absolute().parent, out)

    @classmethod
    def of(cls, config: Config, base: Path, out: Path | None = None) -> Self:
        out = (out or base / Path(config.output).expanduser()).resolve()
        nearest = next(folder for folder in (out, *out.parents) if folder.exists())
        if not nearest.is_dir():
            raise ConfigError(f"{nearest}: this is a file, and results need a folder.\nChange output, or --out.")
        return cls(config, base.resolve(), out)

    @classmethod
    def of_files(
        cls, files: Sequence[Path], turbines: Sequence[str], hub_heights: Sequence[float], out: Path, **site: Any
    ) -> Self:
        """One site, from the command line alone. A turbine is a catalogue name or a power-curve file; with none,
        the shortlist chooses."""
        for path in files:
            if not (path.exists() or any(glob_paths(str(path), Path()))):
                raise InputError(f"{path}: no such file or folder.\nCorrect the path.")
        paths = [path.resolve() for path in files]
        curves = {name: Path(name).resolve() for name in turbines if os.path.isfile(name)}  # noqa: PTH113
        base = _shared_folder([*paths, *curves.values()])

        def written(path: Path) -> str:
            return (path.relative_to(base) if path.is_relative_to(base) else path).as_posix()

        name = paths[0].name.split(".")[0] if len(paths) == 1 else _shared_folder(paths).name
        site = {"name": name or "site", "data": [written(path) for path in paths]} | {
            key: value for key, value in site.items() if value is not None
        }
        machines = [
            {"name": curves[name].stem, "power_curve": written(curves[name])}
            if name in curves
            else {"name": name, "catalogue": name}
            for name in dict.fromkeys(turbines)
        ]
        heights = list(dict.fromkeys(hub_heights))
        listed = [{**machine, "hub_heights": heights or _towers(machine)} for machine in machines]
        mapping = {"sites": [site], **({"turbines": listed} if listed else {"shortlist": {"hub_heights": heights}})}
        return cls.of(parse_config(mapping, "command line"), base, out)

    def portfolio(self, sites: Sequence[str] | None = None) -> Portfolio:
        """As a run of these sites will leave it; of every site if None."""
        folders = assign_folders(self.out, [s.name for s in self.config.sites] + [f.name for f in self.config.farms])
        chosen = folders if sites is None else {order.site for order in self.orders(sites)}
        others = [] if sites is None else [order for order in self.orders(report=False) if order.site not in chosen]
        outdated = frozenset(order.site for order in others if order.store.folder.exists() and not order.is_done())
        return Portfolio(self.out, folders, self.config.report, self.base, outdated)

    def orders(
        self, sites: Sequence[str] | None = None, *, report: bool = True, force: bool = False, settle_s: float = 0.0
    ) -> list[Order]:
        """An order for each of these sites; for every one if None. Farms come last, and may be named too."""
        config, folders = self.config, self.portfolio().folders
        for name in sites or ():
            if name not in folders:
                nearest = difflib.get_close_matches(name, folders, n=8, cutoff=0)
                raise ConfigError(
                    f'No site{" or farm" * bool(config.farms)} is named "{name}".\nChoose from {", ".join(nearest)}.'
                )
        keep = config.history.keep
        return [
            Order(settings, self.base, SiteStore(self.out, folders[name_of(settings)]), report, force, keep, settle_s)
            for settings in settings_for(config, None if sites is None else set(sites))
        ]

    def check_turbines(self) -> None:
        """Refuse, once and before any data are read, a turbine whose faulty entry would fail every site."""
        from windpipe.steps.turbines.step import build_turbines

        sites = self.config.sites
        shared = tuple(t for t in self.config.turbines if all(t.name in (s.turbines or (t.name,)) for s in sites))
        if shared:
            with suppress(InputError, OSError):  # a faulty file is the sites' to report
                build_turbines(shared, self.base)


def _towers(machine: Mapping[str, str]) -> Sequence[float]:
    """The hub heights that the catalogue offers for a turbine."""
    try:
        towers = find(machine["catalogue"]).hub_heights if "catalogue" in machine else ()
    except InputError as error:
        raise ConfigError(str(error)) from None
    if not towers:
        raise ConfigError(f'No towers are listed for "{machine["name"]}".\nGive --hub-height.')
    return towers


def _shared_folder(paths: Sequence[Path]) -> Path:
    """The deepest existing folder that holds all the paths; on several drives, the first path's."""
    folders = [folder for folder in paths[0].parents if folder.is_dir()]
    return next((f for f in folders if all(path.is_relative_to(f) for path in paths)), folders[0])
