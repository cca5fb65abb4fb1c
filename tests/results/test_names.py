"""Names are only ever text, and no two share a folder."""

import unicodedata
from pathlib import PureWindowsPath

import pytest
from hypothesis import given
from hypothesis import strategies as st
from workbench import TURBINE, given_wind, manifest, mast_csv, pdf_text, rows, windpipe

from windpipe.results.layout import assign_folders

HOSTILE = [
    *("../x", "/x", "C:\\x", "..", ".", "a/b", "a_b", "a b", "#import", "$a$", "[red]", "{site}", "%s", "*"),
    *("CON", "con.txt", "Ridge", "ridge", "ridge.", "ridge ", "_history", ".windpipe", "portfolio.pdf"),
    *("caf\u00e9", "cafe\u0301", "\u5c71" * 200, "red\x1b[31m", "two\nlines"),
]


def assert_safe(folders):
    assert len({unicodedata.normalize("NFKC", folder).casefold() for folder in folders}) == len(folders)
    for folder in folders:
        assert not set(folder) & set('<>:"/\\|?*')
        assert folder.isprintable()
        assert folder[0] not in "._ "
        assert folder[-1] not in ". "
        assert PureWindowsPath(folder).stem.upper() not in ("CON", "PRN", "AUX", "NUL", "COM1", "LPT1")
        assert len(folder.encode()) <= 100


@given(st.lists(st.sampled_from(HOSTILE) | st.text(min_size=1) | st.text("aAßsS. ", min_size=1), unique=True))
def test_any_names_get_folders_of_their_own_that_every_system_allows(tmp_path, names):
    assert_safe(list(assign_folders(tmp_path, names).values()))


@pytest.mark.parametrize("name", ["ridge", "Ridge 2 (north)", "Ærøskøbing", "mast_1.b", "Łódź-3"])
def test_an_ordinary_name_is_its_own_folder(tmp_path, name):
    assert assign_folders(tmp_path, [name]) == {name: name}


def test_a_site_keeps_its_folder_when_a_near_namesake_comes_or_goes(bench):
    def folders(*names):
        bench.configure(*map(given_wind, names))
        bench.direct().succeeded()
        return {manifest(path.parent)["site"]: path.parent.name for path in bench.out.glob("*/manifest.json")}

    assert folders("ridge") == {"ridge": "ridge"}
    both = folders("Ridge", "ridge")
    assert both["ridge"] == "ridge"
    assert folders("Ridge") == both


def test_hostile_site_names_stay_inside_the_results_and_are_shown_as_typed(bench):
    bench.configure(*(given_wind(name, 6 + number / 10) for number, name in enumerate(HOSTILE)))
    ran = bench.direct("--jobs", "1").succeeded()
    assert {path.name for path in bench.folder.parent.iterdir()} == {"project"}
    assert {path.name for path in bench.folder.iterdir()} == {"windpipe.yaml", "reports"}
    results = [path.parent for path in bench.out.glob("*/manifest.json")]
    assert_safe([result.name for result in results])
    assert sorted(rows(result / "energy.parquet")[0]["site"] for result in results) == sorted(HOSTILE)
    assert "\x1b" not in ran.text
    assert all(name in ran.out for name in ("[red]", "{site}", "%s", "red\\x1b[31m"))
    assert "Nothing changed" in bench.direct().succeeded().out


def test_hostile_site_turbine_and_column_names_are_printed_in_the_reports(bench):
    site, turbine, column = "../x #import [red]", "$a$ *b* [/red]", "#panic() $v$"
    bench.write("mast.csv", mast_csv().replace("Spd80m", column))
    channels = {column: {"quantity": "speed", "height": 80}}
    bench.configure({"name": site, "data": ["mast.csv"], "channels": channels}, turbines=[TURBINE | {"name": turbine}])
    ran = bench.direct(report=True).succeeded()
    (report,) = bench.out.glob("*/report.pdf")
    assert column in pdf_text(report)
    for text in (ran.out, pdf_text(report, 1), pdf_text(bench.out / "portfolio.pdf")):
        assert site in text
        assert turbine in text
    assert site in windpipe("verify", report.parent).succeeded().out
