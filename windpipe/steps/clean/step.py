"""The cleaning step: from a Series to a Mast."""

from dataclasses import replace

import numpy as np

from ...config.job import Dataset
from ...config.site.cleaning import CleaningConfig
from ...core.mast import Level, Mast, Signal
from ...core.measurements import Series
from ...errors import InputError
from ...quality.backup import Merged, merge
from ...quality.combining.filling import fill_gaps
from ...quality.combining.levels import build_levels
from ...quality.corrections import standardised, without_calms
from ...quality.health import failed_since, iced_records
from ...quality.rules.calibration import step_size
from ...quality.screening import Check, Screened, screen
from ...quality.sensors import AIR, screened
from ...quality.survey import CALM_MS
from ...wording.phrases import first_few
from ..base import Said
from .notes import cleaning_notes
from .periods import apply_corrections, exclusions, kept_records, site_log
from .tables import Account, cleaning_tables


def clean(series: Series, config: CleaningConfig, origin: Dataset) -> tuple[Mast, Said]:
    """Correct and screen the record, combine its sensors, and account for every value."""
    ready = apply_corrections(standardised(series), config, origin.site)
    _require_wind(origin, ready)
    checks = {name: Check(rule.thresholds, rule.action) for name, rule in config.rules.active(config.auto).items()}
    log = site_log(series, config, origin)
    result = screen(
        ready, checks, exclusions(series, config, origin.site, log), kept_records(series, config, origin.site)
    )

    selective, fill = (config.auto if key is None else key for key in (config.selective_averaging, config.fill_gaps))
    levels = tuple(_with_steps(level, result) for level in build_levels(result.survey, selective))
    if not any((level.speed > CALM_MS).any() for level in levels):
        raise _nothing_left(origin, result)
    signals = {
        quantity: merged
        for quantity in ("direction", *AIR)
        if (merged := merge(ready.means(quantity), result.survey.values, config.backup_sensors))
    }
    mast = Mast(
        series.time,
        series.duration_s,
        series.step_s,
        fill_gaps(levels) if fill else levels,
        **{quantity: _signal(merged, ready) for quantity, merged in signals.items()},
        iced=iced_records(result, "icing" in checks),
        sensors={channel.column: result.survey.values[channel.column] for channel in screened(ready)},
    )
    account = Account(series, result, mast, signals, failed_since(result), selective)
    return mast, Said(cleaning_tables(account), (*log.notes, *cleaning_notes(config, account)))


def _with_steps(level: Level, result: Screened) -> Level:
    """A change of scale that was found, but kept, is doubt about the level's speed."""
    flags = [f for f in result.flags if (f.rule, f.action) == ("calibration_step", "suspect")]
    steps = [step_size(result.survey, flag.column, flag.rows) for flag in flags if flag.column in level.columns]
    return replace(level, disagreement=max([level.disagreement, *steps]))


def _signal(merged: Merged, series: Series) -> Signal:
    best, values = merged.sources[0].channel, merged.values
    if best.quantity == "direction":
        values = without_calms(values, series)
    return Signal(np.minimum(values, 100) if best.quantity == "humidity" else values, best.height_m)


def _require_wind(origin: Dataset, series: Series) -> None:
    speeds = [series.values[channel.column] for channel in series.means("speed")]
    if any((speed > CALM_MS).any() for speed in speeds):
        return
    known = any((~np.isnan(speed)).any() for speed in speeds)
    cause = f"the record is all calm: no wind speed is above {CALM_MS:g} m/s" if known else "every speed is missing"
    raise InputError(
        f"{_files(origin)}: {cause}.\nCheck that the anemometers were connected, and that `windpipe inspect` finds the "
        f'right columns and unit; if not, set them under channels on site "{origin.site}".'
    )


def _nothing_left(origin: Dataset, result: Screened) -> InputError:
    speeds = {channel.column for channel in result.survey.series.means("speed")}
    rules = dict.fromkeys(flag.rule for flag in result.flags if flag.action == "removed" and flag.column in speeds)
    return InputError(
        f"{_files(origin)}: no wind is left after cleaning (removed by {', '.join(rules)}).\n"
        f'Check the speeds and their unit. If they are sound, change cleaning on site "{origin.site}": '
        "shorten the log or exclude, or set auto: false."
    )


def _files(origin: Dataset) -> str:
    if not origin.files:
        return f'Site "{origin.site}"'
    return first_few([file.path for file in origin.files], 1)
