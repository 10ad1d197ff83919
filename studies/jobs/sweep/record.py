"""The record of a sweep, and its files."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ...errors import InputError
from ...showing.plan_words import is_free
from ...showing.serial import csv_bytes
from ...version import version
from ..record import Charts, Record, Tables, figure_files
from .scenarios import Scenarios
from .summary import FRONT_COLUMNS, cell, header_of, row_of, stated, summary_of, warnings_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Record):
    """Its table is sweep.csv. Its figures are those of p_ts, cost, heat_map and fronts that have something to show."""

    FILES = (
        "sweep.csv",
        "sweep_fronts.csv",
        *figure_files("sweep_p_ts", "sweep_cost", "sweep_heat_map", "sweep_fronts"),
    )
    _PREFIX = "sweep_"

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

    def figure(self, name: str | None = None, /) -> "Figure":
        """P_ts against each key, or for a search the cost of reaching the target."""
        if name is not None:
            return super().figure(name)
        for _, figure in self._figures():
            return figure
        raise InputError("No scenario has a result, so there is nothing to draw. The table gives the reasons.")

    def _tables(self) -> Tables:
        header = header_of(self._rows())
        return {"sweep": [{name: row.get(name) for name in header} for row in self._rows()]}

    def _charts(self) -> Charts:
        return {name: lambda drawn=figure: drawn for name, figure in self._figures()}

    def _documents(self) -> dict[str, bytes]:
        """Row by row, as the fronts of a large sweep have millions of points."""
        if self._scenarios.scores_plan:
            return {}
        points = (
            [scenario["scenario"], *map(cell, scenario["values"].values()), *map(point.get, FRONT_COLUMNS)]
            for scenario in self
            for point in scenario.get("front", ())
        )
        keys = [axis.key for axis in self._scenarios.axes]
        return {"sweep_fronts.csv": csv_bytes(["scenario", *keys, *FRONT_COLUMNS], points)}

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
