"""What the report shows of several stresses, several modes, stages and the what-ifs."""

import io
import tomllib
from pathlib import Path

import numpy as np
import pytest
from pypdf import PdfReader

from ptsopt.studies.jobs.report.charts.cells import stress_maps
from ptsopt.studies.jobs.report.charts.looks import looks_chart
from ptsopt.studies.jobs.report.charts.pareto import pareto_chart
from ptsopt.studies.jobs.report.charts.plan_levels import life_curve_chart
from ptsopt.studies.jobs.report.charts.true_life import true_life_chart
from ptsopt.studies.jobs.report.detail import comparisons, pick_tables
from ptsopt.studies.jobs.report.pdf import pdf_bytes
from ptsopt.studies.jobs.report.planned_product import product_of
from ptsopt.studies.jobs.score.scored_json import model_json
from ptsopt.studies.reading.study.loading import load
from ptsopt.studies.reading.study.resolving import resolve
from ptsopt.studies.showing.charts.chart import Dot, Lines
from ptsopt.studies.showing.numbers import rough_percent
from ptsopt.studies.showing.risk_words import result_risk
from ptsopt.studies.showing.serial import plain


def labelled(chart, start):
    return next(mark for mark in chart.marks if getattr(mark, "label", "").startswith(start))


def recommended(result):
    return result["picks"][result["recommended"]]


def damp_heat(more_stresses=0):
    """What a result holds of the study, and the product that it was planned for."""
    study = tomllib.loads((Path(__file__).parents[2] / "files" / "damp_heat.toml").read_text(encoding="utf-8"))
    study["interaction"] = {"stresses": ["humidity", "temperature"], "slope": 0.02}
    for name in ("voltage", "current")[:more_stresses]:
        study["stress"][name] = {"law": "power", "reference_load": 12, "slope": 2, "load_range": [12, 24]}
        study["requirement"]["spectrum"] = [row | {name: 10} for row in study["requirement"]["spectrum"]]
    resolved = resolve(load(study, None))
    return plain({"study": resolved.study.to_dict(), "model": model_json(resolved.problem)}), resolved.problem.product


def test_a_stored_result_gives_the_planned_lives_again():
    result, product = damp_heat(1)
    loads = np.array([[60.0, 55, 12], [110, 85, 20]])
    assert product_of(result).life(loads, 0.1) == pytest.approx(product.life(loads, 0.1))


def test_the_lines_of_equal_life_follow_the_studys_laws(result_of):
    result = result_of("two_stresses")
    (chart,) = stress_maps(result, recommended(result))
    (lines,) = (mark.runs for mark in chart.marks if isinstance(mark, Lines))
    found = []
    for swing, peak in (np.array(line).T for line in lines):
        lives = 1500 * (165 / swing) ** 2.65 * np.exp(0.188 / 8.617333e-5 * (1 / (peak + 273.15) - 1 / 398.15))
        assert lives == pytest.approx(lives[0], rel=0.005)
        found.append(lives[0])
    assert len(chart.notes) > 1
    for note in chart.notes:
        own = next(life for life, line in zip(found, lines, strict=True) if note.at in line)
        assert float(note.text.replace(",", "")) == pytest.approx(own, rel=0.005)
    cells = {(load["swing"], load["peak"]) for load in recommended(result)["plan"]["loads"]}
    assert {(dot.x, dot.y) for dot in chart.marks if isinstance(dot, Dot)} == cells | {(45, 65), (70, 85), (110, 105)}


@pytest.mark.parametrize(("more", "second"), [(1, ["Temperature (°C)", "Voltage"]), (2, ["Voltage", "Current"])])
def test_each_of_three_or_four_stresses_is_on_a_map_with_the_labs_limits(more, second):
    first, other = stress_maps(damp_heat(more)[0], None)
    assert [other.x.title, other.y.title] == second
    assert set(labelled(first, "The lab's range").runs[0]) == {(60, 55), (60, 95), (110, 55), (110, 95)}
    assert set(labelled(first, "To avoid").runs[0]) == {(100, 90), (100, 95), (110, 90), (110, 95)}


