"""Colours that stay apart for colour-blind readers: Okabe and Ito's hues, and a ramp that also works in grey."""

import numpy as np

INK = "#1b2733"
GREY = "#5a6773"
SILVER = "#aeb8c2"
GRID = "#e2e7eb"
WHITE = "#ffffff"
BLUE = "#0b5c8e"
PALE_BLUE = "#9cc7e0"
SKY = "#56b4e9"
ORANGE = "#e69f00"
GREEN = "#009e73"
VERMILION = "#d55e00"
PURPLE = "#cc79a7"

SERIES = (BLUE, ORANGE, GREEN, VERMILION, SKY, PURPLE)

_RAMP = np.array([(246, 248, 222), (178, 222, 196), (88, 176, 196), (24, 110, 165), (16, 46, 94)])


def ramp(position: float) -> str:
    """From pale at 0 to dark at 1."""
    stops = np.linspace(0, 1, len(_RAMP))
    return "#" + "".join(f"{round(float(np.interp(position, stops, channel))):02x}" for channel in _RAMP.T)


def legible_on(colour: str) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return INK if 0.3 * red + 0.59 * green + 0.11 * blue > 135 else WHITE
