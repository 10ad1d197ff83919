"""Fits with several stresses and by mode, on made-up lognormal results, for which least squares is the truth."""

import json
import tomllib

import numpy as np
import pytest
import tomlkit
from scipy import optimize, stats
from typer.testing import CliRunner

from ptsopt.studies.cli.app import app
from ptsopt.studies.errors import InputError
from ptsopt.studies.jobs.fit.job import fit
from ptsopt.studies.reading.study.loading import load
from ptsopt.studies.reading.study.resolving import resolve

STRESS = ["temperature:arrhenius:C", "humidity:power:%"]
USE = {"temperature": 40, "humidity": 60}
CELSIUS, HUMIDITY = np.repeat([(t, h) for t in (65.0, 85.0, 105.0) for h in (55.0, 70.0, 90.0)], 5, axis=0).T
X = np.array([1 / (8.617333262e-5 * (CELSIUS + 273.15)), np.log(HUMIDITY)])
U = (X.T - X.mean(axis=1)).T / np.ptp(X, axis=1, keepdims=True)
NOISE = 0.3 * np.random.default_rng(1).standard_normal((2, len(CELSIUS)))
CORROSION = np.exp(-3 + 0.7 * X[0] - 2.7 * X[1] + NOISE[0])
BOND = np.exp(-21 + 0.9 * X[0] + NOISE[1])
MODES = np.where(CORROSION < BOND, "corrosion", "bond").astype(object)


def table(folder, lives=CORROSION, keep=slice(None), modes=None, humidity=HUMIDITY):
    columns = {"Temperature (C)": CELSIUS, "RH": humidity, "Hours": lives} | ({} if modes is None else {"Mode": modes})
    rows = [",".join(map(str, row)) for row in zip(*(column[keep] for column in columns.values()), strict=True)]
    path = folder / "results.csv"
    path.write_text("\n".join([",".join(columns), *rows]), encoding="utf-8")
    return path


def lognormal(path, **options):
    return fit(path, **{"distribution": "lognormal", "stress": STRESS, **options})


def both_modes(folder, modes=MODES, **options):
    return lognormal(table(folder, np.minimum(CORROSION, BOND), modes=modes), by_mode=True, **options)


def test_two_slopes_with_their_covariance_and_tolerances(tmp_path):
    record, design = lognormal(table(tmp_path)), np.column_stack([np.ones(45), *X])
    (b0, *b1), (squares,), *_ = np.linalg.lstsq(design, np.log(CORROSION))
    result, covariance = record.to_dict(), squares / 45 * np.linalg.inv(design.T @ design)
    assert [result["b0"], *result["b1"], result["sigma"]] == pytest.approx([b0, *b1, np.sqrt(squares / 45)])
    assert np.array(result["covariance"])[:3, :3] == pytest.approx(covariance, rel=1e-5)
    assert result["stress"]["humidity"] == {
        "law": "power",
        "load_unit": "%",
        "reference_load": 70,
        "slope": pytest.approx(-b1[1]),
    }
    assert result["life"]["median_life"] == pytest.approx(np.exp(b0 + np.dot(b1, X[:, 20])))
    planning, end = record.fits[0].planning, stats.norm.ppf(0.95)
    assert planning.slope_tolerances == pytest.approx(end * np.sqrt(np.diag(covariance)[1:]), rel=1e-5)
    assert planning.scatter_tolerance == pytest.approx(np.expm1(end / np.sqrt(2 * 45)), rel=1e-5)


def test_the_order_and_the_units_of_the_stresses_change_no_life(tmp_path):
    path, pair = table(tmp_path), ("humidity", "temperature")
    first = lognormal(path, use_load=USE, interaction=pair).to_dict()
    other = {"stress": ["humidity:power", "temperature:arrhenius:K"], "use_load": "humidity=60,temperature=313.15"}
    second = lognormal(path, interaction=pair, reference_load="humidity=90", **other).to_dict()
    assert second["use"]["b_lives"][1] == pytest.approx(first["use"]["b_lives"][1], rel=1e-6)


def test_a_slope_of_zero_takes_a_stress_out_and_one_stress_is_the_plain_fit(tmp_path):
    path = table(tmp_path, BOND)
    held = lognormal(path, slope={"humidity": 0}).to_dict()
    alone = lognormal(path, stress=["Temperature (C):arrhenius"], ignore_column="RH").to_dict()
    plain = fit(path, "arrhenius", "lognormal", ignore_column="RH").to_dict()
    assert held["given"] == ["humidity.slope"]
    assert held["b1"] == pytest.approx([plain["b1"], 0]) and alone["b1"] == plain["b1"]
    assert alone["stress"]["temperature"]["column"] == "Temperature (C)"


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (3 * U[1] ** 2, "life against humidity is curved"),
        (3 * U[0] * U[1], "--interaction temperature:humidity"),
        (3 * U[1], "life rises with humidity"),
        (4 * NOISE[0] * (CELSIUS == 105), "scatter differs"),
    ],
)
def test_each_fault_of_the_model_is_named(tmp_path, change, words):
    assert not any(words in warning for warning in lognormal(table(tmp_path)).warnings)
    assert any(words in warning for warning in lognormal(table(tmp_path, CORROSION * np.exp(change))).warnings)


