"""Local search: every elite's neighbours are scored, until no elite is left whose neighbours are unknown."""

import itertools
from functools import cache

import numpy as np

from ...models.arrays import Array
from ...objectives.success.analytic import expected_failures
from ..space.genes import SPECIMENS, Family, Space
from .archive import Archive
from .candidates import Candidates, code_of, joined, keys_of, legal

_MOST_ROUNDS = 40
_COMPOUND_MOVES = 24


class Neighbourhood:
    """Scores the neighbours of plans, each only once."""

    def __init__(self, space: Space, generator: np.random.Generator) -> None:
        self.space, self._generator = space, generator
        self._seen: dict[Family, Array] = {}

    def around(self, centres: Candidates) -> Candidates:
        found = []
        for family, genes in centres.by_family():
            moved = neighbours(self.space, family, genes, self._generator)
            keys, first = np.unique(keys_of(code_of(family), moved), return_index=True)
            seen = self._seen.get(family, np.zeros(1, dtype=keys.dtype))
            new = seen.take(np.searchsorted(seen, keys), mode="clip") != keys
            self._seen[family] = np.sort(np.concatenate([seen, keys[new]]), kind="stable")
            found.append(legal(self.space, family, moved.take(first[new], axis=2)))
        return joined(found)


def polish(archive: Archive, neighbourhood: Neighbourhood, rounds: int = _MOST_ROUNDS) -> None:
    expanded = np.zeros(0, dtype=np.int64)
    for _ in range(rounds):
        elites = archive.elites()
        fresh = elites[~np.isin(elites.keys, expanded)]
        if not len(fresh):
            return
        expanded = np.concatenate([expanded, fresh.keys])
        archive.offer(neighbourhood.around(fresh))


def neighbours(space: Space, family: Family, genes: Array, generator: np.random.Generator) -> Array:
    """Single steps, leaps, and random mixtures of both, which can follow a limit that no single step can."""
    count, basic = genes.shape[2], _basic_moves(family.levels, len(space.loads) > 1)
    mixed = basic[..., generator.integers(basic.shape[2], size=(3, _COMPOUND_MOVES, count))].sum(axis=2)
    moves = np.concatenate([np.broadcast_to(basic[..., None], (*basic.shape, count)), mixed], axis=2)
    load_step, load_leap, one, leap, batch, stop_step, stop_leap, keep_share = moves
    load, specimens, stop = genes[:, :, None, :]

    size = stop if family.stop == "sudden_death" else space.problem.lab.slots
    to_batch = np.where(batch > 0, size - specimens % size, (specimens - 1) % size + 1)
    new_load = np.clip(load + load_step + load_leap * max(len(space.loads) // 16, 2), 0, len(space.loads) - 1)
    new_specimens = np.maximum(
        specimens + one + leap * np.maximum(specimens.sum(axis=0) // 12, 2) + batch * to_batch, 1
    )

    new_stop = stop + stop_step
    failed = np.minimum(expected_failures(space.problem, space.batch(family, genes)) / genes[SPECIMENS], 1)[:, None]
    if family.stop == "time":  # from "to failure", a step down must land where a run-out starts to matter
        stop_leap = np.where((stop == space.no_runout) & (stop_step < 0), -0.1 * stop_step**2, stop_leap)
    by_share = np.nonzero((stop_leap != 0) | (keep_share > 0))
    share = np.broadcast_to(failed, stop_leap.shape)[by_share] * 1.2 ** stop_leap[by_share]
    new_stop[by_share] = space.stop_for(family, new_load[by_share], new_specimens[by_share], share)
    return space.tidied(family, np.stack([new_load, new_specimens, new_stop]).reshape(3, family.levels, -1))


@cache
def _basic_moves(levels: int, loads: bool) -> Array:
    """An array of 8 kinds of change × levels × moves. The kinds are named in `neighbours`."""
    load_step, load_leap, one, leap, batch, stop_step, stop_leap, keep_share = range(8)
    moves: list[list[tuple[int, int, int]]] = []
    for level, sign in itertools.product(range(levels), (1, -1)):
        moves += [[(kind, level, sign)] for kind in (one, leap, batch, stop_step, stop_leap)]
        moves += [[(stop_step, level, 3 * sign)], [(one, level, sign), (stop_step, level, -sign)]]
        if loads:
            moves += [
                [(load_step, level, sign)],
                *([(kind, level, sign), (keep_share, level, 1)] for kind in (load_step, load_leap)),
            ]
    for giver, taker in itertools.permutations(range(levels), 2):
        if {giver, taker} & {0, levels - 1}:
            moves += [[(kind, giver, -1), (kind, taker, 1)] for kind in (one, leap)]
    table = np.zeros((8, levels, len(moves)), dtype=np.int32)
    for column, move in enumerate(moves):
        for kind, level, amount in move:
            table[kind, level, column] = amount
    return table
