"""Labels for points of a chart, each put where it hides the least."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .canvas import INK
from .chart import Callout
from .lettering import width_of, wrapped
from .shapes import Box, Dot, Lines, Point, Shape, Text, rectangle

_GAPS = (1.6, 2.6, 4, 5.5, 7, 9, 11.5, 14, 17, 21)  # from the point, in sizes of the lettering
_SHIFTS = (0.05, 0.5, 0.95, -0.15, 1.15, -0.5, 1.5)  # the share of the label that lies left of the point
_HIDDEN_DOT = 30  # as harmful as a leader of that length
_FIRST_TRIES = 12


class _Place(NamedTuple):
    harm: float
    box: Box
    leader: list[Point]


def callout_shapes(
    callouts: Sequence[tuple[Point, Callout]], drawn: Sequence[Shape], frame: Box, size: float
) -> Iterator[Shape]:
    for (x, y), callout in callouts:
        if callout.side:
            offset, align = (0.4, "left") if callout.side == "right" else (-0.4, "right")
            yield Text(x + offset * size, y + 0.35 * size, callout.lines[0], size, callout.colour, align=align)

    free = [(at, callout, _lines(callout, frame, size)) for at, callout in callouts if not callout.side]
    options = [sorted(_places(at, lines, drawn, frame, size)) for at, _, lines in free]
    for (_, callout, lines), (_, box, leader) in zip(free, _arranged(options, size), strict=True):
        yield Lines([[leader[0], leader[-1]]], callout.colour, size / 13, tag="callout")
        yield Lines([rectangle(*box)], callout.colour, size / 16, fill="#FFFFFF", tag="callout")
        for row, (line, bold) in enumerate(lines):
            yield Text(box.left + 0.4 * size, box.top + (1.25 + 1.3 * row) * size, line, size, INK, bold, tag="callout")


def extent(text: Text) -> Box:
    width = width_of(text.text, text.size, text.bold)
    back = width * {"left": 0.0, "center": 0.5, "right": 1.0}[text.align]
    if text.upright:
        return Box(text.x - 0.8 * text.size, text.y + back - width, text.x + 0.2 * text.size, text.y + back)
    return Box(text.x - back, text.y - 0.8 * text.size, text.x - back + width, text.y + 0.2 * text.size)


def _lines(callout: Callout, frame: Box, size: float) -> list[tuple[str, bool]]:
    room = 0.6 * (frame.right - frame.left)
    return [
        (line, not row) for row, text in enumerate(callout.lines) for line in wrapped(text, room, size, not row, most=2)
    ]


def _places(
    at: Point, lines: Sequence[tuple[str, bool]], drawn: Sequence[Shape], frame: Box, size: float
) -> Iterator[_Place]:
    x, y = at
    width = max(width_of(line, size, bold) for line, bold in lines) + 0.8 * size
    height = (1.3 * len(lines) + 0.5) * size
    dots = np.array([(shape.x, shape.y, shape.radius + 0.2 * size) for shape in drawn if isinstance(shape, Dot)])
    xs, ys, radii = dots.reshape(-1, 3).T
    texts = [extent(shape) for shape in drawn if isinstance(shape, Text)]
    guides = [
        Box(*shape.runs[0][0], *shape.runs[0][-1]) for shape in drawn if isinstance(shape, Lines) and shape.dashed
    ]
    for gap, shift, below in itertools.product(_GAPS, _SHIFTS, (True, False)):
        left = min(max(x - shift * width, frame.left + size / 2), frame.right - width)
        top = min(
            max(y + gap * size if below else y - gap * size - height, frame.top), frame.bottom - height - size / 3
        )
        box = Box(left, top, left + width, top + height)
        end = min(max(x, box.left), box.right), min(max(y, box.top), box.bottom)
        length = max(math.dist(at, end) / size, 1)
        parts = [(0.75 + (length - 0.75) * step / 12) / length for step in range(13)]
        leader = [(x + part * (end[0] - x), y + part * (end[1] - y)) for part in parts]
        hidden = (abs(xs - left - width / 2) <= width / 2 + radii) & (abs(ys - top - height / 2) <= height / 2 + radii)
        harm = length + _HIDDEN_DOT * int(hidden.sum()) + 6 * sum(map(box.meets, guides))
        yield _Place(harm + 500 * (box.holds(x, y, size) + sum(map(box.meets, texts))), box, leader)


def _arranged(options: Sequence[Sequence[_Place]], size: float) -> list[_Place]:
    """Each label in turn takes its best place beside the earlier ones. There are few, so every order is tried."""

    def clash(one: _Place, other: _Place) -> float:
        gap = size / 3
        if one.box.meets(Box(other.box.left - gap, other.box.top - gap, other.box.right + gap, other.box.bottom + gap)):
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
