"""The drawings of the classic calculators. Their records compute the data."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from matplotlib.figure import Figure

from ....models.arrays import Array
from ...showing.charts.chart import Axis, Chart, Dash, Guide, Lines, Note, Series, Sheet, points
from ...showing.charts.colours import BLUE, COLOURS, GREY, INK, VERMILION
from ...showing.charts.painting import paint
from ...showing.numbers import capital, counted, number, percent


@dataclass(frozen=True, eq=False)
class Curve:
    label: str
    x: Array
    y: Array


def pass_probability(title: str, x_label: str, curve: Curve, marks: Sequence[tuple[float, float]]) -> Figure:
    x = Axis(x_label, log=bool(curve.x.min() > 0 and curve.x.max() > 10 * curve.x.min()))
    series = [*_lines([curve]), *(points(*mark) for mark in marks)]
    notes = [Note(mark, percent(mark[1]), (8, -4)) for mark in marks]
    return paint(Sheet([Chart(x, Axis("Chance to pass", 0, 1.02, percent=True), series, notes=notes)], title=title))


def trade(title: str, y_label: str, curves: Sequence[Curve], plan: tuple[float, float]) -> Figure:
    lines = _lines([replace(curve, y=np.where(curve.y > 0, curve.y, np.nan)) for curve in curves])
    chart = Chart(
        Axis("Specimens", log=True, whole=True), Axis(y_label, log=True), [*lines, points(*plan, INK, "this plan")]
    )
    return paint(Sheet([chart], title=title))


def shown_reliability(title: str, curve: Curve, mark: tuple[float, float]) -> Figure:
    x, y = Axis("Time in the field"), Axis("Lower bound on the reliability", percent=True)
    note = Note(mark, f"{percent(mark[1], 2)} at {number(mark[0], 6)}", (8, 4))
    return paint(Sheet([Chart(x, y, [*_lines([curve]), points(*mark)], notes=[note])], title=title))


def precision(title: str, name: str, bounds: Sequence[Curve], estimate: float, specimens: int) -> Figure:
    guides = [
        Guide("y", estimate, "planning estimate", dash="-", keyed=True),
        Guide("x", specimens, f"this plan: {counted(specimens, 'specimen')}", GREY, width=1.5, keyed=True),
    ]
    chart = Chart(Axis("Specimens", whole=True), Axis(capital(name)), _lines(bounds), guides)
    return paint(Sheet([chart], title=title))


def allocation(
    title: str,
    x_label: str,
    lines: Sequence[Curve],
    levels: Sequence[tuple[float, int, float, float]],
    target: tuple[float, float, str],
    logarithmic: bool,
) -> Figure:
    """A level is (load, specimens, first failures, end of the test). The target is (use load, time, name)."""
    dashes: tuple[Dash, ...] = ("--", "-", ":")
    bars = [[(load, start), (load, end)] for load, _, start, end in levels]
    marks = [
        *(Series(line.x, line.y, GREY, line.label, dash=dash) for line, dash in zip(lines, dashes, strict=True)),
        Lines(bars, BLUE, 5, label="specimens, and when they fail"),
        points(*target[:2], VERMILION, f"to estimate: {target[2]}", "D"),
    ]
    notes = [Note((load, end), f"{specimens:,}", (0, 6), boxed=True) for load, specimens, _, end in levels]
    return paint(Sheet([Chart(Axis(x_label), Axis("Life", log=logarithmic), marks, notes=notes)], title=title))


def _lines(curves: Sequence[Curve]) -> list[Series]:
    return [Series(each.x, each.y, colour, each.label, width=2) for each, colour in zip(curves, COLOURS, strict=False)]
