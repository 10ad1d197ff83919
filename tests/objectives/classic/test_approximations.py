"""Against Grundler, Dazer and Herzig, Statistical Power Analysis in Reliability Demonstration Testing."""

import math

import numpy as np
import pytest
from scipy import stats

from ptsopt.models.testing.plan import Level
from ptsopt.objectives.classic.approximations import (
    likelihood_formula,
    sample_quantile_bootstrap,
    sample_quantile_formula,
)
from ptsopt.objectives.success.simulation import Simulation
from ptsopt.studies.reading.study.loading import load
from ptsopt.studies.reading.study.resolving import resolve

SCALE, SHAPE, REQUIRED = 596.37, 9.598, 400
WEIBULL = {"distribution": "weibull", "characteristic_life": SCALE, "shape": SHAPE}
LIVES = [
    (WEIBULL, stats.weibull_min(SHAPE, scale=SCALE)),
    ({"distribution": "lognormal", "median_life": 800, "sigma": 0.3}, stats.lognorm(0.3, scale=800)),
    ({"distribution": "loglogistic", "median_life": 800, "sigma": 0.2}, stats.fisk(5, scale=800)),
]


def problem(life=WEIBULL, **requirement):
    requirement = {"reliability": 0.95, "confidence": 0.9, "life": REQUIRED} | requirement
    return resolve(load({"life": {"law": "none", **life}, "requirement": requirement})).problem


def test_equations_27_and_41_for_the_battery():
    """Computed independently from the paper's equations, with its misprints corrected, for its 48 specimens."""
    assert sample_quantile_formula(problem(), 48) == pytest.approx(0.5428, abs=5e-5)
    assert likelihood_formula(problem(), Level(0, 48)) == pytest.approx(0.8041, abs=5e-5)


@pytest.mark.parametrize(("life", "lives"), LIVES)
def test_equation_27_for_each_distribution(life, lives):
    reliable = lives.ppf(0.05)
    sd = math.sqrt(0.05 * 0.95 / 30) / lives.pdf(reliable)
    expected = stats.norm.sf(stats.norm.ppf(0.9, REQUIRED, sd * REQUIRED / reliable), reliable, sd)
    assert sample_quantile_formula(problem(life), 30) == pytest.approx(expected)


def written_out_sd(scale, level):
    """Equations 29 to 38, with the sign in 31 and the power of T in 38 corrected."""
    n, b = level.specimens, SHAPE
    lives = scale * (-np.log(1 - (np.arange(1, n + 1) - 0.3) / (n + 0.4))) ** (1 / b)
    stop = lives[level.failures - 1] if level.failures else level.runout
    failures, ratio = (lives <= stop).sum(), np.minimum(lives, stop) / scale
    tt = b / scale**2 * (failures - (b + 1) * (ratio**b).sum())
    bb = -failures / b**2 - (np.log(ratio) ** 2 * ratio**b).sum()
    tb = (-failures + ((1 + b * np.log(ratio)) * ratio**b).sum()) / scale
    hazard = -math.log(0.95)
    gradient = hazard ** (1 / b) * np.array([1, -scale / b**2 * math.log(hazard)])
    return math.sqrt(gradient @ np.linalg.inv(-np.array([[tt, tb], [tb, bb]])) @ gradient)


@pytest.mark.parametrize("level", [Level(0, 10), Level(0, 40, failures=28), Level(0, 60, runout=560)])
def test_equation_41_under_censoring(level):
    reliable = SCALE * (-math.log(0.95)) ** (1 / SHAPE)
    critical = stats.norm.ppf(0.9, REQUIRED, written_out_sd(SCALE * REQUIRED / reliable, level))
    expected = stats.norm.sf(critical, reliable, written_out_sd(SCALE, level))
    assert likelihood_formula(problem(), level) == pytest.approx(expected)


def test_equation_41_with_a_known_shape_tends_to_a_variance_of_one_over_n():
    s, scatter = 0.005, 1 / SHAPE / math.sqrt(4000)
    known = problem(WEIBULL | {"shape_known": True}, safety_distance=s)
    expected = stats.norm.cdf(s / scatter - stats.norm.ppf(0.9) * (1 - s))
    assert likelihood_formula(known, Level(0, 4000)) == pytest.approx(expected, abs=1e-4)


def test_equation_41_gives_no_figure_without_failures():
    assert math.isnan(likelihood_formula(problem(), Level(0, 10, runout=100)))


def test_without_a_margin_every_method_gives_one_minus_the_confidence():
    """The paper's Figure 7."""
    none = problem(safety_distance=0)
    assert sample_quantile_formula(none, 10) == pytest.approx(0.1)
    assert likelihood_formula(none, Level(0, 10)) == pytest.approx(0.1)
    assert sample_quantile_bootstrap(none, 10, Simulation(5000, (1,)))[0] == pytest.approx(0.1, abs=2 / 5000)


@pytest.mark.parametrize(("life", "lives"), LIVES)
@pytest.mark.parametrize(("specimens", "rank"), [(5, 1), (33, 2), (93, 5)])
def test_the_sample_quantile_bootstrap_where_it_is_an_order_statistic(life, lives, specimens, rank):
    """The failed fraction at the i-th of n lives has a beta distribution."""
    fraction = stats.beta(rank, specimens - rank + 1)
    critical = lives.ppf(fraction.ppf(0.9)) * REQUIRED / lives.ppf(0.05)
    p_ts, error = sample_quantile_bootstrap(problem(life), specimens, Simulation(20_000, (1,)))
    assert p_ts == pytest.approx(fraction.sf(lives.cdf(critical)), abs=4 * error)
