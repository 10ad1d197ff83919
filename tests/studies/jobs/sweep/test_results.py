import csv
import json
import math
import tomllib

import numpy as np
import pytest
from scipy import stats
from typer.testing import CliRunner

from ptsopt.studies import InputError, load_study, optimize, score
from ptsopt.studies.cli.app import app
from ptsopt.studies.jobs.sweep import computing
from ptsopt.studies.jobs.sweep.job import sweep
from ptsopt.studies.showing.charts.canvas import figure_bytes


def rows_in(folder, name="sweep.csv"):
    with (folder / name).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_each_scenario_is_what_score_gives_and_an_invalid_one_keeps_its_row(study_file, tmp_path, no_figures):
    path = study_file('"life.slope" = [4, -1]\n"plan.specimens[0]" = [5, 9]')
    result = sweep(path, out=tmp_path, jobs=1)
    study = load_study(path)
    study["life"]["slope"], study["plan"]["specimens"][0] = 4, 9
    rows = rows_in(tmp_path)
    assert [row["status"] for row in rows] == ["scored", "scored", "invalid", "invalid"]
    assert float(rows[1]["p_ts"]) == score(study).p_ts == result.to_frame()["p_ts"][1]
    assert [row["cost"] for row in rows] == ["10200.0", "12600.0", "", ""]
    assert rows[2]["reason"].startswith("life.slope = -1: it is stated as a positive number")
    assert "2 scenarios are invalid" in result.warnings[0]


def test_a_success_run_sweep_follows_the_binomial():
    study = load_study(example="battery") | {"plan": {"specimens": 45, "failures_allowed": 0}}
    result = sweep(study | {"sweep": {"plan.specimens[0]": np.array([45, 60])}}, iterations=100, jobs=1)
    assert result.to_frame()["p_ts"].tolist() == pytest.approx(np.exp(-np.array([45, 60]) * (400 / 596.37) ** 9.598))


def test_without_a_plan_each_scenario_is_optimized(tmp_path):
    study = load_study(example="battery")
    del study["plan"]
    study["search"] |= {"trials": 10, "iterations": 500, "censoring": ["none"]}
    study["requirement"]["safety_distance"] = 0.15
    swept = {"requirement.safety_distance": [0.15, -0.1], "budget.cost": [13e6, 2e6, 1]}
    result = sweep(study | {"sweep": swept}, out=tmp_path, jobs=1)
    rows, alone = rows_in(tmp_path), optimize(study, jobs=1)
    assert [row["status"] for row in rows] == ["target_reached", "target_out_of_reach", "no_plan", *["no_margin"] * 3]
    assert float(rows[0]["cost_to_target"]) == alone.picks["cheapest"]["cost"]["median"]
    assert all(row["reason"] and not row["cost_to_target"] for row in rows[1:])
    assert float(rows[1]["cost_beyond_limits"]) > 2e6
    assert len([row for row in rows_in(tmp_path, "sweep_fronts.csv") if row["scenario"] == "1"]) == len(alone.front)
    assert {path.stem for path in tmp_path.glob("*.png")} == {
        f"sweep_{name}" for name in ("cost", "p_ts", "heat_map", "fronts")
    }
    fronts = result.figures()["fronts"].axes[0].lines
    assert max(fronts[1].get_xdata()) <= 2e6 < max(fronts[0].get_xdata())


def test_the_heat_map_holds_each_scenario_in_its_cell(study_file):
    result = sweep(study_file('"plan.specimens[0]" = [9, 5, 0]\n"life.shape" = [2, 3]'), jobs=1)
    p_ts = 100 * result.to_frame()["p_ts"].to_numpy()
    cells = result.figures()["heat_map"].axes[0].collections[0].get_array().filled(np.nan)
    np.testing.assert_allclose(cells, [[np.nan, p_ts[2], p_ts[0]], [np.nan, p_ts[3], p_ts[1]]])


