"""The tables that account for cleaning."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.arrays import Floats, Mask
from ...core.mast import Level, Mast
from ...core.measurements import Channel, Series
from ...quality.backup import Merged
from ...quality.combining.averaging import plain_blend
from ...quality.rules.shadow import BIN_DEG, Pattern, patterns
from ...quality.screening import Flag, Screened
from ...quality.sensors import screened
from ...quality.statistics.runs import runs_of
from ...tables.quality import ChannelRow, CoverageRows, FlagRows, LevelRow, RemovalRow, ShadowRows
from ...tables.schema import Tables
from ..record import record_table

UNITS = {"speed": "m/s", "direction": "°", "temperature": "°C", "pressure": "hPa", "humidity": "%", "density": "kg/m³"}


@dataclass(frozen=True)
class Account:
    """The record before and after cleaning."""

    raw: Series
    result: Screened
    mast: Mast
    signals: Mapping[str, Merged]  # by quantity
    failed: Mapping[str, np.datetime64]
    selective: bool

    @cached_property
    def channels(self) -> list[Channel]:
        return screened(self.raw)

    @cached_property
    def flags(self) -> dict[str, list[Flag]]:
        """By column, for the channels of interval means."""
        flags: dict[str, list[Flag]] = {channel.column: [] for channel in self.channels}
        for flag in self.result.flags:
            flags.get(flag.column, []).append(flag)
        return flags

    @cached_property
    def level_rows(self) -> list[LevelRow]:
        return [_level_row(self, level) for level in self.mast.levels]

    def recovery(self, valid: Mask) -> float:
        """Valid time as a share of the record's span."""
        span_s = (self.raw.time[-1] - self.raw.time[0]) / np.timedelta64(1, "s") + self.raw.duration_s[-1]
        return min(1.0, float(self.raw.duration_s.sum(where=valid) / span_s))

    def mean(self, values: Floats) -> float | None:
        """Over time, of the values that there are."""
        known, weights = np.isfinite(values), self.raw.duration_s
        return float((values * weights).sum(where=known) / weights.sum(where=known)) if known.any() else None


def cleaning_tables(account: Account) -> Tables:
    removals = [row for channel in account.channels for row in _removal_rows(account, channel.column)]
    return {
        **FlagRows.table(_flag_blocks(account)),
        **ChannelRow.table(_channel_row(account, channel, removals) for channel in account.channels),
        **RemovalRow.table(removals),
        **CoverageRows.table(_coverage_blocks(account)),
        **LevelRow.table(account.level_rows),
        **record_table(account.raw, account.result.survey.values),
        **ShadowRows.table_if_any(map(_shadow_block, patterns(account.result.survey))),
    }


def _flag_blocks(account: Account) -> Iterator[FlagRows]:
    """A period runs from one flagged record to the last of its run, across any gap in the channel."""
    raw = account.raw
    for column, flags in account.flags.items():
        present = ~np.isnan(raw.values[column])
        for flag in flags:
            within = slice(flag.rows[0], flag.rows[-1] + 1)
            flagged = np.zeros_like(present[within])
            flagged[flag.rows - within.start] = True
            runs = runs_of(flagged, present[within])
            lasts = runs.lasts + within.start
            ends = raw.time[lasts] + np.rint(raw.duration_s[lasts]).astype("timedelta64[s]")
            following = raw.time[np.minimum(lasts + 1, len(raw.time) - 1)]
            yield FlagRows(
                channel=column,
                start=raw.time[runs.starts + within.start],
                end=np.where(lasts + 1 < len(raw.time), np.minimum(ends, following), ends),
                rule=flag.rule,
                action=flag.action,
                records=runs.lengths,
                reason=flag.reason,
            )


def _removal_rows(account: Account, column: str) -> list[RemovalRow]:
    counted = np.zeros(len(account.raw.time), dtype=bool)
    records: dict[tuple[str, str], int] = {}
    for flag in account.flags[column]:
        records[flag.rule, flag.action] = records.get((flag.rule, flag.action), 0) + int((~counted[flag.rows]).sum())
        counted[flag.rows] = True
    return [RemovalRow(channel=column, rule=rule, action=act, records=n) for (rule, act), n in records.items() if n]


def _channel_row(account: Account, channel: Channel, removals: list[RemovalRow]) -> ChannelRow:
    raw, cleaned = account.raw.values[channel.column], account.result.survey.values[channel.column]
    valid = account.result.survey.valid(channel)
    own = [row for row in removals if row.channel == channel.column]
    has_mean = channel.quantity != "direction"
    return ChannelRow(
        channel=channel.column,
        quantity=channel.quantity,
        height_m=channel.height_m,
        boom=channel.boom,
        unit=UNITS[channel.quantity],
        records=len(raw),
        missing=int(np.count_nonzero(np.isnan(raw))),
        valid=int(np.count_nonzero(valid)),
        removed=sum(row.records for row in own if row.action == "removed"),
        suspect=sum(row.records for row in own if row.action == "suspect"),
        recovery=account.recovery(valid),
        raw_mean=account.mean(raw) if has_mean else None,
        cleaned_mean=account.mean(cleaned) if has_mean else None,
        failed=channel.column in account.failed,
    )


def _coverage_blocks(account: Account) -> Iterator[CoverageRows]:
    raw = account.raw
    end = raw.time[-1] + np.timedelta64(round(raw.duration_s[-1]), "s")
    months = np.arange(
        raw.time[0].astype("datetime64[M]"), raw.time[-1].astype("datetime64[M]") + np.timedelta64(1, "M")
    )
    starts = np.maximum(months.astype("datetime64[s]"), raw.time[0])
    span_hours = np.diff(starts, append=end) / np.timedelta64(1, "h")
    edges = np.searchsorted(raw.time, starts)
    logged = np.diff(edges, append=len(raw.time)) > 0
    for channel in account.channels:
        valid_s = np.add.reduceat(raw.duration_s * account.result.survey.valid(channel), edges) * logged
        yield CoverageRows(
            channel=channel.column,
            month=months,
            span_hours=span_hours,
            valid_hours=valid_s / 3600,
            recovery=np.minimum(valid_s / 3600 / span_hours, 1),
        )


def _level_row(account: Account, level: Level) -> LevelRow:
    measured = ~np.isnan(level.speed) & ~level.filled
    raw = [account.raw.values[column] for column in level.columns]
    return LevelRow(
        height_m=level.height_m,
        channels=", ".join(level.columns),
        measured=int(measured.sum()),
        filled=int(level.filled.sum()),
        recovery=account.recovery(measured),
        raw_mean_speed_ms=account.mean(raw[0] if len(raw) == 1 else plain_blend(raw).mean(raw)),
        cleaned_mean_speed_ms=account.mean(np.where(measured, level.speed, np.nan)),
        filled_mean_speed_ms=account.mean(level.speed),
    )


def _shadow_block(pattern: Pattern) -> ShadowRows:
    bins = np.flatnonzero(pattern.records)
    sides = (pattern, pattern.reversed())
    waked = {int(index): side.channel.column for side in sides for index in np.flatnonzero(side.shadowed)}
    return ShadowRows(
        height_m=pattern.channel.height_m,
        channel=pattern.channel.column,
        partner=pattern.partner.column,
        direction_deg=bins.astype(np.float64) * BIN_DEG,
        speed_ratio=pattern.ratio[bins],
        records=pattern.records[bins],
        shadowed=[waked.get(int(index)) for index in bins],
    )
