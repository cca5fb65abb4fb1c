import gzip
import io

import numpy as np
import pandas as pd
import pytest
import yaml
from workbench import TURBINE, mast_csv

import windpipe
from windpipe import synthetic
from windpipe.api.scaffold import init_project
from windpipe.errors import ConfigError, InputError

HISTOGRAM = "speed,hours\n1,900\n3,2500\n5,3000\n7,1700\n9,600\n11,60\n"


@pytest.fixture(scope="module")
def site():
    return synthetic.generate()


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    """The results of the project that init writes."""
    return windpipe.assess_config(init_project(tmp_path_factory.mktemp("projects") / "new project"))


def test_the_bundled_files_are_the_generators_and_say_so(root, tmp_path):
    synthetic.write_files(tmp_path)
    made = list(tmp_path.iterdir())
    assert len(made) == 3
    for path in made:
        files = [(folder / path.name).read_bytes() for folder in (tmp_path, root / "data")]
        assert len(files[1]) < 2_000_000
        texts = [gzip.decompress(file) if path.suffix == ".gz" else file for file in files]
        assert texts[1].startswith(b"# Synthetic")
        new, bundled = (pd.read_csv(io.BytesIO(text), comment="#", dtype=str) for text in texts)
        assert (new != bundled).to_numpy().mean() < 1e-4  # a last digit may round the other way on another processor


def test_the_synthetic_wind_has_seasons_persistence_and_a_daily_cycle_of_shear(site):
    wind = pd.DataFrame({"speed": site.true_speed, "alpha": site.true_alpha}, site.time.astype("datetime64[s]"))
    months, hours = wind.speed.groupby(wind.index.month).mean(), wind.alpha.groupby(wind.index.hour).mean()
    assert months[[12, 1, 2]].mean() > 1.1 * months[[6, 7, 8]].mean()
    assert wind.speed.autocorr(6) > 0.9 > 0.5 > wind.speed.autocorr(144)
    assert hours[2] > hours[14] + 0.05


def test_the_example_recovers_the_true_wind_through_its_faults(example, site):
    assert set(example) == {"synthetic-mast", "histogram"}
    wind = example["synthetic-mast"].table("wind").set_index("height_m")
    for height in (40, 60, 80, 119):
        assert wind.record_mean_speed_ms[height] == pytest.approx(
            site.true_speed_at(height)[site.logged].mean(), rel=0.01
        )


def test_the_examples_faults_are_found(example):
    removed = example["synthetic-mast"].table("flags").query("action == 'removed'")
    iced = [("Spd80mN", *spell) for spell in synthetic.ICING]
    for channel, *period in (synthetic.DEAD_CUP, synthetic.STUCK_VANE, *iced):
        start, end = map(pd.Timestamp, period)
        own = removed[removed.channel == channel]
        covered = (own.end.clip(start, end) - own.start.clip(start, end)).sum()
        assert covered / (end - start) > 0.8, channel


@pytest.mark.parametrize("name", ["windpipe.yaml", "data/README.md", "data"])
def test_init_overwrites_nothing_and_then_writes_nothing(write, tmp_path, name):
    mine = write("mine", name)
    with pytest.raises(ConfigError, match="overwrites nothing"):
        init_project(tmp_path)
    assert ([path for path in tmp_path.rglob("*") if path.is_file()], mine.read_text()) == ([mine], "mine")


def test_init_gives_each_file_its_place_and_the_config_runs(root, write, tmp_path):
    log = write("Sensor,Start,Stop\nAll,2023-02-01 00:00,2023-02-02 00:00", "log: #1.csv")
    files = [*(root / "data").glob("synthetic-*"), log, write("Dear Sir,\nwith: regards", "letter.txt")]
    config = init_project(tmp_path / "no: 1", files)
    written = yaml.safe_load(text := config.read_text(encoding="utf-8"))
    (site,), (turbine,) = written["sites"], written["turbines"]
    placed = [*site["data"], *site["reference"]["data"], site["cleaning"]["log"], turbine["power_curve"]]
    assert [path.rpartition("/")[2] for path in placed] == [
        *("synthetic-mast.csv.gz", "synthetic-reference.csv.gz", "log: #1.csv", "synthetic-power-curve.csv")
    ]
    assert ("TO DO" in text, "Left out: letter.txt" in text, "Spd60mS: speed at 60 m" in text) == (False, True, True)
    assert "log" in set(windpipe.assess_config(config)["no: 1"].table("flags").rule)


def test_init_says_what_is_missing_and_the_config_runs_once_that_is_given(write, tmp_path):
    config = init_project(tmp_path / "ridge", [write(HISTOGRAM, "in/hours.csv").parent])
    text = config.read_text()
    assert ("TO DO" in text, "does not state its height" in text, "data: [../in]" in text) == (True, True, True)
    config.write_text(text.replace("# height: 10", "height: 90"))
    mean = windpipe.assess_config(config)["ridge"].table("wind").mean_speed_ms.item()
    assert mean == pytest.approx(np.average([1, 3, 5, 7, 9, 11], weights=[900, 2500, 3000, 1700, 600, 60]))


@pytest.mark.parametrize("entry", ["in", "in/**/*"])
def test_init_finds_the_files_that_a_run_would_and_so_no_results_or_hidden_folders(write, tmp_path, entry):
    data = write(mast_csv(days=31), "in/mast.csv")
    write(HISTOGRAM, "in/.trash/hours.csv")
    windpipe.assess(data, turbines=[TURBINE], out=data.parent / "reports")
    assert list(data.parent.glob("reports/*/series.parquet"))
    text = init_project(data.parent, [tmp_path / entry]).read_text(encoding="utf-8")
    assert [site["data"] for site in yaml.safe_load(text)["sites"]] == [["mast.csv"]]
    assert ("TO DO" in text, "Left out" in text) == (False, False)


@pytest.mark.parametrize(("name", "message"), [("letter.txt", "no wind data"), ("absent.csv", "no such file")])
def test_init_from_no_wind_writes_nothing(write, tmp_path, name, message):
    write("Dear Sir", "letter.txt")
    with pytest.raises(InputError, match=message):
        init_project(tmp_path / "new", [tmp_path / name])
    assert not (tmp_path / "new").exists()
