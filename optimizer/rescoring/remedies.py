"""Where no plan fits or none reaches the target: which limits bind, found by lifting them and searching again."""

import itertools
import math
from dataclasses import replace

import numpy as np

from ...models.testing.plan import LifeTest, Plan
from ...models.testing.plan_batch import PlanBatch
from ...objectives.lab import within
from ...objectives.problem import Problem
from ...objectives.success.analytic import expected_failures
from ...objectives.success.score import Score
from ..settings import Settings
from ..space.genes import Space
from ..surrogate.goals import MISSED, Goal, Kind
from ..surrogate.starts import start
from .optimum import Remedy
from .quick_search import quick_search
from .rescorer import Rescorer

FAILURES = "min_failures_per_level"
_ANY_CHANCE = 1e-3
_LEAST_EXCESS: dict[tuple[str, ...], Kind] = {("cost",): "cheapest", ("hours",): "fastest", ("specimens",): "fewest"}


def find_remedies(rescorer: Rescorer, nothing_fits: bool) -> tuple[Remedy, ...]:
    """The fewest limits whose lifting reaches the target; and if nothing fits, what the smallest legal test takes.

    Of each kind, the least change comes first.
    """
    problem, settings = rescorer.problem, rescorer.settings
    limits = {
        "cost": problem.budget.cost,
        "hours": problem.budget.hours,
        "specimens": problem.lab.max_specimens or math.inf,
    }
    present = [name for name, limit in limits.items() if math.isfinite(limit)]
    found: dict[Plan, Remedy] = {}
    for target in (_ANY_CHANCE, settings.target) if nothing_fits else (settings.target,):
        for count in range(1, len(present) + 2):
            tried = [*present, *[FAILURES] * (settings.min_failures_per_level > 1)]
            lifted = (
                _lifted(rescorer, replace(settings, target=target), names, nothing_fits and target == settings.target)
                for names in itertools.combinations(tried, count)
            )
            remedies = [remedy for scores in lifted if scores and (remedy := _remedy(rescorer, scores, limits)).limits]
            remedies.sort(key=lambda remedy: _excess(remedy.score, limits))
            found |= {remedy.score.plan: remedy for remedy in remedies}
            if remedies:
                break
    return tuple(found.values())


def fewer_failures(problem: Problem, settings: Settings, goal: Goal) -> Settings | None:
    """With `min_failures_per_level` lowered by as little as meets the goal on the surrogate, or comes nearest."""
    losses: dict[Settings, float] = {}
    for failures in range(min(math.ceil(settings.min_failures_per_level) - 1, 3), 0, -1):
        eased = replace(settings, min_failures_per_level=failures)
        figures = start(Space.of(problem, eased), np.random.default_rng(settings.seed))[0].elites().figures
        losses[eased] = goal.loss(figures).min(initial=math.inf)
        if losses[eased] < MISSED and figures.merit[goal.loss(figures).argmin()] >= min(goal.target + 0.05, 0.99):
            return eased
    eased = min(losses, key=lambda eased: round(losses[eased], 2), default=None)
    return eased if eased and losses[eased] < MISSED + 0.05 else None


def fewest_failures(problem: Problem, plan: Plan) -> float:
    """Expected at any one level. A success run needs none."""
    if not isinstance(plan, LifeTest):
        return math.inf
    return float(expected_failures(problem, PlanBatch.of([plan], problem.product)).min())


def _needs(score: Score) -> dict[str, float]:
    return {"cost": score.cost.upper, "hours": score.hours.upper, "specimens": score.plan.specimens}


def _excess(score: Score, limits: dict[str, float]) -> float:
    return math.prod(max(need / limits[name], 1) for name, need in _needs(score).items())


def _remedy(rescorer: Rescorer, scores: list[Score], limits: dict[str, float]) -> Remedy:
    problem = rescorer.problem
    score, *around = (score.against(problem.budget) for score in scores)
    broken = [name for name, need in _needs(score).items() if not within(need, limits[name])]
    too_few = fewest_failures(problem, score.plan) < rescorer.settings.min_failures_per_level - 1e-6
    return Remedy((*broken, *[FAILURES] * too_few), score, tuple(around))


def _lifted(rescorer: Rescorer, settings: Settings, lifted: tuple[str, ...], with_front: bool) -> list[Score]:
    """The plan that reaches the target without these limits and exceeds them by little, then the front around it."""
    problem, names = rescorer.problem, tuple(name for name in lifted if name != FAILURES)
    limits = (problem.budget.cost, problem.budget.hours, problem.lab.max_specimens or math.inf)
    budget = replace(problem.budget, **{name: math.inf for name in names if name != "specimens"})
    lab = replace(problem.lab, max_specimens=None) if "specimens" in lifted else problem.lab
    problem = replace(problem, budget=budget, lab=lab)
    goal = replace(Goal.of(problem, _LEAST_EXCESS.get(names, "nearest"), settings.target), limits=limits)
    eased = fewer_failures(problem, settings, goal) if FAILURES in lifted else settings
    return (
        quick_search(rescorer.lifted(problem, eased), goal, settings.target > _ANY_CHANCE, with_front) if eased else []
    )
