"""A new project: the bundled example, or a commented config for the user's own files."""

import math
import os
import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib.resources import files as package_files
from itertools import filterfalse
from pathlib import Path
from typing import NamedTuple

import yaml

from ..config.job import make_job
from ..config.load import parse_config
from ..config.site.reading import Reading
from ..core.listing import files_inside, files_matching
from ..core.notes import Note
from ..core.small_tables import Histogram, PowerCurveData
from ..errors import AmbiguousError, ConfigError, InputError, WindpipeError, to_keep
from ..readers.metadata.iea43 import MastDescription, read_iea43
from ..readers.parts import CleaningLog, Content, read_parts
from ..readers.series.records import MODEL_NAMES, Records
from ..results.layout import output_test
from ..steps.air import AirSettings
from ..steps.clean.periods import site_log
from ..steps.read.step import SiteData, read
from ..steps.turbines.step import build_turbines

CONFIG_NAME = "windpipe.yaml"

_ROLES = {
    Records: "series",
    Histogram: "histogram",
    PowerCurveData: "curve",
    MastDescription: "metadata",
    CleaningLog: "log",
}
NAMED_AS_REFERENCE = re.compile(r"reference|long.?term|merra|era5|reanaly", re.IGNORECASE)
_STAND_INS = {"V112": "V112/3000", "N117": "N117/2400", "E-82": "E-82/2300"}
_USUAL_HUB_M = 90
_OPTIONS = {
    "height": "height: 10                    # [m], for a file that does not state one",
    "shear": "shear: {law: log, roughness: 0.03}   # default: measured from two heights, else an exponent of 1/7",
    "air_density": "air_density: 1.225            # or elevation; default: measured, else 1.225",
}
_SERIES_OPTIONS = {
    "date_order": "date_order: dmy               # or mdy, where the dates cannot settle it",
    "use": "use: [COLUMN, COLUMN]         # only these columns",
    "channels": "channels: {COLUMN: {quantity: speed, height: 80, unit: mph}}   # overrides what was detected",
    "cleaning": "cleaning: {log: cleaning.csv} # periods to remove, besides the faults that are found",
    "reference": "reference: {data: [merra2.csv]}   # a long-term series",
}
_HISTOGRAM_OPTIONS = {"bins": "bins: centres                 # or upper or lower: what single speeds stand for"}


@dataclass(frozen=True)
class _File:
    path: Path
    given: Path  # itself, or the folder that it was found in
    role: str  # one of _ROLES, reference or unread
    content: Content


@dataclass(frozen=True)
class _Site:
    keys: Mapping[str, object]
    options: Mapping[str, str]


def init_project(folder: Path, files: Sequence[Path] = ()) -> Path:
    """Write the example, or a config for these files and folders, and return the config. Nothing is overwritten."""
    config = folder / CONFIG_NAME
    _check_free(config)
    contents = {config: _config_for(files, folder).encode()} if files else _example(folder)
    for path in contents:
        _check_free(path)
    for path, content in contents.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("xb") as file:
            file.write(content)
    return config


def _check_free(path: Path) -> None:
    nearest = next(place for place in (path, *path.absolute().parents) if os.path.lexists(place))
    if nearest == path or not nearest.is_dir():
        raise ConfigError(f"{nearest} is there already, and init overwrites nothing.\nName a new folder.")


def _example(folder: Path) -> dict[Path, bytes]:
    data = (file for file in package_files("windpipe.example_data").iterdir() if re.search(r"\.(csv|md)", file.name))
    text = package_files("windpipe.example_configs").joinpath("example.yaml").read_text(encoding="utf-8")
    config = text.replace("../", "").replace("configs/example.yaml", CONFIG_NAME)
    return {folder / "data" / file.name: file.read_bytes() for file in data} | {folder / CONFIG_NAME: config.encode()}


