"""What a finished test has shown, where each specimen had its own time and acceleration."""

import math
import re

import numpy as np

from ....objectives.classic.demonstration import ROBUST_CONFIDENCE, FinishedTest, Goal, TimedTest
from ...errors import InputError
from ..calculator.flags import DEFAULT_CONFIDENCE, Flags, to_count, to_number
from . import goals
from .record import Run, ShownReliability

_OF_A_PLAN = ("specimens", "test_time", "lifetimes", "improvement", "true_value", "producer_risk", "shapes", "sigmas")


def shown_reliability(flags: Flags, assumption: goals.Assumption, goal: Goal | None) -> ShownReliability:
    flags.forbid(_OF_A_PLAN, "with --ran or --failed, which describe a finished test. Leave out one or the other")
    if flags.given("reliability") and not flags.given("time"):
        raise InputError("--reliability needs --time, at which it is meant.")
    acceleration = flags.read("acceleration", to_number)
    runs = (
        *flags.read_each("ran", _to_run, acceleration, False),
        *flags.read_each("failed", _to_run, acceleration, True),
    )
    test = _finished_test(flags, runs)
    longest = max(run.field_time for run in runs)
    at_a_time = goal is not None and goal.kind in ("reliability", "percentile")
    goal_time = goal.life(assumption.distribution) if goal and at_a_time else None
    time = flags.read("time", to_number) or goal_time or longest
    if assumption.sigma is None:
        times = [time, goal_time or time, *(run.field_time for run in runs)]
        if flags.given("failed", "quantile", "percent") or not math.isclose(min(times), max(times), rel_tol=1e-9):
            raise assumption.missing("A bound from unequal times, or at a time that was not tested,")
    default = ROBUST_CONFIDENCE if flags.given("robust") else DEFAULT_CONFIDENCE
    flags.one_of("confidence", "consumer_risk", "robust")
    confidence = goals.read_confidence(flags) or default
    scatter = assumption.lives(Goal("percentile", longest, 0.5))
    return ShownReliability(
        runs=runs,
        failures=test.failures if isinstance(test, FinishedTest) else test.failures_allowed,
        assumption=assumption,
        confidence=confidence,
        lives=test.lives_passing(scatter, 1 - confidence),
        time=time,
        quantile=flags.fraction_failed() or (goal.at if goal and goal.kind == "percentile" else 0.1),
        goal=goal,
        goal_confidence=float(1 - test.pass_probability(assumption.lives(goal))) if goal else None,
    )


def _finished_test(flags: Flags, runs: tuple[Run, ...]) -> FinishedTest | TimedTest:
    """A bare count of failures does for specimens that all had the same time: that is the binomial test."""
    times, counts = np.array([run.field_time for run in runs]), np.array([run.specimens for run in runs])
    if flags.one_of("failed", "failures") != "failures" or not (failures := flags.read("failures", to_count, 0)):
        return FinishedTest(times, counts, sum(run.specimens for run in runs if run.failed))
    if not math.isclose(times.min(), times.max(), rel_tol=1e-9):
        raise flags.error("failures", "the times differ, so say which failed: move them from --ran to --failed TIME")
    if failures >= counts.sum():
        raise flags.error("failures", "no specimen survived. Give the time of each failure with --failed TIME")
    return TimedTest(int(counts.sum()), failures, float(times[0]))


def _to_run(text: object, acceleration: float | None, failed: bool) -> Run:
    parts = re.fullmatch(r"([^@x*×]+)(?:@([^@x*×]+))?(?:[x*×]([^@x*×]+))?", str(text).lower())
    if not parts:
        raise ValueError("write it as TIME[@FACTOR][xCOUNT]. 500@4x3 is 3 specimens for 500 each, accelerated 4 times")
    time, factor, count = parts.groups()
    return Run(to_number(time), to_number(factor or acceleration or 1), to_count(count or 1), failed)
