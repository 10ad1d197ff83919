"""A finished test is recognised from its results: what went to plan, and what did not."""

import math
from dataclasses import replace

import numpy as np
import pytest

from ptsopt.models.inference.contradiction import SIGNIFICANCE, contradictions
from ptsopt.models.life.damage import Fatigue
from ptsopt.models.life.distributions import DISTRIBUTIONS
from ptsopt.models.life.mode import Knowledge, Mode
from ptsopt.models.life.product import Product
from ptsopt.models.life.requirement import Requirement
from ptsopt.models.life.spectrum import Spectrum
from ptsopt.models.life.stresses import Stresses
from ptsopt.models.testing.life_data import LifeData
from ptsopt.models.testing.plan import Level, LifeTest
from ptsopt.objectives.judging.as_run import as_run
from ptsopt.objectives.judging.threshold import threshold
from ptsopt.objectives.lab import Lab
from ptsopt.objectives.problem import Problem
from ptsopt.objectives.success.simulation import Simulation

INF = math.inf
PRODUCT = Mode(Stresses.one("woehler"), DISTRIBUTIONS["weibull"], 30.0, -5.0, 0.4)
FIELD = Spectrum(np.array([60.0]), np.array([1e3]))
PROBLEM = Problem(
    Product.of(PRODUCT), Requirement.of(0.9, 0.9, FIELD, Product.of(PRODUCT), [Fatigue()]), (Knowledge(),)
)


def results(loads, lives):
    """A negative life is a run-out."""
    lives = np.array(lives, dtype=float)
    loads = np.broadcast_to(np.array(loads, dtype=float), lives.shape)
    return LifeData(loads, np.abs(lives), np.where(lives > 0, lives, INF), np.ones(len(lives), dtype=int))


def run_of(levels, data, every=None):
    return as_run(replace(PROBLEM, lab=Lab(inspect_every=every)), LifeTest(tuple(levels)) if levels else None, data)


def kinds(run):
    return [each.kind for each in run.deviations]


@pytest.mark.parametrize(
    ("level", "lives", "every"),
    [
        (Level(100, 4, 1000), [300, 700, -1000, -1000], None),
        (Level(100, 4, 1000), [300, 1000, -1003, -998], None),  # a rig does not stop to the cycle
        (Level(100, 4, 1000), [300, 700, 700, 900], None),  # no specimen reached the run-out
        (Level(100, 4, failures=2), [300, 700, -700, -702], None),
        (Level(100, 4, failures=2), [300, 700, 700, -700], None),  # a tie
        (Level(100, 4, failures=4), [300, 500, 700, 900], None),
        (Level(100, 5, group=2), [300, -300, 700, -701, 500], None),
        (Level(100, 6, group=3), [300, -300, -300, 300, -300, -300], None),
        (Level(100, 6, group=3), [300, 300, -300, 300, -300, -300], 100),
        (Level(100, 4, failures=2), [300, 700, 700, 700], 100),
        (Level(100, 4, 1050), [300, 702, 1050, -1050], 100),
    ],
)
def test_a_level_that_went_to_plan_is_the_plan(level, lives, every):
    run = run_of([level], results(100, lives), every)
    assert (run.tests, run.deviations, run.inspections.intervals) == ((LifeTest((level,)),), (), (every,))


@pytest.mark.parametrize(
    ("level", "lives", "parts", "expected"),
    [
        (Level(100, 4, 1000), [300, 700, -1000], [Level(100, 3, 1000)], ["specimens"]),
        (Level(100, 2, 1000), [300, 700, -1000], [Level(100, 3, 1000)], ["specimens"]),
        (Level(100, 3, 1000), [300, -600, -600], [Level(100, 3, 600)], ["stopped_early"]),
        (Level(100, 3, 1000), [300, 1200, -1500], [Level(100, 3, 1500)], ["stopped_late"]),
        (Level(100, 3, 1000), [300, 700, 1200], [Level(100, 3)], ["stopped_late"]),
        (Level(100, 3, 1000), [-1000, -1000, 1200], [Level(100, 1), Level(100, 2, 1000)], ["stopped_late"]),
        (Level(100, 3, 1000), [-50, 700, -1000], [Level(100, 2, 1000), Level(100, 1, 50)], ["stopped_early"]),
        # One of the two that reached 600 was stopped there, so one of the two earlier failures would have been too.
        (Level(100, 4), [200, 300, -600, 900], [Level(100, 2), Level(100, 2, 600)], ["stopped_early"]),
        (Level(100, 4), [300, 700, -700, -700], [Level(100, 4, failures=2)], ["stopped_early"]),
        (Level(100, 4, failures=3), [300, 700, -700, -700], [Level(100, 4, failures=2)], ["failure_count"]),
        (Level(100, 4, failures=2), [300, 500, 700, 900], [Level(100, 4, failures=4)], ["failure_count"]),
        (Level(100, 3, failures=2), [-500, -500, -500], [Level(100, 3, 500)], ["failure_count"]),
        (
            Level(100, 4, failures=2),
            [-9, 300, 700, -700],
            [Level(100, 3, failures=2), Level(100, 1, 9)],
            ["stopped_early"],
        ),
        (Level(100, 6, group=3), [300, -300, 500, -500, 700, -700], [Level(100, 6, group=2)], ["groups"]),
        (Level(100, 4, group=2), [300, -300, -500, -500], [Level(100, 4, 500, group=2)], ["stopped_early"]),
        (Level(100, 4, group=2), [500, -500, -500, -500], [Level(100, 4, 500, group=2)], ["stopped_early"]),
        (Level(100, 4, group=2), [300, 500, 700, 900], [Level(100, 4)], ["groups"]),
        (Level(100, 6, group=2), [300, -300, 500, -500], [Level(100, 4, group=2)], ["specimens"]),
    ],
)
def test_a_level_that_did_not_is_rebuilt(level, lives, parts, expected):
    run = run_of([level], results(100, lives))
    assert (run.tests, kinds(run)) == ((LifeTest(tuple(parts)),), expected)


