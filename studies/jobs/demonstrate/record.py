"""The answer of `demonstrate` for a test that is still to be run."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ....models.arrays import Array, Number
from ....models.life.lifetime import Lifetime, from_line
from ....objectives.classic import demonstration
from ....objectives.classic.demonstration import ROBUST_CONFIDENCE, Goal, TimedTest, TotalTimeTest
from ....objectives.success import binomial
from ...showing.numbers import counted, number, percent, stated_percent
from ...showing.serial import plain
from ...showing.text import paragraph, table
from ..calculator import planning_values as planning
from ..calculator.record import Calculation, facts, reliability_text
from . import goals

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CHANCES = (0.25, 0.5, 0.8, 0.9, 0.95, 0.99)
_TRADE_FACTORS = (0.25, 0.5, 0.75, 1, 1.5, 2, 4)


@dataclass(frozen=True)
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

    _name = "demonstrate"
    _figure_names = ("pass_probability", "trade", "shown_reliability")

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
        return (
            demonstration.total_time_test(self._null, self.failures_allowed, self._confidence).time / self.acceleration
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        notes = []
        if self.confidence == ROBUST_CONFIDENCE:
            notes.append(
                f"n = -1/ln R shows the goal with only {percent(self.confidence_reached)} confidence: "
                f"a product that just misses it passes {percent(1 - self.confidence_reached)} of the time."
            )
        if self.assumption.sigma:
            notes += planning.negative_lives(self._null)
        return tuple(notes)

    def to_dict(self) -> dict[str, Any]:
        timed = isinstance(self.test, TimedTest)
        fields = {
            "specimens": self.specimens,
            "test_time": self.test_time,
            "failures_allowed": self.failures_allowed,
            "confidence": self._confidence,
            "confidence_reached": self.confidence_reached,
            "specimens_unrounded": self._unrounded(self._confidence) if timed and self.confidence else None,
            "lifetimes": self.test.time / self._life if timed and self._life > 0 else None,
            "acceleration": self.acceleration,
            "total_test_time": self.total_test_time,
            "producer_risk": self._producer_risk if self.two_risks else None,
            "goal": goals.goal_fields(self.goal),
            **self.assumption.fields(),
            **(planning.lives_fields(self._null) if self.assumption.sigma else {}),
            "pass_probability": self._rows(),
            "robust": self._robust() if self.robust else None,
            "trade": self._trade() if self.trade_sigmas else None,
        }
        return plain(fields)

    def summary(self) -> str:
        parts = [paragraph(self._instruction()), facts(self._facts()), self._chances_text()]
        if self.trade_sigmas:
            trade = self._trade()
            header = ["Specimens", *(self._scatter_text(sigma) for sigma in self.trade_sigmas)]
            columns = [trade["specimens"], *(curve["test_time"] for curve in trade["curves"])]
            rows = [
                [number(cell, 6) if 0 < cell < math.inf else "-" for cell in row] for row in zip(*columns, strict=True)
            ]
            parts.append("Specimens can be traded for test time:\n" + table(header, rows, left=()))
        return "\n\n".join(parts)

    def figures(self) -> "dict[str, Figure]":
        from ..calculator import charts as plots

        first = min(1 - self.confidence_reached, 0.5)
        curve = self._columns(self.test.lives_passing(self._null, np.linspace(max(first, 1e-6), 0.99, 200)))
        marks = [(row["improvement"], row["pass_probability"]) for row in map(self._columns, self.products)]
        ratio = self.assumption.distribution.logarithmic
        name = goals.goal_name(self.goal)
        label = f"Improvement: true {name} {'divided by' if ratio else 'minus'} the goal"
        if self.goal.kind == "location" and ratio:
            label = "Improvement: true life divided by that of the goal"
        line = plots.Curve("", curve["improvement"], curve["pass_probability"])
        figures = {"pass_probability": plots.pass_probability(self._title(), label, line, marks)}
        if self.specimens and self.test_time and (sigmas := self._plotted_sigmas()):
            most = max(4 * self.specimens, self.failures_allowed + 10)
            specimens = np.unique(
                np.round(np.geomspace(max(self.specimens // 8, self.failures_allowed + 1), most, 200))
            )
            curves = [
                plots.Curve(self._scatter_text(sigma), specimens, self._times(sigma, specimens)) for sigma in sigmas
            ]
            title = f"Tests that show the goal with {percent(self._confidence)} confidence"
            label = "Test time" + (" in required lives" if self.in_lives else "")
            figures["trade"] = plots.trade(title, label, curves, (self.specimens, self.test_time))
        return figures

    @property
    def _null(self) -> Lifetime:
        return self.assumption.lives(self.goal)

    @property
    def _life(self) -> float:
        return self.goal.life(self.assumption.distribution)

    @property
    def _confidence(self) -> float:
        return self.confidence or self.confidence_reached

    @property
    def _producer_risk(self) -> float:
        return float(1 - self.test.pass_probability(self.products[0]))

    def _unrounded(self, confidence: float) -> float | None:
        return (
            None if self.failures_allowed else demonstration.unrounded_specimens(self._null, self.test.time, confidence)
        )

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
        sizes = {math.ceil(factor * (self.specimens or 1)) for factor in _TRADE_FACTORS}
        specimens = np.array(sorted(size for size in sizes if size > self.failures_allowed))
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

    def _scatter_text(self, sigma: float) -> str:
        return planning.fields_text(planning.scatter_fields(self.assumption.distribution, sigma))

    def _time_text(self, time: float) -> str:
        text = number(time, 6)
        return f"{text} required {'life' if text == '1' else 'lives'}" if self.in_lives else text

    def _title(self) -> str:
        time = self._time_text(self.test.time / self.acceleration)
        size = f"{counted(self.specimens, 'specimen')} for {time} each" if self.specimens else f"A total time of {time}"
        return f"{size}, {counted(self.failures_allowed, 'failure')} allowed"

    def _instruction(self) -> str:
        time = self._time_text(self.test.time / self.acceleration)
        what = f"{counted(self.specimens, 'specimen')} for {time} each" if self.specimens else f"for {time} in total"
        if not self.failures_allowed:
            return f"Test {what}. The goal is shown if none fails."
        return f"Test {what}. The goal is shown with at most {counted(self.failures_allowed, 'failure')}."

    def _facts(self) -> list[tuple[str, str]]:
        asked = (
            f" ({stated_percent(self.confidence)} asked)" if self.confidence not in (None, ROBUST_CONFIDENCE) else ""
        )
        rows = [
            ("Goal", goals.goal_text(self.goal, self.in_lives)),
            ("Assumed", self.assumption.text()),
            ("Confidence", percent(self.confidence_reached, 2) + asked),
        ]
        if self.two_risks:
            rows.append(("Producer's risk", f"{percent(self._producer_risk, 2)} that the good product fails the test"))
        if self.acceleration != 1:
            field = self._time_text(self.test.time)
            rows.append(("Acceleration", f"{number(self.acceleration, 6)}: the test stands for {field} in the field"))
        if total := self.total_test_time:
            how = "on any number of specimens, with failed ones replaced"
            rows.append(("Or in total" if self.specimens else "Total time", f"{self._time_text(total)} {how}"))
        if self.robust and (robust := self._robust())["specimens"]:
            size = f"{number(robust['specimens_unrounded'])}, so {counted(robust['specimens'], 'specimen')}"
            rows.append(("n = -1/ln R", f"{size}, which give {percent(robust['confidence'])} confidence"))
        return rows

    def _chances_text(self) -> str:
        titles = {
            "improvement": "Improvement" + (" (ratio)" if self.assumption.distribution.logarithmic else " (amount)"),
            "true_value": f"True {goals.goal_name(self.goal)}",
            "life_ratio": "Life ratio",
            "life_gain": "Life gained",
            "pass_probability": "Passes",
        }

        def cell(key: str, value: float) -> str:
            if key == "pass_probability":
                return percent(value)
            if self.goal.kind == "reliability" and key == "true_value":
                return reliability_text(value)
            return number(round(value, 12), 4 if key.startswith("life") else 5)

        rows = self._rows()
        cells = [[cell(key, value) for key, value in row.items()] for row in rows]
        return "The chance to pass grows with the product's margin over the goal:\n" + table(
            [titles[key] for key in rows[0]], cells, left=()
        )
