"""Each channel through time: its recovery by month, and its record with what was removed."""

from collections.abc import Sequence
from datetime import datetime

import numpy as np

from ...core.arrays import Floats
from ...wording.numbers import fixed
from ...wording.phrases import MONTHS
from ..rows import Row, Rows
from ..typesetting.blocks import FULL
from ..typesetting.fonts import fitted, text_width
from .chart import LABEL_SIZE, Chart, broadcast
from .palette import BLUE, GRID, INK, PALE_BLUE, VERMILION, WHITE

_ROW = 10.5
_WIDEST_NAME = 150.0
_SLOTS = 500  # a flag is drawn at least one of these wide, or a short one would not show
_RECORD_HEIGHT = 230.0
_REMOVED_TINT = "#fae3d1"
_LAYERS = (  # of a strip, from the back. Directions span the compass in most slices, and go without the first
    (PALE_BLUE, "kept_low", "kept_high"),
    (BLUE, "kept_mean", "kept_mean"),
    (VERMILION, "removed_low", "removed_high"),
)
_RECOVERY = (  # the least recovery of each band, its name, and the colours of its cell and its figure
    (0.995, "99.5% or more", "#cfe3f0", BLUE),
    (0.9, "90 to 99.5%", "#e8f1f7", BLUE),
    (0.5, "50 to 90%", "#fbd99a", INK),
    (0.0, "Under 50%", VERMILION, WHITE),
)


def coverage_chart(coverage: Rows, channels: Sequence[str]) -> Chart:
    """Figures are printed where a month is incomplete and there is room."""
    chart, left = _named_rows(channels, 22)
    months = sorted(coverage.distinct("month"))
    column, line = {month: index for index, month in enumerate(months)}, {name: i for i, name in enumerate(channels)}
    cell = (FULL - left) / len(months)
    rows = [row for row in coverage if row.channel in line]
    x = left + cell * np.array([column[row.month] for row in rows])
    y = _ROW * np.array([line[row.channel] for row in rows])
    recovery = np.array([row.recovery or 0.0 for row in rows])
    undrawn = np.ones(len(rows), dtype=bool)
    for least, name, fill, ink in _RECOVERY:
        band = undrawn & (recovery >= least)
        undrawn &= ~band
        chart.boxes(x[band], y[band], x[band] + cell - min(0.8, cell / 8), y[band] + _ROW - 0.8, fill)
        chart.key(name, fill)
        for index in np.flatnonzero(band & (recovery < _RECOVERY[0][0]) & (cell >= 10)):
            chart.text(
                x[index] + cell / 2 - 0.4, y[index] + _ROW / 2 - 0.4, fixed(100 * recovery[index]), "center", ink, 6.5
            )
    _label_months(chart, months, left, cell, _ROW * len(channels))
    return chart


def _label_months(chart: Chart, months: Sequence[datetime], left: float, cell: float, top: float) -> None:
    years = max(1, int(np.ceil(2.2 / cell)))
    for index, month in enumerate(months):
        if cell >= 7:
            chart.text(left + cell * (index + 0.5), top + 6, MONTHS[month.month - 1][: 3 if cell >= 15 else 1])
        opens = index == 0 and cell * (13 - month.month) >= 20
        if opens or (month.month == 1 and month.year % years == 0):
            chart.text(
                left + cell * index + max(cell / 2 - 8, 0), top + (16 if cell >= 7 else 6), str(month.year), "left", INK
            )


