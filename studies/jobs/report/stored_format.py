"""What a stored result must hold to be drawn. Fields that are not named here may come and go."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from ....models.life.distributions import DISTRIBUTIONS
from ....models.life.laws import LAWS
from ...showing.numbers import listed
from ...showing.plan_words import TEXTBOOK_TITLES
from .stored_plan import (
    Amount,
    Count,
    Index,
    Load,
    Many,
    Named,
    Part,
    Positive,
    Scored,
    Share,
    Slopes,
    alike,
    among,
    require,
)

Pick = Literal["best", "cheapest", "fastest"]
Pair = Annotated[list[float], Field(min_length=2, max_length=2)]


class Picks(Part):
    best: Scored | None
    cheapest: Scored | None
    fastest: Scored | None


class Saving(Part):
    cost: float
    hours: float | None
    specimens: int


class Textbook(Part):
    name: Annotated[str, among(TEXTBOOK_TITLES)]
    score: Scored | None
    saving: Saving | None


class ByLevels(Part):
    levels: Count
    best: Scored | None
    cheapest: Scored | None


class WithoutStages(Part):
    score: Scored
    saving: Saving | None


class SuccessRun(Part):
    specimens: Count
    p_ts: Share
    obstacles: Many[Literal["budget", "specimens", "loads"]]
    score: Scored | None


class Remedy(Part):
    limits: Many[str]
    score: Scored


class Agreement(Part):
    mean_difference: Amount
    largest_difference: Amount
    spearman: float | None
    surrogate: Many[Share]
    simulated: Many[Share]

    @model_validator(mode="after")
    def _paired(self) -> Self:
        return alike(self, self.surrogate, self.simulated)


class Batch(Part):
    level: Index
    specimens: Count
    rig: Annotated[Index, Field(lt=5000)]
    stage: Index = 0
    start: Amount
    end: Amount


class Distributions(Part):
    edges: Annotated[Many[float], Field(min_length=2)]
    null: Many[Share]
    planning: Many[Share]

    @model_validator(mode="after")
    def _for_each_bin(self) -> Self:
        return alike(self, self.edges[1:], self.null, self.planning)


class End(Part):
    value: float
    safety_distance: float
    p_ts: Share


class Corner(Part):
    pass_rate: Share


class Sensitivity(Part):
    ends: Named[str, Annotated[Many[End], Field(min_length=2, max_length=2)]]
    averaged: Share
    chance_of_no_margin: Share
    worst_corner: Corner


class AtLife(Part):
    life_factor: Positive
    p_ts: Share


class Details(Part):
    schedule: Annotated[Many[Batch], Field(min_length=1)]
    distributions: Distributions | None
    sensitivity: Sensitivity | None
    over_life: Many[AtLife] = Field([])


class Spectrum(Part):
    loads: Annotated[Many[Load], Field(min_length=1)]
    amounts: Many[Amount]

    @model_validator(mode="after")
    def _for_each_load(self) -> Self:
        return alike(self, self.loads, self.amounts)


class Line(Part):
    b0: float
    b1: Slopes
    sigma: Positive


class Model(Line):
    modes: Named[str, Line] = Field({})
    margin: float
    spectrum: Spectrum


class Law(Part):
    """A table that may name a law: [life], a stress or a mode."""

    law: str = "none"
    distribution: Annotated[str, among(DISTRIBUTIONS)] = "weibull"
    load_unit: str = ""

    @model_validator(mode="after")
    def _known(self) -> Self:
        law = next((law for law in LAWS.values() if self.law in (law.name, *law.spellings)), None)
        if law is None:
            raise ValueError(f"law must be one of {', '.join(LAWS)}")
        units = law.units or [self.load_unit]
        is_stated = "load_unit" in self.model_fields_set
        require(self.load_unit in units or not is_stated, f"load_unit must be {listed(units, 'or')}")
        return self


class Life(Law):
    life_unit: str
    miner: str = "elementary"
    knee_load: Positive = 1.0


class Requirement(Part):
    reliability: Share = 0.9
    confidence: Share
    life: Positive = 1.0
    load: Load = 0.0


class Lab(Part):
    load_range: Pair = Field([0.0, 0.0])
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
    stress: Named[str, Law] = Field({})
    mode: Named[str, Law] = Field({})
    requirement: Requirement
    lab: Lab
    cost: Cost
    budget: Budget
    search: Search
    uncertainty: dict[str, Any] = Field({})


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
    safe_alternative: Scored | None = None
    without_tolerances: Scored | None = None
    without_stages: WithoutStages | None = None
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
        require(self.recommended == expected and bool(picks) == ("best" in picks), "recommended and picks disagree")
        require(len({scored.hours is None for scored in self.front}) < 2, "only some plans of the front have hours")
        for name, scored in picks.items():
            require(scored in self.front, f"picks.{name} is not on the front")
            require(name in self.details, f"details.{name} is missing")
            counts = dict.fromkeys(range(len(scored.plan.specimens)), 0)
            for batch in self.details[name].schedule:
                counts[batch.level] = counts.get(batch.level, 0) + batch.specimens
            require([*counts.values()] == scored.plan.specimens, f"details.{name}.schedule is not that of its plan")
        return self
