"""Figures that are really tables: shaded boxes, and labels that Typst sets. Users' names may go in them."""

import numpy as np
from numpy.typing import ArrayLike

from .drawing import LABEL_SIZE, Anchor, Drawing
from .palette import GREY


class Grid(Drawing):
    """Places are in points from the top left."""

    def __init__(self, width: float, height: float) -> None:
        super().__init__(width, height)
        self._paths: list[str] = []

    def boxes(self, left: ArrayLike, top: ArrayLike, right: ArrayLike, bottom: ArrayLike, colour: str) -> None:
        corners = np.column_stack(np.broadcast_arrays(*map(np.atleast_1d, (left, top, right, bottom)))).tolist()
        if outlines := "".join(f"M{a:.2f} {b:.2f}H{c:.2f}V{d:.2f}H{a:.2f}Z" for a, b, c, d in corners):
            self._paths.append(f'<path d="{outlines}" fill="{colour}"/>')

    def text(
        self, x: float, y: float, text: str, anchor: Anchor = "center", colour: str = GREY, size: float = LABEL_SIZE
    ) -> None:
        """One line, with the middle of its capitals at y."""
        self.labels.append((round(float(x), 2), round(float(y), 2), text, anchor, colour, size))

    def svg(self) -> str:
        frame = f'xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {self.width} {self.height}"'
        return f"<svg {frame}>{''.join(self._paths)}</svg>"
