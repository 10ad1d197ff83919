"""Strict JSON, and CSV that a spreadsheet opens without running anything."""

import csv
import io
import json
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any


def plain(value: Any) -> Any:
    """Python's own types throughout, with None for a number that JSON cannot hold."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [plain(entry) for entry in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def json_text(value: Any) -> str:
    """ASCII only, so that no console or code page can damage it."""
    return json.dumps(plain(value), allow_nan=False, indent=1)


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> bytes:
    """UTF-8 with a mark, without which Excel reads it as cp1252."""
    text = io.StringIO()
    csv.writer(text).writerows([_inert(cell) for cell in plain(row)] for row in (header, *rows))
    return text.getvalue().encode("utf-8-sig")


def _inert(cell: Any) -> Any:
    if isinstance(cell, str) and (cell.lstrip().startswith(("=", "+", "-", "@")) or cell.startswith(("\t", "\r"))):
        return "'" + cell
    return cell
