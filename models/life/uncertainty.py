"""How wrong the planning values may be."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from ..arrays import Array, Number
from .mode import Mode, dot
from .product import Product

END = float(special.ndtri(0.95))  # the ends of a 90 % range, in standard deviations


@dataclass(frozen=True)
class Range:
    """A 90 % range: lognormal in magnitude, or else normal. Equal ends make a value certain."""

    low: float
    high: float
    lognormal: bool = True

    def at(self, deviation: Number) -> Number:
        along = 0.5 + deviation / (2 * END)
        if self.lognormal and self.low != self.high:
            return self.low * (self.high / self.low) ** along
        return self.low + (self.high - self.low) * along


@dataclass(frozen=True, eq=False)
class Wording:
    """How a study states a mode: one point of its life curve or b0 itself, the slopes, and the shape or σ.

    A changed slope turns the curve about that point, and a changed scatter leaves the point where it is.
    """

    reference_x: Array | None  # None where the life is given as b0
    reference_z: float  # the quantile of e that the life names
    scatter_is_shape: bool

    def mode(self, model: Mode, values: Sequence[Number]) -> Mode:
        """`values` are the life, each slope and the scatter."""
        life, *slopes, scatter = values
        b1 = np.array(np.broadcast_arrays(*map(np.multiply, model.stresses.slope_signs, slopes)))
        sigma = 1 / scatter if self.scatter_is_shape else scatter
        b0 = life if self.reference_x is None else np.log(life) - dot(b1, self.reference_x) - sigma * self.reference_z
        return replace(model, b0=b0, b1=b1, sigma=sigma)

    def values(self, mode: Mode) -> list[float]:
        life = mode.b0
        if self.reference_x is not None:
            life = np.exp(mode.b0 + dot(mode.b1, self.reference_x) + mode.sigma * self.reference_z)
        scatter = 1 / mode.sigma if self.scatter_is_shape else mode.sigma
        return [float(life), *(mode.stresses.slope_signs * mode.b1).tolist(), float(scatter)]


class Value(NamedTuple):
    """One planning value of a product."""

    mode: int
    kind: str  # "life", "slope" or "scatter"
    term: int = 0  # of a slope


@dataclass(frozen=True, eq=False)
class PlanningValues:
    """The planning product in the study's own wording."""

    product: Product
    wordings: tuple[Wording, ...]

    @cached_property
    def planned(self) -> dict[Value, float]:
        found = {}
        for index, (mode, wording) in enumerate(zip(self.product.modes, self.wordings, strict=True)):
            found |= zip(values_of(index, len(mode.b1)), wording.values(mode), strict=True)
        return found

    def changed(self, changes: Mapping[Value, Number]) -> Product:
        values = self.planned | dict(changes)
        return Product(
            tuple(
                wording.mode(mode, [values[value] for value in values_of(index, len(mode.b1))])
                for index, (mode, wording) in enumerate(zip(self.product.modes, self.wordings, strict=True))
            )
        )


def values_of(mode: int, terms: int) -> list[Value]:
    return [Value(mode, "life"), *(Value(mode, "slope", term) for term in range(terms)), Value(mode, "scatter")]


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """A range for every planning value, and a matrix of correlations for each mode."""

    values: PlanningValues
    ranges: Mapping[Value, Range]
    correlations: tuple[Array, ...]

    @property
    def varied(self) -> dict[Value, Range]:
        return {value: span for value, span in self.ranges.items() if span.low != span.high}

    def products(self, normals: Array) -> Product:
        """A product for each column of independent standard normal numbers, which have a row for each range."""
        deviations = np.einsum("ij,jk->ik", self._mixing, normals)
        pairs = zip(self.ranges.items(), deviations, strict=True)
        return self.values.changed({value: span.at(deviation) for (value, span), deviation in pairs})

    def spread_evenly(self, count: int) -> Product:
        """Products that cover the ranges evenly, the same ones every time."""
        return self.products(even_normals(len(self.ranges), count))

    @cached_property
    def _mixing(self) -> Array:
        joint, start = 1e-12 * np.eye(len(self.ranges)), 0
        for block in self.correlations:
            joint[start : start + len(block), start : start + len(block)] += block
            start += len(block)
        return np.linalg.cholesky(joint)


def even_normals(size: int, count: int) -> Array:
    """Columns of independent standard normal numbers that cover their space evenly."""
    root = 2.0
    for _ in range(60):  # the root of x^(size + 1) = x + 1 gives a low-discrepancy sequence
        root = (1 + root) ** (1 / (size + 1))
    steps = root ** -np.arange(1.0, size + 1)
    order = ((0.5 + steps[:, None] * np.arange(count)) % 1).argsort(axis=1).argsort(axis=1)
    return special.ndtri((order + 0.5) / count)


def fitted_ranges(mode: Mode, covariance: Array, wording: Wording) -> tuple[list[Range], Array]:
    """The 90 % ranges of the life, the slopes and the scatter, and their correlation, from a fit of (b0, b1, σ)."""
    assert wording.reference_x is not None
    # The log of the life, the slopes themselves, the log of the scatter.
    to_wording = np.diag([1, *mode.stresses.slope_signs, (-1 if wording.scatter_is_shape else 1) / mode.sigma])
    to_wording[0] = [1, *wording.reference_x, wording.reference_z]
    worded = to_wording @ covariance @ to_wording.T
    sd = np.sqrt(np.maximum(np.diag(worded), 0))
    correlation = worded / np.outer(*[np.where(sd > 0, sd, 1)] * 2)
    np.fill_diagonal(correlation, 1)
    life, *slopes, scatter = zip(wording.values(mode), (END * sd).tolist(), strict=True)
    life, scatter = (
        Range(value * float(np.exp(-half)), value * float(np.exp(half))) for value, half in (life, scatter)
    )
    return [life, *(Range(value - half, value + half, lognormal=False) for value, half in slopes), scatter], correlation
