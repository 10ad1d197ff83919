"""report.pdf: the decision on one page, then the detail."""

import itertools
import math
from collections.abc import Iterator

from reportlab.platypus import Flowable, KeepInFrame, KeepTogether, PageBreak

from ...showing.charts.colours import INK, MUTED
from ...showing.charts.lettering import width_of
from ...showing.decision_words import offer_words
from ...showing.numbers import counted
from ...showing.pdf_pages import (
    DEPTH,
    ROOM,
    SMALL,
    beside,
    bullet,
    chart_parts,
    gap,
    heading,
    height_of,
    pdf_of,
    table_parts,
    words,
)
from ...showing.plan_words import Json, margin_words, requirement_words
from . import choice, decision, detail
from .assumptions import MODEL_LIMITS, grouped
from .charts.pareto import pareto_chart
from .detail import Table

_WASH, _CAUTION, _BLUE = "#F1F4F7", "#FDF3DC", "#0B5C94"
_GUTTER = 22.0
_HALF = (ROOM - _GUTTER) / 2
_LEAST_PLOT, _MOST_PLOT = 200.0, 330.0


def pdf_bytes(result: Json) -> bytes:
    name = result["study"]["name"]
    story = [KeepInFrame(ROOM, DEPTH, _summary(result), mergeSpace=False), PageBreak(), *_detail(result)]
    return pdf_of(story, name, f"ptsopt {result['version']}, seed {result['seed']} · {name}")


def _summary(result: Json) -> list[Flowable]:
    """The plot takes the room that the words leave. Where that is too little, the least needed words give way."""
    study, chart = result["study"], pareto_chart(result)
    size = 19 if width_of(study["name"], 19, True) <= ROOM else 13
    above = [
        words(study["name"], size, bold=True, most=3),
        words(f"To prove: {requirement_words(study)} {decision.limits_words(study)}", colour=MUTED, most=3),
        *_advice(result),
        *_recommendation(result),
    ]
    below = [
        _first_warning(result),
        _savings(result),
        _further(result),
        [gap(8), words(decision.meaning_words(study), SMALL, MUTED)],
    ]
    room, heights = DEPTH - 1 - height_of([*above, *chart_parts(chart, ROOM, 0, 8.0)]), list(map(height_of, below))
    while below and room - sum(heights[: len(below)]) < _LEAST_PLOT:
        below.pop()
    plot = chart_parts(chart, ROOM, min(max(room - sum(heights[: len(below)]), _LEAST_PLOT), _MOST_PLOT), 8.0)
    return [*above, *itertools.chain(*below[:1], plot, *below[1:])]


def _advice(result: Json) -> list[Flowable]:
    lines = [
        words(text, 8.5 if index else 10, bold=not index, width=ROOM - 16, most=5, spaceAfter=3)
        for index, text in enumerate(result["advice"])
    ]
    return [gap(8), beside([lines], ROOM, fill=_CAUTION, padding=8)] if lines else []


def _recommendation(result: Json) -> list[Flowable]:
    if not result["recommended"]:
        return []
    card = decision.card_of(result["picks"][result["recommended"]], result["study"])
    width = (ROOM + 8) / len(card.tiles) - 8
    inner, tiles = width - 16, []
    for index, tile in enumerate(card.tiles):
        size = min(19, max(19 * (inner - 1) / width_of(tile.value, 19, True), 9))
        value = words(tile.value, size, INK if index else _BLUE, True, inner, 2)
        note = words(tile.note, SMALL, MUTED, width=inner, most=3)
        tiles.append([words(tile.label), gap(19 - size), value, gap(0.4 * (19 - size)), note])
    return [
        heading("Recommended test", 13),
        words(decision.reason_words(result), colour=MUTED),
        gap(5),
        beside(tiles, width, 8, _WASH, 8),
        heading("What the lab does", 9),
        *(bullet(step, 9, most=2) for step in card.steps),
    ]


def _first_warning(result: Json) -> list[Flowable]:
    count = len(result["warnings"])
    if not count:
        return []
    lines = [words(f"Warning: {result['warnings'][0]}", 8, width=ROOM - 12, most=3)]
    lines += [words(f"Read {counted(count - 1, 'more warning')} on page 2.", 8, bold=True)] if count > 1 else []
    return [gap(7), beside([lines], ROOM, fill=_CAUTION, padding=6)]


def _savings(result: Json) -> list[Flowable]:
    rows = [(f"Against {name}", words) for name, words in decision.savings(result)]
    return table_parts(Table(decision.savings_title(result), (), rows, (0.33, 0.67))) if rows else []


def _further(result: Json) -> list[Flowable]:
    study, picks, rows = result["study"], result["picks"], []
    if not result["recommended"]:
        return []
    recommended = picks[result["recommended"]]
    start = result["front"].index(recommended)
    step = choice.next_step(result, start, study["budget"].get("hours", math.inf))
    if step is not None:
        needs = "" if result["front"][step]["within_budget"] else decision.needs_words(result["front"][step], study)
        rows.append(("Next step", f"{decision.step_words(result, start, step)} {needs}"))
    if picks["best"] != recommended:
        rows.append(("Highest chance within budget", f"{offer_words(picks['best'], study)}."))
    return table_parts(Table("What more money would buy", (), rows, (0.33, 0.67))) if rows else []


def _detail(result: Json) -> Iterator[Flowable]:
    name = result["recommended"]
    if result["warnings"]:
        yield heading("Warnings", 13)
        for warning in result["warnings"]:
            yield from [bullet(warning), gap(3)]
    yield heading("For the engineer", 13)
    yield words(margin_words(result["safety_distance"]), spaceAfter=4)
    if name:
        yield from table_parts(detail.pick_table(result, name))
    charts = [
        chart_parts(chart, _HALF, 174, 7.0) for chart in detail.pick_charts(result, name) + detail.search_charts(result)
    ]
    yield from (beside(charts[first : first + 2], _HALF, _GUTTER) for first in range(0, len(charts), 2))
    for index, table in enumerate(detail.comparisons(result)):
        yield KeepTogether([heading("Other plans", 13)] * (not index) + table_parts(table))
    yield from _assumptions(result)


def _assumptions(result: Json) -> list[Flowable]:
    """In two columns on one page, if they fit on one."""
    opening = [heading("Assumptions", 13), words(MODEL_LIMITS)]
    opening += [words(note, SMALL, MUTED, spaceBefore=2) for note in result["notes"]]
    tables = [Table(title, (), rows, (0.56, 0.44)) for title, rows in grouped(result).items()]
    groups = [table_parts(table, _HALF) for table in tables]
    heights = [height_of(group, _HALF) for group in groups]
    cut = min(range(len(groups)), key=lambda at: abs(sum(heights[:at]) - sum(heights[at:])))
    columns = [list(itertools.chain(*part)) for part in (groups[:cut], groups[cut:])]
    whole = [*opening, gap(9), beside(columns, _HALF, _GUTTER)]
    if height_of(whole) <= DEPTH:
        return [KeepTogether(whole)]
    return [*opening, *(part for table in tables for part in table_parts(table))]
