"""The profile likelihood of the margin δ: the highest likelihood among the products that have a given one.

Above the best fit's δ there is one maximum. Below it there can be several, each with another load or another mode
using up the requirement, and a lower one would overstate the evidence. So wherever the results leave room for another,
it is climbed too.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Number
from ..life.damage import Damage, DamageAt, Tangents
from ..life.mode import dot
from ..once import once
from .estimation import Fits
from .held import Held, held_surface
from .newton import upper_bound

ANY_ROOT = (-np.inf, np.inf)
_TAME = 12.0  # an estimate with a larger θ is no good start
_NEARLY_ALL = 0.9  # of the hazard, for a mode that is to use up the requirement
_TANGENT_LOSS = 2.0  # by so much a corner's own maximum may lie below the true one near it


class _Try(NamedTuple):
    """A further climb for some of the tests."""

    tests: Array
    start: Array


def likelihood_at_margin(
    fits: Sequence[Fits],
    damages: Sequence[Damage],
    reliability: float,
    margin: float,
    shares: Array,
    above: Array,
    between: tuple[float, float] = ANY_ROOT,
) -> Array:
    """Of the field modes together. `shares` is a guess at each one's share of the hazard.

    `above` says where the best fit has a larger δ. Where the signed root of the likelihood ratio is not `between` the
    two values, the likelihood is only good enough to show that.
    """
    held = Held(tuple(each.sample for each in fits), tuple(damages), reliability, margin)
    precision, best = min(each.precision for each in fits), sum(each.best[0] for each in fits)
    assert isinstance(best, np.ndarray)
    low, high = between
    with np.errstate(all="ignore"):
        hopeless, enough = best - high * high / 2, best - max(low, 0) ** 2 / 2
        values, tests = best.copy(), np.flatnonzero(np.isfinite(best) & (above | (low <= 0)))
        if not len(tests):
            return values
        views = [_View(own, damage, margin) for own, damage in zip(fits, damages, strict=True)]
        start = _start(views, held, np.maximum(shares, 0.02) + np.zeros(len(best)), tests)
        values[tests], summit = upper_bound(
            held_surface, held.columns(tests), start, held.taus, precision, hopeless[tests], enough[tests]
        )
        to_beat, open_ = np.fmax(values, hopeless), (above & (values < enough - 1e-6) & np.isfinite(values))[tests]
        root, tests = np.sqrt(2 * (best - to_beat))[tests[open_]], tests[open_]
        if tries := list(_other_maxima(views, held, tests, root, held.shares(summit[:, open_]), to_beat)):
            tests, start = (np.concatenate(parts, axis=-1) for parts in zip(*tries, strict=True))
            reached, _ = upper_bound(
                held_surface, held.columns(tests), start, held.taus, precision, to_beat[tests], enough[tests]
            )
            np.fmax.at(values, tests, reached)
    return values


def _other_maxima(
    views: Sequence["_View"], held: Held, tests: Array, root: Array, shares: Array, to_beat: Array
) -> Iterator[_Try]:
    """Starts near the maxima at which another mode, or a corner of the spectrum, uses up the requirement.

    A corner is first tried on its own, since its problem has one maximum. All that are worth it climb together.
    """
    for index, view in enumerate(views if len(tests) else ()):
        own, rest = view.fits, (1 - _NEARLY_ALL) / max(len(views) - 1, 1)
        mostly = np.where(np.arange(len(views)) == index, _NEARLY_ALL, rest)[:, None]
        z, wild, far = held.z(own.mode.standard, 1.0), ~view.tame[tests], 1.5 * root + 1
        distance, error, _ = view.wald(z, tests)
        if len(views) > 1 and len(some := tests[(wild | ~(distance / error > far)) & (shares[index] < 0.6)]):
            yield _Try(some, _start(views, held, mostly, some))

        corners, doubtful, starts = view.corners, [], []
        for corner in corners:
            there = replace(view, spectrum=corner)
            distance, far_error, _ = there.wald(z, tests)
            lever = [0.0, *(corner.x - view.damage.mean), 0.0]
            # A second maximum needs a constraint that bends more than the likelihood does.
            bends = ~(root / error * own.covariance_of(lever, lever)[tests] < 1)
            doubtful.append(some := tests[wild | (bends & ~(distance / far_error > far))])
            if len(some):
                starts.append(_start([*views[:index], there, *views[index + 1 :]], held, mostly, some))
        if starts:
            some, each = np.concatenate(doubtful), Tangents.of(corners, list(map(len, doubtful)))
            simpler = replace(held.columns(some), damages=(*held.damages[:index], each, *held.damages[index + 1 :]))
            floor = to_beat[some] - _TANGENT_LOSS
            reached, start = upper_bound(held_surface, simpler, np.hstack(starts), held.taus, 0.01, floor)
            if (reached > floor).any():
                yield _Try(some[reached > floor], start[:, reached > floor])


@dataclass(frozen=True, eq=False)
class _View:
    """One mode's estimate, as the constraint sees it under a spectrum or under one of its corners."""

    fits: Fits
    spectrum: Damage
    margin: float

    @once
    def damage(self) -> DamageAt:
        return self.spectrum.at(self.fits.mode.b1)

    @property
    def corners(self) -> list[Damage]:
        return self.spectrum.far_tangents(self.fits.knowledge.free_slopes)

    @once
    def tame(self) -> Array:
        return self.fits.found & (np.abs(self.fits.theta).max(axis=0) < _TAME)

    def wald(self, z: Number, tests: Array) -> tuple[Array, Array, Array]:
        """How far the estimate lies above the constraint, its standard error, and the way to it in θ."""
        fits, mode = self.fits, self.fits.mode
        along = fits.in_theta([1.0, *self.damage.mean, z])
        way = fits.factors.solve(along)
        variance = dot(way, along)
        distance = mode.b0 + mode.sigma * z - self.damage.log_sum - self.margin
        way *= -distance / (mode.sigma * variance)
        return distance[tests], (mode.sigma * np.sqrt(variance))[tests], way.take(tests, axis=1)


