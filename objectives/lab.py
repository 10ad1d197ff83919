"""The lab, its prices and the budget."""

import math
from dataclasses import dataclass

from ..models.arrays import Number

_ROUNDING = 1 + 1e-9  # a run-out of exactly the time budget is within it


@dataclass(frozen=True)
class Lab:
    load_range: tuple[float, float] | None = None
    load_step: float | None = None
    rigs: int | None = None  # None for as many as needed
    slots: int = 1
    life_per_hour: float | None = None  # None where durations are not known
    max_specimens: int | None = None
    inspect_every: float | None = None
    knee_load: float | None = None  # no specimen is tested below it

    @property
    def rig_limit(self) -> float:
        return math.inf if self.rigs is None else self.rigs

    def can_set(self, load: float) -> bool:
        """Whether the load is in range, and a whole number of steps above the lowest."""
        if self.load_range is None:
            return False
        low, high = self.load_range
        steps = (load - low) / self.load_step if self.load_step else 0.0
        return low <= load <= high and abs(steps - round(steps)) < 1e-6


@dataclass(frozen=True)
class Prices:
    per_specimen: float = 0.0
    per_level: float = 0.0
    per_rig_hour: float = 0.0
    per_life_unit: float = 0.0
    per_day: float = 0.0

    @property
    def free(self) -> bool:
        return not any(vars(self).values())

    def fixed(self, specimens: Number, levels: Number) -> Number:
        return self.per_specimen * specimens + self.per_level * levels

    def running(self, life_run: Number, rig_hours: Number, hours: Number) -> Number:
        return self.per_life_unit * life_run + self.per_rig_hour * rig_hours + self.per_day * hours / 24


@dataclass(frozen=True)
class Budget:
    cost: float = math.inf
    hours: float = math.inf
    certainty: float = 0.9

    def allows(self, cost: Number, hours: Number) -> Number:
        return within(cost, self.cost) & within(hours, self.hours)


def within(value: Number, limit: Number) -> Number:
    return value <= limit * _ROUNDING
