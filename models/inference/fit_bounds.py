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
        z, sigma = self.mode.z(load, life), self.mode.sigma
        estimate, lower, upper = self._around(z, (1 / sigma, *self.mode.stresses.x(load) / sigma, z / sigma))
        return Interval(*map(self.mode.standard.sf, (estimate, upper, lower)))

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
