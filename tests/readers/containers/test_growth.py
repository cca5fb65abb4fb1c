"""A small file that would grow without bound, or crash the library that opens it, costs only itself."""

import bz2
import datetime
import gzip
import importlib
import io
import re
import signal
import sys
import tracemalloc
import zipfile

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter

from windpipe.config.document import read_document
from windpipe.config.job import make_job
from windpipe.config.load import load_config
from windpipe.errors import ConfigError, InputError
from windpipe.readers.containers import apart, limits, source
from windpipe.readers.inspect import inspect_file
from windpipe.steps.read.sorting import sort_files


def repacked(book, change):
    with (
        zipfile.ZipFile(io.BytesIO(book)) as old,
        zipfile.ZipFile(new := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as out,
    ):
        for name in old.namelist():
            out.writestr(name, change(name, old.read(name)))
    return new.getvalue()


def with_cells(cells):
    """A workbook whose sheet is this XML, and whose one shared string is 32,000 letters."""
    with xlsxwriter.Workbook(book := io.BytesIO(), {"in_memory": True}) as new:
        new.add_worksheet().write("A1", "x" * 32_000)
    sheet = re.compile(rb"<sheetData>.*</sheetData>")
    return repacked(book.getvalue(), lambda _, xml: sheet.sub(b"<sheetData>" + cells + b"</sheetData>", xml))


def parquet(column):
    pq.write_table(pa.table({"a": column}), file := io.BytesIO(), store_schema=False, compression="zstd")
    return file.getvalue()


def far_cell(place):
    return b'<row r="1"><c r="A1"><v>1</v></c></row><row r="1048576"><c r="%s1048576"><v>1</v></c></row>' % place


def understated(content):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("a.csv", content)
    return packed.getvalue().replace(len(content).to_bytes(4, "little"), (9).to_bytes(4, "little"))


GROWING = {
    "one shared string": lambda: with_cells((b"<row>" + b'<c t="s"><v>0</v></c>' * 100 + b"</row>") * 1200),
    "the last cell": lambda: with_cells(far_cell(b"XFD")),
    "a far cell": lambda: with_cells(far_cell(b"CA")),
    "a dictionary": lambda: parquet(pa.DictionaryArray.from_arrays([0] * 100_000, ["x" * 30_000])),
    "one value repeated": lambda: parquet(pa.repeat(True, 5_000_000)),
    "gzip": lambda: gzip.compress(b"1," * 5_000_000) * 100,
    "empty lines": lambda: bz2.compress(b"1\n" + b"\n" * 4_000_000),
}


@pytest.mark.parametrize("kind", GROWING)
def test_a_small_file_that_grows_is_refused_by_that_cause_and_the_next_is_read(kind, write, workbook, monkeypatch):
    monkeypatch.setattr(apart, "most_memory", lambda size: limits.most_memory(size) // 2)  # to be quicker
    content = GROWING[kind]()
    assert len(content) < 1_100_000
    with pytest.raises(InputError, match=r"^a\.bin: when opened it grows past the limit of \d+ MB"):
        inspect_file(write(content, "a.bin"))
    assert source.open_source(write(workbook(Data=[["a", 1]]), "b.xlsx")).text == "a\t1\n"


@pytest.mark.parametrize("kind", ["past the limit", "not wind data", "beside wind data"])
def test_files_that_are_set_aside_are_not_held_in_memory(kind, table, write, tmp_path, monkeypatch):
    prose = b"no table " * 400_000
    if kind == "past the limit":
        monkeypatch.setattr(source, "most_unpacked", lambda size: len(prose) // 2)
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.txt", prose)
        archive.writestr("b.csv", table())
    write(table(), "data/good.csv")
    for number in range(5):
        write(packed.getvalue() if kind == "beside wind data" else gzip.compress(prose), f"data/{number}.bin")
    config = load_config(write("sites: [{name: a, data: [data]}]", "a.yaml"))
    dataset = make_job(config.for_site(config.sites[0]), tmp_path).measured
    sort_files(dataset)  # for its imports
    tracemalloc.start()
    try:
        found = sort_files(dataset)
        held = tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()
    assert len(found.unread) == 5
    assert held < len(prose)


def test_an_archive_that_understates_a_size_is_called_damaged(write):
    with pytest.raises(InputError, match="damaged"):
        inspect_file(write(understated(b"1,2\n" * 100_000), "a.zip"))


@pytest.mark.parametrize("level", [1, 5, 9])
def test_bzip2_is_read_at_every_level(level, table, write):
    assert inspect_file(write(bz2.compress(table().encode(), level), "a.bz2"))["rows"] == 200


@pytest.mark.parametrize("number", [b"1e15", b"-1e300"])
def test_a_duration_that_cannot_be_costs_only_its_row(number, workbook, write):
    start = datetime.datetime(2021, 3, 1)
    rows = [
        [None, start + datetime.timedelta(hours=i), 5 + i % 7, datetime.timedelta(hours=6 + 6 * (i == 9))]
        for i in range(40)
    ]
    book = workbook(Data=[[], [None, "Time", "WS_80", "Up time"], *rows])
    found = inspect_file(
        write(repacked(book, lambda _, xml: xml.replace(b"<v>0.5</v>", b"<v>%s</v>" % number)), "a.xlsx")
    )
    assert (found["rows"], found["rows_broken"]) == (39, 1)
    assert "line 12" in found["warnings"][0]


FAULTY = """
import os
def crash(data, name, number): os.kill(os.getpid(), number)
def spin(data, name):
    while True: pass
"""


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
def test_a_library_that_crashes_or_never_ends_is_the_files_fault_and_a_kill_is_not(write, monkeypatch):
    monkeypatch.syspath_prepend(write(FAULTY, "faulty.py").parent)
    monkeypatch.setattr(apart, "most_seconds", lambda size: 0.5)
    faulty = importlib.import_module("faulty")
    apart._end_ours()
    with pytest.raises(InputError, match=r"a\.nc: the file is damaged"):
        apart.apart(faulty.crash, b"", "a.nc", int(signal.SIGSEGV))
    with pytest.raises(InputError, match=r"a\.nc: opening it takes over the limit"):
        apart.apart(faulty.spin, b"", "a.nc")
    with pytest.raises(ChildProcessError):
        apart.apart(faulty.crash, b"", "a.nc", int(signal.SIGKILL))


@pytest.mark.parametrize(("keys", "sites", "message"), [(600, 500, "aliases expand"), (100, 100, "and 9,992 more")])
def test_a_small_config_whose_aliases_multiply_its_faults_is_refused_in_few_words(keys, sites, message, write):
    site = ", ".join(f"key{number}: 1" for number in range(keys))
    with pytest.raises(ConfigError, match=message):
        load_config(write(f"turbines: []\nsites: [&a {{{site}}}{', *a' * (sites - 1)}]", "a.yaml"))


def test_a_thousand_sites_may_share_the_settings_of_forty_columns(write):
    columns = ", ".join(f"Spd{height}: {{quantity: speed, height: {height}}}" for height in range(10, 50))
    sites = [f"- {{name: site-{number}, data: [data/site-{number}], channels: *c}}" for number in range(1000)]
    text = "\n".join(["sites:", *sites]).replace("*c", f"&c {{{columns}}}", 1)
    assert len(read_document(write(text, "a.yaml")).content["sites"]) == 1000
