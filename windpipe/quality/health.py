"""Which sensors are out of order when the record ends."""

import numpy as np

from .screening import Screened
from .sensors import is_mounted, screened

_BROKEN = ("dead_cup", "stuck_vane", "flat_line", "dragging_cup", "range", "vane_mismatch", "height_mismatch")
_BROKEN_H = 24.0
_SILENT_H = 7 * 24.0  # ice thaws, and a logger's link comes back


def failed_since(result: Screened) -> dict[str, np.datetime64]:
    """By column, when each failed sensor gave its last good value.

    A sensor has failed if it has been dead or stuck for the last day, or for the whole of a shorter record,
    or has given nothing usable for the last week while others did.
    """
    survey = result.survey
    channels = screened(survey.series)
    valid = {channel.column: survey.valid(channel) for channel in channels}
    logging = np.any(list(valid.values()), axis=0)
    failed = {}
    for channel in channels:
        good = np.flatnonzero(valid[channel.column])
        since = good[-1] + 1 if len(good) else 0
        broken_h = sum(
            survey.hours[flag.rows[flag.rows >= since]].sum()
            for flag in result.flags
            if flag.column == channel.column and flag.action == "removed" and flag.rule in _BROKEN
        )
        silent = len(good) and is_mounted(channel) and survey.hours[since:][logging[since:]].sum() >= _SILENT_H
        if silent or broken_h >= _BROKEN_H - 0.01 or (broken_h and not len(good)):
            failed[channel.column] = survey.time[since]
    return failed
