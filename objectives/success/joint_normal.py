"""The looks of many staged tests at once, taken as jointly normal. It guides the search, and decides nothing.

Estimates from growing data have independent increments, so the density of the tests that go on is carried from look
to look on a few nodes (Armitage, McPherson and Rowe, 1969). Arrays have a row for each look, a column for each plan.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ...models.arrays import Array, Number

_NODES, _WEIGHTS = (part[:, None] for part in np.polynomial.legendre.leggauss(16))
_FAR = 3.8  # standard deviations, beyond which next to no test lies
_CLOSEST = 0.96  # the nodes resolve no higher correlation of two looks
_STEPS = 4


@dataclass(frozen=True, eq=False)
class _Undecided:
    """The standardised statistic of the tests that reach a look: a mixture of normals with one sd."""

    means: Array
    shares: Array
    sd: Number

    @classmethod
    def all(cls, plans: int) -> "_Undecided":
        return cls(np.zeros((1, plans)), np.ones((1, plans)), 1.0)

    def above(self, mark: Array) -> Array:
        return (self.shares * special.ndtr((self.means - mark) / self.sd)).sum(axis=0)

    def density(self, at: Array) -> Array:
        z = (self.means - at[..., None, :]) / self.sd
        return (self.shares * np.exp(-z * z / 2)).sum(axis=-2) / (self.sd * np.sqrt(2 * np.pi))

    def mark_for(self, share: Array) -> Array:
        """Above which that share of all tests lies. By Newton's method on probits, which are nearly straight."""
        total = self.shares.sum(axis=0) + 1e-12
        mean = (self.shares * self.means).sum(axis=0) / total
        sd = np.sqrt((self.shares * (self.means - mean) ** 2).sum(axis=0) / total + self.sd**2)
        wanted = special.ndtri(np.clip(share / total, 1e-9, 1 - 1e-6))
        mark = mean - sd * wanted
        for _ in range(_STEPS if len(self.means) > 1 else 0):
            z = special.ndtri(np.clip(self.above(mark) / total, 1e-12, 1 - 1e-12))
            slope = self.density(mark) / total * np.sqrt(2 * np.pi) * np.exp(z * z / 2)
            mark = mark + np.clip((z - wanted) / (slope + 1e-12), -1, 1)
        return mark

    def mirrored(self) -> "_Undecided":
        return _Undecided(-self.means, self.shares, self.sd)

    def between(self, low: Number, high: Array, correlation: Array) -> "_Undecided":
        """At the next look."""
        low, high, correlation = (
            np.clip(low, -_FAR, _FAR),
            np.clip(high, -_FAR, _FAR),
            np.minimum(correlation, _CLOSEST),
        )
        half = np.maximum(high - low, 0) / 2
        nodes = low + half * (1 + _NODES)
        return _Undecided(correlation * nodes, half * _WEIGHTS * self.density(nodes), np.sqrt(1 - correlation**2))


def pass_marks(sd: Array, risks: Array) -> Array:
    """In standard errors. `sd` is that of the null product's estimate, and `risks` what may be spent by each look."""
    going, marks = _Undecided.all(sd.shape[1]), []
    for look, risk in enumerate(np.diff(risks, axis=0, prepend=0)):
        going = going.between(-_FAR, marks[-1], sd[look] / sd[look - 1]) if look else going
        marks.append(going.mark_for(risk))
    return np.array(marks)


def look_chances(sd: Array, bars: Array, give_up: Array) -> tuple[Array, Array]:
    """That the test passes, and that it ends, at each look. `bars` are the pass marks, standardised for it."""
    going, passing, ending, lost = _Undecided.all(sd.shape[1]), [], [], np.zeros(sd.shape[1])
    for look, share in enumerate(give_up):
        low = np.minimum(-going.mirrored().mark_for(share - lost), bars[look])
        given_up = going.mirrored().above(-low)
        passing.append(going.above(bars[look]))
        ending.append(passing[-1] + given_up)
        going, lost = going.between(low, bars[look], sd[look + 1] / sd[look]), lost + given_up
    return np.array([*passing, going.above(bars[-1])]), np.array([*ending, np.maximum(1 - np.sum(ending, axis=0), 0)])
