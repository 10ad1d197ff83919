"""The search on the surrogate, in three stages: good starts, Optuna's trials, and the polish."""

from typing import Any

import numpy as np

from ...objectives.lab import within
from ..space.genes import Space, fewest_levels
from ..space.parameters import genes_of, good_starts
from .archive import Archive
from .candidates import code_of, joined, keys_of, legal
from .trials import POPULATION

_STARTS = {1: 4000, 2: 12000}  # random plans for each family, by its levels
_OTHER_STARTS = 5000
_ENOUGH_IN_TIME = 500


def start(space: Space, generator: np.random.Generator, counting: bool = False) -> tuple[Archive, list[dict[str, Any]]]:
    """An archive of the best of many good plans, and a spread of them as the parameters of Optuna's first trials."""
    extra = max(fewest_levels(space.problem, space.cells) - 2, 0)  # the fewest levels are mostly the best
    drawn = {
        family: good_starts(space, family, _STARTS.get(family.levels - extra, _OTHER_STARTS), generator)
        for family in space.families
    }
    genes = {family: genes_of(space, family, parameters) for family, parameters in drawn.items()}
    candidates = joined([legal(space, family, genes[family]) for family in drawn])
    if np.count_nonzero(within(candidates.figures.hours_upper, space.problem.budget.hours)) < _ENOUGH_IN_TIME:
        timed = (family for family in drawn if family.stopping.by_clock)
        candidates = joined([candidates, *(legal(space, one, space.in_time(one, genes[one])) for one in timed)])
    archive = Archive(space, candidates, counting)
    archive.offer(candidates)

    elites = archive.elites()
    chosen = elites[generator.permutation(len(elites))[:POPULATION]].keys
    trials = []
    for family, parameters in drawn.items():
        for column in np.intersect1d(keys_of(code_of(family), genes[family]), chosen, return_indices=True)[1]:
            values = {name: float(entries[column]) for name, entries in parameters.items()}
            trials.append(
                values | {"specimens": int(values["specimens"]), "levels": family.levels, "censoring": family.stop}
            )
    return archive, trials
