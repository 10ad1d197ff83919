"""The loads and shares of an accelerated test that estimate one percentile or reliability most precisely."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from ...models.arrays import Array, Number
from ...models.inference.observation import Observation
from ...models.life.lifetime import Lifetime
from ...models.life.mode import Mode
from ...objectives.classic.precision import plan_variance

_NO_SHARE = 1e-5  # less than this is the solver's way of saying none
_HOPELESS = 1e300


def lives_at(mode: Mode, load: float) -> Lifetime:
    return Lifetime(mode.distribution, float(mode.location(load)), mode.sigma)


@dataclass(frozen=True, eq=False)
class Levels:
    """Loads, with what one specimen at each tells about the point `z` of the lives at the use load."""

    loads: Array
    x: Array
    information: Array
    z: float
    scatter_estimated: bool

    def variance(self, amounts: Array) -> Number:
        """For one specimen, divided among the levels in proportion to the amounts. Further axes run over plans."""
        return plan_variance(self.x, self.information, amounts / amounts.sum(axis=0), self.z, self.scatter_estimated)

    def chosen(self, indices: Array) -> "Levels":
        return Levels(
            self.loads[indices], self.x[indices], self.information[:, indices], self.z, self.scatter_estimated
        )


@dataclass(frozen=True)
class Extrapolation:
    """The question: the point `z` of the product's lives at the use load."""

    mode: Mode
    use_load: float
    z: float
    scatter_estimated: bool

    def levels(self, loads: Sequence[float] | Array, observations: Sequence[Observation]) -> Levels:
        pairs = zip(loads, observations, strict=True)
        information = np.array([watch.information(lives_at(self.mode, load)) for load, watch in pairs]).T
        x = self.mode.stresses.only.x(loads) - self.mode.stresses.only.x(self.use_load)
        return Levels(np.array(loads, dtype=float), x, information, self.z, self.scatter_estimated)


def best_shares(levels: Levels, least_share: float = 0.0) -> Array:
    """The variance is convex in the shares, so a local search finds the best."""
    count = len(levels.loads)
    even = np.full(count, 1 / count)
    found = optimize.minimize(
        lambda shares: _log(levels.variance(shares)),
        even,
        method="SLSQP",
        bounds=[(max(least_share, 1e-8), 1.0)] * count,
        constraints={"type": "eq", "fun": lambda shares: shares.sum() - 1, "jac": np.ones_like},
        options={"ftol": 1e-13, "maxiter": 500},
    ).x
    tidy = np.where(found < _NO_SHARE, 0.0, found)
    best = min((found, even), key=lambda shares: float(levels.variance(shares)))
    best = tidy if levels.variance(tidy) <= levels.variance(best) * (1 + 1e-4) else best
    return best / best.sum()


def best_plan(
    question: Extrapolation, observation: Observation, mildest: float, harshest: float, middle_share: float = 0.0
) -> tuple[Levels, Array]:
    """The best two levels between these loads. With a middle share, a third lies halfway between them in x.

    The upper level stays at the harshest load, unless failures are seen only at inspections: a load at which
    everything fails before the first of them tells nothing.
    """
    stress = question.mode.stresses.only
    start, end = float(stress.x(mildest)), float(stress.x(harshest))

    def levels_at(places: Array) -> Levels:
        between = stress.load((1 - places) * start + places * end)
        loads = np.select([places <= 0, places >= 1], [mildest, harshest], between)  # the ends exactly as typed
        return question.levels(loads, [observation] * len(loads))

    def spread(low: Number, high: Number) -> Array:
        return np.array([low, (low + high) / 2, high] if middle_share else [low, high])

    def shares(of_low: Number) -> Array:
        outer = [(1 - middle_share) * of_low, (1 - middle_share) * (1 - of_low)]
        return np.array([outer[0], np.full_like(of_low, middle_share), outer[1]] if middle_share else outer)

    # The variance can have several dips in the loads, so a grid comes first. Its even nodes have their middles on it.
    places = np.linspace(0, 1, 161)
    low, high = (2 * nodes for nodes in np.triu_indices(81, 1))
    if not observation.inspected:
        low, high = low[high == 160], high[high == 160]
    of_low = np.linspace(0.02, 0.98, 25)
    grid = levels_at(places).chosen(spread(low, high).astype(int)[..., None]).variance(shares(of_low)[:, None, :])
    pair, split = np.unravel_index(np.argmin(grid), grid.shape)

    def variance(point: Array) -> float:
        return _log(levels_at(spread(point[0], point[1])).variance(shares(point[2])))

    first = np.array([places[low[pair]], places[high[pair]], of_low[split]])
    bounds = [(0.0, 1.0), (0.0 if observation.inspected else 1.0, 1.0), (_NO_SHARE, 1 - _NO_SHARE)]
    unaccelerated = np.array([0.0, 1.0, 1.0])  # the limit of a ridge that a local search cannot follow to its end
    best = min((unaccelerated, _polished(variance, first, bounds), first), key=variance)
    if best[0] > best[1]:
        best = np.array([best[1], best[0], 1 - best[2]])
    return levels_at(spread(best[0], best[1])), shares(best[2])


def rounded_shares(shares: Array, total: int, least: Array) -> Array:
    """Whole specimens that sum to the total, by largest remainders, and no fewer than `least` at a level."""
    wanted = shares * total
    specimens = np.maximum(np.floor(wanted).astype(np.int64), least)
    while specimens.sum() > total:
        specimens[np.argmax(np.where(specimens > least, specimens - wanted, -np.inf))] -= 1
    while specimens.sum() < total:
        specimens[np.argmax(wanted - specimens)] += 1
    return specimens


def best_whole(levels: Levels, start: Array, least: Array, movable: Sequence[int]) -> Array:
    """Moves single specimens between the movable levels for as long as that lowers the variance clearly."""
    one = np.eye(len(start), dtype=np.int64)
    moves = np.array([one[to] - one[away] for away, to in itertools.permutations(movable, 2)])
    specimens = start
    while True:
        options = specimens + moves
        options = options[(options >= least).all(axis=1)]
        variances = levels.variance(options.T)
        if not (variances < levels.variance(specimens) * (1 - 1e-7)).any():
            return specimens
        specimens = options[np.argmin(variances)]


def _polished(objective: Callable[[Array], float], start: Array, bounds: list[tuple[float, float]]) -> Array:
    options = {"eps": 1e-6, "ftol": 1e-13, "maxiter": 300}
    return optimize.minimize(objective, start, method="SLSQP", bounds=bounds, options=options).x


def _log(variance: Number) -> float:
    return math.log(min(float(variance), _HOPELESS))
