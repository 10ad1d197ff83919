"""Sudden death with a time limit. No plan asks for it, but it is what a sudden-death test becomes when cut short."""

import math

import numpy as np

from ..arrays import Array, Number
from .plan import Level
from .sample import Block, Failures, Frame, Intervals, Runouts
from .sampling import LevelRun


def has_timed_groups(level: Level) -> bool:
    return bool(level.group) and math.isfinite(level.runout)


class TimedGroups(LevelRun):
    """Each group stops at its first failure or at the run-out, whichever comes first."""

    def blocks(self, frame: Frame) -> tuple[list[Block], Number]:
        level, every = self.level, self.inspect_every
        lives = np.exp(np.minimum(self.location + self.sigma * self.errors, 700.0))
        starts = np.arange(0, level.specimens, level.group)
        sizes = np.diff(starts, append=level.specimens)
        first = np.minimum.reduceat(lives, starts)
        ends = np.minimum(np.ceil(first / every) * every if every else first, level.runout)
        failed = np.add.reduceat((lives <= np.repeat(ends, sizes, axis=0)).astype(float), starts)

        def y(life: Array) -> Array:
            return frame.product.z(level.load, life)

        u = float(frame.u(level.load))
        failures: Block = Failures(u, y(ends), failed)
        if every:
            failures = Intervals(u, y(ends), failed, y(np.maximum(np.ceil(ends / every - 1e-6) - 1, 0) * every))
        return [failures, Runouts(u, y(ends), sizes[:, None] - failed)], failed.sum(axis=0)
