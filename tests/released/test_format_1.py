"""What commit ae37cc7 wrote, in `format_1/`: its files still open, its JSON keeps every field, and its figures hold.

`commands.json` has the command line behind each JSON file. Never write these samples anew.
"""

import json
import math
import shutil
from pathlib import Path

import pytest

from ptsopt.studies import optimize, score
from support import binomial_error, changed

SAMPLES = Path(__file__).parent / "format_1"
COMMANDS = json.loads((SAMPLES / "commands.json").read_text(encoding="utf-8"))
EXACT = ["fit", "demonstrate", "demonstrate_finished", "estimate", "allocate", "verdict_success_run"]
SEARCHES = [name for name in COMMANDS if name.startswith("optimize")]


def released(name):
    return json.loads((SAMPLES / f"{name}.json").read_text(encoding="utf-8"))


@pytest.fixture
def today(ptsopt, tmp_path, monkeypatch):
    """Today's JSON of a command, once it is known to have lost no field."""
    monkeypatch.chdir(shutil.copytree(SAMPLES, tmp_path / "samples"))

    def run(name):
        status, text, errors = ptsopt(COMMANDS[name], "--json")
        assert status == 0, errors
        assert fields(released(name)) <= fields(json.loads(text))
        return json.loads(text)

    return run


def fields(value, place=""):
    """Every place in the JSON that holds something, with the kind of what it holds. A list's entries count as one."""
    if isinstance(value, dict):
        return {(f"{place}.{key}", "key") for key in value}.union(
            *(fields(entry, f"{place}.{key}") for key, entry in value.items())
        )
    if isinstance(value, list):
        return set().union(*(fields(entry, f"{place}[]") for entry in value if not isinstance(entry, str)))
    return set() if value is None else {(place, "number" if type(value) in (int, float) else type(value).__name__)}


def with_any_plan(found):
    """Which kinds of plan stand on a front, and so which of a plan's keys hold a number, is up to the search."""
    return {(place, kind) for place, kind in found if ".plan." not in place or kind == "key"}


def figures(value, place=""):
    if isinstance(value, dict | list):
        entries = value.items() if isinstance(value, dict) else enumerate(value)
        return {at: figure for key, entry in entries for at, figure in figures(entry, f"{place}.{key}").items()}
    return {place: value} if isinstance(value, int | float) else {}


def assert_same_score(now, then):
    """Four standard errors of a difference. A share's error is at most twice its binomial one."""
    iterations = min(now["iterations"], then["iterations"])
    assert now["plan"] | then["plan"] == now["plan"]
    assert now["p_ts"]["analytic"] == pytest.approx(then["p_ts"]["analytic"], abs=1e-6)
    for rule, chance in then["p_ts"].items():
        assert now["p_ts"][rule] == pytest.approx(
            chance, abs=8 * math.sqrt(2) * binomial_error(chance, iterations) + 1e-9
        )
    for name in ("cost", "hours"):
        for which, figure in (then[name] or {}).items():  # their sd is under a quarter of their size
            assert now[name][which] == pytest.approx(figure, rel=2.5 / math.sqrt(iterations))


def test_a_lost_field_or_a_changed_kind_shows():
    assert not fields({"a": [{"b": 1}]}) <= fields({"a": [{"c": 1}]})
    assert not fields({"loads": [200]}) <= fields({"loads": [{"load": 200}]})


@pytest.mark.parametrize("name", EXACT)
def test_exact_figures_stay(today, name):
    then, now = figures(released(name)), figures(today(name))
    assert {place: now[place] for place in then} == pytest.approx(then, rel=1e-4)


@pytest.mark.parametrize("name", ["score_recommended", "score_battery", "score_success_run"])
def test_scores_stay(today, name):
    assert_same_score(today(name), released(name))


def test_the_filled_run_sheet_gets_the_same_verdict(today):
    then, now = released("verdict_run_sheet"), today("verdict_run_sheet")
    assert (now["passed"], now["as_planned"], now["levels"]) == (True, True, then["levels"])
    assert now["life_ratio"] == pytest.approx(then["life_ratio"], rel=1e-6)
    assert now["fitted"] == pytest.approx(then["fitted"], rel=1e-6)
    # The estimate of δ has an sd of 0.27, so its 90 % quantile from 5,000 tests has one of 0.0065.
    assert now["critical_value"] == pytest.approx(then["critical_value"], abs=4 * math.sqrt(2) * 0.0065)


def test_a_sweep_stays(today):
    for now, then in zip(today("sweep")["scenarios"], released("sweep")["scenarios"], strict=True):
        assert_same_score(now["score"], then["score"])


def test_the_curves_stay(today):
    then = {point["specimens"]: point for point in released("curves")["methods"]}
    shared = [point for point in today("curves")["methods"] if point["specimens"] in then]
    assert len(shared) >= 10
    for point in shared:
        before = then[point["specimens"]]
        assert point["equation_41"] == pytest.approx(before["equation_41"], rel=1e-6)
        assert point["p_ts"] == pytest.approx(before["p_ts"], abs=4 * math.sqrt(2) * before["standard_error"])


def test_a_stored_result_is_drawn_again(today):
    names = [[Path(file).name for file in content["files"]] for content in (released("report"), today("report"))]
    assert set(names[0]) <= set(names[1])


def test_init_stays(today):
    assert today("init").items() >= released("init").items()


@pytest.mark.parametrize("name", SEARCHES)
def test_the_picks_stay_as_good(name):
    """Plans of equal merit are many, so another may be picked. The search is good to 0.3 points of P_ts."""
    then = released(name)
    now = optimize(changed(then["study"], search__better_life=1)).to_dict()
    assert with_any_plan(fields(then)) <= with_any_plan(fields(now))
    assert (now["status"], now["recommended"]) == (then["status"], then["recommended"])
    best = then["picks"]["best"]
    assert now["picks"]["best"]["p_ts"]["bootstrap"] >= best["p_ts"]["bootstrap"] - 0.003 - 4 * best["standard_error"]
    # Near the target, a point of P_ts costs about 3 % more.
    cheapest = then["picks"]["cheapest"]
    slack = 3 * (0.003 + 4 * cheapest["standard_error"])
    assert now["picks"]["cheapest"]["cost"]["median"] == pytest.approx(cheapest["cost"]["median"], rel=slack)


@pytest.mark.parametrize("name", SEARCHES)
def test_a_stored_pick_scores_as_it_did(name):
    result = released(name)
    pick = result["picks"][result["recommended"]]
    plan = {key: value for key, value in pick["plan"].items() if value is not None}
    assert_same_score(score(result["study"] | {"plan": plan}, jobs=1).to_dict(), pick)
