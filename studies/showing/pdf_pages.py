"""Text, tables and charts that ReportLab flows down A4 pages."""

import io
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

from reportlab import platypus
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, Paragraph, Spacer

from .charts.canvas import own_style
from .charts.chart import Chart, Sheet
from .charts.colours import INK, MUTED
from .charts.drawing import Drawing
from .charts.lettering import printable, shortened, unbreakable, width_of, wrapped
from .pdf_charts import Painted, write
from .pdf_fonts import font_runs, usual_font
from .text import Table

(WIDTH, HEIGHT), MARGIN, _FOOT = A4, 42.0, 50.0
ROOM, DEPTH = WIDTH - 2 * MARGIN, HEIGHT - MARGIN - _FOOT
RULE, BODY, SMALL = "#D5D9DE", 8.5, 7.5
WASH, CAUTION = "#F1F4F7", "#FDF3DC"  # of panels
GUTTER = 22.0  # between columns


def gap(height: float) -> Flowable:
    return Spacer(0, height)


def words(
    text: str,
    size: float = BODY,
    colour: str = INK,
    bold: bool = False,
    width: float = ROOM,
    most: int | None = None,
    **style: Any,
) -> Paragraph:
    """Shown as typed. Past `most` lines of that `width` it ends in an ellipsis. `style` is ReportLab's."""
    if most and len(wrapped(text, width, size, bold)) > most:
        text = " ".join(wrapped(text, width, size, bold, most))
    text = " ".join(word.replace(" ", "\N{NO-BREAK SPACE}") for word in unbreakable(text))
    usual = usual_font(bold)
    runs = ((font, escape(part, quote=False)) for font, part in font_runs(text, bold))
    markup = "".join(part if font == usual else f'<font name="{font}">{part}</font>' for font, part in runs)
    style = {
        "fontName": usual,
        "fontSize": size,
        "leading": 1.4 * size,
        "textColor": colour,
        "spaceShrinkage": 0,
    } | style
    return Paragraph(markup, ParagraphStyle("", **style))


def bullet(text: str, size: float = BODY, most: int | None = None) -> Paragraph:
    return words(f"• {text}", size, width=ROOM - size, most=most, leftIndent=0.9 * size, firstLineIndent=-0.9 * size)


def document_title(text: str) -> Paragraph:
    return words(text, 19 if width_of(text, 19, True) <= ROOM else 13, bold=True, most=3)


def heading(text: str, size: float = 10.0, width: float = ROOM) -> Paragraph:
    return words(text, size, INK, True, width, 2, spaceBefore=size, spaceAfter=3, keepWithNext=True)


def height_of(parts: Iterable[Flowable], width: float = ROOM) -> float:
    return sum(part.getSpaceBefore() + part.wrap(width, DEPTH)[1] + part.getSpaceAfter() for part in parts)


def beside(
    columns: Sequence[Sequence[Flowable]],
    width: float,
    gutter: float = 0.0,
    fill: str | None = None,
    padding: float = 0.0,
) -> Flowable:
    """Columns of that width, which stay together on a page. With a `fill` each is a panel."""
    cells = [cell for column in columns for cell in (list(column), "")][:-1]
    style = [("BACKGROUND", (at, 0), (at, 0), fill) for at in range(0, len(cells), 2) if fill]
    return _grid(
        [cells], ([width, gutter] * len(columns))[:-1], (0.8 * padding, padding, 0.8 * padding, padding), style
    )


