"""Plans and passes in the lab's words. They are made from the JSON of a result, so that a stored one reads the same."""

import math
from collections.abc import Mapping
from typing import Any

from ...objectives.success.rules import RULES
from .numbers import counted, duration, money, number, percent, quantity, stated_percent

Json = Mapping[str, Any]

PICK_TITLES = {"cheapest": "Cheapest", "fastest": "Fastest", "best": "Most likely to pass"}
TEXTBOOK_TITLES = {
    "two_equal": "Two levels, equal shares",
    "three_equal": "Three levels, equal shares",
    "meeker_hahn": "Meeker and Hahn's 4:2:1",
}


def is_success_run(scored: Json) -> bool:
    return "failures_allowed" in scored["plan"]


def chance(scored: Json) -> float:
    """What plans are ranked and plotted by: P_ts under the study's rule, averaged if the search is robust."""
    return scored.get("p_ts_averaged", scored["p_ts"][scored["rule"]])


def is_free(study: Json) -> bool:
    """Whether nothing has a price, so that specimens stand in for cost."""
    return not any(value for key, value in study["cost"].items() if key != "currency")


def stop_words(scored: Json, study: Json, level: int) -> str:
    """When the specimens of a level come off the rig: "to failure", "stopped at 100,000 cycles"."""
    plan, unit = scored["plan"], study["life"]["life_unit"]
    if is_success_run(scored):
        return f"run for {quantity(rounded_up(scored['test_time']), unit)}"
    if plan.get("sudden_death"):
        return f"in groups of {plan['sudden_death'][level]}, each stopped at its first failure"
    if plan["failures"] and plan["failures"][level] < plan["specimens"][level]:
        return f"stopped at the {_ordinal(plan['failures'][level])} failure"
    if plan["runout"] and plan["runout"][level]:
        return f"stopped at {quantity(plan['runout'][level], unit, 8)}"
    return "to failure"


def level_words(scored: Json, study: Json) -> list[str]:
    """A phrase for each level."""
    plan, life = scored["plan"], study["life"]
    phrases = []
    for level, count in enumerate(plan["specimens"]):
        where = "" if life["law"] == "none" else " under the field loads"
        if plan["loads"]:
            where = f" at {quantity(plan['loads'][level], life['load_unit'], 8)}"
        specimens = f"{count:,}" if level else counted(count, "specimen")
        phrases.append(f"{specimens}{where}, {stop_words(scored, study, level)}")
    return phrases


def plan_words(scored: Json, study: Json) -> str:
    """Such as: 23 specimens at 200 MPa, to failure; 44 at 95 MPa, stopped at 100,000 cycles."""
    text = "; ".join(level_words(scored, study))
    if is_success_run(scored):
        allowed = scored["plan"]["failures_allowed"]
        return f"{text}, with {f'at most {allowed:,}' if allowed else 'no'} failure{'s' if allowed > 1 else ''}"
    every = study["lab"].get("inspect_every")
    return f"{text}; inspected every {quantity(every, study['life']['life_unit'])}" if every else text


def pass_words(scored: Json, study: Json) -> str:
    """What counts as a pass."""
    requirement, rule = study["requirement"], scored["rule"]
    if is_success_run(scored):
        allowed = scored["plan"]["failures_allowed"]
        outcome = f"at most {allowed:,} of the specimens fail{'s' * (allowed == 1)}" if allowed else "no specimen fails"
        return f"The test passes if {outcome} before the end."
    life = f"the life that {stated_percent(requirement['reliability'])} of parts reach in the field"
    critical = scored["critical_value"]
    if rule == "bootstrap":
        ratio = number(rounded_up(scored["critical_life_ratio"], 4))
        return f"The test passes if {life}, as fitted to the results, is at least {ratio} times the required life."
    if rule == "calibrated":
        return (
            f"The test passes if {life}, as fitted to the results, exceeds the required life by at least "
            f"{number(rounded_up(critical, 3))} standard errors, on a log scale."
        )
    if RULES[rule].simulated:
        return (
            f"The test passes if the results show that {life} exceeds the required life, with a "
            f"{RULES[rule].title} of at least {number(rounded_up(critical, 3))}. `ptsopt verdict` works it out."
        )
    bound = {"fisher": "Fisher", "fisher_rba": "bias-adjusted Fisher", "likelihood_ratio": "likelihood-ratio"}[rule]
    return (
        f"The test passes if the {stated_percent(requirement['confidence'])} lower {bound} bound on {life} reaches "
        "the required life."
    )


