"""From the surrogate's archive to plans with fresh scores: the front, the picks, and what they are compared with."""

import numpy as np

from ...models.testing.plan import LifeTest, Plan
from ...objectives.success.score import Score
from ..settings import REACH
from ..space.genes import Space
from ..surrogate.archive import Archive
from ..surrogate.candidates import Figures, joined
from ..surrogate.goals import MISSED, Goal
from ..surrogate.polish import Neighbourhood
from ..surrogate.success_runs import success_run_candidates
from ..surrogate.textbook import SHARES, textbook_candidates
from .front import cheapest_for_each_chance, front_candidates, spread
from .optimum import Picks, pick, undominated
from .refinement import Quest, Refinement
from .rescorer import Rescorer

_RUNS_ON_FRONT = 14
_RUNS_TRIED = 12


def goals_of(space: Space) -> list[Goal]:
    kinds = ("best", "cheapest", "fastest") if space.problem.lab.life_per_hour else ("best", "cheapest")
    return [Goal.of(space.problem, kind, space.settings.target) for kind in kinds]


def score_life_tests(
    archive: Archive, neighbourhood: Neighbourhood, rescorer: Rescorer
) -> tuple[list[Plan], dict[str, Score | None], Refinement]:
    """The plans that may stand on the front, all with fresh scores, and the textbook plans."""
    space, goals, elites = neighbourhood.space, goals_of(neighbourhood.space), archive.elites()
    refinement = Refinement(rescorer, neighbourhood)
    front, near = front_candidates(space, archive, goals)
    refinement.simulate(joined([front, near]))

    levels = sorted({family.levels for family in space.families})
    quests = [Quest(goal, elites, decisive=True) for goal in goals]
    by_levels = [Quest(goal, elites[elites.levels == count], levels=count) for count in levels for goal in goals[:2]]
    textbook = {
        name: Quest(
            Goal("cheapest", space.settings.target, np.inf, space.problem.budget.hours),
            textbook_candidates(space, name),
            decisive=True,  # with less effort than the picks get, the saving would be overstated
            roams=False,
        )
        for name, shares in SHARES.items()
        if len(space.loads) >= len(shares)
    }
    quests += by_levels if len(levels) > 1 else []
    refinement.explore([*quests, *textbook.values()])

    winners = [score.plan for quest in quests if (score := refinement.settle(quest))]
    compared = {name: refinement.settle(quest) for name, quest in textbook.items()}
    winners += [score.plan for score in compared.values() if score and _searched(space, score.plan)]
    # Of the plans near the front, those join it that the simulation has put on it.
    chosen = [score.plan for score in undominated(space.problem, rescorer.screen(joined([front, near]).plans(space)))]
    rescorer.report(chosen)
    return [*chosen, *winners], compared, refinement


def score_success_runs(space: Space, rescorer: Rescorer, goals: list[Goal], with_front: bool = True) -> list[Plan]:
    """Those that may stand on the front or be picked, with fresh scores."""
    runs, figures = success_run_candidates(space)
    columns: list[int] = []
    for hours in {space.problem.budget.hours, REACH * space.problem.budget.hours} if with_front else ():
        front = cheapest_for_each_chance(space.problem, figures, hours)
        columns += front[spread(Figures(*(figure[front] for figure in figures)), _RUNS_ON_FRONT)].tolist()
    for goal in goals if runs else ():
        # The rough cost may be off either way, so the limits close in until the simulation agrees.
        for slack in np.linspace(0.06, -0.16, _RUNS_TRIED):
            losses = Goal(goal.kind, goal.target, goal.cost * (1 + slack), goal.hours * (1 + slack)).loss(figures)
            column = int(losses.argmin())
            if losses[column] >= MISSED:
                break
            (score,) = rescorer.report([runs[column]])
            if score.within_budget and not score.borderline and score.merit >= goal.target:
                columns.append(column)
                break
    return [score.plan for score in rescorer.report(runs[column] for column in sorted(set(columns)))]


def decide(rescorer: Rescorer, plans: list[Plan]) -> tuple[list[Score], Picks]:
    """The front and the picks. A plan that would be picked gets all iterations first, which may unseat it."""
    problem, settings, plans = rescorer.problem, rescorer.settings, list(dict.fromkeys(plans))
    while True:
        front = undominated(problem, rescorer.report(plans))
        picks = pick(problem, front, settings.target)
        picked = [score for score in (picks.best, picks.cheapest, picks.fastest) if score]
        if hasty := [score.plan for score in picked if score.iterations < settings.iterations]:
            rescorer.report(hasty, decisive=True)
            continue
        # Another simulation could find such a plan over budget, so it is not offered if any other is within.
        doubtful = {score.plan for score in picked if score.borderline}
        if not doubtful or not any(score.within_budget and not score.borderline for score in front):
            return front, picks
        plans = [plan for plan in plans if plan not in doubtful]


def levels_of(plan: Plan) -> int:
    return len(plan.levels) if isinstance(plan, LifeTest) else 1


def _searched(space: Space, plan: Plan) -> bool:
    """Whether [search] allows a textbook plan, which then competes like any other."""
    assert isinstance(plan, LifeTest)
    settings = space.settings
    gaps = np.abs(np.diff(space.problem.product.law.x([level.load for level in plan.levels])))
    spaced = bool(np.all(gaps >= (settings.min_spacing - 1e-9) * gaps.mean()))
    return (
        spaced and plan.censoring in settings.censoring and settings.levels[0] <= len(plan.levels) <= settings.levels[1]
    )
