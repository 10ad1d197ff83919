"""Competing modes and tolerances, against identities, SciPy's optimizer and the statistical promise."""

import math

import numpy as np
import pytest
from scipy import optimize

from ptsopt.models.inference.estimation import fits_of
from ptsopt.models.life.tolerances import turned
from ptsopt.models.life.uncertainty import Value
from ptsopt.models.testing.life_data import LifeData
from ptsopt.objectives.success.course import Course, Draws
from ptsopt.objectives.success.judge import Judge
from ptsopt.objectives.success.pass_rates import Truth, pass_rates
from ptsopt.objectives.success.score import score_plans
from ptsopt.objectives.success.simulation import Simulation
from ptsopt.objectives.success.wrong_products import at_corner
from ptsopt.studies import score
from ptsopt.studies.reading.study.loading import load
from ptsopt.studies.reading.study.resolving import resolve
from support import binomial_error, changed

SAFE = "calibrated_likelihood"
ROOT = {"distribution": "weibull", "median_life": 6e6, "slope": 8.0, "shape": 2.0}
PITTING = {"distribution": "weibull", "median_life": 4e6, "slope": 5.0, "shape": 2.8}
SPECTRUM = np.array([[480, 1.2e4], [380, 9e4], [280, 5e5], [180, 3e6]])
ITERATIONS = 8192


def gear(rule="bootstrap", **modes):
    return {
        "life": {"law": "woehler", "life_unit": "cycles", "reference_load": 300},
        "mode": modes,
        "requirement": {"reliability": 0.9, "confidence": 0.9, "spectrum": SPECTRUM.tolist(), "rule": rule},
        "lab": {"load_range": [280, 600], "load_step": 10, "rigs": 4, "life_per_hour": 60000},
        "cost": {"per_specimen": 500, "per_rig_hour": 15},
        "plan": {"loads": [420, 330], "specimens": [30, 20]},
    }


def scored(study):
    study = resolve(load(study))
    return study.problem, score_plans(study.problem, [study.plan], Simulation(ITERATIONS, (0,)))[0]


def test_a_far_longer_known_mode_changes_nothing_and_is_unseen():
    far = PITTING | {"median_life": 4e10, "slope_known": True, "shape_known": True}
    alone, both = (score(gear(root=ROOT, **more), iterations=2048).to_dict() for more in ({}, {"far": far}))
    assert both["safety_distance"] == pytest.approx(alone["safety_distance"], abs=1e-9)
    assert both["cost"] == pytest.approx(alone["cost"], rel=1e-9)
    assert both["p_ts"]["bootstrap"] == pytest.approx(alone["p_ts"]["bootstrap"], abs=2 / 2048)
    assert [mode["unseen"] for mode in both["modes"].values()] == [False, True]
    assert both["modes"]["root"]["expected_failures"] == pytest.approx([30, 20])


def test_two_equal_weibull_modes_have_the_margin_of_their_sum():
    summed = ROOT | {"median_life": ROOT["median_life"] * 2 ** (-1 / ROOT["shape"])}
    two, one = (resolve(load(gear(**modes))).problem for modes in ({"a": ROOT, "b": ROOT}, {"a": summed}))
    assert two.margin == pytest.approx(one.margin, abs=1e-9)
    assert two.requirement.field_shares(two.product) == pytest.approx([0.5, 0.5])


