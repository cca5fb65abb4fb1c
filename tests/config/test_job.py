"""Which files a folder or a glob under `data` stands for."""

import glob
from pathlib import Path

import pytest

from windpipe.config.job import make_job
from windpipe.config.load import parse_config
from windpipe.core.listing import glob_paths


@pytest.fixture
def listed(tmp_path):
    for name in (
        "data/b.csv",
        "data/2021/may/a.csv",
        "data/.sync/c.csv",
        "data/.d.csv",
        "data/README.txt",
        "far/e.csv",
    ):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()

    def paths(entry):
        turbine = {"name": "V112", "catalogue": "V112/3000", "hub_heights": [94]}
        config = parse_config({"sites": [{"name": "mast", "data": [entry]}], "turbines": [turbine]})
        return [file.path for file in make_job(config.for_site(config.sites[0]), tmp_path).data]

    return paths


@pytest.mark.parametrize("entry", ["data", "data/", "./data", "data/**/*"])
def test_a_folder_gives_the_files_at_every_depth_but_none_that_is_hidden(listed, entry):
    assert listed(entry) == ["data/2021/may/a.csv", "data/b.csv"]


@pytest.mark.parametrize("entry", ["data", "data/**", "data/**/*.csv", "d*/**/?.csv"])
def test_links_are_followed_and_each_file_is_taken_once_even_where_they_lead_in_circles(listed, tmp_path, entry):
    links = {"more": "../far", "copy.csv": "b.csv", "again": ".", "2021/back": "..", "self": "self", "lost.csv": "no"}
    for name, target in links.items():
        (tmp_path / "data" / name).symlink_to(target)
    assert listed(entry) == ["data/2021/may/a.csv", "data/b.csv", "data/more/e.csv"]


@pytest.mark.parametrize("absolute", [False, True])
@pytest.mark.parametrize(
    "pattern", ["**", "**/*.csv", "data/**/may/*", "*/**/.*.csv", "data/.sync/**", "no/**/*", "d**/*"]
)
def test_without_links_a_glob_matches_the_files_that_pythons_own_does(listed, tmp_path, pattern, absolute):
    (tmp_path / "data" / "[2022]").mkdir()
    (tmp_path / "data" / "[2022]" / "f.csv").touch()
    pattern = str(tmp_path / pattern if absolute else Path(pattern))
    own, pythons = glob_paths(pattern, tmp_path), glob.glob(pattern, root_dir=tmp_path, recursive=True)  # noqa: PTH207
    assert {p for p in own if (tmp_path / p).is_file()} == {p for p in pythons if (tmp_path / p).is_file()}
