"""Simulated tests, written to files and judged by the verdict, pass as often as `score` promised."""

import math

import numpy as np
import pytest

from ptsopt.studies import score
from support import binomial_error

INF = math.inf
FILES = 80
TIMED = {"loads": [200, 100], "specimens": [10, 16], "runout": [INF, 6e4]}
COUNTED = {"loads": [200, 100], "specimens": [10, 16], "failures": [10, 8]}
GROUPED = {"loads": [200, 100], "specimens": [20, 30], "sudden_death": [4, 4]}
KNOWN = {"life": {"slope_known": True, "shape_known": True}}
INSPECTED = {"lab": {"inspect_every": 1000}}

# Each kind of plan: its [plan], the other keys that it needs, and how the lab runs it.
KINDS = {
    "complete": ({"loads": [200, 100], "specimens": [8, 14]}, {}, lambda level: level(200, 8) + level(100, 14)),
    "time": (TIMED, {}, lambda level: level(200, 10) + level(100, 16, 6e4)),
    "failures": (COUNTED, {}, lambda level: level(200, 10) + level(100, 16, failures=8)),
    "sudden death": (GROUPED, {}, lambda level: level(200, 20, group=4) + level(100, 30, group=4)),
    "inspections": (TIMED, INSPECTED, lambda level: level(200, 10, every=1000) + level(100, 16, 6e4, every=1000)),
    "inspected groups": (
        GROUPED,
        INSPECTED,
        lambda level: level(200, 20, group=4, every=1000) + level(100, 30, group=4, every=1000),
    ),
    "trusted values": (
        {"loads": [200], "specimens": [5], "failures": [3]},
        KNOWN,
        lambda level: level(200, 5, failures=3),
    ),
}


def verdicts(lab, study, run, files=FILES):
    """Their JSON would hold second opinions and checks, which take far longer than the verdict."""
    judge = lab.judge(study)
    return [judge(lab.file(run()))._outcome for _ in range(files)]


def assert_rate(results, promised, simulation_error):
    rate = np.mean([result.status == "passed" for result in results])
    assert abs(rate - promised) < 3.5 * math.hypot(binomial_error(promised, len(results)), simulation_error)


@pytest.mark.parametrize(
    ("kind", "rule"),
    [
        ("complete", "likelihood_ratio"),
        ("time", "bootstrap"),
        ("failures", "fisher_rba"),
        ("sudden death", "calibrated"),
        ("inspections", "fisher"),
        ("inspected groups", "bootstrap"),
        ("trusted values", "bootstrap"),
    ],
)
def test_tests_that_go_to_plan_pass_as_often_as_promised(lab, kind, rule):
    plan, keys, run = KINDS[kind]
    study = lab.study(plan, rule=rule, **keys)
    scored = score(study, jobs=1).to_dict()
    results = verdicts(lab, study, lambda: run(lab.level))
    assert [result.run.deviations for result in results] == [()] * FILES
    assert {result.threshold.critical for result in results} == {scored["critical_value"]}
    assert_rate(results, scored["p_ts"][rule], scored["standard_error"])


def test_a_thousand_files_pass_the_safe_rule_as_often_as_promised_though_a_level_often_sees_no_failure(lab):
    plan = {"loads": [200, 100], "specimens": [8, 8], "runout": [INF, 3e4]}
    study = lab.study(plan, s=0.7, rule="calibrated_likelihood", iterations=8000)
    scored = score(study, jobs=1).to_dict()
    results = verdicts(lab, study, lambda: lab.level(200, 8) + lab.level(100, 8, 3e4), files=1000)
    assert {result.threshold.critical for result in results} == {scored["critical_value"]}
    assert_rate(results, scored["p_ts"]["calibrated_likelihood"], scored["standard_error"])
    unfailed = [result for result in results if result.run.data.failures == 8]
    assert len(unfailed) > 300  # the chance is 0.47
    assert {(result.status, result.ruling.margin) for result in unfailed} >= {("passed", None)}
    assert "inconclusive" not in {result.status for result in results}


@pytest.mark.parametrize("kind", ["time", "inspections"])
def test_a_product_with_no_margin_passes_as_seldom_as_the_confidence_says(lab, kind):
    plan, keys, run = KINDS[kind]
    lab.factor = 0.6
    assert_rate(verdicts(lab, lab.study(plan, **keys), lambda: run(lab.level)), 0.1, math.sqrt(0.09 / 2000))


# Judged by the plan's own critical value, each of these would pass a product with no margin far more often.
LARGE = {"loads": [200, 70], "specimens": [60, 60]}
DEVIATIONS = {
    "lost specimens": lambda level: level(200, 4) + level(70, 4),
    "another load": lambda level: level(200, 12) + level(150, 12),
    "an early stop": lambda level: level(200, 8) + level(70, 12, 2.5e5),
}


@pytest.mark.parametrize("deviation", DEVIATIONS)
def test_a_deviation_does_not_ease_the_pass(lab, deviation):
    lab.factor, study = 0.6, lab.study(LARGE)
    results = verdicts(lab, study, lambda: DEVIATIONS[deviation](lab.level))
    assert all(result.run.deviations for result in results)
    assert_rate(results, 0.1, math.sqrt(0.09 / 2000))
    planned = score(study, jobs=1).to_dict()["critical_life_ratio"]
    assert np.mean([(result.ruling.margin or -INF) >= math.log(planned) for result in results]) > 0.2


@pytest.mark.parametrize("factor", [1.0, 0.6])
def test_a_success_run_passes_as_often_as_promised(lab, factor):
    study = lab.study({"loads": [200], "specimens": [20], "failures_allowed": 1, "lifetimes": 1.35}, **KNOWN)
    scored, lab.factor = score(study, jobs=1).to_dict(), factor
    results = verdicts(lab, study, lambda: lab.level(200, 20, scored["test_time"]))
    assert not any(result.run.deviations for result in results)
    assert_rate(results, scored["p_ts"]["bootstrap"] if factor == 1 else 1 - scored["confidence"], 0)
