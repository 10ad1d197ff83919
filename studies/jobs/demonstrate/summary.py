"""What `demonstrate` prints for people."""

import math
from dataclasses import dataclass
from typing import Any

from ....models.life.distributions import Distribution
from ....objectives.classic.demonstration import Goal
from ...showing.numbers import counted, number, percent, stated_percent
from ...showing.text import paragraph, table
from ..calculator import planning_values as planning
from ..calculator.summary import Fact, facts, reliability_text, value_text
from .goals import Assumption


@dataclass(frozen=True)
class PlanWords:
    plan: dict[str, Any]  # the fields of its JSON
    goal: Goal
    assumption: Assumption
    confidence_asked: float | None
    in_lives: bool

    def summary(self) -> str:
        time, specimens, failures = self._time_text(self._time), self.plan["specimens"], self.plan["failures_allowed"]
        size = f"{counted(specimens, 'specimen')} for {time} each" if specimens else f"for {time} in total"
        condition = f"with at most {counted(failures, 'failure')}" if failures else "if none fails"
        parts = [paragraph(f"Test {size}. The goal is shown {condition}."), facts(self._facts()), self._chances()]
        if self.plan["trade"]:
            parts.append(_trade_text(self.plan["trade"]))
        return "\n\n".join(parts)

    def title(self) -> str:
        time, specimens = self._time_text(self._time), self.plan["specimens"]
        size = f"{counted(specimens, 'specimen')} for {time} each" if specimens else f"A total time of {time}"
        return f"{size}, {counted(self.plan['failures_allowed'], 'failure')} allowed"

    def improvement(self) -> str:
        if not self.assumption.distribution.logarithmic:
            return f"Improvement: true {_goal_name(self.goal, self.assumption)} minus the goal"
        if self.goal.kind == "location":
            return "Improvement: true life divided by that of the goal"
        return f"Improvement: true {_goal_name(self.goal, self.assumption)} divided by the goal"

    @property
    def _time(self) -> float:
        return self.plan["test_time" if self.plan["specimens"] else "total_test_time"]

    def _time_text(self, time: float) -> str:
        text = number(time, 6)
        return f"{text} required {'life' if text == '1' else 'lives'}" if self.in_lives else text

    def _facts(self) -> list[Fact]:
        plan = self.plan
        asked = f" ({stated_percent(self.confidence_asked)} asked)" if self.confidence_asked else ""
        rows = [
            ("Goal", _goal_text(self.goal, self.assumption, self.in_lives)),
            ("Assumed", _assumption_text(self.assumption)),
            ("Confidence", percent(plan["confidence_reached"], 2) + asked),
        ]
        if (risk := plan["producer_risk"]) is not None:
            rows.append(("Producer's risk", f"{percent(risk, 2)} that the good product fails the test"))
        if (factor := plan["acceleration"]) != 1:
            field = self._time_text(self._time * factor)
            rows.append(("Acceleration", f"{number(factor, 6)}: the test stands for {field} in the field"))
        if total := plan["total_test_time"]:
            how = "on any number of specimens, with failed ones replaced"
            rows.append(("Or in total" if plan["specimens"] else "Total time", f"{self._time_text(total)} {how}"))
        if (robust := plan["robust"]) and robust["specimens"]:
            size = f"{number(robust['specimens_unrounded'])}, so {counted(robust['specimens'], 'specimen')}"
            rows.append(("n = -1/ln R", f"{size}, which give {percent(robust['confidence'])} confidence"))
        return rows

    def _chances(self) -> str:
        improvement = "Improvement (ratio)" if self.assumption.distribution.logarithmic else "Improvement (amount)"
        titles = {
            "improvement": improvement,
            "true_value": f"True {_goal_name(self.goal, self.assumption)}",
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

        rows = self.plan["pass_probability"]
        cells = [[cell(key, value) for key, value in row.items()] for row in rows]
        grid = table([titles[key] for key in rows[0]], cells, left=())
        return f"The chance to pass grows with the product's margin over the goal:\n{grid}"


def _trade_text(trade: dict[str, Any]) -> str:
    columns = [trade["specimens"], *(curve["test_time"] for curve in trade["curves"])]
    scatters = [{key: curve[key] for key in curve.keys() - {"test_time"}} for curve in trade["curves"]]
    rows = [[number(cell, 6) if 0 < cell < math.inf else "-" for cell in row] for row in zip(*columns, strict=True)]
    grid = table(["Specimens", *map(planning.fields_text, scatters)], rows, left=())
    return f"Specimens can be traded for test time:\n{grid}"


def shown_summary(shown: dict[str, Any], goal: Goal | None, assumption: Assumption) -> str:
    names = {
        "reliability": f"Reliability at {number(shown['time'], 6)}",
        "percentile": planning.percentile_name(shown["quantile"]),
        "mttf": assumption.mean_title,
    }
    bounds: dict[str, float] = shown["lower_bounds"]
    rows = [(names.get(key, key.title()), value_text(key, bounds[key])) for key in bounds if math.isfinite(bounds[key])]
    opening = (
        f"A test of {counted(shown['specimens'], 'specimen')} with {counted(shown['failures'], 'failure')} has shown "
        f"these lower bounds with {percent(shown['confidence'])} confidence, assuming {_assumption_text(assumption)}."
    )
    parts = [paragraph(opening), facts(rows)]
    if goal:
        outcome = "is shown" if shown["goal_shown"] else "is not shown"
        reached = f"The test gives it {percent(shown['goal_confidence'], 2)} confidence."
        parts.append(paragraph(f"The goal, {_goal_text(goal, assumption)}, {outcome}. {reached}"))
    return "\n\n".join(parts)


def scatter_text(distribution: Distribution, sigma: float) -> str:
    return planning.fields_text(planning.scatter_fields(distribution, sigma))


def _assumption_text(assumption: Assumption) -> str:
    if assumption.sigma is None:
        return "nothing about the distribution of the lives"
    if assumption.distribution.fixed_sigma:
        return "exponential lives"
    return f"{assumption.distribution.title} lives with {scatter_text(assumption.distribution, assumption.sigma)}"


def _goal_name(goal: Goal, assumption: Assumption) -> str:
    if goal.kind == "percentile":
        return planning.percentile_name(goal.at)
    return assumption.mean_title if goal.kind == "mttf" else goal.kind


def _goal_text(goal: Goal, assumption: Assumption, in_lives: bool = False) -> str:
    if goal.kind == "reliability":
        when = "over one required life" if in_lives else f"at {number(goal.at, 6)}"
        return f"reliability {when} of at least {stated_percent(goal.value)}"
    return f"{_goal_name(goal, assumption)} of at least {number(goal.value, 6)}"
