"""Simulated tests: the lives drawn, when each specimen leaves the rig, and what the lab writes down."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..arrays import Array, Number
from ..life.product import Lives, Product
from ..life.standard import Normal, Standard
from ..life.stresses import Load
from ..once import once
from .frame import Frame
from .plan import Level
from .sample import Block, Failures, Intervals, Mixed, Rounded, Runouts, Sample, Stopped, spanned_by

Errors = list[list[Array]]  # for each level and each mode, e with a row for each specimen

_MODE_STREAMS = 1 << 10  # beyond any level's
_SHORT = 0.6  # of σ: the width up to which the middle of an interval, with a correction, tells all
_TO_SHOW_SCATTER = 5  # failures in such intervals, beyond one for each level


def draw_errors(
    standard: Standard, specimens: Sequence[int], iterations: int, seed: Sequence[int], mode: int = 0
) -> list[Array]:
    """For each level, e with a row for each specimen.

    Each level has its own stream, filled row by row. Plans that share a seed thus share their first specimens at
    each level, which is what makes random numbers common. The last level comes second, so that a middle level does
    not take over its stream.
    """
    streams = [0, *range(2, len(specimens)), 1][: len(specimens)]
    return [
        standard.draw(np.random.Generator(np.random.SFC64([*seed, stream + _MODE_STREAMS * mode])), (count, iterations))
        for stream, count in zip(streams, specimens, strict=True)
    ]


def draw_modes(product: Product, specimens: Sequence[int], iterations: int, seed: Sequence[int]) -> Errors:
    by_mode = [draw_errors(mode.standard, specimens, iterations, seed, at) for at, mode in enumerate(product.modes)]
    return [list(level) for level in zip(*by_mode, strict=True)]


@dataclass(frozen=True, eq=False)
class LevelRun:
    """One level in many iterations, for lives of ln T = location + σ·errors."""

    level: Level
    errors: Array
    location: Number
    sigma: Number
    inspect_every: float | None = None
    causes: Array | None = None  # the mode by which each specimen would fail, if there are several

    @classmethod
    def of(cls, level: Level, lives: Sequence[Lives], errors: Sequence[Array], every: float | None) -> "LevelRun":
        if len(lives) == 1:
            return cls(level, errors[0], *lives[0][1:], every)
        first, *others = (location + sigma * drawn for (_, location, sigma), drawn in zip(lives, errors, strict=True))
        causes = np.zeros(first.shape, dtype=np.int8)
        for index, other in enumerate(others, 1):
            np.maximum(causes, (other < first) * np.int8(index), out=causes)
            np.minimum(first, other, out=first)
        return cls(level, first, 0.0, 1.0, every, causes)

    @once
    def times(self) -> Array:
        """The life that each specimen runs."""
        if self.inspect_every is not None:
            return np.minimum(self._found * self.inspect_every, self._runout)
        timed = math.isfinite(self._runout)
        times = (np.minimum(self.errors, self._trigger) if self._waits else self.errors) * self.sigma
        times += self.location
        np.exp(np.minimum(times, 700.0, out=times), out=times)
        return np.minimum(times, self._runout, out=times) if timed else times  # a budget may be this very number

    @once
    def failed(self) -> Array:
        """Whether each specimen is seen to fail."""
        in_time = self.errors < self._at_runout
        if not self._waits:
            return in_time
        if self.inspect_every is None:
            return in_time & (self.errors <= self._trigger)
        return in_time & (self._inspections <= self._last_inspection)

    def blocks(self, frame: Frame, mode: int = 0, rounded: bool = False) -> tuple[list[Block], Number]:
        """What the lab sees of that mode, and the number of its failures. See `observe` for `rounded`."""
        u = frame.u(self.level.load)
        location, sigma = frame.reference.location(self.level.load), frame.reference.sigma
        if self.inspect_every is not None:
            return (self._rounded_blocks if rounded else self._inspected_blocks)(u, location, sigma, mode)

        def y(errors: Number) -> Array:
            offset, stretch = (self.location - location) / sigma, self.sigma / sigma
            if np.ndim(offset) == 0 and abs(offset) < 1e-12 and np.all(stretch == 1):
                return np.atleast_2d(errors)
            return np.atleast_2d(offset + stretch * errors)

        level, timed = self.level, math.isfinite(self._runout)
        if self.causes is not None or (timed and self._waits):
            block = Mixed(u, y(self._ends), self._failed_by(mode).astype(float))
            return [block], block.count
        # Of one mode under one way of stopping, fewer rows say the same.
        if level.group:
            minima, sizes = self._group_minima
            return [Failures(u, y(minima), None), Runouts(u, y(minima), sizes[:, None] - 1.0)], len(minima)
        if self._waits:
            first = y(self._ordered)
            rest = np.full((1, 1), float(level.specimens - len(first)))
            return [Failures(u, first, None), Runouts(u, first[-1:], rest)], len(first)
        if timed:
            failures = _count(self.failed)
            if failures.min() < level.specimens:
                return [Stopped(u, y(self._at_runout), level.specimens - failures[None], y(self._ends))], failures
        return [Failures(u, y(self.errors), None)], level.specimens

    @property
    def _runout(self) -> float:
        return self.level.runout

    @property
    def _waits(self) -> bool:
        """Whether a failure stops other specimens."""
        return bool(self.level.group) or (self.level.failures or self.level.specimens) < self.level.specimens

    def _failed_by(self, mode: int) -> Array:
        return self.failed if self.causes is None else self.failed & (self.causes == mode)

    @once
    def _ordered(self) -> Array:
        """The errors up to the failure that stops the level."""
        return np.ascontiguousarray(np.sort(self.errors.T.copy(), axis=1)[:, : self.level.failures].T)

    @once
    def _group_minima(self) -> tuple[Array, Array]:
        starts = range(0, len(self.errors), self.level.group or 1)
        groups = [self.errors[start : start + starts.step] for start in starts]
        return np.stack([group.min(axis=0) for group in groups]), np.array([len(group) for group in groups])

    @once
    def _trigger(self) -> Number:
        """The value of e of the failure that takes each specimen off."""
        if self.level.group:
            return np.repeat(*self._group_minima, axis=0)
        return self._ordered[-1] if self._waits else math.inf

    @once
    def _at_runout(self) -> Number:
        return (math.log(self._runout) - self.location) / self.sigma

    @once
    def _ends(self) -> Array:
        ends = np.minimum(self.errors, self._trigger) if self._waits else self.errors
        return np.minimum(ends, self._at_runout) if math.isfinite(self._runout) else ends

    def _inspection_after(self, errors: Number) -> Array:
        assert self.inspect_every is not None
        multiple = np.asarray(self.sigma * errors + (self.location - math.log(self.inspect_every)))
        return np.ceil(np.exp(np.clip(multiple, -1.0, 700.0, out=multiple), out=multiple), out=multiple)

    @once
    def _inspections(self) -> Array:
        """The number of the inspection that would find each specimen broken."""
        return self._inspection_after(self.errors)

    @once
    def _last_inspection(self) -> Number:
        """A stop that waits for a failure comes at the inspection that finds it; a run-out is an inspection too."""
        assert self.inspect_every is not None
        last = np.ceil(self._runout / self.inspect_every - 1e-9)
        return np.minimum(self._inspection_after(self._trigger), last) if self._waits else last

    @once
    def _found(self) -> Array:
        """The inspection at which each specimen leaves the rig."""
        return np.minimum(self._inspections, self._last_inspection)

    def _y_at(self, location: Number, sigma: Number, inspection: Number) -> Array:
        with np.errstate(divide="ignore"):
            return np.atleast_2d((np.log(np.minimum(inspection * self.inspect_every, self._runout)) - location) / sigma)

    def found_closely(self, sigma: Number, mode: int) -> Array:
        """Whether each specimen failed by that mode, between inspections that lie close together."""
        return self._failed_by(mode) & (self._inspections > _long_intervals(sigma))

    def _rounded_blocks(self, u: Array, location: Number, sigma: Number, mode: int) -> tuple[list[Block], Number]:
        """Only the first few intervals are long. What they find is counted, and the rest is summed."""
        y, failed, close = partial(self._y_at, location, sigma), self._failed_by(mode), self.found_closely(sigma, mode)
        failures, later = _count(failed), _count(close)
        middles = y(np.maximum(self._found - 1, 1))
        widths = y(self._found) - middles
        middles += widths / 2
        middles *= close
        widths *= widths
        widths *= close
        sums = [np.einsum("ij,ij->j", middles, middles), widths.sum(axis=0)]
        widths *= middles
        sums += [widths.sum(axis=0), np.einsum("ij,ij->j", widths, middles)]
        blocks: list[Block] = [Rounded(u, middles.sum(axis=0)[None], later[None], np.array(sums))]
        if np.any(failures > later):
            early = np.arange(self._found.min(), _long_intervals(sigma) + 1)[:, None]
            counts = np.array([_count(failed & (self._found == inspection)) for inspection in early])
            blocks.append(Intervals(u, y(early), counts, y(early - 1)))
        if self.causes is not None or self.level.group:
            blocks.append(Runouts(u, y(self._found), 1.0 - failed))
        elif failures.min() < self.level.specimens:
            blocks.append(Runouts(u, y(self._last_inspection), (self.level.specimens - failures)[None]))
        return blocks, failures

    def _inspected_blocks(self, u: Array, location: Number, sigma: Number, mode: int) -> tuple[list[Block], Number]:
        y, found = partial(self._y_at, location, sigma), self._found
        earliest, latest = found.min(), found.max()
        weights = self._failed_by(mode).astype(float)
        failures, inspections, unbroken = weights.sum(axis=0), found, 1 - weights
        one_stop = self.causes is None and not self.level.group
        if latest - earliest < len(found):  # fewer inspections than specimens: count what each one finds
            rows, iterations = int(latest - earliest) + 1, found.shape[1]
            cells = ((found - earliest).astype(np.intp) * iterations + np.arange(iterations)).ravel()
            weights = np.bincount(cells, weights.ravel(), rows * iterations).reshape(rows, iterations)
            if not one_stop:
                unbroken = np.bincount(cells, minlength=rows * iterations).reshape(rows, iterations) - weights
            inspections = earliest + np.arange(rows)[:, None]
        # An interval too short for its probability to keep any digits is widened, which changes no estimate.
        starts = np.minimum(inspections - 1, inspections * (1 - 1e-4))
        blocks: list[Block] = [Intervals(u, y(inspections), weights, y(starts))]
        if not one_stop:
            blocks.append(Runouts(u, y(inspections), unbroken))
        elif np.all(np.isfinite(self._last_inspection)):
            blocks.append(Runouts(u, y(self._last_inspection), (self.level.specimens - failures)[None]))
        return blocks, failures


def _count(flags: Array) -> Array:
    return flags.view(np.uint8).sum(axis=0, dtype=np.uint16 if len(flags) < 1 << 16 else int).astype(float)


def _long_intervals(sigma: Number) -> int:
    return math.ceil(1 / math.expm1(min(_SHORT * float(np.min(sigma)), 9.0)))


def observe(runs: Sequence[LevelRun], frame: Frame, mode: int = 0, quickly: bool = False) -> Sample:
    """`quickly`, inspected normal lives are `Rounded` if nearly every test shows the scatter, and no σ shrinks away."""
    blocks: list[Block] = []
    rounded = quickly and runs[0].inspect_every is not None and isinstance(frame.reference.standard, Normal)
    if rounded:
        close = sum(_count(run.found_closely(frame.reference.sigma, mode)) for run in runs)
        rounded = bool(np.mean(close < len(runs) + _TO_SHOW_SCATTER) < 0.01)
    failures: dict[Load, Array] = {run.level.load: np.zeros(run.errors.shape[1]) for run in runs}
    for run in runs:
        seen, count = run.blocks(frame, mode, rounded)
        blocks += seen
        failures[run.level.load] += count
    by_load = np.stack(list(failures.values()))
    x = frame.reference.stresses.x(list(failures))[frame.knowledge.estimated_slopes]
    return Sample(frame, tuple(blocks), by_load.sum(axis=0), spanned_by(x, by_load > 0))
