"""The plans that a user would have run instead, as candidates from which the cheapest that will do is chosen.

With one stress, each has the lab's highest load and any middle level halfway in x. With several, each stress has two
loads. All have one run-out for all levels, and obey the same limits as the search does.
"""

import itertools
import math
from dataclasses import replace

import numpy as np

from ...models.arrays import Array
from ..space.genes import STOP, Family, Space
from .candidates import Candidates, appraise, joined, legal
from .goals import shortfall

_SHARES = {"two_equal": (1, 1), "three_equal": (1, 1, 1), "meeker_hahn": (1, 2, 4)}  # the highest load comes first
_LOW_LOADS = 40
_MOST_DESIGNS = 160
_FAILED = np.append(np.geomspace(0.05, 0.98, 60), 1)
_SIZES = np.geomspace(0.75, 1.5, 15)  # the simulation may ask for that many more or fewer than the surrogate


def textbook_names(space: Space) -> list[str]:
    if not space.cells.on_a_line:
        return ["factorial", "one_at_a_time"]
    return [name for name, shares in _SHARES.items() if len(space.cells) >= len(shares)]


def textbook_candidates(space: Space, name: str) -> Candidates:
    designs = _on_a_line(space, len(_SHARES[name])) if name in _SHARES else _two_loads_each(space, name == "factorial")
    if not designs.size:
        return joined([])
    shares, family = np.array(_SHARES.get(name, [1] * len(designs)))[:, None], Family(len(designs), "time")
    space = replace(space, settings=replace(space.settings, censoring=("none", "time"), min_spacing=0.0))
    loads, stops = _with_stops(space, family, designs)

    def genes(sizes: Array, columns: Array | slice = slice(None)) -> Array:
        """Equal shares stay exactly equal."""
        return np.stack(
            [loads[:, columns], np.maximum(np.round(sizes * shares / shares.sum()), 1), stops[:, columns]]
        ).astype(np.int32)

    # The smallest size that reaches the target, by bisection for all choices of load and run-out at once.
    too_few, enough = np.zeros(loads.shape[1], dtype=int), np.full(loads.shape[1], space.most_specimens)
    settings = space.settings
    while (enough - too_few > 1).any():
        middle = (too_few + enough + 1) // 2
        found = appraise(space, family, genes(middle))[0]
        reached = (found.figures.merit >= settings.target) & (shortfall(found.figures, settings.target) == 0)
        reached &= found.traits.fewest_failures >= settings.min_failures_per_level
        too_few, enough = np.where(reached, too_few, middle), np.where(reached, middle, enough)
    sizes = np.concatenate([np.round(enough * _SIZES[:, None]), enough + np.arange(-3, 5)[:, None]])
    columns = np.tile(np.arange(len(enough)), len(sizes))
    tried = np.unique(np.minimum(sizes.ravel(), space.most_specimens).astype(int) * len(enough) + columns)
    return legal(space, family, genes(*np.divmod(tried, len(enough)))).distinct()


def _on_a_line(space: Space, levels: int) -> Array:
    """The cells of each design, in a column."""
    x, top = space.cells.ticks[0], len(space.cells) - 1
    low = np.unique(np.linspace(0, top - levels + 1, _LOW_LOADS).round().astype(int))
    middle = np.clip(np.abs(x[:, None] - (x[low] + x[top]) / 2).argmin(axis=0), low + 1, top - 1)
    return np.stack([np.full_like(low, top), *[middle] * (levels - 2), low])


def _two_loads_each(space: Space, every_combination: bool) -> Array:
    """Or else the harshest load, and each stress lowered alone. The high loads yield only to what the lab forbids."""
    product, axes = space.problem.product, []
    for stress, values in enumerate(map(np.unique, space.loads.T)):
        along = np.repeat(space.loads[-1:], 2, axis=0)
        along[:, stress] = values[[0, -1]]
        axes.append(values[::-1] if np.diff(product.log_median(along)) <= 0 else values)  # the harshest first
    varied = [len(axis) > 1 for axis in axes]
    corners = [
        corner
        for corner in itertools.product(*(range(1 + each) for each in varied))
        if every_combination or sum(corner) < 2
    ]
    each = max(round(_MOST_DESIGNS ** (1 / max(sum(varied), 1))), 2)

    designs, used = [], list[tuple[int, ...]]()
    for highs in sorted(itertools.product(*(range(max(len(axis) - 1, 1)) for axis in axes)), key=sum):
        implied = space.problem.lab.conditions is None and any(all(map(int.__ge__, highs, other)) for other in used)
        if implied or space.cells.find(tuple(axis[high] for axis, high in zip(axes, highs, strict=True))) is None:
            continue
        ladders = (
            np.unique(np.linspace(min(high + 1, len(axis) - 1), len(axis) - 1, each).round().astype(int))
            for axis, high in zip(axes, highs, strict=True)
        )
        for lows in itertools.product(*ladders):
            cells = [
                space.cells.find(
                    tuple(
                        axis[(high, low)[side]] for axis, high, low, side in zip(axes, highs, lows, corner, strict=True)
                    )
                )
                for corner in corners
            ]
            if None not in cells:
                designs.append(sorted(cells, reverse=True))  # type: ignore[type-var]
                used += [highs] * (highs not in used)
    return np.array(designs[:: math.ceil(len(designs) / _MOST_DESIGNS / 2) or 1], dtype=int).T


def _with_stops(space: Space, family: Family, designs: Array) -> tuple[Array, Array]:
    low, lab, budget = designs[-1], space.problem.lab, space.problem.budget
    stops = space.stop_for(family, low, low, _FAILED[:: -max(len(low) // _LOW_LOADS, 1), None])
    if lab.life_per_hour:  # and those of which a few fill the time budget
        filling = space.runout_within(low, budget.hours / np.arange(1, 7)[:, None])
        stops = np.vstack([stops, np.broadcast_to(filling, (len(filling), len(low)))])
    design, stop = np.unique(np.stack([np.indices(stops.shape)[1].ravel(), stops.ravel()]), axis=1)
    loads = designs[:, design]
    genes = np.stack([loads, np.full_like(loads, space.most_specimens), np.broadcast_to(stop, loads.shape)])
    return loads, np.broadcast_to(space.tidied(family, genes)[STOP, -1], loads.shape)
