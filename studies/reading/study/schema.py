"""A study as plain validated data. Checks across keys are in checks.py."""

import math
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, Field, Tag

from ....models.testing.stopping import CENSORING
from ....objectives.success.rules import DEFAULT_RULE, RULES
from ...showing import study_view
from .. import spellings
from .fields import (
    ASCENDING,
    LIMIT,
    LISTED,
    MAX_CONDITIONS,
    MAX_ITERATIONS,
    MAX_MODES,
    MAX_SEARCH_LEVELS,
    MAX_STAGES,
    MAX_STRESSES,
    MAX_TRIALS,
    Choices,
    Count,
    Load,
    Name,
    NotNegative,
    Positive,
    Real,
    Share,
    Span,
    Specimens,
    Table,
    TableWithBLives,
    Text,
    Whole,
    at_most,
    key,
    one_of,
    table_or,
)
from .files import Spectrum
from .plan_table import PlanTable
from .product_tables import InteractionTable, LifeTable, Line, ModeTable, StressTable, UncertaintyTable

_BOTH_ENDS = BeforeValidator(lambda value: [value, value] if isinstance(value, int) else value)
_UP_TO = BeforeValidator(lambda value: [1, value] if isinstance(value, int) else value)
_LIMITS = {"ge": "minimum", "gt": "exclusiveMinimum", "le": "maximum", "lt": "exclusiveMaximum"}

RuleName = Annotated[
    str, BeforeValidator(lambda text: spellings.choice(text, dict.fromkeys(RULES, ()))), Choices(RULES)
]
Censoring = Annotated[str, one_of(dict.fromkeys(CENSORING, ())), Choices(CENSORING)]
Levels = Annotated[Count, at_most(MAX_SEARCH_LEVELS, "levels")]
StageCount = Annotated[Count, at_most(MAX_STAGES, "stages")]
Box = dict[str, Annotated[tuple[Annotated[float, Field(allow_inf_nan=True)], ...], LISTED]]
Pace = Annotated[Annotated[Positive, Tag("<number>")] | Annotated[dict[str, Real], Tag("<table>")], table_or("number")]


class RequirementTable(TableWithBLives):
    reliability: Share | None = key("Reliability", "The share of parts that must outlive the required life.")
    confidence: Share = key("Confidence", "How surely the test must show that.", ...)
    spectrum: Spectrum | None = key("Field spectrum", "What one required life holds: loads with amounts, or a file.")
    life: Positive | None = key("Required life", "At one field load, in place of a spectrum.", unit="{life}")
    load: Load | None = key("Field load", "The load at which the required life holds.", unit="{load}")
    b10_life: Positive | None = key(
        "B10 life", "In place of reliability and life. Any other bN_life serves too.", unit="{life}", rare=True
    )
    l10_life: Positive | None = key("L10 life", "Or: the B10 life, as bearings call it.", unit="{life}", rare=True)
    mtbf: Positive | None = key("MTBF", "Or: the mean life, where the shape is known.", unit="{life}", rare=True)
    fit_rate: Positive | None = key(
        "Failure rate", "Or: failures in 10⁹ hours, on average over the life or the spectrum.", unit="FIT", rare=True
    )
    safety_distance: Annotated[Real, Field(lt=1)] | None = key(
        "Safety distance", "A what-if: all amounts are scaled until the product has this s.", rare=True
    )
    history: bool | None = key(
        "Spectrum is a time history",
        "The spectrum's file holds a load against time: add up the time at each.",
        rare=True,
    )
    rule: RuleName = key(
        "Rule", "How the test is judged. calibrated_likelihood holds even if planning values are wrong.", DEFAULT_RULE
    )


