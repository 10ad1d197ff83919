"""Whole searches, checked from outside against the study's limits, enumeration and published plans."""

import itertools
import math
from functools import cache

import numpy as np
import optuna
import pytest

from ptsopt.models.testing.plan_batch import PlanBatch
from ptsopt.objectives.effort.rough_cost import rough_cost
from ptsopt.objectives.success.analytic import analytic
from ptsopt.optimizer.space.genes import Space
from ptsopt.optimizer.surrogate.polish import Neighbourhood, polish
from ptsopt.optimizer.surrogate.starts import start
from ptsopt.studies import InputError, load_study, optimize, score
from ptsopt.studies.reading.study.loading import load
from ptsopt.studies.reading.study.resolving import resolve
from ptsopt.studies.showing.plan_words import chance
from support import changed

QUICK = {"trials": 50, "iterations": 2048}


@cache
def example(name):
    return optimize(example=name).to_dict()


def check_front(result):
    study, front, picks = result["study"], result["front"], result["picks"]
    lab, search, budget = study["lab"], study["search"], study["budget"]
    problem = resolve(load(study)).problem
    for scored in front:
        plan, hours = scored["plan"], scored["hours"] or {"upper": 0}
        assert sum(plan["specimens"]) <= lab.get("max_specimens", 5000)
        assert search["levels"][0] <= len(plan["specimens"]) <= search["levels"][1]
        assert scored["within_budget"] == (
            scored["cost"]["upper"] <= budget.get("cost", math.inf) and hours["upper"] <= budget.get("hours", math.inf)
        )
        if plan["loads"]:
            assert set(plan["loads"]) <= set(
                np.arange(lab["load_range"][0], lab["load_range"][1] + 1, lab["load_step"])
            )
            gaps = np.abs(np.diff(problem.product.stresses.x(plan["loads"])[0]))
            assert np.all(gaps * len(gaps) >= (0.5 - 1e-9) * gaps.sum())
        for load_, count, runout in zip(plan["loads"] or [0], plan["specimens"], plan["runout"] or (), strict=False):
            assert count * problem.product.fraction_failed(load_, runout or math.inf) >= 4 - 1e-6
            assert runout is None or float(f"{runout:.3g}") == runout or runout % lab["inspect_every"] == 0

    def figures(scored):
        return -chance(scored), scored["cost"]["median"], (scored["hours"] or {}).get("median", 0)

    assert not any(np.all(np.less_equal(figures(a), figures(b))) for a, b in itertools.permutations(front, 2))
    allowed = [scored for scored in front if scored["within_budget"]]
    enough = [scored for scored in allowed if chance(scored) >= search["target"]]
    assert chance(picks["best"]) == max(map(chance, allowed))
    assert picks["cheapest"] == min(enough, key=lambda scored: scored["cost"]["median"], default=None)
    if enough and enough[0]["hours"]:
        assert picks["fastest"]["hours"]["median"] == min(scored["hours"]["median"] for scored in enough)


@pytest.mark.parametrize("name", ["gear", "inverter", "battery"])
def test_the_front_obeys_the_study(name):
    result = example(name)
    check_front(result)
    reach = {
        key: max(scored[key]["median"] for scored in result["front"]) / limit
        for key, limit in result["study"]["budget"].items()
        if key != "certainty"
    }
    assert 1.35 < max(reach.values()) < 1.55  # the gears run out before the money does
    assert min(reach.values()) > 1


@pytest.mark.parametrize(("name", "enumerated"), [("gear", 0.9575), ("inverter", 0.9615)])
def test_the_best_pick_is_as_good_as_an_independent_enumeration(name, enumerated):
    picked = example(name)["picks"]["best"]
    fresh = score(changed(name, plan=picked["plan"]), seed=99, iterations=100_000).to_dict()
    assert fresh["within_budget"]
    assert fresh["p_ts"]["bootstrap"] >= enumerated - 0.005


def test_the_battery_against_the_paper():
    """Grundler, Dazer and Herzig: 48 specimens at over 80 % for EUR 10.98 million, or a success run of 45 at 37.8 %."""
    result = example("battery")
    assert result["picks"]["cheapest"]["cost"]["median"] <= 1.02 * 10.98e6
    assert (result["success_run"]["specimens"], round(result["success_run"]["p_ts"], 3)) == (45, 0.378)
    assert result["picks"]["fastest"] is None


