"""The figures of a sweep: a result against each key, a heat map, and the fronts on top of each other."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from ....models.arrays import Array
from ...showing.charts.chart import MARKERS, Axis, Cells, Chart, Guide, Key, Note, Series, Sheet, grid_of, points
from ...showing.charts.colours import BLUE, COLOURS, GREY, INK, SKY, WHITE
from ...showing.charts.painting import paint
from ...showing.numbers import number
from .chart_data import HeatMap, Measure, PlotData, Swept, heat_map, stretches

_MOST_PANELS = 24
_MOST_TICKS = 20


def sweep_figures(data: PlotData) -> Iterator[tuple[str, Figure]]:
    for measure in data.measures:
        yield measure.name, paint(_against_keys(data, measure))
    for measure in data.measures:
        cells = heat_map(data.keys, measure)
        if cells and np.isfinite(cells.cells).any():
            yield "heat_map", paint(_heat_map(data.title, cells, measure))
            break
    if data.fronts:
        yield "fronts", paint(_fronts(data))


def _against_keys(data: PlotData, measure: Measure) -> Sheet:
    keys = data.keys[:_MOST_PANELS]
    top = 102 if measure.name == "p_ts" else 1.08 * np.nanmax([measure.y, measure.beyond]) or 1
    panels = [_panel(key, [other for other in keys if other is not key], measure, top) for key in keys]
    if measure.name == "p_ts" and data.extrapolation is not None:
        panels.append(_extrapolation_panel(data.extrapolation, measure))
    rows, columns = grid_of(len(panels))
    target = _target(measure.target, "Target")
    charts = [
        replace(panel, y=Axis("" if index % columns else measure.label, 0, top), guides=target)
        for index, panel in enumerate(panels)
    ]
    size = 576 if len(charts) == 1 else 330 * columns, 360 if rows == 1 else 250 * rows + 45
    return Sheet(charts, *size, title=data.title, legend="each" if any(each.legend for each in charts) else "below")


def _panel(key: Swept, others: list[Swept], measure: Measure, top: float) -> Chart:
    series, legend = np.unique(others[0].x) if len(others) == 1 and others[0].listed else None, []
    if not others:
        marks = [_line(key, measure, np.ones(len(key.x), dtype=bool), 0, "")]
    elif series is not None and len(series) <= len(COLOURS):
        marks = [
            _line(key, measure, others[0].x == value, at, others[0].words(value)) for at, value in enumerate(series)
        ]
        legend = [Key(f"{others[0].label}:")]
    else:
        group, middles = key.groups(stretches(len(key.x)))
        means = measure.means(group, len(middles))
        marks = [_cloud(key.x, measure), Series(middles, means, INK, "Mean", dash="" if key.names else "-", marker="o")]
    if np.isfinite(measure.beyond).any():
        marks.append(points(key.x, measure.beyond, GREY, "Only beyond the budget or the specimens", "x"))
    missing = key.x[measure.valid & np.isnan(measure.y) & np.isnan(measure.beyond)]
    if len(missing):
        marks.append(points(missing, np.full(len(missing), 0.02 * top), INK, "No such test", "|"))
    x = _named(key.label, key.names) if key.names else Axis(key.label, log=key.log, whole=bool(np.all(key.x % 1 == 0)))
    return Chart(x, Axis(), marks, legend=legend)


def _line(key: Swept, measure: Measure, chosen: Array, index: int, label: str) -> Series:
    order = np.flatnonzero(chosen)[np.argsort(key.x[chosen], kind="stable")]
    x, y, size = key.x[order], measure.y[order], 5 if len(order) < 50 else 2
    return Series(x, y, COLOURS[index], label, dash="" if key.names else "-", marker=MARKERS[index], size=size)


def _cloud(x: Array, measure: Measure) -> Series:
    size, opacity = (5, 0.9) if len(x) < 100 else (3, 0.5) if len(x) < 3000 else (1.5, 0.2)
    return Series(x, measure.y, SKY, "Scenario", dash="", marker="o", size=size, opacity=opacity)


def _extrapolation_panel(distance: Array, measure: Measure) -> Chart:
    marks, known = [_cloud(distance, measure)], np.flatnonzero(np.isfinite(distance))
    inside, outside = known[distance[known] == 0], known[distance[known] > 0]
    parts = [inside, *np.array_split(outside[np.argsort(distance[outside])], stretches(len(outside)))]
    if len(known) >= 24:
        x, y = np.transpose([(np.median(distance[part]), measure.y[part].mean()) for part in parts if len(part)])
        marks.append(Series(x, y, marker="o"))
    title = "From the test loads to the field loads\n(in spans of the test loads; 0 is between them)"
    return Chart(Axis(title, -0.1, log=True) if np.nanmax(distance) > 10 else Axis(title), Axis(), marks)


def _named(title: str, names: Sequence[str], grid: bool = True) -> Axis:
    ticks = list(enumerate(names))[:: math.ceil(len(names) / _MOST_TICKS)]
    return Axis(title, -0.5, len(names) - 0.5, ticks=ticks, grid=grid)


def _target(value: float | None, label: str = "") -> list[Guide]:
    return [] if value is None else [Guide("y", value, label, GREY, dash=":", width=1.5, keyed=True)]


def _heat_map(title: str, cells: HeatMap, measure: Measure) -> Sheet:
    x, y = (
        _named(key.label, key.group_words(values), grid=False)
        for key, values in ((cells.across, cells.columns), (cells.up, cells.rows))
    )
    remarks = ["Each cell is the mean of its scenarios."] * bool(cells.averaged)
    remarks += ["Grey: no result, or no such test."] * bool(np.isnan(cells.cells).any())
    (rows, columns), notes = cells.cells.shape, []
    light = 0.45 * np.nanmin(cells.cells) + 0.55 * np.nanmax(cells.cells)
    for row, column in np.argwhere(np.isfinite(cells.cells)) if columns <= 10 and rows <= 16 else ():
        value = float(cells.cells[row, column])
        text = f"{value:.1f}" if measure.name == "p_ts" else number(value, 3)
        notes.append(Note((column, row), text, colour=INK if value > light else WHITE, size=8))
    mark = Cells(np.arange(columns + 1) - 0.5, np.arange(rows + 1) - 0.5, cells.cells, measure.label)
    return Sheet([Chart(x, y, [mark], notes=notes)], 612, 418, title=title, subtitle=" ".join(remarks))


def _fronts(data: PlotData) -> Sheet:
    count = len(data.fronts)
    shades = [to_hex(colormaps["viridis"](share)) for share in np.linspace(0, 0.88, count)] if count > 1 else [BLUE]
    marks = [
        Series(front.price, front.p_ts, shade, front.label, marker=MARKERS[index % 6], size=4, steps=True)
        for index, (front, shade) in enumerate(zip(data.fronts, shades, strict=True))
    ]
    keys = [Key(key.label + ("," if key is not data.keys[-1] else ":")) for key in data.keys]
    x, y = Axis(data.price_label), Axis("Chance of success, P_ts (%)")
    fronts = Chart(x, y, marks, _target(data.target), legend=keys)
    remark = f", in {count} of {data.scenarios_with_fronts:,} scenarios" if count < data.scenarios_with_fronts else ""
    subtitle = f"The best test within budget at each price{remark}"
    return Sheet([fronts], 720, 403, title=data.title, subtitle=subtitle, legend="right")
