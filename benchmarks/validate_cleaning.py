"""Measure automatic cleaning against the log of BrightWind's demo mast, and on faults injected into it and NREL's M5.

Usage: python benchmarks/validate_cleaning.py REAL_DATA_FOLDER [--seeds N]
"""

import argparse
import tempfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import windpipe

TURBINE, HUB_HEIGHT_M = "V112/3000", 94
DAY = 144  # records
FAILURES = {"Spd80mS": "dead_cup", "Dir58mS": "stuck_vane", "Dir78mS": "stuck_vane"}
M5_COLUMNS = {
    "Speed (cup_ 80 m)": "Spd80mN",
    "Speed (cup_ 55 m)": "Spd55mN",
    "Speed (cup_ 30 m)": "Spd30mN",
    "Direction (Vane_ 87 m)": "Dir87m",
    "Air Temperature (3 m)": "T2m",
}


def assess(data: Path | pd.DataFrame, **site: Any) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        if isinstance(data, pd.DataFrame):
            data.reset_index().to_parquet(data := Path(folder, "mast.parquet"))
        return windpipe.assess(data, turbines=TURBINE, hub_heights=HUB_HEIGHT_M, **site)


@dataclass(frozen=True)
class Demo:
    """The demo mast and its log, read with pandas alone."""

    folder: Path
    records: pd.DataFrame
    log: pd.DataFrame

    @classmethod
    def read(cls, real_data: Path) -> "Demo":
        folder = real_data / "demo_mast"
        log = pd.read_csv(folder / "demo_cleaning_file.csv")
        log[["Start", "Stop"]] = log[["Start", "Stop"]].map(pd.Timestamp)
        return cls(folder, pd.read_csv(folder / "demo_data.csv", index_col=0, parse_dates=True), log)

    def marked(self, periods: Iterable[tuple[str, Any, Any]]) -> pd.DataFrame:
        """True for each value within a period (start of the column's name, start, end)."""
        marks = pd.DataFrame(False, self.records.index, self.records.columns)
        for prefix, start, end in periods:
            columns = [name for name in marks if prefix == "All" or name.startswith(prefix)]
            marks.loc[(marks.index >= start) & (marks.index < end), columns] = True
        return marks

    def logged(self, log: pd.DataFrame) -> pd.DataFrame:
        return self.marked(zip(log.Sensor, log.Start, log.Stop, strict=True))

    def flagged(self, flags: pd.DataFrame) -> pd.DataFrame:
        return self.marked(zip(flags.channel, flags.start, flags.end, strict=True))

    def good_year(self) -> pd.DataFrame:
        """Twelve months with no gap, less what the log removes."""
        return self.records.mask(self.logged(self.log)).loc["2016-06-01":"2017-05-31"]  # type: ignore[misc]


def good_m5(real_data: Path) -> pd.DataFrame:
    """Three of M5's cups, a vane and a thermometer, less the cups' own stops."""
    files = sorted((real_data / "nrel_m5_year").glob("*.csv.gz"))
    frame = pd.concat(pd.read_csv(file, usecols=["Date", *M5_COLUMNS], index_col="Date") for file in files)
    frame.index = pd.to_datetime(frame.index, utc=True).tz_localize(None)
    frame = frame.rename(columns=M5_COLUMNS).resample("10min").first()
    return frame.mask(frame.filter(like="Spd").reindex(columns=frame.columns) < 0.5)


def good_masts(demo: Demo, real_data: Path) -> dict[str, pd.DataFrame]:
    year, m5 = demo.good_year(), good_m5(real_data)
    return {
        "Demo, pairs at 3 heights": year.filter(regex=r"^(Spd|Dir[73]8|T2m|RH2m)"),
        "Demo, single cups at 3 heights": year.filter(regex=r"^(Spd\d+mN|Dir[73]8|T2m|RH2m)"),
        "M5, single cups at 3 heights": m5,
        "Demo, one cup": year[["Spd80mN", "Dir78mS", "T2m"]],
        "M5, one cup": m5[["Spd80mN", "Dir87m", "T2m"]],
    }


