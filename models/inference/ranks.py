"""Ranks of censored lives: the points of a probability plot, rank regression, and assumed lives at the field load."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from ..arrays import Array, Number
from ..life.standard import SmallestExtremeValue, Standard
from ..testing.life_data import LifeData

_MOST_TIES = 50  # a row with more failures is stood for by this many of its ranks


class RankFit(NamedTuple):
    location: float
    sigma: float


def adjusted_ranks(data: LifeData) -> tuple[Array, Array]:
    """The failures' lives in order, and their mean ranks among the run-outs (Johnson). For lives seen exactly."""
    lives, ranks = [np.empty(0)], [np.empty(0)]
    total, left, rank = data.specimens, data.specimens, 0.0
    failed = data.failed
    for row in np.lexsort((~failed, data.lower)):
        count = int(data.counts[row])
        if failed[row] and count:
            step = (total + 1 - rank) / (left + 1)
            ranks.append(rank + step * np.linspace(1, count, min(count, _MOST_TIES)))
            lives.append(np.full(len(ranks[-1]), data.lower[row]))
            rank += step * count
        left -= count
    return np.concatenate(lives), np.concatenate(ranks)


def benard(rank: Number, specimens: int) -> Number:
    """The usual approximation of the median rank."""
    return (rank - 0.3) / (specimens + 0.4)


def plotting_positions(data: LifeData) -> tuple[Array, Array]:
    """Lives, and the fraction failed by each. Inspections give one point for each that found a failure."""
    if np.all(~data.failed | (data.lower == data.upper)):
        lives, ranks = adjusted_ranks(data)
    else:
        lives, shares = _turnbull(data)
        found = shares * data.specimens > 0.05
        ranks = np.cumsum(shares) * data.specimens
        lives, ranks = lives[found & (ranks > 0.5)], ranks[found & (ranks > 0.5)]
    return lives, benard(ranks, data.specimens)


def _turnbull(data: LifeData) -> tuple[Array, Array]:
    """The share that fails at each upper end, by Turnbull's self-consistency iteration."""
    ends = np.unique(np.append(data.upper, np.inf))
    stop = np.searchsorted(ends, data.upper) + 1
    start = np.minimum(np.searchsorted(ends, data.lower, side="right"), stop - 1)
    shares = np.full(len(ends), 1 / len(ends))
    for _ in range(2000):
        below = np.append(0, np.cumsum(shares))
        weights = data.counts / (below[stop] - below[start]) / data.specimens
        factors = np.cumsum(np.bincount(start, weights, len(below)) - np.bincount(stop, weights, len(below)))[:-1]
        shares, before = shares * factors, shares
        if np.abs(shares - before).max() < 1e-9:
            break
    return ends[:-1], shares[:-1]


def rank_regression(data: LifeData, standard: Standard) -> RankFit | None:
    """Least squares of ln T on the exact median ranks (regression on X). None without two different lives."""
    lives, ranks = adjusted_ranks(data)
    if len(np.unique(lives)) < 2:
        return None
    z = standard.quantile(special.betaincinv(ranks, data.specimens + 1 - ranks, 0.5))
    sigma, location = np.polyfit(z, np.log(lives), 1)
    return RankFit(float(location), float(sigma))


def assumed_count(reliability: float) -> int:
    """n = −1 / ln R, rounded up."""
    return math.ceil(-1 / math.log(reliability) - 1e-9)


def assumed_lives(life: float, reliability: float, shape: float) -> Array:
    """The Weibull lives that a product which meets its requirement is expected to show. They are no observations.

    Piña-Monarrez et al., DYNA 83(197), 2016, section 5.1: n lives at Benard's ranks, with the scale life·n^(1/shape).
    """
    count = assumed_count(reliability)
    z = SmallestExtremeValue().quantile(benard(np.arange(1, count + 1), count))
    return life * np.exp((math.log(count) + z) / shape)