def test_the_spectra_example_shows_p_ts_falling_away_from_the_test_loads():
    """The finding of Benz et al., section 4."""
    study = load_study(example="spectra_sweep")
    study["sweep"]["samples"] = 64
    frame = sweep(study, iterations=500, jobs=1).to_frame()
    assert set(frame["safety_distance"]) == {0.2} and (frame["p_ts"] == frame["p_ts_fisher_rba"]).all()
    assert stats.spearmanr(frame["extrapolation"], frame["p_ts"], alternative="less").pvalue < 1e-6


def test_low_spectra_suffer_from_high_test_loads_and_gain_from_low_ones():
    """Figures 7 and 8 of Benz et al."""
    swept = {"plan.loads": [[1, 0.8], [0.5, 0.2]], "requirement.spectrum.load_shape": ["low", "superhigh"]}
    frame = sweep(load_study(example="spectra_sweep") | {"sweep": swept}, jobs=1).to_frame()
    p_ts, noise = frame["p_ts"], 6 * frame["standard_error"].max()
    assert p_ts[0] + noise < p_ts[1] and p_ts[2] > p_ts[3] + noise


def test_extrapolation_counts_spans_of_the_test_loads(study_file):
    spectrum = "spectrum = [[120, 1.1e3], [90, 9e3], [60, 9e4], [40, 8e5]]"
    path = study_file('"requirement.load" = [50, 100, 300]', spectrum, "life = 1e4\nload = 60")
    span = math.log(200 / 95)
    expected = [math.log(95 / 50) / span, 0, math.log(300 / 200) / span]
    assert sweep(path, jobs=1).to_frame()["extrapolation"].tolist() == pytest.approx(expected)


def test_users_text_stays_text(study_file, tmp_path):
    texts = ["<script>", "=1+1", "$5_k^$", "Söhne"]
    lines = f'"life.load_unit" = {json.dumps(texts)}\n"plan.specimens[0]" = [5, 9]'
    path = study_file(lines, '"Gears"', json.dumps(" ".join(texts)), '"EUR"', '"$5_k^$"')
    printed = CliRunner().invoke(app, ["sweep", str(path), "--out", str(tmp_path), "--jobs", "1"])
    assert printed.exit_code == 0 and " ".join(texts) in printed.stdout and "$5_k^$ 10,200" in printed.stdout
    assert [row["life.load_unit"] for row in rows_in(tmp_path)[::2]] == ["<script>", "'=1+1", "$5_k^$", "Söhne"]
    drawn = (tmp_path / "sweep_cost.svg").read_text(encoding="utf-8")
    assert "&lt;script&gt; =1+1 $5_k^$ Söhne" in drawn and "Cost ($5_k^$)" in drawn and ">$5_k^$<" in drawn


def test_json_is_strict_and_a_sweep_without_a_valid_scenario_is_bad_input(study_file, tmp_path):
    path = study_file('"life.slope" = [inf, 1979-05-27]')
    printed = CliRunner().invoke(app, ["sweep", str(path), "--out", str(tmp_path), "--jobs", "1", "--json"])
    scenarios = json.loads(printed.stdout, parse_constant=pytest.fail)["scenarios"]
    assert [scenario["values"]["life.slope"] for scenario in scenarios] == ["inf", "1979-05-27"]
    assert printed.exit_code == 2 and len(rows_in(tmp_path)) == 2


@pytest.mark.parametrize(
    "lines",
    [
        '"life.slope" = [5]',
        '"plan.runout[1]" = [1e5, inf]\n"life.slope_known" = [true, false]',
        'samples = 1\n"life.slope" = { low = 4, high = 6 }\n"life.shape" = [2, 3]',
        'samples = 9\n"plan.specimens[0]" = { low = 3, high = 300, log = true }\n"life.shape" = { low = 2, high = 3 }',
    ],
)
def test_odd_sweeps_can_be_drawn(study_file, lines):
    for figure in sweep(study_file(lines), iterations=100, jobs=1).figures().values():
        assert figure_bytes(figure, "png", dpi=30).startswith(b"\x89PNG")