def _config_for(given: Sequence[Path], folder: Path) -> str:
    """The config is tried as far as reading, so that its comments can say what was found and what is missing."""
    found = _recognised(given)
    sites = list(_sites(found, folder))
    if not sites:
        unread = [file.content for file in found if isinstance(file.content, InputError)]
        raise unread[0] if unread else InputError(f"{given[0]}: no wind data.\nName a time series or a histogram too.")
    curves = [file for file in found if file.role == "curve"]
    trials = [_try(site, _turbines(curves, folder, None), folder) for site in sites]
    top = max((z for trial in trials if isinstance(trial, _Trial) for z in _heights(trial.data)), default=None)
    lines = [f"# Paths are relative to this file. Run it with: windpipe run {CONFIG_NAME}"]
    for site, trial in zip(sites, trials, strict=True):
        if isinstance(trial, WindpipeError):
            lines += _comments(f'\nTO DO before site "{site.keys["name"]}" can run:\n{trial}', "")
    for file in found:
        if file.role == "unread":
            lines += _comments(f"\nLeft out: {file.content}", "")
    lines += ["output: reports", "", "sites:"]
    for site, trial in zip(sites, trials, strict=True):
        lines += _comments("\n".join(_findings(*trial)), "  ") if isinstance(trial, _Trial) else []
        lines += _entry(site.keys)
        lines += [
            *(
                f"    # {option}"
                for key, option in site.options.items()
                if key not in site.keys and f"{key}s" not in site.keys
            ),
            "",
        ]
    lines += ["turbines:"]
    stand_ins = "The hub heights are stand-ins" if curves else "These turbines and hub heights are stand-ins"
    lines += [f"  # {stand_ins}: set your own. `windpipe turbines` searches the catalogue."]
    lines += [line for turbine in _turbines(curves, folder, top) for line in _entry(turbine)]
    lines += ["  # - {name: own, power_curve: own.csv, rotor_diameter: 82, regulation: pitch, hub_heights: [78]}"]
    return "\n".join([*lines, ""])


def _recognised(given: Sequence[Path]) -> list[_File]:
    """Each file's role, from its content. Beside measurements, a series from a model is the long-term reference."""
    paths = {path: entry for entry in given for path in _expanded(entry)}
    found = [_recognise(path, entry, None) for path, entry in paths.items()]
    if described := next((file for file in found if file.role == "metadata"), None):
        mast = read_iea43(described.path)
        found = [_recognise(file.path, file.given, mast) if file.role == "unread" else file for file in found]
    if any(file.role == "series" for file in found):
        return found
    return [_File(f.path, f.given, "series", f.content) if f.role == "reference" else f for f in found]


def _expanded(entry: Path) -> list[Path]:
    """The files that a run would read there."""
    if entry.is_file():
        return [entry.resolve()]
    found = files_inside(entry, Path()) if entry.is_dir() else files_matching(str(entry), Path())
    paths = sorted(map(Path, filterfalse(output_test(None), found.values())))
    if not paths:
        raise InputError(f"{entry}: {'the folder has no data file' if entry.is_dir() else 'no such file'}.\nCheck it.")
    return paths


def _recognise(path: Path, given: Path, mast: MastDescription | None) -> _File:
    try:
        parts = read_parts(path, Reading(), mast)
    except InputError as error:
        return _File(path, given, "series" if isinstance(error, AmbiguousError) else "unread", to_keep(error))
    role, content = next((role, p.content) for kind, role in _ROLES.items() for p in parts if type(p.content) is kind)
    modelled = isinstance(content, Records) and (content.hints.modelled or NAMED_AS_REFERENCE.search(path.name))
    return _File(path, given, "reference" if modelled else role, content)


def _sites(found: Sequence[_File], folder: Path) -> Iterator[_Site]:
    """The series make one site, and the histograms another."""

    def having(role: str) -> list[str]:
        return [_relative(file.path, folder) for file in found if file.role == role]

    name = folder.resolve().name or "site"
    if having("series"):
        keys: dict[str, object] = {"name": name, "data": _data(found, "series", folder)}
        keys |= {"metadata": having("metadata")[0]} if having("metadata") else {}
        keys |= {"cleaning": {"log": having("log")[0]}} if having("log") else {}
        keys |= _references(found, folder)
        unused = [*having("metadata")[1:], *having("log")[1:]]
        spare = {path: f"Not used, as a site takes one of its kind: {_flow(path)}" for path in unused}
        yield _Site(keys, _OPTIONS | _SERIES_OPTIONS | spare)
        name += "-histogram"
    if having("histogram"):
        yield _Site({"name": name, "data": _data(found, "histogram", folder)}, _OPTIONS | _HISTOGRAM_OPTIONS)


def _references(found: Sequence[_File], folder: Path) -> dict[str, object]:
    """Files that share their speed columns and the model in their name are one reference."""
    sources: dict[object, list[_File]] = {}
    for file in found:
        if file.role == "reference" and isinstance(file.content, Records):
            model = MODEL_NAMES.search(file.path.name)
            source = model and model[0].lower(), frozenset(channel.column for channel in file.content.speeds)
            sources.setdefault(source, []).append(file)
    listed = [{"data": [_relative(file.path, folder) for file in files]} for files in sources.values()]
    return {"references": listed} if len(listed) > 1 else {"reference": listed[0]} if listed else {}


