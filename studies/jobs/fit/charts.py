"""The two plots of a fit: the fraction failed against life, and life against load."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from ....models.arrays import Array
from ....models.inference.fit_bounds import Bounds
from ....models.inference.ranks import plotting_positions
from ....models.life.laws import TEMPERATURE_LAWS
from ....models.testing.life_data import LifeData
from ...showing.charts.canvas import BLUE, COLOURS, GREY, INK, VERMILION, literal, new_figure, tidy
from ...showing.numbers import number, quantity, stated_percent, unit_label

_MARKERS = "osD^vP"
_FRACTIONS = (1e-6, 1e-5, 1e-4, 0.001, 0.003, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9, 0.99, 0.999)
_MOST_LABELS = 40
_MANY_POINTS = 5000  # more would make an SVG file huge


@dataclass(frozen=True, eq=False)
class Fitted:
    data: LifeData
    bounds: Bounds
    load_unit: str
    life_unit: str
    reference_load: float
    use_load: float | None


class Series(NamedTuple):
    """The points that belong to the fitted line of one load."""

    label: str
    load: float
    lives: Array
    fractions: Array


def probability_series(fitted: Fitted) -> list[Series]:
    """One for each load with failures. Where those are too many to tell apart, all are carried to one load."""
    data, product = fitted.data, fitted.bounds.product
    loads = np.unique(data.loads[data.failed])
    if not product.law.accelerated:
        return [Series("Failures", 0.0, *plotting_positions(data))]
    if len(loads) <= len(COLOURS):
        return [
            Series(quantity(load, fitted.load_unit), load, *plotting_positions(data.rows(data.loads == load)))
            for load in loads[::-1]
        ]
    load = fitted.reference_load
    factors = np.exp(product.location(load) - product.location(data.loads))
    carried = replace(data, lower=data.lower * factors, upper=data.upper * factors)
    return [Series(f"All loads, carried\nto {quantity(load, fitted.load_unit)}", load, *plotting_positions(carried))]


def probability_plot(fitted: Fitted) -> Figure:
    product, series = fitted.bounds.product, probability_series(fitted)
    scale = product.standard.quantile
    shown = np.concatenate([each.fractions for each in series])
    ends = min(0.01, shown.min(initial=1) / 1.5), max(0.99, 1 - (1 - shown.max(initial=0)) / 1.5)
    line = product.standard.cdf(np.linspace(scale(ends[0]), scale(ends[1]), 60))
    figure = new_figure(8.5, 5.2)
    axes = figure.add_subplot()
    for each, colour, marker in zip(series, COLOURS, _MARKERS, strict=False):
        axes.plot(product.life(each.load, line), scale(line), color=colour, linewidth=1.3)
        many = len(each.lives) > _MANY_POINTS
        axes.plot(
            each.lives, scale(each.fractions), marker, color=colour, ms=5, label=literal(each.label), rasterized=many
        )
    banded = fitted.use_load if fitted.use_load is not None else series[0].load if len(series) == 1 else None
    if banded is not None:
        estimate, lower, upper = fitted.bounds.life(banded, line)
        if product.law.accelerated and fitted.use_load is not None:
            label = literal(f"Use load, {quantity(banded, fitted.load_unit)}")
            axes.plot(estimate, scale(line), "--", color=INK, linewidth=1.3, label=label)
        _band(axes, scale(line), lower, upper, f"{stated_percent(fitted.bounds.confidence)} interval")
    ticks = [fraction for fraction in _FRACTIONS if ends[0] <= fraction <= ends[1]]
    axes.set_yticks(scale(np.array(ticks)), [number(100 * fraction) for fraction in ticks])
    axes.set_ylim(*scale(np.array(ends)))
    title = product.distribution.title
    return _finished(figure, axes, fitted, "Failed (%)", f"{title[0].upper()}{title[1:]} probability plot")


def life_load_plot(fitted: Fitted) -> Figure:
    """The load axis is the law's own, so that the fit is straight."""
    data, product, law = fitted.data, fitted.bounds.product, fitted.bounds.product.law
    reached = np.append(data.loads, [] if fitted.use_load is None else fitted.use_load)
    x = law.x(reached)
    margin = 0.06 * (np.ptp(x) or abs(x[0]) or 1.0)
    if law.name in TEMPERATURE_LAWS:
        margin = min(margin, x.min() / 2)
    grid = np.linspace(x.min() - margin, x.max() + margin, 60)
    loads = law.load(grid)
    figure = new_figure(8.5, 5.2)
    axes = figure.add_subplot()
    for fraction, style in ((0.1, "--"), (0.5, "-"), (0.9, ":")):
        axes.plot(product.life(loads, fraction), grid, style, color=INK, lw=1.2, label=f"{100 * fraction:g} % failed")
    _, lower, upper = fitted.bounds.life(loads, 0.1)
    _band(axes, grid, lower, upper, f"{stated_percent(fitted.bounds.confidence)} interval\nof the B10 life")
    _lives(axes, data, law.x(data.loads))
    if fitted.use_load is not None:
        label = literal(f"Use load, {quantity(fitted.use_load, fitted.load_unit)}")
        axes.axhline(float(law.x(fitted.use_load)), color=GREY, linewidth=1, linestyle="-.", label=label)
    low, high = loads.min(), loads.max()
    wide = law.name == "woehler" and high > 8 * low
    ticks = np.asarray(
        (LogLocator(subs=(1, 2, 5)) if wide else MaxNLocator(8, steps=[1, 2, 5, 10])).tick_values(low, high)
    )
    ticks = ticks[(ticks >= low) & (ticks <= high)]
    axes.set_yticks(law.x(ticks), [number(round(tick, 12), 6) for tick in ticks])
    axes.set_ylim(law.x(low), law.x(high))
    name = "Temperature" if law.name in TEMPERATURE_LAWS else "Load"
    title = f"Life against load: {law.title} law, {product.distribution.title} lives"
    return _finished(figure, axes, fitted, _labelled(name, unit_label(fitted.load_unit)), title)


