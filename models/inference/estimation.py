"""Maximum likelihood estimates of one mode from samples, simulated or real."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, Number
from ..life.mode import ESTIMATED, Knowledge, Mode, dot
from ..once import once
from ..testing.frame import Frame
from ..testing.life_data import LifeData
from ..testing.sample import Block, Failures, Intervals, Rounded, Runouts, Sample, tells_apart
from .likelihood import log_likelihood
from .newton import climb, upper_bound
from .symmetric import Factors
from .weibull import has_short_way, short_way

EXACT = 1e-8  # the tolerance for real data
_INSPECTED = 1e-5  # their ties must stay ties
_SIMULATED = 6e-3  # leaves less than 1e-4 of σ in an estimate, far below any Monte Carlo error
_LEAST_INFORMATION = 1e-7  # with less, a "maximum" is only a plateau that rounding has made flat

Gradient = Sequence[Number]  # in b0, each slope and σ


@dataclass(frozen=True, eq=False)
class Fits:
    """One fit for each iteration of a sample. Where `found` is False, θ is only where a climb may start."""

    sample: Sample
    theta: Array
    value: Array  # the log-likelihood of the sample's y
    information: Array
    found: Array

    @property
    def knowledge(self) -> Knowledge:
        return self.sample.frame.knowledge

    @property
    def taus(self) -> list[int]:
        return [len(self.theta) - 1] if self.knowledge.free_scatter else []

    @property
    def precision(self) -> float:
        """To which the heights of its likelihood are worked out. Equal results must give equal ones."""
        return EXACT if self.sample.iterations == 1 else 2e-5 if _coarse(self.sample) else 5e-4

    @once
    def conclusive(self) -> Array:
        """Whether there is an estimate, from more failures than it has location coefficients."""
        return self.found & (self.sample.failures > self.knowledge.location_coefficients)

    @once
    def mode(self) -> Mode:
        return self.sample.frame.mode(self.theta)

    @once
    def best(self) -> tuple[Array, Mode]:
        """The likelihood's upper bound, which may be inf, and lives that come near it even where no estimate does."""
        rest = np.flatnonzero(~self.found)
        if not len(rest):
            return self.value, self.mode
        value, theta = self.value.copy(), self.theta.copy()
        start = _reference(self.sample.frame, len(rest))
        if has_short_way(self.sample):  # it has left a start
            start = theta.take(rest, axis=1)
        value[rest], theta[:, rest], _ = upper_bound(
            log_likelihood, self.sample.columns(rest), start, self.taus, self.precision
        )
        return value, self.sample.frame.mode(theta)

    @once
    def factors(self) -> Factors:
        with np.errstate(all="ignore"):
            return Factors.of(self.information)

    def covariance_of(self, first: Gradient, second: Gradient) -> Array:
        """Of two functions with these gradients, from the observed information."""
        left = self.in_theta(first)
        with np.errstate(all="ignore"):
            return self.mode.sigma**2 * self.factors.between(left, left if second is first else self.in_theta(second))

    def in_theta(self, gradient: Gradient) -> list[Number]:
        """The same gradient in θ, over σ."""
        frame = self.sample.frame
        a, c, tau = frame.parts(self.theta)
        along = [gradient[0]]
        along += [
            (gradient[1 + k] - gradient[0] * frame.centre[k]) / frame.span[k] for k in frame.knowledge.free_slopes
        ]
        if frame.knowledge.free_scatter:
            along.append(-(sum(map(np.multiply, along, (a, *c))) + gradient[-1]) / tau)
        return along


def fit_sample(sample: Sample, tolerance: float | None = None, near: Fits | None = None) -> Fits:
    """No estimate is sought where the failures are too few, or at too few loads, to give one.

    `near` are fits of much the same samples, from which the climb is shorter.
    """
    knowledge, count = sample.frame.knowledge, sample.iterations
    fewest = knowledge.location_coefficients + (knowledge.scatter == ESTIMATED)
    possible = (sample.failures >= fewest) & sample.spanned
    start, size = _reference(sample.frame, count), sample.frame.parameters
    if tolerance is None and has_short_way(sample):
        fits = Fits(sample, *short_way(sample))
        fits.found[~possible] = False
        lost = np.flatnonzero(~fits.found & ~_plausible(fits))
        fits.theta[:, lost] = start[:, lost]
    else:
        if near is not None:
            start = np.where(near.found & (np.abs(near.theta).max(axis=0) < 3), near.theta, start)
        fits = Fits(sample, start, np.full(count, np.nan), np.full((size, size, count), np.nan), np.zeros(count, bool))
    keep = np.flatnonzero(possible & ~fits.found)
    tolerance = tolerance or (_INSPECTED if _coarse(sample) else _SIMULATED)
    if len(keep) > 0.8 * count and possible.all():
        fits = Fits(sample, *climb(log_likelihood, sample, fits.theta, fits.taus, tolerance))
    elif len(keep):
        summit = climb(log_likelihood, sample.columns(keep), fits.theta.take(keep, axis=1), fits.taus, tolerance)
        for whole, part in zip((fits.theta, fits.value, fits.information, fits.found), summit, strict=True):
            whole[..., keep] = part
    if any(isinstance(block, Intervals) for block in sample.blocks):
        with np.errstate(all="ignore"):
            for unit in np.eye(size):
                fits.found[~(fits.factors.between(unit, unit) < 1 / _LEAST_INFORMATION)] = False
    return fits


