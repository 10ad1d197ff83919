"""The errors that users are meant to see."""

import traceback
from collections.abc import Sequence
from pathlib import Path
from typing import Any

_FOLDERS = ("models", "objectives", "optimizer", "studies")


class InputError(ValueError):
    """A mistake in a file, a flag or an argument. The message names the place, the cause and the remedy."""

    record: Any = None  # what the job would have returned, where only its files could not be written
    mistakes: Sequence[tuple[Sequence[str | int], str]] = ()  # in a study: the place of each, and its cause


class ComputerError(InputError):
    """The computer failed, as with a full disk. Programs that catch InputError for this must go on working."""


def failure(error: BaseException) -> str:
    """One line on an error that nobody foresaw: what it is, and the last place in ptsopt that it passed."""
    root = Path(__file__).parent.parent
    places = [
        f" in {Path(frame.filename).relative_to(root).as_posix()}, line {frame.lineno}"
        for frame in traceback.extract_tb(error.__traceback__)
        if any(Path(frame.filename).is_relative_to(root / part) for part in _FOLDERS)
    ]
    what = " ".join(f"{type(error).__name__}: {error}".split()).rstrip(":.")[:300]
    remedy = "If it happens again, report it with the command and its files."
    if isinstance(error, MemoryError):
        remedy = "Close other programs, or use fewer --jobs."
    return f"ptsopt or the computer failed{''.join(places[-1:])} ({what}). {remedy}"
