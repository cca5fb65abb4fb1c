"""windpipe beside the analyst's script, on the demo mast, in one run. Prints the table of docs/performance.md.

    python benchmarks/speed.py DEMO_FOLDER [--peer-python PATH] [--repeats N]

The script's environment is made in downloads/peers unless one is named. Times are medians of wall-clock time.
It needs Linux or macOS, for the memory figures.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
import venv
from dataclasses import astuple, dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from windpipe.turbines.catalogue import search
from windpipe.wind.seasons import Calendar
from windpipe.wind.shear.profile import Profiles, carry

HERE = Path(__file__).parent
WINDPIPE = Path(sys.executable).with_name("windpipe")
FIVE_AT_TWO = yaml.safe_load((HERE.parent / "configs" / "demo-mast.yaml").read_text())["turbines"]
TURNS = {"inside": 5}  # runs to average in a round, since half a second catches the machine at just one speed
IN_PROCESS = """
import json, sys, time, pandas  # pyarrow imports pandas on first use
from windpipe import assess_config
start = time.perf_counter()
assess_config(sys.argv[1])
print(json.dumps({"after_imports_s": time.perf_counter() - start}))
"""


@dataclass(frozen=True)
class Timing:
    seconds: float
    megabytes: float  # the peak of the largest process
    after_imports: float  # where the command prints it


def timed(*command: object) -> Timing:
    start = time.perf_counter()
    with tempfile.TemporaryFile("w+") as output:
        process = subprocess.Popen([str(part) for part in command], stdout=output, stderr=subprocess.STDOUT)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        output.seek(0)
        text = output.read()
    if status:
        sys.exit(f"{command} failed:\n{text}")
    last = text.splitlines()[-1]
    inside = json.loads(last)["after_imports_s"] if last.startswith("{") else np.nan
    return Timing(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3), inside)


def side_by_side(commands: dict[str, tuple[object, ...]], repeats: int) -> dict[str, Timing]:
    """Round after round of every command, so that all meet the same machine. The first round only warms caches."""

    def turn(name: str) -> np.ndarray:
        return np.mean([astuple(timed(*commands[name])) for _ in range(TURNS.get(name, 1))], axis=0)

    rounds = [{name: turn(name) for name in commands} for _ in range(repeats + 1)][1:]
    return {name: Timing(*np.median([each[name] for each in rounds], axis=0)) for name in commands}


def peer_python(folder: Path) -> Path:
    python = folder / "bin" / "python"
    if not python.exists():
        venv.create(folder, with_pip=True)
    subprocess.run([python, "-m", "pip", "install", "--quiet", "-r", HERE / "peers.txt"], check=True)
    return python


def write_config(path: Path, data: Path, demo: Path, turbines: list[dict[str, object]], **site: object) -> Path:
    site = {"name": path.stem, "data": str(data), "cleaning": {"log": str(demo / "demo_cleaning_file.csv")}, **site}
    path.write_text(yaml.safe_dump({"output": path.stem, "sites": [site], "turbines": turbines}))
    return path


def ten_times(mast: pd.DataFrame, path: Path) -> Path:
    """Synthetic: the demo mast ten times over, each copy two years after the last."""
    pd.concat(mast.set_axis(mast.index + pd.Timedelta(days=730 * copy)) for copy in range(10)).to_csv(path)
    return path


def month_hour_shear(mast: pd.DataFrame) -> float:
    start = time.perf_counter()
    speeds = mast[["Spd40mN", "Spd60mN", "Spd80mN"]].to_numpy().T
    groups = Calendar.of(mast.index.to_numpy(), np.full(len(mast), 600.0)).month_hour
    carry([(80, speeds[-1])], Profiles([40, 60, 80], speeds, np.zeros_like(groups), groups).shear("month_hour"), 100)
    return time.perf_counter() - start


def measure(demo: Path, peer: Path, work: Path, repeats: int) -> None:
    data = demo / "demo_data.csv"
    mast = pd.read_csv(data, index_col=0, parse_dates=True)
    catalogue = [{"name": t.name, "catalogue": t.name, "hub_heights": [100, 120, 140]} for t in search()]
    plain = write_config(work / "plain.yaml", data, demo, FIVE_AT_TWO)
    five = write_config(work / "five.yaml", data, demo, FIVE_AT_TWO)
    every = write_config(work / "every.yaml", data, demo, catalogue)
    large = write_config(work / "large.yaml", ten_times(mast, work / "large.csv"), demo, FIVE_AT_TWO)
    merra = {"data": str(next(demo.glob("MERRA-2*")))}
    corrected = write_config(work / "corrected.yaml", data, demo, FIVE_AT_TWO, reference=merra)
    os.environ["PREFECT_HOME"] = str(work / "prefect")
    for name in ("PREFECT_API_URL", "PYTHONDONTWRITEBYTECODE"):
        os.environ.pop(name, None)
    analyst = (peer, HERE / "analyst_script.py", demo, work / "script")
    direct = (WINDPIPE, "run", "--force", "--direct")
    found = side_by_side(
        {
            "script": analyst,
            "direct": (*direct, plain),
            "prefect": (WINDPIPE, "run", "--force", plain),
            "unchanged": (WINDPIPE, "run", plain),
            "help": (WINDPIPE, "--help"),
            "inside": (sys.executable, "-c", IN_PROCESS, plain),
            "corrected": (*direct, corrected),
            "large": (*direct, large),
            "five": (*direct, "--no-report", five),
            "every": (*direct, "--no-report", every),
        },
        repeats,
    )
    theirs = timed(*analyst, "--time-of-day-shear").after_imports
    ours = statistics.median(month_hour_shear(mast) for _ in range(repeats))
    took, script = {name: timing.seconds for name, timing in found.items()}, found["script"]
    print(
        f"The script: {script.seconds:.1f} s, {script.after_imports:.1f} s after imports, {script.megabytes:.0f} MB.\n"
        f"`run --direct`: {found['direct'].megabytes:.0f} MB; {took['corrected']:.2f} s with the long-term reference.\n"
        f"Ten times the rows: {found['large'].megabytes:.0f} MB, against a target of 1,500.\n"
    )
    print("| Case | windpipe | Against | Ratio | Target | |\n|---|---|---|---|---|---|")
    for case, own, other, target in (
        ("`run --direct`, whole process", took["direct"], script.seconds, 0.4),
        ("`run` with its own Prefect server", took["prefect"], script.seconds, 1),
        ("Read to finished tables, in the process", found["inside"].after_imports, script.after_imports, 0.1),
        ("Month-by-hour shear, fit and apply", ours, theirs, 0.01),
        ("`run` with nothing changed", took["unchanged"], script.seconds, 0.1),
        ("`--help`", took["help"], script.seconds, 0.1),
        ("Ten times the rows, against the demo mast", took["large"], took["direct"], 11),
        ("67 turbines at three heights, against five at two; no report", took["every"], took["five"], 2),
    ):
        verdict = "met" if own / other <= target else "**missed**"
        print(f"| {case} | {own:.3g} s | {other:.3g} s | {own / other:.3g} | {target:g} | {verdict} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("demo", type=Path)
    parser.add_argument("--peer-python", type=Path)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    peer = options.peer_python or peer_python(HERE.parent / "downloads" / "peers")
    with tempfile.TemporaryDirectory() as work:
        measure(options.demo.resolve(), peer, Path(work), options.repeats)


if __name__ == "__main__":
    main()
