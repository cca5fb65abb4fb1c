"""One wind climate: a series, a histogram or a Weibull distribution, each answering "what is the mean of f(v)?"."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gamma, gammainc

from ..core.arrays import Floats, Ints, Values, run_starts
from ..core.constants import STANDARD_DENSITY
from ..errors import InputError

SpeedFunction = Callable[[Floats, Values], Floats]
"""A function of wind speed [m/s] and air density [kg/m³], such as a turbine's power."""


class Climate(ABC):
    """How often the wind blows at each speed, at one height."""

    density: Values  # kg/m³: one value, or one for each sample

    @abstractmethod
    def mean_of(self, function: SpeedFunction, breaks: Sequence[float] = ()) -> float:
        """The mean over time of function(speed, density). `breaks` are the speeds at which it jumps."""

    @abstractmethod
    def moment_below(self, order: float, speed: ArrayLike) -> Floats:
        """The part of the mean of v^order that comes from winds up to `speed`. Order 0 gives the share of time."""

    @abstractmethod
    def scaled(self, factor: float) -> Self:
        """The same climate with every speed multiplied."""

    def moment(self, order: float) -> float:
        """The mean of v^order."""
        return float(self.moment_below(order, np.inf))

    def shares(self, edges: Floats) -> Floats:
        """The share of time between each two rising edges [m/s]; a speed on an edge counts in the bin above."""
        return np.diff(self.moment_below(0, np.where(edges > 0, np.nextafter(edges, 0), 0)) * (edges > 0))

    def whole_edges(self) -> Floats:
        """Edges 0, 1, 2 ... m/s, far enough to hold all but a billionth of the time."""
        edges = np.arange(201.0)
        return edges[: int(np.argmax(np.append(np.cumsum(self.shares(edges)), 1) > 1 - 1e-9)) + 2]

    @cached_property
    def mean(self) -> float:
        """Mean speed [m/s]."""
        return self.moment(1)

    @cached_property
    def mean_cubed(self) -> float:
        """Mean of the cube of the speed [m³/s³]."""
        return self.moment(3)

    @cached_property
    def mean_density(self) -> float:
        """Mean air density [kg/m³]."""
        if np.ndim(self.density) == 0:
            return float(self.density)
        return self.mean_of(lambda speed, density: np.broadcast_to(density, speed.shape))

    @cached_property
    def power_density(self) -> float:
        """Mean power in the wind [W/m²]."""
        if np.ndim(self.density) == 0:
            return 0.5 * float(self.density) * self.mean_cubed
        return self.mean_of(lambda speed, density: 0.5 * density * speed * speed * speed)

    @property
    def energy_pattern_factor(self) -> float:
        """Mean v³ over the cube of the mean: 6/π for a Rayleigh wind."""
        return self.mean_cubed / self.mean**3


def weighted_sum(weight: Floats, values: Floats) -> float:
    """A dot product that gives the same bits with any number of threads, which BLAS does not promise."""
    return float((weight * values).sum())


def _check_density(density: Values) -> None:
    least, most = (density, density) if isinstance(density, float) else (np.min(density), np.max(density))
    if not 0.1 < least <= most < 10:
        raise InputError("Air density must be known wherever the speed is, and in kg/m³, such as 1.225.")


def _rising_order(speeds: Floats) -> Ints:
    """A stable argsort, sooner: a plain sort with each place in its speed's last bits leaves little to put right."""
    places = (1 << len(speeds).bit_length()) - 1
    order = np.sort(np.abs(speeds).view(np.int64) & ~places | np.arange(len(speeds))) & places
    return order[np.argsort(speeds[order], kind="stable")]


_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(4)
_BODY = np.append(np.geomspace(1e-9, 1e-3, 20)[:-1], np.linspace(0, 1, 1001))  # where k < 1, there is a pole at 0
_TAIL = np.linspace(0, 1, 100)[1:-1]


