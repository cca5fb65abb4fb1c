"""`run`, `assess` and `serve`: from the command line to a runner."""

import importlib
from dataclasses import replace
from pathlib import Path

from windpipe.results.layout import published_sites

from .batch import Plan, carry_out_directly, make_plan
from .pool import choose_jobs
from .project import Project
from .terminal import following, show_batch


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
            if plan.pending:
                project.check_turbines()
            carry_out_directly(plan, batch, jobs)
        else:
            from .server import connected

            batch.doing("starting Prefect")
            with connected() as api:
                project.check_turbines()
                from .pipeline import run_here

                if not dask and choose_jobs(plan.pending, jobs) == 1:
                    _import_ahead(plan)
                api.wait()
                names = sites or ([plan.pending[0].site] if len(project.config.sites) == 1 else None)
                run_here(api, str(config.absolute()), str(project.out), names, force, report, jobs, dask)
    show_batch(batch, project.out)
    return batch.exit_status


def run_files(project: Project, *, force: bool, report: bool) -> int:
    """Gives the exit status. The portfolio compares the new site with any others in the same folder."""
    portfolio = project.portfolio()
    folders = dict(sorted({**published_sites(project.out), **portfolio.folders}.items()))
    plan = make_plan(project.orders(report=report, force=force), replace(portfolio, folders=folders), report=report)
    with following() as batch:
        if plan.pending:
            project.check_turbines()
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


def _import_ahead(plan: Plan) -> None:
    """Use the wait for the server."""
    for module in ("results.produce", *(("report.site", "report.typeset") if plan.report else ())):
        importlib.import_module(f"windpipe.{module}")
