"""What `curves` returns."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from ...errors import InputError
from ..record import Charts, Record, Tables
from .summary import curves_summary

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

CURVES = ("methods", "censoring", "success_runs")
NO_MARGIN = (
    "The planning values do not exceed the requirement (s <= 0), so no test can be expected to pass, and there are no "
    "curves. The product must last longer, or the requirement must be eased."
)


@dataclass(frozen=True, repr=False)
class Curves(Record):
    """It has a table and a figure for each of CURVES."""

    FILES = ("curves.json", *(f"curves_{name}.{kind}" for name in CURVES for kind in ("csv", "png", "svg")))
    _PREFIX = "curves_"

    _json: dict[str, Any]

    def summary(self) -> str:
        return curves_summary(self._json)

    def to_frame(self, curve: str | None = None) -> "DataFrame":
        return super().to_frame(curve)

    def figure(self, curve: str | None = None) -> "Figure":
        if not self._json["methods"]:
            raise InputError(NO_MARGIN)
        return super().figure(curve)

    def _tables(self) -> Tables:
        return {name: self._json[name] for name in CURVES}

    def _charts(self) -> Charts:
        from .charts import FIGURES

        return {name: partial(FIGURES[name], self._json) for name in CURVES if self._json[name]}
