"""How far a test's life line must be extended to reach the field."""

import numpy as np

from ...models.testing.plan import LifeTest, Plan
from ..problem import Problem


def extrapolation(problem: Problem, plan: Plan) -> float | None:
    """From the nearest test load to the damage-weighted field load, in spans of the test loads, on the law's x.

    It is 0 where the field lies between the test loads, and None for a plan with one level.
    """
    if not isinstance(plan, LifeTest) or len(plan.levels) < 2:
        return None
    x = problem.product.law.x(np.array([level.load for level in plan.levels]))
    field = problem.requirement.damage.at(problem.product.b1)[1]
    return float(max(x.min() - field, field - x.max(), 0.0) / np.ptp(x))
