import math

import pytest
from scipy import stats

from ptsopt.studies import score
from support import changed


def run(base, plan, **changes):
    return score(changed(base, plan=plan, **changes), iterations=4000).to_dict()


def test_the_battery_as_printed():
    """Grundler, Dazer and Herzig: 37.8 % with 45 specimens, and EUR 7.29 million if none fails."""
    found = run("battery", {"specimens": 45, "failures_allowed": 0}, budget__certainty=0.9)
    assert found["p_ts"] == pytest.approx(dict.fromkeys(found["p_ts"], 0.378), abs=5e-4)
    assert found["confidence"] == pytest.approx(1 - 0.95**45)
    assert found["cost"]["upper"] == pytest.approx(7.29e6)
    assert (found["inconclusive"], found["standard_error"], found["warnings"]) == (0, 0, [])


def test_one_specimen_too_few_proves_nothing():
    found = run("battery", {"specimens": 44, "lifetimes": 1})
    assert found["p_ts"]["bootstrap"] == 0
    assert "It needs 45 specimens" in found["warnings"][0]


@pytest.mark.parametrize("loads", [None, [200]])
def test_failures_allowed_a_lifetime_ratio_and_a_raised_load(loads):
    found = run("gear", {"loads": loads, "specimens": 12, "failures_allowed": 2, "lifetimes": 2.2}, lab__rigs=None)
    at_60 = 1.1e3 * 2**5 + 9e3 * 1.5**5 + 9e4 + 8e5 / 1.5**5
    lives = stats.weibull_min(2.5, scale=1e6 / math.log(2) ** 0.4)
    assert found["confidence"] == pytest.approx(stats.binom.sf(2, 12, 1 - 0.9 ** (2.2**2.5)))
    assert found["p_ts"]["bootstrap"] == pytest.approx(stats.binom.cdf(2, 12, lives.cdf(2.2 * at_60)))
    assert found["test_time"] == pytest.approx(2.2 * (at_60 * 0.3**5 if loads else 900_100))
    assert found["hours"]["median"] == pytest.approx(found["test_time"] / 3600)
    trusted = [("shape_known" in text, "slope_known" in text) for text in found["warnings"]]
    assert trusted[: 1 + bool(loads)] == [(True, False), (False, True)][: 1 + bool(loads)]


def test_an_allowable_damage_sum_lengthens_a_run_at_one_load():
    plan = {"loads": [200], "specimens": 22, "lifetimes": 1}
    assert run("gear", plan, life__damage_sum=0.5)["test_time"] == pytest.approx(2 * run("gear", plan)["test_time"])
