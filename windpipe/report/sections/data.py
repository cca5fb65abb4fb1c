"""What was read, how complete it is, and what cleaning did to it."""

from collections.abc import Callable, Sequence

import numpy as np

from ...wording.numbers import capital, change, count, fixed, metres, percent, shorten, some
from ...wording.phrases import day
from ...wording.terms import RULES, term
from ..figures import axes
from ..figures.chart import Chart
from ..figures.palette import GREY, SERIES
from ..figures.plot import Plot
from ..figures.timelines import coverage_chart, record_chart
from ..results import Results
from ..rows import Row, Rows
from ..typesetting import blocks as b
from ..typesetting.tabular import Column, number, share, table, words
from .columns import HEIGHT

_MOST_FILES = 40
_SAMPLE_FILES = 8  # of each role, where they cannot all be listed
_CHANNELS_A_FIGURE = 30
_DECIMALS = {"speed": 2, "density": 3, "direction": 0}


def section(results: Results) -> b.Blocks:
    files, channels = results["files"], results["channels"]
    if not files and not channels:
        return []
    blocks = [_introduction(results)]
    if files:
        blocks.append(_files(files))
    if not channels:
        return blocks
    blocks += [_levels(results["levels"]), _channels(channels)]
    site, coverage = results.site, results["coverage"]
    drawn = [row for row in channels if row.valid or row.removed]
    crowded = len(drawn) > _CHANNELS_A_FIGURE
    names = [row.channel for row in drawn if row.quantity in ("speed", "direction") or not crowded]
    only = " Only speeds and directions are drawn." * crowded
    if record := results["record"]:
        rows, flags = {row.channel: row for row in drawn}, results["flags"]
        note = (
            "Each strip's scale is on its right; a value beyond it is drawn at its edge. Removed periods are shaded, "
            "short ones wider than they are. flags.parquet lists every period, with its rule."
        )
        blocks += _by_channel(
            "The record, and what was removed",
            note + only,
            names,
            lambda part: record_chart(record, flags, [rows[name] for name in part], site.first, site.last),
        )
    if len(coverage.distinct("month")) > 1:
        note = "The figure in a cell is the percentage of that month, within the record, that has valid data."
        blocks += _by_channel("Recovery by month", note + only, names, lambda part: coverage_chart(coverage, part))
    if removals := results["removals"]:
        blocks.append(_rules(removals, results["flags"]))
    if shadow := results["shadow"].having("speed_ratio"):
        blocks.append(_shadow(shadow))
    return blocks


def _introduction(results: Results) -> b.Block:
    site = results.site
    if site.kind != "series":
        return b.paragraph("The wind comes as a frequency table, so it could not be screened for faults or gaps.")
    step = count(site.step_s / 60, "minute") if site.step_s < 3600 else count(site.step_s / 3600, "hour")
    sentences = [f"The record runs from {day(site.first)} to {day(site.last)}: {site.records:,} steps of {step}."]
    if top := results["levels"].having("raw_mean_speed_ms", "cleaned_mean_speed_ms").by("-height_m").first:
        raw, cleaned = fixed(top.raw_mean_speed_ms, 2), fixed(top.cleaned_mean_speed_ms, 2)
        moved = f"leaves the mean speed at {raw}" if raw == cleaned else f"moves the mean speed from {raw} to {cleaned}"
        sentences.append(f"At {metres(top.height_m)} recovery is {percent(top.recovery)}, and cleaning {moved} m/s.")
    if failed := results["channels"].where(failed=True).values("channel"):
        sentences.append(f"{some(failed, 5)} had failed by the end of the record.")
    return b.paragraph(*sentences)


def _files(files: Rows) -> b.Block:
    if len(files) > _MOST_FILES:  # the list is cut short, so the unusual come first
        ordered = list(files.without(status="read").by("-role", "first").head(_MOST_FILES))
        for role in ("reference", "data"):
            ordered += files.where(status="read", role=role).by("first").head(_SAMPLE_FILES)
    else:
        ordered = list(files.by("role", "first"))
    columns = [
        words("File", lambda row: row.file),
        words("Format", lambda row: capital(row.format or "") if row.status == "read" else "Set aside"),
        Column("From", "", lambda row: day(row.first)),
        Column("To", "", lambda row: day(row.last)),
        number("Rows", "", "rows"),
        number("Used", "", "rows_used"),
        number("Repeated", "", "rows_duplicate"),
        number("Broken", "", "rows_broken"),
    ]
    note = f"And {rest:,} more, which files.parquet lists." if (rest := len(files) - len(ordered)) else ""
    roles = {"data": "The site's wind", "reference": "Long-term reference"} if len(files.distinct("role")) > 1 else {}
    return table("Files read", ordered, columns, note, group=lambda row: roles.get(row.role, ""))


