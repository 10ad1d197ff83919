"""A load in words, for any number of stresses."""

from collections.abc import Mapping, Sequence

from .numbers import listed, quantity
from .text import Json


def load_units(study: Json) -> dict[str, str]:
    """By the name of each stress."""
    stresses = study.get("stress") or {"load": study["life"]}
    return {name: stress.get("load_unit", "") for name, stress in stresses.items()}


def load_words(load: float | Mapping[str, float] | Sequence[float], study: Json, short: bool = False) -> str:
    """Such as "200 MPa", "temperature 85 °C and humidity 60 %", or for short "85 °C / 60 %"."""
    units = load_units(study)
    if isinstance(load, Mapping):
        load = [load[name] for name in units]
    values = load if isinstance(load, Sequence) else [load]
    parts = {name: quantity(value, unit, 8) for (name, unit), value in zip(units.items(), values, strict=True)}
    if short or len(parts) == 1:
        return " / ".join(parts.values())
    return listed(f"{name.replace('_', ' ')} {part}" for name, part in parts.items())
