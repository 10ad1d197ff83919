"""Where the answer is no, or the target is out of reach: which limit binds, and what would help."""

import math

from ....objectives.success.rules import SAFE_RULE
from ...showing.decision_words import chance_words, offer_words
from ...showing.numbers import listed, money, number, rounded, rounded_up, stated_percent
from ...showing.plan_words import chance, is_free, is_success_run, plan_words, size_words
from ...showing.study_view import is_accelerated
from ...showing.text import Json

_FAILURES = "min_failures_per_level"
_LIMITS = {
    "cost": "the cost budget",
    "hours": "the time budget",
    "specimens": "the number of specimens",
    _FAILURES: f"the limit search.{_FAILURES}",
}
_LONGEST_PLAN = 110  # letters; a longer plan is only outlined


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
        best = chance_words(result["picks"]["best"], study)
        lines = [
            f"No test within the limits reaches the target of {stated_percent(target)}. The best has a chance of "
            f"{best}."
        ]
    remedies = result["remedies"]
    reaching = {_needs(each, study): each for each in remedies if chance(each["score"]) >= target}
    smallest = [needs for each in remedies if (needs := _needs(each, study)) not in reaching]
    lines += [_binding(remedy["limits"], needs, remedy["score"], study) for needs, remedy in reaching.items()]
    if smallest:
        lines.append(f"Even the smallest test allowed needs {'; or '.join(smallest)}.")
    return lines if reaching else [*lines, _beyond_limits(result)]


def _binding(limits: list[str], needs: str, scored: Json, study: Json) -> str:
    binding = listed(_LIMITS[limit] for limit in limits).removeprefix("the")
    plan = plan_words(scored, study)
    offer = chance_words(scored, study) if is_free(study) and not scored["hours"] else offer_words(scored, study)
    plan = plan if len(plan) <= _LONGEST_PLAN else size_words(scored)
    return (
        f"The{binding} {'binds' if len(limits) == 1 else 'bind'}: with {needs}, the chance is "
        f"{offer} ({'a success run: ' * is_success_run(scored)}{plan})."
    )


def _needs(remedy: Json, study: Json) -> str:
    return listed(_need(limit, remedy, study) for limit in remedy["limits"])


def _need(limit: str, remedy: Json, study: Json) -> str:
    scored, budget, currency = remedy["score"], study["budget"], study["cost"]["currency"]
    if limit == _FAILURES:
        fewest = math.floor(10 * remedy["fewest_failures"] + 1e-6) / 10
        return f"{number(fewest)} expected failures at a level in place of {number(study['search'][limit])}"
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
    if "conditions" in study["lab"]:
        helps.append("more lab.conditions")
    elif is_accelerated(study):
        helps.append("a wider load_range")
    if study["lab"].get("inspect_every"):
        helps.append("more frequent inspections")
    if result["rule"] != SAFE_RULE and any(scored["inconclusive"] >= 0.02 for scored in result["front"][-1:]):
        helps.append(f"the rule {SAFE_RULE}, which needs fewer failures")
    helps.append("a tolerance on a slope or the scatter, if you have evidence for one")
    return f"More money, time or specimens would not reach the target either. What would help is {listed(helps, 'or')}."