def _levels(levels: Rows) -> b.Block:
    filled = any(levels.values("filled"))
    columns = [
        HEIGHT,
        words("Anemometers", lambda row: shorten(row.channels or "", 120)),
        share("Recovery", "recovery"),
        number("Raw mean", "m/s", "raw_mean_speed_ms", 2),
        number("Cleaned mean", "m/s", "cleaned_mean_speed_ms", 2),
        Column("Change", "", lambda row: change(row.cleaned_mean_speed_ms, row.raw_mean_speed_ms)),
    ]
    note = "Means of the record as it stands, before any seasonal balance or long-term correction."
    if filled:
        columns += [number("Steps filled", "", "filled"), number("Mean when filled", "m/s", "filled_mean_speed_ms", 2)]
        note += " A filled step is a gap estimated from another height; it does not count towards recovery."
    return table("What cleaning did to the mean speed", levels.by("-height_m"), columns, note)


def _channels(channels: Rows) -> b.Block:
    def mean(heading: str, name: str) -> Column:
        return Column(heading, "", lambda row: fixed(getattr(row, name), _DECIMALS.get(row.quantity, 1)))

    columns = [
        words("Channel", lambda row: shorten(row.channel, 60)),
        words("Quantity", lambda row: term(row.quantity) + (f" ({row.unit})" if row.unit else "")),
        HEIGHT,
        number("Missing", "", "missing"),
        number("Removed", "", "removed"),
        number("Valid", "", "valid"),
        number("Suspect", "", "suspect"),
        share("Recovery", "recovery"),
        mean("Raw mean", "raw_mean"),
        mean("Cleaned mean", "cleaned_mean"),
    ]
    note = (
        "Each value is missing, removed or valid. Suspect values are among the valid: they are marked, and kept. "
        "Recovery also counts the time for which the files have no row."
    )
    if empty := [row.channel for row in channels if row.missing == row.records]:
        note += f" These channels hold no value at all: {some(empty, 12)}."
    return table("Every value accounted for", (row for row in channels if row.channel not in empty), columns, note)


def _by_channel(caption: str, note: str, names: Sequence[str], draw: Callable[[Sequence[str]], Chart]) -> b.Blocks:
    """One figure, or several alike where the channels would not fit on a page."""
    size = int(np.ceil(len(names) / np.ceil(len(names) / _CHANNELS_A_FIGURE)))
    return [
        draw(names[start : start + size]).figure(f"{caption}, continued" if start else caption, note)
        for start in range(0, len(names), size)
    ]


def _rules(removals: Rows, flags: Rows) -> b.Block:
    rows = [
        Row(
            action=action,
            rule=rule,
            records=sum(row.records for row in found),
            channels=[row.channel for row in sorted(found, key=lambda row: -row.records)],
        )
        for (action, rule), found in removals.grouped("action", "rule").items()
    ]
    columns = [
        words("Rule", lambda row: term(row.rule)),
        words("What it finds", lambda row: RULES.get(row.rule, "")),
        number("Values", "", "records"),
        Column("Channels", "", lambda row: str(len(row.channels))),
        words("Most affected", lambda row: shorten(row.channels[0], 28)),
    ]
    rows.sort(key=lambda row: (row.action, -row.records))
    reasons = [reason for reason in flags.distinct("reason") if reason]
    note = f"Reasons given for the periods that were listed: {some(reasons, 8, 48)}." if reasons else ""
    return table("Values flagged by each rule", rows, columns, note, group=lambda row: term(row.action))


def _shadow(shadow: Rows) -> b.Block:
    pairs = list(shadow.by("-height_m", "direction_deg").grouped("height_m", "channel", "partner").items())
    shown = pairs[: len(SERIES)]
    ratios = [row.speed_ratio for _, rows in shown for row in rows]
    plot = Plot(axes.COMPASS, axes.spanning("Ratio of the two speeds", ratios, 0.95, 1.05), b.FULL, 140)
    plot.line([0, 360], 1, GREY, weight=0.5)
    for ((height, channel, partner), rows), colour in zip(shown, SERIES, strict=False):
        direction, ratio = np.array([(row.direction_deg, row.speed_ratio) for row in rows]).T
        shadowed = np.array([row.shadowed is not None for row in rows])
        plot.line(direction, ratio, colour, f"{metres(height)}: {shorten(channel, 28)} over {shorten(partner, 28)}", 1)
        plot.dots(direction[shadowed], ratio[shadowed], colour, radius=1.8)
    note = "Neither anemometer of a pair was found to stand in the mast's wake."
    if shadow.having("shadowed"):
        note = "A dot marks a direction in which one anemometer stands in the mast's wake; the other is used alone."
    if len(pairs) > len(shown):
        note += f" The highest {len(shown)} of {len(pairs)} pairs are drawn."
    return plot.figure("Tower shadow, from paired anemometers", note)
