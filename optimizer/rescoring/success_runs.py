"""Which success runs are worth a simulation of their cost and duration."""

from dataclasses import replace

import numpy as np

from ...models.testing.plan import Plan
from ..settings import REACH
from ..space.genes import Space
from ..surrogate.goals import MISSED, Goal
from ..surrogate.success_runs import success_run_candidates
from .front import cheapest_for_each_chance, spread
from .rescorer import Rescorer

_RUNS_ON_FRONT = 14
_RUNS_TRIED = 12


def score_success_runs(space: Space, rescorer: Rescorer, goals: list[Goal], with_front: bool = True) -> list[Plan]:
    """Those that may stand on the front or be picked, with fresh scores."""
    runs, figures = success_run_candidates(space)
    columns: list[int] = []
    for hours in {space.problem.budget.hours, REACH * space.problem.budget.hours} if with_front else ():
        front = cheapest_for_each_chance(space.problem, figures, hours)
        columns += front[spread(figures.columns(front), _RUNS_ON_FRONT)].tolist()
    for goal in goals if runs else ():
        # The rough cost may be off either way, so the limits close in until the simulation agrees.
        for slack in np.linspace(0.06, -0.16, _RUNS_TRIED):
            losses = replace(goal, cost=goal.cost * (1 + slack), hours=goal.hours * (1 + slack)).loss(figures)
            column = int(losses.argmin())
            if losses[column] >= MISSED:
                break
            (score,) = rescorer.report([runs[column]])
            if score.within_budget and not score.borderline and (goal.kind == "best" or score.merit >= goal.target):
                columns.append(column)
                break
    return [score.plan for score in rescorer.report(runs[column] for column in sorted(set(columns)))]
