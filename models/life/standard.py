"""The standard distributions of the error term e: smallest extreme value, normal and logistic."""

import math
from abc import ABC, abstractmethod

import numpy as np
from scipy import special

from ..arrays import Array, Number

Terms = tuple[Array, Array, Array]  # a logarithm, with its first and second derivative in z


class Standard(ABC):
    """A log-concave distribution with location 0 and scale 1."""

    mean: float
    sd: float
    support: tuple[float, float]  # beyond these, less than about 1e-15 of the lives remain

    @abstractmethod
    def cdf(self, z: Number) -> Number: ...

    @abstractmethod
    def log_sf(self, z: Number) -> Number: ...

    @abstractmethod
    def quantile(self, p: Number) -> Number: ...

    @abstractmethod
    def density_terms(self, z: Number) -> Terms:
        """The log-density and its derivatives."""

    @abstractmethod
    def hazard(self, z: Number) -> Number: ...

    @abstractmethod
    def log_mean_exp(self, sigma: float) -> float:
        """ln E[exp(σ·e)], which turns a location into a mean life. It is inf where no mean exists."""

    @abstractmethod
    def draw(self, generator: np.random.Generator, shape: tuple[int, ...]) -> Array: ...

    def sf(self, z: Number) -> Number:
        return np.exp(self.log_sf(z))

    def pdf(self, z: Number) -> Number:
        return np.exp(self.density_terms(np.clip(z, -700.0, 700.0))[0])

    def survival_terms(self, z: Number) -> Terms:
        """The log of the survival function and its derivatives."""
        hazard = self.hazard(z)
        return self.log_sf(z), -hazard, -hazard * (self.density_terms(z)[1] + hazard)

    def between(self, lower: Number, upper: Number) -> Number:
        """P(lower < e ≤ upper). For a symmetric distribution, from whichever tail keeps its digits."""
        side = 1 - 2.0 * (lower > 0)
        return np.abs(self.cdf(side * upper) - self.cdf(side * lower))

    def density_and_slope(self, z: Number) -> tuple[Array, Array]:
        log_density, log_slope, _ = self.density_terms(z)
        density = np.exp(log_density)
        return density, density * log_slope


def _exp(z: Number) -> Number:
    return np.exp(np.minimum(z, 700.0))


class SmallestExtremeValue(Standard):
    mean, sd, support = -np.euler_gamma, math.pi / math.sqrt(6), (-35.0, 3.6)

    def cdf(self, z: Number) -> Number:
        return -np.expm1(-_exp(z))

    def log_sf(self, z: Number) -> Number:
        return -_exp(z)

    def quantile(self, p: Number) -> Number:
        with np.errstate(divide="ignore"):
            return np.log(-np.log1p(-p))

    def density_terms(self, z: Number) -> Terms:
        grown = _exp(z)
        return z - grown, 1 - grown, -grown

    def hazard(self, z: Number) -> Number:
        return _exp(z)

    def between(self, lower: Number, upper: Number) -> Number:
        start = _exp(lower)
        return np.exp(-start) * -np.expm1(start - _exp(upper))

    def survival_terms(self, z: Number) -> Terms:
        log_sf = -_exp(z)
        return log_sf, log_sf, log_sf

    def log_mean_exp(self, sigma: float) -> float:
        return math.lgamma(1 + sigma)

    def draw(self, generator: np.random.Generator, shape: tuple[int, ...]) -> Array:
        lives = generator.standard_exponential(shape)
        return np.log(lives, out=lives)


class Normal(Standard):
    mean, sd, support = 0.0, 1.0, (-8.2, 8.2)

    def cdf(self, z: Number) -> Number:
        return special.ndtr(z)

    def sf(self, z: Number) -> Number:
        return special.ndtr(-z)

    def log_sf(self, z: Number) -> Number:
        return special.log_ndtr(-z)

    def quantile(self, p: Number) -> Number:
        return special.ndtri(p)

    def density_terms(self, z: Number) -> Terms:
        return -0.5 * z * z - 0.5 * math.log(2 * math.pi), -z, np.full_like(z, -1.0, dtype=float)

    def hazard(self, z: Number) -> Number:
        return math.sqrt(2 / math.pi) / special.erfcx(z / math.sqrt(2))

    def survival_terms(self, z: Number) -> Terms:
        far = not np.max(z, initial=0.0) < 30  # else the plain log will do, in a third of the time
        log_sf = self.log_sf(z) if far else np.log(self.sf(z))
        hazard = np.exp(-0.5 * z * z - 0.5 * math.log(2 * math.pi) - log_sf)
        return log_sf, -hazard, hazard * (z - hazard)

    def log_mean_exp(self, sigma: float) -> float:
        return sigma * sigma / 2

    def draw(self, generator: np.random.Generator, shape: tuple[int, ...]) -> Array:
        return generator.standard_normal(shape)


class Logistic(Standard):
    mean, sd, support = 0.0, math.pi / math.sqrt(3), (-35.0, 35.0)

    def cdf(self, z: Number) -> Number:
        return 1 / (1 + _exp(-z))

    def log_sf(self, z: Number) -> Number:
        return -np.maximum(z, 0) - np.log1p(np.exp(-np.abs(z)))

    def quantile(self, p: Number) -> Number:
        return special.logit(p)

    def density_terms(self, z: Number) -> Terms:
        size = np.abs(z)
        tail = np.exp(-size)
        return -size - 2 * np.log1p(tail), -np.tanh(z / 2), -2 * tail / (1 + tail) ** 2

    def hazard(self, z: Number) -> Number:
        return self.cdf(z)

    def log_mean_exp(self, sigma: float) -> float:
        return math.lgamma(1 + sigma) + math.lgamma(1 - sigma) if sigma < 1 else math.inf

    def draw(self, generator: np.random.Generator, shape: tuple[int, ...]) -> Array:
        return generator.logistic(size=shape)
