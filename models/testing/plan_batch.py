"""Many life tests as arrays, for the formulas that score them all at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..life.product import Product
from ..life.stresses import as_load
from .plan import Level, LifeTest
from .stopping import STOPPINGS, Stopping


@dataclass(frozen=True, eq=False)
class PlanBatch:
    """Each array has a row for each level, the harshest first, and a column for each plan.

    The plans share their number of levels and their way of stopping: at most one of the last three is given.
    """

    loads: Array
    specimens: Array
    runout: Array | None = None
    failures: Array | None = None
    group: Array | None = None

    @classmethod
    def of(cls, plans: Sequence[LifeTest], product: Product | None = None) -> "PlanBatch":
        """Without a product, the highest load counts as the harshest."""

        def ordered(plan: LifeTest) -> list[Level]:
            levels = sorted(plan.levels, key=lambda level: level.load, reverse=True)
            lives = product.log_median([level.load for level in levels]) if product else np.zeros(len(levels))
            return [levels[index] for index in np.argsort(lives, kind="stable")]

        rows = list(zip(*map(ordered, plans), strict=True))
        stops = {
            stopping.field: np.array(
                [[getattr(level, stopping.field) or stopping.never(level.specimens) for level in row] for row in rows]
            )
            for name, stopping in STOPPINGS.items()
            if any(plan.censoring == name for plan in plans)
        }
        loads = np.array([[level.load for level in row] for row in rows], dtype=float)
        return cls(loads, np.array([[level.specimens for level in row] for row in rows]), **stops)

    def __len__(self) -> int:
        return self.specimens.shape[1]

    @property
    def stops(self) -> dict[Stopping, Array]:
        """Its way of stopping with the settings, if it has one."""
        given = {stopping: getattr(self, stopping.field) for stopping in STOPPINGS.values()}
        return {stopping: settings for stopping, settings in given.items() if settings is not None}

    def failures_of_any_mode(self, product: Product) -> Array:
        """Expected at each level of each plan."""
        counts = (way.failures(product, self.loads, self.specimens, settings) for way, settings in self.stops.items())
        return next(counts, self.specimens)

    def columns(self, keep: Array | slice) -> "PlanBatch":
        stops = {stopping.field: settings[:, keep] for stopping, settings in self.stops.items()}
        return PlanBatch(self.loads[:, keep], self.specimens[:, keep], **stops)

    def plan(self, column: int) -> LifeTest:
        def level(row: int) -> Level:
            stops = {
                stopping.field: (float if stopping.by_clock else int)(settings[row, column])
                for stopping, settings in self.stops.items()
            }
            return Level(as_load(self.loads[row, column]), int(self.specimens[row, column]), **stops)  # type: ignore[arg-type]

        return LifeTest(tuple(level(row) for row in range(len(self.loads))))
