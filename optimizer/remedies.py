"""Where no plan fits or none reaches the target: which limits bind, found by lifting them and searching again."""

import itertools
import math
from dataclasses import replace

import numpy as np

from ..objectives.lab import within
from ..objectives.problem import Problem
from ..objectives.score import Score
from ..objectives.workers import no_progress
from .closer import CloserLook, Quest
from .goals import MISSED, Goal, figures_of
from .optimum import Remedy
from .picking import score_success_runs
from .polish import Neighbourhood, polish
from .rescoring import Rescorer
from .search import start
from .settings import Settings
from .space import Space

_ANY_CHANCE = 1e-3


def find_remedies(problem: Problem, settings: Settings, jobs: int, nothing_fits: bool) -> tuple[Remedy, ...]:
    """The fewest limits whose lifting reaches the target; and if nothing fits, what the smallest legal test takes."""
    limits = {
        "cost": problem.budget.cost,
        "hours": problem.budget.hours,
        "specimens": problem.lab.max_specimens or math.inf,
    }
    present = [name for name, limit in limits.items() if math.isfinite(limit)]
    found: dict[object, Remedy] = {}
    for target in (_ANY_CHANCE, settings.target) if nothing_fits else (settings.target,):
        for count in range(1, len(present) + 1):
            scores = (
                _lifted(problem, replace(settings, target=target), jobs, lifted)
                for lifted in itertools.combinations(present, count)
            )
            remedies = [remedy for score in scores if score and (remedy := _remedy(problem, score, limits)).limits]
            found |= {remedy.score.plan: remedy for remedy in remedies}
            if remedies:
                break
    return tuple(found.values())


def _remedy(problem: Problem, score: Score, limits: dict[str, float]) -> Remedy:
    needs = {"cost": score.cost.upper, "hours": score.hours.upper, "specimens": score.plan.specimens}
    fits = bool(problem.budget.allows(score.cost.upper, score.hours.upper))
    return Remedy(
        tuple(name for name in limits if not within(needs[name], limits[name])), replace(score, within_budget=fits)
    )


def _lifted(problem: Problem, settings: Settings, jobs: int, lifted: tuple[str, ...]) -> Score | None:
    """The plan that reaches the target without these limits, and exceeds them by little."""
    budget = replace(problem.budget, **{name: math.inf for name in lifted if name != "specimens"})
    lab = replace(problem.lab, max_specimens=None) if "specimens" in lifted else problem.lab
    problem = replace(problem, budget=budget, lab=lab)
    space, generator = Space.of(problem, settings), np.random.default_rng(settings.seed)
    rescorer = Rescorer(problem, settings, jobs, no_progress)
    goal = Goal.of(problem, "fastest" if lifted == ("hours",) else "cheapest", settings.target)

    scores = rescorer.report(score_success_runs(space, rescorer, [goal], with_front=False))
    archive, neighbourhood = start(space, generator)[0], Neighbourhood(space, generator)
    elites = archive.elites()
    if len(elites) and goal.loss(elites.figures).min() < MISSED + 0.2:
        polish(archive, neighbourhood, rounds=4)
        look, quest = CloserLook(rescorer, neighbourhood), Quest(goal, archive.elites())
        look.explore([quest])
        scores += filter(None, [look.settle(quest)])
    return scores[int(goal.loss(figures_of(problem, scores)).argmin())] if scores else None
