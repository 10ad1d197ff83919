"""A search's outcome as the JSON of result.json."""

from dataclasses import asdict
from typing import Any

import numpy as np

from ....models.testing.plan import SuccessRun
from ....objectives.problem import Problem
from ....objectives.success import success_run
from ....objectives.success.score import Score
from ....objectives.success.simulation import Simulation
from ....optimizer.rescoring.agreement import agreement
from ....optimizer.rescoring.optimum import Optimum, Picks
from ....optimizer.rescoring.remedies import fewest_failures
from ....optimizer.settings import REPORTING
from ....optimizer.surrogate.candidates import Figures
from ....optimizer.surrogate.stages import stages_could_help
from ....optimizer.surrogate.success_runs import can_run, smallest_success_run
from ...reading.study.resolving import Resolved
from ...showing.serial import plain
from ...version import version
from ..score.cautions import plan_warnings, study_warnings
from ..score.scored_json import alternatives_json, details_json, model_json, scored_json
from .advice import advice
from .cautions import result_warnings

FORMAT = 1
NOTHING = Optimum((), Picks(), {}, {}, None, (), (), None)


def result_json(resolved: Resolved, optimum: Optimum) -> dict[str, Any]:
    problem, settings, picks = resolved.problem, resolved.settings, optimum.picks

    def scored(score: Score | None) -> dict[str, Any] | None:
        return score and scored_json(problem, score, optimum.examined.get(score))

    picked = {name: score for name in ("best", "cheapest", "fastest") if (score := getattr(picks, name))}
    varied = optimum.examined
    prospect = stages_could_help(problem, picks.recommended) if picks.recommended and settings.stages[1] == 1 else None
    simulation = Simulation(settings.iterations, (settings.seed, REPORTING))
    content = plain(
        {
            "format": FORMAT,
            "version": version(),
            "seed": settings.seed,
            "status": _status(problem, picks),
            "safety_distance": problem.safety_distance,
            "rule": problem.rule,
            "recommended": next((name for name in ("cheapest", "best") if name in picked), None),
            "picks": {name: scored(picked.get(name)) for name in ("best", "cheapest", "fastest")},
            "front": [scored(score) for score in optimum.front],
            "textbook": [
                {"name": name, "score": scored(score), "saving": _saving(problem, score, picks.cheapest)}
                for name, score in optimum.textbook.items()
            ],
            "by_levels": [
                {"levels": levels, "best": scored(found.best), "cheapest": scored(found.cheapest)}
                for levels, found in optimum.by_levels.items()
            ],
            "success_run": _success_run(problem, optimum.smallest_success_run) if problem.has_margin else None,
            "remedies": [
                {
                    "limits": remedy.limits,
                    "score": scored(remedy.score),
                    "fewest_failures": fewest_failures(problem, remedy.score.plan),
                }
                for remedy in optimum.remedies
            ],
            **alternatives_json(problem, optimum.alternatives),
            "without_stages": optimum.without_stages
            and {
                "score": scored(optimum.without_stages),
                "saving": _saving(problem, optimum.without_stages, picks.recommended),
            },
            "stages_could_help": prospect and asdict(prospect),
            "min_failures_per_level": optimum.min_failures_per_level,
            "agreement": agreement(*np.array(optimum.rescored).T) if optimum.rescored else None,
            "details": {
                name: details_json(problem, score, simulation, varied[score]) for name, score in picked.items()
            },
            "notes": resolved.notes,
            "warnings": list(study_warnings(resolved)),
            "model": model_json(problem),
            "study": resolved.study.to_dict(),
        }
    )
    of_picks = {name: list(plan_warnings(problem, score, content["study"])) for name, score in picked.items()}
    return content | {"warnings": result_warnings(content, of_picks), "advice": advice(content)}


def provisional_json(problem: Problem, figures: Figures) -> list[dict[str, float | None]]:
    return [
        {"p_ts": p_ts, "cost": cost, "hours": hours if problem.lab.life_per_hour else None}
        for p_ts, cost, hours in np.transpose([figures.merit, figures.cost, figures.hours]).tolist()
    ]


def _status(problem: Problem, picks: Picks) -> str:
    if not problem.has_margin:
        return "no_margin"
    return "target_reached" if picks.cheapest else "target_out_of_reach" if picks.best else "no_plan"


def _saving(problem: Problem, other: Score | None, recommended: Score | None) -> dict[str, float | None] | None:
    if other is None or recommended is None:
        return None
    return {
        "cost": other.usual_cost - recommended.usual_cost,
        "hours": other.usual_hours - recommended.usual_hours if problem.lab.life_per_hour else None,
        "specimens": other.plan.specimens - recommended.plan.specimens,
    }


def _success_run(problem: Problem, score: Score | None) -> dict[str, Any]:
    """A run past the limit of specimens has no simulated cost, but its size and its P_ts are still exact."""
    plan = score.plan if score else smallest_success_run(problem)
    assert isinstance(plan, SuccessRun)
    obstacles = {
        "budget": score is not None and not score.within_budget,
        "specimens": plan.specimens > (problem.lab.max_specimens or np.inf),
        "loads": not can_run(problem, plan.load),
    }
    return {
        "specimens": plan.specimens,
        "p_ts": success_run.pass_rate(problem, plan, problem.product),
        "obstacles": [name for name, stands in obstacles.items() if stands],
        "score": score and scored_json(problem, score),
    }
