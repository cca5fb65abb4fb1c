"""A site's or a farm's turn in a run. Whatever goes wrong, it ends in an outcome, so that it stops no other."""

import errno
import os
import threading
import time
import traceback
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from windpipe.config.farm_job import AnyJob, AnySettings, FarmSettings, Kind, kind_of, make_any_job, name_of
from windpipe.errors import ConfigError, InputError, NoDataError, WindpipeError
from windpipe.results.inputs import Hashes, InputsChangedError, fingerprint, hash_inputs, stamp_inputs
from windpipe.results.layout import output_test
from windpipe.results.store import Failure, SiteStore
from windpipe.wording.phrases import listed
from windpipe.wording.quoting import printable

if TYPE_CHECKING:
    from windpipe.assessment import StepRunner

RETRY_WAITS_S = (1.0, 5.0)
_MOST_SETTLING_ROUNDS = 30
_FULL = {errno.ENOSPC, errno.EDQUOT, errno.EFBIG}
_LASTING = {*_FULL, errno.EROFS, errno.EACCES, errno.EPERM, errno.ENOTDIR, errno.EEXIST, errno.ENAMETOOLONG}
_ONE_AT_A_TIME = threading.Lock()  # a Dask worker may have several threads, and memory for one site
_HASHED: Hashes = {}  # sites share files, and a run through Prefect is planned twice


@dataclass(frozen=True)
class Order:
    """All that a process needs to assess and publish one site, or one farm."""

    settings: AnySettings
    base: Path
    store: SiteStore
    report: bool = True
    force: bool = False
    keep: int | None = None
    settle_s: float = 0.0  # wait until the files have been left alone for this long
    hashed: Hashes = field(default_factory=dict)  # what `is_done` learnt, for a worker in another process
    failed_sites: tuple[str, ...] = ()  # of a farm, in this run

    @property
    def site(self) -> str:
        return name_of(self.settings)

    @property
    def kind(self) -> Kind:
        return kind_of(self.settings)

    @property
    def follows(self) -> tuple[str, ...]:
        """The sites that have their turn first."""
        return self.settings.farm.sites if isinstance(self.settings, FarmSettings) else ()

    def job(self) -> AnyJob:
        """The site's files as they are now, less any results that lie in its data folder."""
        return make_any_job(self.settings, self.base, output_test(self.store.out))

    def is_done(self) -> bool:
        """Whether the current result is the one that this order would make."""
        try:
            self.store.tidy(self.keep)
            if self.force or not (last := self.store.current()):
                return False
            job = self.job()
            if {file.path for file in last.inputs} != set(job.inputs):  # then nothing need be hashed yet
                return False
            inputs = hash_inputs(job, _HASHED)
            self.hashed.update({path: _HASHED[path] for path in job.places.values() if path in _HASHED})
            return self.store.holds(fingerprint(job, inputs), report=self.report)
        except (WindpipeError, OSError):
            return False  # the site's turn says why

    def is_waiting(self) -> bool:
        """Whether the site has yet to get its first file. A folder that has been emptied since is a failure."""
        if self.store.folder.exists():
            return False
        try:
            self.job()
        except (WindpipeError, OSError) as error:
            return isinstance(error, NoDataError)
        return False


@dataclass(frozen=True)
class Outcome:
    """How a site's turn ended. It is small; the figures are in the manifest in `folder`."""

    site: str
    folder: Path
    status: Literal["published", "unchanged", "waiting", "failed"]
    changes: tuple[str, ...] = ()
    newly_failed: tuple[str, ...] = ()  # sensors
    set_aside: tuple[str, ...] = ()  # files
    error: str = ""
    config_at_fault: bool = False
    trace: str = ""  # of an error that was not expected
    kind: Kind = "site"


