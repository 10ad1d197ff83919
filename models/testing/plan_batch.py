"""Many life tests as arrays, for the formulas that score them all at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from .plan import Level, LifeTest


@dataclass(frozen=True, eq=False)
class PlanBatch:
    """Each array has a row for each level, highest load first, and a column for each plan.

    The plans share their number of levels and their way of stopping: at most one of the last three is given.
    """

    loads: Array
    specimens: Array
    runout: Array | None = None
    failures: Array | None = None
    group: Array | None = None

    @classmethod
    def of(cls, plans: Sequence[LifeTest]) -> "PlanBatch":
        levels = [sorted(plan.levels, key=lambda level: -level.load) for plan in plans]
        rows = [
            [(v.load, v.specimens, v.runout, v.failures or v.specimens, v.group or 1) for v in one] for one in levels
        ]
        loads, specimens, runout, failures, group = np.array(rows).T
        schemes = {plan.censoring for plan in plans}
        return cls(
            loads,
            specimens.astype(int),
            runout if "time" in schemes else None,
            failures.astype(int) if "failures" in schemes else None,
            group.astype(int) if "sudden_death" in schemes else None,
        )

    def __len__(self) -> int:
        return self.loads.shape[1]

    def columns(self, keep: Array | slice) -> "PlanBatch":
        stops = (None if stop is None else stop[:, keep] for stop in (self.runout, self.failures, self.group))
        return PlanBatch(self.loads[:, keep], self.specimens[:, keep], *stops)

    def plan(self, column: int) -> LifeTest:
        def level(row: int) -> Level:
            return Level(
                float(self.loads[row, column]),
                int(self.specimens[row, column]),
                np.inf if self.runout is None else float(self.runout[row, column]),
                None if self.failures is None else int(self.failures[row, column]),
                None if self.group is None else int(self.group[row, column]),
            )

        return LifeTest(tuple(level(row) for row in range(len(self.loads))))
