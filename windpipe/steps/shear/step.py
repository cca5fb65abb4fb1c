"""The shear step: a site's wind, from whichever kind of data, at each measured height and each hub height."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from ...core.constants import SECTORS
from ...core.mast import Level, Mast
from ...core.notes import Note, assumption, warning
from ...errors import InputError
from ...wind.climate import Bins, Climate, Samples, Weibull, weighted_sum
from ...wind.seasons import Calendar
from ...wind.sectors import sector_of
from ...wind.shear.column import AirColumn
from ...wind.shear.profile import carry
from ..air import Air, AirSettings, site_air
from ..base import Said, say
from ..read.step import SiteData
from ..winds import HeightWind, Timeline, Winds, as_measured
from .model import ShearModel, ShearSettings, mast_shear, shear_of_means
from .wide_bins import checked_bins

_LEAST_DAYS = 3
_MEAN_SPEEDS = (1.0, 25.0)  # m/s: outside these, a site's mean is a fault and not a climate
_HIGH_MEAN = 13.0
_MAIN_SHARE = 0.7  # of the fullest height's data
_OWN_SHARE = 0.5  # likewise, without the records that were filled in


def shear(
    data: SiteData, mast: Mast | None, hub_heights: Collection[float], site: ShearSettings, given_air: AirSettings
) -> tuple[Winds, Said]:
    """Carry the wind to each hub height."""
    air = site_air(given_air, data.series.elevation_m if data.series else None, mast)
    winds, said = _of_mast(site, mast, air, hub_heights) if mast else _of_distributions(site, data, air, hub_heights)
    said += say(*air.notes)
    if (mean := winds.heights[winds.top_height_m].record_mean) > _HIGH_MEAN:
        text = f"A mean of {mean:.1f} m/s is very high. Check that the speeds are not in knots, mph or km/h."
        said += say(warning("wind", text))
    return winds, said


def _of_distributions(
    site: ShearSettings, data: SiteData, air: Air, hub_heights: Collection[float]
) -> tuple[Winds, Said]:
    checked = [checked_bins(histogram, site.spread_bins) for histogram in data.histograms]
    histograms = {h.height_m: h for h, _ in checked if h.height_m is not None}
    climates: dict[float, Bins | Weibull] = {z: Bins(h.lower, h.upper, h.speed, h.share) for z, h in histograms.items()}
    if site.weibull and site.height:
        c, mean, k = site.weibull.c, site.weibull.mean, site.weibull.k
        climates[site.height] = Weibull(c, k) if c else Weibull.from_mean(mean or 0.0, k)
    _check_mean(site, max(climates), climates[max(climates)].mean)
    model, said = shear_of_means(site, {z: climate.mean for z, climate in climates.items()}, hub_heights)
    heights = {}
    for height in sorted({*climates, *hub_heights}):
        source = min(climates, key=lambda z: _distance(z, height))
        climate: Climate = replace(
            climates[source].scaled(float(model.shear.ratio(source, height))), density=float(air.at(height))
        )
        heights[height] = HeightWind(
            height,
            measured=height in climates,
            hub=height in hub_heights,
            climate=climate,
            basis="histogram" if histograms else "given",
            record_mean=climate.mean,
            shear_sigma=model.sigma(source, height),
            histogram=histograms.get(source),
        )
    said += say(*(note for _, notes in checked for note in notes))
    return Winds(heights, max(climates), model.used, air.source, AirColumn(model.shear, air.at)), said


def _of_mast(site: ShearSettings, mast: Mast, air: Air, hub_heights: Collection[float]) -> tuple[Winds, Said]:
    timeline = _timeline(site, mast)
    model, said = mast_shear(site, timeline, hub_heights)
    levels = {level.height_m: level for level in mast.levels}
    balance = site.seasonal_balance and timeline.months_covered == 12
    heights, notes = {}, [_balance_note(site, timeline)]
    for height in sorted({*levels, *hub_heights}):
        main = height in hub_heights or any(level.height_m == height for level in timeline.main_levels)
        sigma, measured = 0.0, True
        if height in hub_heights:
            sources = _sources(timeline, height, site.shear.displacement)
            speed, origin = carry([(level.height_m, level.speed) for level in sources], model.shear, height)
            origin, measured = origin[~np.isnan(origin)], sources[0].height_m == height
            sigma = sum(model.sigma(s.height_m, height) * float(np.mean(origin == s.height_m)) for s in sources)
            sigma += _filled_sigma(model, sources)
            if (others := float(np.mean(origin != sources[0].height_m))) >= 0.01:
                text = (
                    f"At {height:g} m, {others:.0%} of the records come from other heights, "
                    f"because {sources[0].height_m:.4g} m has no reading then."
                )
                notes.append(assumption("shear", text))
        else:
            speed = levels[height].speed if main else as_measured(levels[height])
        main = main and (not balance or timeline.calendar.months_covered(speed) == 12)
        hours = timeline.calendar.hours * ~np.isnan(speed)
        weight = timeline.calendar.balanced_weights(speed) if site.seasonal_balance else hours
        density = air.at(height)
        heights[height] = HeightWind(
            height,
            measured=measured,
            hub=height in hub_heights,
            climate=Samples.of(speed, weight, density),
            basis="balanced" if balance and main else "record",
            record_mean=weighted_sum(hours, np.where(hours > 0, speed, 0)) / float(hours.sum()),
            shear_sigma=sigma,
            speed=speed,
            density=density if isinstance(density, np.ndarray) else None,
            main=main,
        )
    return Winds(
        heights, timeline.top.height_m, model.used, air.source, AirColumn(model.shear, air.at), timeline
    ), said + say(*notes)


def _timeline(site: ShearSettings, mast: Mast) -> Timeline:
    calendar = Calendar.of(mast.time, mast.duration_s)
    hours = [weighted_sum(calendar.hours, ~np.isnan(level.speed) * 1.0) for level in mast.levels]
    if max(hours) < 24 * _LEAST_DAYS - 1e-6:
        raise InputError(
            f'Site "{site.name}": the record is too short to assess. It holds {max(hours):.1f} hours of valid wind '
            f"speeds, and {_LEAST_DAYS} days are the least.\nAdd the rest of the campaign's files to data."
        )
    months = [calendar.months_covered(level.speed) for level in mast.levels]
    own = [weighted_sum(calendar.hours, ~np.isnan(as_measured(level)) * 1.0) for level in mast.levels]
    full = [i for i, held in enumerate(hours) if held >= _MAIN_SHARE * max(hours) and own[i] >= _OWN_SHARE * max(own)]
    full = full or [int(np.argmax(own))]
    # A height that lacks a season must not stand for a mast that has them all.
    main = tuple(mast.levels[i] for i in [i for i in full if months[i] == 12] or full)
    _check_mean(site, main[-1].height_m, float(np.nanmean(main[-1].speed)))
    sector = sector_of(mast.direction.values) if mast.direction else np.full(mast.time.size, SECTORS)
    return Timeline(mast, calendar, sector, main)


def _sources(timeline: Timeline, height: float, displacement: float) -> list[Level]:
    """The heights that a hub's speeds may come from, nearest first.

    A patchy one comes last, unless it is the hub's own and no full one stands above it.
    """
    main = {level.height_m for level in timeline.main_levels} | ({height} if height > timeline.top.height_m else set())
    clear = [level for level in timeline.mast.levels if level.height_m > displacement]
    return sorted(clear, key=lambda level: (level.height_m not in main, _distance(level.height_m, height)))


def _filled_sigma(model: ShearModel, sources: Sequence[Level]) -> float:
    """Filled speeds were carried too, but by a line fitted at both heights, so they count for half."""
    nearest, *others = sources
    share = float(nearest.filled.sum() / (~np.isnan(nearest.speed)).sum())
    return share / 2 * min((model.sigma(other.height_m, nearest.height_m) for other in others), default=0.0)


def _distance(height: float, other: float) -> float:
    return abs(math.log(height / other))


def _check_mean(site: ShearSettings, height: float, mean: float) -> None:
    if not _MEAN_SPEEDS[0] <= mean <= _MEAN_SPEEDS[1]:
        cause = "too calm to assess" if mean < _MEAN_SPEEDS[0] else "higher than at any real site"
        raise InputError(
            f'Site "{site.name}": the mean speed at {height:g} m is {mean:.2f} m/s, which is {cause}.\n'
            "Check the anemometer, and the column and its unit: `windpipe inspect FILE` shows what was read."
        )


def _balance_note(site: ShearSettings, timeline: Timeline) -> Note:
    if not site.seasonal_balance:
        text = "Seasonal balance is switched off: every record counts equally, whatever its month."
    elif timeline.months_covered < 12:
        text = "The record lacks some calendar months. Within its span, each month and hour counts for its own length."
    else:
        text = "The seasons are balanced: each month and hour is pooled over the years, and counts for its own length."
    return assumption("wind", text)
