"""The product: a life law and a life distribution, composed."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Number
from .distributions import Distribution
from .laws import Law
from .standard import Standard


@dataclass(frozen=True)
class Product:
    """ln T = b0 + b1·x(load) + σ·e. Arrays for b0, b1 and σ describe another product in each iteration."""

    law: Law
    distribution: Distribution
    b0: Number
    b1: Number
    sigma: Number

    @property
    def standard(self) -> Standard:
        return self.distribution.standard

    def location(self, load: Number) -> Number:
        return self.b0 + self.b1 * self.law.x(load)

    def life(self, load: Number, fraction_failed: Number) -> Number:
        """The life by which that fraction has failed at the load."""
        return np.exp(self.location(load) + self.sigma * self.standard.quantile(fraction_failed))

    def z(self, load: Number, life: Number) -> Number:
        """A life as a value of e."""
        with np.errstate(divide="ignore"):
            return (np.log(life) - self.location(load)) / self.sigma

    def fraction_failed(self, load: Number, life: Number) -> Number:
        return self.standard.cdf(self.z(load, life))

    def scaled(self, log_factor: Number) -> "Product":
        """The product whose lives are exp(log_factor) times as long."""
        return replace(self, b0=self.b0 + log_factor)


@dataclass(frozen=True)
class Estimated:
    """Which parameters a fit estimates beside b0. The others keep their planning values."""

    slope: bool = True
    scatter: bool = True

    @property
    def location_coefficients(self) -> int:
        return 1 + self.slope
