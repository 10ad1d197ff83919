"""The fit job and its command, on simulated results."""

import json
import tomllib

import numpy as np
import pytest
from scipy import optimize, stats
from typer.testing import CliRunner

from ptsopt.models.life.distributions import DISTRIBUTIONS
from ptsopt.models.life.stresses import Stresses
from ptsopt.studies.cli.app import app
from ptsopt.studies.errors import InputError
from ptsopt.studies.jobs.fit.job import fit
from ptsopt.studies.reading.planning_values import fit_planning_values
from ptsopt.studies.reading.study.schema import LifeTable
from ptsopt.studies.reading.tables.results import read_results

LOADS = np.repeat([100.0, 130.0, 160.0], 10)
LIVES = np.round(9000 * (LOADS / 100) ** -4 * np.random.default_rng(1).weibull(2, 30), 1)
FAILED = LIVES < 9000
SEEN = np.minimum(LIVES, 9000)
X = {
    "woehler": np.log(LOADS),
    "arrhenius": 1 / (8.617333262e-5 * (LOADS + 273.15)),
    "inverse_temperature": 1 / (LOADS + 273.15),
    "linear": LOADS,
    "none": 0 * LOADS,
}
SCIPY = {
    "weibull": lambda scale, sigma: stats.weibull_min(1 / sigma, scale=scale),
    "lognormal": lambda scale, sigma: stats.lognorm(sigma, scale=scale),
    "exponential": lambda scale, _: stats.expon(scale=scale),
    "loglogistic": lambda scale, sigma: stats.fisk(1 / sigma, scale=scale),
}


def written(folder, text):
    path = folder / "results.csv"
    path.write_text(text.replace("¶", "\n"), encoding="utf-8")
    return path


@pytest.fixture
def path(tmp_path):
    rows = (f"{load},{life},{int(failed)}" for load, life, failed in zip(LOADS, SEEN, FAILED, strict=True))
    return written(tmp_path, "¶".join(["load,hours,failed", *rows]))


@pytest.mark.parametrize("distribution", SCIPY)
@pytest.mark.parametrize("law", X)
def test_each_model_is_at_the_top_of_scipys_likelihood(path, law, distribution):
    options = (
        {"load_column": "none"}
        if law == "none"
        else {"load_unit": "°C"}
        if law in ("arrhenius", "inverse_temperature")
        else {}
    )
    record = fit(path, law, distribution, **options)
    result, life, x = record.to_dict(), record.life, X[law]
    u = (x - x.mean()) / (np.ptp(x) or 1)

    def log_likelihood(change):
        lives = SCIPY[distribution](
            np.exp(result["b0"] + result["b1"] * x + change[0] + change[1] * u), result["sigma"] + change[2]
        )
        return np.where(FAILED, lives.logpdf(SEEN), lives.logsf(SEEN)).sum()

    assert log_likelihood([0, 0, 0]) == pytest.approx(result["log_likelihood"], abs=1e-8)
    assert optimize.approx_fprime(np.zeros(3), log_likelihood, 1e-7) == pytest.approx(0, abs=1e-4)

    reference = x[life.get("reference_load", 100) == LOADS][0]
    at_reference = SCIPY[distribution](np.exp(result["b0"] + result["b1"] * reference), result["sigma"])
    assert life["median_life"] == pytest.approx(at_reference.median())
    slope = {"none": {}, "woehler": {"slope": -result["b1"]}, "arrhenius": {"activation_energy": result["b1"]}}
    scatter = {"weibull": {"shape": 1 / result["sigma"]}, "exponential": {}}
    values = {key: life[key] for key in ("slope", "activation_energy", "shape", "sigma") if key in life}
    assert values == slope.get(law, {"slope": result["b1"]}) | scatter.get(distribution, {"sigma": result["sigma"]})
    assert LifeTable(**life).model_dump(exclude_unset=True) == life
    assert tomllib.loads(record.summary().split("study:")[1])["life"] == {
        key: float(f"{value:.6g}") if isinstance(value, float) else value for key, value in life.items()
    }
    record.summary().encode("cp1252")


def test_the_command_prints_one_json_object_and_writes_nothing(path, monkeypatch):
    monkeypatch.chdir(path.parent)
    flags = "--law power --use-load 60 --b-life 5 --at-life 2e4 --at-life 4e4 --confidence 95% --life-unit days --json"
    outcome = CliRunner().invoke(app, ["fit", str(path), *flags.split(), "--failed-mark", "1"])
    result = json.loads(outcome.stdout)
    assert result["life"]["median_life"] == pytest.approx(fit(path, "woehler").life["median_life"] / 24)
    (b5,), (early, late) = result["use"]["b_lives"], result["use"]["reliabilities"]
    assert b5["lower"] < b5["estimate"] < b5["upper"]
    assert late["estimate"] < early["estimate"] < early["upper"]
    assert list(path.parent.iterdir()) == [path]


