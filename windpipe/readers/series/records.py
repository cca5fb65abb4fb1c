"""One text's time series, row for row as the file has it."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ...config.site.reading import Reading
from ...core.arrays import Ints, Mask
from ...core.constants import HOURS_PER_YEAR
from ...core.measurements import Channel
from ...core.notes import Note, assumption, warning
from ...errors import InputError
from ...wording.quoting import at_lines, excerpt, listing
from ..channels.meaning import find_channels, is_mean_speed, unit_columns
from ..channels.values import Converted
from ..containers.limits import FIRST_YEAR, LAST_YEAR
from ..containers.source import Source
from ..formats.base import Format
from ..formats.known import find_format
from ..metadata.iea43 import MastDescription
from ..table.body import Body, read_body
from ..table.cells import parse_number, sniff_dialect
from ..table.layout import Layout, find_layout
from ..table.leftovers import cut_at, sort_leftovers
from ..table.time_columns import Roles, build_stamps, find_time_columns, stamps_by_format
from ..time.date_order import Dated, settle_orders
from ..time.stamps import DAY_S, Stamps, calendar_days, from_seconds
from ..words.hints import Hints, read_preamble, with_time_headings
from ..words.lines import channels_line
from ..words.vocabulary import NORMALISED
from .columns import Columns, converted, over_time
from .declarations import check_remarks, cut_at_new_heading
from .periods import Part, on_clocks

_MOST_TABLES = 200
_FEW_ROWS = 12
_HOURS_A_YEAR = int(HOURS_PER_YEAR)
MODEL_NAMES = re.compile(r"(?<![a-z])(?:merra(?![a-z])|era[-_ ]?5|reanaly[sz]|vortexfdc)", re.IGNORECASE)


class NotWindError(InputError):
    """The text was read, and holds no wind."""


class Piece(NamedTuple):
    """One of the files whose rows were read together."""

    name: str
    rows: int


@dataclass(frozen=True)
class Records(Dated):
    """Values are in windpipe's units. The rows' times are settled later, with those of the site's other files."""

    format: str
    columns: tuple[Converted, ...]
    unused: tuple[str, ...]
    broken: Ints  # line numbers
    unreadable: Ints  # lines with text where a number should be
    passed_over: int  # lines of text among and under the records
    synthetic: bool
    notes: tuple[Note, ...]
    reasons: Mapping[str, str] = field(default_factory=dict)  # why an unused column is, where that can be said
    likely: Mapping[str, str] = field(default_factory=dict)  # with no speed: columns that behave like a quantity
    pieces: tuple[Piece, ...] = ()  # if it is several files, in the order of its rows; the lines are each one's own

    @property
    def speeds(self) -> tuple[Channel, ...]:
        return tuple(column.channel for column in self.columns if is_mean_speed(column.channel))

    def of_rows(self, rows: Mask | slice) -> "Records":
        columns = tuple(replace(column, values=column.values[rows]) for column in self.columns)
        return replace(self, lines=self.lines[rows], stamps=self.stamps.of_rows(rows), columns=columns)

    def apart(self) -> list["Records"]:
        """File by file. The markers stay counted with the first."""
        unmarked = replace(self, columns=tuple(replace(column, markers={}) for column in self.columns))
        ends = np.cumsum([piece.rows for piece in self.pieces]).tolist()
        return [
            replace((unmarked if end > rows else self).of_rows(slice(end - rows, end)), name=name, pieces=())
            for (name, rows), end in zip(self.pieces, ends, strict=True)
        ] or [self]


def read_records(source: Source, reading: Reading, mast: MastDescription | None = None) -> list[Records]:
    """The series in a text: none if it has no stamps, and several if tables with different columns were joined."""
    found: list[Records] = []
    waiting = [source]
    while waiting:
        if len(found) > _MOST_TABLES:
            raise InputError(
                f"{source.name}: holds over {_MOST_TABLES} different tables.\nGive them as separate files."
            )
        outcome = _read_table(waiting.pop(), reading, mast)
        if isinstance(outcome, Records):
            found.append(outcome)
        elif outcome:
            waiting += outcome[::-1]
    windy = [records for records in found if records.speeds]
    if found and not windy:
        raise _no_speed(found[0], reading)
    for records in windy:
        _check_one_date_order(records)
        _check_one_row_a_stamp(records)
    if len(windy) < len(found):
        note = warning("data", f"{source.name} also holds a table with no mean wind speed, which was left out.")
        windy[0] = replace(windy[0], notes=(*windy[0].notes, note))
    return windy


