"""Local search: every elite's neighbours are scored, until no elite is left whose neighbours are unknown."""

import itertools
from functools import cache

import numpy as np

from ...models.arrays import Array
from ..space.genes import Family, Space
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
    count, groups = genes.shape[2], family.stopping.fewest_slots > 1
    basic = _basic_moves(family.levels, len(space.cells.ticks) * (len(space.cells) > 1), groups)
    mixed = basic[..., generator.integers(basic.shape[2], size=(3, _COMPOUND_MOVES, count))].sum(axis=2)
    moves = np.concatenate([np.broadcast_to(basic[..., None], (*basic.shape, count)), mixed], axis=2)
    one, leap, batch, stop_step, stop_leap, keep_share, regroup = moves[:7]
    load, specimens, stop = genes[:, :, None, :]

    size = stop if groups else space.problem.lab.slots
    to_batch = np.where(batch > 0, size - specimens % size, (specimens - 1) % size + 1)
    new_load = space.cells.moved(load, moves[7::2], moves[8::2])
    new_specimens = np.maximum(
        specimens + one + leap * np.maximum(specimens.sum(axis=0) // 12, 2) + batch * to_batch, 1
    )

    new_stop = stop + stop_step
    if groups:  # as many groups of another size, which keeps the failures
        new_stop, new_specimens = new_stop + regroup, np.maximum(new_specimens + regroup * -(-specimens // stop), 1)
    failed = np.minimum(space.batch(family, genes).failures_of_any_mode(space.problem.product) / specimens[:, 0], 1)[
        :, None
    ]
    if family.stopping.by_clock:  # from "to failure", a step down must land where a run-out starts to matter
        stop_leap = np.where((stop == space.no_runout) & (stop_step < 0), -0.1 * stop_step**2, stop_leap)
    by_share = np.nonzero((stop_leap != 0) | (keep_share > 0))
    share = np.broadcast_to(failed, stop_leap.shape)[by_share] * 1.2 ** stop_leap[by_share]
    new_stop[by_share] = space.stop_for(family, new_load[by_share], new_specimens[by_share], share)
    moved = np.stack([new_load, new_specimens, new_stop]).reshape(3, family.levels, -1)
    return space.in_order(space.tidied(family, moved))


@cache
def _basic_moves(levels: int, axes: int, groups: bool) -> Array:
    """An array of kinds of change × levels × moves: those that `neighbours` names, then a step and a leap by axis."""
    one, leap, batch, stop_step, stop_leap, keep_share, regroup = range(7)
    moves: list[list[tuple[int, int, int]]] = []
    for level, sign in itertools.product(range(levels), (1, -1)):
        moves += [[(kind, level, sign)] for kind in (one, leap, batch, stop_step, stop_leap, *[regroup] * groups)]
        moves += [[(stop_step, level, 3 * sign)], [(one, level, sign), (stop_step, level, -sign)]]
        for load_step, load_leap in ((7 + 2 * axis, 8 + 2 * axis) for axis in range(axes)):
            moves += [
                [(load_step, level, sign)],
                *([(kind, level, sign), (keep_share, level, 1)] for kind in (load_step, load_leap)),
            ]
        for first, second in itertools.combinations(range(axes), 2):  # along a line of equal life
            moves.append([(7 + 2 * first, level, sign), (7 + 2 * second, level, -sign)])
    for giver, taker in itertools.permutations(range(levels), 2):
        if {giver, taker} & {0, levels - 1} or axes > 1:
            moves += [[(kind, giver, -1), (kind, taker, 1)] for kind in (one, leap)]
    table = np.zeros((7 + 2 * max(axes, 1), levels, len(moves)), dtype=np.int32)
    for column, move in enumerate(moves):
        for kind, level, amount in move:
            table[kind, level, column] = amount
    return table
