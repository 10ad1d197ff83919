"""The one painter and the PDF's flow, with text and settings that a user may bring."""

import io
import pickle
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.ttLib import TTFont
from matplotlib import font_manager
from matplotlib.text import Text
from pypdf import PdfReader

from ptsopt.studies.showing.charts import lettering
from ptsopt.studies.showing.charts.canvas import figure_bytes
from ptsopt.studies.showing.charts.chart import Axis, Callout, Cells, Chart, Dot, Guide, Key, Lines, Note, Series, Sheet
from ptsopt.studies.showing.charts.drawing import inline_svg
from ptsopt.studies.showing.charts.painting import paint
from ptsopt.studies.showing.pdf_pages import chart_parts, heading, pdf_of, table_parts, words
from ptsopt.studies.showing.text import Table

PLACES = "title subtitle caption panel x y tick series guide note callout key message scale".split()  # noqa: SIM905
SETTINGS = {
    "text.usetex": True,
    "font.family": "a font that no one has",
    "font.size": 30,
    "axes.facecolor": "black",
    "axes.formatter.use_mathtext": True,
    "xtick.minor.visible": True,
    "lines.marker": "x",
    "image.cmap": "gray",
    "figure.autolayout": True,
    "path.sketch": (2, 50, 2),
    "pdf.use14corefonts": True,
}


def sheet_with(text):
    """It has the text in each of PLACES, after the place's name."""
    at = {place: f"{place} {text}" for place in PLACES}
    first = Chart(
        Axis(at["x"], 1, 1e9, log=True),
        Axis(at["y"], 0, 3, ticks=[(1, at["tick"])]),
        [Series([1, 1e9], [0, 3], label=at["series"]), Lines([[(10, 1), (99, 1)]]), Dot(1e3, 2, 3, "red", tag="a b")],
        [Guide("x", 1e4, at["guide"])],
        notes=[Note((1e5, 0.5), at["note"], (4, 0))],
        callouts=[Callout((1e3, 2), [at["callout"]])],
        legend=[Key(at["key"], "dot")],
        title=at["panel"],
    )
    second = Chart(Axis(), Axis(), [Cells(np.arange(3), np.arange(3), np.eye(2), at["scale"])], message=at["message"])
    return Sheet([first, second], 800, 400, title=at["title"], subtitle=at["subtitle"], caption=at["caption"])


def pdf_with(text):
    table = Table("", ("Name", "Value"), [(f"cell {text}", "1")])
    return pdf_of(
        [heading(f"heading {text}"), *table_parts(table), *chart_parts(sheet_with(text).charts[0], 500, 250, 8)],
        text,
        f"foot {text}",
    )


def svg_texts(figure):
    return {" ".join(text.split()) for text in ElementTree.fromstring(figure_bytes(figure, "svg")).itertext()}


def saved(figure, kind):
    figure.savefig(
        content := io.BytesIO(), format=kind, dpi=40, metadata={"CreationDate": None} if kind == "pdf" else None
    )
    return content.getvalue()


@pytest.mark.parametrize(
    ("typed", "shown"), [(r"$\x$ \$ <b>&",) * 2, ("a\x00\x07\x1b\ud800\uffffb", "a b")], ids=["dollars", "control"]
)
def test_text_stays_text_and_the_svg_valid(typed, shown):
    figure = paint(sheet_with(typed))
    assert {f"{place} {shown}" for place in PLACES} <= svg_texts(figure)
    assert ElementTree.fromstring(f"<svg>{inline_svg(figure, 'one')}</svg>").find(".//g[@class='a b']//use") is not None
    text = " ".join(PdfReader(io.BytesIO(pdf_with(typed))).pages[0].extract_text().split())
    assert [place for place in ("heading", "cell", "foot", "x", "callout") if f"{place} {shown}" not in text] == []


def test_a_users_settings_change_nothing_and_are_not_changed():
    sheet = sheet_with("5 % of $a_b$")
    earlier = paint(sheet)
    expected = [figure_bytes(earlier, "svg"), pdf_with("x"), saved(earlier, "png"), saved(earlier, "pdf")]
    with matplotlib.rc_context(SETTINGS):
        before, figure = dict(matplotlib.rcParams), paint(sheet)
        with matplotlib.rc_context({"savefig.bbox": "tight", "savefig.transparent": True, "svg.fonttype": "path"}):
            files = [figure_bytes(figure, "svg"), pdf_with("x")]
        assert [*files, saved(figure, "png"), saved(figure, "pdf")] == expected
        figure.axes[1].set_xlim(0, 70)  # new ticks, as a notebook shows them
        figure.canvas.print_figure(io.BytesIO(), format="png", dpi=30, bbox_inches="tight")
        assert not any(text.get_usetex() for text in figure.findobj(Text) if text.get_text())
        assert dict(matplotlib.rcParams) == before


