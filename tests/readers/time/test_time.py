from datetime import datetime, timedelta

import numpy as np
import pytest

from windpipe.errors import AmbiguousError, InputError
from windpipe.readers.time.clock import local_steps

START = np.datetime64("2021-03-14T00:00", "s")
GRID = START + 600 * np.arange(200)


def rows(stamps, header="Time,WS_80"):
    return "\n".join([header, *(f"{stamp},{5 + index % 7}.5" for index, stamp in enumerate(stamps)), ""])


def moments(start="2021-03-14", count=200, step=600):
    return [datetime.fromisoformat(start) + timedelta(seconds=step * index) for index in range(count)]


@pytest.mark.parametrize(
    ("header", "stamp"),
    [
        ("Time", "{t:%Y-%m-%dT%H:%M:%S.000}"),
        ("Time", "{t:%d/%m/%y %H:%M}"),
        ("Time", "{t.month}/{t.day}/{t.year} {t:%I:%M:%S %p}"),
        ("Time", "{t:%d-%b-%Y %H:%M}"),
        ("Time", '"{t:%B %d, %Y %I:%M %p}"'),
        ("Time", "{t:%Y/%m/%d %A %H:%M:%S}"),
        ("Time", "{t:%a %b %d %H:%M:%S %Y}"),
        ("Time", "{t:%H:%M %d.%m.%Y}"),
        ("Time", "{t:%Y%m%d%H%M}"),
        ("Time", "{t:%Y%m%d_%H%M%S}"),
        ("Date,Time", "{t:%d.%m.%Y,%H:%M}"),
        ("Time,Date", "{t:%H:%M:%S,%Y-%m-%d}"),
        ("Date,Time,AM/PM", "{t:%m/%d/%Y,%I:%M,%p}"),
        ("Date,Hour,Minute", "{t:%Y-%m-%d},{t.hour},{t.minute}"),
        ("Year,Month,Day,Time", "{t:%Y,%m,%d,%H:%M}"),
        ("Day,Month,Year,Hour,Min", "{t:%d,%b,%Y,%H,%M}"),
        ("Jahr,Monat,Tag,Stunde,Minute", "{t:%Y,%m,%d,%H,%M}"),
        ("Minute,Hour,Day,Month,Year", "{t:%M,%H,%d,%m,%Y}"),
        ("Year,DOY,HHMM", "{t:%Y,%j,%H%M}"),
        ("Start,End", "{t:%Y-%m-%d %H:%M},{t:%Y-%m-%d %H:%M}:59"),
    ],
)
def test_stamps_as_people_write_them(header, stamp, table, series_of):
    np.testing.assert_array_equal(series_of(table(f"{header},WS_80", stamp + ",{v}")).time, GRID)


@pytest.mark.parametrize(
    "spell",
    [
        lambda t: f"{(t - datetime(1899, 12, 30)) / timedelta(days=1):.5f}",
        lambda t: int((t - datetime(1970, 1, 1)).total_seconds()),
        lambda t: f"{t:%d/%m/%Y %H:%M}".removesuffix(" 00:00"),
        lambda t: f"{t - timedelta(days=1):%Y-%m-%d} 24:00" if t.hour == t.minute == 0 else f"{t:%Y-%m-%d %H:%M}",
    ],
    ids=["spreadsheet serial", "Unix time", "date-only midnight", "24:00"],
)
def test_stamps_as_programs_write_them(spell, series_of):
    np.testing.assert_array_equal(series_of(rows(map(spell, moments()))).time, GRID)


def test_a_spelt_out_format_reads_any_stamp(table, series_of):
    series = series_of(table(row="{t:%Hh%M/%j/%Y},{v}"), time_format="%Hh%M/%j/%Y")
    np.testing.assert_array_equal(series.time, GRID)


def test_newest_first_keeps_each_value_with_its_stamp(table, series_of):
    header, *lines = table().splitlines()
    assert series_of("\n".join([header, *lines[::-1], ""])).values["WS_80"] == pytest.approx(table.speeds())


