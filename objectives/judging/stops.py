"""How the specimens of one level were stopped, worked out from their results."""

import math
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from ...models.arrays import Array
from ...models.life.stresses import Load
from ...models.testing.plan import Level
from .deviations import Deviation, Kind, span_of


@dataclass(frozen=True)
class Stops:
    """The level as it was run, in parts that the simulation can run."""

    parts: tuple[Level, ...]
    deviations: tuple[Deviation, ...] = ()
    other_parts: tuple[Level, ...] | None = None  # where the results allow a second way of stopping


@dataclass(frozen=True, eq=False)
class Ends:
    """The life at which each specimen of a level came off the rig."""

    failures: Array
    runouts: Array
    inspected: bool
    slack: float  # lives that differ by less than this factor are the same but for rounding
    most_parts: int

    def stops(self, level: Level) -> Stops:
        """`level` has the load and the specimens that were run, and the way of stopping that was planned."""
        if level.group:
            return self._sudden_death(level, level.group)
        if level.failures and level.failures < level.specimens:
            return self._failure_count(level, level.failures)
        deviations = self._against_runout(level)
        if not deviations:
            return Stops((replace(level, failures=level.failures and min(level.failures, level.specimens)),))
        return Stops(self._unplanned_stops(level), deviations)

    def short_of_stop(self, level: Level, ages: Array) -> Array:
        """Which of the specimens that are on a rig at these lives must run on."""
        counted_out = not level.group and len(self.failures) >= (level.failures or math.inf)
        return (ages * self.slack < level.runout) & (not counted_out)

    def stops_to_come(self, level: Level) -> Stops:
        """Of a level that is under way, if it goes on as planned. These ends are of those that have come off."""
        if level.group:
            return Stops((level,))
        early = self.runouts[self.runouts * self.slack < level.runout]
        rest = level.specimens - len(early)
        kept = replace(level, specimens=rest, failures=level.failures and min(level.failures, rest))
        taken_off = _binned(level.load, early, self.most_parts) if len(early) else ()
        return Stops((kept, *taken_off), self._against_runout(level))

    def _against_runout(self, level: Level) -> tuple[Deviation, ...]:
        ends = np.concatenate([self.failures, self.runouts])
        early, late = self.runouts[self.runouts * self.slack < level.runout], ends[ends > level.runout * self.slack]
        return (*_off_time("stopped_early", level, early), *_off_time("stopped_late", level, late))

    def _unplanned_stops(self, level: Level) -> tuple[Level, ...]:
        """Run-outs that coincide with failures were stopped by them. Others were stopped by the clock."""
        if len(self.runouts) and len(self.failures) and not self.inspected:
            if np.all(self.runouts == self.failures.max()) and np.sum(self.failures == self.failures.max()) == 1:
                return (Level(level.load, level.specimens, failures=len(self.failures)),)
            if np.ptp(self.runouts) > 0 and set(self.runouts) == set(self.failures):
                return _grouped(level.load, self._groups(None, shared=False)[0])
        return self._timed(level)

    def _failure_count(self, level: Level, planned: int) -> Stops:
        seen, last = len(self.failures), self.failures.max(initial=0.0)
        before = int(np.sum(self.failures < last))
        count = planned if before < planned <= seen else min(max(planned, before + 1), seen)  # ties stop it together
        early, late = self.runouts[self.runouts * self.slack < last], self.runouts[self.runouts > last * self.slack]
        deviations = (
            *([Deviation("failure_count", level.load, planned, seen)] if count != planned else []),
            *_off_time("stopped_early", level, early),
            *_off_time("stopped_late", level, late if seen >= planned else late[:0]),
        )
        if not seen:
            return Stops(self._timed(level), deviations)
        taken_off = [part for part in self._timed(level) if part.runout * self.slack < last]
        rest = level.specimens - sum(part.specimens for part in taken_off)
        count = min(max(count - (level.specimens - rest - len(early)), 1), rest)
        counted = (*([Level(level.load, rest, failures=count)] if rest else []), *taken_off)
        return Stops(self._timed(level), deviations, counted) if len(late) else Stops(counted, deviations)

    def _sudden_death(self, level: Level, size: int) -> Stops:
        sizes, unbroken = self._groups(size, shared=True)
        one_failure_each = self.inspected or len(np.unique(self.failures)) <= sizes.total()
        if not unbroken and sizes == _split(level.specimens, size) and one_failure_each:
            return Stops((level,))
        if not len(self.runouts) or not self.inspected:
            sizes, unbroken = self._groups(size if len(self.runouts) else 1, shared=False)
        loose = np.concatenate([self.runouts[:0], *unbroken])
        deviations = _off_time("stopped_early", level, loose)
        if sizes and sizes != _split(level.specimens - len(loose), size):
            deviations += (Deviation("groups", level.load, size, sizes.total(), (min(sizes), max(sizes))),)
        if not unbroken:
            return Stops(_grouped(level.load, sizes), deviations)

        # Whole groups that came off unbroken tell when the others would have. Odd specimens run on their own.
        size = max(sizes, default=size)
        stops = np.concatenate([each[size - 1 :: size] for each in unbroken])
        odd = np.concatenate([each[len(each) - len(each) % size :] for each in unbroken])
        groups = sizes.pop(size, 0) + len(stops)
        timed = list(replace(self, runouts=stops)._timed(Level(level.load, groups)) if groups else ())
        parts = (
            *(replace(part, specimens=part.specimens * size, group=size if size > 1 else None) for part in timed),
            *(replace(part, runout=timed[0].runout) for part in _grouped(level.load, sizes)),
            *(_binned(level.load, odd, self.most_parts) if len(odd) else ()),
        )
        return Stops(parts, deviations)

    def _groups(self, planned: int | None, shared: bool) -> tuple[Counter[int], list[Array]]:
        """The sizes of the groups that a failure stopped, and the sets of run-outs that came off without one.

        Specimens that came off together make a group for each failure. With `shared` they make groups of the planned
        size, since an inspection or a rounded life can show several failures in one.
        """
        ends = np.concatenate([self.failures, self.runouts])
        order = np.argsort(ends, kind="stable")
        cuts = np.flatnonzero(ends[order][1:] > ends[order][:-1] * self.slack) + 1
        sizes, unbroken = Counter[int](), list[Array]()
        for together in np.split(order, cuts):
            failures = int(np.sum(together < len(self.failures)))
            room = failures * (planned or len(ends))
            if not failures:
                unbroken.append(ends[together])
            elif planned and shared and len(together) <= room:
                sizes += _split(len(together), planned)
            elif planned and len(together) > room and together[-1] == order[-1] and max(sizes, default=0) <= planned:
                sizes[planned] += failures  # the test was ended at these failures, with other groups still running
                unbroken.append(ends[together[room:]])
            else:
                sizes.update(map(len, np.array_split(together, failures)))
        return sizes, unbroken

    def _timed(self, level: Level) -> tuple[Level, ...]:
        """Each specimen with a run-out of its own.

        When a specimen that failed would have been stopped is not known. Kaplan and Meier's estimate, with the roles
        of failures and run-outs swapped, shares the failed ones out among the stops that came after them.
        """
        planned, longest = level.runout, self.runouts.max(initial=0.0)
        runouts = np.where(self.runouts * self.slack >= longest, longest, self.runouts)
        runouts = np.where((runouts * self.slack >= planned) & (runouts <= planned * self.slack), planned, runouts)
        times, stopped = np.unique(runouts, return_counts=True)
        failing_later = len(self.failures) - np.searchsorted(np.sort(self.failures), times * self.slack, "right")
        share_stopped = 1 - np.cumprod(1 - stopped / (stopped[::-1].cumsum()[::-1] + failing_later))
        beyond = planned if max(longest, self.failures.max(initial=0.0)) <= planned * self.slack else math.inf
        ranks = (np.arange(level.specimens) + 0.5) / level.specimens
        return _binned(level.load, np.append(times, beyond)[np.searchsorted(share_stopped, ranks)], self.most_parts)


