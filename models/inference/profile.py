"""The profile likelihood of the margin δ."""

import numpy as np

from ..arrays import Array
from ..life.requirement import Requirement
from ..testing.sample import Sample
from .estimation import Fits
from .likelihood import AA, AC, AT, CC, CT, TT, Surface, log_likelihood
from .newton import climb, solve

_TOLERANCE = 1e-4


def likelihood_at_margin(fits: Fits, requirement: Requirement, margin: float) -> Array:
    """The highest log-likelihood among products with this δ. The constraint fixes a; c and τ climb."""
    z = requirement.z_reliable(fits.product)
    free = (False, fits.estimated.slope, fits.estimated.scatter)

    def surface_at(sample: Sample, theta: Array) -> Surface:
        frame, (_, c, tau) = sample.frame, theta
        reference, tilt = frame.product, c / tau
        b1 = reference.b1 + reference.sigma * tilt / frame.span
        damage, mean_x, variance_x = requirement.damage.at(np.where(np.isfinite(b1), b1, 0.0))
        height = (margin + damage - reference.b0) / reference.sigma + tilt * frame.centre / frame.span
        a_c = (frame.centre - mean_x) / frame.span
        a_t = height - tilt * a_c
        value, gradient, full = log_likelihood(sample, np.stack([tau * height - z, c, tau]))

        flat = np.zeros_like(full)
        flat[CC] = full[CC] + a_c * (2 * full[AC] + a_c * full[AA])
        flat[CT] = full[CT] + a_c * full[AT] + a_t * (full[AC] + a_c * full[AA])
        flat[TT] = full[TT] + a_t * (2 * full[AT] + a_t * full[AA])
        # The constraint bends with the spectrum. Its curvature is left out where it would make the step go downhill.
        bend = gradient[0] * variance_x * reference.sigma / (frame.span**2 * tau)
        bent = flat.copy()
        bent[[CC, CT, TT]] -= bend * np.stack([np.ones_like(tilt), -tilt, tilt * tilt])
        along = np.stack([np.zeros_like(c), gradient[1] + a_c * gradient[0], gradient[2] + a_t * gradient[0]])
        return Surface(value, along, np.where(solve(bent, along, free)[1], bent, flat))

    values = np.full(len(fits.value), np.nan)
    keep = np.flatnonzero(fits.conclusive)
    if len(keep):
        sample, start = fits.sample.columns(keep), fits.theta[:, keep]
        values[keep] = climb(
            surface_at, sample, _nearer(fits, requirement, margin, keep, start), free, _TOLERANCE
        ).value
    return values


def _nearer(fits: Fits, requirement: Requirement, margin: float, keep: Array, theta: Array) -> Array:
    """A wider scatter where the constraint lies far from the data, so that the climb starts without overflow."""
    if not fits.estimated.scatter:
        return theta
    distance = np.abs(requirement.margin(fits.product) - margin)[keep] / fits.product.sigma[keep]
    return theta / np.maximum(distance / 3, 1)
