"""Tables: columns declared once, and widths shared out by what they hold."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from .blocks import FULL, Block
from .fonts import text_width
from .formats import fixed, percent
from .rows import Row

Cell = str | Block

_TYPE_SIZE = 8.5
_PADDING = 7.0
_INDENT = 9.0  # of text that follows figures
_BAR_WIDTH = 60.0
_NARROWEST_TEXT = 44.0
_KEPT_WHOLE = 15  # rows; a longer table may break across pages


@dataclass(frozen=True)
class Column:
    """A column of figures, set flush right, unless it is `text`. It is left out where no row has a value."""

    heading: str
    unit: str
    cell: Callable[[Row], Cell]
    text: bool = False


def words(heading: str, cell: Callable[[Row], Cell]) -> Column:
    return Column(heading, "", cell, text=True)


def shown(heading: str, unit: str, name: str, write: Callable[[float | None], str]) -> Column:
    """A result column, in the given format."""
    return Column(heading, unit, lambda row: write(getattr(row, name)))


def number(heading: str, unit: str, name: str, decimals: int = 0) -> Column:
    return shown(heading, unit, name, lambda value: fixed(value, decimals))


def share(heading: str, name: str, decimals: int = 1, signed: bool = False) -> Column:
    return shown(heading, "", name, lambda value: percent(value, decimals, signed))


def bars(rows: Iterable[Row], name: str) -> Column:
    """A bar for each value of a result column, from zero."""
    longest = max((getattr(row, name) or 0.0 for row in rows), default=0.0)
    return words("", lambda row: {"bar": round(max(getattr(row, name) or 0, 0) / longest, 3)} if longest > 0 else "")


def table(
    caption: str,
    rows: Iterable[Row],
    columns: Sequence[Column],
    note: str = "",
    strong: Callable[[Row], object] = lambda row: False,
    group: Callable[[Row], str] | None = None,
    width: float = FULL,
) -> Block:
    """A numbered table; with no caption, a bare one. Rows are marked by `strong`, and headed in runs by `group`."""
    listed = list(rows)
    filled = [(column, [column.cell(row) for row in listed]) for column in columns]
    filled = [(column, cells) for column, cells in filled if any(cells)] or filled
    groups = [group(row) if group else "" for row in listed]
    indents = [
        _INDENT * (index > 0 and column.text and not filled[index - 1][0].text and filled[index - 1][0].heading != "#")
        for index, (column, _) in enumerate(filled)
    ]
    widths = _widths(filled, width - sum(indents))
    return {
        "kind": "table",
        "caption": caption,
        "note": note,
        "whole": len(listed) + len(set(groups)) <= _KEPT_WHOLE,
        "columns": [
            {
                "heading": column.heading,
                "unit": column.unit,
                "text": column.text,
                "width": round(size + indent, 1),
                "indent": indent,
            }
            for (column, _), size, indent in zip(filled, widths, indents, strict=True)
        ],
        "rows": [
            {
                "cells": [cells[index] or ("" if column.text else "–") for column, cells in filled],
                "strong": bool(strong(row)),
                "group": groups[index] if index == 0 or groups[index] != groups[index - 1] else "",
            }
            for index, row in enumerate(listed)
        ],
    }


def _widths(filled: Sequence[tuple[Column, list[Cell]]], available: float) -> list[float]:
    """Figures never wrap, and the widest text gives up what is short.

    Room to spare goes first to headings, to keep them to two lines, and then equally to all but leading figures.
    """
    widths = [_PADDING + _least_width(column, cells) for column, cells in filled]
    while (spare := available - sum(widths)) < -0.5:
        widest = max(range(len(widths)), key=lambda index: widths[index] * filled[index][0].text)
        if not filled[widest][0].text or widths[widest] <= _NARROWEST_TEXT:
            return widths
        widths[widest] -= min(-spare, widths[widest] / 10)
    wanted = [_PADDING + _on_two_lines(column.heading) - size for (column, _), size in zip(filled, widths, strict=True)]
    for index in sorted(range(len(widths)), key=wanted.__getitem__):
        if 0 < wanted[index] <= spare:
            widths[index] += wanted[index]
            spare -= wanted[index]
    growing = [index > 0 or column.text for index, (column, _) in enumerate(filled)]
    return [size + grows * spare / max(sum(growing), 1) for size, grows in zip(widths, growing, strict=True)]


def _least_width(column: Column, cells: list[Cell]) -> float:
    if any(isinstance(cell, dict) for cell in cells):
        return _BAR_WIDTH
    texts = {*(cell for cell in cells if isinstance(cell, str)), *column.heading.split(" "), column.unit}
    return max(text_width(text, _TYPE_SIZE) for text in texts)


def _on_two_lines(heading: str) -> float:
    parts = heading.split(" ")
    halves = ((" ".join(parts[:at]), " ".join(parts[at:])) for at in range(len(parts)))
    return min(max(text_width(half, _TYPE_SIZE) for half in pair) for pair in halves)
