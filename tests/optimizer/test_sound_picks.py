"""Studies on which the first release picked badly. The files and the right results came with the reports of them."""

from pathlib import Path

import pytest

from ptsopt.studies import load_study, optimize, score
from support import binomial_error, changed

FAULTS = Path(__file__).parent / "faults"
QUICK = {"trials": 50, "iterations": 4096, "jobs": 1}


def searched(name, **changes):
    return optimize(changed(load_study(FAULTS / f"{name}.toml"), **changes), **QUICK).to_dict()


def test_every_pick_holds_for_a_better_product_unless_that_is_turned_off():
    fault = score(FAULTS / "better_product.toml", iterations=8192, jobs=1).to_dict()
    assert fault["what_if"]["twice_the_life"] == pytest.approx(0.46, abs=0.007 + 6 * binomial_error(0.46, 8192))
    assert not fault["what_if"]["holds_for_a_better_product"]

    picks = searched("better_product", search__levels=2)["picks"]
    for pick in picks.values():
        assert pick["what_if"]["twice_the_life"] >= 0.8 - 4 * binomial_error(0.8, 1024)
    # The run-outs that a better product fails by saved 3.4 %.
    assert picks["cheapest"]["cost"]["median"] <= 1.08 * fault["cost"]["median"]


def test_the_default_of_failures_gives_way_and_a_stated_one_is_named():
    result = searched("six_specimens")
    best = result["picks"]["best"]
    assert (result["status"], result["min_failures_per_level"]) == ("target_reached", 3)
    assert (best["plan"]["specimens"], best["plan"]["loads"]) == ([3, 3], [180, 110])
    assert best["p_ts"]["bootstrap"] == pytest.approx(0.95, abs=0.005 + 4 * best["standard_error"])

    stated = searched("six_specimens", search__min_failures_per_level=4)
    assert stated["status"] == "no_plan"
    assert ["min_failures_per_level"] in [remedy["limits"] for remedy in stated["remedies"]]


def test_the_best_has_no_needless_level():
    assert searched("needless_level")["picks"]["best"]["plan"]["loads"] == [200]


def test_of_two_equal_plans_the_best_is_the_cheaper():
    picks = searched("dearer_best")["picks"]
    assert picks["best"]["cost"]["median"] == picks["cheapest"]["cost"]["median"]
    assert picks["best"]["p_ts"]["bootstrap"] == pytest.approx(0.912, abs=0.001)


def test_known_values_show_in_the_worst_corner():
    what_if = searched("all_known")["picks"]["cheapest"]["what_if"]
    assert what_if["worst_pass_rate_at_s_0"] == pytest.approx(0.92, abs=0.007)
    assert what_if["worst_corner"]["trusted"] == ["slope", "scatter"]


@pytest.mark.parametrize("rule", ["fisher", "likelihood_ratio"])
def test_the_search_does_not_win_by_passing_bad_products(rule):
    study = changed("gear", requirement__rule=rule, requirement__safety_distance=0.55, search__levels=2)
    for pick in optimize(study, **QUICK).picks.values():
        assert pick["pass_rate_at_s_0"] < 0.15


def test_the_safe_rule_passes_over_plans_that_coarse_inspections_flatter():
    study = changed("inverter", requirement__rule="calibrated_likelihood", lab__inspect_every=500, search__levels=2)
    for pick in optimize(changed(study, search__censoring="time"), **QUICK | {"iterations": 2048}).picks.values():
        assert pick["what_if"]["worst_pass_rate_at_s_0"] < 0.13
