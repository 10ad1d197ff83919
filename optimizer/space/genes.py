"""The plans that the search may try.

A plan is coded as genes: whole numbers in an array of 3 × levels, highest load first. The three rows hold the
index of the load, the specimens, and the stop: the index of the run-out, the failure count or the group size.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...models.arrays import Array, Number
from ...models.testing.plan_batch import PlanBatch
from ...objectives.problem import Problem
from ..settings import Settings
from .grids import load_grid, runout_ladder

LOAD, SPECIMENS, STOP = range(3)
MOST_SPECIMENS = 5000
_ALL_EARLY = 0.05


class NoSpace(ValueError):
    """The study leaves nothing to search. The arguments are the key to change, and the cause with its remedy."""


class Family(NamedTuple):
    """Plans that can be scored together. "time" includes tests without censoring, whose run-outs are all inf."""

    levels: int
    stop: str


@dataclass(frozen=True, eq=False)
class Space:
    problem: Problem
    settings: Settings
    loads: Array
    runouts: Array  # the last one is inf
    families: tuple[Family, ...]

    @classmethod
    def of(cls, problem: Problem, settings: Settings) -> "Space":
        if problem.product.law.accelerated and problem.lab.load_range is None:
            raise NoSpace("lab.load_range", "a search needs the loads that the lab can set. Give [lowest, highest]")
        loads = load_grid(problem)
        if not len(loads):
            raise NoSpace("lab.load_range", "none of its steps lies at or above the knee. Raise it")
        ladder = runout_ladder(problem, loads) if "time" in settings.censoring else []
        return cls(problem, settings, loads, np.append(ladder, np.inf), tuple(_families(problem, settings, loads)))

    def why_empty(self) -> NoSpace:
        """For a space without any family or success run."""
        problem, (fewest, most) = self.problem, self.settings.levels
        if self.settings.censoring == ("success_run",):
            return NoSpace(
                "search.censoring",
                "a success run needs one level in search.levels, and a lab that can set the field loads or "
                "life.slope_known = true. Grant that, or allow other tests",
            )
        if not problem.product.law.accelerated and fewest > 1:
            return NoSpace("search.levels", 'a test under the law "none" has one level. Start the range at 1')
        if len(self.loads) < max(fewest, 2) and problem.product.law.accelerated:
            return NoSpace(
                "lab.load_range",
                f"with lab.load_step it holds only {len(self.loads)} of the {max(fewest, 2)} loads needed. Widen it, "
                "or allow one level with life.slope_known = true",
            )
        if most == 1 and not problem.trusts_slope:
            return NoSpace(
                "search.levels", "one level cannot show the slope. Allow two, or set life.slope_known = true"
            )
        return NoSpace(
            "search.censoring",
            "this lab can run none of these. A stop at a failure count needs a rig for each batch, and sudden death "
            "two or more lab.slots. Allow other tests",
        )

    @property
    def most_specimens(self) -> int:
        return self.problem.lab.max_specimens or MOST_SPECIMENS

    @property
    def no_runout(self) -> int:
        return len(self.runouts) - 1

    def batch(self, family: Family, genes: Array) -> PlanBatch:
        loads, specimens, stops = self.loads.take(genes[LOAD]), genes[SPECIMENS], genes[STOP]
        if family.stop == "time":
            return PlanBatch(loads, specimens, runout=self.runouts.take(stops))
        return PlanBatch(loads, specimens, **{"failures" if family.stop == "failures" else "group": stops})

    def stop_for(self, family: Family, load: Array, specimens: Array, failed: Number) -> Array:
        """The stop at which about that share of a level has failed."""
        failed = np.clip(failed, 1e-4, 1)
        if family.stop == "time":
            return np.searchsorted(self.runouts, self.problem.product.life(self.loads.take(load), failed) / (1 + 1e-9))
        return np.round(failed * specimens if family.stop == "failures" else 1 / failed).astype(int)

    def tidied(self, family: Family, genes: Array) -> Array:
        """Every gene within its range, and no run-out that would hardly ever stop a specimen."""
        load = np.clip(genes[LOAD], 0, len(self.loads) - 1)
        if family.levels == 1 and not self.problem.trusts_slope:
            load = np.full_like(load, np.searchsorted(self.loads, self.problem.field_load or 0.0))
        specimens = np.clip(genes[SPECIMENS], 1, self.most_specimens)
        if family.stop == "time":
            stop = np.clip(genes[STOP], 0, self.no_runout)
            survivors = specimens * (
                1 - self.problem.product.fraction_failed(self.loads.take(load), self.runouts.take(stop))
            )
            # Even a seldom survivor can break a time budget.
            seldom = min(0.02, (1 - self.problem.budget.certainty) / 5) if self.problem.lab.life_per_hour else 0.25
            stop[survivors < seldom] = self.no_runout
        elif family.stop == "failures":
            stop = np.clip(genes[STOP], 1, specimens)
        else:
            stop = np.clip(genes[STOP], 2, np.clip(specimens, 2, self.problem.lab.slots))
        return np.stack([load, specimens, stop]).astype(np.int32)

    def breach(self, family: Family, genes: Array, failures: Array) -> Array:
        """How far plans break the lab's limits and [search]: 0 for a legal plan. `failures` are those expected."""
        lab, settings, specimens = self.problem.lab, self.settings, genes[SPECIMENS]
        estimated = self.problem.estimated(
            self.loads[-family.levels :].tolist() if family.levels > 1 else self.loads[genes[LOAD, :, 0]].tolist()
        )
        breach = np.maximum(specimens.sum(axis=0) / self.most_specimens - 1, 0)
        breach += np.maximum(settings.min_failures_per_level - 1e-9 - failures, 0).sum(axis=0)
        breach += np.maximum(estimated.location_coefficients + 1 - failures.sum(axis=0), 0)
        if family.levels > 1:
            breach += (np.diff(genes[LOAD], axis=0) >= 0).sum(axis=0)
        if family.levels > 2:
            gaps = np.abs(np.diff(self.problem.product.law.x(self.loads).take(genes[LOAD]), axis=0))
            breach += (gaps < (settings.min_spacing - 1e-9) * gaps.mean(axis=0)).sum(axis=0)
        if lab.inspect_every is not None:
            # If all fail before the first inspection there is no fit. A test that the null product often fails in
            # that way gets a low bar and a high P_ts, both of which vanish if the slope is a little off.
            early = self.problem.null_product.fraction_failed(self.loads, lab.inspect_every).take(genes[LOAD])
            watched = (early**specimens <= _ALL_EARLY).sum(axis=0)
            breach += np.maximum(estimated.location_coefficients - watched, 0)
        if family.stop == "failures":
            breach += np.maximum((-(-specimens // lab.slots)).sum(axis=0) - lab.rig_limit, 0)
            breach += (genes[STOP] == specimens).all(axis=0)  # that is the test without censoring
        elif family.stop == "time" and "none" not in settings.censoring:
            breach += (genes[STOP] == self.no_runout).all(axis=0)
        return breach


def _families(problem: Problem, settings: Settings, loads: Array) -> list[Family]:
    lab, (fewest, most) = problem.lab, settings.levels
    one_level = problem.trusts_slope or (problem.field_load is not None and problem.field_load in loads)
    families = []
    for levels in range(max(fewest, 1 if one_level else 2), min(most, len(loads)) + 1):
        batches = levels * math.ceil((settings.min_failures_per_level or 1) / lab.slots)
        possible = {
            "time": bool({"none", "time"} & set(settings.censoring)),
            "failures": "failures" in settings.censoring and batches <= lab.rig_limit,
            "sudden_death": "sudden_death" in settings.censoring and lab.slots > 1,
        }
        families += [Family(levels, stop) for stop, allowed in possible.items() if allowed]
    return families
