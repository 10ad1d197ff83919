"""The likelihood of the field modes with the margin δ held at a value.

The constraint fixes each mode's a. What is left to climb is each mode's c and τ and, where there are several, the
logits of the shares in which they use up the hazard that the requirement allows. The first mode's logit is 0.
"""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Number
from ..life.damage import Damage, Tangents
from ..life.mode import dot
from ..life.standard import Standard
from ..once import once
from ..testing.sample import Sample
from .likelihood import Surface, log_likelihood

_WILDEST_SLOPE = 1e9
_NO_SHARE = -30.0  # below this log of a share, z goes on in a straight line, so that nothing underflows


@dataclass(frozen=True, eq=False)
class Held:
    samples: tuple[Sample, ...]
    damages: tuple[Damage | Tangents, ...]
    reliability: float
    margin: float

    @once
    def places(self) -> list[slice]:
        """The rows of each mode's c and τ, and last those of the logits."""
        sizes = [*(sample.frame.parameters - 1 for sample in self.samples), len(self.samples) - 1]
        return list(itertools.starmap(slice, itertools.pairwise(itertools.accumulate(sizes, initial=0))))

    @property
    def taus(self) -> list[int]:
        pairs = zip(self.samples, self.places, strict=False)
        return [place.stop - 1 for sample, place in pairs if sample.frame.knowledge.free_scatter]

    def columns(self, keep: Array) -> "Held":
        damages = tuple(each.columns(keep) if isinstance(each, Tangents) else each for each in self.damages)
        return Held(tuple(sample.columns(keep) for sample in self.samples), damages, self.reliability, self.margin)

    def log_shares(self, climbing: Array) -> Array:
        logits = np.zeros((len(self.samples), climbing.shape[1]))
        logits[1:] = climbing[self.places[-1]]
        logits -= logits.max(axis=0)
        return logits - np.log(np.exp(logits).sum(axis=0))

    def z(self, standard: Standard, share: Number) -> Number:
        """Where the held life lies among a mode's lives, if it has that share of the hazard."""
        return standard.quantile(-np.expm1(share * math.log(self.reliability)))


def held_surface(held: Held, climbing: Array) -> Surface:
    size, count = climbing.shape
    *places, logits = held.places
    several = len(places) > 1
    log_shares = held.log_shares(climbing) if several else np.zeros(1)
    shares = np.exp(np.maximum(log_shares, _NO_SHARE))
    value, gradient = np.zeros(count), np.zeros((size, count))
    information, bend = np.zeros((2, size, size, count))
    for index, (sample, damage, own) in enumerate(zip(held.samples, held.damages, places, strict=True)):
        frame, reference, free = sample.frame, sample.frame.reference, sample.frame.knowledge.free_slopes
        theta = np.empty((frame.parameters, count))
        theta[1:] = climbing[own]
        _, c, tau = frame.parts(theta)
        b1, z = frame.slopes(c, tau), held.z(reference.standard, shares[index])
        rise = turn = 0.0  # of z with the log of the share, and of that rise
        if several:
            hazard, beyond = reference.standard.hazard(z), np.minimum(log_shares[index] - _NO_SHARE, 0)
            rise = -math.log(held.reliability) * shares[index] / hazard
            turn = rise * (1 - rise * (reference.standard.density_terms(z)[1] + hazard)) * (beyond == 0)
            z += rise * beyond
        tame = np.abs(b1).max(axis=0) < _WILDEST_SLOPE
        log_damage, mean_x, covariance = damage.at(b1 if tame.all() else np.where(tame, b1, 0.0))
        height = log_damage + dot(b1, frame.centre) + (held.margin - frame.middle)
        height /= reference.sigma
        theta[0] = tau * height - z if tame.all() else np.where(tame, tau * height - z, np.nan)
        full = log_likelihood(sample, theta)
        pull = full.gradient[0]

        # How a follows the others, and how that path bends with the spectrum.
        follows, slopes, tilt = np.zeros((size, count)), slice(own.start, own.start + len(free)), c / tau
        spans, centres = frame.free_span, frame.free_centre
        if len(free) < len(mean_x):
            mean_x, covariance = mean_x[free], covariance[free][:, free]
        follows[slopes] = (centres - mean_x) / spans
        curve = covariance * (pull / tau * (reference.sigma / (spans[:, None] * spans)))
        bend[slopes, slopes] -= curve
        if frame.knowledge.free_scatter:
            last, turned = own.stop - 1, np.einsum("kli,li->ki", curve, tilt)
            follows[last] = height - np.einsum("ki,ki->i", tilt, follows[slopes])
            bend[slopes, last] = bend[last, slopes] = turned
            bend[last, last] -= np.einsum("ki,ki->i", tilt, turned)
        if several:
            others = shares[1:]
            along = (np.arange(1, len(shares)) == index)[:, None] - others
            follows[logits] = -rise * along
            spread = np.eye(len(others))[:, :, None] * others - others[:, None] * others
            bend[logits, logits] += pull * (turn * along[:, None] * along - rise * spread)

        value += full.value
        gradient += pull * follows
        gradient[own] += full.gradient[1:]
        for target, matrix in ((information, full.information), (bend, full.bend)):
            if matrix is not None:
                target[own, own] += matrix[1:, 1:]
        across = follows * (full.information[0, 0] / 2)
        across[own] += full.information[0, 1:]
        across = follows[:, None] * across
        information += across
        information += across.swapaxes(0, 1)
    return Surface(value, gradient, information, bend)
