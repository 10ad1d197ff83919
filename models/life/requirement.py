"""The requirement, and a product's margin δ over it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ..arrays import Array, Number
from .damage import Damage, Fatigue
from .mode import Mode
from .product import Lives, Product, log_life_of_first, shares_of_first
from .spectrum import Spectrum


@dataclass(frozen=True, eq=False)
class Requirement:
    """The share `reliability` must outlive the spectrum, shown with `confidence`."""

    reliability: float
    confidence: float
    spectrum: Spectrum
    fatigue: tuple[Fatigue, ...]  # of each mode
    damages: tuple[Damage, ...]

    @classmethod
    def of(
        cls, reliability: float, confidence: float, spectrum: Spectrum, product: Product, fatigue: Sequence[Fatigue]
    ) -> "Requirement":
        damages = tuple(Damage.of(spectrum, mode, own) for mode, own in zip(product.modes, fatigue, strict=True))
        return cls(reliability, confidence, spectrum, tuple(fatigue), damages)

    def of_other(self, product: Product) -> "Requirement":
        """The same, for a product whose modes have other terms."""
        return self.of(self.reliability, self.confidence, self.spectrum, product, self.fatigue)

    @property
    def z_confidence(self) -> float:
        return float(special.ndtri(self.confidence))

    def z_reliable(self, mode: Mode) -> float:
        """z(1 − R)."""
        return float(mode.standard.quantile(1 - self.reliability))

    def field_lives(self, product: Product) -> list[Lives]:
        """Of each field mode, in required lives."""
        return [
            (mode.standard, mode.b0 - damage.at(mode.b1).log_sum, mode.sigma)
            for mode, damage in zip(product.modes, self.damages, strict=True)
            if mode.in_field
        ]

    def margin(self, product: Product) -> Number:
        """δ, the log of the reliable life over the required life. For one mode, b0 + σ·z(1−R) − K(b1)."""
        return log_life_of_first(self.field_lives(product), 1 - self.reliability)

    def safety_distance(self, product: Product) -> float:
        return float(-np.expm1(min(-self.margin(product), 700.0)))

    def null_product(self, product: Product) -> Product:
        """The product with the same slopes and scatter that just meets the requirement."""
        return product.scaled(-self.margin(product))

    def field_shares(self, product: Product) -> Array:
        """Of the failures by the reliable life, for each mode."""
        found = np.zeros(len(product.modes))
        found[product.field_modes] = shares_of_first(self.field_lives(product), 1 - self.reliability)
        return found

    def equivalent_life(self, product: Product, load: Number) -> Number:
        """The life at one load that does at least the damage of one required life, to every field mode."""
        lives = zip(product.field_modes, self.field_lives(product), strict=True)
        return np.exp(np.max([product.modes[index].location(load) - field for index, (_, field, _) in lives], axis=0))

    def with_safety_distance(self, product: Product, safety_distance: float) -> "Requirement":
        """All amounts multiplied by the one factor that gives the product this safety distance."""
        log_factor = self.margin(product) + np.log1p(-safety_distance)
        spectrum = Spectrum(self.spectrum.loads, self.spectrum.amounts * np.exp(log_factor))
        return replace(self, spectrum=spectrum, damages=tuple(damage.scaled(log_factor) for damage in self.damages))
