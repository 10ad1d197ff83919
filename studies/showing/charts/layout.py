"""Where everything of a chart goes at a given size, so that nothing overlaps."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from .callouts import callout_shapes
from .canvas import FAINT_FILL, GREY, INK
from .chart import Axis, Chart, Guide, Key
from .lettering import shortened, width_of, wrapped
from .shapes import Box, Dot, Lines, Point, Shape, Text, rectangle

MUTED, GRID = "#555555", "#E8E8E8"
Ticks = Sequence[tuple[float, str]]


@dataclass(frozen=True)
class Layout:
    chart: Chart
    box: Box  # of the axes
    size: float  # of the lettering
    x_ticks: Ticks
    y_ticks: Ticks
    legend: Sequence[Shape]

    def at(self, x: float, y: float) -> Point:
        left, top, right, bottom = self.box
        return left + self.chart.x.share(x) * (right - left), bottom - self.chart.y.share(y) * (bottom - top)

    def shapes(self) -> list[Shape]:
        return [*self.frame(), *self.contents(), *self.legend]

    def frame(self) -> Iterator[Shape]:
        (left, top, right, bottom), size, x, y = self.box, self.size, self.chart.x, self.chart.y
        across = [(self.at(value, y.low)[0], label) for value, label in self.x_ticks]
        down = [(self.at(x.low, value)[1], label) for value, label in self.y_ticks]
        grid = [[(place, top), (place, bottom)] for place, _ in across if x.grid]
        yield Lines(grid + [[(left, place), (right, place)] for place, _ in down if y.grid], GRID, size / 14)
        yield Lines([[(left, top), (left, bottom), (right, bottom)]], GREY, size / 14)
        yield from (Text(place, bottom + 1.4 * size, label, size, MUTED, align="center") for place, label in across)
        yield from (
            Text(left - size / 2, place + 0.35 * size, label, size, MUTED, align="right") for place, label in down
        )
        yield Text((left + right) / 2, bottom + 3 * size, shortened(x.title, right - left, size), size, align="center")
        if y.title:
            place, room = left - _widest(self.y_ticks, size) - 1.3 * size, bottom - top + 3 * size
            yield Text(place, (top + bottom) / 2, shortened(y.title, room, size), size, align="center", upright=True)

    def contents(self) -> list[Shape]:
        """All that belongs to a place on the axes."""
        marks = [self._placed(mark) for mark in self.chart.marks]
        guides = [self._guide(guide) for guide in self.chart.guides]
        shapes: list[Shape] = [mark for mark in marks if isinstance(mark, Lines)]
        shapes += [*itertools.chain(*guides), *(mark for mark in marks if isinstance(mark, Dot))]
        callouts = [(self.at(*callout.at), callout) for callout in self.chart.callouts]
        shapes += callout_shapes(callouts, tuple(shapes), self.box, self.size)
        middle = (self.box.left + self.box.right) / 2, (self.box.top + self.box.bottom) / 2
        for row, line in enumerate(wrapped(self.chart.message, 0.8 * (self.box.right - self.box.left), self.size)):
            shapes.append(Text(middle[0], middle[1] + 1.4 * self.size * row, line, self.size, MUTED, align="center"))
        return shapes

    def _placed(self, mark: Lines | Dot) -> Lines | Dot:
        scale = self.size / 10
        if isinstance(mark, Lines):
            return replace(
                mark, runs=[[self.at(*point) for point in run] for run in mark.runs], width=mark.width * scale
            )
        x, y = self.at(mark.x, mark.y)
        return replace(mark, x=x, y=y, radius=mark.radius * scale, width=mark.width * scale)

    def _guide(self, guide: Guide) -> list[Shape]:
        (left, top, right, bottom), size = self.box, self.size
        label = shortened(guide.label, right - left, size)
        if guide.axis == "y":
            y = self.at(self.chart.x.low, guide.value)[1]
            start, reach = left + size / 2, width_of(label, size) + size / 2
            for x in (self.at(other.value, guide.value)[0] for other in self.chart.guides if other.axis == "x"):
                start = x + size / 2 if left < x < start + reach else start
            run, baseline = [(left, y), (right, y)], y + (1.2 if y - top < 1.4 * size else -0.45) * size
            text = Text(start, baseline, label, size, guide.colour, tag=guide.tag)
        else:
            x, half = self.at(guide.value, self.chart.y.low)[0], width_of(label, size) / 2
            if x > right + 0.01:
                return [Text(right, top - 0.7 * size, f"{label} →", size, guide.colour, align="right", tag=guide.tag)]
            run, middle = [(x, top - 0.4 * size), (x, bottom)], min(max(x, left + half), right - half)
            text = Text(middle, top - 0.7 * size, label, size, guide.colour, align="center", tag=guide.tag)
        return [Lines([run], guide.colour, size / 11, dashed=True, tag=guide.tag), text]


def lay_out(chart: Chart, area: Box, size: float) -> Layout:
    legend, legend_height = _legend(chart.legend, area, size)
    top = area.top + size * (1.9 if any(guide.axis == "x" for guide in chart.guides) else 0.7)
    bottom = area.bottom - legend_height - 3.5 * size
    y_ticks = chart.y.labelled(max(min(int((bottom - top) / (2.2 * size)), 7), 2))
    left = area.left + _widest(y_ticks, size) + size * (2.3 if chart.y.title else 0.7)
    chart = replace(chart, x=_with_room_for_labels(chart, area.right - left - 2 * size, size))
    x_ticks = _x_ticks(chart.x, area.right - left - 2 * size, size)
    right = area.right - size / 2
    for value, label in x_ticks[-1:]:  # the last label may reach past the axis
        right = min(right, left + (area.right - left - width_of(label, size) / 2) / max(chart.x.share(value), 0.5))
    return Layout(chart, Box(left, top, right, bottom), size, x_ticks, y_ticks, legend)


def _with_room_for_labels(chart: Chart, room: float, size: float) -> Axis:
    """The x axis, widened until the labels that stand beside their points are on it."""
    axis = chart.x
    for _ in range(6):
        ends = [0.0, 1.0]
        for callout in (each for each in chart.callouts if each.side):
            reach = (width_of(callout.lines[0], size) + 0.8 * size) / room
            ends.append(axis.share(callout.at[0]) + (reach if callout.side == "right" else -reach))
        if min(ends) < 0 or max(ends) > 1:
            axis = replace(axis, low=axis.value(min(ends)), high=axis.value(max(ends)))
    return axis


def _x_ticks(axis: Axis, room: float, size: float) -> Ticks:
    ticks: Ticks = ()
    for most in range(8, 1, -1):
        ticks = axis.labelled(most)
        gaps = (abs(axis.share(b) - axis.share(a)) * room for (a, _), (b, _) in itertools.pairwise(ticks))
        if min(gaps, default=room) >= _widest(ticks, size) + size:
            break
    return ticks


def _legend(keys: Sequence[Key], area: Box, size: float) -> tuple[list[Shape], float]:
    """In rows at the foot of the area."""
    places, x, row = [], area.left, 0
    for key in keys:
        indent = {"words": 0.0, "dot": 1.3, "ring": 1.3, "area": 1.4}.get(key.kind, 2.1) * size
        label = shortened(key.label, area.right - area.left - indent, size)
        width = indent + width_of(label, size)
        if x + width > area.right and x > area.left:
            x, row = area.left, row + 1
        places.append((key, label, x, indent, row))
        x += width + (0.7 if key.kind == "words" else 1.3) * size
    shapes: list[Shape] = []
    for key, label, x, indent, line in places:
        y = area.bottom - (0.75 + 1.5 * (row - line)) * size
        shapes += [*_symbol(key, x, y, size), Text(x + indent, y + 0.35 * size, label, size, MUTED)]
    return shapes, (1.5 * (row + 1) + 0.4) * size if keys else 0.0


def _symbol(key: Key, x: float, y: float, size: float) -> Iterator[Shape]:
    if key.kind == "dot":
        yield Dot(x + size / 2, y, 0.4 * size, key.colour, INK, size / 20)
    elif key.kind == "ring":
        yield Dot(x + size / 2, y, 0.36 * size, FAINT_FILL, key.colour, size / 11)
    elif key.kind == "area":
        yield Lines([rectangle(x, y - 0.4 * size, x + size, y + 0.4 * size)], None, fill=key.colour)
    elif key.kind != "words":
        yield Lines([[(x, y), (x + 1.7 * size, y)]], key.colour, size / 7, key.kind == "dashes")


def _widest(ticks: Ticks, size: float) -> float:
    return max((width_of(label, size) for _, label in ticks), default=0.0)
