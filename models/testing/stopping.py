"""The ways in which the specimens of a level are stopped early. A new one is one more entry of `STOPPINGS`."""

import math
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Array, Number

if TYPE_CHECKING:
    from ..life.product import Product


class Stopping(ABC):
    """Each level has one setting of it: a life, a count or a size. The formulas take arrays of levels and plans."""

    name: str  # in search.censoring
    key: str  # in [plan]
    field: str  # of a Level and a PlanBatch
    by_clock = False  # its settings are lives; the others are whole numbers
    all_at_once = False  # every batch of the plan must be on a rig from the start
    fewest_slots = 1  # on a rig, and specimens for each failure

    @abstractmethod
    def never(self, specimens: Number) -> Number:
        """The setting that stops nothing."""

    @abstractmethod
    def failures(self, product: "Product", loads: Array, specimens: Array, settings: Array) -> Array:
        """That the level is expected to see."""

    @abstractmethod
    def setting_for(self, product: "Product", loads: Array, specimens: Array, failed: Number) -> Array:
        """At which about that share of the level has failed."""

    def limits(self, specimens: Array, slots: int) -> tuple[Number, Number]:
        """The lowest and the highest setting."""
        return 1, specimens


class AtRunout(Stopping):
    name, key, field, by_clock = "time", "runout", "runout", True

    def never(self, specimens: Number) -> Number:
        return math.inf

    def failures(self, product: "Product", loads: Array, specimens: Array, settings: Array) -> Array:
        return specimens * product.fraction_failed(loads, settings)

    def setting_for(self, product: "Product", loads: Array, specimens: Array, failed: Number) -> Array:
        return product.life(loads, failed)


class AtFailureCount(Stopping):
    name, key, field, all_at_once = "failures", "failures", "failures", True

    def never(self, specimens: Number) -> Number:
        return specimens

    def failures(self, product: "Product", loads: Array, specimens: Array, settings: Array) -> Array:
        return settings

    def setting_for(self, product: "Product", loads: Array, specimens: Array, failed: Number) -> Array:
        return np.round(failed * specimens).astype(int)


class SuddenDeath(Stopping):
    name, key, field, fewest_slots = "sudden_death", "sudden_death", "group", 2

    def never(self, specimens: Number) -> Number:
        return 1

    def failures(self, product: "Product", loads: Array, specimens: Array, settings: Array) -> Array:
        return -(-specimens // settings)

    def setting_for(self, product: "Product", loads: Array, specimens: Array, failed: Number) -> Array:
        return np.round(1 / failed).astype(int)

    def limits(self, specimens: Array, slots: int) -> tuple[Number, Number]:
        return 2, np.clip(specimens, 2, slots)


STOPPINGS = {stopping.name: stopping for stopping in (AtRunout(), AtFailureCount(), SuddenDeath())}
CENSORING = ("none", *STOPPINGS, "success_run")
