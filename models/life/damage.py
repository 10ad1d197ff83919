"""The damage of a field spectrum under Miner's rule, as a function of the slopes."""

import heapq
import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Array, Number
from ..once import once
from .mode import Mode, dot
from .spectrum import Spectrum

Miner = Literal["elementary", "haibach", "original"]

_FEW_ROWS = 24
_LATTICE = 0.1  # steps of b1, in units of 1 / (span of x): cubic interpolation then errs by less than 1e-7
_CLASSES = 96  # for each stress beyond the first
_MOST_TANGENTS = 10


@dataclass(frozen=True)
class Fatigue:
    """How field loads below the knee of a Wöhler line count, and the damage sum at which a part fails."""

    knee_load: float | None = None
    miner: Miner = "elementary"
    damage_sum: float = 1.0
    slope_below_knee: float | None = None  # known, and in place of `miner`
    stress: int = 0  # whose line has the knee


class DamageAt(NamedTuple):
    log_sum: Number  # K
    mean: Array  # of each term, weighted by damage: −K′
    covariance: Array  # K″


@dataclass(frozen=True, eq=False)
class Tangents:
    """The damage of a single load, which may be another in each iteration."""

    x: Array
    log_amounts: Array

    @classmethod
    def of(cls, single: Sequence["Damage"], iterations: Sequence[int]) -> "Tangents":
        x, log_amounts = np.hstack([each.x for each in single]), np.hstack([each.log_amounts for each in single])
        return cls(np.repeat(x, iterations, axis=1), np.repeat(log_amounts, iterations))

    def at(self, b1: Array) -> DamageAt:
        return DamageAt(self.log_amounts - dot(b1, self.x), self.x + np.zeros(b1.shape), np.zeros((len(b1), *b1.shape)))

    def columns(self, keep: Array) -> "Tangents":
        return Tangents(self.x[:, keep], self.log_amounts[keep])


