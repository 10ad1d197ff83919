"""What the search takes for the chances and the effort of staged plans, before any simulation."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import special

from ...models.arrays import Array
from ...models.testing.plan import LifeTest, Stages
from ...models.testing.plan_batch import PlanBatch
from ..effort.rough_cost import RoughCost, rough_cost
from ..problem import Problem
from .analytic import expected_failures
from .joint_normal import look_chances, pass_marks
from .rules import RULES
from .surrogate import chances

_SURE = 0.9995
_FAILURES_LOST = (
    2.5  # to estimating the scatter, as simulated tests show: an early look has less power than its information
)


@dataclass(frozen=True, eq=False)
class StagedBatch:
    """Plans with one kind and number of looks. Each array has a row for each look before the end."""

    whole: PlanBatch
    spending: Array
    give_up: Array
    specimens: Array | None = None  # of each level by then
    hours: Array | None = None  # or on the clock

    def plan(self, column: int) -> LifeTest:
        stages = Stages((*self.spending[:, column].tolist(), 1.0), tuple(self.give_up[:, column].tolist()))
        if self.hours is not None:
            stages = replace(stages, looks=tuple(self.hours[:, column].tolist()))
        else:
            stages = replace(stages, added=tuple(map(tuple, self.added[..., column].tolist())))
        return replace(self.whole.plan(column), stages=stages)

    @property
    def added(self) -> Array:
        assert self.specimens is not None
        return np.diff([*self.specimens, self.whole.specimens], axis=0, prepend=0)


class Staged(NamedTuple):
    merit: Array
    effort: RoughCost  # with means in place of the medians
    ending: Array  # the chance of each look and the end
    first_failures: Array  # expected at each level by the first look
    information: Array  # on the planning product by each look and the end, as a share of all


def staged_figures(problem: Problem, plans: StagedBatch, merit: Array, effort: RoughCost) -> Staged:
    """From the best figures at hand for the same plans without stages, which set the scale of all others."""
    count, looks = len(plans.whole), len(plans.spending) + 1
    seen = _by_the_clock(problem, plans) if plans.hours is not None else _by_stages(plans)
    together = _side_by_side(seen)
    found = chances(replace(problem, robust=False) if problem.robust else problem, together)
    alone, sd_null, sd = (
        np.nan_to_num(figure, nan=1e9, posinf=1e9).reshape(looks, count)
        for figure in (found.merit, found.sd_null, found.sd_planning)
    )
    information = (sd[-1] / sd) ** 2
    z, reach = problem.requirement.z_confidence, _probit(alone) + _probit(merit) - _probit(alone[-1])
    if not RULES[problem.rule].in_lives:  # such a statistic is scaled by its own error, and by an estimated scatter
        sd, failures = sd_null, expected_failures(problem, together).sum(axis=0).reshape(looks, count)
        loss = (
            _FAILURES_LOST
            * (not problem.trusts_shape)
            * (1 / np.maximum(failures, 3) - 1 / np.maximum(failures[-1], 3))
        )
        reach = (reach + z) * (1 - loss) - z
    risks = (1 - problem.requirement.confidence) * np.vstack([plans.spending, np.ones(count)])
    bars = (pass_marks(sd_null, risks) - z) * sd_null / sd - reach
    passing, ending = look_chances(sd, bars, plans.give_up)

    by_look, plain = _efforts(problem, plans, seen)
    means = [(ending * figure).sum(axis=0) for figure in (by_look.cost, by_look.hours)]
    rough = (means[0], by_look.cost_upper[-1], means[1], by_look.hours_upper[-1])
    scaled = (own * (best / np.maximum(base, 1e-300)) for own, best, base in zip(rough, effort, plain, strict=True))
    first = expected_failures(problem, seen[0])
    return Staged(passing.sum(axis=0), RoughCost(*scaled), ending, first, information)


def _probit(chance: Array) -> Array:
    return special.ndtri(np.clip(chance, 1 - _SURE, _SURE))


def _sized(whole: PlanBatch, specimens: Array) -> PlanBatch:
    specimens = np.maximum(specimens, 1)
    if whole.failures is None:
        return replace(whole, specimens=specimens)
    failures = np.maximum(np.round(whole.failures * specimens / whole.specimens), 1).astype(int)
    return replace(whole, specimens=specimens, failures=failures)


def _by_stages(plans: StagedBatch) -> list[PlanBatch]:
    return [_sized(plans.whole, specimens) for specimens in plans.added.cumsum(axis=0)]


def _by_the_clock(problem: Problem, plans: StagedBatch) -> list[PlanBatch]:
    """A stop that waits for a failure is taken for the run-out by which as many have failed."""
    assert plans.hours is not None
    whole, lab = plans.whole, problem.lab
    end = whole.runout
    if end is None:
        failed = whole.failures_of_any_mode(problem.product) / whole.specimens
        end = problem.product.life(whole.loads, np.minimum(failed, 1 - 1e-6))
    lives = [hours / (lab.calendar * lab.pace(whole.loads)) for hours in plans.hours]
    if every := lab.inspect_every:
        lives = [np.maximum(np.floor(life / every + 1e-9), 1e-3) * every for life in lives]
    return [PlanBatch(whole.loads, whole.specimens, np.minimum(life, end)) for life in (*lives, np.inf)]


def _side_by_side(batches: list[PlanBatch]) -> PlanBatch:
    fields = zip(*(vars(batch).values() for batch in batches), strict=True)
    return PlanBatch(*(None if parts[0] is None else np.concatenate(parts, axis=1) for parts in fields))  # type: ignore[arg-type]


def _efforts(problem: Problem, plans: StagedBatch, seen: list[PlanBatch]) -> tuple[RoughCost, RoughCost]:
    """By each look, and of the plan without stages. Where nothing has a price, the specimens stand in for cost."""
    parts = seen if plans.hours is not None else [*(_sized(plans.whole, each) for each in plans.added), plans.whole]
    batch = _side_by_side(parts)
    rough = rough_cost(problem, batch)
    if problem.prices.free:
        rough = rough._replace(cost=batch.specimens.sum(axis=0), cost_upper=batch.specimens.sum(axis=0))
    each = np.reshape(rough, (len(rough), len(parts), -1))
    plain = RoughCost(*each[:, -1])
    if plans.hours is not None:
        return RoughCost(*each), plain
    cost, cost_upper, hours, hours_upper = each[:, :-1]
    set_up = problem.prices.fixed(0, len(plans.whole.loads)) * np.arange(len(cost))[:, None]

    def upper(usual: Array, high: Array) -> Array:
        """The stages scatter independently."""
        return usual.cumsum(axis=0) + np.sqrt(((high - usual) ** 2).cumsum(axis=0))

    by_look = cost.cumsum(axis=0) - set_up, upper(cost, cost_upper) - set_up, hours.cumsum(axis=0)
    return RoughCost(*by_look, upper(hours, hours_upper)), plain