def test_one_day_of_doubtful_dates_asks_for_the_order(table, series_of):
    text = table(row="{t:%d/%m/%Y %H:%M},{v}", start="2024-02-01", rows=100)
    with pytest.raises(AmbiguousError, match=r"(?s)mast.csv: cannot tell day from month.*date_order: dmy or mdy"):
        series_of(text)
    assert series_of(text, date_order="mdy").time[0] == np.datetime64("2024-01-02")


@pytest.mark.parametrize("spelling", ["%d/%m/%Y", "%m/%d/%Y", "%y-%m-%d", "%d-%m-%y"])
def test_days_that_follow_one_another_settle_the_order(spelling, table, series_of):
    text = table(row=f"{{t:{spelling} %H:%M}},{{v}}", start="2011-02-01", rows=400)
    assert series_of(text).time[0] == np.datetime64("2011-02-01")


def test_another_file_of_the_site_settles_the_order(table, write, read_site):
    for day in (1, 20):
        write(table(row="{t:%m/%d/%Y %H:%M},{v}", start=f"2024-02-{day:02}", rows=100), f"data/{day}.csv")
    assert read_site().series.time[0] == np.datetime64("2024-02-01")


def test_a_wrong_date_order_is_refused(table, series_of):
    with pytest.raises(InputError, match="line 2: the date is impossible as month, day, year"):
        series_of(table(row="{t:%d/%m/%Y %H:%M},{v}"), date_order="mdy")


def autumn(offsets):
    """Stamps through the night when Central Europe's clocks went back, at 01:00 UTC."""
    for utc in moments("2021-10-30 20:00", 72):
        hours = 2 if utc < datetime(2021, 10, 31, 1) else 1
        yield f"{utc + timedelta(hours=hours):%Y-%m-%d %H:%M}" + f"+0{hours}:00" * offsets


@pytest.mark.parametrize("keys", [{}, {"timezone": "Europe/Berlin"}], ids=["offsets", "zone"])
def test_a_clock_change_loses_no_row(keys, series_of):
    series = series_of(rows(autumn(offsets=not keys)), **keys)
    np.testing.assert_array_equal(series.time, np.datetime64("2021-10-30T21:00", "s") + 600 * np.arange(72))
    assert series.utc_offset_s == 3600


def test_an_unstated_clock_change_is_reported(series_of):
    series = series_of(rows(autumn(offsets=False)))
    assert any(note.level == "warning" and "timezone" in note.cure for note in series.notes)


def test_a_record_counts_for_its_own_step(series_of):
    series = series_of(rows(moments(count=48, step=3600) + moments("2021-03-16", 144)))
    assert series.duration_s.tolist() == [3600] * 48 + [600] * 144


def test_a_stamp_off_the_grid_adds_no_time(series_of):
    series = series_of(rows([*moments(), "2021-03-14 01:04:35"]))
    assert (len(series.time), series.duration_s.sum(), series.step_s) == (201, 200 * 600, 600)


@pytest.mark.parametrize(
    "stray", ["9999-12-31 00:00:00", "1970-01-01 00:00:00", "2091-03-14 00:00:00", "2021-02-30 00:00"]
)
def test_a_wild_stamp_is_a_broken_row(stray, series_of):
    series = series_of(rows([*moments()[:50], stray, *moments()[50:]]))
    np.testing.assert_array_equal(series.time, GRID)
    assert any("mast.csv, line 52" in note.text for note in series.notes)


def test_fast_records_are_averaged_to_ten_minutes(table, write, read_site):
    write(table("Time,WS_80,WD_80", "{t},{v},{d}", rows=1800, step=1), "data/fast.csv")
    series, samples = read_site().series, table.speeds(1800).reshape(3, 600)
    assert (series.step_s, series.duration_s.tolist()) == (600, [600] * 3)
    assert series.values["WS_80"] == pytest.approx(samples.mean(axis=1))
    assert series.values["WS_80 sd"] == pytest.approx(samples.std(axis=1))
    assert series.values["WS_80 max"] == pytest.approx(samples.max(axis=1))


