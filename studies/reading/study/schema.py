"""A study as plain validated data. Checks across keys are in checks.py."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Discriminator, Field, Tag, ValidationInfo, field_validator

from ....models.life.laws import LAWS
from ....models.testing.stopping import CENSORING
from ....objectives.success.rules import DEFAULT_RULE, RULES
from .. import spellings
from ..tables.options import ResultsOptions, SpectrumOptions
from .fields import (
    ASCENDING,
    LIMIT,
    LISTED,
    MAX_ITERATIONS,
    MAX_LEVELS,
    MAX_SPECTRUM_ROWS,
    MAX_TRIALS,
    Count,
    NotNegative,
    Positive,
    Real,
    Runout,
    Share,
    Span,
    Specimens,
    Table,
    Text,
    Whole,
    at_most,
    one_of,
)

_MINER = {"elementary": (), "haibach": (), "original": ()}
_CENSORING = dict.fromkeys(CENSORING, ())
_BETA_SHAPES = {
    "superlow": ("super_low",),
    "low": (),
    "medium": (),
    "normal": ("norm_dist",),
    "high": (),
    "superhigh": ("super_high",),
}

_PATH = BeforeValidator(
    lambda value: value if isinstance(value, dict | ResultsOptions | SpectrumOptions) else {"path": _path(value)}
)
_PER_LEVEL = at_most(MAX_LEVELS, "levels")


def _path(value: Any) -> Any:
    return value.__fspath__() if hasattr(value, "__fspath__") else value


class ResultsFile(ResultsOptions):
    path: str


class SpectrumFile(SpectrumOptions):
    path: str


# Pydantic puts a union's tag into the place of an error. Angle brackets tell it from a key.
BetaShape = Annotated[
    Annotated[str, one_of(_BETA_SHAPES), Tag("<name>")] | Annotated[tuple[Positive, Positive], Tag("<pair>")],
    Discriminator(lambda value: "<name>" if isinstance(value, str) else "<pair>"),
]


class BetaSpectrum(Table):
    load_shape: BetaShape
    damage_shape: BetaShape = "medium"
    levels: Annotated[Count, at_most(MAX_SPECTRUM_ROWS, "spectrum rows")]
    peak_load: Real
    lowest_load: Real = 0.0


def _spectrum_form(value: Any) -> str:
    if isinstance(value, dict):
        return "<beta>" if "path" not in value and value.keys() & {"load_shape", "damage_shape", "levels"} else "<file>"
    if isinstance(value, BetaSpectrum):
        return "<beta>"
    return "<file>" if isinstance(_path(value), str | SpectrumFile) else "<rows>"


SpectrumRows = Annotated[
    tuple[tuple[Real, NotNegative], ...], Field(min_length=1), at_most(MAX_SPECTRUM_ROWS, "spectrum rows")
]
Spectrum = Annotated[
    Annotated[SpectrumRows, Tag("<rows>")]
    | Annotated[SpectrumFile, _PATH, Tag("<file>")]
    | Annotated[BetaSpectrum, Tag("<beta>")],
    Discriminator(_spectrum_form),
]


class LifeTable(Table):
    law: Annotated[str, BeforeValidator(lambda text: spellings.law_named(text).name)]
    distribution: Annotated[str, one_of(spellings.LOG_DISTRIBUTIONS)]
    load_unit: Text = ""
    life_unit: Text = ""
    reference_load: Real | None = None
    median_life: Positive | None = None
    characteristic_life: Positive | None = None
    intercept: Real | None = None
    slope: Real | None = None
    activation_energy: Positive | None = None
    shape: Positive | None = None
    sigma: Positive | None = None
    slope_known: bool = False
    shape_known: bool = False
    data: Annotated[ResultsFile, _PATH] | None = None
    knee_load: Positive | None = None
    miner: Annotated[Literal["elementary", "haibach", "original"], one_of(_MINER)] = "elementary"
    damage_sum: Positive = 1.0

    @field_validator("load_unit")
    @classmethod
    def _unit(cls, unit: str, info: ValidationInfo) -> str:
        return spellings.unit_under(LAWS[info.data["law"]], unit) if "law" in info.data else unit


class RequirementTable(Table):
    reliability: Share
    confidence: Share
    spectrum: Spectrum | None = None
    life: Positive | None = None
    load: Real | None = None
    safety_distance: Annotated[Real, Field(lt=1)] | None = None
    rule: Annotated[str, BeforeValidator(lambda text: spellings.choice(text, dict.fromkeys(RULES, ())))] = DEFAULT_RULE


class LabTable(Table):
    load_range: Span | None = None
    load_step: Positive | None = None
    rigs: Annotated[Count | None, LIMIT] = None
    slots: Count = 1
    life_per_hour: Positive | None = None
    max_specimens: Annotated[Specimens | None, LIMIT] = None
    inspect_every: Positive | None = None


class CostTable(Table):
    currency: Text = ""
    per_specimen: NotNegative = 0.0
    per_level: NotNegative = 0.0
    per_rig_hour: NotNegative = 0.0
    per_life_unit: NotNegative = 0.0
    per_day: NotNegative = 0.0


class BudgetTable(Table):
    cost: Annotated[Positive | None, LIMIT] = None
    hours: Annotated[Positive | None, LIMIT] = None
    certainty: Share = 0.9


class SearchTable(Table):
    target: Share = 0.8
    levels: Annotated[
        tuple[Annotated[Count, _PER_LEVEL], Annotated[Count, _PER_LEVEL]],
        BeforeValidator(lambda value: [value, value] if isinstance(value, int) else value),
        ASCENDING,
    ] = (1, 4)
    min_spacing: Annotated[NotNegative, Field(le=1)] = 0.5
    min_failures_per_level: NotNegative = 4.0
    censoring: Annotated[tuple[Annotated[str, one_of(_CENSORING)], ...], Field(min_length=1), LISTED] | None = None
    robust: bool = False
    trials: Annotated[Count, at_most(MAX_TRIALS, "trials")] = 600
    iterations: Annotated[Count, Field(ge=100), at_most(MAX_ITERATIONS, "iterations")] = 50_000
    seed: Whole = 0


class PlanTable(Table):
    loads: Annotated[tuple[Real, ...], _PER_LEVEL, LISTED] | None = None
    specimens: Annotated[tuple[Specimens, ...], Field(min_length=1), _PER_LEVEL, LISTED]
    runout: tuple[Runout, ...] | None = None
    failures: tuple[Count, ...] | None = None
    sudden_death: tuple[Count, ...] | None = None
    failures_allowed: Whole | None = None
    lifetimes: Positive | None = None

    @field_validator("runout", "failures", "sudden_death", mode="before")
    @classmethod
    def _for_every_level(cls, value: Any, info: ValidationInfo) -> Any:
        """One number, without brackets, holds for all levels."""
        if value is None or isinstance(value, list | tuple):
            return value
        return [value] * len(info.data.get("specimens", [0]))

    @property
    def is_success_run(self) -> bool:
        return self.failures_allowed is not None or self.lifetimes is not None


class UncertaintyTable(Table):
    life: Span | None = None
    slope: Span | None = None
    scatter: Span | None = None
    correlation: tuple[Real, Real, Real] | None = None  # life with slope, life with scatter, slope with scatter
    normal_slope: bool = False


class Study(Table):
    name: Text = "Reliability demonstration test"
    life: LifeTable
    requirement: RequirementTable
    lab: LabTable = LabTable()
    cost: CostTable = CostTable()
    budget: BudgetTable = BudgetTable()
    search: SearchTable = SearchTable()
    plan: PlanTable | None = None
    uncertainty: UncertaintyTable | None = None
    sweep: dict[str, Any] | None = None  # the sweep job reads it

    @property
    def life_per_hour(self) -> float | None:
        hours = spellings.hours_in(self.life.life_unit)
        return self.lab.life_per_hour or (1 / hours if hours else None)

    def to_dict(self) -> dict[str, Any]:
        """With the defaults filled in, and valid as a study again."""
        return self.model_dump(exclude_none=True)
