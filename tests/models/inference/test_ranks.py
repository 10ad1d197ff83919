"""Plotting positions, against cases solved by hand."""

import numpy as np
import pytest

from ptsopt.models.inference.ranks import adjusted_ranks, assumed_count, plotting_positions
from ptsopt.models.testing.life_data import LifeData

INF = np.inf


def data(*rows):
    lower, upper, counts = np.array(rows, dtype=float).T
    return LifeData(np.zeros(len(rows)), lower, upper, counts.astype(int))


def test_a_runout_passes_its_rank_on_to_the_later_failures():
    lives, ranks = adjusted_ranks(data((40, 40, 1), (10, 10, 1), (20, INF, 1), (30, 30, 1), (40, INF, 1)))
    assert lives.tolist() == [10, 30, 40]
    assert ranks == pytest.approx([1, 1 + 5 / 4, 1 + 2 * 5 / 4])


def test_a_count_equals_repeated_rows():
    grouped = adjusted_ranks(data((5, INF, 2), (10, 10, 3)))
    single = adjusted_ranks(data(*[(5, INF, 1)] * 2, *[(10, 10, 1)] * 3))
    assert np.array(grouped) == pytest.approx(np.array(single))


def test_common_inspections_give_the_share_found_failed():
    lives, fractions = plotting_positions(data((0, 100, 2), (100, 200, 3), (200, INF, 5)))
    assert lives.tolist() == [100, 200]
    assert fractions == pytest.approx([1.7 / 10.4, 4.7 / 10.4])


def test_specimens_inspected_once_give_the_share_at_each_age():
    _, fractions = plotting_positions(data((0, 100, 2), (100, INF, 8), (0, 200, 6), (200, INF, 4)))
    assert fractions == pytest.approx([(0.2 * 20 - 0.3) / 20.4, (0.6 * 20 - 0.3) / 20.4])


def test_the_count_of_assumed_lives():
    # Piña-Monarrez et al. 2016, sections 4 and 5.1.
    assert (assumed_count(0.96), assumed_count(0.9)) == (25, 10)
