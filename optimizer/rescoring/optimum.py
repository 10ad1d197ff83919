"""What a search finds."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...objectives.problem import Problem
from ...objectives.success.score import Score
from ..surrogate.goals import price

if TYPE_CHECKING:
    import optuna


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

    limits: tuple[str, ...]  # of "cost", "hours" and "specimens"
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


def pick(problem: Problem, scores: Sequence[Score], target: float) -> Picks:
    allowed = [score for score in scores if score.within_budget and score.merit > 0]
    enough = [score for score in allowed if score.merit >= target]
    timed = enough if problem.lab.life_per_hour else []
    return Picks(
        min(allowed, key=lambda score: (-score.merit, price(problem, score), score.hours.median), default=None),
        min(enough, key=lambda score: (price(problem, score), -score.merit, score.hours.median), default=None),
        min(timed, key=lambda score: (score.hours.median, price(problem, score), -score.merit), default=None),
    )


def undominated(problem: Problem, scores: Sequence[Score]) -> list[Score]:
    """By rising cost. No plan on the front beats another in P_ts, median cost and median duration at once.

    A plan can do that and still be over budget, if it scatters more. It then gives way to the one that can be picked.
    """
    figures = {score: (price(problem, score), -score.merit, score.hours.median) for score in scores}

    def beats(one: Score, other: Score) -> bool:
        return all(map(operator.le, figures[one], figures[other]))

    front: list[Score] = []
    for score in sorted(figures, key=lambda score: (not score.within_budget, figures[score])):
        if not any(beats(other, score) or beats(score, other) for other in front):
            front.append(score)
    return sorted(front, key=figures.__getitem__)