def test_a_fault_in_one_scenario_spares_the_others_and_is_tried_again(study_file, tmp_path, monkeypatch, no_figures):
    def short_of_memory(resolved, threads):
        if resolved.study.life.slope == 4:
            raise MemoryError
        return real(resolved, threads)

    path, real = study_file('"life.slope" = [4, 5]'), computing.score_resolved
    monkeypatch.setattr(computing, "score_resolved", short_of_memory)
    assert [scenario["status"] for scenario in sweep(path, out=tmp_path, jobs=1)] == ["failed", "scored"]
    monkeypatch.setattr(computing, "score_resolved", real)
    again = sweep(path, out=tmp_path, jobs=1)
    assert again.resumed == 1 and [scenario["status"] for scenario in again] == ["scored", "scored"]


@pytest.fixture
def with_files(study_file, tmp_path):
    generator = np.random.default_rng(0)
    lives = [(load, 1.2e6 * (load / 60) ** -5 * generator.weibull(2.5)) for load in [80, 120, 160] * 10]
    (tmp_path / "old.csv").write_text("load,cycles,status\n" + "".join(f"{a},{b:.0f},failed\n" for a, b in lives))
    (tmp_path / "field.csv").write_text("load,cycles\n120,1100\n90,9000\n60,90000\n")
    (tmp_path / "mild.csv").write_text("load,cycles\n90,9000\n60,90000\n")
    typed, rows = "median_life = 1e6\nslope = 5\nshape = 2.5", "[[120, 1.1e3], [90, 9e3], [60, 9e4], [40, 8e5]]"
    return lambda lines: study_file(lines, typed, 'data = "old.csv"', rows, '"field.csv"')


def test_files_are_fitted_once_and_give_what_score_gives(with_files, monkeypatch):
    from ptsopt.studies.reading import planning_values as planning

    fits, real = [], planning.fit_planning_values
    monkeypatch.setattr(planning, "fit_planning_values", lambda *given, **more: fits.append(1) or real(*given, **more))
    path = with_files('"requirement.spectrum" = ["field.csv", "mild.csv", "lost.csv"]\n"life.damage_sum" = [1, 0.8]')
    scenarios = list(sweep(path, jobs=1))
    assert len(fits) == 1
    study = load_study(path)
    study["requirement"]["spectrum"], study["life"]["damage_sum"] = path.with_name("mild.csv"), 0.8
    alone = score(study).to_dict()
    assert scenarios[3]["score"]["p_ts"] == alone["p_ts"] and scenarios[3]["warnings"] == alone["warnings"]
    assert scenarios[3]["p_ts_averaged"] == alone["sensitivity"]["averaged"]
    assert scenarios[4]["status"] == "invalid" and "lost.csv: there is no such file" in scenarios[4]["reason"]


def test_a_key_that_changes_the_fit_gets_its_own(with_files):
    path = with_files('"life.distribution" = ["lognormal"]\n"life.data.min_load" = [100]')
    study = tomllib.loads(path.read_text())
    study["life"] |= {"distribution": "lognormal", "data": {"path": str(path.with_name("old.csv")), "min_load": 100}}
    study["requirement"]["spectrum"] = path.with_name("field.csv")
    assert next(iter(sweep(path, jobs=1)))["score"]["p_ts"] == score(study).to_dict()["p_ts"]


@pytest.mark.parametrize("name", ["old.csv", "mild.csv"])
def test_a_changed_file_is_a_changed_study(with_files, tmp_path, name, no_figures):
    path = with_files('"requirement.spectrum" = ["mild.csv"]')
    sweep(path, out=tmp_path, jobs=1, iterations=100)
    (tmp_path / name).write_text((tmp_path / name).read_text().replace("0,", "5,", 1))
    with pytest.raises(InputError, match=f"has changed .* the file {name}"):
        sweep(path, out=tmp_path, jobs=1, iterations=100)
