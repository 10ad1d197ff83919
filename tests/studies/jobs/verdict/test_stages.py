"""Tests in stages, judged look by look."""

import json
import math

import numpy as np
import pytest
from scipy import stats

from ptsopt.studies import InputError, score, verdict
from support import binomial_error

INF, HEADER = math.inf, "load,cycles,status,stage"
SHARES = {"spending": [0.4, 0.7, 1], "give_up": [0.03, 0.06]}
ADDED = [[3, 4], [2, 4], [3, 4]]
STAGED = {"loads": [200, 100], "stages": ADDED, **SHARES}
CLOCKED = {"loads": [140, 100], "specimens": [8, 12], "runout": [INF, 1.1e5], "looks": [60, 85], **SHARES}
LAB = {"lab": {"life_per_hour": 1000}, "cost": {"per_specimen": 100, "per_level": 500, "per_life_unit": 0.002}}


def stage(lab, number, added=None):
    high, low = added or ADDED[number - 1]
    return [(*row, number) for row in lab.level(200, high) + lab.level(100, low)]


def on_line(lab, number, factor):
    """A stage whose lives are spread evenly about that multiple of the planned ones."""
    return [
        (
            load,
            factor * 1e6 * (load / 60) ** -5 * (math.log(1 - (rank + 0.5) / count) / math.log(0.5)) ** 0.4,
            True,
            number,
        )
        for load, count in zip((200, 100), ADDED[number - 1], strict=True)
        for rank in range(count)
    ]


def files_of(lab, plan):
    """One whole test: the rows and the header at each look."""
    if "stages" in plan:
        stages = [stage(lab, number) for number in (1, 2, 3)]
        return [([row for rows in stages[:count] for row in rows], HEADER) for count in (1, 2, 3)]
    rows = lab.level(140, 8) + lab.level(100, 12, 1.1e5)
    return [(lab.so_far(rows, life),) for life in (6e4, 8.5e4, INF)]


def play(lab, judge, plan, endings):
    """The status with which the lab ends the test, and what it has spent by then."""
    for rows, *header in files_of(lab, plan):
        status = judge(lab.file(rows, *header)).status
        assert status != "running"
        if status in endings:
            return status, 100 * len(rows) + 1000 + 0.002 * sum(row[1] for row in rows)
    raise AssertionError("the last look must end the test")


@pytest.mark.parametrize(("plan", "tests"), [(STAGED, 350), (CLOCKED, 150)], ids=["stages", "clock"])
def test_a_thousand_whole_tests_keep_the_promises_of_score(lab, plan, tests):
    study = lab.study(plan, s=0.5, iterations=8000, **LAB)
    scored, judge, endings = score(study, jobs=1).to_dict(), lab.judge(study), {"passed", "not_passed", "inconclusive"}
    statuses, costs = zip(*(play(lab, judge, plan, endings | {"give_up"}) for _ in range(tests)), strict=True)
    promised = scored["p_ts"]["bootstrap"]
    error = math.hypot(binomial_error(promised, tests), scored["standard_error"])
    assert statuses.count("passed") / tests == pytest.approx(promised, abs=3.5 * error)
    assert np.mean(costs) == pytest.approx(scored["cost"]["mean"], abs=3.5 * np.std(costs) / math.sqrt(tests))
    assert "give_up" in statuses

    lab.factor = 0.5  # no margin, in a lab that never gives up
    passed = [play(lab, judge, plan, endings)[0] == "passed" for _ in range(tests)]
    assert np.mean(passed) == pytest.approx(0.1, abs=3 * binomial_error(0.1, tests))


@pytest.mark.parametrize(
    ("factor", "status", "passed", "code"),
    [(2, "passed", True, 0), (0.7, "go_on", None, 1), (0.2, "give_up", False, 1)],
)
def test_a_look_has_the_marks_that_score_printed(lab, ptsopt, factor, status, passed, code):
    study = lab.study(STAGED, **LAB)
    rows = [row[:3] for row in on_line(lab, 1, factor)]  # the first stage alone needs no column
    found, text, _ = ptsopt("verdict --json", lab.study_file(study), lab.file(rows))
    result, marks = json.loads(text), ("pass_mark", "give_up_mark")
    assert (found, result["status"], result["passed"], result["look"]) == (code, status, passed, 1)
    printed = score(study, jobs=1).to_dict()["stages"]
    assert [[look[key] for key in marks] for look in result["stages"]] == [
        [look[key] for key in marks] for look in printed
    ]
    assert (result["outlook"] is not None, result["as_planned"]) == (status == "go_on", True)
    if status == "go_on":
        assert result["next"]["plan"]["specimens"] == [2, 4]
        assert "Run stage 2: 2 specimens at 200 MPa" in result["next"]["text"]


def test_the_outlook_after_a_look_comes_true(lab):
    judge, first, tests = lab.judge(lab.study(STAGED, iterations=4000, **LAB)), on_line(lab, 1, 0.7), 100
    outlook, passed, costs = judge(lab.file(first, HEADER)).to_dict()["outlook"], [], []
    for _ in range(tests):
        rows = stage(lab, 2)
        if (status := judge(lab.file(first + rows, HEADER)).status) == "go_on":
            rows += stage(lab, 3)
            status = judge(lab.file(first + rows, HEADER)).status
        passed.append(status == "passed")
        costs.append(100 * len(rows) + 0.002 * sum(row[1] for row in rows))
    chance = outlook["chance_of_passing"]
    assert np.mean(passed) == pytest.approx(chance, abs=3.5 * binomial_error(chance, tests))
    assert np.mean(costs) == pytest.approx(outlook["cost"], abs=3.5 * np.std(costs) / math.sqrt(tests))


