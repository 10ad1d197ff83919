"""The requirement, and a life measured against it, in the words in which the study gave it."""

import math
import re

from .load_words import load_words
from .numbers import in_cases, number, quantity, rough_quantity, stated_percent
from .text import Json

_B_LIFE = re.compile(r"([bl][\d._]+)_life")


def _own_words(study: Json) -> tuple[str, float] | None:
    """ "B10 life", "MTBF" or "failure rate" with its value, if the requirement was given so."""
    for key, value in study["requirement"].items():
        if found := _B_LIFE.fullmatch(key):
            return f"{found[1].upper().replace('_', '.')} life", value
        if key in ("mtbf", "fit_rate", "mean_life"):
            return {"mtbf": "MTBF", "fit_rate": "failure rate", "mean_life": "mean life"}[key], value
    return None


def is_rate(study: Json) -> bool:
    """Whether the requirement is a failure rate, of which less is better."""
    return "fit_rate" in study["requirement"]


def life_name(study: Json) -> str:
    """The life that a test must show."""
    own = _own_words(study)
    if own is None:
        return f"the life that {stated_percent(study['requirement']['reliability'])} of parts reach in the field"
    return "the MTBF" if is_rate(study) else f"the {own[0]}"


def shown_words(life_ratio: float, study: Json) -> str:
    """That multiple of the required life: "a B10 life of 12,300 h", "1.23 times the required life"."""
    own = _own_words(study)
    if not math.isfinite(life_ratio):
        return "far more than the required life"
    if own is None or life_ratio <= 0 or "safety_distance" in study["requirement"]:
        return f"{number(life_ratio, 3)} times the required life"
    name, value = own
    if is_rate(study):
        return f"a {name} of {rough_quantity(value / life_ratio, 'FIT')}"
    article = "an" if name[0] in "ML" else "a"
    return f"{article} {name} of {rough_quantity(value * life_ratio, study['life']['life_unit'])}"


def requirement_words(study: Json) -> str:
    requirement, unit = study["requirement"], study["life"]["life_unit"]
    shown = f"shown with {stated_percent(requirement['confidence'])} confidence"
    where = f" at {load_words(requirement['load'], study)}" if "load" in requirement else ""
    if own := _own_words(study):
        bound = f"at most {quantity(own[1], 'FIT')}" if is_rate(study) else f"at least {quantity(own[1], unit)}"
        return f"The {own[0]} must be {bound}{' in the field' if 'spectrum' in requirement else where}, {shown}."
    what = "the field load spectrum"
    if "spectrum" not in requirement:
        what = "the required life" if "safety_distance" in requirement else quantity(requirement["life"], unit) + where
    return f"{stated_percent(requirement['reliability'])} of parts must outlive {what}, {shown}."


def margin_words(safety_distance: float, study: Json | None = None, with_s: bool = True) -> str:
    ratio = 1 / (1 - safety_distance) if safety_distance < 1 else math.inf
    text = f"lasts {number(ratio, 3)} times" if math.isfinite(ratio) else "lasts far more than"
    text += " the required life"
    if study and (own := shown_words(ratio, study)).startswith("a"):
        text = f"has {own}"
    distance = f" (safety distance s = {number(round(safety_distance, 3))})" if with_s else ""
    return f"By the planning values the product {text}{distance}."


def terms_rows(study: Json) -> list[tuple[str, str]]:
    """Four figures that are often all 90 %, and what each is about."""
    requirement, own = study["requirement"], _own_words(study)
    reliability = []
    if "reliability" in requirement and (own is None or _B_LIFE.fullmatch(own[0].lower().replace(" ", "_"))):
        share = stated_percent(requirement["reliability"])
        reliability = [(f"Reliability, {share}", "Of the product: the share of parts that outlive the required life.")]
    risk, certainty = stated_percent(1 - requirement["confidence"]), study["budget"]["certainty"]
    return [
        *reliability,
        (
            f"Confidence, {stated_percent(requirement['confidence'])}",
            f"The customer's protection: a product with no margin should pass no more than {risk} of the time.",
        ),
        (
            f"Chance of success, target {stated_percent(study['search']['target'])}",
            "Your protection: how often the test passes a product that is as good as planned (P_ts).",
        ),
        (
            f"Budget certainty, {stated_percent(certainty)}",
            f"Cost and duration depend on the lives. They must keep the budget in {in_cases(certainty)}.",
        ),
    ]
