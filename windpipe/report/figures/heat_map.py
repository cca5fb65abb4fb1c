"""A value for each month and hour of the day, as a shaded grid."""

import numpy as np

from ..blocks import FULL
from ..formats import MONTHS
from ..rows import Rows
from .axes import spanning
from .grid import Grid
from .palette import ramp

_LEFT, _TOP, _RIGHT, _ROW = 22.0, 14.0, FULL - 46, 9.5
_SHADES = 24


def month_by_hour(rows: Rows, column: str, title: str) -> Grid:
    """Only the months that have values get a row. An hour with none stays white."""
    rows = rows.having(column)
    months = sorted(rows.distinct("month"))
    values = rows[column]
    pitch = max(_ROW, 48 / len(months))
    bottom = _TOP + pitch * len(months)
    grid = Grid(FULL, bottom + 23)
    axis = spanning("", values, steps=4)
    cell = (_RIGHT - _LEFT) / 24
    left = _LEFT + cell * rows["hour"]
    top = _TOP + pitch * np.searchsorted(months, rows["month"])
    shades = np.interp(values, (axis.low, axis.high), (0, _SHADES - 1e-6)).astype(int)
    rise = (bottom - _TOP) / _SHADES
    for shade in range(_SHADES):
        colour, here = ramp((shade + 0.5) / _SHADES), shades == shade
        grid.boxes(left[here], top[here], left[here] + cell - 0.5, top[here] + pitch - 0.5, colour)
        grid.boxes(_RIGHT + 10, max(_TOP, bottom - rise * (shade + 1.2)), _RIGHT + 17, bottom - rise * shade, colour)
    for value, text in axis.ticks:
        grid.text(_RIGHT + 21, float(np.interp(value, (axis.low, axis.high), (bottom, _TOP))), text, "left")
    grid.text(FULL, 4, title, "right")
    for index, month in enumerate(months):
        grid.text(_LEFT - 4, _TOP + pitch * (index + 0.5), MONTHS[month - 1], "right")
    for hour in range(0, 25, 3):
        grid.text(_LEFT + cell * hour, bottom + 7, f"{hour:02}:00")
    grid.text((_LEFT + _RIGHT) / 2, bottom + 19, "Hour of the day")
    return grid
