"""A study as TOML again, with a plan."""

import re
import textwrap
from collections.abc import Mapping
from typing import Any

import tomlkit

from .resolving import Resolved

_ROWS = "rows of requirement.spectrum"  # holds their place, as they are faster written without tomlkit


def with_plan(resolved: Resolved, plan: Mapping[str, Any], comment: str) -> str:
    """The user's own file with its comments. What it took from other files is written in, so that it stands alone."""
    origin, study = resolved.origin, resolved.study
    stated = study.model_dump(exclude_defaults=True)
    long_spectrum = len(stated["requirement"].get("spectrum", ())) > 200  # tomlkit takes a second for 2,000 rows
    document = tomlkit.parse(origin.text) if origin.text and not long_spectrum else tomlkit.document()
    for name in ("plan", "sweep"):
        document.pop(name, None)
        stated.pop(name, None)

    spectrum = stated["requirement"].get("spectrum")
    rows = isinstance(spectrum, tuple) and not isinstance(document.get("requirement", {}).get("spectrum"), list)
    if rows:
        stated["requirement"]["spectrum"] = _ROWS
    if "data" in document.get("life", {}):
        del document["life"]["data"]  # type: ignore[union-attr]
    stated["search"] = stated.get("search", {}) | origin.content.get("search", {})
    for name, value in stated.items():
        if name not in document:
            document[name] = _tidy(value)
        elif isinstance(value, dict):
            table: Any = document[name]
            for key, entry in value.items():
                if key not in table or entry is _ROWS or (name == "search" and table[key] != entry):
                    table[key] = _tidy(entry)

    text = tomlkit.dumps(document).rstrip()
    if rows:
        listed = "".join(f"    [{load!r}, {amount!r}],\n" for load, amount in spectrum)
        text = re.sub(f"[\"']+{_ROWS}[\"']+", f"[\n{listed}]", text)
    runout = plan.get("runout") or []
    table = {**plan, "runout": [stop or float("inf") for stop in runout] if any(runout) else None}
    comment = textwrap.fill(re.sub(r"[\x00-\x1f\x7f]", " ", comment), 110, initial_indent="# ", subsequent_indent="# ")
    return f"{text}\n\n{comment}\n{tomlkit.dumps({'plan': _tidy(table)})}"


def _tidy(value: Any) -> Any:
    """Without the None that TOML lacks, and with whole numbers written as such."""
    if isinstance(value, Mapping):
        return {key: _tidy(entry) for key, entry in value.items() if entry is not None}
    if isinstance(value, list | tuple):
        return [_tidy(entry) for entry in value]
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1e15 else value
