"""What becomes of a plan if the product is not as planned."""

import itertools
import math
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from ...models.life.mode import ESTIMATED
from ...models.life.product import Product
from ...models.life.uncertainty import Value, values_of
from ...models.testing.plan import LifeTest, Plan
from ..problem import Problem
from .marks import Marks
from .pass_rates import Truth, pass_rates
from .score import Score
from .simulation import Simulation
from .tally import binomial_error
from .wrong_products import at_corner, corner_ends, with_curved_lines, with_other_distribution

_ALL_CORNERS = 8  # up to so many, each is tried
_GLIMPSE = 4  # the corners are compared on that share of the iterations
_FEWEST = 8192
_NULL_PASSES = 800  # give a pass rate at s = 0 to 3.5 % of itself


@dataclass(frozen=True, eq=False)
class Corner:
    values: dict[Value, float]  # the true b1 and σ
    alone: int | None  # the mode that uses up the whole requirement, if the shares are not as planned
    pass_rate: float = math.nan
    standard_error: float = 0.0
    trusted: tuple[Value, ...] = ()  # those of the values that the verdict takes from outside the test


@dataclass(frozen=True)
class Mistaken:
    """Under a wrong model."""

    p_ts: float
    pass_rate_at_s_0: float


@dataclass(frozen=True, eq=False)
class WhatIfs:
    twice_the_life: float
    four_times_the_life: float
    corner: Corner
    other_distribution: Mistaken
    curved_line: Mistaken
    over_life: tuple[tuple[float, float], ...]  # the true over the planned life, with its P_ts
    iterations: int


