"""Page 1, which answers the question, and the contents."""

from .. import blocks as b
from ..formats import count, date, fixed, metres, percent, plain
from ..results import Results
from ..rows import Row
from ..tabular import Column, bars, number, shown, table
from ..wording import term
from .candidates import GROSS, P50, P90_TEN_YEARS, RANK, RATING, candidate_columns

# From roomy to tight: rows of the ranking, whether the other hub heights are listed, and the warnings' type size.
_LAYOUTS = ((10, True, 9.0), (6, True, 9.0), (6, False, 8.5), (4, False, 8.5), (3, False, 8.0), (3, False, 7.5))
_MOST_HEIGHTS = 4
_SYNTHETIC, _NOT_ANNUAL = "Synthetic data", "Not an annual result"
_ECHOES = {_SYNTHETIC: "are synthetic", _NOT_ANNUAL: "is not annual"}
_BASES = {
    "long_term": "corrected to the long term",
    "balanced": "seasonally balanced, with no long-term correction",
    "record": "as measured, with no long-term correction",
}


def marks(site: Row) -> tuple[str, ...]:
    """What every page must say, in case it is read alone."""
    return (_SYNTHETIC,) * bool(site.synthetic) + (_NOT_ANNUAL,) * (site.annual is False)


def front_matter(results: Results) -> b.Blocks:
    blocks = [b.first_page(_page(results, *layout) for layout in _LAYOUTS), b.label("Contents"), b.contents()]
    omitted = results["notes"].where(level="omission").grouped("topic")
    if omitted:
        reasons = ((term(topic), [note.text for note in notes]) for (topic,), notes in omitted.items())
        blocks += [b.label("Left out of this report"), b.terms(reasons)]
    return blocks


def _page(results: Results, ranked: int, other_heights: bool, warning_size: float) -> b.Blocks:
    banners, warnings = _banners(results.site, [note.text for note in results.notes("warning")])
    blocks = [b.title(_source(results.site)), *banners, *_wind(results, other_heights)]
    blocks += _ranking(results, ranked)
    if advice := results["rated_speed"].of(results.leader).having("advice").first:
        blocks += [b.label("Rated speed"), b.callout(advice.advice)]
    if results.site.kind != "weibull" and (campaign := results["campaign"]):
        blocks += [b.label("Measurement campaign, after MEASNET"), b.checks(map(_check, campaign))]
    if warnings:
        blocks += [b.label("Read with care"), b.warnings(warnings, warning_size)]
    return blocks


def _source(site: Row) -> str:
    height = metres(site.top_height_m)
    if site.kind == "weibull":
        return f"From Weibull parameters given for {height}, not from measurements."
    if site.kind == "histogram":
        return f"From a frequency table of wind speeds at {height}."
    basis = _BASES.get(site.basis, _BASES["record"])
    return f"From a record of {date(site.first)} to {date(site.last)} at up to {height}, {basis}."


def _banners(site: Row, warnings: list[str]) -> tuple[b.Blocks, list[str]]:
    """A banner for each mark, in the words of the warning that says the same; and the other warnings."""
    banners = []
    for mark in marks(site):
        text = next((text for text in warnings if _ECHOES[mark] in text.partition(". ")[0]), f"{mark}.")
        warnings = [other for other in warnings if other != text]
        lead, stop, rest = text.partition(". ")
        banners.append(b.banner(lead + stop, rest))
    return banners, warnings


def _wind(results: Results, other_heights: bool) -> b.Blocks:
    hubs = results["wind"].where(hub=True).by("-height_m")
    wind = next(iter(hubs.where(height_m=results.hub_height)))
    blocks = [
        b.label(f"Wind at the hub height of {metres(wind.height_m)}"),
        b.key_figures(
            ("Mean speed", fixed(wind.mean_speed_ms, 2), "m/s"),
            ("Weibull scale c", fixed(wind.weibull_c_ms, 2), "m/s"),
            ("Weibull shape k", fixed(wind.weibull_k, 2), ""),
            ("Power density", fixed(wind.power_density_wm2), "W/m²"),
            ("Air density", fixed(wind.air_density_kgm3, 3), "kg/m³"),
        ),
    ]
    if other_heights and 1 < len(hubs) <= _MOST_HEIGHTS:
        others = (
            f"At {metres(row.height_m)}: {fixed(row.mean_speed_ms, 2)} m/s, c {fixed(row.weibull_c_ms, 2)} m/s, "
            f"k {fixed(row.weibull_k, 2)}, {fixed(row.power_density_wm2)} W/m²."
            for row in hubs
            if row.height_m != wind.height_m
        )
        blocks.append(b.small_print(*others))
    return blocks


def _ranking(results: Results, most: int) -> b.Blocks:
    rows = results.ranking[:most]
    columns: list[Column] = [
        RANK,
        *candidate_columns(results),
        RATING,
        number("Mean speed", "m/s", "mean_speed_ms", 2),
        shown("Capacity factor", "gross", "capacity_factor", percent),
        GROSS,
        P50,
        P90_TEN_YEARS,
    ]
    if len(results.ranking) > 1:
        columns.append(bars("", rows, "net_aep_mwh", inner="p90_10y_mwh"))
    note = "P50 is the central estimate of one turbine's yearly energy, after losses."
    if results.leader.p90_10y_mwh is not None:
        note += " The mean of ten years has a 90% chance of exceeding P90."
    if len(rows) < len(results.ranking):
        note += f" These are the first {len(rows)} of {len(results.ranking)}; the Energy section ranks them all."
    label = "Turbines, ranked by net energy" if len(results.ranking) > 1 else "Energy"
    return [b.label(label), table("", rows, columns, note, strong=lambda row: row is rows[0])]


def _check(row: Row) -> tuple[bool, str, str]:
    if row.check == "length":
        found, asked = f"{count(round(row.value, 1), 'month')} of record", f"At least {plain(row.limit)} are asked for"
    elif row.check == "recovery":
        found, asked = f"{percent(row.value)} of data recovered", f"Over {percent(row.limit, 0)} is asked for"
    else:
        found = f"Measured to {percent(row.value, 0)} of hub height"
        asked = f"At least {percent(row.limit, 0)} is asked for"
    return bool(row.passed), found, asked
