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
from ..life.mode import dot
from .approach import Approach, forecast, start_of
from .estimation import Fits
from .held import Held, held_surface
from .newton import MAX_STEPS, Bound, upper_bound

ANY_ROOT = (-np.inf, np.inf)
_FIRST_STEPS = 4  # the few climbs that take longer go on beside those to the other maxima
_DRAWN = 0.6  # of the way to a corner
_NEARLY_ALL = 0.98  # of the hazard, for a mode that is to use up the requirement
_TANGENT_LOSS = 2.0  # by so much a corner's own maximum may lie below the true one near it
_SURELY = 1.4  # a root is within this factor of its forecast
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
    two values, the likelihood is only forecast, and without an estimate only good enough to show the side.
    """
    held = Held(tuple(each.sample for each in fits), tuple(damages), reliability, margin)
    precision, best = min(each.precision for each in fits), sum(each.best[0] for each in fits)
    assert isinstance(best, np.ndarray)
    low, high = between
    with np.errstate(all="ignore"):
        hopeless, enough = best - high * high / 2, best - max(low, 0) ** 2 / 2
        approaches = [Approach.of(own, damage, margin) for own, damage in zip(fits, damages, strict=True)]
        wild = ~np.all([own.tame for own in approaches], axis=0)
        if len(fits) > 1:  # a mode that is hardly seen can rise from far below
            hopeless[wild] = -np.inf
        shares = np.broadcast_to(shares, (len(fits), len(best)))
        first = forecast(approaches, held, np.arange(len(best)), shares)
        values, used = np.where(wild, best, best - first.root**2 / 2), first.shares.copy()
        # A root is then as exact as a small one.
        tolerance = precision * np.where(wild, 1, np.clip(3 * first.root, 1, 8))

        def climbed(tests: Array, start: Array, to_beat: Array, steps: int) -> Bound:
            limits = tolerance[tests], to_beat[tests], enough[tests]
            return upper_bound(held_surface, held.columns(tests), start, held.taus, *limits, steps)

        asked = np.isfinite(best) & (above | (low <= 0))
        plain = ~wild & ((_SURELY * first.root + 0.1 < low) | (above & (first.root > _SURELY * high)))
        tests, tries = np.flatnonzero(asked & ~plain), [_Try(np.zeros(0, int), np.zeros((held.places[-1].stop, 0)))]
        if len(tests):
            start = start_of(approaches, held, tests, first.shares[:, tests])
            values[tests], summit, unfinished = climbed(tests, start, hopeless, _FIRST_STEPS)
            used[:, tests] = np.exp(held.log_shares(summit))
            tries = [_Try(tests[unfinished], summit[:, unfinished])]
        # Without an estimate, the best fits lie along a ridge, on which δ may be on either side.
        tests, to_beat = np.flatnonzero(asked & (above | wild) & (values < enough - 1e-6)), np.fmax(values, hopeless)
        root, used = np.sqrt(2 * (best - to_beat))[tests], used[:, tests]
        for index in range(len(fits) if len(tests) else 0):
            tries += _other_maxima(approaches, index, held, tests, root, shares, used[index], to_beat)
        tests, start = (np.concatenate(parts, axis=-1) for parts in zip(*tries, strict=True))
        if len(tests):
            np.fmax.at(values, tests, climbed(tests, start, to_beat, MAX_STEPS).value)
    return values


def _other_maxima(
    approaches: list[Approach],
    index: int,
    held: Held,
    tests: Array,
    root: Array,
    guess: Array,
    share: Array,
    to_beat: Array,
) -> Iterator[_Try]:
    """Starts near the maxima at which that mode, or a corner of its spectrum, uses up the requirement.

    It has this `share` at the maximum that has been found.
    """
    own, damage, modes = approaches[index], approaches[index].damage, len(approaches)
    fits, wild = own.fits, ~own.tame[tests]
    mostly = np.where(np.arange(modes) == index, _NEARLY_ALL, (1 - _NEARLY_ALL) / max(modes - 1, 1))[:, None]
    if modes > 1:
        _, expected, dips = forecast(approaches, held, tests, guess, index)
        dips |= ~np.all([each.tame[tests] for each in approaches], axis=0)
        worth = (wild | (dips & ~(expected > _FORECAST_ERROR * root + 0.2))) & (share < 0.6)
        if worth.any():
            yield _Try(tests[worth], start_of(approaches, held, tests[worth], mostly))

    corners, unsure, starts = damage.far_tangents(fits.knowledge.free_slopes), [], []
    gradient = [1.0, *own.x, held.z(fits.mode.standard, 1.0)]
    steepness = root / np.sqrt(fits.covariance_of(gradient, gradient)[tests]) if corners else 0.0
    for corner in corners:
        lever = corner.x - own.x
        along = [0.0, *lever, 0.0]
        # A second maximum needs a constraint that bends more than the likelihood does.
        worth = wild | ~(steepness * fits.covariance_of(along, along)[tests] < 1)
        unsure.append(tests[wild])
        if not worth.any():
            continue
        there = [*approaches[:index], Approach.of(fits, corner, held.margin), *approaches[index + 1 :]]
        if wild.any():
            starts.append(start_of(there, held, tests[wild], mostly))
        some, farthest = tests[worth & ~wild], _FORECAST_ERROR * np.sqrt(root[worth & ~wild] ** 2 + 2 * _TANGENT_LOSS)
        if len(some) and len(some := some[~(forecast(there, held, some, guess, index).root > farthest)]):
            start = start_of(there, held, some, mostly)
            # The slopes that this corner asks for must make it do the damage.
            frame, rows = fits.sample.frame.columns(some), start[held.places[index]]
            x = damage.at(frame.slopes(*frame.parts(np.vstack([rows[:1], rows]))[1:])).mean
            way, whole = ((values / frame.span[:, None]) for values in (x - own.x[:, some], lever[:, some]))
            drawn = ~(dot(way, whole) < _DRAWN * dot(whole, whole))
            yield _Try(some[drawn], start[:, drawn])
    if starts:  # without a forecast, a corner is first tried on its own: that problem has one maximum
        some, each = np.concatenate(unsure), Tangents.of(corners, list(map(len, unsure)))
        simpler = replace(held.columns(some), damages=(*held.damages[:index], each, *held.damages[index + 1 :]))
        floor = to_beat[some] - _TANGENT_LOSS
        reached = upper_bound(held_surface, simpler, np.hstack(starts), held.taus, 0.01, floor, None, 2 * _FIRST_STEPS)
        hopeful = (reached.value > floor) | reached.unfinished
        yield _Try(some[hopeful], reached.theta[:, hopeful])
