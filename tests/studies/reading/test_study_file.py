"""Mistakes in a study are named, and ordinary spellings are no mistake."""

import math
import tomllib
from dataclasses import replace

import numpy as np
import pytest

from ptsopt.studies import InputError, load_study, score
from ptsopt.studies.reading.study.loading import example_text, load
from ptsopt.studies.reading.study.resolving import resolve
from ptsopt.studies.reading.study.writing import with_plan
from support import changed, shared_file

GEAR = example_text("gear") + "\n[plan]\nloads = [200, 95]\nspecimens = [8, 12]\n"
PLAN = {"loads": [200, 95], "specimens": [8, 12]}


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("slope = 5", "slpoe = 5", ["line 11", "life.slpoe = 5", "Did you mean life.slope?"]),
        ("[budget]", "[budgte]", ["budgte", "Did you mean budget?"]),
        ("rigs = 4", "seed = 4", ["lab.seed", "belongs in [search]"]),
        ("slope = 5", "slope = 5,5", ["line 11", "5,5", "decimal point"]),
        ('"MPa"', "MPa", ["line 7", '"quotes"']),
        ("confidence = 0.90", "confidence = 90%", ["line 17", '"90%"']),
        ("rigs = 4", "rigs = 4\nrigs = 5", ["line 24", "only once"]),
        ("shape = 2.5", "shape = nan", ["life.shape = nan", "finite"]),
        ("median_life = 1e6", "median_life = inf", ["life.median_life = inf", "finite"]),
        ("confidence = 0.90", "confidence = 1", ["line 17", "requirement.confidence = 1", "0.9"]),
        ("confidence = 0.90", "confidence = 100", ["requirement.confidence = 100"]),
        ("confidence = 0.90", "confidence = 1.5", ["requirement.confidence = 1.5"]),
        ("confidence = 0.90", "", ["requirement.confidence is missing"]),
        ('"weibull"', '"weibul"', ['"weibul"', 'Did you mean "weibull"?']),
        ("slope = 5", "slope = -5", ["life.slope = -5", "Write 5"]),
        ("rigs = 4", "rigs = true", ["lab.rigs = true", "number"]),
        ("rigs = 4", "rigs = 2.5", ["lab.rigs = 2.5", "whole"]),
        ("[45, 200]", "[200, 45]", ["lab.load_range = [200, 45]", "Swap"]),
        ("[45, 200]", "[45]", ["lab.load_range = [45]", "pair"]),
        ("[90, 9e3]", "[90, -9e3]", ["requirement.spectrum, entry 2", "-9000", "at least 0"]),
        ("[90, 9e3]", "[90]", ["requirement.spectrum, entry 2 = [90]", "pair"]),
        ("[90, 9e3]", "[-90, 9e3]", ["requirement.spectrum", "-90", "above 0"]),
        ("\nloads = [200, 95]", "\nloads = [210, 95]", ["plan.loads", "210", "45 to 200"]),
        ("\nloads = [200, 95]", "\nloads = [95, 95]", ["plan.loads", "same load"]),
        ("[8, 12]", "[8, 12, 4]", ["plan.loads = [200, 95]", "length is 2", "is 3"]),
        ("[8, 12]", "[8, 12]\nrunout = [nan, 5]", ["plan.runout, entry 1 = nan"]),
        ("[8, 12]", "[3000, 3000]", ["plan.specimens", "5,000"]),
        ("[8, 12]", str([1] * 13), ["plan.specimens", "12 levels"]),
        ("seed = 1", "iterations = 20_000_000", ["search.iterations = 20000000", "10,000,000"]),
        ("seed = 1", "levels = [2, 7]", ["search.levels", "6 levels"]),
        ("life_per_hour = 3600", "", ["budget.hours = 336", "lab.life_per_hour"]),
        ("[8, 12]", "[8, 12]\nfailures = [4, 4]", ["plan.failures", "20 batches", "lab.rigs is 4"]),
        ("[8, 12]", "[8, 12]\nsudden_death = 4", ["plan.sudden_death = 4", "lab.slots"]),
        ("shape = 2.5", "shape = 2.5\nknee_load = 100", ["plan.loads", "95", "knee"]),
        ("shape = 2.5", "sigma = 0.4", ["life.sigma = 0.4", "life.shape"]),
        ("slope = 5", "slope = 500", ["life.slope = 500", "units"]),
    ],
)
def test_a_mistake_is_named(ptsopt, tmp_path, old, new, told):
    assert old in GEAR
    path = tmp_path / "my study.toml"
    path.write_text(GEAR.replace(old, new, 1), encoding="utf-8")
    status, text, errors = ptsopt("score --json", path)
    assert (status, text) == (2, "")
    assert [part for part in ("my study.toml", *told) if part not in errors] == []


