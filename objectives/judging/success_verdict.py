"""The verdict on a finished success run: its count of failures, and the exact confidence of the run as it was made."""

import bisect
from dataclasses import dataclass, replace

import numpy as np

from ...models.arrays import Array
from ...models.inference.contradiction import Contradiction, contradictions
from ...models.inference.estimation import fit_data
from ...models.life.mode import KNOWN, Knowledge
from ...models.life.product import Product, fraction_of_first
from ...models.life.stresses import Stresses, distinct_loads
from ...models.life.uncertainty import Value
from ...models.testing.life_data import LifeData
from ...models.testing.plan import SuccessRun
from ..problem import Problem
from ..success import success_run
from ..success.binomial import pass_probability
from ..success.what_ifs import Corner, trusted_values
from ..success.wrong_products import at_corner, corner_ends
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
    corner: Corner  # the worst, for the run as it was made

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

    def worst_corner(self, plan: SuccessRun, end: float, allowed: int | None) -> Corner:
        ends, field = corner_ends(self.problem), self.problem.product.field_modes
        corners = []
        for alone in [None, *field] if len(field) > 1 else [None]:
            values = {value: both[0] for value, both in ends.items()}
            for value in [*ends] * 2:  # one value after the other goes to its worse end
                tried = [self._corner(values | {value: each}, alone, end, allowed) for each in ends[value]]
                corners.append(max(tried, key=lambda corner: corner.pass_rate))
                values = corners[-1].values
        return replace(max(corners, key=lambda corner: corner.pass_rate), trusted=trusted_values(self.problem, plan))

    def _corner(self, values: dict[Value, float], alone: int | None, end: float, allowed: int | None) -> Corner:
        chances = self.chances(end, at_corner(self.problem, values, alone))[0]
        return Corner(values, alone, 0.0 if allowed is None else float(chances[: allowed + 1].sum()))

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
    replayed = load is None or not product.accelerated
    if replayed:
        levels = (LoadLevel(np.arange(len(data.loads)), planned.load, planned),)
        required = np.full(len(data.loads), success_run.required_life(problem, plan.load))
    else:
        planned = replace(planned, load=load)
        levels = load_levels(product, [planned], data)
        # A replay of one load may hold rests, which count in its lives.
        rests = success_run.required_life(problem, plan.load) / success_run.required_life(problem, load)
        distinct, which = distinct_loads(data.loads)
        required = rests * np.array([success_run.required_life(problem, each) for each in distinct])[which]

    inspections = inspections_of(data, problem.lab.inspect_every, np.full(len(data.loads), planned.runout))
    data = inspections.data
    deviations = level_deviations([planned], levels, data)
    for level in levels:
        rows = data.rows(level.rows)
        stopped = replace(planned, load=level.load, specimens=rows.specimens)
        deviations += ends_of(product, rows).stops(stopped).deviations

    reached = np.where(~data.failed & np.isclose(data.lower, planned.runout, _ROUNDING, 0), planned.runout, data.lower)
    due = _due(replace(data, lower=reached), levels, planned.runout)
    loads = None if replayed or plan.load is None else np.repeat(data.loads, data.counts, axis=0)
    run = _Run(problem, np.repeat(due, data.counts), np.repeat(required, data.counts), loads)
    end, allowed = _terms(run, plan, planned.runout)
    # A failure between two inspections counts unless the specimen was seen intact at the end.
    failing = data.failed & ((data.lower < end * (1 - 1e-9)) | (data.upper <= end * (1 + 1e-9)))

    in_lives = LifeData(np.zeros(len(required)), data.lower / required, data.upper / required, data.counts)
    unloaded = replace(product.modes[0], stresses=Stresses.one("none"), b0=0.0, b1=np.zeros(1))
    knowledge, one_mode = Knowledge((KNOWN,), problem.knowledge[0].scatter), len(product.modes) == 1
    fit = fit_data(in_lives, unloaded, knowledge) if one_mode and in_lives.failures > 1 else None
    whole_lives = np.abs(np.log(run.lifetimes(end))) <= SAME_LOAD
    # Specimens that ran other than one life lean on the shape, unless those that ran just one are enough.
    alone = _Run(
        problem, run.due[whole_lives], run.required[whole_lives], None if loads is None else loads[whole_lives]
    )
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
        not replayed
        and (
            problem.field_load is None
            or any(product.distance(level.load, problem.field_load) > SAME_LOAD for level in levels)
        ),
        fit and fit.mode.b0 + fit.mode.sigma * problem.requirement.z_reliable(unloaded),
        contradictions(in_lives, unloaded, [], knowledge) if leans_on_shape and one_mode else (),
        run.worst_corner(plan, end, allowed),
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
