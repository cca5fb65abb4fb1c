"""The commands that need no Prefect, and what they say to bad input."""

import gzip
import json
import re
import subprocess
import sys

import pytest
from workbench import TURBINE, given_wind, hashes, manifest, mast_csv, pdf_text, rows, serial, windpipe

HOURS = "speed,hours\n" + "".join(f"{speed},876\n" for speed in range(10))
CURVE_KW = "speed,power\n3,0\n6,250\n9,900\n13,1500\n25,1500\n"
CURVE_W = "speed,power\n3,0\n6,250000\n9,900000\n13,1500000\n25,1500000\n"
OWN = {"name": "own", "power_curve": "own.csv", "rated_power_kw": 1500, "rotor_diameter": 82, "hub_heights": [94]}
MAST = {"name": "ridge", "data": ["wind.csv"], "height": 80, "turbines": ["V112", "own"]}
OTHER = given_wind("other", turbines=["V112"])


def assert_plain_message(ran, status, *patterns):
    assert ran.status == status, ran.text
    assert "Traceback" not in ran.text
    assert "Unexpected" not in ran.text
    message = [line for line in ran.err.splitlines() if not re.match(r"Assessing |\[\d+/\d+\] ", line)]
    assert len(message) <= 5
    for pattern in patterns:
        assert re.search(pattern, "\n".join(message)), ran.err


@pytest.fixture
def assessed(bench):
    bench.write("wind.csv", HOURS)
    bench.write("own.csv", CURVE_KW)
    bench.configure(MAST, OTHER, turbines=[TURBINE, OWN])
    bench.direct().succeeded()
    return bench


CALM = "Timestamp,Spd80m\n" + "".join(f"{line[:16]},0\n" for line in mast_csv().splitlines()[1:])


@pytest.mark.parametrize(
    ("name", "content", "told"),
    [
        ("wind.csv", None, ["no such file", "Correct the path"]),
        ("wind.csv", "", ["empty"]),
        ("wind.csv", HOURS.replace("5,876", "5,-876"), ["negative|below zero"]),
        ("wind.csv", CALM, ["calm"]),
        ("own.csv", CURVE_W, [r"\bW\b", "kW"]),
    ],
    ids=["missing file", "empty file", "negative hours", "all calm", "curve in W beside a rating in kW"],
)
def test_a_bad_file_fails_its_own_site_and_keeps_the_earlier_result(assessed, name, content, told):
    before = hashes(assessed.out / "ridge", ["*"])
    (assessed.folder / name).unlink() if content is None else assessed.write(name, content)
    assert_plain_message(assessed.direct("--force"), 1, name, *told)
    assert hashes(assessed.out / "ridge", ["*"]) == before
    assert serial(assessed.out / "other") == 2


@pytest.mark.parametrize(
    ("site", "turbine", "keys", "told"),
    [
        ({"hieght": 80}, {}, {}, ['unknown key "hieght"', 'Did you mean "height"']),
        ({}, {"catalogue": "V122/3000"}, {}, ["V122/3000", "V112/3000"]),
        ({}, {"hub_heights": [40]}, {}, ["V112", "40 m", "blade"]),
        ({}, {}, {"schedule": {"cron": "0 0 6 * * *"}}, ["cron", "minute, hour, day"]),
        ({}, {}, {"schedule": {"cron": "0 6 LW * *"}}, ["cron", "minute, hour, day"]),
        ({}, {}, {"schedule": {"cron": "0 6 31 2 *"}}, ["cron", "names no time"]),
        ({}, {}, {"schedule": {"cron": "0 6 * * *", "timezone": "Dublin"}}, ["timezone", "Europe/Dublin"]),
        ({}, {}, {"history": {"keep": -1}}, ["keep"]),
        ({}, {}, {"notify": "slack"}, ["notify", "TYPE/NAME"]),
        ({}, {}, {"output": "wind.csv"}, ["wind.csv", "results need a folder"]),
    ],
)
def test_a_bad_config_is_refused_before_anything_is_written(assessed, site, turbine, keys, told):
    before = hashes(assessed.out, ["*"])
    assessed.configure(MAST | site, OTHER, turbines=[TURBINE | turbine, OWN], **keys)
    assert_plain_message(assessed.direct("--force"), 2, *told)
    assert hashes(assessed.out, ["*"]) == before


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (["run", "nowhere.yaml"], "cannot read the config"),
        (["run", "windpipe.yaml", "--site", "rigde"], 'No site is named "rigde".\nChoose from ridge'),
        (["run", "windpipe.yaml", "--jobs", "0"], "--jobs"),
        (["run", "windpipe.yaml", "--direct", "--dask", "tcp://127.0.0.1:1"], "Leave out --direct"),
        (["assess", "wind.csv", "--hub-height", "tall"], "--hub-height"),
        (["inspect", "wind.csv", "--date-order", "dym"], "Give dmy, mdy or ymd"),
        (["init", "one", "two"], "one folder"),
    ],
)
def test_wrong_usage_gives_status_2(assessed, monkeypatch, arguments, told):
    monkeypatch.chdir(assessed.folder)
    assert_plain_message(windpipe(*arguments), 2, told)


