"""The data and spectrum files of a sweep. They are read and fitted here, so that no worker needs the user's disk."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ...errors import InputError
from ...reading.decoding import read_bytes
from ...reading.study.loading import LoadedStudy, file_path, validated
from ...reading.study.messages import Origin
from .keys import FILE_KEYS, with_value
from .scenarios import Range, Scenarios

if TYPE_CHECKING:
    from ...reading.study.resolving import Resolved

_AFTER_THE_FIT = ("miner", "slope_below_knee", "damage_sum")
_BESIDE_LIFE = ("stress", "interaction", "mode")
_MOST_KEPT = 64

Content = dict[str, Any]


class _Reading(NamedTuple):
    found: Any
    warnings: tuple[str, ...]


class NamedFiles:
    """A file is read again only for a scenario that changes how it is read or fitted."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._readings: dict[str, _Reading] = {}

    def first_reading(self, loaded: LoadedStudy) -> tuple[Content, tuple[str, ...]]:
        """The study as it stands, and what was read for it. A file that cannot be read stops the sweep here."""
        content = {key: value for key, value in loaded.origin.content.items() if key not in ("plan", "sweep")}
        remarks = (loaded.origin.remark,) * bool(loaded.origin.remark)
        if not _needs(content):
            return loaded.study.to_dict(), remarks
        resolved = self._read(Origin(loaded.origin.label, content, loaded.origin.text))
        return resolved.study.to_dict(), (*remarks, *resolved.notes)

    def written_in(self, content: Content) -> tuple[Content, tuple[str, ...]]:
        """The scenario with what its files hold in place of their names, and their warnings. Raises InputError."""
        needs, warnings = _needs(content), []
        if not all(need in self._readings for need in needs.values()):
            self._read(Origin("study", content))
        for table, need in needs.items():
            reading = self._readings[need] = self._readings.pop(need)  # the latest are kept longest
            content = _with_found(content, table, reading.found)
            warnings += reading.warnings
        for need in list(self._readings)[:-_MOST_KEPT]:
            del self._readings[need]
        return content, tuple(warnings)

    def _read(self, origin: Origin) -> "Resolved":
        from ...reading.study.problem_checks import doubts
        from ...reading.study.resolving import resolve

        def resolved_from(content: Content) -> "Resolved":
            here = Origin(origin.label, content, origin.text)
            found = resolve(LoadedStudy(validated(here), here, self._folder))
            own = set(doubts(found.study))  # each scenario has those anew
            return replace(found, warnings=tuple(text for text in found.warnings if text not in own))

        content, new = dict(origin.content), {}
        for table, need in _needs(content).items():
            if need in self._readings:
                content = _with_found(content, table, self._readings[need].found)
            else:
                new[table] = need
        resolved = resolved_from(content)
        stated, warnings = resolved.study.to_dict(), dict.fromkeys(new, resolved.warnings)
        found = {"life": stated, "requirement": stated["requirement"].get("spectrum")}
        if len(new) == 2:  # each file must keep its own warnings
            warnings["requirement"] = resolved_from(_with_found(content, "life", stated)).warnings
            warnings["life"] = tuple(text for text in resolved.warnings if text not in warnings["requirement"])
        self._readings |= {need: _Reading(found[table], warnings[table]) for table, need in new.items()}
        return resolved


def file_digests(scenarios: Scenarios) -> dict[str, str]:
    """Of each file that any scenario names, by its name in the study."""

    def contents() -> Iterator[Any]:
        yield scenarios.loaded.origin.content
        for axis in scenarios.axes:
            if not isinstance(axis.values, Range) and all(isinstance(step, str) for step in axis.place):
                yield from (with_value({}, axis.place, value) for value in axis.values)

    named = {_path_in(_table(content, table).get(key)) for content in contents() for table, key in FILE_KEYS}
    digests = {}
    for path in sorted(path for path in named if path is not None):
        try:
            digests[path] = hashlib.sha256(read_bytes(file_path(scenarios.loaded.folder, path))).hexdigest()
        except (InputError, ValueError):
            digests[path] = "unreadable"  # its scenarios will say why
    return digests


def _needs(content: Content) -> dict[str, str]:
    """For each table that names a file, all that its reading depends on."""
    life, spectrum = _table(content, "life"), _table(content, "requirement").get("spectrum")
    needs: dict[str, Any] = {}
    if life.get("data") is not None:
        nested = {key: value for key, value in _table(content, "uncertainty").items() if isinstance(value, Mapping)}
        fitted = {key: life[key] for key in life if key not in _AFTER_THE_FIT}
        needs["life"] = [fitted, *map(content.get, _BESIDE_LIFE), sorted(_ranges(content)), nested]
    if _path_in(spectrum) is not None:
        columns = {
            name: [_table(stresses, name).get(key) for key in ("law", "load_unit", "column")]
            for stresses in [_table(content, "stress")]
            for name in stresses
        }
        history = _table(content, "requirement").get("history")
        needs["requirement"] = [spectrum, history, columns, *map(life.get, ("load_unit", "life_unit", "data"))]
    return {table: json.dumps(need, default=str) for table, need in needs.items()}


def _with_found(content: Content, table: str, found: Any) -> Content:
    if table == "requirement":
        stated = {key: value for key, value in content["requirement"].items() if key != "history"}
        return {**content, "requirement": stated | {"spectrum": found}}
    fitted = {key: value for key, value in found["life"].items() if key not in _AFTER_THE_FIT}
    fatigue = {key: value for key, value in content["life"].items() if key in _AFTER_THE_FIT}
    tables = {name: found[name] for name in _BESIDE_LIFE if name in found}
    ranges = found.get("uncertainty", {}) | _ranges(content)
    return {**content, **tables, "life": fitted | fatigue, "uncertainty": ranges}


def _ranges(content: Content) -> Content:
    """What [uncertainty] states outside its tables, and the fit therefore leaves alone."""
    stated = _table(content, "uncertainty")
    return {key: value for key, value in stated.items() if not isinstance(value, Mapping | None) and value is not False}


def _path_in(value: Any) -> str | None:
    path = value.get("path") if isinstance(value, Mapping) else value
    return str(path) if isinstance(path, str | Path) else None


def _table(content: Mapping[str, Any], name: str) -> Mapping[str, Any]:
    table = content.get(name)
    return table if isinstance(table, Mapping) else {}
