"""Many small synthetic files, read together, against the same files read one by one."""

import numpy as np
import pytest

from windpipe.readers.series import batches
from windpipe.steps.read import sorting

ROW = "{t:%Y-%m-%d %H:%M},{v},{d},990"
FAULTS = {
    "none": lambda text: text,
    "broken row": lambda text: text.replace("06 01:00,", "06 0x:00,"),
    "words": lambda text: text.replace(",7.0,", ",ice,"),
    "cut short": lambda text: text[:-2],
    "no last line end": lambda text: text[:-1],
    "other unit": lambda text: text.replace(",990", ",99000"),
    "dead barometer": lambda text: text.replace(",990", ",0"),
    "other heading": lambda text: text.replace("WS_80", "WS_80 (mph)"),
    "other height": lambda text: text.replace("Exported", "Elevation: 300 m"),
    "conflict": lambda text: text.replace("03-06", "03-07").replace(",7.0,", ",9.5,"),
    "wild year": lambda text: text.replace("2021-03-06 01:00", "2035-03-06 01:00"),
    "no rows": lambda text: text[: text.index("\n2021")] + "\n",
    "rubbish": lambda text: text[: text.index("\n2021")] + "\n1 2 3\n" * 40,
}


@pytest.fixture
def days(table, write):
    def days(fault):
        for day in range(1, 13):
            text = table(f"Exported 2021-03-{day + 1:02}\nTime,WS_80,WD_80,Pressure", ROW, 144, f"2021-03-{day:02}")
            write(fault(text) if day == 6 else text, f"data/{day:02}.csv")

    return days


@pytest.mark.parametrize("fault", FAULTS)
def test_reading_together_changes_nothing(fault, days, read_site, monkeypatch):
    days(FAULTS[fault])
    together = read_site()
    monkeypatch.setattr(batches, "FEWEST_FILES", 99)
    apart = read_site()
    np.testing.assert_equal(dict(together.series.values), dict(apart.series.values))
    assert (together.series.time == apart.series.time).all()
    assert together.tables["files"].equals(apart.tables["files"])
    assert set(together.notes) == set(apart.notes)


def test_only_the_first_file_and_a_troubled_one_are_read_alone(days, read_site, monkeypatch):
    days(FAULTS["broken row"])
    alone, read_parts = [], sorting.read_parts
    monkeypatch.setattr(sorting, "read_parts", lambda path, *rest: alone.append(path.name) or read_parts(path, *rest))
    assert len(read_site().series.time) == 12 * 144 - 1
    assert alone == ["01.csv", "06.csv"]


def test_a_found_file_is_set_aside_whatever_it_raises(table, write, read_site, monkeypatch):
    write(table(), "data/good.csv")
    write(table(), "data/odd.csv")
    read_parts = sorting.read_parts
    monkeypatch.setattr(sorting, "read_parts", lambda p, *rest: read_parts(p, *rest) if p.stem == "good" else 1 / 0)
    assert read_site().tables["files"]["status"].to_pylist() == ["read", "set_aside"]
    with pytest.raises(ZeroDivisionError):
        read_site("data/odd.csv")
