"""What a real test saw."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array


@dataclass(frozen=True, eq=False)
class LifeData:
    """Rows of `counts` specimens whose lives lie between `lower` and `upper`.

    A failure seen as it happened has lower == upper, a run-out has upper == inf, and a failure found at the first
    inspection has lower == 0. An unaccelerated test has loads of 0.
    """

    loads: Array
    lower: Array
    upper: Array
    counts: Array

    @property
    def failed(self) -> Array:
        return np.isfinite(self.upper)

    @property
    def specimens(self) -> int:
        return int(self.counts.sum())

    @property
    def failures(self) -> int:
        return int(self.counts[self.failed].sum())

    def rows(self, keep: Array) -> "LifeData":
        return LifeData(self.loads[keep], self.lower[keep], self.upper[keep], self.counts[keep])
