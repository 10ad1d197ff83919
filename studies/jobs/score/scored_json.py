"""Scores as JSON. These fields are a promise to users' programs: add to them, but never change one."""

import math
from dataclasses import asdict
from typing import Any

from ....models.life.stresses import Load
from ....models.life.uncertainty import Value, values_of
from ....models.testing.plan import Plan, SuccessRun
from ....objectives.problem import Problem
from ....objectives.success import success_run
from ....objectives.success.modes import UNSEEN, failures_of_modes
from ....objectives.success.score import Score, typical_timetable
from ....objectives.success.second_stage import second_stage
from ....objectives.success.simulation import Simulation
from ....objectives.success.what_ifs import Corner
from ....optimizer.rescoring.examination import Alternative, Alternatives, Examination
from ....optimizer.rescoring.limiting_mode import SCATTER_TOLERANCE, SLOPE_TOLERANCE, LimitingMode


def load_json(problem: Problem, load: Load) -> Any:
    """A plain number for one stress, and else a number for each name."""
    stresses = problem.product.stresses.each
    return load if len(stresses) == 1 else {stress.name: value for stress, value in zip(stresses, load, strict=True)}


def value_name(problem: Problem, value: Value) -> str:
    """Such as "slope"; among several stresses "slope.humidity", and among several modes "pitting.slope"."""
    mode = problem.product.modes[value.mode]
    term = [*(stress.name for stress in mode.stresses.each), "interaction"][value.term]
    several = value.kind == "slope" and mode.stresses.terms > 1
    return ".".join([mode.name] * (len(problem.product.modes) > 1) + [value.kind] + [term] * several)


def plan_json(problem: Problem, plan: Plan) -> dict[str, Any]:
    """With the keys of [plan]. `specimens` is that of all stages."""
    if (stages := plan.stages) is None:
        return _levels_json(problem, plan)
    when = {"stages": stages.added} if stages.added else {"looks": stages.looks}
    return _levels_json(problem, plan) | when | {"spending": stages.spending, "give_up": stages.give_up}


def _levels_json(problem: Problem, plan: Plan) -> dict[str, Any]:
    accelerated = problem.product.accelerated
    if isinstance(plan, SuccessRun):
        return {
            "loads": [load_json(problem, plan.load)] if accelerated and plan.load is not None else None,
            "specimens": [plan.specimens],
            "runout": None,
            "failures": None,
            "failures_allowed": plan.failures_allowed,
            "lifetimes": plan.lifetimes,
        }
    levels, censoring = plan.levels, plan.censoring
    runouts = [level.runout if math.isfinite(level.runout) else None for level in levels]
    return {
        "loads": [load_json(problem, level.load) for level in levels] if accelerated else None,
        "specimens": [level.specimens for level in levels],
        "runout": runouts if censoring in ("none", "time") else None,
        "failures": [level.failures for level in levels] if censoring == "failures" else None,
        **({"sudden_death": [level.group for level in levels]} if censoring == "sudden_death" else {}),
    }


def scored_json(problem: Problem, score: Score, examined: Examination | None = None) -> dict[str, Any]:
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
        **({"stages": _stages_json(problem, score), "mean_cost_at_s_0": score.null_cost} if score.stages else {}),
        **({"modes": _modes_json(problem, score.plan)} if len(problem.product.modes) > 1 else {}),
        **({"what_if": what_if_json(problem, examined)} if examined else {}),
    }
    if isinstance(score.plan, SuccessRun):
        time = success_run.as_level(problem, score.plan).runout
        return (
            scored
            | {"confidence": success_run.confidence(problem, score.plan), "test_time": time}
            | ({"second_stage": _second_stage_json(problem, score.plan)} if examined else {})
        )
    return scored | {
        "fisher_pass_rate_at_s_0": score.null_pass_rate["fisher"],
        "critical_value": score.critical[problem.rule],
        "critical_life_ratio": math.exp(min(score.critical["bootstrap"], 700)),
    }


def _stages_json(problem: Problem, score: Score) -> list[dict[str, Any]]:
    return [asdict(look) | {"hours": look.hours if problem.lab.life_per_hour else None} for look in score.stages]


def _second_stage_json(problem: Problem, plan: SuccessRun) -> dict[str, Any] | None:
    found = second_stage(problem, plan)
    return found and {
        "added": found.added,
        "confidence": found.confidence,
        "plan": plan_json(problem, found.kept),
        "p_ts": found.kept_p_ts,
    }


def _modes_json(problem: Problem, plan: Plan) -> dict[str, Any]:
    shares, failures = problem.requirement.field_shares(problem.product), failures_of_modes(problem, plan)
    return {
        mode.name: {"expected_failures": seen, "share_of_field_failures": share, "unseen": seen.sum() < UNSEEN}
        for mode, seen, share in zip(problem.product.modes, failures, shares, strict=True)
    }