class LabTable(Table):
    load_range: Span | None = key("Load range", "The lowest and the highest load that the lab may set.", unit="{load}")
    load_step: Positive | None = key("Load step", "The lab sets the lowest load plus whole steps.", unit="{load}")
    conditions: Annotated[tuple[Load, ...], Field(min_length=1), at_most(MAX_CONDITIONS, "loads"), LISTED] | None = key(
        "Conditions", "The only loads that the lab can set, in place of ranges.", unit="{load}", rare=True
    )
    avoid: Annotated[tuple[Box, ...], at_most(MAX_CONDITIONS, "boxes"), LISTED] | None = key(
        "Loads to avoid", "Boxes that the lab cannot set: [low, high] by stress, ends included.", rare=True
    )
    rigs: Annotated[Count | None, LIMIT] = key("Rigs", "Machines or chambers. Without it, as many as needed.")
    slots: Count = key("Slots", "Specimens on one rig, all at one load.", 1)
    life_per_hour: Positive | None = key("Speed", "The life that a specimen runs in an hour.", unit="{life}/h")
    hours_per_life_unit: Pace | None = key(
        "Length of a cycle", "Or: base hours, plus a factor times the load for each stress named.", unit="h", rare=True
    )
    hours_per_week: Annotated[Positive, Field(le=168)] = key(
        "Hours a week",
        "The hours that rigs run. Durations and time budgets are calendar time.",
        168.0,
        unit="h",
        rare=True,
    )
    max_specimens: Annotated[Specimens | None, LIMIT] = key("Specimens available", "The most that a test may use.")
    inspect_every: Positive | None = key(
        "Inspection interval", "Failures are seen only at inspections this far apart.", unit="{life}", rare=True
    )


class CostTable(Table):
    currency: Text = key("Currency", "A label, such as EUR.", "")
    per_specimen: NotNegative = key("Per specimen", "The price of each specimen.", 0.0, unit="{currency}")
    per_level: NotNegative = key("Per level", "For setting up each load.", 0.0, unit="{currency}")
    per_rig_hour: NotNegative = key("Per rig hour", "For each hour that a rig is busy.", 0.0, unit="{currency}/h")
    per_life_unit: NotNegative = key(
        "Per life unit", "For the life that each specimen runs.", 0.0, unit="{currency}/{life}", rare=True
    )
    per_day: NotNegative = key("Per day", "For each day until the test ends.", 0.0, unit="{currency}/day", rare=True)


class BudgetTable(Table):
    cost: Annotated[Positive | None, LIMIT] = key("Money", "The most that the test may cost.", unit="{currency}")
    hours: Annotated[Positive | None, LIMIT] = key("Time", "The longest that it may take, on the calendar.", unit="h")
    certainty: Share = key("Certainty", "How surely cost and duration must stay within their limits.", 0.9, rare=True)


class SearchTable(Table):
    target: Share = key("Target", "The chance of success that is worth paying for.", 0.8)
    stages: Annotated[tuple[StageCount, StageCount], _UP_TO, ASCENDING] = key(
        "Stages", "The fewest and the most times that a test is judged, its end included.", (1, 1)
    )
    better_life: Annotated[Real, Field(ge=1, le=100)] = key(
        "Better product",
        "A product with this many times the planned life must pass too. 1 turns it off.",
        2.0,
        rare=True,
    )
    levels: Annotated[tuple[Levels, Levels], _BOTH_ENDS, ASCENDING] = key(
        "Levels", "The fewest and the most loads. The default rises with several unknown slopes.", (1, 4), rare=True
    )
    min_spacing: Annotated[NotNegative, Field(le=1)] = key(
        "Spacing", "With three or more levels, each gap is at least this share of an even one.", 0.5, rare=True
    )
    min_failures_per_level: NotNegative = key(
        "Failures at a level", "The fewest to expect. Left out, it gives way where nothing else fits.", 4.0, rare=True
    )
    # It is no part of a dump, so that it changes no stored search. `Study.to_dict` adds it.
    failures_give_way: bool | None = key(
        "The default gives way",
        "The default of min_failures_per_level does so even if it is typed.",
        rare=True,
        exclude=True,
    )
    censoring: Annotated[tuple[Censoring, ...], Field(min_length=1), LISTED] | None = key(
        "Kinds of test", "The ways of stopping to try. Without it, all that the lab can run.", rare=True
    )
    robust: bool = key("Robust", "Rank plans by their chance of success averaged over [uncertainty].", False, rare=True)
    trials: Annotated[Count, at_most(MAX_TRIALS, "trials")] = key("Trials", "Of the global search.", 600, rare=True)
    iterations: Annotated[Count, Field(ge=100), at_most(MAX_ITERATIONS, "iterations")] = key(
        "Iterations", "The simulated tests behind each reported plan.", 50_000, rare=True
    )
    seed: Whole = key("Seed", "The same study and seed give the same result.", 0, rare=True)

    @property
    def gives_way(self) -> bool:
        name = "min_failures_per_level"
        wanted = name not in self.model_fields_set if self.failures_give_way is None else self.failures_give_way
        return wanted and self.min_failures_per_level == SearchTable.model_fields[name].default


