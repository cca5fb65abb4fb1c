"""What reading a site's files showed, said once for all of them."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from ...core.arrays import Floats, Ints, run_starts
from ...core.notes import Note, assumption, warning
from ...wording.phrases import counted
from ...wording.quoting import at_lines, listing
from ..channels.meaning import is_mean_speed
from ..channels.values import Converted, Fault
from .timing import Timed


def file_notes(files: Sequence[Timed]) -> Iterator[Note]:
    """Broken rows, markers and units."""
    yield from (note for file in files for note in file.records.notes)
    broken = [(file.records.name, lines) for file in files if len(lines := file.broken)]
    if broken:
        cause = "cut short, with the wrong number of cells, or with a stamp that is unreadable or years from the rest"
        yield warning("data", f"Skipped {_count(broken, 'broken row')} ({cause}): {_places(broken)}.")
    unreadable = [(file.records.name, file.records.unreadable) for file in files if len(file.records.unreadable)]
    if unreadable:
        text = f"Text in place of a number was taken as missing in {_count(unreadable, 'row')}: {_places(unreadable)}."
        yield warning("data", text)
    if passed := sum(file.records.passed_over for file in files):
        yield assumption("data", f"Passed over {counted(passed, 'line')} of text among or under the records.")
    columns = [column for file in files for column in file.records.columns if column.channel.quantity != "other"]
    yield from _marker_notes(columns)
    yield from _unit_notes(columns)
    yield from _fault_notes(files)


def step_notes(time: Ints, steps: Floats) -> Iterator[Note]:
    """A step that changes, and stamps that fall between the others."""
    if len(distinct := np.unique(steps[run_starts(steps)])) > 1:
        spelt = listing(f"{step / 60:g} min" if step >= 60 else f"{step:g} s" for step in distinct)
        yield assumption("data", f"The step changes ({spelt}); each record counts for the time that it covers.")
    if early := int((np.diff(time) < 0.97 * steps[:-1]).sum()):
        text = f"{counted(early, 'record')} came less than a step before the next, and counted for that time only."
        yield assumption("data", text)


def _marker_notes(columns: Sequence[Converted]) -> Iterator[Note]:
    markers: Counter[float] = Counter()
    for column in columns:
        markers.update(column.markers)
    if markers:
        found = listing(f"{marker:.10g} ({counted(count, 'value')})" for marker, count in sorted(markers.items()))
        yield assumption("data", f"Read as missing: {found}.", "Key: missing.")


def _unit_notes(columns: Sequence[Converted]) -> Iterator[Note]:
    filled = [column for column in columns if column.channel.statistic == "mean" and np.isfinite(column.values).any()]
    units_of: dict[str, set[str | None]] = {}
    for column in filled:
        units_of.setdefault(column.channel.column, set()).add(column.channel.unit)
    if mixed := dict.fromkeys(c.channel.column for c in filled if c.assumed and len(units_of[c.channel.column]) > 1):
        text = f"Some files state no unit for {listing(mixed)}, and the unit taken differs between files."
        yield warning("data", text, "If it is the same in all, set it under channels.")
    converted = dict.fromkeys(c.channel.unit for c in filled if is_mean_speed(c.channel) and c.channel.unit != "m/s")
    if converted:
        yield assumption("data", f"Speeds in {listing(converted)} were converted to m/s.")


def _fault_notes(files: Sequence[Timed]) -> Iterator[Note]:
    faults: dict[tuple[str, Fault], list[str]] = {}
    for file in files:
        for column in file.records.columns:
            if column.fault:
                faults.setdefault((column.channel.column, column.fault), []).append(file.records.name)
    for (name, fault), names in faults.items():
        yield warning("data", f"Column {name} of {listing(names, 3)} was left out: {fault.cause}.", fault.cure)


def _count(places: Sequence[tuple[str, Ints]], noun: str) -> str:
    return counted(sum(len(lines) for _, lines in places), noun)


def _places(places: Sequence[tuple[str, Ints]]) -> str:
    more = f"; and in {counted(len(places) - 4, 'more file')}" if len(places) > 4 else ""
    return "; ".join(at_lines(name, lines) for name, lines in places[:4]) + more
