"""The simulated score of a plan: the figures that users decide on."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...models.testing.plan import LifeTest, Plan, SuccessRun
from ...models.testing.plan_batch import PlanBatch
from ..effort.schedule import Batch, cost_and_hours, mildest_first, timetable
from ..problem import Problem
from . import success_run
from .analytic import analytic
from .bootstrap import planning_runs, simulate
from .rules import RULES
from .simulation import Key, Simulation
from .tally import Tally, binomial_error, pass_rate_error

_ALWAYS_REPORTED = ("bootstrap", "calibrated", "fisher")
_BINS = 60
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

    pass_mark: float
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
    critical: Mapping[str, float]  # what each rule's statistic must reach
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

    @property
    def usual_cost(self) -> float:
        """What plans are compared by: the median, and the mean of a test that may end early."""
        return self.cost.mean if self.stages else self.cost.median

    @property
    def usual_hours(self) -> float:
        return self.hours.mean if self.stages else self.hours.median

    def mark(self, problem: Problem) -> float:
        """The critical value under the study's rule. A success run has none."""
        return self.critical.get(problem.rule, math.nan)


def score_plans(
    problem: Problem, plans: Sequence[Plan], simulation: Simulation, full: bool = True, better_life: float = 1.0
) -> list[Score]:
    """Without `full`, only what ranks the plans is computed."""
    rules = list(dict.fromkeys(["bootstrap", "calibrated", problem.rule] if full else [problem.rule]))
    results = simulation.tallies(plans, lambda plan: plan.specimens, partial(simulate, problem, rules, better_life))
    return [
        _success_run_score(problem, plan, tallies)
        if isinstance(plan, SuccessRun)
        else _score(problem, plan, tallies, full)
        for plan, tallies in zip(plans, results, strict=True)
    ]


def critical_value(problem: Problem, rule: str, null: Tally) -> float:
    """Where the null product is often inconclusive, the simulated bar can sink until a worse product, which fails
    enough for a fit, passes almost surely. The estimate must then at least meet the requirement."""
    confidence = problem.requirement.confidence
    if not RULES[rule].simulated:
        return problem.requirement.z_confidence
    often_inconclusive = null.inconclusive >= min(confidence, 1 - confidence)
    return max(null.critical_value(confidence), lowest_critical(problem, rule, often_inconclusive))


def lowest_critical(problem: Problem, rule: str, often_inconclusive: bool) -> float:
    normal = problem.requirement.z_confidence if RULES[rule].never_below_normal else -math.inf
    return max(normal, 0.0 if often_inconclusive else -math.inf)


def typical_timetable(problem: Problem, plan: Plan, simulation: Simulation) -> list[Batch]:
    """The rig schedule of the simulated test whose duration is the median of 101."""
    runs = planning_runs(problem, plan, 101, simulation.seed)[0]
    levels, times = [run.level for run in runs], [run.times for run in runs]
    order = mildest_first(levels, problem.product)
    hours = cost_and_hours(levels, times, problem.lab, problem.prices, order)[1]
    return timetable(levels, times, problem.lab, int(np.argsort(hours)[50]), order)


def _score(problem: Problem, plan: LifeTest, tallies: dict[Key, Tally], full: bool) -> Score:
    for who in ("planning", "null") if full else ():
        tallies.setdefault((who, "fisher"), tallies[who, "calibrated"])  # one statistic, another critical value
    rules = [rule for rule in (*_ALWAYS_REPORTED, problem.rule) if ("null", rule) in tallies]
    critical = {rule: critical_value(problem, rule, tallies["null", rule]) for rule in rules}
    p_ts = {"analytic": float(analytic(problem, PlanBatch.of([plan])).p_ts[0])} if full else {}
    p_ts |= {rule: tallies["planning", rule].share_reaching(critical[rule]) for rule in rules}

    rule, planning, null = problem.rule, tallies["planning", problem.rule], tallies["null", problem.rule]
    if RULES[rule].simulated and critical[rule] not in (0, problem.requirement.z_confidence):
        error = pass_rate_error(planning, null, problem.requirement.confidence)
    else:
        error = binomial_error(p_ts[rule], planning.total)
    merit = tallies["uncertain", rule].share_reaching(critical[rule]) if problem.robust else p_ts[rule]
    better = tallies.get(("better", rule))
    reached = better.share_reaching(critical[rule]) if better else 1.0
    return Score(
        plan,
        p_ts,
        merit,
        error,
        round(planning.inconclusive, 12),
        {**critical},
        {rule: tallies["null", rule].share_reaching(critical[rule]) for rule in rules},
        *_lab_figures(problem, tallies),
        _histogram(null, planning) if full else None,
        null.inconclusive,
        reached,
        binomial_error(reached, better.total) if better else 0.0,
    )


def _success_run_score(problem: Problem, plan: SuccessRun, tallies: dict[Key, Tally]) -> Score:
    """It is judged by its count of failures under every rule. With too little confidence it passes nothing."""
    valid = success_run.proves(problem, plan)
    merit = p_ts = valid * float(success_run.pass_rate(problem, plan, problem.product))
    if problem.robust:
        merit = valid * averaged_pass_rate(problem, plan)
    rules: list[str] = [*_ALWAYS_REPORTED, problem.rule]
    null_rate = dict.fromkeys(rules, valid * (1 - success_run.confidence(problem, plan)))
    return Score(
        plan, dict.fromkeys(("analytic", *rules), p_ts), merit, 0.0, 0.0, {}, null_rate, *_lab_figures(problem, tallies)
    )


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
    cost_spread, hours_spread = (
        Spread(tally.quantile(0.5), tally.quantile(budget.certainty), tally.mean) for tally in (cost, hours)
    )
    return cost_spread, hours_spread, as_reported, surely != possibly, cost.total


def _histogram(null: Tally, planning: Tally) -> Histogram | None:
    samples = [tally.first_values[:32768] for tally in (null, planning)]
    finite = np.concatenate([values[np.isfinite(values)] for values in samples])
    if not len(finite):
        return None
    low, high = np.quantile(finite, [0.002, 0.998])
    edges = np.linspace(low, max(high, low + 1e-3), _BINS + 1)
    shares = (
        tuple((np.histogram(values, _BINS, (edges[0], edges[-1]))[0] / len(values)).tolist()) for values in samples
    )
    return Histogram(tuple(edges.tolist()), *shares)
