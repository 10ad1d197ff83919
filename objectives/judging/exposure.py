"""A success run as it was made: what each specimen had to survive, and the exact chances of its failures."""

import bisect
from dataclasses import dataclass, replace

import numpy as np

from ...models.arrays import Array
from ...models.life.product import Product, fraction_of_first
from ...models.life.stresses import Load, distinct_loads
from ...models.testing.life_data import LifeData
from ...models.testing.plan import Level, SuccessRun
from ..problem import Problem
from ..success import success_run
from ..success.binomial import pass_probability
from .as_run import SAME_LOAD, LoadLevel, ends_of, level_deviations, load_levels
from .deviations import Deviation
from .inspections import Inspections, inspections_of
from .progress import Remainder

_ROUNDING = 1e-4  # a life this near the planned end, as a share of it, reached it


@dataclass(frozen=True, eq=False)
class Exposure:
    """What a product had to survive, with an entry for each specimen."""

    problem: Problem
    due: Array  # the life at which it was stopped, or would have been had it not failed
    required: Array  # the life that does the damage of one required life at its load
    loads: Array | None  # None in a replay

    def lifetimes(self, end: float) -> Array:
        return np.minimum(self.due, end) / self.required

    def chances(self, end: float, products: Product) -> Array:
        """Of 0, 1, 2 … failures, in a row for each of the products. A mode that only the test has does not count."""
        from scipy.stats import poisson_binom  # slow to import

        if self.loads is None:
            lives, times = self.problem.requirement.field_lives(products), self.lifetimes(end)
        else:
            lives = [products.lives(self.loads[:, None])[index] for index in products.field_modes]
            times = np.minimum(self.due, end)
        with np.errstate(divide="ignore"):
            failing = fraction_of_first(lives, np.log(times)[:, None]).T
        if not np.ptp(failing, axis=1).any():
            return np.diff(pass_probability(len(self.due), np.arange(len(self.due) + 1), failing[:, :1]), prepend=0)
        return np.array([poisson_binom.pmf(np.arange(len(row) + 1), row) for row in failing])

    def null_chances(self, end: float) -> Array:
        products, weights = success_run.null_products(self.problem)
        return weights @ self.chances(end, products)

    def most_failures(self, end: float) -> int:
        """That still give the confidence; −1 if not even none does."""
        risk = 1 - self.problem.requirement.confidence + 1e-9
        return int(np.searchsorted(self.null_chances(end).cumsum(), risk, "right")) - 1

    def first_end(self, failures: int, earliest: float) -> float:
        """The first life from which these failures give the confidence. The longest run must give it."""
        ends = np.geomspace(earliest, max(self.due.max(), earliest), 1 << 14)
        return float(ends[bisect.bisect_left(ends, True, key=lambda end: self.most_failures(end) >= failures)])

    def leans_on_shape(self, end: float, allowed: int) -> bool:
        """Specimens that ran other than one life do, unless those that ran just one are enough."""
        whole = np.abs(np.log(self.lifetimes(end))) <= SAME_LOAD
        alone = Exposure(
            self.problem, self.due[whole], self.required[whole], None if self.loads is None else self.loads[whole]
        )
        return not whole.all() and not (whole.any() and alone.most_failures(end) >= allowed)


@dataclass(frozen=True, eq=False)
class MadeRun:
    """One stage, or a whole run. What has not run yet is taken to reach the planned end."""

    planned: Level
    replayed: bool
    inspections: Inspections
    levels: tuple[LoadLevel, ...]
    deviations: tuple[Deviation, ...]
    required: Array  # of each row
    unfinished: Array  # for each row, whether it is running and short of the end
    remainders: tuple[Remainder, ...]
    exposure: Exposure

    @property
    def data(self) -> LifeData:
        return self.inspections.data

    def failures(self, end: float) -> int:
        """A failure between two inspections counts unless the specimen was seen intact at the end."""
        data = self.data
        return int(
            data.counts[data.failed & ((data.lower < end * (1 - 1e-9)) | (data.upper <= end * (1 + 1e-9)))].sum()
        )


