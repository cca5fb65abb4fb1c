"""The wind rose."""

import numpy as np
from matplotlib.collections import PatchCollection
from matplotlib.patches import Circle, Wedge
from matplotlib.transforms import IdentityTransform

from ..blocks import HALF
from ..formats import plain
from ..rows import Row, Rows
from .axes import spanning
from .chart import Chart
from .palette import GREY, GRID, INK, ramp

_HEIGHT = 176.0
_RADIUS = _HEIGHT / 2 - 12


def wind_rose(rose: Rows) -> Chart:
    """Petals of the share of time by direction, stacked outwards by speed band. Places are in points."""
    chart = Chart(HALF, _HEIGHT)
    centre = (HALF / 2, _HEIGHT / 2)
    rose = rose.by("lower_ms", "direction_deg")
    bands = [rows[0] for rows in rose.grouped("lower_ms").values()]
    directions = sorted(rose.distinct("direction_deg"))
    reach = np.nan_to_num(rose["share"]).reshape(len(bands), len(directions)).cumsum(axis=0)
    axis = spanning("", 0, reach[-1], steps=4, scale=100)
    rings = [(_RADIUS * value / axis.high, text) for value, text in axis.ticks[1:]]
    circles = [Circle(centre, radius) for radius, _ in rings]
    chart.sheet.add_artist(PatchCollection(circles, facecolors="none", edgecolors=GRID, linewidths=0.5))

    colours = [ramp(position) for position in np.linspace(0.16, 1, len(bands))]
    half = 0.44 * 360 / len(directions)
    petals = [
        Wedge(centre, _RADIUS * share / axis.high, 90 - direction - half, 90 - direction + half)
        for shares in reach[::-1]
        for direction, share in zip(directions, shares, strict=True)
    ]
    chart.sheet.add_artist(PatchCollection(petals, facecolors=np.repeat(colours[::-1], len(directions)), linewidths=0))
    for artist in chart.sheet.artists:
        artist.set_transform(IdentityTransform())

    for index, point in enumerate("NESW"):
        chart.labels.append((*_towards(90 * index, _RADIUS + 7), point, "center", INK, 8.5))
    quietest = directions[int(reach[-1].argmin())]
    chart.labels += [(*_towards(quietest, radius), f"{text}%", "center", GREY, 6.5) for radius, text in rings]
    for band, colour in zip(bands, colours, strict=True):
        chart.key(_band_name(band), colour)
    return chart


def _towards(direction: float, radius: float) -> tuple[float, float]:
    angle = np.radians(direction)
    return round(HALF / 2 + radius * np.sin(angle), 2), round(_HEIGHT / 2 - radius * np.cos(angle), 2)


def _band_name(band: Row) -> str:
    lower = plain(band.lower_ms)
    return f"over {lower} m/s" if band.upper_ms is None else f"{lower}–{plain(band.upper_ms)}"
