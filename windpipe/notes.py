"""What the reader has to be told: in the terminal, the manifest and the report."""

from dataclasses import dataclass
from typing import Literal

Topic = Literal["data", "cleaning", "wind", "shear", "density", "long_term", "turbines", "energy", "rated_speed"]


@dataclass(frozen=True)
class Note:
    """A plain sentence or two. It names files by name only, since results hold no absolute path.

    Warnings go on page 1. An omission says why a part of the report is left out.
    """

    level: Literal["assumption", "warning", "omission"]
    topic: Topic
    text: str


def assumption(topic: Topic, text: str) -> Note:
    return Note("assumption", topic, text)


def warning(topic: Topic, text: str) -> Note:
    return Note("warning", topic, text)


def omission(topic: Topic, text: str) -> Note:
    return Note("omission", topic, text)
