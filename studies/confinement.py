"""Keeping to one folder."""

import os
from pathlib import Path


def lies_within(path: Path, folder: Path) -> bool:
    """Both as it is written and after following links. The first keeps Windows from asking a network share."""
    try:
        written = Path(os.path.abspath(path))  # noqa: PTH100
        homes = (Path(os.path.abspath(folder)), folder.resolve())  # noqa: PTH100
        return any(map(written.is_relative_to, homes)) and path.resolve().is_relative_to(homes[1])
    except (OSError, ValueError, RuntimeError):  # a name that no file can have, or links in a circle
        return False
