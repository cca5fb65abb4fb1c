"""How close each turbine comes to the ideal, the room it needs, and its first-pass sizing."""

import numpy as np

from .. import blocks as b
from ..figures import axes
from ..figures.palette import BLUE, GREY, INK, ORANGE, SERIES, SILVER
from ..figures.plot import Plot
from ..formats import amount, figures, fixed, percent, plain, shorten
from ..results import Results
from ..rows import Row, Rows
from ..tabular import Column, number, share, shown, table, words
from .candidates import HUB, RANK, YEARLY

# Without sizing, the section stays within a page.
_MOST_ROWS = 14
_MOST_CP_CURVES = 3
_NAME_LENGTH = 24


def section(results: Results) -> b.Blocks:
    capture = results["capture"].having("capture_coefficient")
    blocks = []
    if capture:
        compared = _constant_speed(results)
        blocks.append(_introduction(results, capture))
        if cp := results["cp_curves"]:
            blocks += b.beside(_capture_curves(results, capture, b.HALF), _cp_curves(cp))
        else:
            blocks.append(_capture_curves(results, capture, b.FULL))
        blocks += [_capture_table(results, capture, _MOST_ROWS // 2 if compared else _MOST_ROWS), *compared]
    return blocks + _sizing(results)


def _introduction(results: Results, capture: Rows) -> b.Block:
    return b.paragraph(
        "The yardstick is Carlin's: an unrestricted rotor at the Betz limit, in a Rayleigh wind of the site's mean.",
        "A turbine's capture coefficient is its gross energy over that of such a rotor of its own size.",
        *(
            f"{results.title(row)} captures {percent(row.capture_coefficient, 0)}."
            for row in capture.of(results.leader)
        ),
    )


def _name(results: Results) -> Column:
    names = results.names(_NAME_LENGTH)
    return words("Turbine", lambda row: names[row.turbine])


def _capture_curves(results: Results, capture: Rows, width: float) -> b.Block:
    curves = results["capture_curves"]
    plot = Plot(
        axes.spanning("Rated speed over mean speed", 0.5, 3, capture["rated_ratio"], steps=7),
        axes.spanning("Capture coefficient", 0, 1, capture["capture_coefficient"]),
        width,
        165,
    )
    for (cut_out,), rows in curves.grouped("cut_out_ratio").items():
        ratio, captured = np.array([(row.rated_ratio, row.capture_coefficient) for row in rows]).T
        plot.line(ratio, captured, GREY if cut_out is None else SILVER, weight=0.9)
        if cut_out is not None:
            plot.remark(ratio[-1], captured[-1], f"cut-out {plain(cut_out)}×", "right", GREY, (8, -7))
    plot.key("Betz rotor, by its cut-out over the mean speed", SILVER, "line")
    plot.dots(capture["rated_ratio"], capture["capture_coefficient"], BLUE, "Turbine, with its rank")
    plot.dots(capture.of(results.leader)["rated_ratio"], capture.of(results.leader)["capture_coefficient"], ORANGE)
    placed = capture.having("rated_ratio").grouped("turbine", "hub_height_m")
    dots = {key: plot.place(rows[0].rated_ratio, rows[0].capture_coefficient) for key, rows in placed.items()}
    taken = np.array(list(dots.values())).reshape(-1, 2)
    for candidate in results.shortlist[:_MOST_ROWS]:
        if (key := (candidate.turbine, candidate.hub_height_m)) in placed:
            taken = _label_dot(plot, placed[key][0], str(candidate.rank), taken)
    return plot.figure("Each turbine on the capture-coefficient curves")


def _label_dot(plot: Plot, row: Row, text: str, taken: np.ndarray) -> np.ndarray:
    """Label a dot on a side that is clear of the places taken, if one is; and return those places."""
    x, y = plot.place(row.rated_ratio, row.capture_coefficient)
    for across, up in ((0, 7.5), (0, -7.5), (8, 0), (-8, 0)):
        spot = np.array([x + across, y - up])
        if np.hypot(*(taken - spot).T).min() > 7:
            plot.remark(row.rated_ratio, row.capture_coefficient, text, offset=(across, up))
            return np.vstack([taken, spot])
    return taken


def _cp_curves(curves: Rows) -> b.Block:
    names = curves.distinct("turbine")[:_MOST_CP_CURVES]
    plot = Plot(
        axes.spanning("Tip-speed ratio", 0, curves["tip_speed_ratio"]),
        axes.spanning("Power coefficient, Cp", 0, curves["given_cp"] * 1.05, np.maximum(curves["fitted_cp"], 0)),
        height=165,
    )
    for name, colour in zip(names, SERIES, strict=False):
        curve = curves.where(turbine=name)
        plot.line(curve["tip_speed_ratio"], curve["fitted_cp"], colour)
        plot.dots(curve["tip_speed_ratio"], curve["given_cp"], colour, shorten(name, _NAME_LENGTH), 2.3)
    plot.key("Carlin's double exponential, fitted" if curves.having("fitted_cp") else "", INK, "line")
    return plot.figure("Rotor efficiency against tip-speed ratio")


def _span(heading: str, unit: str, name: str) -> Column:
    def cell(row: Row) -> str:
        ends = (getattr(row, name.format(end)) for end in ("min", "max"))
        return "–".join(filter(None, (figures(value, 2) for value in ends)))

    return Column(heading, unit, cell)


def _capture_table(results: Results, capture: Rows, most: int) -> b.Block:
    turbines = {row.turbine: vars(row) for row in results["turbines"]}
    found = capture.grouped("turbine", "hub_height_m")
    rows = [
        Row(**turbines[row.turbine] | vars(row), rank=candidate.rank)
        for candidate in results.shortlist
        for row in found.get((candidate.turbine, candidate.hub_height_m), [])
    ]
    columns = [
        RANK,
        _name(results),
        HUB,
        number("Capture coefficient", "", "capture_coefficient", 2),
        share("Of site's Betz limit", "site_betz_share", 0),
        share("Below cut-in", "lost_below_cut_in"),
        share("Above rated", "lost_above_rated"),
        share("Above cut-out", "lost_above_cut_out"),
        _span("Spacing in a row", "m", "row_spacing_{}_m"),
        _span("Between rows", "m", "between_rows_{}_m"),
        _span("Land each", "ha", "land_{}_ha"),
    ]
    note = (
        "Below cut-in, above rated and above cut-out are the shares of the wind's energy that is given up there. "
        "Spacing is the rule of thumb: 3 to 5 diameters within a row, and 5 to 9 between rows."
    )
    if len(rows) > most:
        note += (
            f" These are the first {most} of {len(rows)} turbines; capture.parquet and turbines.parquet hold them all."
        )
    return table("Capture, energy given up and spacing, at each turbine's best hub height", rows[:most], columns, note)


def _constant_speed(results: Results) -> b.Blocks:
    rows = [row for candidate in results.shortlist for row in results["constant_speed"].of(candidate)]
    if not rows:
        return []
    columns = [
        _name(results),
        HUB,
        shown("Variable speed", YEARLY, "variable_speed_mwh", amount),
        shown("Speed by rule", "rpm", "rule_rpm", figures),
        shown("Energy", YEARLY, "rule_mwh", amount),
        share("Gain of variable", "gain_over_rule", signed=True),
        shown("Best speed", "rpm", "best_rpm", figures),
        shown("Energy", YEARLY, "best_mwh", amount),
        share("Gain of variable", "gain_over_best", signed=True),
    ]
    note = (
        "Energy at the shaft. The rule sets the constant speed for the most productive wind; the best is searched for."
    )
    return [table("Constant against variable rotor speed", rows[:_MOST_CP_CURVES], columns, note)]


def _sizing(results: Results) -> b.Blocks:
    designs = [(candidate, rows) for candidate in results.shortlist if (rows := results["design"].of(candidate))]
    if not designs:
        return []
    return [
        b.heading("First-pass sizing", 2),
        b.paragraph(
            "The drive train as built, and as it would be at the recommended rated speed, from Johnson's formulas.",
            "These are first-pass sizes for comparing options. They are not a design, and include no fatigue.",
        ),
        *(_design_table(rows, results.title(candidate)) for candidate, rows in designs),
    ]


def _size(value: float | None, unit: str) -> str:
    whole = value is not None and not unit and float(value).is_integer()
    return fixed(value) if whole else figures(value)


def _design_table(rows: Rows, title: str) -> b.Block:
    columns = [
        words("Quantity", lambda row: row.label),
        words("Unit", lambda row: row.unit or ""),
        Column("As built", "", lambda row: _size(row.as_built, row.unit)),
        Column("At the recommended speed", "", lambda row: _size(row.recommended, row.unit)),
        words("Left out for want of", lambda row: row.needs or ""),
    ]
    return table(f"First-pass sizing: {title}", rows, columns, group=lambda row: row.group)