def test_an_interaction_that_turns_a_slope_round_is_named(tmp_path):
    record = lognormal(table(tmp_path, CORROSION * np.exp(5 * U[0] * U[1])), interaction="temperature:humidity")
    assert any("rises with humidity at temperature 65 °C" in warning for warning in record.warnings)


def test_the_other_distribution_is_named_where_it_fits_clearly_better(tmp_path):
    ideal = stats.norm.ppf((np.arange(200) + 0.5) / 200)
    path = tmp_path / "lives.csv"
    path.write_text("\n".join(["hours", *map(str, np.exp(5 + ideal))]))
    assert any("--distribution lognormal" in warning for warning in fit(path, "none").warnings)
    assert not any("--distribution" in warning for warning in fit(path, "none", "lognormal").warnings)


def test_humidity_as_a_fraction_beside_per_cent(tmp_path):
    path, stress = table(tmp_path, humidity=HUMIDITY / 100), [STRESS[0], "RH:power"]
    warnings = lognormal(path, stress=stress, use_load="temperature=40,rh=60").warnings
    assert any("fraction in the results, and like per cent in --use-load" in warning for warning in warnings)


@pytest.mark.parametrize(
    ("keep", "options", "message", "remedy"),
    [
        (HUMIDITY == 70, {}, "only 70 % was tested.*--slope humidity=VALUE", {"slope": "humidity=2.7"}),
        (np.r_[:5, 40:45], {}, "humidity changes in step with temperature", {"slope": "humidity=2.7"}),
        (np.r_[:5, 10:15, 40:45], {"interaction": "temperature,humidity"}, "four combinations", {}),
    ],
)
def test_loads_that_cannot_show_the_slopes_and_the_remedy(tmp_path, keep, options, message, remedy):
    path = table(tmp_path, keep=keep)
    with pytest.raises(InputError, match=message):
        lognormal(path, **options)
    energy = lognormal(path, **remedy).to_dict()["intervals"]["temperature.activation_energy"]
    assert abs(energy["estimate"] - 0.7) < energy["upper"] - energy["lower"]  # 3.3 standard errors


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"stress": None}, "--law is missing"),
        ({"law": "woehler"}, "Leave out --law"),
        ({"stress": ["temperature"]}, "NAME:LAW"),
        ({"stress": ["temperature:arhenius"]}, 'Did you mean "arrhenius"'),
        ({"stress": ["temperature:arrhenius:V"]}, "Use C, K or F"),
        ({"stress": ["humidity:none"]}, "--ignore-column"),
        ({"stress": [STRESS[0]] * 2}, "twice"),
        ({"stress": [f"{name}:power" for name in "abcde"]}, "up to 4"),
        ({"stress": [STRESS[0], "volts:power"]}, 'stress "volts"'),
        ({"interaction": "temperature:volts"}, "two different stresses"),
        ({"load_unit": "C"}, "which stress"),
        ({"load_column": "RH"}, "one stress"),
        ({"max_load": 90}, "--where"),
        ({"use_load": 40}, "needs its name"),
        ({"use_load": "temperature=40"}, "lacks humidity"),
        ({"use_load": "temperature=40,5,humidity=60"}, "decimal point"),
        ({"use_load": USE | {"humidity": 0}}, "humidity=0: must be above 0"),
        ({"slope": 2}, "needs its name"),
        ({"slope": "volts=2"}, "The names are temperature and humidity"),
        ({"add_field_times": 0.9}, "does not work with several stresses"),
        ({"by_mode": True}, "no column of failure modes"),
        ({"by_mode": True, "mode": "bond"}, "only one of the two"),
    ],
)
def test_what_cannot_work_is_refused_with_its_reason(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        lognormal(table(tmp_path), **options)


def test_the_command_with_stresses_and_modes_together(tmp_path):
    path, out = table(tmp_path, np.minimum(CORROSION, BOND), modes=MODES), tmp_path / "out"
    flags = f"--stress {STRESS[0]} --stress {STRESS[1]} --by-mode --distribution lognormal --slope bond.humidity=0"
    flags += " --use-load temperature=40 --use-load humidity=60 --json"
    result = json.loads(CliRunner().invoke(app, ["fit", str(path), *flags.split(), "--out", str(out)]).stdout)
    pasted = tomllib.loads((out / "life.toml").read_text(encoding="utf-8"))
    assert pasted["mode"]["bond"]["stress"]["humidity"] == {"slope": 0, "slope_known": True}
    assert pasted["stress"] == result["stress"]
    for mode, slope in (("bond", {"humidity": 0}), ("corrosion", None)):
        alone = lognormal(path, mode=mode, slope=slope, reference_load={"temperature": 85, "humidity": 70}).to_dict()
        assert result["mode"][mode]["log_likelihood"] == pytest.approx(alone["log_likelihood"])
        assert pasted["mode"][mode]["median_life"] == pytest.approx(alone["life"]["median_life"], rel=1e-5)
        assert mode in (out / "life_load.svg").read_text(encoding="utf-8")


def test_the_life_of_the_product_and_its_interval(tmp_path):
    result = both_modes(tmp_path, use_load=USE).to_dict()
    fits, x = list(result["mode_fits"].values()), [1, 1 / (8.617333262e-5 * 313.15), np.log(60)]

    def log_b10(flat):
        rows = flat.reshape(2, 4)
        return optimize.brentq(lambda y: stats.norm.sf(y, rows[:, :3] @ x, rows[:, 3]).prod() - 0.9, 0, 30, xtol=1e-14)

    flat = np.concatenate([[each["b0"], *each["b1"], each["sigma"]] for each in fits])
    gradients = optimize.approx_fprime(flat, log_b10, 1e-7).reshape(2, 4)
    sd = np.sqrt(sum(row @ each["covariance"] @ row for row, each in zip(gradients, fits, strict=True)))
    b10, reach = result["use"]["b_lives"][1], stats.norm.ppf(0.95) * sd
    expected = np.exp(log_b10(flat) + np.array([0, -reach, reach]))
    assert [b10["estimate"], b10["lower"], b10["upper"]] == pytest.approx(expected, rel=1e-4)
    (reliability,) = both_modes(tmp_path, use_load=USE, at_life=b10["estimate"]).to_dict()["use"]["reliabilities"]
    assert reliability["lower"] < reliability["estimate"] == pytest.approx(0.9)


def test_a_rare_mode_is_named_and_its_remedy_works(tmp_path):
    modes = MODES.copy()
    modes[20] = "crack"
    record = both_modes(tmp_path, modes)
    assert set(record.to_dict()["mode"]) == {"corrosion", "bond"}
    cause = record.to_dict()["unfitted_modes"]["crack"]["cause"]
    assert all(flag in cause for flag in ("--slope crack.temperature=", "--slope crack.humidity=", "--sigma crack="))
    assert 'The mode "crack" has no fit' in record.summary()
    helped = both_modes(tmp_path, modes, slope="crack.temperature=0.5,crack.humidity=0", sigma={"crack": 0.4}).to_dict()
    assert helped["mode"]["crack"]["sigma"] == 0.4 and not helped["unfitted_modes"]
    assert helped["mode"]["bond"] == record.to_dict()["mode"]["bond"]


def test_a_failure_without_a_mode_stops_the_fit_at_its_row(tmp_path):
    path = tmp_path / "results.csv"
    path.write_text("hours,status,mode\n10,F,wear\n20,F,\n35,F,wear\n50,S,\n")
    with pytest.raises(InputError, match="row 3: this failure has no mode"):
        fit(path, "none", by_mode=True)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"interaction": "temperature:humidity"},
        {"stress": ["Temperature (C):arrhenius", "RH:basquin"], "use_load": {"temperature": 40, "RH": 60}},
        {"by_mode": True, "slope": "bond.humidity=0"},
        {"by_mode": True, "slope": "bond.humidity=0,bond.interaction=0", "interaction": "temperature:humidity"},
        {"by_mode": True, "stress": None, "law": "arrhenius", "ignore_column": "RH", "use_load": 40},
    ],
)
def test_a_study_reads_the_pasted_tables_as_the_product_that_was_fitted(tmp_path, options):
    options = {"use_load": USE} | options
    record = lognormal(table(tmp_path, np.minimum(CORROSION, BOND), modes=MODES), **options)
    rest = {"requirement": {"reliability": 0.9, "confidence": 0.9, "life": 1000, "load": options["use_load"]}}
    study = tmp_path / "study.toml"
    study.write_text(f"{record.summary().split('study:')[1]}\n{tomlkit.dumps(rest)}", encoding="utf-8")
    product = resolve(load(study)).problem.product
    b10 = record.to_dict()["use"]["b_lives"][1]["estimate"]
    assert product.life(record.wanted.use_load, 0.1) == pytest.approx(b10, rel=1e-4)  # the tables have six digits