def made_run(problem: Problem, plan: SuccessRun, data: LifeData, running: Array) -> MadeRun:
    """The loads of `data` are ignored if the run replays a spectrum of several loads. No rows: not started."""
    product, planned = problem.product, success_run.as_level(problem, plan)
    load, one_life = (
        problem.field_load if plan.load is None else plan.load,
        success_run.required_life(problem, plan.load),
    )
    replayed, rows = load is None or not product.accelerated, len(data.counts)
    planned = planned if replayed else replace(planned, load=load)
    levels, required = (LoadLevel(np.arange(rows), planned.load, planned),) * bool(rows), np.full(rows, one_life)
    if rows and not replayed:
        levels = load_levels(product, [planned], data)
        # A replay of one load may hold rests, which count in its lives.
        rests = one_life / success_run.required_life(problem, load)
        distinct, which = distinct_loads(data.loads)
        required = rests * np.array([success_run.required_life(problem, each) for each in distinct])[which]

    inspections = inspections_of(data, problem.lab.inspect_every, np.full(rows, planned.runout))
    data = inspections.data
    unfinished = running & ~data.failed & (data.lower < planned.runout * (1 - _ROUNDING))
    queued = bool(unfinished.any()) or not rows
    waiting = max(planned.specimens - data.specimens, 0) * queued
    at_end = unfinished | (~data.failed & np.isclose(data.lower, planned.runout, _ROUNDING, 0))
    ended = replace(data, lower=np.where(at_end, planned.runout, data.lower))
    deviations, remainders = level_deviations([planned], levels, data, queued), list[Remainder]()
    for level in levels:
        own, on = ended.rows(level.rows), data.rows(level.rows[unfinished[level.rows]])
        stopped = replace(planned, load=level.load, specimens=own.specimens)
        deviations += ends_of(product, own).stops(stopped).deviations
        if on.specimens:
            ages = np.sort(np.repeat(on.lower, on.counts))[::-1]
            remainders.append(Remainder(replace(stopped, specimens=len(ages)), ages, own.specimens - len(ages)))
    remainders += [Remainder.whole(replace(planned, specimens=waiting))] if waiting else []

    def each_specimen(values: Array, to_come: Load) -> Array:
        return np.concatenate([np.repeat(values, data.counts, axis=0), np.repeat([to_come], waiting, axis=0)])

    exposure = Exposure(
        problem,
        each_specimen(_due(ended, levels, planned.runout), planned.runout),
        each_specimen(required, one_life),
        None if replayed or plan.load is None else each_specimen(data.loads, planned.load),
    )
    found = (*deviations, *inspections.deviations)
    return MadeRun(planned, replayed, inspections, levels, found, required, unfinished, tuple(remainders), exposure)


def _due(data: LifeData, levels: tuple[LoadLevel, ...], planned_end: float) -> Array:
    """A specimen that failed would have run as long as the typical survivor that outlasted it."""
    due = data.lower.copy()
    for level in levels:
        rows = data.rows(level.rows)
        survivors = np.sort(np.repeat(rows.lower[~rows.failed], rows.counts[~rows.failed]))
        unstopped = max(planned_end, rows.upper[rows.failed].max(initial=0.0))
        first = np.searchsorted(survivors, rows.upper[rows.failed])
        typical = np.where(first < len(survivors), (first + len(survivors) - 1) // 2, len(survivors))
        due[level.rows[rows.failed]] = np.append(survivors, unstopped)[typical]
    return due


def terms(run: Exposure, plan: SuccessRun, planned_end: float) -> tuple[float, int | None]:
    """The end and the failures allowed. They follow from how the run was made, never from how many failed.

    A run that falls short of the confidence makes up for it with any time past the planned end, whose failures then
    count, or by allowing fewer failures. The time comes first only where the shape is trusted.
    """
    by_plan = min(run.most_failures(planned_end), plan.failures_allowed)
    if by_plan == plan.failures_allowed:
        return planned_end, by_plan
    by_longest = min(run.most_failures(max(run.due.max(), planned_end)), plan.failures_allowed)
    fewest = 0 if success_run.proves(run.problem, plan) else plan.failures_allowed  # its P_ts was given as 0
    if by_plan >= fewest and (by_plan == by_longest or not run.problem.trusts_shape):
        return planned_end, by_plan
    return (run.first_end(by_longest, planned_end), by_longest) if by_longest >= fewest else (planned_end, None)
