"""How far a real test has come: its results so far, and the specimens that have yet to run."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...models.arrays import Array
from ...models.testing.life_data import LifeData
from ...models.testing.plan import Level

Status = Literal["passed", "not_passed", "inconclusive", "go_on", "give_up", "running"]
UNDECIDED: tuple[Status, ...] = ("go_on", "running")


@dataclass(frozen=True, eq=False)
class Results:
    data: LifeData
    running: Array  # for each row, whether it is still on its rig; it is a run-out so far
    stages: Array  # of each row, from 0
    finished: bool = False  # the lab says that every specimen has come off

    @classmethod
    def of(cls, data: LifeData) -> "Results":
        """Of one stage, with no specimen running."""
        return cls(data, np.zeros(len(data.counts), dtype=bool), np.zeros(len(data.counts), dtype=int))

    def rows(self, keep: Array) -> "Results":
        return Results(self.data.rows(keep), self.running[keep], self.stages[keep], self.finished)


@dataclass(frozen=True, eq=False)
class Remainder:
    """The specimens of one level and stage that are short of their stop."""

    level: Level  # with these specimens alone, and the failures that it still waits for
    ages: Array  # falling; 0 for one that has not started
    done: int = 0  # the specimens of the level and stage that have come off
    stage: int = 0

    @classmethod
    def whole(cls, level: Level, stage: int = 0) -> "Remainder":
        return cls(level, np.zeros(level.specimens), 0, stage)

    @property
    def waiting(self) -> int:
        return int(np.sum(self.ages == 0))
