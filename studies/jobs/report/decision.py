"""The decision in plain words: the first screen of the page, and the first page of the PDF."""

import math
from dataclasses import dataclass

from ...showing.decision_words import (
    averaged_chance,
    chance_title,
    chance_words,
    hours_of,
    money_split,
    offer_words,
    one_saving,
    price,
    price_limit,
    price_words,
)
from ...showing.knowledge_words import outside_words
from ...showing.mode_words import limiting_words
from ...showing.numbers import (
    capital,
    duration,
    in_cases,
    number,
    rough_duration,
    rough_percent,
    rounded,
    rounded_up,
    stated_percent,
)
from ...showing.plan_words import (
    allowed_words,
    chance,
    is_free,
    is_success_run,
    level_words,
    pass_words,
    schedule_words,
)
from ...showing.risk_words import no_margin_words, result_risk, worst_rate
from ...showing.stage_words import stages_hint
from ...showing.text import Json
from . import choice


@dataclass(frozen=True)
class Tile:
    label: str
    value: str
    note: str


@dataclass(frozen=True)
class Card:
    """One plan, for management."""

    tiles: list[Tile]
    steps: list[str]
    money: list[tuple[str, float]]  # each part of the cost in words, with its share
    risk: str
    passing: str


def card_of(result: Json, scored: Json) -> Card:
    study = result["study"]
    steps, rest = level_words(scored, study), schedule_words(scored, study)
    if is_success_run(scored):
        steps[0] += f", {allowed_words(scored)}"
    parts = [] if is_free(study) else money_split(scored, study)
    money = [(f"{name} {price_words(amount, study)}", amount / price(scored, study)) for name, amount in parts]
    tried = worst_rate(scored) is not None
    risk = no_margin_words(scored, study, short=tried)
    return Card(_tiles(result, scored), [*steps, *map(capital, rest)], money, risk, pass_words(scored, study))


def _tiles(result: Json, scored: Json) -> list[Tile]:
    study, staged = result["study"], bool(scored.get("stages"))

    def upper(usual: str, most: str) -> str:
        if staged:
            return f"on average; up to {most} with every stage"
        return f"{'within this' if usual == most else f'at most {most}'} in {in_cases(study['budget']['certainty'])}"

    target = study["search"]["target"]
    note = f"{'reaches' if chance(scored) >= target else 'misses'} the target of {stated_percent(target)}"
    name = next((name for name, picked in result["picks"].items() if picked == scored), None)
    if study["search"]["robust"]:
        note += f"; {rough_percent(scored['p_ts'][scored['rule']])} if all is as planned"
    elif name and (averaged := averaged_chance(result, name)) is not None:
        note += f"; {rough_percent(averaged)} averaged over the uncertainty"
    tiles = [Tile(chance_title(study), chance_words(scored, study), note)]
    cost, most = (price_words(price(scored, study, which), study) for which in (None, "upper"))
    if is_free(study):
        count = number(round(price(scored, study)))
        tiles.append(Tile("Specimens", count, upper(cost, most) if staged else "no prices are given"))
    else:
        tiles.append(Tile("Cost", f"about {cost}", upper(cost, most)))
    if scored["hours"]:
        time, most = (rough_duration(hours_of(scored, which)) for which in (None, "upper"))
        week = study["lab"].get("hours_per_week", 168)
        clock = f"; calendar time, with rigs running {number(week)} h a week" * (week < 168)
        tiles.append(Tile("Duration", time, upper(time, most) + clock))
    return tiles


def reason_words(result: Json) -> str:
    """Why the recommendation is the one."""
    study = result["study"]
    if result["recommended"] != "cheapest":
        return "The test most likely to pass within the limits."
    kind = "smallest" if is_free(study) else "cheapest"
    return f"The {kind} test with at least {stated_percent(study['search']['target'])} chance of success."


def remarks(result: Json) -> list[tuple[str, str]]:
    """What else a manager should know of the recommendation, each under a label."""
    if not result["recommended"]:
        return []
    study, scored = result["study"], result["picks"][result["recommended"]]
    rows = (
        ("Comparison", one_saving(result)),
        ("It relies on", outside_words(scored, study, result.get("without_tolerances"))),
        ("Weakest point", limiting_words(scored, study, result.get("limiting_mode"))),
        ("Worth a try", stages_hint(result)),
    )
    return [(label, text) for label, text in rows if text]


def other_warnings(result: Json) -> list[str]:
    """All but the risk, which has a place of its own."""
    risk = result_risk(result)
    return [warning for warning in result["warnings"] if warning != risk]


def more_money(result: Json) -> str:
    """The next step after the recommendation, and the most that the budget buys."""
    study, picks, front = result["study"], result["picks"], result["front"]
    start, sentences = front.index(picks[result["recommended"]]), []
    step = choice.next_step(result, start, study["budget"].get("hours", math.inf))
    if step is not None:
        sentences += [step_words(result, start, step)] + [needs_words(front[step], study)] * (
            not front[step]["within_budget"]
        )
    if front.index(picks["best"]) not in (start, step):
        sentences.append(f"The most that the budget buys is {offer_words(picks['best'], study)}.")
    return " ".join(sentences)


def step_words(result: Json, start: int | None, step: int) -> str:
    """What the next step of money buys."""
    study, front = result["study"], result["front"]
    if start is None:
        return f"The {'smallest' if is_free(study) else 'cheapest'} test gives {offer_words(front[step], study)}."
    extra = price(front[step], study) - price(front[start], study)
    extra = price_words(max(extra, 1) if is_free(study) else rounded(extra, 2), study)
    time = f", in {rough_duration(hours_of(front[step]))}" if front[step]["hours"] else ""
    rise = f"from {chance_words(front[start], study)} to {chance_words(front[step], study)}"
    return f"A further {extra} raises the chance {rise}{time}."


def needs_words(scored: Json, study: Json) -> str:
    if is_free(study):
        return ""
    return f"That needs a budget of {price_words(rounded_up(price(scored, study, 'upper'), 3), study)}."


def limits_words(study: Json) -> str:
    cost, hours = price_limit(study), study["budget"].get("hours")
    limits = [
        *([f"{study['cost']['currency']} {number(cost, 6)}".strip()] if cost else []),
        *([duration(hours)] if hours else []),
    ]
    return f"Budget: {' and '.join(limits)}." if limits else "No budget is set."
