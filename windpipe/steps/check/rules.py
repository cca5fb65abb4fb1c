"""What a result must agree with. Each check reads the published tables, as a reader would.

The bounds lie well outside what sound sites give, so a failure means a fault: in the data, or in windpipe.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from types import SimpleNamespace

import numpy as np
import pyarrow.compute as pc

from ...core.arrays import Floats
from ...core.measurements import Series
from ...tables.schema import Tables
from ...wind.seasons import MONTH_HOURS

_CLASS_MEANS = {"I": 10.0, "II": 8.5, "III": 7.5}


class Result:
    """A site's tables. One that is absent has no rows."""

    def __init__(self, tables: Tables, raw: Series | None, corrected: bool) -> None:
        self.tables, self.raw, self.corrected = tables, raw, corrected
        self.rows = cache(
            lambda name: [SimpleNamespace(**r) for r in tables[name].to_pylist()] if name in tables else []
        )

    @cached_property
    def site(self) -> SimpleNamespace:
        return self.rows("site")[0]

    @cached_property
    def hubs(self) -> dict[float, SimpleNamespace]:
        return {row.height_m: row for row in self.rows("wind") if row.hub}

    def at_hubs(self, name: str) -> Iterator[tuple[SimpleNamespace, SimpleNamespace]]:
        """Each hub's row of the wind table, with this table's columns at its height."""
        for height, hub in self.hubs.items() if name in self.tables else ():
            table = self.tables[name].filter(pc.equal(self.tables[name]["height_m"], height))
            if table.num_rows:
                yield hub, SimpleNamespace(**{key: np.array(values) for key, values in table.to_pydict().items()})

    def by_candidate(self, name: str, column: str) -> Iterator[tuple[SimpleNamespace, Floats]]:
        """Each row of the energy table, with its values in this table's column."""
        found: dict[tuple[str, float], list[float]] = {}
        keys = ("turbine", "hub_height_m", column)
        for turbine, height, value in zip(*(self.column(name, key) for key in keys), strict=True):
            found.setdefault((turbine, height), []).append(value)
        for row in self.rows("energy"):
            if (values := found.get((row.turbine, row.hub_height_m))) and row.gross_aep_mwh > 0:
                yield row, np.array(values)

    def column(self, name: str, column: str) -> list[float]:
        return self.tables[name][column].to_pylist() if name in self.tables else []


@dataclass(frozen=True)
class Check:
    name: str
    what: str
    low: float | None
    high: float | None
    values: Callable[[Result], Iterable[float]]
    cause: str = "This is a fault in windpipe; please report it."


def _rose_mean(result: Result) -> Iterator[float]:
    for hub, rose in result.at_hubs("sectors"):
        yield np.nansum(rose.share * rose.mean_speed_ms.astype(float)) / hub.mean_speed_ms


def _histogram_mean(result: Result) -> Iterator[float]:
    for hub, bins in result.at_hubs("histogram"):
        yield (bins.share * (bins.lower_ms + bins.upper_ms) / 2).sum() / hub.mean_speed_ms


def _months_mean(result: Result) -> Iterator[float]:
    for hub, months in result.at_hubs("months"):
        if months.month.size == 12 and result.site.basis != "record":
            yield np.average(months.mean_speed_ms, weights=MONTH_HOURS) / hub.mean_speed_ms


def _hours_mean(result: Result) -> Iterator[float]:
    return (h.mean_speed_ms.mean() / hub.mean_speed_ms for hub, h in result.at_hubs("hours") if h.hour.size == 24)


def _months_energy(result: Result) -> Iterator[float]:
    for row, months in result.by_candidate("monthly_energy", "gross_mwh"):
        if months.size == 12 and result.site.basis != "record":
            yield months.sum() / row.gross_aep_mwh


def _years_energy(result: Result) -> Iterator[float]:
    return (mwh.mean() / row.gross_aep_mwh for row, mwh in result.by_candidate("yearly_energy", "gross_mwh"))


def _losses(result: Result) -> Iterator[float]:
    for row, lost in result.by_candidate("losses", "loss_mwh"):
        yield (row.net_aep_mwh + lost.sum()) / row.gross_aep_mwh


def _chances(result: Result) -> Iterator[float]:
    for row in result.rows("exceedance"):
        yield max(row.p99_mwh - row.p90_mwh, row.p90_mwh - row.p75_mwh, row.p75_mwh - row.p50_mwh) / row.p50_mwh
    yield from ((r.p90_1y_mwh - r.p90_10y_mwh) / r.net_aep_mwh for r in result.rows("energy") if r.p90_10y_mwh)


def _weibull_energy(result: Result) -> Iterator[float]:
    """Of turbines that run: the little that another gives comes from the tail, which no fit follows."""
    return (r.weibull_aep_mwh / r.gross_aep_mwh for r in result.rows("energy") if r.capacity_factor > 0.15)


def _implied_exponent(result: Result) -> Iterator[float]:
    top = next(row for row in result.rows("wind") if row.height_m == result.site.top_height_m)
    for height, hub in result.hubs.items():
        if height > 1.1 * top.height_m and hub.basis == top.basis and result.site.shear_method != "given":
            yield math.log(hub.mean_speed_ms / top.mean_speed_ms) / math.log(height / top.height_m)


