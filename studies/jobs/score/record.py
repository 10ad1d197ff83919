"""What `score` returns."""

from dataclasses import dataclass
from typing import Any

from ...showing.plan_table import plan_table
from ..record import Charts, Record, Tables
from .summary import score_summary


@dataclass(frozen=True, repr=False)
class ScoredPlan(Record):
    """Its figure is the tornado plot if the study has an uncertainty, else the two distributions that decide P_ts."""

    FILES = ("score.json", "score.png")

    _json: dict[str, Any]
    _study: dict[str, Any]
    _details: dict[str, Any]

    @property
    def p_ts(self) -> float:
        """Under the study's rule."""
        return self._json["p_ts"][self._json["rule"]]

    def summary(self) -> str:
        return score_summary(self._json, self._study)

    def _tables(self) -> Tables:
        header, (row,) = plan_table([self._json], {})
        return {"plan": [dict(zip(header, row, strict=True))]}

    def _charts(self) -> Charts:
        from .charts import scored_plan_figure

        return {"score": lambda: scored_plan_figure(self._json, self._study, self._details)}
