"""Plans with their figures from the surrogate."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...models.arrays import Array
from ...models.testing.plan import LifeTest, Plan
from ...models.testing.stopping import STOPPINGS
from ...objectives.effort.rough_cost import rough_cost
from ...objectives.success.analytic import expected_failures, failures_by_mode
from ...objectives.success.surrogate import chances
from ..space.genes import SPECIMENS, Family, Space

_MOST_LEVELS = 16  # of a textbook plan; the search has fewer
_KINDS = 8  # room for the ways of stopping in a family's code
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
    better: Array  # P_ts of a better product
    risk: Array  # how often a product with s = 0 passes, over the most that is accepted; 0 where that is no concern

    def columns(self, keep: Array) -> "Figures":
        return Figures(*(figure[keep] for figure in self))


class Traits(NamedTuple):
    """What the surrogate's errors depend on."""

    fewest_failures: Array  # expected at any one level
    failures: Array
    rarest_failures: Array  # of any one field mode
    null_advantage: Array  # ln(sd1 / sd0): how much better the null product is estimated
    early: Array  # the largest share of a level that the null product loses before the first inspection


_FIGURES, _ROWS = len(Figures._fields), len(Figures._fields) + len(Traits._fields)


@dataclass(frozen=True, eq=False)
class Candidates:
    """Plans of any families, a column each. Genes of levels that a plan lacks are 0."""

    families: Array  # the code of each plan's family
    genes: Array
    values: Array  # the figures, then the traits

    @property
    def figures(self) -> Figures:
        return Figures(*self.values[:_FIGURES])

    @property
    def traits(self) -> Traits:
        return Traits(*self.values[_FIGURES:])

    @property
    def levels(self) -> Array:
        return self.families // _KINDS

    @property
    def stops(self) -> Array:
        """The place of each plan's way of stopping in `STOPPINGS`."""
        return self.families % _KINDS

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
    ends = np.cumsum([0, *map(len, parts)])
    genes = np.zeros((3, max((part.genes.shape[1] for part in parts if len(part)), default=1), ends[-1]), np.int32)
    for part, start in zip(parts, ends, strict=False):
        genes[:, : part.genes.shape[1], start : start + len(part)] = part.genes[:, : genes.shape[1]]
    families = np.concatenate([np.zeros(0, dtype=int), *(part.families for part in parts)])
    return Candidates(families, genes, np.hstack([np.zeros((_ROWS, 0)), *(part.values for part in parts)]))


def code_of(family: Family) -> int:
    return _KINDS * family.levels + list(STOPPINGS).index(family.stop)


def keys_of(families: Array | int, genes: Array) -> Array:
    """A 64-bit hash of each plan."""
    return (genes * _MIX[:, : genes.shape[1]]).sum(axis=(0, 1)) + families


def appraise(space: Space, family: Family, genes: Array) -> tuple[Candidates, Array]:
    """The surrogate's figures of all the plans, and how far each is from being legal."""
    failures = expected_failures(space.problem, space.batch(family, genes))
    candidates, told = _appraised(space, family, genes, failures)
    return candidates, space.breach(family, genes, failures) + ~told


def legal(space: Space, family: Family, genes: Array) -> Candidates:
    """The legal ones among the plans, with the surrogate's figures."""
    if genes.shape[2]:
        failures = expected_failures(space.problem, space.batch(family, genes))
        keep = np.flatnonzero(space.breach(family, genes, failures) == 0)
        if len(keep):
            candidates, told = _appraised(space, family, genes.take(keep, axis=2), failures.take(keep, axis=1))
            return candidates if told.all() else candidates[told]
    return joined([])


def recoded(space: Space, plans: Iterable[Plan]) -> Candidates:
    """Those of the plans of another search that are legal here."""
    found = defaultdict(list)
    for plan in plans:
        if coded := isinstance(plan, LifeTest) and space.coded(plan):
            found[coded[0]].append(coded[1])
    return joined([legal(space, family, np.stack(genes, axis=-1)) for family, genes in found.items()])


def _appraised(space: Space, family: Family, genes: Array, failures: Array) -> tuple[Candidates, Array]:
    """With whether the cells of each plan can tell the slopes apart."""
    problem, plans = space.problem, space.batch(family, genes)
    merit, better, sd_null, sd_planning = chances(problem, plans, space.settings.better_life)
    cost, cost_upper, hours, hours_upper = rough_cost(problem, plans)
    specimens, nothing = genes[SPECIMENS].sum(axis=0), np.zeros(len(plans))
    if problem.prices.free:
        cost = cost_upper = specimens
    with np.errstate(invalid="ignore", divide="ignore"):
        advantage = np.nan_to_num(np.log(sd_planning / sd_null), posinf=0, neginf=0)
    by_mode = failures_by_mode(problem.product, plans) if len(problem.product.modes) > 1 else [failures]
    intricacy = 2 * family.levels + (sum(by_mode) < genes[SPECIMENS] - 1e-9).sum(axis=0)
    every = problem.lab.inspect_every
    traits = Traits(
        failures.min(axis=0),
        failures.sum(axis=0),
        np.min([by_mode[index].sum(axis=0) for index in problem.product.field_modes], axis=0),
        advantage,
        nothing if every is None else problem.null_product.fraction_failed(plans.loads, every).max(axis=0),
    )
    values = np.stack(
        [*Figures(merit, cost, cost_upper, hours, hours_upper, intricacy, specimens, better, nothing), *traits]
    )
    return Candidates(np.full(len(plans), code_of(family)), genes, values), np.isfinite(
        sd_planning
    ) | space.cells.on_a_line


def _family(code: int) -> Family:
    return Family(code // _KINDS, list(STOPPINGS)[code % _KINDS])
