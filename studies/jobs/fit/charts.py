"""The two plots of a fit: the fraction failed against life, and life against load."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ....models.arrays import Array
from ....models.inference.fit_bounds import Bounds
from ....models.inference.ranks import plotting_positions
from ....models.testing.life_data import LifeData
from ...showing.charts.chart import (
    MARKERS,
    Axis,
    Chart,
    Dash,
    Guide,
    Lines,
    Mark,
    Note,
    Series,
    Sheet,
    points,
    probability_axis,
    segments,
)
from ...showing.charts.colours import BLUE, COLOURS, GREY, INK, VERMILION
from ...showing.charts.painting import paint
from ...showing.charts.ticks import round_values
from ...showing.decision_words import with_unit
from ...showing.numbers import number, quantity, stated_percent, unit_label

_MOST_LABELS = 40
_QUANTILES: tuple[tuple[float, Dash], ...] = ((0.1, "--"), (0.5, "-"), (0.9, ":"))


@dataclass(frozen=True, eq=False)
class Fitted:
    data: LifeData
    bounds: Bounds
    load_unit: str
    life_unit: str
    reference_load: float
    use_load: float | None


class Level(NamedTuple):
    """The points that belong to the fitted line of one load."""

    label: str
    load: float
    lives: Array
    fractions: Array


def probability_series(fitted: Fitted) -> list[Level]:
    """One for each load with failures. Where those are too many to tell apart, all are carried to one load."""
    data, mode = fitted.data, fitted.bounds.mode
    loads = np.unique(data.loads[data.failed])
    if not mode.stresses.accelerated:
        return [Level("Failures", 0.0, *plotting_positions(data))]
    if len(loads) <= len(COLOURS):
        return [
            Level(quantity(load, fitted.load_unit), load, *plotting_positions(data.rows(data.loads == load)))
            for load in loads[::-1]
        ]
    load = fitted.reference_load
    factors = np.exp(mode.location(load) - mode.location(data.loads))
    carried = replace(data, lower=data.lower * factors, upper=data.upper * factors)
    return [Level(f"All loads, carried\nto {quantity(load, fitted.load_unit)}", load, *plotting_positions(carried))]


def probability_plot(fitted: Fitted) -> Figure:
    mode, series = fitted.bounds.mode, probability_series(fitted)
    scale = mode.standard.quantile
    y = probability_axis(scale, 0.01, np.concatenate([each.fractions for each in series]))
    heights = np.linspace(*np.array([y.low, y.high]), num=60)
    line, marks = mode.standard.cdf(heights), []
    for each, colour, marker in zip(series, COLOURS, MARKERS, strict=False):
        marks.append(Series(mode.life(each.load, line), heights, colour, width=1.3))
        marks.append(points(each.lives, scale(each.fractions), colour, each.label, marker, 5))
    banded = fitted.use_load if fitted.use_load is not None else series[0].load if len(series) == 1 else None
    if banded is not None:
        estimate, lower, upper = fitted.bounds.life(banded, line)
        if mode.stresses.accelerated and fitted.use_load is not None:
            label = f"Use load, {quantity(banded, fitted.load_unit)}"
            marks.append(Series(estimate, heights, INK, label, dash="--", width=1.3))
        marks.append(_band(heights, lower, upper, f"{stated_percent(fitted.bounds.confidence)} interval"))
    title = mode.distribution.title
    return _figure(Chart(_life_axis(fitted), y, marks), f"{title[0].upper()}{title[1:]} probability plot")


def life_load_plot(fitted: Fitted) -> Figure:
    """The load axis is the law's own, so that the fit is straight."""
    data, mode, stress = fitted.data, fitted.bounds.mode, fitted.bounds.mode.stresses.only
    law = stress.law
    reached = np.append(data.loads, [] if fitted.use_load is None else fitted.use_load)
    x = stress.x(reached)
    margin = 0.06 * (np.ptp(x) or abs(x[0]) or 1.0)
    if law.takes_temperature:
        margin = min(margin, x.min() / 2)
    grid = np.linspace(x.min() - margin, x.max() + margin, 60)
    loads = stress.load(grid)
    marks: list[Mark] = [
        Series(mode.life(loads, fraction), grid, INK, f"{100 * fraction:g} % failed", dash=dash, width=1.2)
        for fraction, dash in _QUANTILES
    ]
    _, lower, upper = fitted.bounds.life(loads, 0.1)
    marks.append(_band(grid, lower, upper, f"{stated_percent(fitted.bounds.confidence)} interval\nof the B10 life"))
    lives, notes = _lives(data, stress.x(data.loads))
    guides = []
    if fitted.use_load is not None:
        label = f"Use load, {quantity(fitted.use_load, fitted.load_unit)}"
        guides.append(Guide("y", float(stress.x(fitted.use_load)), label, GREY, dash="-.", keyed=True))
    low, high = float(loads.min()), float(loads.max())
    values = round_values(low, high, 8, log=law.logarithmic and high > 8 * low)
    name = with_unit("Temperature" if law.takes_temperature else "Load", unit_label(fitted.load_unit))
    ticks = [(float(stress.x(value)), number(value, 6)) for value in values]
    y = Axis(name, float(stress.x(low)), float(stress.x(high)), ticks=ticks)
    title = f"Life against load: {law.title} law, {mode.distribution.title} lives"
    return _figure(Chart(_life_axis(fitted), y, marks + lives, guides, notes=notes), title)


def _lives(data: LifeData, x: Array) -> tuple[list[Mark], list[Note]]:
    exact = data.lower == data.upper
    between, survived = data.failed & ~exact, ~data.failed & (data.lower > 0)
    spans = between & (data.lower > 0)
    marks: list[Mark] = [Lines(segments(data.lower[spans], x[spans], data.upper[spans], x[spans]), BLUE, 1.5)]
    for rows, lives, marker, colour, label in (
        (exact, data.upper, "o", BLUE, "Failure"),
        (between, data.upper, "<", BLUE, "Found failed"),
        (survived, data.lower, ">", VERMILION, "Run-outs, and\nhow many"),
    ):
        if rows.any():
            marks.append(replace(points(lives[rows], x[rows], colour, label, marker, 5.5), hollow=rows is survived))
    levels = ((data.rows(survived & (x == height)), height) for height in np.unique(x[survived])[:_MOST_LABELS])
    return marks, [
        Note((level.lower.max(), height), f"{level.specimens:,}", (5, 2), VERMILION, 8)
        for level, height in levels
        if level.specimens > 1
    ]


def _band(heights: Array, lower: Array, upper: Array, label: str) -> Lines:
    outline = np.column_stack([np.clip([*lower, *upper[::-1]], 1e-200, 1e200), [*heights, *heights[::-1]]])
    return Lines(outline[np.isfinite(outline[:, 0])][np.newaxis], None, fill=GREY, opacity=0.18, label=label)


def _life_axis(fitted: Fitted) -> Axis:
    return Axis(with_unit("Life", fitted.life_unit), log=True)


def _figure(chart: Chart, title: str) -> Figure:
    return paint(Sheet([chart], 612, 375, title=title, legend="right"))
