"""The report job: the files of a stored result, drawn again without computing anything."""

import contextlib
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...showing.serial import plain
from .record import Report
from .stored import checked, read_result


def report(
    result_json: str | os.PathLike[str] | Mapping[str, Any], out: str | os.PathLike[str] | None = None
) -> Report:
    """Draws a result again: a result.json, its folder, or its dictionary. By default the files go beside it."""
    if isinstance(result_json, Mapping):
        if out is None:
            raise InputError("out: a result that is given as a dictionary has no folder of its own. Name one.")
        record, folder = Report(checked(plain(result_json), "result"), None), Path(out)
    else:
        path = Path(result_json)
        with contextlib.suppress(OSError):  # reading it explains the cause
            path = path / "result.json" if path.is_dir() else path
        record, folder = Report(read_result(path), path), path.parent if out is None else Path(out)
    record.write(folder)
    return record
