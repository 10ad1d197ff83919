"""What a sample is measured against, and what its fit may take from outside the test.

Lives are held as y = (ln T − location) / σ of a reference mode, and loads as u = (x − centre) / span. The fit then
starts at that mode, and is as well conditioned in cycles as in kelvin.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, Number
from ..life.mode import KNOWN, Knowledge, Mode, dot
from ..once import once


@dataclass(frozen=True, eq=False)
class Frame:
    reference: Mode  # it has the planning values that are known
    knowledge: Knowledge
    planned: Mode
    centre: Array  # of each term
    span: Array
    misses: Array | None = None  # a row for each slope and for ln σ: by how many of its sd each measurement is off

    @classmethod
    def around(cls, guess: Mode, planned: Mode, knowledge: Knowledge, loads: Array, specimens: Array) -> "Frame":
        """The reference is the planned kind of mode, with the mean log life and the scatter of the guess.

        The guess may have another distribution and further terms.
        """
        x, shares = planned.stresses.x(loads), specimens / specimens.sum()
        centre, known = (x * shares).sum(axis=1), np.array(knowledge.slopes) == KNOWN
        with np.errstate(divide="ignore"):
            span = np.maximum(np.ptp(x, axis=1), np.where(known, 0, planned.sigma / np.array(knowledge.slopes)))
        b1 = np.where(known, planned.b1, guess.b1[: len(known)].T).T
        sigma = guess.sigma * (guess.standard.sd / planned.standard.sd)
        mean = guess.sigma * guess.standard.mean - sigma * planned.standard.mean
        middle = dot(guess.b1, centre if guess.stresses is planned.stresses else guess.stresses.x(loads) @ shares)
        b0 = guess.b0 + (middle - dot(b1, centre)) + mean
        reference = replace(planned, b0=b0, b1=b1, sigma=sigma if knowledge.free_scatter else planned.sigma)
        return cls(reference, knowledge, planned, centre, np.where(span > 0, span, 1.0))

    @once
    def free_centre(self) -> Array:
        """With a row for each free slope."""
        return self.centre[self.knowledge.free_slopes, None]

    @once
    def free_span(self) -> Array:
        return self.span[self.knowledge.free_slopes, None]

    @once
    def middle(self) -> Number:
        """The reference's location at the centre."""
        return self.reference.b0 + dot(self.reference.b1, self.centre)

    @once
    def parameters(self) -> int:
        """The rows of θ: a, a c for each free slope, and τ if the scatter is free."""
        return 1 + len(self.knowledge.free_slopes) + self.knowledge.free_scatter

    def u(self, load: Number) -> Array:
        """With a row for each load, and a column for each free slope."""
        x = self.reference.stresses.x(load).reshape(len(self.centre), -1)
        return ((x.T - self.centre) / self.span)[:, self.knowledge.free_slopes]

    def parts(self, theta: Array) -> tuple[Array, Array, Number]:
        """θ as a, c and τ, with z = τ·y − a − c·u."""
        return (theta[0], theta[1:-1], theta[-1]) if self.knowledge.free_scatter else (theta[0], theta[1:], 1.0)

    def slopes(self, c: Array, tau: Number) -> Array:
        """b1, with a column for each iteration."""
        b1 = self.reference.b1.reshape(len(self.centre), -1)
        turn = c / tau * (self.reference.sigma / self.free_span)
        if len(c) == len(b1):
            return b1 + turn
        slopes = b1 + np.zeros(c.shape[1])
        slopes[self.knowledge.free_slopes] += turn
        return slopes

    def mode(self, theta: Array) -> Mode:
        a, c, tau = self.parts(theta)
        reference, b1 = self.reference, self.slopes(c, tau)
        sigma = reference.sigma / tau
        b0 = self.middle + sigma * a - dot(b1, self.centre)
        return replace(reference, b0=b0, b1=b1, sigma=sigma + np.zeros_like(a))

    def columns(self, keep: Array) -> "Frame":
        reference = self.reference
        if self.misses is None and np.ndim(reference.b0) + np.ndim(reference.sigma) + reference.b1.ndim == 1:
            return self
        misses = None if self.misses is None else self.misses[:, keep]
        return replace(self, reference=self.reference.columns(keep), misses=misses)
