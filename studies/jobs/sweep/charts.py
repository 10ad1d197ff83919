"""The figures of a sweep: a result against each key, a heat map, and the fronts on top of each other."""

import math
import textwrap
from collections.abc import Iterator

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from ....models.arrays import Array
from ...showing.charts.canvas import BLUE, COLOURS, GREY, INK, SKY, literal, new_figure, plain_numbers, tidy
from ...showing.numbers import number
from .chart_data import HeatMap, Key, Measure, PlotData, heat_map, stretches

_MARKERS = "osD^vP"
_MOST_PANELS = 24
_MOST_TICKS = 20


def sweep_figures(data: PlotData) -> Iterator[tuple[str, Figure]]:
    for measure in data.measures:
        yield measure.name, _against_keys(data, measure)
    for measure in data.measures:
        cells = heat_map(data.keys, measure)
        if cells and np.isfinite(cells.cells).any():
            yield "heat_map", _heat_map(data.title, cells, measure)
            break
    if data.fronts:
        yield "fronts", _fronts(data)


def _titled(title: str, width: float, height: float) -> Figure:
    figure = new_figure(width, height)
    figure.suptitle(literal(textwrap.fill(title, int(9 * width))), color=INK)
    return figure


def _against_keys(data: PlotData, measure: Measure) -> Figure:
    keys = data.keys[:_MOST_PANELS]
    distance = data.extrapolation if measure.name == "p_ts" else None
    count = len(keys) + (distance is not None)
    columns = 2 if count == 4 else min(count, 3)
    rows = math.ceil(count / columns)
    figure = _titled(data.title, 8 if count == 1 else 4.6 * columns, 5 if rows == 1 else 3.5 * rows + 0.6)
    panels = [figure.add_subplot(rows, columns, index + 1) for index in range(count)]
    for index, axes in enumerate(panels):
        if index < len(keys):
            _panel(axes, keys[index], [key for key in keys if key is not keys[index]], measure)
        elif distance is not None:
            _extrapolation_panel(axes, distance, measure)
        if index % columns == 0:
            axes.set_ylabel(literal(measure.label))
        if measure.target is not None:
            axes.axhline(measure.target, color=GREY, linestyle=":", label="Target")
        highest = np.nanmax([measure.y, measure.beyond])
        axes.set_ylim(0, 102 if measure.name == "p_ts" else 1.08 * highest or 1)
        axes.yaxis.set_major_formatter(plain_numbers())
    found = (zip(*axes.get_legend_handles_labels(), strict=True) for axes in panels)
    shared = {label: handle for pairs in found for handle, label in pairs}
    if shared:
        figure.legend(shared.values(), shared, loc="outside lower center", ncols=4, frameon=False, fontsize=9)
    return figure


def _panel(axes: Axes, key: Key, others: list[Key], measure: Measure) -> None:
    tidy(axes, key.label)
    series = np.unique(others[0].x) if len(others) == 1 and others[0].listed else None
    if not others:
        _line(axes, key, measure, np.ones(len(key.x), dtype=bool), 0)
    elif series is not None and len(series) <= len(COLOURS):
        lines = [_line(axes, key, measure, others[0].x == value, index) for index, value in enumerate(series)]
        names = [literal(others[0].words(value)) for value in series]
        axes.legend(lines, names, title=literal(others[0].label), fontsize=8, title_fontsize=8)
    else:
        _cloud(axes, key.x, measure)
        group, middles = key.groups(stretches(len(key.x)))
        style = "o" if key.names else "o-"
        axes.plot(middles, measure.means(group, len(middles)), style, color=INK, markersize=5, label="Mean")
    if np.isfinite(measure.beyond).any():
        label = "Only beyond the budget or the specimens"
        axes.plot(key.x, measure.beyond, "x", color=GREY, label=label)
    missing = measure.valid & np.isnan(measure.y) & np.isnan(measure.beyond)
    if missing.any():
        top, label = axes.get_xaxis_transform(), "No such test"
        axes.plot(key.x[missing], np.full(missing.sum(), 0.02), "|", color=INK, transform=top, label=label)

    if key.names:
        _named_ticks(axes.xaxis, list(key.names))
        axes.set_xlim(-0.5, len(key.names) - 0.5)
    elif key.log:
        axes.set_xscale("log")
        decades = math.log10(key.x.max() / key.x.min())
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if decades < 2.5 else (1,), numticks=6))
        axes.xaxis.set_minor_formatter(NullFormatter())
    else:
        axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=bool(np.all(key.x % 1 == 0))))
    if not key.names:
        axes.xaxis.set_major_formatter(plain_numbers())


