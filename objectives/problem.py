"""Everything that decides how good a plan is."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..models.arrays import Array
from ..models.life.mode import ESTIMATED, KNOWN, Knowledge
from ..models.life.product import Product
from ..models.life.requirement import Requirement
from ..models.life.stresses import Load, as_load
from ..models.life.uncertainty import Uncertainty
from ..models.testing.sample import tells_apart
from .lab import Budget, Lab, Prices


@dataclass(frozen=True, eq=False)
class Problem:
    product: Product
    requirement: Requirement
    knowledge: tuple[Knowledge, ...]  # of each mode
    rule: str = "bootstrap"
    lab: Lab = field(default_factory=Lab)
    prices: Prices = field(default_factory=Prices)
    budget: Budget = field(default_factory=Budget)
    uncertainty: Uncertainty | None = None
    robust: bool = False  # plans are ranked by their P_ts averaged over the uncertainty

    @cached_property
    def margin(self) -> float:
        return float(self.requirement.margin(self.product))

    @property
    def has_margin(self) -> bool:
        """Beyond rounding. Without one, no test can be expected to pass."""
        return self.margin > 1e-12

    @property
    def safety_distance(self) -> float:
        return self.requirement.safety_distance(self.product)

    @cached_property
    def null_product(self) -> Product:
        return self.requirement.null_product(self.product)

    @cached_property
    def main_mode(self) -> int:
        """The one behind most failures in the field."""
        return int(self.requirement.field_shares(self.product).argmax()) if len(self.product.modes) > 1 else 0

    @property
    def field_knowledge(self) -> list[Knowledge]:
        return [self.knowledge[index] for index in self.product.field_modes]

    @property
    def trusts_shape(self) -> bool:
        """Whether every scatter is known, exactly or within a tolerance."""
        return all(knowledge.scatter != ESTIMATED for knowledge in self.field_knowledge)

    @property
    def trusts_slope(self) -> bool:
        return not any(knowledge.estimated_slopes for knowledge in self.field_knowledge)

    @cached_property
    def field_load(self) -> Load | None:
        """The one load that does all the damage in the field, if there is one. A test there needs no slope."""
        loads = self.requirement.spectrum.loads
        matches = np.ones(len(loads), dtype=bool)
        for index in self.product.field_modes:
            damage = self.requirement.damages[index]
            if len(damage) != 1:
                return None
            with np.errstate(all="ignore"):
                matches &= (self.product.modes[index].stresses.x(loads) == damage.x).all(axis=0)
        return as_load(loads[matches][0]) if matches.any() else None

    def needs_slope(self, loads: Sequence[Load] | Array) -> bool:
        """Whether the verdict on a test at these loads depends on any slope."""
        return any(self.slopes_needed(index, loads).any() for index in self.product.field_modes)

    def knowledge_at(self, loads: Sequence[Load] | Array) -> tuple[Knowledge, ...]:
        """A slope counts as known where the test and the field share their one value of its stress."""
        return tuple(
            replace(own, slopes=tuple(np.where(self.slopes_needed(index, loads), own.slopes, KNOWN).tolist()))
            for index, own in enumerate(self.knowledge)
        )

    def tells_slopes(self, loads: Sequence[Load] | Array) -> bool:
        """Whether failures at these loads would show every slope that must be estimated."""
        return all(
            tells_apart(mode.stresses.x(loads)[knowledge.estimated_slopes])
            for mode, knowledge in zip(self.product.modes, self.knowledge_at(loads), strict=True)
            if mode.in_field
        )

    def slopes_needed(self, index: int, loads: Sequence[Load] | Array) -> Array:
        """For each term of that mode. The first axis of the loads is the level; another may run over plans."""
        mode, field_x = self.product.modes[index], self.requirement.damages[index].x
        x = mode.stresses.x(loads)
        low, high = np.minimum(x.min(axis=1).T, field_x.min(axis=1)), np.maximum(x.max(axis=1).T, field_x.max(axis=1))
        return (high - low > 1e-9 * np.maximum(np.abs(low), np.abs(high))).T & mode.in_field

    def slopes_estimated(self, index: int, loads: Array) -> Array:
        """How many of that mode's slopes each plan must show."""
        terms = self.knowledge[index].estimated_slopes
        if np.ptp(self.requirement.damages[index].x[terms], axis=1).all():
            return np.full(loads.shape[1], len(terms))
        return self.slopes_needed(index, loads)[terms].sum(axis=0)
