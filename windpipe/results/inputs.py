"""Judging by content whether the inputs of a site or a farm have changed."""

import json
import os
import time
from collections.abc import Iterable

from pydantic import ConfigDict, TypeAdapter

from .. import version
from ..config.farm_job import AnyJob, FarmJob
from ..config.job import Job
from ..errors import WindpipeError
from .disk import digest, digest_file
from .manifest import Input

Stamp = tuple[int, int, int]
"""A file's size, and the times [ns] at which its content and its entry last changed."""
Hashes = dict[str, tuple[Stamp, str]]
"""The files that one run has hashed, each as it was then."""
_INPUTS = TypeAdapter(tuple[Input, ...], config=ConfigDict(defer_build=True))


class InputsChangedError(WindpipeError):
    """A file was written to while it was being read."""


def hash_inputs(job: AnyJob, known: Hashes, stamps: dict[str, Stamp | None] | None = None) -> tuple[Input, ...]:
    """Every file that the job reads, as it is now. One that `known` holds is not read again, and the rest join it."""
    stamps = stamps or stamp_inputs(job)
    hashes = {path: _hash(place, stamps[path], known) for path, place in job.places.items()}
    sites: list[tuple[str | None, Job]] = (
        [(s.site.name, s) for s in job.sites] if isinstance(job, FarmJob) else [(None, job)]
    )
    listed = []
    for name, site in sites:
        listed += [Input(f.path, "data", f.dropped, hashes[f.path], f.source, name) for f in site.data]
        listed += [Input(f.path, "reference", f.dropped, hashes[f.path], f.source, name) for f in site.reference]
    measured = {file.path for file in listed}
    return (*listed, *(Input(path, "other", False, hashes[path]) for path in hashes if path not in measured))


def changed_inputs(job: AnyJob, inputs: Iterable[Input], stamps: dict[str, Stamp | None], known: Hashes) -> list[str]:
    """The files that have been written to since they had these stamps, and were then hashed."""
    moved = [path for path, stamp in stamp_inputs(job).items() if stamp != stamps[path]]
    unsure = (file for file in inputs if known.get(job.places[file.path]) != (stamps[file.path], file.sha256))
    return moved or sorted(file.path for file in unsure if digest_file(job.places[file.path]) != file.sha256)


def _hash(path: str, stamp: Stamp | None, known: Hashes) -> str | None:
    if path in known and known[path][0] == stamp:
        return known[path][1]
    now, sha256 = time.time_ns(), digest_file(path)
    # A file that is written again within one tick of its disk's clock keeps its stamp. Some shares tick every 2 s.
    if stamp and sha256 and now - max(stamp[1:]) > (50e6 if stamp[1] % 10**9 else 2e9):
        known[path] = stamp, sha256
    return sha256


def fingerprint(job: AnyJob, inputs: tuple[Input, ...]) -> str:
    """One hash of all that the result depends on."""
    parts = [
        version.VERSION,
        job.settings.model_dump(mode="json"),
        _INPUTS.dump_python(inputs, exclude_defaults=True),
    ]
    return digest(json.dumps(parts).encode())


def stamp_inputs(job: AnyJob) -> dict[str, Stamp | None]:
    """A cheap sign that files have been written to. It never decides alone that a result is out of date."""
    return {path: _stamp(place) for path, place in job.places.items()}


def _stamp(path: str) -> Stamp | None:
    try:
        status = os.stat(path)  # noqa: PTH116
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns
