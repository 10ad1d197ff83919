"""The record of a sweep, and its files."""

import json
import os
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...errors import InputError
from ...showing.files import write_files
from ...showing.plan_words import is_free
from ...showing.serial import csv_bytes
from ...version import version
from .scenarios import Scenarios
from .summary import FRONT_COLUMNS, cell, header_of, row_of, stated, summary_of, warnings_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

_KINDS = ("png", "svg")
_FIGURES = ("p_ts", "cost", "heat_map", "fronts")
FILES = ("sweep.csv", "sweep_fronts.csv", *(f"sweep_{name}.{kind}" for name in _FIGURES for kind in _KINDS))


@dataclass(frozen=True, eq=False)
class Sweep:
    """What `sweep` returns."""

    _scenarios: Scenarios
    _outcomes: tuple[bytes, ...]  # as they are saved, which takes a tenth of the memory of dictionaries
    _study: dict[str, Any]  # as it stands, without a scenario's changes
    _notes: tuple[str, ...]
    resumed: int  # how many scenarios an earlier run had saved

    def __len__(self) -> int:
        return len(self._outcomes)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        """The scenarios, as in `to_dict()`."""
        keys = [axis.key for axis in self._scenarios.axes]
        for index, line in enumerate(self._outcomes):
            values = dict(zip(keys, map(stated, self._scenarios.values(index)), strict=True))
            yield {"scenario": index + 1, "values": values, **json.loads(line)}

    @property
    def warnings(self) -> list[str]:
        unused = [
            f"There are too few samples to take every value of {key}. Raise sweep.samples."
            for key in self._scenarios.left_out()
        ]
        return [*warnings_of(self), *unused]

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": 1,
            "version": version(),
            "name": self._study["name"],
            "job": "score" if self._scenarios.scores_plan else "optimize",
            "keys": [axis.key for axis in self._scenarios.axes],
            "scenarios": list(self),
            "notes": list(self._notes),
            "warnings": self.warnings,
        }

    def summary(self) -> str:
        return summary_of(self, self._study, self._scenarios.scores_plan, self._priced, self._notes)

    def to_frame(self) -> "DataFrame":
        """The rows of sweep.csv."""
        from pandas import DataFrame

        return DataFrame(self._rows(), columns=header_of(self._rows()))  # type: ignore[arg-type]

    def figures(self) -> "dict[str, Figure]":
        """Those of p_ts, cost, heat_map and fronts that have something to show, the main one first."""
        return dict(self._figures())

    def figure(self) -> "Figure":
        """P_ts against each key, or for a search the cost of reaching the target."""
        for _, figure in self._figures():
            return figure
        raise InputError("No scenario has a result, so there is nothing to draw. The table gives the reasons.")

    def write(self, out: str | os.PathLike[str]) -> list[Path]:
        """All files or none."""
        from ...showing.charts.canvas import figure_bytes

        header = header_of(self._rows())
        contents = {"sweep.csv": csv_bytes(header, ([row.get(name) for name in header] for row in self._rows()))}
        if not self._scenarios.scores_plan:
            keys = [axis.key for axis in self._scenarios.axes]
            points = (
                [scenario["scenario"], *map(cell, scenario["values"].values()), *map(point.get, FRONT_COLUMNS)]
                for scenario in self
                for point in scenario.get("front", ())
            )
            contents["sweep_fronts.csv"] = csv_bytes(["scenario", *keys, *FRONT_COLUMNS], points)
        for name, figure in self._figures():
            for kind in _KINDS:
                contents[f"sweep_{name}.{kind}"] = figure_bytes(figure, kind)
                figure.set_layout_engine(None)  # laying it out again would take as long as drawing it
        return write_files(Path(out), contents, remove=FILES)

    def __repr__(self) -> str:
        return self.summary()

    @cached_property
    def _priced(self) -> bool:
        """Where nothing has a price, specimens stand in for cost."""
        return not is_free(self._study) or any(entry["score"]["cost"]["median"] for entry in self if "score" in entry)

    def _rows(self) -> Iterator[dict[str, Any]]:
        return (row_of(scenario, self._scenarios.scores_plan) for scenario in self)

    def _figures(self) -> "Iterator[tuple[str, Figure]]":
        from .chart_data import plot_data
        from .charts import sweep_figures

        return sweep_figures(plot_data(self, self._scenarios, self._study, self._priced))
