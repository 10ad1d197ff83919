"""From a file or a dictionary to a validated study. No heavy library is imported, so a refusal comes at once."""

import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from importlib import resources
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ...errors import InputError
from ..decoding import decode, read_bytes
from ..spellings import folded, nearest
from .checks import checked
from .messages import Origin, explained
from .schema import Study


@dataclass(frozen=True)
class LoadedStudy:
    study: Study
    origin: Origin
    folder: Path  # what its paths are relative to


StudySource = str | os.PathLike[str] | Mapping[str, Any] | LoadedStudy


def load(source: StudySource | None = None, example: str | None = None, **search: int | None) -> LoadedStudy:
    """`search` holds keys of [search] that the caller overrides, unless they are None. `stages=3` is `[1, 3]`."""
    if (source is None) == (example is None):
        raise InputError(f"Name either a study file or an example: --example {' | '.join(example_names())}.")
    if isinstance(source, LoadedStudy):
        origin, folder = source.origin, source.folder
    elif isinstance(source, Mapping):
        origin, folder = Origin("study", _plain(source)), Path()
    elif source is None:
        origin, folder = _parsed(example_text(str(example)), f"example {example}"), Path(str(_examples()))
    else:
        path = Path(source)
        if not path.exists() and str(source) in example_names():
            raise InputError(f"{source}: there is no such file. For the example, write --example {source}.")
        origin, folder = _read(path), path.parent
    overrides = {key: value for key, value in search.items() if value is not None}
    table = origin.content.get("search", {})
    if overrides and isinstance(table, Mapping):
        origin = replace(origin, content={**origin.content, "search": {**table, **_plain(overrides)}})
    return LoadedStudy(validated(origin), origin, folder)


def load_study(source: StudySource | None = None, *, example: str | None = None) -> dict[str, Any]:
    """A checked study as a dictionary, to change in a notebook and hand to any job. Its paths are made absolute."""
    loaded = load(source, example)
    content = _plain(loaded.origin.content)
    for table, key in (("life", "data"), ("requirement", "spectrum")):
        file = getattr(getattr(loaded.study, table), key)
        if hasattr(file, "path"):
            options = content[table][key] if isinstance(content[table][key], dict) else {}
            content[table][key] = options | {"path": str(file_path(loaded.folder, file.path).resolve())}
    return content


def validated(origin: Origin) -> Study:
    try:
        study = Study.model_validate(origin.content)
    except ValidationError as error:
        raise origin.error(explained(error)) from None
    return checked(study, origin)


def file_path(folder: Path, path: str) -> Path:
    """A study written on Windows names its files with backslashes."""
    return folder / Path(path.replace("\\", "/")).expanduser()


def example_names() -> list[str]:
    return sorted(file.name.removesuffix(".toml") for file in _examples().iterdir() if file.name.endswith(".toml"))


def example_text(name: str) -> str:
    names = {folded(known): known for known in example_names()}
    wanted = folded(name.removesuffix(".toml"))
    if wanted not in names:
        guess = nearest(wanted, names)
        hint = f"Did you mean {names[guess]}? " if guess else ""
        raise InputError(f'There is no example "{name}". {hint}Use one of: {", ".join(names.values())}.')
    return (_examples() / f"{names[wanted]}.toml").read_text(encoding="utf-8")


def _examples() -> Traversable:
    return resources.files(f"{__package__}".rsplit(".", 2)[0] + ".examples")


def _read(path: Path) -> Origin:
    text, remark = decode(read_bytes(path), path)
    try:
        return replace(_parsed(text, str(path)), remark=remark)
    except InputError as error:
        raise InputError(f"{error} {remark}".rstrip()) from None


def _parsed(text: str, label: str) -> Origin:
    try:
        return Origin(label, tomllib.loads(text), text)
    except RecursionError:
        raise InputError(
            f"{label}: its brackets nest too deeply for a study. Check that this is the right file."
        ) from None
    except ValueError as error:
        if "\xa0" in text:  # as in text copied from a web page
            return _parsed(text.replace("\xa0", " "), label)
        lines = text.split("\n")
        position = re.search(r"at line (\d+)", str(error))
        number = int(position[1]) if position else len(text.rstrip().split("\n"))
        line, cause = lines[number - 1].strip(), re.sub(r" \(at .*\)$", "", str(error))
        raise InputError(
            f"{label}, line {number}: `{line[:100]}` is not valid TOML ({cause}). {_toml_remedy(line, cause)}"
        ) from None


def _toml_remedy(line: str, cause: str) -> str:
    statement = line.partition("#")[0]
    if "twice" in cause or "overwrite" in cause:
        return "Give each table and each key only once."
    if "\\" in statement:
        return "Write a path with / in place of \\, or in single quotes."
    if re.search("[“”„‘’]", statement):
        return 'Use straight quotes: "like this".'
    if re.search(r"=\s*-?[\d.]+,\d", statement):
        return "Write numbers with a decimal point and no separators, such as 0.9 or 60000."
    if re.search(r"=\s*[\d.]+\s*%", statement):
        return 'Put a percentage in quotes: "90%".'
    if re.search(r"=\s*(True|False|TRUE|FALSE)", statement):
        return "Write true and false in lower case."
    return 'Write key = value, with text in "quotes", numbers such as 0.9 without units, and every [bracket] closed.'


def _plain(value: Any) -> Any:
    """A copy in which a notebook's arrays and NumPy numbers are Python's own."""
    if hasattr(value, "to_numpy"):
        value = value.to_numpy()
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(entry) for key, entry in value.items()}
    return [_plain(entry) for entry in value] if isinstance(value, list | tuple) else value