class Study(Table):
    name: Text = key("Name", "The title of reports.", "Reliability demonstration test")
    life: LifeTable = key("Product", "The planning values: how long it lives, and how that depends on the load.", ...)
    stress: Annotated[dict[Name, StressTable], at_most(MAX_STRESSES, "stresses")] | None = key(
        "Stresses", "Up to four, by name, in place of the law and the slope in [life] and the range in [lab]."
    )
    interaction: InteractionTable | None = key("Interaction", "One stress changes the slope of another.", rare=True)
    mode: Annotated[dict[Name, ModeTable], at_most(MAX_MODES, "modes")] | None = key(
        "Failure modes", "Up to five, by name. A mode's keys override those of [life]."
    )
    requirement: RequirementTable = key("Requirement", "What the test must prove.", ...)
    lab: LabTable = key("Lab", "What the lab can run.", LabTable())
    cost: CostTable = key("Prices", "If nothing has a price, fewer specimens count as cheaper.", CostTable())
    budget: BudgetTable = key("Budget", "The limits of money and time.", BudgetTable())
    search: SearchTable = key("Search", "Which tests are tried, and how hard.", SearchTable())
    plan: PlanTable | None = key("Plan", "A test to score or to judge.", rare=True)
    uncertainty: UncertaintyTable | None = key(
        "Uncertainty", "How wrong the planning values may be. It changes no verdict.", rare=True
    )
    sweep: dict[str, Any] | None = key("Sweep", "The keys to vary, for `ptsopt sweep`.", rare=True)

    @property
    def modes(self) -> list[study_view.ModeView]:
        return study_view.modes(self._product())

    @property
    def stresses(self) -> list[study_view.StressView]:
        return study_view.stresses(self._product())

    @property
    def accelerated(self) -> bool:
        return any(stress.law.accelerated for stress in self.stresses)

    @property
    def levels(self) -> tuple[int, int]:
        """By default two more than the fewest that can tell the slopes."""
        if "levels" in self.search.model_fields_set:
            return self.search.levels
        slopes = max(sum(slope.estimated for slope in mode.slopes) * mode.in_field for mode in self.modes)
        return 1, min(max(slopes + 3, self.search.levels[1]), MAX_SEARCH_LEVELS)

    @property
    def life_per_hour(self) -> float | None:
        """Before what the load adds to the length of a cycle."""
        pace = self.lab.hours_per_life_unit
        if pace is None:
            hours = spellings.hours_in(self.life.life_unit)
            return self.lab.life_per_hour or (1 / hours if hours else None)
        base = pace.get("base") if isinstance(pace, dict) else pace
        return 1 / base if base else math.inf

    def to_dict(self) -> dict[str, Any]:
        """With the defaults filled in, and valid as a study again."""
        content = self.model_dump(exclude_none=True) | self._product()
        content["search"] |= {"levels": self.levels, "failures_give_way": self.search.gives_way}
        return content

    def _product(self) -> dict[str, Any]:
        content = self.model_dump(include={"life", "stress", "interaction", "mode", "lab"}, exclude_none=True)
        name_laws(self, content)
        return content


def name_laws(table: Any, dumped: dict[str, Any]) -> None:
    """Adds to a dump the names under which the laws were given."""
    if isinstance(table, Line) and table.law_name:
        dumped["law_name"] = table.law_name
    for name, inner in dict(table).items():
        if isinstance(inner, BaseModel | dict) and name in dumped:
            name_laws(inner, dumped[name])


def _with_standard_limits(node: Any) -> Any:
    """Pydantic keeps its own names for a limit that follows a validator, and editors do not know those."""
    if isinstance(node, list):
        return [_with_standard_limits(entry) for entry in node]
    if not isinstance(node, dict):
        return node
    renamed = {_LIMITS[name]: node[name] for name in _LIMITS if name in node}
    return {name: _with_standard_limits(value) for name, value in node.items() if name not in _LIMITS} | renamed


def study_schema() -> dict[str, Any]:
    """The JSON Schema of a study file, with a title and a description for each key."""
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **_with_standard_limits(Study.model_json_schema()),
    }
