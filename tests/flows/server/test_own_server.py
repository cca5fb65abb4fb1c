"""A plain `windpipe run`, which starts and stops a real Prefect server."""

import base64
import os
import signal
import socket
import sys

import psutil
import pytest
from windpipe.flows.server.process import listen
from workbench import TURBINE, Bench, assert_whole, given_wind, hashes, mast_csv, rows, serial, until

STEPS = ["read", "clean", "shear", "fit", "energy", "rated speed", "report", "write"]


def test_every_task_is_recorded_as_finished_and_a_bad_site_stops_no_other(bench):
    name = "../{x} [red] | *a* <b>%s"
    bench.write("mast.csv", mast_csv())
    bench.write("empty.csv", "")
    sites = {"name": "bad", "data": ["empty.csv"]}, {"name": name, "data": ["mast.csv"]}
    bench.configure(*sites, turbines=[TURBINE | {"name": "V|112"}])
    ran = bench.run(PREFECT_SERVER_API_BASE_PATH="/meant/for/another")
    assert ran.status == 1
    assert "empty.csv" in ran.err
    assert "Traceback" not in ran.text
    assert bench.processes() == []
    assert bench.unfinished() == []

    (bad, *bad_run), (good, *good_run) = bench.site_runs()
    assert (bad_run, good_run) == (["bad", "Failed"], [name, "Completed"])
    assert bench.tasks(bad)[-1] == ("read", "Failed")
    assert "empty.csv" in bench.logs(bad)
    assert [task for task, _ in bench.tasks(good) if task in STEPS] == STEPS
    assert {state for _, state in bench.tasks(good)} == {"Completed"}
    assert "Assumptions" in bench.logs(good)
    (energy,) = rows(bench.out / "portfolio.parquet")
    assert f"| V\\|112 | 94 | {energy['gross_aep_mwh']:,.0f} |" in bench.artifact(good)
    assert r"\{x\} \[red\] \| \*a\* \<b\>" in bench.artifact(good)

    named, picture = bench.artifact(good).split("\n\n")[-2:]
    assert named.endswith("/report.pdf")
    assert base64.b64decode(picture.split(",")[-1].rstrip(")")).startswith(b"\x89PNG")

    assert bench.direct("--out", bench.folder / "direct", report=True).status == 1
    assert hashes(bench.folder / "direct") == hashes(bench.out)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems allow no such names")
def test_a_project_in_a_folder_with_a_latin_1_name_is_assessed_there(tmp_path, prefect_home, request):
    bench = Bench(tmp_path / os.fsdecode("Köln".encode("latin-1")), prefect_home)
    request.addfinalizer(bench.close)
    bench.configure(given_wind("a"))
    bench.run("--no-report").succeeded()
    assert serial(bench.out / "a") == 1
    assert not (tmp_path / "Köln").exists()


def test_the_demo_mast_gives_brightwinds_figures(bench, real_data):
    """brightwind 2.7.0 on the north cups after its own cleaning log, and windpowerlib for the energy."""
    site = {
        "name": "demo",
        "data": [str(real_data / "demo_mast/demo_data.csv")],
        "use": ["Spd80mN", "Spd60mN", "Spd40mN"],
        "cleaning": {"auto": False, "log": str(real_data / "demo_mast/demo_cleaning_file.csv")},
        "seasonal_balance": False,
        "air_density": 1.225,
    }
    bench.configure(site, turbines=[TURBINE | {"hub_heights": [80]}])
    bench.direct().succeeded()  # to the same bytes as through Prefect, as the test above shows
    (wind,) = [row for row in rows(bench.out / "demo/wind.parquet") if row["height_m"] == 80]
    assert wind["mean_speed_ms"] == pytest.approx(7.5186, abs=5e-5)
    assert wind["mean_cubed_speed_m3s3"] == pytest.approx(821.79, abs=5e-3)
    assert wind["shear_alpha"] == pytest.approx(0.14343, abs=5e-6)
    assert wind["roughness_m"] == pytest.approx(0.05485, abs=5e-6)
    assert rows(bench.out / "demo/energy.parquet")[0]["gross_aep_mwh"] == pytest.approx(11494.3, abs=0.05)


def test_runs_at_once_on_a_new_prefect_home_all_succeed(tmp_path, request):
    bench = Bench(tmp_path)
    request.addfinalizer(bench.close)
    bench.configure(given_wind("a"))
    for run in [bench.start("run", bench.config, "--force", "--no-report") for _ in range(3)]:
        run.finish().succeeded()
    assert [state for _, _, state in bench.site_runs()] == ["Completed"] * 3
    assert bench.unfinished() == []
    assert bench.processes() == []
    assert serial(bench.out / "a") == 3
    assert_whole(bench.out / "a")


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_stopped_run_leaves_no_process(bench, name):
    bench.configure(given_wind("a"), given_wind("b"))
    with bench.holding("a"):
        run = bench.start("run", bench.config, "--no-report")
        run.until(bench.running)
        run.popen.send_signal(getattr(signal, name))
        ran = run.finish()
    if name == "SIGKILL":
        until(lambda: not bench.processes())
    else:
        assert ran.status == 128 + getattr(signal, name)
        assert "Traceback" not in ran.text
        assert bench.processes() == []
        assert bench.unfinished() == []
    assert not (bench.out / "b").exists()


def test_a_run_whose_server_dies_says_so(bench):
    bench.configure(given_wind("a"))
    with bench.holding("a"):
        run = bench.start("run", bench.config, "--no-report")
        run.until(bench.running)
        psutil.Process(run.popen.pid).children()[0].kill()
        ran = run.finish()
    assert ran.status == 1
    assert "stopped answering" in ran.err
    assert "Traceback" not in ran.text


@pytest.mark.parametrize("place", ["environment", "profile"])
def test_a_configured_api_that_is_dead_gives_one_line(tmp_path, place):
    bench = Bench(tmp_path)
    bench.configure(given_wind("a"))
    with socket.socket() as closed:  # ours, and not listening
        closed.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{closed.getsockname()[1]}/api"
        if place == "profile":
            bench.write(bench.home / "profiles.toml", f'active = "team"\n[profiles.team]\nPREFECT_API_URL = "{url}"\n')
        ran = bench.run(**({"PREFECT_API_URL": url} if place == "environment" else {}))
    assert ran.status == 1
    (line,) = ran.text.splitlines()
    assert f"{url} does not answer" in line
    assert "--direct" in line


def test_the_server_takes_the_first_free_port_and_holds_back_no_small_answer():
    with listen([0]) as taken, listen([taken.getsockname()[1], 0]) as listener:
        assert listener.getsockname() != taken.getsockname()
        with socket.create_connection(listener.getsockname()), listener.accept()[0] as served:
            assert served.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)


def test_a_prefect_home_that_cannot_be_written_to_is_named(bench):
    bench.configure(given_wind("a"))
    ran = bench.run(PREFECT_HOME=str(bench.config))
    assert ran.status == 1
    assert f"{bench.config}: Prefect's folder cannot be written to" in ran.err
