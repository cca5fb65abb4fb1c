"""The wind by direction at each hub: Weibull by sector, the rose, and the WAsP .tab file."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Floats
from ...core.constants import SECTORS
from ...core.notes import Note, omission, warning
from ...core.small_tables import Histogram
from ...readers.histogram.wasp_tab import write_tab
from ...tables.wind import RoseRows, SectorRow
from ...wind.climate import Bins, Climate, Samples
from ...wind.sectors import sector_centres, sector_of
from ...wind.weibull import FitError, fit_weibull
from ..base import Said
from ..read.step import SiteData
from ..winds import HeightWind, Winds

_ROSE_EDGES = np.array([0, 4, 8, 12, 16, np.inf])  # m/s
_LEAST_RECORDS = 30  # in a sector, for a fit
_CALM = 1.0  # m/s, below which a record needs no direction
_MOST_UNKNOWN = 0.25  # of the time without a direction, before the reader is warned


@dataclass(frozen=True)
class Sector:
    direction_deg: float
    share: float  # of the time that has a direction
    climate: Climate | None


def directions(winds: Winds, data: SiteData, site: str, wanted: bool) -> Said:
    split = {wind.height_m: by_sector(wind, winds) if wanted else [] for wind in winds.hubs}
    title = f"{site}{' (synthetic data)' if data.synthetic else ''}: hub-height wind climate from windpipe"
    files = {
        f"wind_{height:g}m.tab": write_tab(_histogram(height, winds.climates[height], sectors, data), title)
        for height, sectors in split.items()
    }
    split = {height: sectors for height, sectors in split.items() if sectors}
    if not split:
        why = "the data hold no direction" if wanted else "sectors are switched off"
        return Said(files=files, notes=(omission("wind", f"There is no wind rose: {why}."),))
    notes: list[Note] = []
    if winds.timeline and not (winds.reference and winds.reference.direction is not None):
        unknown = float(np.mean(winds.timeline.sector[winds.timeline.any_speed >= _CALM] == SECTORS))
        if unknown > _MOST_UNKNOWN:
            notes.append(warning("wind", f"{unknown:.0%} of the records have no direction; the rose shows the rest."))
    rose = RoseRows.table(
        RoseRows(
            height_m=height,
            direction_deg=sector.direction_deg,
            lower_ms=_ROSE_EDGES[:-1],
            upper_ms=np.append(_ROSE_EDGES[1:-1], np.nan),
            share=_shares(sector, _ROSE_EDGES),
        )
        for height, sectors in split.items()
        for sector in sectors
    )
    table = SectorRow.table(row for height, sectors in split.items() for row in _rows(height, sectors))
    return Said(table | rose, tuple(notes), files)


def by_sector(wind: HeightWind, winds: Winds) -> list[Sector]:
    """A hub's wind in each direction sector; none where it has no directions."""
    climate, source = wind.climate, wind.histogram
    parts: list[tuple[float, Floats, Climate | None]] = []
    if isinstance(climate, Samples) and (directed := winds.with_directions(wind.height_m)):
        climate, sector = directed[0], sector_of(directed[1]).astype(np.int8)
        for index, centre in enumerate(sector_centres().tolist()):
            inside = np.flatnonzero(sector == index)
            parts.append((centre, climate.weight[inside], climate.subset(inside) if inside.size else None))
    elif isinstance(climate, Bins) and source and source.sector_deg is not None and source.sector_share is not None:
        for centre, weight in zip(source.sector_deg.tolist(), source.sector_share.T, strict=True):
            parts.append((centre, weight, replace(climate, weight=weight / weight.sum()) if weight.any() else None))
    total = sum(float(weight.sum()) for _, weight, _ in parts)
    if not total or len(parts) < 2:
        return []
    return [Sector(centre, float(weight.sum()) / total, part) for centre, weight, part in parts]


def _shares(sector: Sector, edges: Floats) -> Floats:
    return sector.share * sector.climate.shares(edges) if sector.climate else np.zeros(edges.size - 1)


def _rows(height: float, sectors: list[Sector]) -> Iterator[SectorRow]:
    power = [sector.share * sector.climate.power_density if sector.climate else 0.0 for sector in sectors]
    for sector, own in zip(sectors, power, strict=True):
        row = SectorRow(height_m=height, direction_deg=sector.direction_deg, share=sector.share)
        if (climate := sector.climate) and (not isinstance(climate, Samples) or climate.speed.size >= _LEAST_RECORDS):
            with suppress(FitError):
                weibull = fit_weibull(climate)
                row = replace(row, weibull_c_ms=weibull.c, weibull_k=weibull.k)
        energy = own / sum(power) if any(power) else None
        yield replace(row, mean_speed_ms=climate.mean if climate else None, energy_share=energy)


def _histogram(height: float, climate: Climate, sectors: list[Sector], data: SiteData) -> Histogram:
    """All of the time in bins 1 m/s wide; time with no direction is shared out like the rest of its bin."""
    edges = climate.whole_edges()
    share, by_sector = climate.shares(edges), None
    if sectors:
        known = np.column_stack([_shares(sector, edges) for sector in sectors])
        known[known.sum(axis=1) == 0] = [sector.share for sector in sectors]
        by_sector = share[:, None] * known / known.sum(axis=1, keepdims=True)
    origin = data.series or next(iter(data.histograms), None)
    return Histogram(
        lower=edges[:-1],
        upper=edges[1:],
        speed=edges[:-1] + 0.5,
        share=share,
        height_m=height,
        sector_deg=np.array([sector.direction_deg for sector in sectors]) if sectors else None,
        sector_share=by_sector,
        latitude=origin.latitude if origin else None,
        longitude=origin.longitude if origin else None,
    )
