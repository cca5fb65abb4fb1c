"""A text as cells: its delimiter, its decimal mark, and the number in a cell."""

import csv
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from unicodedata import normalize

from ...errors import InputError
from ..containers.limits import MAX_COLUMNS, MAX_LINE_BYTES
from ..containers.source import Source

SPACES = " "
"""As a delimiter: any run of blanks."""

MISSING_WORDS = (
    *("", "nan", "-nan", "+nan", "na", "n/a", "n.a.", "n.a", "#n/a", "#na", "<na>", "nat", "null", "none", "nil"),
    *("-", "--", "---", "----", "-----", "–", "—", "?", "*", "**", "***", "****", "/", "//", "///", ".", "\\n"),
    *("mm", "m", "x", "missing", "nodata", "no data", "nd", "n/d", "n.d.", "s/d", "k.a.", "err", "error", "invalid"),
    *("inf", "-inf", "+inf", "infinity", "-infinity", "#nv", "#n/d", "#n/b", "#value!", "#div/0!", "#num!", "#ref!"),
)
"""What stands for no value, in lower case."""

_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(?:[, '’]\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(?:[. '’]\d{3})+(?:,\d*)?"),
}
_SURE_OF = {  # cells that read with one decimal mark only
    mark: re.compile(
        rf"(?![+-]?[1-9]\d{{0,2}}[{mark}]\d{{3}}$)"
        rf"[+-]?(?:\d{{1,3}}(?:[{other} ']\d{{3}})+|\d*)[{mark}]\d+(?:[eE][+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
_RANGE = re.compile(r"[\[(<>≤≥= ]*([\d.,]+)(?: *(?:-|–|to) *([\d.,]+))?[\])+% ]*")
_STAMP = re.compile(
    r"(?:\d{1,4}[-/.]\w{1,4}[-/.]\d{1,4}|\d\d? \w{2,3} \d{4})"
    r"(?:[T ]+\d[\d:.]*(?: ?[AaPp][Mm])?(?: ?(?:Z|[+-][\d:]+|- \d[\d./ :-]+))?)?"
)
_WORD = re.compile(r'"[^"]*"|\S+')
_SAMPLE_LINES = 150


@dataclass(frozen=True)
class Dialect:
    """How a text is cut into cells, and how its numbers are written."""

    delimiter: str
    decimal: str = "."
    decimal_in_doubt: bool = False  # every comma could mark thousands too, as in 1,500


@dataclass(frozen=True)
class Row:
    """The cells of one line, trimmed, without the empty ones at its end."""

    line: int  # from 1
    cells: tuple[str, ...]

    def cell(self, place: int) -> str:
        return self.cells[place] if place < len(self.cells) else ""


def split_rows(lines: Iterable[str], delimiter: str) -> Iterable[Row]:
    """The rows that hold anything. A quoted cell may run over a few lines, as a spreadsheet's headings do."""
    listed = list(lines)
    resume = 0
    for index, line in enumerate(listed):
        if index < resume:
            continue
        if line.count('"') % 2:
            close = next((i for i in range(index + 1, len(listed))[:12] if listed[i].count('"') % 2 == 1), None)
            if close is not None and all('"' in between or delimiter not in between for between in listed[index:close]):
                line, resume = " ".join(listed[index : close + 1]), close + 1
        cells = split_line(line, delimiter)
        while cells and not cells[-1]:
            cells.pop()
        if cells and not line.lower().startswith(("sep=", '"sep=')):
            yield Row(index + 1, tuple(cells))


def split_line(line: str, delimiter: str) -> list[str]:
    """One line's cells, trimmed and unquoted."""
    if delimiter == SPACES:
        return [cell.strip('"') for cell in _WORD.findall(line)]
    if '"' not in line or len(line) > csv.field_size_limit():
        return [cell.strip() for cell in line.split(delimiter)]
    return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]


def is_missing(cell: str) -> bool:
    """Whether a cell is empty, or holds a word for no value."""
    return cell.strip().lower() in MISSING_WORDS


def parse_number(cell: str, decimal: str = ".") -> float | None:
    """The number in a cell; NaN for a missing marker in words; None for any other text. Thousands may be grouped."""
    cell = normalize("NFKC", cell).strip().removeprefix("'")
    if _GROUPED[decimal].fullmatch(cell):
        cell = re.sub(rf"[^\d+\-{decimal}]", "", cell)
    plain = cell.replace(",", ".")
    if _NUMBER.fullmatch(plain):
        return float(plain) if math.isfinite(float(plain)) else math.nan
    return math.nan if is_missing(cell) else None


def sniff_dialect(source: Source, decimal: str | None = None) -> Dialect:
    """The delimiter that cuts the text into most numbers and stamps, and the decimal mark that those numbers use."""
    lines = _sample(source)
    delimiter = _delimiter(lines, source)
    rows = [split_line(line, delimiter) for line in lines]
    if delimiter != SPACES:  # prose has many words on a line
        check_columns(source, max(map(len, rows), default=0))
    if decimal or (source.container != "text" and delimiter == "\t" and "." in "".join(lines)):
        return Dialect(delimiter, decimal or ".")
    ranges = map(_RANGE.fullmatch, {cell.lstrip("+-") for row in rows for cell in row[:60]})
    return _with_decimal(delimiter, {part for found in ranges if found for part in found.groups() if part})


def check_columns(source: Source, count: int) -> None:
    """Refuse a table that is past the limit."""
    if count > MAX_COLUMNS:
        raise InputError(f"{source.name}: {count:,} columns is past the limit of {MAX_COLUMNS:,}.\nExport fewer.")


def _with_decimal(delimiter: str, numbers: set[str]) -> Dialect:
    points, commas = (sum(bool(_SURE_OF[mark].fullmatch(number)) for number in numbers) for mark in ".,")
    if points or commas:
        return Dialect(delimiter, "," if commas > points else ".")
    if not any("," in number for number in numbers):
        return Dialect(delimiter)
    return Dialect(delimiter, "." if delimiter == "," else ",", decimal_in_doubt=True)


def _sample(source: Source) -> list[str]:
    """Lines with digits from all over the file's start, and from its middle."""
    middle = source.data[len(source.data) // 2 : len(source.data) // 2 + 40_000]
    lines = [*source.head, *middle.decode("utf-8", "replace").split("\n")[1:-1]]
    if not source.head or max(map(len, lines)) > MAX_LINE_BYTES:
        raise InputError(
            f"{source.name}: a line is longer than the limit of {MAX_LINE_BYTES:,} characters, so this is not a "
            "table.\nExport the data as CSV, with one record on each line."
        )
    leading = list(filter(re.compile(r"""[\s"',;|\[(<>+-]*\d""").match, lines))
    lines = leading if len(leading) > 2 else [line for line in lines if line.strip()]
    wanted = max(12, min(_SAMPLE_LINES, 5_000 * len(lines) // max(1, sum(map(len, lines)))))
    return lines[:: max(1, len(lines) // wanted)]


def _delimiter(lines: Sequence[str], source: Source) -> str:
    if declared := re.match(r'"?sep=([,;\t|])', source.head[0], re.IGNORECASE):
        return declared[1]
    if source.container != "text" and any("\t" in line.strip("\t") for line in lines):
        return "\t"
    if source.container == "text" and (agreed := _mark_of_headings(source.head[:_SAMPLE_LINES])):
        return agreed
    usual = [mark for mark in "\t;|," if 2 * sum(mark in line.strip() for line in lines) >= len(lines)]
    candidates = [*usual, SPACES] if usual in ([], [","]) else usual
    if not usual:
        candidates = [*(mark for mark in "\t;|," if any(mark in line for line in lines)), SPACES]
    if len(candidates) == 1:
        return candidates[0]
    return max(candidates, key=lambda mark: sum(_worth(cell) for line in lines for cell in split_line(line, mark)))


def _mark_of_headings(head: Sequence[str]) -> str | None:
    """The delimiter that the headings have as often as every row. Cells such as "3 to 4" or "0,5-1" hide it."""
    lines = [line for line in head if line.strip(" \t,;")]
    rows = [line for line in lines if re.match(r"\W*\d", line)]
    if not rows or rows[0] == lines[0] or '"' in rows[0] or _STAMP.search(rows[-1]):
        return None
    headings = lines[lines.index(rows[0]) - 1]
    if not re.search(r"[\t;|,]", headings):
        return SPACES if all(re.search(r"\d +\d", row) and not re.search(r"[\t;|]", row) for row in rows) else None
    counts = {mark: {line.count(mark) for line in (headings, *rows)} for mark in "\t;|,"}
    return next((mark for mark, found in counts.items() if len(found) == 1 and 0 not in found), None)


def _worth(cell: str) -> float:
    """Above zero for a cell that a right cut gives, and below for one that holds several values."""
    if not cell:
        return 0
    if _NUMBER.fullmatch(cell.replace(",", ".")) or _STAMP.fullmatch(cell) or _SURE_OF[","].fullmatch(cell):
        return 1
    return -1 if re.search(r"[\t;|,]|\d +[-\d]", cell) else 0
