"""The fewest specimens with which an unaccelerated test reaches the target, for one way of stopping it."""

import bisect
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from ...models.testing.plan import Level, LifeTest
from ...models.testing.plan_batch import PlanBatch
from ...objectives.classic.approximations import likelihood_formula
from ...objectives.problem import Problem
from ...objectives.success.analytic import analytic
from ...objectives.success.score import Score
from ..settings import Settings
from ..space.genes import MOST_SPECIMENS

_CLOSE_ENOUGH = 0.005  # of the specimens: beyond 200, single ones drown in the Monte Carlo error
_FEW = 25  # specimens; with inspections, their ties make P_ts a sawtooth in the sample size
_HOPELESS = 0.1  # at the limit of specimens, the analytic P_ts is never this far too low


@dataclass(frozen=True)
class Stopping:
    """A test is stopped when this share of its specimens still runs: exactly, or as the planning values expect."""

    by: Literal["failures", "time"]
    censored: float

    def plan(self, problem: Problem, specimens: int) -> LifeTest:
        if self.by == "time" and self.censored:
            runout = float(problem.product.life(0.0, 1 - self.censored))
            digits = 3 + max(math.ceil(-math.log10(problem.product.modes[problem.main_mode].sigma)), 0)
            return LifeTest((Level(0.0, specimens, float(f"{runout:.{digits}g}")),))
        failures = specimens - math.floor(specimens * self.censored + 0.5)
        return LifeTest((Level(0.0, specimens, failures=failures if failures < specimens else None),))

    def sizes(self, settings: Settings) -> range:
        """From the fewest specimens that give enough failures."""
        failures = max(settings.min_failures_per_level, 2)
        return range(math.ceil(failures / (1 - self.censored) - 1e-9), MOST_SPECIMENS + 1)


def size_by_formula(problem: Problem, settings: Settings, stopping: Stopping) -> int | None:
    """By equation 41."""

    def enough(specimens: int) -> bool:
        return likelihood_formula(problem, stopping.plan(problem, specimens).levels[0]) >= settings.target

    sizes = stopping.sizes(settings)
    index = bisect.bisect_left(sizes, True, key=enough)
    return sizes[index] if index < len(sizes) else None


def size_by_simulation(
    problem: Problem, settings: Settings, stopping: Stopping, score: Callable[[LifeTest], Score]
) -> Score | None:
    """A test that reaches the target while the next smaller one does not. None past the limit of specimens."""
    sizes, target = stopping.sizes(settings), settings.target

    def surrogate(specimens: int) -> float:
        return float(analytic(problem, PlanBatch.of([stopping.plan(problem, specimens)])).p_ts[0])

    if not sizes or 0 < surrogate(sizes[-1]) < target - _HOPELESS:  # 0 only says that the surrogate cannot tell
        return None
    short, enough, found, bias, tries = sizes[0] - 1, sizes[-1] + 1, None, 0.0, 0
    while enough - short > (step := max(int(_CLOSE_ENOUGH * short), 1)) or (found is None and short < sizes[-1]):
        if tries < 5:  # the surrogate, corrected by its last error, mostly lands next to the answer
            guess = sizes[0] + bisect.bisect_left(sizes, target - bias, key=surrogate)
        else:
            guess = round(math.sqrt(max(short, 1) * enough))
        specimens = min(max(guess, short + step), max(enough - step, short + 1))
        scored = score(stopping.plan(problem, specimens))
        bias, tries = scored.merit - surrogate(specimens), tries + 1
        if scored.merit >= target:
            enough, found = specimens, scored
        else:
            short = specimens
    if problem.lab.inspect_every is not None and enough <= _FEW:
        smaller = (score(stopping.plan(problem, specimens)) for specimens in range(sizes[0], enough))
        return next((scored for scored in smaller if scored.merit >= target), found)
    return found
