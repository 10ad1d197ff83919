"""The verdict on a finished life test, by the code that judges the simulated ones."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np
from scipy import optimize

from ...models.inference.contradiction import Contradiction
from ...models.inference.estimation import fits_of
from ...models.life.distributions import DISTRIBUTIONS
from ...models.life.mode import ESTIMATED, KNOWN, Knowledge, Mode
from ...models.testing.life_data import LifeData
from ...models.testing.plan import LifeTest
from ...models.testing.sample import tells_apart
from ..problem import Problem
from ..success.judge import ENDLESS, Judge
from ..success.marks import Marks
from ..success.rules import RULES, SAFE_RULE
from ..success.simulation import Simulation
from ..success.what_ifs import Corner, for_what_ifs, worst_corner
from ..success.wrong_products import with_other_distribution
from .as_run import NEAR_LOAD, AsRun, as_run
from .model_checks import ModelChecks, check_model
from .threshold import Threshold, as_inspected, threshold

Lack = Literal["levels", "failures", "failed_levels", "estimate"]  # why a test is inconclusive


@dataclass(frozen=True, eq=False)
class Ruling:
    """One rule's verdict. An inconclusive test has a `lack` in place of a judge."""

    problem: Problem
    knowledge: tuple[Knowledge, ...]
    threshold: Threshold | None  # None where no test like this one could be conclusive
    lack: Lack | None
    lacking_mode: int = 0
    judge: Judge | None = None

    @cached_property
    def statistic(self) -> float | None:
        return self._statistic(0.0) if self.judge else None

    @property
    def passed(self) -> bool | None:
        if self.statistic is None or self.threshold is None:
            return None
        return bool(self.statistic >= self.threshold.critical)

    @cached_property
    def fitted(self) -> dict[int, Mode]:
        """The field modes that have a finite estimate."""
        pairs = zip(self.problem.product.field_modes, self.judge.fits if self.judge else (), strict=False)
        return {index: fits.mode.columns(0) for index, fits in pairs if fits.found[0]}

    @property
    def margin(self) -> float | None:
        """The estimate of δ. None where there is none, or an infinite one."""
        if self.judge is None:
            return None
        if not all(fits.found[0] or not fits.sample.failures[0] for fits in self.judge.fits):
            return None
        return float(self.judge.margin[0]) if self.judge.margin[0] < ENDLESS / 2 else None

    @property
    def too_close(self) -> bool:
        """Whether other random numbers could have given the other verdict."""
        if self.statistic is None or self.threshold is None:
            return False
        return bool(self.threshold.doubt[0] <= self.statistic < self.threshold.doubt[1])

    @cached_property
    def lower_bound(self) -> float | None:
        """On δ: the log of the factor on the required life at which the statistic equals the critical value."""
        if self.statistic is None or self.threshold is None:
            return None
        critical, passed = self.threshold.critical, self.passed

        def surplus(demand: float) -> float:
            return self._statistic(demand) - critical

        near = 0.0
        for far in (0.125 * (1 if passed else -1) * 2.0**power for power in range(10)):
            if (surplus(far) < 0) == passed:
                return float(optimize.brentq(surplus, near, far, xtol=1e-9))  # type: ignore[arg-type]
            near = far
        return None

    def _statistic(self, demand: float) -> float:
        assert self.judge is not None
        return float(RULES[self.problem.rule].statistic(self.judge, demand)[0])


@dataclass(frozen=True, eq=False)
class LifeVerdict:
    """What only the cautions need is worked out when it is asked for."""

    run: AsRun
    ruling: Ruling
    borrows_slope: bool  # one level ran near the field load, and the planning slope bridges the gap
    referee: "Referee"

    @cached_property
    def checks(self) -> ModelChecks:
        return check_model(self.ruling.problem, self.run)

    @property
    def contradictions(self) -> tuple[Contradiction, ...]:
        return self.checks.contradictions

    @cached_property
    def calibrated(self) -> Ruling | None:
        """A second opinion that does not trust what is contradicted."""
        problem = self.ruling.problem
        wary = _without_trust(problem, self.contradictions)
        differs = (wary.rule, wary.knowledge_at(self.run.loads)) != (problem.rule, self.ruling.knowledge)
        return self.referee.ruling(wary, self.run) if self.contradictions and differs else None

    @cached_property
    def safe(self) -> Ruling | None:
        """The safe rule's verdict, beside that of a rule whose bar trusts the planning values."""
        problem = self.ruling.problem
        return self.referee.ruling(replace(problem, rule=SAFE_RULE), self.run) if RULES[problem.rule].in_lives else None

    @cached_property
    def other_distribution(self) -> Ruling:
        """Had the study named the other distribution, with the same scatter and margin."""
        problem = self.ruling.problem
        return self.referee.ruling(
            replace(problem, product=with_other_distribution(problem), uncertainty=None), self.run
        )

    @cached_property
    def corner(self) -> Corner | None:
        """The worst corner of the test as it was run."""
        return self.referee.corner(self.ruling, self.run)


