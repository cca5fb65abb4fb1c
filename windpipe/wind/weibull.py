"""Weibull fits to a wind climate, and how good they are. Calms count as time in every one."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq, minimize, minimize_scalar
from scipy.special import gamma, gammaln

from ..core.arrays import Floats, run_starts
from ..errors import InputError
from .climate import Bins, Climate, Samples, Weibull, weighted_sum
from .long_term.regression import least_squares

_K_RANGE = (0.3, 40.0)
_MANY_SAMPLES = 20_000
_FEW_READINGS = 1000  # distinct speeds: those logged to 0.1 m/s or coarser have fewer
_CALM = 0.5  # m/s: about where a cup starts to turn


class FitError(InputError):
    """No Weibull distribution fits."""

    def __init__(self) -> None:
        super().__init__("No Weibull distribution fits these speeds: they hardly vary, or nearly all are calm.")


def wind_atlas_weibull(mean: float, mean_cubed: float, share_above_mean: float) -> Weibull:
    """The European Wind Atlas (WAsP) fit: it keeps mean v³ [m³/s³] and the share of time above the mean [m/s]."""
    if not (mean > 0 and mean_cubed > 0 and 0 < share_above_mean < 1):
        raise FitError

    def scale(k: float) -> float:
        return (mean_cubed / gamma(1 + 3 / k)) ** (1 / 3)

    k = _solve_shape(lambda k: k * np.log(mean / scale(k)) - np.log(-np.log(share_above_mean)))
    return Weibull(float(scale(k)), k)


def _wasp(climate: Climate) -> Weibull:
    return wind_atlas_weibull(climate.mean, climate.mean_cubed, 1 - _share_below_mean(climate))


def _share_below_mean(climate: Climate) -> float:
    """A coarsely rounded reading stands for all speeds up to half way to the next, so the share is read between."""
    if isinstance(climate, Samples):
        changing = climate.speed[1:] != climate.speed[:-1]
        if 0 < np.count_nonzero(changing) < _FEW_READINGS:
            last = np.flatnonzero(changing)
            edges = (climate.speed[last] + climate.speed[last + 1]) / 2
            return float(np.interp(climate.mean, edges, np.cumsum(climate.weight)[last]))
    return float(climate.moment_below(0, climate.mean))


def _moments(climate: Climate) -> Weibull:
    """Keep the mean and the standard deviation."""
    spread = np.log(climate.moment(2) / climate.mean**2)
    return Weibull.from_mean(climate.mean, _solve_shape(lambda k: gammaln(1 + 2 / k) - 2 * gammaln(1 + 1 / k) - spread))


def _rayleigh(climate: Climate) -> Weibull:
    return Weibull.from_mean(climate.mean, 2.0)


def _maximum_likelihood(climate: Climate) -> Weibull:
    """On the raw speeds. A reading of 0 has no likelihood, so with one, all calms count as "under 0.5 m/s"."""
    if not isinstance(climate, Samples):
        return _binned_likelihood(climate)
    limit = _CALM if climate.speed[0] == 0 else 0.0
    first = int(np.searchsorted(climate.speed, limit))
    weight, calm = climate.weight[first:], float(climate.weight[:first].sum())
    if not weight.size or climate.speed[first] == climate.speed[-1]:
        raise FitError
    logs = np.log(climate.speed[first:] / climate.mean)
    mean_log = weighted_sum(weight, logs)
    if logs.size > _MANY_SAMPLES:  # those within 0.05% merge, which moves k by less than the search's tolerance
        starts = run_starts(np.floor(logs / 5e-4))
        weight, sums = (np.add.reduceat(each, starts) for each in (weight, weight * logs))
        logs = sums / weight

    def best_rate(k: float) -> tuple[float, float]:
        """The likeliest (mean / c)^k for this k, and minus its log-likelihood."""
        total, edge = weighted_sum(weight, np.exp(k * logs)), (limit / climate.mean) ** k
        rate, of_calms = (1 - calm) / total, 0.0
        if calm:
            rate = brentq(lambda r: 1 - calm - r * total + calm * r * edge / np.expm1(r * edge), rate / 2, 2 / total)
            of_calms = calm * np.log(-np.expm1(-rate * edge))
        return rate, -((1 - calm) * np.log(k * rate) + (k - 1) * mean_log - rate * total + of_calms)

    log_k = minimize_scalar(lambda x: best_rate(np.exp(x))[1], bounds=np.log(_K_RANGE), options={"xatol": 1e-6}).x
    k = float(np.exp(log_k))
    return Weibull(float(climate.mean * best_rate(k)[0] ** (-1 / k)), k)


def _binned_likelihood(climate: Climate) -> Weibull:
    """On the chance of falling in each bin."""
    lower, upper, share = binned(climate)
    lower, upper, share = lower[share > 0], upper[share > 0], share[share > 0]
    if share.size < 3:
        raise FitError

    def cost(logs: Floats) -> float:
        c, k = np.exp(logs)
        start, end = (lower / c) ** k, (upper / c) ** k
        return -weighted_sum(share, np.log(np.maximum(-np.expm1(start - end), 1e-300)) - start)

    guess = _moments(climate)
    bounds = [(None, None), np.log(_K_RANGE)]
    best = minimize(cost, np.log([guess.c, guess.k]), method="Nelder-Mead", bounds=bounds, options={"xatol": 1e-6})
    return Weibull(*np.exp(best.x).tolist())


def _least_squares(climate: Climate) -> Weibull:
    """A line through ln(-ln(1 - F)) against ln v at the bins' upper edges, weighted by the time in each bin."""
    _, upper, share = binned(climate)
    below = np.cumsum(share)
    usable = (share > 0) & (below < 1 - 1e-9)
    if usable.sum() < 2:
        raise FitError
    line = least_squares(np.log(upper[usable]), np.log(-np.log1p(-below[usable])), share[usable])
    if not _K_RANGE[0] <= line.slope <= _K_RANGE[1]:
        raise FitError
    return Weibull(float(np.exp(-line.offset / line.slope)), line.slope)


