"""A logger's many small files read as one text, since finding a table costs far more than reading a day of it.

Only files with one heading are joined. Any whose rows give the least trouble is left to be read alone.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...config.site.reading import Reading
from ...core.arrays import Floats, Ints, Mask, run_starts
from ...errors import InputError
from ..channels.values import is_atypical
from ..containers.source import Refused, Source, open_sources
from ..metadata.iea43 import MastDescription
from ..time.clock import commonest_of
from ..time.date_order import settle_orders
from .records import MODEL_NAMES, Piece, Records, read_records

FEWEST_FILES = 8
_SMALL_BYTES = 1_000_000
_BATCH_BYTES = 64_000_000
_LEADERS_TRIED = 3
_FIRST_ROW = re.compile(rb'\n[" ]*\d')
_DATE = re.compile(rb"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}(?:[ T]\d\d?:\d\d(?::\d\d)?)?")
_LAST_CELL = re.compile(rb"[^,;\t |\n]*$", re.MULTILINE)
_NINES = bytes.maketrans(b"012345678", b"9" * 9)


@dataclass(frozen=True)
class _Text:
    place: int  # in the list of files
    source: Source
    start: int  # of its rows
    lines: int  # of rows


def read_batches(
    paths: Mapping[int, Path], reading: Reading, mast: MastDescription | None, alone: Callable[[int], Records | None]
) -> Iterator[tuple[list[int], Records]]:
    """The places of files that were read together, and their records. `alone` reads one file in the ordinary way."""
    if len(paths) < FEWEST_FILES or reading.station:
        return
    for texts in _groups(paths, reading):
        for index, text in enumerate(texts[:_LEADERS_TRIED]):
            if leader := alone(text.place):
                yield from _read_together(texts[index:], leader, reading, mast)
                break


def _groups(paths: Mapping[int, Path], reading: Reading) -> Iterator[list[_Text]]:
    """By their heading, in which only dates may differ, and by what their names say of them."""
    groups: dict[object, list[_Text]] = {}
    held = 0
    for place, path in paths.items():
        if text := _small_text(place, path, reading):
            source = text.source
            heading = _DATE.sub(b"", source.data[: text.start])
            key = heading, source.notes, bool(MODEL_NAMES.search(source.name)), "synthetic" in source.name.lower()
            groups.setdefault(key, []).append(text)
            held += len(source.data)
        if held > _BATCH_BYTES:
            yield from (texts for texts in groups.values() if len(texts) >= FEWEST_FILES)
            groups, held = {}, 0
    yield from (texts for texts in groups.values() if len(texts) >= FEWEST_FILES)


def _small_text(place: int, path: Path, reading: Reading) -> _Text | None:
    """Whatever is wrong with a file shows when it is read alone."""
    with suppress(Exception):
        if path.suffix.lower().startswith((".xls", ".ods", ".nc", ".parq")) or path.stat().st_size > _SMALL_BYTES:
            return None
        binaries: Refused = {}
        (source,) = open_sources(path, reading.encoding, reading.sheet, binaries)
        data = source.data
        if source.container != "text" or binaries or len(data) > _SMALL_BYTES or _may_be_cut(data):
            return None
        start = (found.start() if (found := _FIRST_ROW.search(data)) else data.index(b"\n")) + 1
        source = (
            source
            if data.endswith(b"\n") and data[-2:] != b"\n\n"
            else replace(source, data=data.rstrip(b"\n") + b"\n")
        )
        lines = source.data.count(b"\n", start)
        return _Text(place, source, start, lines) if lines else None
    return None


def _may_be_cut(data: bytes) -> bool:
    """Whether it has no last line end, and its last cell is unlike those above it."""
    if data.endswith(b"\n"):
        return False
    *above, last = (_LAST_CELL.findall(line[-30:])[0].translate(_NINES) for line in data.rsplit(b"\n", 30)[1:])
    return last not in above


def _read_together(
    texts: Sequence[_Text], leader: Records, reading: Reading, mast: MastDescription | None
) -> Iterator[tuple[list[int], Records]]:
    """The first text has to come out as it did alone. Where reading fails, each half is tried."""
    if len(texts) < FEWEST_FILES or leader.hints.phases or leader.hints.hourly_from_year:
        return
    first = texts[0].source
    data = b"".join([first.data[: texts[0].start], *(memoryview(text.source.data)[text.start :] for text in texts)])
    try:
        (records,) = read_records(replace(first, data=data), reading, mast)
        times = records.stamps.local(settle_orders([records], reading.date_order)[0][0])
    except (InputError, ValueError):
        if len(texts) >= 2 * FEWEST_FILES:
            yield from _read_together(texts[: len(texts) // 2], leader, reading, mast)
            yield from _read_together(texts[len(texts) // 2 :], leader, reading, mast)
        return
    if not _is_like(records, leader):
        return
    heading = first.data.count(b"\n", 0, texts[0].start)
    counts = np.array([text.lines for text in texts])
    before = np.cumsum(counts) - counts  # lines of rows
    owner = np.searchsorted(before, records.lines - heading - 1, side="right") - 1
    sound = _sound(records, times, owner, counts)
    if sound.sum() >= FEWEST_FILES:
        records = replace(records, lines=records.lines - before[owner])
        records = records if sound.all() else records.of_rows(sound[owner])
        kept = [text for text, own in zip(texts, sound.tolist(), strict=True) if own]
        pieces = tuple(Piece(text.source.name, text.lines) for text in kept)
        none = records.lines[:0]
        whole = replace(records, name=pieces[0].name, pieces=pieces, broken=none, unreadable=none, passed_over=0)
        yield [text.place for text in kept], whole


def _is_like(records: Records, leader: Records) -> bool:
    """The same table, with nothing to be said of any one file."""
    same = [column.channel for column in records.columns] == [column.channel for column in leader.columns]
    silent = not any(column.fault for column in records.columns) and not any(
        records.name in n.text for n in records.notes
    )
    return same and silent and records.format == leader.format


def _sound(records: Records, times: Floats, owner: Ints, counts: Ints) -> Mask:
    """By file: every line gave a record, at the common step, with values that are typical in the common units."""
    sound: Mask = np.bincount(owner[np.isfinite(times)], minlength=len(counts)) == counts
    sound[owner[np.isin(records.lines, records.unreadable)]] = False
    gaps, within = np.abs(np.diff(times)), np.diff(owner) == 0
    steps = np.full(len(counts), np.inf)
    np.fmin.at(steps, owner[1:][within & (gaps > 0)], gaps[within & (gaps > 0)])
    sound &= steps <= 1.5 * commonest_of(steps)
    starts = run_starts(owner)
    for column in (column for column in records.columns if column.channel.statistic == "mean"):
        filled = np.isfinite(column.values) & (column.values != 0)
        totals, numbers = (np.add.reduceat(part, starts) for part in (np.where(filled, column.values, 0), filled * 1))
        means = totals / np.where(numbers > 0, numbers, np.nan)
        sound[owner[starts][is_atypical(column.channel.quantity, means)]] = False
    return sound
