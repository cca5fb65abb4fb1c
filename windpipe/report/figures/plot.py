"""A chart with two axes and fixed margins, made of as few artists as will do."""

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from ..blocks import HALF
from ..formats import text_width
from .axes import Axis
from .chart import Chart, lettering
from .drawing import LABEL_SIZE, Anchor
from .palette import GREY, INK, WHITE

_TOP = 18.0  # room for the upright axis's title, which is set level above it
_RIGHT = 11.0


class Plot(Chart):
    """Only the report's own words go in it; users' names go in the legend, which Typst sets."""

    def __init__(self, x: Axis, y: Axis, width: float = HALF, height: float = 150) -> None:
        super().__init__(width, height)
        self.x, self.y = x, y
        left = 5 + max(text_width(text, LABEL_SIZE) for _, text in y.ticks)
        lines = bool(x.title) + 1 + max(text.count("\n") for _, text in x.ticks)
        bottom = 3 + 10.5 * lines
        frame = (left / width, bottom / height, 1 - (left + _RIGHT) / width, 1 - (bottom + _TOP) / height)
        self.axes = self.sheet.add_axes(frame, facecolor="none", autoscale_on=False)
        self.axes.spines[["left", "top", "right"]].set_visible(False)
        self.axes.grid(axis="y")
        for drawn, axis in ((self.axes.xaxis, x), (self.axes.yaxis, y)):
            drawn.set_ticks(*zip(*axis.ticks, strict=True), fontproperties=lettering())
            drawn.set_label_coords(0, 0)  # or matplotlib lays the ticks out twice to place an empty label
        self.axes.set_title("", y=1)
        self.axes.set(xlim=(x.low, x.high), ylim=(y.low, y.high))
        self.labels.append((0, 4, y.title, "left", GREY, LABEL_SIZE))
        self.labels.append(((left + width - _RIGHT) / 2, height - 4, x.title, "center", GREY, LABEL_SIZE))

    def line(
        self, xs: ArrayLike, ys: ArrayLike, colour: str, key: str = "", weight: float = 1.3, dashed: bool = False
    ) -> None:
        """Broken where a point is NaN."""
        drawn = Line2D(*_columns(xs, ys), color=colour, linewidth=weight, linestyle="--" if dashed else "-")
        self.axes.add_line(drawn)
        self.key(key, colour, "line", dashed)

    def dots(self, xs: ArrayLike, ys: ArrayLike, colour: str, key: str = "", radius: float = 2.7) -> None:
        """Large dots have a white rim, to stand clear of lines."""
        marks = Line2D(*_columns(xs, ys), color=colour, linestyle="", marker="o", markersize=2 * radius, zorder=2.1)
        marks.set(markeredgecolor=WHITE, markeredgewidth=0.6 if radius > 2 else 0, clip_on=False)
        self.axes.add_line(marks)
        self.key(key, colour, "dot")

    def bars(
        self, lower: ArrayLike, upper: ArrayLike, tops: ArrayLike, colour: str, key: str = "", base: ArrayLike = 0
    ) -> None:
        """Bars between edges, with a hair of space between neighbours."""
        left, right, top, foot = _columns(lower, upper, tops, base)
        gap = np.minimum((self.x.high - self.x.low) * 0.3 / self.width, (right - left) / 10)
        left, right = left + gap, right - gap
        corners = np.array([[left, foot], [left, top], [right, top], [right, foot]]).transpose(2, 0, 1)
        outlines = corners[np.isfinite(corners).all(axis=(1, 2))]
        self.axes.add_collection(PolyCollection(list(outlines), facecolors=colour, linewidths=0), autolim=False)
        self.key(key, colour)

    def columns(self, middles: ArrayLike, tops: ArrayLike, colour: str, key: str = "", width: float = 0.72) -> None:
        """Bars about their middles."""
        self.bars(np.subtract(middles, width / 2), np.add(middles, width / 2), tops, colour, key)

    def place(self, x: float, y: float) -> tuple[float, float]:
        """Where a point of the data is, in points from the top left."""
        across, up = self.axes.transData.transform((x, y))
        return round(float(across), 2), round(self.height - float(up), 2)

    def remark(
        self,
        x: float,
        y: float,
        text: str,
        anchor: Anchor = "center",
        colour: str = INK,
        offset: tuple[float, float] = (0, 6),
    ) -> None:
        """Text beside a point of the data; by default a little above it."""
        across, down = self.place(x, y)
        self.labels.append((across + offset[0], down - offset[1], text, anchor, colour, LABEL_SIZE))


def _columns(*values: ArrayLike) -> list[np.ndarray]:
    return list(np.broadcast_arrays(*(np.atleast_1d(np.asarray(value, dtype=np.float64)) for value in values)))