def says_synthetic(source: Source) -> bool:
    """Whether the file's name, or the text above its numbers, says that it is made up."""
    above = (line for line in source.head[:60] if not re.match(r"\W*\d", line) and "flags" not in line.lower())
    return any("synthetic" in text.lower() for text in (source.name, *above))


def _read_table(
    source: Source, reading: Reading, mast: MastDescription | None
) -> Records | tuple[Source, Source] | None:
    """The records; or the text in two, if another table follows; or None if there are no stamps."""
    kind, dialect = find_format(source), sniff_dialect(source, reading.decimal)
    find = kind.table or partial(find_layout, detail_rows=kind.detail_rows, late_column=kind.late_column)
    layout = find(source, dialect)
    if layout is None:
        return None
    hints = _hints(layout, kind, mast)
    chosen = _chosen_time_columns(layout, reading)
    roles = (
        dict(zip(map(str, chosen), chosen, strict=True)) if reading.time_format else find_time_columns(layout, chosen)
    )
    if not roles and hints.hourly_from_year is None:
        if (year := _typical_year(layout)) is None:
            return None
        hints = replace(hints, hourly_from_year=year)
    others = [index for index, name in enumerate(layout.columns) if name and index not in roles.values()]
    described = mast.channels if mast else ()

    def meaning(under: Layout) -> object:
        said = _hints(under, kind, mast)
        channels = find_channels(under, others, said, reading, described)[0]
        return channels, said.phases, said.offset_s, said.stamps, said.missing

    if halves := cut_at_new_heading(layout, meaning):
        return halves
    channels, notes = find_channels(layout, others, hints, reading, described)
    columns = Columns(channels)
    units = unit_columns(layout, columns.kept, reading) if columns.speeds else {}
    words = [text for text in reading.missing if parse_number(text) is None]
    body = read_body(layout, (*roles.values(), *set(units.values())), columns.wanted(layout), words)
    stamps = _stamps(layout, roles, body, hints, reading)
    dated = np.logical_or.reduce([np.isfinite(stamps.local(order)) for order in stamps.days])
    left = sort_leftovers(
        layout, np.sort(np.append(body.misshapen, body.lines[~dated])), body.lines[dated].max(initial=0)
    )
    if left.next_header:
        return cut_at(layout, left.next_header)
    _check_mostly_whole(layout, int(dated.sum()), left.broken, roles)
    remarks = np.union1d(left.text, left.broken)
    check_remarks(layout, remarks[remarks < body.lines[dated].max()], columns.speeds, hints)
    hints = with_time_headings(hints, [" ".join((layout.columns[i], *layout.details[i])) for i in roles.values()])
    first = min(roles.values(), default=0)
    example = next(iter(layout.cells(first)), "")
    rows = Dated(source.name, layout.columns[first], example, body.lines[dated], stamps.of_rows(dated), hints)
    likely, columns = columns.likely(body), columns.without_words(body)
    parts = [(channel, values if dated.all() else values[dated]) for channel, values in columns.parts(body, units)]
    rows, parts = _period_by_period(rows, parts, reading, mast)
    done = converted(parts, hints, reading)
    columns = columns.without_belied(done)
    unused = columns.unused
    unreadable = [lines for index, lines in body.unreadable.items() if columns.channels[index].quantity != "other"]
    return Records(
        **vars(rows),
        format=kind.name,
        columns=tuple(column for column in done if column.channel.column not in unused),
        unused=tuple(unused),
        reasons={column: reason for column, reason in unused.items() if reason},
        likely=likely,
        broken=left.broken,
        unreadable=rows.lines[np.isin(rows.lines, np.concatenate([body.lines[:0], *unreadable]))],
        passed_over=len(left.text),
        synthetic=says_synthetic(source),
        notes=(
            *source.notes,
            *hints.notes,
            *notes,
            *_table_notes(layout, body, stamps, dated=not hints.hourly_from_year),
        ),
    )


