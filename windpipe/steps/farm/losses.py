"""The losses step: a farm's losses are those of its turbines at its sites, weighted by their part in it."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, Literal, TypeVar

import numpy as np

from ...config.farm import FarmConfig
from ...config.site.losses import LossesConfig
from ...config.site.uncertainty import UncertaintyConfig
from ...energy.losses import DEFAULT_LOSSES
from ...turbines.turbine import Turbine
from ..base import Said
from ..energy.losses import Loss, Losses, group_of, shared_basis, turbine_losses
from ..energy.stops import HubRecord
from .inflow import FarmWind
from .scenarios import Scenario
from .station import Station

_Block = TypeVar("_Block", LossesConfig, UncertaintyConfig)
Share = tuple[Station, Turbine, float]  # a type of turbine at a hub height, in one site's wind


def overridden(site: _Block | Literal[False] | None, farm: _Block | Literal[False] | None) -> _Block | Any:
    """A site's block of the config, with the farm's keys over it."""
    if site and farm:
        return site.model_copy(update=farm.model_dump(exclude_none=True))
    return site if farm is None else farm


def shares_of(scenario: Scenario, wind: FarmWind) -> dict[Share, float]:
    """By rating and by the sites' weights. They sum to 1."""
    shares: dict[Share, float] = defaultdict(float)
    total = sum(each.turbine.rated_power_kw for each in scenario.own)
    for each, weights in zip(scenario.own, wind.weights.tolist(), strict=False):
        for station, weight in zip(wind.stations, weights, strict=True):
            shares[station, each.turbine, each.hub_height_m] += weight * each.turbine.rated_power_kw / total
    return {share: weight for share, weight in shares.items() if weight}


def mean_of(values: Sequence[float], weights: Sequence[float]) -> float:
    """Exactly their value, where all are alike."""
    return values[0] if len(set(values)) == 1 else float(np.average(values, weights=weights))


def farm_losses(farm: FarmConfig, wind: FarmWind) -> tuple[dict[Scenario, Losses], Said]:
    """Wakes are not known yet: that group is 0 and assumed, unless the config gives it."""
    none = Losses(tuple(Loss(name, 0.0, "given") for name in DEFAULT_LOSSES))
    found = {}
    for scenario in wind.inflows:
        shares = shares_of(scenario, wind)
        each = []
        for site, turbine, height in shares:
            record = HubRecord.of(site.winds, site.winds.heights[height])
            given = overridden(site.config.losses, farm.losses)
            each.append(turbine_losses(given, record.stops(turbine) if record else {}))
        groups = zip(*((losses if losses.groups else none).groups for losses in each), strict=True)
        blended = [_blend(group, list(shares.values())) for group in groups] if any(e.groups for e in each) else []
        wakes = [losses.groups[0] if losses.groups else Loss("wake", 0.0, "assumed") for losses in each]
        wake = _blend(wakes, list(shares.values()), evidence="given")
        found[scenario] = Losses((wake, *blended[1:]))
    return found, Said()


def _blend(losses: Sequence[Loss], weights: Sequence[float], evidence: str = "measured") -> Loss:
    """Where one site has evidence, it speaks for those that have only a default."""
    if all(loss.parts for loss in losses):
        split = zip(*(loss.parts for loss in losses), strict=True)
        return group_of(losses[0].name, [_blend(parts, weights) for parts in split])
    if any(loss.basis == evidence for loss in losses):
        losses, weights = zip(*(p for p in zip(losses, weights, strict=True) if p[0].basis != "assumed"), strict=True)
    hours = [loss.hours for loss in losses if loss.hours is not None]
    value, basis = mean_of([loss.value for loss in losses], weights), shared_basis([loss.basis for loss in losses])
    return Loss(losses[0].name, value, basis, mean_of(hours, weights) if len(hours) == len(losses) else None)
