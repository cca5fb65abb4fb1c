"""What a file holds, judged by its content: a part for each table, sheet or member of an archive."""

from dataclasses import dataclass
from pathlib import Path

from ..config.site.reading import Reading
from ..core.small_tables import Histogram, PowerCurveData
from ..errors import InputError, to_keep
from .cleaning_log.read import is_cleaning_log
from .containers.source import Refused, Source, open_sources
from .formats.known import PLAIN, find_format
from .histogram.read import climate_format, is_histogram, parse_histograms
from .metadata.iea43 import MastDescription, is_iea43, parse_iea43
from .netcdf.read import read_netcdf
from .power_curve.read import curve_format, first_power_curve, is_power_curve
from .refusals import no_wind
from .series.records import Records, read_records
from .table.aligned import with_tabs
from .table.cells import sniff_dialect
from .table.layout import find_layout
from .table.stacked import unstacked


@dataclass(frozen=True)
class CleaningLog:
    """A log is only recognised here. The cleaning step reads it."""


Content = Records | Histogram | PowerCurveData | MastDescription | CleaningLog | InputError


@dataclass(frozen=True)
class Part:
    """A table or a document; or the error that it gave, where other parts of its file could be read."""

    name: str
    format: str
    content: Content
    container: str = "text"
    head: str = ""  # a histogram's text, which holds the names of its columns


def read_parts(path: Path, reading: Reading, mast: MastDescription | None = None) -> list[Part]:
    """At least one part that could be read; else the error of the largest."""
    parts: list[Part] = []
    failures: list[tuple[int, InputError]] = []
    binaries: Refused = {}
    for source in open_sources(path, reading.encoding, reading.sheet, binaries):
        try:
            for kind, content in _contents(source, reading, mast):
                head = "\n".join(source.head) if isinstance(content, Histogram) else ""
                parts.append(Part(source.name, kind, content, source.container, head))
        except InputError as error:
            parts.append(Part(source.name, "", to_keep(error), source.container))
            failures.append((len(source.data), error))
    if len(failures) == len(parts):
        raise max(failures, key=lambda failure: failure[0])[1]
    return parts + [Part(name, "", error) for name, error in binaries.items()]


def _contents(source: Source, reading: Reading, mast: MastDescription | None) -> list[tuple[str, Content]]:
    """Formats with a mark of their own come first. Of plain tables, one with stamps and speeds is a series."""
    if source.container == "netcdf":
        return [("NetCDF", read_netcdf(source, reading))]
    if is_iea43(source):
        return [("IEA Wind Task 43 data model", parse_iea43(source))]
    if turbine := curve_format(source):
        return [(turbine.name, first_power_curve(source))]
    if climate := climate_format(source):
        return [(climate.name, histogram) for histogram in _histograms(source, reading)]
    plain = PLAIN[source.container]
    if is_cleaning_log(source):
        return [(plain, CleaningLog())]
    failure = None
    try:
        if tables := _series(source, reading, mast):
            return [(records.format, records) for records in tables]
    except InputError as error:
        failure = error
    if is_power_curve(source):
        return [(plain, first_power_curve(source))]
    if is_histogram(source):
        return [(plain, histogram) for histogram in _histograms(source, reading)]
    raise failure or no_wind(source)


def _series(source: Source, reading: Reading, mast: MastDescription | None) -> list[Records]:
    """A table of no known format may first have to be cut at fixed places, or given a row for each stamp."""
    if find_format(source).signature:
        return read_records(source, reading, mast)
    source = with_tabs(source)
    try:
        return read_records(source, reading, mast)
    except InputError:
        layout = find_layout(source, sniff_dialect(source, reading.decimal))
        if not layout or not (wide := unstacked(layout, reading.station)):
            raise
    return read_records(wide, reading, mast)


def _histograms(source: Source, reading: Reading) -> tuple[Histogram, ...]:
    """Files of histograms often share their column names, so `channels` may give a height by the file's name."""
    own = reading.channels.get(source.name)
    return parse_histograms(source, reading.model_copy(update={"height": own.height}) if own else reading)
