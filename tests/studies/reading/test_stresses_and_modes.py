"""Studies with several stresses, modes, tolerances and stages: what they resolve to, and how they are refused.

The files in tests/studies/files are those of ../shared/studies.
"""

import copy
import math
import tomllib

import numpy as np
import pytest
from scipy import stats

from ptsopt.models.testing.plan import Stages
from ptsopt.objectives.success.rules import RULES
from ptsopt.studies import InputError, load_study, score
from ptsopt.studies.jobs.score.scored_json import plan_json
from ptsopt.studies.reading.study.loading import load
from ptsopt.studies.reading.study.resolving import resolve
from ptsopt.studies.reading.study.writing import with_plan
from ptsopt.studies.showing.serial import plain
from support import ROOT, changed, shared_file

FILES = ROOT / "tests" / "studies" / "files"
DAMP, SOLDER, MODES = (load_study(FILES / f"{name}.toml") for name in ("damp_heat", "solder", "gear_modes"))
GEAR = changed("gear", plan={"loads": [200, 90], "specimens": [12, 18], "runout": [math.inf, 130000]})
CELLS = [{"temperature": t, "humidity": h} for t, h in ((110, 85), (110, 60), (75, 75))]
DAMP["plan"] = {"loads": CELLS, "specimens": [30, 23, 30], "runout": [900, 900, 6000]}
STAGED = {"loads": [200, 90], "stages": [[5, 7], [5, 7], [5, 0]], "spending": [0.5, "78%", 1], "give_up": [0.05, 0.1]}
CLOCK = changed("inverter", plan={"loads": [190, 135], "specimens": [12, 20], "runout": 3000, "looks": [1400, 2100]})


def resolved(study):
    return resolve(load(study))


def edited(study, changes):
    """With values at dotted places. None removes."""
    study = copy.deepcopy(study)
    for place, value in changes.items():
        *above, key = place.split(".")
        table = study
        for name in above:
            table = table.setdefault(name, {})
        table[key] = value
        if value is None:
            del table[key]
    return study


def figures(study):
    found = score(study, iterations=400, jobs=1).to_dict()
    return [*found["p_ts"].values(), found["critical_value"], found["cost"]["median"], found["safety_distance"]]


def as_stress_table(study):
    study = copy.deepcopy(study)
    own = {key: study["life"].pop(key) for key in ("law", "load_unit", "reference_load", "slope")}
    study["stress"] = {"bending": own | {key: study["lab"].pop(key) for key in ("load_range", "load_step")}}
    return study


@pytest.fixture(scope="module")
def of_the_gear():
    return figures(GEAR)


def test_the_shared_studies_have_their_reference_margins():
    """Of ../shared/reference/general.json."""
    found = [resolved(study).problem.safety_distance for study in (DAMP, SOLDER, MODES)]
    assert found == pytest.approx([0.4326, 0.402, 0.2525], abs=5e-5)


def test_one_stress_table_is_the_same_study(of_the_gear):
    study = edited(as_stress_table(GEAR), {"plan.loads": [{"bending": 200}, 90]})
    study["requirement"]["spectrum"][0] = {"amount": 1.1e3, "bending": 120}
    assert figures(study) == of_the_gear
    mine, theirs = resolved(study), resolved(GEAR)
    assert (mine.problem.lab, mine.settings, mine.plan) == (theirs.problem.lab, theirs.settings, theirs.plan)
    assert mine.study.to_dict()["requirement"] == theirs.study.to_dict()["requirement"]


def test_a_second_stress_with_a_known_slope_of_0_changes_nothing(of_the_gear):
    study = as_stress_table(GEAR)
    study["stress"]["oil"] = {"law": "power", "slope": 0, "slope_known": True, "load_range": [1, 9]}
    rows = enumerate(GEAR["requirement"]["spectrum"])  # the first has no oil at all, and still does its damage
    study["requirement"]["spectrum"] = [{"bending": load, "oil": oil, "amount": amount} for oil, (load, amount) in rows]
    study["plan"]["loads"] = [{"bending": 200, "oil": 2}, {"bending": 90, "oil": 7}]
    assert figures(study) == pytest.approx(of_the_gear, rel=1e-6)
    assert resolved(study).settings == resolved(GEAR).settings


