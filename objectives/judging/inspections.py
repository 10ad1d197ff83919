"""When the failures of a finished test were looked for, and so between which lives each lies."""

from dataclasses import dataclass, replace

import numpy as np

from ...models.arrays import Array
from ...models.testing.life_data import LifeData
from .deviations import Deviation, span_of

_PUNCTUAL = 0.1  # of the interval: an inspection this near its time is on schedule


@dataclass(frozen=True, eq=False)
class Inspections:
    data: LifeData  # with an interval for each failure that an inspection found
    intervals: tuple[float | None, ...]  # to simulate, None for failures seen as they happen; several if uneven
    deviations: tuple[Deviation, ...] = ()
    placed: int = 0  # failures that were given only by the inspection that found them


def inspections_of(data: LifeData, every: float | None, last: Array) -> Inspections:
    """`last` is each row's planned run-out, which is an inspection too."""
    failed = data.failed
    between = failed & (data.lower < data.upper)
    if not failed.any() or not (every or between.any()):
        return Inspections(data, (every,))
    if every is None:
        return _uneven(data, between, None)

    found = np.where(failed, data.upper, data.lower)
    regular = _on_schedule(found, every) & (found > every / 2)
    closing = np.isclose(found, last, rtol=1e-3) | np.isin(found, data.lower[~failed])
    previous = np.where(regular, np.round(found / every) - 1, np.floor(found / every)) * every
    previous = np.where(np.isclose(found, last, rtol=1e-6), (np.ceil(found / every - 1e-6) - 1) * every, previous)
    on_schedule = (regular | closing)[failed].all()
    if between.any():
        if on_schedule and np.all(np.abs(data.lower - previous)[failed] <= _PUNCTUAL * every):
            return Inspections(data, (every,))
        return _uneven(data, between, every)
    if on_schedule:
        return Inspections(replace(data, lower=np.where(failed, previous, data.lower)), (every,), (), data.failures)

    times = np.unique(np.column_stack([data.loads, found])[failed], axis=0)
    if len(times) > 0.75 * data.failures and np.mean(regular[failed]) < 0.75:
        return Inspections(data, (None,), (Deviation("not_inspected", None, every, data.failures),))
    # Many failures at the same life, or most on schedule, were found by inspections. Exact lives would flatter them.
    placed = replace(data, lower=np.where(failed, np.maximum(found - every, 0.0), data.lower))
    off = failed & ~regular & ~closing
    deviation = Deviation("found_off_schedule", None, every, data.rows(off).specimens, span_of(found[off]))
    return Inspections(placed, (every,), (deviation,), data.failures)


def _on_schedule(lives: Array, every: float) -> Array:
    return np.abs(lives / every - np.round(lives / every)) <= _PUNCTUAL


def _uneven(data: LifeData, between: Array, planned: float | None) -> Inspections:
    """The simulation inspects at even intervals. Uneven ones stand as their median, shortest and longest."""
    widths = np.repeat((data.upper - data.lower)[between], data.counts[between])
    intervals: list[float | None] = [
        float(f"{width:.6g}") for width in np.quantile(widths, [0.5, 0.0, 1.0], method="lower")
    ]
    if (data.failed & ~between).any():
        intervals.append(None)
    deviation = Deviation("inspections", None, planned, len(widths), span_of(widths))
    return Inspections(data, tuple(dict.fromkeys(intervals)), (deviation,))
