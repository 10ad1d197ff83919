"""What `score` says of a plan."""

import math
import re

import pytest

from ptsopt.studies import load_study, score
from support import ROOT, binomial_error, changed

FILES = ROOT / "tests" / "studies" / "files"
ITERATIONS = 2000


def told(study, **changes):
    """The JSON, and the summary as one line."""
    base = load_study(FILES / f"{study}.toml") if (FILES / f"{study}.toml").exists() else study
    found = score(changed(base, **changes), iterations=ITERATIONS, jobs=1)
    return found.to_dict(), " ".join(found.summary().split())


def warning_with(words, found):
    (warning,) = (text for text in found["warnings"] if words in text)
    return warning


def test_values_marked_as_known_are_named_as_the_cause():
    found, text = told("faults/all_known")
    risk = warning_with("92 % of the time, not 10 %", found)
    assert risk in text
    assert "takes the slope and the shape as known (life.slope_known, life.shape_known)" in risk
    cost = float(re.search(r"calibrated_likelihood.* about ([\d,]+),", risk)[1].replace(",", ""))
    assert cost == pytest.approx(found["safe_alternative"]["cost"]["median"], rel=0.005)
    assert "Passes a product with no margin 10 %, at worst 92 %" in text


def test_a_success_run_that_is_too_small_gets_one_statement():
    found, text = told("faults/small_success_run")
    assert "cannot prove the requirement" in text and "30.1 %, where 60 % is required" in text
    assert "no margin" not in text and "69.9" not in text and "The test passes" not in text
    # Exponential lives: -ln(1 - C) / (lifetimes * -ln R) specimens.
    needed = math.ceil(math.log(0.4) / (0.8865 * math.log(0.99825)))
    (warning,) = found["warnings"]
    assert f"It needs {needed} specimens, or a run of 2,560 h" in warning
    assert warning in text  # so the command does not tell it again


def test_a_plan_that_fails_a_better_product_is_warned_of():
    found, text = told("faults/better_product")
    warning = warning_with("A better product", found)
    stated = int(re.search(r"twice the planned life it passes only (\d+) %", warning)[1]) / 100
    assert stated == pytest.approx(0.46, abs=0.012 + 4 * binomial_error(0.46, ITERATIONS))
    assert "calibrated_likelihood" in warning
    assert "The product lasts twice as long" in text and "The lives are lognormal" in text
    assert not any("better product" in text for text in told("faults/better_product", plan__runout=None)[0]["warnings"])


def test_the_safe_rule_raises_no_alarm_but_gives_the_worst_corner():
    plan = {"loads": [200, 95], "specimens": [8, 10]}
    found, text = told("gear", requirement__rule="calibrated_likelihood", plan=plan)
    assert "not 10 %" not in text + " ".join(found["warnings"])
    assert re.search(r"no margin \d+ % of the time as planned, and (at worst \d+ %|\d+ % in the worst corner)", text)


def test_coarse_inspections_are_warned_of_under_the_safe_rule():
    plan = {"loads": [190, 140], "specimens": [6, 8], "runout": [2000, 3000]}
    changes = {"requirement__rule": "calibrated_likelihood", "lab__inspect_every": 1000, "lab__hours_per_week": 120}
    found, text = told("inverter", plan=plan, **changes)
    assert "at 190 °C fail before the first, at 1,000 h" in warning_with("The inspections are too coarse:", found)
    assert "about 175 days (calendar time, at 120 h a week)" in text  # 3,000 h at 120 h a week


def test_a_wrong_distribution_is_warned_of_and_a_rate_is_told_in_fit():
    requirement = {"fit_rate": 60, "confidence": 0.6, "load": 55}
    plan = {"loads": [125], "specimens": [231], "runout": 1000, "failures_allowed": 0}
    found, text = told("faults/small_success_run", requirement=requirement, plan=plan)
    assert "at most 60 FIT at 55 °C" in text and "has a failure rate of 2 FIT" in text  # a mean life of 5e8 h
    assert "231 specimens at 125 °C, run for 1,000 h" in text
    assert "ptsopt fit" in warning_with("if the lives are lognormal", found)
    assert not any("unusually low" in warning for warning in found["warnings"])


def test_tolerances_are_told_as_a_fact_with_their_worth():
    changes = {"life__slope_tolerance": 0.3, "life__scatter_tolerance": 0.15, "requirement__rule": "bootstrap"}
    _, text = told("gear", plan={"loads": [200], "specimens": [14]}, **changes)
    assert re.search(r"passes 10 % of the time on average over the tolerances, and \d+ % in their worst corner", text)
    assert "takes the slope (5 ± 0.3) and the shape (2.5 ± 15 %). Without the tolerances, a test has a chance" in text


def test_a_mode_that_the_test_does_not_see_is_named():
    found, text = told("gear_modes", plan={"loads": [600, 560], "specimens": [6, 6]}, requirement__rule="bootstrap")
    assert found["modes"]["pitting"]["unseen"]
    assert "The mode pitting will likely stay unseen" in text and "The mode pitting holds the chance back" in text


def test_a_second_stage_after_a_failure_is_priced_in_confidence():
    _, text = told("gear", plan={"specimens": 22, "failures_allowed": 0, "lifetimes": 1})
    # 38 specimens allow one failure. Passing with none of 22, or with one of them and none of 16 more:
    confidence = 1 - 0.9**22 - 22 * 0.1 * 0.9**21 * 0.9**16
    assert (
        f"Adding 16 specimens after one failure too many would lower the confidence to {100 * confidence:.1f} %" in text
    )
