"""How far to trust a plan whose planning values are uncertain. The plan and its critical value stay as they are."""

import itertools
from dataclasses import dataclass

import numpy as np

from ...models.arrays import Array
from ...models.life.product import Product
from ...models.life.uncertainty import NAMES
from ...models.testing.plan import LifeTest, SuccessRun
from ...models.testing.sampling import draw_errors
from ..problem import Problem
from . import success_run
from .bootstrap import Key, Seed, Simulation, deserved_statistic, judge
from .score import Score, averaged_pass_rate

_PRODUCTS = 1 << 16


@dataclass(frozen=True)
class End:
    """One end of one range, with the other values as planned."""

    value: float
    safety_distance: float
    p_ts: float


@dataclass(frozen=True)
class Corner:
    slope: float
    scatter: float
    pass_rate: float


@dataclass(frozen=True)
class Sensitivity:
    ends: dict[str, tuple[End, End]]  # by the names of models.uncertainty, for those that have a range
    averaged: float  # counting only the passes of products with s > 0
    chance_of_no_margin: float  # that s ≤ 0
    worst_corner: Corner  # of slope and scatter, for a product with s = 0


def sensitivity(problem: Problem, score: Score, simulation: Simulation) -> Sensitivity:
    uncertainty, requirement = problem.uncertainty, problem.requirement
    assert uncertainty is not None
    ranges = dict(zip(NAMES, uncertainty.ranges, strict=True))
    ends = [(name, end) for name, span in ranges.items() if span.low != span.high for end in (span.low, span.high)]
    corners = list(itertools.product(*(sorted({ranges[name].low, ranges[name].high}) for name in ("slope", "scatter"))))
    at_ends = [uncertainty.changed(**{name: end}) for name, end in ends]
    at_corners = [
        requirement.null_product(uncertainty.changed(slope=slope, scatter=scatter)) for slope, scatter in corners
    ]

    if isinstance(score.plan, SuccessRun):
        valid = success_run.proves(problem, score.plan)
        rates = [valid * float(success_run.pass_rate(problem, score.plan, product)) for product in at_ends + at_corners]
        averaged = valid * averaged_pass_rate(problem, score.plan)
    else:
        *rates, averaged = _pass_rates(
            problem, score.plan, score.critical[problem.rule], at_ends + at_corners, simulation
        )

    found = [
        End(end, requirement.safety_distance(product), rate)
        for (_, end), product, rate in zip(ends, at_ends, rates, strict=False)
    ]
    worst = max(
        (Corner(slope, scatter, rate) for (slope, scatter), rate in zip(corners, rates[len(ends) :], strict=True)),
        key=lambda corner: corner.pass_rate,
    )
    return Sensitivity(
        {ends[index][0]: (found[index], found[index + 1]) for index in range(0, len(ends), 2)},
        score.merit if problem.robust else averaged,
        float(np.mean(requirement.margin(uncertainty.spread_evenly(_PRODUCTS)) <= 0)),
        worst,
    )


def _pass_rates(
    problem: Problem, plan: LifeTest, critical: float, products: list[Product], simulation: Simulation
) -> list[float]:
    """Of each product, and last the average over the uncertainty."""

    def simulate(product: Product | None, iterations: int, seed: Seed) -> dict[Key, Array]:
        errors = draw_errors(problem.product.standard, [level.specimens for level in plan.levels], iterations, seed)
        if product is None:
            return {("uncertain", problem.rule): deserved_statistic(problem, plan, errors, seed)}
        return {("uncertain", problem.rule): judge(problem, plan, product, errors).statistic(problem.rule)}

    results = simulation.tallies([*products, None], lambda _: plan.specimens, simulate)
    return [tallies["uncertain", problem.rule].share_reaching(critical) for tallies in results]
