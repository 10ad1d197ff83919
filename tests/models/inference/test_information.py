"""Expected information, against printed figures and against its definition as the variance of the score."""

import itertools
import math

import numpy as np
import pytest
from scipy import integrate, stats

from ptsopt.models.inference.information import (
    LineInformation,
    censored_information,
    group_information,
    inspected_information,
    regular_inspections,
)
from ptsopt.models.life.distributions import LOGISTIC, NORMAL, SMALLEST_EXTREME_VALUE
from ptsopt.models.life.mode import Knowledge

SCIPY = {SMALLEST_EXTREME_VALUE: stats.gumbel_l, NORMAL: stats.norm, LOGISTIC: stats.logistic}
each_standard = pytest.mark.parametrize("standard", SCIPY, ids=["sev", "normal", "logistic"])


def line_of(x, levels, slope=True, scatter=True):
    return LineInformation(np.array([x]), np.array(levels).T, Knowledge.estimating(slope, scatter))


def score_products(log_likelihood, step=1e-5):
    """The products of the derivatives in (location, σ), at (0, 1), by central differences."""
    location = (log_likelihood(step, 1) - log_likelihood(-step, 1)) / (2 * step)
    sigma = (log_likelihood(0, 1 + step) - log_likelihood(0, 1 - step)) / (2 * step)
    return np.array([location * location, location * sigma, sigma * sigma])


# Meeker and Escobar, chapter 10, as the R package SMRD prints it (lsinf): three decimals, and more for f12.
@pytest.mark.parametrize(
    ("standard", "z", "printed", "f12_tolerance"),
    [
        (SMALLEST_EXTREME_VALUE, -1, (0.308, -0.33663, 0.704), 5e-6),
        (SMALLEST_EXTREME_VALUE, 0, (0.632, -0.16448, 0.821), 5e-6),
        (SMALLEST_EXTREME_VALUE, 1, (0.934, 0.27208, 1.476), 5e-6),
        (NORMAL, -2, (0.134, -0.2759, 0.597), 5e-5),
        (NORMAL, 0, (0.818, -0.3989, 1.0), 5e-5),
        (NORMAL, 2, (0.997, -0.0137, 1.927), 5e-5),
    ],
)
def test_censored_information_is_as_smrd_prints_it(standard, z, printed, f12_tolerance):
    f11, f12, f22 = censored_information(standard, z)
    assert (f11, f22) == pytest.approx(printed[::2], abs=5e-4)
    assert f12 == pytest.approx(printed[1], abs=f12_tolerance)


@pytest.mark.parametrize(
    ("standard", "printed", "tolerance"), [(NORMAL, 5.43, 0.005), (SMALLEST_EXTREME_VALUE, 31.1, 0.05)]
)
def test_variance_factor_is_as_smrd_prints_it(standard, printed, tolerance):
    line = line_of([0.0], [censored_information(standard, standard.quantile(0.2))], slope=False)
    assert line.variance(standard.quantile(0.02)) == pytest.approx(printed, abs=tolerance)


def test_complete_lives_have_the_closed_forms():
    rest = 1 - np.euler_gamma
    assert censored_information(NORMAL, np.inf) == pytest.approx((1, 0, 2), abs=1e-7)
    assert censored_information(LOGISTIC, np.inf) == pytest.approx((1 / 3, 0, (3 + math.pi**2) / 9), abs=1e-7)
    assert censored_information(SMALLEST_EXTREME_VALUE, np.inf) == pytest.approx((1, rest, math.pi**2 / 6 + rest**2))


@each_standard
@pytest.mark.parametrize("size", [1, 2, 6, 40])
def test_a_sudden_death_group_has_the_information_of_its_minimum(standard, size):
    law = SCIPY[standard]
    z = np.linspace(law.ppf(1e-15), law.isf(1e-15), 8001)

    def log_density(location, sigma):
        return math.log(size) + law.logpdf(z, location, sigma) + (size - 1) * law.logsf(z, location, sigma)

    expected = integrate.simpson(score_products(log_density) * np.exp(log_density(0, 1)), x=z)
    assert group_information(standard, size) == pytest.approx(expected, abs=1e-6)


@each_standard
@pytest.mark.parametrize("z_stop", [-0.4, 0.3, 1.7])
def test_inspections_have_the_information_of_their_counts(standard, z_stop):
    inspections = np.array([-2.0, -1.1, 0.3, 0.9])
    edges = np.array([-np.inf, *inspections[inspections < z_stop], z_stop, np.inf])

    def log_cells(location, sigma):
        return np.log(np.diff(SCIPY[standard].cdf(edges, location, sigma)))

    expected = score_products(log_cells) @ np.exp(log_cells(0, 1))
    assert inspected_information(standard, inspections, z_stop) == pytest.approx(expected, abs=1e-7)


@each_standard
def test_an_inspected_group_has_the_information_of_when_it_stops_and_how_many_failed(standard):
    size, edges = 4, np.array([-np.inf, -2.0, -1.1, -0.3, 0.4])

    def log_outcomes(location, sigma):
        alive = SCIPY[standard].sf(edges, location, sigma)
        stops = [
            math.comb(size, failed) * (before - after) ** failed * after ** (size - failed)
            for before, after in itertools.pairwise(alive)
            for failed in range(1, size + 1)
        ]
        return np.log([*stops, alive[-1] ** size])

    chances = np.exp(log_outcomes(0, 1))
    assert chances.sum() == pytest.approx(1)
    found = inspected_information(standard, edges[1:-1], edges[-1], group=size)
    assert found == pytest.approx(score_products(log_outcomes) @ chances, abs=1e-7)


@each_standard
def test_frequent_inspections_lose_next_to_nothing(standard):
    inspections = regular_inspections(standard, z_first=-30.0, sigma=0.5)
    assert inspected_information(standard, inspections, 0.5) == pytest.approx(
        censored_information(standard, 0.5), abs=1e-4
    )


@pytest.mark.parametrize(("slope", "scatter"), list(itertools.product([True, False], repeat=2)))
def test_line_variance_is_that_of_the_inverted_matrix(slope, scatter):
    x, z = [0.4, 0.7, 1.3], -1.9
    levels = [censored_information(SMALLEST_EXTREME_VALUE, stop) for stop in (-1.5, 0.0, 2.0)]
    matrix = np.zeros((3, 3))
    for at, (f11, f12, f22) in zip(x, levels, strict=True):
        chain = np.array([[1, at, 0], [0, 0, 1]])
        matrix += chain.T @ np.array([[f11, f12], [f12, f22]]) @ chain
    kept = np.array([True, slope, scatter])
    gradient = np.array([1, 0, z])[kept]
    expected = gradient @ np.linalg.solve(matrix[np.ix_(kept, kept)], gradient)
    assert line_of(x, levels, slope, scatter).variance(z) == pytest.approx(expected)


def test_one_level_cannot_tell_a_slope():
    assert line_of([0.7], [censored_information(NORMAL, 0.0)]).variance(-1.0) == np.inf
