"""Which failure mode holds a plan's P_ts back, and what would help."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...models.life.mode import KNOWN, Knowledge
from ...models.life.stresses import Load, as_load
from ...models.life.uncertainty import END
from ...models.testing.plan import Level, LifeTest
from ...models.testing.plan_batch import PlanBatch
from ...objectives.problem import Problem
from ...objectives.success.analytic import Precision, analytic, failures_by_mode
from ...objectives.success.modes import failures_of_modes
from ...objectives.success.score import Score
from ..space.cells import Cells
from .enlarging import enlarged
from .rescorer import Rescorer

SLOPE_TOLERANCE, SCATTER_TOLERANCE = 0.1, 0.15  # as shares: what a standard or a predecessor mostly gives
_MORE = 0.25  # of the specimens
_WORTH_SAYING = 0.01
_MOST_LOADS = 60


@dataclass(frozen=True)
class Help:
    p_ts: float
    specimens: int  # in all, or at the further load
    load: Load | None = None


@dataclass(frozen=True)
class LimitingMode:
    """A help is None where it would gain less than a point."""

    index: int
    share_of_variance: float  # of the estimate of δ
    expected_failures: float
    tolerance: Help | None = None
    load: Help | None = None
    specimens: Help | None = None


def limiting_mode(rescorer: Rescorer, score: Score) -> LimitingMode | None:
    """The one that it would pay most to know. An unseen mode adds no variance, and can still bar a likelihood rule."""
    problem, field = rescorer.problem, rescorer.problem.product.field_modes
    if len(field) < 2 or not isinstance(score.plan, LifeTest):
        return None
    plan = LifeTest(score.plan.levels)

    def chance(plan: LifeTest, index: int = 0, knowledge: Knowledge | None = None) -> float:
        known = (*problem.knowledge[:index], knowledge or problem.knowledge[index], *problem.knowledge[index + 1 :])
        varied = rescorer.lifted(replace(problem, knowledge=known), replace(rescorer.settings, better_life=1.0))
        return varied.screen([plan])[0].merit

    variances = np.nan_to_num(Precision.of(problem, PlanBatch.of([plan]), problem.product).variances(), posinf=1e100)
    shares, before = variances.ravel() / variances.sum(), chance(plan)
    if_known = [
        chance(plan, index, Knowledge((KNOWN,) * len(problem.knowledge[index].slopes), KNOWN)) for index in field
    ]
    place = int(np.argmax(if_known + _WORTH_SAYING * shares))
    index = field[place]

    def helps(after: float, specimens: int, load: Load | None = None) -> Help | None:
        """The short simulations share their random numbers, so that their difference is better than either."""
        gain = after - before
        return (
            Help(min(score.merit + gain, max(after, score.merit)), specimens, load) if gain >= _WORTH_SAYING else None
        )

    larger = enlarged(plan, 1 + _MORE)
    further = {
        level: chance(LifeTest((*plan.levels, level)))
        for level in _further_levels(problem, plan, index, max(larger.specimens - plan.specimens, 4))
    }
    level = max(further, key=further.__getitem__, default=None)
    return LimitingMode(
        index,
        float(shares[place]),
        float(failures_of_modes(problem, plan)[index].sum()),
        helps(chance(plan, index, _with_tolerances(problem, index)), plan.specimens),
        level and helps(further[level], level.specimens, level.load),
        helps(chance(larger), larger.specimens),
    )


def _with_tolerances(problem: Problem, index: int) -> Knowledge:
    own, b1 = problem.knowledge[index], problem.product.modes[index].b1
    slopes = (min(sd, SLOPE_TOLERANCE * abs(b) / END) if b else sd for sd, b in zip(own.slopes, b1, strict=True))
    return Knowledge(tuple(map(float, slopes)), min(own.scatter, math.log1p(SCATTER_TOLERANCE) / END))


def _further_levels(problem: Problem, plan: LifeTest, index: int, specimens: int) -> list[Level]:
    """Run to failure, in time: where the mode shows most, and where the formula sees the highest P_ts."""
    lab, product = problem.lab, problem.product
    if not (product.accelerated and lab.states_loads):
        return []
    loads = Cells.of(problem).loads
    hours = product.life(loads, 1 - 0.5 / specimens) * lab.pace(loads) * lab.calendar
    loads = loads[(hours <= problem.budget.hours) | (lab.life_per_hour is None)]
    some = map(as_load, loads[:: math.ceil(len(loads) / _MOST_LOADS) or 1])
    levels = [Level(load, specimens) for load in some if load not in plan.loads]
    if not levels:
        return []
    seen = failures_by_mode(product, PlanBatch.of([LifeTest((level,)) for level in levels]))[index][0]
    merit = analytic(problem, PlanBatch.of([LifeTest((*plan.levels, level)) for level in levels], product)).p_ts
    return [levels[int(best)] for best in {seen.argmax(), merit.argmax()}]
