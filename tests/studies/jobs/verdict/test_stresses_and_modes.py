"""Verdicts with several stresses, several modes, tolerances and the engineer's words."""

import math

import numpy as np
import openpyxl
import pytest
import tomlkit
from scipy import stats

from ptsopt.objectives.judging.verdict import Referee
from ptsopt.studies import InputError, fit, load_study, optimize, score, verdict
from support import ROOT, changed, shared_file

FILES = ROOT / "tests" / "studies" / "files"
SAFE, BOLTZMANN = "calibrated_likelihood", 8.617333262e-5
CELLS = [(95, 85), (95, 65), (80, 85)]
TORQUES = {"loads": [560, 400], "specimens": [10, 12]}
MODES = "torque,cycles,status,failure mode"


def warned(result, words):
    return any(words in warning for warning in result["warnings"])


def damp_heat(**changes):
    plan = {"loads": [{"temperature": heat, "humidity": wet} for heat, wet in CELLS], "specimens": [8] * 3}
    return changed(load_study(FILES / "damp_heat.toml"), **({"plan": plan, "search__iterations": 1000} | changes))


def damp_results(lab, cells=CELLS, percent=1):
    lines = ["RH,Temperature (°C),hours,status"]
    for heat, wet in cells:
        median = 2600 * math.exp(0.75 / BOLTZMANN * (1 / (heat + 273.15) - 1 / 358.15)) * (wet / 85) ** -2.7
        lives = median * (lab.random.exponential(size=8) / math.log(2)) ** (1 / 2.4)
        lines += [f"{wet * percent},{heat},{life:.1f},failed" for life in lives]
    return lab.text("\n".join(lines))


def gear_modes(**changes):
    return changed(load_study(FILES / "gear_modes.toml"), **({"plan": TORQUES, "search__iterations": 1000} | changes))


def gear_rows(lab):
    rows = []
    for load, count in zip(*TORQUES.values(), strict=True):
        root, pitting = (
            median * (load / 300) ** -slope * (lab.random.exponential(size=count) / math.log(2)) ** (1 / shape)
            for median, slope, shape in ((6e6, 8, 2), (4e6, 5, 2.8))
        )
        rows += [(load, min(a, b), True, "Root" if a < b else "pitting") for a, b in zip(root, pitting, strict=True)]
    return rows


def test_two_stresses_meet_the_mark_of_score_and_are_told_by_name(lab):
    record = verdict(damp_heat(), damp_results(lab), jobs=1)
    result = record.to_dict()
    assert (result["as_planned"], result["levels"][1]["load"]) == (True, {"temperature": 95, "humidity": 65})
    assert result["critical_value"] == score(damp_heat(), jobs=1).to_dict()["critical_value"]
    assert {name: list(keys) for name, keys in result["fitted"]["stress"].items()} == {
        "temperature": ["activation_energy"],
        "humidity": ["slope"],
    }
    assert record.summary().encode("cp1252")


def test_cells_that_cannot_tell_the_slopes_apart_give_no_pass(lab):
    for rule, status in (("bootstrap", "inconclusive"), (SAFE, "not_passed")):
        result = verdict(damp_heat(requirement__rule=rule), damp_results(lab, CELLS[:2]), jobs=1).to_dict()
        assert (result["status"], "cannot tell the slopes of the stresses apart" in result["reason"]) == (status, True)
        assert "no results at temperature 80 °C and humidity 85 %" in result["deviations"][0]["text"]


def test_a_table_that_lacks_a_stress_or_has_one_too_many_gets_no_verdict(lab):
    with pytest.raises(InputError, match="humidity"):
        verdict(damp_heat(), lab.text("temperature,hours\n95,100\n80,300"))
    rows = [(*row, ratio) for ratio in (0.1, -1) for row in lab.level(200, 5) + lab.level(100, 5)]
    with pytest.raises(InputError, match="stress ratio"):
        verdict(lab.study(), lab.file(rows, "load,cycles,status,stress ratio"))


def test_a_success_run_at_two_stresses_has_its_exact_confidence(lab):
    load, field = {"temperature": 85, "humidity": 85}, {"temperature": 40, "humidity": 60}
    requirement = {"reliability": 0.9, "confidence": 0.9, "life": 50000, "load": field}
    study = damp_heat(
        requirement=requirement, plan={"loads": [load], "specimens": [30], "failures_allowed": 0, "runout": [1000]}
    )
    factor = math.exp(0.75 / BOLTZMANN * (1 / 313.15 - 1 / 358.15)) * (85 / 60) ** 2.7
    for content in ("temperature,humidity,hours,status,count\n85,85,1000,S,30", "hours,status,count\n1000,S,30"):
        result = verdict(study, lab.text(content)).to_dict()
        assert 1 - result["confidence"] == pytest.approx(0.9 ** (30 * (factor / 50) ** 2.4), rel=1e-4)
        assert (result["passed"], result["as_planned"]) == (True, True)


