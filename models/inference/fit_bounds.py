"""Confidence intervals of a fit, from its observed information (Wald).

Each is symmetric on the scale where the estimate is nearest to normal: ln σ, ln T, and the z of a reliability.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from ..arrays import Array, Number
from ..life.product import Product


class Interval(NamedTuple):
    estimate: Number
    lower: Number
    upper: Number


@dataclass(frozen=True, eq=False)
class Bounds:
    """Two-sided intervals: each end alone is a bound with (1 + confidence) / 2."""

    product: Product
    covariance: Array  # of (b0, b1, σ)
    confidence: float

    def b0(self) -> Interval:
        return self._around(self.product.b0, (1, 0, 0))

    def b1(self) -> Interval:
        return self._around(self.product.b1, (0, 1, 0))

    def sigma(self) -> Interval:
        return self._positive(np.log(self.product.sigma), (0, 0, 1 / self.product.sigma))

    def life(self, load: Number, fraction_failed: Number) -> Interval:
        z = self.product.standard.quantile(fraction_failed)
        return self._positive(self.product.location(load) + self.product.sigma * z, (1, self.product.law.x(load), z))

    def reliability(self, load: Number, life: Number) -> Interval:
        z, sigma = self.product.z(load, life), self.product.sigma
        estimate, lower, upper = self._around(z, (1 / sigma, self.product.law.x(load) / sigma, z / sigma))
        return Interval(*map(self.product.standard.sf, (estimate, upper, lower)))

    def _around(self, value: Number, gradient: tuple[Number, Number, Number]) -> Interval:
        slopes = np.stack(np.broadcast_arrays(*gradient))
        variance = np.einsum("i...,ij,j...->...", slopes, self.covariance, slopes)
        reach = special.ndtri((1 + self.confidence) / 2) * np.sqrt(np.maximum(variance, 0))
        return Interval(value, value - reach, value + reach)

    def _positive(self, logarithm: Number, gradient: tuple[Number, Number, Number]) -> Interval:
        with np.errstate(over="ignore"):
            return Interval(*map(np.exp, self._around(logarithm, gradient)))
