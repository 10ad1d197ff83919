"""A chart as plain data, apart from its drawing. The page, the PDF and the figures all draw from it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from ..numbers import number
from .canvas import INK
from .shapes import Dot, Lines, Point


@dataclass(frozen=True)
class Axis:
    """`ticks` of None are round numbers, as many as there is room for."""

    title: str
    low: float
    high: float
    log: bool = False
    ticks: Sequence[tuple[float, str]] | None = None
    whole: bool = False
    grid: bool = True

    def share(self, value: float) -> float:
        """How far along the axis a value lies."""
        if self.log:
            return math.log(max(value, 1e-300) / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def value(self, share: float) -> float:
        return self.low * (self.high / self.low) ** share if self.log else self.low + share * (self.high - self.low)

    def labelled(self, most: int) -> Sequence[tuple[float, str]]:
        if self.ticks is not None:
            return self.ticks
        low, high = sorted((self.low, self.high))
        if self.log and high > 4 * low:
            values = _round_ratios(low, high, most)
        else:
            values = round_values(low, high, most, 1 if self.whole else 0)
        if self.log and values and (values[-1] >= 1e7 or values[0] < 1e-3) and high > 1000 * low:
            return [(value, _power(value)) for value in values]
        return [(value, number(value, 6)) for value in values]


@dataclass(frozen=True)
class Guide:
    """A labelled line across the chart, at a value of x or of y."""

    axis: Literal["x", "y"]
    value: float
    label: str
    colour: str = INK
    tag: str = ""


@dataclass(frozen=True)
class Callout:
    """Words about a point, put wherever they hide the least. With a `side` they stand right beside it."""

    at: Point
    lines: Sequence[str]
    colour: str = INK
    side: Literal["left", "right"] | None = None


@dataclass(frozen=True)
class Key:
    """An entry of the legend."""

    label: str
    kind: Literal["dot", "ring", "line", "dashes", "area", "words"] = "words"
    colour: str = INK


@dataclass(frozen=True)
class Chart:
    """Marks are in the units of the axes; their widths and radii are for lettering of 10 points."""

    x: Axis
    y: Axis
    marks: Sequence[Lines | Dot] = ()
    guides: Sequence[Guide] = ()
    callouts: Sequence[Callout] = ()
    legend: Sequence[Key] = ()
    title: str = ""
    caption: str = ""  # how to read it
    message: str = ""  # in the middle of a chart that has nothing to show


def round_step(span: float, most: int) -> float:
    """The smallest of 1, 2, 5, 10, 20 and so on that cuts the span into at most that many steps."""
    power = 10.0 ** math.floor(math.log10(span / most))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power * most >= span * (1 - 1e-9))


def round_values(low: float, high: float, most: int, least_step: float = 0) -> list[float]:
    step = max(round_step(high - low, most), least_step)
    counts = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    return [float(f"{count * step:.12g}") for count in counts]


def _round_ratios(low: float, high: float, most: int) -> list[float]:
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    values: list[float] = []
    for factors in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)):
        values = [value for power in powers for factor in factors if low <= (value := factor * 10.0**power) <= high]
        if len(values) <= most + 1:
            return values
    return values[:: math.ceil(len(values) / (most + 1))]


def _power(value: float) -> str:
    factor, power = f"{value:.0e}".split("e")
    raised = str(int(power)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return f"10{raised}" if factor == "1" else f"{factor}·10{raised}"
