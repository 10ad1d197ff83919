"""Field load spectra, and their damage under Miner's rule."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from scipy import special

from ..arrays import Array, Number
from .laws import Law

Miner = Literal["elementary", "haibach", "original"]

# Benz et al., Influence of Operating Load Spectra Shapes on Reliability Demonstration Test Planning, Table 1.
BETA_SHAPES = {
    "superlow": (0.5, 3.0),
    "low": (1.5, 4.0),
    "medium": (1.5, 1.5),
    "normal": (8.0, 8.0),
    "high": (10.0, 4.0),
    "superhigh": (20.0, 4.0),
}
_FEW_ROWS = 24
_LATTICE = 0.1  # steps of b1, in units of 1 / (span of x): cubic interpolation then errs by less than 1e-7


@dataclass(frozen=True, eq=False)
class Spectrum:
    """What one required life holds: an amount of life at each load."""

    loads: Array
    amounts: Array


@dataclass(frozen=True)
class Fatigue:
    """How field loads below the knee of a Wöhler line count, and the damage sum at which a part fails."""

    knee_load: float | None = None
    miner: Miner = "elementary"
    damage_sum: float = 1.0


@dataclass(frozen=True, eq=False)
class Damage:
    """The function K(b1) = ln Σ amount·exp(−b1·x). Every fatigue convention is a change of x and the amounts."""

    x: Array
    log_amounts: Array
    _lattice: dict[int, tuple[float, float, float]] = field(default_factory=dict, repr=False)

    @classmethod
    def of(cls, spectrum: Spectrum, law: Law, fatigue: Fatigue) -> "Damage":
        acting = (spectrum.amounts > 0) & (spectrum.loads > law.lowest_load)
        if fatigue.knee_load is not None and fatigue.miner == "original":
            acting &= spectrum.loads >= fatigue.knee_load
        x, row = np.unique(law.x(spectrum.loads[acting]), return_inverse=True)
        log_amounts = np.log(np.bincount(row, spectrum.amounts[acting]) / fatigue.damage_sum)
        if fatigue.knee_load is not None and fatigue.miner == "haibach":
            below = np.minimum(x - law.x(fatigue.knee_load), 0)  # there the slope is 2·slope − 1
            x, log_amounts = x + below, log_amounts - below
        return cls(x, log_amounts)

    def at(self, b1: Number) -> tuple[Number, Number, Number]:
        """K(b1), and the damage-weighted mean and variance of x, which are −K′ and K″."""
        if np.ndim(b1) == 0:
            return tuple(float(value[0]) for value in self._summed(np.array([b1])))  # type: ignore[return-value]
        return self._summed(b1) if len(self.x) <= _FEW_ROWS else self._interpolated(b1)

    def _summed(self, b1: Array) -> tuple[Array, Array, Array]:
        centre = self.x.mean()
        offset = (self.x - centre)[:, None]
        terms = self.log_amounts[:, None] - offset * b1
        largest = terms.max(axis=0)
        weights = np.exp(terms - largest)
        total = weights.sum(axis=0)
        weights *= offset
        mean = weights.sum(axis=0) / total
        variance = (weights * offset).sum(axis=0) / total - mean * mean
        return largest + np.log(total) - b1 * centre, centre + mean, variance

    def _interpolated(self, b1: Array) -> tuple[Array, Array, Array]:
        """A long spectrum is summed on a lattice of slopes only, so that iterations do not multiply its rows."""
        step = _LATTICE / np.ptp(self.x)
        left = np.floor(b1 / step)
        nodes, where = np.unique(np.concatenate([left, left + 1]), return_inverse=True)
        for node in map(int, nodes):
            if node not in self._lattice:
                self._lattice[node] = self.at(node * step)
        values = np.array([self._lattice[int(node)] for node in nodes]).reshape(-1, 3)[where].T
        (k0, k1), (mean0, mean1), (var0, var1) = (np.split(column, 2) for column in values)
        t = b1 / step - left
        return (
            _hermite(t, k0, k1, -step * mean0, -step * mean1),
            _hermite(t, mean0, mean1, -step * var0, -step * var1),
            var0 + t * (var1 - var0),
        )


def _hermite(t: Array, start: Array, end: Array, start_slope: Array, end_slope: Array) -> Array:
    rise = end - start
    return start + t * rise + t * (1 - t) * ((1 - t) * (start_slope - rise) - t * (end_slope - rise))


def beta_loads(shape: tuple[float, float], levels: int) -> Array:
    """Loads between 0 and 1 that cut the area under a beta density into levels + 1 equal parts."""
    return special.betaincinv(*shape, np.arange(1, levels + 1) / (levels + 1))


def beta_damage_shares(shape: tuple[float, float], levels: int) -> Array:
    """Each load's share of the damage: the area under a beta density over one of `levels` equal stretches."""
    return np.diff(special.betainc(*shape, np.linspace(0, 1, levels + 1)))
