"""How much a test sees of each failure mode."""

import numpy as np

from ...models.arrays import Array
from ...models.life.product import fraction_of_first, shares_of_first
from ...models.testing.plan import LifeTest, Plan, SuccessRun
from ...models.testing.plan_batch import PlanBatch
from ..problem import Problem
from . import success_run
from .analytic import failures_by_mode

UNSEEN = 0.5  # a mode with fewer expected failures is more likely than not to be missed


def failures_of_modes(problem: Problem, plan: Plan) -> Array:
    """Expected if every stage is run: a row for each mode, and a column for each level in the plan's order."""
    if isinstance(plan, SuccessRun):
        return _in_success_run(problem, plan)[:, None]
    alone = [PlanBatch.of([LifeTest((level,))]) for level in plan.levels]
    return np.hstack([np.reshape(failures_by_mode(problem.product, level), (-1, 1)) for level in alone])


def _in_success_run(problem: Problem, plan: SuccessRun) -> Array:
    product, lives = problem.product, success_run.lives_in_test(problem, plan.load, problem.product)
    failing = fraction_of_first(lives, np.log(success_run.as_level(problem, plan).runout))
    found = np.zeros(len(product.modes))
    found[product.field_modes if plan.load is None else slice(None)] = shares_of_first(lives, float(failing))
    return plan.specimens * failing * found
