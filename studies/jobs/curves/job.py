"""The curves job: how an unaccelerated test's size, cost and chance depend on the method and the kind of test."""

import math
import os
from collections.abc import Iterator
from typing import Any

from ....models.testing.plan import LifeTest, SuccessRun
from ....objectives.parallel.threads import Progress, no_progress
from ....objectives.problem import Problem
from ....objectives.success import success_run
from ....objectives.success.score import Score
from ....optimizer.classic.planning_curves import Methods, PlanningCurves, Run, Sized
from ....optimizer.space.genes import MOST_SPECIMENS
from ...reading.study.loading import StudySource, load
from ...reading.study.resolving import resolve
from ...showing.serial import plain
from ...version import version
from ..cores import cores
from ..score.cautions import study_warnings
from .record import CURVES, NO_MARGIN, Curves


def curves(
    study: StudySource | None = None,
    *,
    example: str | None = None,
    out: str | os.PathLike[str] | None = None,
    seed: int | None = None,
    iterations: int | None = None,
    jobs: int | None = None,
    progress: Progress = no_progress,
) -> Curves:
    """The planning curves of a study with the law "none". Files are written only with `out`."""
    loaded = load(study, example, seed=seed, iterations=iterations)
    if accelerated := [stress for stress in loaded.study.stresses if stress.law.accelerated]:
        cause = (
            "these curves are for tests without acceleration. Use `ptsopt optimize` or `ptsopt sweep` for this study, "
            'or state the life under field conditions with law = "none", as in `ptsopt init battery`'
        )
        raise loaded.origin.error([(accelerated[0].place("law"), cause)])
    resolved = resolve(loaded)
    problem, plan = resolved.problem, resolved.plan
    if len(problem.product.modes) > 1:
        cause = "the formulas of these curves are for one failure mode. Use `ptsopt optimize` or `ptsopt sweep`"
        raise loaded.origin.error([("mode", cause)])
    Curves.check_folder(out)

    rows: dict[str, list[dict[str, Any]]] = {name: [] for name in CURVES}
    warnings = [NO_MARGIN]
    if problem.has_margin:
        planner = PlanningCurves(problem, resolved.settings, cores(jobs), progress)
        sized = planner.over_censoring()
        marked = [sized[0].score.plan.specimens if sized[0].score else MOST_SPECIMENS]
        methods = planner.over_sample_size(marked + ([plan.specimens] if isinstance(plan, LifeTest) else []))
        own = plan if isinstance(plan, SuccessRun) and success_run.proves(problem, plan) else SuccessRun(1)
        runs = planner.over_lifetime_ratio(
            plan.failures_allowed if isinstance(plan, SuccessRun) else 0, [own.lifetimes]
        )
        rows = {
            "methods": [_methods_row(problem, point) for point in methods],
            "censoring": [_censoring_row(problem, point) for point in sized],
            "success_runs": [_run_row(problem, point) for point in runs],
        }
        warnings = list(_warnings(problem, sized))
    content = {
        "format": 1,
        "version": version(),
        "seed": resolved.settings.seed,
        "safety_distance": problem.safety_distance,
        "rule": problem.rule,
        "target": resolved.settings.target,
        **rows,
        "notes": resolved.notes,
        "warnings": [*study_warnings(resolved), *warnings],
        "study": resolved.study.to_dict(),
    }
    return Curves(plain(content)).delivered(out, progress)


def _methods_row(problem: Problem, point: Methods) -> dict[str, Any]:
    score = point.score
    return {
        "specimens": score.plan.specimens,
        "bootstrap": score.p_ts["bootstrap"],
        "equation_41": point.likelihood_formula,
        "test_simulation": score.p_ts["fisher"],
        "test_simulation_at_s_0": score.null_pass_rate["fisher"],
        "sample_quantile": point.sample_quantile,
        "sample_quantile_error": point.sample_quantile_error,
        "equation_27": point.sample_quantile_formula,
        "p_ts": score.p_ts[problem.rule],
        "standard_error": score.standard_error,
        "iterations": score.iterations,
        **_effort(problem, score),
    }


def _censoring_row(problem: Problem, point: Sized) -> dict[str, Any]:
    score, runnable = point.score, point.rigs_needed <= problem.lab.rig_limit
    level = score.plan.levels[0] if score and isinstance(score.plan, LifeTest) else None
    obstacles = _obstacles(problem, score) if runnable else [f"needs {point.rigs_needed:,} rigs at once"]
    return {
        "stopped_by": point.stopping.by,
        "censored_share": point.stopping.censored,
        "specimens": level and level.specimens,
        "failures": level and level.failures,
        "runout": level and level.runout,
        "p_ts": score and score.merit,
        "standard_error": score and score.standard_error,
        "pass_rate_at_s_0": score and score.null_pass_rate[problem.rule],
        "iterations": score and score.iterations,
        **_effort(problem, score if runnable else None),
        "specimens_by_equation_41": point.by_formula,
        "remark": ", ".join(obstacles),
    }


def _run_row(problem: Problem, point: Run) -> dict[str, Any]:
    plan = point.plan
    return {
        "lifetimes": plan.lifetimes,
        "test_time": success_run.as_level(problem, plan).runout,
        "specimens": plan.specimens,
        "failures_allowed": plan.failures_allowed,
        "confidence": point.confidence,
        "p_ts": point.p_ts,
        **_effort(problem, point.score),
        "remark": ", ".join(_obstacles(problem, point.score)),
    }


def _effort(problem: Problem, score: Score | None) -> dict[str, float | None]:
    hours = score.hours if score and problem.lab.life_per_hour else None
    return {
        "cost": score and score.cost.median,
        "cost_upper": score and score.cost.upper,
        "hours": hours and hours.median,
        "hours_upper": hours and hours.upper,
    }


def _obstacles(problem: Problem, score: Score | None) -> list[str]:
    if score is None:
        return [f"needs more than {MOST_SPECIMENS:,} specimens"]
    too_many = score.plan.specimens > (problem.lab.max_specimens or math.inf)
    return ["over budget"] * (not score.within_budget) + ["too few specimens exist"] * too_many


def _warnings(problem: Problem, sized: list[Sized]) -> Iterator[str]:
    if not problem.trusts_shape:
        yield "A success run of other than one life trusts the planning scatter, but life.shape_known is not set."
    if problem.lab.inspect_every is not None:
        yield "The sample quantile and equation 27 need exact lives, so those two curves ignore lab.inspect_every."
    risk, scores = 1 - problem.requirement.confidence, [point.score for point in sized if point.score]
    if any(score.null_pass_rate[problem.rule] > risk + 3 * math.sqrt(risk / score.iterations) for score in scores):
        yield (
            f'The rule "{problem.rule}" passes a product that just meets the requirement more often than the '
            'confidence promises, so these tests are too small. "calibrated" holds it.'
        )