def _line(axes: Axes, key: Key, measure: Measure, chosen: Array, index: int) -> Line2D:
    order = np.flatnonzero(chosen)[np.argsort(key.x[chosen], kind="stable")]
    (line,) = axes.plot(
        key.x[order],
        measure.y[order],
        color=COLOURS[index],
        marker=_MARKERS[index],
        markersize=5 if len(order) < 50 else 2,
        linestyle="none" if key.names else "-",
        rasterized=len(order) > 3000,
    )
    return line


def _cloud(axes: Axes, x: Array, measure: Measure) -> None:
    size, alpha = (5, 0.9) if len(x) < 100 else (3, 0.5) if len(x) < 3000 else (1.5, 0.2)
    style = {"color": SKY, "markersize": size, "alpha": alpha, "markeredgewidth": 0, "rasterized": len(x) > 3000}
    axes.plot(x, measure.y, "o", label="Scenario", **style)


def _extrapolation_panel(axes: Axes, distance: Array, measure: Measure) -> None:
    tidy(axes, "From the test loads to the field loads\n(in spans of the test loads; 0 is between them)")
    _cloud(axes, distance, measure)
    known = np.flatnonzero(np.isfinite(distance))
    inside, outside = known[distance[known] == 0], known[distance[known] > 0]
    parts = [inside, *np.array_split(outside[np.argsort(distance[outside])], stretches(len(outside)))]
    if len(known) >= 24:
        middles = [(np.median(distance[part]), measure.y[part].mean()) for part in parts if len(part)]
        axes.plot(*zip(*middles, strict=True), "o-", color=INK, markersize=5)
    if np.nanmax(distance) > 10:
        axes.set_xscale("symlog", linthresh=1)
        axes.set_xlim(left=-0.1)
    axes.xaxis.set_major_formatter(plain_numbers())


def _named_ticks(axis: Axis, names: list[str], room: int = 44) -> None:
    step = math.ceil(len(names) / _MOST_TICKS)
    shown = names[::step]
    crowded = axis.axis_name == "x" and len(shown) * max(map(len, shown)) > room  # type: ignore[attr-defined]
    slant = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    axis.set_ticks(range(0, len(names), step), [literal(name) for name in shown], **slant)


def _heat_map(title: str, cells: HeatMap, measure: Measure) -> Figure:
    figure = _titled(title, 8.5, 5.8)
    axes = figure.add_subplot(facecolor="#EEEEEE")
    image = axes.imshow(cells.cells, origin="lower", aspect="auto", cmap="viridis", interpolation="nearest")
    figure.colorbar(image, label=literal(measure.label), format=plain_numbers())
    for axis, key, values in ((axes.xaxis, cells.across, cells.columns), (axes.yaxis, cells.up, cells.rows)):
        axis.set_label_text(literal(key.label))
        _named_ticks(axis, key.group_words(values), room=70)
    remarks = ["Each cell is the mean of its scenarios."] * bool(cells.averaged)
    remarks += ["Grey: no result, or no such test."] * bool(np.isnan(cells.cells).any())
    axes.set_title(" ".join(remarks), fontsize=9, color=GREY)
    low, high = image.get_clim()
    if len(cells.columns) <= 10 and len(cells.rows) <= 16:
        for row, column in np.argwhere(np.isfinite(cells.cells)):
            value = float(cells.cells[row, column])
            text = f"{value:.1f}" if measure.name == "p_ts" else number(value, 3)
            colour = INK if value > 0.45 * low + 0.55 * high else "white"
            axes.text(column, row, text, ha="center", va="center", fontsize=8, color=colour)
    return figure


def _fronts(data: PlotData) -> Figure:
    figure = _titled(data.title, 10, 5.6)
    axes = figure.add_subplot()
    tidy(axes, data.price_label, "Chance of success, P_ts (%)")
    shades = colormaps["viridis"](np.linspace(0, 0.88, len(data.fronts))) if len(data.fronts) > 1 else [BLUE]
    lines = [
        axes.step(front.price, front.p_ts, where="post", color=shade, marker=_MARKERS[index % 6], markersize=4)[0]
        for index, (front, shade) in enumerate(zip(data.fronts, shades, strict=True))
    ]
    if data.target is not None:
        axes.axhline(data.target, color=GREY, linestyle=":")
    axes.xaxis.set_major_locator(MaxNLocator(6))
    axes.xaxis.set_major_formatter(plain_numbers())
    some = len(data.fronts) < data.scenarios_with_fronts
    remark = f", in {len(data.fronts)} of {data.scenarios_with_fronts:,} scenarios" if some else ""
    axes.set_title(f"The best test within budget at each price{remark}", fontsize=9, color=GREY)
    names = [literal(textwrap.fill(front.label, 44)) for front in data.fronts]
    heading = literal(",\n".join(key.label for key in data.keys))
    figure.legend(lines, names, title=heading, loc="outside right center", frameon=False, fontsize=9, title_fontsize=9)
    return figure
