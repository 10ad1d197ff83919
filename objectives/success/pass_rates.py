"""How often a plan passes products other than the planned one. Its marks, and what its fit relies on, stay fixed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...models.life.product import Product
from ...models.life.uncertainty import Value
from ...models.testing.plan import LifeTest, Plan, SuccessRun
from ..problem import Problem
from . import success_run
from .bootstrap import course_of, uncertain_course
from .marks import NO_MARKS, Marks
from .score import averaged_pass_rate
from .simulation import Chunk, Seed, Simulation


@dataclass(frozen=True, eq=False)
class Truth:
    product: Product | None  # None for another of the uncertain products in each test, of which only s > 0 may pass
    differing: frozenset[Value] = frozenset()  # the values that are not as planned


def pass_rates(
    problem: Problem, plan: Plan, marks: Marks, truths: Sequence[Truth], simulation: Simulation
) -> list[float]:
    """A success run needs no marks."""
    if isinstance(plan, SuccessRun):
        return [success_run.proves(problem, plan) * _exact(problem, plan, truth.product) for truth in truths]
    results = simulation.tallies(truths, lambda _: plan.specimens, partial(statistics, problem, plan, marks=marks))
    return [tallies["true", problem.rule].share_reaching(marks.passing[-1]) for tallies in results]


def statistics(
    problem: Problem, plan: LifeTest, truth: Truth, iterations: int, seed: Seed, marks: Marks = NO_MARKS
) -> Chunk:
    """For the last mark to judge. A test in stages needs the earlier ones."""
    course = course_of(problem, plan, truth.product or problem.product, iterations, seed)
    if truth.product is not None:
        return {("true", problem.rule): replace(course, draws=course.draws.keeping(truth.differing)).outcomes(marks)}
    course = uncertain_course(course, seed)
    deserved = problem.requirement.margin(course.product) > 0
    return {("true", problem.rule): np.where(deserved, course.outcomes(marks), -np.inf)}


def _exact(problem: Problem, plan: SuccessRun, product: Product | None) -> float:
    if product is None:
        return averaged_pass_rate(problem, plan)
    curved = any(len(true.b1) > len(mode.b1) for true, mode in zip(product.modes, problem.product.modes, strict=True))
    return float(
        success_run.pass_rate(problem, plan, product, problem.requirement.of_other(product) if curved else None)
    )
