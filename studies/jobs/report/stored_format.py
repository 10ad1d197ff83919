"""What a stored result must hold to be drawn. Fields that are not named here may come and go."""

from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from ....models.life.distributions import DISTRIBUTIONS
from ....models.life.laws import LAWS
from ....objectives.success.rules import RULES
from ...showing.plan_words import TEXTBOOK_TITLES

Pick = Literal["best", "cheapest", "fastest"]
Share = Annotated[float, Field(ge=-1e-9, le=1 + 1e-9)]
Amount = Annotated[float, Field(ge=0)]
Positive = Annotated[float, Field(gt=0)]
Count = Annotated[int, Field(ge=1)]
Index = Annotated[int, Field(ge=0)]
Pair = Annotated[list[float], Field(min_length=2, max_length=2)]


def _among(names: Any) -> AfterValidator:
    def check(name: str) -> str:
        _require(name in names, f"must be one of {', '.join(names)}")
        return name

    return AfterValidator(check)


def _require(holds: Any, fault: str) -> None:
    if not holds:
        raise ValueError(fault)


def _alike(part: Any, *lists: list[Any] | None) -> Any:
    _require(len({len(each) for each in lists if each is not None}) == 1, "its lists differ in length")
    return part


def _few(entries: Any) -> Any:
    _require(not isinstance(entries, dict) or len(entries) <= 100, "has more than 100 entries")
    return entries


# A message for each entry of a long list or table would take a thousand times the memory of the file.
Key = TypeVar("Key")
Entry = TypeVar("Entry")
Many = Annotated[list[Entry], Field(fail_fast=True)]
Named = Annotated[dict[Key, Entry], BeforeValidator(_few)]


class Part(BaseModel):
    """A field with a default may be absent, but is null only where its type says so."""

    model_config = ConfigDict(strict=True, allow_inf_nan=False)


class Plan(Part):
    loads: Many[float] | None
    specimens: Annotated[Many[Annotated[Count, Field(le=5000)]], Field(min_length=1, max_length=6)]
    runout: Many[Positive | None] | None
    failures: Many[Count] | None
    sudden_death: Many[Count] | None = None
    failures_allowed: Index = 0
    lifetimes: Positive = 1.0

    @model_validator(mode="after")
    def _for_each_level(self) -> Self:
        return _alike(self, self.specimens, self.loads, self.runout, self.failures, self.sudden_death)


class Spread(Part):
    median: Amount
    upper: Amount


class Scored(Part):
    plan: Plan
    rule: Annotated[str, _among(RULES)]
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

    @model_validator(mode="after")
    def _whole(self) -> Self:
        is_run = "failures_allowed" in self.plan.model_fields_set
        for name in ("test_time",) if is_run else ("critical_value", "critical_life_ratio"):
            _require(name in self.model_fields_set, f"{name} is missing")
        _require(self.rule in self.p_ts, f"p_ts.{self.rule} is missing")
        return self


class Picks(Part):
    best: Scored | None
    cheapest: Scored | None
    fastest: Scored | None


class Saving(Part):
    cost: float
    hours: float | None
    specimens: int


class Textbook(Part):
    name: Annotated[str, _among(TEXTBOOK_TITLES)]
    score: Scored | None
    saving: Saving | None


class ByLevels(Part):
    levels: Count
    best: Scored | None
    cheapest: Scored | None


class SuccessRun(Part):
    specimens: Count
    p_ts: Share
    obstacles: Many[Literal["budget", "specimens", "loads"]]
    score: Scored | None


class Remedy(Part):
    limits: Many[Literal["cost", "hours", "specimens"]]
    score: Scored


class Agreement(Part):
    mean_difference: Amount
    largest_difference: Amount
    spearman: float | None
    surrogate: Many[Share]
    simulated: Many[Share]

    @model_validator(mode="after")
    def _paired(self) -> Self:
        return _alike(self, self.surrogate, self.simulated)


class Batch(Part):
    level: Index
    specimens: Count
    rig: Annotated[Index, Field(lt=5000)]
    start: Amount
    end: Amount


