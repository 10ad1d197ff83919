"""What a stored score of one plan must hold. Fields that are not named here may come and go."""

from typing import Annotated, Any, Self, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Discriminator, Field, Tag, model_validator

from ....objectives.success.rules import RULES

Share = Annotated[float, Field(ge=-1e-9, le=1 + 1e-9)]
Amount = Annotated[float, Field(ge=0)]
Positive = Annotated[float, Field(gt=0)]
Count = Annotated[int, Field(ge=1)]
Index = Annotated[int, Field(ge=0)]


def among(names: Any) -> AfterValidator:
    def check(name: str) -> str:
        require(name in names, f"must be one of {', '.join(names)}")
        return name

    return AfterValidator(check)


def require(holds: Any, fault: str) -> None:
    if not holds:
        raise ValueError(fault)


def alike(part: Any, *lists: list[Any] | None) -> Any:
    require(len({len(each) for each in lists if each is not None}) == 1, "its lists differ in length")
    return part


def _few(entries: Any) -> Any:
    require(not isinstance(entries, dict) or len(entries) <= 100, "has more than 100 entries")
    return entries


# A message for each entry of a long list or table would take a thousand times the memory of the file.
Key = TypeVar("Key")
Entry = TypeVar("Entry")
Many = Annotated[list[Entry], Field(fail_fast=True)]
Named = Annotated[dict[Key, Entry], BeforeValidator(_few)]

# Pydantic puts a union's tag into the place of an error. Angle brackets tell it from a key.
_ONE_OR_SEVERAL = Discriminator(lambda value: "<several>" if isinstance(value, dict | list) else "<one>")
Load = Annotated[Annotated[float, Tag("<one>")] | Annotated[Named[str, float], Tag("<several>")], _ONE_OR_SEVERAL]
Slopes = Annotated[Annotated[float, Tag("<one>")] | Annotated[Many[float], Tag("<several>")], _ONE_OR_SEVERAL]


class Part(BaseModel):
    """A field with a default may be absent, but is null only where its type says so."""

    model_config = ConfigDict(strict=True, allow_inf_nan=False, defer_build=True)


class Plan(Part):
    loads: Many[Load] | None
    specimens: Annotated[Many[Annotated[Count, Field(le=5000)]], Field(min_length=1, max_length=12)]
    runout: Many[Positive | None] | None
    failures: Many[Count] | None
    sudden_death: Many[Count] | None = None
    failures_allowed: Index = 0
    lifetimes: Positive = 1.0
    stages: Many[Many[Index]] = []
    looks: Many[Positive] = []

    @model_validator(mode="after")
    def _for_each_level(self) -> Self:
        return alike(self, self.specimens, self.loads, self.runout, self.failures, self.sudden_death, *self.stages)


class Spread(Part):
    median: Amount
    upper: Amount
    mean: Amount = 0.0


class Look(Part):
    pass_mark: float | None
    give_up_mark: float | None
    chance: Share
    chance_of_passing: Share
    cost: Amount
    hours: Amount | None


class SeenMode(Part):
    expected_failures: Many[Amount]
    share_of_field_failures: Share


class Mistaken(Part):
    p_ts: Share
    pass_rate_at_s_0: Share


class WhatIf(Part):
    twice_the_life: Share
    four_times_the_life: Share
    worst_pass_rate_at_s_0: Share
    worst_corner: Named[str, Any]
    other_distribution: Mistaken
    curved_line: Mistaken


class Scored(Part):
    plan: Plan
    rule: Annotated[str, among(RULES)]
    p_ts: Named[str, Share]
    p_ts_averaged: Share = 0.0
    standard_error: Amount
    inconclusive: Share
    pass_rate_at_s_0: Share
    cost: Spread
    hours: Spread | None
    within_budget: bool
    iterations: Count
    test_time: Positive = 1.0
    critical_value: float | None = None
    critical_life_ratio: Amount | None = None
    stages: Annotated[Many[Look], Field(max_length=12)] = []
    modes: Named[str, SeenMode] = {}
    what_if: WhatIf | None = None

    @model_validator(mode="after")
    def _whole(self) -> Self:
        is_run = "failures_allowed" in self.plan.model_fields_set
        for name in ("test_time",) if is_run else ("critical_value", "critical_life_ratio"):
            require(name in self.model_fields_set, f"{name} is missing")
        require(self.rule in self.p_ts, f"p_ts.{self.rule} is missing")
        return alike(self, self.plan.specimens, *(mode.expected_failures for mode in self.modes.values()))
