"""The [plan] of a study."""

from typing import Annotated, Any

from pydantic import Field, ValidationInfo, field_validator

from .fields import (
    LISTED,
    MAX_LEVELS,
    MAX_STAGES,
    Count,
    Load,
    Part,
    Positive,
    Runout,
    Specimens,
    Table,
    Whole,
    at_most,
    key,
)

_PER_LEVEL = at_most(MAX_LEVELS, "levels")
Stage = Annotated[tuple[Whole, ...], Field(min_length=1), _PER_LEVEL, LISTED]


class PlanTable(Table):
    loads: Annotated[tuple[Load, ...], _PER_LEVEL, LISTED] | None = key("Loads", "Of each level.", unit="{load}")
    specimens: Annotated[tuple[Specimens, ...], Field(min_length=1), _PER_LEVEL, LISTED] | None = key(
        "Specimens", "At each level."
    )
    stages: Annotated[tuple[Stage, ...], Field(min_length=1), at_most(MAX_STAGES, "stages")] | None = key(
        "Stages", "Or: a list for each stage, with the specimens that it adds at each level.", rare=True
    )
    runout: tuple[Runout, ...] | None = key(
        "Run-outs", "The life at which survivors come off; inf for none.", unit="{life}"
    )
    failures: tuple[Count, ...] | None = key("Failures", "Or: the failure at which each level stops.", rare=True)
    sudden_death: tuple[Count, ...] | None = key(
        "Sudden death", "Or: the size of the groups, each of which stops at its first failure.", rare=True
    )
    failures_allowed: Whole | None = key(
        "Failures allowed", "Marks a success run, which passes with so many.", rare=True
    )
    lifetimes: Positive | None = key("Lifetimes", "A success run lasts for so many required lives.", rare=True)
    looks: Annotated[tuple[Positive, ...], Field(min_length=1), at_most(MAX_STAGES - 1, "looks"), LISTED] | None = key(
        "Looks", "The hours on the clock at which the test is judged before its end.", unit="h", rare=True
    )
    spending: Annotated[tuple[Part, ...], LISTED] | None = key(
        "Spending", "For each look and the end: the share of 1 − confidence used up by then. The last is 1.", rare=True
    )
    give_up: Annotated[tuple[Part, ...], LISTED] | None = key(
        "Giving up", "For each look: the share of the planned product's tests given up by then.", rare=True
    )

    @field_validator("runout", "failures", "sudden_death", mode="before")
    @classmethod
    def _for_every_level(cls, value: Any, info: ValidationInfo) -> Any:
        """One number, without brackets, holds for all levels."""
        if value is None or isinstance(value, list | tuple):
            return value
        return [value] * len(info.data.get("specimens") or (info.data.get("stages") or [[0]])[0])

    @property
    def is_success_run(self) -> bool:
        return self.failures_allowed is not None or self.lifetimes is not None

    @property
    def counts(self) -> tuple[int, ...]:
        """The specimens at each level, of all stages."""
        return tuple(map(sum, zip(*self.stages, strict=False))) if self.stages else self.specimens or ()

    @property
    def look_count(self) -> int:
        """Before the end."""
        return len(self.stages) - 1 if self.stages else len(self.looks or ())
