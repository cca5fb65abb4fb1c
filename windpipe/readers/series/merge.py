"""Many files as one series: any order, overlaps counted once, and each column wherever it was logged."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from ...config.site.reading import Reading
from ...core.arrays import Floats, Ints, Mask
from ...core.measurements import Channel, Series
from ...core.notes import Note, assumption, warning
from ...wording.phrases import counted
from ...wording.quoting import at_lines, listing
from ..time.clock import commonest_of, distinct, durations, local_steps
from ..words.lines import logged_name
from .findings import file_notes, step_notes
from .records import Records
from .timing import Timed, place_in_time

_SAME = 0.006  # exports round differently
_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Account:
    """What became of one file's rows."""

    file: Timed
    counted: Mask  # by row; the others are duplicates, whose stamp and columns were already there
    conflicts: Ints  # the lines of those duplicates whose values differ

    @property
    def duplicate(self) -> int:
        return int((~self.counted).sum())


@dataclass(frozen=True)
class Merged:
    series: Series
    accounts: tuple[Account, ...]


def merge(files: Sequence[Records], reading: Reading) -> Merged:
    """Where rows share a stamp, the file of best rank wins, and within a file the first row. Others fill its gaps."""
    timed, clock, notes = place_in_time(files, reading)
    ranked = sorted(timed, key=_rank)
    time = distinct(np.concatenate([file.start for file in timed]))
    channels: dict[str, Channel] = {}
    values: dict[str, Floats] = {}
    taken = np.zeros(len(time), dtype=bool)
    accounts = {id(file): _add(file, time, taken, channels, values, notes) for file in ranked}
    steps = local_steps(time)
    listed = tuple(accounts[id(file)] for file in timed)
    if any(file.pieces for file in files) and any(len(a.conflicts) or _has_strays(a.file) for a in listed):
        return merge([piece for file in files for piece in file.apart()], reading)  # each has its own rank and lines
    hints = [file.records.hints for file in ranked]
    unused = (column for file in files for column in file.unused if column not in values)
    stated = {c.channel.column.casefold() for file in files for c in file.columns if not c.assumed}
    series = Series(
        time=time.astype("datetime64[s]"),
        duration_s=durations(time, steps),
        step_s=commonest_of(steps),
        channels=tuple(channels.values()),
        values=values,
        utc_offset_s=clock,
        elevation_m=_first(h.elevation_m for h in hints if h.elevation_m and -450 < h.elevation_m < 6000),
        latitude=_first(hint.latitude for hint in hints),
        longitude=_first(hint.longitude for hint in hints),
        notes=tuple(dict.fromkeys([*file_notes(timed), *notes, *step_notes(time, steps), *_overlap_notes(listed)])),
        synthetic=any(file.synthetic for file in files),
        unused=tuple(dict.fromkeys(unused)),
        reasons={column: reason for file in files for column, reason in file.reasons.items() if column not in values},
        unstated=frozenset(
            column for column in channels if not stated & {column.casefold(), logged_name(column).casefold()}
        ),
        typical_year=any(file.typical_year for file in timed),
    )
    return Merged(series, listed)


def _has_strays(file: Timed) -> bool:
    return bool(file.records.pieces) and len(file.rows) < len(file.records.lines)


def _rank(file: Timed) -> tuple[float, int, int, str]:
    """A logger's ten-minute table comes before its hourly one, and a later export before an earlier."""
    step = commonest_of(local_steps(distinct(file.start))) if len(file.rows) else np.inf
    return step, -int(file.start.max(initial=-(2**62))), -len(file.rows), file.records.name


def _add(
    file: Timed, time: Ints, taken: Mask, channels: dict[str, Channel], values: dict[str, Floats], notes: list[Note]
) -> Account:
    """Put a file's values wherever there are none yet."""
    places = _places(time, file.start)
    in_a_row = len(file.records.lines) == len(places) > 0 and (np.diff(places) == 1).all() and not taken[places].any()
    first = np.full(len(places), in_a_row)
    if not in_a_row:
        first[np.unique(places, return_index=True)[1]] = True
    used, differs = first & ~taken[places], np.zeros(len(places), dtype=bool)
    taken[places] = True
    is_whole = in_a_row and not file.records.pieces and len(places) == len(time)
    columns = {c.channel.column: _merged_name(c.channel, channels, notes) for c in file.records.columns}
    written: set[str] = set()  # two of its columns may differ only in case
    for column in file.records.columns:
        name = columns[column.channel.column]
        channel = replace(column.channel, column=name, parent=columns.get(column.channel.parent or ""))
        known = channels.setdefault(name, channel)
        channels[name] = replace(known, height_m=known.height_m or channel.height_m) if channel.height_m else known
        is_new = name not in written
        written.add(name)
        if name not in values:
            values[name] = column.values if is_whole else np.full(len(time), np.nan)
        if in_a_row and is_new:
            values[name][places[0] : places[-1] + 1] = column.values
            continue
        target, own = values[name], column.values[file.rows]
        filling = np.flatnonzero(np.isfinite(own) & np.isnan(target[places]))
        if not first.all():
            filling = filling[np.unique(places[filling], return_index=True)[1]]
        target[places[filling]], used[filling] = own[filling], True
        differs |= np.abs(target[places] - own) > _SAME + 0.001 * np.abs(own)
    return Account(file, used, file.records.lines[file.rows[differs]])


def _places(time: Ints, own: Ints) -> Ints:
    """Most files are one stretch of the record, which needs no search for each row."""
    first = int(np.searchsorted(time, own[0])) if len(own) else 0
    stretch = np.array_equal(time[first : first + len(own)], own)
    return np.arange(first, first + len(own)) if stretch else np.searchsorted(time, own)


def _merged_name(channel: Channel, channels: dict[str, Channel], notes: list[Note]) -> str:
    """A column is that of another file if they share name and height, in any letter case."""
    alike = (known for name, known in channels.items() if name.casefold() == channel.column.casefold())
    same = channels.get(channel.column) or next(alike, None)
    if same is None:
        return channel.column
    if (same.quantity, same.statistic) != (channel.quantity, channel.statistic):
        return f"{channel.column} ({channel.quantity} {channel.statistic})"
    if same.height_m and channel.height_m and abs(same.height_m - channel.height_m) > 0.05:
        name = f"{channel.column} ({channel.height_m:g} m)"
        if channel.quantity == "speed" and channel.statistic == "mean":
            text = f"{channel.column} is at {same.height_m:g} m in one file and {channel.height_m:g} m in another"
            notes.append(warning("data", f"{text}; the second is kept apart, as {name}."))
        return name
    return same.column


def _overlap_notes(accounts: Sequence[Account]) -> list[Note]:
    notes = []
    if duplicates := sum(account.duplicate for account in accounts):
        notes.append(assumption("data", f"Each stamp counts once: {counted(duplicates, 'repeated row')} left out."))
    if clashing := [account for account in accounts if len(account.conflicts)]:
        rows = counted(sum(len(account.conflicts) for account in clashing), "row")
        places = listing((f"({at_lines(a.file.records.name, a.conflicts)})" for a in clashing), 3)
        text = (
            f"Conflicting duplicates: {rows} had the stamp of another row but other values {places}. The values kept "
            "are those of the file with the shortest step, then of the one that runs latest, then of the first row."
        )
        notes.append(warning("data", text, "If the clock was put back for winter, set timezone."))
    return notes


def _first(values: Iterable[_Value | None]) -> _Value | None:
    return next((value for value in values if value is not None), None)