def for_what_ifs(problem: Problem, simulation: Simulation) -> Simulation:
    """They are many, and are read to half a point."""
    wanted = max(simulation.iterations // 5, _FEWEST, round(_NULL_PASSES / (1 - problem.requirement.confidence)))
    return replace(simulation, iterations=min(wanted, simulation.iterations))


def what_ifs(problem: Problem, score: Score, simulation: Simulation, corner: Corner | None = None) -> WhatIfs:
    """`corner` is the worst, if that is known already."""
    product, plan, margin = problem.product, score.plan, problem.margin
    if isinstance(plan, LifeTest):
        curved = with_curved_lines(problem, plan.loads, [level.specimens for level in plan.levels])
    else:  # a replay meets the field's own loads, so that no curve can mislead it
        curved = None if plan.load is None else with_curved_lines(problem, [plan.load], [1])
    wrong = [with_other_distribution(problem), *filter(None, [curved])]
    products = [product.scaled(math.log(2)), product.scaled(math.log(4))]
    products += [each.scaled(shift) for each in wrong for shift in (0.0, -margin)]
    twice, four_times, *rates = pass_rates(
        problem, score.plan, score.mark(problem), list(map(Truth, products)), simulation
    )

    planned = Mistaken(score.p_ts[problem.rule], score.null_pass_rate[problem.rule])
    known = {0.0: planned.p_ts, -margin: planned.pass_rate_at_s_0, math.log(2): twice, math.log(4): four_times}
    return WhatIfs(
        twice,
        four_times,
        corner or worst_corner(problem, plan, score.mark(problem), simulation),
        Mistaken(*rates[:2]),
        Mistaken(*rates[2:]) if curved else planned,
        _over_life(problem, score, known, simulation),
        simulation.iterations,
    )


def worst_corner(
    problem: Problem, plan: Plan, marks: Marks, simulation: Simulation, only: Collection[Value] | None = None
) -> Corner:
    """The corners are compared on a short simulation. The worst then gets one of its own, so that luck adds nothing."""
    ends = {value: both for value, both in corner_ends(problem).items() if only is None or value in only}
    field = problem.product.field_modes
    glimpse = replace(simulation, iterations=max(simulation.iterations // _GLIMPSE, 100), seed=(*simulation.seed, 1))

    def rates(corners: list[Corner], simulation: Simulation) -> list[float]:
        truths = [Truth(_product(problem, corner), frozenset(corner.values)) for corner in corners]
        return pass_rates(problem, plan, marks, truths, simulation)

    if 2 ** len(ends) <= _ALL_CORNERS:
        corners = [Corner(dict(zip(ends, each, strict=True)), None) for each in itertools.product(*ends.values())]
    else:  # each value's worse end is found with the others as planned, and doubted once more at the corner
        alone = rates([Corner({value: end}, None) for value, both in ends.items() for end in both], glimpse)
        sides = (np.diff(np.reshape(alone, (-1, 2))).ravel() > 0).astype(int).tolist()
        flips = [None, *np.argsort(np.abs(np.diff(np.reshape(alone, (-1, 2))).ravel()))[:4].tolist()]
        corners = [
            Corner(
                {
                    value: ends[value][side ^ (at == flip)]
                    for at, (value, side) in enumerate(zip(ends, sides, strict=True))
                },
                None,
            )
            for flip in flips
        ]
    found = dict(zip(corners, rates(corners, glimpse), strict=True))
    if len(field) > 1:
        corners = [Corner(max(found, key=found.__getitem__).values, index) for index in field]
        found |= zip(corners, rates(corners, glimpse), strict=True)

    highest = max(found.values())
    doubt = 2.5 * binomial_error(highest, glimpse.iterations) if isinstance(plan, LifeTest) else 0.0
    rivals = sorted((corner for corner in found if found[corner] >= highest - doubt), key=lambda each: -found[each])[:2]
    rate, worst = max(zip(rates(rivals, simulation), rivals, strict=True), key=lambda pair: pair[0])
    error = binomial_error(rate, simulation.iterations) if isinstance(plan, LifeTest) else 0.0
    return replace(worst, pass_rate=rate, standard_error=error, trusted=trusted_values(problem, plan))


def trusted_values(problem: Problem, plan: Plan) -> tuple[Value, ...]:
    """The slopes and scatters that matter to the verdict on this plan, and that the test does not estimate alone."""
    ends, found = corner_ends(problem), []
    loads = plan.loads if isinstance(plan, LifeTest) else None if plan.load is None else [plan.load]
    for index in problem.product.field_modes:
        own = problem.knowledge[index]
        needed = problem.slopes_needed(index, loads) if loads else [False] * len(own.slopes)
        if isinstance(plan, LifeTest):
            trusted = [
                *(need and sd != ESTIMATED for need, sd in zip(needed, own.slopes, strict=True)),
                own.scatter != ESTIMATED,
            ]
        else:
            trusted = [*needed, plan.lifetimes != 1]
        found += [value for value, used in zip(values_of(index, len(own.slopes))[1:], trusted, strict=True) if used]
    return tuple(value for value in found if value in ends)


def _product(problem: Problem, corner: Corner) -> Product:
    return at_corner(problem, corner.values, corner.alone)


def _over_life(
    problem: Problem, score: Score, known: dict[float, float], simulation: Simulation
) -> tuple[tuple[float, float], ...]:
    """From a life too short to four times the planned one, most closely where the curve climbs."""
    reach = max(abs(problem.margin), 0.05)
    wanted = [-problem.margin + reach * step for step in (-0.8, -0.35, 0.35, 0.65, 1.4)] + [
        math.log(1.4),
        math.log(2.8),
    ]
    shifts: list[float] = []
    for shift in wanted:
        if min(abs(shift - other) for other in (*known, *shifts)) > 0.2 * min(reach, 0.5):
            shifts.append(shift)
    glimpse = replace(simulation, iterations=max(simulation.iterations // _GLIMPSE, 100))
    rates = pass_rates(
        problem, score.plan, score.mark(problem), [Truth(problem.product.scaled(shift)) for shift in shifts], glimpse
    )
    return tuple((math.exp(shift), rate) for shift, rate in sorted([*known.items(), *zip(shifts, rates, strict=True)]))
