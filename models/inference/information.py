"""Expected Fisher information, and the variance that it gives an estimate.

Information is given for one specimen as (f11, f12, f22): σ² times the information about (location, σ). Every scheme
follows from one formula: the information in the hazard at each moment, times the specimens still at risk.
"""

from functools import lru_cache

import numpy as np

from ..arrays import Array, Number
from ..life.mode import ESTIMATED, KNOWN, Knowledge
from ..life.standard import Standard
from .symmetric import Factors

Information = tuple[Number, Number, Number]

_NODES = 16384
_FINEST_INTERVAL = 0.01  # in z; closer inspections are merged, which loses less than 1e-5 of the information


def censored_information(standard: Standard, z_stop: Number) -> Information:
    """Of a specimen watched until it fails or reaches z_stop, which may be inf."""
    low, high = standard.support
    values, rises = _cumulative_table(standard)
    position = (np.clip(z_stop, low, high) - low) * (_NODES / (high - low))
    node = position.astype(np.intp)
    rest = position - node
    f11, f12, f22 = (value.take(node) + rest * rise.take(node) for value, rise in zip(values, rises, strict=True))
    return f11, f12, f22


@lru_cache(maxsize=8192)
def group_information(standard: Standard, size: int) -> Array:
    """Of a whole group that stops at its first failure: that of the minimum of its lives."""
    z, width = _midpoints(standard, 1024)
    return (size * standard.sf(z) ** size * hazard_information(standard, z)).sum(axis=1) * width


def inspected_information(standard: Standard, z_inspections: Array, z_stop: Number, group: int = 1) -> Information:
    """Of a specimen seen only at the inspections, which ascend, and a last time at z_stop.

    With `group`, of a whole group that stops at the inspection that finds its first failure.
    """
    edges, whole = _inspection_table(standard, z_inspections, group)
    z_stop = np.clip(z_stop, *standard.support)
    last = np.searchsorted(edges, z_stop, side="right") - 1
    f11, f12, f22 = whole[:, last] + _interval_information(standard, edges[last], z_stop, group)
    return f11, f12, f22


def regular_inspections(standard: Standard, z_first: float, sigma: float) -> Array:
    """The z of inspections at 1, 2, 3, … times the first, for lives on the log scale."""
    low, high = standard.support
    log_multiples = np.arange(max(low - z_first, 0), high - z_first + _FINEST_INTERVAL, _FINEST_INTERVAL) * sigma
    multiples = np.unique(np.round(np.exp(np.minimum(log_multiples, 700))))
    return z_first + np.log(multiples) / sigma


def regularly_inspected_information(standard: Standard, z_first: Array, sigma: float, z_stop: Array) -> Information:
    """`inspected_information` for many levels, each with regular inspections from its own z_first on."""
    firsts, which = np.unique(z_first, return_inverse=True)
    tables = [_regular_table(standard, float(first), sigma) for first in firsts]
    edges, whole = np.concatenate([table[0] for table in tables]), np.hstack([table[1] for table in tables])
    low, high = standard.support
    apart = 2 * (high - low)  # laid end to end, all tables are searched in one call
    offsets = np.repeat(apart * np.arange(len(tables)), [len(table[0]) for table in tables])
    z_stop = np.clip(z_stop, low, high)
    last = np.searchsorted(edges + offsets, z_stop + apart * which, side="right") - 1
    f11, f12, f22 = whole[:, last] + _interval_information(standard, edges[last], np.maximum(z_stop, edges[last]), 1)
    return f11, f12, f22


@lru_cache(maxsize=65536)
def inspected_group_information(standard: Standard, z_first: float, sigma: float, size: int) -> Array:
    """`group_information` under regular inspections."""
    return np.array(inspected_information(standard, regular_inspections(standard, z_first, sigma), np.inf, size))


