"""A folder of synthetic daily files, read with what earlier runs kept, against the same folder read afresh."""

import os
import pickle
import re
import shutil

import numpy as np
import pytest
from workbench import Bench, hashes, mast_csv, pdf_text, windpipe

from windpipe.config.job import DataFile, Dataset
from windpipe.config.site.reading import Reading
from windpipe.results import cache
from windpipe.steps.read import sorting

DAYS = 60


@pytest.fixture
def bench(tmp_path, monkeypatch):
    """With runs of about a dozen files, and after one run."""
    monkeypatch.setattr(sorting, "_SHORTEST_RUN", 10)
    monkeypatch.setattr(sorting, "_CUT_ONE_IN", (9, 3))
    bench = Bench(tmp_path)
    heading, *rows = mast_csv(days=DAYS + 1).splitlines(keepends=True)
    bench.days = [heading + "".join(rows[24 * day : 24 * day + 24]) for day in range(DAYS + 1)]
    for day in range(DAYS):
        bench.write(f"data/{day:02}.csv", bench.days[day] + "Battery changed\n" * (day == 3))
    bench.configure({"name": "mast", "data": ["data"]})
    bench.direct().succeeded()
    bench.cache = bench.out / ".windpipe/cache/mast"
    return bench


@pytest.fixture
def opened(monkeypatch):
    """The days whose files are read from now on."""
    days, read_run = [], sorting._read_run

    def spy(dataset, files, mast):
        days.extend(int(file.path[5:7]) for file in files)
        return read_run(dataset, files, mast)

    monkeypatch.setattr(sorting, "_read_run", spy)
    return days


def add_a_day(bench):
    bench.write(f"data/{DAYS}.csv", bench.days[DAYS])
    return bench.direct()


def assert_as_if_afresh(bench):
    fresh = bench.folder / "fresh"
    assert windpipe("run", bench.config, "--direct", "--no-report", "--out", fresh).status < 2
    assert hashes(bench.out / "mast") == hashes(fresh / "mast")


def test_a_new_file_has_only_its_neighbours_read_again(bench, opened):
    add_a_day(bench).succeeded()
    assert DAYS in opened and min(opened) > DAYS - 25
    assert_as_if_afresh(bench)


@pytest.mark.parametrize("mast", ["north", "M12", "ridge 2", "0042", "logger/TOA5"])
def test_whatever_the_names_a_new_day_has_few_files_read_again(mast):
    files = [DataFile(f"{mast}_{day:04}.csv") for day in range(1500)]
    kept, read = set(), []
    for count in range(1000, len(files)):
        *runs, last = (run for run, _ in sorting._runs(files[:count]))
        assert [file for run in (*runs, last) for file in run] == files[:count]
        read.append(len(last) + sum(len(run) for run in runs if (run[0], run[-1]) not in kept))
        kept = {(run[0], run[-1]) for run in runs}
    assert np.mean(read[1:]) < 70


def test_the_cuts_between_runs_change_no_byte(bench, monkeypatch):
    add_a_day(bench).succeeded()
    monkeypatch.setattr(sorting, "_SHORTEST_RUN", 1000)
    assert_as_if_afresh(bench)


def test_an_old_file_with_new_content_and_its_old_date_is_read_again(bench, opened):
    path, entries = bench.folder / "data/05.csv", len(list(bench.cache.glob("?" * 64)))
    before = path.stat()
    path.write_text(re.sub(r"\.\d", ".5", bench.days[5]))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert "Changed files" in bench.direct().succeeded().out
    assert 5 in opened and 30 not in opened
    assert len(list(bench.cache.glob("?" * 64))) == entries
    assert_as_if_afresh(bench)


@pytest.mark.parametrize(
    ("keys", "again"), [({"channels": {"Spd80m": {"height": 85}}}, True), ({"elevation": 300}, False)]
)
def test_only_the_keys_for_reading_have_the_files_read_again(bench, opened, keys, again):
    bench.configure({"name": "mast", "data": ["data"], **keys})
    bench.direct().succeeded()
    assert (0 in opened) == again
    assert_as_if_afresh(bench)


@pytest.mark.parametrize("command", [("run", "windpipe.yaml", "--direct", "--force"), ("verify", "reports/mast")])
def test_force_and_verify_read_every_file(bench, opened, monkeypatch, command):
    monkeypatch.chdir(bench.folder)
    windpipe(*command).succeeded()
    assert opened == list(range(DAYS))


def flip_a_bit(entries):
    for entry in entries:
        content = bytearray(entry.read_bytes())
        content[-100] ^= 4
        entry.write_bytes(content)


def swap(entries):
    for entry, content in zip(entries[1:] + entries[:1], [entry.read_bytes() for entry in entries], strict=True):
        entry.write_bytes(content)


DAMAGE = {
    "deleted": lambda entries: shutil.rmtree(entries[0].parent.parent),
    "cut short": lambda entries: [entry.write_bytes(entry.read_bytes()[:-9]) for entry in entries],
    "a flipped bit": flip_a_bit,
    "swapped": swap,
    "a file in its place": lambda entries: (shutil.rmtree(entries[0].parent), entries[0].parent.touch()),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_cache_costs_only_time(bench, opened, damage):
    DAMAGE[damage](sorted(bench.cache.glob("?" * 64)))
    add_a_day(bench).succeeded()
    assert opened == list(range(DAYS + 1))
    assert_as_if_afresh(bench)


def test_a_file_that_changes_while_it_is_read_leaves_nothing_under_its_old_hash(bench, monkeypatch):
    path, read_run, torn = bench.folder / "data/05.csv", sorting._read_run, []
    good = re.sub(r"\.\d", ".5", bench.days[5])

    def read_while_torn(*given):
        if torn:
            return read_run(*given)
        torn.append(path.write_text(bench.days[5][:200]))
        found = read_run(*given)
        path.write_text(good)
        return found

    path.write_text(good)
    monkeypatch.setattr(sorting, "_read_run", read_while_torn)
    bench.direct().succeeded()
    assert_as_if_afresh(bench)


def test_a_file_that_was_set_aside_is_tried_again(bench, opened):
    bench.write("data/05.csv", bytes(range(256)))
    bench.direct()
    opened.clear()
    assert "05.csv" in add_a_day(bench).text
    assert 5 in opened and 30 not in opened


def test_an_entry_can_call_nothing_but_the_readers_records(tmp_path):
    class Foreign:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "made"),)

    cache._store(tmp_path / "entry", Foreign())
    with pytest.raises(pickle.UnpicklingError):
        cache._load(tmp_path / "entry")
    assert not (tmp_path / "made").exists()


def test_what_is_read_from_any_real_file_can_be_recalled(real_data, tmp_path):
    small = [p for p in sorted((real_data / "field_files").rglob("*")) if p.is_file() and p.stat().st_size < 500_000]
    files = [DataFile(str(path), dropped=True) for path in small]
    wind, _ = sorting._read_run(Dataset("all", Reading(), real_data, tuple(files)), files, None)
    cache._store(tmp_path / "entry", wind)
    assert [part.name for _, part in cache._load(tmp_path / "entry")] == [part.name for _, part in wind] != []


def test_the_report_of_many_files_names_the_unusual_and_counts_those_that_it_leaves_out(bench):
    bench.write("data/zz.csv", bytes(range(256)))
    bench.direct(report=True)
    text = " ".join(pdf_text(bench.out / "mast/report.pdf").split())
    assert "zz.csv Set aside" in text
    assert f"And {DAYS + 1 - 9} more, which files.parquet lists" in text
    assert f"And {DAYS + 1 - 8} more, which manifest.json lists" in text
