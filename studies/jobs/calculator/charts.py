"""The drawings of the classic calculators. Their records compute the data."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import AutoLocator, LogLocator, MaxNLocator, NullFormatter, PercentFormatter

from ....models.arrays import Array
from ...showing.charts.canvas import (
    BLUE,
    COLOURS,
    FAINT,
    GREY,
    INK,
    VERMILION,
    literal,
    new_figure,
    plain_numbers,
    tidy,
)
from ...showing.numbers import counted, number, percent


@dataclass(frozen=True, eq=False)
class Curve:
    label: str
    x: Array
    y: Array


def pass_probability(title: str, x_label: str, curve: Curve, marks: Sequence[tuple[float, float]]) -> Figure:
    figure, axes = _start(title, x_label, "Chance to pass")
    axes.plot(curve.x, curve.y, color=BLUE, linewidth=2)
    for improvement, chance in marks:
        _mark(axes, improvement, chance, percent(chance), (8, -14))
    axes.set_ylim(0, 1.02)
    axes.yaxis.set_major_formatter(PercentFormatter(1.0, symbol=" %"))
    if curve.x.min() > 0 and curve.x.max() > 10 * curve.x.min():
        axes.set_xscale("log")
        _log_ticks(axes.xaxis)
    return figure


def trade(title: str, y_label: str, curves: Sequence[Curve], plan: tuple[float, float]) -> Figure:
    figure, axes = _start(title, "Specimens", y_label)
    for curve, colour in zip(curves, COLOURS, strict=False):
        axes.plot(curve.x, np.where(curve.y > 0, curve.y, np.nan), color=colour, linewidth=2, label=curve.label)
    axes.plot(*plan, "o", color=INK, label="this plan")
    axes.set(xscale="log", yscale="log")
    _log_ticks(axes.xaxis)
    _log_ticks(axes.yaxis)
    axes.legend(frameon=False)
    return figure


def shown_reliability(title: str, curve: Curve, mark: tuple[float, float]) -> Figure:
    figure, axes = _start(title, "Time in the field", "Lower bound on the reliability")
    axes.plot(curve.x, curve.y, color=BLUE, linewidth=2)
    _mark(axes, *mark, f"{percent(mark[1], 2)} at {number(mark[0], 6)}", (8, 6))
    axes.yaxis.set_major_formatter(PercentFormatter(1.0, symbol=" %"))
    return figure


def precision(title: str, name: str, bounds: Sequence[Curve], estimate: float, specimens: int) -> Figure:
    figure, axes = _start(title, "Specimens", name[0].upper() + name[1:])
    for curve, colour in zip(bounds, COLOURS, strict=False):
        axes.plot(curve.x, curve.y, color=colour, linewidth=2, label=curve.label)
    axes.axhline(estimate, color=INK, linewidth=1, label="planning estimate")
    axes.axvline(specimens, color=GREY, linestyle="--", label=f"this plan: {counted(specimens, 'specimen')}")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    figure.legend(loc="outside lower center", ncols=4, frameon=False)
    return figure


def allocation(
    title: str,
    x_label: str,
    lines: Sequence[Curve],
    levels: Sequence[tuple[float, int, float, float]],
    target: tuple[float, float, str],
    logarithmic: bool,
) -> Figure:
    """A level is (load, specimens, first failures, end of the test). The target is (use load, time, name)."""
    figure, axes = _start(title, x_label, "Life")
    for line, style in zip(lines, ("--", "-", ":"), strict=True):
        axes.plot(line.x, line.y, color=GREY, linestyle=style, label=line.label)
    for index, (load, specimens, start, end) in enumerate(levels):
        label = None if index else "specimens, and when they fail"
        axes.plot([load, load], [start, end], color=BLUE, linewidth=5, solid_capstyle="butt", label=label)
        box = {"facecolor": "white", "edgecolor": FAINT, "boxstyle": "round,pad=0.2"}
        axes.annotate(f"{specimens:,}", (load, end), (0, 9), textcoords="offset points", ha="center", bbox=box)
    axes.plot(*target[:2], "D", color=VERMILION, label=f"to estimate: {target[2]}")
    if logarithmic:
        axes.set_yscale("log")
        _log_ticks(axes.yaxis)
    axes.legend(frameon=False)
    return figure


def _start(title: str, x_label: str, y_label: str) -> tuple[Figure, Axes]:
    figure = new_figure()
    axes = figure.add_subplot()
    tidy(axes, x_label, y_label)
    axes.set_title(literal(title), loc="left")
    axes.xaxis.set_major_formatter(plain_numbers())
    axes.yaxis.set_major_formatter(plain_numbers())
    return figure, axes


def _mark(axes: Axes, x: float, y: float, text: str, offset: tuple[float, float]) -> None:
    axes.plot(x, y, "o", color=INK)
    axes.annotate(text, (x, y), offset, textcoords="offset points")


def _log_ticks(axis: Axis) -> None:
    low, high = axis.get_view_interval()
    steps = (1.0,) if high > 1000 * low else (1.0, 2.0, 5.0)
    axis.set_major_locator(AutoLocator() if high < 8 * low else LogLocator(subs=steps))
    axis.set_major_formatter(plain_numbers())
    axis.set_minor_formatter(NullFormatter())
