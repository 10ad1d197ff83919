"""The verdict on a finished life test, by the code that judges the simulated ones."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from scipy import optimize

from ...models.inference.contradiction import Contradiction, contradictions
from ...models.inference.estimation import fit_data
from ...models.life.distributions import DISTRIBUTIONS
from ...models.life.product import Estimated, Product
from ...models.testing.life_data import LifeData
from ...models.testing.plan import LifeTest
from ..problem import Problem
from ..success.bootstrap import Simulation
from ..success.rules import Judge
from .as_run import NEAR_LOAD, AsRun, as_run
from .threshold import Threshold, threshold

Lack = Literal["levels", "failures", "failed_levels", "estimate"]  # why a test is inconclusive


@dataclass(frozen=True, eq=False)
class Ruling:
    """One rule's verdict. An inconclusive test has a `lack` in place of a fit."""

    problem: Problem
    estimated: Estimated
    threshold: Threshold | None  # None where no test like this one could be conclusive
    lack: Lack | None
    fitted: Product | None = None
    judge: Judge | None = None

    @cached_property
    def statistic(self) -> float | None:
        return float(self.judge.statistic(self.problem.rule)[0]) if self.judge else None

    @property
    def passed(self) -> bool | None:
        if self.statistic is None or self.threshold is None:
            return None
        return bool(self.statistic >= self.threshold.critical)

    @property
    def margin(self) -> float | None:
        """The estimate of δ."""
        return float(self.judge.margin[0]) if self.judge else None

    @property
    def too_close(self) -> bool:
        """Whether other random numbers could have given the other verdict."""
        if self.statistic is None or self.threshold is None:
            return False
        return bool(self.threshold.doubt[0] <= self.statistic < self.threshold.doubt[1])

    @cached_property
    def lower_bound(self) -> float | None:
        """On δ: the log of the factor on the required life at which the statistic equals the critical value."""
        judge, margin = self.judge, self.margin
        if judge is None or margin is None or self.threshold is None:
            return None
        critical = self.threshold.critical

        def surplus(demand: float) -> float:
            return float(judge.statistic(self.problem.rule, demand)[0]) - critical

        step = float(judge.standard_error[0])
        for width in (step * 2.0**power for power in range(12)):
            if math.inf > surplus(margin - width) > 0 > surplus(margin + width) > -math.inf:
                return float(optimize.brentq(surplus, margin - width, margin + width, xtol=1e-9))  # type: ignore[arg-type]
        return None


@dataclass(frozen=True, eq=False)
class LifeVerdict:
    run: AsRun
    ruling: Ruling
    contradictions: tuple[Contradiction, ...]
    calibrated: Ruling | None  # a second opinion that does not trust what is contradicted
    borrows_slope: bool  # one level ran near the field load, and the planning slope bridges the gap


@dataclass(frozen=True, eq=False)
class Referee:
    """Judges results of one study. It simulates each way of running the test only once."""

    problem: Problem
    plan: LifeTest | None
    simulation: Simulation
    _thresholds: dict[object, Threshold] = field(default_factory=dict, repr=False)

    def verdict(self, data: LifeData) -> LifeVerdict:
        problem, run = self.problem, as_run(self.problem, self.plan, data)
        borrows_slope = self._borrows_slope(run)
        if borrows_slope:
            problem = replace(problem, slope_known=True)
        ruling = self._ruling(problem, run)
        found = contradictions(run.data, problem.product, slope=run.failed_levels >= 2)
        wary = _without_trust(problem, {each.name for each in found})
        differs = (wary.rule, wary.estimated([level.load for level in run.levels])) != (problem.rule, ruling.estimated)
        return LifeVerdict(run, ruling, found, self._ruling(wary, run) if found and differs else None, borrows_slope)

    def _borrows_slope(self, run: AsRun) -> bool:
        problem, load = self.problem, run.levels[0].load
        if len(run.levels) > 1 or problem.field_load is None or not problem.estimated([load]).slope:
            return False
        return bool(abs(problem.product.location(load) - problem.product.location(problem.field_load)) <= NEAR_LOAD)

    def _ruling(self, problem: Problem, run: AsRun) -> Ruling:
        estimated = problem.estimated([level.load for level in run.levels])
        if estimated.slope and len(run.levels) < 2:
            return Ruling(problem, estimated, None, "levels")
        enough = estimated.location_coefficients + 1
        if run.data.specimens < enough:
            return Ruling(problem, estimated, None, "failures")
        key = (problem.rule, estimated, run.tests, run.inspections.intervals)
        if key not in self._thresholds:
            self._thresholds[key] = threshold(problem, run.tests, run.inspections.intervals, self.simulation)
        unfitted = Ruling(problem, estimated, self._thresholds[key], "estimate")
        if run.data.failures < enough:
            return replace(unfitted, lack="failures")
        if estimated.slope and run.failed_levels < 2:  # loads that scatter within a level show no slope
            return replace(unfitted, lack="failed_levels")
        fit = fit_data(run.data, problem.product, estimated)
        if fit is None:
            return unfitted
        ruling = replace(unfitted, lack=None, fitted=fit.product, judge=Judge(fit.fits, problem.requirement))
        return unfitted if ruling.statistic == -math.inf else ruling


def _without_trust(problem: Problem, contradicted: set[str]) -> Problem:
    """Under the calibrated rule, with what is contradicted estimated even if the study calls it known."""
    problem = replace(problem, rule="calibrated", slope_known=problem.slope_known and "slope" not in contradicted)
    if "scatter" not in contradicted:
        return problem
    product = problem.product
    if product.distribution.fixed_sigma is not None:
        product = replace(product, distribution=DISTRIBUTIONS["weibull"])
    return replace(problem, product=product, shape_known=False)
