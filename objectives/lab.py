"""The lab, its prices and the budget."""

import math
from dataclasses import dataclass

import numpy as np

from ..models.arrays import Array, Number
from ..models.life.stresses import Load

_ROUNDING = 1 + 1e-9  # a run-out of exactly the time budget is within it


Span = tuple[float, float]


@dataclass(frozen=True)
class Control:
    """How the lab can set one stress."""

    load_range: Span | None = None
    load_step: float | None = None
    knee_load: float | None = None  # no specimen is tested below it

    def can_set(self, load: float) -> bool:
        """Whether the load is in range, and a whole number of steps above the lowest."""
        if self.load_range is None:
            return False
        low, high = self.load_range
        steps = (load - low) / self.load_step if self.load_step else 0.0
        return low <= load <= high and abs(steps - round(steps)) < 1e-6


@dataclass(frozen=True)
class Lab:
    controls: tuple[Control, ...] = (Control(),)  # of each stress
    rigs: int | None = None  # None for as many as needed
    slots: int = 1
    life_per_hour: float | None = None  # None where durations are not known
    max_specimens: int | None = None
    inspect_every: float | None = None
    conditions: tuple[Load, ...] | None = None  # the only loads that it can set, in place of ranges
    avoid: tuple[tuple[Span, ...], ...] = ()  # boxes of loads that it cannot set, with a span for each stress
    hours_per_load: tuple[float, ...] = ()  # what a unit of each stress adds to the hours of one unit of life
    hours_per_week: float = 168.0

    @property
    def rig_limit(self) -> float:
        return math.inf if self.rigs is None else self.rigs

    @property
    def calendar(self) -> float:
        """The hours that pass for each that a rig runs."""
        return 168.0 / self.hours_per_week

    @property
    def states_loads(self) -> bool:
        return self.conditions is not None or all(control.load_range for control in self.controls)

    def pace(self, load: Number) -> Number:
        """The hours that a rig runs for one unit of life. It is 1 where they are not known."""
        pace = 1 / (self.life_per_hour or 1.0)
        return pace + self._rows(load) @ np.array(self.hours_per_load) if self.hours_per_load else pace

    def can_set(self, load: Load) -> bool:
        if self.conditions is not None:
            settable = any(np.allclose(load, condition, rtol=1e-9, atol=0) for condition in self.conditions)
        else:
            settable = all(map(Control.can_set, self.controls, self._rows(load).tolist()))
        return settable and not self.avoids(load)

    def avoids(self, load: Number) -> Number:
        """Whether each load lies in a forbidden box."""
        rows = self._rows(load)
        low, high = np.reshape(self.avoid, (-1, len(self.controls), 2)).transpose(2, 0, 1)
        return ((rows[..., None, :] >= low) & (rows[..., None, :] <= high)).all(axis=-1).any(axis=-1)

    def above_knees(self, load: Number) -> Number:
        knees = [-math.inf if control.knee_load is None else control.knee_load for control in self.controls]
        return (self._rows(load) >= knees).all(axis=-1)

    def _rows(self, load: Number) -> Array:
        return np.asarray(load, dtype=float)[..., None] if len(self.controls) == 1 else np.asarray(load, dtype=float)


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
