"""Other ways to the P_ts of an unaccelerated test, from Grundler, Dazer and Herzig, Statistical Power Analysis in
Reliability Demonstration Testing. They are for comparison: no plan is chosen by them."""

import math

import numpy as np
from scipy import special

from ...models.arrays import Array
from ...models.inference.likelihood import log_likelihood
from ...models.life.mode import Knowledge, Mode
from ...models.testing.frame import Frame
from ...models.testing.plan import Level
from ...models.testing.sampling import LevelRun, draw_errors, observe
from ..problem import Problem
from ..success.simulation import Key, Seed, Simulation
from ..success.tally import pass_rate_error


def sample_quantile(values: Array, share: float) -> Array:
    """Of each column. The i-th of n values stands at (i − 1/3) / (n + 1/3); below the first, the first is taken."""
    return np.quantile(values, share, axis=0, method="median_unbiased")


def sample_quantile_bootstrap(problem: Problem, specimens: int, simulation: Simulation) -> tuple[float, float]:
    """P_ts and its standard error, if the reliable life is read off the sorted lives of an uncensored test."""
    mode, requirement = problem.product.only, problem.requirement

    def simulate(count: int, iterations: int, seed: Seed) -> dict[Key, Array]:
        (errors,) = draw_errors(mode.standard, [count], iterations, seed)
        error = mode.sigma * (sample_quantile(errors, 1 - requirement.reliability) - requirement.z_reliable(mode))
        return {("null", "margin"): error, ("planning", "margin"): error + problem.margin}

    (tallies,) = simulation.tallies([specimens], int, simulate)
    planning, null, confidence = tallies["planning", "margin"], tallies["null", "margin"], requirement.confidence
    return planning.share_reaching(null.critical_value(confidence)), pass_rate_error(planning, null, confidence)


def sample_quantile_formula(problem: Problem, specimens: int) -> float:
    """Equation 27: the sample quantile is normal, with a variance of R·(1 − R) / (n·f(t)²)."""
    mode, reliability = problem.product.only, problem.requirement.reliability
    density = mode.standard.pdf(problem.requirement.z_reliable(mode)) / mode.sigma  # t·f(t)
    scatter = math.sqrt(reliability * (1 - reliability) / specimens) / float(density)
    return _normal_in_life(problem, scatter, scatter)


def likelihood_formula(problem: Problem, level: Level) -> float:
    """Equation 41: the fitted quantile is normal, with the variance that a typical sample's information gives.

    It is NaN where that sample has too few failures to give one.
    """
    null, planning = (
        _fitted_scatter(problem, level, product.only) for product in (problem.null_product, problem.product)
    )
    return _normal_in_life(problem, null, planning)


def _normal_in_life(problem: Problem, null_scatter: float, planning_scatter: float) -> float:
    """Each scatter is a standard deviation over its own product's reliable life."""
    s = problem.safety_distance
    return float(special.ndtr((s - problem.requirement.z_confidence * (1 - s) * null_scatter) / planning_scatter))


def _fitted_scatter(problem: Problem, level: Level, mode: Mode) -> float:
    ranks = (np.arange(1, level.specimens + 1) - 0.3) / (level.specimens + 0.4)  # Benard's, as in equation 36
    errors = np.asarray(mode.standard.quantile(ranks))[:, None]
    knowledge = Knowledge.estimating(slope=False, terms=len(mode.b1))
    run = LevelRun(level, errors, mode.location(level.load), mode.sigma, problem.lab.inspect_every)
    sample = observe([run], Frame.around(mode, mode, knowledge, np.array([level.load]), np.ones(1)))
    with np.errstate(all="ignore"):
        surface = log_likelihood(sample, np.array([[0.0], [1.0]]))

    # The planning values are not this sample's maximum, so the curvature depends on the parameters that it is taken
    # in. The paper's are the scale T and the shape b; here each is relative to its planning value.
    information, slope, sigma = surface.information[..., 0], surface.gradient[0, 0], float(mode.sigma)
    scale = information[0, 0] / sigma**2 + slope / sigma
    both, shape = (information[0, 1] - slope) / sigma, information[1, 1]
    lever = -sigma * problem.requirement.z_reliable(mode)
    if free := problem.knowledge[0].free_scatter:
        shape += problem.knowledge[0].scatter ** -2
    determinant = scale * shape - both**2 if free else scale
    if sample.failures[0] <= knowledge.location_coefficients or not (scale > 0 and determinant > 0):
        return math.nan
    return math.sqrt((shape - 2 * lever * both + lever**2 * scale if free else 1.0) / determinant)
