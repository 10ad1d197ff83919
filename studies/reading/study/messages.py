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
from ...showing.study_view import fraction_failed_at
from ..spellings import nearest
from .hints import meant_key, misspelt_key
from .schema import Study

Place = Sequence[str | int]
Mistake = tuple[str | Place, str]  # the key, and the cause with its remedy

NO_LOAD = 'the law "none" has no loads. Remove this key, or choose another life.law'

_MOST_SHOWN, _MOST_TOLD = 8, 100
_MISSING = object()
_NAME = "NAME"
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
    remark: str = ""  # on a code page that had to be guessed

    def error(self, mistakes: Iterable[Mistake]) -> InputError:
        found = list(dict.fromkeys((self._place(key), cause) for key, cause in mistakes))
        lines = list(dict.fromkeys(self._told(place, cause) for place, cause in found[:_MOST_TOLD]))
        more = [f"... and {hidden:,} more."] if (hidden := len(lines[_MOST_SHOWN:] + found[_MOST_TOLD:])) else []
        error = InputError("\n".join(lines[:_MOST_SHOWN] + more + [self.remark] * bool(self.remark)))
        error.mistakes = tuple((list(place), cause) for place, cause in found[:_MOST_TOLD])
        return error

    def _place(self, key: str | Place) -> tuple[str | int, ...]:
        """The other layers know a single stress by the keys of [life] and [lab]."""
        stresses = self.content.get("stress")
        single = isinstance(stresses, Mapping) and len(stresses) == 1
        if key == "lab.load_range" and single and "load_range" not in self.content.get("lab", {}):
            return "stress", *self.content["stress"], "load_range"
        return tuple(re.split(r"\.(?!\d+_life$)", key) if isinstance(key, str) else key)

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
            if match := re.match(r"""\s*\[\s*([A-Za-z_][\w."' -]*?)\s*\]\s*(#|$)""", line):
                here = table = [step.strip("\"' ") for step in match[1].split(".")]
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
    return [step for step in fault["loc"] if not str(step).startswith("<") and step != "[key]"]


def _cause(fault: ErrorDetails, place: Place) -> str:
    if fault["type"] == "extra_forbidden":
        return unknown_key([str(step) for step in place])
    if fault["type"] in _CAUSES:
        limits = {
            name: f"{value:g}" if isinstance(value, float) else value for name, value in fault.get("ctx", {}).items()
        }
        return _CAUSES[fault["type"]].format(**limits)
    return fault["msg"].removeprefix("Value error, ")


def unknown_name(name: str, kind: str, names: Sequence[str]) -> str:
    """The remedy for the name of a stress or a mode that the study does not have."""
    if not names:
        return f"the study has no such {kind}. Add a table [{kind}.{name}], or remove this"
    guess = nearest(name, names)
    return f"the study has no {kind} {name}. {f'Did you mean {guess}? ' * bool(guess)}Use: {', '.join(names)}"


def unknown_key(place: list[str]) -> str:
    """The remedy for a key that no study has: the nearest valid name, or the table that it belongs in."""
    *table, key = place
    known = list(dict.fromkeys(_keys(Study, ())))
    siblings = [path[-1] for path in known if _matches(path[:-1], table)]
    if meant := meant_key(key, siblings):
        return f"no such key. Did you mean {'.'.join([*table, meant])}?"
    homes = [path[:-1] for path in known if path[-1] == key and not _matches(path, place) and len(path) <= 3]
    homes = sorted((home for home in homes if len(home) < 2 or home[-1] == _NAME), key=len)
    if fraction_failed_at(key) or homes:
        home = homes[0] if homes else ("life",)
        where = f"in [{'.'.join(home)}]" if home else "at the top of the file, before any table"
        return f"no such key here. It belongs {where}"
    if guess := misspelt_key(key, siblings):
        return f"no such key. Did you mean {'.'.join([*table, guess])}?"
    return f"no such key. Use one of: {', '.join(siblings)}"


def _matches(path: Sequence[str], place: Sequence[str]) -> bool:
    return len(path) == len(place) and all(step in (_NAME, other) for step, other in zip(path, place, strict=True))


def _keys(annotation: Any, above: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            if field.validation_alias is None:
                yield (*above, name)
                yield from _keys(field.annotation, (*above, name))
    for argument in typing.get_args(annotation):
        yield from _keys(argument, (*above, _NAME) if typing.get_origin(annotation) is dict else above)