def test_a_sheet_can_be_painted_in_another_process():
    sheet = sheet_with("x")
    assert figure_bytes(paint(pickle.loads(pickle.dumps(sheet))), "svg") == figure_bytes(paint(sheet), "svg")


@pytest.mark.parametrize(
    ("axis", "width", "labels"),
    [
        (Axis("", 0, 1e6), 700, ["0", "200,000", "400,000", "600,000", "800,000", "1,000,000"]),
        (Axis("", 0, 1e6), 260, ["0", "500,000", "1,000,000"]),
        (Axis("", 0, 2.4, whole=True), 700, ["0", "1", "2"]),
        (Axis("", 0.5, 1, percent=True), 700, ["50 %", "60 %", "70 %", "80 %", "90 %", "100 %"]),
        (Axis("", 9, 1100, log=True), 700, ["10", "20", "50", "100", "200", "500", "1,000"]),
        (Axis("", 1e3, 1e8, log=True), 700, ["10³", "10⁴", "10⁵", "10⁶", "10⁷", "10⁸"]),
    ],
)
def test_ticks_are_round_and_have_room(axis, width, labels):
    axes = paint(Sheet([Chart(axis, Axis())], width)).axes[0]
    assert [label.get_text() for label in axes.get_xticklabels()] == labels


def test_charts_share_a_legend_that_loses_no_series():
    chart = Chart(Axis(), Axis(), [Series([0, 1], [0, 1], colour, "1.5") for colour in ("red", "blue")])
    (legend,) = paint(Sheet([chart, chart])).legends
    assert [handle.get_color() for handle in legend.legend_handles] == ["red", "blue"]


@pytest.fixture
def rare_letter(tmp_path, monkeypatch):
    """A letter that only one font has: a square of 600 units, in PostScript outlines as in most CJK fonts."""
    letter, builder, pen = "\uf6a1", FontBuilder(1000, isTTF=False), T2CharStringPen(1000, None)
    pen.moveTo((100, 0))
    for corner in ((700, 0), (700, 600), (100, 600)):
        pen.lineTo(corner)
    pen.closePath()
    builder.setupGlyphOrder([".notdef", "square"])
    builder.setupCharacterMap({ord(letter): "square"})
    builder.setupCFF("Rare", {}, dict.fromkeys([".notdef", "square"], pen.getCharString()), {})
    builder.setupHorizontalMetrics(dict.fromkeys([".notdef", "square"], (1000, 100)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Rare Sans", "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(tmp_path / "rare.otf")
    monkeypatch.setattr(font_manager.fontManager, "ttflist", [*font_manager.fontManager.ttflist])
    font_manager.fontManager.addfont(tmp_path / "rare.otf")
    monkeypatch.setattr(lettering, "_system_fonts", lambda: [("Rare Sans", str(tmp_path / "rare.otf"))])
    return letter


def test_a_letter_that_the_usual_font_lacks_comes_from_another(rare_letter):
    texts = [text for text in paint(sheet_with(rare_letter)).findobj(Text) if rare_letter in text.get_text()]
    assert {text.get_text().split()[0] for text in texts if "Rare Sans" in text.get_fontfamily()} == set(PLACES)
    page = PdfReader(io.BytesIO(pdf_of([words(f"a{rare_letter}")], "", ""))).pages[0]
    (font,) = (font for font in page["/Resources"]["/Font"].values() if "DejaVu" not in font["/BaseFont"])
    outlines = TTFont(io.BytesIO(font["/FontDescriptor"]["/FontFile2"].get_data()))["glyf"]
    assert set(outlines[outlines.glyphOrder[-1]].coordinates) == {(100, 0), (700, 0), (700, 600), (100, 600)}


def test_a_pdf_embeds_its_fonts_and_its_text_can_be_selected():
    name = "歯車の試験 齿轮 σ ≥ Шестерня \uf6a2"  # no font has the last
    pdf = PdfReader(io.BytesIO(pdf_with(name)))
    text = " ".join(pdf.pages[0].extract_text().split())
    assert [place for place in ("heading", "cell", "foot", "x", "series") if f"{place} {name}" not in text] == []
    assert all("/FontFile2" in font["/FontDescriptor"] for font in pdf.pages[0]["/Resources"]["/Font"].values())
    assert pdf.metadata.title == name


def test_a_long_table_runs_on_with_its_header():
    table = Table("Results", ("Specimen", "Life"), [(f"S{row}", str(row)) for row in range(100)])
    pages = [page.extract_text() for page in PdfReader(io.BytesIO(pdf_of(table_parts(table), "", ""))).pages]
    assert [("Specimen" in page, f"Page {at} of 2" in page) for at, page in enumerate(pages, 1)] == [(True, True)] * 2
    assert [word for word in " ".join(pages).split() if word[0] == "S" and word[1:].isdigit()] == [
        row[0] for row in table.rows
    ]
