"""Reading a result.json, or saying why it is none."""

import json
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ...errors import InputError
from ...reading.decoding import read_text
from .stored_format import StoredResult

NEWEST_FORMAT = 1
MOST_VALUES = 1_000_000  # the longest spectrum takes half of them
REMEDY = "Use the result.json as ptsopt optimize wrote it, or run that again."


def read_result(path: Path) -> dict[str, Any]:
    text = read_text(path)
    if not text.lstrip().startswith("{"):
        what = "this file is empty" if not text.strip() else "not a result of ptsopt"
        raise InputError(f"{path}: {what}. Name the result.json that ptsopt optimize wrote.")
    if sum(map(text.count, ",[{")) > MOST_VALUES:
        raise InputError(f"{path}: more than the limit of {MOST_VALUES:,} values, which no search writes. {REMEDY}")
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        fault = "is cut off" if text.count("{") > text.count("}") else f"is not valid JSON ({error.msg})"
        raise InputError(f"{path}, line {error.lineno}: this file {fault}. {REMEDY}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: not a result of ptsopt. {REMEDY}") from None
    return checked(content, str(path))


def checked(content: dict[str, Any], label: str) -> dict[str, Any]:
    found = content.get("format")
    if found is None:
        raise InputError(f'{label}: not a result of ptsopt optimize: it has no "format". {REMEDY}')
    if type(found) is not int or found < 1:
        raise InputError(f"{label}: format = {_shown(found)}: must be a whole number from 1. {REMEDY}")
    if found > NEWEST_FORMAT:
        raise InputError(
            f"{label}: a newer ptsopt wrote this result in format {found}, and this one reads up to {NEWEST_FORMAT}. "
            "Upgrade ptsopt."
        )
    try:
        StoredResult.model_validate(content)
    except ValidationError as error:
        faults = error.errors()
        more = f" (and {len(faults) - 1:,} more)" if len(faults) > 1 else ""
        raise InputError(f"{label}: {_fault(faults[0])}{more}. {REMEDY}") from None
    return content


def _fault(fault: Any) -> str:
    parts = (part for part in fault["loc"] if part not in ("<one>", "<several>"))
    place = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in parts).lstrip(".")
    if fault["type"] == "missing":
        return f"{place} is missing"
    cause = fault["msg"].removeprefix("Value error, ").replace("Input should", "must").partition(" or instance of")[0]
    value = (
        "" if isinstance(fault["input"], dict) and fault["type"] == "value_error" else f" = {_shown(fault['input'])}"
    )
    return f"{place}{value}: {cause}" if place else cause


def _shown(value: Any) -> str:
    text = json.dumps(value, default=str)
    return text if len(text) <= 40 else f"{text[:37]}..."
