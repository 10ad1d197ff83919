"""How the specimens at one load are watched and stopped, and the information that one of them then gives."""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..life.lifetime import Lifetime
from .information import Information, censored_information, inspected_information, regular_inspections

_MOST_INSPECTIONS = 8192  # across the whole distribution; closer ones are merged


@dataclass(frozen=True)
class Observation:
    """At most one way of stopping, and at most one schedule of inspections. The stop is an inspection too."""

    runout: float = math.inf
    fraction_failing: float | None = None  # stop once this share has failed
    inspect_every: float | None = None
    inspect_at: tuple[float, ...] = ()
    inspections: int | None = None  # so many up to the stop, at equal steps of time
    equal_probability: bool = False  # or with the same share failing in each step

    @property
    def inspected(self) -> bool:
        return bool(self.inspect_every or self.inspect_at or self.inspections)

    def z_stop(self, lives: Lifetime) -> float:
        if self.fraction_failing is not None:
            return float(lives.distribution.standard.quantile(self.fraction_failing))
        return float(lives.z(self.runout))

    def fraction_failed(self, lives: Lifetime) -> float:
        return float(lives.distribution.standard.cdf(self.z_stop(lives)))

    def information(self, lives: Lifetime) -> Information:
        standard, z_stop = lives.distribution.standard, self.z_stop(lives)
        if not self.inspected:
            return censored_information(standard, z_stop)
        return inspected_information(standard, self._z_inspections(lives), z_stop)

    def _z_inspections(self, lives: Lifetime) -> Array:
        standard = lives.distribution.standard
        if self.inspect_at:
            return lives.z(np.array(self.inspect_at))
        if self.inspect_every:
            return _regular(lives, self.inspect_every)
        steps = np.linspace(0, 1, (self.inspections or 1) + 1)[1:-1]
        if self.equal_probability:
            return standard.quantile(steps * self.fraction_failed(lives))
        return lives.z(steps * max(lives.time(self.z_stop(lives)), 0.0))


def _regular(lives: Lifetime, every: float) -> Array:
    standard = lives.distribution.standard
    low, high = standard.support
    if lives.distribution.logarithmic:
        return regular_inspections(standard, float(lives.z(every)), lives.sigma)
    first, last = (max(lives.time(z) / every, 1.0) for z in (low, high))
    return lives.z(every * np.unique(np.round(np.linspace(first, last, _MOST_INSPECTIONS))))
