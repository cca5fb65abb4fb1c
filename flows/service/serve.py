"""`windpipe serve`: two deployments of the flow, a runner for them, and a watcher that starts runs on new data."""

import asyncio
import os
import re
import signal
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import TextIO, cast
from uuid import UUID

import httpx
import psutil
from prefect.client.orchestration import get_client
from prefect.deployments.runner import RunnerDeployment
from prefect.runner import Runner
from prefect.schedules import Cron
from prefect.types.entrypoint import EntrypointType

from windpipe.errors import ConfigError, WindpipeError
from windpipe.results.disk import digest, replace_file
from windpipe.results.layout import WORKSHOP
from windpipe.wording.phrases import counted, first_few
from windpipe.wording.quoting import printable

from ..notices import notify
from ..pipeline import as_parameter, assess_sites
from ..server.connection import Api, advertised, secret_file
from ..server.lifeline import SERVICE
from ..silence import mark_told, silences
from ..terminal.display import complain, say
from ..work.project import Project
from ..work.sites import failed
from .runs import Runs
from .schedule import described
from .watch import ConfigFile, DropFolders

_QUERY_S = 1.0  # how often the runner asks our own server for runs; for any other, Prefect's setting says
_RECONNECT_S = 15
_DISCOVER_S = 4  # at least, between looks for runs that the schedule or the UI has started
_LISTEN_POLLS = 10  # looks at the folders for each look for silent loggers
_RENOTIFY_S = 900  # after a notice of silence that could not be sent
_LONGEST_STOP_S = 45  # the runner gives a run 30 s to end, and would retry an API that is away for minutes