def requirement_words(study: Json) -> str:
    requirement, life = study["requirement"], study["life"]
    what = "the field load spectrum"
    if "spectrum" not in requirement and "safety_distance" in requirement:
        what = "the required life"
    elif "spectrum" not in requirement:
        what = quantity(requirement["life"], life["life_unit"])
        what += f" at {quantity(requirement['load'], life['load_unit'])}" if "load" in requirement else ""
    share, confidence = stated_percent(requirement["reliability"]), stated_percent(requirement["confidence"])
    return f"{share} of parts must outlive {what}, shown with {confidence} confidence."


def margin_words(safety_distance: float) -> str:
    ratio = 1 / (1 - safety_distance) if safety_distance < 1 else math.inf
    times = f"{number(ratio, 3)} times" if math.isfinite(ratio) else "far more than"
    return (
        f"By the planning values the product lasts {times} the required life (safety distance s = "
        f"{number(round(safety_distance, 3))})."
    )


def cost_words(scored: Json, study: Json) -> str:
    currency = study["cost"]["currency"]
    return _with_upper(money(scored["cost"]["median"], currency), money(scored["cost"]["upper"], currency), study)


def hours_words(scored: Json, study: Json) -> str:
    hours = scored["hours"]
    return _with_upper(duration(hours["median"]), duration(hours["upper"]), study) if hours else "not known"


def saving_words(saving: Json, study: Json) -> str:
    """What the recommendation saves against another plan, or what more it takes."""
    cost, hours = saving["cost"], saving["hours"]
    if not (cost or hours or saving["specimens"]):
        return "takes just as much"
    if is_free(study):
        parts = [
            f"{'saves' if saving['specimens'] >= 0 else 'needs a further'} "
            f"{counted(abs(saving['specimens']), 'specimen')}"
        ]
    else:
        amount = money(abs(cost), study["cost"]["currency"])
        parts = [f"saves {amount}" if cost >= 0 else f"costs {amount} more"]
    if hours:
        parts.append(f"is {duration(abs(hours))} {'faster' if hours > 0 else 'slower'}")
    return " and ".join(parts)


def success_run_words(result: Json) -> str:
    """The answer to "why not just a zero-failure test?"."""
    run, study = result["success_run"], result["study"]
    scored = run["score"]
    if scored is None:
        return (
            f"A zero-failure test of one required life would need {counted(run['specimens'], 'specimen')}, and pass "
            "with a chance of "
            f"{percent(run['p_ts'])}."
        )
    efforts = [] if is_free(study) else [f"cost {money(scored['cost']['median'], study['cost']['currency'])}"]
    efforts += [f"take {duration(scored['hours']['median'])}"] if scored["hours"] else []
    obstacles = {
        "budget": "it is over budget",
        "specimens": "there are not that many specimens",
        "loads": "the lab cannot set the field loads",
    }
    text = f"The smallest valid zero-failure test of one required life is {'; '.join(level_words(scored, study))}. "
    text += f"It would {' and '.join(efforts)}, and" if efforts else "It would"
    text += f" pass with a chance of {percent(run['p_ts'])}"
    return text + (f"; {', and '.join(obstacles[name] for name in run['obstacles'])}." if run["obstacles"] else ".")


def rounded_up(value: float, digits: int = 5) -> float:
    """A figure that must be reached is never printed lower than it is."""
    if value == 0:
        return 0.0
    step = 10.0 ** (math.floor(math.log10(abs(value))) - digits + 1)
    return math.ceil(value / step - 1e-7) * step


def _with_upper(median: str, upper: str, study: Json) -> str:
    if median == upper:
        return median
    return f"{median}; at most {upper} in {stated_percent(study['budget']['certainty'])} of cases"


def _ordinal(count: int) -> str:
    suffix = "th" if 10 <= count % 100 <= 20 else {1: "st", 2: "nd", 3: "rd"}.get(count % 10, "th")
    return f"{count:,}{suffix}"