def test_the_files_and_the_frame(path, tmp_path):
    record = fit(path, "woehler", load_unit="$5_k^$", use_load=60, at_life=2e4, out=tmp_path / "out")
    names = ["fit.json", "life.toml", "life_load.png", "life_load.svg", "probability.png", "probability.svg"]
    assert sorted(file.name for file in (tmp_path / "out").iterdir()) == names
    assert "Load ($5_k^$)" in (tmp_path / "out" / "life_load.svg").read_text(encoding="utf-8")
    assert json.loads((tmp_path / "out" / "fit.json").read_text()) == record.to_dict()
    assert list(record.to_frame().index) == [
        "median_life",
        "slope",
        "shape",
        "intercept",
        "B1",
        "B10",
        "B50",
        "R(20000)",
    ]
    points = [line for line in record.figure().axes[0].lines if line.get_linestyle() == "None"]
    assert sorted(np.concatenate([line.get_xdata() for line in points])) == sorted(LIVES[FAILED])

    fit(path, "none", load_column="none", out=tmp_path / "out")
    assert not (tmp_path / "out" / "life_load.png").exists()


def test_given_values_are_kept_and_have_no_uncertainty(path):
    table, weibull = read_results(path), DISTRIBUTIONS["weibull"]
    both = fit_planning_values(table, Stresses.one("woehler"), weibull, b1=-4, sigma=0.5)
    scale = np.sqrt(np.sum((SEEN * LOADS**4) ** 2) / FAILED.sum())  # the closed form for a known shape
    assert (both.mode.b0, both.mode.b1[0], both.mode.sigma) == pytest.approx((np.log(scale), -4, 0.5))
    assert both.covariance == pytest.approx(np.diag([0.25 / FAILED.sum(), 0, 0]))
    for given, axis in (({"b1": -4}, 1), ({"sigma": 0.5}, 2)):
        covariance = fit_planning_values(table, Stresses.one("woehler"), weibull, **given).covariance
        assert not covariance[axis].any()
        assert np.count_nonzero(covariance) == 4


def test_one_load_is_enough_with_a_given_slope(tmp_path):
    record = fit(written(tmp_path, "load,time¶9,11¶9,23¶9,37"), "woehler", "lognormal", slope=5, reference_load=18)
    assert record.life["median_life"] == pytest.approx((11 * 23 * 37) ** (1 / 3) / 2**5)
    assert record.to_dict()["given"] == ["slope"]
    assert record.figure("life_load").axes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("load,time,status¶9,10,S¶5,10,S", "none of the 2 specimens failed"),
        ("load,time¶9,11¶9,23¶9,37", "only 9 was tested.*--slope"),
        ("load,time,status¶9,11,F¶9,23,F¶9,37,F¶5,99,S", "only 9 saw a failure"),
        ("load,time¶9,11¶5,93", "at least 3"),
        ("load,time¶1,64¶2,16¶4,4", "no scatter"),
        ("load,from,to,count¶9,10,20,5¶5,80,90,5", "same two inspections"),
        ("load,time¶0,64¶2,16¶4,5", "the load 0 is not above 0"),
    ],
)
def test_it_says_what_the_data_lack(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        fit(written(tmp_path, text), "woehler")


def test_life_that_rises_with_the_load_gets_a_warning(tmp_path):
    path = written(tmp_path, "load,time¶50,11¶50,14¶90,93¶90,71")
    for law in ("woehler", "arrhenius", "linear"):
        assert any("rises with the load" in warning for warning in fit(path, law, load_unit="K").warnings)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"law": "wholer"}, 'Did you mean "woehler"'),
        ({"distribution": "normal"}, "--distribution normal"),
        ({"law": "arrhenius"}, "--load-unit C, K or F"),
        ({"law": "arrhenius", "load_unit": "MPa"}, "Use C, K or F"),
        ({"law": "none"}, "--load-column none"),
        ({"use_load": 0}, "--use-load 0"),
        ({"use_load": float("nan")}, "finite"),
        ({"use_load": 1e-300}, "beyond any number"),
        ({"at_life": 5}, "Add --use-load"),
        ({"use_load": 60, "b_life": 100}, "below 100"),
        ({"sigma": 1}, "Use --shape"),
        ({"slope": -5}, "must be above 0"),
        ({"confidence": 1}, "--confidence"),
        ({"add_field_times": 0.9}, "needs --distribution weibull, the field load"),
    ],
)
def test_bad_flags(path, options, message):
    with pytest.raises(InputError, match=message):
        fit(path, **{"law": "woehler", **options})


def test_one_failure_is_enough_with_a_known_shape(tmp_path):
    path = written(tmp_path, "hours,status¶640,F¶900,S¶1200,S¶1500,S¶1500,S")
    with pytest.raises(InputError, match=r"1 failure cannot give a fit.*--shape"):
        fit(path, "none")
    record = fit(path, "none", shape=2)
    scale = np.linalg.norm([640, 900, 1200, 1500, 1500])  # the closed form
    assert record.to_dict()["characteristic_life"]["estimate"] == pytest.approx(scale)
    assert "2,675.7" in record.summary()
    assert record.figure().axes


def test_lives_that_agree_to_a_hair_are_refused_unless_the_scatter_is_given(tmp_path):
    path = written(tmp_path, "load,time¶1,64001¶1,64005¶2,16002¶2,16000¶4,4001¶4,4000")
    with pytest.raises(InputError, match=r"no scatter.*--runout.*--shape"):
        fit(path, "woehler", all_failed=True)
    assert fit(path, "woehler", all_failed=True, shape=3).life["slope"] == pytest.approx(2, abs=1e-3)


def test_a_law_is_shown_under_the_name_that_it_was_given(path):
    record = fit(path, "Coffin-Manson")
    assert "the Coffin-Manson law" in record.summary() and 'law = "coffin_manson"' in record.summary()
    assert record.to_dict() == fit(path, "woehler").to_dict()
