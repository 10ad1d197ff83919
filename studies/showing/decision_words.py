"""What a plan takes, and what a result comes to, for someone who has five minutes."""

from .numbers import counted, listed, rough_duration, rough_money, rough_percent, stated_percent
from .plan_words import PICK_TITLES, TEXTBOOK_WORDS, chance, is_free, saving_words, usual
from .text import Json

_NO_SAVING = 0.02  # a smaller share of the price is within the error of the search
_LIFTED = {
    "cost": "more money",
    "hours": "more time",
    "specimens": "more specimens",
    "min_failures_per_level": "fewer failures at a level",
}


def price(scored: Json, study: Json, which: str | None = None) -> float:
    """The cost, or the number of specimens where nothing has a price."""
    if is_free(study):
        return sum(scored["plan"]["specimens"]) if which == "upper" else _usual_counts(scored)[0]
    return scored["cost"][which or usual(scored)]


def hours_of(scored: Json, which: str | None = None) -> float:
    return scored["hours"][which or usual(scored)] if scored["hours"] else 0.0


def price_limit(study: Json) -> float | None:
    return None if is_free(study) else study["budget"].get("cost")


def price_words(amount: float, study: Json) -> str:
    return counted(round(amount), "specimen") if is_free(study) else rough_money(amount, study["cost"]["currency"])


def effort_words(scored: Json, study: Json) -> str:
    """Such as: for about EUR 29,700, in 6 days."""
    time = f", in {rough_duration(hours_of(scored))}" if scored["hours"] else ""
    lead = "with" if is_free(study) else "for about" if study["cost"]["currency"] else "at a cost of about"
    effort = f"{lead} {price_words(price(scored, study), study)}"
    return f"{effort}{time}{' on average' if scored.get('stages') else ''}"


def offer_words(scored: Json, study: Json) -> str:
    """Such as: 81 % for about EUR 29,700, in 6 days."""
    return f"{chance_words(scored, study)} {effort_words(scored, study)}"


def chance_words(scored: Json, study: Json) -> str:
    """Rounding never lifts it to a target that it misses."""
    share, target = chance(scored), study["search"]["target"]
    text = rough_percent(share)
    return f"just under {text}" if share < target and text == rough_percent(target) else text


def chance_title(study: Json) -> str:
    return "Average chance of success" if study["search"]["robust"] else "Chance of success"


def remedy_title(remedy: Json) -> str:
    """Such as: With more money and more time."""
    return f"With {listed(_LIFTED[limit] for limit in remedy['limits'])}"


def distinct_picks(result: Json) -> dict[str, str]:
    """A title for each different plan among the picks, the recommendation first. Without hours none is fastest."""
    titles: dict[str, list[str]] = {}
    picks = result["picks"]
    for name, title in PICK_TITLES.items():
        if picks[name] and (name != "fastest" or picks[name]["hours"]):
            first = next((other for other in titles if picks[other] == picks[name]), name)
            titles.setdefault(first, []).append(title.lower())
    return {
        name: f"Recommended: {', '.join(words)}" if name == result["recommended"] else ", ".join(words).capitalize()
        for name, words in titles.items()
    }


def headline(result: Json) -> str:
    study, status = result["study"], result["status"]
    if status == "no_margin":
        return "The product is not expected to meet the requirement, so no test can be expected to pass."
    if not result["recommended"]:
        return "No test fits the budget and the lab's limits."
    name = result["recommended"]
    offer, averaged = offer_words(result["picks"][name], study), averaged_chance(result, name)
    beside = ""
    if averaged is not None and not study["search"]["robust"]:
        beside = f" Averaged over the uncertainty of the planning values, the chance is {rough_percent(averaged)}."
    if status == "target_reached":
        return f"The recommended test has a chance of success of {offer}.{beside}"
    target = stated_percent(study["search"]["target"])
    return f"The target of {target} is out of reach. The best test has {offer}.{beside}"