def test_a_late_stop_at_a_failure_count_is_read_both_ways():
    run = run_of([Level(100, 4, failures=2)], results(100, [300, 700, -900, -900]))
    assert [test.levels for test in run.tests] == [(Level(100, 4, 900),), (Level(100, 4, failures=2),)]


@pytest.mark.parametrize(
    ("loads", "found", "expected"),
    [
        ([95.2, 95.2, 200, 200], [200, 95.238], []),
        ([94.5, 96, 198, 203], [200, 95.238], []),
        ([97, 97, 200, 200], [200, 97], ["load"]),
        ([120, 120, 170, 170], [170, 120], ["load", "load"]),
        ([200] * 4, [200], ["missing_level", "specimens"]),
        ([95.238, 95.238, 150, 200, 200], [200, 95.238, 150], ["extra_level"]),
    ],
)
def test_loads_are_matched_to_the_plans_levels(loads, found, expected):
    run = run_of([Level(200, 2), Level(95.238, 2)], results(loads, np.arange(1, len(loads) + 1)))
    assert ([level.load for level in run.tests[0].levels], kinds(run)) == (found, expected)


def test_without_a_plan_sudden_death_is_recognised():
    run = run_of([], results(100, [300, -300, 500, -500, 700, -700]))
    assert (run.tests, run.deviations) == ((LifeTest((Level(100, 6, group=2),)),), ())


def test_a_test_with_a_load_and_a_runout_for_each_specimen_stays_small():
    random = np.random.default_rng(0)
    data = results(random.uniform(60, 300, 2000), random.uniform(-1e3, 1e3, 2000))
    (test,) = run_of([], data).tests
    assert (test.specimens, len(test.levels) <= 36) == (2000, True)


@pytest.mark.parametrize(
    ("lives", "lower", "intervals", "expected"),
    [
        ([100, 300, 450, -450], [0, 200, 400, 450], (100,), []),
        ([130, 130, 340, 340], [30, 30, 240, 240], (100,), ["found_off_schedule"]),
        ([137, 251, 344, 418], [137, 251, 344, 418], (None,), ["not_inspected"]),
    ],
)
def test_a_failure_lies_before_the_inspection_that_found_it(lives, lower, intervals, expected):
    run = run_of([Level(100, 4, 450)], results(100, lives), 100)
    assert (run.data.lower.tolist(), run.inspections.intervals, kinds(run)) == (lower, intervals, expected)


def test_a_runout_just_after_an_inspection_is_one_of_its_own():
    run = run_of([Level(100, 2, 405)], results(100, [400, 405]), 100)
    assert run.data.lower.tolist() == [300, 400]


def test_other_inspections_than_the_labs_are_simulated():
    data = replace(results(100, [200, 400, 800]), lower=np.array([0.0, 200, 400]))
    for every in (None, 100):
        run = run_of([Level(100, 3)], data, every)
        assert (run.inspections.intervals, kinds(run)) == ((200, 400), ["inspections"])


@pytest.mark.parametrize("every", [None, 200])
def test_groups_with_a_time_limit_that_none_reaches_are_plain_sudden_death(every):
    problem, simulation = replace(PROBLEM, knowledge=(Knowledge.estimating(slope=False),)), Simulation(500, (0,))
    plain, limited, cut = (
        threshold(problem, [LifeTest((Level(40, 30, runout, group=4),))], [every], simulation).critical
        for runout in (INF, 1e9, 12_000)
    )
    assert limited == pytest.approx(plain, abs=1e-3)
    assert cut != pytest.approx(plain, abs=1e-3)


def test_right_planning_values_are_contradicted_as_seldom_as_stated():
    random, tests, loads = np.random.default_rng(0), 200, np.repeat([200.0, 100.0], 6)
    lives = np.exp(30 - 5 * np.log(loads)) * random.exponential(size=(tests, 12)) ** 0.4
    alarms = sum(len(contradictions(results(loads, each), PRODUCT, [0])) for each in lives)
    expected = 2 * tests * SIGNIFICANCE
    assert abs(alarms - expected) < 3.5 * math.sqrt(expected)