def test_the_order_and_the_units_of_the_stresses_change_nothing():
    def converted(load):
        return load | {"temperature": load["temperature"] * 1.8 + 32, "humidity": load["humidity"] / 100}

    other = edited(DAMP, {"lab.avoid": None, "plan.loads": list(map(converted, CELLS))})
    other["requirement"]["spectrum"] = list(map(converted, DAMP["requirement"]["spectrum"]))
    other["stress"] = {
        "humidity": {"law": "power", "reference_load": 0.85, "slope": 2.7},
        "temperature": {"law": "arrhenius", "load_unit": "°F", "reference_load": 185, "activation_energy": 0.75},
    }
    assert figures(other) == pytest.approx(figures(DAMP), rel=1e-5)
    assert resolved(other).warnings == ()


def test_an_interaction_is_the_product_of_two_x_about_the_reference_load():
    mode = resolved(DAMP | {"interaction": {"stresses": ["humidity", "temperature"], "slope": 0.3}, "plan": None})
    heat = (1 / 333.15 - 1 / 358.15) / 8.617333262e-5
    expected = 2600 * math.exp(0.75 * heat + (0.3 * heat - 2.7) * math.log(50 / 85))
    assert mode.problem.product.life((60, 50), 0.5) == pytest.approx(expected)
    assert mode.settings.levels == (1, 6)


def test_the_most_levels_are_two_more_than_the_slopes_need():
    assert [resolved(study).settings.levels for study in (GEAR, SOLDER, DAMP)] == [(1, 4), (1, 4), (1, 5)]
    assert resolved(changed(DAMP, search__levels=[1, 4])).settings.levels == (1, 4)


def test_only_the_default_count_of_failures_gives_way():
    left, typed = resolved(GEAR), resolved(changed(GEAR, search__min_failures_per_level=4))
    assert left.settings.failures_give_way and not typed.settings.failures_give_way
    assert left.settings.better_life == 2


def test_a_tolerance_is_a_range_of_90_per_cent():
    (known,) = resolved(changed(GEAR, life__slope_tolerance=0.3, life__scatter_tolerance="15%")).problem.knowledge
    assert stats.norm.ppf(0.95, scale=[*known.slopes, known.scatter]) == pytest.approx([0.3, math.log(1.15)])
    exact, stated = (
        resolved(changed(GEAR, **keys)).problem.knowledge
        for keys in (
            {"life__slope_tolerance": 0, "life__scatter_tolerance": 0},
            {"life__slope_known": True, "life__shape_known": True},
        )
    )
    assert exact == stated


def test_a_mode_overrides_what_life_says_in_other_words():
    shared = {"life.distribution": "weibull", "life.shape": 2, "life.median_life": 6e6, "life.slope_known": True}
    own = {"distribution": "lognormal", "b10_life": 1e6, "sigma": 0.5, "slope": 5, "slope_tolerance": 1.645}
    problem = resolved(edited(MODES, shared | {"mode.root": {"slope": 8}, "mode.pitting": own})).problem
    root, pitting = problem.product.modes
    assert [root.life(300, 0.5), root.sigma, pitting.life(300, 0.1), pitting.sigma] == pytest.approx(
        [6e6, 0.5, 1e6, 0.5]
    )
    assert [known.slopes[0] for known in problem.knowledge] == pytest.approx([0, 1], abs=1e-4)


def test_a_mode_may_be_free_of_a_stress():
    dry = {"median_life": 9000, "stress": {"humidity": {"slope": 0, "slope_known": True}}}
    wet, dry = resolved(DAMP | {"mode": {"wet": {}, "dry": dry}}).problem.product.modes
    assert [wet.life((85, 42.5), 0.5), dry.life((85, 42.5), 0.5)] == pytest.approx([2600 * 2**2.7, 9000])


def test_modes_may_be_numbered():
    study = MODES | {"mode": dict(zip(("1", "wear/tear"), MODES["mode"].values(), strict=True))}
    assert [mode.name for mode in resolved(study).problem.product.modes] == ["1", "wear/tear"]


def test_the_lab_as_it_is():
    lab = resolved(changed(SOLDER, lab__hours_per_week=84, lab__avoid=[{"peak": [150, math.inf]}])).problem.lab
    assert lab.pace((100, 100)) * lab.calendar == pytest.approx(2 * (0.5 + 0.33))
    assert [lab.can_set(load) for load in ((180, 125), (190, 150), (180, 100))] == [True, False, False]
    slow = changed(GEAR, lab__life_per_hour=None, lab__hours_per_life_unit={"load": 1e-6})
    assert resolved(slow).problem.lab.pace(200) == pytest.approx(2e-4)