@pytest.mark.parametrize(
    ("base", "changes", "told"),
    [
        ("inverter", {"life__load_unit": None}, 'life.load_unit is missing.*"C", "K" or "F"'),
        ("inverter", {"life__load_unit": "K"}, "-20 must be above 0"),
        ("inverter", {"life__activation_energy": 77}, "kJ/mol"),
        ("inverter", {"life__slope": 0.8, "life__activation_energy": None}, "life.activation_energy in its place"),
        ("battery", {"requirement__load": 3}, "no loads"),
        ("gear", {"plan": {"loads": [200], "specimens": [9]}}, "slope_known"),
        ("gear", {"plan": PLAN, "requirement__spectrum": [[50, 1]] * 100_001}, "100,000 spectrum rows"),
        ("gear", {"plan": PLAN, "requirement__spectrum": "absent.csv"}, "absent.csv: there is no such file"),
        ("gear", {"plan": PLAN, "requirement__spectrum": {"path": "a.csv", "shet": 1}}, "requirement.spectrum.sheet?"),
        ("gear", {"plan": PLAN, "life__knee_load": 130, "life__miner": "original"}, "nothing to prove"),
        ("gear", {"plan": PLAN, "search__robust": True}, r"\[uncertainty\]"),
        ("gear", {"plan": PLAN, "uncertainty": {"slope": [-1, 6]}}, "uncertainty.slope"),
        ("gear", {}, "plan is missing"),
    ],
)
def test_a_mistake_across_keys_is_named(base, changes, told):
    with pytest.raises(InputError, match=told):
        score(changed(base, **changes))


def quick(study):
    found = score(study, iterations=600).to_dict()
    return found["p_ts"], found["cost"]


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings(tmp_path, encoding, newline):
    text = GEAR.replace('"woehler"', '"Wöhler"').replace("Gear tooth", "Söhne €")
    (tmp_path / "study.toml").write_bytes(text.replace("\n", newline).encode(encoding))
    assert load_study(tmp_path / "study.toml")["name"].startswith("Söhne €")
    assert quick(tmp_path / "study.toml") == quick(tomllib.loads(GEAR))


@pytest.mark.parametrize(
    "changes",
    [
        {"life__distribution": "Log-Normal", "life__law": "Arrhenius"},
        {"life__load_unit": "°C", "life__life_unit": "Hours"},
        {"life__load_unit": "deg C", "life__life_unit": "Std."},
        {"requirement__confidence": 90, "requirement__reliability": "95 %", "budget__certainty": "90%"},
        {"plan__runout": [None, math.inf], "plan__failures": None, "plan__specimens": np.array([8, 12])},
    ],
)
def test_ordinary_spellings(changes):
    study = changed("inverter", plan={"loads": [190, 140], "specimens": [8, 12]})
    assert quick(changed(study, **changes)) == quick(study)


def test_no_break_spaces_from_a_web_page(tmp_path):
    (tmp_path / "study.toml").write_text(GEAR.replace(" = ", "\xa0=\xa0"), encoding="utf-8")
    assert load(tmp_path / "study.toml").study == load(tomllib.loads(GEAR)).study


def test_the_three_ways_to_give_the_life_agree():
    study = tomllib.loads(GEAR)
    scale = 1e6 / math.log(2) ** 0.4
    for life in (
        {"life__characteristic_life": scale},
        {"life__intercept": math.log(scale * 60**5), "life__reference_load": None},
    ):
        assert quick(changed(study, life__median_life=None, **life))[0] == pytest.approx(quick(study)[0])