def against_the_log(demo: Demo) -> dict[str, Any]:
    """Automatic cleaning with no settings, set against the log."""
    automatic = assess(demo.folder / "demo_data.csv")
    with_log = assess(demo.folder / "demo_data.csv", cleaning={"log": demo.folder / "demo_cleaning_file.csv"})
    flags, channels = automatic.table("flags"), automatic.table("channels")
    removals = flags[flags.action == "removed"]
    columns = list(channels.channel)
    # The log leaves the barometer's low spells in, so they are counted apart.
    spells = demo.flagged(removals[removals.rule == "pressure_step"]).P2m
    removed = demo.flagged(removals[removals.rule != "pressure_step"])[columns]
    logged = demo.logged(demo.log)[columns]

    errors_h = {}
    for column, rule in FAILURES.items():
        found = removals[(removals.channel == column) & (removals.rule == rule)].nlargest(1, "records").iloc[0]
        errors_h[column] = (found.start - demo.log.set_index("Sensor").Start[column]) / pd.Timedelta(hours=1)
    pressure = demo.records.P2m
    spikes = (pressure - pressure.rolling(13, center=True).median()).abs() > 10
    return {
        "errors_h": errors_h,
        "failed": sorted(channels.channel[channels.failed]),
        "pressure_spikes": int(spikes.sum()),
        "pressure_spikes_removed": int((spikes & (removed.P2m | spells)).sum()),
        "barometer": (float(spells.mean()), pressure[spells].median(), pressure[~spells].median()),
        "kept_but_removed": float((removed & ~logged).sum().sum() / (~logged).sum().sum()),
        "worst_channel": float(((removed & ~logged).sum() / (~logged).sum()).max()),
        "mean": _mean_at_80(automatic),
        "mean_with_log": _mean_at_80(with_log),
        "icing": _icing_scores(demo, flags[flags.rule == "icing"]),
    }


def _mean_at_80(result: Any) -> float:
    return float(result.table("wind").set_index("height_m").mean_speed_ms[80])


def _icing_scores(demo: Demo, flags: pd.DataFrame) -> dict[str, tuple[float, float]]:
    """Precision and recall over cups and vanes that the log does not call broken at the time."""
    log = demo.log[demo.log.Reason == "Icing"]
    columns = list(demo.records.filter(regex=r"^(Spd|Dir)\d+m[NS]$"))
    working = ~demo.logged(demo.log[demo.log.Reason != "Icing"])[columns]
    truth = demo.logged(log)[columns] & working
    scores = {}
    for label, chosen in (("values removed", flags[flags.action == "removed"]), ("values removed or suspect", flags)):
        found = demo.flagged(chosen)[columns] & working
        hits = (found & truth).sum().sum()
        scores[label] = (hits / found.sum().sum(), hits / truth.sum().sum())
    found_at, true_at = found.any(axis=1), truth.any(axis=1)
    scores["spells that overlap"] = (_share_touched(found_at, true_at), _share_touched(true_at, found_at))
    return scores


def _share_touched(spells: "pd.Series[bool]", other: "pd.Series[bool]") -> float:
    return float(other[spells].groupby((~spells).cumsum()[spells]).any().mean())


def _weeks(frame: pd.DataFrame, random: np.random.Generator) -> pd.Index:
    length = random.integers(20 * DAY, 60 * DAY)
    start = random.integers(len(frame) - length)
    return frame.index[start : start + length]


def _hold(frame: pd.DataFrame, rows: pd.Index, sensor: str, value: float) -> None:
    for column in frame.filter(like=sensor):
        frame.loc[rows, column] = 0.0 if column.endswith("Std") else value


def _hold_vane(frame: pd.DataFrame, rows: pd.Index, random: np.random.Generator) -> None:
    _hold(frame, rows, frame.filter(like="Dir").columns[0], round(random.uniform(0, 360), 1))


def _slow(frame: pd.DataFrame, rows: pd.Index, sensor: str, factor: float) -> None:
    frame.loc[rows, frame.filter(like=sensor).columns] *= factor


def dead_cup(frame: pd.DataFrame, random: np.random.Generator) -> None:
    """The top cup reads 0, 0.18, 0.35 or 0.76 m/s for 20 to 60 days."""
    _hold(frame, _weeks(frame, random), "Spd80mN", random.choice([0, 0.18, 0.35, 0.76]))


def dragging_cup(frame: pd.DataFrame, random: np.random.Generator) -> None:
    """The top cup reads 15 to 30% low for 20 to 60 days."""
    _slow(frame, _weeks(frame, random), "Spd80mN", random.uniform(0.7, 0.85))


def stuck_vane(frame: pd.DataFrame, random: np.random.Generator) -> None:
    """The top vane holds one angle for 20 to 60 days."""
    _hold_vane(frame, _weeks(frame, random), random)


