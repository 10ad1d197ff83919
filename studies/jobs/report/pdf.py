"""report.pdf: the decision on one page, then the detail."""

import datetime
import itertools
from collections.abc import Iterator

from reportlab.platypus import Flowable, KeepInFrame, KeepTogether, PageBreak

from ...showing.charts.colours import INK, MUTED
from ...showing.charts.lettering import width_of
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
    figure_parts,
    gap,
    heading,
    height_of,
    pdf_of,
    signatures,
    table_parts,
    words,
)
from ...showing.requirement_words import margin_words, requirement_words, terms_rows
from ...showing.risk_words import result_risk
from ...showing.text import Json, Table
from . import decision, detail
from .assumptions import grouped, model_limits
from .charts.pareto import pareto_chart
from .figures import NO_PICK, SEARCH, Figures, Shown, figures_of, sheets

_RISK, _BLUE = "#FDEEE4", "#0B5C94"
_HALF = (ROOM - GUTTER) / 2
_LEAST_PLOT, _MOST_PLOT, _CALLOUT_ROOM = 165.0, 300.0, 55.0


def pdf_bytes(result: Json, figures: Figures | None = None) -> bytes:
    name, shown = result["study"]["name"], result["recommended"] or NO_PICK
    figures = figures or figures_of({key: own for key, own in sheets(result).items() if key in (shown, SEARCH)})
    first, left_over = _summary(result)
    story = [KeepInFrame(ROOM, DEPTH, first, mergeSpace=False), PageBreak(), *_warnings(result), *left_over]
    story += [*_detail(result, figures[shown]), *_assumptions(result), *_appendix(result, figures[SEARCH])]
    return pdf_of(story, name, f"ptsopt {result['version']}, seed {result['seed']} · {name}")


def _summary(result: Json) -> tuple[list[Flowable], list[Flowable]]:
    """The first page, whose plot takes the room that the words leave; and the words for which that is too little."""
    study, chart = result["study"], pareto_chart(result)
    above = [
        words(f"Test plan of {datetime.date.today().isoformat()}", colour=MUTED),
        document_title(study["name"]),
        words(f"To prove: {requirement_words(study)} {decision.limits_words(study)}", colour=MUTED, most=3),
        *_advice(result),
        *_recommendation(result),
        *_first_warning(result),
    ]
    signing = [signatures()] if result["recommended"] else []
    below, left_over = [_remarks(result), _terms(study)], []
    room = DEPTH - 1 - height_of([*above, *chart_parts(chart, ROOM, 0, 8.0), *signing])
    while below and room - sum(map(height_of, below)) < _LEAST_PLOT:
        left_over = below.pop() + left_over
    height = min(max(room - sum(map(height_of, below)), _LEAST_PLOT), _MOST_PLOT)
    crowded = height < _CALLOUT_ROOM * len(chart.callouts)
    plot = chart_parts(pareto_chart(result, brief=True) if crowded else chart, ROOM, height, 8.0)
    return [*above, *itertools.chain(*below[:1], plot, *below[1:]), *signing], left_over


def _advice(result: Json) -> list[Flowable]:
    lines = [
        words(text, 8.5 if index else 10, bold=not index, width=ROOM - 16, most=5, spaceAfter=3)
        for index, text in enumerate(result["advice"])
    ]
    return [gap(8), beside([lines], ROOM, fill=CAUTION, padding=8)] if lines else []


def _recommendation(result: Json) -> list[Flowable]:
    if not result["recommended"]:
        return []
    card, risk = decision.card_of(result, result["picks"][result["recommended"]]), result_risk(result)
    width = (ROOM + 8) / len(card.tiles) - 8
    inner, tiles = width - 16, []
    for index, tile in enumerate(card.tiles):
        size = min(16, max(16 * (inner - 1) / width_of(tile.value, 16, True), 9))
        value = words(tile.value, size, INK if index else _BLUE, True, inner, 2)
        note = words(tile.note, SMALL, MUTED, width=inner, most=3)
        tiles.append([words(tile.label), gap(16 - size), value, gap(0.4 * (16 - size)), note])
    return [
        heading("Recommended test", 13),
        words(decision.reason_words(result), colour=MUTED),
        gap(5),
        beside(tiles, width, 8, WASH, 8),
        *([gap(6), beside([[words(f"Risk: {risk}", width=ROOM - 12)]], ROOM, fill=_RISK, padding=6)] if risk else []),
        heading("What the lab does", 9),
        *(bullet(step, most=2) for step in card.steps),
    ]


