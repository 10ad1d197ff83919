"""The simulated score of a plan: the figures that users decide on."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...models.arrays import Array
from ...models.testing.plan import LifeTest, Plan, SuccessRun
from ...models.testing.plan_batch import PlanBatch
from ..effort.schedule import Batch
from ..lab import Budget
from ..problem import Problem
from . import success_run
from .analytic import analytic
from .bootstrap import course_of, simulate
from .calibration import critical_value, tallied_paths
from .marks import Marks
from .rules import RULES
from .simulation import Key, Simulation
from .staged_counts import stage_chances
from .tally import Tally, binomial_error, pass_rate_error

_ALWAYS_REPORTED = ("bootstrap", "calibrated", "fisher")
_BINS, _SHOWN = 60, 16384  # of a histogram, and the tests that it shows
_EXACT_PRODUCTS = 1 << 15


@dataclass(frozen=True)
class Spread:
    median: float
    upper: float  # the budget's certainty quantile
    mean: float


@dataclass(frozen=True)
class Histogram:
    """Of the rule's statistic, as shares of all tests."""

    edges: tuple[float, ...]
    null: tuple[float, ...]
    planning: tuple[float, ...]


@dataclass(frozen=True)
class Look:
    """One stage of a plan, for the planning product. The marks of a success run are counts of failures."""

    pass_mark: float | None  # None where no test can pass
    give_up_mark: float | None  # None at the end, and where nothing is given up
    chance: float  # that the test ends here
    chance_of_passing: float  # here
    cost: float  # by then, on average
    hours: float


@dataclass(frozen=True, eq=False)
class Score:
    plan: Plan
    p_ts: Mapping[str, float]  # "analytic", and each rule that was simulated
    merit: float  # what plans are ranked by: P_ts under the study's rule, averaged if the search is robust
    standard_error: float  # of P_ts under the study's rule
    inconclusive: float
    critical: Mapping[str, float]  # what each rule's statistic must reach at the end
    null_pass_rate: Mapping[str, float]  # how often each rule passes a product with s = 0
    cost: Spread
    hours: Spread  # zero where durations are not known
    within_budget: bool
    borderline: bool  # so close to a limit that other random numbers could put it on the other side
    iterations: int
    histogram: Histogram | None = None
    null_inconclusive: float = 0.0
    better: float = 1.0  # P_ts of the better product that was asked for; 1 where more life can only help
    better_error: float = 0.0
    stages: tuple[Look, ...] = ()
    null_cost: float | None = None  # the mean of a staged life test of a product with s = 0

    @property
    def usual_cost(self) -> float:
        """What plans are compared by: the median, and the mean of a test that may end early."""
        return self.cost.mean if self.stages else self.cost.median

    @property
    def usual_hours(self) -> float:
        return self.hours.mean if self.stages else self.hours.median

    def against(self, budget: Budget) -> "Score":
        """For a plan that was scored under other limits."""
        return replace(self, within_budget=bool(budget.allows(self.cost.upper, self.hours.upper)))

    def mark(self, problem: Problem) -> Marks:
        """Of all looks, under the study's rule. A success run is judged by its counts instead."""
        early = self.stages[:-1]
        return Marks(
            tuple(math.inf if look.pass_mark is None else look.pass_mark for look in early),
            tuple(-math.inf if look.give_up_mark is None else look.give_up_mark for look in early),
        ).then(self.critical.get(problem.rule, math.nan))


def score_plans(
    problem: Problem,
    plans: Sequence[Plan],
    simulation: Simulation,
    full: bool = True,
    better_life: float = 1.0,
    shown: bool = True,
) -> list[Score]:
    """Without `full`, only what ranks the plans is computed. Plans that are not to be `shown` get no histogram."""
    rules = list(dict.fromkeys(["bootstrap", "calibrated", problem.rule] if full else [problem.rule]))
    chunk = partial(simulate, problem, rules, better_life, shown=_SHOWN if full and shown else 0)
    results = simulation.chunks(plans, lambda plan: plan.specimens, chunk)
    scores = []
    for plan, chunks in zip(plans, results, strict=True):
        early, tallies = tallied_paths(problem, plan, chunks)
        scores.append(
            _success_run_score(problem, plan, tallies)
            if isinstance(plan, SuccessRun)
            else _score(problem, plan, early[problem.rule], tallies, full, shown)
        )
    return scores


def typical_timetable(problem: Problem, plan: Plan, simulation: Simulation) -> list[Batch]:
    """The rig schedule of the simulated test whose duration is the median of 101, if every stage is run."""
    course = course_of(problem, plan, problem.product, 101, simulation.seed)
    return course.timetable(int(np.argsort(course.effort()[1][-1])[50]))


