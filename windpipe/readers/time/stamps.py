"""Stamps as text or numbers, taken apart. Each distinct date and clock time is parsed once."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core.arrays import Floats, Ints, Mask
from ...core.units import fold
from ..containers.limits import FIRST_YEAR, LAST_YEAR

DAY_S = 86_400
ORDERS = ("dmy", "mdy", "ymd")

_MONTHS = (
    "jan|ene|gen|sty|jaen",
    "feb|fev|lut",
    "mar|mrz|maa|mrt|maer",
    "apr|abr|avr|kwi",
    "may|mai|mei|mag|maj",
    "jun|juin|giu|cze",
    "jul|juil|lug|lip",
    "aug|ago|aou|sie",
    "sep|set|wrz",
    "oct|okt|out|ott|paz",
    "nov|lis",
    "dec|dez|dic|des|gru",
)
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "mez": 1, "mesz": 2, "bst": 1}
_ZONES |= {"eet": 2, "eest": 3, "est": -5, "edt": -4, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7, "cst": -6}
_NAME = r"[A-Za-zÀ-ž]{3,10}\.?"
_DATE = "|".join(
    (
        r"(?:18|19|20|21)\d\d(?:0[1-9]|1[0-2])[0-3]\d",
        r"\d{4}[-/._ ] ?\d\d?[-/._ ] ?\d\d?\.?",
        r"\d\d?[-/.] ?\d\d?[-/.] ?(?:\d{4}|\d\d)",
        r"\d\d \d\d (?:19|20)\d\d",
        rf"\d\d?(?:st|nd|rd|th)?[-/. ]*(?:de )?{_NAME}[-/., ]*(?:de )?(?:\d{{4}}|\d\d)",
        rf"{_NAME}[-/ ]\d\d?(?:st|nd|rd|th)?[-/, ]+(?:\d{{4}}|\d\d)",
        rf"\d{{4}}[-/ ]{_NAME}[-/ ]\d\d?",
        r"(?:19|20)\d\d-[0-3]\d\d",
        r"\d{4}年\d\d?月\d\d?日",
    )
)
_STAMP = (
    rf"^[ ']*(?:{_NAME},? )??(?:(?P<before>\d\d?:[\d:]+(?: ?[AaPp][Mm])?),? +)?(?P<date>{_DATE})"
    r"(?:[ T_,:t-]|at|um|[A-Z][a-z]+day)*(?P<after>(?:[\dZ+].*)?)$"
)
_CLOCK = re.compile(
    r"(?:(\d\d?)(?:([:.h_-]|)(\d\d)(?:(?:\2|m|:)(\d\d)([.,:]\d+)?s?)?|:(\d)(?::(\d\d?))?)?)? ?(?:h|uhr|hrs)?"
    r" ?(?:([ap])(?:\.? ?m\.?|$))? ?\(?([a-z]{1,4})?\)? ?(?:([+-])(\d\d?)(?::?(\d\d))?)?(?: [a-z]{3,4}|\[.*\])?"
)
_YEAR_LAST = rf"({_NAME}) +(\d\d?) (\d\d:[\d:]+(?: [A-Z]+)?) (\d{{4}})$", r"\1 \2 \4 \3"  # as C's asctime has it
_PERIOD_END = r"(\d:\d\d) ?[-–] ?((?:\d[\d./-]+ )?\d\d?:[\d:]+)$"  # as in 12:00-12:10, or else an offset from UTC
_SHAPE = re.compile(_STAMP)
_EXCEL_EPOCH_DAYS = 25_569


@dataclass(frozen=True)
class Stamps:
    """One file's stamps, with the order of day and month still open."""

    days: dict[str, Floats]  # since 1970, by each order that the dates might be in; NaN where there is no such date
    seconds: Floats  # into the day
    offset_s: Floats | None = None  # from UTC, where the stamps carry one; NaN for those that do not
    dotted: bool = False  # written as 31.12.2024
    swapped: bool = False  # a spreadsheet had taken day for month wherever it could

    def local(self, order: str) -> Floats:
        """Seconds since 1970 on the file's clock."""
        return self.days.get(order, next(iter(self.days.values()))) * DAY_S + self.seconds

    def of_rows(self, rows: Mask | slice) -> "Stamps":
        offsets = None if self.offset_s is None else self.offset_s[rows]
        days = {order: days[rows] for order, days in self.days.items()}
        return replace(self, days=days, seconds=self.seconds[rows], offset_s=offsets)


def is_stamp(cell: str) -> bool:
    """Whether a cell holds a date, with or without a time."""
    found = _match(cell) if 6 <= len(cell) <= 60 else None
    if not found or np.isnan(clock_time(found["after"])[0]):
        return False
    return not re.search("[A-Za-z]", found["date"]) or _date_parts(found["date"])[1] > 0


def moment_of(text: str) -> float | None:
    """Seconds since 1970 of a date in ISO form, on its own clock."""
    try:
        return (
            datetime.fromisoformat(text.strip()).replace(tzinfo=UTC) - datetime(1970, 1, 1, tzinfo=UTC)
        ).total_seconds()
    except ValueError:
        return None


