"""One scenario, computed just as `score` or `optimize` would: the same on every core and every machine."""

from typing import Any

from ....objectives.success.extrapolation import extrapolation
from ....objectives.success.simulation import pool_to_simulate
from ...errors import InputError
from ...reading.study.loading import load
from ...reading.study.resolving import Resolved, resolve
from ...showing.decision_words import price
from ...showing.plan_words import chance, plan_words, usual
from ...showing.text import Json
from ...version import version
from ..score.job import score_resolved
from .tasks import Task, failed, invalid, outcome_line

_NOT_OF_THE_PLAN = ("safety_distance", "seed", "sensitivity", "notes", "warnings")


def compute(task: Task, threads: int = 1) -> bytes:
    if task.version != version():
        return failed(task.scenario, f"a worker has ptsopt {version()}, not {task.version}")
    try:
        resolved = resolve(load(task.study))
        resolved = resolved.as_released() if task.as_released else resolved
        outcome = (_scored if task.scores_plan else _optimized)(resolved, threads)
    except InputError as error:
        return invalid(task.scenario, error)
    except Exception as error:  # one scenario must not cost the others
        return failed(task.scenario, f"{type(error).__name__}: {error}")
    outcome["warnings"] = [*task.warnings, *outcome["warnings"]]
    return outcome_line(task.scenario, **outcome, safety_distance=round(resolved.problem.safety_distance, 12))


def _scored(resolved: Resolved, threads: int) -> dict[str, Any]:
    content = score_resolved(resolved, threads).to_dict()
    scored = {key: value for key, value in content.items() if key not in _NOT_OF_THE_PLAN}
    assert resolved.plan is not None
    return {
        "status": "scored",
        **_plan_fields(scored, resolved.study.to_dict(), content["sensitivity"]),
        "extrapolation": extrapolation(resolved.problem, resolved.plan),
        "warnings": content["warnings"],
    }


def _optimized(resolved: Resolved, threads: int) -> dict[str, Any]:
    from ..optimize.job import optimize_resolved  # Optuna is slow to import, and scoring does without it

    with pool_to_simulate(resolved.problem, threads) as pool:
        result = optimize_resolved(resolved, threads, pool=pool).to_dict()
    study, picks, name = result["study"], result["picks"], result["recommended"]
    beyond = [remedy["score"] for remedy in result["remedies"] if chance(remedy["score"]) >= study["search"]["target"]]
    least = min(beyond, key=lambda scored: price(scored, study), default=None)
    return {
        "status": result["status"],
        "reason": " ".join(result["advice"]) or None,
        **(_plan_fields(picks[name], study, result["details"][name]["sensitivity"]) if name else {}),
        "p_ts_best": picks["best"] and chance(picks["best"]),
        "to_target": picks["cheapest"] and _point(picks["cheapest"]),
        "beyond_limits": least and _point(least),
        "front": [_point(scored) for scored in result["front"]],
        "warnings": result["warnings"],
    }


def _plan_fields(scored: Json, study: Json, sensitivity: Json | None) -> dict[str, Any]:
    return {
        "score": scored,
        "plan_in_words": plan_words(scored, study),
        "p_ts_averaged": sensitivity and sensitivity["averaged"],
        "chance_of_no_margin": sensitivity and sensitivity["chance_of_no_margin"],
    }


def _point(scored: Json) -> dict[str, Any]:
    return {
        "p_ts": chance(scored),
        "cost": scored["cost"][usual(scored)],
        "hours": scored["hours"] and scored["hours"][usual(scored)],
        "specimens": sum(scored["plan"]["specimens"]),
        "within_budget": scored["within_budget"],
    }
