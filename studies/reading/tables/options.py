"""What a user can say about a table where the reader cannot tell. Each field is a flag, and a key of the study."""

import re
from collections.abc import Mapping
from itertools import combinations
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from ...errors import InputError
from ..spellings import flag, nearest

_DECIMALS = {"point": ".", "dot": ".", "period": ".", "punkt": ".", "comma": ",", "komma": ","}


def _name(value: Any) -> Any:
    """A sheet, a column or a mark may be given as a number."""
    return str(value) if isinstance(value, int | float) else value


def _names(value: Any) -> Any:
    if value is None:
        return ()
    return tuple(map(_name, value if isinstance(value, list | tuple) else [value]))


def _decimal(value: Any) -> Any:
    return _DECIMALS.get(value.casefold(), value) if isinstance(value, str) else value


Name = Annotated[str, BeforeValidator(_name)]
Names = Annotated[tuple[str, ...], BeforeValidator(_names)]
Survivors = Annotated[Literal["removed", "remaining"], BeforeValidator(lambda value: str(value).casefold())]
Decimal = Annotated[Literal[".", ","], BeforeValidator(_decimal)]


class TableOptions(BaseModel):
    """What results and spectra share. A column is given by its header, its number from 1, or its letter."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    sheet: Name | None = Field(default=None, description="The sheet of a workbook, by name or number.")
    decimal: Decimal | None = Field(default=None, description="The decimal mark: point or comma.")
    load_column: Name | None = Field(default=None, description="The column of loads, by header, number or letter.")
    ignore_column: Names = Field(default=(), description="A column that is not to be read, though it varies.")
    where: Names = Field(default=(), description='Read only the rows that meet this, as in "RH=85" or "Volts<60".')
    skip_hidden_rows: bool = Field(default=False, description="Leave out the rows that a workbook hides or filters.")
    ignore_header_units: bool = Field(
        default=False, description="A header's unit is wrong: the numbers are already in the units that you give."
    )
    convert_temperatures: bool = Field(
        default=False, description="The header's temperature unit is right: convert from it to the unit that you give."
    )


class ResultsOptions(TableOptions):
    """How to read test results."""

    life_column: Name | None = Field(default=None, description="The column of lives: times, cycles or distances.")
    status_column: Name | None = Field(
        default=None, description='The column that tells failures from run-outs, or "none".'
    )
    count_column: Name | None = Field(default=None, description='The column with the specimens in each row, or "none".')
    lower_column: Name | None = Field(default=None, description="With inspections: the last life seen intact.")
    upper_column: Name | None = Field(
        default=None, description="With inspections: the life at which it was found failed."
    )
    runout_column: Name | None = Field(
        default=None, description="A second column of lives, which lists the run-outs beside the failures."
    )
    stage_column: Name | None = Field(default=None, description='The column with the stage of the test, or "none".')
    mode_column: Name | None = Field(default=None, description="The column of failure modes.")
    mode: Names = Field(default=(), description="The failure mode that counts. Other modes become run-outs.")
    failed_mark: Names = Field(default=(), description="A status mark that means a failure.")
    runout_mark: Names = Field(default=(), description="A status mark that means a run-out.")
    left_mark: Names = Field(
        default=(), description="A status mark that means a failure at some time before the life in its row."
    )
    runout: float | None = Field(
        default=None,
        gt=0,
        description="Lives of at least this, in the file's own unit, are run-outs, if nothing marks them.",
    )
    all_failed: bool = Field(default=False, description="There is no status column, and every life is a failure.")
    survivors: Survivors | None = Field(
        default=None,
        description="Survivors counted beside the failures were removed at that life, or are remaining on test.",
    )
    inspected: bool = Field(
        default=False,
        description="Failures were found at inspections: each lies after the last shorter life listed at its load.",
    )
    column_per_load: bool = Field(default=False, description="The first row holds the loads, with their lives below.")
    min_load: float | None = Field(default=None, description="Leave out the specimens below this load.")
    max_load: float | None = Field(default=None, description="Leave out the specimens above this load.")

    @model_validator(mode="after")
    def _consistent(self) -> "ResultsOptions":
        if self.all_failed and self.runout is not None:
            raise ValueError("all_failed says that there are no run-outs, and runout that there are. Give only one")
        if self.min_load is not None and self.max_load is not None and self.min_load > self.max_load:
            raise ValueError("min_load is above max_load. Swap them")
        for first, second in combinations(("failed_mark", "runout_mark", "left_mark"), 2):
            if set(map(str.casefold, getattr(self, first))) & set(map(str.casefold, getattr(self, second))):
                raise ValueError(f"the same mark is given as {first} and as {second}. Give it as one of them")
        return self


class SpectrumOptions(TableOptions):
    """How to read a load spectrum."""

    amount_column: Name | None = Field(default=None, description="The column of cycles or hours at each load.")
    cumulative: bool | None = Field(default=None, description="Each amount includes those of all higher loads.")
    peak_load: float | None = Field(default=None, gt=0, description="The loads are shares of this peak load.")
    ranges: bool | None = Field(default=None, description="The loads are ranges: halve them to get amplitudes.")
    history: bool | None = Field(default=None, description="The rows are readings of the load, one after another.")
    total: float | None = Field(default=None, gt=0, description="Scale the amounts to this sum: the required life.")


def column_names(options: TableOptions) -> dict[str, str]:
    """The columns that the user has named, by role."""
    names = {key.removesuffix("_column"): name for key, name in options if key.endswith("_column")}
    return {role: name for role, name in names.items() if isinstance(name, str)}


def results_options(keywords: Mapping[str, Any]) -> ResultsOptions:
    """From the keyword arguments of a job, or the flags of its command. Raises InputError."""
    try:
        return ResultsOptions(**keywords)
    except ValidationError as error:
        fault = error.errors()[0]
    cause = fault["msg"].removeprefix("Value error, ")
    if not fault["loc"]:
        for name in ResultsOptions.model_fields:
            cause = re.sub(rf"(?<![\w-]){name}(?![\w-])", flag(name), cause)
        raise InputError(f"{cause}.")
    name = str(fault["loc"][0])
    if fault["type"] == "extra_forbidden":
        guess = nearest(name, ResultsOptions.model_fields)
        hint = f"Did you mean {guess}? " if guess else ""
        raise InputError(f"{name}: there is no such option. {hint}Use: {', '.join(ResultsOptions.model_fields)}.")
    remedy = "Write point or comma" if name == "decimal" else cause
    raise InputError(f"{flag(name)} {fault['input']}: not valid. {remedy}.")
