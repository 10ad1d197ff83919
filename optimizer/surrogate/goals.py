"""What a pick asks of a plan."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy import special

from ...models.arrays import Array, Number
from ...objectives.lab import within
from ...objectives.problem import Problem
from ...objectives.success.score import Score
from .candidates import Figures

Kind = Literal["best", "cheapest", "fastest", "fewest", "nearest"]  # the fewest specimens; the least beyond the limits

_SURE = 0.9995  # no simulation tells plans apart above this
PLAINNESS = 0.003  # a run-out must save that share of the cost to be worth setting
_THRIFT = 0.03  # what twice the cost must buy, in probits over ln 2: about the Monte Carlo error of a pick
FLAWED = 200.0  # is added to the loss of a plan that a better product fails, or that a bad one passes too often
MISSED = 1e4  # every loss from here on is that of a plan that breaks a limit


def probit(chance: Number) -> Number:
    return special.ndtri(np.clip(chance, 1 - _SURE, _SURE))


def cost_limit(problem: Problem) -> float:
    return math.inf if problem.prices.free else problem.budget.cost


def price(problem: Problem, score: Score) -> float:
    """Where nothing has a price, fewer specimens count as cheaper."""
    return score.plan.specimens if problem.prices.free else score.usual_cost


def shortfall(figures: Figures, target: float, margin: float = 0.0) -> Array:
    """How far the P_ts of a better product falls below the lesser of the target and the plan's own.

    `margin` raises what is asked, in probits.
    """
    wanted = np.minimum(figures.merit, target)
    return np.maximum((special.ndtr(probit(wanted) + margin) if margin else wanted) - figures.better, 0)


def flaw(figures: Figures, target: float, margin: float = 0.0) -> Array:
    """0 for a sound plan. One point of a better product's P_ts weighs as much as a third of the cost."""
    return 30 * shortfall(figures, target, margin) + 3 * np.log(np.maximum(figures.risk * (1 + margin / 2), 1))


@dataclass(frozen=True)
class Goal:
    kind: Kind
    target: float  # the best plan need not reach it
    cost: float
    hours: float
    margin: float = 0.0  # with which a plan must be sound
    limits: tuple[float, ...] = (math.inf,) * 3  # of cost, hours and specimens, for the nearest

    @classmethod
    def of(cls, problem: Problem, kind: Kind, target: float) -> "Goal":
        return cls(kind, target, cost_limit(problem), problem.budget.hours)

    def loss(self, figures: Figures) -> Array:
        """Lower is better. Flawed plans come after sound ones; those that miss a limit last, the nearest first."""
        log_cost, short = np.log(figures.cost), np.maximum(self.target - figures.merit, 0)
        miss = short * (self.kind != "best")
        if self.kind == "best":  # a flawed plan that reaches the target comes before a sound one that does not
            loss = _THRIFT * log_cost - probit(figures.merit) + 2 * FLAWED * (short > 0)
        elif self.kind == "cheapest":
            loss = log_cost - 1e-4 * figures.merit
        elif self.kind == "nearest":
            needs = zip((figures.cost_upper, figures.hours_upper, figures.specimens), self.limits, strict=True)
            loss = sum(np.log(np.maximum(need / limit, 1)) for need, limit in needs) + 0.01 * log_cost
        else:
            loss = np.log(figures.hours if self.kind == "fastest" else figures.specimens) + 1e-3 * log_cost
        for upper, limit in ((figures.cost_upper, self.cost), (figures.hours_upper, self.hours)):
            miss += np.where(within(upper, limit), 0, 1 - limit / np.maximum(upper, 1e-300))
        flaws = flaw(figures, self.target, self.margin)
        return np.where(miss > 0, MISSED + miss, loss + PLAINNESS * figures.intricacy + flaws + FLAWED * (flaws > 0))

    def loosened(self, share: float) -> "Goal":
        cost, hours = self.cost * (1 + share), self.hours * (1 + share)
        return replace(self, target=self.target - share / 2, cost=cost, hours=hours, margin=self.margin - 2 * share)
