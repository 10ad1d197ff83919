"""The charts' data, and that their drawing hides and cuts nothing."""

import io
import itertools
import math
from unittest import mock
from xml.etree import ElementTree

import matplotlib
import pytest
from matplotlib.offsetbox import AnnotationBbox
from matplotlib.text import Text as TextArtist
from matplotlib.transforms import Affine2D
from pypdf import PdfReader

from ptsopt.studies.jobs.report.charts.agreement import agreement_chart
from ptsopt.studies.jobs.report.charts.pareto import pareto_chart, pareto_figure
from ptsopt.studies.jobs.report.charts.plan_levels import life_curve_chart
from ptsopt.studies.jobs.report.charts.schedule import schedule_chart
from ptsopt.studies.jobs.report.decision import other_warnings
from ptsopt.studies.jobs.report.figures import pick_charts
from ptsopt.studies.jobs.report.pdf import pdf_bytes
from ptsopt.studies.jobs.score.charts import outcome_chart, scored_plan_figure, tornado_chart
from ptsopt.studies.showing.charts.canvas import figure_bytes
from ptsopt.studies.showing.charts.chart import Dot, Sheet
from ptsopt.studies.showing.charts.colours import FAINT_FILL
from ptsopt.studies.showing.charts.labels import Box
from ptsopt.studies.showing.charts.lettering import FAMILY, families_for, width_of, wrapped
from ptsopt.studies.showing.charts.painting import paint
from ptsopt.studies.showing.decision_words import chance_words
from ptsopt.studies.showing.numbers import rough_money
from ptsopt.studies.showing.pdf_pages import HEIGHT, WIDTH
from ptsopt.studies.showing.plan_words import chance, level_words

_PRINTED = {}


@pytest.fixture
def pdf_texts(any_result, request):
    """The texts on each page of the PDF, which is made once."""
    kind = request.node.callspec.id
    if kind not in _PRINTED:
        _PRINTED[kind] = [list(texts_on(page)) for page in PdfReader(io.BytesIO(pdf_bytes(any_result))).pages]
    return _PRINTED[kind]


def texts_on(page):
    """Each line of text with its box. A line in several fonts comes in parts, of which the first stands for it."""
    parts = []
    page.extract_text(visitor_text=lambda *part: parts.append(part))
    starts = set()
    for text, page_matrix, text_matrix, font, size in parts:
        place = Affine2D.from_values(*text_matrix) + Affine2D.from_values(*page_matrix)
        if (text := text.strip()) and (start := tuple(place.transform((0, 0)))) not in starts:
            starts.add(start)
            width = width_of(text, size, "Bold" in font["/BaseFont"])
            corners = place.transform([(0, -0.2 * size), (width, 0.8 * size)])
            yield Box(*corners.min(axis=0), *corners.max(axis=0)), text


def texts_in(figure):
    """Those that are drawn: an axis also keeps labels that are not."""
    drawn, draw = [], TextArtist.draw
    with mock.patch.object(TextArtist, "draw", lambda text, renderer: (drawn.append(text), draw(text, renderer))):
        figure.draw_without_rendering()
    shown = [text for text in drawn if text.get_visible() and text.get_text()]
    return [(Box(*TextArtist.get_window_extent(text).extents * 72 / figure.dpi), text.get_text()) for text in shown]


def assert_legible(texts, width, height):
    frame = Box(0, 0, width, height)
    assert len(texts) > 3
    assert [text for box, text in texts if not (frame.holds(*box[:2], 1) and frame.holds(*box[2:], 1))] == []
    assert [(a[1], b[1]) for a, b in itertools.combinations(texts, 2) if a[0].meets(b[0])] == []


def test_no_text_overlaps_or_is_cut_off(any_result, pdf_texts):
    for page in pdf_texts:
        assert_legible(page, WIDTH, HEIGHT)
    assert_legible(texts_in(pareto_figure(any_result)), 720, 405)
    on_a_phone = [pareto_chart(any_result, brief=True), *pick_charts(any_result, any_result["recommended"])]
    for chart in on_a_phone + [agreement_chart(each) for each in [any_result["agreement"]] if each]:
        assert_legible(texts_in(paint(Sheet([chart], 350, 320, 11, margin=1))), 350, 320)


