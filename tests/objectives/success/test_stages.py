"""Life tests in stages: an independent implementation, the promise at s = 0, and identities."""

import itertools
import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from ptsopt.models.life.mode import Knowledge
from ptsopt.models.life.product import Product
from ptsopt.models.testing.plan import Level, LifeTest, Stages
from ptsopt.objectives.success import calibration, tally
from ptsopt.objectives.success.bootstrap import course_of
from ptsopt.objectives.success.calibration import calibrate
from ptsopt.objectives.success.marks import Marks
from ptsopt.objectives.success.pass_rates import Truth, pass_rates
from ptsopt.objectives.success.score import score_plans, typical_timetable
from ptsopt.objectives.success.simulation import Simulation
from ptsopt.studies.reading.study.loading import load
from ptsopt.studies.reading.study.resolving import resolve
from support import binomial_error, changed

CASES = json.loads(Path(__file__).with_name("reference_stages.json").read_text(encoding="utf-8"))["cases"]
SPENDING, GIVE_UP = (0.5, 0.78, 1.0), (0.05, 0.1)
ADDED = Stages(SPENDING, GIVE_UP, ((4, 6), (4, 6), (4, 6)))
CLOCK = Stages(SPENDING, GIVE_UP, looks=(14.0, 22.0))
FEW = Simulation(4096, (1,))


def problem_of(example="gear", **changes):
    return resolve(load(changed(example, **changes))).problem


def gear_plan(stages, **stops):
    each = [{name: both[at] for name, both in stops.items()} for at in range(2)]
    return LifeTest((Level(200, 12, **each[0]), Level(90, 18, **each[1])), stages)


@pytest.mark.parametrize("case", CASES, ids=["gear", "gear, safe rule", "inverter"])
def test_reference_case(case):
    given, expected, iterations = case["plan"], case["expected"], 25_000
    rule = case["changes"].get("requirement", {}).get("rule", "bootstrap")
    problem = problem_of(case["study"].removesuffix(".toml"), requirement__rule=rule)
    added = tuple(map(tuple, given.get("stages", ())))
    sizes = given.get("specimens") or np.sum(added, axis=0).tolist()
    levels = map(Level, given["loads"], sizes, [runout or math.inf for runout in given["runout"]])
    stages = Stages(tuple(given["spending"]), tuple(given["give_up"]), added, tuple(given.get("looks", ())))
    (found,) = score_plans(problem, [LifeTest(tuple(levels), stages)], Simulation(iterations, (1,)))

    both = math.sqrt(1 + 100_000 / iterations)  # the error of the difference, in units of the reference's
    marks = found.mark(problem)
    assert found.merit == pytest.approx(expected["p_ts"], abs=0.004 * both)
    assert found.null_pass_rate[rule] == pytest.approx(expected["pass_rate_at_s_0"], abs=0.004)
    assert marks.passing[-1] == pytest.approx(expected["pass_marks"][-1], abs=0.02 * both)
    assert marks.passing == pytest.approx(expected["pass_marks"], abs=0.05 * both)
    assert marks.giving_up == pytest.approx(expected["give_up_marks"], abs=0.05 * both)
    # A share that ends early moves with its mark by three times the error of a pass rate at s = 0.
    assert [look.chance for look in found.stages] == pytest.approx(expected["ends_at"], abs=0.012 * both)
    assert sum(look.chance_of_passing for look in found.stages) == pytest.approx(found.merit)
    figures = (found.cost.mean, found.hours.mean, found.null_cost, found.cost.upper, found.hours.upper)
    names = ("mean_cost", "mean_hours", "mean_cost_at_s_0", "upper_cost", "upper_hours")
    assert figures == pytest.approx([expected[name] for name in names], rel=0.008 * both)


def with_tolerances(problem):
    return replace(problem, knowledge=(Knowledge((0.3,), 0.1),))


def with_two_modes(problem):
    (mode,), (knowledge,) = problem.product.modes, problem.knowledge
    product = Product.of(mode.scaled(0.3), replace(mode, name="other").scaled(0.4))
    requirement = replace(problem.requirement, fatigue=2 * problem.requirement.fatigue).of_other(product)
    return replace(problem, product=product, requirement=requirement, knowledge=(knowledge, knowledge))


