"""Runs the rules over a record, and keeps account of what each removed. The record itself is never changed."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..core.arrays import Ints, Mask
from ..core.measurements import Series
from .rules.barometer import pressure_step
from .rules.calibration import calibration_step
from .rules.cups import dead_cup, dragging_cup
from .rules.icing import icing
from .rules.limits import flat_line, high_wind, out_of_range, rapid_change
from .rules.mismatch import height_mismatch, pair_mismatch
from .rules.outage import availability, outage
from .rules.shadow import tower_shadow
from .rules.spikes import spike
from .rules.vanes import stuck_vane, vane_mismatch
from .survey import Action, Finding, Survey, find_witnesses

RULES: Mapping[str, Callable[..., Iterable[Finding]]] = {
    "range": out_of_range,
    "availability": availability,
    "outage": outage,
    "spike": spike,
    "flat_line": flat_line,
    "icing": icing,
    "dead_cup": dead_cup,
    "calibration_step": calibration_step,
    "dragging_cup": dragging_cup,
    "height_mismatch": height_mismatch,
    "stuck_vane": stuck_vane,
    "vane_mismatch": vane_mismatch,
    "pair_mismatch": pair_mismatch,
    "tower_shadow": tower_shadow,
    "pressure_step": pressure_step,
    "high_wind": high_wind,
    "rapid_change": rapid_change,
}
"""In the order that they run. Each sees only what the earlier ones left."""
_WITHOUT_WITNESSES = ("range", "availability", "outage")  # what these remove must not shape the comparisons


@dataclass(frozen=True)
class Check:
    """How to run one rule."""

    thresholds: Mapping[str, float]
    action: Action | None = None  # overrides the rule's own


@dataclass(frozen=True)
class Exclusion:
    """Records that the user wants removed."""

    rule: str
    columns: tuple[str, ...]
    rows: slice
    reason: str | None


@dataclass(frozen=True)
class Flag:
    """The records of one channel that one rule removed, or found suspect."""

    column: str
    rule: str
    action: Action
    rows: Ints
    reason: str | None = None


@dataclass(frozen=True)
class Screened:
    """What is left, and the flags. A removed value has one flag; a value that is left may be suspect under several."""

    survey: Survey
    flags: tuple[Flag, ...]


def screen(
    series: Series, checks: Mapping[str, Check], exclusions: Iterable[Exclusion], kept: Mapping[str, Mask]
) -> Screened:
    """Remove the exclusions, then what the rules find. Where `kept` holds, only range may remove a value."""
    survey, flags = _exclude(series, exclusions)
    for name, rule in RULES.items():
        if name not in checks:
            continue
        if name not in _WITHOUT_WITNESSES and not survey.witnesses:
            survey = replace(survey, witnesses=find_witnesses(series, survey.values))
        findings = rule(survey, **checks[name].thresholds)
        survey, found = _apply(survey, name, findings, checks[name].action, {} if name == "range" else kept)
        flags += found
    left = [
        replace(flag, rows=flag.rows[~np.isnan(survey.values[flag.column][flag.rows])])
        if flag.action == "suspect"
        else flag
        for flag in flags
    ]
    return Screened(survey, tuple(flag for flag in left if len(flag.rows)))


def _exclude(series: Series, exclusions: Iterable[Exclusion]) -> tuple[Survey, list[Flag]]:
    """A speed's deviation or gust counts only where its mean is left, so it need not be removed with it."""
    values, flags = dict(series.values), []
    parents = {c.column: c.parent for c in series.channels if c.quantity == "speed" and c.statistic != "mean"}
    for exclusion in exclusions:
        for column in (column for column in exclusion.columns if parents.get(column) not in exclusion.columns):
            if values[column] is series.values[column]:
                values[column] = values[column].copy()
            rows = exclusion.rows.start + np.flatnonzero(~np.isnan(values[column][exclusion.rows]))
            values[column][exclusion.rows] = np.nan
            flags.append(Flag(column, exclusion.rule, "removed", rows, exclusion.reason))
    return Survey(series, values, {}, series.duration_s / 3600), flags


def _apply(
    survey: Survey, rule: str, findings: Iterable[Finding], override: Action | None, kept: Mapping[str, Mask]
) -> tuple[Survey, list[Flag]]:
    masks: dict[tuple[str, Action], Mask] = {}
    for finding in findings:
        if not finding.mask.any():
            continue
        column = finding.column
        mask = finding.mask & ~np.isnan(survey.values[column])
        parts: dict[Action, Mask] = {override or finding.action: mask}
        if column in kept and "removed" in parts:
            parts = {"removed": mask & ~kept[column], "suspect": mask & kept[column]}
        for action, part in parts.items():
            masks[column, action] = masks[column, action] | part if (column, action) in masks else part
    flags = [Flag(column, rule, action, np.flatnonzero(mask)) for (column, action), mask in masks.items() if mask.any()]
    changed = {
        flag.column: np.where(masks[flag.column, "removed"], np.nan, survey.values[flag.column])
        for flag in flags
        if flag.action == "removed"
    }
    return (survey.with_values(changed) if changed else survey), flags
