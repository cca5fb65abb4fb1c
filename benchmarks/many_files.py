"""CPU time of a whole run on ten synthetic years: in one file, as a file a day, and again after one more day.

python benchmarks/many_files.py [DAYS [ROUNDS]]
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

CONFIG = """output: reports
sites: [{name: mast, data: [data]}]
turbines: [{name: V112, catalogue: V112/3000, hub_heights: [94]}]
"""
ROWS_A_DAY = 144


def synthetic_mast(days: int) -> list[str]:
    """The heading, then the rows: three heights with their deviations and gusts, two vanes and the air."""
    rng = np.random.default_rng(1)
    count = days * ROWS_A_DAY
    east, north, warmth = (pd.Series(rng.normal(size=count + 999)).ewm(alpha=0.01).mean()[999:] * 14 for _ in range(3))
    columns = {}
    for height in (80, 60, 40):
        speed = 6 * np.hypot(east, north) * (height / 80) ** 0.15 * rng.normal(1, 0.02, count)
        spread = speed * rng.uniform(0.08, 0.14, count)
        columns |= {f"Spd{height}m": speed, f"Spd{height}mStd": spread, f"Spd{height}mMax": speed + 2.5 * spread}
    for height in (78, 38):
        columns[f"Dir{height}m"] = (np.degrees(np.arctan2(east, north)) + rng.normal(0, 3, count)) % 360
    table = pd.DataFrame(columns | {"T2m": 10 + 5 * warmth, "P2m": 990 + 8 * east})
    table.index = pd.date_range("2012-01-01", periods=count, freq="10min", name="Timestamp")
    return str(table.to_csv(float_format="%.2f", lineterminator="\n")).splitlines(keepends=True)


def cpu_seconds(*projects: Path) -> list[float]:
    """Each run's own CPU time. They share one core, so that a change in the machine's speed slows them all alike."""
    command = [str(Path(sys.executable).with_name("windpipe")), "run", "windpipe.yaml", "--direct"]
    runs = [subprocess.Popen(command, cwd=project, stdout=subprocess.DEVNULL) for project in projects]
    ended = [os.wait4(run.pid, 0)[1:] for run in runs]
    if any(status for status, _ in ended):
        sys.exit("A run failed.")
    return [usage.ru_utime + usage.ru_stime for _, usage in ended]


def one_round(heading: str, rows: list[str]) -> dict[str, float]:
    *daily, new = (heading + "".join(rows[start : start + ROWS_A_DAY]) for start in range(0, len(rows), ROWS_A_DAY))
    with tempfile.TemporaryDirectory() as folder:
        one, cold, warm = (Path(folder, name) for name in ("one", "cold", "warm"))
        for project, texts in ((one, [heading + "".join(rows[:-ROWS_A_DAY])]), (cold, daily), (warm, daily)):
            (project / "data").mkdir(parents=True)
            (project / "windpipe.yaml").write_text(CONFIG)
            for index, text in enumerate(texts):
                (project / "data" / f"synthetic_{index:05}.csv").write_text(text)
        cpu_seconds(warm)
        (warm / "data" / f"synthetic_{len(daily):05}.csv").write_text(new)
        cases = ("one file", f"{len(daily):,} files, cold", "after one new file")
        return dict(zip(cases, cpu_seconds(one, cold, warm), strict=True))


def main(days: int = 3650, repeats: int = 9) -> None:
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})  # the runs inherit it
    heading, *rows = synthetic_mast(days + 1)
    rounds = pd.DataFrame([one_round(heading, rows) for _ in range(repeats + 1)][1:])  # the first only warms up
    for case, seconds in rounds.items():
        low, ratio, high = (seconds / rounds["one file"]).quantile([0, 0.5, 1])
        print(f"{case:<20} {seconds.median():6.2f} CPU s  {ratio:.3f} ({low:.3f} to {high:.3f})")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
