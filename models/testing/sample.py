"""Censored samples, as the likelihood reads them: a row for each observation and a column for each iteration."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..arrays import Array, Number
from ..once import once
from .frame import Frame


@dataclass(frozen=True, eq=False)
class Block:
    """Observations of one kind. `u` has one row if they share their load, and else a row for each."""

    u: Array
    y: Array
    weights: Array | None  # how many specimens each entry stands for; None for one

    def columns(self, keep: Array | slice) -> Self:
        """The sums that have been worked out come along."""
        some = object.__new__(type(self))
        for name, values in vars(self).items():
            if name != "u" and isinstance(values, np.ndarray) and values.shape[-1] > 1:
                values = values[..., keep] if isinstance(keep, slice) else values.take(keep, axis=-1)
            vars(some)[name] = values
        return some

    @once
    def count(self) -> Number:
        return float(len(self.y)) if self.weights is None else self.weights.sum(axis=0)


class Failures(Block):
    """Lives that ended at y."""

    @once
    def sum_y(self) -> Array:
        return self.y.sum(axis=0) if self.weights is None else np.einsum("ij,ij->j", self.weights, self.y)

    @once
    def sum_yy(self) -> Array:
        return np.einsum("ij,ij->j", self.y if self.weights is None else self.weights * self.y, self.y)


@dataclass(frozen=True, eq=False)
class Stopped(Block):
    """A level with one stop, in a single row: `weights` specimens were still running at y.

    `ends` holds the y of all specimens, those at the stop included. Sums over them need no mask.
    """

    ends: Array

    @once
    def failures(self) -> Array:
        return len(self.ends) - self.count

    @once
    def sum_y(self) -> Array:
        return self.ends.sum(axis=0) - self.count * self.y[0]

    @once
    def sum_yy(self) -> Array:
        return np.einsum("ij,ij->j", self.ends, self.ends) - self.count * self.y[0] ** 2


class Mixed(Failures):
    """A row for each specimen: where `weights` is 1 its life ended at y, and where it is 0 it had not."""


class Runouts(Block):
    """Lives that had not ended at y."""


@dataclass(frozen=True, eq=False)
class Intervals(Block):
    """Lives that ended after `start`, which may be −inf, and by y."""

    start: Array


@dataclass(frozen=True, eq=False)
class Rounded(Block):
    """Normal lives that ended in short intervals, in a single row: `weights` of them, whose middles sum to y."""

    sums: Array  # of the middles' squares; and of the squared widths, times 1, the middle and its square


@dataclass(frozen=True, eq=False)
class Sample:
    """Of one mode."""

    frame: Frame
    blocks: tuple[Block, ...]
    failures: Array  # in each iteration
    spanned: Array  # whether the loads that saw a failure can tell the estimated slopes apart

    @property
    def iterations(self) -> int:
        return len(self.failures)

    @once
    def terms(self) -> Array:
        """(1, u) for each load of each block in turn."""
        u = np.concatenate([np.zeros((0, len(self.frame.knowledge.free_slopes))), *(block.u for block in self.blocks)])
        return np.column_stack([np.ones(len(u)), u])

    def columns(self, keep: Array) -> "Sample":
        blocks = tuple(block.columns(keep) for block in self.blocks)
        some = Sample(self.frame.columns(keep), blocks, self.failures[keep], self.spanned[keep])
        vars(some)["terms"] = self.terms
        return some


def tells_apart(x: Array) -> bool:
    """Whether loads with these terms, a row for each term, can show every slope."""
    if not len(x):
        return True
    spans = np.ptp(x, axis=1, keepdims=True) if x.shape[1] > len(x) else np.zeros(1)
    return bool(spans.all()) and (len(x) == 1 or np.linalg.matrix_rank((x - x[:, :1]) / spans, tol=1e-7) == len(x))


def spanned_by(x: Array, failed: Array) -> Array:
    """`tells_apart` for the loads that saw a failure. `failed` has a row for each load, and a column for each test."""
    if not len(x) or failed.all():
        return np.full(failed.shape[1], tells_apart(x))
    if len(x) == 1:  # two different loads will do
        return np.any([failed[one] & failed[x[0] != value].any(axis=0) for one, value in enumerate(x[0])], axis=0)
    patterns, which = np.unique((failed << np.arange(len(failed))[:, None]).sum(axis=0), return_inverse=True)
    return np.array([tells_apart(x[:, (pattern >> np.arange(len(failed))) & 1 > 0]) for pattern in patterns])[which]