def has_clock(cell: str) -> bool:
    """Whether a stamp has a time of day."""
    found = _match(cell)
    return bool(found and (found["before"] or found["after"][:1].isdigit()))


def period_start(cell: str) -> str:
    """A cell without the second half of a period."""
    return re.sub(_PERIOD_END, r"\1", cell)


def _match(cell: str) -> re.Match[str] | None:
    cell = period_start(cell)
    return _SHAPE.match(re.sub(*_YEAR_LAST, cell) if cell[:1].isalpha() else cell)


def parse_stamps(cells: pa.Array) -> Stamps:
    """Dates, with or without times, in any ordinary spelling."""
    try:
        seconds = cells.cast(pa.timestamp("s")).cast(pa.int64())
        return from_seconds(seconds.to_numpy(zero_copy_only=False).astype(float))
    except pa.ArrowInvalid:
        cells = _period_starts(pc.utf8_trim_whitespace(cells))
    if any((text or "")[:1].isalpha() for text in cells[:5].to_pylist()):
        cells = pc.replace_substring_regex(cells, *_YEAR_LAST)
    parts = pc.extract_regex(cells, _STAMP).flatten()
    clocks, which = _distinct(pc.binary_join_element_wise(parts[0], parts[2], ""), clock_time)
    dates, index = _distinct(parts[1], _date_parts)
    first, second, third, fixed = dates.T
    swapped = _is_swapped(dates[:-1])
    if swapped:
        second, third = np.where(fixed == 1, [third, second], [second, third])
    days = {"ymd": calendar_days(first, second, third)}
    if (fixed == 0).any():
        days["dmy"] = np.where(fixed == 1, days["ymd"], calendar_days(third, second, first))
        days["mdy"] = np.where(fixed == 1, days["ymd"], calendar_days(third, first, second))
        days["ymd"][third > 31] = np.nan
    offsets = None if np.isnan(clocks[:, 1]).all() else clocks[which, 1]
    dotted = any(re.match(r"\d\d?\.", text or "") for text in parts[1][:5].to_pylist())
    by_row = {order: days[order][index] for order in ORDERS if order in days}
    return Stamps(by_row, clocks[which, 0], offsets, dotted, swapped)


def _period_starts(cells: pa.Array) -> pa.Array:
    """The end of a period differs from row to row, which an offset from UTC does not."""
    ends = {found[2] for text in cells[:12].to_pylist() if (found := re.search(_PERIOD_END, text or ""))}
    return pc.replace_substring_regex(cells, _PERIOD_END, r"\1") if len(ends) > 2 else cells


def _is_swapped(dates: Floats) -> bool:
    """A spreadsheet that expects the other order converts days 1 to 12 wrongly, and leaves the others as text."""
    first, second, third, fixed = dates.T
    converted, text = fixed == 1, fixed == 0
    if not (converted.any() and text.any()) or (third[converted] > 12).any():
        return False
    written = calendar_days(third, np.minimum(first, second), np.maximum(first, second))
    readings = (
        np.where(converted, calendar_days(first, *rest), written) for rest in ((second, third), (third, second))
    )
    as_is, put_back = (np.abs(np.diff(days[np.isfinite(days)])).sum() for days in readings)
    return bool((np.maximum(first, second)[text] > 12).all() and put_back < as_is)


def parse_clocks(cells: pa.Array) -> tuple[Floats, Floats | None]:
    """Times of day [s], and their offsets from UTC if they have any."""
    clocks, which = _distinct(_period_starts(cells), _clock_cell)
    return clocks[which, 0], None if np.isnan(clocks[:, 1]).all() else clocks[which, 1]


def from_seconds(seconds: Floats, offset_s: Floats | None = None) -> Stamps:
    """Stamps from seconds since 1970."""
    days = np.floor(seconds / DAY_S)
    possible = (days >= (FIRST_YEAR - 1970) * 365.25) & (days < (LAST_YEAR - 1970) * 365.25)
    return Stamps({"ymd": np.where(possible, days, np.nan)}, seconds - days * DAY_S, offset_s)


def from_serials(numbers: Floats) -> Stamps | None:
    """Stamps from spreadsheet day numbers, or from Unix time in seconds or finer; None if they are neither."""
    known = numbers[np.isfinite(numbers)]
    typical = float(np.median(known)) if len(known) else 0.0
    if 15_000 < typical < 80_000:
        return from_seconds(to_whole_time((numbers - _EXCEL_EPOCH_DAYS) * DAY_S))
    if (spelt := _from_digits(numbers, typical)) is not None:
        return spelt
    scale = next((scale for scale in (1, 1e3, 1e6, 1e9) if 3e8 < typical / scale < 4.2e9), None)
    return from_seconds(np.round(numbers / scale), np.zeros(len(numbers))) if scale else None


def to_whole_time(seconds: Floats) -> Floats:
    """Seconds that came from rounded fractions of a day or hour: to the minute if all lie near one, else the second."""
    minutes = np.round(seconds / 60) * 60
    near = ~(np.abs(seconds - minutes) > 13)
    slow = len(seconds) < 2 or not np.abs(seconds[1] - seconds[0]) < 45
    return np.where(near & (slow and near.sum() > 0.99 * len(near)), minutes, np.round(seconds))