def test_stages_add_up_to_the_levels():
    plan = resolved(changed(GEAR, plan=STAGED)).plan
    assert [level.specimens for level in plan.levels] == [15, 14]
    assert plan.stages == Stages((0.5, 0.78, 1), (0.05, 0.1), ((5, 7), (5, 7), (5, 0)))
    assert resolve(load(GEAR, stages=3)).settings.stages == (1, 3)


def test_ranges_belong_to_their_stress_and_mode():
    ranges = {"slope": {"humidity": [2, 3.5]}, "mode": {"dry": {"life": [8000, 9500]}}}
    problem = resolved(DAMP | {"mode": {"wet": {}, "dry": {"median_life": 9000}}, "uncertainty": ranges}).problem
    varied = {tuple(value): (span.low, span.high) for value, span in problem.uncertainty.varied.items()}
    assert varied == {(0, "slope", 1): (2, 3.5), (1, "slope", 1): (2, 3.5), (1, "life", 0): (8000, 9500)}


def test_a_new_rule_needs_no_word_in_the_schema(monkeypatch):
    monkeypatch.setitem(RULES, "house_rule", RULES["calibrated"])
    assert resolved(changed(MODES, requirement__rule="House rule")).problem.rule == "house_rule"


def test_humidity_as_a_fraction_and_in_per_cent_is_doubted():
    (warning,) = resolved(edited(DAMP, {"stress.humidity.reference_load": 0.85})).warnings
    assert "fraction in stress.humidity.reference_load" in warning


@pytest.mark.parametrize(
    ("study", "changes", "told"),
    [
        (DAMP, {"plan.loads": [*CELLS[:2], {"temperature": 75}]}, "plan.loads, entry 3: it lacks humidity"),
        (DAMP, {"plan.loads": [110, 100, 75]}, "entry 1 = 110: a load names each stress"),
        (DAMP, {"requirement.spectrum": [{"temperature": 20, "humidty": 5, "amount": 1}]}, "Did you mean humidity?"),
        (DAMP, {"requirement.spectrum": [[20, 50, 1000]]}, "With several stresses, name them"),
        (DAMP, {"requirement.spectrum": [{"temperature": 20, "humidity": 5}]}, "it lacks amount"),
        (DAMP, {"plan": None, "stress.humidity.load_range": [85, 85]}, "give stress.humidity.slope_tolerance"),
        (DAMP, {"plan": {"loads": CELLS[1:], "specimens": [9, 9]}}, "cannot tell the slopes of temperature and humid"),
        (DAMP, {"plan": {"loads": CELLS[:2], "specimens": [9, 9]}}, "every level has the same temperature"),
        (DAMP, {"plan.loads": [*CELLS[1:], {"temperature": 100, "humidity": 90}]}, "lies in a box of lab.avoid"),
        (DAMP, {"stress.humidity.load_range": [70, 95]}, "humidity = 60 is outside stress.humidity.load_range"),
        (DAMP, {"life.slope": 3}, "life.slope = 3: a study with [stress] tables"),
        (DAMP, {"lab.load_range": [1, 2]}, "the two forms do not mix"),
        (DAMP, {"stress.humidity.law": None}, "stress.humidity.law is missing"),
        (DAMP, {"stress.temperature.load_unit": None}, "stress.temperature.load_unit is missing"),
        (DAMP, {"stress.humidity.slop": 3}, "Did you mean stress.humidity.slope?"),
        (DAMP, {"stress.humidity.shape": 3}, "It belongs in [life]"),
        (DAMP, {"stress.amount": {"law": "linear"}}, "Rename the stress"),
        (DAMP, {f"stress.s{n}": {} for n in range(3)}, "limit of 4 stresses"),
        (DAMP, {"interaction": {"stresses": ["temperature", "volts"]}}, "no stress volts"),
        (DAMP, {"uncertainty": {"slope": [2, 3]}}, "there are several slopes"),
        (DAMP, {"mode.a.slope": 3}, "Move it to [mode.a.stress.temperature]"),
        (SOLDER, {"plan": {"loads": [{"swing": 170, "peak": 125}], "specimens": [9]}}, "not among lab.conditions"),
        (SOLDER, {"stress.swing.load_range": [100, 190]}, "Keep one of the two"),
        (SOLDER, {"stress.swing.slope_known": True}, "slope_known says that the slope is exact"),
        (SOLDER, {"lab.hours_per_life_unit": {"base": 0.5, "swing": -0.01}}, "a cycle would take no time"),
        (SOLDER, {"lab.hours_per_week": 170}, "at most 168"),
        (GEAR, {"life.scatter_tolerance": 1.15}, 'write 0.15 or "15%"'),
        (GEAR, {"life.same_as_data": ["slope"]}, "there are no earlier results"),
        (GEAR, {"life.same_as_data": ["life"]}, "Use one of: slope, scatter"),
        (MODES, {"requirement.rule": "fisher"}, "bootstrap, calibrated, calibrated_likelihood"),
        (MODES, {"mode.root.shape": None}, "mode.root.shape is missing"),
        (MODES, {"mode.root.in_field": False, "mode.pitting.in_field": False}, "no mode occurs in the field"),
        (MODES, {"mode.Root": {}}, "could not tell it from root"),
        (MODES, {"mode.a+b": {}}, "Rename it"),
        (MODES, {"uncertainty": {"life": [1e6, 9e6]}}, "each mode has its own"),
        (GEAR, {"plan": STAGED | {"spending": [0.8, 0.5, 1]}}, "cannot fall"),
        (GEAR, {"plan": STAGED | {"spending": [0.5, 0.8, 0.9]}}, "Make the last share 1"),
        (GEAR, {"plan": STAGED | {"spending": [0.5, 1]}}, "2 looks and one for the end"),
        (GEAR, {"plan": STAGED | {"specimens": [15, 15]}}, "adds up to [15, 14]"),
        (GEAR, {"plan": STAGED | {"stages": [[5, 7], [0, 0], [1, 1]]}}, "has no specimen"),
        (GEAR, {"plan": STAGED, "requirement.rule": "likelihood_ratio"}, "no simulated pass mark"),
        (GEAR, {"search.stages": [1, 3], "requirement.rule": "fisher"}, "no simulated pass mark"),
        (GEAR, {"search.stages": [1, 5]}, "limit of 4 stages"),
        (GEAR, {"plan.looks": [50]}, "all 30 batches on rigs at once"),
        (GEAR, {"plan.spending": [0.5, 1]}, "belongs to a test in stages"),
        (CLOCK, {"plan.looks": [1400, 3000]}, "has ended after 3,000 h"),
        (CLOCK, {"plan.looks": [2100, 1400]}, "must rise"),
    ],
)
def test_a_mistake_is_named_with_its_remedy(study, changes, told):
    with pytest.raises(InputError) as refusal:
        resolved(edited(study, changes))
    assert told in str(refusal.value)


