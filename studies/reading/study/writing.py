"""A study as TOML again, with a plan."""

import re
import textwrap
from collections.abc import Mapping
from typing import Any

import tomlkit
from tomlkit.items import InlineTable

from ...showing.study_view import requirement_keys
from .resolving import Resolved
from .schema import name_laws

_ROWS = "rows of requirement.spectrum"  # holds their place, as they are faster written without tomlkit
_INLINE = ("load", "loads", "reference_load", "conditions", "avoid", "hours_per_life_unit", "slope", "spectrum")


def with_plan(resolved: Resolved, plan: Mapping[str, Any], comment: str) -> str:
    """The user's own file with its comments. What it took from other files is written in, so that it stands alone."""
    origin, stated = resolved.origin, _stated(resolved)
    spectrum = stated["requirement"].get("spectrum", ())
    long_spectrum = isinstance(spectrum, tuple) and len(spectrum) > 200  # tomlkit takes a second for 2,000 rows
    document: Any = tomlkit.parse(origin.text) if origin.text and not long_spectrum else tomlkit.document()
    for name in ("plan", "sweep"):
        document.pop(name, None)
    for table in (document.get("life", {}), document.get("requirement", {}), *document.get("mode", {}).values()):
        for key in ("data", "same_as_data", "history"):
            table.pop(key, None)

    rows = spectrum if isinstance(spectrum, tuple) else ()
    if rows and not isinstance(document.get("requirement", {}).get("spectrum"), list):
        stated["requirement"]["spectrum"] = _ROWS
        document.get("requirement", {}).pop("spectrum", None)
    for key, value in stated["search"].items():  # a flag may have overridden it
        if document.get("search", {}).get(key, value) != _tidy(value):
            document.get("search", {}).pop(key, None)
    _add(document, stated)

    listed = "".join(f"    {_row(row)},\n" for row in rows) if stated["requirement"].get("spectrum") is _ROWS else ""
    text = re.sub(f"[\"']+{_ROWS}[\"']+", lambda _: f"[\n{listed}]", tomlkit.dumps(document).rstrip())
    text = re.sub(r"\A#:schema \..*\n", "", text)  # that path would lead nowhere from the folder of the results
    comment = textwrap.fill(re.sub(r"[\x00-\x1f\x7f]", " ", comment), 110, initial_indent="# ", subsequent_indent="# ")
    return f"{text}\n\n{comment}\n[plan]\n{_plan(plan)}"


def _stated(resolved: Resolved) -> dict[str, Any]:
    study = resolved.study
    stated = study.model_dump(exclude_defaults=True, exclude={"plan", "sweep"})
    name_laws(study, stated)
    stated["search"] = stated.get("search", {}) | resolved.origin.content.get("search", {})
    stated["requirement"]["rule"] = study.requirement.rule  # so that no later default can change the test
    if requirement_keys(stated["requirement"]):
        del stated["requirement"]["reliability"]
    return stated


def _add(table: Any, stated: Mapping[str, Any]) -> None:
    """The keys that the table lacks."""
    for key, value in stated.items():
        if key == "law" and isinstance(value, str):
            value = stated.get("law_name", value)
        dotted = key.partition(".")[0] != key and key.partition(".")[0] in table  # b0.1_life is there as a table b0
        if key == "law_name" or value in (None, "") or dotted:
            continue
        if key not in table and isinstance(value, Mapping) and key not in _INLINE:
            inline = isinstance(table, InlineTable)
            inner = tomlkit.inline_table() if inline else tomlkit.table()
            _add(inner, value)
            table[key] = inner
        elif key not in table:
            table[key] = tomlkit.value(_text(value))
        elif isinstance(value, Mapping) and isinstance(table[key], Mapping):
            _add(table[key], value)


def _plan(plan: Mapping[str, Any]) -> str:
    runout = plan.get("runout") or []
    table = {**plan, "runout": [stop or float("inf") for stop in runout] if any(runout) else None}
    if table.get("stages"):
        table["specimens"] = None
    lines = {key: _text(value) for key, value in table.items() if value is not None}
    if any(isinstance(load, Mapping) for load in table.get("loads") or ()):
        lines["loads"] = "[\n" + "".join(f"    {_text(load)},\n" for load in table["loads"]) + "]"
    return "".join(f"{key} = {text}\n" for key, text in lines.items())


def _row(row: Any) -> str:
    return _text(row) if isinstance(row, Mapping) else f"[{row[0]!r}, {row[1]!r}]"


def _text(value: Any) -> str:
    """On one line."""
    if isinstance(value, Mapping):
        return f"{{ {', '.join(f'{tomlkit.key(key).as_string()} = {_text(entry)}' for key, entry in value.items())} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_text, value))}]"
    return repr(_tidy(float(value))) if isinstance(value, float) else tomlkit.item(value).as_string()


def _tidy(value: Any) -> Any:
    """With whole numbers written as such."""
    if isinstance(value, list | tuple):
        return [_tidy(entry) for entry in value]
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1e15 else value
