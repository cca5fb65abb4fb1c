"""The Prefect flows: one over a config, and under it one for each site and each farm, whose tasks are the steps."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any
from uuid import UUID

import cloudpickle  # type: ignore[import-untyped]
import httpx
from prefect import State, flow, get_run_logger
from prefect.context import hydrated_context, serialize_context
from prefect.runtime import flow_run
from prefect.states import Completed, Failed

from windpipe.config.project import Config
from windpipe.core.file_names import legible, on_disk
from windpipe.errors import ConfigError, WindpipeError
from windpipe.wording.phrases import counted, first_few
from windpipe.wording.quoting import printable

from . import records
from .notices import tell, troubles
from .runners.pool import choose_jobs, in_pool
from .server.connection import Api
from .server.lifeline import end_with_service
from .tasks import Call, last_task_run, run_as_task
from .terminal.display import following, show_batch
from .work.batch import Batch, carry_out, followed, make_plan
from .work.project import Project
from .work.sites import Order, Outcome, work_on


def _shown_batch() -> Batch | None:
    """That of `windpipe run`; a deployment's run has none. The flow is pickled with its globals, so it names no
    context variable itself."""
    return followed.get()


def _run_name() -> str:
    sites = flow_run.parameters.get("sites")
    return printable(first_few(sites) if sites else Path(flow_run.parameters["config"]).name)


@flow(name="windpipe", flow_run_name=_run_name, persist_result=False)
def assess_sites(
    config: str,
    out: str | None = None,
    sites: list[str] | None = None,
    force: bool = False,
    report: bool = True,
    jobs: int | None = None,
    dask: str | None = None,
    wait_for_copies: bool = False,
    last_good: str | None = None,
) -> State:
    """Assess the sites of a windpipe config that have changed, and publish the results.

    Args:
        config: The YAML config's path.
        out: The folder of results, in place of the config's `output`.
        sites: Only these sites or farms. The default is all.
        force: Redo even what has not changed.
        report: Write the PDF reports as well as the tables.
        jobs: How many sites to assess at once. The default is chosen from the work and the machine.
        dask: The address of a Dask scheduler whose workers are to assess the sites.
        wait_for_copies: Wait until a site's files have stopped changing.
        last_good: A copy of the config, as JSON, to fall back on if the config is broken.
    """
    end_with_service()
    shown = _shown_batch()
    with following(shown) as batch:
        try:
            project = _load(on_disk(Path(config)), on_disk(Path(out)) if out else None, last_good, batch)
            settle_s = project.config.watch.settle_seconds if wait_for_copies else 0.0
            orders = project.orders(sites, report=report, force=force, settle_s=settle_s)
        except ConfigError as error:
            batch.stop(error)
            return Failed(message=str(error))
        try:
            plan = make_plan(orders, project.portfolio(sites), report=report)
            carry_out(plan, batch, partial(_work, jobs=jobs, dask=dask), partial(run_as_task, None))
        except WindpipeError as error:
            batch.stop(error)
        tell(project, Path(config).name, batch)
    if shown is None:
        show_batch(batch, project.out)
    return _conclude(batch)


def as_parameter(path: Path) -> str:
    """Prefect sends parameters as UTF-8, which a folder's name need not be."""
    return legible(str(path), Path())


def run_here(api: Api, *parameters: Any) -> None:
    """Run `assess_sites` in this process, and leave nothing unrecorded, even after Ctrl-C."""
    answering = True
    try:
        state = assess_sites(*parameters, return_state=True)
        if not (batch := followed.get()) or not (state.is_completed() or batch.exit_status):
            state.result()  # raises what went wrong
    except (httpx.HTTPError, RuntimeError) as error:
        if not any(isinstance(cause, httpx.HTTPError) for cause in (error, error.__cause__)):
            raise
        answering = False
        raise api.lost() from None
    finally:
        if answering:
            records.flush()
            if api.process and last_task_run:
                records.wait_until_recorded(last_task_run[0])


@flow(
    name="windpipe-site",
    flow_run_name=lambda: printable(flow_run.parameters["site"]),
    persist_result=False,
    validate_parameters=False,
)
def _assess_site(site: str, work: Any) -> State:
    """Assess one site, and publish its result."""
    work.make()
    return records.record_site(work.result)


_assess_farm = _assess_site.with_options(name="windpipe-farm", description="Assess one farm, and publish its result.")


def work_as_flow(order: Order) -> Outcome:
    call = Call(lambda: work_on(order, partial(run_as_task, order.site)))
    (_assess_farm if order.kind == "farm" else _assess_site)(order.site, call, return_state=True)
    return call.result


def _work(orders: Sequence[Order], jobs: int | None, dask: str | None) -> Iterable[Outcome]:
    if dask:
        from .runners.cluster import on_cluster

        yield from on_cluster(work_as_flow, orders, dask)
    elif (count := choose_jobs(orders, jobs)) > 1:
        yield from in_pool(partial(_work_in_context, cloudpickle.dumps(serialize_context())), orders, count)
    else:
        yield from map(work_as_flow, orders)
        return
    records.close_abandoned_runs(UUID(flow_run.id), "The worker died, and the site was given to another.")


def _work_in_context(context: bytes, order: Order) -> Outcome:
    try:
        with hydrated_context(cloudpickle.loads(context)):
            return work_as_flow(order)
    finally:
        records.flush()


def _load(config: Path, out: Path | None, last_good: str | None, batch: Batch) -> Project:
    try:
        project = Project.load(config, out)
        if last_good:
            project.check_turbines()
    except ConfigError as error:
        if last_good is None:
            raise
        batch.warnings.append(f"The config is broken, so the last good one was used. {error}")
        return Project.of(Config.model_validate_json(on_disk(Path(last_good)).read_bytes()), config.parent, out)
    return project


def _conclude(batch: Batch) -> State:
    logger = get_run_logger()
    for warning in batch.warnings:
        logger.warning("%s", printable(warning))
    for trouble in troubles(batch):
        logger.warning("%s", printable(trouble))
    records.record_portfolio(batch)
    ends = Counter(
        (outcome.kind, outcome.status) for outcome in sorted(batch.outcomes, key=lambda o: (o.kind != "site", o.status))
    )
    message = ", ".join(f"{counted(count, kind)} {status}" for (kind, status), count in ends.items())
    logger.info("%s.", message or "No site needed work")
    if batch.failures or batch.errors:
        return Failed(message=printable(" ".join([f"{message}.", *batch.errors]) if message else batch.errors[0]))
    if batch.exit_status or batch.warnings:
        return Completed(name=records.WARNED, message=f"{message}; see the log's warnings.")
    return Completed(message=f"{message}.")