def test_a_mistake_in_a_named_table_has_its_line(tmp_path):
    path = tmp_path / "study.toml"
    path.write_text((FILES / "damp_heat.toml").read_text().replace("slope = 2.7", "slope = -2.7"))
    with pytest.raises(InputError, match=r"line 21: stress.humidity.slope = -2.7: .* Write 2.7"):
        load(path)


def same(one, other):
    return (one.plan, one.settings, one.problem.knowledge, one.problem.lab, one.problem.rule, one.problem.product) == (
        other.plan,
        other.settings,
        other.problem.knowledge,
        other.problem.lab,
        other.problem.rule,
        other.problem.product,
    ) and one.problem.margin == other.problem.margin


def written(found, plan=None):
    return tomllib.loads(with_plan(found, plan or plain(plan_json(found.problem, found.plan)), "A plan."))


@pytest.mark.parametrize(
    "study",
    [
        DAMP | {"mode": {"wet": {}, "dry rot": {"b0.5_life": 900, "stress": {"humidity": {"law": "basquin"}}}}},
        changed(
            SOLDER, plan={"loads": [{"peak": 125, "swing": 165}], "specimens": [20]}, life__scatter_tolerance="300%"
        ),
        changed(GEAR, plan=STAGED, search__min_failures_per_level=4),
        CLOCK,
        load_study(example="htol"),
    ],
)
def test_a_study_comes_back_from_its_dictionary_and_from_recommended_toml(study):
    found = resolved(study)
    assert same(resolved(found.study.to_dict()), found)
    assert resolved(found.study.to_dict()).study.to_dict() == found.study.to_dict()
    again = written(found)
    assert same(resolved(again), found)
    assert again["requirement"]["rule"] == found.problem.rule
    assert ("specimens" in again["plan"]) != ("stages" in again["plan"])


