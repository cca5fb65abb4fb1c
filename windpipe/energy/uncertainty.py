"""Standard uncertainties, as fractions, and the energy that is passed with a given chance."""

import math
from collections.abc import Iterable

from scipy.special import ndtri

from ..errors import InputError

MEASUREMENT = 0.02
YEAR_TO_YEAR = 0.06
POWER_CURVE = 0.03
SHARE_OF_LOSSES = 0.25
REFERENCE_CONSISTENCY = 0.015
SEASONAL_SWING = 0.15  # of one month's mean speed about the year's
SPELL_DAYS = 3  # for which weather lasts
SPELL_SWING = 0.35  # of one such spell's mean speed
MEASURED_ALPHA = 0.08  # of an exponent that is measured lower down and used higher up
GIVEN_ALPHA = 0.10  # of one that is not measured


def energy_uncertainty(
    speed_terms: Iterable[float],
    energy_terms: Iterable[float],
    sensitivity: float,
    years: float = 1,
    year_to_year: float = YEAR_TO_YEAR,
) -> float:
    """The uncertainty of mean annual energy over some years: speed terms times dlnE/dlnV, all in quadrature."""
    return math.hypot(sensitivity * math.hypot(*speed_terms, year_to_year / math.sqrt(years)), *energy_terms)


def exceedance(p50: float, sigma: float, percent: float) -> float:
    """The energy that is passed with this chance (90 for P90), under a normal error; never below zero."""
    if not 1 <= percent < 100:
        raise InputError(f"A chance of exceedance is a percentage from 1 to under 100, not {percent:g}: P90 is 90.")
    return p50 * max(1 - float(ndtri(percent / 100)) * sigma, 0.0)


def shear_uncertainty(log_distance: float, alpha_sigma: float, alpha_error: float | None = None) -> float:
    """Of a speed carried over ln(to / from). An error found on a withheld anemometer weighs as much as the prior."""
    if alpha_error is not None:
        alpha_sigma = math.sqrt((alpha_sigma**2 + alpha_error**2) / 2)
    return alpha_sigma * abs(log_distance)


def record_uncertainty(years: float, months_covered: float, year_to_year: float) -> float:
    """Of taking an uncorrected record for the long term: its few years, and the seasons and the days that it lacks."""
    months = max(months_covered, 1) / 12
    spells = SPELL_SWING * math.sqrt(max(1 - years / months, 0) * SPELL_DAYS / (365 * years))
    seasons = SEASONAL_SWING * math.sqrt(1 - months_covered / 12)
    return math.hypot(year_to_year / math.sqrt(max(years, 1)), seasons, spells)


def correction_uncertainty(
    monthly_error: float, months: float, reference_years: float, year_to_year: float, step: float = 0.0
) -> float:
    """Of a long-term correction: the reference's consistency and length, and the fit's error in a month's mean.

    Months of one season err together, so three of them count as one. Half of any step in the reference
    reaches its mean.
    """
    fit = monthly_error / math.sqrt(max(months / 3, 1))
    return math.hypot(REFERENCE_CONSISTENCY, fit, year_to_year / math.sqrt(reference_years), step / 2)