def test_an_earlier_look_is_judged_from_the_same_table(lab):
    judge = lab.judge(lab.study(STAGED))
    good = judge(lab.file(on_line(lab, 1, 2) + on_line(lab, 2, 0.1), HEADER)).to_dict()
    assert (good["status"], good["look"]) == ("passed", 1)
    assert any("earlier look" in warning for warning in good["warnings"])
    went_on = judge(lab.file([*on_line(lab, 1, 0.2), (100, 100, None, 2)], HEADER)).to_dict()
    assert (went_on["status"], [look["status"] for look in went_on["stages"]]) == ("running", ["give_up", None, None])


def test_the_remaining_marks_adapt_to_what_really_ran_and_the_past_ones_stay(lab):
    judge, first = lab.judge(lab.study(STAGED, iterations=8000)), on_line(lab, 1, 0.7)
    planned = judge(lab.file(first, HEADER))._outcome.threshold.marks.passing
    more = [row for _ in range(5) for row in on_line(lab, 2, 0.6)]
    outcome = judge(lab.file(first + more, HEADER))._outcome
    as_run = score(lab.study(STAGED | {"stages": [[3, 4], [10, 20], [3, 4]]}, iterations=8000), jobs=1).to_dict()
    first_mark, second_mark, _ = outcome.threshold.marks.passing
    low, high = outcome.threshold.doubts[1]
    assert (first_mark, [each.stage for each in outcome.run.deviations]) == (planned[0], [1, 1])
    assert second_mark == pytest.approx(as_run["stages"][1]["pass_mark"], abs=1.3 * (high - low))
    assert second_mark < planned[1] - (high - low)


@pytest.mark.parametrize(
    ("life", "mark", "finished", "status"),
    [
        (4e4, None, False, "running"),
        (6e4, None, False, "go_on"),
        (6.1e4, None, False, "go_on"),
        (6e4, False, False, "go_on"),
        (7e4, None, False, "running"),
        (6e4, None, True, "not_passed"),
    ],
)
def test_only_a_planned_look_on_the_clock_may_decide(lab, life, mark, finished, status):
    ranks = [(load, (rank + 0.5) / count) for load, count in ((140, 8), (100, 12)) for rank in range(count)]
    lives = [(load, 0.8e6 * (load / 60) ** -5 * (math.log(1 - share) / math.log(0.5)) ** 0.4) for load, share in ranks]
    rows = [(load, min(end, life), end <= life or mark) for load, end in lives]
    result = verdict(lab.study(CLOCKED, **LAB), lab.file(rows), finished=finished).to_dict()
    assert (result["status"], result["stages"][0]["status"]) == (status, "go_on" if life > 5e4 else None)
    if status != "not_passed":
        assert (result["next"]["hours"], result["as_planned"]) == (85 if life > 5e4 else 60, True)


@pytest.mark.parametrize(
    ("stages", "message"),
    [
        (None, 'Add a column "Stage"'),
        ([1] * 7 + [2] * 5 + [""], r"(line|row) 14.*has no stage"),
        ([1] * 7 + [4] * 6, "there is no stage 4"),
        ([1] * 7 + [3] * 6, "none of stage 2"),
    ],
)
def test_results_must_say_which_stage_a_specimen_belongs_to(lab, stages, message):
    rows = [row[:3] for row in stage(lab, 1) + stage(lab, 2)]
    file = lab.file([(*row, at) for row, at in zip(rows, stages, strict=True)], HEADER) if stages else lab.file(rows)
    with pytest.raises(InputError, match=message):
        verdict(lab.study(STAGED), file)


def success_run(lab, failures, sizes=(30, 20), planned=(30, 20)):
    plan = {"loads": [60], "stages": [[size] for size in planned], "failures_allowed": 1}
    study = lab.study(plan, requirement={"life": 0.6 * lab.b10})
    rows = [
        (60, 0.6 * lab.b10 / (2 if at < count else 1), at < count, number)
        for number, (size, count) in enumerate(zip(sizes, failures, strict=False), 1)
        for at in range(size)
    ]
    record = verdict(study, lab.file(rows, HEADER))
    assert record.summary().encode("cp1252")
    return record.to_dict()


@pytest.mark.parametrize(
    ("failures", "status"),
    [
        ([0], "passed"),
        ([1], "go_on"),
        ([2], "not_passed"),
        ([1, 0], "passed"),
        ([1, 1], "not_passed"),
        ([0, 2], "passed"),
    ],
)
def test_a_success_run_in_stages_has_its_exact_confidence(lab, failures, status):
    result = success_run(lab, failures)
    risk = 0.9**30 + stats.binom.pmf(1, 30, 0.1) * 0.9**20
    assert (result["status"], result["confidence"]) == (status, pytest.approx(1 - risk))
    if outlook := result["outlook"]:
        assert outlook["chance_of_passing"] == pytest.approx(
            0.9 ** (20 * 0.6**2.5), abs=3.5 * outlook["standard_error"]
        )
        assert result["next"]["plan"]["specimens"] == [20]


def test_a_second_stage_that_falls_short_of_the_confidence_does_not_pass(lab):
    assert success_run(lab, [1, 0], sizes=(30, 5))["status"] == "not_passed"
    usual = success_run(lab, [1, 0], sizes=(22, 16), planned=(22, 16))
    assert (usual["status"], "85.6" in usual["reason"]) == ("not_passed", True)
