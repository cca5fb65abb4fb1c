"""What every figure has: a size, a legend that Typst sets, and a place in the document."""

from abc import ABC, abstractmethod
from typing import Literal

from ..blocks import Block

Anchor = Literal["left", "center", "right"]
LABEL_SIZE = 7.5


class Drawing(ABC):
    """Sizes are in points."""

    def __init__(self, width: float, height: float) -> None:
        self.width, self.height = width, height
        self.labels: list[tuple[float, float, str, Anchor, str, float]] = []  # set by Typst, over the marks
        self._legend: list[Block] = []

    @abstractmethod
    def svg(self) -> str:
        """The marks."""

    def key(self, text: str, colour: str, shape: Literal["line", "box", "dot"] = "box", dashed: bool = False) -> None:
        """An entry of the legend, unless the text is empty."""
        if text:
            self._legend.append({"text": text, "colour": colour, "shape": shape, "dashed": dashed})

    def figure(self, caption: str, note: str = "") -> Block:
        return {
            "kind": "figure",
            "caption": caption,
            "note": note,
            "width": self.width,
            "height": self.height,
            "svg": self.svg(),
            "labels": self.labels,
            "legend": self._legend,
        }