def _hints(layout: Layout, kind: Format, mast: MastDescription | None) -> Hints:
    """What the text around the table says, then its format; and where both are silent, the mast's description."""
    hints = kind.declare(layout, read_preamble(f"{layout.preamble}\n{layout.trailer}"))
    modelled = hints.modelled or bool(MODEL_NAMES.search(f"{layout.source.name}\n{layout.preamble}"))
    if mast:
        offset = mast.utc_offset_s if hints.offset_s is None else hints.offset_s
        phases = {**hints.phases, **mast.phases}
        hints = replace(hints, stamps=hints.stamps or mast.stamps, offset_s=offset, phases=phases)
    return replace(hints, modelled=modelled)


def _period_by_period(
    rows: Dated, parts: list[Part], reading: Reading, mast: MastDescription | None
) -> tuple[Dated, list[Part]]:
    """Where sensors or the clock change on stated dates. A zone in the config or the file outranks the metadata's."""
    zoned = reading.timezone or rows.hints.offset_s is not None or rows.stamps.offset_s is not None
    clocks = mast.clocks if mast and not zoned else ()
    if not (rows.hints.phases or clocks):
        return rows, parts
    times = rows.stamps.local(settle_orders([rows], reading.date_order)[0][0])
    parts = list(over_time(parts, rows.hints, times, reading))
    return replace(rows, stamps=on_clocks(times, clocks)) if clocks else rows, parts


def _no_speed(records: Records, reading: Reading) -> NotWindError:
    """The line that it offers names the columns that behave like wind, and no others."""
    columns = [*records.unused, *(column.channel.column for column in records.columns)]
    lead = (
        f"{records.name}: no column holds a mean wind speed. Looked for names such as Speed, WS_80 or Spd80mN, and "
        f"for units such as m/s, among: {listing(map(excerpt, columns), 12) or 'no other column'}."
    )
    if not records.likely:
        line = channels_line({"NAME": {"quantity": "speed", "height": 80}})
        return NotWindError(f"{lead} None of them behaves like one.\nIf one is, name it, as in {line}.")
    height = {} if reading.height or records.hints.height_m else {"height": 80}
    line = channels_line({column: {"quantity": quantity, **height} for column, quantity in records.likely.items()})
    speeds = [column for column, quantity in records.likely.items() if quantity == "speed"]
    against = f", but {reason}" if (reason := records.reasons.get(speeds[0])) else ""
    density = " A speed that already allows for density needs air_density: 1.225 too." * bool(
        NORMALISED.search(against)
    )
    return NotWindError(
        f"{lead} By its values, {listing(map(excerpt, speeds))} could be wind speed{against}.\n"
        f"If so, set {line}{', with the true heights in metres' * bool(height)}.{density}"
    )


def _typical_year(layout: Layout) -> int | None:
    """A year as long as a table of bare numbers, if that has a row for each hour or ten minutes of one."""
    rows = layout.source.data.rstrip().count(b"\n") + 2 - layout.first_line
    bare = all(parse_number(cell) is not None for row in layout.sample for cell in row.cells)
    years = {_HOURS_A_YEAR: 2001, 6 * _HOURS_A_YEAR: 2001, _HOURS_A_YEAR + 24: 2000, 6 * (_HOURS_A_YEAR + 24): 2000}
    return years.get(rows) if bare and layout.header_line else None


def _chosen_time_columns(layout: Layout, reading: Reading) -> list[int]:
    names = [name.casefold() for name in layout.columns]
    for column in reading.time_columns or ():
        if column.casefold() not in names:
            raise InputError(
                f'{layout.source.name}: no column is named "{column}".\n'
                f"Set time_columns from: {listing(map(excerpt, layout.columns), 12)}."
            )
    chosen = [names.index(column.casefold()) for column in reading.time_columns or ()]
    return chosen or (sorted(find_time_columns(layout).values()) or [0] if reading.time_format else [])