def _data(found: Sequence[_File], role: str, folder: Path) -> list[str]:
    """A folder that holds only this site's files is named whole, so that files added later are read too."""
    mixed = {file.given for file in found if file.role != role}
    whole = {given for given in {file.given for file in found} - mixed if given.is_dir()}
    whole = {given for given in whole if not folder.resolve().is_relative_to(given.resolve())}
    paths = (file.given if file.given in whole else file.path for file in found if file.role == role)
    return list(dict.fromkeys(_relative(path, folder) for path in paths))


def _turbines(curves: Sequence[_File], folder: Path, top_m: float | None) -> list[dict[str, object]]:
    """The user's curves at about the measured height; with none, a few from the catalogue."""
    hub = math.ceil(top_m or _USUAL_HUB_M)
    if not curves:
        heights = [min(max(hub, 80), 140)]
        return [{"name": name, "catalogue": entry, "hub_heights": heights} for name, entry in _STAND_INS.items()]
    stems = [file.path.stem for file in curves]
    return [
        {
            "name": stem if stems.count(stem) == 1 else f"{stem} ({place + 1})",
            "power_curve": _relative(file.path, folder),
            "hub_heights": [max(hub, math.ceil(0.7 * (getattr(file.content, "rotor_diameter_m", None) or 0)))],
        }
        for place, (file, stem) in enumerate(zip(curves, stems, strict=True))
    ]


class _Trial(NamedTuple):
    data: SiteData
    notes: tuple[Note, ...]


def _try(site: _Site, turbines: Sequence[Mapping[str, object]], folder: Path) -> _Trial | WindpipeError:
    """The paths start from a folder that may not exist yet, so they are made absolute for the trial."""

    def located(value: object, key: str = "") -> object:
        if isinstance(value, Mapping):
            return {name: located(item, name) for name, item in value.items()}
        if isinstance(value, list):
            return [located(item, key) for item in value]
        is_path = key in ("data", "metadata", "log", "power_curve")
        return os.path.normpath(folder.resolve() / str(value)) if is_path else value

    try:
        config = parse_config({"sites": [located(site.keys)], "turbines": located(list(turbines))})
        job = make_job(config.for_site(config.sites[0]), Path.cwd(), output_test(None))
        data, said = read(job.measured, job.references, AirSettings.of(job.site))
        build_turbines(config.turbines, job.base)
        if data.series:
            site_log(data.series, job.site.cleaning, job.measured)
    except WindpipeError as error:
        return error
    return _Trial(data, said.notes)


def _heights(data: SiteData) -> list[float]:
    measured = data.series.means("speed") if data.series else data.histograms
    return [one.height_m for one in measured if one.height_m]


def _findings(data: SiteData, notes: Sequence[Note]) -> Iterator[str]:
    if series := data.series:
        first, last = series.time[[0, -1]].astype("datetime64[D]")
        yield f"{len(series.time):,} records from {first} to {last}, with these means:"
        for channel in series.channels:
            if channel.statistic == "mean":
                height = f" at {channel.height_m:g} m" if channel.height_m else ""
                yield f"  {channel.column}: {channel.quantity}{height}{f' [{channel.unit}]' if channel.unit else ''}"
    for histogram in data.histograms:
        yield f"A histogram at {histogram.height_m:g} m with a mean of {histogram.share @ histogram.speed:.2f} m/s."
    yield from (f"Warning: {note}" for note in notes if note.level == "warning")


def _relative(path: Path, folder: Path) -> str:
    try:
        relative = Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()
    return f"./{relative}" if relative.startswith("~") else relative


def _entry(keys: Mapping[str, object]) -> list[str]:
    lines = [f"{key}: {_flow(value)}" for key, value in keys.items()]
    return [f"  - {lines[0]}", *(f"    {line}" for line in lines[1:])]


def _flow(value: object) -> str:
    """A value as YAML on one line, quoted where it has to be."""
    return yaml.safe_dump([value], default_flow_style=True, allow_unicode=True, width=math.inf).strip()[1:-1]


def _comments(text: str, indent: str) -> Iterable[str]:
    plain = ("".join(letter if letter.isprintable() else " " for letter in line) for line in text.split("\n"))
    return [f"{indent}# {part}".rstrip() for line in plain for part in textwrap.wrap(line, 116) or [""]]
