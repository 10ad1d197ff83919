"""The ways in which a finished test can differ from its plan."""

from dataclasses import dataclass
from typing import Literal

from ...models.arrays import Array

Kind = Literal[
    "missing_level",
    "extra_level",
    "load",
    "specimens",
    "stopped_early",  # unbroken specimens came off before they were due
    "stopped_late",
    "failure_count",  # the level saw another number of failures than it was to stop at
    "groups",  # of sudden death
    "inspections",  # failures lie in other intervals than the lab's
    "found_off_schedule",  # failures were found at other inspections than the lab's
    "not_inspected",
]


@dataclass(frozen=True)
class Deviation:
    kind: Kind
    load: float | None = None  # of the level, as it was run
    planned: float | None = None  # what the plan says: a load, a count or a life
    count: int = 0  # the specimens, failures or groups that it concerns
    span: tuple[float, float] | None = None  # their lives, intervals or group sizes


def span_of(values: Array) -> tuple[float, float]:
    return float(values.min()), float(values.max())
