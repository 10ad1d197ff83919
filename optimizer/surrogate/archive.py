"""The best plans found so far: in each niche, the cheapest or the fastest plan for each step of P_ts."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...models.arrays import Array
from ...objectives.lab import within
from ..settings import REACH
from ..space.genes import Space
from .candidates import Candidates, code_of, joined
from .goals import cost_limit, shortfall

_FINE, _COARSE, _ROUGH = 0.001, 0.0125, 0.04  # the search gives up no more P_ts than one step
_SURE_TO_HOLD = 0.12  # in probits: about how far the surrogate errs on a better product
_STURDY = 3  # times the failures that [search] asks for: there the surrogate can be trusted


@dataclass(eq=False)
class Niche:
    admits: Callable[[Candidates], Array]
    step: float
    minimises: str = "cost_upper"

    def __post_init__(self) -> None:
        cells = math.ceil(1 / self.step)
        self._lowest, self._holder = np.full(cells, np.inf), np.full(cells, -1)

    def enter(self, candidates: Candidates, first_number: int) -> Array:
        """Returns those that took a cell."""
        figures = candidates.figures
        cells = np.minimum(figures.merit / self.step, len(self._lowest) - 1).astype(np.intp)
        value = 2 - figures.better if self.minimises == "failing" else getattr(figures, self.minimises)
        value = value * (1 - 1e-7 * figures.merit)
        if self.minimises != "cost_upper":
            value *= 1 + 1e-5 * np.log(figures.cost)  # many plans end at the same run-out
        to_beat = np.minimum.accumulate(self._lowest[::-1])[::-1]
        better = np.flatnonzero((value < to_beat[cells]) & self.admits(candidates))
        np.minimum.at(self._lowest, cells[better], value[better])
        winners = better[value[better] == self._lowest[cells[better]]]
        self._holder[cells[winners]] = first_number + winners
        return winners

    def holders(self) -> Array:
        """By rising P_ts, without those that a plan of higher P_ts beats."""
        above = np.append(np.minimum.accumulate(self._lowest[::-1])[::-1][1:], np.inf)
        return self._holder[self._lowest < above]


class Archive:
    """`glimpse` is a first sample of plans, which shows what durations are worth telling apart.

    With `counting`, the plans with the fewest specimens are kept too.
    """

    def __init__(self, space: Space, glimpse: Candidates, counting: bool = False) -> None:
        budget, cost = space.problem.budget, cost_limit(space.problem)

        better_life, margin = space.settings.better_life, _SURE_TO_HOLD * min(math.log2(space.settings.better_life), 1)

        @lru_cache(maxsize=3)
        def holding(plans: Candidates, margin: float) -> Array | bool:
            return better_life == 1 or shortfall(plans.figures, space.settings.target, margin) == 0

        def limited(hours: float, cost: float = REACH * cost, margin: float = margin) -> Callable[[Candidates], Array]:
            return lambda plans: (
                within(plans.figures.hours_upper, hours)
                & within(plans.figures.cost_upper, cost)
                & holding(plans, margin)
            )

        in_time, sturdy = limited(budget.hours), _STURDY * max(space.settings.min_failures_per_level, 3)
        self.in_time = Niche(in_time, _FINE)
        self.other_times = [Niche(limited(hours), _COARSE) for hours in _shorter_time_limits(space, glimpse)]
        # P_ts rises slowly beyond the budget, so that coarse steps would end the front early.
        self.beyond = Niche(limited(REACH * budget.hours), 2 * _FINE)
        self.near_front = [Niche(lambda plans: in_time(plans) & (plans.traits.fewest_failures >= sturdy), _COARSE)]
        for family in space.families:
            code, step = code_of(family), _COARSE if family.stopping.by_clock else _ROUGH
            self.near_front.append(Niche(lambda plans, code=code: (plans.families == code) & in_time(plans), step))
        self.fastest = Niche(limited(budget.hours, cost), _COARSE, "hours")
        if space.problem.lab.life_per_hour:
            self.other_times.append(self.fastest)
        self._niches = [Niche(limited(budget.hours, cost), _COARSE, "specimens")] if counting else []
        self._niches += [self.in_time, *self.other_times, *self.near_front]
        self._niches += [self.beyond] if math.isfinite(budget.hours) else []
        # Those that may just hold for a better product, and those that come nearest where none does.
        self.hardiest = Niche(limited(budget.hours, cost, -math.inf), _COARSE, "failing")
        self._niches += [Niche(limited(budget.hours, margin=-margin), _COARSE), self.hardiest] * (better_life > 1)
        self._kept: dict[int, tuple[int, int]] = {}  # the part and the column of each plan that once held a cell
        self._parts: list[Candidates] = []
        self._offered = 0

    def offer(self, candidates: Candidates) -> None:
        winners = np.unique(np.concatenate([niche.enter(candidates, self._offered) for niche in self._niches]))
        self._kept |= {
            self._offered + winner: (len(self._parts), column) for column, winner in enumerate(winners.tolist())
        }
        self._parts.append(candidates[winners])
        self._offered += len(candidates)

    def elites(self, *niches: Niche) -> Candidates:
        """Of these niches, or of all. Those of one niche come by rising P_ts."""
        numbers = dict.fromkeys(np.concatenate([niche.holders() for niche in niches or self._niches]).tolist())
        starts = np.cumsum([0, *map(len, self._parts)])
        return joined(self._parts)[[starts[part] + column for part, column in map(self._kept.__getitem__, numbers)]]


def _shorter_time_limits(space: Space, glimpse: Candidates) -> list[float]:
    """Two between the fastest useful plan and the duration of the cheapest."""
    budget, figures = space.problem.budget, glimpse.figures
    affordable = within(figures.cost_upper, REACH * cost_limit(space.problem)) & within(
        figures.hours_upper, budget.hours
    )
    if not space.problem.lab.life_per_hour or not affordable.any():
        return []
    useful = glimpse[
        affordable & (figures.merit >= min(space.settings.target, 0.9 * figures.merit[affordable].max()))
    ].figures
    fastest, cheapest = useful.hours_upper.min(), useful.hours_upper[useful.cost.argmin()]
    return np.geomspace(fastest, cheapest, 4)[1:3].tolist() if cheapest > 1.3 * fastest else []
