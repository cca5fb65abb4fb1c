"""`run`, `assess` and `serve`: from the command line to a runner."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from windpipe.results.layout import published_sites

from .batch import Plan, carry_out_directly, make_plan
from .pool import choose_jobs
from .project import Project
from .terminal import abort, following, show_batch
from .tuning import import_report_meanwhile, import_steps

if TYPE_CHECKING:
    from .server import Api


def run_config(
    config: Path,
    out: Path | None,
    sites: list[str] | None,
    *,
    force: bool,
    report: bool,
    direct: bool,
    jobs: int | None,
    dask: str | None,
) -> int:
    """Gives the exit status. Prefect is started only if some site needs work."""
    project = Project.load(config, out)
    plan = make_plan(project.orders(sites, report=report, force=force), project.portfolio(), report=report)
    with following() as batch:
        if direct or not plan.pending:
            _prepare(project, plan, jobs)
            carry_out_directly(plan, batch, jobs)
        else:
            from .server import connected

            batch.doing("starting Prefect")
            with connected(sites=len(plan.pending)) as api:
                from .pipeline import run_here

                _prepare(project, plan, jobs, dask)
                api.wait()
                names = sites or ([plan.pending[0].site] if len(project.config.sites) == 1 else None)
                with _ending_with(api):
                    run_here(api, str(config.absolute()), str(project.out), names, force, report, jobs, dask)
    show_batch(batch, project.out)
    return batch.exit_status


def run_files(project: Project, *, force: bool, report: bool) -> int:
    """Gives the exit status. The portfolio compares the new site with any others in the same folder."""
    portfolio = project.portfolio()
    folders = dict(sorted({**published_sites(project.out), **portfolio.folders}.items()))
    plan = make_plan(project.orders(report=report, force=force), replace(portfolio, folders=folders), report=report)
    with following() as batch:
        _prepare(project, plan, jobs=1)
        carry_out_directly(plan, batch, jobs=1)
    show_batch(batch, project.out)
    return batch.exit_status


def serve_config(config: Path, out: Path | None, port: int | None, jobs: int | None, dask: str | None) -> None:
    from .server import connected

    project = Project.load(config, out)
    with connected(lasting=True, port=port) as api:
        project.check_turbines()
        from .service import Service

        api.wait()
        Service(config.absolute(), out and out.resolve(), project, api, jobs, dask).run()


@contextmanager
def _ending_with(api: "Api") -> Iterator[None]:
    """End at once if the server does, since Prefect would retry it for minutes. Publishing is safe against that."""
    done = threading.Event()

    def watch() -> None:
        while not done.wait(0.5):
            if api.has_ended():
                abort(str(api.lost()))

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()


def _prepare(project: Project, plan: Plan, jobs: int | None, dask: str | None = None) -> None:
    """Check the turbines and load what the sites need. A server of our own is starting meanwhile."""
    if plan.pending:
        import_steps()
        project.check_turbines()
        if plan.report and not dask and choose_jobs(plan.pending, jobs) == 1:
            import_report_meanwhile()
