"""The two plots of a fit: the fraction failed against life, and life against load."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ....models.arrays import Array
from ....models.inference.ranks import plotting_positions
from ....models.life.stresses import Load, as_load, distinct_loads
from ....models.testing.life_data import LifeData
from ...reading.tables.source import listed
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
    grid_of,
    points,
    probability_axis,
    segments,
)
from ...showing.charts.colours import BLUE, COLOURS, GREY, INK, VERMILION
from ...showing.charts.painting import paint
from ...showing.charts.ticks import round_values
from ...showing.numbers import capital, number, quantity, stated_percent, unit_label, with_unit
from .estimates import Estimates

_MOST_LABELS = 40
_QUANTILES: tuple[tuple[float, Dash], ...] = ((0.1, "--"), (0.5, "-"), (0.9, ":"))


class Level(NamedTuple):
    """The points that belong to the fitted line of one load."""

    label: str
    load: Load
    lives: Array
    fractions: Array
    style: int = 0  # a load has the same in the chart of every mode


def probability_series(fit: Estimates) -> list[Level]:
    """One for each load with failures. Where those are too many to tell apart, all are carried to one load."""
    data, every = fit.planning.subject.data, fit.planning.subject.table.data
    if not fit.mode.stresses.accelerated:
        return [Level("Failures", 0.0, *plotting_positions(data))]
    loads, _ = distinct_loads(every.loads[every.failed])
    if len(loads) > len(COLOURS):
        load = fit.wanted.reference_load
        label = f"All loads, carried\nto {_load_label(fit, load)}"
        return [Level(label, load, *plotting_positions(_carried(fit, load)))]
    levels = []
    for style, load in enumerate(loads[::-1]):
        own = data.rows((data.loads == load).reshape(len(data.loads), -1).all(axis=1))
        if own.failures:
            levels.append(Level(_load_label(fit, load), as_load(load), *plotting_positions(own), style))
    return levels


def probability_plot(fits: Sequence[Estimates]) -> Figure:
    """With a chart for each mode."""
    title = fits[0].mode.distribution.title
    charts = [_probability_chart(fit) for fit in _commonest(fits)]
    return _figure(charts, f"{capital(title)} probability plot")


def _probability_chart(fit: Estimates) -> Chart:
    mode, series, use_load = fit.mode, probability_series(fit), fit.wanted.use_load
    scale = mode.standard.quantile
    y = probability_axis(scale, 0.01, np.concatenate([each.fractions for each in series]))
    heights = np.linspace(*np.array([y.low, y.high]), num=60)
    line, marks = mode.standard.cdf(heights), []
    for each in series:
        colour = COLOURS[each.style]
        marks.append(Series(mode.life(each.load, line), heights, colour, width=1.3))
        marks.append(points(each.lives, scale(each.fractions), colour, each.label, MARKERS[each.style], 5))
    banded = use_load if use_load is not None else series[0].load if len(series) == 1 else None
    if banded is not None:
        estimate, lower, upper = fit.bounds.life(banded, line)
        if mode.stresses.accelerated and use_load is not None:
            marks.append(Series(estimate, heights, INK, f"Use load, {_load_label(fit, banded)}", dash="--", width=1.3))
        marks.append(_band(heights, lower, upper, f"{stated_percent(fit.wanted.confidence)} interval"))
    return Chart(_life_axis(fit), y, marks, title=mode.name)


def life_load_plot(fits: Sequence[Estimates]) -> Figure:
    """With a chart for each stress, in which the others are held at the use load, or else at the reference load."""
    mode, shown = fits[0].mode, _commonest(fits)
    charts = [_life_load_chart(shown, index) for index in range(len(mode.stresses))]
    if len(charts) > 1:
        caption = "The fit carries each life to the load of the other stresses that the chart names."
        return _figure(charts, f"Life against each stress: {mode.distribution.title} lives", caption)
    return _figure(charts, f"Life against load: {mode.stresses.only.law.title} law, {mode.distribution.title} lives")


def _life_load_chart(fits: Sequence[Estimates], index: int) -> Chart:
    """The load axis is the law's own, so that the fit is straight."""
    subject, wanted, stresses = fits[0].planning.subject, fits[0].wanted, fits[0].mode.stresses
    stress, held = stresses.each[index], wanted.reference_load if wanted.use_load is None else wanted.use_load
    law, others, tested = stress.law, stresses.split(held).tolist(), stresses.split(subject.data.loads)[index]

    def along(loads: Array) -> Array:
        return stresses.joined([*others[:index], loads, *others[index + 1 :]])

    x = stress.x(np.append(tested, [] if wanted.use_load is None else others[index]))
    margin = 0.06 * (np.ptp(x) or abs(x[0]) or 1.0)
    if law.takes_temperature:
        margin = min(margin, x.min() / 2)
    grid = np.linspace(x.min() - margin, x.max() + margin, 60)
    loads = stress.load(grid)
    draw = _modes if fits[0].mode.name else _one_mode
    marks, notes = draw(fits, along(loads), grid, along(tested), stress.x(tested))
    guides = []
    if wanted.use_load is not None:
        label = "Use load" if subject.several else f"Use load, {subject.load_words(held)}"
        guides.append(Guide("y", float(stress.x(others[index])), label, GREY, dash="-.", keyed=True))
    low, high = float(loads.min()), float(loads.max())
    values = round_values(low, high, 8, log=law.logarithmic and high > 8 * low)
    name = stress.name if subject.several else "Temperature" if law.takes_temperature else "Load"
    unit = "" if name.casefold() == stress.unit.casefold() else unit_label(subject.unit(stress))
    ticks = [(float(stress.x(value)), number(value, 6)) for value in values]
    y = Axis(with_unit(name, unit), float(stress.x(low)), float(stress.x(high)), ticks=ticks)
    pairs = zip(stresses.each, others, strict=True)
    where = listed(subject.level_words(each, load) for each, load in pairs if each is not stress)
    return Chart(_life_axis(fits[0]), y, marks, guides, notes=notes, title=where and f"At {where}")