def what_if_json(problem: Problem, examined: Examination) -> dict[str, Any]:
    found = examined.what_ifs
    return {
        "twice_the_life": found.twice_the_life,
        "four_times_the_life": found.four_times_the_life,
        "worst_pass_rate_at_s_0": found.corner.pass_rate,
        "worst_corner": corner_json(problem, found.corner),
        "other_distribution": asdict(found.other_distribution),
        "curved_line": asdict(found.curved_line),
        "holds_for_a_better_product": examined.better is None,
        "better_life_p_ts": examined.better,
        "iterations": found.iterations,
    }


def corner_json(problem: Problem, corner: Corner) -> dict[str, Any]:
    """The true values as the study would state them. `factors` has each slope and σ over its planning value."""
    planned = _as_planned(problem)
    return _stated(problem, corner.values) | {
        "factors": {
            value_name(problem, value): true / planned[value] if planned[value] else None
            for value, true in corner.values.items()
        },
        "trusted": [value_name(problem, value) for value in corner.trusted],
        "only_mode": None if corner.alone is None else problem.product.modes[corner.alone].name,
        "standard_error": corner.standard_error,
    }


def _as_planned(problem: Problem) -> dict[Value, float]:
    """Each b1 and σ of the field modes."""
    return {
        value: float(own)
        for index, mode in enumerate(problem.product.modes)
        for value, own in zip(values_of(index, len(mode.b1))[1:], (*mode.b1, mode.sigma), strict=True)
        if mode.in_field
    }


def _stated(problem: Problem, values: dict[Value, float]) -> dict[str, float]:
    def stated(value: Value, true: float) -> float:
        mode = problem.product.modes[value.mode]
        if value.kind == "slope":
            return true * mode.stresses.slope_signs[value.term]
        worded = problem.uncertainty and problem.uncertainty.values.wordings[value.mode].scatter_is_shape
        return 1 / true if worded or mode.distribution.has_shape else true

    return {value_name(problem, value): stated(value, true) for value, true in values.items()}


def alternatives_json(problem: Problem, alternatives: Alternatives) -> dict[str, Any]:
    def scored(found: Alternative | None) -> dict[str, Any] | None:
        return found and scored_json(found.problem, found.score) | {"worst_pass_rate_at_s_0": found.corner.pass_rate}

    return {
        "safe_alternative": scored(alternatives.safe),
        "without_tolerances": scored(alternatives.unaided),
        "limiting_mode": alternatives.limiting_mode and _limiting_json(problem, alternatives.limiting_mode),
    }


def _limiting_json(problem: Problem, mode: LimitingMode) -> dict[str, Any]:
    slope = SLOPE_TOLERANCE if problem.product.modes[mode.index].b1.any() else None
    tolerances = {"slope_tolerance_share": slope, "scatter_tolerance": SCATTER_TOLERANCE}
    return {
        "name": problem.product.modes[mode.index].name,
        "share_of_variance": mode.share_of_variance,
        "expected_failures": mode.expected_failures,
        "helps": {
            "tolerance": mode.tolerance and tolerances | {"p_ts": mode.tolerance.p_ts},
            "load": mode.load and asdict(mode.load) | {"load": load_json(problem, mode.load.load)},
            "specimens": mode.specimens and {"specimens": mode.specimens.specimens, "p_ts": mode.specimens.p_ts},
        },
    }


def details_json(problem: Problem, score: Score, simulation: Simulation, examined: Examination) -> dict[str, Any]:
    """What the report draws for a pick. Levels and rigs count from 0; times are hours, or life units without them."""
    return {
        "schedule": list(map(asdict, typical_timetable(problem, score.plan, simulation))),
        "distributions": score.histogram and asdict(score.histogram),
        "sensitivity": _sensitivity_json(problem, examined),
        "over_life": [{"life_factor": factor, "p_ts": p_ts} for factor, p_ts in examined.what_ifs.over_life],
    }


def _sensitivity_json(problem: Problem, examined: Examination) -> dict[str, Any] | None:
    found, corner = examined.sensitivity, examined.within_ranges
    if found is None or corner is None:
        return None
    return {
        "ends": {value_name(problem, value): list(map(asdict, ends)) for value, ends in found.ends.items()},
        "averaged": found.averaged,
        "chance_of_no_margin": found.chance_of_no_margin,
        "worst_corner": _stated(problem, _as_planned(problem) | corner.values) | {"pass_rate": corner.pass_rate},
    }


def model_json(problem: Problem) -> dict[str, Any]:
    """The planning values in the terms of the method, and the spectrum after any what-if scaling.

    `b1` is a list where there are several terms. Of several modes, the first three are those of the main one.
    """
    product, spectrum = problem.product, problem.requirement.spectrum
    lines = [
        {"b0": mode.b0, "b1": mode.b1 if len(mode.b1) > 1 else mode.b1[0], "sigma": mode.sigma}
        for mode in product.modes
    ]
    return {
        **lines[problem.main_mode],
        **(
            {"modes": {mode.name: line for mode, line in zip(product.modes, lines, strict=True)}}
            if len(lines) > 1
            else {}
        ),
        "margin": problem.margin,
        "spectrum": {
            "loads": [load_json(problem, load) for load in spectrum.loads.tolist()],
            "amounts": spectrum.amounts,
        },
    }
