"""Life laws: how a load becomes the x of ln T = b0 + b1·x + σ·e."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Number

BOLTZMANN = 8.617333262e-5  # eV/K

LAW_TITLES = {
    "woehler": "Wöhler",
    "arrhenius": "Arrhenius",
    "inverse_temperature": "inverse temperature",
    "linear": "linear",
    "none": "none",
}
TEMPERATURE_LAWS = ("arrhenius", "inverse_temperature")
_KELVIN = {"C": (273.15, 1.0), "K": (0.0, 1.0), "F": (459.67, 5 / 9)}  # kelvin = (load + offset) · factor


def to_kelvin(temperature: Number, unit: str) -> Number:
    offset, factor = _KELVIN[unit]
    return (temperature + offset) * factor


def from_kelvin(kelvin: Number, unit: str) -> Number:
    offset, factor = _KELVIN[unit]
    return kelvin / factor - offset


@dataclass(frozen=True)
class Law:
    """A law of `LAW_TITLES`. A temperature law has the unit "C", "K" or "F"; the others need none."""

    name: str
    unit: str = ""

    @property
    def title(self) -> str:
        return LAW_TITLES[self.name]

    @property
    def accelerated(self) -> bool:
        return self.name != "none"

    @property
    def slope_key(self) -> str:
        """What engineers call the slope under this law."""
        return "activation_energy" if self.name == "arrhenius" else "slope"

    @property
    def slope_sign(self) -> float:
        """b1 = slope_sign · slope, and the other way round."""
        return -1.0 if self.name == "woehler" else 1.0

    @property
    def lowest_load(self) -> float:
        """Loads must lie above this: zero stress, or absolute zero."""
        if self.name in TEMPERATURE_LAWS:
            return from_kelvin(0.0, self.unit)
        return 0.0 if self.name == "woehler" else -np.inf

    def x(self, load: Number) -> Number:
        load = np.asarray(load, dtype=float)
        if self.name == "woehler":
            return np.log(load)
        if self.name in TEMPERATURE_LAWS:
            return 1 / (self._energy * to_kelvin(load, self.unit))
        return load * float(self.accelerated)

    def load(self, x: Number) -> Number:
        """The inverse of `x`."""
        if self.name == "woehler":
            return np.exp(x)
        if self.name in TEMPERATURE_LAWS:
            return from_kelvin(1 / (self._energy * x), self.unit)
        return x

    @property
    def _energy(self) -> float:
        return BOLTZMANN if self.name == "arrhenius" else 1.0
