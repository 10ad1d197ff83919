"""The analytic P_ts of many plans at once, from their expected information."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from ...models.arrays import Array, Number
from ...models.inference.competing import competing_information
from ...models.inference.information import (
    Information,
    LineInformation,
    censored_information,
    group_information,
    inspected_group_information,
    regularly_inspected_information,
)
from ...models.life.mode import Mode
from ...models.life.product import Product, log_life_of_first
from ...models.testing.plan_batch import PlanBatch
from ..problem import Problem
from .bootstrap import scales_with_life

PLANS_AT_ONCE = 16384  # keeps the arrays in the processor's cache


class Analytic(NamedTuple):
    p_ts: Array
    sd_null: Array  # of the estimate of δ
    sd_planning: Array


def analytic(problem: Problem, plans: PlanBatch) -> Analytic:
    """P_ts = Φ((δ − Φ⁻¹(C)·sd0) / sd1). It is 0 for a plan that cannot tell the parameters."""
    if len(plans) > PLANS_AT_ONCE:
        starts = range(0, len(plans), PLANS_AT_ONCE)
        parts = [analytic(problem, plans.columns(slice(start, start + PLANS_AT_ONCE))) for start in starts]
        return Analytic(*map(np.concatenate, zip(*parts, strict=True)))
    planning, null = precisions(problem, plans)
    sd_planning = planning.sd()
    sd_null = sd_planning if null is planning else null.sd()
    return Analytic(power(problem, problem.margin, sd_null, sd_planning), sd_null, sd_planning)


def power(problem: Problem, margin: Number, sd_null: Array, sd_planning: Array) -> Array:
    with np.errstate(invalid="ignore"):
        p_ts = special.ndtr((margin - problem.requirement.z_confidence * sd_null) / sd_planning)
    return np.where(np.isfinite(sd_null + sd_planning), p_ts, 0.0)


class _Part(NamedTuple):
    """One field mode's part in the estimate of δ."""

    line: LineInformation
    z: float  # of the reliable life among its lives
    weight: float
    mode: Mode
    planned: Mode


@dataclass(frozen=True, eq=False)
class Precision:
    """What tests of one product tell about its δ."""

    parts: list[_Part]

    @classmethod
    def of(cls, problem: Problem, plans: PlanBatch, product: Product) -> "Precision":
        knowledge, requirement = problem.knowledge, problem.requirement
        lives, levels = requirement.field_lives(product), _level_information(problem, plans, product)
        margin = log_life_of_first(lives, 1 - requirement.reliability)
        places = [float((margin - location) / sigma) for _, location, sigma in lives]
        rates = np.array([standard.hazard(z) / sigma for (standard, _, sigma), z in zip(lives, places, strict=True)])
        parts = []
        for index, z, weight in zip(product.field_modes, places, rates / rates.sum(), strict=True):
            mode = product.modes[index]
            x = mode.stresses.x(plans.loads) - requirement.damages[index].at(mode.b1).mean[:, None, None]
            varies = np.ptp(requirement.damages[index].x, axis=1).all()
            idle = None if varies else ~problem.slopes_needed(index, plans.loads)
            line = LineInformation(x, levels[index], knowledge[index], float(mode.sigma), idle)
            parts.append(_Part(line, z, weight, mode, problem.product.modes[index]))
        return cls(parts)

    def sd(self, lower: float = 0.0) -> Array:
        """Of the estimate of δ, less `lower` times the estimated over the true scatter."""
        return np.sqrt(sum(self.variances(lower)))

    def variances(self, lower: float = 0.0) -> list[Array]:
        """Each field mode's part in the square of `sd`."""
        return [
            (part.weight * part.mode.sigma + 1e-150) ** 2 * part.line.variance(part.z - lower / part.mode.sigma)
            for part in self.parts
        ]

    def bias(self) -> Number:
        """Of the estimate of δ, from the planning values that the fit relies on."""
        return sum(
            weight * line.bias(z, [*(planned.b1 - mode.b1).tolist(), planned.sigma - mode.sigma])
            for line, z, weight, mode, planned in self.parts
        )


