"""An assessment as files, and back."""

import os
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyarrow as pa
import pyarrow.parquet as pq

from ..assessment import Assessment
from ..config.farm_job import AnyJob, FarmJob, kind_of
from ..core.notes import Note
from ..tables.schema import Tables
from .disk import digest
from .layout import CHANGES, REPORT
from .manifest import HubWind, Input, Manifest, Pick, ResultError, Summary, Yield, installed_versions, read_manifest

if TYPE_CHECKING:
    from ..report import Report

_PARQUET = ".parquet"
_PICKS = 5


def render_report(job: AnyJob, assessment: Assessment, inputs: tuple[Input, ...]) -> "Report":
    from ..report import Provenance, farm_report, site_report

    read = tuple((file.path.replace("\\", "/").rpartition("/")[2], file.sha256) for file in inputs if file.sha256)
    provenance = Provenance(tuple(dict.fromkeys(read)), installed_versions(kind_of(job.settings)))
    report = farm_report if isinstance(job, FarmJob) else site_report
    return report(assessment.tables, provenance, job.settings.report, job.base)


def to_parquet(table: pa.Table) -> bytes:
    sink = pa.BufferOutputStream()
    texts = [field.name for field in table.schema if pa.types.is_string(field.type)]
    pq.write_table(table.combine_chunks(), sink, compression="zstd", compression_level=1, use_dictionary=texts)
    return sink.getvalue().to_pybytes()


def to_files(assessment: Assessment, report: "Report | None") -> dict[str, bytes]:
    """Every output that is a function of the inputs, by file name."""
    files = {name + _PARQUET: to_parquet(table) for name, table in assessment.tables.items()} | dict(assessment.files)
    return files | ({REPORT: report.pdf} if report else {})


def findings(assessment: Assessment, report: "Report | None") -> dict[str, Any]:
    """The fields of the manifest that are a function of the inputs."""
    return {
        "assumptions": assessment.assumptions,
        "warnings": assessment.warnings + (report.warnings if report else ()),
        "omissions": tuple(str(note) for note in assessment.notes if note.level == "omission"),
        "summary": (_summarise_farm if "farm" in assessment.tables else _summarise)(assessment.tables),
    }


def _summarise(tables: Tables) -> Summary:
    def rows(name: str, *columns: str) -> list[dict[str, Any]]:
        return (tables[name].select(columns) if columns else tables[name]).to_pylist() if name in tables else []

    site = rows("site")[0]
    advised = {
        (row["turbine"], row["hub_height_m"]): {"rated_speed_ms": row["rated_speed_ms"], "keep_rating": row.get("keep")}
        for row in rows("rated_speed")
        if row["recommended"]
    }
    ranked = sorted(rows("energy"), key=lambda row: row["rank"])
    return Summary(
        annual=site["annual"],
        records=site["records"],
        last=site["last"],
        wind=tuple(HubWind(**row) for row in rows("wind") if row["hub"]),
        energy=tuple(Yield(**row | advised.get((row["turbine"], row["hub_height_m"]), {})) for row in ranked),
        failed_sensors=tuple(row["channel"] for row in rows("channels") if row["failed"]),
        set_aside=tuple(row["file"] for row in rows("files", "file", "status") if row["status"] == "set_aside"),
        currency=ranked[0].get("currency"),
        shortlist=tuple(Pick(**row) for row in rows("shortlist") if row["best_tower"])[:_PICKS],
    )


def _summarise_farm(tables: Tables) -> Summary:
    ranked = tables["farm"].sort_by("rank").to_pylist()
    by_height = {row["hub_height_m"]: HubWind(**row, height_m=row["hub_height_m"]) for row in reversed(ranked)}
    return Summary(
        annual=all(row["annual"] for row in ranked),
        records=None,
        last=None,
        wind=tuple(by_height[height] for height in sorted(by_height)),
        energy=tuple(Yield(**row) for row in ranked),
        failed_sensors=(),
        set_aside=(),
        currency=ranked[0]["currency"],
    )


def open_result(folder: str | os.PathLike[str]) -> Assessment:
    """A stored result, current or from the history. Every file is checked against the manifest."""
    folder = Path(folder)
    manifest = read_manifest(folder)
    contents = _read_checked(folder, manifest, [name for name in manifest.outputs if name not in (REPORT, CHANGES)])
    tables = _as_tables(contents)
    notes = tuple(Note(row["level"], row["topic"], row["text"], row["cure"]) for row in tables["notes"].to_pylist())
    others = {name: content for name, content in contents.items() if not name.endswith(_PARQUET)}
    return Assessment(manifest.site, tables, notes, others)


def read_tables(folder: Path, manifest: Manifest, names: Collection[str]) -> Tables:
    return _as_tables(_read_checked(folder, manifest, [name + _PARQUET for name in names]))


def _read_checked(folder: Path, manifest: Manifest, names: Collection[str]) -> dict[str, bytes]:
    contents = {name: (folder / name).read_bytes() for name in names if (folder / name).is_file()}
    for name in names:
        if name not in contents or digest(contents[name]) != manifest.outputs.get(name):
            raise ResultError(
                f"{name} of this result is missing or has been altered.\n"
                f'Run {manifest.kind} "{manifest.site}" again to mend it.'
            )
    return contents


def _as_tables(contents: Mapping[str, bytes]) -> Tables:
    return {
        name.removesuffix(_PARQUET): pq.ParquetFile(pa.BufferReader(content)).read(use_threads=False)
        for name, content in contents.items()
        if name.endswith(_PARQUET)
    }
