"""`run`, `assess` and `serve`: from the command line to a runner."""

from dataclasses import replace
from pathlib import Path

from windpipe.results.layout import published_sites
from windpipe.results.store import SiteStore
from windpipe.wording.phrases import first_few

from ..runners.direct import carry_out_directly
from ..runners.pool import choose_jobs
from ..runners.tuning import import_report_meanwhile, import_steps, import_what_flows_need
from ..silence import is_to_be_notified, silences
from ..terminal.display import following, show_batch, shown
from ..work.batch import Plan, make_plan
from ..work.project import Project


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
    verbose: bool = False,
) -> int:
    """Gives the exit status. Prefect is started only if some site needs work."""
    project = Project.load(config, out)
    plan = make_plan(project.orders(sites, report=report, force=force), project.portfolio(sites), report=report)
    with following() as batch:
        if direct or not (plan.pending or is_to_be_notified(project)):
            _prepare(project, plan, jobs)
            carry_out_directly(plan, batch, jobs)
            batch.warnings += [silence.text for silence in silences(project)]
        else:
            from ..server.connection import connected
            from ..server.lifeline import ending_with

            batch.doing("starting Prefect")
            with connected(sites=len(plan.pending)) as api:
                from ..pipeline import as_parameter, run_here

                _prepare(project, plan, jobs, dask)
                import_what_flows_need()
                api.wait()
                names = sites or ([plan.pending[0].site] if plan.pending and len(project.config.sites) == 1 else None)
                paths = as_parameter(config.absolute()), as_parameter(project.out)
                with ending_with(api):
                    run_here(api, *paths, names, force, report, jobs, dask)
    if outdated := sorted(plan.portfolio.outdated):
        batch.warnings.append(
            f"Out of date, and marked so in the portfolio: {first_few(outdated)}. A run without --site redoes them."
        )
    show_batch(batch, project.out, verbose=verbose)
    return batch.exit_status


def run_files(project: Project, *, force: bool, report: bool, verbose: bool = False) -> int:
    """Gives the exit status. The portfolio compares the new site with any others in the same folder."""
    portfolio = project.portfolio()
    folders = dict(sorted({**published_sites(project.out), **portfolio.folders}.items()))
    plan = make_plan(project.orders(report=report, force=force), replace(portfolio, folders=folders), report=report)
    (order,) = (*plan.pending, *plan.done)
    order.job()  # an empty folder is an error here, though a run would wait for its data
    store = order.store
    before = _measurements(store)
    with following() as batch:
        _prepare(project, plan, jobs=1)
        carry_out_directly(plan, batch, jobs=1)
    if before and before.isdisjoint(_measurements(store)):
        batch.warnings.append(
            f"{shown(store.folder)} held the result of other files, which is now in {shown(store.history)}. "
            "If they are another site's, give each a --name."
        )
    show_batch(batch, project.out, verbose=verbose)
    return batch.exit_status


def serve_config(config: Path, out: Path | None, port: int | None, jobs: int | None, dask: str | None) -> None:
    from ..server.connection import connected

    project = Project.load(config, out)
    with connected(lasting=True, port=port) as api:
        project.check_turbines()
        from ..service.serve import Service

        api.wait()
        Service(config.absolute(), out and out.resolve(), project, api, jobs, dask).run()


def _measurements(store: SiteStore) -> set[Path]:
    """The data files behind the current result."""
    manifest = store.current()
    return {Path(manifest.project.absolute, f.path) for f in manifest.inputs if f.role == "data"} if manifest else set()


def _prepare(project: Project, plan: Plan, jobs: int | None, dask: str | None = None) -> None:
    """Check the turbines and load what the sites need. A server of our own is starting meanwhile."""
    if plan.pending:
        import_steps()
        project.check_turbines()
        if plan.report and not dask and choose_jobs(plan.pending, jobs) == 1:
            import_report_meanwhile()
