"""The tables that the first release misread, each with its right result."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from ptsopt.studies import fit, verdict
from ptsopt.studies.errors import InputError
from ptsopt.studies.reading.study.loading import load
from ptsopt.studies.reading.study.resolving import resolve
from support import run_ptsopt

FAULTS = Path(__file__).parent / "faults"


def figures(name, law, **options):
    found = fit(FAULTS / name, law, **options).to_dict()
    scale = np.exp(found["b0"])
    return found["life"] | {"scale": scale, "b10": scale * (-np.log(0.9)) ** found["sigma"]}


def refusal(name, law):
    with pytest.raises(InputError) as error:
        fit(FAULTS / name, law)
    return str(error.value)


@pytest.mark.parametrize(
    ("name", "law", "options", "right"),
    [
        ("suspension_column.csv", "none", {}, {"shape": 1.701, "scale": 1295}),
        ("left_word.csv", "none", {}, {"shape": 0.6509, "b10": 10.91}),
        ("left_code.csv", "none", {}, {"shape": 0.6871, "b10": 13.84}),
        ("left_code.csv", "none", {"left_mark": "-1"}, {"shape": 0.6871, "b10": 13.84}),
        ("short_header.csv", "woehler", {}, {"slope": 8.4841, "shape": 3.129}),
        ("two_tick_columns.csv", "woehler", {}, {"slope": 8.536, "shape": 3.215}),
        ("remark_column.csv", "woehler", {}, {"slope": 11.368, "shape": 2.431}),
        ("one_failure.csv", "none", {"shape": 2}, {"scale": 2675.7}),
        ("durations.xlsx", "woehler", {}, {"slope": 4.9166, "shape": 3.690}),
        ("swapped_marks.csv", "woehler", {"runout_mark": "0"}, {"slope": 7.5511, "shape": 2.887}),
        ("swapped_marks_overshoot.csv", "woehler", {"runout_mark": "0"}, {"slope": 7.5545, "shape": 2.895}),
    ],
)
def test_the_right_fit(name, law, options, right):
    found = figures(name, law, **options)
    assert {key: found[key] for key in right} == pytest.approx(right, rel=5e-4)  # four digits are given


@pytest.mark.parametrize(("name", "slope"), [("swapped_marks.csv", 7.5511), ("swapped_marks_overshoot.csv", 7.5545)])
def test_swapped_marks_are_refused_with_a_remedy_that_works(name, slope, advice):
    options = advice(refusal(name, "woehler"), "read them with")
    assert figures(name, "woehler", **options)["slope"] == pytest.approx(slope, abs=1e-4)


def test_swapped_marks_get_no_verdict():
    files = FAULTS / "swapped_marks.toml", FAULTS / "swapped_marks_overshoot.csv"
    for options in ({}, {"failed_mark": "0"}):
        with pytest.raises(InputError, match="--runout-mark 0"):
            verdict(*files, **options)
    found = verdict(*files, runout_mark="0", iterations=2000).to_dict()
    assert (found["passed"], round(found["life_ratio"], 3)) == (False, 0.974)


def test_humidity_is_named_and_can_be_a_stress():
    assert '"RH (%)" holds "85" and "60"' in refusal("humidity_column.csv", "arrhenius")
    found = fit(FAULTS / "humidity_column.csv", stress=["temperature:arrhenius:C", "humidity:power"]).to_dict()
    stress = found["stress"]
    values = stress["temperature"]["activation_energy"], stress["humidity"]["slope"], found["life"]["shape"]
    assert values == pytest.approx((0.8267, 2.7706, 5.960), rel=2e-4)


def test_the_stress_ratio_is_named_and_can_be_a_stress():
    assert '"stress_ratio" holds' in refusal("two_stress_ratios.csv", "woehler")
    found = fit(FAULTS / "two_stress_ratios.csv", stress=["stress_max:power", "stress_ratio:linear"]).to_dict()
    assert (found["stress"]["stress_max"]["slope"], found["life"]["shape"]) == pytest.approx((10.93, 3.02), abs=0.005)


@pytest.mark.parametrize(
    ("name", "law", "cause"),
    [("truncated.csv", "none", "no model of truncation"), ("uncalculated.xlsx", "woehler", "in Excel and save it")],
)
def test_what_cannot_be_read_is_refused(name, law, cause):
    assert cause in refusal(name, law)


def test_hidden_rows_are_named_and_the_flag_leaves_them_out():
    arguments = "fit", FAULTS / "hidden_rows.xlsx", "--law", "woehler"
    warnings = " ".join(fit(arguments[1], "woehler").to_dict()["warnings"])
    assert "rows 14 and 15" in warnings
    assert "--skip-hidden-rows" in warnings
    assert "shape = 3.69" in run_ptsopt(*arguments, "--skip-hidden-rows").stdout


def test_a_history_is_refused_until_the_study_says_so(tmp_path):
    with pytest.raises(InputError, match=r"load history.*requirement\.spectrum\.history = true"):
        resolve(load(FAULTS / "time_history.toml", None))
    shutil.copy(FAULTS / "time_history.csv", tmp_path)
    text = (FAULTS / "time_history.toml").read_text(encoding="utf-8").replace("total =", "history = true, total =")
    (tmp_path / "study.toml").write_text(text, encoding="utf-8")
    assert np.exp(resolve(load(tmp_path / "study.toml", None)).problem.margin) == pytest.approx(0.572, abs=5e-4)


def test_classes_are_read_at_their_harsher_end():
    resolved = resolve(load(FAULTS / "classes.toml", None))
    assert "harsher" in " ".join(resolved.notes)
