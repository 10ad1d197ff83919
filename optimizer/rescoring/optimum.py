"""What a search finds."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from ...objectives.problem import Problem
from ...objectives.success.score import Score
from ..surrogate.goals import flaw, price
from .examination import Alternatives, Examination
from .rescorer import Rescorer

if TYPE_CHECKING:
    import optuna

_EQUAL = 2.5  # standard errors, within which two figures of P_ts count as equal
_SAVING = 0.03  # the share of the cost that is worth one of them
_UNSEEN = 4e-4  # a difference in P_ts that no printed digit shows
_PLAINER = 0.5  # and so many is one thing less for the lab to keep track of


@dataclass(frozen=True)
class Picks:
    """All are within budget. The last two reach the target. None is the fastest where durations are not known."""

    best: Score | None = None
    cheapest: Score | None = None
    fastest: Score | None = None

    @property
    def recommended(self) -> Score | None:
        return self.cheapest or self.best


@dataclass(frozen=True)
class Remedy:
    """A plan that reaches the target, or the smallest one allowed, once some limits are lifted."""

    limits: tuple[str, ...]  # of "cost", "hours", "specimens" and "min_failures_per_level"
    score: Score
    around: tuple[Score, ...]  # the front without those limits, if no plan at all fits within them


@dataclass(frozen=True)
class Optimum:
    front: tuple[Score, ...]
    picks: Picks
    textbook: dict[str, Score | None]
    by_levels: dict[int, Picks]
    smallest_success_run: Score | None
    remedies: tuple[Remedy, ...]
    rescored: tuple[tuple[float, float], ...]  # the surrogate's and the simulation's figure of each plan re-scored
    study: "optuna.Study | None"
    examined: dict[Score, Examination] = field(default_factory=dict)  # of each pick
    alternatives: Alternatives = field(default_factory=Alternatives)  # to the recommendation
    min_failures_per_level: float | None = None  # to which its default gave way
    without_stages: Score | None = None  # what would be recommended, where the search tried stages


def pick(rescorer: Rescorer, scores: Sequence[Score]) -> Picks:
    """Among sound plans. Where only flawed ones reach the target, or fit at all, the least flawed is offered."""
    problem, target = rescorer.problem, rescorer.settings.target
    allowed = [score for score in scores if score.within_budget and score.merit > 0]
    enough = _soundest(rescorer, [score for score in allowed if score.merit >= target])
    timed = enough if problem.lab.life_per_hour else []
    return Picks(
        _best(rescorer, enough or _soundest(rescorer, allowed)),
        min(enough, key=lambda score: (price(problem, score), -score.merit, score.usual_hours), default=None),
        min(timed, key=lambda score: (score.usual_hours, price(problem, score), -score.merit), default=None),
    )


def _soundest(rescorer: Rescorer, scores: list[Score]) -> list[Score]:
    figures = rescorer.figures(scores)
    flaws = flaw(figures, rescorer.settings.target)
    if len(scores) and flaws.all():
        return [scores[int((flaws + np.log(figures.cost) - figures.merit).argmin())]]
    return [score for score, own in zip(scores, flaws, strict=True) if not own]


def _best(rescorer: Rescorer, scores: list[Score]) -> Score | None:
    """Of those whose P_ts is the highest within the Monte Carlo error, the cheaper and plainer."""
    if not scores:
        return None
    figures = rescorer.figures(scores)
    top = scores[int(figures.merit.argmax())]
    behind = (top.merit - figures.merit) / max(top.standard_error, _UNSEEN)
    loss = (
        np.maximum(behind - 1, 0) + np.log(figures.cost) / _SAVING + _PLAINER * figures.intricacy + 1e-9 * figures.hours
    )
    return scores[int(np.where(behind <= _EQUAL, loss, np.inf).argmin())]


def undominated(problem: Problem, scores: Sequence[Score], kept: Sequence[Score] = ()) -> list[Score]:
    """By rising cost. No plan on the front beats another in P_ts, median cost and median duration at once.

    A plan can do that and still be over budget, if it scatters more. It then gives way to the one that can be picked,
    as all do to those that are `kept`.
    """
    figures = {score: (price(problem, score), -score.merit, score.usual_hours) for score in (*kept, *scores)}

    def beats(one: Score, other: Score) -> bool:
        return all(map(operator.le, figures[one], figures[other]))

    front: list[Score] = list(dict.fromkeys(kept))
    for score in sorted(figures, key=lambda score: (not score.within_budget, figures[score])):
        if not any(beats(other, score) or beats(score, other) for other in front):
            front.append(score)
    return sorted(front, key=figures.__getitem__)
