"""verdict.pdf: the verdict with its lines to sign, then what it rests on."""

from collections.abc import Iterator, Sequence

from reportlab.platypus import Flowable, KeepTogether, PageBreak

from ...showing.charts.chart import Chart
from ...showing.charts.colours import MUTED
from ...showing.numbers import counted
from ...showing.pdf_pages import (
    CAUTION,
    DEPTH,
    GUTTER,
    ROOM,
    SMALL,
    WASH,
    beside,
    bullet,
    chart_parts,
    document_title,
    gap,
    heading,
    height_of,
    pdf_of,
    signatures,
    table_parts,
    words,
)
from ...showing.text import Table
from .document import SIGNERS, Block, Bullets, Report

_PLOT = 205.0


def pdf_bytes(report: Report) -> bytes:
    front, left_over = _front(report)
    story = [*front, PageBreak()]
    for title, blocks in [*left_over, *report.sections]:
        story += [heading(title, 13), *(part for block in blocks for part in _parts(block))]
    return pdf_of(story, report.title, report.footer)


def _front(report: Report) -> tuple[list[Flowable], list[tuple[str, Sequence[Block]]]]:
    """One page, so that the signatures stand under the verdict and its checksums. What does not fit follows it."""
    inner = ROOM - 20
    panel = [words(report.headline, 14, report.colour, True, inner, 2, spaceAfter=3)]
    panel += [words(line, 9.5, width=inner, most=8, spaceAfter=2) for line in report.reasons]
    above = [
        document_title(report.title),
        words(report.about, colour=MUTED),
        gap(6),
        words(f"Requirement: {report.requirement}", 9.5, most=4),
        gap(8),
        beside([panel], ROOM, fill=WASH, padding=10),
        gap(6),
        *table_parts(report.figures),
        *(words(line, spaceBefore=4) for line in report.opinions),
    ]
    sums = [words(f"SHA-256 · {name}: {digest}", 6.5, MUTED, most=4) for name, digest in report.checksums.items()]
    below, charts = [gap(8), signatures(SIGNERS), gap(6), *sums], _charts(report.charts)
    room, left_over = DEPTH - 4 - height_of([*above, *below]), list[tuple[str, Sequence[Block]]]()
    shown = len(report.warnings)
    while shown and height_of(_warnings(report.warnings, shown)) > room:
        shown -= 1
    if shown < len(report.warnings):
        left_over.append(("Warnings", [Bullets(report.warnings[shown:])]))
    middle = _warnings(report.warnings, shown)
    if height_of([*middle, charts]) <= room:
        middle.append(charts)
    else:
        left_over.append(("The results at a glance", [report.charts]))
    return [*above, *middle, *below], left_over


def _warnings(warnings: Sequence[str], shown: int) -> list[Flowable]:
    lines = [words(f"Warning: {text}", 8, width=ROOM - 14, spaceAfter=3) for text in warnings[:shown]]
    if more := len(warnings) - shown:
        lines.append(words(f"Read {counted(more, 'more warning')} on page 2.", 8, bold=True))
    return [gap(7), beside([lines], ROOM, fill=CAUTION, padding=7)] if lines else []


def _charts(charts: Sequence[Chart]) -> Flowable:
    width = (ROOM + GUTTER) / len(charts) - GUTTER
    return beside([chart_parts(chart, width, _PLOT, SMALL) for chart in charts], width, GUTTER)


def _parts(block: Block) -> Iterator[Flowable]:
    if isinstance(block, str):
        yield words(block, spaceBefore=3, spaceAfter=3)
    elif isinstance(block, Bullets):
        for line in block.lines:
            yield from (bullet(line), gap(2))
    elif isinstance(block, Table):
        parts = [*table_parts(block), gap(4)]
        yield from [KeepTogether(parts)] if block.title and len(block.rows) < 12 else parts
    else:
        yield _charts(block)