def spikes(frame: pd.DataFrame, random: np.random.Generator) -> None:
    """One mean in 200 on each cup is 10 to 40 m/s too high."""
    for cup in frame.filter(regex=r"^Spd\d+m[NS]$"):
        rows = frame.index[random.choice(len(frame), len(frame) // 200, replace=False)]
        frame.loc[rows, cup] += random.uniform(10, 40, len(rows))


def _ice(frame: pd.DataFrame, random: np.random.Generator, cups: str, vane_freezes: bool = True) -> None:
    winter = np.flatnonzero(pd.DatetimeIndex(frame.index).month.isin([11, 12, 1, 2, 3]))
    for spell, start in enumerate(random.choice(winter[:: 3 * DAY], 6, replace=False)):
        rows = frame.index[start : start + random.integers(DAY // 2, 2 * DAY)]
        frame.loc[rows, "T2m"] = random.normal(-3, 0.3, len(rows))
        if vane_freezes:
            _hold_vane(frame, rows, random)
        if spell % 2:
            _hold(frame, rows, cups, 0.2)
        else:
            _slow(frame, rows, cups, random.uniform(0.3, 0.6))


def icing_at_the_top(frame: pd.DataFrame, random: np.random.Generator) -> None:
    """Six winter spells of 12 to 48 hours at -3 °C: the top vane freezes; the top cups stop, or read 40 to 70% low."""
    _ice(frame, random, "Spd80m")


def icing_of_every_cup(frame: pd.DataFrame, random: np.random.Generator) -> None:
    """The same on all the cups at once."""
    _ice(frame, random, "Spd")


def icing_with_a_free_vane(frame: pd.DataFrame, random: np.random.Generator) -> None:
    """The same on all the cups at once, while the vanes go on turning."""
    _ice(frame, random, "Spd", vane_freezes=False)


def _outages(frame: pd.DataFrame, random: np.random.Generator) -> pd.Index:
    starts = random.choice(np.arange(DAY, len(frame) - DAY, 2 * DAY), 100, replace=False)
    return frame.index[np.sort((starts[:, None] + np.arange(DAY // 8)).ravel())]


def zeros_on_every_cup(frame: pd.DataFrame, random: np.random.Generator) -> None:
    """All the cups read 0 for three hours, a hundred times, while the other sensors go on."""
    _hold(frame, _outages(frame, random), "Spd", 0.0)


Fault = Callable[[pd.DataFrame, np.random.Generator], None]
FAULTS: tuple[Fault, ...] = (
    dead_cup,
    stuck_vane,
    spikes,
    icing_at_the_top,
    icing_of_every_cup,
    dragging_cup,
    icing_with_a_free_vane,
    zeros_on_every_cup,
)


def spoilt(good: pd.DataFrame, fault: Fault, seed: int) -> pd.DataFrame:
    frame = good.copy()
    fault(frame, np.random.default_rng([seed, FAULTS.index(fault)]))
    return frame.where(good.notna())


def annual_energy(frame: pd.DataFrame, auto: bool = True) -> float:
    result = assess(frame, air_density=1.225, cleaning={"auto": auto})
    return float(result.table("energy").gross_aep_mwh.iloc[0])


def _injection_rows(masts: dict[str, pd.DataFrame], seeds: int) -> Iterable[Sequence[str]]:
    sound = [(good, annual_energy(good, auto=False), annual_energy(good)) for good in masts.values()]
    for fault in FAULTS:
        yield fault.__name__.replace("_", " "), *(_worst_changes(fault, seeds, *mast) for mast in sound)


def _worst_changes(fault: Fault, seeds: int, good: pd.DataFrame, uncleaned: float, cleaned: float) -> str:
    changes = []
    for seed in range(seeds):
        frame = spoilt(good, fault, seed)
        before, after = annual_energy(frame, auto=False) / uncleaned, annual_energy(frame) / cleaned
        changes.append((before, after, annual_energy(frame.where(frame == good)) / cleaned))
    worst = (100 * max(np.array(column) - 1, key=abs) for column in zip(*changes, strict=True))
    return "{:+.1f}→**{:+.2f}** ({:+.2f})".format(*worst)


def _print_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(f"| {' | '.join(headings)} |\n|{'---|' * len(headings)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
    print()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("real_data", type=Path, help="the folder that holds demo_mast/ and nrel_m5_year/")
    parser.add_argument("--seeds", type=int, default=5, help="injections of each fault")
    arguments = parser.parse_args()
    demo = Demo.read(arguments.real_data)

    found = against_the_log(demo)
    means = f"{found['mean']:.4f} and {found['mean_with_log']:.4f} m/s"
    _print_table(
        ("With no log and no settings", "Result"),
        [
            *(
                (f"{name} fails, against the log", f"{hours * 60:+.0f} min")
                for name, hours in found["errors_h"].items()
            ),
            (
                "Pressure spikes over 10 hPa removed",
                f"{found['pressure_spikes_removed']} of {found['pressure_spikes']}",
            ),
            ("Barometer's spells removed", "{:.0%}, at {:.0f} hPa against {:.0f}".format(*found["barometer"])),
            ("Otherwise removed, of the values that the log keeps", f"{found['kept_but_removed']:.3%}"),
            ("The same, on the worst channel", f"{found['worst_channel']:.3%}"),
            ("80 m mean, without and with the log", f"{means} ({found['mean'] / found['mean_with_log'] - 1:+.2%})"),
        ],
    )
    _print_table(
        ("Icing, against the log", "Precision", "Recall"),
        ((label, f"{precision:.0%}", f"{recall:.0%}") for label, (precision, recall) in found["icing"].items()),
    )
    print(f"Largest change in annual energy [%] over {arguments.seeds} seeds: uncleaned→cleaned (fault blanked)\n")
    masts = good_masts(demo, arguments.real_data)
    _print_table(("Fault", *masts), _injection_rows(masts, arguments.seeds))


if __name__ == "__main__":
    main()
