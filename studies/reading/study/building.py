"""The records that the other layers work on, built from a study that names no files."""

import math
from typing import Any

import numpy as np

from ....models.life.damage import Fatigue
from ....models.life.mode import ESTIMATED, KNOWN, Knowledge
from ....models.life.product import Product
from ....models.life.requirement import Requirement
from ....models.life.spectrum import BETA_SHAPES, Spectrum, beta_damage_shares, beta_loads
from ....models.life.stresses import Load
from ....models.life.uncertainty import END, PlanningValues, Range, Uncertainty, values_of
from ....models.testing.plan import Level, LifeTest, Plan, Stages, SuccessRun
from ....models.testing.stopping import STOPPINGS
from ....objectives.lab import Budget, Control, Lab, Prices
from ....objectives.problem import Problem
from ....objectives.success.success_run import required_life
from ....optimizer.settings import Settings
from ...showing.study_view import ModeView
from .fields import MAX_SPECIMENS
from .files import BetaSpectrum
from .plan_table import PlanTable
from .ranges import correlation_matrix, ranges_of
from .schema import Study
from .wording import demand_of, product_of, worded_life, worded_scatter, wording_of


def problem_of(study: Study) -> Problem:
    product, budget = product_of(study), study.budget
    return Problem(
        product,
        _requirement(study, product),
        tuple(map(_knowledge, study.modes)),
        study.requirement.rule,
        _lab(study),
        Prices(**study.cost.model_dump(exclude={"currency"})),
        Budget(budget.cost or math.inf, budget.hours or math.inf, budget.certainty),
        _uncertainty(study, product),
        study.search.robust,
    )


def settings_of(study: Study) -> Settings:
    search = study.search
    return Settings(
        **search.model_dump(exclude={"robust", "censoring", "levels"}),
        levels=study.levels,
        censoring=search.censoring or ("none", *STOPPINGS, "success_run"),
        failures_give_way=search.gives_way,
    )


def plan_of(table: PlanTable, problem: Problem) -> Plan:
    loads, counts, stages = [load_of(load) for load in table.loads or ()], table.counts, None
    if table.look_count:
        count = table.look_count + 1
        spending, give_up = Stages.usual(count)
        spending = (1.0,) * count if table.is_success_run else spending
        stages = Stages(table.spending or spending, table.give_up or give_up, table.stages or (), table.looks or ())
    if table.is_success_run:
        load = loads[0] if loads else None if problem.product.accelerated else 0.0
        timed = table.runout and math.isfinite(table.runout[0])
        lifetimes = table.runout[0] / required_life(problem, load) if table.runout and timed else table.lifetimes
        return SuccessRun(counts[0], table.failures_allowed or 0, lifetimes or 1.0, load, stages)
    stops = {way.field: values for way in STOPPINGS.values() if (values := getattr(table, way.key, None))}
    levels = (
        Level(load, count, **{field: values[level] for field, values in stops.items()})
        for level, (load, count) in enumerate(zip(loads or [0.0], counts, strict=True))
    )
    return LifeTest(tuple(levels), stages)


def load_of(load: Any) -> Load:
    return tuple(load.values()) if isinstance(load, dict) else load


def _knowledge(mode: ModeView) -> Knowledge:
    slopes = (ESTIMATED if each.estimated else (each.tolerance or KNOWN) * each.felt / END for each in mode.slopes)
    scatter = math.log1p(mode.scatter_tolerance) / END if mode.scatter_tolerance else ESTIMATED
    return Knowledge(tuple(slopes), KNOWN if mode.scatter_known else scatter)


def _lab(study: Study) -> Lab:
    lab, stresses, modes = study.lab, study.stresses, study.modes
    knees = [max(mode.stresses[index].get("knee_load", 0) for mode in modes) or None for index in range(len(stresses))]
    pace = lab.hours_per_life_unit if isinstance(lab.hours_per_life_unit, dict) else {}
    factors = tuple(pace.get(stress.name, 0.0) for stress in stresses)
    spans = [[box.get(stress.name, (-math.inf, math.inf)) for stress in stresses] for box in lab.avoid or ()]
    return Lab(
        tuple(Control(stress.load_range, stress.load_step, knee) for stress, knee in zip(stresses, knees, strict=True)),
        lab.rigs and min(lab.rigs, MAX_SPECIMENS),
        min(lab.slots, MAX_SPECIMENS),
        study.life_per_hour,
        lab.max_specimens,
        lab.inspect_every,
        lab.conditions and tuple(map(load_of, lab.conditions)),
        tuple(tuple((span[0], span[-1]) for span in box) for box in spans),
        factors if any(factors) else (),
        lab.hours_per_week,
    )


def _fatigue(mode: ModeView) -> Fatigue:
    index, line = max(enumerate(mode.stresses), key=lambda pair: bool(pair[1].get("knee_load") and pair[1].felt))
    knee = line.get("knee_load") if line.felt else None
    return Fatigue(
        knee, line.get("miner", "elementary"), mode.get("damage_sum", 1.0), line.get("slope_below_knee"), index
    )


def _requirement(study: Study, product: Product) -> Requirement:
    table = study.requirement
    if isinstance(table.spectrum, BetaSpectrum):
        spectrum, total = _beta_spectrum(table.spectrum, product, table.life or 1.0), table.life
    elif isinstance(table.spectrum, tuple):
        rows = np.array([load_of(row) for row in table.spectrum], dtype=float).T
        spectrum, total = Spectrum(product.stresses.joined(rows[:-1]), rows[-1]), float(rows[-1].sum())
    else:
        spectrum, total = Spectrum(np.array([load_of(table.load or 0.0)]), np.array([table.life or 1.0])), table.life
    reliability, life = demand_of(study, product, total)
    if life is not None:  # then the spectrum gives only the mix of the loads
        spectrum = Spectrum(spectrum.loads, spectrum.amounts * (life / spectrum.amounts.sum()))
    requirement = Requirement.of(reliability, table.confidence, spectrum, product, list(map(_fatigue, study.modes)))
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
    location = Product.of(*(mode for mode in product.modes if mode.in_field)).log_median(loads)
    amounts = beta_damage_shares(damage_shape, table.levels) * np.exp(location - location.max())
    return Spectrum(loads, amounts * (total / amounts.sum()))


def _uncertainty(study: Study, product: Product) -> Uncertainty | None:
    modes = study.modes
    stated = [ranges_of(study, mode) for mode in modes]
    if not any(span for own in stated for _, span in own.spans):
        return None
    values, ranges = PlanningValues(product, tuple(map(wording_of, modes))), {}
    for index, (mode, own) in enumerate(zip(modes, stated, strict=True)):
        for value, (_, span) in zip(values_of(index, len(mode.slopes)), own.spans, strict=True):
            if span and value.kind == "life":
                span = sorted(worded_life(study, mode.point_key, end) for end in span)
            elif span and value.kind == "scatter":
                span = sorted(worded_scatter(mode, end) for end in span)
            low, high = span or (values.planned[value],) * 2
            normal = value.kind == "slope" and (own.normal_slope or mode.slopes[value.term] is mode.interaction)
            ranges[value] = Range(low, high, lognormal=not normal)
    return Uncertainty(values, ranges, tuple(correlation_matrix(own.correlation, len(own.spans)) for own in stated))
