"""A matplotlib figure in the report's style, whatever the user's own settings are."""

import io
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties

from .. import fonts
from .drawing import LABEL_SIZE, Drawing
from .palette import GREY, GRID

_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",  # text stays text, for Typst to set
    "svg.hashsalt": "windpipe",
    "text.parse_math": False,
    "text.color": GREY,
    "font.size": LABEL_SIZE,
    "axes.edgecolor": GREY,
    "axes.linewidth": 0.5,
    "axes.axisbelow": True,
    "grid.color": GRID,
    "grid.linewidth": 0.4,
    "xtick.color": GREY,
    "xtick.major.size": 2.5,
    "xtick.major.width": 0.5,
    "xtick.major.pad": 3,
    "ytick.color": GREY,
    "ytick.major.pad": 1,
    "ytick.left": False,
    "lines.scale_dashes": False,
    "lines.dashed_pattern": (3, 2),
    "lines.solid_capstyle": "butt",
}
_LEFT_ALONE = ("backend", "backend_fallback", "interactive")
_NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))
_LOCK = threading.RLock()


@contextmanager
def house_style() -> Iterator[None]:
    """Draw charts inside this. matplotlib's settings are global, so threads take turns, and they are put back after."""
    defaults = {key: value for key, value in dict.items(matplotlib.rcParamsDefault) if key not in _LEFT_ALONE}
    with _LOCK, matplotlib.rc_context(defaults | _STYLE):
        yield


def lettering(size: float = LABEL_SIZE) -> FontProperties:
    """Measured from the font's own file, so that no font on the machine can move a label."""
    return FontProperties(family=fonts.FAMILY, fname=fonts.REGULAR, size=size)


class Chart(Drawing):
    """A bare figure: it has no window and pyplot never hears of it, so it goes when its last user does."""

    def __init__(self, width: float, height: float) -> None:
        super().__init__(width, height)
        self.sheet = Figure((width / 72, height / 72), dpi=72, frameon=False)

    def svg(self) -> str:
        output = io.StringIO()
        FigureCanvasSVG(self.sheet).print_svg(output, metadata=_NO_METADATA)  # type: ignore[no-untyped-call]
        return output.getvalue()