def test_textbook_plans_have_their_shape_and_reach_the_target():
    result = example("gear")
    for entry, shares in zip(result["textbook"], ([1, 1], [1, 1, 1], [1, 2, 4]), strict=True):
        scored, plan = entry["score"], entry["score"]["plan"]
        assert plan["specimens"] == pytest.approx(sum(plan["specimens"]) * np.array(shares) / sum(shares), abs=0.75)
        assert plan["loads"][0] == 200
        assert len(set(plan["runout"])) == 1
        assert len(shares) == 2 or abs(plan["loads"][1] - math.sqrt(200 * plan["loads"][2])) <= 2.6
        assert chance(scored) >= 0.8
        assert scored["hours"]["upper"] <= 336
        assert entry["saving"]["cost"] == scored["cost"]["median"] - result["picks"]["cheapest"]["cost"]["median"] >= 0
    assert [(entry["levels"], len(entry["cheapest"]["plan"]["loads"])) for entry in result["by_levels"]] == [
        (2, 2),
        (3, 3),
        (4, 4),
    ]


def test_the_polished_front_matches_an_enumeration():
    study = changed("gear", lab__max_specimens=30, lab__load_step=15, search__levels=[2, 2], budget__hours=120)
    resolved = resolve(load(changed(study, search__better_life=1)))
    problem, loads = resolved.problem, np.arange(45.0, 200, 15)
    runouts = [float(f"{life:.2g}") for life in np.geomspace(2e4, 5e5, 25)] + [math.inf]
    rows = np.array(
        [
            row
            for row in itertools.product(loads[-3:], loads[:-3], range(4, 27), range(4, 27), runouts)
            if row[2] + row[3] <= 30
        ]
    ).T
    plans = PlanBatch(rows[:2], rows[2:4].astype(int), np.stack([np.full(rows.shape[1], np.inf), rows[4]]))
    cost, p_ts = rough_cost(problem, plans), analytic(problem, plans).p_ts
    allowed = (cost.hours_upper <= 120) & (rows[3] * problem.product.fraction_failed(rows[1], rows[4]) >= 4)

    space, generator = Space.of(problem, resolved.settings), np.random.default_rng(0)
    archive = start(space, generator)[0]
    polish(archive, Neighbourhood(space, generator))
    found = archive.elites(archive.in_time).figures
    for limit in np.linspace(1.001 * cost.cost_upper[allowed].min(), 30_000, 70):
        assert found.merit[found.cost_upper <= limit].max() >= p_ts[allowed & (cost.cost_upper <= limit)].max() - 0.003


def test_one_core_and_two_give_the_same_result():
    one, two = (optimize(example="inverter", jobs=jobs, trials=100, iterations=10_000).to_dict() for jobs in (1, 2))
    assert one == two


