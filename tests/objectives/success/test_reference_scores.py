"""Scores against an independent implementation, printed figures and closed forms."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from scipy import integrate, stats

from ptsopt.studies import score
from support import TABLE_1, as_planned, binomial_error, changed

CASES = json.loads(Path(__file__).with_name("reference_p_ts.json").read_text(encoding="utf-8"))["cases"]
THEIRS, OURS = 200_000, 50_000
BOTH = 4 * math.sqrt(1 + OURS / THEIRS)  # four standard errors of the difference, in units of ours
PRINTED = 0.0005


@pytest.mark.parametrize("case", CASES, ids=[case["name"] for case in CASES])
def test_reference_case(case):
    study, expected = changed(case["study"], plan=case["plan"]), case["expected"]
    found = as_planned(study, iterations=OURS)
    calibrated = as_planned(changed(study, requirement__rule="calibrated"), iterations=OURS)

    assert found["safety_distance"] == pytest.approx(expected["safety_distance"], abs=1e-4)
    assert found["p_ts"]["analytic"] == pytest.approx(expected["analytic"], abs=1e-4)
    for rule, scored in (("bootstrap", found), ("calibrated", calibrated)):
        assert found["p_ts"][rule] == pytest.approx(expected[rule], abs=BOTH * scored["standard_error"] + PRINTED)
    for name in ("fisher", "inconclusive", "fisher_pass_rate_at_s_0"):
        error = binomial_error(expected[name], OURS)
        assert (found | found["p_ts"])[name] == pytest.approx(expected[name], abs=BOTH * error + PRINTED)

    # The error of a 90 % quantile is 1.71·sd/√n for a normal sample, and that quantile lies about 1.28 sd out.
    ratio = expected["critical_life_ratio"]
    error = 1.71 / 1.28 * math.log(ratio) / math.sqrt(OURS * (1 - expected["inconclusive"]))
    assert found["critical_life_ratio"] == pytest.approx(ratio, abs=BOTH * error * ratio + PRINTED)
    for name, rounding in (("cost", 0.5), ("hours", 0.05)) if "cost" in expected else ():
        error = 1.71 / 1.28 * (expected[name]["upper"] - expected[name]["median"]) / math.sqrt(OURS)
        del found[name]["mean"]  # the reference has none
        assert found[name] == pytest.approx(expected[name], abs=BOTH * error + rounding)


@pytest.mark.parametrize(("specimens", "p_ts", "millions"), [(48, 0.807, 10.98), (56, 0.848, 12.81)])
def test_battery(specimens, p_ts, millions):
    """Costs as printed by Grundler, Dazer and Herzig; P_ts without their shift, known to 0.001."""
    found = as_planned(changed("battery", plan={"specimens": [specimens]}), iterations=200_000)
    assert found["safety_distance"] == pytest.approx(0.086, abs=5e-4)
    assert found["p_ts"]["bootstrap"] == pytest.approx(p_ts, abs=4 * math.hypot(found["standard_error"], 0.001))
    # Their 10,000 iterations leave an error of 1.25·215,000/100 in a median.
    assert found["cost"]["median"] == pytest.approx(millions * 1e6, abs=5000 + 4 * 2700)
    assert found["hours"] is None


def test_battery_cost_scatters_as_printed():
    found = as_planned(changed("battery", budget__certainty=stats.norm.cdf(1)), iterations=200_000)["cost"]
    assert found["upper"] - found["median"] == pytest.approx(195_000, abs=500 + 4 * 195_000 / math.sqrt(2 * 10_000))


@pytest.mark.parametrize(
    ("rule", "p_ts", "at_s_0"), [("bootstrap", 0.86, 0.1), ("calibrated", 0.72, 0.1), ("fisher", 0.82, 0.17)]
)
def test_table_of_rules(rule, p_ts, at_s_0):
    """From an independent simulation, good to one point."""
    found = score(changed(TABLE_1, requirement__rule=rule), iterations=200_000).to_dict()
    assert found["p_ts"][rule] == pytest.approx(p_ts, abs=0.01)
    assert found["pass_rate_at_s_0"] == pytest.approx(at_s_0, abs=0.01)
    assert any("not the 10 %" in warning for warning in found["warnings"]) == (rule == "fisher")


@pytest.mark.parametrize(("rule", "rate"), [("bootstrap", 0.18), ("calibrated", 0.10)])
def test_only_the_calibrated_rule_survives_a_wrong_shape(rule, rate):
    study = changed(TABLE_1, requirement__rule=rule, uncertainty={"scatter": [1.8, 2.5]})
    assert score(study, iterations=200_000).to_dict()["sensitivity"]["worst_corner"]["pass_rate"] == pytest.approx(
        rate, abs=0.01
    )


LOGNORMAL = {
    "life": {"law": "none", "distribution": "lognormal", "median_life": 1000, "sigma": 0.5},
    "requirement": {"reliability": 0.9, "confidence": 0.9, "life": 380},
    "plan": {"specimens": 12},
}


@pytest.mark.parametrize("at_field_load", [False, True])
def test_calibrated_is_the_noncentral_t_test(at_field_load):
    study = changed(LOGNORMAL, requirement__rule="calibrated")
    if at_field_load:
        study = changed(
            study, life__law="woehler", life__slope=4, life__reference_load=70, requirement__load=70, plan__loads=[70]
        )
    found = as_planned(study, iterations=200_000)
    critical = stats.nct.ppf(0.9, 11, math.sqrt(12) * stats.norm.ppf(0.9))
    exact = stats.nct.sf(critical, 11, math.sqrt(12) * math.log(1000 / 380) / 0.5)
    assert found["p_ts"]["calibrated"] == pytest.approx(exact, abs=4 * found["standard_error"])


def test_a_known_sigma_gives_the_z_test_under_every_rule():
    exact = stats.norm.cdf(math.sqrt(12) * (math.log(1000 / 380) / 0.5 - stats.norm.ppf(0.9)) - stats.norm.ppf(0.9))
    for rule in ("bootstrap", "calibrated", "fisher", "fisher_rba", "likelihood_ratio"):
        found = as_planned(changed(LOGNORMAL, life__shape_known=True, requirement__rule=rule))
        assert found["p_ts"]["analytic"] == pytest.approx(exact, abs=1e-6)
        assert found["p_ts"][rule] == pytest.approx(exact, abs=4 * found["standard_error"])


def test_exponential_lives_stopped_at_a_failure_give_the_chi_squared_test():
    life = {"law": "none", "distribution": "exponential", "characteristic_life": 7000}
    found = as_planned(changed(LOGNORMAL, life=life, plan={"specimens": 20, "failures": 8}), iterations=100_000)
    margin = -7000 * math.log(0.9) / 380
    assert found["p_ts"]["bootstrap"] == pytest.approx(
        stats.chi2.sf(stats.chi2.ppf(0.9, 16) / margin, 16), abs=4 * found["standard_error"]
    )


def test_bias_adjusted_bound_against_its_closed_form():
    """Given the scatter of a normal sample, the test is one on its mean."""
    count, z = 12, stats.norm.ppf(0.9)
    shrink = (math.sqrt(2 / (count - 1)) * math.gamma(count / 2) / math.gamma((count - 1) / 2)) ** 3.52

    def passing(chi_squared):
        sigma = 0.5 * math.sqrt(chi_squared / count) / shrink
        bar = z * sigma * (1 + math.sqrt((1 + z * z / (1 + shrink**2)) / count))
        return stats.norm.cdf((math.log(1000 / 380) - bar) * math.sqrt(count) / 0.5) * stats.chi2.pdf(
            chi_squared, count - 1
        )

    found = as_planned(changed(LOGNORMAL, requirement__rule="fisher_rba"), iterations=200_000)
    assert found["p_ts"]["fisher_rba"] == pytest.approx(
        integrate.quad(passing, 0, 100)[0], abs=4 * found["standard_error"]
    )


@pytest.mark.parametrize("runout", [math.inf, 25_000])
def test_standard_error_is_the_spread_over_seeds(runout):
    study = changed(
        TABLE_1, requirement__safety_distance=0.35, plan={"loads": [200, 100], "specimens": [10, 20], "runout": runout}
    )
    scores = [as_planned(study, seed=seed, iterations=4000) for seed in range(100)]
    spread = np.std([scored["p_ts"]["bootstrap"] for scored in scores], ddof=1)
    assert np.mean([scored["standard_error"] for scored in scores]) == pytest.approx(
        spread, rel=3.5 / math.sqrt(2 * 99)
    )
