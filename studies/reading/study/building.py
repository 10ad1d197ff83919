"""The records that the other layers work on, built from a study that names no files."""

import math

import numpy as np

from ....models.life.distributions import DISTRIBUTIONS
from ....models.life.laws import TEMPERATURE_LAWS, Law
from ....models.life.product import Product
from ....models.life.requirement import Requirement
from ....models.life.spectrum import BETA_SHAPES, Damage, Fatigue, Spectrum, beta_damage_shares, beta_loads
from ....models.life.uncertainty import NAMES, Range, Uncertainty, Wording
from ....models.testing.plan import Level, LifeTest, Plan, SuccessRun
from ....objectives.lab import Budget, Lab, Prices
from ....objectives.problem import Problem
from ....optimizer.settings import ALL_CENSORING, Settings
from .fields import MAX_SPECIMENS
from .schema import BetaSpectrum, LifeTable, PlanTable, Study


def law_of(life: LifeTable) -> Law:
    return Law(life.law, life.load_unit if life.law in TEMPERATURE_LAWS else "")


def wording_of(life: LifeTable) -> Wording:
    distribution = DISTRIBUTIONS[life.distribution]
    reference_x = None if life.intercept is not None else float(law_of(life).x(life.reference_load or 0.0))
    reference_z = 0.0 if life.characteristic_life else float(distribution.standard.quantile(0.5))
    return Wording(reference_x, reference_z, distribution.has_shape or life.shape is not None)


def product_of(life: LifeTable) -> Product:
    model = Product(law_of(life), DISTRIBUTIONS[life.distribution], 0.0, 0.0, 1.0)
    point = life.median_life or life.characteristic_life or life.intercept
    return wording_of(life).product(
        model, point, life.slope or life.activation_energy or 0.0, life.shape or life.sigma or 1.0
    )


def problem_of(study: Study) -> Problem:
    product, lab, budget = product_of(study.life), study.lab, study.budget
    return Problem(
        product,
        _requirement(study, product),
        study.requirement.rule,
        study.life.slope_known,
        study.life.shape_known,
        Lab(
            lab.load_range,
            lab.load_step,
            lab.rigs and min(lab.rigs, MAX_SPECIMENS),
            min(lab.slots, MAX_SPECIMENS),
            study.life_per_hour,
            lab.max_specimens,
            lab.inspect_every,
            study.life.knee_load,
        ),
        Prices(**study.cost.model_dump(exclude={"currency"})),
        Budget(budget.cost or math.inf, budget.hours or math.inf, budget.certainty),
        _uncertainty(study, product),
        study.search.robust,
    )


def settings_of(study: Study) -> Settings:
    search = study.search
    return Settings(**search.model_dump(exclude={"robust", "censoring"}), censoring=search.censoring or ALL_CENSORING)


def plan_of(table: PlanTable, law: Law) -> Plan:
    if table.is_success_run:
        load = table.loads[0] if table.loads else None if law.accelerated else 0.0
        return SuccessRun(table.specimens[0], table.failures_allowed or 0, table.lifetimes or 1.0, load)
    count = len(table.specimens)
    columns = (
        table.loads or [0.0],
        table.specimens,
        table.runout or [math.inf] * count,
        table.failures or [None] * count,
        table.sudden_death or [None] * count,
    )
    return LifeTest(tuple(Level(*row) for row in zip(*columns, strict=True)))


def _requirement(study: Study, product: Product) -> Requirement:
    table, life = study.requirement, study.life
    if isinstance(table.spectrum, BetaSpectrum):
        spectrum = _beta_spectrum(table.spectrum, product, table.life or 1.0)
    else:
        loads, amounts = np.array(table.spectrum or [(table.load or 0.0, table.life)], dtype=float).T
        spectrum = Spectrum(loads, amounts)
    damage = Damage.of(spectrum, product.law, Fatigue(life.knee_load, life.miner, life.damage_sum))
    requirement = Requirement(table.reliability, table.confidence, spectrum, damage)
    if table.safety_distance is None or not len(damage.x):
        return requirement
    return requirement.with_safety_distance(product, table.safety_distance)


def _beta_spectrum(table: BetaSpectrum, product: Product, total: float) -> Spectrum:
    """Each load's amount is its share of the damage times the planning life there."""
    load_shape, damage_shape = (
        BETA_SHAPES[shape] if isinstance(shape, str) else shape for shape in (table.load_shape, table.damage_shape)
    )
    loads = table.lowest_load + (table.peak_load - table.lowest_load) * np.maximum(
        beta_loads(load_shape, table.levels), 1e-12
    )
    location = product.location(loads)
    amounts = beta_damage_shares(damage_shape, table.levels) * np.exp(location - location.max())
    return Spectrum(loads, amounts * (total / amounts.sum()))


def _uncertainty(study: Study, product: Product) -> Uncertainty | None:
    table = study.uncertainty
    if table is None or not any(getattr(table, name) for name in NAMES):
        return None
    wording = wording_of(study.life)
    life, slope, scatter = (
        Range(*(getattr(table, name) or (planned, planned)), lognormal=not (name == "slope" and table.normal_slope))
        for name, planned in zip(NAMES, wording.values(product), strict=True)
    )
    a, b, c = table.correlation or (0.0, 0.0, 0.0)
    return Uncertainty(product, wording, (life, slope, scatter), np.array([[1, a, b], [a, 1, c], [b, c, 1]]))
