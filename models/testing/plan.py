"""Test plans."""

import math
from dataclasses import dataclass
from typing import Literal

Censoring = Literal["none", "time", "failures", "sudden_death", "success_run"]


@dataclass(frozen=True)
class Level:
    """Specimens at one load, and at most one way of stopping them early. An unaccelerated test has a load of 0."""

    load: float
    specimens: int
    runout: float = math.inf
    failures: int | None = None  # the level stops at this failure
    group: int | None = None  # sudden death: each group of this size stops at its first failure

    @property
    def stops_early(self) -> bool:
        return bool(self.group) or (self.failures or self.specimens) < self.specimens or math.isfinite(self.runout)


@dataclass(frozen=True)
class LifeTest:
    """A test whose lives are fitted: an end-of-life test, censored or not."""

    levels: tuple[Level, ...]

    @property
    def specimens(self) -> int:
        return sum(level.specimens for level in self.levels)

    @property
    def censoring(self) -> Censoring:
        if any(level.group for level in self.levels):
            return "sudden_death"
        if any(level.failures for level in self.levels):
            return "failures"
        return "time" if any(math.isfinite(level.runout) for level in self.levels) else "none"


@dataclass(frozen=True)
class SuccessRun:
    """Specimens run for the damage of `lifetimes` required lives. Without a load they replay the field spectrum."""

    specimens: int
    failures_allowed: int = 0
    lifetimes: float = 1.0
    load: float | None = None

    @property
    def censoring(self) -> Censoring:
        return "success_run"


Plan = LifeTest | SuccessRun
