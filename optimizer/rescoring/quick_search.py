"""A short search for one plan, where a study is only varied to see what that would buy."""

from dataclasses import replace

import numpy as np

from ...objectives.success.score import Score
from ..space.genes import Space
from ..surrogate.candidates import recoded
from ..surrogate.goals import MISSED, Goal
from ..surrogate.polish import Neighbourhood, polish
from ..surrogate.starts import start
from .front import spread
from .refinement import Quest, Refinement
from .rescorer import Rescorer
from .success_runs import score_success_runs

_AROUND = 14
_WORTH_ALL_ITERATIONS = 300  # specimens


def quick_search(rescorer: Rescorer, goal: Goal, decisive: bool, with_front: bool = False) -> list[Score]:
    """The plan that meets the goal, if there is one, and then the front around it. Success runs compete too."""
    problem, settings = rescorer.problem, rescorer.settings
    space, generator = Space.of(problem, replace(settings, stages=(1, 1))), np.random.default_rng(settings.seed)
    scores = rescorer.report(score_success_runs(space, rescorer, [goal], with_front=False))
    archive, neighbourhood = start(space, generator, goal.kind == "fewest")[0], Neighbourhood(space, generator)
    archive.offer(recoded(space, rescorer.earlier))
    elites = archive.elites()
    if len(elites) and goal.loss(elites.figures).min() < MISSED + 0.2:
        polish(archive, neighbourhood, rounds=8)
        refinement = Refinement(rescorer, neighbourhood)
        small = elites.figures.specimens[goal.loss(elites.figures).argmin()] <= _WORTH_ALL_ITERATIONS
        quest = Quest(goal, archive.elites(), decisive=decisive and small)
        refinement.explore([quest])
        scores += filter(None, [refinement.settle(quest)])
    if not scores:
        return []
    winner = scores[int(goal.loss(rescorer.figures(scores)).argmin())]
    if not with_front:
        return [winner]
    elites = archive.elites(archive.fastest if goal.kind == "fastest" else archive.in_time)
    elites = elites[elites.figures.merit < (1 + settings.target) / 2]
    return [winner, *rescorer.report(elites[spread(elites.figures, _AROUND)].plans(space))]
