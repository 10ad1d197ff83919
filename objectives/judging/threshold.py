"""What a real test's statistic must reach, simulated for the test as it was run."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...models.life.product import Product
from ...models.testing.plan import LifeTest
from ..problem import Problem
from ..success.bootstrap import simulate
from ..success.calibration import calibrate, critical_value, lowest_critical
from ..success.marks import Marks
from ..success.pass_rates import Truth, statistics
from ..success.rules import RULES
from ..success.simulation import Simulation
from ..success.tally import LOWEST, Tally

_OFTEN = 0.1  # a test that is inconclusive more often than this may favour worse products
_WORSE = 0.25 * 1.6 ** np.arange(8)  # how much shorter their log lives are, in units of σ


@dataclass(frozen=True, eq=False)
class Threshold:
    marks: Marks
    doubts: tuple[tuple[float, float], ...]  # where other random numbers could have put each pass mark: two errors
    nulls: tuple[Tally, ...]  # the statistic of each test and product that must not pass too often; the strictest first
    raised: bool  # above what the product with s = 0 alone asks for
    tie: float  # statistics closer than this come from the same data

    @property
    def critical(self) -> float:
        """The pass mark at the end."""
        return self.marks.passing[-1]

    def share_reaching(self, statistic: float) -> float:
        """How often a product that does not beat the requirement does as well at the end, or has passed before."""
        return max(null.share_reaching(statistic - self.tie) for null in self.nulls)

    @property
    def null_pass_rate(self) -> float:
        return max(null.share_reaching(self.critical) for null in self.nulls)


def threshold(
    problem: Problem, tests: Sequence[LifeTest], intervals: Sequence[float | None], simulation: Simulation
) -> Threshold:
    """Under the problem's rule. Of several ways in which the test may have been run, the strictest counts."""
    rule, confidence = problem.rule, problem.requirement.confidence
    nulls, worse, sparse = list[Tally](), list[Tally](), False
    for every in intervals:
        inspected = as_inspected(problem, every)
        for test in tests:
            nulls.append(_null_tally(inspected, test, simulation))
            if RULES[rule].simulated and nulls[-1].inconclusive > _OFTEN:
                sparse = True
                worse += _worse_tallies(inspected, test, simulation, nulls[-1].inconclusive)

    plain = max(critical_value(problem, rule, null) for null in nulls)
    if not RULES[rule].simulated:
        return Threshold(Marks((plain,)), ((plain, plain),), tuple(nulls), False, RULES[rule].tie)
    nulls = sorted(nulls + worse, key=lambda null: -null.critical_value(confidence))
    floor = max(lowest_critical(problem, rule, sparse and confidence >= 0.5), LOWEST)
    reach = 2 * math.sqrt(confidence * (1 - confidence) / simulation.iterations)
    low, critical, high = (
        max(floor, *(null.critical_value(confidence + step) for null in nulls)) for step in (-reach, 0.0, reach)
    )
    return Threshold(Marks((critical,)), ((low, high),), tuple(nulls), critical > plain, RULES[rule].tie)


def staged_threshold(
    problem: Problem, tests: Sequence[LifeTest], intervals: Sequence[float | None], simulation: Simulation, used: Marks
) -> Threshold:
    """The looks that are past keep the marks that they `used`. The others spend what those leave."""
    found = [calibrate(as_inspected(problem, every), test, simulation, used) for every in intervals for test in tests]
    strictest = max(found, key=lambda each: each.marks.passing[len(used.passing) :])
    return Threshold(strictest.marks, tuple(strictest.doubts), (strictest.null,), False, RULES[problem.rule].tie)


def as_inspected(problem: Problem, every: float | None) -> Problem:
    """For the statistics of a test as it was run, whose schedule no longer matters."""
    return replace(problem, lab=replace(problem.lab, inspect_every=every, rigs=None), robust=False)


def _null_tally(problem: Problem, test: LifeTest, simulation: Simulation) -> Tally:
    """The very simulation that scores a plan, so that a test that went to plan meets the figure that was printed."""
    (tallies,) = simulation.tallies(
        [test], lambda plan: plan.specimens, partial(simulate, problem, [problem.rule], 1.0)
    )
    return tallies["null", problem.rule]


def _worse_tallies(problem: Problem, test: LifeTest, simulation: Simulation, inconclusive: float) -> list[Tally]:
    """A worse product fails more often, so its test is conclusive more often, and may pass more often too."""
    found = []
    for shortfall in _WORSE.tolist():
        sigma = problem.product.modes[problem.main_mode].sigma
        found.append(_tally(problem, test, problem.null_product.scaled(-shortfall * sigma), simulation))
        if not _OFTEN < found[-1].inconclusive <= inconclusive:
            break
    return found


def _tally(problem: Problem, test: LifeTest, product: Product, simulation: Simulation) -> Tally:
    """Of the rule's statistic, for any product and any test as it was run."""
    (tallies,) = simulation.tallies([Truth(product)], lambda _: test.specimens, partial(statistics, problem, test))
    return tallies["true", problem.rule]