def calendar_days(year: Floats, month: Floats, day: Floats) -> Floats:
    """Days since 1970; NaN where there is no such date. Years 00 to 59 are 2000 to 2059, and 60 to 99 the 1900s."""
    year = np.where(year < 60, year + 2000, np.where(year < 100, year + 1900, year))
    valid = (year >= FIRST_YEAR) & (year < LAST_YEAR) & (month >= 1) & (month <= 12) & (day >= 1)
    valid &= (year == np.floor(year)) & (month == np.floor(month)) & (day == np.floor(day))
    months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype(np.int64)
    start, end = (each.view("datetime64[M]").astype("datetime64[D]").astype(np.int64) for each in (months, months + 1))
    return np.where(valid & (day <= end - start), start + day - 1, np.nan)


def clock_time(text: str) -> tuple[float, float]:
    """A time of day [s] and its offset from UTC [s]; NaN for what is absent or wrong. No text is midnight."""
    found = _CLOCK.fullmatch(text.strip().lower())
    if not found:
        return np.nan, np.nan
    hour, _, minute, second, fraction, short_minute, short_second, half, zone, sign, off_h, off_m = found.groups()
    hours, minutes, seconds = int(hour or 0), int(minute or short_minute or 0), int(second or short_second or 0)
    if minutes > 59 or seconds > 60 or hours > (12 if half else 24) or (zone and zone not in {*_ZONES, "lt", "lst"}):
        return np.nan, np.nan
    if half:
        hours = hours % 12 + 12 * (half == "p")
    offset = _ZONES.get(zone, np.nan) * 3600
    if sign:
        offset = int(sign + "1") * (int(off_h) * 3600 + int(off_m or 0) * 60)
    total = hours * 3600 + minutes * 60 + seconds + (bool(fraction) and fraction[1] >= "5")
    return (np.nan, np.nan) if abs(offset) > 15 * 3600 or total >= 25 * 3600 else (total, offset)


def _clock_cell(text: str) -> tuple[float, float]:
    """A spreadsheet writes a bare time with the date of its own day zero, and 24:00 with the day after."""
    if found := re.fullmatch(r"(\d{4}-\d\d-\d\d)[ T]?(.*)", text):
        seconds, offset = clock_time(found[2])
        return seconds + DAY_S * (found[1] == "1900-01-01" and seconds == 0), offset
    return clock_time(text) if text.strip() else (np.nan, np.nan)


def _date_parts(text: str) -> tuple[float, float, float, float]:
    """Three numbers, and 1 if they are known to be year, month and day."""
    numbers = re.findall(r"\d+", text)
    if name := re.search(r"[a-z]{3,}", re.sub(r"(?<=\d)(?:st|nd|rd|th)\b", "", fold(text))):
        month = next((index + 1 for index, stems in enumerate(_MONTHS) if re.match(stems, name[0])), 0)
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        return int(year), month, int(day), 1
    if len(numbers) == 1:
        return int(text[:4]), int(text[4:6]), int(text[6:]), 1
    if len(numbers) == 2:
        moment = date(int(numbers[0]), 1, 1) + timedelta(int(numbers[1]) - 1)
        return moment.year, moment.month if moment.year == int(numbers[0]) else np.nan, moment.day, 1
    year_first = len(numbers[0]) == 4
    last = int(numbers[2]) if year_first or len(numbers[2]) == 2 or int(numbers[2]) > 99 else np.nan
    return int(numbers[0]), int(numbers[1]), last, year_first


def _distinct(cells: pa.Array, parse: Callable[[str], tuple[float, ...]]) -> tuple[Floats, Ints]:
    """Each distinct cell parsed, with a last row of NaN for the empty ones; and each cell's row."""
    coded = cells.dictionary_encode()
    parsed = [parse(text) for text in coded.dictionary.to_pylist()]
    nothing = (np.nan,) * len(parse("20000101"))
    return np.array([*parsed, nothing], dtype=float), coded.indices.fill_null(len(parsed)).to_numpy().astype(np.int64)


def _from_digits(numbers: Floats, typical: float) -> Stamps | None:
    """yyyymmddhh or yyyymmddhhmm that a spreadsheet took for numbers. Unix times are not real dates row after row."""
    scale = next((scale for scale in (100, 1) if FIRST_YEAR <= typical * scale / 1e8 <= LAST_YEAR), None)
    if scale is None:
        return None
    digits = np.where(np.abs(numbers) < 1e13, numbers, np.nan) * scale
    year, month, day, hour, minute = digits // 1e8, *(digits // 10**place % 100 for place in (6, 4, 2, 0))
    seconds = calendar_days(year, month, day) * DAY_S + hour * 3600 + minute * 60
    real = np.isfinite(seconds) & (hour <= 24) & (minute < 60)
    return from_seconds(np.where(real, seconds, np.nan)) if real.sum() > 0.95 * np.isfinite(numbers).sum() else None