def precisions(problem: Problem, plans: PlanBatch) -> tuple[Precision, Precision]:
    """Of the planning product and of the null product, which are one where no fixed time parts them."""
    planning = Precision.of(problem, plans, problem.product)
    if plans.runout is None and scales_with_life(problem, ()):
        return planning, planning
    return planning, Precision.of(problem, plans, problem.null_product)


def failures_by_mode(product: Product, plans: PlanBatch) -> list[Array]:
    """Expected at each level of each plan."""
    failures = plans.failures_of_any_mode(product)
    if len(product.modes) == 1:
        return [failures]
    seen = np.array([each.failures for each in competing_information(product, plans.loads, *_watched(product, plans))])
    return list(failures * seen / np.maximum(seen.sum(axis=0), 1e-300))


def expected_failures(problem: Problem, plans: PlanBatch) -> Array:
    """Of any field mode, at each level of each plan."""
    product = problem.product
    if all(mode.in_field for mode in product.modes):
        return plans.failures_of_any_mode(product)
    by_mode = failures_by_mode(product, plans)
    return np.sum([by_mode[index] for index in product.field_modes], axis=0)


def _watched(product: Product, plans: PlanBatch) -> tuple[Array, Number]:
    """The share that has failed when a level is stopped, and the size of its groups."""
    if plans.group is not None:
        return np.ones(plans.specimens.shape), plans.group
    return np.clip(plans.failures_of_any_mode(product) / plans.specimens, 1e-300, 1), 1


def _level_information(problem: Problem, plans: PlanBatch, product: Product) -> list[Information]:
    """For each mode, of all specimens of each level."""
    every = problem.lab.inspect_every
    if len(product.modes) == 1:
        return [_alone(plans, product.only, every)]
    found, watched = [], _watched(product, plans)
    for mode, seen in zip(product.modes, competing_information(product, plans.loads, *watched), strict=True):
        first = last = 1.0
        if every is not None:  # inspections are taken to lose what they would lose of this mode alone
            (first, _, last), (f11, _, f22) = _alone(plans, mode, every), _alone(plans, mode, None)
            first, last = (np.clip(part / (whole + 1e-300), 1e-6, 1) for part, whole in ((first, f11), (last, f22)))
        f11, f12, f22 = (plans.specimens * part for part in seen.information)
        found.append((f11 * first, f12 * np.sqrt(first * last), f22 * last))
    return found


def _alone(plans: PlanBatch, mode: Mode, every: float | None) -> Information:
    standard, sigma, location = mode.standard, float(mode.sigma), mode.location(plans.loads)
    z_first = None if every is None else (np.log(every) - location) / sigma
    if plans.group is not None:
        groups, rest = np.divmod(plans.specimens, plans.group)
        f11, f12, f22 = groups * _groups(mode, z_first, plans.group) + _groups(mode, z_first, rest)
        return f11, f12, f22

    z_stop: Number = np.inf
    if plans.runout is not None:
        z_stop = (np.log(plans.runout) - location) / sigma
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


def _groups(mode: Mode, z_first: Array | None, sizes: Array) -> Array:
    """The information of one sudden-death group of each size."""
    firsts, which = np.unique([0.0] if z_first is None else z_first, return_inverse=True)
    keys = sizes * len(firsts) + which
    table = np.zeros((3, keys.max() + 1))
    for key in np.flatnonzero(np.bincount(keys.ravel())):
        size, first = divmod(int(key), len(firsts))
        if size and z_first is None:
            table[:, key] = group_information(mode.standard, size)
        elif size:
            table[:, key] = inspected_group_information(mode.standard, firsts[first], float(mode.sigma), size)
    return table[:, keys]