@dataclass(frozen=True, eq=False)
class Damage:
    """The function K(b1) = ln Σ amount·exp(−b1·x). Every fatigue convention is a change of x and the amounts."""

    x: Array  # a row for each term, a column for each load
    log_amounts: Array
    planned: Array  # the slopes near which it is mostly needed
    _lattice: dict[int, tuple[float, float, float]] = field(default_factory=dict, repr=False, init=False)
    _tangents: dict[tuple[int, ...], list["Damage"]] = field(default_factory=dict, repr=False, init=False)

    @classmethod
    def of(cls, spectrum: Spectrum, mode: Mode, fatigue: Fatigue) -> "Damage":
        stresses, knee = mode.stresses, fatigue.knee_load
        acting = (spectrum.amounts > 0) & stresses.acting(spectrum.loads)
        if knee is not None and fatigue.miner == "original":
            acting &= stresses.split(spectrum.loads)[fatigue.stress] >= knee
        x, row = np.unique(stresses.x(spectrum.loads[acting]), axis=1, return_inverse=True)
        log_amounts = np.log(np.bincount(row.ravel(), spectrum.amounts[acting]) / fatigue.damage_sum)
        if knee is not None:
            below = np.minimum(x[fatigue.stress] - stresses.each[fatigue.stress].x(knee), 0)
            if fatigue.slope_below_knee is not None:
                x[fatigue.stress] -= below
                log_amounts += fatigue.slope_below_knee * below
            elif fatigue.miner == "haibach":  # there the slope is 2·slope − 1
                x[fatigue.stress] += below
                log_amounts -= below
        return cls(x, log_amounts, mode.b1)

    def __len__(self) -> int:
        return len(self.log_amounts)

    def at(self, b1: Array) -> DamageAt:
        """`b1` has a row for each term, and may have a column for each iteration."""
        if b1.ndim == 1:
            return DamageAt(*(value[..., 0] for value in self._summed(b1[:, None])))
        if len(self) <= _FEW_ROWS or b1.shape[1] == 1:
            return self._summed(b1)
        return self._interpolated(b1[0]) if len(b1) == 1 else self._classed._summed(b1)

    def scaled(self, log_factor: float) -> "Damage":
        return replace(self, log_amounts=self.log_amounts + log_factor)

    def far_tangents(self, terms: list[int]) -> list["Damage"]:
        """Single loads that stand for each corner of the spectrum, if these terms' slopes made it do the damage.

        K is convex, so that none of them does more damage than the spectrum, whatever the slopes.
        """
        key = tuple(term for term in terms if np.ptp(self.x[term]) > 0)
        if key not in self._tangents:
            self._tangents[key] = self._corners(list(key)) if key else []
        return self._tangents[key]

    def _corners(self, terms: list[int]) -> list["Damage"]:
        spans, found = np.ptp(self.x[terms], axis=1), dict[tuple[float, ...], Damage]()
        ladder, middle = np.geomspace(0.5, 2000, 24), self.at(self.planned).mean
        for signs in sorted(itertools.product((-1, 0, 1), repeat=len(terms)), key=np.count_nonzero)[1:]:
            direction = np.zeros(len(self.x))
            direction[terms] = signs / spans
            slopes = self.planned[:, None] - direction[:, None] * ladder
            log_sums, means, _ = self._summed(slopes)
            way = dot(direction, means - middle[:, None])
            step = int(np.argmax(way >= 0.9 * way[-1]))
            x = means[:, [step]]
            tangent = Damage(x, log_sums[step] + dot(slopes[:, step], x), self.planned)
            found.setdefault(tuple(np.round(3 * (x[terms, 0] - self.x[terms].min(axis=1)) / spans)), tangent)
        return list(found.values())[:_MOST_TANGENTS]

    def _summed(self, b1: Array) -> DamageAt:
        if len(self) == 1:
            return Tangents(self.x, self.log_amounts).at(b1)
        centre, offset, squares = self._moments
        weights = self.log_amounts[:, None] - dot(offset[:, :, None], b1)
        largest = weights.max(axis=0)
        weights -= largest
        total = np.exp(weights, out=weights).sum(axis=0)
        mean = np.einsum("kr,ri->ki", offset, weights) / total
        covariance = np.einsum("klr,ri->kli", squares, weights) / total - mean[:, None] * mean
        return DamageAt(largest + np.log(total) - dot(b1, centre), centre + mean, covariance)

    @once
    def _moments(self) -> tuple[Array, Array, Array]:
        centre = self.x.mean(axis=1, keepdims=True)
        offset = self.x - centre
        return centre, offset, offset[:, None] * offset

    def _interpolated(self, b1: Array) -> DamageAt:
        """A long spectrum is summed on a lattice of slopes only, so that iterations do not multiply its rows."""
        step = _LATTICE / np.ptp(self.x)
        left = np.floor(b1 / step)
        nodes, where = np.unique(np.concatenate([left, left + 1]), return_inverse=True)
        for node in map(int, nodes):
            if node not in self._lattice:
                log_sum, mean, covariance = self.at(np.array([node * step]))
                self._lattice[node] = (float(log_sum), float(mean[0]), float(covariance[0, 0]))
        values = np.array([self._lattice[int(node)] for node in nodes]).reshape(-1, 3)[where].T
        (k0, k1), (mean0, mean1), (var0, var1) = (np.split(column, 2) for column in values)
        t = b1 / step - left
        return DamageAt(
            _hermite(t, k0, k1, -step * mean0, -step * mean1),
            _hermite(t, mean0, mean1, -step * var0, -step * var1)[None],
            (var0 + t * (var1 - var0))[None, None],
        )

    @once
    def _classed(self) -> "Damage":
        """A long spectrum of several stresses in classes, exact at the planned slopes and close around them.

        The class that could err most is halved again and again. Rows count by the root of their damage, since other
        slopes give it to other rows.
        """
        log_damage = self.log_amounts - dot(self.planned, self.x)
        damage = np.exp(np.maximum(log_damage - log_damage.max(), -600))
        weight = np.sqrt(damage)
        scaled = self.x / np.sqrt(np.diag(np.cov(self.x, aweights=weight, ddof=0)) + 1e-300)[:, None]

        def entry(rows: Array) -> tuple[float, int, int, Array]:
            part = scaled[:, rows]
            spread = (part - np.average(part, 1, weight[rows])[:, None]) ** 2 @ weight[rows] * (np.ptp(part, 1) > 0)
            return -float(spread.sum()), int(rows[0]), int(spread.argmax()), rows

        classes = [entry(np.arange(len(self)))]
        while len(classes) < _CLASSES * (len(self.x) - 1) and classes[0][0] < 0:
            *_, term, rows = heapq.heappop(classes)
            values = scaled[term, rows]
            low = (values <= np.average(values, weights=weight[rows])) | (values == values.min())
            low &= values < values.max()
            for half in (rows[low], rows[~low]):
                heapq.heappush(classes, entry(half))
        x = np.column_stack([np.average(self.x[:, rows], 1, damage[rows]) for *_, rows in classes])
        sums = np.log([damage[rows].sum() for *_, rows in classes]) + log_damage.max()
        return Damage(x, sums + dot(self.planned, x), self.planned)


def _hermite(t: Array, start: Array, end: Array, start_slope: Array, end_slope: Array) -> Array:
    rise = end - start
    return start + t * rise + t * (1 - t) * ((1 - t) * (start_slope - rise) - t * (end_slope - rise))
