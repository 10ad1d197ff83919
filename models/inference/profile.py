"""The profile likelihood of the margin δ: the highest likelihood among the products that have a given one.

Above the best fit's δ there is one maximum. Below it there can be several, each with another load or another mode
using up the requirement, and a lower one would overstate the evidence. So wherever the results leave room for another,
it is climbed too.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..life.damage import Damage, Tangents
from .approach import Approach, cheapest_shares, start_of
from .estimation import Fits
from .held import Held, held_surface
from .newton import upper_bound

ANY_ROOT = (-np.inf, np.inf)
_NEARLY_ALL = 0.98  # of the hazard, for a mode that is to use up the requirement
_TANGENT_LOSS = 2.0  # by so much a corner's own maximum may lie below the true one near it
_FORECAST_ERROR = 1.2  # a root is seldom smaller than its forecast by more than this factor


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
        approaches = [Approach.of(own, damage, margin) for own, damage in zip(fits, damages, strict=True)]
        wild = ~np.all([own.tame for own in approaches], axis=0)
        if len(fits) > 1:  # a mode that is hardly seen can rise from far below
            hopeless[wild] = -np.inf
        shares = np.broadcast_to(shares, (len(fits), len(best)))
        start = start_of(approaches, held, tests, cheapest_shares(approaches, held, tests, shares)[0])
        values[tests], summit = upper_bound(
            held_surface, held.columns(tests), start, held.taus, precision, hopeless[tests], enough[tests]
        )
        # Without an estimate, the best fits lie along a ridge, on which δ may be on either side.
        several = above | wild
        to_beat, open_ = np.fmax(values, hopeless), (several & (values < enough - 1e-6) & np.isfinite(values))[tests]
        root, tests = np.sqrt(2 * (best - to_beat))[tests[open_]], tests[open_]
        used = np.exp(held.log_shares(summit[:, open_]))
        if tries := list(_other_maxima(approaches, held, tests, root, shares, used, to_beat)):
            tests, start = (np.concatenate(parts, axis=-1) for parts in zip(*tries, strict=True))
            reached, _ = upper_bound(
                held_surface, held.columns(tests), start, held.taus, precision, to_beat[tests], enough[tests]
            )
            np.fmax.at(values, tests, reached)
    return values


def _other_maxima(
    approaches: list[Approach], held: Held, tests: Array, root: Array, guess: Array, used: Array, to_beat: Array
) -> Iterator[_Try]:
    """Starts near the maxima at which another mode, or a corner of the spectrum, uses up the requirement.

    The maximum found has these `used` shares. A corner is first tried on its own, since its problem has one maximum.
    """
    rest = (1 - _NEARLY_ALL) / max(len(approaches) - 1, 1)
    for index, (own, damage) in enumerate(zip(approaches, held.damages, strict=True) if len(tests) else ()):
        fits, wild = own.fits, ~own.tame[tests]
        mostly = np.where(np.arange(len(approaches)) == index, _NEARLY_ALL, rest)[:, None]
        if len(approaches) > 1:
            forecast = cheapest_shares(approaches, held, tests, guess, index)[1]
            worth = (wild | ~(forecast > _FORECAST_ERROR * root + 0.2)) & (used[index] < 0.6)
            if worth.any():
                yield _Try(tests[worth], start_of(approaches, held, tests[worth], mostly))

        assert isinstance(damage, Damage)
        corners, doubtful, starts = damage.far_tangents(fits.knowledge.free_slopes), [], []
        gradient = [1.0, *own.x, held.z(fits.mode.standard, 1.0)]
        steepness = root / np.sqrt(fits.covariance_of(gradient, gradient)[tests]) if corners else 0.0
        for corner in corners:
            lever = [0.0, *(corner.x - own.x), 0.0]
            # A second maximum needs a constraint that bends more than the likelihood does.
            worth = np.flatnonzero(wild | ~(steepness * fits.covariance_of(lever, lever)[tests] < 1))
            if len(worth):
                there = [*approaches[:index], Approach.of(fits, corner, held.margin), *approaches[index + 1 :]]
                forecast = cheapest_shares(there, held, tests[worth], guess, index)[1]
                near = wild[worth] | ~(forecast > _FORECAST_ERROR * np.sqrt(root[worth] ** 2 + 2 * _TANGENT_LOSS))
                if len(worth := worth[near]):
                    starts.append(start_of(there, held, tests[worth], mostly))
            doubtful.append(tests[worth])
        if starts:
            some, each = np.concatenate(doubtful), Tangents.of(corners, list(map(len, doubtful)))
            simpler = replace(held.columns(some), damages=(*held.damages[:index], each, *held.damages[index + 1 :]))
            floor = to_beat[some] - _TANGENT_LOSS
            reached, start = upper_bound(held_surface, simpler, np.hstack(starts), held.taus, 0.01, floor)
            if (reached > floor).any():
                yield _Try(some[reached > floor], start[:, reached > floor])
