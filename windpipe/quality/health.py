"""Which sensors are out of order when the record ends, and when the mast was iced."""

import re

import numpy as np

from ..core.arrays import Mask
from .screening import Screened
from .sensors import is_mounted, screened
from .statistics.runs import runs_of
from .survey import Survey

_BROKEN = (
    *("range", "outage", "flat_line", "dead_cup", "dragging_cup"),
    *("height_mismatch", "stuck_vane", "vane_mismatch"),
)
_BROKEN_H = 24.0
_SILENT_H = 7 * 24.0  # ice thaws, and a logger's link comes back
_ICE = re.compile(r"\b(ic(e|ed|ing|y)|rime|frost)\b", re.IGNORECASE)
_ICE_SPELL_H = 72.0


def failed_since(result: Screened) -> dict[str, np.datetime64]:
    """By column, when each failed sensor gave its last good value.

    A sensor has failed if it has been dead or stuck for the last day, or for the whole of a shorter record,
    or has given nothing usable for the last week while others did, and none took its place.
    """
    survey = result.survey
    channels = screened(survey.series)
    valid = {channel.column: survey.valid(channel) for channel in channels}
    logging = np.any(list(valid.values()), axis=0)
    failed = {}
    for channel in channels:
        if valid[channel.column][-1]:
            continue
        good = np.flatnonzero(valid[channel.column])
        since = good[-1] + 1 if len(good) else 0
        broken_h = sum(
            survey.hours[flag.rows[flag.rows >= since]].sum()
            for flag in result.flags
            if flag.column == channel.column and flag.action == "removed" and flag.rule in _BROKEN
        )
        silent = len(good) and is_mounted(channel) and survey.hours[since:][logging[since:]].sum() >= _SILENT_H
        silent = silent and not any(
            other.quantity == channel.quantity and _takes_over(survey, valid[other.column], since) for other in channels
        )
        if silent or broken_h >= _BROKEN_H - 0.01 or (broken_h and not len(good)):
            failed[channel.column] = survey.time[since]
    return failed


def _takes_over(survey: Survey, valid: Mask, since: int) -> bool:
    """Whether a channel begins within a week of a record, as when a sensor is moved or replaced."""
    hours = (survey.time[valid.argmax()] - survey.time[since]) / np.timedelta64(1, "h")
    return bool(valid.argmax() > since / 2 and abs(hours) <= _SILENT_H)


def iced_records(result: Screened, judged: bool) -> Mask | None:
    """Where an anemometer was iced, by the rule or by the reason for an exclusion. None if neither could tell.

    One that is only suspect, because another sensor is iced, counts in brief spells: a vane can stay frozen for weeks.
    """
    survey = result.survey
    cups = {cup.column for cup in survey.mounted("speed")}
    flags = [f for f in result.flags if f.column in cups and (f.rule == "icing" or _ICE.search(f.reason or ""))]
    if not flags and not (judged and cups and not np.isnan(survey.lowest("temperature")).all()):
        return None
    marks = {action: np.zeros(len(survey.hours), dtype=bool) for action in ("removed", "suspect")}
    for flag in flags:
        marks[flag.action][flag.rows] = True
    spells = runs_of(marks["suspect"], ~np.isnan(survey.highest("speed")))
    return marks["removed"] | spells.mask(spells.total(survey.hours) <= _ICE_SPELL_H)
