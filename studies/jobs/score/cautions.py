"""What a user must know before relying on a study or a scored plan."""

import math
from collections.abc import Iterator

from ....models.testing.plan import LifeTest, SuccessRun
from ....objectives.problem import Problem
from ....objectives.success import success_run
from ....objectives.success.score import Score
from ....optimizer.rescoring.examination import Examination
from ...reading.study.resolving import Resolved
from ...showing.numbers import counted, duration, number, percent, stated_percent
from .scored_json import value_name

_LONG_HOURS = 2 * 8766


def study_warnings(resolved: Resolved) -> Iterator[str]:
    problem, requirement = resolved.problem, resolved.problem.requirement
    yield from resolved.warnings
    if any(
        stress.law.falling * b1 < 0
        for mode in problem.product.modes
        for stress, b1 in zip(mode.stresses.each, mode.b1, strict=False)
    ):
        yield "life.slope is positive, so life rises with the load. If it should fall, give the slope a minus sign."
    life = resolved.study.life
    if life.knee_load and life.miner != "elementary" and (life.reference_load or math.inf) < life.knee_load:
        yield (
            "life.reference_load is below the knee. Its life is read as a point on the steep line, extended, and not "
            "as the true life at that load. If it is the true life, give a point above the knee."
        )
    if requirement.reliability < 0.5 or requirement.confidence < 0.5:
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


def plan_warnings(problem: Problem, score: Score) -> Iterator[str]:
    plan, lab, risk = score.plan, problem.lab, 1 - problem.requirement.confidence
    if lab.max_specimens is not None and plan.specimens > lab.max_specimens:
        yield f"The plan needs {plan.specimens:,} specimens, but lab.max_specimens is {lab.max_specimens:,}."
    loads = [level.load for level in plan.levels] if isinstance(plan, LifeTest) else [plan.load]
    if problem.product.accelerated and len(lab.controls) == 1 and lab.controls[0].load_range:
        for load in (load for load in loads if load is not None and not lab.can_set(load)):
            step = number(lab.controls[0].load_step or 0, 6)
            yield f"The load {number(load, 6)} is not on the lab's steps of {step}."
    if math.isinf(problem.budget.hours) and score.hours.median > _LONG_HOURS:
        yield f"The test would take {duration(score.hours.median)}. Give budget.hours to rule out such plans."
    if isinstance(plan, SuccessRun):
        yield from _success_run_warnings(problem, plan)
    else:
        rate = score.null_pass_rate[problem.rule]
        if rate > risk + 2 * math.sqrt(risk * (1 - risk) / score.iterations):
            yield (
                f'The rule "{problem.rule}" passes a product that just meets the requirement {percent(rate)} of the '
                f"time with this plan, not the {stated_percent(risk)} that the confidence promises. "
                'The rule "calibrated" keeps that promise.'
            )
        cause = "too few specimens fail. Run it longer, or with more specimens"
        if lab.inspect_every is not None:
            cause = (
                "too few specimens fail, or too many between the same two inspections. Run it longer, or inspect "
                "more often"
            )
        if score.inconclusive >= 0.02:
            yield f"In {percent(score.inconclusive)} of cases there is no verdict, which counts as not passed: {cause}."
        elif score.null_inconclusive > score.inconclusive + 0.1:
            yield (
                "The bar for a pass is low, and P_ts flattered, as a product that just meets the requirement gives "
                f"no verdict in {percent(score.null_inconclusive, 0)} of cases: {cause}."
            )


def uncertainty_warnings(problem: Problem, score: Score, examined: Examination) -> Iterator[str]:
    sensitivity = examined.sensitivity
    if sensitivity is None:
        return
    risk = 1 - problem.requirement.confidence
    if sensitivity.chance_of_no_margin >= 0.05:
        yield (
            f"Within the uncertainty, there is a {percent(sensitivity.chance_of_no_margin, 0)} chance that the "
            "product misses the requirement."
        )
    if examined.what_ifs.corner.pass_rate > 1.25 * risk + 3 * math.sqrt(risk / score.iterations):
        yield (
            "If slope and scatter lie at the worst ends of their ranges, a product that just meets the requirement "
            f"passes {percent(examined.what_ifs.corner.pass_rate, 0)} of the time, not {stated_percent(risk)}: "
            "the verdict leans on the planning values."
        )


def _success_run_warnings(problem: Problem, plan: SuccessRun) -> Iterator[str]:
    if not success_run.proves(problem, plan):
        needed = success_run.specimens_needed(problem, plan.failures_allowed, plan.lifetimes, plan.load)
        enough = f"{counted(needed, 'specimen')}, or a longer run" if needed < 1e9 else "a far longer run"
        yield (
            f"This success run reaches a confidence of {percent(success_run.confidence(problem, plan))}, short of "
            f"{stated_percent(problem.requirement.confidence)}, so it cannot prove the requirement and its P_ts is 0. "
            f"It needs {enough}."
        )
    if plan.lifetimes != 1 and not problem.trusts_shape:
        yield "A run of other than one life trusts the planning scatter, but life.shape_known is not set."
    if plan.load is not None and problem.needs_slope([plan.load]) and not problem.trusts_slope:
        yield "A success run away from the field loads trusts the planning slope, but life.slope_known is not set."