def _first_warning(result: Json) -> list[Flowable]:
    warnings = decision.other_warnings(result)
    if not (count := len(warnings)):
        return []
    lines = [words(f"Warning: {warnings[0]}", 8, width=ROOM - 12, most=3)]
    lines += [words(f"Read {counted(count - 1, 'more warning')} on page 2.", 8, bold=True)] if count > 1 else []
    return [gap(7), beside([lines], ROOM, fill=CAUTION, padding=6)]


def _remarks(result: Json) -> list[Flowable]:
    if not result["recommended"]:
        return []
    card = decision.card_of(result, result["picks"][result["recommended"]])
    rows = [
        ("Where the money goes", ", ".join(part for part, _ in card.money)),
        ("Passes with no margin", card.risk),
        *decision.remarks(result),
        ("With more money", decision.more_money(result)),
    ]
    return [gap(6), *table_parts(Table("", (), [row for row in rows if row[1]], (0.22, 0.78)))]


def _terms(study: Json) -> list[Flowable]:
    rows = terms_rows(study)
    width = (ROOM + 10) / len(rows) - 10
    columns = [[words(name, 7.0, bold=True), words(meaning, 7.0, MUTED)] for name, meaning in rows]
    return [gap(8), beside(columns, width, 10)]


def _warnings(result: Json) -> Iterator[Flowable]:
    for index, warning in enumerate(decision.other_warnings(result)):
        yield from [heading("Warnings", 13)] * (not index) + [bullet(warning), gap(3)]


def _detail(result: Json, figures: list[Shown]) -> Iterator[Flowable]:
    name = result["recommended"]
    yield heading("For the engineer", 13)
    yield words(margin_words(result["safety_distance"], result["study"]), spaceAfter=4)
    for table in detail.pick_tables(result, name) if name else ():
        yield KeepTogether(table_parts(table))
    yield from _in_pairs(figures)
    for index, table in enumerate(detail.comparisons(result)):
        yield KeepTogether([heading("Other plans", 13)] * (not index) + table_parts(table))


def _in_pairs(figures: list[Shown]) -> list[Flowable]:
    charts = [figure_parts(chart, drawing, _HALF) for chart, drawing in figures]
    return [beside(charts[first : first + 2], _HALF, GUTTER) for first in range(0, len(charts), 2)]


def _appendix(result: Json, figures: list[Shown]) -> list[Flowable]:
    notes = [heading("How the study was read", 9), *map(bullet, result["notes"])] if result["notes"] else []
    return [KeepTogether([heading("Appendix", 13), *notes, *_in_pairs(figures)])] if notes or figures else []


def _assumptions(result: Json) -> list[Flowable]:
    """In two columns on one page, if they fit on one."""
    opening = [heading("Assumptions", 13), words(model_limits(result["study"]))]
    tables = [Table(title, (), rows, (0.56, 0.44)) for title, rows in grouped(result).items()]
    groups = [table_parts(table, _HALF) for table in tables]
    heights = [height_of(group, _HALF) for group in groups]
    cut = min(range(len(groups)), key=lambda at: abs(sum(heights[:at]) - sum(heights[at:])))
    columns = [list(itertools.chain(*part)) for part in (groups[:cut], groups[cut:])]
    whole = [*opening, gap(9), beside(columns, _HALF, GUTTER)]
    if height_of(whole) <= DEPTH:
        return [KeepTogether(whole)]
    return [*opening, *(part for table in tables for part in table_parts(table))]
