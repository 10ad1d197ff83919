"""Simulates one chunk of tests as the lab would run them, and what each rule makes of them."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...models.arrays import Array
from ...models.inference.estimation import fit_sample
from ...models.life.product import Product
from ...models.life.uncertainty import Value, values_of
from ...models.testing.frame import Frame
from ...models.testing.plan import Level, LifeTest, Plan, SuccessRun
from ...models.testing.sampling import Errors, LevelRun, draw_modes, observe, run_levels
from ..effort.schedule import cost_and_hours, mildest_first
from ..problem import Problem
from . import success_run
from .judge import Judge
from .rules import RULES
from .simulation import Key, Seed

_PRODUCT_STREAM, _MEASUREMENT_STREAM = 1 << 30, 1 << 29  # beyond any level's
_BETTER_SHARE, _FEWEST_BETTER = 4, 1024  # a better product is tried on the first part of each chunk


@dataclass(frozen=True, eq=False)
class Draws:
    """The random numbers of a chunk."""

    errors: Errors
    misses: tuple[Array | None, ...]  # of each mode's measurements: see `Frame`

    @classmethod
    def of(cls, problem: Problem, product: Product, specimens: Sequence[int], iterations: int, seed: Seed) -> "Draws":
        misses = tuple(
            np.random.default_rng([*seed, _MEASUREMENT_STREAM + index]).standard_normal(
                (len(knowledge.slopes) + 1, iterations)
            )
            if knowledge.measured
            else None
            for index, knowledge in enumerate(problem.knowledge)
        )
        return cls(draw_modes(product, specimens, iterations, seed), misses)

    def first(self, iterations: int) -> "Draws":
        errors = [[np.ascontiguousarray(drawn[:, :iterations]) for drawn in level] for level in self.errors]
        return Draws(errors, tuple(None if own is None else own[:, :iterations] for own in self.misses))

    def keeping(self, values: Collection[Value]) -> "Draws":
        """These are not drawn anew: the fit has the planning value, whatever the truth."""
        return replace(
            self,
            misses=tuple(
                None if own is None else own * [[value not in values] for value in values_of(index, len(own) - 1)[1:]]
                for index, own in enumerate(self.misses)
            ),
        )


def planning_runs(problem: Problem, plan: Plan, iterations: int, seed: Seed) -> tuple[list[LevelRun], Draws]:
    """Tests of the planning product."""
    product, every = problem.product, problem.lab.inspect_every
    levels = [success_run.as_level(problem, plan)] if isinstance(plan, SuccessRun) else plan.levels
    draws = Draws.of(problem, product, [level.specimens for level in levels], iterations, seed)
    if isinstance(plan, SuccessRun):
        lives = success_run.lives_in_test(problem, plan.load, product)
        return [LevelRun.of(levels[0], lives, draws.errors[0][: len(lives)], every)], draws
    return run_levels(levels, product, draws.errors, every), draws


def judge(
    problem: Problem, levels: Sequence[Level], product: Product, draws: Draws, near: Judge | None = None
) -> Judge:
    """The tests of any product, fitted with the model and the planning values that the study trusts."""
    runs = run_levels(levels, product, draws.errors, problem.lab.inspect_every)
    return judge_runs(problem, runs, product, draws, near)


def judge_runs(
    problem: Problem, runs: Sequence[LevelRun], product: Product, draws: Draws, near: Judge | None = None
) -> Judge:
    loads, specimens = np.array([run.level.load for run in runs]), np.array([run.level.specimens for run in runs])
    knowledge, field, fits = problem.knowledge_at(loads), problem.product.field_modes, []
    for place, index in enumerate(field):
        frame = Frame.around(product.modes[index], problem.product.modes[index], knowledge[index], loads, specimens)
        sample = observe(runs, replace(frame, misses=draws.misses[index]), index)
        fits.append(fit_sample(sample, near=near and near.fits[place]))
    requirement = problem.requirement
    return Judge(tuple(fits), tuple(requirement.damages[index] for index in field), requirement.reliability)


def uncertain_products(problem: Problem, iterations: int, seed: Seed) -> Product:
    assert problem.uncertainty is not None
    generator = np.random.default_rng([*seed, _PRODUCT_STREAM])
    return problem.uncertainty.products(generator.standard_normal((len(problem.uncertainty.ranges), iterations)))


def deserved_statistic(problem: Problem, plan: LifeTest, draws: Draws, seed: Seed) -> Array:
    """The rule's statistic for another uncertain product in each iteration; −inf where it has s ≤ 0."""
    assert problem.uncertainty is not None
    products = uncertain_products(problem, draws.errors[0][0].shape[1], seed)
    judged = judge(problem, plan.levels, products, draws.keeping(problem.uncertainty.varied))
    return np.where(problem.requirement.margin(products) > 0, RULES[problem.rule].statistic(judged, 0.0), -np.inf)


def scales_with_life(problem: Problem, levels: Sequence[Level]) -> bool:
    """Whether the test of a product with other lives is the same test on another scale. Fixed times spoil that."""
    fixed_times = problem.lab.inspect_every is not None or any(math.isfinite(level.runout) for level in levels)
    return not fixed_times and all(mode.in_field for mode in problem.product.modes)


def simulate(
    problem: Problem, rules: Sequence[str], better_life: float, plan: Plan, iterations: int, seed: Seed
) -> dict[Key, Array]:
    """One chunk: cost and hours, and each rule's statistic for the planning product and the null product."""
    runs, draws = planning_runs(problem, plan, iterations, seed)
    levels = [run.level for run in runs]
    order = mildest_first(levels, problem.product)
    cost, hours = cost_and_hours(levels, [run.times for run in runs], problem.lab, problem.prices, order)
    figures: dict[Key, Array] = {("lab", "cost"): cost, ("lab", "hours"): hours}
    if isinstance(plan, SuccessRun) or not rules:
        return figures

    planning, scales = judge_runs(problem, runs, problem.product, draws), scales_with_life(problem, levels)
    null = planning if scales else judge(problem, levels, problem.null_product, draws, planning)
    for rule in rules:
        figures["planning", rule] = RULES[rule].statistic(planning, 0.0)
        figures["null", rule] = RULES[rule].statistic(null, problem.margin if scales else 0.0)
    if problem.robust:
        figures["uncertain", problem.rule] = deserved_statistic(problem, plan, draws, seed)
    if better_life > 1 and not scales:
        some = draws.first(max(iterations // _BETTER_SHARE, _FEWEST_BETTER))
        better = judge(problem, levels, problem.product.scaled(math.log(better_life)), some)
        figures["better", problem.rule] = RULES[problem.rule].statistic(better, 0.0)
    return figures
