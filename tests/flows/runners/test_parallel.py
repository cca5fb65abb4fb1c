"""--jobs and --dask: the same bytes, whoever does the work and whoever dies."""

import json
import operator
import os
import socket

import psutil
import pytest
import yaml
from farmyard import CURVE, config, layout, sectors
from windpipe.flows.runners import pool
from windpipe.flows.work.project import Project
from workbench import Bench, given_wind, hashes, mast_csv, until

SITES = ["a", "b", "c", "d"]
ON_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def set_up(bench):
    bench.write("a.csv", mast_csv(days=1000))  # long enough for a threaded sum to be split
    bench.configure({"name": "a", "data": ["a.csv"]}, *(given_wind(name, 6 + i) for i, name in enumerate(SITES[1:])))


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    """From one process, without Prefect."""
    bench = Bench(tmp_path_factory.mktemp("expected"))
    set_up(bench)
    bench.direct("--jobs", 1, report=True).succeeded()
    return hashes(bench.out)


def tables(outputs):
    return {name: sha256 for name, sha256 in outputs.items() if not name.endswith(".pdf")}


def farm_hashes(bench, *options):
    """Of a farm in a project of its own."""
    bench.write("farm/curve.csv", CURVE)
    bench.write("farm/mast.csv", sectors())
    bench.write("farm/layout.csv", layout((500_000, 6e6), (500_500, 6e6)))
    path, out = bench.write("farm/windpipe.yaml", yaml.safe_dump(config())), bench.folder / "farm" / options[0][2:]
    bench.start("run", path, "--out", out, "--no-report", *options).finish().succeeded()
    assert (out / "farm" / "positions.parquet").exists()
    return hashes(out / "farm")


def test_jobs_give_the_same_bytes_and_a_bad_site_stops_no_other(bench, expected):
    set_up(bench)
    bench.run("--direct", "--jobs", 2).succeeded()
    assert hashes(bench.out) == expected
    bench.write("a.csv", "")
    ran = bench.run("--direct", "--jobs", 2, "--force", "--no-report")
    assert ran.status == 1
    assert (ran.err.count(": published"), ran.err.count(": failed")) == (3, 1)
    until(lambda: not bench.processes())


def test_a_process_is_replaced_after_its_share_of_sites(monkeypatch):
    monkeypatch.setattr(pool, "_SITES_IN_A_LIFETIME", 2)
    pids = list(pool.in_pool(operator.call, [os.getpid] * 3, 1))
    assert pids[0] == pids[1] != pids[2]


def test_jobs_through_prefect_outlive_a_killed_process(bench, expected):
    set_up(bench)
    with bench.holding(*SITES):
        run = bench.start("run", bench.config, "--jobs", 2, "--no-report")
        run.until(lambda: len(bench.running()) == 2)
        next(process for process in bench.processes() if "spawn_main" in " ".join(process.cmdline())).kill()
    run.finish().succeeded()
    assert hashes(bench.out) == tables(expected)
    assert sorted(state for _, _, state in bench.site_runs()) == ["Completed"] * 4 + ["Crashed"]
    assert bench.unfinished() == []
    until(lambda: not bench.processes())


def test_dask_gives_the_same_bytes_with_two_workers_and_with_one_killed_and_ends_with_its_scheduler(bench, expected):
    set_up(bench)
    card = bench.folder.parent / "scheduler.json"
    scheduler = bench.start(
        *ON_LOOPBACK, "--port", 0, "--scheduler-file", card, module="distributed.cli.dask_scheduler"
    )
    scheduler.until(lambda: card.exists() and card.read_text().endswith("}"))
    address = json.loads(card.read_text())["address"]
    options = [address, *ON_LOOPBACK, "--nthreads", 1, "--no-nanny", "--local-directory", bench.folder.parent]
    workers = [bench.start(*options, module="distributed.cli.dask_worker") for _ in range(2)]
    scheduler.until(lambda: all("Registered to" in worker.so_far().err for worker in workers))

    bench.run("--dask", address).succeeded()
    assert hashes(bench.out) == expected
    assert sorted(run[1:] for run in bench.site_runs()) == [(site, "Completed") for site in SITES]
    assert bench.unfinished() == []

    with bench.holding(*SITES):
        run = bench.start("run", bench.config, "--dask", address, "--force", "--no-report")
        run.until(lambda: len(bench.running()) == 2)
        workers[0].popen.kill()
    run.finish().succeeded()
    assert hashes(bench.out) == tables(expected)
    assert sorted(state for _, _, state in bench.site_runs()[4:]) == ["Completed"] * 4 + ["Crashed"]
    assert bench.unfinished() == []

    assert farm_hashes(bench, "--dask", address) == farm_hashes(bench, "--direct")

    with bench.holding(*SITES):
        run = bench.start("run", bench.config, "--dask", address, "--force", "--no-report")
        run.until(bench.running)
        scheduler.popen.kill()
        ran = run.finish()
    assert ran.status == 1
    assert f"The Dask scheduler at {address} stopped answering" in ran.err
    assert "Traceback" not in ran.text


def test_a_dask_scheduler_that_is_not_there_gives_a_plain_message(bench):
    bench.configure(given_wind("a"))
    with socket.socket() as closed:  # ours, and not listening
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        ran = bench.run("--dask", address, DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT="1s")
    assert ran.status == 1
    assert f"No Dask scheduler with a worker answers at {address}" in ran.err
    assert "Traceback" not in ran.text


@pytest.mark.parametrize(
    ("sites", "free_gb", "asked", "jobs"),
    [(1, 64, None, 1), (3, 64, None, 1), (100, 64, None, 4), (100, 2, None, 2), (100, 0, None, 1), (3, 64, 8, 3)],
)
def test_more_processes_are_used_only_where_work_cores_and_memory_allow(
    bench, monkeypatch, sites, free_gb, asked, jobs
):
    bench.configure(*(given_wind(f"s{number}") for number in range(sites)))
    memory = psutil.virtual_memory()._replace(available=free_gb * 10**9)
    monkeypatch.setattr("os.sched_getaffinity", lambda pid: range(4), raising=False)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: memory)
    assert pool.choose_jobs(Project.load(bench.config).orders(), asked) == jobs
