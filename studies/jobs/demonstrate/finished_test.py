"""What a finished test has shown, where each specimen had its own time and acceleration."""

import math
import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ....models.life.lifetime import Lifetime
from ....objectives.classic.demonstration import ROBUST_CONFIDENCE, FinishedTest, Goal, TimedTest
from ...errors import InputError
from ...showing.numbers import counted, number, percent
from ...showing.serial import plain
from ...showing.text import paragraph
from ..calculator import planning_values as planning
from ..calculator.arguments import Flags, to_count, to_number
from ..calculator.record import Calculation, facts, reliability_text
from . import goals
from .record import DemonstrationPlan

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_OF_A_PLAN = ("specimens", "test_time", "lifetimes", "improvement", "true_value", "producer_risk", "shapes", "sigmas")


@dataclass(frozen=True)
class Run:
    time: float
    acceleration: float
    specimens: int
    failed: bool

    @property
    def field_time(self) -> float:
        return self.time * self.acceleration


@dataclass(frozen=True)
class ShownReliability(Calculation):
    """Lower confidence bounds. `lives` are the worst that the test leaves open."""

    runs: tuple[Run, ...]
    failures: int
    assumption: goals.Assumption
    confidence: float
    lives: Lifetime
    time: float  # at which the reliability is given
    quantile: float
    goal: Goal | None
    goal_confidence: float | None

    _name = DemonstrationPlan._name
    _figure_names = DemonstrationPlan._figure_names

    @property
    def specimens(self) -> int:
        return sum(run.specimens for run in self.runs)

    @property
    def reliability(self) -> float:
        return float(self.lives.reliability(self.time))

    @property
    def goal_shown(self) -> bool | None:
        return None if self.goal_confidence is None else self.goal_confidence >= self.confidence - 1e-9

    @property
    def warnings(self) -> tuple[str, ...]:
        if self.confidence == ROBUST_CONFIDENCE:
            return (f"--robust gives these bounds only {percent(self.confidence)} confidence.",)
        return ()

    def to_dict(self) -> dict[str, Any]:
        times = {run.time for run in self.runs}
        fields = {
            "specimens": self.specimens,
            "test_time": times.pop() if len(times) == 1 else None,
            "failures": self.failures,
            "confidence": self.confidence,
            **self.assumption.fields(),
            "time": self.time,
            "quantile": self.quantile,
            "lower_bounds": self._bounds(),
            "goal": self.goal and goals.goal_fields(self.goal),
            "goal_shown": self.goal_shown,
            "goal_confidence": self.goal_confidence,
            "runs": self._rows(),
        }
        return plain(fields)

    def summary(self) -> str:
        names = {
            "reliability": f"Reliability at {number(self.time, 6)}",
            "percentile": planning.percentile_name(self.quantile),
            "mttf": "MTTF",
        }
        rows = [
            (names.get(key, key.title()), reliability_text(value) if key == "reliability" else number(value, 6))
            for key, value in self._bounds().items()
            if math.isfinite(value)
        ]
        opening = (
            f"A test of {counted(self.specimens, 'specimen')} with {counted(self.failures, 'failure')} has shown "
            f"these lower bounds with {percent(self.confidence)} confidence, assuming {self.assumption.text()}."
        )
        parts = [paragraph(opening), facts(rows)]
        if self.goal and self.goal_confidence is not None:
            outcome = "is shown" if self.goal_shown else "is not shown"
            reached = f"The test gives it {percent(self.goal_confidence, 2)} confidence."
            parts.append(paragraph(f"The goal, {goals.goal_text(self.goal)}, {outcome}. {reached}"))
        return "\n\n".join(parts)

    def figures(self) -> "dict[str, Figure]":
        from ..calculator import charts as plots

        end = 1.2 * max(self.time, *(run.field_time for run in self.runs))
        times = np.linspace(0, end, 200) if self.assumption.sigma else np.array([self.time])
        curve = plots.Curve("", times, self.lives.reliability(times))
        title = f"Reliability shown with {percent(self.confidence)} confidence"
        return {"shown_reliability": plots.shown_reliability(title, curve, (self.time, self.reliability))}

    def _bounds(self) -> dict[str, float]:
        if self.assumption.sigma is None:
            return {"reliability": self.reliability}
        centre = {
            key: value for key, value in planning.lives_fields(self.lives).items() if key in ("scale", "location")
        }
        life = {"percentile": float(self.lives.quantile(self.quantile)), "mttf": float(self.lives.mean)}
        return {"reliability": self.reliability} | centre | life

    def _rows(self) -> list[dict[str, Any]]:
        return [vars(run) | {"field_time": run.field_time} for run in self.runs]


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
    default = ROBUST_CONFIDENCE if flags.given("robust") else goals.DEFAULT_CONFIDENCE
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
        quantile=goals.read_fraction(flags) or (goal.at if goal and goal.kind == "percentile" else 0.1),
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
