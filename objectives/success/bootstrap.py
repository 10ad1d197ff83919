"""Simulates one chunk of tests as the lab would run them, and what each rule makes of them at each look."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...models.inference.profile import ANY_ROOT
from ...models.life.product import Product
from ...models.testing.plan import Level, LifeTest, Plan, SuccessRun
from ..problem import Problem
from . import success_run
from .course import Course, Draws
from .rules import RULES
from .simulation import Chunk, Seed

_PRODUCT_STREAM = 1 << 30  # beyond any level's
_NEARLY_ALL = 0.99
_DOUBT = 0.3  # in a likelihood root  # in likelihood roots: more than the error of a critical value
_BETTER_SHARE, _FEWEST_BETTER = 4, 1024  # a better product is tried on the first part of each chunk


def course_of(problem: Problem, plan: Plan, product: Product, iterations: int, seed: Seed) -> Course:
    lives = None
    if isinstance(plan, SuccessRun):
        lives = success_run.lives_in_test(problem, plan.load, product)
        plan = LifeTest((success_run.as_level(problem, plan),), plan.stages)
    draws = Draws.of(problem, product, [level.specimens for level in plan.levels], iterations, seed)
    return Course(problem, plan, product, draws, lives=lives)


def uncertain_course(planned: Course, seed: Seed) -> Course:
    """With another of the uncertain products in each test."""
    uncertainty, generator = planned.problem.uncertainty, np.random.default_rng([*seed, _PRODUCT_STREAM])
    assert uncertainty is not None
    products = uncertainty.products(generator.standard_normal((len(uncertainty.ranges), planned.draws.iterations)))
    return replace(planned, product=products, draws=planned.draws.keeping(uncertainty.varied))


def scales_with_life(problem: Problem, levels: Sequence[Level]) -> bool:
    """Whether the test of a product with other lives is the same test on another scale. Fixed times spoil that."""
    fixed_times = problem.lab.inspect_every is not None or any(math.isfinite(level.runout) for level in levels)
    return not fixed_times and all(mode.in_field for mode in problem.product.modes)


def _lowest_mark(problem: Problem, plan: LifeTest) -> float:
    """For a likelihood root, with room for the error of the critical value."""
    gives_up = plan.stages is not None and any(plan.stages.give_up)
    return -math.inf if gives_up else problem.requirement.z_confidence - _DOUBT


def simulate(
    problem: Problem,
    rules: Sequence[str],
    better_life: float,
    plan: Plan,
    iterations: int,
    seed: Seed,
    shown: float = math.inf,
) -> Chunk:
    """Cost and hours, and each rule's statistic for the planning product and the null product, by look.

    The statistic of a success run is its count of failures, negated. Unless all are `shown`, a root far from every mark
    is only forecast. In the first `shown` tests, which make a histogram, that is kept to where the forecast is close.
    """
    planning = course_of(problem, plan, problem.product, iterations, seed)
    cost, hours = planning.effort()
    figures: Chunk = {("lab", "cost"): cost, ("lab", "hours"): hours}
    if isinstance(plan, SuccessRun):
        return figures | ({("planning", problem.rule): -1.0 * planning.failures()} if plan.stages else {})

    null = replace(planning, product=problem.null_product, near=planning)
    scales = scales_with_life(problem, plan.levels) and not (plan.stages and plan.stages.looks)
    marks, judge = (_lowest_mark(problem, plan), math.inf), planning.judges[-1] if rules else None
    sparse = judge is not None and judge.conclusive.mean() < _NEARLY_ALL
    drawn = seed[-1] * iterations < shown
    whole = ANY_ROOT if drawn and (sparse or shown == math.inf) else marks
    for rule in rules:
        tested, demand = (planning, problem.margin) if scales else (null, 0.0)
        figures["null", rule] = tested.statistics(rule, demand, whole)
    if rules and RULES[problem.rule].never_below_normal and not plan.stages:
        # The critical value lies below what so few of the null product's tests reach.
        rare = np.quantile(figures["null", problem.rule], (1 + problem.requirement.confidence) / 2, method="higher")
        marks = (marks[0], max(rare, problem.requirement.z_confidence) + _DOUBT)
    for rule in rules:
        figures["planning", rule] = planning.statistics(rule, 0.0, whole if drawn else marks)
    if plan.stages and len(rules) > 1:
        figures["null", "cost"] = null.effort()[0]
    if rules and problem.robust:
        uncertain = uncertain_course(planning, seed)
        deserved = problem.requirement.margin(uncertain.product) > 0
        figures["uncertain", problem.rule] = np.where(deserved, uncertain.statistics(problem.rule, 0.0, marks), -np.inf)
    if rules and better_life > 1 and not scales:
        some = planning.draws.columns(slice(max(iterations // _BETTER_SHARE, _FEWEST_BETTER)))
        better = replace(planning, product=problem.product.scaled(math.log(better_life)), draws=some)
        figures["better", problem.rule] = better.statistics(problem.rule, 0.0, marks)
    return figures
