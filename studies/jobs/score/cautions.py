"""What a user must know before relying on a study or a scored plan."""

import math
from collections.abc import Iterator

from ....models.life.product import fraction_of_first
from ....models.testing.plan import LifeTest, SuccessRun
from ....objectives.problem import Problem
from ....objectives.success import success_run
from ....objectives.success.rules import SAFE_RULE
from ....objectives.success.score import Score
from ...reading.study.resolving import Resolved
from ...showing import study_view
from ...showing.load_words import load_words
from ...showing.numbers import (
    counted,
    number,
    percent,
    quantity,
    rough_duration,
    rough_percent,
    rounded_up,
    stated_percent,
)
from ...showing.plan_words import CANNOT_PROVE, failures_allowed_words
from ...showing.text import Json
from .scored_json import value_name

_LONG_HOURS = 2 * 8766
_NEARLY_ALL = 0.8


def study_warnings(resolved: Resolved) -> Iterator[str]:
    problem, requirement = resolved.problem, resolved.problem.requirement
    yield from resolved.warnings
    study = resolved.study.to_dict()
    yield from dict.fromkeys(_curve_warnings(study))
    if (
        requirement.reliability < 0.5 and study_view.requirement(study).key == "reliability"
    ) or requirement.confidence < 0.5:
        yield (
            f"The requirement is read as {stated_percent(requirement.reliability)} reliability with "
            f"{stated_percent(requirement.confidence)} confidence, which is unusually low. Check both."
        )
    if resolved.settings.iterations * (1 - requirement.confidence) < 50 - 1e-6:
        yield (
            f"{resolved.settings.iterations:,} iterations are too few to place the critical value at this confidence. "
            f"Use at least {math.ceil(50 / (1 - requirement.confidence) - 1e-6):,}."
        )
    if problem.uncertainty:
        for varied, span in problem.uncertainty.varied.items():
            name, value = value_name(problem, varied), problem.uncertainty.values.planned[varied]
            if not span.low - 1e-9 * abs(value) <= value <= span.high + 1e-9 * abs(value):
                yield (
                    f"uncertainty.{name}, {number(span.low)} to {number(span.high)}, does not hold the planning value "
                    f"of {number(value)}. A range is in the unit of the matching [life] key."
                )


def _curve_warnings(study: Json) -> Iterator[str]:
    for stress in (stress for mode in study_view.modes(study) for stress in mode.stresses if stress.felt):
        slope, knee = stress.slope or 0, stress.get("knee_load")
        if stress.law.falling * stress.law.slope_sign * slope < 0:
            sign, other = ("positive", "a minus sign") if slope > 0 else ("negative", "without its minus sign")
            yield (
                f"{stress.place(stress.slope_key)} is {sign}, so life rises with the load. If it should fall, give "
                f"the slope {other}."
            )
        bent = stress.get("miner", "elementary") != "elementary" or stress.get("slope_below_knee")
        if knee and bent and (stress.reference_load or math.inf) < knee:
            yield (
                f"{stress.place('reference_load')} is below the knee. Its life is read as a point on the steep line, "
                "extended, and not as the true life at that load. If it is the true life, give a point above the knee."
            )


