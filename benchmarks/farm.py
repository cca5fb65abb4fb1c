"""Wind farms: energy against PyWake used alone, error against measured power, and the wake step's time and memory.

    python benchmarks/farm.py DATA [reference|measured|speed|memory ...]

DATA is the folder of real files, which holds farms/.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from windpipe.config.farm_job import make_any_job, settings_for
from windpipe.config.load import parse_config
from windpipe.core.small_tables import CurveTable
from windpipe.farm.wakes import MODELS, Array, WakeModel, waked_speed
from windpipe.farm_assessment import assess_farm
from windpipe.results.layout import output_test
from windpipe.turbines.power_curve import CurveTurbine

FARMS = {"horns_rev": (80, 70, 0.07), "lillgrund": (93, 65, 0.06)}  # rotor, hub, turbulence
CASES = {
    "park2_k0.06": ("park2", 0.06),
    "park2_k0.09": ("park2", 0.09),
    "niayifar16": ("niayifar", 0.09),
    "turbopark": ("turbopark", 0.09),
}


def config(farms, name, layout=None, **wake):
    folder, (rotor, hub, turbulence) = farms / name, FARMS[name]
    turbine = {"name": "t", "power_curve": str(folder / "turbine.csv"), "rotor_diameter": rotor, "hub_heights": hub}
    farm = {"name": "farm", "sites": "site", "layout": str(layout or folder / "layout.csv")}
    return {
        "sites": [{"name": "site", "data": str(folder / "sectors.csv"), "height": hub, "air_density": 1.225}],
        "turbines": [turbine],
        "losses": False,
        "farms": [farm | {"wake": {"turbulence": turbulence, **wake}}],
    }


def assess(mapping):
    """The result, and each step's CPU seconds."""
    seconds = {}

    def timed(name, step):
        began = time.process_time()
        found = step()
        seconds[name] = time.process_time() - began
        return found

    job = make_any_job(settings_for(parse_config(mapping), None)[-1], Path.cwd(), output_test(None))
    return assess_farm(job, timed), seconds


def reference(farms):
    print("Farm, model: net GWh, its error, error of the wake loss in points, worst turbine's error")
    for case in json.loads((farms / "reference.json").read_text()):
        name, (model, expansion) = next(name for name in FARMS if name[:5] == case["farm"][:5]), CASES[case["model"]]
        result, _ = assess(config(farms, name, model=model, expansion=expansion, compare=False))
        row, errors = result.table("farm").iloc[0], result.table("positions").net_aep_mwh / case["per_turbine_gwh"]
        net, worst = row.net_aep_mwh / 1000, max(errors / 1000 - 1, key=abs)
        points = 100 * row.wake_loss - case["loss_pct"]
        print(f"{name}, {case['model']}: {net:.2f}, {net / case['net_gwh'] - 1:+.2%}, {points:+.3f}, {worst:+.2%}")


def power(array, model, speed, directions, sigma_deg):
    """By turbine and direction, smoothed over the spread of direction in the measurements."""
    reach = np.arange(-np.ceil(3 * sigma_deg), np.ceil(3 * sigma_deg) + 0.1, 0.5)
    wanted, back = np.unique((np.asarray(directions, float)[:, None] + reach) % 360, return_inverse=True)
    free = np.full((array.x.size, wanted.size, 1), float(speed))
    each = array.turbines[0].power(waked_speed(array, model, free, wanted))[:, back.reshape(-1, reach.size), 0]
    return np.average(each, axis=2, weights=np.exp(-0.5 * (reach / sigma_deg) ** 2))


def array_of(x, y, rotor, hub, speed, power_kw, thrust):
    table = CurveTable(np.array(speed, float), np.array(power_kw, float), thrust=np.array(thrust, float))
    turbine = CurveTurbine(
        rated_power_kw=max(power_kw), rotor_diameter_m=rotor, cut_in=3, rated_speed=15, cut_out=25, tables=(table,)
    )
    return Array(np.array(x), np.array(y), np.full(len(x), float(hub)), [turbine] * len(x))


