"""The reading step: from a site's files to one series, or to its histograms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa

from ...config.job import DataFile, Dataset
from ...config.site.reading import Reading
from ...core.measurements import Series
from ...core.notes import Note, warning
from ...core.small_tables import Histogram
from ...errors import AmbiguousError, InputError
from ...readers.channels.selection import chosen_columns, with_known_heights, without_models
from ...readers.channels.unstated import UnitDoubt, unit_doubt
from ...readers.metadata.iea43 import MastDescription
from ...readers.series.averaging import to_ten_minutes
from ...readers.series.kinship import kinship_notes
from ...readers.series.merge import merge
from ...readers.series.records import Records
from ...readers.words.lines import channels_line
from ...tables.inputs import FileRows
from ...wording.phrases import first_few
from ...wording.quoting import listing
from ..air import AirSettings
from ..base import Said
from .accounts import files_table
from .sorting import Sorted, sort_files

_LONGEST_STEP_S = 3600


@dataclass(frozen=True)
class SiteData:
    """A site has a series, or histograms at different heights, or neither if its wind is given as parameters."""

    series: Series | None = None
    histograms: tuple[Histogram, ...] = ()
    references: Mapping[str, Series] = field(default_factory=dict)  # by name
    unit_doubt: UnitDoubt | None = None  # the speeds may not be in m/s

    @property
    def synthetic(self) -> bool:
        return any(source.synthetic for source in (self.series, *self.references.values(), *self.histograms) if source)


def read(measured: Dataset, long_term: Sequence[Dataset], site: AirSettings) -> tuple[SiteData, Said]:
    """Read the site's data and its long-term reference, and account for every file and row."""
    if not measured.reading.data:
        return SiteData(), Said(FileRows.table([]))
    found, reading, origin = sort_files(measured), measured.reading, _origin(measured.files)
    series, files = _series(found, reading, "data", origin)
    histograms = _histograms(found, reading)
    if series:
        _refuse_unplaced(series, found.mast, reading)
        series = with_known_heights(without_models(series, reading), reading, origin)
        for quantity, stand_in in (("speed", None), ("pressure", site.elevation), ("temperature", site.temperature)):
            if stand_in is None and (quantity == "speed" or not site.air_density):
                _refuse_wrong_units(found.tables, series, quantity)
    notes = [*found.notes, *(note for wind in (series, *histograms) if wind for note in wind.notes)]
    if series and series.step_s > _LONGEST_STEP_S:
        text = f"The step is {series.step_s / 3600:g} hours. Means over so long smooth out the strong winds"
        notes.append(warning("data", f"{text}, so energy and power density may be far out."))
    references = {}
    for dataset in long_term:
        label = f"Reference {dataset.name}" if len(long_term) > 1 else "Reference"
        references[dataset.name], more_files, more_notes = _reference(dataset, label)
        files, notes = pa.concat_tables([files, more_files]), notes + more_notes
    if series and series.typical_year and references:
        text = "The long-term reference was not used: a typical year has no real dates to match it by."
        references, notes = {}, [*notes, warning("long_term", text)]
    doubt = unit_doubt(series, references.values()) if series else None
    if doubt and doubt.grave:
        raise AmbiguousError(f"{origin}: {doubt}\n{doubt.cure}")
    notes += [warning("data", str(doubt), doubt.cure)] if doubt else []
    said = Said({FileRows.table_name: files.combine_chunks()}, tuple(notes))
    return SiteData(series, histograms, references, doubt), said


def _reference(dataset: Dataset, label: str) -> tuple[Series, pa.Table, list[Note]]:
    found, origin = sort_files(dataset), _origin(dataset.files)
    series, files = _series(found, dataset.reading, "reference", origin)
    if series is None:
        raise InputError(f"{origin}: a histogram cannot be a reference.\nName a time series there.")
    if series.typical_year:
        raise InputError(
            f"{origin}: a typical year cannot be a reference.\nName a series of real, consecutive years there."
        )
    notes = [replace(n, topic="long_term", text=f"{label}: {n.text}") for n in (*found.notes, *series.notes)]
    return series, files, notes


def _series(found: Sorted, reading: Reading, role: str, origin: str) -> tuple[Series | None, pa.Table]:
    """The record in steps of ten minutes or more, and the table of its files."""
    if not found.tables:
        return None, files_table(found, (), role)
    merged = merge(found.tables, reading)
    series = replace(merged.series, notes=(*merged.series.notes, *kinship_notes(found.tables)))
    series = to_ten_minutes(chosen_columns(_placed(series, found.mast), reading, origin))
    return series, files_table(found, merged.accounts, role)


def _placed(series: Series, mast: MastDescription | None) -> Series:
    stated = {key: getattr(mast, key, None) for key in ("latitude", "longitude", "elevation_m")}
    return replace(series, **{key: value for key, value in stated.items() if value is not None})


def _histograms(found: Sorted, reading: Reading) -> tuple[Histogram, ...]:
    written = " ".join(f"{part.name} {part.head}" for part, _ in found.histograms).casefold()
    for key, columns in (("use", reading.use or ()), ("channels", reading.channels)):
        if written and (
            unknown := [name for name in columns if any(w not in written for w in name.casefold().split())]
        ):
            raise InputError(
                f'{found.histograms[0][0].name}: {key} names "{unknown[0]}", but there is no such column.\n'
                "Write it as the file's heading has it."
            )
    names: dict[float, str] = {}
    for part, histogram in found.histograms:
        each = f'channels: {{"{part.name}": {{height: 10}}}}'
        if not histogram.height_m:
            raise InputError(
                f"{part.name}: the histogram does not state its height.\nSet height: 10 on the site, or --height 10 on "
                "the command line, with the true height in metres." + f" For one file, set {each}." * bool(names)
            )
        if histogram.height_m in names:
            raise InputError(
                f"{part.name}: a second histogram at {histogram.height_m:g} m, after {names[histogram.height_m]}.\n"
                f"Keep one for each height. If their heights differ, set each one's, as in {each}."
            )
        names[histogram.height_m] = part.name
    return tuple(sorted((histogram for _, histogram in found.histograms), key=lambda h: h.height_m or 0))


def _refuse_unplaced(series: Series, mast: MastDescription | None, reading: Reading) -> None:
    """Stop if the metadata measure heights from a level, such as the sea floor, whose depth nothing gives."""
    given = {column.strip().casefold() for column, setting in reading.channels.items() if setting.height}
    unplaced = {column.casefold() for column in mast.unplaced} - given if mast else set()
    if columns := [channel.column for channel in series.means("speed") if channel.column.casefold() in unplaced]:
        raise AmbiguousError(
            f"The metadata's heights for {listing(columns)} are not from the ground or the sea's surface (see "
            "height_reference_id), and nothing says how far that lies above their level.\nSet the true heights above "
            f"the surface, as in {channels_line({column: {'height': 80} for column in columns})}."
        )


def _refuse_wrong_units(tables: Sequence[Records], series: Series, quantity: str) -> None:
    """Stop if a wrong unit has cost the site its last column of a quantity that it needs."""
    columns = {channel.column for channel in series.means(quantity)}
    if any(np.isfinite(series.values[column]).any() for column in columns):
        return
    for table in tables:
        for column, fault in ((found.channel.column, found.fault) for found in table.columns):
            if column in columns and fault and fault.mislabelled:
                raise InputError(f'{table.name}, column "{column}": {fault.cause}.\n{fault.cure}')


def _origin(files: Sequence[DataFile]) -> str:
    return first_few([file.path.rpartition("/")[2] for file in files], 1)
