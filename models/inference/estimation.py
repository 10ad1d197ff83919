"""Maximum likelihood estimates from samples, simulated or real."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, Number
from ..life.product import Estimated, Product
from ..once import once
from ..testing.life_data import LifeData
from ..testing.sample import Block, Failures, Frame, Intervals, Runouts, Sample
from .likelihood import log_likelihood
from .newton import Free, climb, solve

EXACT = 1e-8  # the tolerance for real data
_INSPECTED = 1e-5  # their ties must stay ties
_SIMULATED = 2e-3  # leaves about 1e-5 of σ in an estimate, far below any Monte Carlo error
_LEAST_INFORMATION = 1e-7  # with less, a "maximum" is only a plateau that rounding has made flat


@dataclass(frozen=True, eq=False)
class Fits:
    """One fit for each iteration of a sample. Where `conclusive` is False the other entries mean nothing."""

    sample: Sample
    estimated: Estimated
    theta: Array
    value: Array  # the log-likelihood of the sample's y
    information: Array
    conclusive: Array

    @property
    def free(self) -> Free:
        return True, self.estimated.slope, self.estimated.scatter

    @once
    def product(self) -> Product:
        frame = self.sample.frame
        a, c, tau = self.theta
        sigma = frame.product.sigma / tau
        tilt = sigma * c / frame.span
        b0 = frame.product.b0 + sigma * a - tilt * frame.centre
        return replace(frame.product, b0=b0, b1=frame.product.b1 + tilt, sigma=sigma)

    def covariance_of(self, first: tuple[Number, Number, Number], second: tuple[Number, Number, Number]) -> Array:
        """Of two functions with these gradients in (b0, b1, σ), from the observed information."""
        left = self._in_theta(first)
        right = left if second is first else self._in_theta(second)
        with np.errstate(all="ignore"):
            solution = solve(self.information, right, self.free)[0]
            return self.product.sigma**2 * (left[0] * solution[0] + left[1] * solution[1] + left[2] * solution[2])

    def _in_theta(self, gradient: tuple[Number, Number, Number]) -> tuple[Number, Number, Number]:
        frame = self.sample.frame
        a, c, tau = self.theta
        along_c = (gradient[1] - gradient[0] * frame.centre) / frame.span
        return gradient[0], along_c, -(gradient[0] * a + along_c * c + gradient[2]) / tau


def fit_sample(sample: Sample, estimated: Estimated, tolerance: float | None = None, near: Fits | None = None) -> Fits:
    """A test is inconclusive if it has too few failures, or too few loads with one, or no finite estimate.

    `near` are fits of much the same samples, from which the climb is shorter.
    """
    enough = sample.failures > estimated.location_coefficients
    if estimated.slope:
        enough &= sample.failed_loads >= 2
    inspected = any(isinstance(block, Intervals) for block in sample.blocks)
    count, keep = sample.iterations, np.flatnonzero(enough)
    start = np.repeat([[0.0], [0.0], [1.0]], count, axis=1)
    if near is not None:
        start = np.where(near.conclusive & (np.abs(near.theta).max(axis=0) < 3), near.theta, start)
    fits = Fits(sample, estimated, start, np.full(count, np.nan), np.full((6, count), np.nan), enough)
    if not len(keep):
        return fits
    tolerance = tolerance or (_INSPECTED if inspected else _SIMULATED)
    if len(keep) == count:
        summit = climb(log_likelihood, sample, start, fits.free, tolerance)
        fits = Fits(sample, estimated, *summit)
    else:
        summit = climb(log_likelihood, sample.columns(keep), start[:, keep], fits.free, tolerance)
        for whole, part in zip((fits.theta, fits.value, fits.information, fits.conclusive), summit, strict=True):
            whole[..., keep] = part
    if inspected:
        with np.errstate(all="ignore"):
            for axis, unit in enumerate(np.eye(3)):
                fits.conclusive[~(solve(fits.information, unit, fits.free)[0][axis] < 1 / _LEAST_INFORMATION)] = False
    return fits


@dataclass(frozen=True, eq=False)
class DataFit:
    """The fit of one real test."""

    product: Product
    covariance: Array  # of (b0, b1, σ); zero for what was not estimated
    log_likelihood: float  # of T, not ln T
    fits: Fits


def fit_data(data: LifeData, known: Product, estimated: Estimated) -> DataFit | None:
    """The fit, or None if the data are inconclusive. `known` gives the model, and what is not estimated."""
    fits = fit_sample(sample_of(data, _first_guess(data, known, estimated)), estimated, EXACT)
    if not fits.conclusive[0]:
        return None
    units = [(1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)]
    covariance = np.array([[fits.covariance_of(first, second)[0] for second in units] for first in units])
    exact = data.lower == data.upper
    jacobian = np.sum(data.counts[exact] * np.log(fits.sample.frame.product.sigma * data.lower[exact]))
    found = fits.product
    product = replace(found, b0=float(found.b0[0]), b1=float(found.b1[0]), sigma=float(found.sigma[0]))
    return DataFit(product, covariance, float(fits.value[0] - jacobian), fits)


def sample_of(data: LifeData, reference: Product) -> Sample:
    """Real data as a sample with one iteration."""
    frame = Frame.around(reference, data.loads, data.counts)
    u, counts = frame.u(data.loads)[:, None], data.counts[:, None].astype(float)
    lower, upper = (reference.z(data.loads, life)[:, None] for life in (data.lower, data.upper))
    seen = data.counts > 0
    exact, survived = seen & (data.lower == data.upper), seen & ~data.failed & (data.lower > 0)
    between = seen & data.failed & ~exact
    blocks: list[Block] = [
        Failures(u[exact], lower[exact], counts[exact]),
        Runouts(u[survived], lower[survived], counts[survived]),
        Intervals(u[between], upper[between], counts[between], lower[between]),
    ]
    failed_loads = len(np.unique(data.loads[seen & data.failed]))
    filled = tuple(block for block in blocks if len(block.y))
    return Sample(frame, filled, np.array([data.failures]), np.array([failed_loads]))


def _first_guess(data: LifeData, known: Product, estimated: Estimated) -> Product:
    """Least squares on the times that were seen, with a σ wide enough that no life lies far out in a tail."""
    times = np.where(data.failed, np.where(data.lower > 0, (data.lower + data.upper) / 2, data.upper), data.lower)
    seen = (times > 0) & (data.counts > 0)
    if not seen.any():
        return known
    x, y, weights = known.law.x(data.loads[seen]), np.log(times[seen]), data.counts[seen]
    centred = x - np.average(x, weights=weights)
    b1 = known.b1
    if estimated.slope and np.ptp(x) > 0:
        b1 = float(np.sum(weights * centred * y) / np.sum(weights * centred**2))
    residuals = y - b1 * x
    sigma = max(float(np.ptp(residuals)) / 4, 0.05) if estimated.scatter else known.sigma
    b0 = max(float(np.average(residuals, weights=weights)), float(residuals.max()) - 3 * sigma)
    return replace(known, b0=b0, b1=b1, sigma=sigma)