@dataclass(frozen=True, eq=False)
class Referee:
    """Judges results of one study. It simulates each way of running the test only once."""

    problem: Problem
    plan: LifeTest | None
    simulation: Simulation
    _thresholds: dict[object, Threshold] = field(default_factory=dict, repr=False)
    _corners: dict[Threshold, Corner] = field(default_factory=dict, repr=False)

    def verdict(self, data: LifeData) -> LifeVerdict:
        problem, run = self.problem, as_run(self.problem, self.plan, data)
        borrows_slope = self._borrows_slope(run)
        if borrows_slope:
            knowledge = (
                replace(own, slopes=tuple(KNOWN if sd == ESTIMATED else sd for sd in own.slopes))
                for own in problem.knowledge
            )
            problem = replace(problem, knowledge=tuple(knowledge))
        return LifeVerdict(run, self.ruling(problem, run), borrows_slope, self)

    def ruling(self, problem: Problem, run: AsRun) -> Ruling:
        knowledge, field_modes = problem.knowledge_at(run.loads), problem.product.field_modes
        needs_estimate = RULES[problem.rule].needs_estimate
        if not problem.tells_slopes(run.loads):
            return Ruling(problem, knowledge, None, "levels")
        enough = 1 + max(knowledge[index].location_coefficients for index in field_modes)
        if needs_estimate and run.data.specimens < enough:
            return Ruling(problem, knowledge, None, "failures", field_modes[0])
        distributions = tuple(mode.distribution.name for mode in problem.product.modes)
        key = (problem.rule, knowledge, distributions, run.tests, run.inspections.intervals)
        if key not in self._thresholds:
            self._thresholds[key] = threshold(problem, run.tests, run.inspections.intervals, self.simulation)
        unfitted, fits = Ruling(problem, knowledge, self._thresholds[key], "estimate", field_modes[0]), []
        for index in field_modes:
            mode, own, data = problem.product.modes[index], knowledge[index], run.data.of_mode(index)
            if needs_estimate and not (len(field_modes) > 1 and own.only_life_estimated):
                if data.failures <= own.location_coefficients:
                    return replace(unfitted, lack="failures", lacking_mode=index)
                # Loads that scatter within a level show no slope.
                if not tells_apart(mode.stresses.x(run.failed_loads(index))[own.estimated_slopes]):
                    return replace(unfitted, lack="failed_levels", lacking_mode=index)
            fits.append(fits_of(data, mode, own))
        damages = tuple(problem.requirement.damages[index] for index in field_modes)
        ruling = replace(unfitted, lack=None, judge=Judge(tuple(fits), damages, problem.requirement.reliability))
        if ruling.statistic == -math.inf:
            return replace(unfitted, lacking_mode=field_modes[int(np.argmin([each.found[0] for each in fits]))])
        return ruling

    def corner(self, ruling: Ruling, run: AsRun) -> Corner | None:
        mark = ruling.threshold
        if mark is not None and mark not in self._corners:
            problem = as_inspected(ruling.problem, run.inspections.intervals[0])
            simulation = for_what_ifs(problem, replace(self.simulation, seed=(*self.simulation.seed, 2)))
            self._corners[mark] = worst_corner(problem, run.tests[0], Marks((mark.critical,)), simulation)
        return mark and self._corners[mark]

    def _borrows_slope(self, run: AsRun) -> bool:
        problem = self.problem
        if len(run.levels) > 1 or problem.field_load is None or problem.tells_slopes(run.loads):
            return False
        return bool(problem.product.distance(run.loads[0], problem.field_load) <= NEAR_LOAD)


def _without_trust(problem: Problem, contradicted: tuple[Contradiction, ...]) -> Problem:
    """Under a calibrated rule, with what is contradicted estimated even if the study calls it known."""
    product, knowledge = problem.product, list(problem.knowledge)
    for each in contradicted:
        own, mode = knowledge[each.mode], product.modes[each.mode]
        knowledge[each.mode] = (
            own.with_slope(each.term, ESTIMATED) if each.name == "slope" else replace(own, scatter=ESTIMATED)
        )
        if each.name == "scatter" and mode.distribution.fixed_sigma is not None:
            product = product.with_mode(each.mode, replace(mode, distribution=DISTRIBUTIONS["weibull"]))
    rule = problem.rule if problem.rule == SAFE_RULE else "calibrated"
    return replace(problem, product=product, knowledge=tuple(knowledge), rule=rule)
