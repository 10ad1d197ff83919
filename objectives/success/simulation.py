"""Runs a simulation chunk by chunk, on any number of cores, and tallies its figures."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from ...models.arrays import Array
from ..parallel.pool import Pool, keep_memory, pool_for
from ..parallel.threads import Progress, in_order, no_progress
from ..problem import Problem
from .rules import RULES
from .tally import Tally

Key = tuple[str, str]  # whose figure it is, such as "planning", "null" or "lab", and which
Chunk = dict[Key, Array]  # with a column for each test, and a row for each look if it has rows
Case = TypeVar("Case")
Seed = tuple[int, ...]

_CHUNK = 4096
_CHUNK_VALUES = 1 << 20
_LIVES_FOR_A_POOL = 10_000_000
_ROWS_FOR_A_POOL = 1000


@dataclass(frozen=True)
class Simulation:
    """How much to simulate. Plans that are simulated with one seed share their random numbers."""

    iterations: int
    seed: Seed
    jobs: int = 1
    progress: Progress = no_progress
    stage: str = "Simulating"
    pool: Pool | None = None  # what it is to simulate must then be picklable

    def tallies(
        self, cases: Sequence[Case], specimens: Callable[[Case], int], simulate: Callable[[Case, int, Seed], Chunk]
    ) -> Iterator[dict[Key, Tally]]:
        return map(tallied, self.chunks(cases, specimens, simulate))

    def chunks(
        self, cases: Sequence[Case], specimens: Callable[[Case], int], simulate: Callable[[Case, int, Seed], Chunk]
    ) -> Iterator[Iterator[Chunk]]:
        """For each case in turn, all chunks of `simulate(case, iterations, seed)`. Use them up before the next case.

        The chunks depend on the case alone, so the result is the same on any number of cores.
        """
        sizes = [min(_CHUNK, 1 << max((_CHUNK_VALUES // specimens(case)).bit_length() - 1, 4)) for case in cases]
        tasks = (
            (case, min(size, self.iterations - start), (*self.seed, start // size))
            for case, size in zip(cases, sizes, strict=True)
            for start in range(0, self.iterations, size)
        )
        keep_memory()
        run = partial(self.pool.call, simulate) if self.pool else simulate
        chunks = in_order(lambda task: run(*task), tasks, self.jobs)

        def of_case(index: int, size: int) -> Iterator[Chunk]:
            for start in range(0, self.iterations, size):
                yield next(chunks)
                done = index * self.iterations + min(start + size, self.iterations)
                self.progress(self.stage, done, len(cases) * self.iterations)

        return map(of_case, range(len(sizes)), sizes)


def tallied(chunks: Iterable[Chunk]) -> dict[Key, Tally]:
    """Of a figure with a row for each look, the last one."""
    tallies: dict[Key, Tally] = {}
    for chunk in chunks:
        for key, values in chunk.items():
            tally = tallies.setdefault(key, Tally(RULES[key[1]].tie if key[1] in RULES else 0.0))
            tally.add(values[-1] if values.ndim > 1 else values)
    return tallies


def pool_to_simulate(
    problem: Problem, jobs: int, lives: float = math.inf, *also: Callable[[], None]
) -> AbstractContextManager[Pool | None]:
    """None where the work would be done before it starts, or where each chunk would carry a long spectrum.

    Its processes `also` run these functions as they start.
    """
    worth_it = lives >= _LIVES_FOR_A_POOL and len(problem.requirement.spectrum.loads) <= _ROWS_FOR_A_POOL
    return pool_for(jobs if worth_it else 1, f"{__package__}.what_ifs", *also)
