"""The distribution of a simulated figure, in memory that does not grow with the iterations."""

import bisect
import math

import numpy as np
from scipy import special

from ...models.arrays import Array

LOWEST = -float(np.finfo(float).max)  # every statistic reaches it, but for the −inf of an inconclusive test
KEPT = 1 << 17
_TAIL_ENOUGH = 200


class Tally:
    """Keeps the first 131,072 values. Later ones are counted at the next kept value, which moves no share by 1e-4."""

    def __init__(self, tie: float = 0.0) -> None:
        """Values closer than `tie` come from the same data, and differ by rounding alone."""
        self.total, self._tie, self._sum = 0, tie, 0.0
        self._parts: list[Array] = []
        self._ordered = np.zeros(0)
        self._settled: list[int] = []  # the places in it that have their value, until all have
        self._counts: Array | None = None  # for each kept value, once there are more

    def add(self, values: Array) -> None:
        if self.total < KEPT:
            self._parts.append(values)
            self._settled = []
        else:
            if self._counts is None:
                self._ordered, self._counts = np.sort(self.first_values), np.ones(self.total, dtype=np.int64)
            kept = self._ordered
            nearby = np.sort(values) - self._tie / 4  # a tie is counted with its twin
            np.add.at(self._counts, np.minimum(np.searchsorted(kept, nearby), len(kept) - 1), 1)
        self.total += len(values)
        with np.errstate(invalid="ignore"):  # statistics may be infinite both ways, and nobody asks for their mean
            self._sum += float(values.sum())

    @property
    def mean(self) -> float:
        return self._sum / self.total

    @property
    def first_values(self) -> Array:
        """The kept values, in the order of their iterations."""
        return np.concatenate(self._parts)

    def quantile(self, share: float) -> float:
        """The smallest value that at least this share does not exceed."""
        rank = min(max(math.ceil(share * self.total - 1e-9), 1), self.total)
        if self._counts is not None:
            return float(self._ordered[np.searchsorted(self._counts.cumsum(), rank)])
        if not self._settled:
            self._ordered, self._settled = self.first_values, [-1, self.total]
        if rank - 1 not in self._settled:  # the few quantiles that are asked for take half the time of a sort
            at = bisect.bisect(self._settled, rank - 1)
            first = self._settled[at - 1] + 1
            self._ordered[first : self._settled[at]].partition(rank - 1 - first)
            self._settled.insert(at, rank - 1)
        return float(self._ordered[rank - 1])

    def share_reaching(self, value: float) -> float:
        if self._counts is None:
            return sum(len(part) - int(np.count_nonzero(part < value)) for part in self._parts) / self.total
        return int(self._counts[np.searchsorted(self._ordered, value) :].sum()) / self.total

    @property
    def inconclusive(self) -> float:
        return 1 - self.share_reaching(LOWEST)

    def critical_value(self, confidence: float) -> float:
        """The smallest value that at most 1 − confidence reach: just above the last one that must not pass."""
        return float(np.nextafter(self.quantile(confidence) + self._tie, np.inf))


def pass_rate_error(passing: Tally, null: Tally, confidence: float) -> float:
    """The Monte Carlo error of the share of `passing` that reaches the critical value simulated in `null`.

    An error in the critical value moves that share by the ratio of the two densities there. Both samples come from
    the same draws, so the two errors partly cancel.
    """
    critical = null.critical_value(confidence)
    share, risk = passing.share_reaching(critical), null.share_reaching(critical)
    reach = min(confidence, 1 - confidence) * min(0.5, 2 * null.total**-0.2)
    low, high = null.critical_value(confidence - reach), null.critical_value(confidence + reach)
    null_between = null.share_reaching(low) - null.share_reaching(high)
    ratio = (passing.share_reaching(low) - passing.share_reaching(high)) / null_between if null_between else 0.0
    if null.total * (1 - confidence) < _TAIL_ENOUGH and 0 < share < 1:  # too few to count on: as for normal samples
        ratio = max(ratio, math.exp((special.ndtri(confidence) ** 2 - special.ndtri(share) ** 2) / 2))
    influence = (passing.first_values >= critical) - ratio * (null.first_values >= critical)
    if risk < 1 - confidence - 4 * math.sqrt(confidence * (1 - confidence) / null.total):
        return binomial_error(share, passing.total)  # a heavy tie holds the critical value in place
    unseen = ratio * ratio * max(1 - confidence - risk, 0)  # the tail may hold less than one test
    return max(math.sqrt((influence.var() + unseen) / passing.total), 1 / passing.total)


def binomial_error(share: float, iterations: int) -> float:
    return max(math.sqrt(share * (1 - share) / iterations), 1 / iterations)
