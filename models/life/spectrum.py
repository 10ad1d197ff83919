"""Field load spectra."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ..arrays import Array

# Benz et al., Influence of Operating Load Spectra Shapes on Reliability Demonstration Test Planning, Table 1.
BETA_SHAPES = {
    "superlow": (0.5, 3.0),
    "low": (1.5, 4.0),
    "medium": (1.5, 1.5),
    "normal": (8.0, 8.0),
    "high": (10.0, 4.0),
    "superhigh": (20.0, 4.0),
}


@dataclass(frozen=True, eq=False)
class Spectrum:
    """What one required life holds: an amount of life at each load."""

    loads: Array
    amounts: Array


def beta_loads(shape: tuple[float, float], levels: int) -> Array:
    """Loads between 0 and 1 that cut the area under a beta density into levels + 1 equal parts."""
    return special.betaincinv(*shape, np.arange(1, levels + 1) / (levels + 1))


def beta_damage_shares(shape: tuple[float, float], levels: int) -> Array:
    """Each load's share of the damage: the area under a beta density over one of `levels` equal stretches."""
    return np.diff(special.betainc(*shape, np.linspace(0, 1, levels + 1)))
