"""Life laws: how a load becomes an x of ln T = b0 + Σ b1·x + σ·e. A new law is one more entry of `LAWS`."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Number

BOLTZMANN = 8.617333262e-5  # eV/K

Units = Mapping[str, tuple[float, float]]  # a load on the law's own scale is (load + offset) · factor
TEMPERATURES: Units = {"C": (273.15, 1.0), "K": (0.0, 1.0), "F": (459.67, 5 / 9)}


def to_kelvin(temperature: Number, unit: str) -> Number:
    offset, factor = TEMPERATURES[unit]
    return (temperature + offset) * factor


def from_kelvin(kelvin: Number, unit: str) -> Number:
    offset, factor = TEMPERATURES[unit]
    return kelvin / factor - offset


@dataclass(frozen=True)
class Law:
    """Its functions travel to worker processes, so they need names: no lambdas."""

    name: str
    title: str
    transform: Callable[[Number], Number]  # from a load to x
    inverse: Callable[[Number], Number]
    spellings: tuple[str, ...] = ()
    titles: Mapping[str, str] = field(default_factory=dict, compare=False)  # of the spellings that have their own
    units: Units | None = field(default=None, compare=False)  # those that it accepts; None for any
    lowest: float = -math.inf  # loads must lie above it
    rests_at_lowest: bool = False  # a field load just there does no damage
    slope_key: str = "slope"  # what engineers call the slope
    slope_unit: str = ""
    slope_sign: float = 1.0  # b1 = slope_sign · slope, and the other way round
    signed: bool = False  # a slope may be negative
    largest_slope: tuple[float, str] = (math.inf, "")  # with the remedy for a larger one
    logarithmic: bool = False  # a straight line on log-log paper, which may have a knee
    accelerated: bool = True

    @property
    def takes_temperature(self) -> bool:
        return self.units is not None and self.units == TEMPERATURES

    @property
    def falling(self) -> float:
        """The sign of b1 where life falls as the load rises."""
        low = max(self.lowest, 0.0) + 1
        return float(np.sign(self.transform(low) - self.transform(low + 1)))


def _same(value: Number) -> Number:
    return value


def _nothing(value: Number) -> Number:
    return value * 0.0


def _reciprocal(value: Number) -> Number:
    return 1 / value


def _reciprocal_energy(value: Number) -> Number:
    return 1 / (BOLTZMANN * value)


_POWER_TITLES = {
    "power": "power",
    "power_law": "power",
    "inverse_power": "inverse power",
    "inverse_power_law": "inverse power",
    "basquin": "Basquin",
    "coffin_manson": "Coffin-Manson",
}

LAWS = {
    law.name: law
    for law in (
        Law(
            "woehler",
            "Wöhler",
            np.log,
            np.exp,
            ("wohler", *_POWER_TITLES, "sn", "s_n"),
            _POWER_TITLES,
            lowest=0.0,
            rests_at_lowest=True,
            slope_sign=-1.0,
            logarithmic=True,
        ),
        Law(
            "arrhenius",
            "Arrhenius",
            _reciprocal_energy,
            _reciprocal_energy,
            units=TEMPERATURES,
            lowest=0.0,
            slope_key="activation_energy",
            slope_unit="eV",
            largest_slope=(10, "it is in eV, and mostly between 0.3 and 1.5. Divide a value in kJ/mol by 96.485"),
        ),
        Law(
            "inverse_temperature",
            "inverse temperature",
            _reciprocal,
            _reciprocal,
            ("inverse_temp",),
            units=TEMPERATURES,
            lowest=0.0,
            slope_unit="K",
        ),
        Law("linear", "linear", _same, _same, signed=True),
        Law("none", "none", _nothing, _nothing, accelerated=False),
    )
}
