"""What a real test saw."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array


@dataclass(frozen=True, eq=False)
class LifeData:
    """Rows of `counts` specimens whose lives lie between `lower` and `upper`.

    A failure seen as it happened has lower == upper, a run-out has upper == inf, and a failure found at the first
    inspection has lower == 0. An unaccelerated test has loads of 0; under several stresses a load is a row.
    """

    loads: Array
    lower: Array
    upper: Array
    counts: Array
    causes: Array | None = None  # for each row and each mode, whether it struck; None for a product with one mode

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
        causes = None if self.causes is None else self.causes[keep]
        return LifeData(self.loads[keep], self.lower[keep], self.upper[keep], self.counts[keep], causes)

    def of_mode(self, index: int) -> "LifeData":
        """With the other modes' failures as run-outs."""
        if self.causes is None:
            return self
        other = self.failed & ~self.causes[:, index]
        lower, upper = np.where(other, self.upper, self.lower), np.where(other, np.inf, self.upper)
        return LifeData(self.loads, lower, upper, self.counts)
