"""The lives at one load, for all seven distributions: ln T or T itself is a location plus σ·e."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Number
from .distributions import Distribution


def to_line(distribution: Distribution, time: Number) -> Number:
    """A time on the scale on which the distribution has its location: ln T or T."""
    with np.errstate(divide="ignore"):
        return np.log(time) if distribution.logarithmic else time


def from_line(distribution: Distribution, value: Number) -> Number:
    with np.errstate(over="ignore"):
        return np.exp(value) if distribution.logarithmic else value


def mean_offset(distribution: Distribution, sigma: float) -> float:
    """How far the mean life lies above the location, on that scale. It is inf where no mean exists."""
    standard = distribution.standard
    return standard.log_mean_exp(sigma) if distribution.logarithmic else sigma * standard.mean


@dataclass(frozen=True)
class Lifetime:
    """An array of locations describes several products with the same scatter."""

    distribution: Distribution
    location: Number
    sigma: float

    def z(self, time: Number) -> Number:
        return (to_line(self.distribution, time) - self.location) / self.sigma

    def time(self, z: Number) -> Number:
        return from_line(self.distribution, self.location + self.sigma * z)

    def fraction_failed(self, time: Number) -> Number:
        return self.distribution.standard.cdf(self.z(time))

    def reliability(self, time: Number) -> Number:
        return self.distribution.standard.sf(self.z(time))

    def quantile(self, fraction_failed: Number) -> Number:
        return self.time(self.distribution.standard.quantile(fraction_failed))

    @property
    def scale(self) -> Number:
        """The life at e = 0: the characteristic life of Weibull lives."""
        return self.time(0.0)

    @property
    def mean(self) -> Number:
        return from_line(self.distribution, self.location + mean_offset(self.distribution, self.sigma))

    def through(self, time: Number, fraction_failed: Number) -> "Lifetime":
        """The lives with this scatter of which that fraction has failed by the time."""
        z = self.distribution.standard.quantile(fraction_failed)
        return replace(self, location=to_line(self.distribution, time) - self.sigma * z)
