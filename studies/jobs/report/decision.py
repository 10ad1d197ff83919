"""The decision in plain words: the first screen of the page, and the first page of the PDF."""

from dataclasses import dataclass

from ...showing.decision_words import chance_title, hours_of, offer_words, price, price_limit, price_words
from ...showing.numbers import counted, duration, money, number, percent, stated_percent
from ...showing.plan_words import (
    TEXTBOOK_TITLES,
    Json,
    chance,
    is_free,
    is_success_run,
    level_words,
    pass_words,
    plan_words,
    rounded_up,
    saving_words,
)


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
    passing: str


def card_of(scored: Json, study: Json) -> Card:
    target, certainty = study["search"]["target"], stated_percent(study["budget"]["certainty"])

    def upper(median: str, most: str) -> str:
        return f"{'no more than this' if median == most else f'at most {most}'} in {certainty} of cases"

    verdict = "reaches" if chance(scored) >= target else "misses"
    tiles = [Tile(chance_title(study), percent(chance(scored)), f"{verdict} the target of {stated_percent(target)}")]
    if is_free(study):
        tiles.append(Tile("Specimens", number(price(scored, study)), "no prices are given"))
    else:
        cost, most = (money(scored["cost"][key], study["cost"]["currency"]) for key in ("median", "upper"))
        tiles.append(Tile("Cost", cost, upper(cost, most)))
    if scored["hours"]:
        time, most = (duration(hours_of(scored, key)).partition(" (") for key in ("median", "upper"))
        notes = filter(None, (time[2].rstrip(")"), upper(time[0], most[0])))
        tiles.append(Tile("Duration", time[0], "; ".join(notes)))
    steps = [plan_words(scored, study)]
    levels = level_words(scored, study)
    if not is_success_run(scored):  # a unit may hold a semicolon, so the whole is not split at them
        rest = plan_words(scored, study).removeprefix("; ".join(levels)).removeprefix("; ")
        steps = [*levels, *([rest[0].upper() + rest[1:]] if rest else [])]
    return Card(tiles, steps, pass_words(scored, study))


def reason_words(result: Json) -> str:
    """Why the recommendation is the one."""
    study = result["study"]
    if result["recommended"] != "cheapest":
        return "The test most likely to pass within the limits."
    kind = "smallest" if is_free(study) else "cheapest"
    return f"The {kind} test with at least {stated_percent(study['search']['target'])} chance of success."


def meaning_words(study: Json) -> str:
    basis = "averaged over how wrong the planning values may be"
    if not study["search"]["robust"]:
        basis = "if the product is as good as planned"
    return (
        f"The chance of success (P_ts) is how likely the test is to prove the requirement, {basis}. Even a good "
        "product can fail a test that is too small."
    )


def savings(result: Json) -> list[tuple[str, str]]:
    """What the recommendation saves against each textbook plan, and how the zero-failure test would fare."""
    study, rows = result["study"], []
    for entry in result["textbook"] if result["recommended"] == "cheapest" else ():
        words = f"it {saving_words(entry['saving'], study)}" if entry["saving"] else "that plan cannot reach the target"
        title = TEXTBOOK_TITLES[entry["name"]]
        rows.append((title if entry["name"] == "meeker_hahn" else title.lower(), words))
    run = result["success_run"]
    if run and result["recommended"] and run["score"] != result["picks"][result["recommended"]]:
        effort = counted(run["specimens"], "specimen")
        if run["score"] and not is_free(study):
            effort = price_words(price(run["score"], study), study)
        rows.append(("a zero-failure test", f"that takes {effort}, for a chance of {percent(run['p_ts'])}"))
    return rows


def savings_title(result: Json) -> str:
    key = "specimens" if is_free(result["study"]) else "cost"
    saves = any(entry["saving"] and entry["saving"][key] > 0 for entry in result["textbook"])
    return "What it saves" if saves else "For comparison"


def step_words(result: Json, start: int | None, step: int) -> str:
    """What the next step of money buys."""
    study, front = result["study"], result["front"]
    if start is None:
        return f"The {'smallest' if is_free(study) else 'cheapest'} test gives {offer_words(front[step], study)}."
    extra = price_words(price(front[step], study) - price(front[start], study), study)
    time = f", in {duration(hours_of(front[step]))}" if front[step]["hours"] else ""
    rise = f"from {percent(chance(front[start]))} to {percent(chance(front[step]))}"
    return f"A further {extra} raises the chance {rise}{time}."


def needs_words(scored: Json, study: Json) -> str:
    if is_free(study):
        return ""
    return f"That needs a budget of {price_words(rounded_up(price(scored, study, 'upper'), 3), study)}."


def limits_words(study: Json) -> str:
    cost, hours = price_limit(study), study["budget"].get("hours")
    limits = [*([price_words(cost, study)] if cost else []), *([duration(hours)] if hours else [])]
    return f"Budget: {' and '.join(limits)}." if limits else "No budget is set."
