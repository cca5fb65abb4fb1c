"""From a job to a published result: the one path that every runner takes."""

import os
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

from ..assessment import Assessment, StepRunner, run_directly
from ..assessment import assess_job as assess_site
from ..config.farm_job import AnyJob, FarmJob, kind_of, name_of
from ..core.file_names import legible
from ..errors import WindpipeError
from ..version import FORMAT_VERSION
from .cache import ReadCache
from .changes import describe_changes, newly_failed
from .disk import digest
from .inputs import Hashes, InputsChangedError, changed_inputs, fingerprint, hash_inputs, stamp_inputs
from .layout import CHANGES, assign_folders
from .manifest import Manifest, Project, installed_versions, read_manifest
from .outputs import findings, render_report, to_files
from .store import SiteStore, damaged_outputs


@dataclass(frozen=True)
class Published:
    """A site's or a farm's current result."""

    folder: Path
    manifest: Manifest
    fresh: bool  # False if it was up to date already
    changes: tuple[str, ...] = ()
    newly_failed: tuple[str, ...] = ()  # sensors


def assess_job(job: AnyJob, run: StepRunner = run_directly) -> Assessment:
    """A site's or a farm's."""
    if not isinstance(job, FarmJob):
        return assess_site(job, run)
    from ..farm_assessment import assess_farm

    return assess_farm(job, run)


def publish_job(
    job: AnyJob,
    out: Path,
    *,
    report: bool = True,
    force: bool = False,
    keep: int | None = None,
    run: StepRunner = run_directly,
    folder: str | None = None,
    hashed: Hashes | None = None,
) -> Published:
    """Assess a job and publish it in its folder under `out`, unless that result is there already."""
    name, kind = name_of(job.settings), kind_of(job.settings)
    store = SiteStore(out, folder or assign_folders(out, [name])[name])
    known = {} if hashed is None else hashed
    with store.held():
        store.check_replaceable(name)
        stamps = stamp_inputs(job)
        inputs = hash_inputs(job, known, stamps)
        mark = fingerprint(job, inputs)
        if not force and store.holds(mark, report=report):
            return Published(store.folder, read_manifest(store.folder), fresh=False)

        def check_inputs() -> None:
            if moved := changed_inputs(job, inputs, stamps, known):
                raise InputsChangedError(
                    f"{moved[0]}: changed while it was being read, so nothing was published.\n"
                    "Run again once it is no longer being written."
                )

        cache = ReadCache(store.cache, inputs, afresh=force)
        try:
            assessment = assess_job(_remembering(job, cache), run)
            rendered = run("report", lambda: render_report(job, assessment, inputs)) if report else None
        except WindpipeError:
            check_inputs()  # half a file is not bad input
            raise

        def write() -> Published:
            check_inputs()
            cache.keep()
            draft = Manifest(
                format_version=FORMAT_VERSION,
                site=name,
                kind=kind,
                serial=store.next_serial(),
                created=datetime.now(UTC).replace(microsecond=0),
                fingerprint=mark,
                project=_project(job.base, out),
                inputs=inputs,
                config=job.settings.model_dump(mode="json"),
                versions=installed_versions(kind),
                outputs={},
                **findings(assessment, rendered),
            )
            before = store.current()
            changes = describe_changes(before, draft, damaged_outputs(store.folder, before) if before else ())
            files = to_files(assessment, rendered) | {CHANGES: "".join(f"{line}\n" for line in changes).encode()}
            manifest = draft.model_copy(update={"outputs": {file: digest(files[file]) for file in sorted(files)}})
            store.publish(files, manifest)
            store.prune(keep)
            return Published(store.folder, manifest, True, changes, newly_failed(before, manifest))

        return run("write", write)


def _remembering(job: AnyJob, cache: ReadCache) -> AnyJob:
    if isinstance(job, FarmJob):
        return replace(job, sites=tuple(replace(site, memory=cache) for site in job.sites))
    return replace(job, memory=cache)


def _project(base: Path, out: Path) -> Project:
    try:
        relative = legible(Path(os.path.relpath(base.resolve(), out.resolve())).as_posix())
    except ValueError:  # another drive
        relative = None
    return Project(relative=relative, absolute=legible(str(base.resolve())))
