"""The rig schedule, and the cost and duration that follow from it."""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...models.arrays import Array
from ...models.life.product import Product
from ...models.testing.plan import Level
from ..lab import Lab, Prices

_FEW_RIGS = 12


@dataclass(frozen=True)
class Batch:
    """Specimens that share a rig, with its start and end in calendar hours, or in life units without a pace."""

    level: int
    specimens: int
    rig: int
    start: float
    end: float
    stage: int = 0


def batch_size(level: Level, lab: Lab) -> int:
    return level.group or lab.slots


def batch_count(levels: Sequence[Level], lab: Lab) -> int:
    return sum(-(-level.specimens // batch_size(level, lab)) for level in levels)


def mildest_first(levels: Sequence[Level], product: Product | None = None) -> list[int]:
    """The order in which the levels start: by falling median life, and else by rising load."""
    lives = product.log_median([level.load for level in levels]) if product else np.zeros(len(levels))
    return sorted(range(len(levels)), key=lambda index: (-lives[index], levels[index].load))


def cost_and_hours(
    levels: Sequence[Level], times: Sequence[Array], lab: Lab, prices: Prices, order: Sequence[int] | None = None
) -> tuple[Array, Array]:
    """For each iteration. `times` holds, for each level, the life that each specimen runs. Unknown hours are 0."""
    life_run = sum(level_times.sum(axis=0) for level_times in times) if prices.per_life_unit else 0.0
    rig_hours = hours = np.zeros(times[0].shape[1])
    if lab.life_per_hour is not None:
        order = order or mildest_first(levels)
        held = [_held(times[index], batch_size(levels[index], lab)) for index in order]
        per_hour = lab.life_per_hour
        if lab.hours_per_load:
            held, per_hour = [life * lab.pace(levels[index].load) for life, index in zip(held, order, strict=True)], 1
        rig_hours = sum(batches.sum(axis=0) for batches in held) / per_hour
        hours = _duration(held, lab.rig_limit) / per_hour * lab.calendar
    fixed = prices.fixed(sum(level.specimens for level in levels), len(levels))
    return fixed + prices.running(life_run, rig_hours, hours), hours


def timetable(
    levels: Sequence[Level], times: Sequence[Array], lab: Lab, iteration: int, order: Sequence[int] | None = None
) -> list[Batch]:
    """The batches of one iteration, in the order in which they start."""
    free = [(0.0, rig) for rig in range(int(min(lab.rig_limit, batch_count(levels, lab))))]
    batches = []
    for index in order or mildest_first(levels):
        size, pace = batch_size(levels[index], lab), lab.pace(levels[index].load) * lab.calendar
        for first in range(0, levels[index].specimens, size):
            lives = times[index][first : first + size, iteration]
            start, rig = heapq.heappop(free)
            batches.append(Batch(index, len(lives), rig, start, start + float(lives.max() * pace)))
            heapq.heappush(free, (batches[-1].end, rig))
    return batches


def _held(times: Array, size: int) -> Array:
    """How long each batch holds its rig: full batches, then the remainder."""
    if size == 1:
        return times
    full = len(times) // size * size
    batches = times[:full].reshape(-1, size, times.shape[1]).max(axis=1)
    return batches if full == len(times) else np.vstack([batches, times[full:].max(axis=0)])


def _duration(held: list[Array], rigs: float) -> Array:
    if sum(map(len, held)) <= rigs:
        return np.max([batches.max(axis=0) for batches in held], axis=0)
    if rigs == 1:
        return np.sum([batches.sum(axis=0) for batches in held], axis=0)
    rigs, queue = int(rigs), [batch for batches in held for batch in batches]
    if rigs > _FEW_RIGS:
        free, iterations = np.stack(queue[:rigs], axis=1), np.arange(len(queue[0]))
        for batch in queue[rigs:]:
            free[iterations, free.argmin(axis=1)] += batch
        return free.max(axis=1)

    # With few rigs it is faster to keep their free times in order than to look for the first one.
    free, spare = list(np.sort(np.stack(queue[:rigs]), axis=0)), np.empty_like(queue[0])
    for batch in queue[rigs:]:
        free[0] += batch
        for rig in range(rigs - 1):
            np.minimum(free[rig], free[rig + 1], out=spare)
            np.maximum(free[rig], free[rig + 1], out=free[rig + 1])
            free[rig], spare = spare, free[rig]
    return free[-1]
