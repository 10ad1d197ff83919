"""A cheap approximation of the cost and duration of many plans, for the search. Nothing here is ever reported.

Each level gives the mean and variance of the life that its specimens run and of the time that its batches hold a
rig. Sums of these are taken as lognormal. Batches that queue share their work evenly among the rigs, plus an overhang.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from ...models.arrays import Array, Number
from ...models.life.product import Lives, log_life_of_first
from ...models.life.standard import Standard
from ...models.testing.plan_batch import PlanBatch
from ..problem import Problem

_NODES = 512
_SIZES = np.unique(np.concatenate([np.arange(1, 49), np.round(np.geomspace(48, 5000, 80))])).astype(int)
_ROW = np.minimum(np.searchsorted(_SIZES, np.arange(5001)), len(_SIZES) - 1)  # the table's row for each batch size


class RoughCost(NamedTuple):
    cost: Array  # the median
    cost_upper: Array
    hours: Array
    hours_upper: Array


class _Moments(NamedTuple):
    mean: Array
    variance: Array


def rough_cost(problem: Problem, plans: PlanBatch, lives: list[Lives] | None = None) -> RoughCost:
    """`lives`, at each level, default to the planning product's."""
    lab, prices, certainty = problem.lab, problem.prices, problem.budget.certainty
    levels = _Levels(problem, plans, lives or problem.product.lives(plans.loads))
    fixed = prices.fixed(plans.specimens.sum(axis=0), len(plans.loads))
    hours = hours_upper = mean = variance = np.zeros(len(plans))
    if prices.per_life_unit:
        life = levels.life_run()
        mean, variance = prices.per_life_unit * life.mean, prices.per_life_unit**2 * life.variance
    if lab.life_per_hour is not None:
        work = levels.rig_work()
        rate = prices.per_rig_hour
        mean, variance = mean + rate * work.mean, (np.sqrt(variance) + rate * np.sqrt(work.variance)) ** 2
        hours, hours_upper = (time * lab.calendar for time in levels.durations(work, (0.5, certainty)))
    running, running_upper = _quantiles(_Moments(mean, variance), (0.5, certainty), summed=True)
    daily = prices.per_day / 24
    return RoughCost(fixed + running + daily * hours, fixed + running_upper + daily * hours_upper, hours, hours_upper)


