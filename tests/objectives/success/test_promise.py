"""The statistical promise, and what must not change a score."""

import math

import numpy as np
import pytest

from ptsopt.objectives.success.bootstrap import course_of
from ptsopt.objectives.success.tally import Tally
from ptsopt.studies import score
from ptsopt.studies.reading.study.loading import load
from ptsopt.studies.reading.study.resolving import resolve
from support import TABLE_1, as_planned, binomial_error, changed

BASE = changed(TABLE_1, plan={"loads": [200, 100], "specimens": [12, 18]}, lab={"slots": 6})
KINDS = {
    "to failure": {},
    "run-out": {"plan__runout": 70_000},
    "failure count": {"plan__failures": [6, 6]},
    "sudden death": {"plan__sudden_death": [3, 6]},
    "inspections": {"lab__inspect_every": 1000, "plan__runout": 80_500},
    "inspected failure count": {"lab__inspect_every": 1000, "plan__failures": [6, 6]},
    "inspected sudden death": {"lab__inspect_every": 1000, "plan__sudden_death": [3, 3]},
    "lognormal": {"life__distribution": "lognormal", "life__shape": None, "life__sigma": 0.6, "plan__runout": 90_000},
    "loglogistic": {"life__distribution": "loglogistic", "plan__runout": 90_000},
    "exponential": {"life__distribution": "exponential", "life__shape": None, "plan__runout": 90_000},
    "slope known": {"life__slope_known": True, "plan": {"loads": [200], "specimens": [18]}},
    "shape known": {"life__shape_known": True, "plan__runout": 70_000},
    "linear": {"life__law": "linear", "life__slope": -0.03},
    "inverse temperature": {"life__law": "inverse_temperature", "life__slope": 6000, "life__load_unit": "C"},
    "haibach": {"life__knee_load": 90, "life__miner": "haibach", "life__damage_sum": 0.5},
}
COARSE = changed("battery", lab__inspect_every=100, plan={"specimens": [8], "runout": 600})


def fresh_null_pass_rate(study, iterations):
    """Of a product with s = 0, on other random numbers than those of the critical value."""
    resolved, critical = resolve(load(study)), as_planned(study, iterations=iterations)["critical_value"]
    problem, plan = resolved.problem, resolved.plan
    course = course_of(problem, plan, problem.null_product, iterations, (77,))
    return np.mean(course.statistics(problem.rule) >= critical)


@pytest.mark.parametrize("rule", ["bootstrap", "calibrated"])
@pytest.mark.parametrize("kind", KINDS)
def test_a_product_with_no_margin_passes_one_in_ten(kind, rule):
    rate = fresh_null_pass_rate(changed(BASE, requirement__rule=rule, **KINDS[kind]), 16_000)
    assert rate == pytest.approx(0.1, abs=4 * math.sqrt(2) * binomial_error(0.1, 16_000))


@pytest.mark.parametrize("changes", [{}, {"life__shape_known": True}, {"requirement__rule": "calibrated"}])
def test_ties_never_pass_too_often(changes):
    rate = fresh_null_pass_rate(changed(COARSE, **changes), 16_000)
    assert 0 < rate <= 0.1 + 4 * math.sqrt(2) * binomial_error(0.1, 16_000)


@pytest.mark.parametrize("kind", KINDS)
def test_the_analytic_figure_approaches_the_simulated_one(kind):
    """With 25 times the specimens and a fifth of the margin, the gap must shrink to a fifth, or into the noise."""
    gaps = []
    for factor in (1, 25):
        study = changed(BASE, **KINDS[kind])
        study = changed(study, requirement__safety_distance=1 - math.exp(-0.45 / math.sqrt(factor)))
        for key in {"specimens", "failures"} & study["plan"].keys():
            study["plan"][key] = [factor * count for count in study["plan"][key]]
        found = as_planned(study, iterations=8000)
        gaps.append(abs(found["p_ts"]["analytic"] - found["p_ts"]["bootstrap"]))
    assert gaps[1] < gaps[0] / 5 + 4 * found["standard_error"]


