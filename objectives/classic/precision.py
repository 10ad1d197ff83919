"""How precisely a test estimates a percentile or a reliability, by large-sample theory.

Both are a point on the line of the lives, location + σ·z. A `variance` here is that of its estimate from one
specimen, over σ². It serves both: that of a reliability's z is the same number.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from ...models.arrays import Array, Number
from ...models.inference.information import LineInformation
from ...models.life.lifetime import Lifetime
from ...models.life.mode import Knowledge

Side = Literal["lower", "upper"]


@dataclass(frozen=True)
class Target:
    """What is estimated: the life by which the fraction `at` has failed, or the reliability at the time `at`."""

    lives: Lifetime
    kind: Literal["percentile", "reliability"]
    at: float

    @property
    def z(self) -> float:
        standard = self.lives.distribution.standard
        return float(standard.quantile(self.at) if self.kind == "percentile" else self.lives.z(self.at))

    @property
    def value(self) -> float:
        return float(self.moved(0.0))

    @property
    def limits(self) -> tuple[float, float]:
        """What no bound can pass."""
        if self.kind == "reliability":
            return 0.0, 1.0
        return (0.0 if self.lives.distribution.logarithmic else -math.inf), math.inf

    def moved(self, step: Number) -> Number:
        """Its value if the lives were longer by step·σ."""
        if self.kind == "percentile":
            return self.lives.time(self.z + step)
        return self.lives.distribution.standard.sf(self.z - step)

    def step_to(self, value: float) -> float:
        """The size of the step that moves it to the value. It is inf beyond the limits."""
        if not self.limits[0] < value < self.limits[1]:
            return math.inf
        standard = self.lives.distribution.standard
        return abs(float(self.lives.z(value) if self.kind == "percentile" else standard.quantile(1 - value)) - self.z)

    def standard_error(self, step: float) -> float:
        """In its own unit, by the delta method, from a standard error of step·σ on the line."""
        if self.kind == "reliability":
            return float(self.lives.distribution.standard.pdf(self.z)) * step
        return self.lives.sigma * step * (self.value if self.lives.distribution.logarithmic else 1.0)


@dataclass(frozen=True)
class Interval:
    """A confidence interval or a single bound. The precision is measured to the farther of the `measured` sides."""

    confidence: float
    two_sided: bool
    measured: tuple[Side, ...]

    @property
    def z(self) -> float:
        return float(special.ndtri((1 + self.confidence) / 2 if self.two_sided else self.confidence))

    def has(self, side: Side) -> bool:
        return self.two_sided or side in self.measured


@dataclass(frozen=True)
class Precision:
    """What a test is expected to give. A bound that the interval lacks is None."""

    standard_error: float
    lower: float | None
    upper: float | None
    precision: float
    precision_factor: float | None  # of a percentile on the log scale: upper / estimate = estimate / lower


def expected_precision(target: Target, interval: Interval, variance: float, specimens: float) -> Precision:
    step = math.sqrt(variance / specimens)
    bounds = {"lower": float(target.moved(-interval.z * step)), "upper": float(target.moved(interval.z * step))}
    has_factor = target.kind == "percentile" and target.lives.distribution.logarithmic
    return Precision(
        standard_error=target.standard_error(step),
        lower=bounds["lower"] if interval.has("lower") else None,
        upper=bounds["upper"] if interval.has("upper") else None,
        precision=max(abs(bounds[side] - target.value) for side in interval.measured),
        precision_factor=bounds["upper"] / target.value if has_factor else None,
    )


def specimens_needed(target: Target, interval: Interval, variance: float, precision: float) -> float:
    """Unrounded. It is 0 if no bound can lie so far from the estimate, and inf if no sample is enough."""
    step = min(
        target.step_to(target.value + (precision if side == "upper" else -precision)) for side in interval.measured
    )
    return variance * (interval.z / step) ** 2 if step > 1e-14 else math.inf


def plan_variance(x: Array, information: Array, shares: Array, z: float, scatter_estimated: bool) -> Number:
    """Of plans with these shares of the specimens at these x, which are measured from the use load.

    The first axis of `x` and `shares` is the level; that of `information` is (f11, f12, f22), and its second the level.
    Further axes run over plans.
    """
    x, shares, *parts = (each.T for each in np.broadcast_arrays(x.T, shares.T, *(part.T for part in information)))
    f11, f12, f22 = (shares * part for part in parts)

    def variance(slope: bool) -> Number:
        return LineInformation(x[None], (f11, f12, f22), Knowledge.estimating(slope, scatter_estimated)).variance(z)

    at_use_load = np.sum(f11 * x * x, axis=0) == 0  # such a test needs no slope
    return np.where(at_use_load, variance(False), variance(True)) if np.any(at_use_load) else variance(True)


def single_level_variance(information: Number, z: float, scatter_estimated: bool) -> float:
    return float(plan_variance(np.zeros(1), np.reshape(information, (3, 1)), np.ones(1), z, scatter_estimated))