def table_parts(table: Table, width: float = ROOM) -> list[Flowable]:
    """A table that runs on to another page repeats its header."""
    size = 8.0

    def cell(text: str, column: int, is_header: bool) -> Paragraph:
        colour = MUTED if is_header or (column == 0 and not table.header) else INK
        room, align = table.widths[column] * width - 9, 2 if column in table.right else 0
        return words(text, size, colour, width=room, most=30, alignment=align, leading=1.3 * size)

    parts: list[Flowable] = [heading(table.title, 9.0, width)] if table.title else []
    if table.rows:
        rows = [(table.header, True)] * bool(table.header) + [(row, False) for row in table.rows]
        cells = [[cell(text, column, is_header) for column, text in enumerate(row)] for row, is_header in rows]
        widths, rules = [share * width for share in table.widths], [("LINEBELOW", (0, 0), (-1, -1), 0.4, RULE)]
        parts.append(_grid(cells, widths, (0.15 * size, 9, 0.2 * size, 0), rules, repeatRows=int(bool(table.header))))
    if table.note:
        parts.append(words(table.note, SMALL, MUTED, spaceBefore=3) if table.rows else words(table.note))
    return parts


def chart_parts(chart: Chart, width: float, height: float, size: float) -> list[Flowable]:
    return figure_parts(chart, Sheet([chart], width, height, size, margin=0), width)


def figure_parts(chart: Chart, source: Sheet | Drawing, width: float) -> list[Flowable]:
    """With the chart's title and caption. A drawing of it is scaled to the width."""
    title = words(chart.title, 9.0, INK, True, width, 1, spaceAfter=3)
    return [
        gap(9),
        title,
        Painted(source, width),
        gap(3),
        words(chart.caption, 7.0, MUTED),
    ]


def signatures(roles: Sequence[str] = ("Prepared by", "Checked by", "Approved by")) -> Flowable:
    """A line for each role, side by side, with room to sign above it."""
    width = (ROOM + 16) / len(roles) - 16
    line = platypus.HRFlowable(width="100%", thickness=0.5, color=INK, spaceBefore=0, spaceAfter=2)
    labels = (words(f"{role}: name, date, signature", 7.0, MUTED, width=width, most=2) for role in roles)
    return beside([[gap(28), line, label] for label in labels], width, 16)


def pdf_of(story: Iterable[Flowable], title: str, footer: str) -> bytes:
    """The same for the same story."""

    class Numbered(Canvas):
        """Each page refers to its foot, which is written once the pages are counted."""

        def showPage(self) -> None:
            self.doForm(f"foot{self.getPageNumber()}")
            super().showPage()

        def save(self) -> None:
            pages = self.getPageNumber() - 1
            for page in range(1, pages + 1):
                self.beginForm(f"foot{page}")
                self.setFillColor(MUTED)
                write(self, MARGIN, 28, shortened(printable(footer), ROOM - 70, 7.0), 7.0)
                write(self, WIDTH - MARGIN - width_of(place := f"Page {page} of {pages}", 7.0), 28, place, 7.0)
                self.endForm()
            super().save()

    content, frame = io.BytesIO(), platypus.Frame(MARGIN, _FOOT, ROOM, DEPTH, 0, 0, 0, 0)
    about = {"title": printable(title), "author": "", "subject": "", "creator": "ptsopt", "invariant": True}
    pages = [platypus.PageTemplate(frames=[frame], pagesize=A4)]
    with own_style():  # its lock also keeps two threads from embedding a font at once
        document = platypus.BaseDocTemplate(
            content, pagesize=A4, pageTemplates=pages, initialFontName=usual_font(), **about
        )
        document.build(list(story), canvasmaker=Numbered)
    return content.getvalue()


def _grid(cells: Any, widths: Sequence[float], padding: Sequence[float], style: Any, **options: Any) -> Flowable:
    """The padding is that at the top, right, bottom and left of each cell."""
    sides = zip(("TOPPADDING", "RIGHTPADDING", "BOTTOMPADDING", "LEFTPADDING"), padding, strict=True)
    everywhere = [
        (name, (0, 0), (-1, -1), value) for name, value in (*sides, ("VALIGN", "TOP"), ("FONT", usual_font()))
    ]
    return platypus.Table(cells, list(widths), style=[*everywhere, *style], hAlign="LEFT", **options)
