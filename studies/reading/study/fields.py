"""The kinds of value that a study holds, with their limits and their ordinary spellings."""

import math
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from .. import spellings

MAX_LEVELS = 6
MAX_SPECIMENS = 5000
MAX_SPECTRUM_ROWS = 100_000
MAX_ITERATIONS = 10_000_000
MAX_TRIALS = 1_000_000


class Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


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
        if (len(value) if isinstance(value, tuple) else value) > limit:
            raise ValueError(f"past the limit of {limit:,} {what}. Use fewer")
        return value

    return AfterValidator(check)


def one_of(names: Mapping[str, tuple[str, ...]]) -> BeforeValidator:
    return BeforeValidator(lambda text: spellings.choice(text, names))


LISTED, ASCENDING = BeforeValidator(_listed), AfterValidator(_ascending)
LIMIT = BeforeValidator(_unlimited)  # inf says that there is none

Real = Annotated[float, BeforeValidator(_no_flag)]
Positive = Annotated[float, Field(gt=0), BeforeValidator(_no_flag)]
NotNegative = Annotated[float, Field(ge=0), BeforeValidator(_no_flag)]
Count = Annotated[int, Field(ge=1), BeforeValidator(_no_flag)]
Whole = Annotated[int, Field(ge=0), BeforeValidator(_no_flag)]
Specimens = Annotated[Count, at_most(MAX_SPECIMENS, "specimens")]
Runout = Annotated[float, Field(gt=0, allow_inf_nan=True), BeforeValidator(_no_flag), BeforeValidator(_runout)]
Share = Annotated[float, BeforeValidator(spellings.share)]
Text = Annotated[str, BeforeValidator(_text)]
Span = Annotated[tuple[Real, Real], ASCENDING]
