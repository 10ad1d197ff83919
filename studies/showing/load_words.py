"""A load in words, for any number of stresses."""

from collections.abc import Mapping, Sequence

from .numbers import listed, quantity
from .study_view import load_values, stresses
from .text import Json


def load_words(load: float | Mapping[str, float] | Sequence[float], study: Json, short: bool = False) -> str:
    """Such as "200 MPa", "temperature 85 °C and humidity 60 %", or for short "85 °C / 60 %"."""
    parts = {
        stress.name.replace("_", " "): quantity(value, stress.unit, 8)
        for stress, value in zip(stresses(study), load_values(load, study), strict=True)
    }
    if short or len(parts) == 1:
        return " / ".join(parts.values())
    return listed(f"{name} {part}" for name, part in parts.items())