def _against_record(result: Result) -> Iterator[float]:
    if result.site.basis in ("balanced", "long_term") and result.site.annual:
        yield from (hub.mean_speed_ms / hub.record_mean_speed_ms for hub in result.hubs.values())


def _storm_margin(result: Result) -> Iterator[float]:
    return (row.v50_ms / row.highest_ms for row in result.rows("extremes"))


def _storm_over_mean(result: Result) -> Iterator[float]:
    return (row.v50_ms / result.hubs[row.height_m].mean_speed_ms for row in result.rows("extremes"))


def _class_mean(result: Result) -> Iterator[float]:
    for row in result.rows("extremes"):
        if row.iec_class in _CLASS_MEANS:
            yield result.hubs[row.height_m].mean_speed_ms / _CLASS_MEANS[row.iec_class]


def _turbulence(result: Result) -> Iterator[float]:
    bins = [row for row in result.rows("turbulence") if row.direction_deg is None and 6 <= row.speed_ms <= 12]
    if bins:
        yield float(np.average([row.mean_ti for row in bins], weights=[row.records for row in bins]))


def _lost_rows(result: Result) -> Iterator[float]:
    if "files" in result.tables:
        counts = result.tables["files"].select(["rows", "rows_used", "rows_duplicate", "rows_broken"]).drop_null()
        rows, *parts = (column.to_numpy() for column in counts.columns)
        yield from np.unique(rows - sum(parts)).tolist()
    yield from (row.records - row.missing - row.removed - row.valid for row in result.rows("channels"))


def _recovery(result: Result) -> Iterator[float]:
    if raw := result.raw:
        span = (raw.time[-1] - raw.time[0]) / np.timedelta64(1, "s") + raw.duration_s[-1]
        yield from (row.recovery * span / raw.duration_s.sum() for row in result.rows("channels"))


def _against_cups(result: Result) -> Iterator[float]:
    """The speeds in use at each height, over those of the raw anemometer there that is most like them."""
    if result.raw is None or result.corrected:
        return
    every = max(result.raw.time.size // 5000, 1)
    for level in result.rows("levels"):
        used = result.tables["series"][f"speed_{level.height_m:g}m_ms"].to_numpy()[::every]
        own = ~result.tables["series"][f"filled_{level.height_m:g}m"].to_numpy()[::every] & (used > 3)
        raw = [result.raw.values[c.column][::every] for c in result.raw.means("speed") if c.height_m == level.height_m]
        ratios = [np.median(used[both] / cup[both]) for cup in raw if (both := own & (cup > 0)).any()]
        if ratios:
            yield float(min(ratios, key=lambda ratio: abs(ratio - 1)))


def _of_hubs(column: str) -> Callable[[Result], Iterable[float]]:
    return lambda result: [getattr(hub, column) for hub in result.hubs.values()]


_FAULTY = "Look for a faulty anemometer, or a wrong height or unit."
_GAPS = "The gaps in the record may favour some winds."

CHECKS = (
    Check("rows", "rows and values not accounted for", 0, 0, _lost_rows),
    Check("recovery", "recovery over the share of rows present", None, 1.001, _recovery),
    Check("raw_speeds", "the speeds in use over the raw anemometers'", 0.9, 1.1, _against_cups, _FAULTY),
    Check("record_mean", "the mean speed over the record's own", 0.75, 1.33, _against_record, _GAPS),
    Check("shear", "the shear exponent from the top anemometer to the hub", -0.15, 0.75, _implied_exponent, _FAULTY),
    Check(
        "shape", "Weibull k", 1.0, 6.0, lambda r: _of_hubs("weibull_k")(r) if r.site.kind != "weibull" else (), _FAULTY
    ),
    Check("cube", "mean v³ over the cube of the mean", 0.999, None, _of_hubs("energy_pattern_factor")),
    Check("density", "air density in kg/m³", 0.6, 1.6, _of_hubs("air_density_kgm3"), "Check the sensors' units."),
    Check("turbulence", "mean turbulence from 6 to 12 m/s", 0.02, 0.4, _turbulence, "Check the column of SD."),
    Check("histogram", "the histogram's mean speed over the site's", 0.9, 1.1, _histogram_mean, _FAULTY),
    Check("rose", "the rose's mean speed over the site's", 0.85, 1.15, _rose_mean, "The vane fails in some winds."),
    Check("months", "the months' mean speed over the site's", 0.97, 1.03, _months_mean, _GAPS),
    Check("hours", "the hours' mean speed over the site's", 0.95, 1.05, _hours_mean, _GAPS),
    Check("monthly_energy", "the months' energy over the year's", 0.97, 1.03, _months_energy),
    Check("yearly_energy", "the years' mean energy over the long term's", 0.94, 1.06, _years_energy, _GAPS),
    Check("weibull_energy", "the Weibull fit's energy over the record's", 0.85, 1.15, _weibull_energy, _FAULTY),
    Check("losses", "net energy and losses over gross energy", 0.9999, 1.0001, _losses),
    Check("chances", "a likelier energy's excess over a less likely one", None, 0, _chances),
    Check("storms", "the 50-year wind over the highest measured", 1.0, None, _storm_margin, _FAULTY),
    Check("storm_ratio", "the 50-year wind over the mean speed", 2.0, 12.0, _storm_over_mean, _FAULTY),
    Check("class", "the mean speed over that of the site's IEC class", None, 1.0, _class_mean),
)
