"""What `allocate` prints for people."""

from collections.abc import Sequence
from typing import Any

from ....models.inference.observation import Observation
from ....models.life.mode import Mode
from ....objectives.classic.precision import Precision
from ...showing.numbers import counted, number, quantity
from ...showing.text import paragraph, table
from ..calculator.estimation_goal import EstimationGoal
from ..calculator.summary import facts, inspection_text, planning_text, precision_facts, stop_text
from .product import model_text, product_fields

_KINDS = {
    "given": "Your allocation",
    "best_allocation": "The best allocation",
    "two_level": "The best two-level plan",
    "compromise": "The best three-level compromise",
}


def title(plan: dict[str, Any]) -> str:
    return f"{_KINDS[plan['kind']]} of {counted(plan['total_specimens'], 'specimen')}"


def allocation_summary(
    plan: dict[str, Any],
    goal: EstimationGoal,
    expected: Precision,
    mode: Mode,
    observations: Sequence[Observation],
) -> str:
    unit = plan["load_unit"] or ""
    opening = f"{title(plan)} to estimate the {goal.name} at a load of {quantity(plan['use_load'], unit, 5)}:"
    columns = {
        "Load": [quantity(load, unit, 5) for load in plan["loads"]],
        "Specimens": [f"{specimens:,}" for specimens in plan["specimens"]],
        "Share": [f"{100 * share:.2f} %" for share in plan["fractions"]],
        "Run": [stop_text(observation) for observation in observations],
        "Failing": [f"{100 * share:.1f} %" for share in plan["fraction_failing"]],
        "Expected failures": [number(failures, 3) for failures in plan["expected_failures"]],
    }
    levels = table(list(columns), zip(*columns.values(), strict=True), left=(3,))
    closing = [
        *precision_facts(goal, expected),
        ("Failures are seen", inspection_text(observations[0])),
        ("Model", model_text(mode)),
        ("Planning values", planning_text(goal, product_fields(mode))),
    ]
    return "\n\n".join([paragraph(opening), levels, facts(closing)])
