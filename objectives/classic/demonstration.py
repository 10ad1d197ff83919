"""Demonstration tests with a known scatter: what they must be to show a goal, and what a finished one has shown.

All times here are times in the field. An acceleration factor only converts them to times on the rig.
"""

import bisect
import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy import special

from ...models.arrays import Array, Number
from ...models.life.distributions import Distribution
from ...models.life.lifetime import Lifetime, from_line, mean_offset, to_line
from ..success import binomial

ROBUST_CONFIDENCE = -math.expm1(-1)  # what n = −1/ln R gives


@dataclass(frozen=True)
class Goal:
    """The least value to be shown. `at` is the fraction failed of a percentile, or the time of a reliability."""

    kind: Literal["scale", "location", "percentile", "reliability", "mttf"]
    value: float
    at: float = math.nan

    def lives(self, distribution: Distribution, sigma: float) -> Lifetime:
        """The lives that just meet the goal."""
        lives = Lifetime(distribution, self.value, sigma)
        if self.kind == "location":
            return lives
        if self.kind == "percentile":
            return lives.through(self.value, self.at)
        if self.kind == "reliability":
            return lives.through(self.at, 1 - self.value)
        offset = mean_offset(distribution, sigma) if self.kind == "mttf" else 0.0
        return replace(lives, location=to_line(distribution, self.value) - offset)

    def life(self, distribution: Distribution) -> float:
        """The time that the goal speaks of: one required life."""
        if self.kind == "location":
            return float(from_line(distribution, self.value))
        return self.at if self.kind == "reliability" else self.value

    def value_of(self, lives: Lifetime) -> Number:
        """The goal's quantity for other lives."""
        if self.kind == "percentile":
            return lives.quantile(self.at)
        if self.kind == "reliability":
            return lives.reliability(self.at)
        return {"location": lives.location, "scale": lives.scale, "mttf": lives.mean}[self.kind]

    def improved(self, distribution: Distribution, improvement: float) -> float:
        """The goal's quantity after an improvement: a ratio for lives on the log scale, else an amount."""
        if not distribution.logarithmic:
            return self.value + improvement
        return self.value + math.log(improvement) if self.kind == "location" else self.value * improvement

    def improvement(self, distribution: Distribution, value: Number) -> Number:
        """The inverse of `improved`."""
        if not distribution.logarithmic:
            return value - self.value
        return from_line(distribution, value - self.value) if self.kind == "location" else value / self.value


@dataclass(frozen=True)
class TimedTest:
    """Each specimen runs for the same time."""

    specimens: int
    failures_allowed: int
    time: float

    def pass_probability(self, lives: Lifetime) -> Number:
        return binomial.pass_probability(self.specimens, self.failures_allowed, lives.fraction_failed(self.time))

    def lives_passing(self, lives: Lifetime, chance: Number) -> Lifetime:
        """The lives with that scatter which pass with this chance."""
        fraction = binomial.least_fraction_failing(self.specimens, self.failures_allowed, 1 - chance)
        return lives.through(self.time, fraction)


@dataclass(frozen=True)
class TotalTimeTest:
    """For exponential lives only the sum of the times counts. Failed specimens are replaced."""

    failures_allowed: int
    time: float

    def pass_probability(self, lives: Lifetime) -> Number:
        return special.gammaincc(self.failures_allowed + 1, np.exp(np.minimum(lives.z(self.time), 700.0)))

    def lives_passing(self, lives: Lifetime, chance: Number) -> Lifetime:
        mean = self.time / binomial.failures_expected(self.failures_allowed, 1 - chance)
        return replace(lives, location=np.log(mean))


def time_needed(null: Lifetime, specimens: Number, failures_allowed: Number, confidence: float) -> Number:
    """For Weibull lives and no failure this is Lipson's equality, n·L^shape = ln(1 − C) / ln R."""
    return null.quantile(binomial.least_fraction_failing(specimens, failures_allowed, confidence))


def unrounded_specimens(null: Lifetime, time: float, confidence: float) -> float:
    """ln(1 − C) / ln R(time), for a test without failures."""
    return math.log1p(-confidence) / float(null.distribution.standard.log_sf(null.z(time)))


def total_time_test(null: Lifetime, failures_allowed: int, confidence: float) -> TotalTimeTest:
    """T = MTTF · χ²(C; 2k + 2) / 2."""
    return TotalTimeTest(failures_allowed, float(null.mean * binomial.failures_expected(failures_allowed, confidence)))


def two_risk_time(
    null: Lifetime, good: Lifetime, specimens: int, confidence: float, producer_risk: float
) -> TimedTest | None:
    """The shortest test of these specimens that holds both risks."""
    failures = np.arange(specimens)
    times = time_needed(null, specimens, failures, confidence)
    held = (binomial.confidence_reached(specimens, failures, good.fraction_failed(times)) <= producer_risk) & (
        times > 0
    )
    return TimedTest(specimens, int(failures[held][0]), float(times[held][0])) if held.any() else None


def two_risk_total_time(
    null: Lifetime, good: Lifetime, confidence: float, producer_risk: float, most_failures: int
) -> TotalTimeTest | None:
    def holds(failures: int) -> bool:
        return total_time_test(null, failures, confidence).pass_probability(good) >= 1 - producer_risk

    failures = bisect.bisect_left(range(most_failures + 1), True, key=holds)
    return total_time_test(null, failures, confidence) if failures <= most_failures else None


@dataclass(frozen=True, eq=False)
class FinishedTest:
    """Each specimen had its own time, at which it failed or was stopped.

    The hazard that they have run through, summed, is the mean of a Poisson count of failures. For Weibull lives this
    gives Nelson's bound, scale^shape = 2·Σ time^shape / χ²(C; 2r + 2). It is exact for a test without failures.
    """

    times: Array
    counts: Array
    failures: int

    def pass_probability(self, lives: Lifetime) -> float:
        """The chance that such lives do as well as the specimens did."""
        return float(special.gammaincc(self.failures + 1, self._hazard(lives, lives.z(self.times))))

    def lives_passing(self, lives: Lifetime, chance: float) -> Lifetime:
        from scipy.optimize import brentq

        hazard = float(binomial.failures_expected(self.failures, 1 - chance))
        longest = replace(lives, location=to_line(lives.distribution, self.times.max()))
        behind = longest.z(self.times)
        # At z = hazard + 10 the longest run alone has more than this hazard, under every standard distribution.
        z, _ = brentq(lambda z: self._hazard(lives, z + behind) - hazard, -100, hazard + 10, full_output=True)
        return replace(lives, location=longest.location - lives.sigma * z)

    def _hazard(self, lives: Lifetime, z: Array) -> float:
        return float(self.counts @ np.minimum(-lives.distribution.standard.log_sf(z), 1e12))
