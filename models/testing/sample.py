"""Censored samples, as the likelihood reads them: a row for each observation and a column for each iteration.

Lives are held as y = (ln T − location) / σ of a reference product, and loads as u = (x − centre) / span. The fit
then starts at that product, and is as well conditioned in cycles as in kelvin.
"""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from ..arrays import Array, Number
from ..life.product import Product
from ..once import once


@dataclass(frozen=True, eq=False)
class Block:
    """Observations of one kind. `u` is one number, or a column with an entry for each row."""

    u: Number
    y: Array
    weights: Array | None  # how many specimens each entry stands for; None for one

    def columns(self, keep: Array | slice) -> Self:
        arrays = {field.name: getattr(self, field.name) for field in fields(self) if field.name != "u"}
        wide = {name: array for name, array in arrays.items() if array is not None and array.shape[1] > 1}
        if isinstance(keep, slice):
            return replace(self, **{name: array[:, keep] for name, array in wide.items()})
        return replace(self, **{name: array.take(keep, axis=1) for name, array in wide.items()})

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


class Runouts(Block):
    """Lives that had not ended at y."""


@dataclass(frozen=True, eq=False)
class Intervals(Block):
    """Lives that ended after `start`, which may be −inf, and by y."""

    start: Array


@dataclass(frozen=True, eq=False)
class Frame:
    """The reference product, and the centre and span of x, that a sample is measured against."""

    product: Product
    centre: float
    span: float

    @classmethod
    def around(cls, product: Product, loads: Array, specimens: Array) -> "Frame":
        x = product.law.x(loads)
        return cls(product, float(np.average(x, weights=specimens)), float(np.ptp(x)) or 1.0)

    def u(self, load: Number) -> Number:
        return (self.product.law.x(load) - self.centre) / self.span

    def columns(self, keep: Array) -> "Frame":
        values = {name: getattr(self.product, name) for name in ("b0", "b1", "sigma")}
        kept = {name: value[keep] for name, value in values.items() if np.ndim(value)}
        return replace(self, product=replace(self.product, **kept)) if kept else self


@dataclass(frozen=True, eq=False)
class Sample:
    frame: Frame
    blocks: tuple[Block, ...]
    failures: Array  # in each iteration
    failed_loads: Array  # the loads that saw a failure, in each iteration

    @property
    def iterations(self) -> int:
        return len(self.failures)

    def columns(self, keep: Array) -> "Sample":
        blocks = tuple(block.columns(keep) for block in self.blocks)
        return Sample(self.frame.columns(keep), blocks, self.failures[keep], self.failed_loads[keep])
