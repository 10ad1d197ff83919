"""The one censored log-likelihood, with its derivatives, for all iterations at once.

The parameters are θ = (a, c, τ), with z = τ·y − a − c·u. The log-likelihood is concave in them.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Number
from ..life.standard import Normal, SmallestExtremeValue, Standard, Terms
from ..testing.sample import Block, Failures, Intervals, Sample, Stopped

AA, AC, CC, AT, CT, TT = range(6)  # the rows of a packed symmetric matrix over (a, c, τ)

_CACHED_ENTRIES = 16384
_OPEN_END = -300.0  # stands for a start of −inf: no life ends there, and nothing underflows slowly


class Surface(NamedTuple):
    """The log-likelihood at θ, its gradient (3 rows) and the observed information (6 packed rows)."""

    value: Array
    gradient: Array
    information: Array


class _Terms(NamedTuple):
    """A block's log-likelihood and its derivatives in the shift m = a + c·u and in τ; the second ones negated."""

    value: Number
    m: Number
    t: Number
    mm: Number
    mt: Number
    tt: Number


def log_likelihood(sample: Sample, theta: Array) -> Surface:
    """Of the sample's y. The caller decides what to do with overflow."""
    standard = sample.frame.product.standard
    a, c, tau = theta
    total = np.zeros((10, theta.shape[1]))
    exact: Number = 0.0
    for block in sample.blocks:
        u = block.u
        one_load = isinstance(u, float)
        terms = _block_terms(standard, block, a + c * u, tau)
        if one_load:
            terms = _Terms(*map(_column_sums, terms))
        mm_u = terms.mm * u
        parts = (terms.value, terms.m, terms.m * u, terms.t, terms.mm, mm_u, mm_u * u, terms.mt, terms.mt * u, terms.tt)
        for row, part in zip(total, parts, strict=True):
            row += part if one_load else _column_sums(part)
        if isinstance(block, Failures | Stopped):
            exact = exact + (block.failures if isinstance(block, Stopped) else block.count)
    value, gradient, information = total[0], total[1:4], total[4:]
    value += exact * np.log(tau)
    per_tau = exact / tau
    gradient[2] += per_tau
    information[TT] += per_tau / tau
    return Surface(value, gradient, information)


def _column_sums(part: Number) -> Number:
    if isinstance(part, float) or part.ndim < 2:
        return part
    return part[0] if len(part) == 1 else part.sum(axis=0)


def _block_terms(standard: Standard, block: Block, shift: Array, tau: Array) -> _Terms:
    """At one load, extreme-value and normal lives have shortcuts to the same sums."""
    if isinstance(block, Intervals):
        return _interval_terms(standard, block, shift, tau)
    if isinstance(block, Stopped):
        if isinstance(standard, SmallestExtremeValue):
            return _extreme_value_terms(block.ends, block.failures, block.sum_y, shift, tau)
        running = _row_terms(standard.survival_terms, block.y, block.weights, shift, tau)
        if isinstance(standard, Normal):
            failed = _normal_terms(block.failures, block.sum_y, block.sum_yy, shift, tau)
        else:
            failed = _row_terms(standard.density_terms, block.ends, block.ends < block.y, shift, tau)
        return _Terms(*(_column_sums(one) + _column_sums(other) for one, other in zip(failed, running, strict=True)))
    if isinstance(block, Failures) and shift.ndim == 1:
        if isinstance(standard, SmallestExtremeValue) and block.weights is None:
            return _extreme_value_terms(block.y, block.count, block.sum_y, shift, tau)
        if isinstance(standard, Normal):
            return _normal_terms(block.count, block.sum_y, block.sum_yy, shift, tau)
    terms = standard.density_terms if isinstance(block, Failures) else standard.survival_terms
    return _row_terms(terms, block.y, block.weights, shift, tau)


def _row_terms(terms: Callable[[Array], Terms], y: Array, weights: Array | None, shift: Array, tau: Array) -> _Terms:
    value, first, second = terms(tau * y - shift)
    if weights is not None:
        value, first, second = value * weights, first * weights, second * weights
    cross = second * y
    return _Terms(value, -first, first * y, -second, cross, -cross * y)


def _extreme_value_terms(ends: Array, failures: Number, sum_y: Array, shift: Array, tau: Array) -> _Terms:
    """Failed or not, a specimen adds −exp(z); a failure adds z too."""
    grown = ends * tau
    grown -= shift
    zeroth = np.exp(grown, out=grown).sum(axis=0)
    grown *= ends
    first, second = grown.sum(axis=0), np.einsum("ij,ij->j", grown, ends)
    return _Terms(tau * sum_y - failures * shift - zeroth, zeroth - failures, sum_y - first, zeroth, -first, second)


def _normal_terms(failures: Number, sum_y: Array, sum_yy: Array, shift: Array, tau: Array) -> _Terms:
    sum_z, sum_zy = tau * sum_y - failures * shift, tau * sum_yy - shift * sum_y
    value = -0.5 * (tau * sum_zy - shift * sum_z + failures * math.log(2 * math.pi))
    return _Terms(value, sum_z, -sum_zy, failures, -sum_y, sum_yy)


def _interval_terms(standard: Standard, block: Intervals, shift: Array, tau: Array) -> _Terms:
    """Each entry adds the log of its interval's chance. Many iterations go through in parts that fit the cache."""
    part = max(_CACHED_ENTRIES // len(block.y), 64)
    if len(tau) > part:
        parts = [slice(first, first + part) for first in range(0, len(tau), part)]
        terms = [_interval_terms(standard, block.columns(own), shift[own], tau[own]) for own in parts]
        return _Terms(*map(np.concatenate, zip(*terms, strict=True)))

    weights = 1.0 if block.weights is None else block.weights
    z_start, z_end = np.maximum(tau * block.start - shift, _OPEN_END), tau * block.y - shift
    start = np.maximum(block.start, _OPEN_END)
    chance = standard.between(z_start, z_end) + (weights == 0)
    (at_start, bend_start), (at_end, bend_end) = standard.density_and_slope(z_start), standard.density_and_slope(z_end)
    m, t = (at_start - at_end) / chance, (at_end * block.y - at_start * start) / chance
    bend_start, bend_end = bend_start / chance, bend_end / chance
    mm = m * m - bend_end + bend_start
    bend_start, bend_end = bend_start * start, bend_end * block.y
    mt, tt = m * t + bend_end - bend_start, t * t - bend_end * block.y + bend_start * start
    entries = (np.log(chance), m, t, mm, mt, tt)
    if shift.ndim > 1 or block.weights is None:
        return _Terms(*(_column_sums(entry) if shift.ndim == 1 else weights * entry for entry in entries))
    return _Terms(*(np.einsum("ij,ij->j", entry, weights) for entry in entries))
