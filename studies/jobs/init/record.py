"""What `init` returns."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from ..record import Record
from .summary import started_summary


@dataclass(frozen=True, repr=False)
class Started(Record):
    path: Path
    example: str

    def summary(self) -> str:
        return started_summary(self.path, self.example)

    @cached_property
    def _json(self) -> dict[str, Any]:
        return {"path": str(self.path), "example": self.example}
