"""What the search takes for a plan's chances before any simulation: the analytic P_ts, fitted to the study's rule."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from ...models.arrays import Array
from ...models.life.product import Product
from ...models.testing.plan_batch import PlanBatch
from ..problem import Problem
from .analytic import PLANS_AT_ONCE, Precision, failures_by_mode, power, precisions
from .rules import RULES

_ROBUST_PRODUCTS = 32
_TOLD_BY_SURVIVORS = 0.3  # of the precision that fewer failures lose, on a log scale: found by simulation


class Chances(NamedTuple):
    merit: Array  # P_ts, averaged over the uncertainty if the search is robust
    better: Array  # P_ts of a better product
    sd_null: Array  # of the estimate of δ
    sd_planning: Array


def chances(problem: Problem, plans: PlanBatch, better_life: float = 1.0) -> Chances:
    if len(plans) > PLANS_AT_ONCE:
        starts = range(0, len(plans), PLANS_AT_ONCE)
        parts = [chances(problem, plans.columns(slice(at, at + PLANS_AT_ONCE)), better_life) for at in starts]
        return Chances(*map(np.concatenate, zip(*parts, strict=True)))
    planning, null = precisions(problem, plans)
    sd_planning, sd_null = planning.sd(), null.sd()
    spread = _spread(problem, planning, problem.margin)
    merit = _averaged(problem, plans, sd_null) if problem.robust else power(problem, problem.margin, sd_null, spread)
    if len(problem.product.modes) > 1:
        merit = merit * _chance_of_a_verdict(problem, plans, problem.product)
    better = np.ones(len(plans))
    if better_life > 1 and null is not planning:
        better = _of_better_product(problem, plans, better_life, sd_null, sd_planning)
    return Chances(merit, better, sd_null, sd_planning)


def _of_better_product(problem: Problem, plans: PlanBatch, better_life: float, sd_null: Array, sd: Array) -> Array:
    """It fails less by the same run-outs, so that its estimate scatters more."""
    rule, product = RULES[problem.rule], problem.product.scaled(math.log(better_life))
    kept = 0.0 if rule.needs_estimate else _TOLD_BY_SURVIVORS
    wider = Precision.of(problem, plans, product).sd() ** (1 - kept) * sd**kept
    passes = power(problem, problem.margin + math.log(better_life), sd_null if rule.in_lives else wider, wider)
    return passes * _chance_of_a_verdict(problem, plans, product)


def _spread(problem: Problem, precision: Precision, margin: float) -> Array:
    """A calibrated statistic is over the estimated scatter, and so scatters the more, the larger the margin is."""
    rule = RULES[problem.rule]
    return precision.sd(margin if rule.simulated and not rule.in_lives else 0.0)


def _averaged(problem: Problem, plans: PlanBatch, sd_null: Array) -> Array:
    """With the critical value held fixed. Products with s ≤ 0 count as failing."""
    assert problem.uncertainty is not None
    products, total = problem.uncertainty.spread_evenly(_ROBUST_PRODUCTS), np.zeros(len(plans))
    for column, margin in enumerate(problem.requirement.margin(products)):
        if margin > 0:
            precision = Precision.of(problem, plans, products.columns(column))
            # The other rules estimate the scatter of the product under test, so their bar moves with it.
            bar = sd_null if RULES[problem.rule].in_lives or problem.trusts_shape else precision.sd()
            total += power(problem, margin + precision.bias(), bar, _spread(problem, precision, margin))
    return total / _ROBUST_PRODUCTS


def _chance_of_a_verdict(problem: Problem, plans: PlanBatch, product: Product) -> Array:
    """That enough levels see a failure of each field mode."""
    by_mode, chance = failures_by_mode(product, plans), np.ones(len(plans))
    for index in product.field_modes:
        slopes, failed = problem.slopes_estimated(index, plans.loads), np.clip(by_mode[index] / plans.specimens, 0, 1)
        none = (1 - failed) ** plans.specimens
        if not RULES[problem.rule].needs_estimate:  # the mildest level tells enough by surviving
            chance *= _at_least(slopes, none[:-1])
        elif len(product.field_modes) == 1 or not problem.knowledge[index].only_life_estimated:
            count = plans.specimens.sum(axis=0)
            too_few = special.bdtr(np.minimum(slopes + 1, count), count, (failed * plans.specimens).sum(axis=0) / count)
            chance *= np.minimum(_at_least(slopes + 1, none), 1 - too_few)
    return chance


def _at_least(levels: Array, none: Array) -> Array:
    """That so many levels see a failure, if each sees none with that chance."""
    exactly = np.zeros((levels.max() + 1, len(levels)))
    exactly[0] = 1
    for own in none:
        exactly[1:] = exactly[1:] * own + exactly[:-1] * (1 - own)
        exactly[0] *= own
    return 1 - (exactly * (np.arange(len(exactly))[:, None] < levels)).sum(axis=0)
