"""The profile likelihood of the margin δ: the highest likelihood among the products that have a given one.

Above the best fit's δ there is one maximum. Below it there can be several, each with another load or another mode
using up the requirement, and a lower one would overstate the evidence. So wherever the results leave room for another,
it is climbed too.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Array, Number
from ..life.damage import Damage
from ..life.mode import dot
from .estimation import Fits
from .held import Held, held_surface
from .newton import upper_bound

_TAME = 12.0  # an estimate with a larger θ is no good start
_NEARLY_ALL = 0.9  # of the hazard, for a mode that is to use up the requirement
_TANGENT_LOSS = 2.0  # by so much a corner's own maximum may lie below the true one near it


def likelihood_at_margin(
    fits: Sequence[Fits], damages: Sequence[Damage], reliability: float, margin: float, shares: Array, above: Array
) -> Array:
    """Of the field modes together. `shares` is a guess at each one's share of the hazard.

    `above` says where the best fit has a larger δ.
    """
    held = Held(tuple(each.sample for each in fits), tuple(damages), reliability, margin)
    precision, count = min(each.precision for each in fits), held.samples[0].iterations
    with np.errstate(all="ignore"):
        start = _start(fits, held, np.clip(shares, 0.02, None) + np.zeros(count))
        values, summit = upper_bound(held_surface, held, start, held.taus, precision)
        root = np.sqrt(2 * np.maximum(sum(each.best[0] for each in fits) - values, 0))
        for other, other_shares, doubtful in _other_maxima(fits, held, root, held.shares(summit)):
            keep = np.flatnonzero(doubtful & above & (root > 1e-3) & np.isfinite(root))
            if not len(keep):
                continue
            start, part = _start(fits, other, other_shares + np.zeros(count))[:, keep], other.columns(keep)
            if other.damages != held.damages:
                floor = values[keep] - _TANGENT_LOSS
                reached, start = upper_bound(held_surface, part, start, held.taus, 0.01, floor)
                keep, start = keep[reached > floor], start[:, reached > floor]
                part = held.columns(keep)
            if len(keep):
                reached = upper_bound(held_surface, part, start, held.taus, precision, values[keep])[0]
                values[keep] = np.fmax(values[keep], reached)
    return values


def _other_maxima(fits: Sequence[Fits], held: Held, root: Array, shares: Array) -> Iterator[tuple[Held, Array, Array]]:
    """For each mode and each corner of the spectrum: the simpler problem, its shares, and where it is worth a climb."""
    several = len(fits) > 1
    for index, (own, damage) in enumerate(zip(fits, held.damages, strict=True)):
        mostly = np.where(np.arange(len(fits)) == index, _NEARLY_ALL, (1 - _NEARLY_ALL) / max(len(fits) - 1, 1))[
            :, None
        ]
        z, wild = held.z(own.mode.standard, 1.0), ~_tame(own)
        distance, error, centre = _wald(own, damage, z, held.margin)
        if several:
            yield held, mostly, (wild | ~(distance / error > 1.5 * root + 1)) & (shares[index] < 0.6)
        for tangent in damage.far_tangents(own.knowledge.free_slopes):
            distance, far_error, x = _wald(own, tangent, z, held.margin)
            lever = [0.0, *(x - centre), 0.0]
            # A second maximum needs a constraint that bends more than the likelihood does.
            bends = ~(root / error * own.covariance_of(lever, lever) < 1)
            doubtful = wild | (bends & ~(distance / far_error > 1.5 * root + 1))
            damages = (*held.damages[:index], tangent, *held.damages[index + 1 :])
            yield replace(held, damages=damages), mostly, doubtful


def _tame(fits: Fits) -> Array:
    return fits.found & (np.abs(fits.theta).max(axis=0) < _TAME)


def _wald(fits: Fits, damage: Damage, z: Number, margin: float) -> tuple[Array, Array, Array]:
    """How far one mode's estimate lies above the constraint, its standard error, and the x that does the damage."""
    mode = fits.mode
    log_damage, mean_x, _ = damage.at(mode.b1)
    gradient = [1.0, *mean_x, z]
    return mode.b0 + mode.sigma * z - log_damage - margin, np.sqrt(fits.covariance_of(gradient, gradient)), mean_x


def _start(fits: Sequence[Fits], held: Held, shares: Array) -> Array:
    """Where the estimate's own information puts the summit; without an estimate, at the planning values."""
    shares, rows = shares / shares.sum(axis=0), []
    for own, damage, share in zip(fits, held.damages, shares, strict=True):
        frame, mode, z = own.sample.frame, own.mode, held.z(own.mode.standard, share)
        reference, planned, free = frame.reference, frame.planned, frame.knowledge.free_slopes
        distance, error, mean_x = _wald(own, damage, z, held.margin)
        step = own.factors.solve(own.in_theta([1.0, *mean_x, z]))[1:] * (-distance * mode.sigma / error**2)
        tame = _tame(own) & (np.abs(step).max(axis=0, initial=0.0) < _TAME)
        if frame.knowledge.free_scatter:
            tame &= step[-1] > -0.8 * own.theta[-1]

        turn = planned.b1[:, None] - reference.b1.reshape(len(planned.b1), -1)
        plain = list(turn[free] * frame.span[free, None] / reference.sigma)
        if frame.knowledge.free_scatter:  # wider where the constraint lies far from the data, so that nothing overflows
            level = reference.b0 - dot(turn, frame.centre) - damage.at(planned.b1).log_sum
            tau = 1 / np.maximum(np.abs((level - held.margin) / reference.sigma + z) / 3, 1)
            plain = [*(c * tau for c in plain), tau]
        rows += [np.where(tame, near, far) for near, far in zip(own.theta[1:] + step, plain, strict=True)]
    return np.array([*rows, *np.log(shares[1:] / shares[0])]).reshape(-1, shares.shape[1])
