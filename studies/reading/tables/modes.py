"""The failure modes of each row."""

import re

import numpy as np

from ....models.arrays import Array
from .layout import Column, Table
from .marks import mark_of
from .numerals import is_missing
from .options import ResultsOptions
from .source import quoted, shown

Modes = tuple[tuple[str, ...], ...]

_JOINED = re.compile(r"(?<=\S)\s*[+;|]\s*(?=\S)")
_PERHAPS_JOINED = re.compile(r"\s*[,/&]\s*|\s+(?:and|und)\s+")  # also within one name, as in "wear and tear"
_NO_MODE = ("f", "fail", "failed", "failure", "unknown", "unbekannt", "?")


def modes_of(column: Column, failed: Array) -> Modes:
    """Each mode as it is first spelled. Run-outs have none."""
    cells = [
        cell if has_failed and not is_missing(cell) else ""
        for cell, has_failed in zip(column.cells, failed, strict=True)
    ]
    parts = {
        cell: _JOINED.split(" ".join(cell.split()) if isinstance(cell, str) else shown(cell))
        for cell in dict.fromkeys(cells)
        if cell != ""
    }
    alone = {mark_of(name) for names in parts.values() for name in names}
    spelled: dict[str, str] = {}
    found = {}
    for cell, names in parts.items():
        names = [piece for name in names for piece in _pieces(name, alone) if mark_of(piece) not in _NO_MODE]
        found[cell] = tuple(dict.fromkeys(spelled.setdefault(mark_of(name), name) for name in names))
    return tuple(found.get(cell, ()) for cell in cells)


def _pieces(name: str, alone: set[str]) -> list[str]:
    pieces = [piece for piece in _PERHAPS_JOINED.split(name) if piece]
    known = [mark_of(piece) in alone for piece in pieces]
    return pieces if all(known) or (any(known) and re.search(r"[&/]|\s(?:and|und)\s", name)) else [name]


def counted_failures(
    table: Table, column: Column, modes: Modes, failed: Array, options: ResultsOptions, by_mode: bool
) -> Array:
    """A specimen that failed in another mode has survived the mode that counts, until it was last seen intact."""
    source, names = table.source, list(dict.fromkeys(name for row in modes for name in row))
    if not options.mode:
        if len(names) > 1 and not by_mode:
            source.warn(
                f"the failure modes {quoted(names, 6)} are counted as one. To count only one: "
                f"{source.setting('mode', names[0])}."
            )
        return failed
    marks = [{*map(mark_of, row), mark_of(cell)} for row, cell in zip(modes, column.cells, strict=True)]
    for mode in options.mode:
        if not any(mark_of(mode) in row for row, has_failed in zip(marks, failed, strict=True) if has_failed):
            present = f"The modes are {quoted(names)}." if names else "No failure has a mode."
            raise source.error(f"{source.setting('mode', mode)} is the mode of no failure. {present}")
    if (nameless := failed & np.array([is_missing(cell) for cell in column.cells])).any():
        row = table.rows[int(np.argmax(nameless))].number
        raise source.error(f"this failure has no mode under {column.title}. Write its mode.", row)
    source.notes.append(f"Failures in other modes than {quoted(options.mode)} count as run-outs.")
    wanted = set(map(mark_of, options.mode))
    return failed & np.array([bool(row & wanted) for row in marks])
