"""The score job: how good the study's own [plan] is."""

import copy
import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ....objectives.parallel.threads import Progress, all_cores, no_progress
from ....objectives.problem import Problem
from ....objectives.success.bootstrap import Simulation, pool_to_simulate
from ....objectives.success.score import Score, score_plans
from ....objectives.success.sensitivity import Sensitivity, sensitivity
from ....optimizer.settings import REPORTING, SENSITIVITY, Settings
from ...errors import InputError
from ...reading.study.loading import StudySource, load
from ...reading.study.resolving import Resolved, resolve
from ...showing.files import check_writable, write_files
from ...showing.plan_table import plan_frame
from ...showing.serial import json_text, plain
from .cautions import plan_warnings, study_warnings, uncertainty_warnings
from .scored_json import details_json, scored_json
from .summary import score_summary

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


@dataclass(frozen=True)
class ScoredPlan:
    """What `score` returns."""

    _json: dict[str, Any]
    _study: dict[str, Any]
    _details: dict[str, Any]

    @property
    def p_ts(self) -> float:
        """Under the study's rule."""
        return self._json["p_ts"][self._json["rule"]]

    @property
    def warnings(self) -> list[str]:
        return list(self._json["warnings"])

    def to_dict(self) -> dict[str, Any]:
        return copy.deepcopy(self._json)

    def summary(self) -> str:
        return score_summary(self._json, self._study)

    def to_frame(self) -> "DataFrame":
        return plan_frame([self._json], {})

    def figure(self) -> "Figure":
        """The tornado plot if the study has an uncertainty, and else the two distributions that decide P_ts."""
        from .charts import scored_plan_figure

        return scored_plan_figure(self._json, self._study, self._details)

    def __repr__(self) -> str:
        return self.summary()


def score(
    study: StudySource | None = None,
    *,
    example: str | None = None,
    iterations: int | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    out: str | os.PathLike[str] | None = None,
    progress: Progress = no_progress,
) -> ScoredPlan:
    """Scores the [plan] of a study, given as a path or a dictionary. With `out`, writes score.json and score.png."""
    resolved = resolve(load(study, example, iterations=iterations, seed=seed))
    if out is not None:
        check_writable(Path(out), ("score.json", "score.png"))
    scored = score_resolved(resolved, cores(jobs), progress)
    if out is not None:
        from ...showing.charts.canvas import figure_bytes

        write_files(
            Path(out),
            {"score.json": json_text(scored.to_dict()).encode(), "score.png": figure_bytes(scored.figure(), "png")},
        )
    return scored


def score_resolved(resolved: Resolved, jobs: int = 1, progress: Progress = no_progress) -> ScoredPlan:
    if resolved.plan is None:
        cause = "there is nothing to score. Add a [plan], or score the recommended.toml that optimize writes"
        raise resolved.origin.error([("plan", cause)])
    problem, settings = resolved.problem, resolved.settings
    with pool_to_simulate(problem, jobs, settings.iterations * resolved.plan.specimens) as pool:
        simulation = Simulation(
            settings.iterations, (settings.seed, REPORTING), jobs, progress, "Simulating the test", pool
        )
        (result,) = score_plans(problem, [resolved.plan], simulation)
    varied = sensitivity_of(problem, result, settings, jobs, progress)
    details = plain(details_json(problem, result, simulation, varied))
    content = scored_json(problem, result) | {
        "safety_distance": problem.safety_distance,
        "seed": settings.seed,
        "sensitivity": details["sensitivity"],
        "notes": resolved.notes,
        "warnings": [
            *study_warnings(resolved),
            *plan_warnings(problem, result),
            *uncertainty_warnings(problem, result, varied),
        ],
    }
    return ScoredPlan(plain(content), plain(resolved.study.to_dict()), details)


def sensitivity_of(
    problem: Problem, result: Score, settings: Settings, jobs: int, progress: Progress
) -> Sensitivity | None:
    if problem.uncertainty is None:
        return None
    iterations = min(settings.iterations, max(settings.iterations // 3, 16384))  # eleven simulations, read to a point
    return sensitivity(
        problem,
        result,
        Simulation(iterations, (settings.seed, SENSITIVITY), jobs, progress, "Varying the planning values"),
    )


def cores(jobs: int | None) -> int:
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs = {jobs}: must be at least 1. Leave it out to use all cores.")
    return min(jobs or all_cores(), 64)
