"""The init job: an example study to start from."""

import json
import os
import re
from pathlib import Path

from ....objectives.success.rules import DEFAULT_RULE, SAFE_RULE
from ...errors import InputError
from ...reading.spellings import folded
from ...reading.study.loading import example_names, example_text
from ...reading.study.schema import study_schema
from ...showing.files import write_files
from .record import Started

_SCHEMA_FILE = "ptsopt.schema.json"
# Run as examples they keep the papers' rule, as they always did. The others name their own, or reproduce a paper.
_MADE_SAFE = ("gear", "inverter")
_RULE = f"""# How the finished test is judged. This rule keeps its confidence even if the planning values are wrong.
# The papers' "{DEFAULT_RULE}" needs fewer specimens, but can then pass a bad product twice as often as it says.
rule = "{SAFE_RULE}"
"""


def copy_of(example: str) -> str:
    """The example as a study of the user's own."""
    text = example_text(example)
    safe = any(text == example_text(name) for name in _MADE_SAFE)
    return re.sub(r"(?m)^confidence = .*\n", lambda line: line[0] + _RULE, text, count=1) if safe else text


def init(
    name: str | os.PathLike[str] = "gear",
    *,
    example: str | None = None,
    out: str | os.PathLike[str] | None = None,
    force: bool = False,
    schema: bool = False,
) -> Started:
    """Writes NAME.toml: the example of that name, or else `example`, or else the gear. `out` is a file or a folder.

    With `schema`, the JSON Schema of a study is written beside it, and its first line points editors there.
    """
    given = Path(name)
    if not given.name:
        raise InputError(f'"{name}" is not the name of a file. Name the study, such as: ptsopt init gear')
    path = given if given.suffix.lower() == ".toml" else given.with_name(f"{given.name}.toml")
    example = example or next((known for known in example_names() if folded(known) == folded(path.stem)), "gear")
    if out is not None:
        path = Path(out) if Path(out).suffix.lower() == ".toml" else Path(out) / path.name
    text = copy_of(example)
    if path.exists() and not force:
        raise InputError(f"{path}: this file exists. Choose another name, or replace it with --force.")
    files = {path.name: text}
    if schema:
        files = {path.name: f"#:schema ./{_SCHEMA_FILE}\n{text}", _SCHEMA_FILE: json.dumps(study_schema(), indent=1)}
    write_files(path.parent, {name: content.encode() for name, content in files.items()})
    return Started(path, example)
