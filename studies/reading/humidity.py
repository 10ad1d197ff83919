"""A relative humidity is written as 0.85 or as 85. A mix of the two moves a life by many powers of ten."""

import re
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from .spellings import folded

_HUMIDITY = re.compile(r"humid|feucht|(^|_)r_?[hf](_|$)")


def is_humidity(*names: str) -> bool:
    """By a stress's name, header or unit."""
    return any(_HUMIDITY.search(folded(name)) for name in names)


def humidity_doubt(name: str, unit: str, places: Mapping[str, ArrayLike]) -> str | None:
    """A sentence, if the loads of a humidity look like fractions in one of the places and like per cent in another."""
    if not is_humidity(name, unit):
        return None
    loads = {place: np.asarray(values, dtype=float) for place, values in places.items()}
    fractions = [place for place, values in loads.items() if np.any((values > 0) & (values < 1))]
    percents = [place for place, values in loads.items() if np.any(values > 1)] or ["its unit"] * ("%" in unit)
    if not (fractions and percents):
        return None
    other = next((place for place in percents if place != fractions[0]), "other rows")
    return (
        f"the humidity looks like a fraction in {fractions[0]}, and like per cent in {other}. Write it the same way "
        "everywhere: 85, or 0.85."
    )