def test_labels_hide_no_plan(sample):
    figure = pareto_figure(sample)
    labels, axes = [box.get_window_extent() for box in figure.findobj(AnnotationBbox)], figure.axes[0]
    dots = axes.transData.transform([line.get_xydata()[0] for line in axes.lines if line.get_marker() == "o"])
    assert len(labels) == 3
    assert len(dots) == len(sample["front"]) + 3
    assert not [dot for dot in dots if any(box.contains(*dot) for box in labels)]


def test_the_summary_is_one_page(any_result, pdf_texts):
    first, second, *_ = ([text for _, text in page] for page in pdf_texts)
    assert "What the money buys" in first
    assert ("Approved by: name, date, signature" in " ".join(" ".join(first).split())) == bool(
        any_result["recommended"]
    )
    assert "For the engineer" not in first
    assert second[0] == "Warnings" or not other_warnings(any_result)


def test_the_pdf_holds_the_decision_and_users_text(result_of, typed_texts):
    result = result_of("typed")
    first, *rest = (page.extract_text() for page in PdfReader(io.BytesIO(pdf_bytes(result))).pages)
    scored = result["picks"]["cheapest"]
    figures = [
        chance_words(scored, result["study"]),
        rough_money(scored["cost"]["upper"], "</script>"),
        *result["warnings"],
    ]
    for text in (*typed_texts, *figures, *level_words(scored, result["study"])):
        assert text in " ".join(first.split())
    assert "If the planning values are off" in "".join(rest)
    assert "ptsopt 0.1.0, seed 1" in rest[-1]


def test_the_pareto_plot_shows_each_plan_and_greys_those_over_budget(sample):
    chart = pareto_chart(sample)
    dots = {(dot.x, dot.y): dot.fill for dot in chart.marks if isinstance(dot, Dot) and "plan-" in dot.tag}
    greyed = {(s["cost"]["median"], 100 * s["p_ts"]["bootstrap"]): not s["within_budget"] for s in sample["front"]}
    assert {place: fill == FAINT_FILL for place, fill in dots.items()} == greyed
    assert set(greyed.values()) == {True, False}
    assert [(guide.axis, guide.value) for guide in chart.guides] == [("y", 80), ("x", 45000)]
    assert [each.lines[0] for each in chart.callouts] == ["Recommended: cheapest", "Fastest", "Most likely to pass"]
    assert chart.x.title == "Cost (EUR)"


def test_without_prices_specimens_are_plotted(result_of):
    result = result_of("free")
    chart = pareto_chart(result)
    assert chart.x.title == "Specimens"
    assert {dot.x for dot in chart.marks if isinstance(dot, Dot)} == {
        s["plan"]["specimens"][0] for s in result["front"]
    }


def test_the_figure_has_real_axes_and_text_as_typed(result_of):
    result, settings = result_of("typed"), dict(matplotlib.rcParams)
    figure = pareto_figure(result)
    drawn = sorted(tuple(line.get_xydata()[0]) for line in figure.axes[0].lines if line.get_marker() == "o")
    assert drawn[0] == pytest.approx((result["front"][0]["cost"]["median"], 100 * chance(result["front"][0])))
    assert figure.axes[0].get_xlabel() == "Cost (</script>)"
    assert result["study"]["name"] in ElementTree.fromstring(figure_bytes(figure, "svg")).itertext()
    assert dict(matplotlib.rcParams) == settings


def test_the_life_curve_is_the_studys(sample):
    chart = life_curve_chart(sample, sample["picks"]["cheapest"])
    spectrum, median, reliable = (mark.runs[0] for mark in chart.marks[:3])
    assert spectrum[1:8:2] == [(1100, 120), (10_100, 90), (100_100, 60), (900_100, 40)]
    b10 = (math.log(0.9) / math.log(0.5)) ** (1 / 2.5)
    for curve, factor in ((median, 1), (reliable, b10)):
        assert [life for life, _ in curve] == pytest.approx([factor * 1e6 * (60 / load) ** 5 for _, load in curve])


