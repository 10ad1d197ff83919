"""The one censored log-likelihood, with its derivatives, for all iterations at once.

The parameters are θ = (a, c, τ), with z = τ·y − a − c·u. The log-likelihood is concave in them.
"""

import math
from typing import NamedTuple

import numpy as np

from .arrays import Array, Number
from .sample import Block, Failures, Intervals, Sample
from .standard import Normal, SmallestExtremeValue, Standard

AA, AC, CC, AT, CT, TT = range(6)  # the rows of a packed symmetric matrix over (a, c, τ)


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
    value, gradient, information = total[0], total[1:4], total[4:]
    exact: Number = 0.0
    for block in sample.blocks:
        u = block.u
        terms = _block_terms(standard, block, a + c * u, tau)
        if np.ndim(u) == 0:
            terms = _Terms(*map(_column_sums, terms))
        mm_u = terms.mm * u
        parts = (terms.value, terms.m, terms.m * u, terms.t, terms.mm, mm_u, mm_u * u, terms.mt, terms.mt * u, terms.tt)
        for row, part in zip(total, parts, strict=True):
            row += _column_sums(part)
        if isinstance(block, Failures):
            exact = exact + block.count
    value += exact * np.log(tau)
    gradient[2] += exact / tau
    information[TT] += exact / (tau * tau)
    return Surface(value, gradient, information)


def _column_sums(part: Number) -> Number:
    if np.ndim(part) < 2:
        return part
    return part[0] if len(part) == 1 else part.sum(axis=0)


def _block_terms(standard: Standard, block: Block, shift: Array, tau: Array) -> _Terms:
    if isinstance(block, Intervals):
        return _interval_terms(standard, block, shift, tau)
    if isinstance(block, Failures) and shift.ndim == 1:  # one load: most sums need not be formed again at each step
        if isinstance(standard, SmallestExtremeValue):
            return _extreme_value_terms(block, shift, tau)
        if isinstance(standard, Normal):
            return _normal_terms(block, shift, tau)
    terms = standard.density_terms if isinstance(block, Failures) else standard.survival_terms
    value, first, second = terms(tau * block.y - shift)
    if block.weights is not None:
        value, first, second = value * block.weights, first * block.weights, second * block.weights
    cross = second * block.y
    return _Terms(value, -first, first * block.y, -second, cross, -cross * block.y)


def _extreme_value_terms(block: Failures, shift: Array, tau: Array) -> _Terms:
    grown = block.y * tau
    np.exp(grown, out=grown)
    factor = np.exp(-shift)
    zeroth = factor * (grown.sum(axis=0) if block.weights is None else np.einsum("ij,ij->j", grown, block.weights))
    first, second = (factor * np.einsum("ij,ij->j", grown, weighted) for weighted in block.weighted)
    sum_y = block.moments[0]
    return _Terms(
        tau * sum_y - block.count * shift - zeroth, zeroth - block.count, sum_y - first, zeroth, -first, second
    )


def _normal_terms(block: Failures, shift: Array, tau: Array) -> _Terms:
    sum_y, sum_yy = block.moments
    sum_z, sum_zy = tau * sum_y - block.count * shift, tau * sum_yy - shift * sum_y
    value = -0.5 * (tau * sum_zy - shift * sum_z + block.count * math.log(2 * math.pi))
    return _Terms(value, sum_z, -sum_zy, block.count, -sum_y, sum_yy)


def _interval_terms(standard: Standard, block: Intervals, shift: Array, tau: Array) -> _Terms:
    weights = 1.0 if block.weights is None else block.weights
    open_start = np.isinf(block.start)
    start = np.where(open_start, 0.0, block.start)
    z_start, z_end = np.where(open_start, -700.0, tau * start - shift), tau * block.y - shift
    chance = np.where(weights > 0, standard.between(z_start, z_end), 1.0)
    (log_start, bend_start, _), (log_end, bend_end, _) = standard.density_terms(z_start), standard.density_terms(z_end)
    at_start, at_end = np.exp(log_start) / chance, np.exp(log_end) / chance
    bend_start, bend_end = bend_start * at_start, bend_end * at_end
    m, t = at_start - at_end, at_end * block.y - at_start * start
    mm = m * m - bend_end + bend_start
    mt = m * t + bend_end * block.y - bend_start * start
    tt = t * t - bend_end * block.y**2 + bend_start * start**2
    return _Terms(*(weights * part for part in (np.log(chance), m, t, mm, mt, tt)))