class _Levels:
    """All levels of all plans, with lives in the hours that a rig runs.

    A stop at a failure count is treated as a run-out that scatters, and several modes as one with their joint median.
    """

    def __init__(self, problem: Problem, plans: PlanBatch, lives: list[Lives]) -> None:
        main = problem.product.modes[problem.main_mode]
        self.plans, self.lab, self.pace = plans, problem.lab, problem.lab.pace(plans.loads)
        self.standard, self.sigma = main.standard, float(main.sigma)
        location = (
            lives[0][1] if len(lives) == 1 else log_life_of_first(lives, 0.5) - self.sigma * self.standard.quantile(0.5)
        )
        self.location = location = location + np.log(self.pace) + np.zeros(plans.specimens.shape)
        self.every: Number = self.lab.inspect_every and self.lab.inspect_every * self.pace
        self.runout: Number = np.inf if plans.runout is None else plans.runout * self.pace
        self.size: Number = self.lab.slots if plans.group is None else plans.group
        self.full, self.rest = np.divmod(plans.specimens, self.size)
        self.batches = self.full + (self.rest > 0)
        self.stop_scatter: Number = 0.0
        self.z_stop = (np.log(self.runout) - location) / self.sigma
        if plans.failures is not None:
            share = (plans.failures - 0.3) / (plans.specimens + 0.4)
            self.z_stop = self.standard.quantile(share)
            self.stop_scatter = (
                self.sigma * np.sqrt(share * (1 - share) / (plans.specimens + 1)) / self.standard.pdf(self.z_stop)
            )

    def life_run(self) -> _Moments:
        if self.plans.group is not None:
            return self._total(self.size / self.pace, self.rest / self.pace)
        each = self._held(1)
        mean = self.plans.specimens * each.mean / self.pace
        return _Moments(mean, self.plans.specimens * each.variance / self.pace**2 + (mean * self.stop_scatter / 2) ** 2)

    def rig_work(self) -> _Moments:
        mean, variance = self._total(1, self.rest > 0)
        return _Moments(mean, np.maximum(variance, (mean * self.stop_scatter) ** 2))

    def durations(self, work: _Moments, shares: tuple[float, float]) -> list[Array]:
        longest = [self._longest(share)[::-1] for share in shares]  # from here on, the mildest load is the first row
        rigs = self.lab.rig_limit
        queued = np.cumsum(self.batches[::-1], axis=0) > rigs
        if not queued.any():
            return [times.max(axis=0) for times in longest]
        batches, mean, variance = self.batches[::-1], work.mean[::-1], work.variance[::-1]
        each, scatter = mean / batches, np.minimum(variance * batches / mean**2, 2.0)  # a batch's time, and its cv²
        harmonic = special.digamma(rigs + 1) + np.euler_gamma
        ends = np.cumsum(mean, axis=0) / rigs + each * (
            (1 - scatter) * (rigs - 1) / (2 * rigs) + scatter * (harmonic - 1)
        )
        # Batches of nearly equal length run in whole rounds.
        rounds = np.ceil(batches[0] / rigs)
        ends[0] += np.exp(-8 * rounds * scatter[0]) * (rounds * each[0] - ends[0])
        spread = np.cumsum(variance, axis=0) / rigs**2 + 0.3 * (1 - 1 / rigs) * variance / batches
        # Where lives scatter widely, the longest batch ends the test. It starts halfway through its level's queue.
        rigs_full = np.cumsum(batches, axis=0) - batches >= rigs
        wait = (
            np.maximum(mean - rigs * each, 0) / 2 + rigs_full * (np.cumsum(mean - each / 2, axis=0) - mean + each / 2)
        ) / rigs
        durations = []
        for alone, level_ends in zip(longest, _quantiles(_Moments(ends, spread), shares), strict=True):
            level_ends = np.maximum(level_ends * queued, alone + wait)
            if self.plans.runout is not None:
                level_ends[0] = np.minimum(level_ends[0], rounds * self.runout[-1])
            durations.append(level_ends.max(axis=0))
        return durations

    def _total(self, full_weight: Number, rest_weight: Number) -> _Moments:
        """Over a level's batches, each weighted."""
        full = self._held(self.size)
        mean, variance = self.full * full_weight * full.mean, self.full * full_weight**2 * full.variance
        if not self.rest.any():
            return _Moments(mean, variance)
        rest = self._held(self.rest)
        return _Moments(mean + rest_weight * rest.mean, variance + rest_weight * rest_weight * rest.variance)

    def _held(self, size: Number) -> _Moments:
        """The time for which a batch of that size holds its rig."""
        z, log_share, scatter = _tables(self.standard, self.sigma, self.plans.group is not None)
        z_stop = np.minimum(self.z_stop, z[-1])
        position = np.maximum(z_stop - z[0], 0) / (z[1] - z[0])
        node = np.minimum(position.astype(np.intp), _NODES - 2)
        along, cell = position - node, _ROW.take(size, mode="clip") * _NODES + node
        first = log_share.take(cell)
        mean = np.exp(self.location + self.sigma * z_stop + first + along * (log_share.take(cell + 1) - first))
        variance = mean * mean * scatter.take(cell)
        if (every := self.every) is not None:
            mean = np.minimum(
                np.maximum(mean + every / 2 * np.minimum(2 * (1 - mean / self.runout), 1), every), self.runout
            )
        return _Moments(mean, variance)

    def _longest(self, share: float) -> Array:
        """That quantile of the time that a level's longest batch takes."""
        plans = self.plans
        if plans.group is not None:
            z = self.standard.quantile(
                1 - (1 - share ** (1 / self.batches)) ** (1 / np.minimum(plans.group, plans.specimens))
            )
        elif plans.failures is not None:
            z = self.z_stop + special.ndtri(share) * self.stop_scatter / self.sigma
        else:
            z = self.standard.quantile(share ** (1 / plans.specimens))
        time = np.exp(self.location + self.sigma * z)
        if self.every is not None:
            time = np.ceil(time / self.every) * self.every
        return np.minimum(time, self.runout)


def _quantiles(moments: _Moments, shares: tuple[float, float], summed: bool = False) -> list[Array]:
    mean, variance = (part.sum(axis=0) if summed and part.ndim > 1 else part for part in moments)
    log_variance = np.log1p(variance / np.maximum(mean * mean, 1e-300))
    median = mean * np.exp(-log_variance / 2)
    return [median * np.exp(special.ndtri(share) * np.sqrt(log_variance)) for share in shares]


@lru_cache(maxsize=16)
def _tables(standard: Standard, sigma: float, first_failure: bool) -> tuple[Array, Array, Array]:
    """For each batch size and run-out z: the log of the mean share of the run-out that a batch runs, and its cv²."""
    # The far tail is cut off: it would rule the moments of a wide distribution, but moves no quantile that is used.
    z = np.linspace(standard.quantile(1e-7), standard.quantile(1 - 2e-4), _NODES)
    middle, sizes = (z[1:] + z[:-1]) / 2, _SIZES[:, None]
    running = standard.sf(middle) ** sizes if first_failure else 1 - standard.cdf(middle) ** sizes
    mean, square = (
        (power[0] + np.cumsum(np.pad(running * np.diff(power), ((0, 0), (1, 0))), axis=1)) / power
        for power in (np.exp(sigma * z), np.exp(2 * sigma * z))
    )
    return z, np.log(mean).ravel(), np.maximum(square / mean**2 - 1, 0).ravel()
