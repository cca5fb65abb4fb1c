"""Which turbine? The catalogue's, on their towers, by the cost of their energy in this wind."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from statistics import median

import numpy as np

from ...config.costs import CostsConfig, ShortlistConfig
from ...config.turbine import TurbineConfig
from ...core.constants import BETZ_LIMIT, MWH_PER_KW
from ...core.notes import Note, assumption, omission
from ...energy import cost as model
from ...energy.production import mean_power
from ...energy.rating import LIGHTEST, likely_too_weak
from ...errors import InputError
from ...tables.cost import ShortlistRow
from ...tables.energy import EnergyRow
from ...turbines.catalogue import Entry, search
from ...turbines.mechanics.rotor import specific_power
from ...turbines.power_curve import CurveTurbine
from ...wind.climate import Climate
from ...wind.extremes import class_suits
from ...wording.phrases import counted, listed
from ..base import Said, say
from ..climate.site_class import SiteClasses
from ..turbines.notes import EARLIEST_CUT_OUT
from ..winds import ShearUsed, Winds
from .pricing import cost_per_mwh

SCOUTING_HEIGHT = 100.0  # m: where the wind is first worked out, when no turbine names a hub height
_GROUND_CLEARANCE = 10.0  # m, under the blades
_BETZ, _SHORT = "break the Betz limit", "stop short of cut-out"


def shortlist(
    winds: Winds, classes: SiteClasses, yields: Sequence[EnergyRow], costs: CostsConfig, config: ShortlistConfig
) -> tuple[list[ShortlistRow], Said]:
    """Finds the table's rows, cheapest first. The losses are those of the energy step's rows."""
    kept = median([row.net_aep_mwh / row.gross_aep_mwh for row in yields if row.gross_aep_mwh > 0] or [1.0])
    offers = [(entry, height) for entry in search() if not _fault(entry.name) for height in _towers(entry, config)]
    climates = _climates(winds, sorted({height for _, height in offers}))
    site = {height: classes.at(height, climate.mean) or "" for height, climate in climates.items()}
    suited = [(entry, height) for entry, height in offers if _may_stand(entry, site[height])]
    priced = (_row(entry, height, climates[height], site[height], kept, costs) for entry, height in suited)
    cheapest = sorted(filter(None, priced), key=lambda row: row.cost_per_mwh)
    best = {row.turbine: row for row in reversed(cheapest)}
    rows = [replace(row, rank=rank, best_tower=row is best[row.turbine]) for rank, row in enumerate(cheapest, 1)]
    if not rows:
        why = "gives any energy in this wind" if suited else "suits the site's class" if offers else "fits the heights"
        return rows, say(omission("turbines", f"There is no shortlist: no turbine of the catalogue {why}."))
    unsuited = len({entry.name for entry, _ in offers} - {entry.name for entry, _ in suited})
    return rows, Said(ShortlistRow.table(rows), tuple(_notes(config, unsuited, winds.shear)))


def cheapest_turbine(
    winds: Winds, classes: SiteClasses, costs: CostsConfig, config: ShortlistConfig
) -> tuple[TurbineConfig, Said]:
    """The turbine to assess where the config names none."""
    rows, said = shortlist(winds, classes, (), costs, config)
    if not rows:
        raise InputError(f"{said.notes[0]}\nName a turbine and a hub height.")
    name, height = rows[0].turbine, rows[0].hub_height_m
    text = f"No turbine was named, so the first of the shortlist is assessed: {name} at {height:g} m."
    return TurbineConfig(name=name, catalogue=name, hub_heights=(height,)), say(assumption("turbines", text))


@cache
def _turbine(name: str) -> CurveTurbine:
    return CurveTurbine.from_catalogue(name)


@cache
def _fault(name: str) -> str | None:
    turbine = _turbine(name)
    if turbine.power_coefficient(np.arange(2, 15, 0.25)).max() > BETZ_LIMIT:
        return _BETZ
    return _SHORT if turbine.cut_out < EARLIEST_CUT_OUT else None


def _towers(entry: Entry, config: ShortlistConfig) -> list[float]:
    blade = entry.rotor_diameter_m / 2
    return [
        height
        for height in dict.fromkeys(config.hub_heights or entry.hub_heights)
        if blade + _GROUND_CLEARANCE <= height <= (config.max_tip_height or np.inf) - blade
        and not model.outside_range(entry.rated_power_kw, entry.rotor_diameter_m, height)
    ]


def _climates(winds: Winds, heights: Sequence[float]) -> dict[float, Climate]:
    """The wind is carried to heights 15% apart, and to the hubs; between those it is scaled."""
    if not heights:
        return {}
    count = 1 + int(np.ceil(np.log(heights[-1] / heights[0]) / 0.15))
    nodes = sorted({*np.geomspace(heights[0], heights[-1], count).tolist(), *set(heights) & winds.climates.keys()})
    carried, logs = [winds.climate_at(node) for node in nodes], np.log(nodes)
    means = np.exp(np.interp(np.log(heights), logs, np.log([climate.mean for climate in carried])))
    nearest = [carried[index] for index in np.abs(np.subtract.outer(np.log(heights), logs)).argmin(axis=1)]
    return {z: near.scaled(float(mean) / near.mean) for z, near, mean in zip(heights, nearest, means, strict=True)}


def _may_stand(entry: Entry, site_class: str) -> bool:
    too_weak = class_suits(entry.iec_class or "", site_class) is False
    return not (too_weak or likely_too_weak(_turbine(entry.name), site_class))


def _row(
    entry: Entry, height: float, climate: Climate, site_class: str, kept: float, costs: CostsConfig
) -> ShortlistRow | None:
    rating, diameter = entry.rated_power_kw, entry.rotor_diameter_m
    power = kept * mean_power(_turbine(entry.name), climate)
    installed = costs.dollar * model.installed_cost(rating, diameter, height)
    if (cost := cost_per_mwh(installed, rating, power * MWH_PER_KW, costs)) is None:
        return None
    return ShortlistRow(
        turbine=entry.name,
        hub_height_m=height,
        rank=0,
        best_tower=False,
        manufacturer=entry.manufacturer,
        rated_power_kw=rating,
        rotor_diameter_m=diameter,
        specific_power_wm2=specific_power(rating, diameter),
        tip_height_m=height + diameter / 2,
        mean_speed_ms=climate.mean,
        net_aep_mwh=power * MWH_PER_KW,
        net_capacity_factor=power / rating,
        installed_cost=installed,
        cost_per_mwh=cost,
        currency=costs.currency,
        turbine_class=entry.iec_class,
        site_class=site_class or None,
        class_suits=class_suits(entry.iec_class or "", site_class),
    )


def _notes(config: ShortlistConfig, unsuited: int, shear: ShearUsed) -> Iterator[Note]:
    faults = {entry.name: _fault(entry.name) for entry in search()}
    reasons = [
        f"curves that {fault} ({', '.join(name for name in faults if faults[name] == fault)})"
        for fault in dict.fromkeys(filter(None, faults.values()))
    ]
    if towerless := sum(not (faults[entry.name] or _towers(entry, config)) for entry in search()):
        limited = config.hub_heights or config.max_tip_height
        reasons.append(f"{counted(towerless, 'turbine')} with no tower {'that fits' if limited else 'listed'}")
    if unsuited:
        reasons.append(f"{counted(unsuited, 'turbine')} built for a milder wind")
    yield assumption("turbines", f"The shortlist leaves out {listed(reasons)}.")
    if shear.method == "assumed" and shear.alpha:
        yield assumption("turbines", f"The shortlist's towers rest on an assumed shear exponent of {shear.alpha:.3f}.")
    yield assumption(
        "turbines",
        "Where the catalogue states no wind class, the shortlist takes a turbine under "
        f"{LIGHTEST['III']:g} W/m² for class III, and one under {LIGHTEST['II']:g} for class II.",
    )
