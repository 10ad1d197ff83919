"""The score job: how good the study's own [plan] is."""

import os

from ....objectives.parallel.threads import Progress, no_progress
from ....objectives.success.score import score_plans
from ....objectives.success.simulation import pool_to_simulate
from ....optimizer.rescoring.examination import alternatives, examine
from ....optimizer.rescoring.rescorer import Rescorer
from ....optimizer.settings import REPORTING
from ...reading.study.loading import StudySource, load
from ...reading.study.resolving import Resolved, resolve
from ...showing.serial import plain
from ..cores import cores
from .cautions import plan_warnings, study_warnings
from .record import ScoredPlan
from .scored_json import alternatives_json, details_json, scored_json
from .what_if_cautions import better_product_warnings, what_if_warnings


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
    ScoredPlan.check_folder(out)
    return score_resolved(resolved, cores(jobs), progress).delivered(out)


def score_resolved(resolved: Resolved, jobs: int = 1, progress: Progress = no_progress) -> ScoredPlan:
    if resolved.plan is None:
        cause = "there is nothing to score. Add a [plan], or score the recommended.toml that optimize writes"
        raise resolved.origin.error([("plan", cause)])
    problem, settings = resolved.problem, resolved.settings
    with pool_to_simulate(problem, jobs, settings.iterations * resolved.plan.specimens) as pool:
        rescorer = Rescorer(problem, settings, jobs, progress, pool)
        simulation = rescorer.simulation(settings.iterations, REPORTING, "Simulating the test")
        (result,) = score_plans(problem, [resolved.plan], simulation, better_life=settings.better_life)
        examined, others = examine(rescorer, result), alternatives(rescorer, result)
    details = plain(details_json(problem, result, simulation, examined))
    content = scored_json(problem, result, examined) | {
        **alternatives_json(problem, others),
        "safety_distance": problem.safety_distance,
        "seed": settings.seed,
        "sensitivity": details["sensitivity"],
        "notes": resolved.notes,
    }
    content, stated = plain(content), plain(resolved.study.to_dict())
    content["warnings"] = [
        *study_warnings(resolved),
        *plan_warnings(problem, result, stated),
        *better_product_warnings(content, stated),
        *what_if_warnings(content, stated, content["safe_alternative"], content["sensitivity"]),
    ]
    return ScoredPlan(content, stated, details)
