"""The ways in which a finished test can differ from its plan."""

from dataclasses import dataclass
from typing import Literal

from ...models.arrays import Array
from ...models.life.stresses import Load, as_load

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
    load: Load | None = None  # of the level, as it was run
    planned: Load | None = None  # what the plan says: a load, a count or a life
    count: int = 0  # the specimens, failures or groups that it concerns
    span: tuple[Load, Load] | None = None  # their lives, intervals or group sizes
    stage: int | None = None  # from 0, in a test whose stages add specimens


def span_of(values: Array) -> tuple[Load, Load]:
    return as_load(values.min(axis=0)), as_load(values.max(axis=0))
