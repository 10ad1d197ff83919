"""Where no plan fits or none reaches the target: which limits bind, found by lifting them and searching again."""

import itertools
import math
from dataclasses import replace

import numpy as np

from ...models.testing.plan import Plan
from ...objectives.lab import within
from ...objectives.problem import Problem
from ...objectives.success.score import Score
from ..settings import Settings
from ..space.genes import Space
from ..surrogate.goals import MISSED, Goal, Kind, figures_of
from ..surrogate.polish import Neighbourhood, polish
from ..surrogate.starts import start
from .front import spread
from .optimum import Remedy
from .picking import score_success_runs
from .refinement import Quest, Refinement
from .rescorer import Rescorer

_ANY_CHANCE = 1e-3
_AROUND = 14
_WORTH_ALL_ITERATIONS = 300  # specimens
_LEAST_EXCESS: dict[tuple[str, ...], Kind] = {("hours",): "fastest", ("specimens",): "fewest"}


def find_remedies(rescorer: Rescorer, nothing_fits: bool) -> tuple[Remedy, ...]:
    """The fewest limits whose lifting reaches the target; and if nothing fits, what the smallest legal test takes."""
    problem, settings = rescorer.problem, rescorer.settings
    limits = {
        "cost": problem.budget.cost,
        "hours": problem.budget.hours,
        "specimens": problem.lab.max_specimens or math.inf,
    }
    present = [name for name, limit in limits.items() if math.isfinite(limit)]
    found: dict[Plan, Remedy] = {}
    for target in (_ANY_CHANCE, settings.target) if nothing_fits else (settings.target,):
        for count in range(1, len(present) + 1):
            lifted = (
                _lifted(rescorer, replace(settings, target=target), names, nothing_fits and target == settings.target)
                for names in itertools.combinations(present, count)
            )
            remedies = [remedy for scores in lifted if scores and (remedy := _remedy(problem, scores, limits)).limits]
            found |= {remedy.score.plan: remedy for remedy in remedies}
            if remedies:
                break
    return tuple(found.values())


def _remedy(problem: Problem, scores: list[Score], limits: dict[str, float]) -> Remedy:
    score, *around = (
        replace(score, within_budget=bool(problem.budget.allows(score.cost.upper, score.hours.upper)))
        for score in scores
    )
    needs = {"cost": score.cost.upper, "hours": score.hours.upper, "specimens": score.plan.specimens}
    return Remedy(tuple(name for name in limits if not within(needs[name], limits[name])), score, tuple(around))


def _lifted(rescorer: Rescorer, settings: Settings, lifted: tuple[str, ...], with_front: bool) -> list[Score]:
    """The plan that reaches the target without these limits and exceeds them by little, then the front around it."""
    problem = rescorer.problem
    budget = replace(problem.budget, **{name: math.inf for name in lifted if name != "specimens"})
    lab = replace(problem.lab, max_specimens=None) if "specimens" in lifted else problem.lab
    problem = replace(problem, budget=budget, lab=lab)
    space, generator = Space.of(problem, settings), np.random.default_rng(settings.seed)
    rescorer = rescorer.lifted(problem, settings)
    goal = Goal.of(problem, _LEAST_EXCESS.get(lifted, "cheapest"), settings.target)

    scores = rescorer.report(score_success_runs(space, rescorer, [goal], with_front=False))
    archive, neighbourhood = start(space, generator, goal.kind == "fewest")[0], Neighbourhood(space, generator)
    elites = archive.elites()
    if len(elites) and goal.loss(elites.figures).min() < MISSED + 0.2:
        polish(archive, neighbourhood, rounds=8)
        refinement = Refinement(rescorer, neighbourhood)
        small = elites.figures.specimens[goal.loss(elites.figures).argmin()] <= _WORTH_ALL_ITERATIONS
        quest = Quest(goal, archive.elites(), decisive=settings.target > _ANY_CHANCE and small)
        refinement.explore([quest])
        scores += filter(None, [refinement.settle(quest)])
    if not scores:
        return []
    winner = scores[int(goal.loss(figures_of(problem, scores)).argmin())]
    if not with_front:
        return [winner]
    elites = archive.elites(archive.fastest if goal.kind == "fastest" else archive.in_time)
    elites = elites[elites.figures.merit < (1 + settings.target) / 2]
    return [winner, *rescorer.report(elites[spread(elites.figures, _AROUND)].plans(space))]