def _one_mode(
    fits: Sequence[Estimates], loads: Array, grid: Array, tested: Array, x: Array
) -> tuple[list[Mark], list[Note]]:
    (fit,) = fits
    marks: list[Mark] = [
        Series(fit.mode.life(loads, fraction), grid, INK, f"{100 * fraction:g} % failed", dash=dash, width=1.2)
        for fraction, dash in _QUANTILES
    ]
    _, lower, upper = fit.bounds.life(loads, 0.1)
    marks.append(_band(grid, lower, upper, f"{stated_percent(fit.wanted.confidence)} interval\nof the B10 life"))
    lives, notes = _lives(_carried(fit, tested), x)
    return marks + lives, notes


def _modes(
    fits: Sequence[Estimates], loads: Array, grid: Array, tested: Array, x: Array
) -> tuple[list[Mark], list[Note]]:
    """Where two lines cross, the lead passes from one mode to the other."""
    marks: list[Mark] = []
    for fit, colour, marker in zip(fits, COLOURS, MARKERS, strict=False):
        data = _carried(fit, tested)
        marks += [Series(fit.mode.life(loads, share), grid, colour, dash=dash) for share, dash in _QUANTILES[:2]]
        failures = points(data.upper[data.failed], x[data.failed], colour, fit.mode.name, marker, 6)
        marks.append(replace(failures, hollow=True))  # so that a tie shows each of its modes
    every = fits[0].planning.subject.table.data
    if (survived := ~every.failed & (every.lower > 0)).any() and np.array_equal(tested, every.loads):
        # Only where nothing is carried, since each mode would carry a run-out to another life.
        marks.append(replace(points(every.lower[survived], x[survived], GREY, "Run-outs", ">", 5.5), hollow=True))
    marks += [Series([], [], INK, f"{100 * share:g} % failed", dash=dash) for share, dash in _QUANTILES[:2]]
    return marks, []


def _carried(fit: Estimates, loads: Load) -> LifeData:
    """The lives that the fit expects of the same specimens at other loads."""
    data = fit.planning.subject.data
    factors = np.exp(fit.mode.location(loads) - fit.mode.location(data.loads))
    return replace(data, lower=data.lower * factors, upper=data.upper * factors)


def _commonest(fits: Sequence[Estimates]) -> list[Estimates]:
    """As many modes as there are colours."""
    return sorted(fits, key=lambda fit: -fit.planning.subject.data.failures)[: len(COLOURS)]


def _load_label(fit: Estimates, load: Load) -> str:
    subject = fit.planning.subject
    pairs = zip(subject.stresses.each, subject.stresses.split(load), strict=True)
    if not subject.several:
        return subject.load_words(load)
    return ", ".join(quantity(value, stress.unit or stress.name) for stress, value in pairs)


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


def _life_axis(fit: Estimates) -> Axis:
    return Axis(with_unit("Life", fit.planning.subject.table.life_unit), log=True)


def _figure(charts: Sequence[Chart], title: str, caption: str = "") -> Figure:
    if len(charts) == 1:
        title += f': mode "{charts[0].title}"' if charts[0].title else ""
        return paint(Sheet(charts, 612, 375, title=title, legend="right"))
    rows, columns = grid_of(len(charts))
    return paint(Sheet(charts, 60 + 330 * columns, 110 + 280 * rows, title=title, caption=caption))
