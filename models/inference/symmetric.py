"""Small symmetric systems, many at once. NumPy's own solvers take far longer over a stack of them."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Array, Number


class Factors:
    """L·D·Lᵀ of a matrix that is given as the rows of its upper triangle. Each entry is an array over the systems."""

    def __init__(self, rows: Sequence[Sequence[Number] | Array], least: float = 1e-11) -> None:
        """A pivot of less than `least` times its entry is taken for zero."""
        left = [list(row) for row in rows]
        self._pivots: list[Number] = []
        self._multiples: list[list[Number]] = []
        self.definite: Number = True
        for index, (pivot, *rest) in enumerate(left):
            self.definite = self.definite & (pivot > least * np.abs(rows[index][0]))
            multiples = [entry / pivot for entry in rest]
            for offset, multiple in enumerate(multiples):
                below = left[index + 1 + offset]
                below[:] = [entry - multiple * above for entry, above in zip(below, rest[offset:], strict=True)]
            self._pivots.append(pivot)
            self._multiples.append(multiples)

    @classmethod
    def of(cls, matrix: Array) -> "Factors":
        return cls([row[index:] for index, row in enumerate(matrix)])

    def solve(self, right: Sequence[Number] | Array) -> Array:
        forward = self._forward(right)
        solution = np.empty((len(forward), *np.shape(self.definite)))
        for index in reversed(range(len(forward))):
            np.divide(forward[index], self._pivots[index], out=solution[index])
            for multiple, later in zip(self._multiples[index], solution[index + 1 :], strict=True):
                solution[index] -= multiple * later
        return solution

    def between(self, left: Sequence[Number] | Array, right: Sequence[Number] | Array) -> Number:
        """leftᵀ·matrix⁻¹·right."""
        first = self._forward(left)
        second = first if right is left else self._forward(right)
        return sum(one * other / pivot for one, other, pivot in zip(first, second, self._pivots, strict=True))

    def _forward(self, right: Sequence[Number] | Array) -> list[Number]:
        values = list(right)
        for index, multiples in enumerate(self._multiples):
            for later, multiple in enumerate(multiples, index + 1):
                values[later] = values[later] - multiple * values[index]
        return values
