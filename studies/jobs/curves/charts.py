"""The planning curves of an unaccelerated test."""

import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from ....models.arrays import Array
from ...showing.charts.canvas import BLUE, GREEN, GREY, ORANGE, VERMILION, literal, new_figure, plain_numbers, tidy
from ...showing.plan_words import Json, is_free
from .summary import censoring_title, failures_words

_CHANCE = "Chance of success, P_ts (%)"
_METHODS = (
    ("bootstrap", "Fitted quantile: bootstrap", BLUE, "o-"),
    ("equation_41", "Fitted quantile: equation 41", BLUE, "--"),
    ("sample_quantile", "Sample quantile: bootstrap", ORANGE, "s-"),
    ("equation_27", "Sample quantile: equation 27", ORANGE, "--"),
    ("test_simulation", "Test simulation with the Fisher bound", VERMILION, "^-"),
    ("test_simulation_at_s_0", "The same, for a product with no margin", VERMILION, ":"),
)
_STOPS = (("failures", "Stopped at a failure count", BLUE, "o"), ("time", "Stopped at a run-out", ORANGE, "s"))


def methods_figure(result: Json) -> Figure:
    rows = result["methods"]
    figure, (axes,) = _panels(result, "A test to failure, by each method", "Specimens", [_CHANCE])
    sizes = _column(rows, "specimens")
    for key, label, colour, style in _METHODS:
        axes.plot(sizes, 100 * _column(rows, key), style, color=colour, markersize=4, label=label)
    if result["rule"] not in ("bootstrap", "fisher"):
        label = f"The study's rule: {result['rule']}"
        axes.plot(sizes, 100 * _column(rows, "p_ts"), "D-", color=GREEN, markersize=4, label=label)
    _mark_target(axes, result)
    axes.set_xscale("log")
    _log_ticks(axes.xaxis, sizes)
    return _with_legend(figure)


def censoring_figure(result: Json) -> Figure:
    efforts = _efforts(result["study"], result["censoring"])
    title = censoring_title(result)
    figure, panels = _panels(result, title, "Censored share (%)", ["Specimens", *efforts.values()])
    for by, label, colour, marker in _STOPS:
        rows = [row for row in result["censoring"] if row["stopped_by"] == by]
        shares = 100 * _column(rows, "censored_share")
        for axes, key in zip(panels, ["specimens", *efforts], strict=True):
            axes.plot(shares, _column(rows, key), color=colour, marker=marker, markersize=4, label=label)
        formula = _column(rows, "specimens_by_equation_41")
        panels[0].plot(shares, formula, "--", color=colour, linewidth=1, label=f"{label}: equation 41")
    panels[0].yaxis.set_major_locator(MaxNLocator(integer=True))
    _mark_budget(result["study"], dict(zip(efforts, panels[1:], strict=True)))
    for axes in panels:
        axes.set(xlim=(-3, 83), ylim=(0, 1.05 * axes.get_ylim()[1]))
    if most := max(row["specimens"] or 0 for row in result["censoring"]):
        panels[0].set_ylim(top=min(panels[0].get_ylim()[1], 2 * most))  # the formula can run away
    else:
        panels[0].set_ylim(0, 5000)
        remark = f"Each test {result['censoring'][0]['remark']}."
        panels[0].text(0.5, 0.5, remark, ha="center", transform=panels[0].transAxes)
    return _with_legend(figure)


def success_runs_figure(result: Json) -> Figure:
    rows = result["success_runs"]
    efforts = _efforts(result["study"], rows)
    title = f"The smallest success run with {failures_words(rows[0]['failures_allowed'])}"
    labels = ["Specimens", _CHANCE, *efforts.values()]
    figure, panels = _panels(result, title, "Lifetime ratio: test time over required life", labels)
    ratios = _column(rows, "lifetimes")
    columns = [_column(rows, "specimens"), 100 * _column(rows, "p_ts"), *(_column(rows, key) for key in efforts)]
    for axes, values in zip(panels, columns, strict=True):
        axes.plot(ratios, values, "o-", color=BLUE, markersize=3)
        axes.plot([1], values[ratios == 1], "D", color=VERMILION, label="One required life")
        if ratios[-1] > 8 * ratios[0]:
            axes.set_xscale("log")
            _log_ticks(axes.xaxis, ratios)
    panels[0].set_yscale("log")
    _log_ticks(panels[0].yaxis, columns[0])
    _mark_target(panels[1], result)
    _mark_budget(result["study"], dict(zip(efforts, panels[2:], strict=True)))
    for axes in panels[2:]:
        axes.set_ylim(bottom=0)
    return _with_legend(figure)


FIGURES = {"methods": methods_figure, "censoring": censoring_figure, "success_runs": success_runs_figure}


def _column(rows: Sequence[Json], key: str) -> Array:
    return np.array([row[key] for row in rows], dtype=float)


def _efforts(study: Json, rows: Sequence[Json]) -> dict[str, str]:
    currency = study["cost"]["currency"]
    labels = {"cost": f"Median cost ({currency})" if currency else "Median cost", "hours": "Median duration (h)"}
    if is_free(study):
        del labels["cost"]
    return {key: label for key, label in labels.items() if any(row[key] for row in rows)}


def _panels(result: Json, title: str, x_label: str, y_labels: Sequence[str]) -> tuple[Figure, list[Axes]]:
    rows, columns = (2, 2) if len(y_labels) == 4 else (1, len(y_labels))
    width = max(4.6 * columns, 8.5)
    figure = new_figure(width, 5.6 if rows == 1 else 8)
    figure.suptitle(f"{literal(textwrap.fill(result['study']['name'], int(9 * width)))}\n{title}")
    panels = [figure.add_subplot(rows, columns, index + 1) for index in range(len(y_labels))]
    for axes, label in zip(panels, y_labels, strict=True):
        tidy(axes, x_label, label)
        axes.yaxis.set_major_formatter(plain_numbers())
    return figure, panels


def _mark_target(axes: Axes, result: Json) -> None:
    axes.axhline(100 * result["target"], color=GREY, linestyle=":", label="Target")
    axes.set_ylim(0, 102)


def _mark_budget(study: Json, panels: dict[str, Axes]) -> None:
    for key, axes in panels.items():
        if study["budget"].get(key, np.inf) <= 2 * axes.get_ylim()[1]:  # one far above would flatten the curve
            axes.axhline(study["budget"][key], color=GREY, linestyle="-.", linewidth=1, label="Budget")


def _log_ticks(axis: Axis, values: Array) -> None:
    axis.set_major_locator(LogLocator(subs=(1, 2, 5)) if values.max() < 500 * values.min() else LogLocator(numticks=5))
    axis.set_major_formatter(plain_numbers())
    axis.set_minor_formatter(NullFormatter())


def _with_legend(figure: Figure) -> Figure:
    found = (zip(*axes.get_legend_handles_labels(), strict=True) for axes in figure.axes)
    entries = {label: handle for pairs in found for handle, label in pairs}
    figure.legend(entries.values(), entries, loc="outside lower center", ncols=3, frameon=False, fontsize=8.5)
    return figure