def _lives(axes: Axes, data: LifeData, x: Array) -> None:
    exact, many = data.lower == data.upper, len(x) > _MANY_POINTS
    between, survived = data.failed & ~exact, ~data.failed & (data.lower > 0)
    spans = between & (data.lower > 0)
    axes.hlines(x[spans], data.lower[spans], data.upper[spans], color=BLUE, linewidth=1.5, rasterized=many)
    for rows, lives, marker, colour, face, label in (
        (exact, data.upper, "o", BLUE, BLUE, "Failure"),
        (between, data.upper, "<", BLUE, BLUE, "Found failed"),
        (survived, data.lower, ">", VERMILION, "none", "Run-outs, and\nhow many"),
    ):
        if rows.any():
            axes.plot(lives[rows], x[rows], marker, color=colour, mfc=face, ms=5.5, label=label, rasterized=many)
    for height in np.unique(x[survived])[:_MOST_LABELS]:
        level = data.rows(survived & (x == height))
        if level.specimens > 1:
            style = {"textcoords": "offset points", "color": VERMILION, "size": 8}
            axes.annotate(f"{level.specimens:,}", (level.lower.max(), height), (5, 4), **style)


def _band(axes: Axes, heights: Array, lower: Array, upper: Array, label: str) -> None:
    lower, upper = np.clip([lower, upper], 1e-200, 1e200)
    axes.fill_betweenx(heights, lower, upper, color=GREY, alpha=0.18, linewidth=0, label=label)


def _labelled(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def _finished(figure: Figure, axes: Axes, fitted: Fitted, y_label: str, title: str) -> Figure:
    axes.set_xscale("log")
    low, high = axes.get_xlim()
    decades = np.log10(high) - np.log10(low)
    if decades < 0.8:
        axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    elif decades < 2.5:
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    if high < 1e7 and low > 1e-4:
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: number(value, 6)))
    elif decades < 2.5:
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.3g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    tidy(axes, _labelled("Life", fitted.life_unit), y_label)
    axes.set_title(title, loc="left")
    figure.legend(loc="outside right upper", frameon=False)
    return figure
