"""manifest.json: what a result was made from, and what it holds."""

import json
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import cache, lru_cache
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from ..config.farm_job import Kind
from ..errors import WindpipeError
from ..version import FORMAT_VERSION, VERSION

MANIFEST = "manifest.json"
_LIBRARIES = ("numpy", "pandas", "pyarrow", "scipy", "typst", "windpowerlib")
_FARM_LIBRARIES = ("py_wake", "pyproj")

FileName = Annotated[str, Field(pattern=r"^[^/\\:.][^/\\:]*$")]


class ResultError(WindpipeError):
    """A stored result cannot be read, or a new one cannot be stored."""


class NewerFormatError(ResultError):
    """A later windpipe wrote this result."""


class Record(BaseModel):
    """A part of a stored JSON file."""

    model_config = ConfigDict(frozen=True, defer_build=True)


@dataclass(frozen=True, slots=True)
class Input:
    """A file that the assessment read. There may be thousands, so it is lighter than a Record."""

    path: str  # as the config gives it
    role: Literal["data", "reference", "other"]
    dropped: bool
    sha256: str | None  # None if it could not be opened
    source: int = 0  # of a reference's file: which of the site's references it belongs to
    site: str | None = None  # of a farm's data or reference: whose it is


class Project(Record):
    """Where the inputs' paths start from."""

    relative: str | None  # to the folder of results; None on another drive
    absolute: str


class HubWind(Record):
    height_m: float
    mean_speed_ms: float
    weibull_c_ms: float | None
    weibull_k: float | None
    power_density_wm2: float | None


class Yield(Record):
    turbine: str
    hub_height_m: float
    capacity_factor: float | None
    gross_aep_mwh: float
    net_aep_mwh: float
    p90_10y_mwh: float | None
    rated_speed_ms: float | None = None  # the recommended one
    keep_rating: bool | None = None
    cost_per_mwh: float | None = None
    turbines: int | None = None  # in a farm, whose totals these are
    wake_loss: float | None = None


class Pick(Record):
    turbine: str
    hub_height_m: float
    rated_power_kw: float
    specific_power_wm2: float
    net_aep_mwh: float
    cost_per_mwh: float


class Summary(Record):
    """The headline figures, copied from the tables so that they can be shown and compared without opening them."""

    annual: bool
    records: int | None
    last: datetime | None
    wind: tuple[HubWind, ...]
    energy: tuple[Yield, ...]  # best first
    failed_sensors: tuple[str, ...]
    set_aside: tuple[str, ...]
    currency: str | None = None
    shortlist: tuple[Pick, ...] = ()  # the cheapest few, each on its best tower


class Manifest(Record):
    """Every later release has to read this. A new field needs a default; any other change, a new format version."""

    format_version: Annotated[int, Field(strict=True, ge=1)]
    site: str  # or the farm's name
    kind: Kind = "site"
    serial: int  # counts the site's results, from 1
    created: datetime
    fingerprint: str  # of the config, the inputs and windpipe's version
    project: Project
    inputs: tuple[Input, ...]
    config: dict[str, Any]
    versions: dict[str, str]
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    omissions: tuple[str, ...]
    summary: Summary
    outputs: dict[FileName, str]  # SHA-256 by file name

    def to_bytes(self) -> bytes:
        return self.model_dump_json(indent=2).encode() + b"\n"


def read_manifest(folder: Path) -> Manifest:
    path = folder / MANIFEST
    try:
        version, manifest = _parsed(path.read_bytes())
    except (FileNotFoundError, NotADirectoryError, IsADirectoryError):
        raise ResultError(
            f"{folder}: no {MANIFEST} here, so this is not a result.\nName one site's folder, such as reports/ridge."
        ) from None
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise NewerFormatError(
            f"{folder}: this result is in format {version}, and windpipe {VERSION} knows only format {FORMAT_VERSION}."
            "\nUpgrade windpipe, or write to another folder with --out."
        )
    if manifest is None:
        raise ResultError(
            f"{path}: this manifest is damaged, or is not windpipe's.\nRun the site again for a new result."
        )
    return manifest


@lru_cache(maxsize=2)  # a run looks at a site's manifest many times, and it may list thousands of files
def _parsed(content: bytes) -> tuple[object, Manifest | None]:
    """The format that it states, and the manifest if it is one."""
    with suppress(ValueError):  # twice as quick as the way below, which also takes other encodings
        return (manifest := Manifest.model_validate_json(content)).format_version, manifest
    stored = None
    with suppress(ValueError, RecursionError):
        stored = json.loads(content)
        return (manifest := Manifest.model_validate(stored)).format_version, manifest
    return stored.get("format_version") if isinstance(stored, dict) else None, None


@cache
def installed_versions(kind: Kind = "site") -> dict[str, str]:
    """windpipe, and the libraries that can change a result's bytes."""
    from importlib.metadata import PackageNotFoundError, version

    versions = {"windpipe": VERSION} | {name: version(name) for name in _LIBRARIES}
    for name in _FARM_LIBRARIES if kind == "farm" else ():
        with suppress(PackageNotFoundError):  # the assessment says how to install it
            versions[name] = version(name)
    return versions
