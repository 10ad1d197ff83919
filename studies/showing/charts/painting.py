"""The one painter: a sheet of charts on matplotlib's axes, laid out once."""

import itertools
from collections.abc import Iterator
from dataclasses import fields, is_dataclass, replace
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Annotation
from matplotlib.ticker import NullLocator

from .canvas import StyledFigure, own_style
from .chart import Axis, Chart, Guide, Sheet, grid_of
from .colours import MUTED
from .labels import callout_boxes, label_guide, make_room_for_notes
from .layout import LINE, SLANT, TICK_GAPS, arrange
from .lettering import fitted, font_for, printable, shortened, width_of
from .marks import add_mark, add_note, key_handle
from .surroundings import Entries, add_caption, add_heading, add_legends
from .ticks import Numbers, Roomy


def paint(sheet: Sheet, dpi: float = 100) -> Figure:
    """The figure has real axes, so that a user can go on with it."""
    texts: list[str] = []
    sheet = _printable(sheet, texts)
    size, (rows, columns) = sheet.size, grid_of(len(sheet.charts))
    with own_style({"font.family": font_for("".join(texts), size).get_family(), "font.size": size}):
        figure = StyledFigure((sheet.width / 72, sheet.height / 72), dpi)
        FigureCanvasAgg(figure)
        figure.set_label(printable(sheet.title))
        top, bottom = add_heading(figure, sheet), add_caption(figure, sheet)
        grid, numbers = figure.add_gridspec(rows, columns), itertools.count()
        panels = [_Panel(figure.add_subplot(grid[at]), chart, size, numbers) for at, chart in enumerate(sheet.charts)]
        right, bottom = add_legends(figure, sheet, [panel.add_marks() for panel in panels], top, bottom)
        left = max(sheet.margin - size / 2, 0)
        width, height = sheet.width - 2 * left - right, sheet.height - top - bottom
        for panel in panels:
            panel.add_frame(width / columns, height / rows, titled=len(panels) > 1)
        arrange([(panel.axes, panel.above) for panel in panels], columns, (left, bottom, width, height), size)
        for panel in panels:
            panel.place_labels()
    return figure


def _printable(value: Any, texts: list[str]) -> Any:
    """The same without control characters. `texts` collects all words, to find their fonts."""
    if isinstance(value, str):
        texts.append(printable(value))
        return "\n".join(map(printable, value.split("\n")))
    if isinstance(value, list | tuple):
        return type(value)(_printable(each, texts) for each in value)
    if is_dataclass(value) and not isinstance(value, type):
        names = (field.name for field in fields(value) if field.name != "runs")
        return replace(value, **{name: _printable(getattr(value, name), texts) for name in names})
    return value


class _Panel:
    """One chart on its axes. The steps are apart because the legend and the layout come between them."""

    def __init__(self, axes: Axes, chart: Chart, size: float, numbers: Iterator[int]) -> None:
        self.axes, self.chart, self.size, self._numbers = axes, chart, size, numbers
        self.above = 0.0  # the room that its words take there
        self._guide_labels: list[tuple[Guide, Annotation]] = []

    def add_marks(self) -> Entries:
        axes, chart, scale = self.axes, self.chart, self.size / 10
        for axis, set_scale in ((chart.x, axes.set_xscale), (chart.y, axes.set_yscale)):
            if axis.log and axis.low is not None and axis.low <= 0:
                set_scale("symlog", linthresh=1)
            elif axis.log:
                set_scale("log")
        entries = [(key.label, key_handle(key, scale)) for key in chart.legend]
        for mark in (*chart.marks, *chart.guides):
            artist = self._tagged(add_mark(axes, mark, scale), getattr(mark, "tag", ""))
            if isinstance(mark, Guide) and mark.label and not mark.keyed:
                self.above = max(self.above, (0.3 + LINE) * self.size * (mark.axis == "x"))
                text = axes.annotate("", (0.5, 1), (0, 6 * scale), "axes fraction", "offset points", ha="center")
                self._tagged(text, mark.tag).set(color=mark.colour)  # its words come after the layout
                self._guide_labels.append((mark, text))
            elif label := getattr(mark, "label", ""):
                entries.append((label, artist))
        for note in chart.notes:
            self._tagged(add_note(axes, note, scale), "")
        return entries

    def add_frame(self, width: float, height: float, titled: bool) -> None:
        """Long words are wrapped for the room that the chart will about have."""
        axes, chart, size = self.axes, self.chart, self.size
        axes.autoscale_view()
        names = min(max((width_of(name, size) for _, name in chart.y.ticks or ()), default=3 * size), width / 2)
        inner = width - names - 3 * size
        _axis(axes.xaxis, chart.x, size, inner, height / 2)
        _axis(axes.yaxis, chart.y, size, height - 4 * size, width / 2)
        axes.set(xlim=(chart.x.low, chart.x.high), ylim=(chart.y.low, chart.y.high))
        if chart.x.ticks == chart.y.ticks == ():
            axes.set_axis_off()
        if titled:
            pad = (2.1 if any(guide.axis == "x" for guide, _ in self._guide_labels) else 0.6) * size
            axes.set_title(title := fitted(chart.title, inner, 1.05 * size, 2), fontsize=1.05 * size, pad=pad)
            self.above = pad + LINE * size * (1 + title.count("\n"))
        if chart.message:
            message = fitted(chart.message, 0.85 * inner, size, 12)
            axes.text(0.5, 0.5, message, color=MUTED, ha="center", va="center", transform=axes.transAxes)

    def place_labels(self) -> None:
        make_room_for_notes(self.axes, self.chart, self.size)
        for guide, text in self._guide_labels:
            label_guide(self.axes, self.chart, guide, text, self.size)
        for artist in callout_boxes(self.axes, self.chart, self.size):
            self._tagged(artist, "callout")

    def _tagged(self, artist: Artist, tag: str) -> Artist:
        artist.set_in_layout(False)
        if tag:
            artist.set_gid(".".join([f"tag{next(self._numbers)}", *tag.split()]))
        return artist


def _axis(side: Any, axis: Axis, size: float, length: float, longest_name: float) -> None:
    side.set_label_text(fitted(axis.title, length, size, 2))
    side.set_tick_params(length=0, pad=TICK_GAPS[side.axis_name] * size, gridOn=axis.grid, grid_linewidth=size / 13)
    side.set_minor_locator(NullLocator())
    if axis.ticks is None:
        side.set_major_formatter(Numbers(axis))
        if side.get_scale() != "symlog":
            side.set_major_locator(Roomy(axis, size, side.get_major_locator()))
        return
    names = [shortened(printable(name), longest_name, size) for _, name in axis.ticks]
    widest = max((width_of(name, size) for name in names), default=0)
    crowded = side.axis_name == "x" and len(names) * (widest + size / 2) > length
    slant = {"rotation": SLANT, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    side.set_ticks([value for value, _ in axis.ticks], names, **slant)
