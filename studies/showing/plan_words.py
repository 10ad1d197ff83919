"""Plans and passes in the lab's words. They are made from the JSON of a result, so that a stored one reads the same."""

from ...objectives.success.rules import RULES
from .load_words import load_words
from .numbers import (
    counted,
    in_cases,
    listed,
    number,
    percent,
    quantity,
    rough_duration,
    rough_money,
    rough_percent,
    rounded,
    stated_percent,
)
from .numbers import rounded_up as rounded_up
from .requirement_words import in_own_words, life_name
from .requirement_words import margin_words as margin_words
from .requirement_words import requirement_words as requirement_words
from .study_view import is_accelerated
from .text import Json

PICK_TITLES = {"cheapest": "Cheapest", "fastest": "Fastest", "best": "Most likely to pass"}
TEXTBOOK_TITLES = {
    "two_equal": "Two levels, equal shares",
    "three_equal": "Three levels, equal shares",
    "meeker_hahn": "Meeker and Hahn's 4:2:1",
    "factorial": "Every combination of two loads",
    "one_at_a_time": "One stress lowered at a time",
}
TEXTBOOK_WORDS = {
    "two_equal": "two load levels with equal shares",
    "three_equal": "three load levels with equal shares",
    "meeker_hahn": "three load levels with shares of 4:2:1",
    "factorial": "two loads of each stress in every combination",
    "one_at_a_time": "the harshest load with each stress lowered alone",
}
CANNOT_PROVE = "This test cannot prove the requirement."
_BOUNDS = {"fisher": "Fisher", "fisher_rba": "bias-adjusted Fisher", "likelihood_ratio": "likelihood-ratio"}


def is_success_run(scored: Json) -> bool:
    return "failures_allowed" in scored["plan"]


def chance(scored: Json) -> float:
    """What plans are ranked and plotted by: P_ts under the study's rule, averaged if the search is robust."""
    return scored.get("p_ts_averaged", scored["p_ts"][scored["rule"]])


def usual(scored: Json) -> str:
    """The figure of cost and duration that plans are compared by. A test that may end early has its mean."""
    return "mean" if scored.get("stages") else "median"


def proves(scored: Json, study: Json) -> bool:
    """False for a success run that is too small for the confidence, whatever its outcome."""
    return scored.get("confidence", 1) >= study["requirement"]["confidence"] - 1e-9


def is_free(study: Json) -> bool:
    """Whether nothing has a price, so that specimens stand in for cost."""
    return not any(value for key, value in study["cost"].items() if key != "currency")


def stop_words(scored: Json, study: Json, level: int) -> str:
    """When the specimens of a level come off the rig: "to failure", "stopped at 100,000 cycles"."""
    plan, unit = scored["plan"], study["life"]["life_unit"]
    if is_success_run(scored):
        return f"run for {quantity(rounded_up(scored['test_time'], 4), unit)}"
    if plan.get("sudden_death"):
        return f"in groups of {plan['sudden_death'][level]}, each stopped at its first failure"
    if plan["failures"] and plan["failures"][level] < plan["specimens"][level]:
        if plan.get("stages"):
            return f"stopped at {counted(plan['failures'][level], 'failure')} in all stages"
        return f"stopped at the {_ordinal(plan['failures'][level])} failure"
    if plan["runout"] and plan["runout"][level]:
        return f"stopped at {quantity(plan['runout'][level], unit, 8)}"
    return "to failure"


def level_words(scored: Json, study: Json, short: bool = False) -> list[str]:
    """A phrase for each level. `short` leaves out the names of the stresses."""
    plan = scored["plan"]
    phrases = []
    for level, count in enumerate(plan["specimens"]):
        where = " under the field loads" if is_accelerated(study) else ""
        if plan["loads"]:
            where = f" at {load_words(plan['loads'][level], study, short)}"
        specimens = f"{count:,}" if level else counted(count, "specimen")
        if plan.get("stages"):
            specimens += f" ({' + '.join(f'{stage[level]:,}' for stage in plan['stages'])})"
        phrases.append(f"{specimens}{where}, {stop_words(scored, study, level)}")
    return phrases


def schedule_words(scored: Json, study: Json) -> list[str]:
    """Phrases for what holds at every level: inspections, and the looks of a staged test."""
    plan, every, phrases = scored["plan"], study["lab"].get("inspect_every"), []
    if every and not is_success_run(scored):
        phrases.append(f"inspected every {quantity(every, study['life']['life_unit'])}")
    if plan.get("stages"):
        sizes = listed(f"{sum(stage):,}" for stage in plan["stages"])
        phrases.append(f"in stages of {sizes} specimens, judged after each")
    if plan.get("looks"):
        phrases.append(f"judged at {listed([*(quantity(look, 'h') for look in plan['looks']), 'the end'])}")
    return phrases


def allowed_words(scored: Json) -> str:
    """Of a success run."""
    return f"with {failures_allowed_words(scored['plan']['failures_allowed'])}"


def failures_allowed_words(allowed: int) -> str:
    return f"at most {counted(allowed, 'failure')}" if allowed else "no failure"


def plan_words(scored: Json, study: Json) -> str:
    """Such as: 23 specimens at 200 MPa, to failure; 44 at 95 MPa, stopped at 100,000 cycles."""
    levels = "; ".join(level_words(scored, study)) + (f", {allowed_words(scored)}" if is_success_run(scored) else "")
    return "; ".join([levels, *schedule_words(scored, study)])


def size_words(scored: Json) -> str:
    """A plan in a few words: 28 specimens at 2 loads."""
    plan = scored["plan"]
    text = counted(sum(plan["specimens"]), "specimen")
    if is_success_run(scored):
        text += f" {allowed_words(scored)}"
    elif plan["loads"]:
        text += f" at {counted(len(plan['loads']), 'load')}"
    return f"{text}, {len(scored['stages'])} stages" if scored.get("stages") else text


