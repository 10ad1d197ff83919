"""What other budgets would pick from a stored front."""

import math

import pytest

from ptsopt.studies.jobs.report.choice import choose, fits, likeliest, next_step
from ptsopt.studies.showing.decision_words import price_limit


def plan(chance, cost, hours):
    """Its upper figures are a tenth above the medians."""
    return {
        "plan": {"specimens": [10]},
        "rule": "bootstrap",
        "p_ts": {"bootstrap": chance},
        "cost": {"median": cost, "upper": 1.1 * cost},
        "hours": {"median": hours, "upper": 1.1 * hours},
    }


def result(*front):
    return {"front": front, "study": {"search": {"target": 0.8}, "cost": {"currency": "", "per_specimen": 1}}}


FRONT = result(plan(0.5, 100, 10), plan(0.8, 200, 100), plan(0.805, 210, 90), plan(0.82, 300, 20), plan(0.9, 400, 100))


def test_the_studys_own_budget_gives_the_stored_picks(any_result):
    study, front, picks = any_result["study"], any_result["front"], any_result["picks"]
    limits = price_limit(study) or math.inf, study["budget"].get("hours", math.inf)
    chosen, best = choose(any_result, *limits), likeliest(any_result, *limits)
    assert (None if chosen is None else front[chosen]) == picks.get(any_result["recommended"])
    assert (None if best is None else front[best]) == picks["best"]
    assert [fits(scored, study, *limits) for scored in front] == [scored["within_budget"] for scored in front]


@pytest.mark.parametrize(
    ("cost", "hours", "chosen", "best"),
    [
        (math.inf, math.inf, 1, 4),
        (220, math.inf, 1, 1),  # exactly the upper cost, which is 220.00000000000003
        (219, math.inf, 0, 0),  # the median would fit
        (math.inf, 100, 2, 3),
        (math.inf, 50, 3, 3),
        (300, 50, 0, 0),
        (100, math.inf, None, None),
    ],
)
def test_the_cheapest_that_reaches_the_target_or_else_the_likeliest(cost, hours, chosen, best):
    assert (choose(FRONT, cost, hours), likeliest(FRONT, cost, hours)) == (chosen, best)


def test_ties_go_to_the_likelier_then_the_cheaper_then_the_faster():
    assert choose(result(plan(0.81, 100, 1), plan(0.85, 100, 9), plan(0.85, 100, 5))) == 2
    assert choose(result(plan(0.7, 200, 1), plan(0.7, 100, 9), plan(0.7, 100, 5))) == 2
    assert choose(result(plan(0.0, 100, 1))) is None


def test_a_pick_stays_ahead_of_the_plans_that_the_search_passed_over():
    plain, dear, over = (plan(*figures) for figures in ((0.9, 100, 1), (0.901, 200, 1), (0.95, 400, 1)))
    found = result(*(each | {"within_budget": each is not over} for each in (plain, dear, over)))
    found["picks"] = {"best": found["front"][0]}
    assert (likeliest(found, cost=300), likeliest(found)) == (0, 2)


def test_a_robust_search_is_picked_by_the_average():
    assert choose(result(plan(0.9, 100, 1) | {"p_ts_averaged": 0.7}, plan(0.9, 200, 1) | {"p_ts_averaged": 0.8})) == 1


def test_the_next_step_is_the_cheapest_clear_gain_within_the_time():
    assert [next_step(FRONT, index) for index in (None, 0, 1, 3, 4)] == [0, 1, 3, 4, None]
    assert [next_step(FRONT, index, hours=50) for index in (0, 3)] == [3, None]
    assert next_step(result(plan(0.799, 100, 1), plan(0.8, 110, 1)), 0) == 1  # reaching the target is always a step
