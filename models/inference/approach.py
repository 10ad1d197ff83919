"""Where the maximum with the margin held lies, and how low, as each mode's own information forecasts it.

Under a single load the constraint is linear in θ, in which the likelihood is nearly quadratic. So the forecast of the
root is good to a few per cent, and a climb from there takes a step or two.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..life.damage import Damage
from ..life.mode import dot
from .estimation import Fits
from .held import Held

_TAME = 12.0  # a larger θ is no good start
_LEVEL = 0.15  # the square of the root rises no more than this from one of these shares to the next, near a maximum
_LEADING_SHARES = np.array([0.55, 0.7, 0.82, 0.92, 0.98, 0.999])[:, None]


@dataclass(frozen=True, eq=False)
class Approach:
    """Of one mode's estimate to the constraint, under a spectrum or under one of its corners."""

    fits: Fits
    damage: Damage
    tame: Array  # whether there is an estimate to go by
    x: Array  # that does the damage
    z: Array  # where the held life lies among the estimated lives
    variance: Array  # of z
    way: Array  # in θ, that raises z by 1 at the least loss

    @classmethod
    def of(cls, fits: Fits, damage: Damage, margin: float) -> "Approach":
        mode, tame = fits.mode, fits.found & (np.abs(fits.theta).max(axis=0) < _TAME)
        if tame.all():
            log_damage, x, _ = damage.at(mode.b1)
        else:  # a wild slope would lead to a corner, so the tangent at the planned one stands in
            slopes = np.where(tame, mode.b1, fits.sample.frame.planned.b1[:, None])
            log_damage, x, _ = damage.at(slopes)
            log_damage = log_damage - dot(x, mode.b1 - slopes)
        z = (margin + log_damage - mode.b0) / mode.sigma
        along = fits.in_theta([1.0, *x, z])
        way = fits.factors.solve(along)
        variance = dot(way, np.array(np.broadcast_arrays(*along)))
        return cls(fits, damage, tame, x, z, variance, way / -variance)

    def start(self, margin: float, tests: Array, z: Array) -> Array:
        """c and τ, if the held life is to lie at z. Where the forecast is wild, those of the planning values."""
        frame, theta = self.fits.sample.frame, self.fits.theta[1:].take(tests, axis=1)
        step = self.way[1:].take(tests, axis=1) * (z - self.z[tests])
        sound = step[-1] > -0.8 * theta[-1] if frame.knowledge.free_scatter else True
        theta += step
        wild = np.flatnonzero(~(sound & (np.abs(theta).max(axis=0, initial=0.0) < _TAME)))
        if len(wild):
            frame = frame.columns(tests[wild])
            reference, planned = frame.reference, frame.planned.b1
            turn = planned[:, None] - reference.b1.reshape(len(planned), -1)
            plain = turn[frame.knowledge.free_slopes] * frame.free_span / reference.sigma
            if frame.knowledge.free_scatter:  # wider where the constraint lies far from the data, against overflow
                level = reference.b0 - dot(turn, frame.centre) - self.damage.at(planned).log_sum
                tau = 1 / np.maximum(np.abs((level - margin) / reference.sigma + z[wild]) / 3, 1)
                plain = np.vstack([plain * tau, tau])
            theta[:, wild] = plain
        return theta


def start_of(approaches: Sequence[Approach], held: Held, tests: Array, shares: Array) -> Array:
    """Of the climb of these tests, if the modes have these shares of the hazard."""
    shares = shares + np.zeros(len(tests))
    pairs = zip(approaches, shares, strict=True)
    rows = [own.start(held.margin, tests, held.z(own.fits.mode.standard, share)) for own, share in pairs]
    return np.vstack([*rows, np.log(shares[1:] / shares[0])])


class Forecast(NamedTuple):
    shares: Array
    root: Array
    dips: Array  # whether the root ever falls, or nearly, as the lead grows


def forecast(
    approaches: Sequence[Approach], held: Held, tests: Array, guess: Array, lead: int | None = None
) -> Forecast:
    """At the shares of the hazard with the smallest root.

    Tried are the `guess` and, with the others in its proportions, each mode in the lead; or only the one named.
    """
    shares = np.ones((1, 1, len(tests)))
    if len(approaches) > 1:
        guess = np.maximum(guess.take(tests, axis=1), 1e-3)[:, None]
        tried = [guess / guess.sum(axis=0)] if lead is None else []
        for index in range(len(guess)) if lead is None else [lead]:
            tried.append(guess * (1 - _LEADING_SHARES) / (guess.sum(axis=0) - guess[index]))
            tried[-1][index] = _LEADING_SHARES
        shares = np.concatenate(tried, axis=1)
    squares = np.zeros(shares.shape[1:])
    for own, share in zip(approaches, shares, strict=True):
        squares += np.fmax((held.z(own.fits.mode.standard, share) - own.z[tests]) ** 2 / own.variance[tests], 0)
    if len(squares) == 1:
        return Forecast(shares[:, 0], np.sqrt(squares[0]), np.ones(len(tests), dtype=bool))
    cheapest = shares[:, squares.argmin(axis=0), np.arange(len(tests))]
    return Forecast(cheapest, np.sqrt(squares.min(axis=0)), np.diff(squares, axis=0).min(axis=0) < _LEVEL)
