"""The script that windpipe replaces: brightwind, scipy and windpowerlib on the demo mast.

It runs in an environment of its own (benchmarks/peers.txt), and prints its times as JSON.
Usage: python analyst_script.py DEMO_FOLDER OUT_FOLDER [--time-of-day-shear]
"""

import json
import sys
import time
from pathlib import Path

import brightwind as bw
import pandas as pd
from matplotlib.backends.backend_pdf import PdfPages
from scipy.stats import weibull_min
from windpowerlib import WindTurbine, density, power_output

CUPS, HEIGHTS = ["Spd80mN", "Spd60mN", "Spd40mN"], [80, 60, 40]
TURBINES = ["V112/3000", "V90/3000", "E-82/2300", "E-115/3000", "N117/2400"]
HUB_HEIGHTS = [80, 100]


def load(demo: Path) -> pd.DataFrame:
    return bw.apply_cleaning(bw.load_csv(str(demo / "demo_data.csv")), str(demo / "demo_cleaning_file.csv"))


def assess(demo: Path, out: Path) -> None:
    data = load(demo)
    shear = bw.Shear.Average(data[CUPS], HEIGHTS)
    wind, energy, series = [], [], {}
    for hub in HUB_HEIGHTS:
        speed = series[f"speed_{hub}m"] = shear.apply(data["Spd80mN"], 80, hub).dropna()
        k, _, c = weibull_min.fit(speed[speed > 0], floc=0)
        wind.append({"height": hub, "mean": speed.mean(), "mean_cubed": (speed**3).mean(), "c": c, "k": k})
        kelvin = data["T2m"] + 273.15 - 0.0065 * (hub - 2)
        rho = density.ideal_gas(data["P2m"] * 100, 2, hub, kelvin).reindex(speed.index)
        for name in TURBINES:
            turbine = WindTurbine(hub_height=hub, turbine_type=name)
            curve = turbine.power_curve
            power = power_output.power_curve(
                speed, curve["wind_speed"], curve["value"], density=rho.fillna(rho.mean()), density_correction=True
            )
            energy.append({"turbine": name, "hub": hub, "aep_mwh": power.mean() * 8760 / 1e6})
    out.mkdir(parents=True, exist_ok=True)
    for name, table in {"wind": wind, "energy": energy, "series": series}.items():
        pd.DataFrame(table).to_parquet(out / f"{name}.parquet")
    top, vane = data["Spd80mN"], data["Dir38mS"]
    figures = [
        bw.plot_timeseries(data[CUPS]),
        bw.monthly_means(data[CUPS]),
        bw.freq_distribution(top),
        bw.freq_table(top, vane),
        bw.dist_12x24(top),
        bw.TI.by_speed(top, data["Spd80mNStd"]),
        shear.plot,
    ]
    with PdfPages(out / "report.pdf") as pdf:
        for figure in figures:
            pdf.savefig(figure)


def main() -> None:
    demo, out = Path(sys.argv[1]), Path(sys.argv[2])
    if "--time-of-day-shear" in sys.argv:
        data = load(demo)
        start = time.perf_counter()
        bw.Shear.TimeOfDay(data[CUPS], HEIGHTS, by_month=True).apply(data["Spd80mN"], 80, 100)
    else:
        start = time.perf_counter()
        assess(demo, out)
    print(json.dumps({"after_imports_s": time.perf_counter() - start}))


if __name__ == "__main__":
    main()
