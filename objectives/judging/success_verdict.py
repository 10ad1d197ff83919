"""The verdict on a finished success run: its count of failures, and the exact confidence of the run as it was made."""

import bisect
from dataclasses import dataclass, replace

import numpy as np

from ...models.arrays import Array
from ...models.inference.contradiction import Contradiction, contradictions
from ...models.inference.estimation import fit_data
from ...models.life.laws import Law
from ...models.life.product import Estimated
from ...models.testing.life_data import LifeData
from ...models.testing.plan import SuccessRun
from ..problem import Problem
from ..success import success_run
from .as_run import SAME_LOAD, LoadLevel, ends_of, level_deviations, load_levels
from .deviations import Deviation
from .inspections import Inspections, inspections_of

_ROUNDING = 1e-4  # a life this near the planned end, as a share of it, reached it


@dataclass(frozen=True, eq=False)
class SuccessVerdict:
    inspections: Inspections
    levels: tuple[LoadLevel, ...]
    deviations: tuple[Deviation, ...]
    planned_end: float
    end: float  # failures count up to here: past the planned end only if the confidence needs that time
    failures: int
    failures_allowed: int | None  # fewer than planned if the confidence needs it; None if even none is too many
    null_chances: Array  # of 0, 1, 2 … failures by the end, for a product with s = 0
    leans_on_shape: bool
    leans_on_slope: bool
    margin: float | None  # the estimate of δ, which decides nothing
    contradictions: tuple[Contradiction, ...]

    @property
    def passed(self) -> bool:
        return self.failures_allowed is not None and self.failures <= self.failures_allowed

    def confidence(self, failures: int) -> float:
        """The chance that a product with s = 0 has more failures than these."""
        return float(np.clip(1 - self.null_chances[: failures + 1].sum(), 0, 1))


@dataclass(frozen=True, eq=False)
class _Run:
    """An entry for each specimen."""

    problem: Problem
    due: Array  # the life at which it was stopped, or would have been had it not failed
    required: Array  # the life that does the damage of one required life at its load

    def lifetimes(self, end: float) -> Array:
        return np.minimum(self.due, end) / self.required

    def null_chances(self, end: float) -> Array:
        from scipy.stats import poisson_binom  # slow to import

        failing = success_run.fraction_failing(self.problem, None, self.lifetimes(end), self.problem.null_product)
        return poisson_binom.pmf(np.arange(len(failing) + 1), failing)

    def most_failures(self, end: float) -> int:
        """That still give the confidence; −1 if not even none does."""
        risk = 1 - self.problem.requirement.confidence + 1e-9
        return int(np.searchsorted(self.null_chances(end).cumsum(), risk, "right")) - 1

    def first_end(self, failures: int, earliest: float) -> float:
        """The first life from which these failures give the confidence. The longest run must give it."""
        ends = np.geomspace(earliest, max(self.due.max(), earliest), 1 << 14)
        return float(ends[bisect.bisect_left(ends, True, key=lambda end: self.most_failures(end) >= failures)])


def success_verdict(problem: Problem, plan: SuccessRun, data: LifeData) -> SuccessVerdict:
    """The loads of `data` are ignored if the run replays a spectrum of several loads."""
    product, planned = problem.product, success_run.as_level(problem, plan)
    load = problem.field_load if plan.load is None else plan.load
    if load is None or not product.law.accelerated:
        levels = (LoadLevel(np.arange(len(data.loads)), planned.load, planned),)
        factors = np.ones(len(data.loads))
    else:
        planned = replace(planned, load=load)
        levels = load_levels(product, [planned], data)
        factors = np.exp(product.location(data.loads) - product.location(load))
    required = success_run.required_life(problem, plan.load) * factors

    inspections = inspections_of(data, problem.lab.inspect_every, np.full(len(data.loads), planned.runout))
    data = inspections.data
    deviations = level_deviations([planned], levels, data)
    for level in levels:
        rows = data.rows(level.rows)
        stopped = replace(planned, load=level.load, specimens=rows.specimens)
        deviations += ends_of(product, rows).stops(stopped).deviations

    reached = np.where(~data.failed & np.isclose(data.lower, planned.runout, _ROUNDING, 0), planned.runout, data.lower)
    due = _due(replace(data, lower=reached), levels, planned.runout)
    run = _Run(problem, np.repeat(due, data.counts), np.repeat(required, data.counts))
    end, allowed = _terms(run, plan, planned.runout)
    # A failure between two inspections counts unless the specimen was seen intact at the end.
    failing = data.failed & ((data.lower < end * (1 - 1e-9)) | (data.upper <= end * (1 + 1e-9)))

    in_lives = LifeData(np.zeros(len(required)), data.lower / required, data.upper / required, data.counts)
    unloaded = replace(product, law=Law("none"), b0=0.0, b1=0.0)
    fit = fit_data(in_lives, unloaded, Estimated(slope=False, scatter=not problem.trusts_shape))
    at_field = product.location(problem.field_load) if problem.field_load is not None else np.inf
    whole_lives = np.abs(np.log(run.lifetimes(end))) <= SAME_LOAD
    # Specimens that ran other than one life lean on the shape, unless those that ran just one are enough.
    alone = _Run(problem, run.due[whole_lives], run.required[whole_lives])
    leans_on_shape = not whole_lives.all() and not (whole_lives.any() and alone.most_failures(end) >= (allowed or 0))
    return SuccessVerdict(
        inspections,
        levels,
        (*deviations, *inspections.deviations),
        planned.runout,
        end,
        int(data.counts[failing].sum()),
        allowed,
        run.null_chances(end),
        leans_on_shape,
        product.law.accelerated
        and load is not None
        and any(abs(product.location(level.load) - at_field) > SAME_LOAD for level in levels),
        fit and fit.product.b0 + fit.product.sigma * problem.requirement.z_reliable(product),
        contradictions(in_lives, unloaded, slope=False) if leans_on_shape else (),
    )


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


def _terms(run: _Run, plan: SuccessRun, planned_end: float) -> tuple[float, int | None]:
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
