"""The check job: what is wrong with a study, or else what it says. It takes milliseconds, so it can follow typing."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...confinement import lies_within
from ...errors import InputError
from ...reading.study.loading import LoadedStudy, StudySource, file_path, load
from ...reading.study.resolving import Resolved, resolve
from ...showing.requirement_words import margin_words, requirement_words
from ...showing.serial import plain
from ..score.cautions import study_warnings
from ..score.scored_json import model_json
from .life_curves import life_curves
from .named_files import Key, named_files
from .record import Checked

_MOST_ROWS = 200
_OUTSIDE = "this file lies outside the folder in use. Copy it into that folder, and name the copy"
_NOTHING = dict.fromkeys(("requirement", "margin", "life_ratio", "safety_distance", "spectrum", "study"))


def check(
    study: StudySource | None = None,
    *,
    example: str | None = None,
    folder: str | os.PathLike[str] | None = None,
    within: str | os.PathLike[str] | None = None,
) -> Checked:
    """Returns the mistakes of a study, where other jobs raise them. Without any, it has the margin and the life curves.

    `folder` is what the paths in a dictionary start from. With `within`, a file outside that folder is a mistake, and
    is not read.
    """
    files: dict[Key, str] = {}
    try:
        if within is not None and isinstance(study, str | os.PathLike) and not lies_within(Path(study), Path(within)):
            raise InputError(f"{study}: {_OUTSIDE}.")
        loaded = load(study, example)
        if folder is not None and isinstance(study, Mapping):
            loaded = replace(loaded, folder=Path(folder))
        files = dict(named_files(loaded.study))
        if within is not None:
            _keep_within(loaded, files, Path(within))
        resolved = resolve(loaded)
    except InputError as error:
        lists = {"curves": [], "files": [], "warnings": []}
        return Checked(plain({"valid": False, "mistakes": _mistakes(error, files), **_NOTHING, **lists}))
    return Checked(plain({"valid": True, "mistakes": [], **_findings(resolved, files)}))


def _keep_within(loaded: LoadedStudy, files: Mapping[Key, str], within: Path) -> None:
    if outside := [key for key, path in files.items() if not lies_within(file_path(loaded.folder, path), within)]:
        raise loaded.origin.error((key, _OUTSIDE) for key in outside)


def _mistakes(error: InputError, files: Mapping[Key, str]) -> list[dict[str, Any]]:
    """A fault within a table belongs to the key that names its file."""
    found = error.mistakes or [(_file_named_in(str(error), files) or (), str(error))]
    return [{"place": place, "cause": cause} for place, cause in dict.fromkeys((tuple(p), c) for p, c in found)]


def _file_named_in(text: str, files: Mapping[Key, str]) -> Key | None:
    names = {key: file_path(Path(), path).name for key, path in files.items()}
    return max((key for key in files if names[key] in text), key=lambda key: len(names[key]), default=None)


def _findings(resolved: Resolved, files: Mapping[Key, str]) -> dict[str, Any]:
    problem, study = resolved.problem, plain(resolved.study.to_dict())
    spectrum = model_json(problem)["spectrum"]
    return {
        "requirement": requirement_words(study),
        "margin": margin_words(problem.safety_distance, study),
        "life_ratio": 1 / (1 - problem.safety_distance) if problem.safety_distance < 1 else None,
        "safety_distance": problem.safety_distance,
        "spectrum": {"rows": len(spectrum["amounts"]), **{key: rows[:_MOST_ROWS] for key, rows in spectrum.items()}},
        "curves": life_curves(problem, study),
        "study": study,
        "files": _what_was_read(resolved, files),
        "warnings": list(study_warnings(resolved)),
    }


def _what_was_read(resolved: Resolved, files: Mapping[Key, str]) -> list[dict[str, Any]]:
    """The notes on each file begin with one that names it."""
    notes: dict[Key, list[str]] = {key: [] for key in files}
    key = next(iter(files), None)
    for note in resolved.notes:
        if (key := _file_named_in(note, files) or key) is not None:
            notes[key].append(note)
    return [{"place": key, "path": path, "notes": notes[key]} for key, path in files.items()]
