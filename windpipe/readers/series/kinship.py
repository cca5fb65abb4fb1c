"""Which of a site's series are one record. A reanalysis or a reference station beside a mast is not part of it."""

from collections.abc import Sequence

import numpy as np

from ...core.notes import Note, warning
from ...wording.quoting import listing
from ..time.clock import commonest_of
from ..time.stamps import DAY_S
from .records import Records

_HOUR_S = 3600
_NEAR_DEG = 0.05  # about 5 km


def strangers(files: Sequence[Records]) -> dict[int, str]:
    """By place in the list, the files that are not the site's own record, each with what it is instead."""
    measured = [index for index, file in enumerate(files) if not file.hints.modelled]
    own = measured or list(range(len(files)))
    found = dict.fromkeys(set(range(len(files))) - set(own), "modelled data, and the site's other files are measured")
    if len(own) < 2:
        return found
    steps = {index: _step(files[index]) for index in own}
    fastest = min(steps.values())
    for family in _families([files[index] for index in own]):
        members = [own[place] for place in family]
        if fastest < _HOUR_S <= min(steps[index] for index in members):
            found |= dict.fromkeys(members, "a slower series that shares no speed column with the site's other files")
    summaries = [index for index in own if fastest <= _HOUR_S and DAY_S <= steps[index] < np.inf]
    return found | dict.fromkeys(summaries, "a table of daily or monthly values, beside a finer record")


def kinship_notes(files: Sequence[Records]) -> list[Note]:
    """Signs that files which were merged are not from one mast."""
    notes = []
    if len(families := _families(files)) > 1:
        names = listing(sorted({min(files[place].name for place in family) for family in families}), 4)
        text = f"Tables with no speed column in common were merged as one mast: {names}."
        notes.append(warning("data", text, "If one is from another place, move it, or name it under reference."))
    placed = [file for file in files if file.hints.latitude and file.hints.longitude]
    places = np.array([(file.hints.latitude, file.hints.longitude) for file in placed])
    if placed and (far := np.abs(places - places[0]).max(axis=1) > _NEAR_DEG).any():
        text = (
            f"{placed[0].name} and {placed[far.argmax()].name} state different positions, but were merged as one site."
        )
        notes.append(warning("data", text))
    return notes


def _families(files: Sequence[Records]) -> list[list[int]]:
    """Places in the list, in groups that are linked by the names of their speed columns."""
    families: list[tuple[set[str], list[int]]] = []
    for index, file in enumerate(files):
        names = {channel.column.casefold() for channel in file.speeds}
        linked = [family for family in families if family[0] & names]
        families = [family for family in families if not family[0] & names]
        members = [member for _, group in linked for member in group]
        families.append((names.union(*(known for known, _ in linked)), [*members, index]))
    return [members for _, members in families]


def _step(file: Records) -> float:
    """In any order of day and month, most records follow one another within a day."""
    gaps = np.diff(np.sort(file.stamps.local("dmy"), kind="stable"))
    return commonest_of(gaps[gaps > 0]) if (gaps > 0).any() else np.inf
