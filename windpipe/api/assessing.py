"""A whole assessment from Python, without Prefect."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ..assessment import Assessment
from ..config.farm_job import make_any_job, name_of, settings_for
from ..config.load import load_config, parse_config
from ..errors import ConfigError
from ..results.layout import output_test
from ..results.outputs import open_result
from ..results.produce import assess_job, publish_job

FilePath = str | os.PathLike[str]


def assess(
    data: FilePath | Iterable[FilePath] = (),
    *,
    turbines: str | Mapping[str, Any] | Iterable[str | Mapping[str, Any]] = (),
    hub_heights: float | Iterable[float] | None = None,
    out: FilePath | None = None,
    name: str = "site",
    costs: Mapping[str, Any] | None = None,
    **site: Any,
) -> Assessment:
    """Assess one site from its files, globs or folders.

    `turbines` are catalogue names, or mappings of a turbine's config keys; `hub_heights` [m] serve those that have
    none of their own. With no turbine, the shortlist chooses. `costs` holds the config's keys of that name. Any other
    keyword is a site's config key, such as height, shear or weibull. With `out`, the tables and the report are also
    written to out/name.
    """
    listed = (
        list(turbines) if isinstance(turbines, Iterable) and not isinstance(turbines, str | Mapping) else [turbines]
    )
    if not all(isinstance(turbine, str | Mapping) for turbine in listed):
        raise ConfigError("Give each turbine as a catalogue name, or as a mapping of its config keys.")
    shared = {} if hub_heights is None else {"hub_heights": hub_heights}
    machines = [shared | ({"name": t, "catalogue": t} if isinstance(t, str) else dict(t)) for t in listed]
    config: dict[str, Any] = {"sites": [{"name": name, "data": data, **site}], "costs": costs or {}}
    return assess_config(config | ({"turbines": machines} if machines else {"shortlist": shared}), out=out)[name]


def assess_config(
    config: FilePath | Mapping[str, Any], *, sites: Iterable[str] | None = None, out: FilePath | None = None
) -> dict[str, Assessment]:
    """Assess the sites and farms of a config, by name: a YAML file, or a mapping with paths from the working folder.

    `sites` names those wanted, of either kind. Nothing is written unless `out` is given; then the tables and report of
    each go to its own folder there.
    """
    if isinstance(config, Mapping):
        checked, base = parse_config(config), Path.cwd()
    else:
        checked, base = load_config(Path(config)), Path(config).absolute().parent
    by_name = {name_of(settings): settings for settings in settings_for(checked, None)}
    wanted = list(by_name) if sites is None else [sites] if isinstance(sites, str) else list(sites)
    if unknown := [name for name in wanted if name not in by_name]:
        raise ConfigError(f'There is no site "{unknown[0]}". The config has: {", ".join(by_name)}.')
    results = {}
    for name in wanted:
        job = make_any_job(by_name[name], base, output_test(None if out is None else Path(out).resolve()))
        results[name] = assess_job(job) if out is None else open_result(publish_job(job, Path(out)).folder)
    return results
