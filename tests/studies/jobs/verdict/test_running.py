"""A test without stages that is still under way: no verdict, but an outlook that comes true."""

import json
import math

import numpy as np
import pytest
from scipy import stats

from ptsopt.studies import score, verdict
from support import binomial_error, shared_file

INF = math.inf
TIMED = {"loads": [200, 100], "specimens": [6, 10], "runout": [INF, 8e4]}
PRICES = {"per_specimen": 100, "per_level": 500, "per_rig_hour": 10, "per_life_unit": 0.001, "per_day": 48}
LAB = {"lab": {"life_per_hour": 1000}, "cost": PRICES}


def test_a_success_run_that_is_still_running_has_its_exact_outlook(ptsopt):
    files = shared_file("faults/still_running.toml"), shared_file("faults/still_running.csv")
    status, text, _ = ptsopt("verdict --json", *files)
    result = json.loads(text)
    assert (status, result["status"], result["passed"], result["as_planned"]) == (1, "running", None, True)
    assert (result["failures"], result["failures_allowed"], result["running"]) == (1, 2, 17)
    lives, end, outlook = stats.weibull_min(2, scale=6000 * (165 / 125) ** -2.5), result["test_time"], result["outlook"]
    chance = stats.binom.cdf(1, 17, 1 - lives.sf(end) / lives.sf(500))
    assert outlook["chance_of_passing"] == pytest.approx(chance, abs=3.5 * outlook["standard_error"])
    assert (outlook["hours"], outlook["cost"]) == pytest.approx(((end - 500) / 0.75, 12 * (end - 500) / 0.75))

    status, text, _ = ptsopt("verdict --json --finished", *files)
    assert (status, json.loads(text)["status"], json.loads(text)["outlook"]) == (1, "not_passed", None)


@pytest.mark.parametrize(
    ("failures", "life", "status"), [(2, 400, "not_passed"), (1, 400, "running"), (1, 1000, "passed")]
)
def test_a_success_run_with_too_many_failures_is_not_passed_at_once(lab, failures, life, status):
    study = lab.study({"loads": [60], "specimens": [38], "failures_allowed": 1}, requirement={"life": 1000})
    record = verdict(study, lab.file([(60, 300, True)] * failures + [(60, life, None)] * (38 - failures)))
    assert (record.status, "cannot change that" in record.to_dict()["reason"]) == (status, failures == 2)


def test_a_running_life_test_gets_no_verdict_until_it_is_said_to_be_finished(lab, ptsopt):
    lab.factor, study = 1.5, lab.study(TIMED, **LAB)
    files = lab.study_file(study), lab.file(lab.so_far(lab.level(200, 6) + lab.level(100, 10, 8e4), 6e4))
    status, text, _ = ptsopt("verdict", *files)
    assert (status, "Verdict: RUNNING" in text, "still to come" in " ".join(text.split())) == (1, True, True)
    running, finished = verdict(*files).to_dict(), verdict(*files, finished=True).to_dict()
    assert (running["passed"], running["statistic"], running["life_ratio"], running["deviations"]) == (None,) * 3 + (
        [],
    )
    assert running["critical_value"] == score(study, jobs=1).to_dict()["critical_value"]
    assert (finished["outlook"], [each["kind"] for each in finished["deviations"]]) == (None, ["stopped_early"])


def test_specimens_at_their_stop_have_finished_whatever_their_mark(lab):
    rows = lab.level(200, 6) + lab.level(100, 10, 8e4)
    expected = verdict(lab.study(TIMED), lab.file(rows)).to_dict()
    marked = verdict(
        lab.study(TIMED), lab.file([(load, life, failed or None) for load, life, failed in rows])
    ).to_dict()
    assert (marked["status"], marked["statistic"]) == (expected["status"], expected["statistic"])


def test_without_a_plan_running_specimens_are_runouts_with_a_warning(lab):
    record = verdict(lab.study(iterations=500), lab.file(lab.so_far(lab.level(200, 6) + lab.level(100, 10), 8e4)))
    assert record.passed is not None
    assert any("marked as running" in warning for warning in record.warnings)


def test_the_outlook_of_a_test_that_has_just_begun_is_its_score(lab):
    """One specimen has started. The others, and the second level, are still to be paid for."""
    study = lab.study(TIMED, iterations=8000, lab={"life_per_hour": 1000, "rigs": 2, "slots": 1}, cost=PRICES)
    scored, result = score(study, jobs=1).to_dict(), verdict(study, lab.file([(100, 1, None)])).to_dict()
    outlook = result["outlook"]
    error = math.hypot(outlook["standard_error"], binomial_error(scored["p_ts"]["bootstrap"], 8000))
    assert (result["as_planned"], outlook["chance_of_passing"]) == (
        True,
        pytest.approx(scored["p_ts"]["bootstrap"], abs=3.5 * error),
    )
    for name, spent in (("hours", 0), ("cost", 100 + 500)):
        sd = (scored[name]["upper"] - scored[name]["mean"]) / stats.norm.ppf(0.9)
        assert outlook[name] == pytest.approx(scored[name]["mean"] - spent, abs=3.5 * sd * math.sqrt(2 / 8000))


# Each way of stopping, and how the lab ends a level whose specimens would fail at these lives.
STOPS = {
    "time": (TIMED, None, lambda lives: np.full(len(lives), 8e4)),
    "failures": ({**TIMED, "runout": None, "failures": [6, 6]}, None, lambda lives: np.full(10, np.sort(lives)[5])),
    "groups": (
        {**TIMED, "runout": None, "sudden_death": [2, 2]},
        None,
        lambda lives: np.repeat(lives.reshape(-1, 2).min(1), 2),
    ),
    "inspections": (TIMED, 1000, lambda lives: np.full(len(lives), 8e4)),
}


@pytest.mark.parametrize("kind", STOPS)
def test_the_outlook_comes_true(lab, kind):
    """The lab runs the same half-finished test on to its end many times, by drawing lives until they fit the ages."""
    plan, every, stops_of = STOPS[kind]
    plan, age, tests = {key: value for key, value in plan.items() if value}, 4.5e4, 100
    study = lab.study(
        plan,
        s={"groups": 0.05, "inspections": 0.4}.get(kind, 0.5),
        iterations=4000,
        lab={"life_per_hour": 1000, "inspect_every": every},
        cost=PRICES,
    )
    judge, high = lab.judge(study), lab.level(200, 6, group=plan.get("sudden_death", [None])[0], every=every)

    def ended(lives):
        found = np.ceil(lives / every) * every if every else lives
        stops = stops_of(found)
        return [(100, min(life, stop), bool(life <= stop)) for life, stop in zip(found, stops, strict=True)]

    lives = np.append([3.1e4, 4e4], np.full(8, 2 * age))
    outlook = judge(lab.file(high + lab.so_far(ended(lives), age))).to_dict()["outlook"]
    passed, hours = [], []
    for _ in range(tests):
        drawn = lab.lives(100, 40)
        lives[2:] = drawn[drawn > age][:8]
        passed.append(judge(lab.file(high + ended(lives))).passed is True)
        hours.append((max(life for _, life, _ in ended(lives)) - age) / 1000)
    chance = outlook["chance_of_passing"]
    assert 0.15 < chance < 0.9
    assert np.mean(passed) == pytest.approx(chance, abs=3.5 * binomial_error(chance, tests))
    assert np.mean(hours) == pytest.approx(outlook["hours"], abs=3.5 * np.std(hours) / math.sqrt(tests) + 0.05)
