"""The requirement, and a product's margin δ over it."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ..arrays import Number
from .product import Product
from .spectrum import Damage, Spectrum


@dataclass(frozen=True, eq=False)
class Requirement:
    """The share `reliability` must outlive the spectrum, shown with `confidence`."""

    reliability: float
    confidence: float
    spectrum: Spectrum
    damage: Damage

    @property
    def z_confidence(self) -> float:
        return float(special.ndtri(self.confidence))

    def z_reliable(self, product: Product) -> float:
        """z(1 − R)."""
        return float(product.standard.quantile(1 - self.reliability))

    def margin(self, product: Product) -> Number:
        """δ = b0 + σ·z(1−R) − ln Σ amount·exp(−b1·x): the log of the reliable life over the required life."""
        return product.b0 + product.sigma * self.z_reliable(product) - self.damage.at(product.b1)[0]

    def safety_distance(self, product: Product) -> float:
        return float(-np.expm1(min(-self.margin(product), 700.0)))

    def null_product(self, product: Product) -> Product:
        """The product with the same slope and scatter that just meets the requirement."""
        return product.scaled(-self.margin(product))

    def equivalent_life(self, product: Product, load: float) -> float:
        """The life at one load that does the damage of one required life."""
        return float(np.exp(self.damage.at(product.b1)[0] + product.b1 * product.law.x(load)))

    def with_safety_distance(self, product: Product, safety_distance: float) -> "Requirement":
        """All amounts multiplied by the one factor that gives the product this safety distance."""
        log_factor = self.margin(product) + np.log1p(-safety_distance)
        spectrum = Spectrum(self.spectrum.loads, self.spectrum.amounts * np.exp(log_factor))
        damage = Damage(self.damage.x, self.damage.log_amounts + log_factor)
        return Requirement(self.reliability, self.confidence, spectrum, damage)
