"""The answers of `demonstrate`: a test that is still to be run, or what a finished one has shown."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ....models.arrays import Array, Number
from ....models.life.lifetime import Lifetime, from_line
from ....objectives.classic import demonstration
from ....objectives.classic.demonstration import ROBUST_CONFIDENCE, Goal, TimedTest, TotalTimeTest
from ....objectives.success import binomial
from ...showing.numbers import percent
from ..calculator import planning_values as planning
from ..calculator.record import Calculation, sizes_around
from ..record import Charts, Tables, figure_files
from . import goals
from .summary import PlanWords, scatter_text, shown_summary

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CHANCES = (0.25, 0.5, 0.8, 0.9, 0.95, 0.99)
_FILES = ("demonstrate.json", "demonstrate.csv", *figure_files("pass_probability", "trade", "shown_reliability"))


@dataclass(frozen=True, repr=False)
class DemonstrationPlan(Calculation):
    """A test that shows the goal if it is passed. Its times are those on the rig."""

    goal: Goal
    assumption: goals.Assumption
    test: TimedTest | TotalTimeTest
    confidence: float | None  # as asked for; None if it was the question
    acceleration: float
    in_lives: bool  # times count in required lives
    products: tuple[Lifetime, ...]  # those that the user asked about
    two_risks: bool
    robust: bool
    trade_sigmas: tuple[float, ...]

    FILES = _FILES

    @property
    def specimens(self) -> int | None:
        """None for exponential lives of which only the total time was asked."""
        return self.test.specimens if isinstance(self.test, TimedTest) else None

    @property
    def test_time(self) -> float | None:
        return self.test.time / self.acceleration if isinstance(self.test, TimedTest) else None

    @property
    def failures_allowed(self) -> int:
        return self.test.failures_allowed

    @property
    def confidence_reached(self) -> float:
        return float(1 - self.test.pass_probability(self._null))

    @property
    def total_test_time(self) -> float | None:
        """For exponential lives: the time, summed over any number of specimens, that shows the same goal."""
        if self.assumption.distribution.name != "exponential" or not 0 < self._confidence < 1:
            return None
        test = demonstration.total_time_test(self._null, self.failures_allowed, self._confidence)
        return test.time / self.acceleration

    @property
    def warnings(self) -> list[str]:
        notes = []
        if self.confidence == ROBUST_CONFIDENCE:
            notes.append(
                f"n = -1/ln R shows the goal with only {percent(self.confidence_reached)} confidence: "
                f"a product that just misses it passes {percent(1 - self.confidence_reached)} of the time."
            )
        if self.assumption.sigma:
            notes += planning.negative_lives(self._null)
        return notes

    def summary(self) -> str:
        return self._words.summary()

    def _fields(self) -> dict[str, Any]:
        timed, life = isinstance(self.test, TimedTest), self.goal.life(self.assumption.distribution)
        return {
            "specimens": self.specimens,
            "test_time": self.test_time,
            "failures_allowed": self.failures_allowed,
            "confidence": self._confidence,
            "confidence_reached": self.confidence_reached,
            "specimens_unrounded": self._unrounded(self._confidence) if timed and self.confidence else None,
            "lifetimes": self.test.time / life if timed and life > 0 else None,
            "acceleration": self.acceleration,
            "total_test_time": self.total_test_time,
            "producer_risk": float(1 - self.test.pass_probability(self.products[0])) if self.two_risks else None,
            "goal": goals.goal_fields(self.goal),
            **self.assumption.fields(),
            **(planning.lives_fields(self._null) if self.assumption.sigma else {}),
            "pass_probability": self._rows(),
            "robust": self._robust() if self.robust else None,
            "trade": self._trade() if self.trade_sigmas else None,
        }

    def _tables(self) -> Tables:
        return {"demonstrate": self._rows()}

    def _charts(self) -> Charts:
        charts = {"pass_probability": self._pass_chart}
        if (specimens := self.specimens) and (time := self.test_time) and self._plotted_sigmas():
            charts["trade"] = lambda: self._trade_chart(specimens, time)
        return charts

    def _pass_chart(self) -> "Figure":
        from ..calculator import charts

        first = min(1 - self.confidence_reached, 0.5)
        curve = self._columns(self.test.lives_passing(self._null, np.linspace(max(first, 1e-6), 0.99, 200)))
        marks = [(row["improvement"], row["pass_probability"]) for row in map(self._columns, self.products)]
        line = charts.Curve("", curve["improvement"], curve["pass_probability"])
        return charts.pass_probability(self._words.title(), self._words.improvement(), line, marks)

    def _trade_chart(self, specimens: int, time: float) -> "Figure":
        from ..calculator import charts

        fewest, most = max(specimens // 8, self.failures_allowed + 1), max(4 * specimens, self.failures_allowed + 10)
        sizes = np.unique(np.round(np.geomspace(fewest, most, 200)))
        curves = [
            charts.Curve(scatter_text(self.assumption.distribution, sigma), sizes, self._times(sigma, sizes))
            for sigma in self._plotted_sigmas()
        ]
        title = f"Tests that show the goal with {percent(self._confidence)} confidence"
        label = "Test time in required lives" if self.in_lives else "Test time"
        return charts.trade(title, label, curves, (specimens, time))

    @property
    def _words(self) -> PlanWords:
        asked = None if self.confidence == ROBUST_CONFIDENCE else self.confidence
        return PlanWords(self._fields(), self.goal, self.assumption, asked, self.in_lives)

    @property
    def _null(self) -> Lifetime:
        return self.assumption.lives(self.goal)

    @property
    def _confidence(self) -> float:
        return self.confidence or self.confidence_reached

    def _unrounded(self, confidence: float) -> float | None:
        if self.failures_allowed:
            return None
        return demonstration.unrounded_specimens(self._null, self.test.time, confidence)

    def _robust(self) -> dict[str, Any]:
        """n = −1/ln R, with R the goal's reliability at the end of this test."""
        if isinstance(self.test, TotalTimeTest):
            return {"specimens": None, "specimens_unrounded": None, "confidence": ROBUST_CONFIDENCE}
        failing = float(self._null.fraction_failed(self.test.time))
        specimens = binomial.fewest_specimens(0, failing, ROBUST_CONFIDENCE)
        return {
            "specimens": specimens,
            "specimens_unrounded": self._unrounded(ROBUST_CONFIDENCE),
            "confidence": float(binomial.confidence_reached(specimens, 0, failing)),
        }

    def _columns(self, lives: Lifetime) -> dict[str, Number]:
        distribution, value = self.assumption.distribution, self.goal.value_of(lives)
        columns = {"improvement": self.goal.improvement(distribution, value), "true_value": value}
        if self.goal.kind == "reliability" and self.assumption.sigma:
            gain = from_line(distribution, lives.location - self._null.location)
            columns["life_ratio" if distribution.logarithmic else "life_gain"] = gain
        return columns | {"pass_probability": self.test.pass_probability(lives)}

    def _rows(self) -> list[dict[str, Any]]:
        """The goal itself, then the products asked about, or else those that pass with round chances."""
        chances = [chance for chance in _CHANCES if chance > 1.001 - self.confidence_reached]
        products = self.products or [self.test.lives_passing(self._null, chance) for chance in chances]
        return [{key: float(cell) for key, cell in self._columns(lives).items()} for lives in (self._null, *products)]

    def _times(self, sigma: float, specimens: Array) -> Array:
        null = self.goal.lives(self.assumption.distribution, sigma)
        return demonstration.time_needed(null, specimens, self.failures_allowed, self._confidence) / self.acceleration

    def _trade(self) -> dict[str, Any]:
        specimens = np.array([size for size in sizes_around(self.specimens or 1) if size > self.failures_allowed])
        curves = [
            planning.scatter_fields(self.assumption.distribution, sigma) | {"test_time": self._times(sigma, specimens)}
            for sigma in self.trade_sigmas
        ]
        return {"specimens": specimens, "curves": curves}

    def _plotted_sigmas(self) -> tuple[float, ...]:
        sigma, distribution = self.assumption.sigma, self.assumption.distribution
        if not 0 < self._confidence < 1:
            return ()
        if self.trade_sigmas or sigma is None:
            return self.trade_sigmas
        factors = (1,) if distribution.fixed_sigma else (0.5, 0.75, 1, 1.5, 2)
        sigmas = (sigma / factor if distribution.has_shape else sigma * factor for factor in factors)
        return tuple(sigma for sigma in sigmas if math.isfinite(self.goal.lives(distribution, sigma).location))