@pytest.mark.parametrize("seed", range(4))
def test_the_likelihood_root_is_that_of_a_constrained_scipy_fit(seed):
    problem, generator = resolve(load(gear(SAFE, root=ROOT, pitting=PITTING))).problem, np.random.default_rng(seed)
    loads = np.repeat([420.0, 330.0], [30, 20])
    lives = np.array([mode.life(loads, generator.random(50)) for mode in problem.product.modes])
    first, causes = lives.min(axis=0), lives == lives.min(axis=0)
    data = LifeData(loads, first, first, np.ones(50), causes.T)
    fits = [fits_of(data.of_mode(i), problem.product.modes[i], problem.knowledge[i]) for i in range(2)]
    ours = Judge(tuple(fits), problem.requirement.damages, 0.9).root()[0]

    def parts(theta):
        scale, slope, log_shape = theta.reshape(3, 2, 1)
        return scale, slope, np.exp(log_shape)

    def loss(theta):
        scale, slope, shape = parts(theta)
        z = shape * (np.log(first) - scale + slope * np.log(loads / 380))
        return -np.sum(causes * (np.log(shape) + z) - np.exp(z))

    def log_hazard_over_allowed(theta):
        scale, slope, shape = parts(theta)
        damage = (SPECTRUM[:, 1] * np.exp(slope * np.log(SPECTRUM[:, 0] / 380) - scale)).sum(axis=1, keepdims=True)
        return math.log(np.sum(damage**shape) / -math.log(0.9))

    options = {"method": "SLSQP", "options": {"ftol": 1e-12, "maxiter": 500}, "bounds": [(10, 20)] * 2 + [(-9, 20)] * 2}
    options["bounds"] += [(-1, 2)] * 2
    free = optimize.minimize(loss, np.array([13.9, 14.2, 8, 5, 0.7, 1.0]), **options)
    held = min(
        optimize.minimize(
            loss, free.x + step, constraints={"type": "eq", "fun": log_hazard_over_allowed}, **options
        ).fun
        for step in ([-0.3, 0, 0, 0, 0, 0], [0, -0.3, 0, 0, 0, 0])
    )
    theirs = math.copysign(math.sqrt(2 * (held - free.fun)), -log_hazard_over_allowed(free.x))
    assert ours == pytest.approx(theirs, abs=2e-3)


def test_the_safe_rule_holds_whichever_mode_uses_up_the_requirement():
    problem, found = scored(gear(SAFE, root=ROOT, pitting=PITTING))
    truths = [Truth(at_corner(problem, {}, alone)) for alone in (0, 1)]
    rates = pass_rates(problem, found.plan, found.mark(problem), truths, Simulation(ITERATIONS, (1,)))
    assert 0.03 < min(rates) <= max(rates) < 0.13


def test_the_mode_that_a_test_hardly_sees_is_named_with_what_helps():
    study = changed(gear(SAFE, root=ROOT, pitting=PITTING), plan={"loads": [600, 520], "specimens": [25, 25]})
    found = score(study, iterations=2048).to_dict()
    limiting, chance = found["limiting_mode"], found["p_ts"][SAFE]
    assert limiting["name"] == "pitting"
    assert limiting["helps"]["load"]["load"] < 450
    assert limiting["helps"]["load"]["p_ts"] > chance + 0.1


def with_tolerance(slope, **life):
    plan = {"loads": [200, 90], "specimens": [5, 11], "runout": [None, 130000]}
    return changed("gear", plan=plan, life__slope_tolerance=slope, **life)


def test_a_tolerance_spans_the_range_from_known_to_unknown():
    known, estimated = (scored(with_tolerance(None, life__slope_known=each))[1] for each in (True, False))
    narrow, middle, wide = (scored(with_tolerance(tolerance))[1] for tolerance in (1e-4, 0.4, 1e3))
    for one, other in ((narrow, known), (wide, estimated)):
        assert one.p_ts["analytic"] == pytest.approx(other.p_ts["analytic"], abs=1e-4)
        assert one.merit == pytest.approx(other.merit, abs=other.standard_error)
    assert estimated.merit + 0.03 < middle.merit < known.merit - 0.01


@pytest.mark.parametrize("rule", ["bootstrap", "calibrated", SAFE])
def test_a_product_whose_slope_is_drawn_from_its_tolerance_passes_as_promised(rule):
    """The other way round from the simulation: here the truth varies, and the fit keeps the planning value."""
    problem, found = scored(with_tolerance(0.3, requirement__rule=rule))
    slope = Value(0, "slope")
    slopes = -np.random.default_rng(2).normal(5, 0.3 / 1.645, ITERATIONS)
    products = turned(problem.null_product, problem.requirement, {slope: slopes})
    assert problem.requirement.margin(products) == pytest.approx(0, abs=1e-9)
    draws = Draws.of(problem, products, [5, 11], ITERATIONS, (3,)).keeping([slope])
    passed = Course(problem, found.plan, products, draws).statistics(rule)[0] >= found.critical[rule]
    assert 4 * math.sqrt(2) * binomial_error(0.1, ITERATIONS) < 0.02
    assert passed.mean() == pytest.approx(0.1, abs=0.02)
