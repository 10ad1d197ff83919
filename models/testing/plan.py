"""Test plans."""

import itertools
import math
from dataclasses import dataclass, replace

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

    @classmethod
    def usual(cls, count: int) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """The spending and the giving up of a life test that states none, for so many looks with the end."""
        return tuple(round((look / count) ** 0.65, 2) for look in range(1, count + 1)), (0.0,) * (count - 1)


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

    @property
    def looks(self) -> int:
        """How often it may be judged, the end included."""
        return len(self.stages.spending) if self.stages else 1

    @property
    def parts(self) -> list[tuple[Level, ...]]:
        """For each stage, every level with the specimens that it adds there, which may be none."""
        if self.stages is None or not self.stages.added:
            return [self.levels]
        by_level = map(_in_stages, self.levels, zip(*self.stages.added, strict=True))
        return list(zip(*by_level, strict=True))


def _in_stages(level: Level, added: tuple[int, ...]) -> list[Level]:
    """A stop at a failure count is shared among the stages in proportion, and each waits for one at least."""
    parts, seen = [], 0
    for specimens, so_far in zip(added, itertools.accumulate(added), strict=True):
        due = int((level.failures or 0) * so_far / level.specimens + 0.5) - seen
        failures = min(max(due, 1), specimens) if level.failures and specimens else None
        parts.append(replace(level, specimens=specimens, failures=failures))
        seen += failures or 0
    return parts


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
