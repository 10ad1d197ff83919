"""A checked study in words."""

from collections.abc import Mapping
from typing import Any


def checked_summary(checked: Mapping[str, Any]) -> str:
    if not checked["valid"]:
        return "\n".join(map(_mistake_words, checked["mistakes"]))
    notes = [note for file in checked["files"] for note in file["notes"]]
    return "\n".join([checked["requirement"], checked["margin"], *notes])


def _mistake_words(mistake: Mapping[str, Any]) -> str:
    key = "".join(f", entry {step + 1}" if isinstance(step, int) else f".{step}" for step in mistake["place"])
    return f"{key[1:]}: {mistake['cause']}" if key else mistake["cause"]
