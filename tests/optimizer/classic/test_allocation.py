"""The searches of an allocation, against enumeration."""

import itertools

import numpy as np
import pytest

from ptsopt.models.inference.observation import Observation
from ptsopt.models.life.distributions import DISTRIBUTIONS
from ptsopt.models.life.mode import Mode
from ptsopt.models.life.stresses import Stresses
from ptsopt.optimizer.classic import allocation


def drawn_question(seed):
    """Loads run from 0 in use to 1, where most specimens fail by a time of 1."""
    generator = np.random.default_rng(seed)
    distribution = DISTRIBUTIONS[("weibull", "lognormal", "loglogistic")[seed % 3]]
    product = Mode(Stresses.one("linear"), distribution, generator.uniform(0.5, 5), 0.0, generator.uniform(0.2, 1.2))
    product = Mode(product.stresses, distribution, product.b0, -product.b0 - generator.uniform(0, 3), product.sigma)
    observation = Observation(runout=1.0, inspections=5 if seed % 2 else None)
    return allocation.Extrapolation(product, 0.0, generator.uniform(-4, 0), True), observation


@pytest.mark.parametrize("seed", range(18))
def test_no_two_level_plan_on_a_grid_is_better(seed):
    question, observation = drawn_question(seed)
    levels, shares = allocation.best_plan(question, observation, 0.0, 1.0)
    grid = question.levels(np.linspace(0, 1, 140), [observation] * 140)
    low = np.linspace(0.005, 0.995, 67)
    enumerated = grid.chosen(np.array(np.triu_indices(140, 1))[..., None]).variance(np.array([low, 1 - low])[:, None])
    assert levels.variance(shares) <= enumerated.min() * (1 + 1e-6)


@pytest.mark.parametrize("seed", range(18))
def test_no_shares_and_no_whole_allocation_are_better(seed):
    question, observation = drawn_question(seed)
    levels = question.levels([0.3, 0.5, 0.75, 1.0], [observation] * 4)
    total = 24
    every = np.array([(*head, total - sum(head)) for head in itertools.product(range(total + 1), repeat=3)])
    best = levels.variance(every[every[:, 3] >= 0].T).min()
    shares, least = allocation.best_shares(levels), np.zeros(4, dtype=int)
    assert levels.variance(shares) <= best * (1 + 1e-6)
    whole = allocation.best_whole(levels, allocation.rounded_shares(shares, total, least), least, range(4))
    assert levels.variance(whole) == pytest.approx(best)


def test_rounding_keeps_the_total_and_the_least():
    assert allocation.rounded_shares(np.array([0.96, 0.02, 0.02]), 5, np.ones(3, dtype=int)).tolist() == [3, 1, 1]
    assert allocation.rounded_shares(np.array([0.46, 0.35, 0.19]), 10, np.zeros(3, dtype=int)).tolist() == [5, 3, 2]
