"""Success runs: exact confidence and P_ts, and the lives that the lab would see."""

import bisect
import math
import weakref

import numpy as np
from scipy import special

from ...models.arrays import Array, Number
from ...models.life.product import Lives, Product, fraction_of_first, log_life_of_first
from ...models.life.requirement import Requirement
from ...models.life.stresses import Load, as_load
from ...models.life.tolerances import within_tolerances
from ...models.testing.plan import Level, SuccessRun
from ..problem import Problem
from .binomial import fewest_specimens, least_fraction_failing, pass_probability
from .staged_counts import Counts, counts_for, stage_chances

_NULLS: "weakref.WeakKeyDictionary[Problem, tuple[Product, Array]]" = weakref.WeakKeyDictionary()


def required_life(problem: Problem, load: Load | None) -> float:
    """What a specimen runs for the damage of one required life: at one load, or replaying the field spectrum."""
    if load is None:
        return float(problem.requirement.spectrum.amounts.sum())
    return float(problem.requirement.equivalent_life(problem.product, load))


def as_level(problem: Problem, plan: SuccessRun) -> Level:
    """A replay has the mean load of the spectrum, which gives its cycles their mean length."""
    spectrum = problem.requirement.spectrum
    load = as_load(np.average(spectrum.loads, 0, spectrum.amounts)) if plan.load is None else plan.load
    return Level(load, plan.specimens, plan.lifetimes * required_life(problem, plan.load))


def lives_in_test(
    problem: Problem, load: Load | None, product: Product, requirement: Requirement | None = None
) -> list[Lives]:
    """A replay mixes its loads finely, so that damage grows evenly. `requirement` is that of the product's terms."""
    if load is not None:
        return product.lives(load)
    shift, field = math.log(required_life(problem, None)), (requirement or problem.requirement).field_lives(product)
    return [(standard, location + shift, sigma) for standard, location, sigma in field]


def fraction_failing(
    problem: Problem, load: Load | None, lifetimes: Number, product: Product, requirement: Requirement | None = None
) -> Number:
    lives = lives_in_test(problem, load, product, requirement)
    return fraction_of_first(lives, np.log(lifetimes * required_life(problem, load)))


def pass_rate(problem: Problem, plan: SuccessRun, product: Product, requirement: Requirement | None = None) -> Number:
    """The chance that this product has no more failures than allowed."""
    failing = fraction_failing(problem, plan.load, plan.lifetimes, product, requirement)
    return stage_chances(stage_sizes(plan), counts(problem, plan), failing)[0].sum(axis=0)


def stage_sizes(plan: SuccessRun) -> list[int]:
    return [added for (added,) in plan.stages.added] if plan.stages else [plan.specimens]


def counts(problem: Problem, plan: SuccessRun) -> Counts:
    """The failures with which the run passes, or is given up, at each look."""
    if plan.stages is None:
        return Counts((plan.failures_allowed,), ())
    risks = [spent * (1 - problem.requirement.confidence) for spent in plan.stages.spending]
    planning = float(fraction_failing(problem, plan.load, plan.lifetimes, problem.product))
    null = null_failing(problem, plan.load, plan.lifetimes), null_products(problem)[1]
    return counts_for(stage_sizes(plan), plan.failures_allowed, risks, plan.stages.give_up, null, planning)


def null_products(problem: Problem) -> tuple[Product, Array]:
    """Products with s = 0 that cover the tolerances, a column each, with their weights. Without any, there is one."""
    if problem not in _NULLS:
        products, weights = within_tolerances(problem.product, problem.knowledge, problem.requirement)
        _NULLS[problem] = problem.requirement.null_product(products), weights
    return _NULLS[problem]


def null_lives(problem: Problem, load: Load | None) -> list[Lives]:
    """A mode that only the test has may never strike, so it earns no confidence."""
    products = null_products(problem)[0]
    lives = lives_in_test(problem, load, products)
    return lives if load is None else [lives[index] for index in products.field_modes]


def null_failing(problem: Problem, load: Load | None, lifetimes: Number) -> Array:
    """The share of each null product that fails, along a last axis."""
    log_time = np.log(np.multiply(lifetimes, required_life(problem, load)))[..., None]
    return fraction_of_first(null_lives(problem, load), log_time)


def null_pass_rate(
    problem: Problem, load: Load | None, specimens: Number, failures: Number, lifetimes: Number
) -> Number:
    """Averaged over the tolerances. The last three broadcast."""
    failing = null_failing(problem, load, lifetimes)
    rates = pass_probability(np.asarray(specimens)[..., None], np.asarray(failures)[..., None], failing)
    return rates @ null_products(problem)[1]


def confidence(problem: Problem, plan: SuccessRun) -> float:
    """Of all stages together, in a lab that gives up only when it can no longer pass."""
    failing = null_failing(problem, plan.load, plan.lifetimes)
    passing = stage_chances(stage_sizes(plan), counts(problem, plan).unheeded, failing)[0]
    return float(1 - passing.sum(axis=0) @ null_products(problem)[1])


def proves(problem: Problem, plan: SuccessRun) -> bool:
    return confidence(problem, plan) >= problem.requirement.confidence - 1e-9


def specimens_needed(
    problem: Problem, failures_allowed: int = 0, lifetimes: float = 1.0, load: Load | None = None
) -> int:
    failing = np.ravel(fraction_of_first(null_lives(problem, load), math.log(lifetimes * required_life(problem, load))))
    fewest, most = (
        fewest_specimens(failures_allowed, max(float(share), 1e-280), problem.requirement.confidence)
        for share in (failing.max(), failing.min())
    )

    def enough(specimens: int) -> bool:
        return proves(problem, SuccessRun(specimens, failures_allowed, lifetimes, load))

    return fewest + bisect.bisect_left(range(fewest, min(most, 1 << 50)), True, key=enough) if fewest < 1e15 else fewest


def lifetimes_needed(problem: Problem, specimens: Number, failures_allowed: Number, load: Load | None = None) -> Number:
    wanted, weights = problem.requirement.confidence, null_products(problem)[1]
    fraction = np.asarray(least_fraction_failing(specimens, failures_allowed, wanted))[..., None]
    each = log_life_of_first(null_lives(problem, load), fraction) - math.log(required_life(problem, load))
    if len(weights) == 1:
        return np.exp(each[..., 0])

    def surplus(log_lifetimes: Array) -> Array:
        rate = null_pass_rate(problem, load, specimens, failures_allowed, np.exp(log_lifetimes))
        return special.ndtri(1 - wanted) - special.ndtri(np.clip(rate, 1e-12, 1 - 1e-12))

    # On this scale the confidence is nearly a straight line, so that false position closes in at once.
    mean = each @ weights
    reach = 4 * np.sqrt((each - mean[..., None]) ** 2 @ weights) + 1e-9
    low, high = mean - reach, mean + reach
    at_low, at_high = surplus(low), surplus(high)
    for _ in range(7):
        middle = np.clip(low - at_low * (high - low) / np.maximum(at_high - at_low, 1e-300) + 1e-5 * reach, low, high)
        at_middle = surplus(middle)
        short = at_middle < 0
        low, at_low = np.where(short, middle, low), np.where(short, at_middle, at_low / 2)
        high, at_high = np.where(short, high, middle), np.where(short, at_high / 2, at_middle)
    return np.exp(high)
