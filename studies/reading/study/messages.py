"""Mistakes in a study, told with their file, line, key, value and remedy."""

import json
import re
import typing
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from ...errors import InputError
from ..spellings import nearest
from .schema import Study

Place = Sequence[str | int]

_MOST_SHOWN = 8
_MISSING = object()
_NUMBER = "must be a number. Write it without quotes, units or separators, such as 1500 or 1.5e6"
_WHOLE = "must be a whole number. Write it without quotes, such as 12"
_FLAG = "must be true or false. Write it in lower case, without quotes"
_LIST = "must be a list. Write it in brackets, such as [45, 200]"
_CAUSES = {
    "float_parsing": _NUMBER,
    "float_type": _NUMBER,
    "finite_number": "must be a finite number. Write a value, or remove the key",
    "int_parsing": _WHOLE,
    "int_parsing_size": _WHOLE,
    "int_type": _WHOLE,
    "int_from_float": _WHOLE,
    "bool_parsing": _FLAG,
    "bool_type": _FLAG,
    "tuple_type": _LIST,
    "string_type": 'must be text. Write it in quotes, such as "MPa"',
    "model_type": "must be a table. Write its name in single brackets on a line of its own, with its keys below",
    "dict_type": "must be a table. Write its name in single brackets on a line of its own, with its keys below",
    "greater_than": "must be above {gt}. Raise it",
    "greater_than_equal": "must be at least {ge}. Raise it",
    "less_than": "must be below {lt}. Lower it",
    "less_than_equal": "must be at most {le}. Lower it",
    "too_short": "must not be empty. Add an entry",
    "too_long": "must have {max_length} entries. Remove the others",
    "missing": "this study needs it. Add it; `ptsopt init gear` writes an example",
}


@dataclass(frozen=True)
class Origin:
    """Where a study came from."""

    label: str
    content: Mapping[str, Any]
    text: str = ""

    def error(self, mistakes: Iterable[tuple[str | Place, str]]) -> InputError:
        lines = [self._told(key.split(".") if isinstance(key, str) else key, cause) for key, cause in mistakes]
        lines = list(dict.fromkeys(lines))
        more = [f"... and {len(lines) - _MOST_SHOWN} more."] if len(lines) > _MOST_SHOWN else []
        return InputError("\n".join(lines[:_MOST_SHOWN] + more))

    def _told(self, place: Place, cause: str) -> str:
        value, found = self.content, []
        for step in place:
            if isinstance(step, int) and not isinstance(value, list | tuple):
                continue  # one number stood for a list
            try:
                value = value[step]  # type: ignore[index]
            except (KeyError, IndexError, TypeError):
                if isinstance(step, int):
                    cause = "has too few entries. Write a pair, such as [45, 200]"
                    break
                value = _MISSING
            found.append(step)
        keys = [step for step in found if isinstance(step, str)]
        key = ".".join(keys) + "".join(f", entry {step + 1}" for step in found if isinstance(step, int))
        line = self._line(keys)
        stated = " is missing" if value is _MISSING else "" if isinstance(value, Mapping) else f" = {_shown(value)}"
        where = f"{self.label}, line {line}" if line else self.label
        return f"{where}: {key}{stated}: {cause}{'' if cause.endswith('?') else '.'}"

    def _line(self, keys: list[str]) -> int | None:
        table: list[str] = []
        best, depth = None, 0
        for number, line in enumerate(self.text.split("\n"), 1):
            if match := re.match(r"\s*\[\s*([A-Za-z_][\w.]*)\s*\]\s*(#|$)", line):
                here = table = match[1].split(".")
            elif match := re.match(r"\s*([\w.-]+)\s*=", line):
                here = table + match[1].split(".")
            else:
                continue
            if here == keys[: len(here)] and len(here) > depth:
                best, depth = number, len(here)
        return best


def _shown(value: Any) -> str:
    if isinstance(value, list | tuple):
        return "[" + ", ".join([*map(_shown, value[:8]), *["..."] * (len(value) > 8)]) + "]"
    text = json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool) else str(value)
    return text if len(text) <= 80 else text[:77] + "..."


def explained(error: ValidationError) -> list[tuple[Place, str]]:
    """Unknown keys come first: a key that is missing is mostly one that is misspelt."""
    faults = error.errors(include_url=False)
    within = {fault["loc"][:length] for fault in faults for length in range(len(fault["loc"]))}
    faults = sorted(
        (fault for fault in faults if fault["loc"] not in within), key=lambda fault: fault["type"] != "extra_forbidden"
    )
    return [(place, _cause(fault, place)) for fault in faults[:100] for place in [_place(fault)]]


def _place(fault: ErrorDetails) -> Place:
    return [step for step in fault["loc"] if not str(step).startswith("<")]


def _cause(fault: ErrorDetails, place: Place) -> str:
    if fault["type"] == "extra_forbidden":
        return unknown_key([str(step) for step in place])
    if fault["type"] in _CAUSES:
        limits = {
            name: f"{value:g}" if isinstance(value, float) else value for name, value in fault.get("ctx", {}).items()
        }
        return _CAUSES[fault["type"]].format(**limits)
    return fault["msg"].removeprefix("Value error, ")


def unknown_key(place: list[str]) -> str:
    """The remedy for a key that no study has: the nearest valid name, or the table that it belongs in."""
    *table, key = place
    known = list(dict.fromkeys(_keys(Study, ())))
    siblings = [path[-1] for path in known if list(path[:-1]) == table]
    elsewhere = [path for path in known if path[-1] == key and len(path) <= 2 and list(path) != place]
    if elsewhere:
        home = f"in [{elsewhere[0][0]}]" if len(elsewhere[0]) == 2 else "at the top of the file, before any table"
        return f"no such key here. It belongs {home}"
    if guess := nearest(key, [name for name in siblings if name != key]):
        return f"no such key. Did you mean {'.'.join([*table, guess])}?"
    return f"no such key. Use one of: {', '.join(siblings)}"


def _keys(model: type[BaseModel], above: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    for name, field in model.model_fields.items():
        yield (*above, name)
        for inner in _models(field.annotation):
            yield from _keys(inner, (*above, name))


def _models(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from _models(argument)
