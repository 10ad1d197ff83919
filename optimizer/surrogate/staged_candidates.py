"""Staged plans with their figures from the surrogate: plans of the search, each with a staging."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...models.arrays import Array
from ...models.testing.plan import LifeTest
from ...objectives.effort.rough_cost import RoughCost
from ...objectives.problem import Problem
from ...objectives.success.rules import RULES
from ...objectives.success.staged_surrogate import Staged, StagedBatch, staged_figures
from ..space.genes import Space
from ..space.stagings import LOOKS, ON_CLOCK, ROWS, moved, staged
from .candidates import Candidates, Figures, appraise, joined
from .polish import neighbours

LOOK_INTRICACY = 2  # a look is as much for the lab to keep track of as a level
_FIGURES = len(Figures._fields)
_MIX = np.random.default_rng(1).integers(1 << 62, size=(ROWS, 1)) | 1
_SELDOM = 0.02  # a look at which fewer tests end is not worth having
_SPARE_FAILURES = 4  # beyond one for each level: with fewer at the first look, its estimate is far from normal


@dataclass(frozen=True, eq=False)
class StagedCandidates(Candidates):
    """The inherited fields are those of the plans without their stages."""

    stagings: Array
    staged_values: Array  # the figures, then the failures by the first look: in all, and at the level with the fewest

    @property
    def plain(self) -> Candidates:
        return Candidates(self.families, self.genes, self.values)

    @property
    def figures(self) -> Figures:
        return Figures(*self.staged_values[:_FIGURES])

    @property
    def first_failures(self) -> Array:
        return self.staged_values[_FIGURES:]

    @property
    def keys(self) -> Array:
        return self.plain.keys + (self.stagings * _MIX).sum(axis=0)

    def __getitem__(self, keep: Array | list[int] | slice) -> "StagedCandidates":
        return _of(self.plain[keep], self.stagings[:, keep], self.staged_values[:, keep])

    def plans(self, space: Space) -> list[LifeTest]:
        found = {
            column: batch.plan(place)
            for columns, batch, _ in _batches(space, self.plain, self.stagings)
            for place, column in enumerate(columns.tolist())
        }
        return [found[column] for column in range(len(self))]


def together(parts: Sequence[Candidates]) -> StagedCandidates:
    """Each plan once."""
    own = [part for part in parts if isinstance(part, StagedCandidates)]
    whole = _of(
        joined([part.plain for part in own]),
        np.hstack([np.zeros((ROWS, 0), np.int32), *(part.stagings for part in own)]),
        np.hstack([np.zeros((_FIGURES + 2, 0)), *(part.staged_values for part in own)]),
    )
    return whole[np.sort(np.unique(whole.keys, return_index=True)[1])]


def in_stages(
    space: Space, plain: Candidates, stagings: Array, corrected: Callable[[Candidates], Figures]
) -> StagedCandidates:
    """The legal ones among the plans, each with its staging. `corrected` gives the best figures without stages."""
    parts = []
    for columns, _, runs in _batches(space, plain, stagings):
        own, staging = plain[columns[runs]], stagings[:, columns[runs]]
        for _, batch, _ in _batches(space, own, staging):
            known = corrected(own)
            found = staged_figures(space.problem, batch, known.merit, RoughCost(*known[1:5]))
            figures = known._replace(
                merit=found.merit,
                intricacy=known.intricacy + LOOK_INTRICACY * staging[LOOKS],
                **found.effort._asdict(),
            )
            values = np.stack([*figures, found.first_failures.sum(axis=0), found.first_failures.min(axis=0)])
            parts.append(_of(own, staging, values)[worth_looking(space.problem, found)])
    return together(parts)


def worth_looking(problem: Problem, found: Staged) -> Array:
    """Whether every look adds information and ends some tests, and the first has failures enough to be judged."""
    failures, each = found.first_failures, 2.5 if RULES[problem.rule].needs_estimate else 0.75
    enough = (failures.min(axis=0) >= each) & (failures.sum(axis=0) >= len(failures) + _SPARE_FAILURES)
    grows = (found.information[:-1] < 0.85 * found.information[1:]).all(axis=0) & (found.information[0] > 0.05)
    return enough & grows & (found.ending >= _SELDOM).all(axis=0)


def offspring(
    space: Space, parents: StagedCandidates, each: int, generator: np.random.Generator
) -> tuple[Candidates, Array]:
    """For each parent so many plans nearby, most with other loads, specimens or stops, and their stagings."""
    plans, stagings = [], []
    for code, (family, genes) in zip(np.unique(parents.families), parents.by_family(), strict=True):
        around = neighbours(space, family, genes, generator)  # move by move, each for all parents
        parent = np.tile(np.arange(genes.shape[2]), each)
        chosen = generator.integers(around.shape[2] // genes.shape[2], size=len(parent)) * genes.shape[2] + parent
        new = np.where(generator.random(len(parent)) < 0.7, around[..., chosen], genes[..., parent])
        found, breach = appraise(space, family, new)
        plans.append(found[breach == 0])
        stagings.append(moved(parents.stagings[:, parents.families == code][:, parent[breach == 0]], generator))
    return joined(plans), np.hstack([np.zeros((ROWS, 0), np.int32), *stagings])


def _of(plain: Candidates, stagings: Array, values: Array) -> StagedCandidates:
    return StagedCandidates(plain.families, plain.genes, plain.values, stagings, values)


def _batches(space: Space, plain: Candidates, stagings: Array) -> Iterator[tuple[Array, StagedBatch, Array]]:
    """The columns that can be scored together, their plans, and whether the lab can run each."""
    kinds = (plain.families * 2 + stagings[ON_CLOCK]) * ROWS + stagings[LOOKS]
    for kind in np.unique(kinds):
        columns = np.flatnonzero(kinds == kind)
        ((family, genes),) = plain[columns].by_family()
        duration = plain.figures.hours[columns]
        yield columns, *staged(space.problem, space.batch(family, genes), duration, stagings[:, columns])
