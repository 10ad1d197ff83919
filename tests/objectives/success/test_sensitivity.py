"""With lognormal lives, a known σ and a known slope, every figure has a closed form."""

import math
from dataclasses import replace

import pytest
from scipy import integrate, stats

from ptsopt.models.testing.plan_batch import PlanBatch
from ptsopt.objectives.success.surrogate import chances
from ptsopt.studies import score
from ptsopt.studies.reading.study.loading import load
from ptsopt.studies.reading.study.resolving import resolve
from support import binomial_error, changed

Z, END, ITERATIONS = stats.norm.ppf(0.9), stats.norm.ppf(0.95), 30_000
STUDY = {
    "life": {
        "law": "woehler",
        "distribution": "lognormal",
        "reference_load": 100,
        "median_life": 1000,
        "slope": 4,
        "sigma": 0.5,
        "slope_known": True,
        "shape_known": True,
    },
    "requirement": {"reliability": 0.9, "confidence": 0.9, "load": 100, "life": 380},
    "plan": {"loads": [150], "specimens": [10]},
    "uncertainty": {"life": [600, 1500], "slope": [3.8, 4.3], "scatter": [0.4, 0.65]},
    "search": {"iterations": 3 * ITERATIONS},
}


def pass_rate(life=1000, slope=4, sigma=0.5):
    estimate = math.log(life / 380) + (4 - slope) * math.log(1.5) - 0.5 * Z
    return stats.norm.cdf((estimate * math.sqrt(10) - 0.5 * Z) / sigma)


def near(share):
    """The critical value adds its own error, which at a third of the variance is at most as large again."""
    return pytest.approx(share, abs=4 * math.sqrt(2) * binomial_error(0.5, ITERATIONS))


def test_the_ends_and_the_worst_corner():
    found = score(STUDY).to_dict()["sensitivity"]
    for name, keyword in (("life", "life"), ("slope", "slope"), ("scatter", "sigma")):
        for end, value in zip(found["ends"][name], STUDY["uncertainty"][name], strict=True):
            assert (end["value"], end["p_ts"]) == (value, near(pass_rate(**{keyword: value})))
    assert found["ends"]["life"][0]["safety_distance"] == pytest.approx(1 - 380 / 600 * math.exp(0.5 * Z))
    worst = pass_rate(380 * math.exp(0.65 * Z), 3.8, 0.65)
    assert found["worst_corner"] == {"slope": 3.8, "scatter": 0.65, "pass_rate": near(worst)}


def test_the_average_counts_only_products_with_a_margin():
    study = changed(STUDY, uncertainty={"life": [600, 1500]}, search__robust=True)
    lives, least = stats.lognorm(math.log(2.5) / (2 * END), scale=math.sqrt(600 * 1500)), 380 * math.exp(0.5 * Z)
    exact = integrate.quad(lambda life: pass_rate(life) * lives.pdf(life), least, 1e4)[0]
    found = score(study).to_dict()
    assert found["sensitivity"]["chance_of_no_margin"] == pytest.approx(lives.cdf(least), abs=1e-4)
    assert found["p_ts_averaged"] == near(exact)
    assert score(changed(study, search__robust=False)).to_dict()["sensitivity"]["averaged"] == near(exact)

    resolved = resolve(load(study))
    plans = PlanBatch.of([resolved.plan])
    surrogate = chances(replace(resolved.problem, robust=True), plans).merit
    assert surrogate == pytest.approx(exact, abs=0.5 / 32)  # the midpoint rule with 32 products, on a rising curve


def test_the_robust_surrogate_knows_the_bias_of_a_wrongly_trusted_value():
    resolved = resolve(load(changed(STUDY, uncertainty={"slope": [4.3, 4.3], "scatter": [0.6, 0.6]})))
    plans = PlanBatch.of([resolved.plan])
    surrogate = chances(replace(resolved.problem, robust=True), plans).merit
    assert surrogate == pytest.approx(pass_rate(slope=4.3, sigma=0.6), abs=1e-6)


def test_a_success_run_keeps_its_time_when_the_product_changes():
    found = score(changed(STUDY, plan={"loads": [150], "specimens": 22, "lifetimes": 1})).to_dict()["sensitivity"]
    surviving = stats.lognorm(0.5, scale=1000 / 1.5**4.3).sf(380 / 1.5**4)
    assert found["ends"]["slope"][1]["p_ts"] == pytest.approx(surviving**22)
