"""A damped Newton ascent that climbs the likelihoods of all iterations at once."""

from collections.abc import Callable
from typing import NamedTuple, Protocol, Self, TypeVar

import numpy as np

from ..arrays import Array, Number
from .likelihood import Surface
from .symmetric import Factors

MAX_STEPS = 80
_USUAL_STEPS = 6
_LONGEST_STEP = 8.0
_PLATEAU = 1e-6
_UNFORESEEN = 5.0  # what a climb may yet gain, where the surface is not concave
_NO_SCATTER = 3e4  # a τ from which on σ has shrunk to nothing


class Columns(Protocol):
    def columns(self, keep: Array) -> Self: ...


Data = TypeVar("Data", bound=Columns)


class Summit(NamedTuple):
    theta: Array
    value: Array
    information: Array
    found: Array  # False where the likelihood has no finite maximum


class Bound(NamedTuple):
    value: Array
    theta: Array
    unfinished: Array  # where the steps ran out


def climb(
    surface_at: Callable[[Data, Array], Surface], data: Data, start: Array, taus: list[int], tolerance: float
) -> Summit:
    """Steps until θ moves by less than `tolerance`; the error left in θ is then about its square.

    Convergence is judged on the step, not the gain: where the maximum lies at infinity the gain vanishes too.
    `taus` are the rows of θ that must stay positive.
    """
    size, count = start.shape
    summit = Summit(start.copy(), np.full(count, np.nan), np.full((size, size, count), np.nan), np.zeros(count, bool))
    columns, running = np.arange(count), np.ones(count, dtype=bool)
    base, base_value, step = start, np.full(count, -np.inf), np.zeros_like(start)
    with np.errstate(all="ignore"):
        for taken in range(1, MAX_STEPS + 1):
            theta = base + step
            surface = surface_at(data, theta)
            newton, definite, information, _ = _newton_step(surface)
            length, scale = np.abs(newton).max(axis=0), _scale(theta, taus)
            uphill = _uphill(surface.value, base_value) & np.isfinite(length) & definite
            arrived = np.flatnonzero(running & uphill & (length < tolerance))
            gain = 0.5 * np.einsum("ij,ij->j", newton, surface.gradient)
            if len(arrived):
                done = columns[arrived]
                summit.theta[:, done] = (theta + newton).take(arrived, axis=1)
                summit.value[done] = (surface.value + gain)[arrived]
                summit.information[..., done] = information.take(arrived, axis=2)
                summit.found[done] = True
                running[arrived] = False
            if taken > _USUAL_STEPS:  # long steps that gain nothing lead over a plateau to infinity
                running &= ~(uphill & (gain < _PLATEAU * np.minimum(length / scale, 1) ** 2))

            newton *= _damping(newton, length, theta, scale, taus)
            if uphill.all():
                base, base_value, step = theta, surface.value, newton
            else:
                base, base_value = np.where(uphill, theta, base), np.where(uphill, surface.value, base_value)
                step = np.where(uphill, newton, step / 2)
                running &= uphill | (np.abs(step).max(axis=0) > tolerance / 1000)

            keep = np.flatnonzero(running)
            if not len(keep):
                break
            if len(keep) < 0.5 * len(running):
                data, columns, running = data.columns(keep), columns[keep], running[keep]
                base, base_value, step = base.take(keep, axis=1), base_value[keep], step.take(keep, axis=1)
    return summit


