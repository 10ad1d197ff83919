"""The verdict under the calibrated likelihood rule, and what any verdict says of its model."""

import json
import math

import numpy as np
import pytest
from scipy import optimize, stats

from ptsopt.studies import load_study, verdict
from support import changed, shared_file

INF, SAFE = math.inf, "calibrated_likelihood"
PLAN = {"loads": [200, 100], "specimens": [8, 8], "runout": [INF, 3e4]}


def warned(result, words):
    return any(words in warning for warning in result["warnings"])


def fault(name, **changes):
    study = changed(load_study(shared_file(f"faults/{name}.toml")), **changes)
    return verdict(study, shared_file(f"faults/{name}.csv"), iterations=2000, jobs=1)


def test_the_lower_bound_is_where_an_independent_profile_reaches_the_critical_value(lab):
    rows = lab.level(200, 8) + lab.level(100, 8)
    result = verdict(lab.study({"loads": [200, 100], "specimens": [8, 8]}, rule=SAFE), lab.file(rows)).to_dict()
    loads, lives, _ = map(np.array, zip(*rows, strict=True))

    def deviance(log_ratio, slope, shape):
        scale = math.exp(log_ratio) * 0.6 * lab.b10 / (-math.log(0.9)) ** (1 / shape) * (loads / 60) ** -slope
        return -2 * stats.weibull_min.logpdf(lives, shape, scale=scale).sum()

    best = optimize.minimize(lambda values: deviance(*values), [0, 5, 2.5], method="Nelder-Mead", tol=1e-6).fun
    for ratio, root in ((1.0, result["statistic"]), (result["life_ratio_bound"], result["critical_value"])):
        held = optimize.minimize(
            lambda values, ratio=ratio: deviance(math.log(ratio), *values), [5, 2.5], method="Nelder-Mead", tol=1e-6
        )
        assert math.sqrt(held.fun - best) == pytest.approx(abs(root), abs=1e-4)


def test_a_level_without_a_failure_is_evidence_and_its_infinite_estimate_is_null(lab, ptsopt):
    rows = lab.level(200, 8) + [(100, 6e4, False)] * 8
    study = lab.study(PLAN | {"runout": [INF, 6e4]}, rule=SAFE)
    status, text, _ = ptsopt("verdict --json", lab.study_file(study), lab.file(rows))
    result = json.loads(text, parse_constant=pytest.fail)
    assert (status, result["status"], result["life_ratio"], result["fitted"]) == (0, "passed", None, None)
    assert 1 < result["life_ratio_bound"] < 10
    assert "evidence of a long life" in result["reason"]
    assert verdict(changed(study, requirement__rule="bootstrap"), lab.file(rows)).status == "inconclusive"


def test_no_failure_with_known_values_gives_the_bound_of_the_closed_form(lab):
    """The likelihood of n survivors is R^(n·(t/b10)^shape), and its upper bound is 1."""
    plan, known = {"loads": [60], "specimens": [9], "runout": [6e5]}, {"shape_known": True}
    result = verdict(lab.study(plan, rule=SAFE, life=known), lab.file([(60, 6e5, False)] * 9)).to_dict()
    b10 = 6e5 * (-2 * 9 * math.log(0.9) / result["critical_value"] ** 2) ** (1 / 2.5)
    assert (result["passed"], result["life_ratio_bound"]) == (True, pytest.approx(b10 / (0.6 * lab.b10), rel=1e-4))


@pytest.mark.parametrize(
    ("rows", "cause", "remedy"),
    [
        ([(200, 500, False)] * 8 + [(100, 3e4, False)] * 8, "No specimen failed", "Run it longer"),
        ([(200, life, True) for life in (1500, 1900, 2400, 2700)], "one load", "life.slope_tolerance"),
    ],
)
def test_results_that_cannot_tell_do_not_pass_and_say_what_would_help(lab, rows, cause, remedy):
    record = verdict(lab.study(PLAN, rule=SAFE, iterations=500), lab.file(rows))
    result = record.to_dict()
    assert (result["status"], result["passed"], result["statistic"]) == ("not_passed", False, 0)
    assert all(words in result["reason"] for words in ("cannot tell", cause, remedy))
    assert "no finite estimate" in record.summary()
    assert len(record.figure().axes) == 2


def test_lives_without_scatter_are_inconclusive(lab):
    rows = [(200, 2000, True)] * 2 + [(100, 2e4, True)] * 2
    assert verdict(lab.study(PLAN, rule=SAFE, iterations=500), lab.file(rows)).status == "inconclusive"


def test_a_level_that_fails_before_its_first_inspection_is_warned_of(lab):
    study = lab.study(
        {"loads": [200, 100], "specimens": [8, 12]}, rule=SAFE, iterations=500, lab={"inspect_every": 1e4}
    )
    result = verdict(study, lab.file(lab.level(200, 8, every=1e4) + lab.level(100, 12, every=1e4))).to_dict()
    assert warned(result, "Every specimen at 200 MPa had failed by its first inspection")
    assert result["critical_value"] >= stats.norm.ppf(0.9)


def test_a_pass_that_leans_on_wrong_values_is_warned_of_with_the_second_opinion():
    record, safe = fault("wrong_values"), fault("wrong_values", requirement__rule=SAFE).to_dict()
    result = record.to_dict()
    assert (result["passed"], safe["passed"], safe["second_opinion"]) == (True, False, None)
    assert result["second_opinion"] == {key: safe[key] for key in result["second_opinion"]}
    assert warned(result, "This pass leans on the planning values")
    # An independent simulation gives 31 % and about 10 %. The mark and the rate each rest on 2,000 tests.
    assert result["what_if"]["worst_pass_rate_at_s_0"] == pytest.approx(0.31, abs=0.05)
    assert safe["what_if"]["worst_pass_rate_at_s_0"] == pytest.approx(0.10, abs=0.035)
    assert (warned(result, "flatter and the scatter wider"), warned(safe, "no margin")) == (True, False)
    summary = " ".join(record.summary().split())
    assert all(words in summary for words in ("as planned, and at worst", "cannot see a curve", "Second opinion"))


def test_a_curved_line_is_found_as_fit_finds_it():
    result = fault("curved").to_dict()
    (check,) = (check for check in result["checks"] if check["check"] == "curvature")
    assert (check["outcome"], check["p_value"]) == ("doubt", pytest.approx(0.009, abs=5e-4))
    assert (result["passed"], warned(result, "is curved"), warned(result, "scatter differs")) == (True, True, True)


def test_a_verdict_that_depends_on_the_distribution_says_so():
    result = fault("other_distribution").to_dict()
    assert (result["passed"], result["other_distribution"]["passed"]) == (True, False)
    assert warned(result, "depends on the distribution: if the lives are Weibull")


def test_three_levels_on_a_straight_line_raise_no_doubt(lab):
    errors = np.log(-np.log1p(-(np.arange(8) + 0.5) / 8)) / 2.5
    rows = [(load, 3e6 * (load / 60) ** -5 * math.exp(error), True) for load in (200, 140, 100) for error in errors]
    study = lab.study({"loads": [200, 140, 100], "specimens": [8] * 3}, rule=SAFE)
    result = verdict(study, lab.file(rows)).to_dict()
    checks = {check["check"]: check["outcome"] for check in result["checks"]}
    assert (checks, result["warnings"]) == (dict.fromkeys(["curvature", "scatter", "distribution"], "fine"), [])
