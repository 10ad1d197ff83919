"""The `estimate` calculator: the specimens for a precision, or the precision for given specimens, at one load."""

import math
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ....models.inference.observation import Observation
from ....objectives.classic.precision import Precision, single_level_variance
from ...showing.numbers import counted, number, percent
from ...showing.serial import plain
from ...showing.text import paragraph
from ..calculator import planning_values as planning
from ..calculator.arguments import Flags, Numbers, Share, Texts, to_count, with_choices
from ..calculator.estimation_goal import (
    SIZES,
    Question,
    inspection_text,
    read_observations,
    read_question,
    stop_text,
    untold,
)
from ..calculator.record import Calculation, facts

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class EstimationPlan(Calculation):
    specimens: int
    specimens_unrounded: float | None  # if they were the question
    variance_factor: float  # specimens · Var(location + σ·z) / σ²
    question: Question
    observation: Observation

    _name = "estimate"
    _figure_names = ("precision",)

    @property
    def expected(self) -> Precision:
        """The standard error, the bounds and the precision."""
        return self.question.expected(self.variance_factor, self.specimens)

    @property
    def fraction_failing(self) -> float:
        return self.observation.fraction_failed(self.question.target.lives)

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self.question.warnings(self.specimens * self.fraction_failing))

    def to_dict(self) -> dict[str, Any]:
        lives = self.question.target.lives
        fields = {
            "specimens": self.specimens,
            "specimens_unrounded": self.specimens_unrounded,
            **self.question.fields(self.expected),
            "variance_factor": self.variance_factor,
            "runout": self.observation.runout,
            "fraction_failing": self.fraction_failing,
            "expected_failures": self.specimens * self.fraction_failing,
            "distribution": lives.distribution.name,
            **planning.lives_fields(lives),
        }
        return plain(fields)

    def summary(self) -> str:
        lives, failures = self.question.target.lives, self.specimens * self.fraction_failing
        trusted = "" if self.question.scatter_estimated else " (not estimated)"
        rows = [
            *self.question.facts(self.expected),
            ("Expected failures", f"{number(failures, 3)}, seen {inspection_text(self.observation)}"),
            (
                "Planning values",
                f"{lives.distribution.title}, {planning.fields_text(planning.lives_fields(lives))}{trusted}",
            ),
        ]
        what = f"{counted(self.specimens, 'specimen')} {stop_text(self.observation)}"
        return paragraph(f"Test {what} to estimate the {self.question.name}.") + "\n\n" + facts(rows)

    def figures(self) -> "dict[str, Figure]":
        from ..calculator import charts as plots

        specimens = np.geomspace(max(self.specimens / 4, 1), 4 * self.specimens, 100)
        expected = [self.question.expected(self.variance_factor, size) for size in specimens]
        curves = [
            plots.Curve(f"{side} bound", specimens, np.array([getattr(entry, side) for entry in expected]))
            for side in ("upper", "lower")
            if self.question.interval.has(side)
        ]
        title = f"Expected bounds at {percent(self.question.interval.confidence)} confidence"
        return {
            "precision": plots.precision(title, self.question.name, curves, self.question.target.value, self.specimens)
        }

    def _rows(self) -> list[dict[str, Any]]:
        """The precision of this sample, and of smaller and larger ones."""
        sizes = sorted({math.ceil(factor * self.specimens) for factor in (0.25, 0.5, 0.75, 1, 1.5, 2, 4)})
        return [{"specimens": size} | asdict(self.question.expected(self.variance_factor, size)) for size in sizes]


def estimate(
    *,
    distribution: str | None = None,
    shape: float | None = None,
    sigma: float | None = None,
    scale: float | None = None,
    location: float | None = None,
    mttf: float | None = None,
    point: Texts | None = None,
    reliability: Share | None = None,
    shape_known: bool = False,
    quantile: Share | None = None,
    percent: Share | None = None,
    percentile: Share | None = None,
    time: float | None = None,
    precision: float | str | None = None,
    specimens: int | None = None,
    bound: str | None = None,
    confidence: Share | None = None,
    runout: float | str | None = None,
    fraction_failing: Share | None = None,
    inspect_every: float | None = None,
    inspect_at: Numbers | None = None,
    inspections: int | None = None,
    spacing: str | None = None,
) -> EstimationPlan:
    """The specimens that estimate a percentile or a reliability with a precision, or the precision that they give.

    The arguments are the flags of `ptsopt estimate`. Raises InputError if they are too few or contradict each other.
    """
    flags = Flags(dict(locals()))
    lives = planning.read_lives(flags)
    question = read_question(flags, lives)
    (observation,) = read_observations(flags, 1)
    if not flags.given("precision", "specimens"):
        raise with_choices("The size of the test is missing.", SIZES)
    variance = single_level_variance(observation.information(lives), question.target.z, question.scatter_estimated)
    if not variance < 1e12:
        raise untold(observation, observation.fraction_failed(lives))
    parameters = 1 + question.scatter_estimated
    if question.precision is None:
        return EstimationPlan(flags.read("specimens", to_count, parameters), None, variance, question, observation)
    needed = question.specimens_needed(variance, question.precision)
    return EstimationPlan(max(math.ceil(needed - 1e-9), parameters), needed, variance, question, observation)
