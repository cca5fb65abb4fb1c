"""Sorting a site's files into its wind, what lies beside that, and what has to be set aside."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain
from pathlib import PurePath
from zlib import crc32

from ...config.job import DataFile, Dataset
from ...config.site.reading import Reading
from ...core.notes import Note, assumption, warning
from ...core.small_tables import Histogram, PowerCurveData
from ...errors import InputError, to_keep
from ...readers.files import KINDS, stranger_note, unread_note
from ...readers.metadata.iea43 import MastDescription, read_iea43
from ...readers.parts import CleaningLog, Part, read_parts
from ...readers.series.batches import FEWEST_FILES, read_batches
from ...readers.series.kinship import strangers
from ...readers.series.records import NotWindError, Records
from ...readers.time.date_order import DoubtfulDatesError, settle_orders
from ...wording.phrases import counted, first_few

Wind = list[tuple[DataFile, Part]]

_SHORTEST_RUN = 64
_CUT_ONE_IN = 256, 8  # the second is for the files after the last cut by the first

_ITS_KEY = {
    CleaningLog: "To apply it, name it under cleaning: {log: ...}.",
    PowerCurveData: "To use it, name it as a turbine's power_curve.",
    MastDescription: "To use it, name it under metadata.",
}


@dataclass
class Sorted:
    """The wind is either `tables` or `histograms`."""

    tables: list[Records] = field(default_factory=list)
    histograms: list[tuple[Part, Histogram]] = field(default_factory=list)
    mast: MastDescription | None = None
    unread: list[tuple[str, InputError]] = field(default_factory=list)
    left_out: list[Part] = field(default_factory=list)  # wind, but not this record's
    notes: list[Note] = field(default_factory=list)


def sort_files(dataset: Dataset) -> Sorted:
    """Read them all. A file that the config names has to be wind data; one that was only found need not."""
    found, reading = Sorted(), dataset.reading
    if reading.metadata:
        _describe(found, PurePath(reading.metadata).name, read_iea43(dataset.locate(reading.metadata)))
    wind: Wind = []
    files = sorted(dataset.files, key=lambda file: not file.path.lower().endswith(".json"))  # descriptions first
    described = sum(file.path.lower().endswith(".json") for file in files)
    for file in files[:described]:
        wind += _wind_of(dataset, file, found)
    for run, is_last in _runs(files[described:]):
        read = partial(_read_run, dataset, run, found.mast)
        if dataset.memory and not is_last:  # new files mostly join the last
            given = reading.model_dump_json(include=set(Reading.model_fields)), found.mast
            more, said = dataset.memory.recall(run, given, read, lambda result: not result[1].unread)
        else:
            more, said = read()
        wind += more
        found.mast, found.unread, found.notes = said.mast, found.unread + said.unread, found.notes + said.notes
    _take_wind(found, _without_doubtful_dates(found, wind, reading))
    if not wind:
        raise _nothing_readable(dataset, found)
    found.notes += [unread_note(name, error) for name, error in found.unread]
    return found


def _runs(files: Sequence[DataFile]) -> Iterator[tuple[Sequence[DataFile], bool]]:
    """In runs of a few hundred, and whether each is the last. Names choose the cuts, so a new file seldom moves one.

    The newest runs are shorter, since the last is read again for every new file.
    """
    start = 0
    for one_in in _CUT_ONE_IN:
        for end in range(start + 1, len(files) - FEWEST_FILES + 1):
            if end - start >= _SHORTEST_RUN and not crc32(files[end - 1].path.encode()) % one_in:
                yield files[start:end], False
                start = end
    yield files[start:], True


def _read_run(dataset: Dataset, files: Sequence[DataFile], mast: MastDescription | None) -> tuple[Wind, Sorted]:
    found, batches = Sorted(mast=mast), _batches(dataset, files, mast)
    wind = [batches[place] if place in batches else _wind_of(dataset, file, found) for place, file in enumerate(files)]
    return list(chain.from_iterable(wind)), found


def _wind_of(dataset: Dataset, file: DataFile, found: Sorted) -> Wind:
    parts = _parts(dataset, file, found)
    windy = [part for part in parts if isinstance(part.content, Records | Histogram)]
    for part in parts:
        _note_other(found, part, required=not (file.dropped or windy))
    return [(file, part) for part in windy]


def _batches(dataset: Dataset, files: Sequence[DataFile], mast: MastDescription | None) -> dict[int, Wind]:
    """By place in the list, the found files that could be read together. The first of each batch has its wind."""

    def alone(place: int) -> Records | None:
        parts = _parts(dataset, files[place], Sorted(mast=mast))
        return parts[0].content if len(parts) == 1 and isinstance(parts[0].content, Records) else None

    paths = {place: dataset.locate(file.path) for place, file in enumerate(files) if file.dropped}
    batches: dict[int, Wind] = {}
    for places, records in read_batches(paths, dataset.reading, mast, alone):
        batches |= {place: [] for place in places}
        batches[places[0]] = [(files[places[0]], Part(records.name, records.format, records))]
    return batches


def _parts(dataset: Dataset, file: DataFile, found: Sorted) -> list[Part]:
    """Whatever a file that was only found raises, the others are still read. A lost share is left to be retried."""
    path, name = dataset.locate(file.path), PurePath(file.path).name
    try:
        return read_parts(path, dataset.reading, found.mast)
    except Exception as error:
        if not file.dropped or not path.exists() or (isinstance(error, OSError) and error.errno):
            raise
        cause = f"{name}: reading it failed ({type(error).__name__}).\nExport it again, or take it out of the folder."
        found.unread.append((name, to_keep(error) if isinstance(error, InputError) else InputError(cause)))
        return []


def _note_other(found: Sorted, part: Part, required: bool) -> None:
    """Deal with a part that is not wind data."""
    content = part.content
    if isinstance(content, NotWindError) and part.container in ("workbook", "netcdf"):
        what = "sheet" if part.container == "workbook" else "file"
        found.notes.append(assumption("data", f"The {what} {part.name} holds no wind data, and was passed over."))
    elif isinstance(content, InputError):
        found.unread.append((part.name, content))
    elif isinstance(content, MastDescription) and found.mast is None:
        _describe(found, part.name, content)
    elif type(content) in _ITS_KEY:
        what, cure = KINDS[type(content)], _ITS_KEY[type(content)]
        if required:
            raise InputError(f"{part.name}: this is {what}, not wind data.\nTake it out of data. {cure}")
        tell = assumption if isinstance(content, PowerCurveData) else warning
        found.notes.append(tell("data", f"{part.name} is {what}, and was not used.", cure))


def _describe(found: Sorted, name: str, mast: MastDescription) -> None:
    found.mast = mast
    found.notes += [assumption("data", f"{name} gave the heights and booms of the columns that it lists."), *mast.notes]


def _without_doubtful_dates(found: Sorted, wind: Wind, reading: Reading) -> Wind:
    """A stray file whose day and month cannot be told apart does not stop the files that are clear."""
    tables = [part.content for _, part in wind if isinstance(part.content, Records)]
    try:
        settle_orders(tables, reading.date_order)
    except DoubtfulDatesError as error:
        doubtful = {id(records) for records in error.files}
        aside = [(file, part) for file, part in wind if id(part.content) in doubtful]
        if len(aside) == len(tables) or not all(file.dropped for file, _ in aside):
            raise
        found.unread += [(part.name, error) for _, part in aside]
        return [(file, part) for file, part in wind if id(part.content) not in doubtful]
    return wind


def _take_wind(found: Sorted, wind: Wind) -> None:
    """A time series comes before a histogram, and measurements before a model."""
    series = [(file, part, part.content) for file, part in wind if isinstance(part.content, Records)]
    binned = [(file, part, part.content) for file, part in wind if isinstance(part.content, Histogram)]
    foreign = strangers([records for _, _, records in series])
    found.tables = [records for index, (_, _, records) in enumerate(series) if index not in foreign]
    found.histograms = [] if series else [(part, histogram) for _, part, histogram in binned]
    cure = "For a long-term correction, name it under reference: {data: [...]}."
    others = [(*series[index][:2], what, cure) for index, what in sorted(foreign.items())]
    others += [(file, part, "a histogram, and the site has a time series", "") for file, part, _ in binned if series]
    used = {file for index, (file, _, _) in enumerate(series) if index not in foreign}
    for file, part, what, cure in others:
        if not (file.dropped or file in used):
            raise InputError(
                f"{part.name}: this is {what}.\nTake it out of data, or give it its own site. {cure}".strip()
            )
        pieces = part.content.pieces if isinstance(part.content, Records) else ()
        found.left_out += [replace(part, name=piece.name) for piece in pieces] or [part]
        found.notes.append(
            stranger_note(first_few([p.name for p in pieces] or [part.name], 1), what, found.tables, cure)
        )


def _nothing_readable(dataset: Dataset, found: Sorted) -> InputError:
    if len(found.unread) == len(dataset.files) == 1:
        return found.unread[0][1]
    causes = [str(error) for _, error in found.unread[:3]] or [str(note) for note in found.notes[:3]]
    lead = f'Site "{dataset.site}": no wind data could be read from its {counted(len(dataset.files), "file")}.'
    return InputError("\n".join([lead, *causes]))