def figures(study):
    found = as_planned(study, iterations=4000)
    return [*found["p_ts"].values(), found["safety_distance"], *found["cost"].values(), *found["hours"].values()]


def test_units_of_load_and_life_change_nothing():
    gear = changed("gear", plan={"loads": [200, 95], "specimens": [10, 14], "runout": [math.inf, 110_000]})
    other = changed(  # pascals and thousands of cycles
        gear,
        life__reference_load=60e6,
        life__median_life=1e3,
        requirement__spectrum=[[load * 1e6, amount / 1e3] for load, amount in gear["requirement"]["spectrum"]],
        lab={"rigs": 4, "life_per_hour": 3.6},
        plan={"loads": [200e6, 95e6], "specimens": [10, 14], "runout": [math.inf, 110]},
    )
    assert figures(other) == pytest.approx(figures(gear), rel=1e-9)


@pytest.mark.parametrize(("unit", "convert"), [("K", lambda c: c + 273.15), ("°F", lambda c: 1.8 * c + 32)])
def test_units_of_temperature_and_time_change_nothing(unit, convert):
    inverter = changed("inverter", plan={"loads": [190, 140], "specimens": [10, 30], "runout": 2400})
    other = changed(
        inverter,
        life__load_unit=unit,
        life__life_unit="days",
        life__reference_load=convert(125),
        life__median_life=6500 / 24,
        requirement__spectrum=[[convert(load), amount / 24] for load, amount in inverter["requirement"]["spectrum"]],
        lab={"rigs": 3, "slots": 24},
        plan={"loads": [convert(190), convert(140)], "specimens": [10, 30], "runout": 100},
    )
    assert figures(other) == pytest.approx(figures(inverter), rel=1e-9)


def test_the_seed_decides_the_score_and_the_cores_do_not():
    one, two = (score(BASE, seed=5, iterations=20_000, jobs=jobs).to_dict() for jobs in (1, 2))
    assert one == two
    assert as_planned(BASE, seed=6, iterations=20_000)["p_ts"] != one["p_ts"]


def test_a_long_tally_agrees_with_all_its_values():
    values = np.random.default_rng(1).normal(size=600_000)
    values[values < -2] = -np.inf
    tally = Tally()
    for chunk in values.reshape(-1, 4000):
        tally.add(chunk)
    assert len(tally.first_values) < 140_000
    assert np.mean(values >= tally.critical_value(0.9)) == pytest.approx(0.1, abs=1e-4)
    assert tally.share_reaching(-1e300) == np.isfinite(values).mean()
    assert tally.share_reaching(0.3) == pytest.approx(np.mean(values >= 0.3), abs=1e-4)


def test_a_tie_at_the_critical_value_does_not_pass():
    tally = Tally(tie=1e-7)
    tally.add(np.repeat([1.0, 2.0, 2.0 + 1e-10, 3.0], [80, 8, 7, 5]))
    assert tally.share_reaching(tally.critical_value(0.9)) == 0.05


@pytest.mark.parametrize("rule", ["bootstrap", "calibrated"])
def test_a_bad_product_does_not_pass_just_for_giving_a_fit(rule):
    """A battery that just met this requirement would hardly ever fail by the run-out. The planning one misses it."""
    study = changed("battery", requirement__life=600, requirement__rule=rule, plan={"specimens": 48, "runout": 500})
    found = score(study, iterations=4000).to_dict()
    assert (found["critical_value"], found["critical_life_ratio"]) == (0, 1)
    assert found["p_ts"][rule] < 0.1
    assert "too few specimens fail" in found["warnings"][0]


def test_the_standard_error_is_not_too_small_where_the_tail_holds_few_tests():
    study = changed(TABLE_1, requirement__confidence=0.999, requirement__safety_distance=0.6)
    scores = [as_planned(study, seed=seed, iterations=3000) for seed in range(40)]
    spread = np.std([scored["p_ts"]["bootstrap"] for scored in scores], ddof=1)
    assert np.median([scored["standard_error"] for scored in scores]) > spread * (1 - 3 / math.sqrt(2 * 39))
