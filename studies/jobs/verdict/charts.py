"""The plot of a verdict: the results beside the requirement, and the figure that decides among those of no margin."""

import textwrap
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from ....models.arrays import Array
from ....models.inference.ranks import plotting_positions
from ....models.life.product import Product
from ....models.testing.life_data import LifeData
from ....objectives.judging.success_verdict import SuccessVerdict
from ....objectives.judging.verdict import LifeVerdict
from ....objectives.problem import Problem
from ...showing.charts.canvas import (
    BLUE,
    FAINT,
    GREEN,
    GREY,
    INK,
    ORANGE,
    VERMILION,
    literal,
    new_figure,
    plain_numbers,
    tidy,
)
from ...showing.numbers import number
from ...showing.plan_words import Json
from .summary import STATISTICS
from .words import ratio_pair, told_apart

_FRACTIONS = (1e-6, 1e-5, 1e-4, 0.001, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 0.9, 0.99, 0.999)
_COLOURS = {True: GREEN, False: VERMILION, None: GREY}


def verdict_figure(verdict: Json, name: str, problem: Problem, outcome: LifeVerdict | SuccessVerdict) -> Figure:
    figure = new_figure(11.0, 5.6)
    colour = _COLOURS[verdict["passed"]]
    title = f"{textwrap.shorten(name, 80, placeholder=' ...')}: {verdict['verdict']}"
    figure.suptitle(literal(title), color=colour, fontsize=14, fontweight="bold")
    left, right = figure.add_subplot(1, 2, 1), figure.add_subplot(1, 2, 2)
    if isinstance(outcome, SuccessVerdict):
        _specimens(left, outcome)
        _failure_counts(right, outcome, colour)
    else:
        _probabilities(left, verdict, problem, outcome, colour)
        _null_statistics(right, verdict, outcome, colour)
    for axes in (left, right):
        if axes.get_legend_handles_labels()[0]:
            axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=2, frameon=False, fontsize=9)
    return figure


def in_required_lives(problem: Problem, product: Product, data: LifeData) -> LifeData:
    """Each life over the life that, at its load, does the damage of one required life."""
    log_required = problem.requirement.damage.at(product.b1)[0] + product.b1 * product.law.x(data.loads)
    required = np.exp(np.clip(log_required, -300.0, 300.0))
    return replace(data, lower=data.lower / required, upper=data.upper / required)


def _probabilities(axes: Axes, verdict: Json, problem: Problem, outcome: LifeVerdict, colour: str) -> None:
    fitted, scale, allowed = (
        outcome.ruling.fitted,
        problem.product.standard.quantile,
        1 - problem.requirement.reliability,
    )
    data = in_required_lives(problem, fitted or problem.product, outcome.run.data)
    lives, fractions = plotting_positions(data) if data.failures else (np.zeros(0), np.zeros(0))
    ends = min(allowed / 2, fractions.min(initial=1.0) / 1.5), max(0.99, 1 - (1 - fractions.max(initial=0.0)) / 1.5)
    heights = scale(np.array(ends))
    if len(lives):
        axes.plot(lives, scale(fractions), "o", color=BLUE, ms=4, label="Failures")
    if len(runouts := np.unique(data.lower[~data.failed])):
        top = axes.get_xaxis_transform()
        axes.plot(runouts, np.full(len(runouts), 0.98), ">", color=ORANGE, ms=6, transform=top, label="Run-outs")
    axes.plot(1.0, scale(allowed), "s", color=INK, ms=7, label="Requirement")
    if fitted:
        stretch = np.exp(np.clip(fitted.sigma * (heights - scale(allowed)), -100.0, 100.0))
        axes.plot(verdict["life_ratio"] * stretch, heights, color=BLUE, linewidth=1.2, label="Fit")
        estimate, to_reach = ratio_pair(verdict)
        axes.plot(verdict["life_ratio"], scale(allowed), "D", color=colour, ms=8, label=f"Estimate, {estimate}")
        if to_reach:
            place = verdict["critical_life_ratio"]
            axes.plot(place, scale(allowed), "|", color=INK, ms=13, mew=2.5, label=f"Had to reach {to_reach}")
    axes.axhline(scale(allowed), color=GREY, linewidth=0.8, linestyle=":")
    ticks = [fraction for fraction in _FRACTIONS if ends[0] <= fraction <= ends[1]]
    axes.set_yticks(scale(np.array(ticks)), [number(100 * fraction) for fraction in ticks])
    axes.set_ylim(*heights)
    _logarithmic(axes)
    slope = "fitted" if fitted and outcome.ruling.estimated.slope else "planning"
    carried = f", carried to the field by the {slope} slope" if problem.product.law.accelerated else ""
    axes.set_title(f"The results{carried}", fontsize=11)
    tidy(axes, "Life over the required life", "Failed (%)")


