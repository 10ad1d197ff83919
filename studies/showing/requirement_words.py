"""The requirement, and a life measured against it, in the words in which the study gave it."""

import math

from .load_words import load_words
from .numbers import in_cases, number, quantity, rough_quantity, stated_percent
from .study_view import is_accelerated, modes, requirement
from .text import Json


def life_name(study: Json) -> str:
    """The life that a test must show."""
    own = requirement(study)
    if own.key == "reliability":
        return f"the life that {stated_percent(own.reliability)} of parts reach in the field"
    return "the life behind the failure rate" if own.key == "fit_rate" else f"the {own.title}"


def in_own_words(life_ratio: float, study: Json) -> str | None:
    """That multiple of the required life as a B10 life, an MTBF or in FIT, if the requirement was given so."""
    own = requirement(study)
    if own.key == "reliability" or not 1e-30 < life_ratio < 1e30 or "safety_distance" in study["requirement"]:
        return None
    if own.key != "fit_rate":
        article = "an" if own.title[0] in "ML" else "a"
        return f"{article} {own.title} of {rough_quantity(own.value * life_ratio, study['life']['life_unit'])}"
    # A rate over a stated life falls with the power of the shape, which only like Weibull lives have.
    shapes = {
        {"exponential": 1, "weibull": mode.get("shape")}.get(mode.distribution)
        for mode in modes(study)
        if mode.in_field
    }
    power = shapes.pop() if len(shapes) == 1 else None
    if life_ratio == 1 or (own.life is None and "spectrum" not in study["requirement"]):
        power = 1
    if power is None or abs(power * math.log(life_ratio)) > 300:
        return None
    return f"a failure rate of {rough_quantity(own.value / life_ratio**power, 'FIT')}"


def shown_words(life_ratio: float, study: Json) -> str:
    """Such as "a B10 life of 12,300 h" or "1.23 times the required life"."""
    times = f"{number(life_ratio, 3)} times" if math.isfinite(life_ratio) else "far more than"
    return in_own_words(life_ratio, study) or f"{times} the required life"


def requirement_words(study: Json) -> str:
    table, own, unit = study["requirement"], requirement(study), study["life"]["life_unit"]
    shown = f"shown with {stated_percent(own.confidence)} confidence"
    where = f" at {load_words(own.load, study)}" if own.load is not None and is_accelerated(study) else ""
    if own.key != "reliability":
        bound = f"at least {quantity(own.value, unit)}"
        if own.key == "fit_rate":
            bound = f"at most {quantity(own.value, 'FIT')}{f' over {quantity(own.life, unit)}' if own.life else ''}"
        return f"The {own.title} must be {bound}{' under the field loads' if 'spectrum' in table else where}, {shown}."
    what = "the field load spectrum"
    if "spectrum" not in table:
        what = "the required life" if "safety_distance" in table else quantity(table["life"], unit) + where
    return f"{stated_percent(own.reliability)} of parts must outlive {what}, {shown}."


def margin_words(safety_distance: float, study: Json | None = None, with_s: bool = True) -> str:
    ratio = 1 / (1 - safety_distance) if safety_distance < 1 else math.inf
    text = f"lasts {number(ratio, 3)} times" if math.isfinite(ratio) else "lasts far more than"
    text += " the required life"
    if study and (own := in_own_words(ratio, study)):
        text = f"has {own}"
    distance = f" (safety distance s = {number(round(safety_distance, 3))})" if with_s else ""
    return f"By the planning values the product {text}{distance}."


def terms_rows(study: Json) -> list[tuple[str, str]]:
    """Four figures that are often all 90 %, and what each is about."""
    own, reliability = requirement(study), []
    if own.key not in ("mtbf", "fit_rate"):
        share = stated_percent(own.reliability)
        reliability = [(f"Reliability, {share}", "Of the product: the share of parts that outlive the required life.")]
    risk, certainty = stated_percent(1 - own.confidence), study["budget"]["certainty"]
    return [
        *reliability,
        (
            f"Confidence, {stated_percent(own.confidence)}",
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
