"""Scores as JSON. These fields are a promise to users' programs: add to them, but never change one."""

import math
from dataclasses import asdict
from typing import Any

from ....models.testing.plan import Plan, SuccessRun
from ....objectives.problem import Problem
from ....objectives.success import success_run
from ....objectives.success.bootstrap import Simulation
from ....objectives.success.score import Score, typical_timetable
from ....objectives.success.sensitivity import Sensitivity


def plan_json(problem: Problem, plan: Plan) -> dict[str, Any]:
    accelerated = problem.product.law.accelerated
    if isinstance(plan, SuccessRun):
        return {
            "loads": [plan.load] if accelerated and plan.load is not None else None,
            "specimens": [plan.specimens],
            "runout": None,
            "failures": None,
            "failures_allowed": plan.failures_allowed,
            "lifetimes": plan.lifetimes,
        }
    levels, censoring = plan.levels, plan.censoring
    runouts = [level.runout if math.isfinite(level.runout) else None for level in levels]
    return {
        "loads": [level.load for level in levels] if accelerated else None,
        "specimens": [level.specimens for level in levels],
        "runout": runouts if censoring in ("none", "time") else None,
        "failures": [level.failures for level in levels] if censoring == "failures" else None,
        **({"sudden_death": [level.group for level in levels]} if censoring == "sudden_death" else {}),
    }


def scored_json(problem: Problem, score: Score) -> dict[str, Any]:
    scored = {
        "plan": plan_json(problem, score.plan),
        "rule": problem.rule,
        "p_ts": dict(score.p_ts),
        **({"p_ts_averaged": score.merit} if problem.robust else {}),
        "standard_error": score.standard_error,
        "inconclusive": score.inconclusive,
        "pass_rate_at_s_0": score.null_pass_rate[problem.rule],
        "cost": asdict(score.cost),
        "hours": asdict(score.hours) if problem.lab.life_per_hour else None,
        "within_budget": score.within_budget,
        "iterations": score.iterations,
    }
    if isinstance(score.plan, SuccessRun):
        time = success_run.as_level(problem, score.plan).runout
        return scored | {"confidence": success_run.confidence(problem, score.plan), "test_time": time}
    return scored | {
        "fisher_pass_rate_at_s_0": score.null_pass_rate["fisher"],
        "critical_value": score.critical[problem.rule],
        "critical_life_ratio": math.exp(min(score.critical["bootstrap"], 700)),
    }


def details_json(
    problem: Problem, score: Score, simulation: Simulation, sensitivity: Sensitivity | None
) -> dict[str, Any]:
    """What the report draws for a pick. Levels and rigs count from 0; times are hours, or life units without them."""
    speed = problem.lab.life_per_hour or 1.0
    return {
        "schedule": [
            {**asdict(batch), "start": batch.start / speed, "end": batch.end / speed}
            for batch in typical_timetable(problem, score.plan, simulation)
        ],
        "distributions": score.histogram and asdict(score.histogram),
        "sensitivity": sensitivity and asdict(sensitivity),
    }


def model_json(problem: Problem) -> dict[str, Any]:
    """The planning values in the terms of the method, and the spectrum after any what-if scaling."""
    product, spectrum = problem.product, problem.requirement.spectrum
    return {
        "b0": product.b0,
        "b1": product.b1,
        "sigma": product.sigma,
        "margin": problem.margin,
        "spectrum": {"loads": spectrum.loads, "amounts": spectrum.amounts},
    }
