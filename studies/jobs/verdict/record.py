"""What `verdict` returns."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ....objectives.judging.success_verdict import SuccessVerdict
from ....objectives.judging.verdict import LifeVerdict
from ...reading.study.resolving import Resolved
from ...reading.tables.results import ResultsTable
from ...showing.serial import plain
from ...showing.text import Json
from ..record import Charts, Record, Tables, figure_files
from .summary import verdict_summary
from .verdict_json import PASSED, verdict_json


@dataclass(frozen=True, eq=False, repr=False)
class Verdict(Record):
    """Its table has a row for each level as it was run."""

    FILES = ("verdict.json", *figure_files("verdict"), "verdict.pdf", "verdict.html")

    _resolved: Resolved
    _table: ResultsTable
    _outcome: LifeVerdict | SuccessVerdict
    _checksums: Mapping[str, str]  # SHA-256, by what it is of

    @property
    def status(self) -> str:
        """One of passed, not_passed, inconclusive, go_on, give_up and running."""
        return self._outcome.status

    @property
    def passed(self) -> bool | None:
        """None if the test is inconclusive, or not decided yet."""
        return PASSED.get(self.status)

    @property
    def life_ratio(self) -> float | None:
        """The estimated reliable life over the required life. None where there is no finite estimate."""
        return self._json["life_ratio"]

    def summary(self) -> str:
        return verdict_summary(self._json, self._study)

    def _tables(self) -> Tables:
        return {"levels": self._json["levels"]}

    def _charts(self) -> Charts:
        from .charts import verdict_figure

        return {"verdict": lambda: verdict_figure(self._json, self._study, self._outcome)}

    def _documents(self) -> Mapping[str, bytes]:
        from .document import report_of
        from .page import page_bytes
        from .pdf import pdf_bytes

        report = report_of(self._json, self._study, self._outcome, self._checksums, datetime.date.today())
        return {"verdict.pdf": pdf_bytes(report), "verdict.html": page_bytes(report)}

    @cached_property
    def _study(self) -> Json:
        return plain(self._resolved.study.to_dict())

    @cached_property
    def _json(self) -> dict[str, Any]:
        return verdict_json(self._resolved, self._study, self._table, self._outcome)
