"""Which of matplotlib's ticks an axis gets, and numbers on them as engineers write them."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.ticker import Formatter, Locator, LogLocator, MaxNLocator

from ..numbers import number
from .chart import Axis
from .lettering import width_of

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@lru_cache(maxsize=256)
def round_values(low: float, high: float, most: int, log: bool = False, whole: bool = False) -> list[float]:
    """Those between the ends, at most about that many steps apart."""
    locator: Locator = MaxNLocator(most, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1 if whole else 2)
    if log and high > 4 * low:
        decades = math.log10(high) - math.log10(low)
        steps = [subs for subs in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)) if len(subs) * decades <= most + 1]
        locator = LogLocator(subs=steps[0], numticks=99) if steps else LogLocator(numticks=most + 1)
    with np.errstate(over="ignore"):
        values = [float(f"{value:.12g}") for value in locator.tick_values(low, high)]
    slack = 0 if log else 1e-9 * (high - low)
    return [value for value in values if low - slack <= value <= high + slack and (value % 1 == 0 or not whole)]


class Numbers(Formatter):
    """100,000 in place of an offset or a formula, and powers of ten only where a log axis needs them."""

    def __init__(self, chart_axis: Axis) -> None:
        self._of = chart_axis

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([x])[0]

    def format_ticks(self, values: list[float]) -> list[str]:
        if self._of.percent:
            return [f"{number(round(100 * value, 10), 6)} %" for value in values]
        low, high = min(values, default=0), max(values, default=0)
        if self._of.log and low > 0 and (high >= 1e7 or low < 1e-3) and high >= 1000 * low:
            parts = (f"{value:.0e}".split("e") for value in values)
            return [f"{factor}·10{str(int(power)).translate(_RAISED)}".removeprefix("1·") for factor, power in parts]
        noise = 0 if self._of.log else 1e-12 * (high - low)
        return [number(0 if abs(value) < noise else value, 6) for value in values]


class Roomy(Locator):
    """As many round values as have room for their labels. matplotlib takes a label to be three letters wide."""

    def __init__(self, chart_axis: Axis, size: float, usual: Locator) -> None:
        self._of, self._size, self._usual = chart_axis, size, usual

    def __call__(self) -> list[float]:
        axis: Any = self.axis
        across, (low, high) = axis.axis_name == "x", sorted(map(float, axis.get_view_interval()))
        length = axis.axes.bbox.size[0 if across else 1] * 72 / axis.axes.figure.dpi
        scale, values = axis.get_transform().transform, []
        for most in range(8, 1, -1):
            values = round_values(low, high, most, axis.get_scale() == "log", self._of.whole)
            labels = axis.get_major_formatter().format_ticks(values) if across else ["00"]
            gaps = np.diff(scale(np.array(values))) * length / np.ptp(scale(np.array([low, high])))
            if all(gaps >= max((width_of(label, self._size) for label in labels), default=0) + self._size):
                break
        return values

    def nonsingular(self, v0: float, v1: float) -> tuple[float, float]:
        return self._usual.nonsingular(v0, v1)
