"""How wrong the planning values may be."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from ..arrays import Array, Number
from .product import Product

NAMES = ("life", "slope", "scatter")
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


@dataclass(frozen=True)
class Wording:
    """How a study states a product: one point of its life curve or b0 itself, the slope, and the shape or σ.

    A changed slope turns the curve about that point, and a changed scatter leaves the point where it is.
    """

    reference_x: float | None  # None where the life is given as b0
    reference_z: float  # the quantile of e that the life names
    scatter_is_shape: bool

    def product(self, model: Product, life: Number, slope: Number, scatter: Number) -> Product:
        b1, sigma = model.law.slope_sign * slope, 1 / scatter if self.scatter_is_shape else scatter
        b0 = life if self.reference_x is None else np.log(life) - b1 * self.reference_x - sigma * self.reference_z
        return replace(model, b0=b0, b1=b1, sigma=sigma)

    def values(self, product: Product) -> tuple[float, float, float]:
        life = product.b0
        if self.reference_x is not None:
            life = np.exp(product.b0 + product.b1 * self.reference_x + product.sigma * self.reference_z)
        scatter = 1 / product.sigma if self.scatter_is_shape else product.sigma
        return float(life), float(product.law.slope_sign * product.b1), float(scatter)


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """Ranges for the life, the slope and the scatter, in the study's own wording."""

    planning: Product
    wording: Wording
    ranges: tuple[Range, Range, Range]
    correlation: Array

    def products(self, normals: Array) -> Product:
        """A product for each column of three independent standard normal numbers."""
        deviations = np.einsum("ij,jk->ik", self._mixing, normals)
        values = (span.at(deviation) for span, deviation in zip(self.ranges, deviations, strict=True))
        return self.wording.product(self.planning, *values)

    def changed(self, **values: float) -> Product:
        """The planning product with some of `NAMES` set to other values."""
        planned = dict(zip(NAMES, self.wording.values(self.planning), strict=True))
        return self.wording.product(self.planning, **(planned | values))

    def spread_evenly(self, count: int) -> Product:
        """Products that cover the ranges evenly, the same ones every time."""
        steps = 1.2207440846057595 ** -np.arange(1.0, 4.0)  # the root of x⁴ = x + 1 gives a low-discrepancy sequence
        order = ((0.5 + steps[:, None] * np.arange(count)) % 1).argsort(axis=1).argsort(axis=1)
        return self.products(special.ndtri((order + 0.5) / count))

    @cached_property
    def _mixing(self) -> Array:
        return np.linalg.cholesky(self.correlation + 1e-12 * np.eye(3))


def fitted_ranges(product: Product, covariance: Array, wording: Wording) -> tuple[tuple[Range, Range, Range], Array]:
    """The 90 % ranges and their correlation from a fit's covariance of (b0, b1, σ)."""
    assert wording.reference_x is not None
    scatter_sign = -1 if wording.scatter_is_shape else 1
    to_wording = np.array(  # the log of the life, the slope itself, the log of the scatter
        [
            [1, wording.reference_x, wording.reference_z],
            [0, product.law.slope_sign, 0],
            [0, 0, scatter_sign / product.sigma],
        ]
    )
    worded = to_wording @ covariance @ to_wording.T
    sd = np.sqrt(np.maximum(np.diag(worded), 0))
    correlation = worded / np.outer(*[np.where(sd > 0, sd, 1)] * 2)
    np.fill_diagonal(correlation, 1)
    (life, slope, scatter), (life_half, slope_half, scatter_half) = wording.values(product), (END * sd).tolist()
    ranges = (
        Range(life * float(np.exp(-life_half)), life * float(np.exp(life_half))),
        Range(slope - slope_half, slope + slope_half, lognormal=False),
        Range(scatter * float(np.exp(-scatter_half)), scatter * float(np.exp(scatter_half))),
    )
    return ranges, correlation
