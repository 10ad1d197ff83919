"""The stresses that shorten a life, and the terms x that they give its logarithm.

A load is a plain number where there is one stress, and else has an entry for each stress along its last axis. Only
this file tells the two apart.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array, Number
from .laws import LAWS, Law

Load = Any  # one of them, as plans hold it: a float, or a tuple with an entry for each stress


@dataclass(frozen=True)
class Stress:
    law: Law
    unit: str = ""  # it counts only under a law that lists its units
    name: str = "load"

    @property
    def lowest_load(self) -> float:
        """Loads must lie above this: zero stress, or absolute zero."""
        offset, factor = self._scale
        return self.law.lowest / factor - offset

    def x(self, load: Number) -> Number:
        offset, factor = self._scale
        return self.law.transform((np.asarray(load, dtype=float) + offset) * factor)

    def load(self, x: Number) -> Number:
        offset, factor = self._scale
        return self.law.inverse(x) / factor - offset

    @property
    def _scale(self) -> tuple[float, float]:
        return self.law.units[self.unit] if self.law.units else (0.0, 1.0)


class Interaction(NamedTuple):
    """The product of two stresses' x, each less a centre. Of a stress with itself, it bends the life line."""

    first: int
    second: int
    centres: tuple[float, float]


@dataclass(frozen=True)
class Stresses:
    each: tuple[Stress, ...]
    interactions: tuple[Interaction, ...] = ()

    @classmethod
    def one(cls, law: str, unit: str = "") -> "Stresses":
        return cls((Stress(LAWS[law], unit if LAWS[law].units else ""),))

    def __len__(self) -> int:
        return len(self.each)

    @property
    def only(self) -> Stress:
        """For what is defined for one stress alone."""
        (stress,) = self.each
        return stress

    @property
    def terms(self) -> int:
        return len(self.each) + len(self.interactions)

    @property
    def accelerated(self) -> bool:
        return any(stress.law.accelerated for stress in self.each)

    @property
    def slope_signs(self) -> Array:
        """b1 = slope_signs · slopes, and the other way round."""
        return np.array([stress.law.slope_sign for stress in self.each] + [1.0] * len(self.interactions))

    def split(self, load: Number) -> Array:
        """With a row for each stress."""
        load = np.asarray(load, dtype=float)
        return load[None] if len(self) == 1 else np.moveaxis(load, -1, 0)

    def joined(self, rows: Sequence[Number] | Array) -> Array:
        """The inverse of `split`."""
        return np.asarray(rows[0]) if len(self) == 1 else np.stack(np.broadcast_arrays(*rows), axis=-1)

    def x(self, load: Number) -> Array:
        """With a row for each term."""
        x = [stress.x(row) for stress, row in zip(self.each, self.split(load), strict=True)]
        x += [(x[first] - centres[0]) * (x[second] - centres[1]) for first, second, centres in self.interactions]
        return np.asarray(x[0])[None] if len(x) == 1 else np.stack(x)

    def load(self, x: Array) -> Array:
        """The inverse of `x`."""
        return self.joined([stress.load(row) for stress, row in zip(self.each, x, strict=False)])

    def mean_load(self, loads: Array, weights: Array) -> Load:
        """On the scale of x. A stress that does not vary keeps its very number."""
        means = [
            stress.load(np.average(stress.x(row), weights=weights)) if np.ptp(stress.x(row)) else row[0]
            for stress, row in zip(self.each, self.split(loads), strict=True)
        ]
        return as_load(self.joined(means))

    def acting(self, load: Number) -> Array:
        """Where every stress is above its lowest load."""
        return np.all([row > each.lowest_load for each, row in zip(self.each, self.split(load), strict=True)], axis=0)


def as_load(value: Number) -> Load:
    return tuple(map(float, value)) if np.ndim(value) else float(value)


def distinct_loads(loads: Array) -> tuple[Array, Array]:
    """The loads that occur, ascending, and which of them each row has."""
    distinct, which = np.unique(loads, axis=0, return_inverse=True)
    return distinct, which.ravel()
