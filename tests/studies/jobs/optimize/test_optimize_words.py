"""What `optimize` says: one screen, and the details behind it."""

import copy
import json
import re

import pytest

from ptsopt.studies import load_study, optimize, score
from ptsopt.studies.jobs.optimize.details import result_details
from ptsopt.studies.jobs.optimize.summary import result_summary
from ptsopt.studies.showing.plan_table import plan_table
from ptsopt.studies.showing.plan_words import level_words
from support import ROOT, changed

FILES = ROOT / "tests" / "studies" / "files"
QUICK = {"trials": 30, "iterations": 2048, "jobs": 1}


def one_line(text):
    return " ".join(text.split())


@pytest.fixture(scope="module")
def five():
    return optimize(FILES / "faults" / "five_specimens.toml", **QUICK)


@pytest.fixture(scope="module")
def crowded(five):
    """A result with all that can fill the screen: two stresses, six levels, stages, ranges, notes and advice."""
    cells = [(110, 85), (110, 70), (95, 85), (95, 60), (85, 85), (75, 75)]
    plan = {
        "loads": [{"temperature": temperature, "humidity": humidity} for temperature, humidity in cells],
        "stages": [[3] * 6, [2] * 6],
        "runout": [9000] * 6,
    }
    study = changed(load_study(FILES / "damp_heat.toml"), plan=plan, uncertainty={"scatter": [1.2, 3]})
    found = score(changed(study, requirement__rule="bootstrap"), iterations=600, jobs=1)
    scored = found.to_dict()
    other = copy.deepcopy(scored)
    other["plan"]["runout"][0] = 8000
    return five.to_dict() | {
        "study": found._study,
        "recommended": "best",
        "picks": {"best": scored, "cheapest": None, "fastest": other},
        "details": dict.fromkeys(("best", "fastest"), found._details),
        "safe_alternative": scored["safe_alternative"],
        "notes": ["A file was read. " * 20] * 3,
        "advice": ["No test reaches the target.", *["A limit binds. " * 14] * 4],
    }


def test_five_specimens_show_their_risk_with_the_price_of_safety(five):
    text, result = one_line(five.summary()), five.to_dict()
    (risk,) = (warning for warning in five.warnings if "not 5 %" in warning)
    assert risk in text
    assert (
        int(re.search(r"scatter is wider than planned, this test passes a product with no margin (\d+) %", risk)[1])
        > 7.5
    )
    cost = float(re.search(r"calibrated_likelihood .* about USD ([\d,]+)", risk)[1].replace(",", ""))
    assert cost == pytest.approx(result["safe_alternative"]["cost"]["median"], rel=0.005)
    assert "over budget" in risk


def test_the_command_tells_the_risk_once_and_the_details_on_request(five, ptsopt, monkeypatch):
    monkeypatch.setattr("ptsopt.studies.optimize", lambda **_: five, raising=False)
    _, short, errors = ptsopt("optimize --example gear")
    assert "not 5 %" in one_line(short) and "not 5 %" not in errors and "What if" not in short
    assert "not 5 %" in ptsopt("optimize --example gear --json")[2]
    assert ptsopt("optimize --example gear --details")[1].strip() == five.summary(details=True)
    assert "What if" in five.summary(details=True)


def test_a_limit_that_gave_way_or_binds_is_named():
    study = changed(load_study(FILES / "faults" / "six_specimens.toml"), search={"levels": 2, "censoring": ["none"]})
    assert "search.min_failures_per_level gave way, to 3" in one_line(optimize(study, **QUICK).summary())
    text = one_line(optimize(changed(study, search__min_failures_per_level=4), **QUICK).summary())
    assert "search.min_failures_per_level binds: with 3 expected failures at a level in place of 4" in text


def test_a_crowded_summary_keeps_the_decision_within_30_lines(crowded):
    text, scored = result_summary(crowded), crowded["picks"]["best"]
    assert len(text.splitlines()) <= 30 and max(map(len, text.splitlines())) <= 100
    assert all(level in one_line(text) for level in level_words(scored, crowded["study"]))
    for words in ("averaged over the uncertainty", "on average; up to", "Duration", "no margin", "A limit binds"):
        assert words in one_line(text)
    assert "A file was read" not in text and "A file was read" in result_details(crowded)


def test_the_table_has_a_column_for_each_stress_and_the_mean_cost_of_stages(crowded):
    scored = crowded["picks"]["best"]
    header, (cells,) = plan_table([scored], {})
    row = dict(zip(header, cells, strict=True))
    assert (row["load_temperature_4"], row["load_humidity_4"], row["specimens_stage2_4"]) == (95, 60, 2)
    assert (row["cost"], row["stages"]) == (scored["cost"]["mean"], 2)
    assert row["worst_pass_rate_at_s_0"] == scored["what_if"]["worst_pass_rate_at_s_0"]


@pytest.mark.parametrize("name", ["gear", "inverter", "battery", "walkthrough"])
def test_a_released_result_is_told_without_the_newer_fields(name):
    result = json.loads((ROOT / "tests/released/format_1" / f"optimize_{name}.json").read_text(encoding="utf-8"))
    summary, details = result_summary(result), result_details(result)
    assert len(summary.splitlines()) <= 30
    assert "if the planning values are exact, and more if they are off" in one_line(summary)
    assert not re.search(r"\d\n\s*(%|h\b|days|cycles|million)|EUR\n", summary + details)
    for pick in filter(None, result["picks"].values()):
        levels = r"[;\s]+".join(map(re.escape, level_words(pick, result["study"])))
        assert len(re.findall(rf"(?<![\d,]){levels}", details)) == 1


def test_the_usual_zero_failure_test_is_told_from_a_recommended_one():
    result = optimize(changed(load_study(example="htol"), search={"censoring": ["success_run"]}), **QUICK)
    assert result.recommended["plan"]["lifetimes"] != 1
    assert "Zero-failure, one life" in result.summary()
