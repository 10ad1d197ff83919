"""How often a plan passes products other than the planned one. Its marks, and what its fit relies on, stay fixed."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from ...models.arrays import Array
from ...models.life.product import Product
from ...models.life.uncertainty import Value
from ...models.testing.plan import LifeTest, Plan, SuccessRun
from ..problem import Problem
from . import success_run
from .bootstrap import Draws, deserved_statistic, judge
from .rules import RULES
from .score import averaged_pass_rate
from .simulation import Key, Seed, Simulation


@dataclass(frozen=True, eq=False)
class Truth:
    product: Product | None  # None for another of the uncertain products in each test, of which only s > 0 may pass
    differing: frozenset[Value] = frozenset()  # the values that are not as planned


def pass_rates(
    problem: Problem, plan: Plan, critical: float, truths: Sequence[Truth], simulation: Simulation
) -> list[float]:
    """A success run has no critical value."""
    if isinstance(plan, SuccessRun):
        return [success_run.proves(problem, plan) * _exact(problem, plan, truth.product) for truth in truths]
    results = simulation.tallies(truths, lambda _: plan.specimens, partial(statistics, problem, plan))
    return [tallies["true", problem.rule].share_reaching(critical) for tallies in results]


def statistics(problem: Problem, plan: LifeTest, truth: Truth, iterations: int, seed: Seed) -> dict[Key, Array]:
    specimens = [level.specimens for level in plan.levels]
    draws = Draws.of(problem, truth.product or problem.product, specimens, iterations, seed)
    if truth.product is None:
        return {("true", problem.rule): deserved_statistic(problem, plan, draws, seed)}
    judged = judge(problem, plan.levels, truth.product, draws.keeping(truth.differing))
    return {("true", problem.rule): RULES[problem.rule].statistic(judged, 0.0)}


def _exact(problem: Problem, plan: SuccessRun, product: Product | None) -> float:
    if product is None:
        return averaged_pass_rate(problem, plan)
    curved = any(len(true.b1) > len(mode.b1) for true, mode in zip(product.modes, problem.product.modes, strict=True))
    return float(
        success_run.pass_rate(problem, plan, product, problem.requirement.of_other(product) if curved else None)
    )
