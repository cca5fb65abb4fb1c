"""The records under a header, as columns. Every line is a record, a broken row, or text that is passed over."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as pacsv

from ...core.arrays import Floats, Ints, Mask
from ..containers.limits import MAX_LINE_BYTES
from .bin_labels import LARGEST_NUMBER
from .cells import MISSING_WORDS, SPACES, split_line
from .layout import Layout
from .numbers import read_numbers

_CHUNK_BYTES = 4_000_000
_BLOCK_BYTES = 500_000  # of a chunk, for each of pyarrow's threads; far longer than any line
_NULLS = sorted({spell(word) for word in MISSING_WORDS for spell in (str.lower, str.upper, str.title)} | {"NaN"})
_HABIT = 3  # short rows, from which on they are the writer's way and not damage
_COMPARED = 20_000
_LOOK_BACK = 500
_BLANKS = b' \t\n,;"'


@dataclass(frozen=True)
class Wanted:
    """A column to convert to numbers."""

    quantity: str
    suffix: str = ""  # a unit written in each cell


@dataclass(frozen=True)
class Body:
    """The lines that have a cell for each column."""

    lines: Ints  # the line number of each row
    texts: dict[int, pa.Array]
    numbers: dict[int, Floats]
    unreadable: dict[int, Ints]  # by column: the lines whose cell is text that means nothing
    misshapen: Ints  # the other lines that hold anything, with a last line that was cut short
    padded: bool  # whether short rows were taken to lack only empty cells at their end


class _Chunk(NamedTuple):
    """As `Body`, less the numbers."""

    lines: Ints
    texts: dict[int, list[pa.Array]]
    unreadable: dict[int, Ints]
    misshapen: Ints
    padded: bool


def read_body(layout: Layout, texts: Sequence[int], numbers: Mapping[int, Wanted], missing: Sequence[str]) -> Body:
    """Read some columns as text and some as numbers. `missing` are further words for no value."""
    reader = _Reader(layout, tuple(texts), numbers, (*_NULLS, *missing))
    data = layout.source.data
    start = line_offset(data, layout.first_line)
    cut = _is_cut_short(layout, start)
    end = data.rfind(b"\n") + 1 if cut else _end_of_text(data, start)
    chunks = {span: _line_count(data, *span) for span in _spans(data, start, end)}
    values = {index: np.empty(sum(chunks.values())) for index in numbers}
    parts, filled, line = [], 0, layout.first_line
    for (first, stop), count in chunks.items():
        whole = data.endswith(b"\n", first, stop)
        chunk = memoryview(data)[first:stop] if whole else memoryview(data[first:stop] + b"\n")
        part = reader.read(chunk, np.arange(line, line + count), {index: values[index][filled:] for index in values})
        parts.append(part)
        filled, line = filled + len(part.lines), line + count
    return Body(
        np.concatenate([part.lines for part in parts]),
        {index: pa.concat_arrays([text for part in parts for text in part.texts[index]]) for index in texts},
        {index: column[:filled] for index, column in values.items()},
        {index: np.concatenate([part.unreadable[index] for part in parts]) for index in numbers},
        np.concatenate([*(part.misshapen for part in parts), np.array([line] * cut, dtype=np.int64)]),
        any(part.padded for part in parts),
    )


def line_offset(data: bytes, line: int) -> int:
    """Where a line starts."""
    ends = islice(re.finditer(b"\n", data), line - 2, None) if line > 1 else iter(())
    return next((found.end() for found in ends), 0)


def _end_of_text(data: bytes, start: int) -> int:
    """Before the empty rows that a spreadsheet may write, a million of them, under its table."""
    if data[-1000:].strip(_BLANKS):
        return len(data)
    return data.find(b"\n", max(start, len(data.rstrip(_BLANKS)))) + 1 or len(data)


def _line_count(data: bytes, start: int, stop: int) -> int:
    """The last line counts, with or without its end."""
    codes = np.frombuffer(data, np.uint8)[start:stop][:-1]
    blocks = (codes[first : first + _BLOCK_BYTES] for first in range(0, len(codes), _BLOCK_BYTES))
    return sum(int(np.count_nonzero(block == ord("\n"))) for block in blocks) + 1


def _spans(data: bytes, start: int, end: int) -> Iterator[tuple[int, int]]:
    """Chunks of whole lines, so that a fault slows only its own and memory stays small. There is at least one."""
    while True:
        stop = data.find(b"\n", start + _CHUNK_BYTES, end) + 1 or end
        yield start, stop
        if (start := stop) >= end:
            return


def _is_cut_short(layout: Layout, start: int) -> bool:
    """Whether the file stops inside its last row: it has no line end, and is shorter than those before it."""
    data = layout.source.data
    if data.endswith(b"\n"):
        return False
    lines = data[max(start, len(data) - 400 * _LOOK_BACK) :].decode("utf-8", "replace").split("\n")[-_LOOK_BACK:]
    *others, last = (split_line(line, layout.dialect.delimiter) for line in lines)
    if others and any(last) and len(last) < len(others[-1]):
        return bool(re.match(r"\W*\d", last[0]))
    before = [row[-1] for row in others if last and len(row) == len(last)]
    if len(before) < 5 or last[-1] in before or not all(re.fullmatch(r"[-+\d.,]*", cell) for cell in last[-1:]):
        return False
    digits = [re.split("[.,]", cell.lstrip("+-")) for cell in before if re.search(r"\d", cell)]
    own = re.split("[.,]", last[-1].lstrip("+-"))
    if not digits or not own[-1]:
        return bool(digits) and (bool(last[-1]) or len(digits) == len(before))
    if len(own) == 1:
        return all(len(parts) == 2 or len(parts[0]) > len(own[0]) for parts in digits)
    return all(len(parts) == 2 and len(parts[1]) > len(own[1]) for parts in digits)


@dataclass(frozen=True)
class _Reader:
    layout: Layout
    texts: tuple[int, ...]
    numbers: Mapping[int, Wanted]
    nulls: tuple[str, ...]

    @property
    def delimiter(self) -> str:
        return self.layout.dialect.delimiter

    def read(self, chunk: memoryview, lines: Ints, into: Mapping[int, Floats]) -> _Chunk:
        """As it stands if that works, which is far the quickest; else with its lines put in order first.

        The numbers go to the start of their arrays in `into`.
        """
        misshapen, padded = lines[:0], False
        first_row = bytes(chunk[:MAX_LINE_BYTES]).partition(b"\n")[0]
        width = max(len(self.layout.columns), first_row.count(self.delimiter.encode()) + 1)
        table = None
        if self.delimiter != SPACES and width <= len(self.layout.columns) + 1:
            table = self._parse(chunk, len(lines), width, typed=True)
        if table is None:
            tidied, kept, broken, padded = self._tidy(bytes(chunk))
            chunk = memoryview(tidied)
            lines, misshapen, width = lines[kept], lines[broken], len(self.layout.columns)
            table = self._parse(chunk, len(lines), width, typed=True)
        if table is None:
            table = self._parse(chunk, len(lines), width, typed=False)
        if table is None:
            misshapen, lines = np.union1d(misshapen, lines), lines[:0]
            table = pa.table({str(index): pa.array([], pa.string()) for index in (*self.texts, *self.numbers)})
        unreadable = {}
        for index, wanted in self.numbers.items():
            column, numbers = table[str(index)], into[index][: len(lines)]
            if pa.types.is_floating(column.type):
                np.concatenate([block.to_numpy(zero_copy_only=False) for block in column.chunks], out=numbers)
                numbers[np.isinf(numbers)], unreadable[index] = np.nan, lines[:0]
            else:
                decimal = self.layout.dialect.decimal
                numbers[:], bad = read_numbers(column.combine_chunks(), decimal, wanted.quantity, wanted.suffix)
                unreadable[index] = lines[bad]
        return _Chunk(lines, {index: table[str(index)].chunks for index in self.texts}, unreadable, misshapen, padded)

    def _parse(self, chunk: memoryview, rows: int, width: int, typed: bool) -> pa.Table | None:
        types = {str(index): pa.float64() if typed else pa.string() for index in self.numbers}
        types |= {str(index): pa.string() for index in (*self.texts, *range(len(self.layout.columns), width))}
        names = [str(index) for index in range(width)]
        try:
            table = pacsv.read_csv(
                pa.BufferReader(chunk),
                pacsv.ReadOptions(column_names=names, use_threads=len(chunk) > _BLOCK_BYTES, block_size=_BLOCK_BYTES),
                pacsv.ParseOptions(delimiter=self.delimiter, ignore_empty_lines=False),
                pacsv.ConvertOptions(
                    column_types=types,
                    include_columns=list(types),
                    null_values=self.nulls,
                    strings_can_be_null=True,
                    decimal_point=self.layout.dialect.decimal,
                ),
                memory_pool=pa.system_memory_pool(),  # so that numpy can use the memory next
            )
        except pa.ArrowInvalid:
            return None
        spare = all(table[name].null_count == rows for name in names[len(self.layout.columns) :])
        return table if table.num_rows == rows and spare else None

    def _tidy(self, chunk: bytes) -> tuple[bytes, Ints, Ints, bool]:
        """The lines that fit the header, each with exactly its width; which those are; and which are broken."""
        width, mark = len(self.layout.columns), f"\\x{{{ord(self.delimiter):x}}}"
        lines = pa.array(chunk.decode("utf-8", "replace").replace("\0", "").split("\n")[:-1], pa.string())
        if self.delimiter == SPACES:
            lines = pc.binary_join(pc.ascii_split_whitespace(pc.ascii_trim_whitespace(lines)), " ")
        bare = lines
        if b'"' in chunk:
            lines = pc.replace_substring_regex(lines, f'(^|{mark}) +"', r'\1"')
            for _ in range(2):  # neighbours share a delimiter, so one pass takes every other
                lines = pc.replace_substring_regex(lines, f'(^|{mark})""({mark}|$)', r"\1\2")
            bare = pc.replace_substring_regex(lines, f'(^|{mark})"(?:[^"]|"")*"', r"\1_")
        cells = pc.count_substring(bare, self.delimiter).to_numpy() + 1
        stripped = pc.ascii_rtrim(bare, self.delimiter + " ")
        filled = pc.count_substring(stripped, self.delimiter).to_numpy() + 1
        blank = pc.binary_length(stripped).to_numpy() == 0
        whole = ~blank & (filled <= width)
        if b'"' in chunk:
            whole &= ~pc.match_substring_regex(bare, f'(^|{mark})"').to_numpy(zero_copy_only=False)
        short = whole & (cells < width) & (cells > max(self.texts, default=0) + 1)
        keep = whole & (cells >= width - self.layout.late_column)
        ragged = self._lack_only_their_ends(lines, cells, short & ~keep)
        keep |= ragged
        if (cells[keep] != width).any():
            padding = pc.binary_repeat(self.delimiter, pa.array(np.maximum(width - filled, 0)))
            lines = pc.binary_join_element_wise(pc.ascii_rtrim(lines, self.delimiter + " "), padding, "")
        text = "\n".join([*lines.filter(keep).to_pylist(), ""]).encode()
        return text, np.flatnonzero(keep), np.flatnonzero(~keep & ~blank), bool(ragged.any())

    def _lack_only_their_ends(self, lines: pa.Array, cells: Ints, short: Mask) -> Mask:
        """The short rows that were saved without their empty last cells: not cut off, and with no cell out of place."""
        width, kept = len(self.layout.columns), np.zeros_like(short)
        if self.delimiter == SPACES or not short.any():
            return kept
        full = pc.split_pattern(lines.filter(cells == width)[:_COMPARED], self.delimiter)
        for count in np.unique(cells[short]).tolist():
            rows = np.flatnonzero(short & (cells == count))
            last = pc.list_element(pc.split_pattern(lines.take(rows), self.delimiter), count - 1)
            own, final = (pc.list_element(full, place) for place in (count - 1, width - 1))
            decimals, usual = _decimals(last), _decimals(own)
            usual = usual[usual >= 0]
            if short.sum() < _HABIT:  # a lone row must show that its last number is whole
                whole = (decimals >= usual.max(initial=1)) & (usual.max(initial=0) > 0)
            else:
                whole = (decimals < 0) | (decimals >= (usual.min() if usual.size > _HABIT else 0))
            whole &= ~pc.match_substring_regex(last, r"^[+-]?\d+[.,]$").to_numpy(zero_copy_only=False)
            values, here, there = (read_numbers(text, self.layout.dialect.decimal)[0] for text in (last, own, final))
            kept[rows] = whole & (_share_within(values, here) >= 0.5 * _share_within(values, there))
        return kept


def _decimals(cells: pa.Array) -> Ints:
    """How many digits each number has after its decimal mark; -1 for a cell that is no number."""
    parts = pc.extract_regex(cells, r'^[ "]*[+-]?\d+[.,]?(?P<digits>\d*)[ "]*$')
    return np.asarray(pc.utf8_length(pc.struct_field(parts, "digits")).fill_null(-1), dtype=np.int64)


def _share_within(values: Floats, column: Floats) -> float:
    """How many of the values lie in or near a column's range; all, if it has too few to tell."""
    values, column = values[np.abs(values) < LARGEST_NUMBER], column[np.abs(column) < LARGEST_NUMBER]
    if column.size < _HABIT or not values.size:
        return 1.0
    low, high = np.quantile(column, [0.02, 0.98])
    return float(np.mean(np.abs(values - (low + high) / 2) <= 1.5 * (high - low)))
