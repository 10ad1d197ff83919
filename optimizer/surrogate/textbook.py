"""The plans that a user would have run instead, as candidates from which the cheapest that will do is chosen.

Each has the lab's highest load, any middle level halfway in x, and one run-out for all levels. They obey the same
limits as the search does.
"""

from dataclasses import replace

import numpy as np

from ...models.arrays import Array
from ..space.genes import Family, Space
from .candidates import Candidates, appraise, legal

SHARES = {"two_equal": (1, 1), "three_equal": (1, 1, 1), "meeker_hahn": (1, 2, 4)}  # the highest load comes first

_LOW_LOADS = 40
_FAILED = np.append(np.geomspace(0.05, 0.98, 60), 1)
_SIZES = np.geomspace(0.75, 1.5, 15)  # the simulation may ask for that many more or fewer than the surrogate


def textbook_candidates(space: Space, name: str) -> Candidates:
    shares = np.array(SHARES[name])[:, None]
    family = Family(len(shares), "time")
    space = replace(space, settings=replace(space.settings, censoring=("none", "time"), min_spacing=0.0))
    loads, stops = _loads_and_stops(space, family)

    def genes(sizes: Array, columns: Array | slice = slice(None)) -> Array:
        """Equal shares stay exactly equal."""
        return np.stack(
            [loads[:, columns], np.maximum(np.round(sizes * shares / shares.sum()), 1), stops[:, columns]]
        ).astype(np.int32)

    # The smallest size that reaches the target, by bisection for all choices of load and run-out at once.
    too_few, enough = np.zeros(loads.shape[1], dtype=int), np.full(loads.shape[1], space.most_specimens)
    while (enough - too_few > 1).any():
        middle = (too_few + enough + 1) // 2
        found = appraise(space, family, genes(middle))[0]
        reached = (found.figures.merit >= space.settings.target) & (
            found.fewest_failures >= space.settings.min_failures_per_level
        )
        too_few, enough = np.where(reached, too_few, middle), np.where(reached, middle, enough)
    sizes = np.concatenate([np.round(enough * _SIZES[:, None]), enough + np.arange(-3, 5)[:, None]])
    columns = np.tile(np.arange(len(enough)), len(sizes))
    return legal(space, family, genes(np.minimum(sizes.ravel(), space.most_specimens), columns)).distinct()


def _loads_and_stops(space: Space, family: Family) -> tuple[Array, Array]:
    x, top = space.problem.product.law.x(space.loads), len(space.loads) - 1
    low = np.unique(np.linspace(0, top - family.levels + 1, _LOW_LOADS).round().astype(int))
    stops = space.stop_for(family, low, low, _FAILED[:, None])
    lab, budget = space.problem.lab, space.problem.budget
    if lab.life_per_hour:  # and those of which a few fill the time budget
        filling = (
            np.searchsorted(
                space.runouts, budget.hours * lab.life_per_hour * (1 + 1e-9) / np.arange(1, 7), side="right"
            )
            - 1
        )
        stops = np.vstack([stops, np.broadcast_to(np.maximum(filling, 0)[:, None], (len(filling), len(low)))])
    low, stop = np.unique(np.stack([np.broadcast_to(low, stops.shape).ravel(), stops.ravel()]), axis=1)
    middle = np.clip(np.abs(x[:, None] - (x[low] + x[top]) / 2).argmin(axis=0), low + 1, top - 1)
    loads = np.stack([np.full_like(low, top), *[middle] * (family.levels - 2), low])
    stop = space.tidied(
        family, np.stack([loads, np.full_like(loads, space.most_specimens), np.broadcast_to(stop, loads.shape)])
    )[2, -1]
    return loads, np.broadcast_to(stop, loads.shape)
