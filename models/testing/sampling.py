"""Simulated tests: the lives drawn, when each specimen leaves the rig, and what the lab writes down."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, Number
from ..life.product import Estimated, Product
from ..life.standard import Standard
from ..once import once
from .plan import Level, LifeTest
from .sample import Block, Failures, Frame, Intervals, Runouts, Sample, Stopped


def draw_errors(standard: Standard, specimens: Sequence[int], iterations: int, seed: Sequence[int]) -> list[Array]:
    """For each level, e with a row for each specimen.

    Each level has its own stream, filled row by row. Plans that share a seed thus share their first specimens at
    each level, which is what makes random numbers common. The last level comes second, so that a middle level does
    not take over its stream.
    """
    streams = [0, *range(2, len(specimens)), 1][: len(specimens)]
    return [
        standard.draw(np.random.Generator(np.random.SFC64([*seed, stream])), (count, iterations))
        for stream, count in zip(streams, specimens, strict=True)
    ]


@dataclass(frozen=True, eq=False)
class LevelRun:
    """One level in many iterations, for lives of ln T = location + σ·errors."""

    level: Level
    errors: Array
    location: Number
    sigma: Number
    inspect_every: float | None = None

    @once
    def times(self) -> Array:
        """The life that each specimen runs."""
        if self.inspect_every is not None:
            return np.minimum(np.minimum(self._inspections, self._last_inspection) * self.inspect_every, self._runout)
        timed = math.isfinite(self._runout)
        times = (self.errors if timed else self._ends) * self.sigma
        times += self.location
        np.exp(np.minimum(times, 700.0, out=times), out=times)
        return np.minimum(times, self._runout, out=times) if timed else times  # a budget may be this very number

    def blocks(self, frame: Frame) -> tuple[list[Block], Number]:
        """What the lab sees, and the number of failures."""
        u = float(frame.u(self.level.load))
        location, sigma = frame.product.location(self.level.load), frame.product.sigma
        if self.inspect_every is not None:
            return self._inspected_blocks(u, location, sigma)

        def y(errors: Number) -> Array:
            offset, stretch = (self.location - location) / sigma, self.sigma / sigma
            if np.ndim(offset) == 0 and abs(offset) < 1e-12 and np.all(stretch == 1):
                return np.atleast_2d(errors)
            return np.atleast_2d(offset + stretch * errors)

        level = self.level
        if level.group:
            minima, sizes = self._group_minima(self.errors)
            return [Failures(u, y(minima), None), Runouts(u, y(minima), sizes[:, None] - 1.0)], len(minima)
        if level.failures and level.failures < level.specimens:
            first = y(self._ordered[: level.failures])
            rest = np.full((1, 1), float(level.specimens - level.failures))
            return [Failures(u, first, None), Runouts(u, first[-1:], rest)], level.failures
        if math.isfinite(self._runout):
            failures = self._failed.view(np.uint8).sum(axis=0, dtype=np.uint16).astype(float)
            if failures.min() < level.specimens:
                return [Stopped(u, y(self._stop), level.specimens - failures[None], y(self._ends))], failures
        return [Failures(u, y(self.errors), None)], level.specimens

    @property
    def _runout(self) -> float:
        return self.level.runout

    @once
    def _ordered(self) -> Array:
        """The errors, with the failure that stops the level in its place and the earlier ones before it."""
        return np.ascontiguousarray(np.sort(self.errors.T.copy(), axis=1)[:, : self.level.failures].T)

    def _group_minima(self, values: Array) -> tuple[Array, Array]:
        starts = range(0, len(values), self.level.group or 1)
        groups = [values[start : start + starts.step] for start in starts]
        return np.stack([group.min(axis=0) for group in groups]), np.array([len(group) for group in groups])

    @once
    def _stop(self) -> Number:
        """The value of e at which survivors are taken off."""
        if self.level.group:
            minima, sizes = self._group_minima(self.errors)
            return np.repeat(minima, sizes, axis=0)
        if self.level.failures:
            return self._ordered[-1]
        return (math.log(self._runout) - self.location) / self.sigma

    @once
    def _ends(self) -> Array:
        return (
            self.errors if np.ndim(self._stop) == 0 and self._stop == math.inf else np.minimum(self.errors, self._stop)
        )

    @once
    def _failed(self) -> Array:
        return self.errors < self._stop

    def _inspection_after(self, errors: Number) -> Array:
        assert self.inspect_every is not None
        log_multiple = self.location + self.sigma * errors - math.log(self.inspect_every)
        return np.maximum(np.ceil(np.exp(np.minimum(log_multiple, 700.0))), 1)

    @once
    def _inspections(self) -> Array:
        """The number of the inspection that would find each specimen broken."""
        return self._inspection_after(self.errors)

    @once
    def _last_inspection(self) -> Number:
        """A stop that waits for a failure comes at the inspection that finds it; a run-out is an inspection too."""
        assert self.inspect_every is not None
        if self.level.group or self.level.failures:
            return self._inspection_after(self._stop)
        return np.ceil(self._runout / self.inspect_every - 1e-9)

    def _inspected_blocks(self, u: float, location: Number, sigma: Number) -> tuple[list[Block], Number]:
        assert self.inspect_every is not None
        every = self.inspect_every

        def y(inspection: Number) -> Array:
            with np.errstate(divide="ignore"):
                return np.atleast_2d((np.log(np.minimum(inspection * every, self._runout)) - location) / sigma)

        last = self._last_inspection
        failed = self._inspections <= last if self.level.group or self.level.failures else self._failed
        found = np.minimum(self._inspections, last)
        weights, failures = failed.astype(float), failed.sum(axis=0)
        blocks: list[Block] = []
        if self.level.group:
            blocks.append(Runouts(u, y(last), 1 - weights))
        elif np.all(np.isfinite(last)):
            blocks.append(Runouts(u, y(last), (self.level.specimens - failures)[None].astype(float)))
        earliest, latest = found.min(), found.max()
        if latest - earliest < len(found):  # fewer inspections than specimens: count the failures at each
            rows, iterations = int(latest - earliest) + 1, found.shape[1]
            cells = (found - earliest).astype(np.intp) * iterations + np.arange(iterations)
            weights = np.bincount(cells.ravel(), weights.ravel(), rows * iterations).reshape(rows, iterations)
            found = earliest + np.arange(rows)[:, None]
        # An interval too short for its probability to keep any digits is widened, which changes no estimate.
        return [*blocks, Intervals(u, y(found), weights, y(np.minimum(found - 1, found * (1 - 1e-4))))], failures


def run_levels(plan: LifeTest, product: Product, errors: list[Array], inspect_every: float | None) -> list[LevelRun]:
    return [
        LevelRun(level, drawn, product.location(level.load), product.sigma, inspect_every)
        for level, drawn in zip(plan.levels, errors, strict=True)
    ]


def observe(runs: list[LevelRun], product: Product, planning: Product, estimated: Estimated) -> Sample:
    """The sample of a test of `product`, for a fit that takes what it does not estimate from `planning`."""
    loads, specimens = np.array([(run.level.load, run.level.specimens) for run in runs]).T
    frame = Frame.around(product, loads, specimens)
    b1 = product.b1 if estimated.slope else planning.b1
    sigma = product.sigma if estimated.scatter else planning.sigma
    reference = replace(product, b0=product.b0 + (product.b1 - b1) * frame.centre, b1=b1, sigma=sigma)
    frame = replace(frame, product=reference)

    blocks: list[Block] = []
    failures = {load: np.zeros(runs[0].errors.shape[1]) for load in loads}
    for run in runs:
        seen, count = run.blocks(frame)
        blocks += seen
        failures[run.level.load] += count
    by_load = np.stack(list(failures.values()))
    return Sample(frame, tuple(blocks), by_load.sum(axis=0), (by_load > 0).sum(axis=0))
