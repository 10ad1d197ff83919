"""How far to trust a plan whose planning values are uncertain. The plan and its critical value stay as they are."""

from dataclasses import dataclass

import numpy as np

from ...models.life.uncertainty import Value
from ..problem import Problem
from .pass_rates import Truth, pass_rates
from .score import Score
from .simulation import Simulation

_PRODUCTS = 1 << 16


@dataclass(frozen=True)
class End:
    """One end of one range, with the other values as planned."""

    value: float
    safety_distance: float
    p_ts: float


@dataclass(frozen=True)
class Sensitivity:
    ends: dict[Value, tuple[End, End]]  # of the values that have a range
    averaged: float  # counting only the passes of products with s > 0
    chance_of_no_margin: float  # that s ≤ 0


def sensitivity(problem: Problem, score: Score, simulation: Simulation) -> Sensitivity:
    uncertainty, requirement = problem.uncertainty, problem.requirement
    assert uncertainty is not None
    ends = [(value, end) for value, span in uncertainty.varied.items() for end in (span.low, span.high)]
    products = [uncertainty.values.changed({value: end}) for value, end in ends]
    truths = [Truth(product, frozenset([value])) for product, (value, _) in zip(products, ends, strict=True)]
    rates = pass_rates(
        problem, score.plan, score.mark(problem), truths + [Truth(None)] * (not problem.robust), simulation
    )
    found = [
        End(end, requirement.safety_distance(product), rate)
        for (_, end), product, rate in zip(ends, products, rates, strict=False)
    ]
    return Sensitivity(
        {ends[index][0]: (found[index], found[index + 1]) for index in range(0, len(ends), 2)},
        score.merit if problem.robust else rates[-1],
        float(np.mean(requirement.margin(uncertainty.spread_evenly(_PRODUCTS)) <= 0)),
    )
