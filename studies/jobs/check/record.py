"""What `check` returns."""

from dataclasses import dataclass
from typing import Any

from ..record import Record, Tables
from .summary import checked_summary


@dataclass(frozen=True, repr=False)
class Checked(Record):
    """Its table has the points of the life curves."""

    _json: dict[str, Any]

    @property
    def valid(self) -> bool:
        return self._json["valid"]

    def summary(self) -> str:
        return checked_summary(self._json)

    def _tables(self) -> Tables:
        rows = [
            {"curve": curve["title"], "line": line["name"], "life": life, "value": value}
            for curve in self._json["curves"]
            for line in curve["lines"]
            for life, value in line["points"]
        ]
        return {"curves": rows}
