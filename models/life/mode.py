"""A failure mode: stresses and a life distribution, composed; and what a fit may take as known about it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, Number
from .distributions import Distribution
from .standard import Standard
from .stresses import Stresses

ESTIMATED, KNOWN = math.inf, 0.0


@dataclass(frozen=True, eq=False)
class Mode:
    """ln T = b0 + Σ b1·x(load) + σ·e. `b1` has a row for each term of the stresses.

    Arrays for b0, σ and the rows of b1 describe other lives in each iteration.
    """

    stresses: Stresses
    distribution: Distribution
    b0: Number
    b1: Array
    sigma: Number
    name: str = ""
    in_field: bool = True  # or it occurs in the test alone

    def __post_init__(self) -> None:
        object.__setattr__(self, "b1", np.atleast_1d(np.asarray(self.b1, dtype=float)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Mode) and all(
            np.array_equal(mine, theirs) if isinstance(mine, np.ndarray) else mine == theirs
            for mine, theirs in zip(vars(self).values(), vars(other).values(), strict=True)
        )

    @property
    def standard(self) -> Standard:
        return self.distribution.standard

    def location(self, load: Number) -> Number:
        return self.b0 + dot(self.b1, self.stresses.x(load))

    def life(self, load: Number, fraction_failed: Number) -> Number:
        """The life by which that fraction has failed at the load."""
        return np.exp(self.location(load) + self.sigma * self.standard.quantile(fraction_failed))

    def z(self, load: Number, life: Number) -> Number:
        """A life as a value of e."""
        with np.errstate(divide="ignore"):
            return (np.log(life) - self.location(load)) / self.sigma

    def fraction_failed(self, load: Number, life: Number) -> Number:
        return self.standard.cdf(self.z(load, life))

    def scaled(self, log_factor: Number) -> "Mode":
        """The mode whose lives are exp(log_factor) times as long."""
        return replace(self, b0=self.b0 + log_factor)

    def columns(self, keep: Array | int) -> "Mode":
        """Of these iterations."""
        b0, sigma = (value[keep] if np.ndim(value) else value for value in (self.b0, self.sigma))
        return replace(self, b0=b0, b1=self.b1[:, keep] if self.b1.ndim > 1 else self.b1, sigma=sigma)


def dot(first: Array, second: Array) -> Number:
    """Over the terms, with the rest of the two shapes broadcast."""
    total = first[0] * second[0]
    for one, other in zip(first[1:], second[1:], strict=True):
        total = total + one * other
    return total


@dataclass(frozen=True)
class Knowledge:
    """How surely a fit may rely on each planning slope, and on the log of the planning σ: a standard deviation.

    It is `ESTIMATED` for a value that the test alone must show, `KNOWN` for an exact one, and in between for a value
    that counts as one more measurement. b0 is always estimated.
    """

    slopes: tuple[float, ...] = (ESTIMATED,)
    scatter: float = ESTIMATED

    @classmethod
    def estimating(cls, slope: bool = True, scatter: bool = True, terms: int = 1) -> "Knowledge":
        return cls((ESTIMATED if slope else KNOWN,) * terms, ESTIMATED if scatter else KNOWN)

    @property
    def free_slopes(self) -> list[int]:
        """The terms whose slopes a fit may move."""
        return [term for term, sd in enumerate(self.slopes) if sd != KNOWN]

    @property
    def estimated_slopes(self) -> list[int]:
        return [term for term, sd in enumerate(self.slopes) if sd == ESTIMATED]

    @property
    def free_scatter(self) -> bool:
        return self.scatter != KNOWN

    @property
    def location_coefficients(self) -> int:
        """That the test alone must show."""
        return 1 + len(self.estimated_slopes)

    @property
    def measured(self) -> bool:
        return any(KNOWN < sd < ESTIMATED for sd in (*self.slopes, self.scatter))

    @property
    def only_life_estimated(self) -> bool:
        return ESTIMATED not in (*self.slopes, self.scatter)

    def with_slope(self, term: int, sd: float) -> "Knowledge":
        return replace(self, slopes=(*self.slopes[:term], sd, *self.slopes[term + 1 :]))