def record_chart(record: Rows, flags: Rows, channels: Sequence[Row], first: datetime, last: datetime) -> Chart:
    """A strip for each channel: what was kept, and over it what was removed. One quantity's strips share a scale."""
    pitch = float(np.clip(_RECORD_HEIGHT / len(channels), 13, 60))
    chart, left = _named_rows([row.channel for row in channels], 14, pitch)
    right, foot, span = FULL - 58, pitch * len(channels), _milliseconds([first, last])
    for moment, text in _date_marks(first, last):
        x = float(np.interp(_milliseconds([moment])[0], span, (left, right)))
        chart.boxes(x - 0.25, 0, x + 0.25, foot + 2, GRID)
        chart.text(x, foot + 8, text)
    slices = {row.channel: record.where(channel=row.channel) for row in channels}
    marks: dict[str, list[Floats]] = {colour: [] for colour in (_REMOVED_TINT, PALE_BLUE, BLUE, VERMILION)}
    for index, row in enumerate(channels):
        own, top, bottom = slices[row.channel], pitch * index + 1.5, pitch * (index + 1) - 1.5
        low, high = _scale([slices[kin.channel] for kin in channels if kin.quantity == row.quantity], row.quantity)
        scale = f"{fixed(low)} to {fixed(high)}{' ' * (row.unit not in '°%')}{row.unit}"
        chart.text(right + 4, (top + bottom) / 2, scale, "left", size=6.5)
        periods = flags.where(channel=row.channel, action="removed")
        starts, ends = _merged(*(np.interp(periods[name], span, (0, _SLOTS)) for name in ("start", "end")))
        slot = (right - left) / _SLOTS
        marks[_REMOVED_TINT].append(np.array(broadcast(left + slot * starts, top, left + slot * ends, bottom)))
        x0, x1 = (np.interp(own[name], span, (left, right)) for name in ("start", "end"))
        for colour, lower, upper in _LAYERS[row.quantity == "direction" :]:
            y0, y1 = (np.interp(own[name], (low, high), (bottom, top)) for name in (upper, lower))
            marks[colour].append(np.array([x0, y0 - 0.4, x1, y1 + 0.4]))
    for colour, boxes in marks.items():
        if boxes:
            x0, y0, x1, y1 = np.concatenate(boxes, axis=1)
            chart.boxes(x0, y0, x1, y1, colour)
    chart.key("Kept: mean", BLUE)
    chart.key("Kept: lowest to highest", PALE_BLUE)
    chart.key("Removed, as it was logged" if record.having("removed_low") else "", VERMILION)
    return chart


def _scale(slices: Sequence[Rows], quantity: str) -> tuple[float, float]:
    """Whole numbers about what was kept. A wild value that was removed would flatten the rest."""
    kept = np.concatenate([each[name] for each in slices for name in ("kept_low", "kept_high")])
    if quantity == "direction" or np.isnan(kept).all():
        return 0, 360 if quantity == "direction" else 1
    low = 0 if quantity == "speed" else np.floor(np.nanmin(kept))
    return low, max(np.ceil(np.nanmax(kept)), low + 1)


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
    """The finest round days or months of which nine at most lie in the span."""
    days = np.arange(np.datetime64(first, "D"), np.datetime64(last, "D") + np.timedelta64(1, "D"))
    days = days[days >= np.datetime64(first)]
    months = days.astype("datetime64[M]")
    day, month = (days - months).astype(int), months.astype(int)
    choices = [(day % n == 0) & (day < 28) for n in (1, 2, 7, 14)]
    choices += [(day == 0) & (month % n == 0) for n in (1, 2, 3, 6, 12, 24, 60, 120, 240)]
    moments = days[next(chosen for chosen in choices if chosen.sum() <= 9)].astype("datetime64[s]").tolist()
    monthly = all(moment.day == 1 for moment in moments)
    return [(m, f"{MONTHS[m.month - 1]} {m.year}" if monthly else f"{m.day} {MONTHS[m.month - 1]}") for m in moments]


def _named_rows(channels: Sequence[str], foot: float, pitch: float = _ROW) -> tuple[Chart, float]:
    """A chart with a row for each channel, and where the rows start."""
    names = [fitted(channel, _WIDEST_NAME, LABEL_SIZE) for channel in channels]
    chart = Chart(FULL, pitch * len(names) + foot)
    for index, name in enumerate(names):
        chart.text(0, pitch * (index + 0.5), name, "left", INK)
    return chart, 8 + max(text_width(name, LABEL_SIZE) for name in names)
