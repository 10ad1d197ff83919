"""The answer of `estimate`."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ....models.inference.observation import Observation
from ....objectives.classic.precision import Precision
from ...showing.numbers import percent
from ..calculator.estimation_goal import EstimationGoal
from ..calculator.planning_values import lives_fields
from ..calculator.record import Calculation, sizes_around
from ..record import Charts, Tables, figure_files
from .summary import estimation_summary


@dataclass(frozen=True, repr=False)
class EstimationPlan(Calculation):
    specimens: int
    specimens_unrounded: float | None  # if they were the question
    variance_factor: float  # specimens · Var(location + σ·z) / σ²
    goal: EstimationGoal
    observation: Observation

    FILES = ("estimate.json", "estimate.csv", *figure_files("precision"))

    @property
    def expected(self) -> Precision:
        """The standard error, the bounds and the precision."""
        return self._expected_of(self.specimens)

    @property
    def fraction_failing(self) -> float:
        return self.observation.fraction_failed(self.goal.target.lives)

    @property
    def warnings(self) -> list[str]:
        return self.goal.warnings(self.specimens * self.fraction_failing)

    def summary(self) -> str:
        return estimation_summary(self.goal, self.observation, self.specimens, self.expected)

    def _fields(self) -> dict[str, Any]:
        lives = self.goal.target.lives
        return {
            "specimens": self.specimens,
            "specimens_unrounded": self.specimens_unrounded,
            **self.goal.fields(self.expected),
            "variance_factor": self.variance_factor,
            "runout": self.observation.runout,
            "fraction_failing": self.fraction_failing,
            "expected_failures": self.specimens * self.fraction_failing,
            "distribution": lives.distribution.name,
            **lives_fields(lives),
        }

    def _tables(self) -> Tables:
        sizes = sizes_around(self.specimens)
        return {"estimate": [{"specimens": size} | asdict(self._expected_of(size)) for size in sizes]}

    def _charts(self) -> Charts:
        from ..calculator import charts

        sizes = np.geomspace(max(self.specimens / 4, 1), 4 * self.specimens, 100)
        bounds = [
            charts.Curve(f"{side} bound", sizes, np.array([getattr(self._expected_of(size), side) for size in sizes]))
            for side in ("upper", "lower")
            if self.goal.interval.has(side)
        ]
        title, estimate = (
            f"Expected bounds at {percent(self.goal.interval.confidence)} confidence",
            self.goal.target.value,
        )
        return {"precision": lambda: charts.precision(title, self.goal.name, bounds, estimate, self.specimens)}

    def _expected_of(self, specimens: float) -> Precision:
        return self.goal.expected(self.variance_factor, specimens)
