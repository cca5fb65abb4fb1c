"""When each row of each file began, on the site's clock."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...config.site.reading import Reading
from ...core.arrays import Floats, Ints
from ...core.notes import Note, assumption
from ...errors import InputError
from ..channels.meaning import is_mean_speed
from ..containers.limits import MAX_SPAN_YEARS
from ..time.clock import clock_name, commonest_of, distinct, local_steps, standard_offset, strays, zone_offsets
from ..time.date_order import settle_orders
from ..time.stamps import DAY_S
from .records import Records

_SHARE_BEFORE = {"start": 0.0, "middle": 0.5, "end": 1.0}
_TYPICAL_YEAR = assumption(
    "data", "The months come from different years, as in a typical year, and were taken as one year, dated 2001."
)


@dataclass(frozen=True)
class Timed:
    """A file's rows that have a time."""

    records: Records
    rows: Ints  # their places in the records
    stamp: Ints  # as stamped [s since 1970 on the site's clock]
    start: Ints  # of the interval
    moved_s: int  # from the file's clock to the site's, at its first row
    typical_year: bool = False  # the starts were moved into one year

    @property
    def broken(self) -> Ints:
        """The lines of all rows without a usable stamp or the right cells."""
        return np.union1d(self.records.broken, np.delete(self.records.lines, self.rows))


def place_in_time(files: Sequence[Records], reading: Reading) -> tuple[list[Timed], int | None, list[Note]]:
    """The files, the offset of the site's clock from UTC if it is known, and what was assumed."""
    orders, notes = settle_orders(files, reading.date_order)
    local = [file.stamps.local(order) for file, order in zip(files, orders, strict=True)]
    rows = [np.flatnonzero(np.isfinite(times)) for times in local]
    local = [times[kept] for times, kept in zip(local, rows, strict=True)]
    zones = [_offsets(*file, reading.timezone) for file in zip(files, rows, local, strict=True)]
    known = [offsets for offsets, _ in zones if offsets is not None]
    stated = next((standard for _, standard in zones if standard is not None), None)
    clock = stated if stated is not None or not known else standard_offset(known)
    notes.append(_clock_note(clock, known, len(files)))
    stamped = []
    for file, kept, times, (offsets, _) in zip(files, rows, local, zones, strict=True):
        stamp = (times if offsets is None else times - offsets + (clock or 0)).astype(np.int64)
        stamped.append(Timed(file, kept, stamp, stamp, int(stamp[0] - times[0]) if len(stamp) else 0))
    longest = max(stamped, key=lambda file: len(file.rows))
    timed = []
    for own in stamped:
        model = longest if _is_copy(own, longest) else own
        start, note = _interval_starts(model.records, own.stamp, reading.stamps)
        folded = _in_one_year(start - own.moved_s)
        typical = folded is not None
        timed.append(replace(own, start=start if folded is None else folded + own.moved_s, typical_year=typical))
        notes += [note, *[_TYPICAL_YEAR] * typical]
    return _without_strays(timed), clock, notes


def _offsets(file: Records, rows: Ints, local: Floats, zone: str | None) -> tuple[Floats | None, int | None]:
    """Each row's offset from UTC, and the site's standard offset where that is stated."""
    of_zone, standard = zone_offsets(local, zone) if zone else (None, file.hints.local_offset_s)
    if of_zone is None and file.hints.offset_s is not None:
        of_zone = np.full(len(local), float(file.hints.offset_s))
    own = None if file.stamps.offset_s is None else file.stamps.offset_s[rows]
    if own is None or np.isnan(own).all():
        return of_zone, standard
    latest = np.maximum.accumulate(np.where(np.isnan(own), np.isfinite(own).argmax(), np.arange(len(own))))
    return own[latest], standard  # a date-only midnight has the offset of the row before it


def _clock_note(clock: int | None, known: Sequence[Floats], files: int) -> Note:
    if clock is None:
        return assumption(
            "data", "The stamps state no time zone; they were taken as one clock all year.", "Key: timezone."
        )
    moved = ", and stamps with another offset were moved to it" * any((offsets != clock).any() for offsets in known)
    silent = "; files that state no zone were taken to be on it" * (len(known) < files)
    return assumption("data", f"Times are in {clock_name(clock)} all year{moved}{silent}.")


def _is_copy(file: Timed, other: Timed) -> bool:
    """Whether two formats that differ on what a stamp marks hold the same speeds under the same stamps."""
    if file.records.hints.stamps == other.records.hints.stamps:
        return False
    _, mine, theirs = np.intersect1d(file.stamp, other.stamp, return_indices=True)
    speeds = {c.channel.column: c.values for c in other.records.columns if is_mean_speed(c.channel)}
    return len(mine) > 1 and any(
        np.isclose(c.values[file.rows[mine]], speeds[c.channel.column][other.rows[theirs]], atol=0.01).mean() > 0.9
        for c in file.records.columns
        if c.channel.column in speeds
    )


def _interval_starts(file: Records, stamp: Ints, given: str | None) -> tuple[Ints, Note]:
    position = given or file.hints.stamps
    origin = "the config says" if given else "the file or its format has them"
    if position is None and file.hints.modelled and (stamp % 3600 == 1800).all():
        position, origin = "middle", "they fall on the half hour"
    if position is None:
        return stamp, assumption("data", "Each stamp was taken as the start of its interval.", "Key: stamps.")
    note = assumption("data", f"Each stamp marks the {position} of its interval, as {origin}.", "Key: stamps.")
    if position == "start":
        return stamp, note
    stamps, index = np.unique(stamp, return_inverse=True)
    steps = local_steps(-stamps[::-1])[::-1]  # looking back, since the interval lies before its stamp
    starts = stamps - (_SHARE_BEFORE[position] * steps).astype(np.int64)
    if (np.diff(starts) <= 0).any():
        starts = stamps - int(_SHARE_BEFORE[position] * commonest_of(steps))
    return starts[index], note


def _in_one_year(start: Ints) -> Ints | None:
    """The starts moved to 2001, if they fill one calendar once over with months from three years or more."""
    if not 8000 <= len(start) <= 53_000 or np.ptp(start) < 2 * 365 * DAY_S:
        return None
    months = start.astype("datetime64[s]").astype("datetime64[M]")
    same_months = (months.astype(np.int64) % 12 + (2001 - 1970) * 12).astype("datetime64[M]")
    folded: Ints = start + (same_months.astype("datetime64[s]") - months.astype("datetime64[s]")).astype(np.int64)
    once = distinct(folded)
    filled = len(once) * commonest_of(np.diff(once)) > 360 * DAY_S and len(once) > 0.995 * len(start)
    runs = 1 + np.count_nonzero(np.diff(np.sort(start)) > DAY_S)
    return folded if filled and 3 <= runs <= 13 else None


def _without_strays(files: Sequence[Timed]) -> list[Timed]:
    every = distinct(np.concatenate([file.start for file in files]))
    wild = strays(every)
    years = np.ptp(every[~wild]) / (365.25 * DAY_S)
    if years > MAX_SPAN_YEARS:
        raise InputError(
            f"{files[0].records.name}: the stamps span {years:.0f} years, past the limit of {MAX_SPAN_YEARS}.\n"
            "Remove the rows with wrong dates."
        )
    if not wild.any():
        return list(files)
    kept = [~np.isin(file.start, every[wild]) for file in files]
    return [
        replace(file, rows=file.rows[keep], stamp=file.stamp[keep], start=file.start[keep])
        for file, keep in zip(files, kept, strict=True)
    ]
