"""The kinds of value that a study holds, with their limits and their ordinary spellings."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    GetJsonSchemaHandler,
    PlainSerializer,
    SerializerFunctionWrapHandler,
    Tag,
    WithJsonSchema,
    model_serializer,
    model_validator,
)
from pydantic.json_schema import SkipJsonSchema

from ...showing.study_view import B_LIFE, fraction_failed_at
from .. import spellings

MAX_LEVELS = 12
MAX_SEARCH_LEVELS = 6
MAX_STRESSES = 4
MAX_MODES = 5
MAX_STAGES = 4
MAX_CONDITIONS = 1000
MAX_SPECIMENS = 5000
MAX_SPECTRUM_ROWS = 100_000
MAX_ITERATIONS = 10_000_000
MAX_TRIALS = 1_000_000


class Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


def key(title: str, description: str, default: Any = None, *, unit: str = "", rare: bool = False, **more: Any) -> Any:
    """A key with what a form and the manual say of it. A unit may hold {load}, {life} and {currency}."""
    extra: dict[str, Any] = {name: value for name, value in (("x-unit", unit), ("x-rare", rare)) if value}
    return Field(default, title=title, description=description, json_schema_extra=extra or None, **more)


class Choices:
    """Lists the names in the JSON Schema, as they are when it is made. Other spellings are valid too."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = names

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return {"type": "string", "examples": list(self.names)}


def _no_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a number, not true or false")
    return value


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _ascending(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] > pair[1]:
        raise ValueError("the lower value comes first. Swap them")
    return pair


def _runout(value: Any) -> Any:
    return math.inf if value is None else value


def _unlimited(value: Any) -> Any:
    return None if value == math.inf else value


def _text(value: Any) -> Any:
    return str(value) if isinstance(value, int | float) and not isinstance(value, bool) else value


def at_most(limit: int, what: str) -> AfterValidator:
    def check(value: Any) -> Any:
        if (len(value) if isinstance(value, tuple | dict) else value) > limit:
            raise ValueError(f"past the limit of {limit:,} {what}. Use fewer")
        return value

    return AfterValidator(check)


def one_of(names: Mapping[str, tuple[str, ...]]) -> BeforeValidator:
    return BeforeValidator(lambda text: spellings.choice(text, names))


def by_kind(kind: Callable[[Any], str]) -> Discriminator:
    """Pydantic puts a union's tag into the place of an error. Angle brackets tell it from a key."""
    return Discriminator(lambda value: f"<{kind(value)}>")


def table_or(other: str) -> Discriminator:
    return by_kind(lambda value: "table" if isinstance(value, dict) else other)


def _name(name: str) -> str:
    if not (re.fullmatch(r"[^.+]{1,40}", name) and name.isprintable() and name == name.strip()):
        raise ValueError("a name has up to 40 letters, with no dot, no + and no space at its ends. Rename it")
    return name


def tolerance(value: Any) -> float:
    """0.15 from 0.15, 15 or "15%"."""
    text = str(value).strip().replace(",", ".")
    try:
        number = float(text.removesuffix("%"))
    except ValueError:
        number = math.nan
    if not 0 <= number < math.inf or (1 < number < 2 and not text.endswith("%")):
        raise ValueError('must be a share of the value. For a factor of 1.15 either way, write 0.15 or "15%"')
    return round(number / 100, 14) if text.endswith("%") or number > 1 else number


def part(value: Any) -> float:
    """A share that may also be none or all."""
    ends = {"0": 0.0, "0.0": 0.0, "0%": 0.0, "1": 1.0, "1.0": 1.0, "100": 1.0, "100.0": 1.0, "100%": 1.0}
    try:
        return ends[text] if (text := str(value).replace(" ", "")) in ends else spellings.share(value)
    except ValueError:
        raise ValueError('must lie from 0 to 1. Write it as 0.5 or "50%"') from None


_SHARE = WithJsonSchema({"type": ["number", "string"], "pattern": r"^\s*[\d.,]+\s*%?\s*$", "x-share": True})
LISTED, ASCENDING = BeforeValidator(_listed), AfterValidator(_ascending)
LIMIT = BeforeValidator(_unlimited)  # inf says that there is none

Real = Annotated[float, BeforeValidator(_no_flag)]
Positive = Annotated[float, Field(gt=0), BeforeValidator(_no_flag)]
NotNegative = Annotated[float, Field(ge=0), BeforeValidator(_no_flag)]
Count = Annotated[int, Field(ge=1), BeforeValidator(_no_flag)]
Whole = Annotated[int, Field(ge=0), BeforeValidator(_no_flag)]
Specimens = Annotated[Count, at_most(MAX_SPECIMENS, "specimens")]
Runout = Annotated[float, Field(gt=0, allow_inf_nan=True), BeforeValidator(_no_flag), BeforeValidator(_runout)]
Share = Annotated[float, BeforeValidator(spellings.share), _SHARE]
Part = Annotated[float, BeforeValidator(part), _SHARE]
Text = Annotated[str, BeforeValidator(_text)]
Span = Annotated[tuple[Real, Real], ASCENDING]
Name = Annotated[str, AfterValidator(_name)]
Tolerance = Annotated[
    float,
    BeforeValidator(tolerance),
    PlainSerializer(lambda share: share if share <= 1 else f"{100 * share:f}%"),  # a bare 5 would be read as 5 %
    _SHARE,
]
Load = Annotated[
    Annotated[Real, Tag("<number>")] | Annotated[dict[str, Real], Tag("<table>")],
    table_or("number"),
    Field(json_schema_extra={"x-load": True}),
]


class TableWithBLives(Table):
    """It takes b5_life, l50_life, b0.1_life and all their kin, which no list of fields could hold."""

    model_config = ConfigDict(json_schema_extra={"patternProperties": {f"^{B_LIFE.pattern}$": {"type": "number"}}})

    other_b_lives: SkipJsonSchema[dict[str, Positive]] = Field({}, validation_alias="<b lives>")

    @model_validator(mode="before")
    @classmethod
    def _gathered(cls, table: Any) -> Any:
        if not isinstance(table, dict):
            return table
        flat = {}
        for name, value in table.items():  # TOML reads b0.1_life as a table b0
            dotted = isinstance(value, dict) and value and all(B_LIFE.fullmatch(f"{name}.{end}") for end in value)
            flat |= {f"{name}.{end}": life for end, life in value.items()} if dotted else {name: value}
        others = [name for name in flat if name not in cls.model_fields and fraction_failed_at(str(name))]
        gathered = {name: flat.pop(name) for name in others}
        return flat | {"<b lives>": gathered} if gathered else flat

    @model_serializer(mode="wrap")
    def _spread(self, handler: SerializerFunctionWrapHandler) -> dict[str, Any]:
        table = handler(self)
        others = table.pop("other_b_lives", {})
        return table | others