@pytest.mark.parametrize(
    ("base", "changes", "holds"),
    [
        (
            "inverter",
            {"search__censoring": ["failures"]},
            lambda plan: plan["failures"] and sum(-(-n // 24) for n in plan["specimens"]) <= 3,
        ),
        (
            "inverter",
            {"search__censoring": "sudden death", "lab__rigs": 40, "cost__per_rig_hour": 0.2},
            lambda plan: min(plan["sudden_death"]) >= 2,
        ),
        ("gear", {"search__censoring": ["none"], "search__levels": [5, 6]}, lambda plan: not any(plan["runout"])),
        (
            "gear",
            {"life__knee_load": 98, "life__miner": "haibach", "search__levels": 2},
            lambda plan: min(plan["loads"]) >= 98,
        ),
        (
            "inverter",
            {"lab__inspect_every": 48, "search__levels": 2},
            lambda plan: all((stop or 0) % 48 == 0 for stop in plan["runout"] or ()),
        ),
        (
            "gear",
            {"life__slope_known": True, "search__levels": 1},
            lambda plan: len(plan["loads"]) == 1 and plan.get("lifetimes", 1) == 1,
        ),
    ],
)
def test_the_search_keeps_to_the_plans_allowed(base, changes, holds):
    result = optimize(changed(base, **changes), **QUICK).to_dict()
    check_front(result)
    assert all(holds(scored["plan"]) for scored in result["front"])


@pytest.mark.parametrize(
    ("changes", "loads", "any_length"),
    [
        ({"lab__load_range": [40, 200]}, None, False),
        ({"lab__load_range": [40, 200], "life__shape_known": True}, None, True),
        ({"life__slope_known": True}, [200.0], False),
        ({"life__slope_known": True, "life__shape_known": True}, [200.0], True),
    ],
)
def test_success_runs_join_only_where_their_assumptions_are_granted(changes, loads, any_length):
    result = optimize(changed("gear", search__censoring=["success_run"], budget=None, **changes), **QUICK).to_dict()
    assert {str(scored["plan"]["loads"]) for scored in result["front"]} == {str(loads)}
    assert any(scored["plan"]["lifetimes"] != 1 for scored in result["front"]) == any_length
    assert all(scored["confidence"] >= 0.9 - 1e-9 for scored in result["front"])
    assert result["success_run"]["specimens"] == 22


def test_the_rule_decides_the_picks():
    result = optimize(changed("gear", requirement__rule="calibrated", search__levels=2), **QUICK).to_dict()
    check_front(result)
    assert result["picks"]["cheapest"]["p_ts"]["calibrated"] >= 0.8
    assert result["picks"]["cheapest"]["cost"]["median"] > 1.15 * example("gear")["picks"]["cheapest"]["cost"]["median"]


def test_a_robust_search_ranks_by_the_average():
    study = changed("gear", uncertainty={"life": [0.8e6, 1.25e6]}, search__robust=True, search__levels=2)
    result = optimize(study, **QUICK).to_dict()
    check_front(result)
    picked = result["picks"]["cheapest"]
    assert (
        picked["p_ts"]["bootstrap"]
        > picked["p_ts_averaged"]
        == result["details"]["cheapest"]["sensitivity"]["averaged"]
        >= 0.8
    )


@pytest.mark.parametrize(
    ("changes", "limit", "told"),
    [
        ({"budget__cost": 20_000}, "cost", "The cost budget binds"),
        ({"budget__hours": 30}, "hours", "The time budget binds"),
        ({"lab__max_specimens": 14}, "specimens", "The number of specimens binds"),
    ],
)
def test_the_limit_that_binds_is_named(changes, limit, told):
    result = optimize(changed("gear", search__levels=2, **changes), **QUICK).to_dict()
    assert (result["status"], result["recommended"]) == ("target_out_of_reach", "best")
    assert result["remedies"][0]["limits"] == [limit]
    assert chance(result["remedies"][0]["score"]) >= 0.8
    assert told in result["advice"][1]


def test_without_prices_fewer_specimens_are_cheaper():
    result = optimize(changed("battery", cost=None, budget=None), trials=50, iterations=20_000)
    assert 45 <= sum(result.recommended["plan"]["specimens"]) <= 50  # 48 give 80.7 %, and each adds half a point


def test_where_specimens_bind_the_fewest_that_will_do_are_named():
    """7 at 200 MPa and 16 at 75 MPa, stopped at 300,000 cycles, give 81 % within both budgets."""
    study = changed("gear", search={"levels": 2, "min_failures_per_level": 4, "better_life": 1}, lab__max_specimens=6)
    remedies = optimize(study, trials=50, iterations=16384).to_dict()["remedies"]
    smallest, enough = (sum(each["score"]["plan"]["specimens"]) for each in remedies if each["limits"] == ["specimens"])
    assert smallest == 8
    assert enough <= 23


@pytest.mark.parametrize(
    ("base", "changes", "told"),
    [
        ("gear", {"lab__load_range": None}, r"lab\.load_range is missing"),
        ("gear", {"lab__load_step": 500}, r"lab\.load_range.*only 1 of the 2 loads.*slope_known"),
        ("gear", {"search__levels": 1}, r"search\.levels.*slope_known"),
        ("gear", {"search__censoring": "success_run"}, r"search\.censoring.*can set the field loads"),
        ("gear", {"search__censoring": "failures"}, r"search\.censoring.*a rig for each batch"),
        ("battery", {"search__levels": [2, 3]}, r"search\.levels.*one level"),
    ],
)
def test_a_study_that_leaves_nothing_to_search_is_refused(base, changes, told):
    with pytest.raises(InputError, match=told):
        optimize(changed(base, **changes))


def test_a_lab_without_limits():
    study = changed("gear", lab__slots=40_000, lab__rigs=math.inf, budget__hours=math.inf, search__levels=2)
    assert optimize(study, **QUICK).status == "target_reached"


@pytest.mark.parametrize(
    "sampler", [optuna.samplers.TPESampler(seed=1), optuna.samplers.NSGAIISampler(population_size=8, seed=1)]
)
def test_any_sampler_and_the_optuna_study(sampler):
    verbosity = optuna.logging.get_verbosity()
    result = optimize(load_study(example="battery"), sampler=sampler, trials=70, iterations=2048)
    assert result.optuna_study.sampler is sampler
    assert len(result.optuna_study.get_trials(states=[optuna.trial.TrialState.COMPLETE])) == 70
    assert list(result.to_frame()["p_ts"]) == [chance(scored) for scored in result.front]
    assert optuna.logging.get_verbosity() == verbosity