KINDS = {
    "to failure": ({}, gear_plan(ADDED), None),
    "failure count": ({"lab__rigs": 30}, gear_plan(ADDED, failures=(9, 9)), None),
    "sudden death": ({"lab__slots": 2}, gear_plan(ADDED, group=(2, 2)), None),
    "one level first": ({}, gear_plan(replace(ADDED, added=((8, 0), (0, 9), (4, 9)))), None),
    "tolerances": ({"requirement__rule": "calibrated"}, gear_plan(ADDED, runout=(math.inf, 1.3e5)), with_tolerances),
    "two modes": ({}, gear_plan(ADDED), with_two_modes),
    "safe rule": ({"requirement__rule": "calibrated_likelihood"}, gear_plan(ADDED, runout=(math.inf, 1e5)), None),
    "clock": ({"lab__rigs": 30}, gear_plan(CLOCK), None),
    "clock, failure count": ({"lab__rigs": 30}, gear_plan(CLOCK, failures=(9, 12)), None),
    "clock, inspections": ({"lab__rigs": 30, "lab__inspect_every": 1000}, gear_plan(CLOCK), None),
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_product_with_no_margin_passes_as_spent_even_if_nobody_gives_up(kind):
    changes, plan, varied = KINDS[kind]
    problem, iterations = (varied or (lambda problem: problem))(problem_of(**changes)), 8192
    marks = calibrate(problem, plan, Simulation(iterations, (1,))).marks
    paths = course_of(problem, plan, problem.null_product, iterations, (77,)).statistics(problem.rule)
    ends, passed = marks.unheeded.ends(paths)
    for look, spent in enumerate(SPENDING):
        error, rate = 4 * math.sqrt(2) * binomial_error(0.1 * spent, iterations), np.mean(passed & (ends <= look))
        assert rate <= 0.1 * spent + error
    assert rate >= 0.1 - error


def test_what_ifs_of_the_planned_product_are_its_score():
    problem, plan = problem_of(), gear_plan(ADDED, runout=(math.inf, 1.3e5))
    (found,) = score_plans(problem, [plan], FEW)
    rates = pass_rates(problem, plan, found.mark(problem), [Truth(problem.product), Truth(problem.null_product)], FEW)
    assert rates == pytest.approx([found.merit, found.null_pass_rate["bootstrap"]], abs=2 / 4096)
    assert calibrate(problem, plan, FEW).marks == found.mark(problem)


@pytest.mark.parametrize("stages", [ADDED, CLOCK])
def test_looks_that_decide_nothing_leave_the_plain_test(stages):
    problem, idle = problem_of(lab__rigs=30), replace(stages, spending=(0, 0, 1), give_up=(0, 0))
    staged, plain = score_plans(problem, [gear_plan(idle), gear_plan(None)], FEW)
    assert staged.p_ts["bootstrap"] == plain.p_ts["bootstrap"]
    assert staged.critical["bootstrap"] == pytest.approx(plain.critical["bootstrap"], abs=1e-4)  # the fit's tolerance
    assert staged.cost.mean == pytest.approx(plain.cost.mean)
    assert [(look.pass_mark, look.chance) for look in staged.stages[:2]] == [(None, 0), (None, 0)]


def test_the_remaining_marks_make_up_for_a_lenient_first_one():
    problem, plan = problem_of(), gear_plan(ADDED)
    planned = calibrate(problem, plan, FEW).marks
    adapted = calibrate(problem, plan, FEW, Marks((planned.passing[0] - 0.05,), planned.giving_up[:1]))
    assert adapted.marks.passing[0] == planned.passing[0] - 0.05
    assert adapted.marks.passing[1] > planned.passing[1]
    assert adapted.null.share_reaching(adapted.marks.passing[-1]) == pytest.approx(0.1, abs=1 / 4096)


def test_paths_beyond_those_kept_still_count(monkeypatch):
    problem, plan, simulation = problem_of(), gear_plan(ADDED), Simulation(16384, (1,))
    (whole,) = score_plans(problem, [plan], simulation, full=False)
    for module in (tally, calibration):
        monkeypatch.setattr(module, "KEPT", 4096)
    (flat,) = score_plans(problem, [plan], simulation, full=False)
    assert flat.iterations == 16384
    assert flat.merit == pytest.approx(whole.merit, abs=4 * whole.standard_error)
    assert sum(look.chance for look in flat.stages) == pytest.approx(1)


def test_a_stage_starts_when_the_one_before_has_ended():
    plan = gear_plan(replace(ADDED, added=((8, 0), (0, 9), (4, 9))))
    batches = typical_timetable(problem_of(), plan, FEW)
    stages = [[batch for batch in batches if batch.stage == stage] for stage in range(3)]
    assert [sorted(batch.level for batch in stage) for stage in stages] == [[0] * 8, [1] * 9, [0] * 4 + [1] * 9]
    for before, after in itertools.pairwise(stages):
        assert min(batch.start for batch in after) == max(batch.end for batch in before)


def test_a_failure_count_is_shared_among_the_stages():
    parts = gear_plan(replace(ADDED, added=((6, 0), (3, 9), (3, 9))), failures=(8, 5)).parts
    assert [[level.failures for level in part] for part in parts] == [[4, None], [2, 3], [2, 2]]


def test_the_score_is_the_same_on_one_core_and_on_two():
    problem, plans = problem_of(lab__rigs=30), [gear_plan(ADDED), gear_plan(CLOCK)]
    one, two = (score_plans(problem, plans, Simulation(5000, (1,), jobs), full=False) for jobs in (1, 2))
    assert [vars(score) for score in one] == [vars(score) for score in two]
