"""Stored results stay readable, and newer ones are refused."""

import hashlib
import json

import pyarrow.parquet as pq
import pytest
from workbench import given_wind, hashes, manifest, mast_csv, windpipe

from windpipe import open_result
from windpipe.errors import WindpipeError
from windpipe.version import FORMAT_VERSION

# As the first release wrote it, with made-up figures. Never edit this: every later release has to read it.
FORMAT_1 = {
    "format_version": 1,
    "site": "a",
    "serial": 3,
    "created": "2026-01-02T03:04:05Z",
    "fingerprint": "0" * 64,
    "project": {"relative": "..", "absolute": "/srv/wind"},
    "inputs": [],
    "config": {
        "site": {"name": "a", "weibull": {"c": 7.0, "k": 2.0}, "height": 94.0},
        "turbines": [{"name": "V112", "catalogue": "V112/3000", "hub_heights": [94.0]}],
        "rated_speed": {},
        "report": {},
    },
    "versions": {"windpipe": "0.0.1"},
    "assumptions": [],
    "warnings": [],
    "omissions": [],
    "summary": {
        "annual": True,
        "records": None,
        "last": None,
        "wind": [
            {"height_m": 94.0, "mean_speed_ms": 6.2, "weibull_c_ms": 7.0, "weibull_k": 2.0, "power_density_wm2": 279.0}
        ],
        "energy": [
            {
                "turbine": "V112",
                "hub_height_m": 94.0,
                "capacity_factor": 0.3,
                "gross_aep_mwh": 8000.0,
                "net_aep_mwh": 7000.0,
                "p90_10y_mwh": 6000.0,
                "rated_speed_ms": 10.0,
            }
        ],
        "failed_sensors": [],
        "set_aside": [],
    },
    "outputs": {},
}


def test_a_result_in_format_1_is_verified_compared_and_filed(bench):
    bench.write("reports/a/manifest.json", json.dumps(FORMAT_1))
    assert "version of windpipe was 0.0.1" in windpipe("verify", bench.out / "a").out
    bench.configure(given_wind("a", 8))
    assert "Mean speed at 94 m: 6.20 to 7.09 m/s" in bench.direct().succeeded().out  # 8 Γ(3/2) = 7.0898
    assert manifest(bench.out / "_history/a/0003_2026-01-02T030405Z") == FORMAT_1
    assert manifest(bench.out / "a")["serial"] == 4


def test_a_result_in_a_newer_format_is_refused_and_left_alone(bench):
    bench.write("reports/a/manifest.json", json.dumps({"format_version": FORMAT_VERSION + 1, "all": "different"}))
    before = hashes(bench.out / "a", ["*"])
    bench.configure(given_wind("a"), given_wind("b"))
    for ran in (bench.direct("--force"), windpipe("verify", bench.out / "a")):
        assert ran.status == 1
        assert f"in format {FORMAT_VERSION + 1}" in ran.err
        assert "Upgrade windpipe" in ran.err
    with pytest.raises(WindpipeError, match="Upgrade windpipe"):
        open_result(bench.out / "a")
    assert hashes(bench.out / "a", ["*"]) == before
    assert (bench.out / "b/energy.parquet").exists()


def test_the_manifest_and_the_tables_say_what_they_are(bench):
    mast = bench.write("mast.csv", mast_csv())
    bench.configure({"name": "ridge", "data": ["mast.csv"]})
    bench.direct().succeeded()
    result = bench.out / "ridge"
    stored = manifest(result)
    assert stored.keys() >= FORMAT_1.keys()
    assert stored["format_version"] == FORMAT_VERSION
    assert {file["path"]: file["sha256"] for file in stored["inputs"]} == {
        "mast.csv": hashlib.sha256(mast.read_bytes()).hexdigest()
    }
    assert stored["config"]["site"]["seasonal_balance"] is True  # defaults are written out
    for path in bench.out.rglob("*.parquet"):
        schema = pq.read_schema(path)
        assert (schema.names[0], schema.metadata[b"format_version"]) == ("site", str(FORMAT_VERSION).encode())
    opened = open_result(str(result))
    assert list(opened.warnings) == stored["warnings"]
    assert opened.tables["energy"].equals(pq.read_table(result / "energy.parquet"))


def test_an_altered_table_is_not_opened(bench):
    bench.configure(given_wind("a"))
    bench.direct().succeeded()
    (bench.out / "a/energy.parquet").write_bytes((bench.out / "a/wind.parquet").read_bytes())
    with pytest.raises(WindpipeError, match=r"energy\.parquet .* altered"):
        open_result(bench.out / "a")


def test_a_manifest_cannot_name_a_file_outside_its_folder(bench):
    bench.write("reports/a/manifest.json", json.dumps(FORMAT_1 | {"outputs": {"../../windpipe.yaml": "0" * 64}}))
    ran = windpipe("verify", bench.out / "a")
    assert ran.status == 1
    assert "damaged" in ran.err
