"""The record of a search, and its files."""

import copy
import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...showing.files import write_files
from ...showing.plan_table import plan_frame
from ...showing.serial import json_text
from ..report.bundle import REPORT_FILES, report_files
from ..report.lab_entries import check_not_filled_in
from .summary import result_summary

if TYPE_CHECKING:
    import optuna
    from matplotlib.figure import Figure
    from pandas import DataFrame

FILES = ("result.json", "recommended.toml", *REPORT_FILES)


@dataclass(frozen=True)
class Result:
    """What `optimize` returns. Plans are dictionaries, as in result.json."""

    _json: dict[str, Any]
    _recommended_toml: str | None
    optuna_study: "optuna.Study | None"

    @property
    def status(self) -> str:
        """One of target_reached, target_out_of_reach, no_plan and no_margin."""
        return self._json["status"]

    @property
    def front(self) -> list[dict[str, Any]]:
        return copy.deepcopy(self._json["front"])

    @property
    def picks(self) -> dict[str, Any]:
        return copy.deepcopy(self._json["picks"])

    @property
    def recommended(self) -> dict[str, Any] | None:
        return self.picks.get(self._json["recommended"])

    @property
    def warnings(self) -> list[str]:
        return list(self._json["warnings"])

    def to_dict(self) -> dict[str, Any]:
        return json.loads(json.dumps(self._json))

    def summary(self) -> str:
        return result_summary(self._json)

    def to_frame(self) -> "DataFrame":
        """The front."""
        return plan_frame(self._json["front"], self._json["picks"])

    def figure(self) -> "Figure":
        """The Pareto plot."""
        from ..report.charts.pareto import pareto_figure

        return pareto_figure(self._json)

    def write(self, out: str | os.PathLike[str]) -> list[Path]:
        """All files or none. An earlier recommended.toml is removed if there is no recommendation now."""
        check_not_filled_in(Path(out))
        contents = {"result.json": json_text(self._json).encode(), **report_files(self._json)}
        if self._recommended_toml is not None:
            contents["recommended.toml"] = self._recommended_toml.encode()
        return write_files(Path(out), contents, remove=FILES)

    def __repr__(self) -> str:
        return self.summary()
