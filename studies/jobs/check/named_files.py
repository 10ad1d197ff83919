"""The files that a study names, and whether they may be read."""

from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import BaseModel

Key = tuple[str | int, ...]


def named_files(table: Any, above: Key = ()) -> Iterator[tuple[Key, str]]:
    """Each key of a validated study that names a file, with the path as it is written."""
    if isinstance(path := getattr(table, "path", None), str):
        yield above, path
    elif isinstance(table, BaseModel | Mapping):
        for key, value in dict(table).items():
            yield from named_files(value, (*above, key))
