"""A verdict's reason, and the differences from the plan, in the lab's words."""

from typing import Any

from ....models.life.mode import Mode
from ....models.testing.plan import SuccessRun
from ....objectives.judging.deviations import Deviation
from ....objectives.judging.success_verdict import SuccessVerdict
from ....objectives.judging.verdict import LifeVerdict, Ruling
from ...reading.study.resolving import Resolved
from ...reading.study.wording import wording_of
from ...showing.numbers import counted, number, percent, quantity, stated_percent
from ...showing.plan_words import Json, rounded_up


def reason_words(resolved: Resolved, outcome: LifeVerdict | SuccessVerdict, figures: Json) -> str:
    if isinstance(outcome, SuccessVerdict):
        return _success_run_reason(resolved, outcome)
    if outcome.ruling.lack:
        return _lack_words(resolved, outcome, outcome.ruling)
    share = stated_percent(resolved.problem.requirement.reliability)
    estimate, to_reach = ratio_pair(figures)
    text = f"The life that {share} of parts reach in the field is estimated at {estimate} times the required life."
    if to_reach is None:
        return text
    if figures["passed"]:
        return f"{text} It had to reach {to_reach}."
    if figures["life_ratio"] < 1:
        return f"{text} It had to reach {to_reach}: the product itself seems to fall short."
    return f"{text} It had to reach {to_reach}: the product may be good enough, but this test does not prove it."


def ratio_pair(figures: Json) -> tuple[str, str | None]:
    """The estimate and what it had to reach, with enough digits to tell them apart."""
    estimate, to_reach = figures["life_ratio"], figures["critical_life_ratio"]
    if to_reach is None:
        return number(estimate), None
    return told_apart(estimate, to_reach)


def told_apart(value: float, to_reach: float, digits: int = 4) -> tuple[str, str]:
    while digits < 9 and abs(value - to_reach) < 2 * abs(to_reach) * 10.0 ** (1 - digits):
        digits += 1
    return number(value, digits), number(rounded_up(to_reach, digits), digits)


def planning_value(resolved: Resolved, name: str, fitted: Mode) -> dict[str, Any]:
    """The "slope" or the "scatter" as the study states it."""
    wording, planning = wording_of(resolved.study.modes[0]), resolved.problem.product.only
    if name == "slope":
        sign = planning.stresses.only.law.slope_sign
        return {
            "key": planning.stresses.only.law.slope_key,
            "planned": sign * planning.b1[0],
            "fitted": sign * fitted.b1[0],
        }
    power = -1 if wording.scatter_is_shape else 1
    key = "shape" if wording.scatter_is_shape else "sigma"
    return {"key": key, "planned": planning.sigma**power, "fitted": fitted.sigma**power}


def deviation_words(deviation: Deviation, resolved: Resolved, loaded: bool) -> str:
    life, kind, planned, count = resolved.study.life, deviation.kind, deviation.planned, deviation.count
    load = quantity(deviation.load or 0.0, life.load_unit, 5)
    specimens, failures = counted(count, "specimen"), counted(count, "failure")
    lives, due = _span(deviation.span, life.life_unit), quantity(planned or 0.0, life.life_unit, 7)
    end = f"the planned {'end' if isinstance(resolved.plan, SuccessRun) else 'run-out'} of {due}"
    every = f"every {due}"
    if kind == "missing_level":
        return f"There are no results at {load}, where the plan has {counted(int(planned or 0), 'specimen')}."
    if kind == "extra_level":
        return f"{specimens} ran at {load}, which the plan does not have."
    if kind == "load":
        scatter = f" on average ({_span(deviation.span, life.load_unit)})" if len(set(deviation.span or ())) > 1 else ""
        return f"The level planned at {quantity(planned or 0.0, life.load_unit)} ran at {load}{scatter}."
    if kind == "inspections":
        study = f"the study inspects {every}" if planned else "the study has no lab.inspect_every"
        return f"The results place {failures} within intervals of {lives}, but {study}."
    if kind == "found_off_schedule":
        return f"The inspections were due {every}, but found {failures} at {lives}."
    if kind == "not_inspected":
        return (
            f"The study inspects {every}, but the failures lie at other lives, which were taken as exact. If "
            "inspections found them, add a column with the life at which each was last seen intact."
        )

    if kind == "specimens":
        text = f"the results hold {specimens}, not the planned {int(planned or 0):,}."
    elif kind == "stopped_early":
        before = f"before {end}" if planned else "which the plan does not provide for"
        text = f"{specimens} came off as {'run-outs' if count > 1 else 'a run-out'} at {lives}, {before}."
    elif kind == "stopped_late":
        text = f"{specimens} ran on to {lives}, past {end if planned else 'the last failure'}."
    elif kind == "failure_count":
        text = f"the test ended with {failures}, not the planned {int(planned or 0):,}."
    else:
        sizes = _span(deviation.span, "")
        text = f"the run-outs show {counted(count, 'group')} of {sizes}, not groups of {int(planned or 0):,}."
    return f"At {load}, {text}" if loaded else text[0].upper() + text[1:]