class Distributions(Part):
    edges: Annotated[Many[float], Field(min_length=2)]
    null: Many[Share]
    planning: Many[Share]

    @model_validator(mode="after")
    def _for_each_bin(self) -> Self:
        return _alike(self, self.edges[1:], self.null, self.planning)


class End(Part):
    value: float
    safety_distance: float
    p_ts: Share


class Corner(Part):
    slope: float
    scatter: float
    pass_rate: Share


class Sensitivity(Part):
    ends: Named[Literal["life", "slope", "scatter"], Annotated[Many[End], Field(min_length=2, max_length=2)]]
    averaged: Share
    chance_of_no_margin: Share
    worst_corner: Corner


class Details(Part):
    schedule: Annotated[Many[Batch], Field(min_length=1)]
    distributions: Distributions | None
    sensitivity: Sensitivity | None


class Spectrum(Part):
    loads: Annotated[Many[float], Field(min_length=1)]
    amounts: Many[Amount]

    @model_validator(mode="after")
    def _for_each_load(self) -> Self:
        return _alike(self, self.loads, self.amounts)


class Model(Part):
    b0: float
    b1: float
    sigma: Positive
    margin: float
    spectrum: Spectrum


class Life(Part):
    law: Annotated[str, _among(LAWS)]
    distribution: Annotated[str, _among(DISTRIBUTIONS)]
    load_unit: str
    life_unit: str
    miner: str
    knee_load: Positive = 1.0

    @model_validator(mode="after")
    def _has_degrees(self) -> Self:
        *others, last = units = LAWS[self.law].units or [self.load_unit]
        _require(self.load_unit in units, f"load_unit must be {', '.join(others)} or {last}")
        return self


class Requirement(Part):
    reliability: Share
    confidence: Share
    life: Positive = 1.0
    load: float = 0.0


class Lab(Part):
    load_range: Pair = [0.0, 0.0]
    inspect_every: Positive = 1.0


class Cost(Part):
    currency: str
    per_specimen: Amount
    per_level: Amount
    per_rig_hour: Amount
    per_life_unit: Amount
    per_day: Amount


class Budget(Part):
    cost: Positive = 1.0
    hours: Positive = 1.0
    certainty: Share


class Search(Part):
    target: Share
    robust: bool


class Study(Part):
    name: str
    life: Life
    requirement: Requirement
    lab: Lab
    cost: Cost
    budget: Budget
    search: Search
    uncertainty: dict[str, Any] = {}


class StoredResult(Part):
    version: str
    seed: int
    status: Literal["target_reached", "target_out_of_reach", "no_plan", "no_margin"]
    safety_distance: float
    recommended: Pick | None
    picks: Picks
    front: Many[Scored]
    textbook: Many[Textbook]
    by_levels: Many[ByLevels]
    success_run: SuccessRun | None
    remedies: Many[Remedy]
    agreement: Agreement | None
    details: Named[Pick, Details]
    notes: Many[str]
    warnings: Many[str]
    advice: Many[str]
    model: Model
    study: Study

    @model_validator(mode="after")
    def _of_one_piece(self) -> Self:
        picks: dict[Any, Scored] = {name: scored for name, scored in self.picks if scored}
        expected = next((name for name in ("cheapest", "best") if name in picks), None)
        _require(self.recommended == expected and bool(picks) == ("best" in picks), "recommended and picks disagree")
        _require(len({scored.hours is None for scored in self.front}) < 2, "only some plans of the front have hours")
        for name, scored in picks.items():
            _require(scored in self.front, f"picks.{name} is not on the front")
            _require(name in self.details, f"details.{name} is missing")
            counts = dict.fromkeys(range(len(scored.plan.specimens)), 0)
            for batch in self.details[name].schedule:
                counts[batch.level] = counts.get(batch.level, 0) + batch.specimens
            _require([*counts.values()] == scored.plan.specimens, f"details.{name}.schedule is not that of its plan")
        return self
