"""What one rule makes of the results at one look, by the code that judges the simulated tests."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
from scipy import optimize

from ...models.inference.estimation import fits_of
from ...models.life.mode import Knowledge, Mode
from ...models.life.product import Product
from ...models.testing.sample import tells_apart
from ..problem import Problem
from ..success.judge import ENDLESS, Judge
from ..success.rules import RULES
from .as_run import AsRun
from .progress import Status
from .threshold import Threshold

Lack = Literal["levels", "failures", "failed_levels", "estimate"]  # why a test is inconclusive

_UNREACHED = 0.02  # a smaller root comes from how near a climb gets to a bound that no estimate reaches


@dataclass(frozen=True, eq=False)
class Ruling:
    """One rule's verdict at one look. An inconclusive test has a `lack` in place of a judge."""

    problem: Problem
    knowledge: tuple[Knowledge, ...]
    threshold: Threshold | None  # None where no test like this one could be conclusive
    lack: Lack | None
    lacking_mode: int = 0
    judge: Judge | None = None
    look: int = 0

    @property
    def critical(self) -> float:
        """The pass mark of this look."""
        return self.threshold.marks.passing[self.look] if self.threshold else math.inf

    @property
    def at_end(self) -> bool:
        return self.threshold is None or self.look == len(self.threshold.marks.passing) - 1

    @property
    def give_up_mark(self) -> float:
        return -math.inf if self.threshold is None or self.at_end else self.threshold.marks.giving_up[self.look]

    @property
    def status(self) -> Status:
        if self.passed:
            return "passed"
        if self.at_end:
            return "inconclusive" if self.passed is None else "not_passed"
        return "give_up" if self.statistic is not None and self.statistic < self.give_up_mark else "go_on"

    @cached_property
    def statistic(self) -> float | None:
        if self.judge is None:
            return None
        statistic, settled = self._statistic(0.0), all(fits.found[0] for fits in self.judge.fits)
        return statistic if settled or abs(statistic) > _UNREACHED else 0.0

    @property
    def passed(self) -> bool | None:
        if self.statistic is None or self.threshold is None:
            return None
        return bool(self.statistic >= self.critical) and (self.statistic != 0 or self.margin is not None)

    @cached_property
    def fitted(self) -> dict[int, Mode]:
        """The field modes that have a finite estimate."""
        pairs = zip(self.problem.product.field_modes, self.judge.fits if self.judge else (), strict=False)
        return {index: fits.mode.columns(0) for index, fits in pairs if fits.found[0]}

    @property
    def fitted_product(self) -> Product | None:
        """None unless every field mode has an estimate. A mode that only the test has stays as planned."""
        product = self.problem.product
        if len(self.fitted) < len(product.field_modes):
            return None
        return Product(tuple(self.fitted.get(index, mode) for index, mode in enumerate(product.modes)))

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
        low, high = self.threshold.doubts[self.look]
        return bool(low <= self.statistic < high)

    @cached_property
    def lower_bound(self) -> float | None:
        """On δ: the log of the factor on the required life at which the statistic equals the critical value."""
        if self.statistic is None or not math.isfinite(self.critical):
            return None
        critical, passed = self.critical, self.passed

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


def hopeless(problem: Problem, run: AsRun) -> Lack | None:
    """What every test like this one would lack, under a rule that needs an estimate."""
    if not RULES[problem.rule].needs_estimate:
        return None
    if not problem.tells_slopes(run.loads):
        return "levels"
    knowledge = problem.knowledge_at(run.loads)
    most = max(knowledge[index].location_coefficients for index in problem.product.field_modes)
    return "failures" if run.data.specimens <= most else None


def ruling_of(problem: Problem, run: AsRun, threshold: Threshold | None) -> Ruling:
    knowledge, field_modes, fits = problem.knowledge_at(run.loads), problem.product.field_modes, []
    unfitted = Ruling(problem, knowledge, threshold, "estimate", field_modes[0], None, run.look)
    unseen = not (run.data.failed | (run.data.lower > 0)).any()  # at a look before the first inspection
    if lack := "failures" if unseen else hopeless(problem, run):
        return replace(unfitted, lack=lack)
    for index in field_modes:
        mode, own, data = problem.product.modes[index], knowledge[index], run.data.of_mode(index)
        if RULES[problem.rule].needs_estimate and not (len(field_modes) > 1 and own.only_life_estimated):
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


def unsettled_mode(ruling: Ruling, run: AsRun) -> tuple[int, Lack] | None:
    """The first field mode of a judged test that has no finite estimate, and what it lacks for one."""
    problem, field_modes = ruling.problem, ruling.problem.product.field_modes
    unsettled = [index for index in field_modes if index not in ruling.fitted]
    if ruling.judge is None or not unsettled:
        return None
    index = min(unsettled, key=lambda index: ruling.knowledge[index].only_life_estimated)
    own, stresses = ruling.knowledge[index], problem.product.modes[index].stresses
    if not problem.tells_slopes(run.loads):
        return index, "levels"
    if not run.data.of_mode(index).failures:
        return index, "failures"
    shows_slopes = tells_apart(stresses.x(run.failed_loads(index))[own.estimated_slopes])
    return index, "estimate" if shows_slopes else "failed_levels"
