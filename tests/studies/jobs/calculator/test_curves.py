"""The battery's figures are from section 5 of Grundler, Dazer and Herzig, Statistical Power Analysis in Reliability
Demonstration Testing."""

import csv
import json
import math

import pytest
from typer.testing import CliRunner

from ptsopt.objectives.success.score import score_plans
from ptsopt.objectives.success.simulation import Simulation
from ptsopt.optimizer.classic.sizing import Stopping, size_by_simulation
from ptsopt.studies import InputError, load_study, score
from ptsopt.studies.cli.app import app
from ptsopt.studies.jobs.curves.job import curves
from ptsopt.studies.reading.study.loading import load
from ptsopt.studies.reading.study.resolving import resolve
from ptsopt.studies.showing.charts.canvas import figure_bytes

ITERATIONS = 2000
NAME = "<script> =1+1 $5_k^$ Söhne"


def battery(**tables):
    study = load_study(example="battery")
    return study | {name: study.get(name, {}) | keys for name, keys in tables.items()}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("curves")


@pytest.fixture(scope="module")
def record(folder):
    return curves(battery() | {"name": NAME}, iterations=ITERATIONS, out=folder)


def point(record, curve, **wanted):
    (row,) = (row for row in record.to_dict()[curve] if wanted.items() <= row.items())
    return row


def test_the_methods_at_the_papers_48_specimens(record):
    row = point(record, "methods", specimens=48)
    assert (row["equation_27"], row["equation_41"]) == pytest.approx((0.5428, 0.8041), abs=5e-5)
    assert row["bootstrap"] == pytest.approx(0.807, abs=4 * row["standard_error"])
    assert row["sample_quantile"] + 4 * row["sample_quantile_error"] < row["bootstrap"]


def test_the_test_simulation_flatters_small_samples(record):
    """As in the paper's Figure 6, it rises as the sample shrinks."""
    small = point(record, "methods", specimens=5)
    assert small["test_simulation"] > small["bootstrap"] + 6 * small["standard_error"]
    assert small["test_simulation_at_s_0"] > 0.1 + 4 * math.sqrt(0.25 / ITERATIONS)


def test_censoring_needs_more_specimens_and_more_money(record):
    """The paper: 48 without censoring, over 50 at 10 %, over 70 at 50 %, and no saving."""
    none, tenth, half = (point(record, "censoring", stopped_by="failures", censored_share=s) for s in (0, 0.1, 0.5))
    assert none["specimens_by_equation_41"] == 48
    assert 50 < tenth["specimens_by_equation_41"] < 70 < half["specimens_by_equation_41"]
    assert none["cost"] < point(record, "censoring", stopped_by="time", censored_share=0.5)["cost"]
    assert none["cost"] < half["cost"] and half["remark"] == "over budget"


@pytest.mark.parametrize("by", ["failures", "time"])
def test_score_confirms_that_a_point_is_enough_and_one_specimen_fewer_is_not(record, by):
    row = point(record, "censoring", stopped_by=by, censored_share=0.3)

    def scored(specimens):
        stop = {"runout": row["runout"]} if by == "time" else {"failures": specimens - int(0.3 * specimens + 0.5)}
        return score(battery(plan={"specimens": specimens, **stop}), iterations=ITERATIONS).p_ts

    assert scored(row["specimens"] - 1) < 0.8 <= scored(row["specimens"]) == row["p_ts"]
    assert by == "failures" or math.exp(-((row["runout"] / 596.37) ** 9.598)) == pytest.approx(0.3, abs=5e-4)


def test_success_runs_follow_the_closed_form_and_peak_at_the_papers_figure(record):
    rows = record.to_dict()["success_runs"]
    for row in rows:
        assert row["specimens"] == math.ceil(math.log(0.1) / (row["lifetimes"] ** 9.598 * math.log(0.95)))
        assert row["p_ts"] == pytest.approx(math.exp(-row["specimens"] * (row["test_time"] / 596.37) ** 9.598))
    one = point(record, "success_runs", lifetimes=1)
    assert (one["specimens"], round(one["p_ts"], 3), rows[-1]["specimens"]) == (45, 0.378, 1)
    assert max(row["p_ts"] for row in rows) == pytest.approx(0.378, abs=1e-3)


