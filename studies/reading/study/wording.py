"""The engineer's words for a life, a scatter and a requirement, in the terms of the model."""

import math

import numpy as np

from ....models.life.distributions import DISTRIBUTIONS, Distribution
from ....models.life.laws import LAWS
from ....models.life.lifetime import Lifetime, mean_offset
from ....models.life.mode import Mode
from ....models.life.product import Product
from ....models.life.stresses import Interaction, Stress, Stresses
from ....models.life.uncertainty import Wording
from ...showing.study_view import ModeView, fraction_failed_at, requirement_keys
from .. import spellings
from .schema import Study

_FIT_HOURS = 1e9


def stresses_of(mode: ModeView) -> Stresses:
    """A stress that a mode is free of has no law, so that not even a load of 0 stops its damage."""
    pair = mode.interaction.get("stresses") if mode.interaction else ()
    each = tuple(
        Stress(stress.law if stress.felt or stress.name in pair else LAWS["none"], stress.unit, stress.name)
        for stress in mode.stresses
    )
    if not pair:
        return Stresses(each)
    first, second = map([stress.name for stress in each].index, pair)
    one, other = (float(each[index].x(mode.stresses[index].reference_load or 0.0)) for index in (first, second))
    return Stresses(each, (Interaction(first, second, (one, other)),))


def scatter_is_shape(mode: ModeView) -> bool:
    return DISTRIBUTIONS[mode.distribution].has_shape or mode.scatter_key == "shape"


def sigma_of(distribution: Distribution, key: str | None, value: float) -> float:
    """From the value of a key of the scatter."""
    standard = distribution.standard
    if key == "sigma_log10":
        return value * math.log(10) / standard.sd
    if key == "scatter_band":
        return math.log(value) / float(standard.quantile(0.9) - standard.quantile(0.1))
    return 1 / value if key == "shape" else value


def planned_sigma(mode: ModeView) -> float:
    return sigma_of(DISTRIBUTIONS[mode.distribution], mode.scatter_key, mode.get(mode.scatter_key or "sigma", 1.0))


def worded_scatter(mode: ModeView, value: float) -> float:
    """As the shape or σ, from a value in the unit of the mode's key."""
    if mode.scatter_key in (None, "shape", "sigma"):
        return value
    sigma = sigma_of(DISTRIBUTIONS[mode.distribution], mode.scatter_key, value)
    return 1 / sigma if scatter_is_shape(mode) else sigma


def worded_life(study: Study, key: str | None, value: float) -> float:
    """A failure rate becomes a mean life, and any other value stays."""
    return _FIT_HOURS / value / (spellings.hours_in(study.life.life_unit) or 1.0) if key == "fit_rate" else value


def wording_of(mode: ModeView) -> Wording:
    distribution, key, stresses = DISTRIBUTIONS[mode.distribution], mode.point_key or "median_life", stresses_of(mode)
    reference = stresses.joined([stress.reference_load or 0.0 for stress in mode.stresses])
    if key in ("mean_life", "mtbf", "fit_rate"):
        z = mean_offset(distribution, planned_sigma(mode)) / planned_sigma(mode)
    else:
        z = 0.0 if key == "characteristic_life" else distribution.standard.quantile(fraction_failed_at(key) or 0.5)
    return Wording(None if key == "intercept" else stresses.x(reference), float(z), scatter_is_shape(mode))


def product_of(study: Study) -> Product:
    modes = []
    for mode in study.modes:
        model = Mode(
            stresses_of(mode), DISTRIBUTIONS[mode.distribution], 0.0, np.zeros(1), 1.0, mode.name, mode.in_field
        )
        life = worded_life(study, mode.point_key, mode.get(mode.point_key or ""))
        scatter = worded_scatter(mode, mode.get(mode.scatter_key or "sigma", 1.0))
        modes.append(wording_of(mode).mode(model, [life, *(each.slope or 0.0 for each in mode.slopes), scatter]))
    return Product(tuple(modes))


def demand_of(study: Study, product: Product, total: float | None) -> tuple[float, float | None]:
    """The reliability, and the required life where the requirement's own words give one.

    `total` is the life that `requirement.life` or the spectrum holds. A failure rate is the mean over that life.
    """
    table = study.requirement.model_dump(exclude_none=True, exclude={"spectrum"})
    key = next(iter(requirement_keys(table)), None)
    if key is None:
        return table["reliability"], None
    life = worded_life(study, key, table[key])
    if failed := fraction_failed_at(key):
        return round(1 - failed, 14), life
    if key == "fit_rate" and total:
        return math.exp(-total / life), None
    mode = product.modes[product.field_modes[0]]
    lives = Lifetime(mode.distribution, 0.0, float(mode.sigma))
    return float(lives.reliability(lives.mean)), life