def _score(problem: Problem, plan: LifeTest, early: Marks, tallies: dict[Key, Tally], full: bool, shown: bool) -> Score:
    for who in ("planning", "null") if full else ():
        tallies.setdefault((who, "fisher"), tallies[who, "calibrated"])  # one statistic, another critical value
    rules = [rule for rule in (*_ALWAYS_REPORTED, problem.rule) if ("null", rule) in tallies]
    rules = rules if full else [problem.rule]
    critical = {rule: critical_value(problem, rule, tallies["null", rule]) for rule in rules}
    p_ts = {"analytic": float(analytic(problem, PlanBatch.of([plan])).p_ts[0])} if full else {}
    p_ts |= {rule: tallies["planning", rule].share_reaching(critical[rule]) for rule in rules}

    rule, planning, null = problem.rule, tallies["planning", problem.rule], tallies["null", problem.rule]
    if RULES[rule].simulated and critical[rule] not in (0, problem.requirement.z_confidence):
        error = pass_rate_error(planning, null, problem.requirement.confidence)
    else:
        error = binomial_error(p_ts[rule], planning.total)
    merit = tallies["uncertain", rule].share_reaching(critical[rule]) if problem.robust else p_ts[rule]
    better, null_cost = tallies.get(("better", rule)), tallies.get(("null", "cost"))
    reached = better.share_reaching(critical[rule]) if better else 1.0
    return Score(
        plan,
        p_ts,
        merit,
        error,
        round(planning.inconclusive, 12),
        {**critical},
        {rule: tallies.get(("heeded", rule), tallies["null", rule]).share_reaching(critical[rule]) for rule in rules},
        *_lab_figures(problem, tallies),
        _histogram(null, planning) if full and shown and not plan.stages else None,
        null.inconclusive,
        reached,
        binomial_error(reached, better.total) if better else 0.0,
        _simulated_looks(early.then(critical[rule]), p_ts[rule], tallies) if plan.stages else (),
        null_cost and null_cost.mean,
    )


def _simulated_looks(marks: Marks, p_ts: float, tallies: dict[Key, Tally]) -> tuple[Look, ...]:
    ending, passing = (
        -np.diff([tallies["spent", what].share_reaching(look) for look in range(len(marks.passing) + 1)])
        for what in ("looks", "looks to pass")
    )
    passing[-1] = max(p_ts - passing[:-1].sum(), 0.0)
    pass_marks = [mark if mark < math.inf else None for mark in marks.passing]
    give_up_marks = [mark if mark > -math.inf else None for mark in marks.giving_up]
    return _looks(pass_marks, give_up_marks, ending, passing, tallies)


def _counted_looks(problem: Problem, plan: SuccessRun, valid: bool, tallies: dict[Key, Tally]) -> tuple[Look, ...]:
    counts = success_run.counts(problem, plan)
    failing = success_run.fraction_failing(problem, plan.load, plan.lifetimes, problem.product)
    passing, ending = stage_chances(success_run.stage_sizes(plan), counts, failing)
    pass_marks = [count if count >= 0 else None for count in counts.passing]
    return _looks(pass_marks, counts.giving_up, ending, valid * passing, tallies)


def _looks(
    pass_marks: Sequence[float | None],
    give_up_marks: Sequence[float | None],
    ending: Array,
    passing: Array,
    tallies: dict[Key, Tally],
) -> tuple[Look, ...]:
    rows = zip(pass_marks, [*give_up_marks, None], np.abs(ending).tolist(), np.abs(passing).tolist(), strict=True)
    return tuple(
        Look(*row, tallies[f"look {look}", "cost"].mean, tallies[f"look {look}", "hours"].mean)
        for look, row in enumerate(rows)
    )


def _success_run_score(problem: Problem, plan: SuccessRun, tallies: dict[Key, Tally]) -> Score:
    """It is judged by its count of failures under every rule. With too little confidence it passes nothing."""
    valid = success_run.proves(problem, plan)
    merit = p_ts = valid * float(success_run.pass_rate(problem, plan, problem.product))
    if problem.robust:
        merit = valid * averaged_pass_rate(problem, plan)
    rules: list[str] = [*_ALWAYS_REPORTED, problem.rule]
    null_rate = dict.fromkeys(rules, valid * (1 - success_run.confidence(problem, plan)))
    figures = (plan, dict.fromkeys(("analytic", *rules), p_ts), merit, 0.0, 0.0, {}, null_rate)
    looks = _counted_looks(problem, plan, valid, tallies) if plan.stages else ()
    return Score(*figures, *_lab_figures(problem, tallies), stages=looks)


def averaged_pass_rate(problem: Problem, plan: SuccessRun) -> float:
    assert problem.uncertainty is not None
    products = problem.uncertainty.spread_evenly(_EXACT_PRODUCTS)
    return float(np.mean(success_run.pass_rate(problem, plan, products) * (problem.requirement.margin(products) > 0)))


def _lab_figures(problem: Problem, tallies: dict[Key, Tally]) -> tuple[Spread, Spread, bool, bool, int]:
    budget, cost, hours = problem.budget, tallies["lab", "cost"], tallies["lab", "hours"]
    doubt = 3 * math.sqrt(budget.certainty * (1 - budget.certainty) / cost.total)
    surely, as_reported, possibly = (
        bool(budget.allows(cost.quantile(share), hours.quantile(share)))
        for share in (budget.certainty + doubt, budget.certainty, budget.certainty - doubt)
    )
    spent = (tallies.get(("spent", "cost"), cost), tallies.get(("spent", "hours"), hours))
    cost_spread, hours_spread = (
        Spread(own.quantile(0.5), whole.quantile(budget.certainty), own.mean)
        for own, whole in zip(spent, (cost, hours), strict=True)
    )
    return cost_spread, hours_spread, as_reported, surely != possibly, cost.total


def _histogram(null: Tally, planning: Tally) -> Histogram | None:
    samples = [tally.first_values[:_SHOWN] for tally in (null, planning)]
    finite = np.concatenate([values[np.isfinite(values)] for values in samples])
    if not len(finite):
        return None
    low, high = np.quantile(finite, [0.002, 0.998])
    edges = np.linspace(low, max(high, low + 1e-3), _BINS + 1)
    shares = (
        tuple((np.histogram(values, _BINS, (edges[0], edges[-1]))[0] / len(values)).tolist()) for values in samples
    )
    return Histogram(tuple(edges.tolist()), *shares)
