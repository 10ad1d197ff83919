"""Products whose slopes and scatter differ from the planning values, while each mode keeps its life in the field."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Array, Number
from .mode import ESTIMATED, KNOWN, Knowledge
from .product import Product
from .requirement import Requirement
from .uncertainty import Value, even_normals, values_of

_NODES = {1: 24, 2: 10}  # of Gauss and Hermite's rule for each value, by the number of values
_EVEN_PRODUCTS = 256


def tolerances_of(knowledge: Sequence[Knowledge]) -> dict[Value, float]:
    """The standard deviation of each b1, or ln σ, that has a tolerance."""
    return {
        value: sd
        for index, own in enumerate(knowledge)
        for value, sd in zip(values_of(index, len(own.slopes))[1:], (*own.slopes, own.scatter), strict=True)
        if KNOWN < sd < ESTIMATED
    }


def turned(product: Product, requirement: Requirement, changes: Mapping[Value, Number]) -> Product:
    """With these b1 and σ. Each field mode keeps its share of the failures by the reliable life, and δ stays."""
    margin, modes = requirement.margin(product), []
    for index, (mode, damage) in enumerate(zip(product.modes, requirement.damages, strict=True)):
        slopes = [changes.get(Value(index, "slope", term), b1) for term, b1 in enumerate(mode.b1)]
        new = replace(
            mode, b1=np.array(np.broadcast_arrays(*slopes)), sigma=changes.get(Value(index, "scatter"), mode.sigma)
        )
        z = (margin - mode.b0 + damage.at(mode.b1).log_sum) / mode.sigma if mode.in_field else 0.0
        modes.append(replace(new, b0=margin + damage.at(new.b1).log_sum - new.sigma * z) if mode.in_field else mode)
    return Product(tuple(modes))


def within_tolerances(
    product: Product, knowledge: Sequence[Knowledge], requirement: Requirement
) -> tuple[Product, Array]:
    """A column for each of the products over which the tolerances are averaged, and their weights."""
    sds = {value: sd for value, sd in tolerances_of(knowledge).items() if product.modes[value.mode].in_field}
    if not sds:
        return product, np.ones(1)
    if len(sds) in _NODES:
        nodes, weights = np.polynomial.hermite_e.hermegauss(_NODES[len(sds)])
        normals, weights = (np.array(list(itertools.product(each, repeat=len(sds)))).T for each in (nodes, weights))
        weights = weights.prod(axis=0)
    else:
        normals, weights = even_normals(len(sds), _EVEN_PRODUCTS), np.ones(_EVEN_PRODUCTS)
    changes = {}
    for (value, sd), normal in zip(sds.items(), normals, strict=True):
        mode = product.modes[value.mode]
        changes[value] = (
            mode.b1[value.term] + sd * normal if value.kind == "slope" else mode.sigma * np.exp(sd * normal)
        )
    return turned(product, requirement, changes), weights / weights.sum()
