"""The records that the other layers work on, built from a study that names no files."""

import math

import numpy as np

from ....models.life.damage import Fatigue
from ....models.life.distributions import DISTRIBUTIONS
from ....models.life.mode import Knowledge, Mode
from ....models.life.product import Product
from ....models.life.requirement import Requirement
from ....models.life.spectrum import BETA_SHAPES, Spectrum, beta_damage_shares, beta_loads
from ....models.life.stresses import Stresses
from ....models.life.uncertainty import PlanningValues, Range, Uncertainty, Wording
from ....models.testing.plan import Level, LifeTest, Plan, SuccessRun
from ....models.testing.stopping import CENSORING
from ....objectives.lab import Budget, Control, Lab, Prices
from ....objectives.problem import Problem
from ....optimizer.settings import Settings
from .fields import MAX_SPECIMENS
from .schema import BetaSpectrum, LifeTable, PlanTable, Study


def stresses_of(life: LifeTable) -> Stresses:
    return Stresses.one(life.law, life.load_unit)


def wording_of(life: LifeTable) -> Wording:
    distribution = DISTRIBUTIONS[life.distribution]
    reference_x = None if life.intercept is not None else stresses_of(life).x(life.reference_load or 0.0)
    reference_z = 0.0 if life.characteristic_life else float(distribution.standard.quantile(0.5))
    return Wording(reference_x, reference_z, distribution.has_shape or life.shape is not None)


def product_of(life: LifeTable) -> Product:
    model = Mode(stresses_of(life), DISTRIBUTIONS[life.distribution], 0.0, np.zeros(1), 1.0)
    point = life.median_life or life.characteristic_life or life.intercept
    values = [point, life.slope or life.activation_energy or 0.0, life.shape or life.sigma or 1.0]
    return Product.of(wording_of(life).mode(model, values))


def problem_of(study: Study) -> Problem:
    product, lab, budget = product_of(study.life), study.lab, study.budget
    return Problem(
        product,
        _requirement(study, product),
        (_knowledge(study.life, product.only),),
        study.requirement.rule,
        Lab(
            (Control(lab.load_range, lab.load_step, study.life.knee_load),),
            lab.rigs and min(lab.rigs, MAX_SPECIMENS),
            min(lab.slots, MAX_SPECIMENS),
            study.life_per_hour,
            lab.max_specimens,
            lab.inspect_every,
        ),
        Prices(**study.cost.model_dump(exclude={"currency"})),
        Budget(budget.cost or math.inf, budget.hours or math.inf, budget.certainty),
        _uncertainty(study, product),
        study.search.robust,
    )


def settings_of(study: Study) -> Settings:
    search = study.search
    return Settings(**search.model_dump(exclude={"robust", "censoring"}), censoring=search.censoring or CENSORING)


def plan_of(table: PlanTable, accelerated: bool) -> Plan:
    if table.is_success_run:
        load = table.loads[0] if table.loads else None if accelerated else 0.0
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


def _knowledge(life: LifeTable, mode: Mode) -> Knowledge:
    slope = mode.stresses.accelerated and not life.slope_known
    return Knowledge.estimating(slope, mode.distribution.fixed_sigma is None and not life.shape_known)


def _requirement(study: Study, product: Product) -> Requirement:
    table, life = study.requirement, study.life
    if isinstance(table.spectrum, BetaSpectrum):
        spectrum = _beta_spectrum(table.spectrum, product, table.life or 1.0)
    else:
        loads, amounts = np.array(table.spectrum or [(table.load or 0.0, table.life)], dtype=float).T
        spectrum = Spectrum(loads, amounts)
    fatigue = [Fatigue(life.knee_load, life.miner, life.damage_sum)]
    requirement = Requirement.of(table.reliability, table.confidence, spectrum, product, fatigue)
    if table.safety_distance is None or not all(map(len, requirement.damages)):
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
    location = product.log_median(loads)
    amounts = beta_damage_shares(damage_shape, table.levels) * np.exp(location - location.max())
    return Spectrum(loads, amounts * (total / amounts.sum()))


def _uncertainty(study: Study, product: Product) -> Uncertainty | None:
    table = study.uncertainty
    if table is None or not any(getattr(table, name) for name in ("life", "slope", "scatter")):
        return None
    values = PlanningValues(product, (wording_of(study.life),))
    ranges = {
        value: Range(
            *(getattr(table, value.kind) or (planned, planned)),
            lognormal=not (value.kind == "slope" and table.normal_slope),
        )
        for value, planned in values.planned.items()
    }
    a, b, c = table.correlation or (0.0, 0.0, 0.0)
    return Uncertainty(values, ranges, (np.array([[1, a, b], [a, 1, c], [b, c, 1]]),))
