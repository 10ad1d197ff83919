"""The same plan with more specimens."""

from dataclasses import replace

import numpy as np

from ...models.testing.plan import LifeTest
from ...objectives.success.score import Score
from ..space.genes import MOST_SPECIMENS
from ..surrogate.goals import probit
from .rescorer import Rescorer

_TRIES = 5


def enlarged(plan: LifeTest, factor: float) -> LifeTest:
    """Its failure counts and its stages grow alike."""
    stages, sizes = plan.stages, [round(level.specimens * factor) for level in plan.levels]
    if stages and stages.added:
        added = np.diff(np.round(np.cumsum(stages.added, axis=0) * factor).astype(int), axis=0, prepend=0)
        stages = replace(stages, added=tuple(map(tuple, added.tolist())))
    levels = (
        replace(level, specimens=size, failures=level.failures and max(round(level.failures * factor), 1))
        for level, size in zip(plan.levels, sizes, strict=True)
    )
    return LifeTest(tuple(levels), stages)


def large_enough(rescorer: Rescorer, plan: LifeTest, chance: float) -> Score | None:
    """The probit of P_ts grows about as the root of the specimens, which gives each next guess."""
    start = -probit(1 - rescorer.problem.requirement.confidence)
    factor, tried = 1.0, list[Score]()
    for _ in range(_TRIES):
        if plan.specimens * factor > MOST_SPECIMENS:
            break
        tried += rescorer.report([enlarged(plan, factor)], decisive=True)
        reached, error = tried[-1].merit, tried[-1].standard_error
        if reached >= chance and (factor == 1 or reached <= chance + 2 * error):
            break
        growth = (probit(chance + error) + start) / max(probit(reached) + start, 0.1)
        factor = max(factor * min(growth**2, 4), 1.0) + (reached < chance) / plan.specimens / 2
    return min(
        (score for score in tried if score.merit >= chance), key=lambda score: score.plan.specimens, default=None
    )
