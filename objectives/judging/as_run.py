"""A test as it was run: its levels, how each was stopped, and where that differs from the plan."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...models.arrays import Array
from ...models.life.product import Product
from ...models.life.stresses import Load, as_load
from ...models.testing.life_data import LifeData
from ...models.testing.plan import Level, LifeTest
from ..problem import Problem
from .deviations import Deviation, span_of
from .inspections import Inspections, inspections_of
from .progress import Remainder
from .stops import Ends, Stops

# Loads are compared by what the planning slope makes of them: the log of the ratio of their lives.
SAME_LOAD = 0.02  # a level whose mean load is this near the planned one ran at it
NEAR_LOAD = 0.15  # a specimen this near a level belongs to it
_MOST_LOADS = 12
_MOST_PARTS = 36  # of all levels together, since each takes its own time to simulate


@dataclass(frozen=True, eq=False)
class LoadLevel:
    """The rows of the results that share a load."""

    rows: Array
    load: Load
    planned: Level | None


@dataclass(frozen=True, eq=False)
class AsRun:
    """At one look. What has not run yet is taken to go as planned."""

    inspections: Inspections
    levels: tuple[LoadLevel, ...]
    tests: tuple[LifeTest, ...]  # the test to simulate, and another if the results leave open how it was stopped
    deviations: tuple[Deviation, ...]
    unfinished: Array  # for each row, whether it is running and short of its stop
    remainders: tuple[Remainder, ...] = ()
    earlier: "AsRun | None" = None  # at the look before

    @property
    def look(self) -> int:
        return self.earlier.look + 1 if self.earlier else 0

    @property
    def data(self) -> LifeData:
        return self.inspections.data

    @property
    def loads(self) -> list[Load]:
        return [level.load for level in self.levels]

    def failed_loads(self, mode: int) -> Array:
        """Of the levels at which that mode struck."""
        failed = self.data.of_mode(mode).failed
        return np.array(self.loads)[[bool(failed[level.rows].any()) for level in self.levels]]


def as_run(
    problem: Problem, plan: LifeTest | None, data: LifeData, running: Array | None = None, queued: bool = True
) -> AsRun:
    """If the test went to plan, `tests` holds the plan alone. Without a plan nothing is a deviation.

    While a `running` row is short of its stop, planned specimens that the results lack are `queued` for a rig.
    """
    planned = plan.levels if plan else ()
    levels = load_levels(problem.product, planned, data)
    last = np.full(len(data.loads), math.inf)
    for level in levels:
        last[level.rows] = level.planned.runout if level.planned else math.inf
    inspections = inspections_of(data, problem.lab.inspect_every, last)
    data, unfinished = inspections.data, unfinished_rows(problem.product, levels, data, running)
    queued = queued and bool(unfinished.any())

    found = {id(level.planned): level for level in levels}
    unstarted = [LoadLevel(np.zeros(0, dtype=int), each.load, each) for each in planned if queued]
    in_order = [*(found.get(id(each.planned), each) for each in unstarted), *(x for x in levels if not x.planned)]
    deviations, stops, remainders = level_deviations(planned, levels, data, queued), list[Stops](), list[Remainder]()
    for level in in_order if queued else levels:
        on, off = data.rows(level.rows[unfinished[level.rows]]), data.rows(level.rows[~unfinished[level.rows]])
        ends = ends_of(
            problem.product, off, inspections.intervals != (None,), min(max(_MOST_PARTS // len(levels), 2), 8)
        )
        setting = replace(level.planned or Level(0.0, 0), load=level.load)
        waiting = max(setting.specimens - on.specimens - off.specimens, 0) if queued else 0
        waiting *= bool(ends.short_of_stop(setting, np.zeros(1))[0])
        setting = replace(setting, specimens=on.specimens + off.specimens + waiting)
        if count := on.specimens + waiting:
            ages = np.append(np.sort(np.repeat(on.lower, on.counts))[::-1], np.zeros(waiting))
            awaited = setting.failures and min(setting.failures - off.failures, count)
            remainders.append(Remainder(replace(setting, specimens=count, failures=awaited), ages, off.specimens))
        stops.append(ends.stops_to_come(setting) if count else ends.stops(setting))
        deviations += stops[-1].deviations if level.planned else ()
    first = LifeTest(tuple(part for each in stops for part in each.parts))
    second = LifeTest(tuple(part for each in stops for part in each.other_parts or each.parts))
    tests = tuple(dict.fromkeys([first, second]))
    return AsRun(inspections, levels, tests, (*deviations, *inspections.deviations), unfinished, tuple(remainders))


def unfinished_rows(product: Product, levels: Sequence[LoadLevel], data: LifeData, running: Array | None) -> Array:
    """Running, and short of their stop. A level that the plan does not have has no stop to be short of."""
    found = np.zeros(len(data.counts), dtype=bool)
    for level in levels:
        if level.planned and running is not None:
            rows = data.rows(level.rows)
            short = ends_of(product, rows).short_of_stop(level.planned, rows.lower)
            found[level.rows] = short & running[level.rows] & ~rows.failed
    return found


def ends_of(product: Product, data: LifeData, inspected: bool = False, most_parts: int = 2) -> Ends:
    failed, counts = data.failed, data.counts
    failures, runouts = np.repeat(data.upper[failed], counts[failed]), np.repeat(data.lower[~failed], counts[~failed])
    return Ends(failures, runouts, inspected, 1 + min(0.01, *(mode.sigma / 40 for mode in product.modes)), most_parts)


def load_levels(product: Product, planned: Sequence[Level], data: LifeData) -> tuple[LoadLevel, ...]:
    """In the order of the plan, with any others after them."""
    if not product.accelerated:
        return (LoadLevel(np.arange(len(data.loads)), 0.0, planned[0] if planned else None),)
    owner = np.full(len(data.loads), -1)
    distance = np.reshape([product.distance(data.loads, level.load) for level in planned], (-1, len(owner))).T
    if planned:
        owner = np.where(distance.min(axis=1) <= NEAR_LOAD, distance.argmin(axis=1), -1)
    members = {int(index): np.flatnonzero(owner == index) for index in np.unique(owner[owner >= 0])}
    others = _clusters(_positions(product, data.loads), np.flatnonzero(owner < 0))

    # A planned level that has no specimens was moved to the nearest load that the plan does not have.
    pairs = [
        (distance[rows, index].mean(), index, other)
        for index in range(len(planned))
        for other, rows in enumerate(others)
    ]
    moved: set[int] = set()
    for _, index, other in sorted(pairs):
        if index not in members and other not in moved:
            members[index] = others[other]
            moved.add(other)
    return (
        *(_level(product, data, members[index], planned[index]) for index in sorted(members)),
        *(_level(product, data, rows, None) for other, rows in enumerate(others) if other not in moved),
    )


def level_deviations(
    planned: Sequence[Level], levels: Sequence[LoadLevel], data: LifeData, queued: bool = False
) -> list[Deviation]:
    """Those of loads and of the numbers of specimens. Specimens that are `queued` are not missing."""
    found = [
        Deviation("missing_level", level.load, level.specimens)
        for level in planned
        if not queued and not any(each.planned is level for each in levels)
    ]
    for level in levels if planned else ():
        count = data.rows(level.rows).specimens
        if level.planned is None:
            found.append(Deviation("extra_level", level.load, None, count))
            continue
        if level.load != level.planned.load:
            found.append(Deviation("load", level.load, level.planned.load, count, span_of(data.loads[level.rows])))
        if count > level.planned.specimens or (count < level.planned.specimens and not queued):
            found.append(Deviation("specimens", level.load, level.planned.specimens, count))
    return found


def _positions(product: Product, loads: Array) -> Array:
    """A row for each stress: the log life that it adds, in the field mode on which it acts most."""
    modes = [product.modes[index] for index in product.field_modes]
    count = len(product.stresses)
    parts = np.array([mode.b1[:count, None] * mode.stresses.x(loads)[:count] for mode in modes])
    return parts[np.ptp(parts, axis=2).argmax(axis=0), np.arange(count)]


def _level(product: Product, data: LifeData, rows: Array, planned: Level | None) -> LoadLevel:
    loads = data.loads[rows]
    load = product.stresses.mean_load(loads, data.counts[rows])
    if planned:
        # Loads that scatter about the set value have a mean that is off by chance.
        around = np.atleast_1d((loads.min(axis=0) < planned.load) & (planned.load < loads.max(axis=0)))
        chance = 3 * np.std(_positions(product, loads), axis=1) @ around / math.sqrt(len(loads))
        if product.distance(load, planned.load) <= max(SAME_LOAD, chance):
            load = as_load(planned.load)
    return LoadLevel(rows, load, planned)


def _clusters(positions: Array, rows: Array) -> list[Array]:
    """The rows in sets of nearly the same load, the harshest first."""
    width = 2 * NEAR_LOAD
    while True:
        clusters, pending = [], [rows] if len(rows) else []
        while pending and len(clusters) <= _MOST_LOADS:
            part = pending.pop()
            for position in positions:
                part = part[np.argsort(position[part], kind="stable")]
                values = position[part]
                gaps = np.diff(values)
                if values[-1] - values[0] > width or gaps.max(initial=0.0) > width / 2:
                    # At the widest gap, or near the middle where the gaps are alike.
                    cut = 1 + int(np.argmax(gaps * np.sqrt((values[1:] - values[0]) * (values[-1] - values[:-1]))))
                    pending += [part[cut:], part[:cut]]
                    break
            else:
                clusters.append(part)
        if len(clusters) <= _MOST_LOADS:
            return sorted(clusters, key=lambda part: positions[:, part].sum(axis=0).mean())
        width *= 1.25
