"""Simulates a test as the lab would run it, chunk by chunk, and tallies what each rule makes of it."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np

from ...models.arrays import Array
from ...models.inference.estimation import Fits, fit_sample
from ...models.life.product import Product
from ...models.testing.plan import LifeTest, Plan, SuccessRun
from ...models.testing.sampling import LevelRun, draw_errors, observe, run_levels
from ..effort.schedule import cost_and_hours
from ..parallel.pool import Pool, keep_memory, pool_for
from ..parallel.threads import Progress, in_order, no_progress
from ..problem import Problem, Rule
from . import success_run
from .rules import TIES, Judge
from .tally import Tally

Key = tuple[str, str]  # whose figure it is ("planning", "null", "uncertain" or "lab"), and which
Case = TypeVar("Case")
Seed = tuple[int, ...]

_CHUNK = 4096
_CHUNK_VALUES = 1 << 20
_LIVES_FOR_A_POOL = 10_000_000
_ROWS_FOR_A_POOL = 1000
_PRODUCT_STREAM = 1 << 30  # beyond any level's


@dataclass(frozen=True)
class Simulation:
    """How much to simulate. Plans that are simulated with one seed share their random numbers."""

    iterations: int
    seed: Seed
    jobs: int = 1
    progress: Progress = no_progress
    stage: str = "Simulating"
    pool: Pool | None = None  # what it is to simulate must then be picklable

    def tallies(
        self,
        cases: Sequence[Case],
        specimens: Callable[[Case], int],
        simulate: Callable[[Case, int, Seed], dict[Key, Array]],
    ) -> Iterator[dict[Key, Tally]]:
        """For each case in turn, the tallies of `simulate(case, iterations, seed)` over all chunks.

        The chunks depend on the case alone, so the result is the same on any number of cores.
        """
        sizes = [min(_CHUNK, 1 << max((_CHUNK_VALUES // specimens(case)).bit_length() - 1, 4)) for case in cases]
        tasks = (
            (case, min(size, self.iterations - start), (*self.seed, start // size))
            for case, size in zip(cases, sizes, strict=True)
            for start in range(0, self.iterations, size)
        )
        keep_memory()
        run = partial(self.pool.call, simulate) if self.pool else simulate
        chunks = in_order(lambda task: run(*task), tasks, self.jobs)
        for index, size in enumerate(sizes):
            tallies: dict[Key, Tally] = {}
            for start in range(0, self.iterations, size):
                for key, values in next(chunks).items():
                    tallies.setdefault(key, Tally(TIES.get(key[1], 0.0))).add(values)
                done = index * self.iterations + min(start + size, self.iterations)
                self.progress(self.stage, done, len(cases) * self.iterations)
            yield tallies


def pool_to_simulate(problem: Problem, jobs: int, lives: float = math.inf) -> AbstractContextManager[Pool | None]:
    """None where the work would be done before it starts, or where each chunk would carry a long spectrum."""
    worth_it = lives >= _LIVES_FOR_A_POOL and len(problem.requirement.spectrum.loads) <= _ROWS_FOR_A_POOL
    return pool_for(jobs if worth_it else 1, __name__)


def draw(problem: Problem, plan: Plan, iterations: int, seed: Seed) -> list[LevelRun]:
    """Tests of the planning product."""
    standard = problem.product.standard
    if isinstance(plan, SuccessRun):
        return [success_run.level_run(problem, plan, draw_errors(standard, [plan.specimens], iterations, seed)[0])]
    errors = draw_errors(standard, [level.specimens for level in plan.levels], iterations, seed)
    return run_levels(plan, problem.product, errors, problem.lab.inspect_every)


def judge(problem: Problem, plan: LifeTest, product: Product, errors: list[Array], near: Fits | None = None) -> Judge:
    """The tests of any product, fitted with the planning values that the study trusts."""
    return _judge_runs(problem, run_levels(plan, product, errors, problem.lab.inspect_every), product, near)


def uncertain_products(problem: Problem, iterations: int, seed: Seed) -> Product:
    assert problem.uncertainty is not None
    return problem.uncertainty.products(
        np.random.default_rng([*seed, _PRODUCT_STREAM]).standard_normal((3, iterations))
    )


def deserved_statistic(problem: Problem, plan: LifeTest, errors: list[Array], seed: Seed) -> Array:
    """The rule's statistic for another uncertain product in each iteration; −inf where it has s ≤ 0."""
    products = uncertain_products(problem, errors[0].shape[1], seed)
    statistic = judge(problem, plan, products, errors).statistic(problem.rule)
    return np.where(problem.requirement.margin(products) > 0, statistic, -np.inf)


def simulate(problem: Problem, rules: Sequence[Rule], plan: Plan, iterations: int, seed: Seed) -> dict[Key, Array]:
    """One chunk: cost and hours, and each rule's statistic for the planning product and the null product."""
    runs = draw(problem, plan, iterations, seed)
    cost, hours = cost_and_hours([run.level for run in runs], [run.times for run in runs], problem.lab, problem.prices)
    figures: dict[Key, Array] = {("lab", "cost"): cost, ("lab", "hours"): hours}
    if isinstance(plan, SuccessRun) or not rules:
        return figures

    errors = [run.errors for run in runs]
    planning = _judge_runs(problem, runs, problem.product)
    # Fixed times censor the null product differently. Without them its test is the same test on a shorter scale.
    fixed_times = problem.lab.inspect_every is not None or any(math.isfinite(level.runout) for level in plan.levels)
    null, demand = planning, problem.margin
    if fixed_times:
        null, demand = judge(problem, plan, problem.null_product, errors, planning.fits), 0.0
    for rule in rules:
        figures["planning", rule] = planning.statistic(rule)
        figures["null", rule] = null.statistic(rule, demand)
    if problem.robust:
        figures["uncertain", problem.rule] = deserved_statistic(problem, plan, errors, seed)
    return figures


def _judge_runs(problem: Problem, runs: list[LevelRun], product: Product, near: Fits | None = None) -> Judge:
    estimated = problem.estimated([run.level.load for run in runs])
    sample = observe(runs, product, problem.product, estimated)
    return Judge(fit_sample(sample, estimated, near=near), problem.requirement)
