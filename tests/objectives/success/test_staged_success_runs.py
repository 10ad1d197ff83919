"""Success runs in stages, against sums by hand."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from ptsopt.models.testing.plan import Stages, SuccessRun
from ptsopt.objectives.lab import Prices
from ptsopt.objectives.success import success_run
from ptsopt.objectives.success.score import score_plans
from ptsopt.objectives.success.second_stage import second_stage
from ptsopt.objectives.success.simulation import Simulation
from ptsopt.studies.reading.study.loading import load
from ptsopt.studies.reading.study.resolving import resolve
from support import changed

PROBLEM = replace(resolve(load(changed("gear"))).problem, prices=Prices(per_specimen=1, per_level=100))


def test_a_second_chance_after_one_failure_costs_confidence():
    found = second_stage(PROBLEM, SuccessRun(22))
    assert found.added == 16
    assert found.confidence == pytest.approx(1 - 0.9**22 - 22 * 0.1 * 0.9**37)

    (first,), (added,) = found.kept.stages.added
    risks = [0.9**first + first * 0.1 * 0.9 ** (first - 1 + more) for more in (added, added - 1)]
    assert risks[0] <= 0.1 < risks[1]
    assert success_run.confidence(PROBLEM, found.kept) == pytest.approx(1 - risks[0])


def test_a_run_whose_stages_lose_the_confidence_passes_nothing():
    plan = SuccessRun(38, 1, stages=Stages((1, 1), (0,), ((22,), (16,))))
    (found,) = score_plans(PROBLEM, [plan], Simulation(100, (1,)))
    assert found.merit == 0
    assert [look.chance_of_passing for look in found.stages] == [0, 0]


def test_three_stages_against_an_enumeration():
    sizes, iterations = (30, 25, 35), 8192
    plan = SuccessRun(90, 4, stages=Stages((0.5, 0.8, 1), (0.03, 0.03), tuple((size,) for size in sizes)))
    counts = success_run.counts(PROBLEM, plan)
    (found,) = score_plans(PROBLEM, [plan], Simulation(iterations, (1,)))

    def enumerated(failing, giving_up):
        passing, ending = np.zeros(3), np.zeros(3)
        chances = [stats.binom.pmf(range(size + 1), size, failing) for size in sizes]
        for failures in itertools.product(*(range(size + 1) for size in sizes)):
            so_far = list(itertools.accumulate(failures))
            end = next(at for at in range(3) if not counts.passing[at] < so_far[at] < (*giving_up, 0)[at])
            chance = chances[0][failures[0]] * chances[1][failures[1]] * chances[2][failures[2]]
            ending[end] += chance
            passing[end] += chance * (so_far[end] <= counts.passing[end])
        return passing, ending

    null = enumerated(0.1, (99, 99))[0]
    assert np.all(null.cumsum() <= [0.05, 0.08, 0.1])
    assert success_run.confidence(PROBLEM, plan) == pytest.approx(1 - null.sum())

    passing, ending = enumerated(success_run.fraction_failing(PROBLEM, None, 1.0, PROBLEM.product), counts.giving_up)
    assert counts == ((0, 1, 4), (4, 5))  # two failures at the second look would have spent 0.097
    assert [look.chance_of_passing for look in found.stages] == pytest.approx(passing)
    assert [look.chance for look in found.stages] == pytest.approx(ending)
    assert found.cost.mean == pytest.approx(100 + ending @ np.cumsum(sizes), abs=4 * 30 / iterations**0.5)
    assert found.cost.upper == 190
