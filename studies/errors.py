"""The errors that users are meant to see."""

from typing import Any


class InputError(ValueError):
    """A mistake in a file, a flag or an argument. The message names the place, the cause and the remedy."""

    record: Any = None  # what the job would have returned, where only its files could not be written


class ComputerError(InputError):
    """The computer failed, as with a full disk. Programs that catch InputError for this must go on working."""