def _stamps(layout: Layout, roles: Roles, body: Body, hints: Hints, reading: Reading) -> Stamps:
    if reading.time_format:
        return stamps_by_format([body.texts[index] for index in roles.values()], reading.time_format)
    if roles:
        return build_stamps(roles, body.texts, layout.dialect.decimal)
    filled = np.logical_or.reduce([np.zeros(len(body.lines), dtype=bool), *map(np.isfinite, body.numbers.values())])
    every = np.union1d(body.lines[filled], body.misshapen)
    step = 3600 / max(1, round(len(every) / _HOURS_A_YEAR))
    start = calendar_days(*np.array([[hints.hourly_from_year], [1], [1]], dtype=float))[0] * DAY_S
    return from_seconds(np.where(filled, start + step * np.searchsorted(every, body.lines), np.nan))


def _check_mostly_whole(layout: Layout, whole: int, broken: Ints, roles: Roles) -> None:
    if whole and len(broken) <= max(whole, 3):
        return
    line = int(broken[0]) if len(broken) else layout.first_line
    example = layout.source.data.split(b"\n", line)[line - 1].decode("utf-8", "replace")
    columns = listing(excerpt(layout.columns[index]) for index in roles.values())
    stamp = " ".join(cell for index in roles.values() for cell in layout.cells(index)[:1])
    year = re.search(r"^(\d{4})(?![\d:])|[-/. ](\d{4})(?![\d:])", stamp)
    if year and not FIRST_YEAR <= int(year[1] or year[2]) < LAST_YEAR:
        raise InputError(
            f"{layout.source.name}, line {line}: the year {year[1] or year[2]} in {excerpt(stamp)} is impossible; "
            f"years run from {FIRST_YEAR} to {LAST_YEAR - 1}.\nCorrect the years in {columns}: a wrong clock, another "
            "calendar or a spreadsheet may have shifted them."
        )
    raise InputError(
        f"{layout.source.name}: {len(broken):,} of {whole + len(broken):,} rows cannot be read; the first is line "
        f"{line}: {excerpt(example)}. A row needs {len(layout.columns)} cells, with a stamp in {columns}.\n"
        "Export the file again, or set time_columns and time_format."
    )


def _check_one_date_order(records: Records) -> None:
    """Refuse a table that was joined from parts with the day first and parts with the month first."""
    if len(records.stamps.days) == 1:
        return
    day_first, month_first = (np.isfinite(records.stamps.days[order]) for order in ("dmy", "mdy"))
    only = records.lines[day_first & ~month_first], records.lines[month_first & ~day_first]
    if min(map(len, only)) > _FEW_ROWS:
        raise InputError(
            f"{records.name}: the day comes first on line {only[0][0]}, and the month on line {only[1][0]}.\n"
            "Split the file where the order changes, or write all its dates in one way."
        )


def _check_one_row_a_stamp(records: Records) -> None:
    """Refuse a table that stacks several heights or places, of which only the first would be read."""
    times = next(iter(sorted(map(records.stamps.local, records.stamps.days), key=lambda t: np.isnan(t).sum())))
    if (np.diff(times) > 0).all():
        return
    _, first, which = np.unique(times, return_index=True, return_inverse=True)
    speeds = (column.values for column in records.columns if is_mean_speed(column.channel))
    repeats = np.logical_or.reduce([np.abs(speed - speed[first[which]]) > 0 for speed in speeds]) & np.isfinite(times)
    if repeats.sum() > max(_FEW_ROWS, 0.3 * len(repeats)):
        raise InputError(
            f"{at_lines(records.name, records.lines[repeats])}: these rows repeat an earlier stamp with other values, "
            "as if the file held several heights or places, or stamps finer than were read.\n"
            "Give one row for each stamp, at most one a second, and a column for each height; or set time_columns."
        )


def _table_notes(layout: Layout, body: Body, stamps: Stamps, dated: bool) -> Iterator[Note]:
    if stamps.swapped:
        text = "day and month were swapped on days 1 to 12 of each month, as a spreadsheet does, and were put back"
        yield warning("data", f"In {layout.source.name}, {text}.")
    if layout.dialect.decimal == ",":
        yield assumption("data", "A comma in a number was read as the decimal mark.", "Key: decimal.")
    if body.padded:
        yield assumption("data", "Rows shorter than the header were taken to lack its last cells.")
    if not dated:
        yield assumption("data", "The rows have no dates; they were taken to run evenly through a year from 1 January.")
