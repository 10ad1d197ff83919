"""What `estimate` prints for people."""

from ....models.inference.observation import Observation
from ....objectives.classic.precision import Precision
from ...showing.numbers import counted, number
from ...showing.text import paragraph
from ..calculator.estimation_goal import EstimationGoal
from ..calculator.planning_values import lives_fields
from ..calculator.summary import facts, inspection_text, planning_text, precision_facts, stop_text


def estimation_summary(goal: EstimationGoal, observation: Observation, specimens: int, expected: Precision) -> str:
    lives = goal.target.lives
    failures = specimens * observation.fraction_failed(lives)
    opening = f"Test {counted(specimens, 'specimen')} {stop_text(observation)} to estimate the {goal.name}."
    rows = [
        *precision_facts(goal, expected),
        ("Expected failures", f"{number(failures, 3)}, seen {inspection_text(observation)}"),
        ("Planning values", f"{lives.distribution.title}, {planning_text(goal, lives_fields(lives))}"),
    ]
    return f"{paragraph(opening)}\n\n{facts(rows)}"
