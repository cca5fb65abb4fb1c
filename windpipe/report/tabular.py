"""Tables: columns declared once, and widths shared out by what they hold."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from .blocks import FULL, Block
from .formats import fixed, percent, text_width
from .rows import Row

Cell = str | Block

_TYPE_SIZE = 8.5
_PADDING = 9.0
_BAR_WIDTH = 70.0
_NARROWEST_TEXT = 60.0
_KEPT_WHOLE = 14  # rows; a longer table may break across pages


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


def bars(heading: str, rows: Iterable[Row], name: str, inner: str | None = None) -> Column:
    """A bar for each value, from zero. With `inner`, that column's value is the bar's darker part."""
    longest = max((getattr(row, name) or 0.0 for row in rows), default=0.0)

    def cell(row: Row) -> Cell:
        whole = getattr(row, name)
        if whole is None or longest <= 0:
            return ""
        part = getattr(row, inner or name)
        return {"bar": [round(max(value, 0) / longest, 3) for value in (whole, whole if part is None else part)]}

    return words(heading, cell)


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
    return {
        "kind": "table",
        "caption": caption,
        "note": note,
        "whole": len(listed) <= _KEPT_WHOLE,
        "columns": [
            {"heading": column.heading, "unit": column.unit, "text": column.text, "width": round(size, 1)}
            for (column, _), size in zip(filled, _widths(filled, width), strict=True)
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
    """Figures never wrap. Room to spare is shared equally; the widest text gives up what is short."""
    widths = [_natural_width(column, cells) for column, cells in filled]
    while (spare := available - sum(widths)) < -0.5:
        widest = max(range(len(widths)), key=lambda index: widths[index] * filled[index][0].text)
        if not filled[widest][0].text or widths[widest] <= _NARROWEST_TEXT:
            return widths
        widths[widest] -= min(-spare, widths[widest] / 10)
    growing = [not (index == 0 and column.heading == "#") for index, (column, _) in enumerate(filled)]
    return [size + grows * spare / sum(growing) for size, grows in zip(widths, growing, strict=True)]


def _natural_width(column: Column, cells: list[Cell]) -> float:
    if any(isinstance(cell, dict) and "bar" in cell for cell in cells):
        return _BAR_WIDTH
    longest = sorted((cell for cell in cells if isinstance(cell, str)), key=len)[-5:]
    texts = (*longest, *column.heading.split(), column.unit)
    return _PADDING + max(text_width(text, _TYPE_SIZE) for text in texts)
