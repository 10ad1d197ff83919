"""Exact binomial sums for a test that is passed with at most so many failures."""

import bisect
import math

import numpy as np
from scipy import special

from ...models.arrays import Number

_ROUNDING = 1 + 1e-11  # a risk that equals its limit on paper must not miss it by the last digit


def pass_probability(specimens: Number, failures_allowed: Number, fraction_failing: Number) -> Number:
    """P(at most `failures_allowed` of the specimens fail). Broadcasts."""
    survivors = np.subtract(specimens, failures_allowed, dtype=float)
    chance = special.betaincc(np.add(failures_allowed, 1.0), np.where(survivors > 0, survivors, 1.0), fraction_failing)
    return np.where(survivors > 0, chance, 1.0)[()]


def confidence_reached(specimens: Number, failures_allowed: Number, fraction_failing: Number) -> Number:
    """The chance that the test stops a product of which this fraction fails in it. Broadcasts."""
    return 1 - pass_probability(specimens, failures_allowed, fraction_failing)


def least_fraction_failing(specimens: Number, failures_allowed: Number, confidence: Number) -> Number:
    """The null product's failure fraction at which the confidence is just reached. Broadcasts.

    It is also the largest fraction that a passed test leaves open: 1 where all specimens may fail.
    """
    survivors = np.subtract(specimens, failures_allowed, dtype=float)
    fraction = special.betaincinv(np.add(failures_allowed, 1.0), np.where(survivors > 0, survivors, 1.0), confidence)
    return np.where(survivors > 0, fraction, 1.0)[()]


def failures_expected(failures_allowed: Number, confidence: float) -> Number:
    """χ²(C; 2k + 2) / 2: the Poisson mean at which the confidence is just reached. Broadcasts."""
    return special.gammaincinv(np.add(failures_allowed, 1.0), confidence)


def fewest_specimens(failures_allowed: int, fraction_failing: float, confidence: float) -> int:
    """The smallest n that reaches the confidence. Raises ValueError if next to nothing fails, so that no n does."""
    if not fraction_failing > 1e-290:
        raise ValueError("no number of specimens reaches a confidence in a test in which nothing can fail")
    if fraction_failing >= 1:
        return failures_allowed + 1
    # The (k+1)-th of n exponential lives lies between a gamma variate over n and the same over n − k.
    poisson = math.floor(float(failures_expected(failures_allowed, confidence)) / -math.log1p(-fraction_failing))
    if poisson > 1e15:  # beyond the whole numbers that a float tells apart
        return poisson + failures_allowed + 1
    candidates = range(max(poisson - 1, failures_allowed + 1), poisson + failures_allowed + 2)

    def enough(specimens: int) -> bool:
        return pass_probability(specimens, failures_allowed, fraction_failing) <= (1 - confidence) * _ROUNDING

    return candidates.start + bisect.bisect_left(candidates, True, key=enough)


def two_risk_plan(
    null_failing: float, good_failing: float, confidence: float, producer_risk: float, most_specimens: int
) -> tuple[int, int] | None:
    """The smallest (specimens, failures allowed) that reaches the confidence and seldom stops the good product."""
    wanted = 1 - producer_risk * _ROUNDING

    def borderline(specimens: int) -> int:
        """The fewest failures that cannot be allowed."""
        return bisect.bisect_left(
            range(specimens), True, key=lambda k: pass_probability(specimens, k, null_failing) > 1 - confidence
        )

    def enough_with_a_coin(specimens: int) -> bool:
        failures = borderline(specimens)
        both = np.array([null_failing, good_failing])
        upper = pass_probability(specimens, failures, both)
        lower = pass_probability(specimens, failures - 1, both) if failures else np.zeros(2)
        coin = (1 - confidence - lower[0]) / (upper[0] - lower[0])
        return lower[1] + coin * (upper[1] - lower[1]) >= wanted

    # A real plan's risk is a sawtooth in n. That of a test which tosses a coin on the borderline falls steadily and is
    # never higher (Neyman and Pearson), so bisection finds where the search may start.
    least = 1 + bisect.bisect_left(range(1, most_specimens + 1), True, key=enough_with_a_coin)
    failures = max(borderline(least) - 1, 0)
    while (specimens := fewest_specimens(failures, null_failing, confidence)) <= most_specimens:
        if pass_probability(specimens, failures, good_failing) >= wanted:
            return specimens, failures
        failures += 1
    return None
