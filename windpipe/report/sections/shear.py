"""How speed grows with height, and how well that was seen to hold."""

import numpy as np

from .. import blocks as b
from ..figures import axes
from ..figures.heat_map import month_by_hour
from ..figures.palette import BLUE, GRID, INK, ORANGE, PALE_BLUE
from ..figures.plot import Plot
from ..formats import figures, fixed, metres, percent
from ..results import Results
from ..rows import Rows
from ..tabular import Column, number, share, table, words
from ..wording import phrase, term

_EXPONENT = "Shear exponent α"


def section(results: Results) -> b.Blocks:
    if len(results["wind"]) < 2:
        return []
    shear = results["shear"].having("shear_alpha")
    blocks = [_introduction(results)]
    if sectors := shear.where(grouping="sector"):
        blocks += b.beside(_profile(results, b.HALF), _by_sector(sectors, shear.where(grouping="average")))
    else:
        blocks.append(_profile(results, b.FULL))
    if grid := shear.where(grouping="month_hour"):
        note = "Shear is mostly high when the air is stable, as at night, and low when the sun's heat mixes it."
        blocks.append(month_by_hour(grid, "shear_alpha", _EXPONENT).figure("Shear by month and hour", note))
    if checks := results["shear_check"]:
        blocks.append(_withheld(checks))
    return blocks


def _introduction(results: Results) -> b.Block:
    site, wind = results.site, next(iter(results.at_hub("wind")))
    power = site.shear_law != "log"
    value = (
        f"an exponent α of {fixed(wind.shear_alpha, 3)}"
        if power
        else f"a roughness length of {figures(wind.roughness_m, 2)} m"
    )
    sentences = [f"Speeds are carried to hub height by the {'power' if power else 'logarithmic'} law."]
    if site.shear_method == "assumed":
        sentences.append(f"Shear was not measured: {value} is assumed.")
    elif site.shear_method == "given":
        sentences.append(f"It uses {value}, which was given, not measured.")
    else:
        how = "as one average" if site.shear_method == "average" else phrase(site.shear_method)
        sentences.append(f"Shear is measured, and applied {how}; on average it has {value}.")
    if site.displacement_m:
        sentences.append(f"A displacement height of {metres(site.displacement_m)} is taken off every height.")
    if check := results["shear_check"].where(selected=True).first:
        sentences.append(
            f"With the anemometer at {metres(check.withheld_height_m)} withheld, this method predicts its mean speed "
            f"from those below with an error of {percent(check.error, signed=True)}."
        )
    return b.paragraph(*sentences)


def _profile(results: Results, width: float) -> b.Block:
    """The fitted laws where shear is measured; else just the speeds that the law gives."""
    profile, wind = results["profile"].by("height_m"), results["wind"].by("height_m")
    fitted = bool(profile.having("measured_ms"))
    speeds = [profile[name] for name in ("measured_ms", "power_law_ms", "log_law_ms")]
    spread = np.concatenate(speeds) if fitted else wind["mean_speed_ms"]
    plot = Plot(
        axes.spanning("Mean speed (m/s)", spread * 0.96, spread * 1.03),
        axes.spanning("Height (m)", 0, wind["height_m"] * 1.03),
        width,
        160 if width == b.HALF else 135,
    )
    if not fitted:
        plot.line(wind["mean_speed_ms"], wind["height_m"], GRID, weight=1.5)
        known = "Given" if results.site.kind == "weibull" else "Measured"
        for rows, colour, key in ((wind.where(measured=True), INK, known), (wind.where(measured=False), ORANGE, "Hub")):
            plot.dots(rows["mean_speed_ms"], rows["height_m"], colour, key if rows else "")
        return plot.figure("Mean speed by height")
    for values, colour, key in ((speeds[1], BLUE, "Power law"), (speeds[2], ORANGE, "Logarithmic law")):
        if np.isfinite(values).any():
            plot.line(values, profile["height_m"], colour, key, dashed=colour == ORANGE)
    plot.dots(speeds[0], profile["height_m"], INK, "Measured")
    note = "Means of the records that shear is fitted to. Light winds are left out, so these exceed the site's means."
    return plot.figure("Shear profile", note if results.site.kind == "series" else "")


def _by_sector(sectors: Rows, average: Rows) -> b.Block:
    plot = Plot(axes.DIRECTION, axes.spanning(_EXPONENT, 0, sectors["shear_alpha"], average["shear_alpha"]), height=160)
    plot.columns(sectors["direction_deg"], sectors["shear_alpha"], PALE_BLUE, "Sector", width=24)
    for row in average:
        plot.line([plot.x.low, plot.x.high], row.shear_alpha, INK, "All directions", 0.9, dashed=True)
    return plot.figure("Shear by direction")


def _withheld(checks: Rows) -> b.Block:
    first = next(iter(checks))
    columns = [
        words("Shear applied", lambda row: term(row.method)),
        number("Measured", "m/s", "measured_ms", 2),
        number("Predicted", "m/s", "predicted_ms", 2),
        share("Error", "error", signed=True),
        Column("90% interval", "", lambda row: "" if row.interval_90 is None else f"±{percent(row.interval_90)}"),
    ]
    caption = (
        f"The withheld anemometer at {metres(first.withheld_height_m)}, "
        f"predicted from {metres(first.from_height_m)} and below"
    )
    note = (
        "The method in bold is the one used. The interval is the one that would have been stated without this test; "
        "the error found here informs the uncertainty of shear."
    )
    return table(caption, checks, columns, note, lambda row: row.selected)