@dataclass(frozen=True)
class Weibull(Climate):
    """A Weibull distribution with scale c [m/s] and shape k."""

    c: float
    k: float = 2.0
    density: float = STANDARD_DENSITY

    def __post_init__(self) -> None:
        if not (0 < self.c < np.inf and 0 < self.k < np.inf):
            raise InputError(f"Weibull c and k must be positive numbers, not c = {self.c:g} and k = {self.k:g}.")
        _check_density(self.density)

    @classmethod
    def from_mean(cls, mean: float, k: float = 2.0, density: float = STANDARD_DENSITY) -> Self:
        """The distribution with this mean speed [m/s]; k = 2 is the Rayleigh distribution."""
        return cls(mean / cls(1.0, k).mean, k, density)

    def pdf(self, speed: ArrayLike) -> Floats:
        """Probability density [s/m]."""
        x = np.asarray(speed, dtype=float) / self.c
        with np.errstate(divide="ignore"):
            return self.k / self.c * x ** (self.k - 1) * np.exp(-(x**self.k))

    def mean_of(self, function: SpeedFunction, breaks: Sequence[float] = ()) -> float:
        speed, weight = _quadrature(self.c, self.k, tuple(breaks))
        return weighted_sum(weight, function(speed, self.density))

    def moment_below(self, order: float, speed: ArrayLike) -> Floats:
        shape = 1 + order / self.k
        return self.c**order * gamma(shape) * gammainc(shape, (np.asarray(speed, dtype=float) / self.c) ** self.k)

    def scaled(self, factor: float) -> Self:
        return replace(self, c=self.c * factor)


@lru_cache(maxsize=64)
def _quadrature(c: float, k: float, breaks: tuple[float, ...]) -> tuple[Floats, Floats]:
    """Gauss-Legendre nodes on about 1,000 panels, each with its exact probability, out to a chance of exp(-45)."""
    top = c * 45 ** (1 / k)
    body = min(top, 5 * c)
    tail = body * (top / body) ** _TAIL
    edges = np.unique(np.concatenate([body * _BODY, tail, [top], np.clip(breaks, 0, top)]))
    speed = edges[:-1] + np.diff(edges) / 2 * (1 + _NODES[:, None])
    x = (speed / c) ** k
    weight = _NODE_WEIGHTS[:, None] * x * np.exp(-x) / speed + np.finfo(float).tiny  # in proportion to the density
    weight *= -np.diff(np.exp(-((edges / c) ** k))) / weight.sum(axis=0)
    speed.flags.writeable = False
    return speed.ravel(), weight.ravel()


@dataclass(frozen=True, eq=False)
class Samples(Climate):
    """Measured speeds [m/s] in rising order, each with its share of time. Build one with `Samples.of`."""

    speed: Floats
    weight: Floats
    density: Values
    position: np.typing.NDArray[np.intp]  # where each sample stood in the arrays that it came from

    @classmethod
    def of(cls, speed: ArrayLike, weight: ArrayLike | None = None, density: ArrayLike = STANDARD_DENSITY) -> Self:
        """The climate of a series of speeds. NaN is left out; calms count as time."""
        speeds = np.asarray(speed, dtype=float)
        weights = np.ones_like(speeds) if weight is None else np.asarray(weight, dtype=float)
        densities = np.asarray(density, dtype=float)
        if speeds.ndim != 1 or weights.shape != speeds.shape or densities.shape not in ((), speeds.shape):
            raise InputError("Give one column of speeds, and as many weights or densities.")
        if (speeds < 0).any() or np.isinf(speeds).any() or (weights < 0).any():
            raise InputError("Wind speeds and weights must be finite and not negative. Mark missing values as NaN.")
        kept = np.flatnonzero(~np.isnan(speeds) & (weights > 0))
        if not kept.size:
            raise InputError("The series holds no valid wind speed.")
        position = kept[_rising_order(speeds[kept])]
        weights = weights[position]
        air = densities[position] if densities.ndim else float(densities)
        _check_density(air)
        return cls(speeds[position], weights / weights.sum(), air, position)

    def subset(self, indices: np.typing.NDArray[np.intp]) -> Self:
        """The climate of some of the samples, picked by rising indices."""
        weight = self.weight[indices]
        density = self.density[indices] if isinstance(self.density, np.ndarray) else self.density
        return type(self)(self.speed[indices], weight / weight.sum(), density, self.position[indices])

    def thinned(self, step: float = 0.02) -> "Samples":
        """Nearly the same climate in far fewer samples: those within a step [m/s] merge at their mean."""
        starts = run_starts(np.floor(self.speed / step))
        weight = np.add.reduceat(self.weight, starts)
        speed, density = (np.add.reduceat(self.weight * v, starts) / weight for v in (self.speed, self.density))
        return Samples(speed, weight, density if np.ndim(self.density) else self.density, self.position[starts])

    @cached_property
    def _running_moments(self) -> dict[float, Floats]:
        return {}

    def mean_of(self, function: SpeedFunction, breaks: Sequence[float] = ()) -> float:
        return weighted_sum(self.weight, function(self.speed, self.density))

    def _powers(self, order: float) -> Floats:
        return self.speed**2 * self.speed if order == 3 else self.speed**order  # a general power is far slower

    def moment(self, order: float) -> float:
        return weighted_sum(self.weight, self._powers(order))

    def moment_below(self, order: float, speed: ArrayLike) -> Floats:
        if order not in self._running_moments:
            running = self._running_moments[order] = np.zeros(self.speed.size + 1)
            np.cumsum(self.weight * self._powers(order) if order else self.weight, out=running[1:])
        return self._running_moments[order][np.searchsorted(self.speed, np.asarray(speed, dtype=float), "right")]

    def scaled(self, factor: float) -> Self:
        return replace(self, speed=self.speed * factor)


