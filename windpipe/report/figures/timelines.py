"""Each channel through time: its recovery by month, and its flagged periods."""

from collections.abc import Sequence
from datetime import UTC, datetime

import numpy as np
from matplotlib.dates import DAILY, MONTHLY, YEARLY, AutoDateLocator, num2date

from ...arrays import Floats
from ..blocks import FULL
from ..formats import MONTHS, fitted, fixed, text_width
from ..rows import Rows
from .drawing import LABEL_SIZE
from .grid import Grid
from .palette import BLUE, GRID, INK, ORANGE, VERMILION, WHITE

_ROW = 10.5
_WIDEST_NAME = 150.0
_SLOTS = 500  # a flag is drawn at least one of these wide, or a short one would not show
_RECOVERY = (  # the least recovery of each band, its name, and the colours of its cell and its figure
    (0.995, "Complete", "#cfe3f0", BLUE),
    (0.9, "90% or more", "#e8f1f7", BLUE),
    (0.5, "50 to 90%", "#fbd99a", INK),
    (0.0, "Under 50%", VERMILION, WHITE),
)


def coverage_grid(coverage: Rows, channels: Sequence[str]) -> Grid:
    """Figures are printed where a month is incomplete and there is room."""
    grid, left = _named_rows(channels, 22)
    months = sorted(coverage.distinct("month"))
    column, line = {month: index for index, month in enumerate(months)}, {name: i for i, name in enumerate(channels)}
    cell = min((FULL - left) / len(months), 60)
    rows = [row for row in coverage if row.channel in line]
    x = left + cell * np.array([column[row.month] for row in rows])
    y = _ROW * np.array([line[row.channel] for row in rows])
    recovery = np.array([row.recovery or 0.0 for row in rows])
    undrawn = np.ones(len(rows), dtype=bool)
    for least, name, fill, ink in _RECOVERY:
        band = undrawn & (recovery >= least)
        undrawn &= ~band
        grid.boxes(x[band], y[band], x[band] + cell - min(0.8, cell / 8), y[band] + _ROW - 0.8, fill)
        grid.key(name, fill)
        for index in np.flatnonzero(band & (recovery < _RECOVERY[0][0]) & (cell >= 10)):
            grid.text(
                x[index] + cell / 2 - 0.4, y[index] + _ROW / 2 - 0.4, fixed(100 * recovery[index]), "center", ink, 6.5
            )
    _label_months(grid, months, left, cell, _ROW * len(channels))
    return grid


def _label_months(grid: Grid, months: Sequence[datetime], left: float, cell: float, top: float) -> None:
    years = max(1, int(np.ceil(2.2 / cell)))
    for index, month in enumerate(months):
        if cell >= 7:
            grid.text(left + cell * (index + 0.5), top + 6, MONTHS[month.month - 1][: 3 if cell >= 15 else 1])
        opens = index == 0 and cell * (13 - month.month) >= 20
        if opens or (month.month == 1 and month.year % years == 0):
            grid.text(
                left + cell * index + max(cell / 2 - 8, 0), top + (16 if cell >= 7 else 6), str(month.year), "left", INK
            )


def flag_timeline(flags: Rows, channels: Sequence[str], first: datetime, last: datetime) -> Grid:
    grid, left = _named_rows(channels, 14)
    right = FULL - 14
    span = _milliseconds([first, last])
    tops = _ROW * np.arange(len(channels))
    grid.boxes(left, tops + 1.5, right, tops + _ROW - 1.5, "#eef1f4")
    for moment, text in _date_marks(first, last):
        x = float(np.interp(_milliseconds([moment])[0], span, (left, right)))
        grid.boxes(x - 0.25, 0, x + 0.25, _ROW * len(channels) + 2, GRID)
        grid.text(x, _ROW * len(channels) + 8, text)
    slot = (right - left) / _SLOTS
    for action, colour in (("suspect", ORANGE), ("removed", BLUE)):
        chosen = flags.where(action=action)
        for channel, top in zip(channels, tops, strict=True):
            periods = chosen.where(channel=channel)
            starts, ends = _merged(*(np.interp(periods[name], span, (0, _SLOTS)) for name in ("start", "end")))
            inset = 3.5 if action == "suspect" else 1.5
            grid.boxes(left + slot * starts, top + inset, left + slot * ends, top + _ROW - inset, colour)
        grid.key({"suspect": "Suspect, and kept", "removed": "Removed"}[action] if chosen else "", colour)
    return grid


def _merged(starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """The runs of whole slots that these periods touch."""
    first = np.minimum(starts.astype(int), _SLOTS - 1)
    last = np.maximum(np.ceil(ends).astype(int), first + 1)
    covered = np.cumsum(np.bincount(first, minlength=_SLOTS + 1) - np.bincount(last, minlength=_SLOTS + 1)) > 0
    edges = np.flatnonzero(np.diff(covered, prepend=False)).astype(np.float64)
    return edges[::2], edges[1::2]


def _milliseconds(moments: Sequence[datetime]) -> Floats:
    return np.array(moments, dtype="datetime64[ms]").astype(np.float64)


def _date_marks(first: datetime, last: datetime) -> list[tuple[datetime, str]]:
    locator = AutoDateLocator(UTC, minticks=3, maxticks={YEARLY: 9, MONTHLY: 9, DAILY: 9})  # type: ignore[no-untyped-call]
    ticks = locator.tick_values(first.replace(tzinfo=UTC), last.replace(tzinfo=UTC))  # type: ignore[no-untyped-call]
    moments = [moment.replace(tzinfo=None) for moment in num2date(ticks, UTC)]  # type: ignore[no-untyped-call]
    moments = [moment for moment in moments if first <= moment <= last and not moment.hour and moment.day < 29]
    monthly = all(moment.day == 1 for moment in moments)
    return [(m, f"{MONTHS[m.month - 1]} {m.year}" if monthly else f"{m.day} {MONTHS[m.month - 1]}") for m in moments]


def _named_rows(channels: Sequence[str], foot: float) -> tuple[Grid, float]:
    """A grid with a row for each channel, and where the rows start."""
    names = [fitted(channel, _WIDEST_NAME, LABEL_SIZE) for channel in channels]
    grid = Grid(FULL, _ROW * len(names) + foot)
    for index, name in enumerate(names):
        grid.text(0, _ROW * (index + 0.5), name, "left", INK)
    return grid, 8 + max(text_width(name, LABEL_SIZE) for name in names)
