"""Shear and the long-term correction against real masts. Prints those tables of docs/validation.md.

python benchmarks/validate_wind.py REAL_DATA_FOLDER
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import windpipe
from windpipe.wind.long_term import METHODS, Pairs, WindRecord, correlate

SHEAR_METHODS = ("average", "sector", "month_hour", "time_step")
# A rotor that clears the ground at any hub height.
SMALL = {"name": "small", "model": "constant_cp", "cp": 0.4, "rated_power_kw": 100, "rotor_diameter": 20}
Z_90 = 1.6449


def masts(folder: Path) -> Iterator[tuple[str, dict[str, Any], list[str], list[str], float]]:
    """Each case's name, site keys, withheld cups, other columns and withheld height."""
    demo = {"data": folder / "demo_mast" / "demo_data.csv"}
    vanes = ["Dir78mS", "Dir58mS", "Dir38mS", "T2m"]
    logged = demo | {"cleaning": {"auto": False, "log": folder / "demo_mast" / "demo_cleaning_file.csv"}}
    lower = [f"Spd{height}m{boom}" for height in (60, 40) for boom in "NS"]
    yield "Demo mast, both booms, default cleaning", demo, ["Spd80mN", "Spd80mS"], lower + vanes, 80
    for boom, name in (("N", "north"), ("S", "south")):
        cups = [cup for cup in lower if cup.endswith(boom)]
        yield f"Demo mast, {name} booms, its log alone", logged, [f"Spd80m{boom}"], cups + vanes, 80
    m5 = {"data": folder / "nrel_m5_year"}
    others = [f"Speed (cup_ {height} m)" for height in (80, 55, 30)] + ["Direction (Vane_ 87 m)"]
    yield "M5, default cleaning", m5, ["Speed (cup_ 130 m)"], others, 130
    yield "M5, no cleaning", m5 | {"cleaning": {"auto": False}}, ["Speed (cup_ 130 m)"], others, 130


def withheld_top(folder: Path) -> None:
    """The top cups are left out of the run altogether, and its hub-height series is set against them."""
    v112 = windpipe.CurveTurbine.from_catalogue("V112/3000")
    print(f"| Mast | {' | '.join(SHEAR_METHODS)} | Stated 90% interval |\n|{'---|' * 6}")
    for name, site, top, others, height in masts(folder):
        common = {"turbines": SMALL, "hub_heights": height, **site}
        whole = windpipe.assess(use=top + others, **common).table("series").set_index("time")
        measured = whole[f"speed_{height}m_ms"].mask(whole[f"filled_{height}m"])
        cells = []
        for method in SHEAR_METHODS:
            result = windpipe.assess(use=others, shear={"method": method}, **common)
            predicted = result.table("series").set_index("time")[f"hub_speed_{height}m_ms"]
            both = pd.concat([predicted, measured], axis=1).dropna().to_numpy()
            speeds, powers = both.mean(axis=0), v112.power(both).mean(axis=0)
            cells.append(f"{speeds[0] / speeds[1] - 1:+.2%} ({powers[0] / powers[1] - 1:+.1%})")
        interval = Z_90 * result.table("uncertainty").set_index("term").sigma["shear"]
        print(f"| {name} | {' | '.join(cells)} | ±{interval:.1%} |")


def long_term(folder: Path) -> None:
    demo = folder / "demo_mast"
    merra = next(demo.glob("MERRA-2*"))
    site = {"data": demo / "demo_data.csv", "turbines": SMALL, "hub_heights": 80}
    as_brightwind = {"use": "Spd80mN", "cleaning": {"auto": False, "log": demo / "demo_cleaning_file.csv"}}
    lines = windpipe.assess(**site, **as_brightwind, reference={"data": merra, "time_offset": 0}).table("long_term")
    print("| Least squares on | Slope | Offset [m/s] | r² | Long-term mean [m/s] |\n|---|---|---|---|---|")
    for row in lines.query("method == 'least_squares' and not by_sector").itertuples():
        figures = f"{row.slope:.4f} | {row.offset_ms:.3f} | {row.r_squared:.3f} | {row.long_term_mean_ms:.3f}"
        print(f"| {row.averaging_hours:g} h means | {figures} |")

    result = windpipe.assess(**site, reference={"data": merra})
    offset = result.table("long_term").time_offset_hours[0]
    series, model = result.table("series"), pd.read_csv(merra, index_col=0, parse_dates=True)
    mast = WindRecord(series.time.to_numpy(), series.duration_s.to_numpy(), series.speed_80m_ms.to_numpy())
    speed, direction = (model.filter(like=name).iloc[:, 0].to_numpy(float) for name in ("WS50m", "WD50m"))
    reference = WindRecord(model.index.to_numpy(), np.full(len(model), 3600.0), speed, direction)
    print(f"\nThe reference's stamps are moved by {offset:+g} h.\n")
    print("| Line | First year | Mean of the seven, unsigned | Worst |\n|---|---|---|---|")
    for period, label in ((3600, "hourly"), (86400, "daily")):
        pairs = Pairs.of(mast, reference, period, round(offset * 3600))
        for method in METHODS:
            for by_sector in (False, True):
                errors = np.array(list(withheld_months(pairs.only(pairs.concurrent), method, by_sector)))
                name = f"{method}, {label}{', by sector' * by_sector}"
                print(f"| {name} | {errors[0]:+.2%} | {abs(errors).mean():.2%} | {errors[abs(errors).argmax()]:+.2%} |")


def withheld_months(pairs: Pairs, method: str, by_sector: bool) -> Iterator[float]:
    """For each twelve months in a row of the eighteen that overlap: the error in the mean of the other six."""
    month = pairs.time.astype("datetime64[M]")
    for first in np.unique(month)[:7]:
        year = (month >= first) & (month < first + np.timedelta64(12, "M"))
        rest = pairs.only(~year)
        yield float(correlate(pairs.only(year), method, by_sector).predict(rest).mean() / rest.mast.mean() - 1)


if __name__ == "__main__":
    withheld_top(Path(sys.argv[1]))
    print()
    long_term(Path(sys.argv[1]))