class Service:
    def __init__(
        self, config: Path, out: Path | None, project: Project, api: Api, jobs: int | None, dask: str | None
    ) -> None:
        self._config, self._out, self._project, self._api = config, out, project, api
        self._options = {"jobs": jobs, "dask": dask}
        self._file, self._folders = ConfigFile(config, out), DropFolders(project)
        words = "-".join(re.findall(r"\w+", f"{config.parent.name} {config.stem}"))
        self._name = f"{words}-{digest(bytes(config) + bytes(out or Path()))[:6]}"
        self._deployed: Project | None = None
        self._schedule = described(project.config.schedule)  # refuses one that Prefect would not run as written
        self._deployment_ids: list[UUID] = []
        self._runs = Runs(self._children)
        self._next_listen = self._next_discovery = 0.0
        self._stopping = threading.Event()

    def run(self) -> None:
        """Until Ctrl-C or SIGTERM."""
        os.environ[SERVICE] = str(os.getpid())
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: self._stopping.set())
        try:
            running = threading.Thread(target=self._keep_running, args=[self._new_runner()], daemon=True)
        except (httpx.HTTPError, RuntimeError) as error:
            raise WindpipeError(
                f"The Prefect API at {self._api.url} did not take the deployments: {_cause(error)}\n"
                "Start `serve` again once it is well."
            ) from None
        try:
            with advertised(self._api):
                self._greet()
                threading.Thread(target=self._watch, daemon=True).start()
                sys.stdout = _Hushed(sys.stdout, running)
                running.start()
                while not (self._stopping.is_set() or self._api.has_ended()):
                    time.sleep(0.2)
            running.join(0 if self._api.has_ended() else _LONGEST_STOP_S)
        finally:
            self._stopping.set()
            self._end_children()
        if self._api.has_ended():
            raise self._api.stopped()
        say("Stopped.")

    def _new_runner(self) -> Runner:
        runner = Runner("windpipe", query_seconds=_QUERY_S if self._api.process else None, limit=1)
        project = self._project
        self._deployment_ids = [cast(UUID, runner.add_deployment(deployment)) for deployment in self._deployments()]
        self._deployed = project
        return runner

    def _keep_running(self, runner: Runner | None) -> None:
        """Prefect's runner gives up on an API that is away for a while, so another takes its place."""
        while not self._stopping.is_set():
            try:
                asyncio.run(self._run_until_stopped(runner or self._new_runner()))
            except Exception as error:
                if runner and not self._stopping.is_set():
                    complain(f"Contact with the Prefect API was lost, and will be tried again: {_cause(error)}")
                self._stopping.wait(_RECONNECT_S)
            runner = None

    async def _run_until_stopped(self, runner: Runner) -> None:
        running = asyncio.create_task(runner.start())
        while not (running.done() or (self._stopping.is_set() and runner.started)):
            await asyncio.sleep(0.2)
        if runner.started:
            await runner.astop()
        await running

    def _greet(self) -> None:
        if self._api.process:
            say(f"Prefect UI: {self._api.url.removesuffix('/api')}  (the password is in {secret_file()})")
        else:
            say(f"Prefect API: {self._api.url}")
        say(self._schedule)
        say(f"Watching {counted(len(self._project.config.sites), 'site')} and {self._config}. Ctrl-C stops.")

    def _deployments(self) -> list[RunnerDeployment]:
        """The scheduled one, then the one for new data. Their runs fall back on a copy of this config."""
        last_good = self._project.out / WORKSHOP / f"{self._name}.json"
        last_good.parent.mkdir(parents=True, exist_ok=True)
        replace_file(last_good, self._project.config.model_dump_json().encode())
        places = {"config": self._config, "out": self._out, "last_good": last_good}
        paths = {name: path and as_parameter(path) for name, path in places.items()}
        schedule = self._project.config.schedule
        kinds = {"schedule": [Cron(schedule.cron, timezone=schedule.timezone)] if schedule else [], "new-data": []}
        return [
            RunnerDeployment.from_flow(
                assess_sites,
                name=f"{self._name}-{kind}",
                schedules=schedules,
                paused=False,
                parameters=paths | self._options | {"wait_for_copies": True},
                entrypoint_type=EntrypointType.MODULE_PATH,
            )
            for kind, schedules in kinds.items()
        ]

    def _watch(self) -> None:
        """Each duty is tried on its own, so that trouble with one leaves the others running."""
        troubles: dict[str, str] = {}
        while True:
            for duty in (self._follow_config, self._follow_runs, self._follow_folders, self._follow_loggers):
                try:
                    duty()
                    troubles.pop(duty.__name__, None)
                except Exception as error:  # the API or a share is away, and the service has to outlast that
                    if _cause(error) not in troubles.values() and not self._stopping.is_set():
                        complain(f"Trouble, which will be tried again: {_cause(error)}")
                    troubles[duty.__name__] = _cause(error)
            if self._stopping.wait(self._project.config.watch.poll_seconds):
                return

    def _follow_config(self) -> None:
        try:
            project = self._file.reloaded()
            schedule = described(project.config.schedule) if project and project != self._project else None
        except ConfigError as error:
            self._tell(f"The config is broken, and the last good one goes on.\n{error}")
            return
        if project and schedule:
            say(f"The config has changed, and the new one is in use.\n{schedule}")
            self._project, self._next_listen = project, 0.0
            self._folders.follow(project)
        if self._deployed != self._project:
            for deployment in self._deployments():
                deployment.apply()
            self._mend_portfolio()  # a site may have been taken out
            self._deployed = self._project

    def _mend_portfolio(self) -> None:
        if not self._project.portfolio().is_current(report=True):
            self._start_run([])

    def _follow_runs(self) -> None:
        if time.monotonic() >= self._next_discovery:
            self._runs.discover(self._deployment_ids)
            self._next_discovery = time.monotonic() + _DISCOVER_S
        for crash in self._runs.crashes():
            what = "every site" if crash.sites is None else first_few(crash.sites) or "the portfolio"
            error = WindpipeError(f"The run for {what} crashed: {crash.cause}")
            orders = [order for order in self._project.orders() if crash.sites is None or order.site in crash.sites]
            undone = [order for order in orders if not (order.is_done() or order.is_waiting())]
            for order in undone:
                failed(order, error)
            names = [order.site for order in undone]
            self._folders.retry(names, time.monotonic())
            self._tell(
                f"{error}\n" + (f"To be tried again: {first_few(names)}." if names else "No site was left undone.")
            )
            if crash.sites != [] and not undone:
                self._mend_portfolio()

    def _follow_folders(self) -> None:
        going = list(self._runs.going.values())
        if None not in going and (due := self._folders.due(time.monotonic(), {s for run in going for s in run or ()})):
            self._start_run(due)
        for order in self._folders.newly_waiting():
            say(f'{order.kind.title()} "{order.site}" is waiting for data.')

    def _follow_loggers(self) -> None:
        if time.monotonic() < self._next_listen:
            return
        self._next_listen = time.monotonic() + _LISTEN_POLLS * self._project.config.watch.poll_seconds
        silent = [silence for silence in silences(self._project) if silence.due]
        if silent and self._tell("\n".join(silence.text for silence in silent)):
            mark_told(silent)
        elif silent:
            self._next_listen += _RENOTIFY_S

    def _tell(self, trouble: str) -> bool:
        """Gives False if the notification block could not be told."""
        complain(trouble)
        for warning in (warnings := notify(self._project.config.notify, self._config.name, [trouble])):
            complain(warning)
        return not warnings

    def _start_run(self, sites: list[str]) -> None:
        try:
            with get_client(sync_client=True) as client:
                run = client.create_flow_run_from_deployment(
                    self._deployment_ids[-1],
                    parameters={"sites": sites},
                    name=printable(first_few(sites)) or "portfolio",
                )
        except BaseException:
            self._folders.forget(sites)
            raise
        self._runs.going[run.id] = sites
        if sites:
            say(f"{time.strftime('%Y-%m-%d %H:%M:%S')}  Starting a run for {first_few(sites)}")

    def _children(self) -> list[psutil.Process]:
        """The processes of any run that is going. The server is stopped by whoever started it."""
        server = self._api.process.pid if self._api.process else None
        return [child for child in psutil.Process().children(recursive=True) if child.pid != server]

    def _end_children(self) -> None:
        children = self._children()
        for child in children:
            with suppress(psutil.NoSuchProcess):
                child.kill()
        psutil.wait_procs(children, timeout=10)


class _Hushed:
    """A stream that drops what one thread prints. Prefect's runner prints tracebacks while the API is away."""

    def __init__(self, stream: TextIO, thread: threading.Thread) -> None:
        self._stream, self._thread = stream, thread

    def write(self, text: str) -> int:
        return len(text) if threading.current_thread() is self._thread else self._stream.write(text)

    def __getattr__(self, name: str) -> object:
        return getattr(self._stream, name)


def _cause(error: Exception) -> str:
    if isinstance(error, ExceptionGroup):
        return _cause(error.exceptions[0])
    away = isinstance(error, httpx.TransportError) or "error threshold" in str(error)
    return "the Prefect API does not answer." if away else f"{type(error).__name__}: {error}"