@pytest.mark.parametrize("name", ["gear", "inverter", "battery"])
def test_the_examples_are_the_shared_studies(name):
    assert load(example=name).study == load(shared_file(f"studies/{name}.toml")).study


@pytest.fixture
def study_with_files(tmp_path):
    generator = np.random.default_rng(4)
    lives = [(load, 1e6 * (load / 60) ** -5 * generator.weibull(2.5)) for load in (180, 130, 90) for _ in range(12)]
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "old.csv").write_text(
        "load,cycles,failed\n" + "".join(f"{load},{life:.0f},1\n" for load, life in lives)
    )
    (tmp_path / "data" / "field.csv").write_text("MPa;cycles\n120;1100\n90;9000\n60;90000\n40;800000\n")
    text = GEAR.replace("spectrum = [[120, 1.1e3], [90, 9e3], [60, 9e4], [40, 8e5]]", "spectrum = 'data\\field.csv'")
    for typed in ("reference_load = 60", "median_life = 1e6", "slope = 5 ", "shape = 2.5"):
        text = text.replace(typed, "", 1)
    (tmp_path / "study.toml").write_text(
        text.replace('# data = "last_year.csv"', 'data = "data/old.csv"'), encoding="utf-8"
    )
    return tmp_path / "study.toml"


def test_a_study_that_names_files_is_written_so_that_it_stands_alone(study_with_files):
    text = with_plan(resolve(load(study_with_files)), PLAN, "A comment\nof two lines")
    assert "# setting up one load" in text
    original, copy = (score(study, iterations=600).to_dict() for study in (study_with_files, tomllib.loads(text)))
    assert any("36" in note for note in original.pop("notes")) and copy.pop("notes") == []
    assert copy["sensitivity"] is not None
    assert copy == original


def test_the_uncertainty_of_life_data_is_that_of_the_fit(study_with_files):
    from ptsopt.models.inference.estimation import fit_data
    from ptsopt.models.life.mode import Knowledge
    from ptsopt.studies.reading.tables.results import read_results

    problem = resolve(load(study_with_files)).problem
    fit = fit_data(
        read_results(study_with_files.parent / "data" / "old.csv").data, problem.product.only, Knowledge.estimating()
    )
    drawn = problem.uncertainty.products(np.random.default_rng(0).standard_normal((3, 100_000))).only
    drawn = replace(drawn, b1=drawn.b1[0])
    # σ is lognormal where the fit's is normal, which widens its variance by 1.5·Var(ln σ), here 3 %.
    assert np.cov([drawn.b0, drawn.b1, drawn.sigma]).diagonal() == pytest.approx(
        fit.covariance.diagonal(), rel=0.03 + 4 * math.sqrt(2e-5)
    )
    assert np.corrcoef(drawn.b0, drawn.b1)[0, 1] == pytest.approx(
        fit.covariance[0, 1] / np.sqrt(fit.covariance[0, 0] * fit.covariance[1, 1]), abs=1e-3
    )
    assert drawn.b1.mean() == pytest.approx(fit.mode.b1[0], abs=4 * drawn.b1.std() / math.sqrt(100_000))


def test_a_dictionary_is_written_as_a_study_too():
    study = changed("battery", name='Söhne "1" \\ =1+1', requirement__safety_distance=0.1)
    written = tomllib.loads(with_plan(resolve(load(study)), {"loads": None, "specimens": [48], "runout": [None]}, ""))
    assert load(written).study == load(study).study


def test_life_data_below_the_knee_is_left_out_of_the_fit(study_with_files):
    study = changed(load_study(study_with_files), plan=None, life__load_unit=None)
    with_knee = resolve(load(changed(study, life__knee_load=100, life__miner="haibach")))
    study["life"]["data"]["min_load"] = 100
    assert (
        with_knee.problem.product
        == resolve(load(study)).problem.product
        != resolve(load(study_with_files)).problem.product
    )
    assert any("fitted planning values are reference_load = 153" in note for note in with_knee.notes)


def test_a_reference_load_below_the_knee_is_pointed_out():
    study = changed("gear", plan=PLAN, life__knee_load=80, life__miner="haibach")
    assert "reference_load is below the knee" in score(study, iterations=500).warnings[0]