@dataclass(frozen=True, eq=False)
class Bins(Climate):
    """A histogram: each bin's edges and speed [m/s] in rising order, and its share of time."""

    lower: Floats
    upper: Floats
    speed: Floats
    weight: Floats
    density: float = STANDARD_DENSITY

    @classmethod
    def from_edges(cls, edges: ArrayLike, hours: ArrayLike, density: float = STANDARD_DENSITY) -> Self:
        """The climate of n bins between n + 1 rising edges [m/s]. `hours` may be any weights."""
        limits, weights = np.asarray(edges, dtype=float), np.asarray(hours, dtype=float)
        if limits.size != weights.size + 1 or not (np.diff(limits) > 0).all() or limits[0] < 0 or limits[-1] == np.inf:
            raise InputError("A histogram of n bins needs n + 1 rising, finite edges, from 0 m/s or above.")
        _check_density(density)
        if not ((weights >= 0).all() and weights.sum() > 0):
            raise InputError("A histogram's hours must not be negative, nor all zero.")
        return cls(limits[:-1], limits[1:], (limits[:-1] + limits[1:]) / 2, weights / weights.sum(), density)

    @classmethod
    def from_centres(cls, speeds: ArrayLike, hours: ArrayLike, density: float = STANDARD_DENSITY) -> Self:
        """The climate of bins centred on rising speeds [m/s]. `hours` may be any weights."""
        centres = np.asarray(speeds, dtype=float)
        if centres.size < 2:
            raise InputError("A histogram needs two bins or more.")
        between = (centres[:-1] + centres[1:]) / 2
        edges = np.concatenate([[max(2 * centres[0] - between[0], 0)], between, [2 * centres[-1] - between[-1]]])
        return replace(cls.from_edges(edges, hours, density), speed=centres)

    def mean_of(self, function: SpeedFunction, breaks: Sequence[float] = ()) -> float:
        # A bin that holds a break is split there, and each piece is taken at its own middle.
        inner = np.clip(np.sort(np.asarray(breaks, dtype=float)), self.lower[:, None], self.upper[:, None])
        edges = np.column_stack([self.lower, inner, self.upper])
        part = np.diff(edges) / (self.upper - self.lower)[:, None]
        speed = np.where(part == 1, self.speed[:, None], (edges[:, :-1] + edges[:, 1:]) / 2)
        return weighted_sum((part * self.weight[:, None]).ravel(), function(speed.ravel(), self.density))

    def moment_below(self, order: float, speed: ArrayLike) -> Floats:
        inside = np.clip(np.asarray(speed, dtype=float)[..., None], self.lower, self.upper)
        part = (inside - self.lower) / (self.upper - self.lower)
        return (part * self.weight * self.speed**order).sum(axis=-1)

    def scaled(self, factor: float) -> Self:
        return replace(self, lower=self.lower * factor, upper=self.upper * factor, speed=self.speed * factor)
