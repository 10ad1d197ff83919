"""Where the answer is no, or the target is out of reach: which limit binds, and what would help."""

import math

from ...showing.numbers import money, number, percent, rounded, stated_percent
from ...showing.plan_words import Json, chance, is_free, plan_words, rounded_up

_LIMITS = {
    "cost": "the cost budget",
    "hours": "the time budget",
    "specimens": "the number of specimens",
    "min_failures_per_level": "search.min_failures_per_level",
}


def advice(result: Json) -> list[str]:
    study, status = result["study"], result["status"]
    target = study["search"]["target"]
    if status == "target_reached":
        return []
    if status == "no_margin":
        short = rounded(math.exp(-result["model"]["margin"]), 3)
        longer = f"more than {number(short)} times as long" if short > 1 else "longer"
        return [
            "The planning values do not exceed the requirement (s <= 0), so no test can be expected to pass, and none "
            f"was searched for. The product must last {longer}, or the requirement must be eased."
        ]
    if status == "no_plan":
        lines = ["No test fits the budget and the lab's limits."]
    else:
        best = percent(chance(result["picks"]["best"]))
        lines = [
            f"No test within the limits reaches the target of {stated_percent(target)}. The best has a chance of "
            f"{best}."
        ]
    lines += [_remedy(remedy, study) for remedy in result["remedies"]]
    if not any(chance(remedy["score"]) >= target for remedy in result["remedies"]):
        lines.append(_beyond_limits(result))
    return lines


def _remedy(remedy: Json, study: Json) -> str:
    scored, limits = remedy["score"], remedy["limits"]
    needs = " and ".join(_need(limit, scored, study) for limit in limits)
    if chance(scored) < study["search"]["target"]:
        return f"Even the smallest test allowed needs {needs}."
    binding = " and ".join(_LIMITS[limit] for limit in limits).replace(
        "the", "The", limits[0] != "min_failures_per_level"
    ) + (" binds" if len(limits) == 1 else " bind")
    price = (
        ""
        if "cost" in limits or is_free(study)
        else f", for {money(scored['cost']['median'], study['cost']['currency'])}"
    )
    return f"{binding}: with {needs}, the chance is {percent(chance(scored))}{price} ({plan_words(scored, study)})."


def _need(limit: str, scored: Json, study: Json) -> str:
    budget, currency = study["budget"], study["cost"]["currency"]
    if limit == "min_failures_per_level":
        return f"fewer than {number(study['search'][limit])} expected failures at a level"
    if limit == "specimens":
        return f"{sum(scored['plan']['specimens']):,} specimens in place of {study['lab']['max_specimens']:,}"
    upper = rounded_up(scored[limit]["upper"], 3)
    if limit == "cost":
        return f"a cost budget of {money(upper, currency)} in place of {money(budget['cost'], currency)}"
    return f"a time budget of {number(upper)} hours in place of {number(budget['hours'])}"


def _beyond_limits(result: Json) -> str:
    study = result["study"]
    if not result["front"] and not result["remedies"]:
        return (
            "More money, time or specimens would not help: no plan obeys [search] in this lab. Allow other "
            "search.levels or search.censoring, lower search.min_failures_per_level, add rigs or loads, or inspect "
            "more often."
        )
    helps = ["a product with more margin", "a lower search.target"]
    if study["search"]["robust"]:
        helps.append("narrower ranges in [uncertainty]")
    if study["life"]["law"] != "none":
        helps.append("a wider lab.load_range")
    return (
        f"More money, time or specimens would not reach the target either. What would help is {', '.join(helps[:-1])} "
        f"or {helps[-1]}."
    )