METHODS: dict[str, Callable[[Climate], Weibull]] = {
    "wasp": _wasp,
    "mle": _maximum_likelihood,
    "mle_binned": _binned_likelihood,
    "moments": _moments,
    "least_squares": _least_squares,
    "rayleigh": _rayleigh,
}


def fit_weibull(climate: Climate, method: str = "wasp") -> Weibull:
    """Fit c and k by wasp, mle, mle_binned, moments, least_squares or rayleigh.

    The result carries the air density that gives the climate's own power density.
    """
    if method not in METHODS:
        raise InputError(f'"{method}" is not a Weibull fit. Choose from {", ".join(METHODS)}.')
    if isinstance(climate, Weibull) and method != "rayleigh":
        return climate
    if not climate.mean > 0:
        raise FitError
    density = 2 * climate.power_density / climate.mean_cubed if np.ndim(climate.density) else float(climate.density)
    return replace(METHODS[method](climate), density=density)


def binned(climate: Climate) -> tuple[Floats, Floats, Floats]:
    """Lower edges, upper edges and shares of time: a histogram's own bins, or bins 1 m/s wide."""
    if isinstance(climate, Bins):
        return climate.lower, climate.upper, climate.weight
    edges = climate.whole_edges()
    return edges[:-1], edges[1:], climate.shares(edges)


@dataclass(frozen=True)
class Goodness:
    """How closely a fit follows its climate, on the bins."""

    ks_distance: float  # the largest gap between the cumulative distributions
    r_squared: float  # of the shares of time


def goodness_of_fit(climate: Climate, fit: Weibull) -> Goodness:
    """Compare a fit with its climate, bin by bin."""
    lower, upper, share = binned(climate)
    below = fit.moment_below(0, upper)
    residual = ((share - below + fit.moment_below(0, lower)) ** 2).sum()
    spread = ((share - share.mean()) ** 2).sum()
    return Goodness(float(np.abs(np.cumsum(share) - below).max()), float(1 - residual / spread) if spread else np.nan)


def _solve_shape(gap: Callable[[float], float]) -> float:
    if not gap(_K_RANGE[0]) * gap(_K_RANGE[1]) < 0:
        raise FitError
    return float(brentq(gap, *_K_RANGE, xtol=1e-12))
