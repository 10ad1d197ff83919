"""The tables that describe the product: [life], [stress.NAME], [interaction], [mode.NAME] and [uncertainty]."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, Tag, model_validator

from ....models.life.laws import LAWS
from .. import spellings
from .fields import (
    LISTED,
    Choices,
    Load,
    NotNegative,
    Positive,
    Real,
    Span,
    Table,
    TableWithBLives,
    Text,
    Tolerance,
    key,
    one_of,
    table_or,
)
from .files import Results

_MINER = {"elementary": (), "haibach": (), "original": ()}
_SAME = {"slope": ("slopes", "activation_energy"), "scatter": ("shape", "sigma")}

LawName = Annotated[str, BeforeValidator(lambda text: spellings.law_named(text).name), Choices(LAWS)]
Distribution = Annotated[str, one_of(spellings.LOG_DISTRIBUTIONS), Choices(spellings.LOG_DISTRIBUTIONS)]
Miner = Annotated[Literal["elementary", "haibach", "original"], one_of(_MINER)]
Same = Annotated[tuple[Annotated[Literal["slope", "scatter"], one_of(_SAME)], ...], LISTED]


def _unit(default: Any) -> Any:
    return key("Load unit", "A label, such as MPa. A temperature law needs C, K or F.", default)


def _slope_known(default: Any) -> Any:
    return key("Slope is known", "Take the slope as exact, and do not estimate it from the test.", default, rare=True)


def _slope_tolerance() -> Any:
    return key("Slope tolerance", "The slope is known to ± this, in its own unit, 90 % surely. The verdict uses that.")


def _shape_known(default: Any) -> Any:
    return key("Scatter is known", "Take the shape or sigma as exact, and do not estimate it.", default, rare=True)


def _miner(default: Any) -> Any:
    words = (
        "Field loads below the knee do full damage (elementary), follow slope 2k − 1 (haibach) or do none (original)."
    )
    return key("Below the knee", words, default, rare=True)


def _damage_sum(default: Any) -> Any:
    return key("Damage sum", "The Miner sum at which a part fails in the field.", default, rare=True)


class Line(Table):
    """How life depends on one stress."""

    law: LawName | None = key(
        "Law", "How life falls with the load. woehler is also power, inverse_power, basquin and coffin_manson."
    )
    # It is no part of a dump, so that a law's spelling changes no search. `Study.to_dict` adds it.
    law_name: Text | None = key("Name of the law", "The spelling of the law that reports use.", rare=True, exclude=True)
    reference_load: Load | None = key("Reference load", "The load at which the stated life holds.", unit="{load}")
    slope: Real | None = key(
        "Slope", "Power laws: the exponent, positive. Inverse temperature: in kelvin. Linear: negative if life falls."
    )
    activation_energy: Real | None = key("Activation energy", "In place of the slope, under Arrhenius.", unit="eV")
    slope_known: bool | None = _slope_known(None)
    slope_tolerance: NotNegative | None = _slope_tolerance()
    life_rises: bool | None = key("Life rises", "A negative slope is meant: life rises with this load.", rare=True)
    knee_load: Positive | None = key(
        "Knee", "The knee of a Wöhler line. No test load may lie below it.", unit="{load}", rare=True
    )
    miner: Miner | None = _miner(None)
    slope_below_knee: Positive | None = key(
        "Slope below the knee", "The known slope of field loads below the knee, in place of miner.", rare=True
    )

    @model_validator(mode="before")
    @classmethod
    def _spelt(cls, table: Any) -> Any:
        """Keeps the name that the law was given, if reports have a title for it."""
        word = spellings.folded(str(table.get("law"))) if isinstance(table, dict) else ""
        return table | {"law_name": word} if any(word in law.titles for law in LAWS.values()) else table


class Lives(Line, TableWithBLives):
    """What [life] and a mode share."""

    distribution: Distribution | None = key("Distribution", "How lives scatter at one load.")
    median_life: Positive | None = key("Median life", "Half have failed by then, at the reference load.", unit="{life}")
    characteristic_life: Positive | None = key(
        "Characteristic life", "Or, for Weibull lives: 63.2 % have failed by then.", unit="{life}", rare=True
    )
    b10_life: Positive | None = key(
        "B10 life", "Or: 10 % have failed by then. Any other bN_life serves too.", unit="{life}", rare=True
    )
    l10_life: Positive | None = key("L10 life", "Or: the B10 life, as bearings call it.", unit="{life}", rare=True)
    mean_life: Positive | None = key("Mean life", "Or: the mean of the lives.", unit="{life}", rare=True)
    mtbf: Positive | None = key("MTBF", "Or, for exponential lives: their mean.", unit="{life}", rare=True)
    fit_rate: Positive | None = key(
        "Failure rate", "Or, for exponential lives: the failures in 10⁹ hours.", unit="FIT", rare=True
    )
    intercept: Real | None = key("Intercept", "Or: b0 of ln(life) = b0 + b1·x, with no reference load.", rare=True)
    shape: Positive | None = key("Shape", "The Weibull shape. A larger one means less scatter.")
    sigma: Positive | None = key("Sigma", "For lognormal lives: the standard deviation of ln(life).")
    sigma_log10: Positive | None = key("Log10 scatter", "Or: the standard deviation of log10(life).", rare=True)
    scatter_band: Positive | None = key("Scatter band", "Or: the life at 90 % failed over that at 10 %.", rare=True)
    shape_known: bool | None = _shape_known(None)
    scatter_tolerance: Tolerance | None = key(
        "Scatter tolerance",
        'The shape or sigma is known to this share, such as "15%", 90 % surely. The verdict uses that.',
    )
    same_as_data: Same | None = key(
        "Same as in the old results",
        "With life.data: its fit gives the tolerance of slope, scatter or both.",
        rare=True,
    )
    damage_sum: Positive | None = _damage_sum(None)


class LifeTable(Lives):
    load_unit: Text = _unit("")
    life_unit: Text = key("Life unit", "A label, such as cycles. A unit of time tells how long a test takes.", "")
    data: Results | None = key("Earlier results", "A table to fit, in place of the life, the slopes and the scatter.")
    slope_known: bool | None = _slope_known(False)
    shape_known: bool | None = _shape_known(False)
    miner: Miner | None = _miner("elementary")
    damage_sum: Positive | None = _damage_sum(1.0)


class StressTable(Line):
    load_unit: Text | None = _unit(None)
    load_range: Span | None = key("Load range", "The lowest and the highest load that the lab may set.", unit="{load}")
    load_step: Positive | None = key("Load step", "The lab sets the lowest load plus whole steps.", unit="{load}")
    column: Text | None = key("Column", "Its header in tables, where its name does not find it.", rare=True)


class InteractionSlope(Table):
    slope: Real | None = key("Slope", "The factor of the product of the two x, each less its x at the reference load.")
    slope_known: bool | None = _slope_known(None)
    slope_tolerance: NotNegative | None = _slope_tolerance()


class InteractionTable(InteractionSlope):
    stresses: tuple[str, str] = key("Stresses", "The names of the two stresses that act on each other.", ...)


class ModeTable(Lives):
    in_field: bool = key(
        "Occurs in the field", "false: it occurs only in the test, where it takes specimens off.", True
    )
    stress: dict[str, Line] | None = key("Stresses", "By name: keys that override those of a stress, for this mode.")
    interaction: InteractionSlope | None = key("Interaction", "Keys that override those of [interaction].", rare=True)


class Ranges(Table):
    life: Span | None = key("Life", "A 90 % range of the stated life, in the unit of its key.", unit="{life}")
    slope: (
        Annotated[Annotated[Span, Tag("<pair>")] | Annotated[dict[str, Span], Tag("<table>")], table_or("pair")] | None
    ) = key("Slope", "A 90 % range of the slope. With several stresses, a table of ranges by their names.")
    scatter: Span | None = key("Scatter", "A 90 % range of the shape or sigma, in the unit of its key.")
    correlation: Annotated[tuple[Real, ...], Field(min_length=1)] | None = key(
        "Correlations", "Of each pair of life, slopes and scatter: life with each later one first.", rare=True
    )
    normal_slope: bool = key("Slopes are normal", "A slope's range is normal, not lognormal.", False, rare=True)


class UncertaintyTable(Ranges):
    mode: dict[str, Ranges] | None = key("Modes", "By name: the ranges of one failure mode.", rare=True)