def test_a_sound_site_leads_with_its_answer_and_fits_on_one_screen(bench):
    bench.write("mast.csv", mast_csv())
    bench.configure({"name": "ridge", "data": ["mast.csv"], "air_density": 1.2})
    lines = bench.direct().succeeded().out.strip().splitlines()
    result = manifest(bench.out / "ridge")
    assert lines[0].startswith(f"ridge: P50 {result['summary']['energy'][0]['net_aep_mwh']:,.0f} MWh")
    assert sum(1 + len(line) // 120 for line in lines) <= 24
    guessed = [text for text in result["assumptions"] if f"  - {text}" in lines]
    assert any("time zone" in text for text in guessed)
    assert not any("Weibull" in text or "losses" in text for text in guessed)
    assert any(line.startswith(f"{len(result['assumptions']) - len(guessed)} standing assumptions") for line in lines)


def test_verbose_lists_every_assumption_even_of_a_result_that_is_up_to_date(assessed):
    shown = assessed.direct("--verbose").succeeded().out
    assert all(text in shown for text in manifest(assessed.out / "ridge")["assumptions"])
    assert serial(assessed.out / "ridge") == 1


def test_a_run_ends_with_the_ranking_the_warnings_and_the_files(bench):
    small = {"name": "E-53", "catalogue": "E-53/800", "hub_heights": [73]}
    bench.configure(given_wind("a", height=10), turbines=[small, TURBINE])
    shown = bench.direct("--out", bench.folder / "elsewhere").succeeded().out
    result = bench.folder / "elsewhere/a"
    energy = {row["turbine"]: row for row in rows(result / "energy.parquet")}
    for rank, name in enumerate(["V112", "E-53"], start=1):
        figures = f"{energy[name]['gross_aep_mwh']:,.0f} .* {energy[name]['net_aep_mwh']:,.0f}"
        assert re.search(rf"(?m)^ *{rank} +{name} .* {figures}", shown)
    assert manifest(result)["warnings"]
    assert all(text in shown for text in manifest(result)["warnings"])
    assert shown.index("P50") < shown.index("Warnings") < shown.index(str(result))
    assert not bench.out.exists()


@pytest.mark.parametrize("arguments", [["--help"], ["run", "windpipe.yaml", "--no-report"]])
def test_help_and_a_run_with_nothing_changed_import_nothing_slow(assessed, arguments):
    command = [sys.executable, "-X", "importtime", "-m", "windpipe.flows", *arguments]
    ran = subprocess.run(command, cwd=assessed.folder, capture_output=True, text=True, check=True)
    imported = set(re.findall(r"(?m)\| +(\w+)", ran.stderr))
    assert "typer" in imported
    assert not imported & {"prefect", "numpy", "pyarrow", "scipy", "pandas", "matplotlib"}
    assert "Usage:" in ran.stdout or "Nothing changed for other, ridge" in ran.stdout


def test_an_unreadable_dropped_file_is_left_in_place_and_named_on_page_1(bench):
    bench.write("data/2021.csv", mast_csv())
    bench.configure({"name": "ridge", "data": ["data"]})
    bench.direct().succeeded()
    energy = rows(bench.out / "ridge/energy.parquet")
    broken = bench.write("data/garbled.csv", bytes(range(256)))
    for _ in ("assessed", "unchanged"):
        assert_plain_message(bench.direct(report=True), 1, "without garbled.csv")
    assert broken.read_bytes() == bytes(range(256))
    assert rows(bench.out / "ridge/energy.parquet") == energy
    assert "garbled.csv" in pdf_text(bench.out / "ridge/report.pdf", 1)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce the cap")
def test_under_a_cap_of_2_gb_a_site_is_assessed_beside_files_that_unpack_to_more(bench):
    bench.write("data/2021.csv", mast_csv())
    for number in range(14):
        bench.write(f"data/{number}.csv.gz", gzip.compress(b"1," * 500_000) * 200)
    bench.configure({"name": "ridge", "data": ["data"]})
    capped = ["sh", "-c", 'ulimit -v 2000000 && exec "$@"', "sh", sys.executable, "-m", "windpipe.flows"]
    ran = subprocess.run([*capped, "run", bench.config, "--direct"], capture_output=True, text=True)
    assert ran.returncode == 1, ran.stderr
    assert pdf_text(bench.out / "ridge/report.pdf")
    warnings = manifest(bench.out / "ridge")["warnings"]
    assert sum("grows past the limit" in warning for warning in warnings) == 14


def test_assess_needs_no_config_and_gives_the_same_energy_as_a_run(assessed, monkeypatch):
    monkeypatch.chdir(assessed.folder)
    options = ["--turbine", "V112/3000", "--hub-height", 94, "--height", 80, "--out", "quick", "--no-report"]
    windpipe("assess", "wind.csv", *options).succeeded()
    (quick,) = rows(assessed.folder / "quick/wind/energy.parquet")
    (usual,) = [row for row in rows(assessed.out / "ridge/energy.parquet") if row["turbine"] == "V112"]
    assert quick["gross_aep_mwh"] == usual["gross_aep_mwh"]
    windpipe("verify", "quick/wind").succeeded()
    assert_plain_message(windpipe("assess", "wnid.csv", *options), 1, "wnid.csv: no such file or folder")


def test_inspect_shows_a_file_as_text_and_as_json(bench):
    path = bench.write("mast.csv", mast_csv(days=10))
    found = json.loads(windpipe("inspect", path, "--json").succeeded().out)
    assert (found["kind"], found["rows"], found["step_s"]) == ("series", 240, 3600)
    assert re.search(r"Spd60m +speed +mean +60 ", windpipe("inspect", path).succeeded().out)
    assert_plain_message(windpipe("inspect", bench.write("empty.csv", "")), 1, "empty.csv")


def test_turbines_searches_the_catalogue():
    shown = windpipe("turbines", "v112").succeeded().out
    assert re.search(r"V112/3000 +Vestas +3,000 +112 ", shown)
    assert "E-82" not in shown


def test_init_from_files_writes_a_config_that_runs(bench):
    files = [bench.write("2021.csv", mast_csv()), bench.write("2022.csv", mast_csv("2022-01-01", 31))]
    shown = windpipe("init", bench.folder / "new", "--from", *files).succeeded().out
    config = shown.split("windpipe run ")[1].strip()
    windpipe("run", config, "--direct", "--no-report", "--out", bench.out).succeeded()
    (result,) = bench.out.glob("*/manifest.json")
    assert manifest(result.parent)["summary"]["records"] == 396 * 24


def test_init_says_what_is_left_to_do(bench):
    shown = windpipe("init", bench.folder / "new", "--from", bench.write("hours.csv", HOURS)).succeeded().out
    assert re.search("(?s)TO DO before site.*height.*Settle each TO DO in it", shown)


def test_assess_says_when_other_files_of_the_same_name_replace_a_result(bench):
    options = ["--turbine", "V112/3000", "--hub-height", 94, "--height", 80, "--out", bench.out, "--no-report"]
    for folder, told in (("north", False), ("south", True), ("south", False)):
        shown = windpipe("assess", bench.write(f"{folder}/wind.csv", HOURS), *options, "--force").succeeded().out
        assert ("held the result of other files" in shown) == told


def test_what_every_site_assumes_is_said_once(assessed):
    shown = assessed.direct("--force", "--verbose").succeeded().out
    ridge, other = (set(manifest(assessed.out / site)["assumptions"]) for site in ("ridge", "other"))
    assert ridge & other
    assert {shown.count(f"  - {text}\n") for text in ridge | other} == {1}
