"""What a plan takes, and what a result comes to, for someone who has five minutes."""

from .numbers import counted, duration, money, percent, stated_percent
from .plan_words import PICK_TITLES, Json, chance, is_free


def price(scored: Json, study: Json, which: str = "median") -> float:
    """The cost, or the number of specimens where nothing has a price."""
    return sum(scored["plan"]["specimens"]) if is_free(study) else scored["cost"][which]


def hours_of(scored: Json, which: str = "median") -> float:
    return scored["hours"][which] if scored["hours"] else 0.0


def price_limit(study: Json) -> float | None:
    return None if is_free(study) else study["budget"].get("cost")


def price_words(amount: float, study: Json) -> str:
    return counted(round(amount), "specimen") if is_free(study) else money(amount, study["cost"]["currency"])


def with_unit(title: str, unit: str) -> str:
    return f"{title} ({unit})" if unit else title


def offer_words(scored: Json, study: Json) -> str:
    """Such as: 80.5 % for EUR 29,704, in 156 h (6.5 days)."""
    time = f", in {duration(hours_of(scored))}" if scored["hours"] else ""
    effort = f"{'with' if is_free(study) else 'for'} {price_words(price(scored, study), study)}"
    return f"{percent(chance(scored))} {effort}{time}"


def chance_title(study: Json) -> str:
    return "Average chance of success" if study["search"]["robust"] else "Chance of success"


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
    offer = offer_words(result["picks"][result["recommended"]], study)
    if status == "target_reached":
        return f"The recommended test has a chance of success of {offer}."
    return f"The target of {stated_percent(study['search']['target'])} is out of reach. The best test has {offer}."


def agreement_words(agreement: Json) -> str:
    ranked = (
        f" and ranked them alike (Spearman {agreement['spearman']:.2f})" if (agreement["spearman"] or 0) > 0.9 else ""
    )
    return (
        f"On {counted(len(agreement['surrogate']), 'plan')} the search's quick formula was within "
        f"{100 * agreement['mean_difference']:.1f} points of the simulation on average and "
        f"{100 * agreement['largest_difference']:.1f} at worst{ranked}. Every figure above is simulated or exact."
    )
