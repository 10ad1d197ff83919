"""The checks and intervals of a fit, against the closed forms of complete lognormal samples."""

import numpy as np
import pytest
from scipy import stats

from ptsopt.models.inference.estimation import fit_data
from ptsopt.models.inference.fit_bounds import Bounds
from ptsopt.models.inference.fit_checks import check_curvature, check_exponential, check_scatter
from ptsopt.models.life.distributions import DISTRIBUTIONS
from ptsopt.models.life.mode import Knowledge, Mode
from ptsopt.models.life.stresses import Stresses
from ptsopt.models.testing.life_data import LifeData

LOADS = np.repeat([100.0, 140.0, 200.0], 8)


def fitted(lives, distribution="lognormal", loads=LOADS, runout=np.inf):
    data = LifeData(loads, np.minimum(lives, runout), np.where(lives < runout, lives, np.inf), np.ones(len(loads), int))
    model = Mode(Stresses.one("woehler"), DISTRIBUTIONS[distribution], 0.0, 0.0, 1.0)
    return data, fit_data(data, model, Knowledge.estimating(scatter=distribution != "exponential"))


@pytest.fixture
def lives():
    return np.exp(30 - 4 * np.log(LOADS) + 0.5 * np.random.default_rng(1).standard_normal(len(LOADS)))


def test_curvature_is_the_f_test_of_a_parabola(lives):
    lives = lives * np.where(LOADS == 140, 1.6, 1)
    data, fit = fitted(lives)
    line, parabola = (np.polyfit(np.log(LOADS), np.log(lives), degree, full=True)[1][0] for degree in (1, 2))
    check = check_curvature(data, fit.mode, Knowledge.estimating())
    assert check.statistic == pytest.approx(24 * np.log(line / parabola))
    assert check.p_value == pytest.approx(stats.f.sf((line - parabola) / (parabola / 21), 1, 21))


def test_two_loads_cannot_show_a_curve(lives):
    data, fit = fitted(lives[:16], loads=LOADS[:16])
    assert check_curvature(data, fit.mode, Knowledge.estimating()) is None


def test_a_level_that_outlives_the_line_shows_a_curve(lives):
    data, fit = fitted(np.where(LOADS == 100, 1e9, lives), runout=1e7)
    assert check_curvature(data, fit.mode, Knowledge.estimating()).p_value < 0.001


def test_equal_scatter_is_bartletts_test(lives):
    data, fit = fitted(lives * np.where(LOADS == 200, np.exp(np.tile([1, -1], 12)), 1))
    groups = np.log(data.lower).reshape(3, 8)
    check = check_scatter(data, fit.mode)
    variances = groups.var(axis=1)
    assert check.sigmas == pytest.approx(np.sqrt(variances))
    assert check.statistic == pytest.approx(24 * np.log(variances.mean()) - 8 * np.log(variances).sum())
    # The two small-sample factors agree but for terms in 1/n².
    assert stats.chi2.isf(check.p_value, 2) == pytest.approx(stats.bartlett(*groups).statistic, rel=1 / 8**2)


def test_with_a_load_for_each_specimen_the_halves_are_compared():
    loads = np.linspace(100, 200, 40)
    errors = np.random.default_rng(1).standard_normal(40) * np.where(loads < 150, 1.0, 0.2)
    data, fit = fitted(np.exp(30 - 4 * np.log(loads) + errors), loads=loads)
    check = check_scatter(data, fit.mode)
    assert check.loads == [(100, loads[19]), (loads[20], 200)]
    assert check.p_value < 0.001


def test_wear_out_is_not_exponential(lives):
    data, fit = fitted(lives, "exponential")
    check, shape = check_exponential(data, fit, Knowledge.estimating(scatter=False))
    assert shape == pytest.approx(1 / fitted(lives, "weibull")[1].mode.sigma)
    assert check.p_value < 0.001


def test_intervals_are_those_of_least_squares(lives):
    _, fit = fitted(lives)
    bounds, x, sigma, z = (
        Bounds(fit.mode, fit.covariance, 0.9),
        np.log(LOADS),
        fit.mode.sigma,
        stats.norm.ppf(0.95),
    )
    spread = np.sum((x - x.mean()) ** 2)
    assert bounds.b1().upper - bounds.b1().estimate == pytest.approx(z * sigma / np.sqrt(spread))
    assert bounds.sigma().upper == pytest.approx(sigma * np.exp(z / np.sqrt(2 * 24)))
    error = np.sqrt(1 / 24 + (np.log(60) - x.mean()) ** 2 / spread + stats.norm.ppf(0.1) ** 2 / (2 * 24))
    b10 = bounds.life(60, 0.1)
    assert b10.lower == pytest.approx(b10.estimate * np.exp(-z * sigma * error))
    expected = stats.norm.sf(stats.norm.ppf(0.1) + np.array([0, z, -z]) * error)
    assert tuple(bounds.reliability(60, b10.estimate)) == pytest.approx(expected)