def measured(farms):
    setups = json.loads((farms / "measured/setups.json").read_text())
    lill, wier = setups["lillgrund"], setups["wieringermeer"]
    lillgrund = array_of(lill["x"], lill["y"], 93, 65, lill["ws_tab"], lill["power_kw"], lill["ct"])
    row = array_of(wier["x"], wier["y"], wier["D"], wier["H"], wier["ws_tab"], wier["power_kw"], wier["ct"])
    places, curve = (pd.read_csv(farms / "horns_rev" / name) for name in ("layout.csv", "turbine.csv"))
    horns = array_of(places.x, places.y, 80, 70, *curve.to_numpy().T)
    files = ("Lillgrund_WFdata_WFeff", "Hornsrev1_WFdata_wd270_InnerRowMean", "Wieringermeer_WFdata_wd275_Row")
    by_direction, by_column, by_turbine = (np.loadtxt(farms / "measured" / f"{name}.dat") for name in files)
    print("RMSE of relative power: Lillgrund by direction, Horns Rev along the rows, Wieringermeer along the row")
    for case, (name, expansion) in CASES.items():
        first = power(lillgrund, WakeModel(name, expansion, lill["ti"]), 9, by_direction[:, 0], lill["sigma_deg"])
        second = power(horns, WakeModel(name, expansion, 0.07), 8, np.arange(267.5, 273), 5.0).mean(axis=1)
        second = second.reshape(10, 8)[:, 1:7].mean(axis=1)
        third = power(row, WakeModel(name, expansion, wier["ti"]), wier["ws"], np.arange(272, 279), wier["sigma_deg"])
        errors = (
            first.mean(axis=0) / lillgrund.turbines[0].power(9) - by_direction[:, 1],
            second[1:] / second[0] - by_column[1:, 1] / by_column[0, 1],
            third[1:].mean(axis=1) / third[0].mean() - by_turbine[1:, 1],
        )
        print(f"{case}: {', '.join(f'{np.sqrt(np.mean(error**2)):.3f}' for error in errors)}")


def speed(farms):
    from py_wake.examples.data.hornsrev1 import V80, Hornsrev1Site, wt_x, wt_y

    def bare(name, step):
        began = time.process_time()
        MODELS[name](Hornsrev1Site(ti=0.07), V80(), expansion=0.09)(wt_x, wt_y, wd=np.arange(0, 360, step)).aep()
        return time.process_time() - began

    assess(config(farms, "lillgrund", compare=False))  # imports
    print("Horns Rev, CPU seconds: the wake step; PyWake alone in the same steps of 2°, and in its own of 1°")
    for names in (["park2"], list(MODELS)):
        ours = assess(config(farms, "horns_rev", compare=len(names) > 1))[1]["wakes"]
        theirs = [sum(bare(name, step) for name in names) for step in (2, 1)]
        print(
            f"{', '.join(names)}: {ours:.2f}; " + ", ".join(f"{each:.2f} ({ours / each:.2f} times)" for each in theirs)
        )


def memory(farms):
    with tempfile.TemporaryDirectory() as folder:
        rows = "".join(f"T{n},{560 * (n % 20) + 70 * (n // 20)},{560 * (n // 20)}\n" for n in range(300))
        (layout := Path(folder, "layout.csv")).write_text("name,x,y\n" + rows)
        (path := Path(folder, "farm.yaml")).write_text(json.dumps(config(farms, "horns_rev", layout)))
        command = [sys.executable, "-m", "windpipe.flows", "run", str(path), "--direct"]
        process, peak, seconds = psutil.Popen(command, stdout=subprocess.DEVNULL), 0, 0.0
        while process.poll() is None:
            peak, seconds = max(peak, process.memory_info().rss), sum(process.cpu_times()[:2])
            time.sleep(0.05)
        assert process.returncode == 0
    print(f"300 turbines, three models and the report: {peak / 1e9:.2f} GB at most, {seconds:.0f} CPU seconds")


if __name__ == "__main__":
    for part in sys.argv[2:] or ("reference", "measured", "speed", "memory"):
        globals()[part](Path(sys.argv[1]).resolve() / "farms")
