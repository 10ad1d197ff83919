"""How far a test's life line must be extended to reach the field."""

import numpy as np

from ...models.testing.plan import LifeTest, Plan
from ..problem import Problem


def extrapolation(problem: Problem, plan: Plan) -> float | None:
    """From the nearest test load to the damage-weighted field load, in spans of the test loads, on the law's x.

    It is 0 where the field lies between the test loads, and None for a plan with one level. Of several stresses and
    modes, the farthest counts.
    """
    if not isinstance(plan, LifeTest) or len(plan.levels) < 2:
        return None
    reaches = [0.0]
    for index in problem.product.field_modes:
        mode = problem.product.modes[index]
        field = problem.requirement.damages[index].at(mode.b1).mean
        for x, own in zip(mode.stresses.x(plan.loads)[: len(mode.stresses)], field, strict=False):
            reaches += [max(x.min() - own, own - x.max()) / np.ptp(x)] if np.ptp(x) else []
    return float(max(reaches))