TANTALUM = """# From the old tests.
[life]
distribution = "weibull"
life_unit = "h"
data = '{}'
same_as_data = ["slope", "scatter"]

[stress.volts]
law = "power"
reference_load = 50

[stress.temperature]
law = "arrhenius"
load_unit = "C"

[requirement]
reliability = 0.99
confidence = 0.9
life = 1e4
load = {{ volts = 35, temperature = 45 }}
"""


def test_earlier_results_give_two_slopes_and_their_tolerances(tmp_path):
    path = tmp_path / "study.toml"
    path.write_text(TANTALUM.format(shared_file("data/tantalum_capacitor.csv")))
    found = resolved(path)
    mode, (known,) = found.problem.product.only, found.problem.knowledge
    assert [mode.b0, *mode.b1, mode.sigma] == pytest.approx([84.4501, -20.0941, 0.326102, 2.33263], rel=1e-4)
    ranges = list(found.problem.uncertainty.varied.values())
    assert stats.norm.ppf(0.95, scale=known.slopes) == pytest.approx([(r.high - r.low) / 2 for r in ranges[1:3]])
    assert 0 < known.scatter < math.inf
    again = resolved(written(found, {"loads": [{"volts": 60, "temperature": 85}], "specimens": [50]}))
    assert again.problem.knowledge[0].slopes == known.slopes and again.problem.margin == found.problem.margin
    assert np.array_equal(again.problem.uncertainty.correlations, found.problem.uncertainty.correlations)


@pytest.mark.parametrize("by_mode", [False, True])
def test_earlier_results_give_every_mode(by_mode):
    data = {"path": shared_file("data/class_h_first_failure.csv").as_posix(), "by_mode": by_mode}
    study = {
        "life": {"law": "arrhenius", "distribution": "lognormal", "load_unit": "C", "life_unit": "h", "data": data},
        "mode": {"Turn": {}, "ground": {"same_as_data": "slope"}},
        "requirement": {"b10_life": 9000, "load": 180, "confidence": 0.9},
    }
    found = resolved(study)
    turn, ground, *others = found.problem.product.modes
    assert [turn.b0, *turn.b1, turn.sigma] == pytest.approx([-5.78134, 0.587702, 0.23273], rel=1e-4)
    assert [ground.b0, *ground.b1, ground.sigma] == pytest.approx([-12.1078, 0.875642, 0.41945], rel=1e-4)
    assert [known.measured for known in found.problem.knowledge[:2]] == [False, True]
    assert [mode.name for mode in others] == ["phase"] * by_mode
    assert any("also has failures by phase" in text for text in found.warnings) != by_mode
    assert resolved(written(found, {"loads": [260, 200], "specimens": [9, 9]})).problem.product == found.problem.product


def test_a_fitted_life_that_rises_with_a_load_is_told():
    study = tomllib.loads(TANTALUM.format(shared_file("data/reliability_temperature_voltage2.csv")))
    study["stress"] = {"voltage": {"law": "power"}, "temperature": {"law": "arrhenius", "load_unit": "K"}}
    study["requirement"]["load"] = {"voltage": 10, "temperature": 330}
    found = resolved(study)
    assert any("rises with" in text and "voltage" in text for text in found.warnings)
    assert resolved(found.study.to_dict()).problem.product == found.problem.product
    del study["stress"]["temperature"], study["requirement"]["load"]["temperature"]
    study["life"]["data"] = {"path": study["life"]["data"], "ignore_column": "kelvin"}
    with pytest.raises(InputError, match="the fitted life rises with the load"):
        resolved(study)


def test_a_year_in_the_fides_layout_is_a_damp_heat_spectrum():
    spectrum = resolved(changed(DAMP, requirement__spectrum=shared_file("data/spectrum_fides_phases.csv")))
    spectrum = spectrum.problem.requirement.spectrum
    assert spectrum.loads.tolist() == [[14, 70], [14, 70], [32, 50], [32, 60], [85, 30], [60, 30]]
    assert spectrum.amounts.tolist() == [720, 7532, 117, 58, 201, 131]


def test_a_time_history_adds_up_to_a_spectrum(tmp_path):
    (tmp_path / "log.csv").write_text(
        "Time (h),Temperature (°C)\n0,40\n1,40\n2,90\n3,40\n4,90\n5,40\n", encoding="utf-8"
    )
    found = resolved(changed(CLOCK, requirement__spectrum=tmp_path / "log.csv", requirement__history=True))
    spectrum = found.problem.requirement.spectrum
    assert spectrum.amounts[spectrum.loads == 90].sum() == 2 and spectrum.amounts.sum() <= 6
    assert same(resolved(written(found)), found)