def upper_bound(
    surface_at: Callable[[Data, Array], Surface],
    data: Data,
    start: Array,
    taus: list[int],
    tolerance: Number,
    to_beat: Array | None = None,
    enough: Array | None = None,
    steps: int = MAX_STEPS,
) -> Bound:
    """The highest value within reach, whether or not a finite θ has it, and a θ that comes within `tolerance` of it.

    It is inf where the likelihood has no bound. A climb is given up once it plainly cannot reach `to_beat`,
    and once it has reached `enough`.
    """
    count = start.shape[1]
    columns, running = np.arange(count), np.ones(count, dtype=bool)
    highest, where, unfinished = np.full(count, -np.inf), start.copy(), np.zeros(count, dtype=bool)
    tolerance = tolerance + np.zeros(count)
    base, base_value, step = start, np.full(count, -np.inf), np.zeros_like(start)
    with np.errstate(all="ignore"):
        if not len(start):
            return Bound(surface_at(data, start).value, start, unfinished)
        for taken in range(1, steps + 1):
            theta = base + step
            surface = surface_at(data, theta)
            scale = _scale(theta, taus)
            newton, exact, concave = _bounded_step(surface, theta, scale, taus)
            length, gain = np.abs(newton).max(axis=0), 0.5 * np.einsum("ij,ij->j", newton, surface.gradient)
            uphill = _uphill(surface.value, base_value) & np.isfinite(gain)
            # Near a true summit, what the gain leaves out is of its order times the length of the step.
            arrived = uphill & (
                gain * np.where(exact, np.minimum(3 * length + np.sqrt(gain), 1), 1) < tolerance[columns]
            )
            endless = uphill & (scale > _NO_SCATTER)
            ended = arrived | endless | (~uphill & ~(np.abs(step).max(axis=0) > 1e-7))
            if to_beat is not None:
                ended |= uphill & (surface.value + 4 * gain + np.where(concave, 1, _UNFORESEEN) < to_beat[columns])
            if enough is not None:
                ended |= uphill & (surface.value > enough[columns])

            if taken == steps:
                unfinished[columns[running & ~ended]] = True
                ended = running

            newton *= _damping(newton, length, theta, scale, taus)
            if uphill.all():
                base, base_value, step = theta, surface.value, newton
            else:  # a step that has lost much has gone far up an exponential
                step = np.where(uphill, newton, step * np.fmax(1 / np.log(7.4 + base_value - surface.value), 0.1))
                base, base_value = np.where(uphill, theta, base), np.where(uphill, surface.value, base_value)
            own = np.flatnonzero(running & ended)
            rest = np.where(endless & (gain > 0.05), np.inf, np.where(arrived, gain, 0.0))
            highest[columns[own]], where[:, columns[own]] = (base_value + rest)[own], base.take(own, axis=1)
            running &= ~ended

            keep = np.flatnonzero(running)
            if not len(keep):
                break
            if len(keep) < 0.7 * len(running):
                data, columns, running = data.columns(keep), columns[keep], running[keep]
                base, base_value, step = base.take(keep, axis=1), base_value[keep], step.take(keep, axis=1)
    return Bound(highest, where, unfinished)


def _uphill(value: Array, before: Array) -> Array:
    return (value >= before - 1e-9 * (1 + np.abs(before))) & np.isfinite(value)


def _scale(theta: Array, taus: list[int]) -> Number:
    """All of θ grows with τ."""
    return np.maximum(theta[taus[0]] if len(taus) == 1 else theta[taus].max(axis=0, initial=1.0), 1.0)


def _damping(newton: Array, length: Array, theta: Array, scale: Number, taus: list[int]) -> Array:
    """τ must stay positive, and a flat likelihood must not throw θ out of range."""
    damping = np.fmin(_LONGEST_STEP * scale / length, 1.0)
    for row in taus:
        damping = np.fmin(damping, np.where(newton[row] < 0, 0.7, 3.0) * theta[row] / np.abs(newton[row]))
    return damping


def _newton_step(surface: Surface) -> tuple[Array, Array, Array, Array]:
    """With where it exists, the information behind it, and where the surface is concave. Elsewhere it has no bend."""
    information = surface.information if surface.bend is None else surface.information + surface.bend
    factors = Factors.of(information)
    concave = factors.definite
    if surface.bend is not None and not concave.all():
        information = np.where(concave, information, surface.information)
        factors = Factors.of(information)
    return factors.solve(surface.gradient), factors.definite, information, concave


def _bounded_step(surface: Surface, theta: Array, scale: Number, taus: list[int]) -> tuple[Array, Array, Array]:
    """Newton's step, where it is just that, and where concave. A ridge on the information holds flat directions."""
    newton, exact, information, concave = _newton_step(surface)
    exact = exact & (np.abs(newton).max(axis=0) < _LONGEST_STEP * scale)
    for row in taus:
        exact &= newton[row] > -theta[row]
    wild = np.flatnonzero(~exact)
    if len(wild):
        gradient, information = surface.gradient.take(wild, axis=1), information.take(wild, axis=2)
        ridge = np.abs(gradient).max(axis=0) / (_LONGEST_STEP * np.broadcast_to(scale, exact.shape)[wild]) + 1e-14
        for row in range(len(theta)):
            information[row, row] += ridge + 1e-10 * np.abs(information[row, row])
        for row in taus:
            information[row, row] += np.maximum(-gradient[row], 0) / (0.7 * theta[row, wild])
        newton[:, wild] = Factors.of(information).solve(gradient)
    return newton, exact, concave
