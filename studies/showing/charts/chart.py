"""A chart as plain data, which can be tested and pickled. `painting.paint` makes a figure of it.

Places are in the units of the axes. Widths and sizes are in points, for lettering of 10 points. A mark with a `label`
is in the legend. A `tag` names the classes by which a page's script finds a mark.
"""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ....models.arrays import Array
from ..numbers import number
from .colours import INK

Point = tuple[float, float]
Dash = Literal["-", "--", ":", "-.", ""]
MARKERS = "osD^vP"
PERCENT_TICKS = tuple((value, str(value)) for value in range(0, 101, 20))
_FRACTIONS = (1e-6, 1e-5, 1e-4, 0.001, 0.003, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9, 0.99, 0.999)


@dataclass(frozen=True)
class Axis:
    """An end of None follows the marks. `ticks` of None are round numbers, as many as there is room for."""

    title: str = ""
    low: float | None = None
    high: float | None = None
    log: bool = False  # if it starts at 0 or below, it is linear up to 1
    ticks: Sequence[tuple[float, str]] | None = None
    whole: bool = False
    percent: bool = False  # 0.5 is labelled 50 %
    grid: bool = True


@dataclass(frozen=True, eq=False)
class Series:
    """Points with a line through them, a marker on each, or both. NaN leaves a gap."""

    x: ArrayLike
    y: ArrayLike
    colour: str = INK
    label: str = ""
    _: KW_ONLY
    dash: Dash = "-"
    width: float = 1.5
    marker: str = ""  # one of matplotlib's
    size: float = 5.0
    hollow: bool = False
    opacity: float = 1.0
    steps: bool = False  # each value holds until the next


def points(
    x: ArrayLike, y: ArrayLike, colour: str = INK, label: str = "", marker: str = "o", size: float = 6
) -> Series:
    return Series(x, y, colour, label, dash="", marker=marker, size=size)


@dataclass(frozen=True, eq=False)
class Lines:
    """Strokes of one style, such as whiskers. With a `fill` they are outlines, such as bars or a band."""

    runs: Sequence[Sequence[Point]] | Array
    colour: str | None = INK
    width: float = 1.0
    _: KW_ONLY
    dash: Dash = "-"
    fill: str | None = None
    opacity: float = 1.0  # of the fill
    label: str = ""
    tag: str = ""


@dataclass(frozen=True)
class Dot:
    """One point with a paint of its own."""

    x: float
    y: float
    radius: float
    fill: str | None
    colour: str | None = None
    width: float = 1.0
    tag: str = ""


@dataclass(frozen=True, eq=False)
class Cells:
    """Values as colours, with a scale beside them. NaN is grey. `x` and `y` are the edges of the cells."""

    x: Array
    y: Array
    values: Array  # the lowest row first
    title: str


Mark = Series | Lines | Dot | Cells


@dataclass(frozen=True)
class Guide:
    """A line across the chart, at a value of x or of y. Its label stands on it, or if `keyed` in the legend."""

    axis: Literal["x", "y"]
    value: float
    label: str = ""
    colour: str = INK
    _: KW_ONLY
    dash: Dash = "--"
    width: float = 1.0
    keyed: bool = False
    tag: str = ""


@dataclass(frozen=True)
class Note:
    """Words that start `offset` points to the right of a point and above it, or end that far on the other side."""

    at: Point
    text: str
    offset: Point = (0, 0)
    colour: str = INK
    size: float = 10.0
    boxed: bool = False


@dataclass(frozen=True)
class Callout:
    """A box of words about a point, put wherever it hides the least. The first line is bold."""

    at: Point
    lines: Sequence[str]
    colour: str = INK


@dataclass(frozen=True)
class Key:
    """An entry of the legend that is no single mark's. These come first."""

    label: str
    kind: Literal["dot", "ring", "area", "words"] = "words"
    colour: str = INK


@dataclass(frozen=True)
class Chart:
    """An `x` and a `y` without ticks make a diagram, which has no axes."""

    x: Axis
    y: Axis
    marks: Sequence[Mark] = ()
    guides: Sequence[Guide] = ()
    _: KW_ONLY
    notes: Sequence[Note] = ()
    callouts: Sequence[Callout] = ()
    legend: Sequence[Key] = ()
    title: str = ""
    caption: str = ""  # how to read it
    message: str = ""  # in the middle of a chart that has nothing to show


@dataclass(frozen=True)
class Sheet:
    """One figure, measured in points. Of several charts each has its title; a single one leaves that to its holder."""

    charts: Sequence[Chart]
    width: float = 576.0
    height: float = 360.0
    size: float = 10.0  # of the lettering
    _: KW_ONLY
    title: str = ""
    subtitle: str = ""
    caption: str = ""
    title_colour: str = INK
    legend: Literal["below", "right", "each"] = "below"  # one for all, or one below each chart of a single row
    margin: float = 10.0


def slide(chart: Chart, title: str, subtitle: str) -> Sheet:
    return Sheet([chart], 720, 405, 10.5, title=title, subtitle=subtitle, caption=chart.caption, margin=18)


def grid_of(count: int) -> tuple[int, int]:
    """The rows and columns in which a sheet has that many charts."""
    columns = 2 if count == 4 else min(count, 3)
    return -(-count // columns), columns


def rectangle(left: float, top: float, right: float, bottom: float) -> list[Point]:
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def segments(x0: ArrayLike, y0: ArrayLike, x1: ArrayLike, y1: ArrayLike) -> Array:
    """The runs of many straight strokes."""
    return np.stack(np.broadcast_arrays(x0, y0, x1, y1), axis=-1).reshape(-1, 2, 2)


def stairs(edges: Sequence[float], heights: Sequence[float]) -> list[Point]:
    """The outline of a histogram."""
    tops = [(edges[index + side], height) for index, height in enumerate(heights) for side in (0, 1)]
    return [(edges[0], 0.0), *tops, (edges[-1], 0.0)]


def probability_axis(quantile: Callable[[Array], Array], least: float, fractions: Array) -> Axis:
    """Probability paper, from `least` or below, with room for these fractions failed. Its unit is the quantile."""
    ends = min(least, fractions.min(initial=1) / 1.5), max(0.99, 1 - (1 - fractions.max(initial=0)) / 1.5)
    shown = np.array([fraction for fraction in _FRACTIONS if ends[0] <= fraction <= ends[1]])
    ticks = [(float(place), number(100 * fraction)) for place, fraction in zip(quantile(shown), shown, strict=True)]
    low, high = quantile(np.array(ends))
    return Axis("Failed (%)", low, high, ticks=ticks)