def work_on(order: Order, run: "StepRunner") -> Outcome:
    """Assess and publish a site. A passing I/O error, or a file that changes meanwhile, earns another try."""
    waits = list(RETRY_WAITS_S)
    while True:
        try:
            return _attempt(order, run)
        except Exception as error:
            if not (waits and _is_passing(error)):
                return failed(order, error)
        time.sleep(waits.pop(0))


def unchanged(order: Order) -> Outcome:
    order.store.set_failure(None)
    manifest = order.store.current()
    set_aside = manifest.summary.set_aside if manifest else ()
    status: Literal["unchanged", "waiting"] = "unchanged" if manifest else "waiting"
    return Outcome(order.site, order.store.folder, status, set_aside=set_aside, kind=order.kind)


def failed(order: Order, error: BaseException) -> Outcome:
    """Note a failure beside the site's earlier result, for the portfolio to tell of."""
    message = explain(error)
    cause = message.splitlines()[0]
    for folder in sorted((str(order.store.out), str(order.base)), key=len, reverse=True):
        cause = cause.replace(folder + os.sep, "").replace(f" (looked from {folder})", "")
    expected = isinstance(error, WindpipeError | OSError | MemoryError)
    passing = expected and not isinstance(error, InputError | ConfigError)
    try:
        order.store.set_failure(Failure(cause=printable(cause), passing=passing))
    except OSError:
        message += "\nThe portfolio may not show this failure."
    trace = "" if expected else "".join(traceback.format_exception(error))
    at_fault = isinstance(error, ConfigError)
    return Outcome(
        order.site, order.store.folder, "failed", error=message, config_at_fault=at_fault, trace=trace, kind=order.kind
    )


def explain(error: BaseException) -> str:
    """Any error as a message with a cause and a cure."""
    if isinstance(error, WindpipeError):
        return str(error)
    if isinstance(error, MemoryError):
        return "Out of memory.\nClose other programs, or assess fewer sites at once with --jobs 1."
    if isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        if error.errno in _FULL:
            cause = f"{place}the disk is full" if place else "Nothing can be written: the disk is full"
            return f"{cause}. Earlier results are untouched.\nFree some space, and run again."
        return f"{place}{error.strerror or error}.\nCheck that the folder is there and open to you, and run again."
    return f"Unexpected {type(error).__name__}: {error}\nThis is a fault in windpipe; please report it."


def _attempt(order: Order, run: "StepRunner") -> Outcome:
    from windpipe.results.produce import publish_job

    if order.failed_sites:
        names = listed([f'"{site}"' for site in order.failed_sites])
        raise InputError(
            f"The farm is out of date, because its site{'s' * (len(order.failed_sites) > 1)} {names} failed.\n"
            "Mend that, and the farm is redone with it."
        )
    job, store = _settled_job(order), order.store
    with _ONE_AT_A_TIME:
        _HASHED.update(order.hashed)
        result = publish_job(
            job,
            store.out,
            report=order.report,
            force=order.force,
            keep=order.keep,
            run=run,
            folder=store.name,
            hashed=_HASHED,
        )
    store.set_failure(None)
    status: Literal["published", "unchanged"] = "published" if result.fresh else "unchanged"
    set_aside = result.manifest.summary.set_aside
    return Outcome(order.site, result.folder, status, result.changes, result.newly_failed, set_aside, kind=order.kind)


def _settled_job(order: Order) -> AnyJob:
    job = order.job()
    for _ in range(_MOST_SETTLING_ROUNDS if order.settle_s else 0):
        stamps = stamp_inputs(job)
        touched_ns = max((max(stamp[1:]) for stamp in stamps.values() if stamp), default=0)
        if time.time() - touched_ns / 1e9 >= order.settle_s:
            break
        time.sleep(order.settle_s)
        job = order.job()
        if stamp_inputs(job) == stamps:
            break
    return job


def _is_passing(error: Exception) -> bool:
    return isinstance(error, InputsChangedError) or (isinstance(error, OSError) and error.errno not in _LASTING)
