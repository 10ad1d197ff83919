"""Confidence intervals of a fit, from its observed information (Wald).

Each is symmetric on the scale where the estimate is nearest to normal: ln σ, ln T, and the z of a reliability.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from ..arrays import Array, Number
from ..life.mode import Mode
from ..life.product import Product


class Interval(NamedTuple):
    estimate: Number
    lower: Number
    upper: Number


@dataclass(frozen=True, eq=False)
class Bounds:
    """Two-sided intervals: each end alone is a bound with (1 + confidence) / 2."""

    mode: Mode
    covariance: Array  # of (b0, b1, σ)
    confidence: float

    def b0(self) -> Interval:
        return self._around(self.mode.b0, self._unit(0))

    def b1(self, term: int = 0) -> Interval:
        return self._around(float(self.mode.b1[term]), self._unit(1 + term))

    def sigma(self) -> Interval:
        return self._positive(np.log(self.mode.sigma), self._unit(-1, 1 / self.mode.sigma))

    def life(self, load: Number, fraction_failed: Number) -> Interval:
        z = self.mode.standard.quantile(fraction_failed)
        return self._positive(self.mode.location(load) + self.mode.sigma * z, (1, *self.mode.stresses.x(load), z))

    def reliability(self, load: Number, life: Number) -> Interval:
        estimate, lower, upper = self.z(load, life)
        return Interval(*map(self.mode.standard.sf, (estimate, upper, lower)))

    def z(self, load: Number, life: Number) -> Interval:
        z, sigma = self.mode.z(load, life), self.mode.sigma
        return self._around(z, (1 / sigma, *self.mode.stresses.x(load) / sigma, z / sigma))

    def _unit(self, index: int, size: float = 1.0) -> list[float]:
        return (size * np.eye(len(self.covariance))[index]).tolist()

    def _around(self, value: Number, gradient: Sequence[Number]) -> Interval:
        slopes = np.stack(np.broadcast_arrays(*gradient))
        variance = np.einsum("i...,ij,j...->...", slopes, self.covariance, slopes)
        reach = special.ndtri((1 + self.confidence) / 2) * np.sqrt(np.maximum(variance, 0))
        return Interval(value, value - reach, value + reach)

    def _positive(self, logarithm: Number, gradient: Sequence[Number]) -> Interval:
        with np.errstate(over="ignore"):
            return Interval(*map(np.exp, self._around(logarithm, gradient)))


@dataclass(frozen=True, eq=False)
class ProductBounds:
    """Of the first failure by any of several modes, whose fits are independent. Their hazards add up."""

    each: Sequence[Bounds]

    def life(self, load: Number, fraction_failed: float) -> Interval:
        life = Product(tuple(bounds.mode for bounds in self.each)).life(load, fraction_failed)
        _, reach, growth = self._hazard(load, life)
        with np.errstate(over="ignore"):
            return Interval(life, life * np.exp(-reach / growth), life * np.exp(reach / growth))

    def reliability(self, load: Number, life: float) -> Interval:
        hazard, reach, _ = self._hazard(load, life)
        with np.errstate(all="ignore"):
            factor = np.exp(np.nan_to_num(reach / hazard))
            return Interval(*np.exp(-hazard * np.array([1, factor, 1 / factor])))

    def _hazard(self, load: Number, life: Number) -> tuple[Number, Number, Number]:
        """The cumulative hazard, half the width of its interval, and its growth with ln T."""
        hazard, square, growth = np.zeros(3)
        with np.errstate(over="ignore"):
            for bounds in self.each:
                (z, _, upper), standard = bounds.z(load, life), bounds.mode.standard
                hazard -= standard.log_sf(z)
                square += (standard.hazard(z) * (upper - z)) ** 2
                growth += standard.hazard(z) / bounds.mode.sigma
        return hazard, np.sqrt(square), growth
