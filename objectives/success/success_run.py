"""Success runs: exact confidence and P_ts, and the lives that the lab would see."""

import numpy as np

from ...models.arrays import Array, Number
from ...models.life.product import Product
from ...models.testing.plan import Level, SuccessRun
from ...models.testing.sampling import LevelRun
from ..problem import Problem
from .binomial import fewest_specimens, least_fraction_failing, pass_probability


def required_life(problem: Problem, load: float | None) -> float:
    """What a specimen runs for the damage of one required life: at one load, or replaying the field spectrum."""
    if load is None:
        return float(problem.requirement.spectrum.amounts.sum())
    return problem.requirement.equivalent_life(problem.product, load)


def as_level(problem: Problem, plan: SuccessRun) -> Level:
    return Level(plan.load or 0.0, plan.specimens, plan.lifetimes * required_life(problem, plan.load))


def location(problem: Problem, load: float | None, product: Product) -> Number:
    """Of the log of the product's lives in the test. A replay mixes its loads finely, so that damage grows evenly."""
    if load is not None:
        return product.location(load)
    return np.log(required_life(problem, None)) + product.b0 - problem.requirement.damage.at(product.b1)[0]


def fraction_failing(problem: Problem, load: float | None, lifetimes: Number, product: Product) -> Number:
    time = lifetimes * required_life(problem, load)
    return product.standard.cdf((np.log(time) - location(problem, load, product)) / product.sigma)


def pass_rate(problem: Problem, plan: SuccessRun, product: Product) -> Number:
    """The chance that this product has no more failures than allowed."""
    failing = fraction_failing(problem, plan.load, plan.lifetimes, product)
    return pass_probability(plan.specimens, plan.failures_allowed, failing)


def confidence(problem: Problem, plan: SuccessRun) -> float:
    return float(1 - pass_rate(problem, plan, problem.null_product))


def proves(problem: Problem, plan: SuccessRun) -> bool:
    return confidence(problem, plan) >= problem.requirement.confidence - 1e-9


def specimens_needed(problem: Problem, failures_allowed: int = 0, lifetimes: float = 1.0) -> int:
    failing = float(fraction_failing(problem, None, lifetimes, problem.null_product))
    return fewest_specimens(failures_allowed, failing, problem.requirement.confidence)


def lifetimes_needed(problem: Problem, specimens: Number, failures_allowed: Number) -> Number:
    product, requirement = problem.product, problem.requirement
    z = product.standard.quantile(least_fraction_failing(specimens, failures_allowed, requirement.confidence))
    return np.exp(product.sigma * (z - requirement.z_reliable(product)))


def level_run(problem: Problem, plan: SuccessRun, errors: Array) -> LevelRun:
    product = problem.product
    where = location(problem, plan.load, product)
    return LevelRun(as_level(problem, plan), errors, where, product.sigma, problem.lab.inspect_every)