def _off_time(kind: Kind, level: Level, lives: Array) -> tuple[Deviation, ...]:
    if not len(lives):
        return ()
    planned = level.runout if math.isfinite(level.runout) else None
    return (Deviation(kind, level.load, planned, len(lives), span_of(lives)),)


def _binned(load: Load, stops: Array, most: int) -> tuple[Level, ...]:
    """A part for each run-out, the longest first. Where there are too many, neighbours share their median."""
    stops = np.sort(stops)
    earlier = stops[stops < stops[-1]]
    if len(np.unique(earlier)) >= most:
        shared = [np.full(len(part), part[(len(part) - 1) // 2]) for part in np.array_split(earlier, most - 1)]
        stops = np.concatenate([*shared, stops[len(earlier) :]])
    times, counts = np.unique(stops, return_counts=True)
    return tuple(Level(load, int(count), float(time)) for time, count in zip(times[::-1], counts[::-1], strict=True))


def _split(specimens: int, size: int) -> Counter[int]:
    """Full groups and a remainder."""
    return Counter([size] * (specimens // size) + [specimens % size] * (specimens % size > 0))


def _grouped(load: Load, sizes: Counter[int]) -> tuple[Level, ...]:
    specimens, largest = sum(sizes.elements()), max(sizes, default=1)
    totals = {size: size * count for size, count in sorted(sizes.items(), reverse=True)}
    if sizes and sizes == _split(specimens, largest):
        totals = {largest: specimens}
    return tuple(Level(load, total, group=size if size > 1 else None) for size, total in totals.items())