def test_each_mode_has_its_life_line_and_its_share(result_of):
    result = result_of("two_modes")
    chart, modes = life_curve_chart(result, recommended(result)), recommended(result)["modes"]
    for name, median, slope in (("root", 6e6, 8), ("pitting", 4e6, 5)):
        line = labelled(chart, f"{name} ({rough_percent(modes[name]['share_of_field_failures'])}").runs[0]
        assert [life for life, _ in line] == pytest.approx([median * (300 / load) ** slope for _, load in line])


def test_the_true_life_runs_from_too_short_to_four_times(result_of, sample):
    result = result_of("inspected")
    chart, what_if = true_life_chart(result, "best"), result["picks"]["best"]["what_if"]
    curve, corner = chart.marks[1], labelled(chart, "No margin")
    assert corner.x == pytest.approx(1 - result["safety_distance"])
    assert corner.y == pytest.approx(100 * what_if["worst_pass_rate_at_s_0"])
    assert curve.x[0] < corner.x
    assert np.interp(4, curve.x, curve.y) == pytest.approx(100 * what_if["four_times_the_life"])
    assert true_life_chart(sample, "best") is None


def test_a_staged_plan_lies_at_its_mean_with_a_whisker_to_every_stage(result_of):
    result = result_of("staged")
    chart, cost, fixed = pareto_chart(result), recommended(result)["cost"], result["without_stages"]["score"]
    assert [cost["mean"], cost["upper"]] in [[x for x, _ in run] for run in labelled(chart, "All stages").runs]
    assert chart.callouts[0].at[0] == cost["mean"]
    assert (chart.callouts[-1].lines[0], chart.callouts[-1].at[0]) == ("Without stages", fixed["cost"]["median"])


def test_methods_that_know_no_looks_give_no_figure_for_a_staged_plan(result_of):
    def other_methods(kind):
        result = result_of(kind)
        assert {"analytic", "fisher"} <= recommended(result)["p_ts"].keys()
        rows = dict(pick_tables(result, result["recommended"])[0].rows)
        return set(rows.get("P_ts by other methods", "").split())

    assert {"analytic", "fisher"} <= other_methods("sample")
    assert not {"analytic", "fisher"} & other_methods("staged")


def test_the_looks_split_every_test_among_pass_go_on_and_give_up(result_of):
    result = result_of("staged")
    keys = ("pass_mark", "give_up_mark", "chance", "chance_of_passing", "cost", "hours")
    looks = [(None, -1, 0.06, 0, 9000, 30), (2, None, 0.4, 0.4, 15040, 96), (1, None, 0.54, 0.41, 30000, 240)]
    scored = recommended(result) | {"stages": [dict(zip(keys, look, strict=True)) for look in looks]}
    texts = [
        note.text.replace("\n", " ").rpartition("specimens ")[2] for note in looks_chart(scored, result["study"]).notes
    ]
    assert texts == [
        *("EUR 9,000 · 30 h", "Give up 6 %", "Go on: 94 %"),
        *("EUR 15,000 · 4 days", "Pass 40 %", "Go on: 54 %"),
        *("EUR 30,000 · 10 days", "Pass 41 %", "Not passed 13 %"),
    ]


def test_the_first_page_has_the_risk_and_what_the_verdict_relies_on(result_of):
    result = result_of("two_stresses")
    first, *rest = (" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf_bytes(result))).pages)
    assert result_risk(result) in first
    assert "2.65 ± 0.5" in first
    assert "quick formula" in rest[-1] and "Appendix" in rest[-1]


def test_no_plan_is_listed_twice(sample):
    sample["textbook"][0]["score"] = sample["picks"]["fastest"]
    words = [row[-1] for table in comparisons(sample) for row in table.rows]
    spelled_out = [text for text in words if "specimens at" in text]
    assert len(spelled_out) == len(set(spelled_out)) > 3
    assert {"The recommended test", "The same as “Fastest” above"} <= set(words)