def _null_statistics(axes: Axes, verdict: Json, outcome: LifeVerdict, colour: str) -> None:
    threshold, statistic, critical = outcome.ruling.threshold, verdict["statistic"], verdict["critical_value"]
    values = threshold.nulls[0].first_values if threshold else np.zeros(0)
    finite = values[np.isfinite(values)]
    if statistic is None or critical is None or not len(finite):
        axes.axis("off")
        reason = literal(textwrap.fill(verdict["reason"], 50))
        axes.text(0.5, 0.5, reason, ha="center", va="center", color=INK, fontsize=11, transform=axes.transAxes)
        return
    as_ratio = verdict["rule"] == "bootstrap"

    def placed(value: Array | float) -> Array:
        return np.exp(np.clip(value, -200.0, 200.0)) if as_ratio else np.asarray(value)

    low, high = np.quantile(finite, [0.003, 0.997])
    width = max(high - low, 1e-3) / 50
    edges = critical + width * np.arange(np.floor((low - critical) / width), np.ceil((high - critical) / width) + 2)
    shares = 100 * np.histogram(finite, edges)[0] / len(values)
    for passing, shade, label in ((False, FAINT, "Would not pass"), (True, ORANGE, "Would pass")):
        kept = np.where((edges[:-1] >= critical) == passing, shares, 0.0)
        axes.stairs(kept, placed(edges), fill=True, color=shade, label=label)
    reached, to_reach = ratio_pair(verdict) if as_ratio else told_apart(statistic, critical, 3)
    axes.axvline(float(placed(critical)), color=INK, linestyle="--", linewidth=1.3, label=f"Had to reach {to_reach}")
    axes.axvline(float(placed(statistic)), color=colour, linewidth=2.5, label=f"This test, {reached}")
    if as_ratio:
        _logarithmic(axes)
    axes.set_title(f"Simulated tests of a product with no margin ({verdict['rule']} rule)", fontsize=11)
    tidy(axes, STATISTICS.get(verdict["rule"], "Estimated reliable life over the required life"), "Share of tests (%)")


def _specimens(axes: Axes, outcome: SuccessVerdict) -> None:
    data = outcome.inspections.data
    lives = np.repeat(np.where(data.failed, data.upper, data.lower), data.counts) / outcome.planned_end
    order = np.argsort(lives, kind="stable")
    lives, failed, rows = lives[order], np.repeat(data.failed, data.counts)[order], np.arange(1, len(lives) + 1)
    axes.hlines(rows, 0, lives, color=FAINT, linewidth=1)
    for kept, marker, colour, label in ((~failed, ">", BLUE, "Unbroken"), (failed, "X", VERMILION, "Failed")):
        if kept.any():
            axes.plot(lives[kept], rows[kept], marker, color=colour, ms=6, label=label)
    axes.axvline(outcome.end / outcome.planned_end, color=INK, linestyle="--", label="Failures count up to here")
    axes.set_xlim(left=0)
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set_title("The results", fontsize=11)
    tidy(axes, "Life over the planned test time", "Specimens, by their life")


def _failure_counts(axes: Axes, outcome: SuccessVerdict, colour: str) -> None:
    chances = outcome.null_chances
    counts = np.arange(min(int(np.searchsorted(chances.cumsum(), 0.999)) + 1, len(chances)))
    allowed = -1 if outcome.failures_allowed is None else outcome.failures_allowed
    for kept, shade, label in ((counts > allowed, FAINT, "Would not pass"), (counts <= allowed, ORANGE, "Would pass")):
        if kept.any():
            axes.bar(counts[kept], 100 * chances[counts[kept]], color=shade, label=label)
    axes.axvline(outcome.failures, color=colour, linewidth=2.5, label=f"This test, {outcome.failures:,}")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set_title("The same run of a product with no margin", fontsize=11)
    tidy(axes, "Failures", "Share of tests (%)")


def _logarithmic(axes: Axes) -> None:
    axes.set_xscale("log")
    low, high = axes.get_xlim()
    if high < 8 * low:
        axes.xaxis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10]))
    elif high < 1000 * low:
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    if low >= 1e-4 and high < 1e7:
        axes.xaxis.set_major_formatter(plain_numbers())
    axes.xaxis.set_minor_formatter(NullFormatter())