def test_the_tantalum_data_go_from_planning_values_to_a_verdict_on_the_run_sheet(lab):
    stress = {
        "volts": {"law": "power", "load_unit": "V"},
        "celsius": {"law": "arrhenius", "load_unit": "C"},
    }
    study = {
        "life": {"distribution": "weibull", "life_unit": "h", "data": str(shared_file("data/tantalum_capacitor.csv"))},
        "stress": stress,
        "requirement": {"reliability": 0.99, "confidence": 0.9, "life": 1e5, "load": {"volts": 35, "celsius": 45}},
        "lab": {
            "conditions": [{"volts": v, "celsius": c} for v, c in ((65, 85), (55, 85), (65, 45))],
            "max_specimens": 150,
            "slots": 150,
        },
        "cost": {"per_specimen": 5},
        "budget": {"hours": 2e4},
        "search": {
            "trials": 20,
            "iterations": 1000,
            "levels": [3, 3],
            "censoring": ["time"],
            "better_life": 1,
            "min_failures_per_level": 1,
        },
    }
    result = optimize(study, jobs=1, out=lab.folder / "plan").to_dict()
    pick = result["picks"][result["recommended"]]
    book = openpyxl.load_workbook(lab.folder / "plan" / "plans.xlsx")
    header, *rows = book["Run sheet"].iter_rows(min_row=3)
    column = {cell.value.split(" (")[0]: at for at, cell in enumerate(header) if cell.value}
    stops = {
        tuple(load.values()): stop for load, stop in zip(pick["plan"]["loads"], pick["plan"]["runout"], strict=True)
    }
    for row in rows:  # lives by the published fit
        volts, celsius = row[column["Volts"]].value, row[column["Celsius"]].value
        location = 84.4501 - 20.0941 * math.log(volts) + 0.326102 / BOLTZMANN / (celsius + 273.15)
        life, stop = math.exp(location) * lab.random.exponential() ** 2.33263, stops[volts, celsius] or math.inf
        row[column["Life"]].value, row[column["Status"]].value = min(life, stop), "failed" if life < stop else "run-out"
    book.save(lab.folder / "filled.xlsx")
    judged = verdict(lab.folder / "plan" / "recommended.toml", lab.folder / "filled.xlsx", jobs=1).to_dict()
    assert (judged["as_planned"], judged["critical_value"]) == (True, pick["critical_value"])
    assert judged["passed"] == (judged["statistic"] >= pick["critical_value"])
    planned = {value["name"]: value["planned"] for value in judged["values"]}
    assert (planned["slope.volts"], planned["slope.celsius"]) == pytest.approx((20.0941, 0.326102), rel=1e-4)


def test_the_class_h_data_go_from_a_fit_by_mode_to_a_verdict(lab):
    """The reference fits are from R's survreg, with a tie counted for each of its modes."""
    data = shared_file("data/class_h_first_failure.csv")
    printed = fit(data, law="arrhenius", distribution="lognormal", by_mode=True).summary()
    study = tomlkit.parse(printed[printed.index("[life]") :]).unwrap()
    study["requirement"] = {"reliability": 0.9, "confidence": 0.9, "life": 2000, "load": 200}
    result = verdict(study, data, iterations=500, jobs=1).to_dict()
    x, hours = 1 / BOLTZMANN / 473.15, 2000 * result["life_ratio"]
    reference = {"turn": (-5.78134, 0.587702, 0.23273), "ground": (-12.1078, 0.875642, 0.41945)}
    phase = study["mode"]["phase"]  # it has no published fit
    at_0 = math.log(phase["median_life"]) - phase["activation_energy"] / BOLTZMANN / 493.15
    reference["phase"] = (at_0, phase["activation_energy"], phase["sigma"])
    assert set(result["modes"]) == set(reference)
    assert np.prod(
        [stats.norm.sf(math.log(hours), b0 + b1 * x, sd) for b0, b1, sd in reference.values()]
    ) == pytest.approx(0.9, abs=1e-3)
    assert (result["passed"], result["second_opinion"]["passed"]) == (True, True)
    assert 1 < result["second_opinion"]["life_ratio_bound"] < result["life_ratio"]
    assert sum(sum(mode["failures"]) for mode in result["modes"].values()) > result["results"]["failures"]
    assert sum(mode["share_of_field_failures"] for mode in result["modes"].values()) == pytest.approx(1)