@dataclass(frozen=True)
class Run:
    time: float
    acceleration: float
    specimens: int
    failed: bool

    @property
    def field_time(self) -> float:
        return self.time * self.acceleration


@dataclass(frozen=True, repr=False)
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

    FILES = _FILES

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
    def warnings(self) -> list[str]:
        warning = f"--robust gives these bounds only {percent(self.confidence)} confidence."
        return [warning] if self.confidence == ROBUST_CONFIDENCE else []

    def summary(self) -> str:
        return shown_summary(self._fields(), self.goal, self.assumption)

    def _fields(self) -> dict[str, Any]:
        times = {run.time for run in self.runs}
        return {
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
            "runs": [vars(run) | {"field_time": run.field_time} for run in self.runs],
        }

    def _tables(self) -> Tables:
        return {"demonstrate": self._json["runs"]}

    def _charts(self) -> Charts:
        from ..calculator import charts

        end = 1.2 * max(self.time, *(run.field_time for run in self.runs))
        times = np.linspace(0, end, 200) if self.assumption.sigma else np.array([self.time])
        curve = charts.Curve("", times, self.lives.reliability(times))
        title = f"Reliability shown with {percent(self.confidence)} confidence"
        return {"shown_reliability": lambda: charts.shown_reliability(title, curve, (self.time, self.reliability))}

    def _bounds(self) -> dict[str, float]:
        if self.assumption.sigma is None:
            return {"reliability": self.reliability}
        life = {"percentile": float(self.lives.quantile(self.quantile)), "mttf": float(self.lives.mean)}
        return {"reliability": self.reliability} | planning.centre_fields(self.lives) | life
