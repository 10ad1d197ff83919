"""The keys of a study that may name a file: earlier results, and the spectrum in its three forms."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, Tag

from ..tables.options import ResultsOptions, SpectrumOptions
from .fields import (
    MAX_SPECTRUM_ROWS,
    Choices,
    Count,
    NotNegative,
    Positive,
    Real,
    Table,
    at_most,
    by_kind,
    key,
    one_of,
    table_or,
)

_BETA_SHAPES = {
    "superlow": ("super_low",),
    "low": (),
    "medium": (),
    "normal": ("norm_dist",),
    "high": (),
    "superhigh": ("super_high",),
}


class ResultsFile(ResultsOptions):
    path: str = key("File", "A CSV or Excel file, relative to the study.", ...)
    by_mode: bool = key("By mode", "Each failure mode in the table becomes a mode of the product.", False)


class SpectrumFile(SpectrumOptions):
    path: str = key("File", "A CSV or Excel file, relative to the study.", ...)


def _path(value: Any) -> Any:
    return value.__fspath__() if hasattr(value, "__fspath__") else value


def _file(value: Any) -> Any:
    return value if isinstance(value, dict | ResultsOptions | SpectrumOptions) else {"path": _path(value)}


BetaShape = Annotated[
    Annotated[str, one_of(_BETA_SHAPES), Choices(_BETA_SHAPES), Tag("<name>")]
    | Annotated[tuple[Positive, Positive], Tag("<pair>")],
    by_kind(lambda value: "name" if isinstance(value, str) else "pair"),
]


class BetaSpectrum(Table):
    load_shape: BetaShape = key("Shape of the loads", "The beta density that places the loads: a name or [A, B].", ...)
    damage_shape: BetaShape = key("Shape of the damage", "The beta density that shares out the damage.", "medium")
    levels: Annotated[Count, at_most(MAX_SPECTRUM_ROWS, "spectrum rows")] = key("Levels", "The number of loads.", ...)
    peak_load: Real = key("Peak load", "The loads lie below it.", ..., unit="{load}")
    lowest_load: Real = key("Lowest load", "The loads lie above it.", 0.0, unit="{load}")


def _spectrum_form(value: Any) -> str:
    if isinstance(value, dict):
        return "beta" if "path" not in value and value.keys() & {"load_shape", "damage_shape", "levels"} else "file"
    if isinstance(value, BetaSpectrum):
        return "beta"
    return "file" if isinstance(_path(value), str | SpectrumFile) else "rows"


def _two_entries(row: Any) -> Any:
    if isinstance(row, list | tuple) and len(row) > 2:
        raise ValueError(
            "must have 2 entries. With several stresses, name them: { heat = 85, volts = 5, amount = 100 }"
        )
    return row


Row = Annotated[
    Annotated[tuple[Real, NotNegative], BeforeValidator(_two_entries), Tag("<pair>")]
    | Annotated[dict[str, Real], Tag("<table>")],
    table_or("pair"),
]
Results = Annotated[ResultsFile, BeforeValidator(_file, json_schema_input_type=ResultsFile | str)]
Spectrum = Annotated[
    Annotated[tuple[Row, ...], Field(min_length=1), at_most(MAX_SPECTRUM_ROWS, "spectrum rows"), Tag("<rows>")]
    | Annotated[SpectrumFile, BeforeValidator(_file, json_schema_input_type=SpectrumFile | str), Tag("<file>")]
    | Annotated[BetaSpectrum, Tag("<beta>")],
    by_kind(_spectrum_form),
]
