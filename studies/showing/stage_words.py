"""A test in stages: its looks, their marks, and what the stages save."""

import math

from ...objectives.success.rules import RULES
from .decision_words import effort_words, hours_of, price, price_words
from .numbers import counted, listed, number, percent, quantity, rough_duration, rough_money, rough_percent, rounded_up
from .plan_words import is_free, is_success_run
from .text import Json, Table


def look_words(scored: Json, look: int) -> str:
    """When it is, counting from 0: "after 12 specimens", "at 1,000 h", "at the end"."""
    plan = scored["plan"]
    if plan.get("stages"):
        return f"after {counted(sum(map(sum, plan['stages'][: look + 1])), 'specimen')}"
    return f"at {quantity(plan['looks'][look], 'h')}" if look < len(plan["looks"]) else "at the end"


def mark_titles(scored: Json) -> tuple[str, str]:
    return ("Pass up to", "Give up from") if is_success_run(scored) else ("Pass from", "Give up below")


def mark_words(mark: float | None, scored: Json) -> str:
    """In the unit of the rule's statistic; a count of failures for a success run."""
    if mark is None or not math.isfinite(mark) or (is_success_run(scored) and mark < 0):
        return "none"
    if is_success_run(scored):
        return counted(round(mark), "failure")
    if RULES[scored["rule"]].in_lives:
        return f"{number(rounded_up(math.exp(min(mark, 700)), 4))} times"
    return number(rounded_up(mark, 3))


def stage_table(scored: Json, study: Json) -> Table | None:
    if not scored.get("stages"):
        return None
    priced, timed = not is_free(study), bool(scored["hours"])
    header = ["Look", *mark_titles(scored), "Ends here", *["Cost by then"] * priced, *["Time by then"] * timed]
    rows = [
        [
            look_words(scored, index).capitalize(),
            *(mark_words(look[key], scored) for key in ("pass_mark", "give_up_mark")),
            rough_percent(look["chance"]),
            *([rough_money(look["cost"], study["cost"]["currency"])] if priced else []),
            *([rough_duration(look["hours"])] if timed else []),
        ]
        for index, look in enumerate(scored["stages"])
    ]
    rule = RULES[scored["rule"]]
    statistic = "fitted life over required life" if rule.in_lives else rule.title
    unit = "failures so far" if is_success_run(scored) else statistic
    note = f"The marks are of the {unit}. Between them the test goes on. The chances are for the product as planned."
    if priced and scored.get("mean_cost_at_s_0"):
        cost = rough_money(scored["mean_cost_at_s_0"], study["cost"]["currency"])
        note += f" With no margin, the test costs about {cost} on average."
    widths = [0.25, *[0.75 / (len(header) - 1)] * (len(header) - 1)]
    return Table("The looks", header, rows, widths, range(1, len(header)), note)


def ending_words(scored: Json) -> str:
    """Such as: after 12 specimens (41 %), 20 (30 %) or 32 (29 %)."""
    looks = [look_words(scored, at) for at in range(len(scored["stages"]))]
    if scored["plan"].get("stages"):
        looks[1:] = [words.split()[1] for words in looks[1:]]
    chances = (rough_percent(look["chance"]) for look in scored["stages"])
    return listed((f"{when} ({share})" for when, share in zip(looks, chances, strict=True)), "or")


def second_stage_words(scored: Json) -> str | None:
    """Of a success run: what it costs in confidence to add specimens after one failure too many."""
    found = scored.get("second_stage")
    if not found:
        return None
    first, second = (sum(stage) for stage in found["plan"]["stages"])
    return (
        f"Adding {counted(found['added'], 'specimen')} after one failure too many would lower the confidence to "
        f"{percent(found['confidence'])}. Stages of {first:,} and {second:,}, agreed beforehand, keep it, with a "
        f"chance of success of {rough_percent(found['p_ts'])}."
    )


def stages_saving_words(result: Json) -> str | None:
    """The best test without stages beside the recommendation."""
    study, fixed = result["study"], result.get("without_stages")
    if not fixed or not result["recommended"]:
        return None
    scored, other = result["picks"][result["recommended"]], fixed["score"]
    if not scored.get("stages"):
        return "Stages were tried, and save nothing here."
    shares = {
        "specimens" if is_free(study) else "cost": 1 - price(scored, study) / price(other, study),
        "time": 1 - hours_of(scored) / hours_of(other) if hours_of(other) else 0,
    }
    saved = [f"{rough_percent(share)} of the {name}" for name, share in shares.items() if share >= 0.01]
    lost = [f"{rough_percent(-share)} to the {name}" for name, share in shares.items() if share <= -0.01]
    change = listed([*[f"save {listed(saved)}"] * bool(saved), *[f"add {listed(lost)}"] * bool(lost)], "but")
    full = price_words(price(scored, study, "upper"), study)
    return (
        f"The best test without stages is done {effort_words(other, study)}. On average the stages "
        f"{change or 'change little'}; running them all takes up to {full}."
    )


def stages_hint(result: Json) -> str | None:
    """One line, where the search had no stages and they could help."""
    found = result.get("stages_could_help")
    if not found:
        return None
    name, share = max(("cost", found["cost_saving"] or 0), ("time", found["hours_saving"] or 0), key=lambda it: it[1])
    if (found["cost_saving"] or 0) >= 0.1:
        name, share = "specimens" if is_free(result["study"]) else "cost", found["cost_saving"]
    return (
        f"A test that may stop early could save roughly {max(5 * round(20 * share), 5)} % of the {name}: "
        f"try --stages {found['stages']}."
    )
