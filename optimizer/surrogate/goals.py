"""What a pick asks of a plan."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from ...models.arrays import Array, Number
from ...models.testing.plan import LifeTest
from ...objectives.lab import within
from ...objectives.problem import Problem
from ...objectives.success.score import Score
from .candidates import Figures

Kind = Literal["best", "cheapest", "fastest", "fewest"]  # the last is for the fewest specimens

_SURE = 0.9995  # no simulation tells plans apart above this
PLAINNESS = 0.003  # a run-out must save that share of the cost to be worth setting
MISSED = 1e4  # every loss from here on is that of a plan that breaks a limit


def probit(chance: Number) -> Number:
    return special.ndtri(np.clip(chance, 1 - _SURE, _SURE))


def cost_limit(problem: Problem) -> float:
    return math.inf if problem.prices.free else problem.budget.cost


def price(problem: Problem, score: Score) -> float:
    """The median cost. Where nothing has a price, fewer specimens count as cheaper."""
    return score.plan.specimens if problem.prices.free else score.cost.median


def figures_of(problem: Problem, scores: list[Score]) -> Figures:
    def row(score: Score) -> tuple[float, ...]:
        levels = score.plan.levels if isinstance(score.plan, LifeTest) else ()
        intricacy = sum(2 + level.stops_early for level in levels)
        cost = price(problem, score)
        return (
            score.merit,
            cost,
            score.cost.upper or cost,
            score.hours.median,
            score.hours.upper,
            intricacy,
            score.plan.specimens,
        )

    return Figures(*np.array([row(score) for score in scores], dtype=float).reshape(-1, 7).T)


@dataclass(frozen=True)
class Goal:
    kind: Kind
    target: float
    cost: float
    hours: float

    @classmethod
    def of(cls, problem: Problem, kind: Kind, target: float) -> "Goal":
        return cls(kind, 0.0 if kind == "best" else target, cost_limit(problem), problem.budget.hours)

    def loss(self, figures: Figures) -> Array:
        """Lower is better. Plans that miss a limit come after all others, the nearest first."""
        log_cost = np.log(figures.cost)
        if self.kind == "best":
            loss = 1e-3 * log_cost - probit(figures.merit)
        elif self.kind == "cheapest":
            loss = log_cost - 1e-4 * figures.merit
        else:
            loss = np.log(figures.hours if self.kind == "fastest" else figures.specimens) + 1e-3 * log_cost
        miss = np.maximum(self.target - figures.merit, 0)
        for upper, limit in ((figures.cost_upper, self.cost), (figures.hours_upper, self.hours)):
            miss += np.where(within(upper, limit), 0, 1 - limit / np.maximum(upper, 1e-300))
        return np.where(miss > 0, MISSED + miss, loss + PLAINNESS * figures.intricacy)

    def loosened(self, share: float) -> "Goal":
        return Goal(self.kind, self.target - share / 2, self.cost * (1 + share), self.hours * (1 + share))
