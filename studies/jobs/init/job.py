"""The init job: an example study to start from."""

import os
from pathlib import Path

from ...errors import InputError
from ...reading.spellings import folded
from ...reading.study.loading import example_names, example_text
from ...showing.files import write_files
from .record import Started


def init(
    name: str | os.PathLike[str] = "gear",
    *,
    example: str | None = None,
    out: str | os.PathLike[str] | None = None,
    force: bool = False,
) -> Started:
    """Writes NAME.toml: the example of that name, or else `example`, or else the gear. `out` is a file or a folder."""
    given = Path(name)
    if not given.name:
        raise InputError(f'"{name}" is not the name of a file. Name the study, such as: ptsopt init gear')
    path = given if given.suffix.lower() == ".toml" else given.with_name(f"{given.name}.toml")
    example = example or next((known for known in example_names() if folded(known) == folded(path.stem)), "gear")
    if out is not None:
        path = Path(out) if Path(out).suffix.lower() == ".toml" else Path(out) / path.name
    text = example_text(example)
    if path.exists() and not force:
        raise InputError(f"{path}: this file exists. Choose another name, or replace it with --force.")
    write_files(path.parent, {path.name: text.encode()})
    return Started(path, example)
