"""Plans with their figures from the surrogate."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...models.arrays import Array
from ...models.testing.plan import LifeTest
from ...objectives.effort.rough_cost import rough_cost
from ...objectives.success.analytic import analytic, averaged_analytic, expected_failures
from ..space.genes import SPECIMENS, Family, Space

STOPS = ("time", "failures", "sudden_death")
_MOST_LEVELS = 6
_MIX = np.random.default_rng(0).integers(1 << 62, size=(3, _MOST_LEVELS, 1)) | 1


class Figures(NamedTuple):
    """Where nothing has a price, the specimens stand in for cost."""

    merit: Array  # the figure that plans are ranked by
    cost: Array
    cost_upper: Array
    hours: Array
    hours_upper: Array
    intricacy: Array  # what the lab must keep track of: one for each stop, two for each level
    specimens: Array


@dataclass(frozen=True, eq=False)
class Candidates:
    """Plans of any families, a column each. Genes of levels that a plan lacks are 0."""

    families: Array  # 3 · levels + the index of the stop
    genes: Array
    values: Array  # the figures, then the three traits below

    @property
    def figures(self) -> Figures:
        return Figures(*self.values[:7])

    @property
    def levels(self) -> Array:
        return self.families // 3

    @property
    def fewest_failures(self) -> Array:
        """Expected at any one level."""
        return self.values[7]

    @property
    def failures(self) -> Array:
        return self.values[8]

    @property
    def null_advantage(self) -> Array:
        """ln(sd1 / sd0): how much better the null product is estimated."""
        return self.values[9]

    @property
    def keys(self) -> Array:
        return keys_of(self.families, self.genes)

    def __len__(self) -> int:
        return len(self.families)

    def __getitem__(self, keep: Array | list[int] | slice) -> "Candidates":
        index = np.arange(len(self))[keep]
        return Candidates(self.families[index], self.genes.take(index, axis=2), self.values.take(index, axis=1))

    def distinct(self) -> "Candidates":
        return self[np.sort(np.unique(self.keys, return_index=True)[1])]

    def by_family(self) -> Iterator[tuple[Family, Array]]:
        for code in np.unique(self.families):
            family = _family(int(code))
            yield family, self.genes[:, : family.levels, self.families == code].astype(np.int32)

    def plans(self, space: Space) -> list[LifeTest]:
        families = [_family(int(code)) for code in self.families]
        return [
            space.batch(family, self.genes[:, : family.levels, [column]]).plan(0)
            for column, family in enumerate(families)
        ]


def joined(parts: Sequence[Candidates]) -> Candidates:
    empty = Candidates(np.zeros(0, dtype=int), np.zeros((3, _MOST_LEVELS, 0), dtype=np.int16), np.zeros((10, 0)))
    return Candidates(
        *(
            np.concatenate([getattr(part, name) for part in (empty, *parts)], axis=-1)
            for name in ("families", "genes", "values")
        )
    )


def code_of(family: Family) -> int:
    return 3 * family.levels + STOPS.index(family.stop)


def keys_of(families: Array | int, genes: Array) -> Array:
    """A 64-bit hash of each plan."""
    return (genes * _MIX[:, : genes.shape[1]]).sum(axis=(0, 1)) + families


def appraise(space: Space, family: Family, genes: Array) -> tuple[Candidates, Array]:
    """The surrogate's figures of all the plans, and how far each is from being legal."""
    failures = expected_failures(space.problem, space.batch(family, genes))
    return _appraised(space, family, genes, failures), space.breach(family, genes, failures)


def legal(space: Space, family: Family, genes: Array) -> Candidates:
    """The legal ones among the plans, with the surrogate's figures."""
    if genes.shape[2]:
        failures = expected_failures(space.problem, space.batch(family, genes))
        keep = np.flatnonzero(space.breach(family, genes, failures) == 0)
        if len(keep):
            return _appraised(space, family, genes.take(keep, axis=2), failures.take(keep, axis=1))
    return joined([])


def _appraised(space: Space, family: Family, genes: Array, failures: Array) -> Candidates:
    problem, plans = space.problem, space.batch(family, genes)
    p_ts, sd_null, sd_planning = analytic(problem, plans)
    merit = averaged_analytic(problem, plans, sd_null) if problem.robust else p_ts
    cost, cost_upper, hours, hours_upper = rough_cost(problem, plans)
    specimens = genes[SPECIMENS].sum(axis=0)
    if problem.prices.free:
        cost = cost_upper = specimens
    with np.errstate(invalid="ignore", divide="ignore"):
        advantage = np.nan_to_num(np.log(sd_planning / sd_null), posinf=0, neginf=0)
    intricacy = 2 * family.levels + (failures < genes[SPECIMENS]).sum(axis=0)
    values = np.stack(
        [
            merit,
            cost,
            cost_upper,
            hours,
            hours_upper,
            intricacy,
            specimens,
            failures.min(axis=0),
            failures.sum(axis=0),
            advantage,
        ]
    )
    padded = np.zeros((3, _MOST_LEVELS, len(plans)), dtype=np.int16 if len(space.runouts) < 1 << 15 else np.int32)
    padded[:, : family.levels] = genes
    return Candidates(np.full(len(plans), code_of(family)), padded, values)


def _family(code: int) -> Family:
    return Family(code // 3, STOPS[code % 3])