def averaged_chance(result: Json, name: str) -> float | None:
    """Of that pick, over the study's [uncertainty]."""
    sensitivity = result["details"][name]["sensitivity"]
    return result["picks"][name].get("p_ts_averaged", sensitivity and sensitivity["averaged"])


def one_saving(result: Json) -> str | None:
    """Against the best test without stages, or else the cheapest textbook plan: the hardest to beat."""
    study, key = result["study"], "specimens" if is_free(result["study"]) else "cost"
    if not result["recommended"]:
        return None
    scored, fixed = result["picks"][result["recommended"]], result.get("without_stages")
    if scored.get("stages") and fixed and fixed["saving"]:
        words = saving_words(fixed["saving"], study, hours_of(scored))
        return f"Against the best test without stages, the recommendation on average {words}."
    sized = [entry for entry in result["textbook"] if entry["saving"]]
    if not sized:
        return None
    entry = min(sized, key=lambda entry: entry["saving"][key])
    name = TEXTBOOK_WORDS[entry["name"]]
    if entry["score"]["plan"] == scored["plan"]:
        return f"The recommendation is a textbook plan: {name}."
    if abs(entry["saving"][key]) < _NO_SAVING * price(entry["score"], study):
        size, later = counted(sum(entry["score"]["plan"]["specimens"]), "specimen"), entry["saving"]["hours"] or 0
        slower = f", but takes {rough_duration(later)} longer" if later > hours_of(scored) / 10 else ""
        return f"The textbook plan of {name}, with {size}, does about as well{slower}."
    words = saving_words(entry["saving"], study, hours_of(scored))
    return f"Against the textbook plan of {name}, the recommendation {words}."


def money_split(scored: Json, study: Json) -> list[tuple[str, float]]:
    """Where the usual cost goes, the largest part first. What depends on the lives is the rest."""
    prices, (specimens, levels) = study["cost"], _usual_counts(scored)
    parts = {"specimens": prices["per_specimen"] * specimens, "set-up": prices["per_level"] * levels}
    running = max(scored["cost"][usual(scored)] - sum(parts.values()), 0)
    on_rigs = prices["per_rig_hour"] or prices["per_life_unit"]
    days = min(prices["per_day"] * hours_of(scored) / 24, running) if on_rigs else running * bool(prices["per_day"])
    parts |= {"rig time": (running - days) * bool(on_rigs), "calendar time": days}
    return sorted(((name, amount) for name, amount in parts.items() if amount > 0), key=lambda part: -part[1])


def money_words(scored: Json, study: Json) -> str:
    """Such as: EUR 16,800 for specimens, EUR 8,700 for rig time and EUR 3,000 for set-up."""
    parts = money_split(scored, study)
    if len(parts) == 1:
        return f"all for {parts[0][0]}"
    return listed(f"{price_words(amount, study)} for {name}" for name, amount in parts)


def _usual_counts(scored: Json) -> tuple[float, float]:
    """The specimens used and the levels set up; with stages that add specimens, on average."""
    plan = scored["plan"]
    if not plan.get("stages"):
        return sum(plan["specimens"]), len(plan["specimens"])
    specimens = levels = 0.0
    for count, look in enumerate(scored["stages"], 1):
        so_far = [sum(level) for level in zip(*plan["stages"][:count], strict=True)]
        specimens += look["chance"] * sum(so_far)
        levels += look["chance"] * sum(map(bool, so_far))
    return specimens, levels


def agreement_words(agreement: Json) -> str:
    ranked = (
        f" and ranked them alike (Spearman {agreement['spearman']:.2f})" if (agreement["spearman"] or 0) > 0.9 else ""
    )
    return (
        f"On {counted(len(agreement['surrogate']), 'plan')} the search's quick formula was within "
        f"{100 * agreement['mean_difference']:.1f} points of the simulation on average and "
        f"{100 * agreement['largest_difference']:.1f} at worst{ranked}. Every figure above is simulated or exact."
    )