def test_the_files_hold_the_curves_and_the_name_as_typed(record, folder):
    assert json.loads((folder / "curves.json").read_text()) == record.to_dict()
    for name in ("methods", "censoring", "success_runs"):
        with (folder / f"curves_{name}.csv").open(encoding="utf-8-sig") as file:
            assert [float(row["p_ts"]) for row in csv.DictReader(file)] == record.to_frame(name)["p_ts"].tolist()
        assert "&lt;script&gt; =1+1 $5_k^$ Söhne" in (folder / f"curves_{name}.svg").read_text(encoding="utf-8")
    assert record.summary().startswith(NAME)
    with pytest.raises(InputError, match="success_runs"):
        record.figure("runs")


def test_a_failure_count_gets_no_price_in_a_lab_that_cannot_run_it():
    study = battery(
        lab={"rigs": 2, "life_per_hour": 1}, requirement={"safety_distance": 0.2}, plan={"failures_allowed": 1}
    )
    result = curves(study, iterations=200)
    counted, timed = (point(result, "censoring", stopped_by=by, censored_share=0.5) for by in ("failures", "time"))
    assert (counted["cost"], counted["remark"]) == (None, f"needs {counted['specimens']} rigs at once")
    assert timed["hours"] > 0
    assert point(result, "success_runs", lifetimes=1)["specimens"] == 77  # the binomial's, for one failure


def test_a_target_out_of_reach_is_said_and_drawn():
    result = curves(battery(requirement={"safety_distance": 1e-4}), iterations=100)
    assert {row["remark"] for row in result.to_dict()["censoring"]} == {"needs more than 5,000 specimens"}
    assert "needs more than 5,000" in result.summary()
    assert b"needs more than 5,000" in figure_bytes(result.figure("censoring"), "svg")


def test_an_accelerated_study_is_refused_with_the_remedy():
    with pytest.raises(InputError, match=r'life\.law = "woehler": .* without acceleration\. Use `ptsopt optimize`'):
        curves(example="gear")


def test_a_study_with_stress_tables_is_refused_at_its_first_law():
    with pytest.raises(InputError, match=r"stress\.temperature\.law = .* without acceleration"):
        curves(example="damp_heat")


def test_several_failure_modes_are_refused():
    with pytest.raises(InputError, match=r"mode: .* for one failure mode"):
        curves(battery(mode={"wear": {}, "leak": {"shape": 1.5}}))


def test_without_a_margin_the_answer_is_no(tmp_path):
    path = tmp_path / "study.toml"
    CliRunner().invoke(app, ["init", str(path), "--example", "battery"])
    path.write_text(path.read_text().replace("life = 400", "life = 500"))
    printed = CliRunner().invoke(app, ["curves", str(path), "--out", str(tmp_path), "--json"])
    assert printed.exit_code == 1 and json.loads(printed.stdout)["methods"] == [] and "s <= 0" in printed.stderr


def test_with_inspections_the_smallest_test_is_found_where_the_surrogate_is_blind():
    """Stopped early, a product with no margin fails within the first interval, which gives no information."""
    life = {"law": "none", "distribution": "lognormal", "median_life": 500, "sigma": 0.6}
    requirement = {"reliability": 0.9, "confidence": 0.9, "life": 100}
    study = {"life": life, "requirement": requirement, "lab": {"inspect_every": 150}}
    resolved, stopping = resolve(load(study, iterations=200)), Stopping("failures", 0.8)

    def scored(plan):
        return score_plans(resolved.problem, [plan], Simulation(200, (1,)), full=False)[0]

    found = size_by_simulation(resolved.problem, resolved.settings, stopping, scored)
    plans = (stopping.plan(resolved.problem, specimens) for specimens in range(20, 100))
    assert found.plan == next(plan for plan in plans if scored(plan).merit >= 0.8)
