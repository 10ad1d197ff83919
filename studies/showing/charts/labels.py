"""The words on a chart that matplotlib cannot place: each is put where it is whole and hides the least."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.offsetbox import AnnotationBbox, TextArea, VPacker
from matplotlib.text import Annotation
from matplotlib.transforms import Affine2D, Bbox, Transform

from ....models.arrays import Array
from .chart import Callout, Chart, Dot, Guide, Point
from .colours import WHITE
from .layout import measurer
from .lettering import font_for, shortened, width_of, wrapped

_GAPS = (1.6, 2.6, 4, 5.5, 7, 9, 11.5, 14, 17, 21)  # from the point, in sizes of the lettering
_SHIFTS = (0.05, 0.5, 0.95, -0.15, 1.15, -0.5, 1.5)  # the share of the label that lies left of the point
_HIDDEN_DOT = 30  # as harmful as a leader of that length
_FIRST_TRIES = 12


class Box(NamedTuple):
    """In points from the lower left corner of the figure. The search makes thousands, for which a Bbox is too slow."""

    left: float
    bottom: float
    right: float
    top: float

    def holds(self, x: float, y: float, margin: float = 0.0) -> bool:
        return self.left - margin <= x <= self.right + margin and self.bottom - margin <= y <= self.top + margin

    def meets(self, other: "Box", gap: float = 0.0) -> bool:
        across = self.left < other.right + gap and other.left < self.right + gap
        return across and self.bottom < other.top + gap and other.bottom < self.top + gap


class _Place(NamedTuple):
    harm: float
    box: Box
    leader: list[Point]


def make_room_for_notes(axes: Axes, chart: Chart, size: float) -> None:
    """Widens the x axis until the notes that stand beside their points are on it."""
    frame, notes = _box(axes, axes.bbox), [note for note in chart.notes if note.offset[0]]
    for _ in range(6 if notes else 0):
        ends, to_points = [frame.left, frame.right], _to_points(axes)
        for note in notes:
            reach = (width_of(note.text, note.size) + 4 + abs(note.offset[0])) * size / 10
            reach = min(reach, (frame.right - frame.left) / 3)  # or else the axis would grow without end
            ends.append(to_points.transform(note.at)[0] + math.copysign(reach, note.offset[0]))
        if min(ends) >= frame.left and max(ends) <= frame.right:
            break
        axes.set_xlim(*to_points.inverted().transform([(min(ends), frame.top), (max(ends), frame.top)])[:, 0])


def label_guide(axes: Axes, chart: Chart, guide: Guide, text: Annotation, size: float) -> None:
    """That of an upright guide stands above the chart. That of a level one starts at the left, past upright ones."""
    frame = _box(axes, axes.bbox)
    room, (x, y, _, _) = frame.right - frame.left, _line(axes, guide)
    beyond = guide.axis == "x" and x > frame.right + 0.01
    text.set_text(shortened(guide.label + " →" * beyond, room, size))
    width = width_of(text.get_text(), size)
    if guide.axis == "x":
        text.xy = ((min(max(x, frame.left + width / 2), frame.right - width / 2) - frame.left) / room, 1)
        return
    for upright in sorted(_line(axes, other).left for other in chart.guides if other.axis == "x"):
        x = upright if x < upright < x + width + size else x
    text.xy = ((x - frame.left) / room, (y - frame.bottom) / (frame.top - frame.bottom))
    text.set(position=(size / 2, (-1.2 if frame.top - y < 1.4 * size else 0.45) * size), horizontalalignment="left")


def callout_boxes(axes: Axes, chart: Chart, size: float) -> Iterator[Artist]:
    if not chart.callouts:
        return
    frame, to_points = _box(axes, axes.bbox), _to_points(axes)
    dots = np.array([(dot.x, dot.y, dot.radius) for dot in chart.marks if isinstance(dot, Dot)]).reshape(-1, 3)
    dots = np.column_stack([to_points.transform(dots[:, :2]), (dots[:, 2] + 2) * size / 10])
    obstacles = [(_line(axes, guide), 6) for guide in chart.guides]
    obstacles += [(_box(axes, text.get_window_extent(measurer(axes.figure.dpi))), 500) for text in axes.texts]
    boxes, options = [_callout_box(callout, frame, size) for callout in chart.callouts], []
    for callout, box in zip(chart.callouts, boxes, strict=True):
        axes.add_artist(box)
        extent = _box(axes, box.offsetbox.get_window_extent(measurer(axes.figure.dpi)))
        shape = extent.right - extent.left + 0.8 * size, extent.top - extent.bottom + 0.8 * size
        options.append(
            sorted(_places(tuple(to_points.transform(callout.at).tolist()), shape, dots, obstacles, frame, size))
        )
    for callout, box, (_, place, leader) in zip(chart.callouts, boxes, _arranged(options, size), strict=True):
        x, y = to_points.transform(callout.at)
        box.xybox = (place.left + place.right) / 2 - x, (place.bottom + place.top) / 2 - y
        style = {"arrowstyle": "-", "color": callout.colour, "linewidth": size / 13, "shrinkA": 0}
        offset = leader[-1][0] - x, leader[-1][1] - y
        arrow = style | {"shrinkB": 0.75 * size}
        line = axes.annotate("", callout.at, offset, textcoords="offset points", arrowprops=arrow)
        yield from filter(None, (line.arrow_patch, box))


def _callout_box(callout: Callout, frame: Box, size: float) -> AnnotationBbox:
    room = 0.6 * (frame.right - frame.left)
    lines: list[Artist] = [
        TextArea(line, textprops={"fontproperties": font_for(line, size, not row)})
        for row, text in enumerate(callout.lines)
        for line in wrapped(text, room, size, not row, most=2)
    ]
    style = {"edgecolor": callout.colour, "facecolor": WHITE, "linewidth": size / 16}
    words = VPacker(children=lines, pad=0, sep=0.3 * size, align="left")
    return AnnotationBbox(
        words, callout.at, (0, 0), boxcoords="offset points", fontsize=size, bboxprops=style, zorder=5
    )


def _to_points(axes: Axes) -> Transform:
    return axes.transData + Affine2D().scale(72 / axes.figure.dpi)


def _box(axes: Axes, extent: Bbox) -> Box:
    return Box(*(np.array(extent.extents) * 72 / axes.figure.dpi).tolist())


def _line(axes: Axes, guide: Guide) -> Box:
    frame, (x, y) = _box(axes, axes.bbox), _to_points(axes).transform((guide.value, guide.value)).tolist()
    return frame._replace(left=x, right=x) if guide.axis == "x" else frame._replace(bottom=y, top=y)


def _places(
    at: Point, shape: Point, dots: Array, obstacles: Sequence[tuple[Box, int]], frame: Box, size: float
) -> Iterator[_Place]:
    (x, y), (width, height), (xs, ys, radii) = at, shape, dots.T
    for gap, shift, below in itertools.product(_GAPS, _SHIFTS, (True, False)):
        left = min(max(x - shift * width, frame.left + size / 2), frame.right - width)
        low = min(
            max(y - gap * size - height if below else y + gap * size, frame.bottom + size / 3), frame.top - height
        )
        box = Box(left, low, left + width, low + height)
        end = min(max(x, box.left), box.right), min(max(y, box.bottom), box.top)
        length = max(math.dist(at, end) / size, 1)
        parts = [(0.75 + (length - 0.75) * step / 12) / length for step in range(13)]
        leader = [(x + part * (end[0] - x), y + part * (end[1] - y)) for part in parts]
        hidden = (abs(xs - left - width / 2) <= width / 2 + radii) & (abs(ys - low - height / 2) <= height / 2 + radii)
        harm = (
            length
            + _HIDDEN_DOT * int(hidden.sum())
            + sum(harm for other, harm in obstacles if box.meets(other, size / 4))
        )
        yield _Place(harm + 500 * box.holds(x, y, size), box, leader)


def _arranged(options: Sequence[Sequence[_Place]], size: float) -> list[_Place]:
    """Each label in turn takes its best place beside the earlier ones. There are few, so every order is tried."""

    def clash(one: _Place, other: _Place) -> float:
        gap = size / 3
        if one.box.meets(other.box, gap):
            return 1000
        return 100 * any(a.box.holds(*point, gap) for a, b in ((one, other), (other, one)) for point in b.leader)

    def in_order(order: Sequence[int], first: _Place) -> tuple[float, list[_Place]]:
        chosen = {order[0]: first}
        for index in order[1:]:
            best = options[index][0]._replace(harm=math.inf)
            for place in options[index]:
                if place.harm >= best.harm:
                    break
                best = min(best, place._replace(harm=place.harm + sum(clash(place, each) for each in chosen.values())))
            chosen[index] = best
        return sum(place.harm for place in chosen.values()), [chosen[index] for index in sorted(chosen)]

    found: tuple[float, list[_Place]] = (math.inf, [])
    least = sum(places[0].harm for places in options)
    for rank in range(_FIRST_TRIES if options else 0):
        for order in itertools.permutations(range(len(options))):
            found = min(found, in_order(order, options[order[0]][rank]))
        if found[0] < least + _HIDDEN_DOT:
            break
    return found[1]
