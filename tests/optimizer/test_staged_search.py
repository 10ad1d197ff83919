"""The search among staged plans, and its surrogate."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import special

from ptsopt.objectives.lab import Budget
from ptsopt.objectives.success.joint_normal import look_chances, pass_marks
from ptsopt.objectives.success.marks import Marks
from ptsopt.objectives.success.score import score_plans
from ptsopt.objectives.success.simulation import Simulation
from ptsopt.optimizer.surrogate.stages import stages_could_help
from ptsopt.studies import optimize
from ptsopt.studies.reading.study.loading import load
from ptsopt.studies.reading.study.resolving import resolve
from support import binomial_error, changed

SMALL = {"trials": 30, "iterations": 4096}
GEAR = changed("gear", search__levels=[2, 2], search__censoring=["time", "none"])


def test_the_joint_normal_marks_are_pococks():
    """His constant 2.289 for three equal looks at a one-sided 0.025 spends 0.01103, 0.01897 and 0.025."""
    sd, risks = np.array([[1.0], [2.0], [3.0]]) ** -0.5, np.array([[0.01103], [0.01897], [0.025]])
    assert pass_marks(sd, risks).ravel() == pytest.approx([2.289] * 3, abs=0.003)


def test_the_joint_normal_chances_are_those_of_random_walks():
    information, bars, walks = np.array([0.2, 0.45, 0.7, 1.0]), (0.9, 0.3, -0.2, -0.7), 200_000
    steps = np.random.default_rng(1).standard_normal((4, walks)) * np.sqrt(np.diff(information, prepend=0))[:, None]
    paths = steps.cumsum(axis=0) / np.sqrt(information)[:, None]
    ends, passed = Marks(bars, (special.ndtri(0.06), -np.inf, -np.inf)).ends(paths)
    passing, ending = look_chances(information[:, None] ** -0.5, np.array(bars)[:, None], np.full((3, 1), 0.06))
    error = 4 * binomial_error(0.5, walks)
    assert ending.ravel() == pytest.approx(np.bincount(ends) / walks, abs=error)
    assert passing.ravel() == pytest.approx(np.bincount(ends, passed) / walks, abs=error)


@pytest.fixture(scope="module")
def gear():
    return optimize(changed(GEAR, search__stages=[1, 3]), jobs=1, **SMALL).to_dict()


def test_stages_save_a_fifth_on_the_gear_within_the_budget_for_all_of_them(gear):
    pick, fixed = gear["picks"]["cheapest"], gear["without_stages"]["score"]
    assert "stages" not in fixed
    assert min(pick["p_ts"]["bootstrap"], fixed["p_ts"]["bootstrap"]) >= 0.8
    assert pick["cost"]["mean"] < 0.8 * fixed["cost"]["median"]
    assert pick["stages"][-1]["cost"] < pick["cost"]["upper"] <= 60_000
    assert pick["stages"][-1]["hours"] < pick["hours"]["upper"] <= 336
    assert pick["what_if"]["holds_for_a_better_product"]
    assert gear["stages_could_help"] is None


def afresh(scored):
    """The plan as the result states it, on other random numbers."""
    unstated = "specimens" if "stages" in scored["plan"] else None
    plan = {key: value for key, value in scored["plan"].items() if value is not None and key != unstated}
    resolved = resolve(load(changed(GEAR, plan=plan)))
    return resolved.problem, score_plans(resolved.problem, [resolved.plan], Simulation(8192, (99,)), full=False)[0]


def test_the_staged_pick_keeps_its_figures(gear):
    pick = gear["picks"]["cheapest"]
    fresh = afresh(pick)[1]
    error = np.hypot(fresh.standard_error, pick["standard_error"])
    assert fresh.merit == pytest.approx(pick["p_ts"]["bootstrap"], abs=4 * error)


def test_the_saving_is_foreseen_from_the_plan_without_stages(gear):
    fixed, saving = gear["without_stages"]["score"], gear["without_stages"]["saving"]["cost"]
    problem, fresh = afresh(fixed)
    prospect = stages_could_help(problem, fresh)
    assert prospect.stages == 3
    share = saving / fixed["cost"]["median"]
    assert share / 2 < prospect.cost_saving < share  # it only cuts that one plan, where the search also changes it

    no_room = replace(problem, lab=replace(problem.lab, max_specimens=fresh.plan.specimens))
    assert stages_could_help(replace(no_room, budget=Budget(hours=fresh.hours.upper)), fresh) is None


def test_success_runs_are_cut_into_stages_that_keep_the_confidence():
    study = changed(
        "battery",
        search={"censoring": ["success_run"], "stages": [2, 3]},
        requirement__safety_distance=0.2,
        lab__max_specimens=400,
        budget=None,
    )
    found = optimize(study, jobs=1, **SMALL).to_dict()
    pick = found["picks"]["cheapest"]
    assert pick["confidence"] >= 0.9
    assert pick["p_ts"]["bootstrap"] >= 0.8
    assert pick["cost"]["mean"] < found["without_stages"]["score"]["cost"]["median"]
    assert all("stages" in scored for scored in found["front"])


def test_looks_on_the_clock_are_seen_to_shorten_a_chamber_test():
    plan = {"loads": [190, 135], "specimens": [9, 24], "runout": [390, 2100]}
    resolved = resolve(load(changed("inverter", requirement__rule="calibrated_likelihood", plan=plan)))
    (fixed,) = score_plans(resolved.problem, [resolved.plan], Simulation(2048, (1,)), full=False)
    assert 0 < stages_could_help(resolved.problem, fixed).hours_saving < 0.3  # a whole search saves about a quarter
