"""Products that are not as planned: the corners of slope and scatter, the other distribution, a curved line."""

import math
from dataclasses import replace

import numpy as np

from ...models.life.distributions import DISTRIBUTIONS
from ...models.life.mode import Mode, dot
from ...models.life.product import Product, hazards_by
from ...models.life.stresses import Interaction, Load
from ...models.life.tolerances import tolerances_of, turned
from ...models.life.uncertainty import END, Value, values_of
from ..problem import Problem

SLOPE_ERROR, SCATTER_FACTOR, BEND = 0.2, 1.3, 0.05


def corner_ends(problem: Problem) -> dict[Value, tuple[float, float]]:
    """The two b1 or σ of each value that the worst corner varies. A range or a tolerance of the study gives them."""
    uncertainty, tolerances, ends = problem.uncertainty, tolerances_of(problem.knowledge), {}
    for index in problem.product.field_modes:
        mode = problem.product.modes[index]
        for value in values_of(index, len(mode.b1))[1:]:
            planned, stated = _value(problem.product, value), list[float]()
            if uncertainty and (span := uncertainty.varied.get(value)):
                stated += [_value(uncertainty.values.changed({value: end}), value) for end in (span.low, span.high)]
            if value in tolerances:
                reach = END * tolerances[value]
                stated += [
                    planned + step if value.kind == "slope" else planned * math.exp(step) for step in (-reach, reach)
                ]
            usual = (
                (1 - SLOPE_ERROR, 1 + SLOPE_ERROR) if value.kind == "slope" else (1 / SCATTER_FACTOR, SCATTER_FACTOR)
            )
            stated = stated or [planned * factor for factor in usual]
            if min(stated) < max(stated):
                ends[value] = (min(stated), max(stated))
    return ends


def at_corner(problem: Problem, changes: dict[Value, float], alone: int | None = None) -> Product:
    """With s = 0. With `alone`, that mode falls short and the others stay as planned.

    Better others would only be harder to see, which makes a pass less likely.
    """
    product = turned(problem.product, problem.requirement, changes)
    if alone is not None:
        mode = product.modes[alone]
        location = mode.b0 - problem.requirement.damages[alone].at(mode.b1).log_sum
        product = product.with_mode(alone, mode.scaled(-location - mode.sigma * problem.requirement.z_reliable(mode)))
    return problem.requirement.null_product(product)


def with_other_distribution(problem: Problem) -> Product:
    """With the same sd of ln T. δ stays, and so does each mode's share in it."""
    product, lives = problem.product, problem.requirement.field_lives(problem.product)
    hazards = hazards_by(lives, problem.margin)
    for index, (_, location, _), hazard in zip(product.field_modes, lives, hazards, strict=True):
        mode = product.modes[index]
        other = DISTRIBUTIONS[mode.distribution.rival]
        sigma = mode.sigma * mode.standard.sd / other.standard.sd
        wanted = problem.margin - sigma * float(other.standard.quantile(-np.expm1(-max(hazard, 1e-300))))
        product = product.with_mode(index, replace(mode, distribution=other, sigma=sigma).scaled(wanted - location))
    return product


def with_curved_lines(problem: Problem, loads: list[Load], specimens: list[int]) -> Product | None:
    """With δ as planned, and each line bent so that a test at these loads flatters. None where no line can bend."""
    product = problem.product
    for index in product.field_modes:
        product = product.with_mode(index, _bent(problem, index, loads, specimens))
    if all(len(bent.b1) == len(mode.b1) for bent, mode in zip(product.modes, problem.product.modes, strict=True)):
        return None
    before, after = (
        problem.requirement.field_lives(problem.product),
        problem.requirement.of_other(product).field_lives(product),
    )
    for index, (_, planned, _), (_, bent, _) in zip(product.field_modes, before, after, strict=True):
        product = product.with_mode(index, product.modes[index].scaled(planned - bent))
    return product


def _bent(problem: Problem, index: int, loads: list[Load], specimens: list[int]) -> Mode:
    mode, damage, spectrum = (
        problem.product.modes[index],
        problem.requirement.damages[index],
        problem.requirement.spectrum,
    )
    stresses, x = mode.stresses, mode.stresses.x(loads)
    acting = (spectrum.amounts > 0) & stresses.acting(spectrum.loads)
    field = stresses.x(spectrum.loads[acting])
    shares = np.log(spectrum.amounts[acting]) - dot(mode.b1, field)
    shares = np.exp(shares - shares.max())
    field, shares = field[:, shares > 1e-4], shares[shares > 1e-4]  # a load that does no damage is no end of the span

    # What the fitted line makes of a bend in the field, by least squares, against what the bend does there.
    estimated, root = problem.knowledge_at(loads)[index].estimated_slopes, np.sqrt(specimens)
    line = np.vstack([np.ones(len(loads)), x[estimated] - damage.at(mode.b1).mean[estimated, None]]).T * root[:, None]
    bends, sizes = [], []
    for term in range(len(stresses)):
        both = np.append(x[term], field[term])
        if mode.b1[term] and np.ptp(both) > 1e-9 * np.abs(both).max():
            middle = float(both.min() + both.max()) / 2
            fitted = np.linalg.lstsq(line, (x[term] - middle) ** 2 * root)[0][0]
            flatters = math.copysign(1, fitted - np.average((field[term] - middle) ** 2, weights=shares))
            bends.append(Interaction(term, term, (middle, middle)))
            sizes.append(flatters * BEND * abs(mode.b1[term]) / np.ptp(both))
    return replace(
        mode, stresses=replace(stresses, interactions=(*stresses.interactions, *bends)), b1=np.append(mode.b1, sizes)
    )


def _value(product: Product, value: Value) -> float:
    mode = product.modes[value.mode]
    return float(mode.b1[value.term] if value.kind == "slope" else mode.sigma)