class LineInformation:
    """The information of whole plans about (b0, b1, σ), times σ², with x measured from the point of interest.

    `x` has a row for each term. Its second axis, and the first of each part of `levels`, is the level; further axes
    run over plans. `levels` holds the information of all specimens of a level together. `idle` marks, for each
    term, the plans to which its slope does not matter.
    """

    def __init__(
        self, x: Array, levels: Information, knowledge: Knowledge, sigma: float = 1.0, idle: Array | None = None
    ) -> None:
        f11, f12, f22 = levels
        self._sds = [ESTIMATED, *(sd / sigma for sd in knowledge.slopes), knowledge.scatter]
        self._free = [index for index, sd in enumerate(self._sds) if sd != KNOWN]
        weighted = [f11, *(f11 * term for term in x)]
        entries = {(0, row): part for row, part in enumerate([*weighted, f12])}
        for row, term in enumerate(x, 1):
            entries |= {(row, column): part * term for column, part in enumerate([*weighted, f12]) if column >= row}
        entries[len(x) + 1, len(x) + 1] = f22
        self._entries = {place: np.sum(part, axis=0) for place, part in entries.items()}
        for term, mask in enumerate(() if idle is None else idle, 1):
            self._entries[term, term] = self._entries[term, term] + mask
        rows = [
            [self._entry(row, column) + (row == column) / self._sds[row] ** 2 for column in self._free[index:]]
            for index, row in enumerate(self._free)
        ]
        with np.errstate(all="ignore"):
            self._factors = Factors(rows, 1e-10)

    def variance(self, z: Number) -> Number:
        """Var(b0 + σ·z) / σ²: of the log of a life quantile at x = 0. It is inf where a parameter cannot be told."""
        with np.errstate(all="ignore"):
            gradient = self._gradient(z)
            return np.where(self._factors.definite, self._factors.between(gradient, gradient), np.inf)

    def bias(self, z: Number, errors: list[float]) -> Number:
        """The first-order error in b0 + σ·z from planning slopes and a planning σ that are too high by these errors."""
        pulls: list[Number] = [0.0] * len(self._free)
        for index, error in enumerate(errors, 1):
            for place, row in enumerate(self._free):
                if self._sds[index] == KNOWN:
                    pulls[place] = pulls[place] - self._entry(row, index) * error
                elif row == index:
                    pulls[place] = pulls[place] + error / self._sds[index] ** 2
        with np.errstate(all="ignore"):
            return self._factors.between(self._gradient(z), pulls) + (self._sds[-1] == KNOWN) * z * errors[-1]

    def _gradient(self, z: Number) -> list[Number]:
        return [1.0 if index == 0 else z if index == len(self._sds) - 1 else 0.0 for index in self._free]

    def _entry(self, row: int, column: int) -> Number:
        return self._entries[min(row, column), max(row, column)]


def _midpoints(standard: Standard, count: int) -> tuple[Array, float]:
    low, high = standard.support
    width = (high - low) / count
    return low + width * (np.arange(count) + 0.5), width


def hazard_information(standard: Standard, z: Array) -> Array:
    hazard = standard.hazard(z)
    location = standard.density_terms(z)[1] + hazard  # the derivative of ln hazard
    scale = 1 + z * location
    return hazard * np.stack([location * location, location * scale, scale * scale])


@lru_cache
def _cumulative_table(standard: Standard) -> tuple[Array, Array]:
    z, width = _midpoints(standard, _NODES)
    rises = np.pad(standard.sf(z) * hazard_information(standard, z) * width, ((0, 0), (0, 1)))
    return np.cumsum(rises, axis=1) - rises, rises


def _interval_information(standard: Standard, start: Number, end: Number, group: int) -> Array:
    """Each specimen at risk at the start is one trial, which it survives with the chance q."""
    log_start = standard.log_sf(start)
    log_q = standard.log_sf(end) - log_start
    at_start, at_end = standard.hazard(start), standard.hazard(end)
    location, scale = at_end - at_start, end * at_end - start * at_start
    weight = group * np.exp(group * log_start + log_q) / np.maximum(-np.expm1(log_q), 1e-300)
    return weight * np.stack([location * location, location * scale, scale * scale])


def _inspection_table(standard: Standard, z_inspections: Array, group: int) -> tuple[Array, Array]:
    """The inspections that matter, and the information gathered by each."""
    low, high = standard.support
    edges = np.concatenate([[low], z_inspections[(z_inspections > low) & (z_inspections < high)]])
    whole = np.cumsum(_interval_information(standard, edges[:-1], edges[1:], group), axis=1)
    return edges, np.concatenate([np.zeros((3, 1)), whole], axis=1)


@lru_cache(maxsize=4096)
def _regular_table(standard: Standard, z_first: float, sigma: float) -> tuple[Array, Array]:
    return _inspection_table(standard, regular_inspections(standard, z_first, sigma), 1)
