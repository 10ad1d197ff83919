"""The curves by which an unaccelerated test is planned: over the sample size, the censoring and the lifetime ratio."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...models.testing.plan import LifeTest, Plan, SuccessRun
from ...objectives.classic.approximations import likelihood_formula, sample_quantile_bootstrap, sample_quantile_formula
from ...objectives.effort.schedule import batch_count
from ...objectives.parallel.threads import Progress, no_progress
from ...objectives.problem import Problem
from ...objectives.success import success_run
from ...objectives.success.score import Score, score_plans
from ...objectives.success.simulation import Simulation
from ..settings import REPORTING, Settings
from ..space.genes import MOST_SPECIMENS
from .sizing import Stopping, size_by_formula, size_by_simulation

CENSORED_SHARES = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8)
_SIZES = (3, 5, 7, 10, 15, 20, 30, 40, 50, 70, 100, 150, 200, 300, 500, 700, 1000, 1500, 2000, 3000, MOST_SPECIMENS)
_FULL_EFFORT = 100  # specimens; larger tests get fewer iterations, so that no point takes longer
_FEWEST_ITERATIONS = 4096
_RATIOS = 32


@dataclass(frozen=True)
class Methods:
    """The P_ts of one uncensored test by each method."""

    score: Score  # the bootstrap on the fitted quantile, and the simulation of the test under the Fisher bound
    likelihood_formula: float
    sample_quantile: float
    sample_quantile_error: float
    sample_quantile_formula: float


@dataclass(frozen=True)
class Sized:
    stopping: Stopping
    score: Score | None
    by_formula: int | None
    rigs_needed: int  # at once, to stop at a failure count


@dataclass(frozen=True)
class Run:
    plan: SuccessRun
    p_ts: float
    confidence: float
    score: Score | None  # for its cost; None past the limit of specimens


class PlanningCurves:
    """Every plan is simulated with the random numbers of `score`, which thus repeats a point's figures."""

    def __init__(self, problem: Problem, settings: Settings, jobs: int = 1, progress: Progress = no_progress) -> None:
        self._problem, self._settings, self._jobs, self._progress = problem, settings, jobs, progress
        self._scores: dict[Plan, Score] = {}

    def over_censoring(self) -> list[Sized]:
        problem, settings = self._problem, self._settings
        stoppings = [Stopping(by, share) for by in ("failures", "time") for share in CENSORED_SHARES]
        points = []
        for stopping in stoppings:
            self._progress("Sizing the censored tests", len(points), len(stoppings))
            score = size_by_simulation(problem, settings, stopping, self._score)
            counted = score is not None and isinstance(score.plan, LifeTest) and score.plan.censoring == "failures"
            rigs = batch_count(score.plan.levels, problem.lab) if counted else 1  # type: ignore[union-attr]
            points.append(Sized(stopping, score, size_by_formula(problem, settings, stopping), rigs))
        self._progress("Sizing the censored tests", len(points), len(stoppings))
        return points

    def over_sample_size(self, marked: list[int]) -> list[Methods]:
        """At the marked sizes, and at round ones up to about twice the largest."""
        problem, reach = self._problem, max(2 * max(marked, default=MOST_SPECIMENS), 30)
        last = next((index for index, size in enumerate(_SIZES) if size >= reach), len(_SIZES))
        sizes, points = sorted({*_SIZES[: last + 1], *marked}), []
        for size in sizes:
            plan = Stopping("failures", 0.0).plan(problem, size)
            (score,) = score_plans(problem, [plan], self._simulation(size))
            simulated = sample_quantile_bootstrap(problem, size, self._simulation(size))
            fitted = likelihood_formula(problem, plan.levels[0])
            points.append(Methods(score, fitted, *simulated, sample_quantile_formula(problem, size)))
            self._progress("Comparing the methods", len(points), len(sizes))
        return points

    def over_lifetime_ratio(self, failures_allowed: int, marked: list[float]) -> list[Run]:
        """From the ratio that takes five times the specimens of one life, to the one that takes the fewest."""
        problem = self._problem
        fewest = failures_allowed + 1
        most = max(min(5 * success_run.specimens_needed(problem, failures_allowed), MOST_SPECIMENS), 5 * fewest)
        low, high = (float(success_run.lifetimes_needed(problem, size, failures_allowed)) for size in (most, fewest))
        digits = 2 + max(math.ceil(-math.log10(math.log(high / low) / _RATIOS)), 0)
        scales = [
            (ratio, 10.0 ** (digits - 2 - math.floor(math.log10(ratio)))) for ratio in np.geomspace(low, high, _RATIOS)
        ]
        ratios = sorted({1.0, *marked, *(float(f"{math.ceil(ratio * scale) / scale:.12g}") for ratio, scale in scales)})
        points = []
        for ratio in ratios:
            specimens = success_run.specimens_needed(problem, failures_allowed, ratio)
            plan = SuccessRun(specimens, failures_allowed, ratio, 0.0)
            p_ts = float(success_run.pass_rate(problem, plan, problem.product))
            score = self._score(plan) if specimens <= MOST_SPECIMENS else None
            points.append(Run(plan, p_ts, success_run.confidence(problem, plan), score))
            self._progress("Sizing the success runs", len(points), len(ratios))
        return points

    def _score(self, plan: Plan) -> Score:
        if plan not in self._scores:
            simulation = self._simulation(plan.specimens)
            if isinstance(plan, SuccessRun):  # only its cost is simulated
                simulation = replace(simulation, iterations=min(simulation.iterations, _FEWEST_ITERATIONS))
            (self._scores[plan],) = score_plans(self._problem, [plan], simulation, full=False)
        return self._scores[plan]

    def _simulation(self, specimens: int) -> Simulation:
        full = self._settings.iterations
        iterations = min(full, max(full * _FULL_EFFORT // specimens, _FEWEST_ITERATIONS))
        return Simulation(iterations, (self._settings.seed, REPORTING), self._jobs)
