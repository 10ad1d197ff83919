"""Where the axes of a sheet go. It is worked out from the widths of the letters, which is far quicker than drawing."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.font_manager import FontProperties
from matplotlib.transforms import offset_copy

from .lettering import width_of

LINE = 1.2  # the height of a line of text, in sizes of the lettering
TICK_GAPS = {"x": 0.65, "y": 0.5}  # from an axis to its numbers, so that those in the corner stay apart
SLANT = 35  # of names that have no room side by side


class Measurer(RendererBase):
    """Measures text as `lettering` does, without setting it in a font."""

    def __init__(self, dpi: float) -> None:
        super().__init__()
        self._scale = dpi / 72

    def flipy(self) -> bool:
        return False

    def points_to_pixels(self, points: Any) -> Any:
        return points * self._scale

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> tuple[float, float, float]:
        size = prop.get_size_in_points() * self._scale
        return width_of(s, size, prop.get_weight() == "bold"), 0.97 * size, 0.21 * size


@cache
def measurer(dpi: float) -> Measurer:
    """One for all figures, as matplotlib remembers what each has measured."""
    return Measurer(dpi)


def arrange(panels: Sequence[tuple[Axes, float]], columns: int, room: Sequence[float], size: float) -> None:
    """Each of the axes comes with the room that it needs above it. `room` is left, bottom, width and height."""
    rows = -(-len(panels) // columns)
    width, height = room[2] / columns, room[3] / rows
    above = max(needed for _, needed in panels) + 0.6 * size
    below = max(_depth(axes.xaxis, size) for axes, _ in panels) + size / 4

    def place(at: int, left: float, right: float) -> None:
        axes, (row, column) = panels[at][0], divmod(at, columns)
        x, y = room[0] + column * width + left, room[1] + (rows - 1 - row) * height + below
        sheet = [side * 72 / axes.figure.dpi for side in axes.figure.bbox.size]
        inner = max(width - left - right, size), max(height - above - below, size)
        axes.set_position((x / sheet[0], y / sheet[1], inner[0] / sheet[0], inner[1] / sheet[1]))

    for column in range(columns):
        members = range(column, len(panels), columns)
        for at in members:  # the height decides on the ticks, and they on the width
            place(at, 0, 0)
        left = max(_depth(panels[at][0].yaxis, size) for at in members) + size / 2
        right = max(_scale_room(panels[at][0], size) for at in members) + size / 2
        for at in members:
            place(at, left, right)
        overhangs = [_overhangs(panels[at][0], size) for at in members]
        left, right = (max(own, *(pair[side] for pair in overhangs)) for side, own in enumerate((left, right)))
        for at in members:
            place(at, left, right)
            _place_titles(panels[at][0], size)


def _labels(side: Any) -> list[tuple[float, str]]:
    low, high = sorted(side.get_view_interval())
    values = list(side.get_majorticklocs())
    labels = zip(values, side.get_major_formatter().format_ticks(values), strict=True)
    slack = 0 if side.get_scale() == "log" else 1e-9 * (high - low)
    return [(value, label) for value, label in labels if low - slack <= value <= high + slack]


def _widest(label: str, size: float) -> float:
    return max(width_of(line, size) for line in label.split("\n"))


def _is_slanted(side: Any) -> bool:
    return bool(side.majorTicks[0].label1.get_rotation())


def _tick_depth(side: Any, size: float) -> float:
    if side.axis_name == "x" and not _is_slanted(side):
        return (TICK_GAPS["x"] + LINE) * size
    widest = max((_widest(label, size) for _, label in _labels(side)), default=0)
    return TICK_GAPS[side.axis_name] * size + (
        widest if side.axis_name == "y" else widest * math.sin(math.radians(SLANT)) + size
    )


def _depth(side: Any, size: float) -> float:
    """Of an axis's ticks and title."""
    if not side.axes.axison:
        return 0.0
    title = side.get_label_text()
    return _tick_depth(side, size) + bool(title) * (0.3 + LINE * (1 + title.count("\n"))) * size


def _scale_room(axes: Axes, size: float) -> float:
    """For a scale of colours at the right."""
    if not axes.child_axes:
        return 0.0
    return 2.4 * size + _depth(axes.child_axes[0].yaxis, size)


def _overhangs(axes: Axes, size: float) -> tuple[float, float]:
    """How far the labels of the x axis reach past its ends."""
    points, left, right = 72 / axes.figure.dpi, 0.0, 0.0
    slanted = _is_slanted(axes.xaxis)
    for value, label in _labels(axes.xaxis) if axes.axison else ():
        x, width = axes.get_xaxis_transform().transform((value, 0))[0], _widest(label, size)
        left = max(left, width * (math.cos(math.radians(SLANT)) if slanted else 0.5) - (x - axes.bbox.x0) * points)
        right = max(right, (not slanted) * width / 2 - (axes.bbox.x1 - x) * points)
    return left + size / 2, right + size / 2


def _place_titles(axes: Axes, size: float) -> None:
    """matplotlib would measure every tick again to place them."""
    figure: Any = axes.figure
    down, left = (_tick_depth(side, size) + 0.35 * size for side in (axes.xaxis, axes.yaxis))
    axes.xaxis.set_label_coords(0.5, 0, offset_copy(axes.transAxes, figure, 0, -down, "points"))
    axes.yaxis.set_label_coords(0, 0.5, offset_copy(axes.transAxes, figure, -left, 0, "points"))
    for scale in axes.child_axes:
        box, step = axes.get_position(), size / (figure.bbox.width * 72 / figure.dpi)
        scale.set_axes_locator(None)  # pyright: ignore[reportArgumentType]
        scale.set_position((box.x1 + 1.2 * step, box.y0, 1.2 * step, box.height))
