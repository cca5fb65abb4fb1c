"""Commercial power curves: the Open Energy Platform's wind turbine library, as windpowerlib bundles it.

Only the standard library is used, so that a config's names are checked before anything heavy is imported.
"""

import csv
import difflib
import re
from dataclasses import dataclass, field
from functools import cache
from importlib.util import find_spec
from itertools import accumulate
from pathlib import Path

from ..errors import InputError, WindpipeError

SOURCE = "the Open Energy Platform's wind turbine library, as bundled with windpowerlib"


@dataclass(frozen=True)
class Entry:
    """A turbine of the catalogue, with its curve at standard density."""

    name: str  # what `catalogue:` takes
    manufacturer: str
    model: str  # the maker's own name for it, where the table has one
    rated_power_kw: float
    rotor_diameter_m: float
    hub_heights: tuple[float, ...]  # the towers on offer [m], where the table lists them
    iec_class: str | None  # the strongest that it is offered in, where the table says
    speed: tuple[float, ...] = field(repr=False)
    power_kw: tuple[float, ...] = field(repr=False)


def search(text: str = "") -> list[Entry]:
    """The turbines whose name, maker or model holds every word of the text, whatever its case and punctuation."""
    words = [_plain(word) for word in text.split()]
    return [
        entry
        for entry in _entries()
        if all(any(word in _plain(part) for part in (entry.name, entry.manufacturer, entry.model)) for word in words)
    ]


def find(name: str) -> Entry:
    """The turbine of this name, whatever its case and punctuation."""
    by_name = _by_name()
    if entry := by_name.get(_plain(name)):
        return entry
    close = difflib.get_close_matches(_plain(name), by_name, 4, 0.55)
    close.sort(key=lambda key: -sum(key.startswith(start) for start in accumulate(_plain(name))))  # by shared start
    near = search(name) or [by_name[key] for key in close]
    hint = f" Did you mean {' or '.join(entry.name for entry in near[:5])}?" if near else ""
    raise InputError(f'the catalogue has no turbine "{name}".{hint} "windpipe turbines" lists them all')


def _plain(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold())


@cache
def _by_name() -> dict[str, Entry]:
    return {_plain(entry.name): entry for entry in _entries()}


@cache
def _entries() -> tuple[Entry, ...]:
    details = _read("turbine_data.csv")
    return tuple(_entry(name, details[name], curve) for name, curve in sorted(_read("power_curves.csv").items()))


def _read(file: str) -> dict[str, dict[str, str]]:
    # Importing windpowerlib would import pandas and requests. Its oedb folder is not used: it updates that in place.
    package = find_spec("windpowerlib")
    if package is None or package.origin is None:
        raise WindpipeError("The turbine catalogue comes with windpowerlib. Install it: pip install windpowerlib")
    path = Path(package.origin).with_name("data") / "default_turbine_data" / file
    with path.open(encoding="utf-8", newline="") as lines:
        return {row.pop("turbine_type"): row for row in csv.DictReader(lines)}


def _entry(name: str, detail: dict[str, str], watts: dict[str, str]) -> Entry:
    speed, power = zip(*sorted((float(at), float(w) / 1000) for at, w in watts.items() if w), strict=True)
    return Entry(
        name=name,
        manufacturer=detail["manufacturer"],
        model=detail["name"],
        rated_power_kw=float(detail["nominal_power"]) / 1000,
        rotor_diameter_m=float(detail["rotor_diameter"]),
        hub_heights=tuple(float(h) for h in re.findall(r"\d+(?:\.\d+)?", detail["hub_height"].replace(",", "."))),
        iec_class=_iec_class(detail["wind_class_iec"]),
        speed=speed,
        power_kw=power,
    )


def _iec_class(text: str) -> str | None:
    """The strongest class listed. None where a special design is listed beside others, since it may be stronger."""
    found = re.findall(r"\b(I{1,3}|[123]|S) ?([ABC]?)\b", text.upper())
    classes = {("I" * int(wind) if wind.isdigit() else wind, turbulence) for wind, turbulence in found}
    if not classes or (len(classes) > 1 and any(wind == "S" for wind, _ in classes)):
        return None
    return "".join(min(classes))
