"""The plans that the search may try.

A plan is coded as genes: whole numbers in an array of 3 × levels, the harshest level first. The three rows hold the
number of the cell, the specimens, and the stop: the index of the run-out, the failure count or the group size.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...models.arrays import Array, Number
from ...models.testing.plan import LifeTest
from ...models.testing.plan_batch import PlanBatch
from ...models.testing.stopping import STOPPINGS, Stopping
from ...objectives.problem import Problem
from ..settings import Settings
from .cells import Cells
from .runouts import runout_ladder

LOAD, SPECIMENS, STOP = range(3)
MOST_SPECIMENS = 5000
_ALL_EARLY = 0.05


class NoSpace(ValueError):
    """The study leaves nothing to search. The arguments are the key to change, and the cause with its remedy."""


class Family(NamedTuple):
    """Plans that can be scored together. "time" includes tests without censoring, whose run-outs are all inf."""

    levels: int
    stop: str

    @property
    def stopping(self) -> Stopping:
        return STOPPINGS[self.stop]


@dataclass(frozen=True, eq=False)
class Space:
    problem: Problem
    settings: Settings
    cells: Cells
    runouts: Array  # the last one is inf
    families: tuple[Family, ...]

    @classmethod
    def of(cls, problem: Problem, settings: Settings) -> "Space":
        if problem.product.accelerated and not problem.lab.states_loads:
            lacking = [control.load_range for control in problem.lab.controls].index(None)
            cause = "a search needs the loads that the lab can set. Give [lowest, highest]"
            raise NoSpace(_range_key(problem, lacking), cause)
        cells = Cells.of(problem)
        if not len(cells) and problem.lab.avoid:
            raise NoSpace("lab.avoid", "it forbids every load that the lab can set. Narrow it, or widen the ranges")
        if not len(cells):
            raise NoSpace(_range_key(problem), "none of its steps lies at or above the knee. Raise it")
        ladder = runout_ladder(problem, cells.loads) if "time" in settings.censoring else []
        return cls(problem, settings, cells, np.append(ladder, np.inf), tuple(_families(problem, settings, cells)))

    def why_empty(self) -> NoSpace:
        """For a space without any family or success run."""
        problem, (fewest, most) = self.problem, self.settings.levels
        needed = fewest_levels(problem, self.cells)
        known = "life.slope_known = true" if self.cells.on_a_line else "a slope_tolerance for each stress"
        if self.settings.censoring == ("success_run",):
            return NoSpace(
                "search.censoring",
                "a success run needs one level in search.levels, and a lab that can set the field loads or "
                f"{known}. Grant that, or allow other tests",
            )
        if not problem.product.accelerated and fewest > 1:
            return NoSpace("search.levels", 'a test under the law "none" has one level. Start the range at 1')
        if len(self.cells) < max(fewest, needed, 2) and problem.product.accelerated:
            holds = "it holds" if problem.lab.conditions else "with lab.load_step it holds"
            return NoSpace(
                _range_key(problem),
                f"{holds} only {len(self.cells)} of the {max(fewest, needed, 2)} loads needed. Widen it, "
                f"or allow one level with {known}",
            )
        if not problem.tells_slopes(self.loads):
            cause = "these loads cannot tell the slopes apart. Add one that changes a single stress, or give"
            return NoSpace(_range_key(problem), f"{cause} a slope_tolerance")
        if most < needed:
            cause = f"{most} levels cannot tell the slopes apart. Allow {needed}, or give a slope_tolerance"
            one = f"one level cannot show the slope. Allow two, or set {known}"
            return NoSpace("search.levels", one if needed == 2 else cause)
        return NoSpace(
            "search.censoring",
            "this lab can run none of these. A stop at a failure count needs a rig for each batch, and sudden death "
            "two or more lab.slots. Allow other tests",
        )

    @property
    def loads(self) -> Array:
        return self.cells.loads

    @property
    def most_specimens(self) -> int:
        return self.problem.lab.max_specimens or MOST_SPECIMENS

    @property
    def no_runout(self) -> int:
        return len(self.runouts) - 1

    def batch(self, family: Family, genes: Array) -> PlanBatch:
        stops = self.runouts.take(genes[STOP]) if family.stopping.by_clock else genes[STOP]
        return PlanBatch(self.loads.take(genes[LOAD], axis=0), genes[SPECIMENS], **{family.stopping.field: stops})

    def coded(self, plan: LifeTest) -> tuple[Family, Array] | None:
        """The genes of a plan, without its stages. None if it does not lie in this space."""
        family = Family(len(plan.levels), "time" if plan.censoring == "none" else plan.censoring)
        cells = [self.cells.find(load) for load in plan.loads]
        if family not in self.families or None in cells:
            return None
        stops = [getattr(level, family.stopping.field) for level in plan.levels]
        stops = np.searchsorted(self.runouts, stops) if family.stopping.by_clock else stops
        return family, np.array([cells, [level.specimens for level in plan.levels], stops], dtype=np.int32)

    def stop_for(self, family: Family, load: Array, specimens: Array, failed: Number) -> Array:
        """The stop at which about that share of a level has failed."""
        loads, failed = self.loads.take(load, axis=0), np.clip(failed, 1e-4, 1)
        setting = family.stopping.setting_for(self.problem.product, loads, specimens, failed)
        return np.searchsorted(self.runouts, setting / (1 + 1e-9)) if family.stopping.by_clock else setting

    def tidied(self, family: Family, genes: Array) -> Array:
        """Every gene within its range, and no run-out that would hardly ever stop a specimen."""
        problem, load = self.problem, np.clip(genes[LOAD], 0, len(self.cells) - 1)
        if (
            family.levels == 1
            and not problem.trusts_slope
            and (field := self.cells.find(problem.field_load)) is not None
        ):
            load = np.full_like(load, field)
        specimens = np.clip(genes[SPECIMENS], 1, self.most_specimens)
        if family.stopping.by_clock:
            stop = np.clip(genes[STOP], 0, self.no_runout)
            failed = problem.product.fraction_failed(self.loads.take(load, axis=0), self.runouts.take(stop))
            # Even a seldom survivor can break a time budget.
            seldom = min(0.02, (1 - problem.budget.certainty) / 5) if problem.lab.life_per_hour else 0.25
            stop[specimens * (1 - failed) < seldom] = self.no_runout
        else:
            stop = np.clip(genes[STOP], *family.stopping.limits(specimens, problem.lab.slots))
        return np.stack([load, specimens, stop]).astype(np.int32)

    def runout_within(self, load: Array, hours: Number) -> Array:
        """The longest run-out that these cells reach in that time."""
        lab = self.problem.lab
        life = hours / (lab.calendar * lab.pace(self.loads.take(load, axis=0))) * (1 + 1e-9)
        return np.maximum(np.searchsorted(self.runouts, life, side="right") - 1, 0)

    def in_time(self, family: Family, genes: Array) -> Array:
        """With run-outs so short that the batches, one round after another, keep to the time budget."""
        lab = self.problem.lab
        rounds = np.maximum(np.ceil((-(-genes[SPECIMENS] // lab.slots)).sum(axis=0) / lab.rig_limit), 1)
        stop = np.minimum(genes[STOP], self.runout_within(genes[LOAD], self.problem.budget.hours / rounds))
        return self.tidied(family, np.stack([genes[LOAD], genes[SPECIMENS], stop]))

    def in_order(self, genes: Array) -> Array:
        """Cells of several stresses move on their own, and so may change places."""
        if self.cells.on_a_line:
            return genes
        return np.take_along_axis(genes, np.argsort(-genes[LOAD], axis=0, kind="stable")[None], axis=1)

    def breach(self, family: Family, genes: Array, failures: Array) -> Array:
        """How far plans break the lab's limits and [search]: 0 for a legal plan. `failures` are those expected."""
        problem, settings, specimens = self.problem, self.settings, genes[SPECIMENS]
        lab, loads = problem.lab, self.loads.take(genes[LOAD], axis=0)
        coefficients = 1 + np.max([problem.slopes_estimated(index, loads) for index in problem.product.field_modes], 0)
        breach = np.maximum(specimens.sum(axis=0) / self.most_specimens - 1, 0)
        breach += np.maximum(settings.min_failures_per_level - 1e-9 - failures, 0).sum(axis=0)
        breach += np.maximum(coefficients + 1 - failures.sum(axis=0), 0) + np.maximum(coefficients - family.levels, 0)
        if family.levels > 1:
            breach += (np.diff(genes[LOAD], axis=0) >= 0).sum(axis=0)
        if family.levels > 2 and self.cells.on_a_line:
            gaps = np.abs(np.diff(self.cells.ticks[0].take(genes[LOAD]), axis=0))
            breach += (gaps < (settings.min_spacing - 1e-9) * gaps.mean(axis=0)).sum(axis=0)
        if lab.inspect_every is not None:
            # If all fail before the first inspection there is no fit. A test that the null product often fails in
            # that way gets a low bar and a high P_ts, both of which vanish if the slope is a little off.
            early = problem.null_product.fraction_failed(loads, lab.inspect_every)
            breach += np.maximum(coefficients - (early**specimens <= _ALL_EARLY).sum(axis=0), 0)
        if family.stopping.all_at_once:
            breach += np.maximum((-(-specimens // lab.slots)).sum(axis=0) - lab.rig_limit, 0)
        if not family.stopping.by_clock:  # the test without censoring belongs to another family
            breach += (genes[STOP] == family.stopping.never(specimens)).all(axis=0)
        elif "none" not in settings.censoring:
            breach += (genes[STOP] == self.no_runout).all(axis=0)
        return breach


def fewest_levels(problem: Problem, cells: Cells) -> int:
    """A slope needs no level of its own where the lab can set the one value that its stress has in the field."""
    counts = [0]
    for index in problem.product.field_modes:
        needed = problem.slopes_needed(index, cells.loads[None])
        counts.append(int(needed[problem.knowledge[index].estimated_slopes].sum(axis=0).min()))
    return 1 + max(counts)


def _range_key(problem: Problem, stress: int = 0) -> str:
    stresses = problem.product.stresses
    if problem.lab.conditions is not None:
        return "lab.conditions"
    return "lab.load_range" if len(stresses) == 1 else f"stress.{stresses.each[stress].name}.load_range"


def _families(problem: Problem, settings: Settings, cells: Cells) -> list[Family]:
    lab, (fewest, most), needed = problem.lab, settings.levels, fewest_levels(problem, cells)
    if needed > 1 and not problem.tells_slopes(cells.loads):
        return []
    batches = math.ceil((settings.min_failures_per_level or 1) / lab.slots)
    return [
        Family(levels, name)
        for levels in range(max(fewest, needed), min(most, len(cells)) + 1)
        for name, stopping in STOPPINGS.items()
        if name in settings.censoring or (stopping.by_clock and "none" in settings.censoring)
        if lab.slots >= stopping.fewest_slots and not (stopping.all_at_once and levels * batches > lab.rig_limit)
    ]
