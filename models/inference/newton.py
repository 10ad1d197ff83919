"""A damped Newton ascent that climbs the likelihoods of all iterations at once."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Number
from ..testing.sample import Sample
from .likelihood import AA, AC, AT, CC, CT, TT, Surface

Free = tuple[bool, bool, bool]  # which of (a, c, τ) may move

_MAX_STEPS = 80
_USUAL_STEPS = 6
_LONGEST_STEP = 8.0
_PLATEAU = 1e-6


class Summit(NamedTuple):
    theta: Array
    value: Array  # the highest reached, even where no maximum was found
    information: Array
    found: Array  # False where the likelihood has no finite maximum


def solve(information: Array, right: Array | tuple[Number, Number, Number], free: Free) -> tuple[Array, Array]:
    """information⁻¹·right over the free parameters, and where that matrix is positive definite."""
    free_a, free_c, free_t = free
    aa, right_a = (information[AA], right[0]) if free_a else (1.0, 0.0)
    cc, right_c = (information[CC], right[1]) if free_c else (1.0, 0.0)
    tt, right_t = (information[TT], right[2]) if free_t else (1.0, 0.0)
    ac = information[AC] if free_a and free_c else 0.0
    at = information[AT] if free_a and free_t else 0.0
    ct = information[CT] if free_c and free_t else 0.0
    c_on_a, t_on_a = ac / aa, at / aa
    pivot_c, cross = cc - c_on_a * ac, ct - c_on_a * at
    t_on_c = cross / pivot_c
    pivot_t = tt - t_on_a * at - t_on_c * cross
    right_c = right_c - c_on_a * right_a
    solution = np.empty((3, information.shape[1]))
    solution[2] = (right_t - t_on_a * right_a - t_on_c * right_c) / pivot_t
    solution[1] = right_c / pivot_c - t_on_c * solution[2]
    solution[0] = right_a / aa - c_on_a * solution[1] - t_on_a * solution[2]
    definite = np.ones(information.shape[1], dtype=bool)
    for pivot, entry, moves in zip((aa, pivot_c, pivot_t), (aa, cc, tt), free, strict=True):
        if moves:
            definite &= pivot > 1e-11 * abs(entry)
    return solution, definite


def climb(
    surface_at: Callable[[Sample, Array], Surface], sample: Sample, start: Array, free: Free, tolerance: float
) -> Summit:
    """Steps until θ moves by less than `tolerance`; the error left in θ is then about its square.

    Convergence is judged on the step, not the gain: where the maximum lies at infinity the gain vanishes too.
    """
    count = sample.iterations
    summit = Summit(start.copy(), np.full(count, np.nan), np.full((6, count), np.nan), np.zeros(count, dtype=bool))
    columns, running = np.arange(count), np.ones(count, dtype=bool)
    base, base_value, step = start, np.full(count, -np.inf), np.zeros_like(start)
    with np.errstate(all="ignore"):
        for taken in range(1, _MAX_STEPS + 1):
            theta = base + step
            surface = surface_at(sample, theta)
            newton, definite = solve(surface.information, surface.gradient, free)
            size = np.abs(newton).max(axis=0)
            uphill = (surface.value >= base_value - 1e-9 * (1 + np.abs(base_value))) & np.isfinite(size)
            arrived = np.flatnonzero(running & uphill & definite & (size < tolerance))
            gain = 0.5 * np.einsum("ij,ij->j", newton, surface.gradient)
            if len(arrived):
                done = columns[arrived]
                summit.theta[:, done] = (theta + newton).take(arrived, axis=1)
                summit.value[done] = (surface.value + gain)[arrived]
                summit.information[:, done] = surface.information.take(arrived, axis=1)
                summit.found[done] = True
                running[arrived] = False

            if taken > _USUAL_STEPS:  # long steps that gain nothing lead over a plateau to infinity
                running &= ~(uphill & (gain < _PLATEAU * np.minimum(size / np.maximum(theta[2], 1), 1) ** 2))

            # τ must stay positive, and a flat likelihood must not throw θ out of range.
            damping = np.minimum(_LONGEST_STEP * np.maximum(theta[2], 1) / size, 0.7 * theta[2] / np.abs(newton[2]))
            newton *= np.fmin(damping, 1.0)
            uphill &= definite
            if uphill.all():
                base, base_value, step = theta, surface.value, newton
            else:
                base, base_value = np.where(uphill, theta, base), np.where(uphill, surface.value, base_value)
                step = np.where(uphill, newton, step / 2)
                running &= uphill | (np.abs(step).max(axis=0) > tolerance / 1000)

            keep = np.flatnonzero(running)
            if len(keep) < 0.5 * len(running) or taken == _MAX_STEPS:
                lost = ~summit.found[columns]
                summit.value[columns[lost]] = base_value[lost]
                if not len(keep):
                    break
                sample, columns, running = sample.columns(keep), columns[keep], running[keep]
                base, base_value, step = base.take(keep, axis=1), base_value[keep], step.take(keep, axis=1)
    return summit