def test_averaging_pools_the_spread_and_goes_round_north(write, read_site):
    lines = [f"{t},{4 + 2 * (i % 2)},1,{(350, 20)[i % 2]}" for i, t in enumerate(moments(count=40, step=300))]
    write("\n".join(["Time,WS_80,WS_80_SD,WD_80", *lines, ""]), "data/fast.csv")
    values = read_site().series.values
    assert [values[name][0] for name in ("WS_80", "WS_80_SD", "WD_80")] == pytest.approx([5, 2**0.5, 5])


def test_daily_means_are_warned_of(table, write, read_site):
    write(table(row="{t:%Y-%m-%d},{v}", step=86_400), "data/days.csv")
    assert any(note.level == "warning" and "24 hours" in note.text for note in read_site().notes)


@pytest.mark.parametrize(
    ("header", "stamp"),
    [
        ("Time", "{t:%Y-%j %H:%M}"),
        ("Date,Time", "{t:%Y-%m-%d,%H:%M}-{end:%H:%M}"),
        ("Period", "{t:%d.%m.%Y %H:%M} - {end:%d.%m.%Y %H:%M}"),
        ("Date,Time", "{t:%Y-%m-%d,%H.%M}"),
    ],
)
def test_ordinal_dates_periods_and_dotted_clocks(series_of, header, stamp):
    lines = [stamp.format(t=t, end=t + timedelta(minutes=10)) + ",7.5" for t in GRID.tolist()]
    series = series_of("\n".join([f"{header},WS_80", *lines, ""]))
    assert np.array_equal(series.time, GRID)
    assert series.utc_offset_s is None


HOURLY = np.datetime64("2021-01-01T00:00", "s") + 3600 * np.arange(24 * 70)


@pytest.mark.parametrize("written", ["%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M"])
def test_dates_that_a_spreadsheet_swapped_are_put_back(series_of, written):
    lines = [t.strftime(written if t.day > 12 else "%Y-%d-%m %H:%M:%S") + ",7.5" for t in HOURLY.tolist()]
    series = series_of("\n".join(["Time,WS_80", *lines, ""]))
    assert np.array_equal(series.time, HOURLY)
    assert any("swapped" in note.text and note.level == "warning" for note in series.notes)


def test_dates_that_a_spreadsheet_converted_rightly_stay(series_of):
    lines = [t.strftime("%d/%m/%Y %H:%M" if t.day > 12 else "%Y-%m-%d %H:%M") + ",7.5" for t in HOURLY.tolist()]
    assert np.array_equal(series_of("\n".join(["Time,WS_80", *lines, ""])).time, HOURLY)


def test_a_table_whose_date_order_changes_is_refused(series_of):
    lines = [t.strftime("%d/%m/%Y %H:%M" if t.month == 1 else "%m/%d/%Y %H:%M") + ",7.5" for t in HOURLY.tolist()]
    with pytest.raises(InputError, match="day comes first on line 290, and the month on line 1034"):
        series_of("\n".join(["Time,WS_80", *lines, ""]))


@pytest.mark.parametrize("case", [str.upper, str.lower])
@pytest.mark.parametrize("units", ["", "\n#yr mo dy hr mn degT m/s"])
def test_month_and_minute_may_share_a_name(table, series_of, case, units):
    text = table("#YY MM DD hh mm WDIR WSPD" + units, "{t:%Y %m %d %H %M} {d} {v}")
    assert np.array_equal(series_of(case(text), stamps="start").time, GRID)


def test_a_day_after_an_unknown_month_column_is_no_day_of_the_year(table, series_of):
    with pytest.raises(InputError, match="time_columns"):
        series_of(table("Year,Mnth,Day,Hour,WS_80", "{t:%Y,%m,%d,%H},{v}", step=3600))


def test_rows_missing_in_a_pattern_do_not_lengthen_the_step(table, series_of):
    header, *rows = table().splitlines()
    series = series_of("\n".join([header, *(row for i, row in enumerate(rows) if i % 5 in (0, 1, 3)), ""]))
    assert (series.step_s, series.duration_s.sum()) == (600, 120 * 600)


def test_the_step_changes_where_a_new_one_is_established_and_not_at_gaps_or_odd_seconds():
    gaps = [1200, *[600, 601, 599] * 5, 7200, 1200, *[3600] * 12, 60]
    assert local_steps(np.cumsum([0, *gaps])).tolist() == [600] * 18 + [3600] * 14
