"""The stresses that a job asks a table for."""

from dataclasses import dataclass


@dataclass(frozen=True)
class StressColumn:
    """`name` finds the column, unless `column` gives its header. Its loads are converted to `unit`, if there is one."""

    name: str
    column: str | None = None
    unit: str | None = None
    is_temperature: bool = False