def _plausible(fits: Fits) -> Array:
    """Whether θ will do for a start."""
    with np.errstate(invalid="ignore"):
        tau = fits.sample.frame.parts(fits.theta)[2]
        return np.isfinite(fits.theta.sum(axis=0)) & (tau > 0.1) & (tau < 10)


def _reference(frame: Frame, count: int) -> Array:
    theta = np.zeros((frame.parameters, count))
    theta[-1] = frame.knowledge.free_scatter
    return theta


def _coarse(sample: Sample) -> bool:
    """Whether it is inspected so seldom that tests often have equal results."""
    kinds = set(map(type, sample.blocks))
    return Intervals in kinds and Rounded not in kinds


@dataclass(frozen=True, eq=False)
class DataFit:
    """The fit of one real test."""

    mode: Mode
    covariance: Array  # of (b0, b1, σ); zero for what was known
    log_likelihood: float  # of T, not ln T
    fits: Fits


def fit_data(data: LifeData, planned: Mode, knowledge: Knowledge) -> DataFit | None:
    """The fit, or None if there is no estimate. `planned` gives the model, and what is not estimated."""
    fits = fits_of(data, planned, knowledge)
    if not fits.found[0]:
        return None
    units = np.eye(len(planned.b1) + 2).tolist()
    covariance = np.array([[fits.covariance_of(first, second)[0] for second in units] for first in units])
    exact = data.lower == data.upper
    jacobian = np.sum(data.counts[exact] * np.log(fits.sample.frame.reference.sigma * data.lower[exact]))
    found = fits.mode.columns(0)
    mode = replace(found, b0=float(found.b0), sigma=float(found.sigma))
    return DataFit(mode, covariance, float(fits.value[0] - jacobian), fits)


def fits_of(data: LifeData, planned: Mode, knowledge: Knowledge) -> Fits:
    """Of real data, as those of a sample with one iteration."""
    frame = Frame.around(_first_guess(data, planned, knowledge), planned, knowledge, data.loads, data.counts)
    return fit_sample(sample_of(data, frame), EXACT)


def sample_of(data: LifeData, frame: Frame) -> Sample:
    u, counts = frame.u(data.loads), data.counts[:, None].astype(float)
    lower, upper = (frame.reference.z(data.loads, life)[:, None] for life in (data.lower, data.upper))
    seen = data.counts > 0
    exact, survived = seen & (data.lower == data.upper), seen & ~data.failed & (data.lower > 0)
    between = seen & data.failed & ~exact
    blocks: list[Block] = [
        Failures(u[exact], lower[exact], counts[exact]),
        Runouts(u[survived], lower[survived], counts[survived]),
        Intervals(u[between], upper[between], counts[between], lower[between]),
    ]
    x = frame.reference.stresses.x(data.loads[seen & data.failed])[frame.knowledge.estimated_slopes]
    filled = tuple(block for block in blocks if len(block.y))
    return Sample(frame, filled, np.array([data.failures]), np.array([tells_apart(x)]))


def _first_guess(data: LifeData, planned: Mode, knowledge: Knowledge) -> Mode:
    """Least squares on the times that were seen, with a σ wide enough that no life lies far out in a tail."""
    times = np.where(data.failed, np.where(data.lower > 0, (data.lower + data.upper) / 2, data.upper), data.lower)
    seen = (times > 0) & (data.counts > 0)
    if not seen.any():
        return planned
    x, y, weights = planned.stresses.x(data.loads[seen]), np.log(times[seen]), data.counts[seen]
    b1, terms = planned.b1.copy(), knowledge.estimated_slopes
    if terms and tells_apart(x[terms]):
        spans = np.ptp(x[terms], axis=1)
        centred = (x[terms].T - np.average(x[terms], axis=1, weights=weights)) / spans
        root = np.sqrt(weights)
        b1[terms] += np.linalg.lstsq(centred * root[:, None], (y - dot(b1, x)) * root)[0] / spans
    residuals = y - dot(b1, x)
    sigma = max(float(np.ptp(residuals)) / 4, 0.05) if knowledge.free_scatter else planned.sigma
    b0 = max(float(np.average(residuals, weights=weights)), float(residuals.max()) - 3 * sigma)
    return replace(planned, b0=b0, b1=b1, sigma=sigma)
