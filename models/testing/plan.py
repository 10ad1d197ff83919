"""Test plans."""

import math
from dataclasses import dataclass

from ..life.stresses import Load
from .stopping import STOPPINGS


@dataclass(frozen=True)
class Level:
    """Specimens at one load. An unaccelerated test has a load of 0.

    A plan gives it at most one way of stopping early. A run-out may join another where a test was cut short.
    """

    load: Load
    specimens: int
    runout: float = math.inf
    failures: int | None = None  # the level stops at this failure
    group: int | None = None  # sudden death: each group of this size stops at its first failure

    @property
    def stops_early(self) -> bool:
        return bool(self.group) or (self.failures or self.specimens) < self.specimens or math.isfinite(self.runout)


@dataclass(frozen=True)
class Stages:
    """A test that is judged at planned looks: after each stage of specimens, or at hours on the clock."""

    spending: tuple[float, ...]  # for each look and the end: the share of 1 − C that may be used up by then
    give_up: tuple[float, ...]  # for each look: the share of the planning product's tests given up by then
    added: tuple[tuple[int, ...], ...] = ()  # for each stage, the specimens that it adds at each level
    looks: tuple[float, ...] = ()  # or the hours


@dataclass(frozen=True)
class LifeTest:
    """A test whose lives are fitted: an end-of-life test, censored or not."""

    levels: tuple[Level, ...]  # with the specimens of all stages
    stages: Stages | None = None

    @property
    def specimens(self) -> int:
        return sum(level.specimens for level in self.levels)

    @property
    def censoring(self) -> str:
        """The name of its way of stopping, or "none"."""
        used = [
            stopping.name
            for stopping in STOPPINGS.values()
            if any(getattr(level, stopping.field) not in (None, math.inf) for level in self.levels)
        ]
        return used[-1] if used else "none"

    @property
    def loads(self) -> list[Load]:
        return [level.load for level in self.levels]


@dataclass(frozen=True)
class SuccessRun:
    """Specimens run for the damage of `lifetimes` required lives. Without a load they replay the field spectrum."""

    specimens: int
    failures_allowed: int = 0
    lifetimes: float = 1.0
    load: Load | None = None
    stages: Stages | None = None

    @property
    def censoring(self) -> str:
        return "success_run"


Plan = LifeTest | SuccessRun
