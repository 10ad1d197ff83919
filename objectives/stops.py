"""How the specimens of one level were stopped, worked out from their results."""

import math
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from ..models.arrays import Array
from ..models.plan import Level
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
                return _grouped(level.load, self._group_sizes(None)[0])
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
        sizes, loose = self._group_sizes(size)
        if not len(loose) and sizes == _split(level.specimens, size) and self._one_failure_a_group(sizes):
            return Stops((level,))
        if not len(self.runouts):
            sizes = Counter({1: level.specimens})
        elif not self.inspected:
            sizes = self._group_sizes(None)[0]
        deviations = _off_time("stopped_early", level, loose)
        if sizes and sizes != _split(level.specimens - len(loose), size):
            deviations += (Deviation("groups", level.load, size, sizes.total(), (min(sizes), max(sizes))),)
        groups = _grouped(level.load, sizes)
        if not len(loose):
            return Stops(groups, deviations)
        # The simulation knows no group with a time limit: it runs the unbroken specimens singly, and also not at all.
        return Stops((*groups, *_binned(level.load, loose, self.most_parts)), deviations, groups or None)

    def _one_failure_a_group(self, sizes: Counter[int]) -> bool:
        return self.inspected or len(np.unique(self.failures)) <= sizes.total()

    def _group_sizes(self, planned: int | None) -> tuple[Counter[int], Array]:
        """Of the groups that a failure stopped, and the run-outs that belong to none.

        Specimens that came off together are split into groups of the planned size, or else one for each failure.
        """
        ends = np.concatenate([self.failures, self.runouts])
        order = np.argsort(ends, kind="stable")
        cuts = np.flatnonzero(ends[order][1:] > ends[order][:-1] * self.slack) + 1
        sizes, loose = Counter[int](), [ends[:0]]
        for together in np.split(order, cuts):
            failures = int(np.sum(together < len(self.failures)))
            if not failures:
                loose.append(ends[together])
            elif planned and len(together) <= failures * planned:
                sizes += _split(len(together), planned)
            else:
                sizes.update(map(len, np.array_split(together, failures)))
        return sizes, np.concatenate(loose)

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


def _binned(load: float, stops: Array, most: int) -> tuple[Level, ...]:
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


def _grouped(load: float, sizes: Counter[int]) -> tuple[Level, ...]:
    specimens, largest = sum(sizes.elements()), max(sizes, default=1)
    totals = {size: size * count for size, count in sorted(sizes.items(), reverse=True)}
    if sizes and sizes == _split(specimens, largest):
        totals = {largest: specimens}
    return tuple(Level(load, total, group=size if size > 1 else None) for size, total in totals.items())
