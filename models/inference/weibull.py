"""A short way to the fit of simulated Weibull lives, which takes a third of the time of a climb from afar.

If each load had a location of its own, that would follow from τ in closed form, and τ from one equation that is nearly
linear in ln τ. With as many loads as location coefficients this is the fit. With more it is a close start.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..life.standard import SmallestExtremeValue
from ..testing.sample import Failures, Intervals, Mixed, Sample, Stopped, tells_apart
from .newton import Summit
from .symmetric import Factors

_STEPS = 5
_SETTLED = 0.012  # a step in ln τ after which about 2e-5 is left
_LARGEST_TAU = 30.0  # beyond it, single precision will not do
_NO_FAILURE = 1e-6  # the failures that a load without one is fitted with: its life is as good as endless
_SOME_FAILURE = 0.25  # the same, where the other loads hold the line


class _Ends(NamedTuple):
    """Of specimens at one load, failed or not: their y less the load's largest, in single precision."""

    load: int
    y: Array
    weights: Array | None

    def columns(self, keep: Array) -> "_Ends":
        return _Ends(self.load, self.y.take(keep, axis=1), None if self.weights is None else self.weights[:, keep])


def has_short_way(sample: Sample) -> bool:
    """Lives must be seen exactly, with a row for each failure, and nothing be measured outside the test."""
    frame = sample.frame
    return (
        isinstance(frame.reference.standard, SmallestExtremeValue)
        and not frame.knowledge.measured
        and sample.iterations > 1
        and all(len(block.u) == 1 and not isinstance(block, Intervals) for block in sample.blocks)
        and all(block.weights is None for block in sample.blocks if type(block) is Failures)
        and tells_apart(sample.terms.T[1:])
    )


def short_way(sample: Sample) -> Summit:
    """Where it has not `found` the maximum, its θ is a start, which may be NaN."""
    terms, ends, failures, top, sum_y = _by_load(sample)
    free_scatter, square = sample.frame.knowledge.free_scatter, terms.shape[0] == terms.shape[1]
    total = failures.sum(axis=0)
    with np.errstate(all="ignore"):
        mean_y = (sum_y - np.einsum("ri,ri->i", failures, top)) / total
        shares = (failures / total).astype(np.float32)
        steps = 0 if not free_scatter else _STEPS if square else 1
        tau, settled, sums = _solve(ends, shares, mean_y.astype(np.float32), np.ones(len(total), np.float32), steps)
        tau, (log_sums, means, variances) = tau.astype(float), sums.astype(float)
        weights = np.maximum(failures, _NO_FAILURE if square else np.where(sample.spanned, _SOME_FAILURE, _NO_FAILURE))
        shifts = log_sums - np.log(weights)
        value = total * (np.log(tau) + tau * mean_y - 1) - np.einsum("ri,ri->i", failures, shifts)
        shifts += tau * top
        means += top

        size, located = sample.frame.parameters, terms.shape[1]
        theta, information = np.zeros((size, len(total))), np.empty((size, size, len(total)))
        np.einsum("rkl,ri->kli", terms[:, None] * terms[:, :, None], weights, out=information[:located, :located])
        if free_scatter:
            variances += means * means
            means *= weights
            information[-1, :-1] = information[:-1, -1] = np.einsum("rk,ri->ki", -terms, means)
            information[-1, -1] = np.einsum("ri,ri->i", weights, variances) + total / (tau * tau)
            theta[-1] = tau
        if square:
            np.einsum("kr,ri->ki", np.linalg.inv(terms), shifts, out=theta[:located])
        else:  # the line through the loads' own locations, each weighted by its failures
            pull = [*np.einsum("rk,ri->ki", terms, weights * shifts), -np.einsum("ri,ri->i", means, shifts)]
            theta += Factors.of(information).solve(pull[:size])
        found = settled & square & (failures.min(axis=0) > 0) & (tau < _LARGEST_TAU) & np.isfinite(value)
    return Summit(theta, value, information, found)


def _by_load(sample: Sample) -> tuple[Array, list[_Ends], Array, Array, Array]:
    """(1, u) of each load, the ends, each load's failures and largest y, and the sum of y over all failures."""
    count, loads = sample.iterations, list(dict.fromkeys(map(tuple, sample.terms.tolist())))
    failures, sum_y = np.zeros((len(loads), count)), np.zeros(count)
    ends, top = [], np.full((len(loads), count), -np.inf, np.float32)
    for block, row in zip(sample.blocks, sample.terms.tolist(), strict=True):
        load, y = loads.index(tuple(row)), block.ends if isinstance(block, Stopped) else block.y
        single, weights = np.empty((len(y), count), np.float32), None
        single[:] = y
        if isinstance(block, Stopped | Failures):
            failures[load] += block.failures if isinstance(block, Stopped) else block.count
            sum_y += block.sum_y
        if not isinstance(block, Stopped | Mixed) and block.weights is not None:
            weights = np.broadcast_to(block.weights.astype(np.float32), single.shape)
        np.maximum(top[load], single.max(axis=0), out=top[load])
        ends.append(_Ends(load, single, weights))
    for load, y, _ in ends:
        y -= top[load]
    return np.array(loads), ends, failures, top.astype(float), sum_y


def _solve(ends: list[_Ends], shares: Array, mean_y: Array, tau: Array, steps: int) -> tuple[Array, Array, Array]:
    """τ with 1/τ = Σ share·K′(τ) − mean y, whether it has settled, and each load's K, K′ and K″ there."""
    sums = _cumulants(ends, len(shares), tau)
    if not steps:
        return tau, np.ones(len(tau), dtype=bool), sums
    sigma, spread = np.einsum("ri,kri->ki", shares, sums[1:])
    sigma -= mean_y
    step = np.log(tau * sigma) / (-1 - tau * spread / sigma)
    move = tau * np.expm1(step)
    tau, settled = tau + move, np.abs(step) < _SETTLED
    rest = np.flatnonzero((np.abs(step) >= _SETTLED) & (steps > 1))
    if len(rest) > 0.6 * len(tau):
        return _solve(ends, shares, mean_y, tau, steps - 1)
    turn = move * sums[2]
    sums[0] += move * (sums[1] + turn / 2)
    sums[1] += turn
    if len(rest):
        some = [each.columns(rest) for each in ends]
        tau[rest], settled[rest], sums[..., rest] = _solve(some, shares[:, rest], mean_y[rest], tau[rest], steps - 1)
    return tau, settled, sums


def _cumulants(ends: list[_Ends], loads: int, tau: Array) -> Array:
    """K = ln Σ exp(τ·y) of each load, and its two derivatives."""
    sums = np.zeros((3, loads, len(tau)), np.float32)
    for load, y, weights in ends:
        grown = y * tau
        np.exp(grown, out=grown)
        if weights is not None:
            grown *= weights
        sums[0, load] += grown.sum(axis=0)
        grown *= y
        sums[1, load] += grown.sum(axis=0)
        sums[2, load] += np.einsum("ij,ij->j", grown, y)
    sums[1:] /= sums[0]
    sums[2] -= sums[1] * sums[1]
    np.log(sums[0], out=sums[0])
    return sums
