"""Exact binomial sums for a success run that adds specimens in stages."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from ...models.arrays import Array, Number
from .binomial import pass_probability
from .marks import Marks

_ROUNDING = 1e-9


class Counts(NamedTuple):
    """Of all failures so far."""

    passing: tuple[int, ...]  # the most that pass, at each look and the end; −1 where none does
    giving_up: tuple[int, ...]  # the fewest at which the run is given up, at each look

    @property
    def unheeded(self) -> "Counts":
        return Counts(self.passing, (self.passing[-1] + 1,) * len(self.giving_up))

    @property
    def marks(self) -> Marks:
        """For the negated count."""
        return Marks(tuple(-count for count in self.passing), tuple(0.5 - count for count in self.giving_up))


def stage_chances(sizes: Sequence[int], counts: Counts, failing: Number) -> tuple[Array, Array]:
    """That the run passes, and that it ends, at each look: a row for each, over the shape of the share that fails."""
    going, passing, ending = np.ones((1, *np.shape(failing))), [], []
    for size, most, fewest in zip(sizes, counts.passing, (*counts.giving_up, 0), strict=True):
        before = np.arange(len(going)).reshape(-1, *[1] * np.ndim(failing))
        chances = np.where(before <= most, pass_probability(size, np.maximum(most - before, 0), failing), 0.0)
        passing.append((going * chances).sum(axis=0))
        reached, going = going.sum(axis=0), _after(going, size, failing, fewest)
        going[: most + 1] = 0
        ending.append(reached - going.sum(axis=0))
    return np.array(passing), np.array(ending)


def counts_for(
    sizes: Sequence[int],
    allowed: int,
    risks: Sequence[float],
    give_up: Sequence[float],
    null: tuple[Array, Array],
    planning: float,
) -> Counts:
    """A look passes as many failures as its risk covers, and gives up once more have failed than the end allows.

    `null` has the share of each null product that fails, with their weights; `planning` that of the planning product.
    """
    failing, weights = null
    nulls, planned, spent, lost, passing, giving_up = np.ones((1, len(weights))), np.ones(1), 0.0, 0.0, [], []
    for size, risk, share in zip(sizes, risks, give_up, strict=False):
        reached = planned.sum()
        nulls, planned = _after(nulls, size, failing, allowed + 1), _after(planned, size, planning, allowed + 1)
        most = int(np.count_nonzero(spent + np.cumsum(nulls @ weights) <= risk + _ROUNDING)) - 1
        spent, lost = spent + (nulls[: most + 1] @ weights).sum(), lost + reached - planned.sum()
        nulls[: most + 1] = planned[: most + 1] = 0
        hopeless = np.count_nonzero(lost + np.cumsum(planned[most + 1 :][::-1]) <= share) if share else 0
        fewest = allowed + 1 - int(hopeless)
        lost += planned[fewest:].sum()
        planned[fewest:] = 0
        passing.append(most)
        giving_up.append(fewest)
    return Counts((*passing, allowed), tuple(giving_up))


def _after(going: Array, size: int, failing: Number, rows: int) -> Array:
    """The chance of each count below `rows`, from that of each count before a stage."""
    new = np.arange(min(rows, size + 1)).reshape(-1, *[1] * np.ndim(failing))
    ways = special.gammaln(size + 1) - special.gammaln(new + 1) - special.gammaln(size - new + 1)
    exactly = np.exp(ways + special.xlogy(new, failing) + special.xlog1py(size - new, -np.asarray(failing)))
    after = np.zeros((rows, *np.shape(failing)))
    for count, chance in enumerate(going[:rows]):
        after[count : count + len(exactly)] += chance * exactly[: rows - count]
    return after
