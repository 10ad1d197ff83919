"""report.pdf: the decision on one page, then the detail."""

import math
from collections.abc import Iterator

from ...showing.charts.canvas import INK
from ...showing.charts.layout import MUTED
from ...showing.charts.lettering import width_of
from ...showing.charts.shapes import Shape
from ...showing.decision_words import offer_words
from ...showing.numbers import counted
from ...showing.pdf_pages import (
    FOOT,
    MARGIN,
    ROOM,
    SMALL,
    Block,
    Document,
    beside,
    boxed,
    drawn,
    gap,
    heading,
    pdf_of,
    stacked,
    table_rows,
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
    return pdf_of(pdf_pages(result), result["study"]["name"])


def pdf_pages(result: Json) -> list[list[Shape]]:
    document = Document()
    document.new_page()
    document.add(_summary(result))
    document.new_page()
    document.add(list(_detail(result)))
    return document.numbered(f"ptsopt {result['version']}, seed {result['seed']} · {result['study']['name']}")


def _summary(result: Json) -> list[Block]:
    """The plot takes the room that the words leave. Where that is too little, the least needed words give way."""
    study, chart = result["study"], pareto_chart(result)
    size = 19 if width_of(study["name"], 19, True) <= ROOM else 13
    above = [
        *words(study["name"], size, bold=True, most=3),
        *words(f"To prove: {requirement_words(study)} {decision.limits_words(study)}", colour=MUTED, most=3),
        *_advice(result, 5),
        *_recommendation(result),
    ]
    below = [
        _first_warning(result),
        _savings(result),
        _further(result),
        stacked([gap(8), *words(decision.meaning_words(study), SMALL, MUTED)]),
    ]
    around = drawn(chart, ROOM, _LEAST_PLOT, 8.0).height - _LEAST_PLOT
    while (room := FOOT - MARGIN - around - sum(block.height for block in above + below)) < _LEAST_PLOT and below:
        below.pop()
    return [*above, *below[:1], drawn(chart, ROOM, min(max(room, _LEAST_PLOT), _MOST_PLOT), 8.0), *below[1:]]


def _advice(result: Json, most: int) -> list[Block]:
    lines = [
        stacked([*words(text, 8.5 if index else 10, bold=not index, width=ROOM - 16, most=most), gap(3)])
        for index, text in enumerate(result["advice"])
    ]
    return [gap(8), boxed(stacked(lines), _CAUTION)] if lines else []


def _recommendation(result: Json) -> list[Block]:
    if not result["recommended"]:
        return []
    card = decision.card_of(result["picks"][result["recommended"]], result["study"])
    width = (ROOM + 8) / len(card.tiles) - 8
    inner, tiles = width - 16, []
    for index, tile in enumerate(card.tiles):
        size = min(19, max(19 * (inner - 1) / width_of(tile.value, 19, True), 9))
        value = words(tile.value, size, INK if index else _BLUE, True, inner, 2)
        note = words(tile.note, SMALL, MUTED, width=inner, most=3)
        tiles.append(
            stacked([*words(tile.label, 8.5, width=inner), gap(19 - size), *value, gap(0.4 * (19 - size)), *note])
        )
    height = max(tile.height for tile in tiles)
    return [
        heading("Recommended test", 13),
        *words(decision.reason_words(result), colour=MUTED),
        gap(5),
        beside([boxed(tile, _WASH, width, height=height) for tile in tiles], width + 8),
        heading("What the lab does", 9),
        *(line for step in card.steps for line in words(f"•  {step}", 9, most=2)),
    ]


def _first_warning(result: Json) -> Block:
    count = len(result["warnings"])
    if not count:
        return gap(0)
    text = f"Warning: {result['warnings'][0]}"
    lines = words(text, 8, width=ROOM - 12, most=3)
    lines += words(f"Read {counted(count - 1, 'more warning')} on page 2.", 8, bold=True) if count > 1 else []
    return stacked([gap(7), boxed(stacked(lines), _CAUTION, padding=6)])


def _savings(result: Json) -> Block:
    rows = [(f"Against {name}", words) for name, words in decision.savings(result)]
    return stacked(table_rows(Table(decision.savings_title(result), (), rows, (0.33, 0.67))) if rows else [])


def _further(result: Json) -> Block:
    study, picks, rows = result["study"], result["picks"], []
    if not result["recommended"]:
        return gap(0)
    recommended = picks[result["recommended"]]
    start = result["front"].index(recommended)
    step = choice.next_step(result, start, study["budget"].get("hours", math.inf))
    if step is not None:
        needs = "" if result["front"][step]["within_budget"] else decision.needs_words(result["front"][step], study)
        rows.append(("Next step", f"{decision.step_words(result, start, step)} {needs}"))
    if picks["best"] != recommended:
        rows.append(("Highest chance within budget", f"{offer_words(picks['best'], study)}."))
    return stacked(table_rows(Table("What more money would buy", (), rows, (0.33, 0.67))) if rows else [])


def _detail(result: Json) -> Iterator[Block]:
    name = result["recommended"]
    if result["warnings"]:
        yield heading("Warnings", 13)
        for warning in result["warnings"]:
            yield from [*words(f"•  {warning}"), gap(3)]
    yield heading("For the engineer", 13)
    yield from [*words(margin_words(result["safety_distance"])), gap(4)]
    if name:
        yield from table_rows(detail.pick_table(result, name))
    charts = [
        drawn(chart, _HALF, 174, 7.0) for chart in detail.pick_charts(result, name) + detail.search_charts(result)
    ]
    yield from (beside(charts[first : first + 2], _HALF + _GUTTER) for first in range(0, len(charts), 2))

    for index, table in enumerate(detail.comparisons(result)):
        yield from [heading("Other plans", 13)] * (not index)
        yield from table_rows(table)

    yield from _assumptions(result)


def _assumptions(result: Json) -> list[Block]:
    """In two columns on one page, if they fit on one."""
    opening = [heading("Assumptions", 13), *words(MODEL_LIMITS)]
    opening += [line for note in result["notes"] for line in (gap(2), *words(note, SMALL, MUTED))]
    tables = [Table(title, (), rows, (0.56, 0.44)) for title, rows in grouped(result).items()]
    groups = [stacked(table_rows(table, _HALF)) for table in tables]
    heights = [group.height for group in groups]
    cut = min(range(len(groups)), key=lambda at: abs(sum(heights[:at]) - sum(heights[at:])))
    whole = stacked([*opening, beside([stacked(groups[:cut]), stacked(groups[cut:])], _HALF + _GUTTER)])
    return (
        [whole] if whole.height <= FOOT - MARGIN else opening + [row for table in tables for row in table_rows(table)]
    )
