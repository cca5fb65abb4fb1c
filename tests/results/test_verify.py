"""`windpipe verify` names what differs."""

import hashlib
import json
import shutil

import pytest
from workbench import manifest, mast_csv, windpipe


@pytest.fixture
def result(bench):
    bench.write("data/2021.csv", mast_csv())
    bench.configure({"name": "ridge", "data": ["data"]})
    bench.direct().succeeded()
    return bench.out / "ridge"


def edit_manifest(result, edit):
    stored = manifest(result)
    edit(stored)
    (result / "manifest.json").write_text(json.dumps(stored))


def differences(result):
    ran = windpipe("verify", result)
    assert ran.status == 1, ran.text
    return [line.removeprefix("  - ") for line in ran.out.splitlines()[1:]]


def test_an_earlier_result_and_its_report_verify_after_more_data_and_a_move(bench, result, tmp_path):
    bench.direct(report=True).succeeded()
    bench.write("data/2022.csv", mast_csv("2022-01-01", 31))
    bench.direct().succeeded()
    moved = bench.folder.rename(tmp_path / "moved elsewhere")
    (moved / "windpipe.yaml").unlink()
    earlier = sorted((moved / "reports/_history/ridge").iterdir())[-1]
    assert (earlier / "report.pdf").exists()
    assert "1 input " in windpipe("verify", earlier).succeeded().out
    assert "2 inputs " in windpipe("verify", moved / "reports/ridge").succeeded().out


def test_a_result_taken_away_from_its_moved_project_verifies_with_the_project_named(bench, result, tmp_path):
    copy = shutil.copytree(result, tmp_path / "sent/to/client/ridge")
    windpipe("verify", copy).succeeded()
    moved = bench.folder.rename(tmp_path / "archive")
    assert "input data/2021.csv is missing" in differences(copy)[0]
    windpipe("verify", copy, "--project", moved).succeeded()


def test_a_changed_input_is_named(bench, result):
    bench.write("data/2021.csv", mast_csv(mean=7.1))
    assert differences(result) == ["input data/2021.csv has changed"]


def test_a_copied_project_is_judged_by_its_own_inputs_and_not_by_the_originals(bench, result, tmp_path):
    copy = shutil.copytree(bench.folder, tmp_path / "copy")
    (copy / "data/2021.csv").write_text(mast_csv(mean=7.1))
    assert differences(copy / "reports/ridge") == ["input data/2021.csv has changed"]


def test_altered_and_missing_outputs_are_named(result):
    shutil.copy(result / "wind.parquet", result / "energy.parquet")
    (result / "flags.parquet").unlink()
    assert differences(result) == ["output energy.parquet has been altered", "output flags.parquet is missing"]


def test_an_output_altered_together_with_its_hash_is_caught_by_recomputing(result):
    shutil.copy(result / "wind.parquet", result / "energy.parquet")
    sha256 = hashlib.sha256((result / "energy.parquet").read_bytes()).hexdigest()
    edit_manifest(result, lambda stored: stored["outputs"].update({"energy.parquet": sha256}))
    assert differences(result) == ["output energy.parquet differs when recomputed"]


def test_another_version_is_named(result):
    edit_manifest(result, lambda stored: stored["versions"].update(numpy="1.0"))
    (difference,) = differences(result)
    assert difference.startswith("version of numpy was 1.0 and is ")


@pytest.mark.parametrize(
    ("part", "edit"),
    [
        ("summary", lambda stored: stored["summary"]["energy"][0].update(net_aep_mwh=1.0)),
        ("assumptions", lambda stored: stored["assumptions"].pop()),
        ("warnings", lambda stored: stored["warnings"].insert(0, "All is well.")),
    ],
)
def test_an_altered_manifest_is_named(result, part, edit):
    edit_manifest(result, edit)
    assert differences(result) == [f'"{part}" in manifest.json has been altered']


def test_a_result_with_a_file_set_aside_verifies(bench, result):
    bench.write("data/broken.csv", bytes(range(256)))
    assert bench.direct().status == 1
    windpipe("verify", result).succeeded()


def test_verifying_writes_nothing(bench, result):
    before = {path: path.stat().st_mtime_ns for path in bench.folder.rglob("*")}
    windpipe("verify", result).succeeded()
    assert {path: path.stat().st_mtime_ns for path in bench.folder.rglob("*")} == before


def test_a_folder_that_is_no_result_is_refused(bench, result):
    assert windpipe("verify", bench.folder / "nowhere").status == 2
    ran = windpipe("verify", bench.out)
    assert ran.status == 1
    assert "Name one site's folder" in ran.err