def other_methods_words(scored: Json) -> str:
    """P_ts by each but the study's rule. Empty if there is none."""
    # The formula and the Fisher bound know no looks: they would judge the whole test once, at its end.
    left_out = (scored["rule"], "analytic", "fisher") if scored.get("stages") else (scored["rule"],)
    others = {name: p_ts for name, p_ts in scored["p_ts"].items() if name not in left_out and p_ts is not None}
    text = ", ".join(f"{name} {percent(p_ts)}" for name, p_ts in others.items())
    tempting = any(p_ts > scored["p_ts"][scored["rule"]] for name, p_ts in others.items() if name in RULES)
    return text + "; a rule with a higher chance can also pass more bad products" * tempting


def pass_words(scored: Json, study: Json) -> str:
    """What counts as a pass."""
    if not proves(scored, study):
        return "No outcome of this test counts as a pass."
    if scored.get("stages"):
        return (
            "The test passes at the first look at which the results reach that look's pass mark. `ptsopt verdict` "
            "works it out. No other look may decide."
        )
    if is_success_run(scored):
        allowed = scored["plan"]["failures_allowed"]
        outcome = f"at most {allowed:,} of the specimens fail{'s' * (allowed == 1)}" if allowed else "no specimen fails"
        return f"The test passes if {outcome} before the end."
    rule, life, critical = scored["rule"], life_name(study), scored["critical_value"]
    if rule in _BOUNDS:
        confidence = stated_percent(study["requirement"]["confidence"])
        return f"The test passes if the {confidence} lower {_BOUNDS[rule]} bound on {life} reaches the required life."
    if critical is None:
        return "No outcome of this test counts as a pass."
    if RULES[rule].in_lives:
        ratio = rounded_up(scored["critical_life_ratio"], 4)
        own = in_own_words(ratio, study)
        least = f"{number(ratio)} times " * (ratio != 1) + "the required life" + f" ({own})" * bool(own)
        return f"The test passes if {life}, as fitted to the results, is at least {least}."
    mark = number(rounded_up(critical, 3))
    if rule == "calibrated":
        return (
            f"The test passes if {life}, as fitted to the results, exceeds the required life by at least {mark} "
            "standard errors, on a log scale."
        )
    return (
        f"The test passes if the results show that {life} exceeds the required life, with a likelihood root of at "
        f"least {mark}. `ptsopt verdict` works it out."
    )


def cost_words(scored: Json, study: Json) -> str:
    figures = (rough_money(scored["cost"][key], study["cost"]["currency"]) for key in (usual(scored), "upper"))
    return _with_upper(*figures, scored=scored, study=study)


def hours_words(scored: Json, study: Json) -> str:
    if not scored["hours"]:
        return "not known"
    figures = (rough_duration(scored["hours"][key]) for key in (usual(scored), "upper"))
    return _with_upper(*figures, scored=scored, study=study)


def saving_words(saving: Json, study: Json, hours: float = 0.0) -> str:
    """What the recommendation saves against another plan, or what more it takes.

    `hours` is its duration. A difference of under a tenth of that, or under half a day, is not worth a word.
    """
    parts, sooner = [], saving["hours"] or 0
    if is_free(study) and saving["specimens"]:
        verb = "saves" if saving["specimens"] > 0 else "needs a further"
        parts.append(f"{verb} {counted(abs(saving['specimens']), 'specimen')}")
    elif not is_free(study) and saving["cost"]:
        amount = rough_money(rounded(abs(saving["cost"]), 2), study["cost"]["currency"])
        parts.append(f"saves about {amount}" if saving["cost"] > 0 else f"costs about {amount} more")
    if abs(sooner) >= (hours / 10 or 12):
        parts.append(f"is {rough_duration(abs(sooner))} {'faster' if sooner > 0 else 'slower'}")
    return " and ".join(parts) or "takes just as much"


def success_run_words(result: Json) -> str:
    """The answer to "why not just a zero-failure test?"."""
    run, study = result["success_run"], result["study"]
    scored = run["score"]
    if scored is None:
        return (
            f"A zero-failure test of one required life would need {counted(run['specimens'], 'specimen')}, and pass "
            "with a chance of "
            f"{rough_percent(run['p_ts'])}."
        )
    cost = rough_money(scored["cost"]["median"], study["cost"]["currency"])
    efforts = [] if is_free(study) else [f"cost about {cost}"]
    efforts += [f"take {rough_duration(scored['hours']['median'])}"] if scored["hours"] else []
    obstacles = {
        "budget": "it is over budget",
        "specimens": "there are not that many specimens",
        "loads": "the lab cannot set the field loads",
    }
    text = f"The smallest valid zero-failure test of one required life is {'; '.join(level_words(scored, study))}. "
    text += f"It would {' and '.join(efforts)}, and" if efforts else "It would"
    text += f" pass with a chance of {rough_percent(run['p_ts'])}"
    return text + (f"; {', and '.join(obstacles[name] for name in run['obstacles'])}." if run["obstacles"] else ".")


def _with_upper(typical: str, upper: str, *, scored: Json, study: Json) -> str:
    if typical == upper:
        return f"about {typical}"
    if scored.get("stages"):
        return f"about {typical} on average; up to {upper} if every stage is run"
    return f"about {typical}; at most {upper} in {in_cases(study['budget']['certainty'])}"


def _ordinal(count: int) -> str:
    suffix = "th" if 10 <= count % 100 <= 20 else {1: "st", 2: "nd", 3: "rd"}.get(count % 10, "th")
    return f"{count:,}{suffix}"