def test_modes_are_counted_at_each_level_and_a_tie_counts_for_both(lab):
    rows = gear_rows(lab)
    rows[0] = (*rows[0][:3], "root + pitting")
    result = verdict(gear_modes(), lab.file(rows, MODES), jobs=1).to_dict()
    for name in ("root", "pitting"):
        counts = [sum(name in row[3].lower() for row in rows if row[0] == load) for load in TORQUES["loads"]]
        assert result["modes"][name]["failures"] == counts
    assert (result["as_planned"], warned(result, "counted as one")) == (True, False)
    assert result["critical_value"] == score(gear_modes(), jobs=1).to_dict()["critical_value"]


@pytest.mark.parametrize(
    ("mode", "options", "message"),
    [
        ("", {}, r'4.*has no mode.*"root" or "pitting"'),
        ("scuffing", {}, r'4.*"scuffing" is no failure mode'),
        ("root + scuffing", {}, '"scuffing" is no failure mode'),
        ("root", {"mode": "root"}, "judges root and pitting together"),
        (None, {}, 'Add a column "Failure mode"'),
    ],
)
def test_a_failure_needs_a_mode_of_the_study(lab, mode, options, message):
    rows = gear_rows(lab)
    rows[2] = (*rows[2][:3], mode)
    file = lab.file([row[:3] for row in rows]) if mode is None else lab.file(rows, MODES)
    with pytest.raises(InputError, match=message):
        verdict(gear_modes(), file, **options)


def test_a_mode_that_was_never_seen_is_named(lab, monkeypatch):
    monkeypatch.setattr(Referee, "corner", lambda *_: None)  # it takes most of the time, and no part in the reason
    file = lab.file([(*row[:3], "root") for row in gear_rows(lab)], MODES)
    for rule, status in (("bootstrap", "inconclusive"), (SAFE, "not_passed")):
        result = verdict(gear_modes(requirement__rule=rule), file, iterations=500, jobs=1).to_dict()
        assert (result["status"], "by pitting" in result["reason"]) == (status, True)
        assert "mode.pitting.slope_tolerance" in result["reason"]


def test_a_one_mode_study_says_that_the_results_name_several(lab):
    rows = [(*row, ("tooth", "bearing")[at % 2]) for at, row in enumerate(lab.level(200, 6) + lab.level(100, 6))]
    assert warned(verdict(lab.study(iterations=500), lab.file(rows, MODES)).to_dict(), '"tooth" and "bearing"')


def test_a_tolerance_needs_no_second_level_and_is_named_as_taken_from_outside(lab):
    study = lab.study({"loads": [200], "specimens": [10]}, life={"slope_tolerance": 0.3, "scatter_tolerance": "15%"})
    record = verdict(study, lab.file(lab.level(200, 10)), jobs=1)
    result, summary = record.to_dict(), " ".join(record.summary().split())
    assert result["critical_value"] == score(study, jobs=1).to_dict()["critical_value"]
    assert (result["fitted"]["slope"], result["contradictions"]) == (pytest.approx(5), [])
    assert [value["source"] for value in result["values"]] == ["test", *["test and tolerance"] * 2]
    assert all(words in summary for words in ("From outside the test", "5 ± 0.3", "± 15 %", "at worst"))


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ({"mtbf": 2e4}, "an MTBF of 50,000 h"),
        ({"fit_rate": 5e4}, "20,000 FIT"),
        ({"b10_life": 2000}, "a B10 life of 5,270 h"),
    ],
)
def test_the_result_is_told_in_the_words_of_the_requirement(lab, words, expected):
    study = {
        "life": {"law": "none", "distribution": "exponential", "life_unit": "h", "mtbf": 6e4},
        "requirement": {"confidence": 0.9, **words},
        "plan": {"specimens": [20], "runout": [11000]},
    }
    file = lab.text("hours,status\n" + "6000,F\n" * 4 + "11000,S\n" * 16)  # 200,000 h for four failures
    result = verdict(study, file, iterations=1000, jobs=1).to_dict()
    assert (expected in result["reason"], result["fitted"]) == (True, {"mtbf": pytest.approx(5e4)})
