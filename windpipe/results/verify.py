"""Check a stored result against its manifest, and recompute it."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from pydantic import ValidationError

from ..assessment import StepRunner, assess_job, run_directly
from ..config.project import SiteSettings
from ..errors import WindpipeError
from ..job import DataFile, Job
from .disk import digest, digest_file
from .inputs import fingerprint
from .layout import CHANGES, REPORT, output_folder
from .manifest import MANIFEST, Manifest, ResultError, installed_versions, read_manifest
from .outputs import render_report, summarise, to_files


@dataclass(frozen=True)
class Verdict:
    manifest: Manifest
    differences: tuple[str, ...]  # none if the result is whole and was reproduced
    recomputed: bool  # False if the inputs are not at hand as they were


def verify_result(folder: Path, project: Path | None = None, run: StepRunner = run_directly) -> Verdict:
    """`project` is the folder that the inputs' paths start from, where it cannot be found from the result."""
    folder = folder.resolve()
    manifest = read_manifest(folder)
    job, unmet = _find_inputs(folder, manifest, project)
    differences = [*unmet, *_other_versions(manifest), *_altered_outputs(folder, manifest)]
    if not unmet:
        differences += _recompute(job, manifest, run)
    return Verdict(manifest, tuple(differences), recomputed=not unmet)


def _find_inputs(folder: Path, manifest: Manifest, project: Path | None) -> tuple[Job, list[str]]:
    """The job, from the first likely place that has the most of its inputs, and the inputs that differ there."""
    try:
        settings = SiteSettings.model_validate(manifest.config)
    except ValidationError:
        raise ResultError(
            f"{folder / MANIFEST}: windpipe {installed_versions()['windpipe']} cannot read the config in it.\n"
            f"Verify it with windpipe {manifest.versions.get('windpipe')}, which wrote it."
        ) from None
    data, reference = (
        tuple(DataFile(file.path, file.dropped) for file in manifest.inputs if file.role == role)
        for role in ("data", "reference")
    )
    beside = [output_folder(folder) / manifest.project.relative] if manifest.project.relative else []
    places = [project] if project else [*beside, Path(manifest.project.absolute), Path.cwd()]
    tried = []
    for base in dict.fromkeys(place.resolve() for place in places):
        job = Job(settings, base, data, reference)
        tried.append((job, list(_other_inputs(job, manifest))))
        if not tried[-1][1]:
            break
    return min(tried, key=lambda attempt: (len(attempt[1]), sum("is missing" in line for line in attempt[1])))


def _other_inputs(job: Job, manifest: Manifest) -> Iterator[str]:
    for file in manifest.inputs:
        now = digest_file(job.locate(file.path))
        if now != file.sha256:
            state = "has changed" if now else f"is missing (looked from {job.base}; --project names another folder)"
            yield f"input {file.path} {state}"


def _other_versions(manifest: Manifest) -> Iterator[str]:
    for name, now in installed_versions().items():
        if (then := manifest.versions.get(name)) != now:
            yield f"version of {name} was {then} and is {now}"


def _altered_outputs(folder: Path, manifest: Manifest) -> Iterator[str]:
    for name, sha256 in manifest.outputs.items():
        if (now := digest_file(folder / name)) != sha256:
            yield f"output {name} {'has been altered' if now else 'is missing'}"


def _recompute(job: Job, manifest: Manifest, run: StepRunner) -> list[str]:
    try:
        assessment = assess_job(job, run)
        wanted = REPORT in manifest.outputs
        report = run("report", lambda: render_report(job, assessment, manifest.inputs)) if wanted else None
    except WindpipeError as error:
        return [f"the assessment now fails: {error}"]
    made = {name: digest(content) for name, content in to_files(assessment, report).items()}
    names = [name for name in {**manifest.outputs, **made} if name != CHANGES]
    differences = [f"output {n} differs when recomputed" for n in names if made.get(n) != manifest.outputs.get(n)]
    if manifest.versions.get("windpipe") == installed_versions()["windpipe"]:
        if fingerprint(job, manifest.inputs) != manifest.fingerprint:
            differences.append(f"the config or the list of inputs in {MANIFEST} has been altered")
        if not differences and summarise(assessment.tables) != manifest.summary:
            differences.append(f"the summary in {MANIFEST} has been altered")
    return differences
