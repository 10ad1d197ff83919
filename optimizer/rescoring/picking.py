"""From the surrogate's archive to plans with fresh scores: the front, the picks, and what they are compared with."""

import numpy as np

from ...models.testing.plan import LifeTest, Plan
from ...objectives.problem import Problem
from ...objectives.success.score import Score
from ..space.genes import Space
from ..surrogate.archive import Archive
from ..surrogate.candidates import joined
from ..surrogate.goals import Goal, price
from ..surrogate.polish import Neighbourhood
from ..surrogate.textbook import textbook_candidates, textbook_names
from .front import front_candidates, sound_front
from .optimum import Picks, pick, undominated
from .refinement import Quest, Refinement
from .rescorer import Rescorer

_GAPS = 0.2  # if more of the surrogate's front proves flawed, other plans must fill its place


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
            decisive=True,
            roams=False,
        )
        for name in textbook_names(space)
    }
    quests += by_levels if len(levels) > 1 else []
    refinement.explore([*quests, *textbook.values()])
    # The saving is told against the best of them. With less effort than the picks get, it would be overstated.
    rival = min(textbook.values(), key=refinement.least_loss, default=None)
    for quest in textbook.values():
        quest.decisive = quest is rival

    winners = [score.plan for quest in quests if (score := refinement.settle(quest))]
    compared = {name: refinement.settle(quest) for name, quest in textbook.items()}
    winners += [score.plan for score in compared.values() if score and _searched(space, score.plan)]
    # Of the plans near the front, those join it that the simulation has put on it.
    screened = rescorer.screen(joined([front, near]).plans(space))
    if sum(map(rescorer.flawed, screened)) > _GAPS * len(screened):
        screened += rescorer.screen(sound_front(space, elites, refinement.corrected(elites)).plans(space))
    sound = [score for score in screened if not rescorer.flawed(score)]
    chosen = [score.plan for score in undominated(space.problem, sound or screened)]
    chosen += front[np.argsort(front.figures.merit)[-1:]].plans(space)  # its lead is too small for a short simulation
    rescorer.report(chosen)
    return [*chosen, *winners], compared, refinement


def decide(rescorer: Rescorer, plans: list[Plan]) -> tuple[list[Score], Picks]:
    """The front and the picks. A plan that would be picked gets all iterations first, which may unseat it."""
    problem, settings, plans = rescorer.problem, rescorer.settings, list(dict.fromkeys(plans))
    while True:
        scores = rescorer.report(plans)
        picks = pick(rescorer, _offered(rescorer, scores))
        picked = [score for score in (picks.best, picks.cheapest, picks.fastest) if score]
        if hasty := [score.plan for score in picked if score.iterations < settings.iterations]:
            rescorer.report(hasty, decisive=True)
        elif not any([rescorer.check_corner(score) for score in picked]):
            break
    # A plan that was passed over must not look like the better choice on the front.
    shown = [score for score in scores if not _outdoes(problem, score, picks, settings.target)]
    sound = [score for score in shown if not rescorer.flawed(score)]
    return undominated(problem, shown if any(map(rescorer.flawed, picked)) or not sound else sound, picked), picks


def _offered(rescorer: Rescorer, scores: list[Score]) -> list[Score]:
    """Another simulation could find a borderline plan over budget, so it is not offered if any other is within."""
    sure = [score for score in scores if not score.borderline or score.iterations < rescorer.settings.iterations]
    return sure if any(score.within_budget and score.merit > 0 for score in sure) else scores


def _outdoes(problem: Problem, score: Score, picks: Picks, target: float) -> bool:
    cheaper = picks.cheapest is None or price(problem, score) < price(problem, picks.cheapest)
    faster = picks.fastest is not None and score.usual_hours < picks.fastest.usual_hours
    likelier = picks.best is not None and score.merit > picks.best.merit
    return score.within_budget and (likelier or (score.merit >= target and (cheaper or faster)))


def levels_of(plan: Plan) -> int:
    return len(plan.levels) if isinstance(plan, LifeTest) else 1


def _searched(space: Space, plan: Plan) -> bool:
    """Whether [search] allows a textbook plan, which then competes like any other."""
    assert isinstance(plan, LifeTest)
    settings = space.settings
    gaps = np.abs(np.diff(space.problem.product.stresses.x(plan.loads)[0])) if space.cells.on_a_line else np.ones(1)
    spaced = bool(np.all(gaps >= (settings.min_spacing - 1e-9) * gaps.mean()))
    return (
        spaced and plan.censoring in settings.censoring and settings.levels[0] <= len(plan.levels) <= settings.levels[1]
    )
