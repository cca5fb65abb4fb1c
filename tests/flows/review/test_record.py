"""What the charts are given."""

from datetime import datetime

import numpy as np
import pyarrow as pa
import pytest
from windpipe.flows.review.comparison import compare
from windpipe.flows.review.periods import flagged_periods, next_after, places_of
from windpipe.flows.review.record import Record

from windpipe.core.mast import Level, Mast, Signal
from windpipe.core.measurements import Channel, Series
from windpipe.tables.quality import FlagRows

STEP_MS, COUNT = 600_000, 100_000
TIME = np.datetime64("2020-01-01", "s") + 600 * np.delete(np.arange(COUNT + 5000), np.s_[60_000:65_000])


@pytest.fixture(scope="module")
def record():
    """B reads a fifth low from the south. A has a spike that is kept, a dip that is kept and a spike that is not."""
    direction = np.arange(COUNT) * 7.0 % 360
    a, b = np.full(COUNT, 10.0), np.where(abs(direction - 180) < 10, 8.0, 10.0)
    a[[777, 31_001, 90_000]] = 29, 0.5, 66
    filled = (np.arange(COUNT) >= 90_000) & (np.arange(COUNT) < 90_001)
    duration, channels = np.full(COUNT, 600.0), (Channel("A", "speed", height_m=80), Channel("B", "speed", height_m=60))
    cleaned = {"A": np.where(filled, np.nan, a), "B": b}
    level = Level(80, np.where(filled, 10.4, a), filled, ("A",))
    mast = Mast(TIME, duration, 600, (level,), Signal(direction, 78), sensors=cleaned)
    flag = FlagRows(channel="A", start=TIME[90_000], end=TIME[90_001], rule="spike", action="removed", records=1)
    return Record(Series(TIME, duration, 600, channels, {"A": a, "B": b}), mast, FlagRows.table([flag])["flags"])


@pytest.mark.parametrize("slices", [7, 333, 1000])
def test_thinning_loses_no_spike_and_bridges_no_gap(record, slices):
    window = record.window(["A"], record.starts[0], record.ends[-1], slices, raw=False)
    kept, removed = (window["sensors"]["A"][kind] for kind in ("kept", "removed"))
    assert len(kept) == len(window["time"]) <= 3 * slices + 1
    assert set(kept) - {None} == {0.5, 10, 29}
    assert set(removed) == {None, 66}
    assert set(window["filled"]["Filled at 80 m"]) == {None, 10.4}
    assert window["time"][kept.index(29)] == pytest.approx(record.starts[777], abs=105_000 * STEP_MS / slices, rel=0)
    assert kept.count(None) == 1


def test_a_close_view_has_each_record_and_says_why_one_is_gone(record):
    start = record.starts[89_999]
    window = record.window(["A"], start, start + 3 * STEP_MS, 1000, raw=False)
    assert window["sensors"]["A"] == {"kept": [10, 10, None, 10, 10], "removed": [None, None, 66, None, None]}
    assert [(p["action"], p["rule"], p["start"]) for p in window["periods"]] == [
        ("removed", "Spike", [start + STEP_MS]),
        ("filled", "Filled", [start + STEP_MS]),
    ]
    assert record.window(["A"], start, start + 3 * STEP_MS, 1000, raw=True)["sensors"]["A"]["kept"][2] == 66


def test_stepping_through_removals_stops_at_each_end(record):
    spike = record.starts[90_000]
    assert (
        next_after(record.periods, spike - 1).start
        == next_after(record.periods, spike + 1, backwards=True).start
        == spike
    )
    assert (
        next_after(record.periods, spike)
        is next_after(record.periods, spike, backwards=True)
        is next_after([], 0)
        is None
    )


def test_a_view_inside_a_gap_or_beyond_the_record_is_empty(record):
    for start in (record.ends[59_999] + STEP_MS, record.ends[-1] + STEP_MS, 0):
        assert record.window(["A", "B"], start, start + 9 * STEP_MS, 1000, raw=False)["records"] == 0


def test_the_ratio_by_direction_shows_the_wake_and_every_stray(record):
    compared = compare(record, "B", "A", slice(None), with_removed=True)
    medians = dict(zip(*compared.medians, strict=True))
    assert (medians[177.5], medians[87.5]) == (0.8, 1)
    kept, removed = compared.pairs
    assert (set(kept.x), set(removed.x), kept.count.sum()) == ({0.5, 10, 29}, {66}, COUNT - 1)


@pytest.mark.parametrize(
    ("warning", "places"),
    [
        ("Out of order: S1 (since 11 Sep 2017) and S10 (since 1 Sep 2017).", [("S1", "11 Sep"), ("S10", "1 Sep")]),
        ("S1 jumps on 1 Sep 2017 and 11 Sep 2017.", [("S1", "1 Sep"), ("S1", "11 Sep")]),
        ("Cleaning removed 7% of S1 (mainly icing).", [("S1", "1 Sep")]),
        ("Something is odd about S1.", [("S1", "11 Sep")]),
        ("Out of order: S2 (since 5 Sep 2017) and S1 (since 1 Sep 2017).", [("S2", "5 Sep"), ("S1", "1 Sep")]),
        ("Nothing was logged from 3 Sep 2017 to 9 Sep 2017.", [("3 Sep",)]),
        ("The reference has a step on 1 Jan 2005.", []),
    ],
)
def test_a_warning_leads_to_the_periods_that_it_names(warning, places):
    spells = [("S1", 1, 2, "icing"), ("S1", 11, 29, "dead_cup"), ("S10", 1, 29, "dead_cup")]
    day = np.arange("2017-08-31", "2017-10-01", dtype="datetime64[D]")
    flags = [
        FlagRows(channel=c, start=day[a], end=day[b], rule=r, action="removed", records=1) for c, a, b, r in spells
    ]
    tables = {
        "channels": pa.table({"channel": ["S1", "S10", "S2"]}),
        "coverage": pa.table({"month": [datetime(2017, 9, 1)]}),
    }
    found = places_of(warning, tables, list(flagged_periods(FlagRows.table(flags)["flags"])))
    assert [(*place.channels, place.day.removesuffix(" 2017")) for place in found] == places
