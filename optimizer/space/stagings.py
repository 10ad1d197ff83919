"""The ways in which the search may cut a plan into stages.

A staging is a column of whole numbers: whether its looks are on the clock, how many there are before the end, and for
each of them three percentages: of the specimens or the duration, of 1 − C spent, and of the tests given up.
"""

import numpy as np

from ...models.arrays import Array
from ...models.testing.plan_batch import PlanBatch
from ...objectives.problem import Problem
from ...objectives.success.staged_surrogate import StagedBatch

ON_CLOCK, LOOKS = range(2)
WHEN, SPENT, GIVEN_UP = range(3)
_MOST_LOOKS = 3
ROWS = 2 + 3 * _MOST_LOOKS
_STEP = np.array([2.5, 5, 1.2])[:, None, None]  # of a usual move in each percentage
_LOWEST, _HIGHEST = np.array([12, 1, 0])[:, None, None], np.array([92, 95, 25])[:, None, None]


def percentages(stagings: Array) -> Array:
    """Kind × look × plan. Looks that a plan lacks have zeros."""
    return stagings[2:].reshape(3, _MOST_LOOKS, -1)


def usual_stagings(problem: Problem, stages: tuple[int, int], target: float) -> Array:
    """Of each kind and number, one that decides early, and one that costs next to no P_ts."""
    found = []
    for on_clock in range(1 + (problem.lab.life_per_hour is not None)):
        for looks in range(max(stages[0] - 1, 1), min(stages[1] - 1, _MOST_LOOKS) + 1):
            share = np.arange(1, looks + 1) / (looks + 1)
            when = 0.25 + 0.7 * share if on_clock else share
            for shares in ((when, share**0.65, (1 - target) * 0.75 * share), (0.2 + 0.8 * when, share**2.5, 0 * share)):
                padded = np.pad(np.round(100 * np.array(shares)), ((0, 0), (0, _MOST_LOOKS - looks)))
                found.append([on_clock, looks, *padded.ravel()])
    return np.array(found, dtype=np.int32).reshape(-1, ROWS).T


def moved(stagings: Array, generator: np.random.Generator) -> Array:
    """Some of each one's percentages change, by a small step or a large one."""
    before = percentages(stagings)
    changes = generator.random(before.shape) < generator.choice([0.0, 0.25, 0.6], before.shape[2])
    steps = generator.standard_normal(before.shape) * _STEP * generator.choice([0.6, 2.0], before.shape[2])
    after = np.maximum.accumulate(np.clip(before + np.round(steps * changes), _LOWEST, _HIGHEST), axis=1)
    after *= np.arange(_MOST_LOOKS)[:, None] < stagings[LOOKS]
    return np.vstack([stagings[:2], after.reshape(ROWS - 2, -1)]).astype(np.int32)


def staged(problem: Problem, whole: PlanBatch, duration: Array, stagings: Array) -> tuple[StagedBatch, Array]:
    """For stagings of one kind and number of looks. With whether the lab can run each."""
    lab, (when, spent, given_up) = problem.lab, percentages(stagings)[:, : stagings[LOOKS, 0]] / 100
    rising = (np.diff(spent, axis=0) > 0).all(axis=0)
    if stagings[ON_CLOCK, 0]:
        hours = _round_hours(problem, when * duration)
        at_once = (-(-whole.specimens // (lab.slots if whole.group is None else whole.group))).sum(axis=0)
        apart = (np.diff([*hours, duration], axis=0, prepend=0) > 0).all(axis=0)
        return StagedBatch(whole, spent, given_up, hours=hours), rising & apart & (at_once <= lab.rig_limit)
    unit = 1 if whole.group is None else whole.group  # a sudden-death group is not split
    plans = StagedBatch(whole, spent, given_up, (np.round(when[:, None] * whole.specimens / unit) * unit).astype(int))
    stops = whole.failures is None or (whole.failures > len(when)).all(axis=0)
    return plans, rising & stops & (plans.added > 0).all(axis=(0, 1))


def _round_hours(problem: Problem, hours: Array) -> Array:
    """Two digits, or the time of an inspection, rounded up to four."""
    lab, hours = problem.lab, np.maximum(hours, 1e-9)
    if lab.inspect_every and not lab.hours_per_load:
        interval = lab.inspect_every * lab.calendar / (lab.life_per_hour or 1.0)
        hours = np.maximum(np.round(hours / interval), 1) * interval
        unit = 10.0 ** (np.floor(np.log10(hours)) - 3)
        return np.round(np.ceil(hours / unit - 1e-6) * unit, 12)
    unit = 10.0 ** (np.floor(np.log10(hours)) - 1)
    return np.round(np.round(hours / unit) * unit, 12)
