"""The energy step: each turbine at each hub height, from gross energy to P50 and P90."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...config.site.wind import ShearConfig
from ...core.arrays import Floats
from ...core.constants import HOURS_PER_YEAR
from ...core.notes import Note, warning
from ...energy.production import annual_energy, mean_power, sensitivity
from ...tables.energy import EnergyRow
from ...tables.uncertainty import ExceedanceRow, UncertaintyRow
from ...tables.wind import FitRow
from ...turbines.mechanics.rayleigh_betz import rayleigh_betz_power
from ...turbines.turbine import Turbine
from ...wind.climate import Climate, Samples, weighted_sum
from ...wind.extremes import class_suits
from ...wind.weibull import goodness_of_fit
from ...wording.phrases import first_few
from ..base import Said
from ..fit import Fits
from ..turbines.step import Fleet
from ..winds import Winds
from .budget import BudgetSettings, uncertainty_notes, uncertainty_terms
from .chances import exceedance_rows, term_row
from .losses import loss_account, turbine_losses
from .production import Production
from .rotor import rotor_gains
from .stops import HubRecord


def energy(
    fleet: Fleet, winds: Winds, fits: Fits, classes: Mapping[float, str], site: BudgetSettings, shear: ShearConfig
) -> tuple[list[EnergyRow], Said]:
    """Finds each candidate's row of the energy table, in the fleet's order."""
    quick = {z: each.thinned() if isinstance(each, Samples) else each for z, each in winds.climates.items()}
    cases, budgets = [], {}
    sigmas: list[UncertaintyRow] = []
    rows: list[EnergyRow] = []
    exceedances: list[ExceedanceRow] = []
    fit_errors: dict[tuple[float, str], list[float]] = defaultdict(list)
    gains, rotors = rotor_gains(fleet, winds, shear.rotor_equivalent)
    records, production = {hub.height_m: HubRecord.of(winds, hub) for hub in winds.hubs}, Production(winds)
    for candidate, gain in zip(fleet, gains, strict=True):
        turbine, height = candidate.turbine, candidate.hub_height_m
        climate = winds.heights[height].climate
        sampled, power = _power(turbine, climate)
        power *= gain
        gross = power * HOURS_PER_YEAR / 1000
        fitted = {method: gain * annual_energy(turbine, fit) for method, fit in fits.by_method[height].items()}
        for method in fitted if gross > 0 else ():
            fit_errors[height, method].append(abs(fitted[method] / gross - 1))
        slope = sensitivity(turbine, quick[height])
        losses = turbine_losses(site.losses, record.stops(turbine, sampled) if (record := records[height]) else {})
        terms, kept = uncertainty_terms(site, winds, winds.heights[height], losses.total), losses.kept
        cases.append((candidate.key, gross, losses))
        sigmas += [term_row(candidate.key, term, slope) for term in terms]
        exceedances += (chances := list(exceedance_rows(candidate.key, terms, gross * kept, slope)))
        p90 = {row.years: row.p90_mwh for row in chances}
        rows.append(
            EnergyRow(
                **candidate.key,
                rank=0,
                rated_power_kw=turbine.rated_power_kw,
                rotor_diameter_m=turbine.rotor_diameter_m,
                mean_speed_ms=climate.mean,
                mean_power_kw=power,
                capacity_factor=power / turbine.rated_power_kw,
                gross_aep_mwh=gross,
                weibull_aep_mwh=fitted[fits.method],
                capture_coefficient=_capture_coefficient(turbine, climate, power),
                net_aep_mwh=gross * kept,
                net_capacity_factor=power * kept / turbine.rated_power_kw,
                p90_1y_mwh=p90.get(1),
                p90_10y_mwh=p90.get(10),
                sensitivity=slope,
                annual=winds.annual,
                turbine_class=turbine.iec_class,
                site_class=classes.get(height),
                class_suits=class_suits(turbine.iec_class or "", classes.get(height, "")),
            )
        )
        budgets[rows[-1]] = terms
        production.add(rows[-1], turbine, sampled)

    ranked = sorted(rows, key=lambda row: -row.net_aep_mwh)
    ranks = {row: rank for rank, row in enumerate(ranked, 1)}
    rows = [replace(row, rank=ranks[row]) for row in rows]
    tables = {
        **EnergyRow.table(rows),
        **FitRow.table_if_any(_fit_rows(winds, fits, fit_errors)),
        **UncertaintyRow.table_if_any(sigmas),
        **ExceedanceRow.table_if_any(exceedances),
    }
    notes = [*uncertainty_notes(budgets[ranked[0]]), *_warnings(ranked)]
    return rows, Said(tables, tuple(notes)) + loss_account(site.losses, cases) + rotors + production.said()


def _power(turbine: Turbine, climate: Climate) -> tuple[Floats | None, float]:
    """Power [kW] at each sample of a series, which the losses and the months need too; and its mean."""
    if not isinstance(climate, Samples):
        return None, mean_power(turbine, climate)
    sampled = turbine.power(climate.speed, climate.density)
    return sampled, weighted_sum(climate.weight, sampled)


def _capture_coefficient(turbine: Turbine, climate: Climate, power_kw: float) -> float | None:
    if turbine.disc_diameter_m is None:
        return None
    return 1000 * power_kw / float(rayleigh_betz_power(turbine.disc_diameter_m, climate.mean, climate.mean_density))


def _fit_rows(winds: Winds, fits: Fits, errors: Mapping[tuple[float, str], Sequence[float]]) -> Iterator[FitRow]:
    for height, climate in winds.climates.items():
        for method, fit in fits.by_method[height].items():
            goodness = goodness_of_fit(climate, fit)
            yield FitRow(
                height_m=height,
                method=method,
                weibull_c_ms=fit.c,
                weibull_k=fit.k,
                ks_distance=goodness.ks_distance,
                r_squared=goodness.r_squared,
                mean_speed_error=fit.mean / climate.mean - 1,
                power_density_error=fit.power_density / climate.power_density - 1,
                energy_error=float(np.mean(errors[height, method])) if errors.get((height, method)) else None,
                selected=method == fits.method,
            )


def _warnings(ranked: Sequence[EnergyRow]) -> Iterator[Note]:
    def named(rows: Sequence[EnergyRow]) -> str:
        return first_few([f"{row.turbine} at {row.hub_height_m:g} m" for row in rows])

    if idle := [row for row in ranked if row.gross_aep_mwh <= 0]:
        yield warning("energy", f"This wind is too light to give any energy from {named(idle)}.")
    if unsuited := [row for row in ranked if row.class_suits is False]:
        yield warning("turbines", f"The site's indicative IEC class is beyond the class of {named(unsuited)}.")
