"""Which plan of a stored front other budgets would pick. The page's script only walks the orders made here."""

import math
from collections.abc import Sequence

from ...showing.decision_words import hours_of, price
from ...showing.plan_words import chance
from ...showing.text import Json

ROUNDING = 1 + 1e-9  # as in the search: a run-out of exactly the time budget is within it
WORTHWHILE = 0.01  # a smaller gain in the chance is no step: it is near the simulation's own error


def fits(scored: Json, study: Json, cost: float = math.inf, hours: float = math.inf) -> bool:
    """Where nothing has a price, `cost` limits the specimens."""
    return price(scored, study, "upper") <= cost * ROUNDING and hours_of(scored, "upper") <= hours * ROUNDING


def by_chance(result: Json) -> list[int]:
    """The places on the front, the most likely plan first. One that can never pass is no choice."""
    front, study = result["front"], result["study"]
    possible = (index for index, scored in enumerate(front) if chance(scored) > 0)
    order = sorted(
        possible, key=lambda index: (-chance(front[index]), price(front[index], study), hours_of(front[index]))
    )
    return _with_pick_ahead(result, order, "best")


def by_preference(result: Json) -> list[int]:
    """Those that reach the target, the cheapest first, and then the others by their chance."""
    front, study, order = result["front"], result["study"], by_chance(result)
    enough = [index for index in order if chance(front[index]) >= study["search"]["target"]]
    order = sorted(enough, key=lambda index: price(front[index], study)) + [at for at in order if at not in enough]
    return _with_pick_ahead(result, order, "cheapest")


def _with_pick_ahead(result: Json, order: list[int], name: str) -> list[int]:
    """Of the plans within budget, that is. The search has passed over the others for reasons that no figure shows."""
    front, picked = result["front"], result.get("picks", {}).get(name)
    if not picked or (own := front.index(picked)) not in order:
        return order
    first = next(place for place, index in enumerate(order) if index == own or front[index]["within_budget"])
    return [*order[:first], own, *(index for index in order[first:] if index != own)]


def choose(result: Json, cost: float = math.inf, hours: float = math.inf) -> int | None:
    """The place on the front of the cheapest plan that reaches the target within the limits, or else the likeliest."""
    return _first_that_fits(result, by_preference(result), cost, hours)


def likeliest(result: Json, cost: float = math.inf, hours: float = math.inf) -> int | None:
    return _first_that_fits(result, by_chance(result), cost, hours)


def steps_up(result: Json, index: int | None) -> list[int]:
    """What more money buys after a plan, or after none: under any time limit, the first of these that keeps it."""
    front, study = result["front"], result["study"]
    least, paid = 0.0, -math.inf
    if index is not None:
        own, target = chance(front[index]), study["search"]["target"]
        least = min(own + WORTHWHILE, target) if own < target else own + WORTHWHILE
        paid = price(front[index], study)
    better = [
        other for other in by_chance(result) if chance(front[other]) >= least and price(front[other], study) > paid
    ]
    steps: list[int] = []
    for other in sorted(better, key=lambda other: price(front[other], study)):
        if not steps or hours_of(front[other], "upper") < hours_of(front[steps[-1]], "upper"):
            steps.append(other)
    return steps


def next_step(result: Json, index: int | None, hours: float = math.inf) -> int | None:
    return _first_that_fits(result, steps_up(result, index), math.inf, hours)


def _first_that_fits(result: Json, order: Sequence[int], cost: float, hours: float) -> int | None:
    return next((index for index in order if fits(result["front"][index], result["study"], cost, hours)), None)
