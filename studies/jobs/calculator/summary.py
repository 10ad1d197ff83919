"""The words that the calculators' summaries share."""

import math
from collections.abc import Iterable
from typing import Any

from ....models.inference.observation import Observation
from ....objectives.classic.precision import Precision
from ...showing.numbers import counted, number, stated_percent
from ...showing.text import table
from .estimation_goal import EstimationGoal
from .planning_values import fields_text

Fact = tuple[str, str]


def facts(rows: Iterable[Fact]) -> str:
    return table(("", ""), rows, left=(0, 1))


def reliability_text(reliability: float) -> str:
    """With enough digits to show the share that fails."""
    if reliability > 1 - 1e-12:
        return "over 99.9999999999 %"
    digits = next(digits for digits in range(4, 16) if 1 - reliability >= 10.0 ** (3 - digits))
    return f"{number(100 * reliability, digits)} %"


def value_text(kind: str, value: float) -> str:
    return reliability_text(value) if kind == "reliability" else number(value, 6)


def precision_facts(goal: EstimationGoal, expected: Precision) -> list[Fact]:
    target, interval = goal.target, goal.interval
    bounds = [value_text(target.kind, bound) for bound in (expected.lower, expected.upper) if bound is not None]
    kind = "two-sided" if interval.two_sided else "one-sided"
    title = "Expected interval" if interval.two_sided else f"Expected {goal.bound} bound"
    side = interval.measured[0] if len(interval.measured) == 1 else "farther"
    asked = f" ({number(goal.precision, 6)} asked)" if goal.precision else ""
    rows = [
        ("Planning estimate", value_text(target.kind, target.value)),
        ("Standard error", number(expected.standard_error, 5)),
        (title, f"{' to '.join(bounds)} ({stated_percent(interval.confidence)} confidence, {kind})"),
        ("Precision", f"{number(expected.precision, 5)} from the estimate to the {side} bound{asked}"),
    ]
    if expected.precision_factor:
        rows.append(("Precision factor", f"{number(expected.precision_factor)} between the estimate and a bound"))
    return rows


def planning_text(goal: EstimationGoal, values: dict[str, Any]) -> str:
    """The scatter comes last in `values`."""
    return fields_text(values) + ("" if goal.scatter_estimated else " (not estimated)")


def stop_text(observation: Observation) -> str:
    if observation.fraction_failing:
        return f"until {stated_percent(observation.fraction_failing)} have failed"
    return f"up to {number(observation.runout, 6)}" if math.isfinite(observation.runout) else "until all have failed"


def inspection_text(observation: Observation) -> str:
    if observation.inspect_every:
        return f"at inspections every {number(observation.inspect_every, 6)}"
    if observation.inspect_at:
        return "at inspections at " + "; ".join(number(time, 6) for time in observation.inspect_at)
    if observation.inspections:
        steps = "probability" if observation.equal_probability else "time"
        return f"at {counted(observation.inspections, 'inspection')}, at equal steps of {steps}"
    return "as they happen"