def plan_warnings(problem: Problem, score: Score, study: Json) -> Iterator[str]:
    plan, lab, risk = score.plan, problem.lab, 1 - problem.requirement.confidence
    if lab.max_specimens is not None and plan.specimens > lab.max_specimens:
        yield f"The plan needs {plan.specimens:,} specimens, but lab.max_specimens is {lab.max_specimens:,}."
    loads = [level.load for level in plan.levels] if isinstance(plan, LifeTest) else [plan.load]
    if problem.product.accelerated and lab.states_loads:
        steps = [control.load_step for control in lab.controls]
        where = "one that the lab can set"
        if lab.conditions is None and not lab.avoid and any(steps):
            where = f"on the lab's steps of {' and '.join(number(step, 6) for step in steps if step)}"
        for load in (load for load in loads if load is not None and not lab.can_set(load)):
            yield f"The load {load_words(load, study)} is not {where}."
    if math.isinf(problem.budget.hours) and score.usual_hours > _LONG_HOURS:
        yield f"The test would take {rough_duration(score.usual_hours)}. Give budget.hours to rule out such plans."
    if isinstance(plan, SuccessRun):
        yield from _success_run_warnings(problem, plan, study)
    else:
        rate = score.null_pass_rate[problem.rule]
        if rate > risk + 2 * math.sqrt(risk * (1 - risk) / score.iterations):
            yield (
                f'The rule "{problem.rule}" passes a product that just meets the requirement {percent(rate)} of the '
                f"time with this plan, not the {stated_percent(risk)} that the confidence promises. "
                f'The rule "{SAFE_RULE}" keeps that promise.'
            )
        cause = "too few specimens fail. Run it longer, or with more specimens"
        if len(problem.product.field_modes) > 1:
            cause = "too few specimens fail by one of the modes. Add a load that shows it, or give it tolerances"
        elif lab.inspect_every is not None:
            cause = (
                "too few specimens fail, or too many between the same two inspections. Run it longer, or inspect "
                "more often"
            )
        if problem.rule != SAFE_RULE:
            cause += f'; or use the rule "{SAFE_RULE}", which counts a level without failures as evidence'
        yield from _inspection_warnings(problem, plan, study)
        if score.inconclusive >= 0.02:
            yield f"In {percent(score.inconclusive)} of cases there is no verdict, which counts as not passed: {cause}."
        elif score.null_inconclusive > score.inconclusive + 0.1:
            yield (
                "The bar for a pass is low, and P_ts flattered, as a product that just meets the requirement gives "
                f"no verdict in {percent(score.null_inconclusive, 0)} of cases: {cause}."
            )


def _inspection_warnings(problem: Problem, plan: LifeTest, study: Json) -> Iterator[str]:
    """Where a level fails all at once, the safe rule's simulated pass mark is too low."""
    every = problem.lab.inspect_every
    if every is None or problem.rule != SAFE_RULE:
        return
    shares = {load: float(fraction_of_first(problem.product.lives(load), math.log(every))) for load in plan.loads}
    load = max(shares, key=shares.__getitem__)
    if shares[load] >= _NEARLY_ALL:
        where = f" at {load_words(load, study)}" if problem.product.accelerated else ""
        yield (
            f"The inspections are too coarse: {rough_percent(shares[load])} of the specimens{where} fail before the "
            f"first, at {quantity(every, study['life']['life_unit'])}. The pass mark then leans on the planning "
            f"values. Inspect more often{', or lower that load' * bool(where)}."
        )


def _success_run_warnings(problem: Problem, plan: SuccessRun, study: Json) -> Iterator[str]:
    if not success_run.proves(problem, plan):
        outcome = failures_allowed_words(plan.failures_allowed)
        yield (
            f"{CANNOT_PROVE} Even if it ends with {outcome}, it gives a confidence of only "
            f"{percent(success_run.confidence(problem, plan))}, where {stated_percent(problem.requirement.confidence)} "
            "is required, so its P_ts is 0. "
            f"It needs {_enough(problem, plan, study)}."
        )
    if plan.lifetimes != 1 and not problem.trusts_shape:
        yield "A run of other than one life trusts the planning scatter, but has no shape_known or scatter_tolerance."
    if plan.load is not None and any(
        problem.slopes_needed(index, [plan.load])[problem.knowledge[index].estimated_slopes].any()
        for index in problem.product.field_modes
    ):
        yield "A success run away from the field loads trusts a planning slope that has no slope_known or tolerance."


def _enough(problem: Problem, plan: SuccessRun, study: Json) -> str:
    if plan.stages:
        return "more specimens in its stages, or a longer run"
    needed = success_run.specimens_needed(problem, plan.failures_allowed, plan.lifetimes, plan.load)
    lifetimes = float(success_run.lifetimes_needed(problem, plan.specimens, plan.failures_allowed, plan.load))
    time = lifetimes * success_run.required_life(problem, plan.load)
    longer = "a longer run"
    if math.isfinite(time):
        longer = f"a run of {quantity(rounded_up(time, 3), study['life']['life_unit'])}"
    return f"{counted(needed, 'specimen')}, or {longer}" if needed < 1e9 else longer
