"""The one censored log-likelihood, with its derivatives, for all iterations at once.

The parameters are θ = (a, c, τ), with z = τ·y − a − c·u, and a c for each slope that is free. The log-likelihood is
concave in them. A planning value with a tolerance adds the term of one more measurement.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Number
from ..life.mode import ESTIMATED
from ..life.standard import Normal, SmallestExtremeValue, Standard, Terms
from ..testing.frame import Frame
from ..testing.sample import Block, Failures, Intervals, Mixed, Rounded, Sample, Stopped

_CACHED_ENTRIES = 16384
_OPEN_END = -300.0  # stands for a start of −inf: no life ends there, and nothing underflows slowly


class Surface(NamedTuple):
    """The log-likelihood at θ, its gradient and the observed information, with the iterations on the last axis."""

    value: Array
    gradient: Array
    information: Array  # never negative in any direction
    bend: Array | None = None  # what the exact information has beyond that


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
    frame, terms, count = sample.frame, sample.terms, theta.shape[1]
    _, c, tau = frame.parts(theta)
    located = len(c) + 1
    shifts = np.einsum("rk,ki->ri", terms, theta[:located])
    by_load = np.empty((3, len(terms), count))  # m, mm and mt
    value, along_tau, across_tau = np.zeros((3, count))
    exact: Number = 0.0
    row = 0
    for block in sample.blocks:
        rows = row if len(block.u) == 1 else slice(row, row + len(block.u))
        row += len(block.u)
        part = _block_terms(frame.reference.standard, block, shifts[rows], tau)
        for target, entry in zip(by_load, (part.m, part.mm, part.mt), strict=True):
            target[rows] = _column_sums(entry) if len(block.u) == 1 else entry
        value += _column_sums(part.value)
        along_tau += _column_sums(part.t)
        across_tau += _column_sums(part.tt)
        if isinstance(block, Failures | Stopped | Rounded):
            exact = exact + (block.failures if isinstance(block, Stopped) else block.count)

    gradient, information = np.empty_like(theta), np.empty((len(theta), len(theta), count))
    np.einsum("rk,ri->ki", terms, by_load[0], out=gradient[:located])
    for first in range(located):
        own = information[first, first:located]
        np.einsum("rk,ri->ki", terms[:, first:] * terms[:, first, None], by_load[1], out=own)
        information[first + 1 : located, first] = own[1:]
    if frame.knowledge.free_scatter:
        per_tau = exact / tau
        value += exact * np.log(tau)
        gradient[-1] = along_tau + per_tau
        information[-1, :-1] = information[:-1, -1] = np.einsum("rk,ri->ki", terms, by_load[2])
        information[-1, -1] = across_tau + per_tau / tau
    surface = Surface(value, gradient, information)
    return _with_measurements(surface, frame, c, tau) if frame.knowledge.measured else surface


def _with_measurements(surface: Surface, frame: Frame, c: Array, tau: Number) -> Surface:
    """Each adds −r²/2, where r is the distance between the parameter and its measurement, in standard deviations."""
    value, gradient, information, _ = surface
    knowledge, reference, planned = frame.knowledge, frame.reference, frame.planned
    bend = np.zeros_like(information)
    misses = np.zeros(len(knowledge.slopes) + 1) if frame.misses is None else frame.misses
    for row, term in enumerate(knowledge.free_slopes, 1):
        if (sd := knowledge.slopes[term]) == ESTIMATED:
            continue
        along_c = reference.sigma / (frame.span[term] * sd * tau)
        r = (reference.b1[term] - planned.b1[term]) / sd - misses[term] + along_c * c[row - 1]
        value -= r * r / 2
        gradient[row] -= r * along_c
        information[row, row] += along_c * along_c
        if knowledge.free_scatter:
            along_tau = -along_c * c[row - 1] / tau
            gradient[-1] -= r * along_tau
            information[row, -1] = information[-1, row] = information[row, -1] + along_c * along_tau
            information[-1, -1] += along_tau * along_tau
            bend[row, -1] = bend[-1, row] = -r * along_c / tau
            bend[-1, -1] -= 2 * r * along_tau / tau
    if knowledge.free_scatter and knowledge.scatter != ESTIMATED:
        r = np.log(reference.sigma / (planned.sigma * tau)) / knowledge.scatter - misses[-1]
        along_tau = -1 / (knowledge.scatter * tau)
        value -= r * r / 2
        gradient[-1] -= r * along_tau
        information[-1, -1] += along_tau * along_tau
        bend[-1, -1] -= r * along_tau / tau
    return Surface(value, gradient, information, bend)


def _column_sums(part: Number) -> Number:
    if isinstance(part, float) or part.ndim < 2:
        return part
    return part[0] if len(part) == 1 else part.sum(axis=0)


def _block_terms(standard: Standard, block: Block, shift: Array, tau: Number) -> _Terms:
    """At one load, extreme-value and normal lives have shortcuts to the same sums."""
    if isinstance(block, Intervals):
        return _interval_terms(standard, block, shift, tau)
    if isinstance(block, Rounded):
        return _rounded_terms(block, shift, tau)
    if isinstance(block, Stopped):
        if isinstance(standard, SmallestExtremeValue):
            return _extreme_value_terms(block.ends, block.failures, block.sum_y, shift, tau)
        running = _row_terms(standard.survival_terms, block.y, block.weights, shift, tau)
        if isinstance(standard, Normal):
            return _sum(running, _normal_terms(block.failures, block.sum_y, block.sum_yy, shift, tau))
        return _sum(running, _row_terms(standard.density_terms, block.ends, block.ends < block.y, shift, tau))
    if isinstance(block, Mixed):
        assert block.weights is not None
        if isinstance(standard, SmallestExtremeValue):
            return _extreme_value_terms(block.y, block.count, block.sum_y, shift, tau)
        running = _row_terms(standard.survival_terms, block.y, 1 - block.weights, shift, tau)
        return _sum(running, _block_terms(standard, Failures(block.u, block.y, block.weights), shift, tau))
    if isinstance(block, Failures) and shift.ndim == 1:
        if isinstance(standard, SmallestExtremeValue) and block.weights is None:
            return _extreme_value_terms(block.y, block.count, block.sum_y, shift, tau)
        if isinstance(standard, Normal):
            return _normal_terms(block.count, block.sum_y, block.sum_yy, shift, tau)
    terms = standard.density_terms if isinstance(block, Failures) else standard.survival_terms
    return _row_terms(terms, block.y, block.weights, shift, tau)


def _sum(first: _Terms, second: _Terms) -> _Terms:
    return _Terms(*(_column_sums(one) + _column_sums(other) for one, other in zip(first, second, strict=True)))


def _row_terms(terms: Callable[[Array], Terms], y: Array, weights: Array | None, shift: Array, tau: Number) -> _Terms:
    value, first, second = terms(tau * y - shift)
    if weights is not None:
        value, first, second = value * weights, first * weights, second * weights
    cross = second * y
    return _Terms(value, -first, first * y, -second, cross, -cross * y)


def _extreme_value_terms(ends: Array, failures: Number, sum_y: Array, shift: Array, tau: Number) -> _Terms:
    """Failed or not, a specimen adds −exp(z); a failure adds z too."""
    grown = ends * tau
    grown -= shift
    zeroth = np.exp(grown, out=grown).sum(axis=0)
    grown *= ends
    first, second = grown.sum(axis=0), np.einsum("ij,ij->j", grown, ends)
    return _Terms(tau * sum_y - failures * shift - zeroth, zeroth - failures, sum_y - first, zeroth, -first, second)


def _normal_terms(failures: Number, sum_y: Array, sum_yy: Array, shift: Array, tau: Number) -> _Terms:
    sum_z, sum_zy = tau * sum_y - failures * shift, tau * sum_yy - shift * sum_y
    value = -0.5 * (tau * sum_zy - shift * sum_z + failures * math.log(2 * math.pi))
    return _Terms(value, sum_z, -sum_zy, failures, -sum_y, sum_yy)


def _rounded_terms(block: Rounded, shift: Array, tau: Number) -> _Terms:
    """An interval of width h around z has the log-chance ln h + ln φ(z) + h²·(z² − 1)/24, up to about h⁴/600."""
    sum_yy, zeroth, first, second = block.sums
    exact = _normal_terms(block.count, block.y[0], sum_yy, shift, tau)
    sum_z, sum_zy = tau * first - shift * zeroth, tau * second - shift * first
    excess, k = tau * sum_zy - shift * sum_z - zeroth, tau / 12
    return _Terms(
        exact.value + k * tau * excess / 2,
        exact.m - k * tau * sum_z,
        exact.t + k * (excess + tau * sum_zy),
        exact.mm - k * tau * zeroth,
        exact.mt + k * (2 * sum_z + tau * first),
        exact.tt - excess / 12 - k * (4 * sum_zy + tau * second),
    )


def _interval_terms(standard: Standard, block: Intervals, shift: Array, tau: Number) -> _Terms:
    """Each entry adds the log of its interval's chance. Many iterations go through in parts that fit the cache."""
    part = max(_CACHED_ENTRIES // len(block.y), 64)
    if shift.ndim == 1 and len(shift) > part:
        parts, tau = [slice(first, first + part) for first in range(0, len(shift), part)], tau + np.zeros_like(shift)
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
