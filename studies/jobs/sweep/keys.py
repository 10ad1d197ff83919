"""The keys of a sweep: where each points in a study, and how a value is put there."""

import math
import re
import typing
from collections.abc import Callable, Iterator, Mapping
from typing import Annotated, Any

from pydantic import BaseModel

from ...reading.spellings import share
from ...reading.study.fields import TableWithBLives, part, tolerance
from ...reading.study.messages import unknown_key, unknown_name
from ...reading.study.schema import Study
from ...showing.numbers import unit_label
from ...showing.study_view import fraction_failed_at, stresses

Place = tuple[str | int, ...]  # names of tables and keys, and positions in lists

_SHARES = ("requirement.reliability", "requirement.confidence", "budget.certainty", "search.target")
FILE_KEYS = (("life", "data"), ("requirement", "spectrum"))
VALUES_REMEDY = "Write a list, such as [4, 5, 6], or a range, such as { low = 4, high = 6, samples = 16 }"


def place_of(key: str) -> Place:
    """("plan", "specimens", 0) from plan.specimens[0] or plan.specimens.0. Raises ValueError with the remedy."""
    steps = [step.strip() for step in re.split(r"\.(?!\d+_life$)", re.sub(r"\[\s*(\d+)\s*\]", r".\1", key))]
    if not all(re.fullmatch(r"[^\[\]]+", step) for step in steps):
        raise ValueError('not a key. Write it like "life.slope", or "plan.specimens[0]" for the first entry of a list')
    pairs = zip(["", *steps], steps, strict=False)  # labs number their failure modes
    return tuple(int(step) if step.isdecimal() and above not in ("mode", "stress") else step for above, step in pairs)


def name_of(place: Place) -> str:
    return "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in place).removeprefix(".")


def kinds_at(place: Place) -> list[Any]:
    """The types that a study takes at this place. Raises ValueError with the remedy if there is no such place."""
    if place[:1] == ("sweep",):
        raise ValueError("a sweep cannot vary itself. Name a key of another table")
    kinds: list[Any] = [Study]
    for depth, step in enumerate(place):
        inner = [kind for outer in kinds for kind in _within(outer, step)]
        if not inner:
            raise ValueError(_no_such_place(place[:depth], step, kinds))
        kinds = inner
    return kinds


def check_room(study: Study, place: Place) -> None:
    """Raises ValueError with the remedy unless this study has the list or the table that the place lies in."""
    value: Any = _stated(study)
    for depth, step in enumerate(place):
        above = name_of(place[:depth])
        if isinstance(step, str):
            _check_name(study, place[:depth], step)
            if not isinstance(value, Mapping | None):
                raise ValueError(f"in this study {above} is not a table, so it has no {step}. Vary {above} as a whole")
            value = value.get(step) if value else None
        elif not isinstance(value, list | tuple):
            raise ValueError(f"this study has no list {above}. Give it one, or vary {above} as a whole")
        elif step >= len(value):
            raise ValueError(f"entries count from 0, so the last of {above} is {above}[{len(value) - 1}]")
        else:
            value = value[step]


def _check_name(study: Study, above: Place, name: str) -> None:
    """Where a stress or a mode is meant, it must be one of the study's."""
    kinds = kinds_at(above)
    if not any(typing.get_origin(kind) is dict for kind in kinds):
        return
    if above[-1] == "mode" or above == ("stress",):
        kind, names = str(above[-1]), list(getattr(study, str(above[-1])) or ())
    else:
        more = {"spectrum": ["amount"], "hours_per_life_unit": ["base"], "slope": ["interaction"]}
        kind, names = "stress", [stress.name for stress in study.stresses]
        names += [other for step in above for other in more.get(str(step), ())]
    if name not in names:
        raise ValueError(unknown_name(name, kind, names))


def with_lists(content: Mapping[str, Any], study: Study, places: list[Place]) -> dict[str, Any]:
    """The content with every list and table that the places reach into written out, in place of a short form."""
    result, stated = dict(content), _stated(study)
    for place in (place for place in places if len(place) > 2):
        value = (stated.get(str(place[0])) or {}).get(place[1])
        if value is not None:
            result = with_value(result, place[:2], value)
    return result


def with_value(content: Any, place: Place, value: Any) -> Any:
    """A copy that shares all that did not change."""
    if not place:
        return value
    step = place[0]
    if isinstance(step, int):
        return [*content[:step], with_value(content[step], place[1:], value), *content[step + 1 :]]
    table = content or {}
    return {**table, step: with_value(table.get(step), place[1:], value)}


def _stated(study: Study) -> dict[str, Any]:
    stated, plan = study.to_dict(), study.plan
    if plan and plan.runout is None:
        stated["plan"]["runout"] = [math.inf] * len(plan.counts)
    if plan and plan.stages:
        del stated["plan"]["specimens"]
    return stated


def _within(kind: Any, step: str | int) -> Iterator[Any]:
    if isinstance(step, str):
        if _is_table(kind) and step in kind.model_fields:
            yield from _choices(kind.model_fields[step].annotation)
        elif _is_table(kind) and issubclass(kind, TableWithBLives) and fraction_failed_at(step):
            yield float
        elif typing.get_origin(kind) is dict:
            yield from _choices(typing.get_args(kind)[1])
    elif typing.get_origin(kind) is tuple:
        yield from _choices(typing.get_args(kind)[0])  # the entries of a study's lists are all of one kind


def _choices(annotation: Any) -> Iterator[Any]:
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is Annotated:
        yield from _choices(arguments[0])
    elif origin is typing.Literal:
        yield str
    elif origin in (None, tuple, dict):
        if annotation is not type(None):
            yield annotation
    else:
        for argument in arguments:
            yield from _choices(argument)


def unit_at(place: Place, study: Mapping[str, Any]) -> str:
    """That of the last key on the way that the schema gives one, in the study's own units."""
    unit = ""
    for depth, step in enumerate(place):
        for table in filter(_is_table, kinds_at(place[:depth])):
            field = table.model_fields.get(step)
            unit = (
                "{life}" if fraction_failed_at(str(step)) else field and (field.json_schema_extra or {}).get("x-unit")
            )
    each = stresses(study)
    loads = [stress.unit for stress in each if len(each) == 1 or stress.name in place]
    units = {"load": unit_label("".join(loads[:1])), "life": study["life"]["life_unit"]}
    units["currency"] = study["cost"]["currency"]
    unit = unit or ""
    return unit.format(**units) if all(units[name] for name in re.findall(r"{(\w+)}", unit)) else ""


def share_reader(place: Place) -> Callable[[Any], float] | None:
    """For a key that takes 0.9, 90 and "90%" alike."""
    if place[-1] == "scatter_tolerance":
        return tolerance
    if place[:2] in (("plan", "spending"), ("plan", "give_up")):
        return part
    return share if name_of(place) in _SHARES else None


def _is_table(kind: Any) -> bool:
    return typing.get_origin(kind) is None and isinstance(kind, type) and issubclass(kind, BaseModel)


def _no_such_place(above: Place, step: str | int, kinds: list[Any]) -> str:
    if isinstance(step, int):
        return f"{name_of(above) or 'a study'} is not a list. Leave out [{step}]"
    if not any(map(_is_table, kinds)):
        return f"{name_of(above)} has no key {step}. {VALUES_REMEDY}"
    cause = unknown_key([*map(str, above), step])
    if home := re.search(r"belongs in \[([\w.]+)\]", cause):
        return f'no such key. Did you mean "{home[1]}.{step}"?'
    return cause