def _span(span: tuple[float, float] | None, unit: str) -> str:
    low, high = span or (0.0, 0.0)
    return quantity(high, unit) if number(low, 6) == number(high, 6) else f"{number(low, 6)} to {quantity(high, unit)}"


def _lack_words(resolved: Resolved, outcome: LifeVerdict, ruling: Ruling) -> str:
    if ruling.lack == "levels":
        return (
            "All specimens ran at one load, which is not the field load, so the slope cannot be estimated. Test at a "
            "second load, or set life.slope_known = true if you can trust the planning slope."
        )
    if ruling.lack == "failures":
        failures, needed = outcome.run.data.failures, ruling.knowledge[0].location_coefficients + 1
        text = f"The test saw {counted(failures, 'failure')}, and a fit needs at least {needed}. Run it longer."
        meant = " If it was a success run, say so in [plan] with failures_allowed and lifetimes."
        return text + (meant if resolved.plan is None else "")
    if ruling.lack == "failed_levels":
        return "Only one load saw failures, so the slope cannot be estimated. Run another level until some fail."
    return (
        "The results have no finite estimate: the failures do not scatter about the life line, as when the same "
        "inspection finds them all. It takes finer inspections, or lives with more digits."
    )


def _success_run_reason(resolved: Resolved, outcome: SuccessVerdict) -> str:
    plan, required = resolved.plan, stated_percent(resolved.problem.requirement.confidence)
    assert isinstance(plan, SuccessRun)
    data, allowed = outcome.inspections.data, outcome.failures_allowed
    end = quantity(outcome.end, resolved.study.life.life_unit)
    text = f"{outcome.failures:,} " if outcome.failures else "None "
    text += f"of the {counted(data.specimens, 'specimen')} failed by {end}"
    if allowed is None:
        if outcome.confidence(0) >= resolved.problem.requirement.confidence:
            reached = confidence_words(outcome.confidence(plan.failures_allowed))
            return (
                f"{text}, but the plan allows {counted(plan.failures_allowed, 'failure')}, and so gives a confidence "
                f"of only {reached}, not {required}. Correct [plan]."
            )
        best = confidence_words(outcome.confidence(0))
        return f"{text}. Even without a failure, this run gives a confidence of only {best}, not {required}."
    text += f", and {f'{allowed:,} may' if allowed else 'none may'}."
    if allowed < plan.failures_allowed:
        text += f" The plan allows {plan.failures_allowed:,}, but as it was run that would fall short of {required}."
    if outcome.end > outcome.planned_end:
        planned = quantity(outcome.planned_end, resolved.study.life.life_unit)
        text += f" The planned {planned} would fall short of {required}, so the further time counts, with its failures."
    if data.failures > outcome.failures:
        text += f" The {counted(data.failures - outcome.failures, 'later failure')} cannot count against it."
    return text


def confidence_words(confidence: float) -> str:
    """Never rounded up to a figure that it misses."""
    return percent(int(confidence * 1e4 + 1e-5) / 1e4, 2)
