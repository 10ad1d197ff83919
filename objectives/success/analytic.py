"""The analytic P_ts of many plans at once: the surrogate that the search runs on."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from ...models.arrays import Array, Number
from ...models.inference.information import (
    Information,
    LineInformation,
    censored_information,
    group_information,
    inspected_group_information,
    regularly_inspected_information,
)
from ...models.life.product import Product
from ...models.testing.plan_batch import PlanBatch
from ..problem import Problem

_PLANS_AT_ONCE = 16384  # keeps the arrays in the processor's cache
_ROBUST_PRODUCTS = 32


class Analytic(NamedTuple):
    p_ts: Array
    sd_null: Array  # of the estimate of δ
    sd_planning: Array


def analytic(problem: Problem, plans: PlanBatch) -> Analytic:
    """P_ts = Φ((δ − Φ⁻¹(C)·sd0) / sd1). It is 0 for a plan that cannot tell the parameters."""
    if len(plans) > _PLANS_AT_ONCE:
        starts = range(0, len(plans), _PLANS_AT_ONCE)
        parts = [analytic(problem, plans.columns(slice(start, start + _PLANS_AT_ONCE))) for start in starts]
        return Analytic(*map(np.concatenate, zip(*parts, strict=True)))
    x = problem.product.law.x(plans.loads)
    log_runout = None if plans.runout is None else np.log(plans.runout)
    sd_null = sd_planning = _spread(problem, plans, x, log_runout, problem.product)[0]
    if log_runout is not None or problem.lab.inspect_every is not None:
        sd_null = _spread(problem, plans, x, log_runout, problem.null_product)[0]
    return Analytic(_power(problem, problem.margin, sd_null, sd_planning), sd_null, sd_planning)


def averaged_analytic(problem: Problem, plans: PlanBatch, sd_null: Array) -> Array:
    """P_ts averaged over the uncertainty, with the critical value held fixed. Products with s ≤ 0 count as failing."""
    assert problem.uncertainty is not None
    products = problem.uncertainty.spread_evenly(_ROBUST_PRODUCTS)
    x = problem.product.law.x(plans.loads)
    log_runout = None if plans.runout is None else np.log(plans.runout)
    total = np.zeros(len(plans))
    for b0, b1, sigma, margin in zip(
        products.b0, products.b1, products.sigma, problem.requirement.margin(products), strict=True
    ):
        if margin > 0:
            sd, bias = _spread(problem, plans, x, log_runout, replace(products, b0=b0, b1=b1, sigma=sigma))
            # The other rules estimate the scatter of the product under test, so their bar moves with it.
            bar = sd_null if problem.rule == "bootstrap" or problem.trusts_shape else sd
            total += _power(problem, margin + bias, bar, sd)
    return total / _ROBUST_PRODUCTS


def expected_failures(problem: Problem, plans: PlanBatch) -> Array:
    """At each level of each plan."""
    if plans.group is not None:
        return -(-plans.specimens // plans.group)
    if plans.failures is not None:
        return plans.failures
    if plans.runout is not None:
        return plans.specimens * problem.product.fraction_failed(plans.loads, plans.runout)
    return plans.specimens


def _power(problem: Problem, margin: Number, sd_null: Array, sd_planning: Array) -> Array:
    with np.errstate(invalid="ignore"):
        p_ts = special.ndtr((margin - problem.requirement.z_confidence * sd_null) / sd_planning)
    return np.where(np.isfinite(sd_null + sd_planning), p_ts, 0.0)


def _spread(
    problem: Problem, plans: PlanBatch, x: Array, log_runout: Array | None, product: Product
) -> tuple[Array, Number]:
    """The standard deviation of the estimate of δ for this product, and its bias from trusted planning values."""
    estimated = problem.estimated(plans.loads[:, 0].tolist())
    f11, f12, f22 = _level_information(problem, plans, product.b0 + product.b1 * x, log_runout, product)
    line = LineInformation(x - problem.requirement.damage.at(product.b1)[1], list(zip(f11, f12, f22, strict=True)))
    z = problem.requirement.z_reliable(product)
    slope_error = 0.0 if estimated.slope else problem.product.b1 - product.b1
    sigma_error = 0.0 if estimated.scatter else problem.product.sigma - product.sigma
    bias = line.bias(z, estimated, slope_error, sigma_error) if slope_error or sigma_error else 0.0
    return product.sigma * np.sqrt(line.variance(z, estimated)), bias


def _level_information(
    problem: Problem, plans: PlanBatch, location: Array, log_runout: Array | None, product: Product
) -> Information:
    standard, sigma, every = product.standard, float(product.sigma), problem.lab.inspect_every
    z_first = None if every is None else (np.log(every) - location) / sigma
    if plans.group is not None:
        groups, rest = np.divmod(plans.specimens, plans.group)
        f11, f12, f22 = groups * _groups(product, z_first, plans.group) + _groups(product, z_first, rest)
        return f11, f12, f22

    z_stop: Number = np.inf
    if log_runout is not None:
        z_stop = (log_runout - location) / sigma
    elif plans.failures is not None:
        z_stop = standard.quantile(plans.failures / plans.specimens)
        if z_first is not None:  # the level runs on to the inspection that finds that failure
            z_stop = (
                z_first + np.log(np.maximum(np.ceil(np.exp(np.minimum(sigma * (z_stop - z_first), 700))), 1)) / sigma
            )
    if z_first is None:
        each = censored_information(standard, np.asarray(z_stop))
    else:
        each = regularly_inspected_information(standard, z_first, sigma, np.broadcast_to(z_stop, z_first.shape))
    f11, f12, f22 = (plans.specimens * part for part in each)
    return f11, f12, f22


def _groups(product: Product, z_first: Array | None, sizes: Array) -> Array:
    """The information of one sudden-death group of each size."""
    firsts, which = np.unique([0.0] if z_first is None else z_first, return_inverse=True)
    keys = sizes * len(firsts) + which
    table = np.zeros((3, keys.max() + 1))
    for key in np.flatnonzero(np.bincount(keys.ravel())):
        size, first = divmod(int(key), len(firsts))
        if size and z_first is None:
            table[:, key] = group_information(product.standard, size)
        elif size:
            table[:, key] = inspected_group_information(product.standard, firsts[first], float(product.sigma), size)
    return table[:, keys]
