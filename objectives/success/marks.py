"""The marks by which a test is judged at each look. A test without stages has one look: its end."""

from dataclasses import dataclass

import numpy as np

from ...models.arrays import Array

_BESIDE = 0.01
_GIVEN_UP = -1e30  # below every statistic, but no inconclusive test


@dataclass(frozen=True)
class Marks:
    """`paths` hold the statistic, with a row for each look and a column for each test."""

    passing: tuple[float, ...]  # of each look and the end; inf where no test can pass
    giving_up: tuple[float, ...] = ()  # of each look; −inf where none is given up

    def first(self, looks: int) -> "Marks":
        return Marks(self.passing[:looks], self.giving_up[:looks])

    def then(self, passing: float, giving_up: float | None = None) -> "Marks":
        """With one more look, or with the end."""
        return Marks((*self.passing, passing), self.giving_up if giving_up is None else (*self.giving_up, giving_up))

    @property
    def unheeded(self) -> "Marks":
        """For a lab that never gives up."""
        return Marks(self.passing, (-np.inf,) * len(self.giving_up))

    def span(self, look: int) -> tuple[float, float]:
        """A little more than the marks of that look cover; all values if it has none yet."""
        marks = [
            mark for mark in (*self.passing[look : look + 1], *self.giving_up[look : look + 1]) if np.isfinite(mark)
        ]
        return (min(marks) - _BESIDE, max(marks) + _BESIDE) if marks else (-np.inf, np.inf)

    def decides(self, look: int, statistic: Array) -> Array:
        """Before the end. An inconclusive look goes on."""
        return (statistic >= self.passing[look]) | ((statistic < self.giving_up[look]) & (statistic > -np.inf))

    def ending(self, paths: Array) -> Array:
        """The look at which each test ends."""
        ends = np.full(paths.shape[1], len(paths) - 1)
        for look in reversed(range(len(paths) - 1)):
            ends[self.decides(look, paths[look])] = look
        return ends

    def ends(self, paths: Array) -> tuple[Array, Array]:
        """The look at which each test ends, and whether it passes there."""
        return self.ending(paths), self.folded(paths) >= self.passing[len(paths) - 1]

    def folded(self, paths: Array) -> Array:
        """One number for each test, which the last mark judges: inf after an earlier pass, very low if given up."""
        values = paths[-1]
        for look in reversed(range(len(paths) - 1)):
            decided = np.where(paths[look] >= self.passing[look], np.inf, _GIVEN_UP)
            values = np.where(self.decides(look, paths[look]), decided, values)
        return values


NO_MARKS = Marks(())
