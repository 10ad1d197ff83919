import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from ptsopt.objectives.success import binomial


def test_pass_probability_is_the_binomial_sum():
    specimens, failures = np.arange(1, 30)[:, None, None], np.arange(6)[:, None]
    fractions = np.array([0, 1e-9, 0.1, 0.9, 1])
    expected = stats.binom.cdf(failures, specimens, fractions)
    assert binomial.pass_probability(specimens, failures, fractions) == pytest.approx(expected)


@settings(derandomize=True, deadline=None)
@given(st.integers(0, 60), st.floats(1e-7, 0.999), st.floats(0.01, 0.9999))
def test_fewest_specimens_reach_the_confidence_and_one_less_do_not(failures, fraction, confidence):
    specimens = binomial.fewest_specimens(failures, fraction, confidence)
    assert stats.binom.cdf(failures, specimens, fraction) <= (1 - confidence) * (1 + 1e-9)
    assert stats.binom.cdf(failures, specimens - 1, fraction) > (1 - confidence) * (1 - 1e-9)


@settings(derandomize=True, deadline=None)
@given(st.integers(1, 5000), st.integers(0, 20), st.sampled_from([0.5, 0.9, 0.95, 0.999]))
def test_the_least_fraction_leads_back_to_its_specimens(survivors, failures, confidence):
    fraction = binomial.least_fraction_failing(survivors + failures, failures, confidence)
    assert binomial.fewest_specimens(failures, fraction, confidence) == survivors + failures


def test_a_confidence_that_is_met_exactly_needs_no_further_specimen():
    assert binomial.fewest_specimens(0, 1 - 0.9, 0.19) == 2


def test_nothing_failing_is_refused():
    with pytest.raises(ValueError, match="nothing can fail"):
        binomial.fewest_specimens(0, 0.0, 0.9)


@pytest.mark.parametrize(
    ("null", "ratio", "risk"), list(itertools.product([0.1, 0.45, 0.97], [0.1, 0.55], [0.05, 0.3]))
)
def test_two_risk_plan_is_the_first_in_an_enumeration(null, ratio, risk):
    specimens, failures = np.arange(1, 400)[:, None], np.arange(100)
    held = (stats.binom.cdf(failures, specimens, null) <= 0.1) & (
        stats.binom.sf(failures, specimens, ratio * null) <= risk
    )
    row, column = np.argwhere(held)[0]
    assert binomial.two_risk_plan(null, ratio * null, 0.9, risk, 10**6) == (row + 1, column)


def test_two_risk_plan_gives_up_on_products_that_are_too_alike():
    assert binomial.two_risk_plan(0.1, 0.0999, 0.9, 0.2, 10**6) is None
