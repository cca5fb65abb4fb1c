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


def cpu_seconds(project: Path) -> float:
    before = os.times()
    command = [str(Path(sys.executable).with_name("windpipe")), "run", "windpipe.yaml", "--direct"]
    subprocess.run(command, cwd=project, check=True, stdout=subprocess.DEVNULL)
    return sum(os.times()[2:4]) - sum(before[2:4])


def one_round(heading: str, rows: list[str]) -> dict[str, float]:
    daily = [heading + "".join(rows[start : start + ROWS_A_DAY]) for start in range(0, len(rows), ROWS_A_DAY)]
    with tempfile.TemporaryDirectory() as folder:
        one, many = Path(folder, "one"), Path(folder, "many")
        for project, texts in ((one, [heading + "".join(rows[:-ROWS_A_DAY])]), (many, daily[:-1])):
            (project / "data").mkdir(parents=True)
            (project / "windpipe.yaml").write_text(CONFIG)
            for index, text in enumerate(texts):
                (project / "data" / f"synthetic_{index:05}.csv").write_text(text)
        times = {f"{len(daily) - 1:,} files, cold": cpu_seconds(many), "one file": cpu_seconds(one)}
        (many / "data" / f"synthetic_{len(daily) - 1:05}.csv").write_text(daily[-1])
        return times | {"after one new file": cpu_seconds(many)}


def main(days: int = 3650, repeats: int = 9) -> None:
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    heading, *rows = synthetic_mast(days + 1)
    rounds = pd.DataFrame([one_round(heading, rows) for _ in range(repeats + 1)][1:])  # the first only warms up
    for case, seconds in rounds.items():
        low, ratio, high = (seconds / rounds["one file"]).quantile([0, 0.5, 1])
        print(f"{case:<20} {seconds.median():6.1f} CPU s  {ratio:.2f} ({low:.2f} to {high:.2f})")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
