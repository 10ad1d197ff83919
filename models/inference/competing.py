"""The expected information about each of several modes: a mode can be seen only while no other has struck."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array, Number
from ..life.product import Product, log_life_of_first
from ..life.stresses import distinct_loads
from .information import Information, hazard_information

_LOG_HAZARDS = np.concatenate([np.linspace(-16, -5.5, 15), np.linspace(-5, 2.8, 53)])  # of all modes together


class Seen(NamedTuple):
    """Of one mode, for one specimen."""

    information: Information
    failures: Array


def competing_information(product: Product, loads: Array, failed: Array, group: Number = 1) -> list[Seen]:
    """Of specimens that are watched until that share has failed by any mode, or until the first of their group has.

    `failed` has an entry for each load.
    """
    distinct, which = distinct_loads(loads.reshape(failed.size, *loads.shape[failed.ndim :]))
    groups = np.broadcast_to(group, failed.shape).ravel()
    pairs, row = np.unique(groups * len(distinct) + which, return_inverse=True)
    sizes, which = np.divmod(pairs, len(distinct))

    lives = [(standard, location[:, None], sigma) for standard, location, sigma in product.lives(distinct)]
    hazards = np.exp(_LOG_HAZARDS)
    log_lives = log_life_of_first(lives, -np.expm1(-hazards))
    # The mean share still at risk in each step, as the hazard runs through it.
    at_risk = -np.diff(np.exp(-sizes[:, None] * hazards)) / (sizes[:, None] * np.diff(hazards))
    with np.errstate(divide="ignore"):
        position = np.interp(np.log(-np.log1p(-failed.ravel())), _LOG_HAZARDS, np.arange(len(hazards)))
    node = np.minimum(position.astype(np.intp), len(hazards) - 2)
    rest = np.expm1((position - node) * np.diff(_LOG_HAZARDS)[node]) / np.expm1(np.diff(_LOG_HAZARDS)[node])

    found = []
    for standard, location, sigma in lives:
        z = np.maximum((log_lives - location) / sigma, standard.support[0])
        middle = (z[:, 1:] + z[:, :-1]) / 2
        per_failure = np.concatenate([hazard_information(standard, middle) / standard.hazard(middle), [middle * 0 + 1]])
        rises = (per_failure * (1e-30 - np.diff(standard.log_sf(z))))[:, which] * at_risk
        before = np.cumsum(rises, axis=2) - rises
        f11, f12, f22, failures = (before[:, row, node] + rest * rises[:, row, node]).reshape(4, *failed.shape)
        found.append(Seen((f11, f12, f22), failures))
    return found