def test_below_a_knee_the_curve_follows_haibach(sample):
    sample["study"]["life"] |= {"knee_load": 60, "miner": "haibach"}
    below = [point for point in life_curve_chart(sample, None).marks[1].runs[0] if point[1] < 60]
    assert below
    assert [life for life, _ in below] == pytest.approx([1e6 * (60 / load) ** 9 for _, load in below])


def test_a_long_spectrum_is_thinned_but_keeps_its_total(result_of):
    result = result_of("long")
    steps = life_curve_chart(result, None).marks[0].runs[0]
    assert len(steps) < 400
    assert max(life for life, _ in steps) == pytest.approx(sum(result["model"]["spectrum"]["amounts"]))


def test_idling_is_left_off_the_load_axis(sample):
    sample["model"]["spectrum"] = {"loads": [120, 1e-6, 60, 0], "amounts": [1e3, 1e20, 1e5, 5]}
    chart = life_curve_chart(sample, None)
    assert 30 < chart.y.low < 45
    assert "down to 5 % of it" in chart.caption


@pytest.mark.parametrize("batches", [30, 5000])
def test_the_schedule_shows_all_rig_time(sample, batches):
    schedule = [
        {"level": at * 2 // batches, "rig": at % 5, "start": at // 5, "end": at // 5 + 1} for at in range(batches)
    ]
    bars = [
        bar
        for mark in schedule_chart(sample["picks"]["cheapest"], sample["study"], schedule).marks
        for bar in mark.runs
    ]
    assert sum(bar[1][0] - bar[0][0] for bar in bars) == batches
    assert len(bars) <= 30


def test_the_pass_mark_is_on_the_scale_of_the_distributions(sample):
    scored, distributions = sample["picks"]["cheapest"], sample["details"]["cheapest"]["distributions"]
    chart = outcome_chart(scored, sample["study"], distributions)
    assert chart.guides[0].value == pytest.approx(scored["critical_life_ratio"])
    assert chart.x.low == pytest.approx(math.exp(distributions["edges"][0]))
    chart = outcome_chart(scored | {"rule": "calibrated"}, sample["study"], distributions)
    assert (chart.guides[0].value, chart.x.low) == (scored["critical_value"], distributions["edges"][0])


def test_the_tornado_puts_the_widest_swing_on_top(sample):
    def ends(*pairs):
        return [{"value": value, "p_ts": p_ts, "safety_distance": p_ts - 0.2} for value, p_ts in pairs]

    sensitivity = {"averaged": 0.7, "ends": {"life": ends((1, 0.7), (2, 0.9)), "scatter": ends((3, 0.1), (4, 0.95))}}
    scored = sample["picks"]["cheapest"] | {"p_ts": {"bootstrap": 0.8}, "p_ts_averaged": 0.7}
    chart = tornado_chart(scored, sample["study"], sensitivity)
    assert [label for _, label in chart.y.ticks] == ["Shape 3 *", "Shape 4", "Median life 1", "Median life 2"]
    assert [(mark.runs[0][0][0], mark.runs[0][1][0]) for mark in chart.marks] == [
        (80, 10),
        (80, 95),
        (80, 70),
        (80, 90),
    ]


@pytest.mark.parametrize(
    ("kind", "expected"), [("sample", "As planned:"), ("inspected", "Pass mark"), ("success_run", "No margin")]
)
def test_the_figure_of_a_scored_plan(result_of, kind, expected):
    result = result_of(kind)
    figure = scored_plan_figure(result["picks"]["best"], result["study"], result["details"]["best"])
    assert figure_bytes(figure, "png", 30).startswith(b"\x89PNG")
    assert any(text.get_text().startswith(expected) for text in figure.findobj(TextArtist))


def test_wrapping_loses_no_letter():
    text = "Söhne 90 % " + "x" * 90 + " 齿轮" * 30
    lines = wrapped(text, 100, 10)
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")
    assert max(width_of(line, 10) for line in lines) <= 100


def test_another_font_stands_in_for_a_missing_letter():
    assert families_for("Söhne Шестерня") == (FAMILY,)
    assert len(families_for("の")) == 2  # STIX, which comes with matplotlib, has it if no system font does