def _start(views: Sequence[_View], held: Held, shares: Array, tests: Array) -> Array:
    """Where the estimate's own information puts the summit; without an estimate, at the planning values."""
    shares, rows = shares / shares.sum(axis=0), []
    for view, share in zip(views, shares, strict=True):
        own, frame = view.fits, view.fits.sample.frame
        z = held.z(own.mode.standard, share if len(views) > 1 else 1.0)
        theta, step = own.theta[1:].take(tests, axis=1), view.wald(z, tests)[2][1:]
        tame = view.tame[tests] & (np.abs(step).max(axis=0, initial=0.0) < _TAME)
        if frame.knowledge.free_scatter:
            tame &= step[-1] > -0.8 * theta[-1]
        theta += step
        if not tame.all():
            reference, free = frame.reference, frame.knowledge.free_slopes
            turn = frame.planned.b1[:, None] - reference.b1.reshape(len(frame.planned.b1), -1)
            plain = list(turn[free] * frame.span[free, None] / reference.sigma)
            if frame.knowledge.free_scatter:  # wider where the constraint lies far from the data, against overflow
                level = reference.b0 - dot(turn, frame.centre) - view.spectrum.at(frame.planned.b1).log_sum
                tau = 1 / np.maximum(np.abs((level - held.margin) / reference.sigma + z) / 3, 1)
                plain = [*(c * tau for c in plain), tau]
            for near, far in zip(theta, plain, strict=True):
                near[~tame] = far[tests[~tame]] if far.size > 1 else far
        rows += list(theta)
    logits = np.log(shares[1:] / shares[0]) + np.zeros(len(views[0].tame))
    return np.array([*rows, *logits[:, tests]]).reshape(-1, len(tests))
