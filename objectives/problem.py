"""Everything that decides how good a plan is."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from ..models.life.product import Estimated, Product
from ..models.life.requirement import Requirement
from ..models.life.uncertainty import Uncertainty
from .lab import Budget, Lab, Prices

Rule = Literal["bootstrap", "calibrated", "fisher", "fisher_rba", "likelihood_ratio"]


@dataclass(frozen=True, eq=False)
class Problem:
    product: Product
    requirement: Requirement
    rule: Rule = "bootstrap"
    slope_known: bool = False
    shape_known: bool = False
    lab: Lab = field(default_factory=Lab)
    prices: Prices = field(default_factory=Prices)
    budget: Budget = field(default_factory=Budget)
    uncertainty: Uncertainty | None = None
    robust: bool = False  # plans are ranked by their P_ts averaged over the uncertainty

    @cached_property
    def margin(self) -> float:
        return float(self.requirement.margin(self.product))

    @property
    def safety_distance(self) -> float:
        return self.requirement.safety_distance(self.product)

    @cached_property
    def null_product(self) -> Product:
        return self.requirement.null_product(self.product)

    @property
    def trusts_shape(self) -> bool:
        return self.shape_known or self.product.distribution.fixed_sigma is not None

    @property
    def trusts_slope(self) -> bool:
        return self.slope_known or not self.product.law.accelerated

    @cached_property
    def field_load(self) -> float | None:
        """The one load that does all the damage in the field, if there is one. A test there needs no slope."""
        spectrum, damage = self.requirement.spectrum, self.requirement.damage
        if len(damage.x) > 1:
            return None
        matches = spectrum.loads[self.product.law.x(spectrum.loads) == damage.x[0]]
        return float(matches[0]) if len(matches) else None

    def needs_slope(self, loads: Sequence[float]) -> bool:
        """Whether the verdict on a test at these loads depends on the slope."""
        at_field = self.field_load is not None and np.allclose(loads, self.field_load, rtol=1e-9, atol=0)
        return self.product.law.accelerated and not at_field

    def estimated(self, loads: Sequence[float]) -> Estimated:
        return Estimated(slope=not self.slope_known and self.needs_slope(loads), scatter=not self.trusts_shape)
