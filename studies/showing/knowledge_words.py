"""The planning values by name, and which of them a verdict takes from outside the test."""

from dataclasses import dataclass

from .decision_words import effort_words
from .numbers import listed, number, rough_percent
from .plan_words import chance, is_free
from .study_view import ModeView, SlopeView, key_title, modes
from .text import Json


@dataclass(frozen=True)
class PlanningValue:
    kind: str  # life, slope or scatter
    label: str  # of what the JSON's figures give: "activation energy for temperature", "shape of pitting"
    words: str = ""  # as the study states it: "the slope (5 ± 0.3)"
    has_tolerance: bool = False
    known_by: str = ""  # the key that marks it as exact
    constant_rate: bool = False  # the scatter of exponential lives, which no study states


def planning_values(study: Json) -> dict[str, PlanningValue]:
    """By the names that the worst corner and the sensitivity use: "slope", "slope.humidity", "pitting.scatter"."""
    found, every = {}, modes(study)
    for mode in every:
        prefix, owner = (f"{mode.name}.", f" of {mode.name}") if len(every) > 1 else ("", "")
        point = "mtbf" if mode.point_key == "fit_rate" else mode.point_key or "life"
        found[f"{prefix}life"] = PlanningValue("life", key_title(point) + owner)
        for slope in (slope for slope in mode.slopes if slope.felt):
            name = slope.name if len(mode.slopes) > 1 else ""
            found[f"{prefix}slope.{name}".removesuffix(".")] = _slope(slope, name.replace("_", " "), owner)
        found[f"{prefix}scatter"] = _scatter(mode, owner)
    return found


def _slope(slope: SlopeView, name: str, owner: str) -> PlanningValue:
    label = key_title(slope.slope_key)
    if name:
        label = f"{name} {label}" if slope.slope_key == "slope" else f"{label} for {name}"
    within = f" ± {number(slope.tolerance)}" if slope.tolerance else ""
    stated = f"{number(slope.slope or 0)}{within} {slope.slope_unit}".strip() + ", as exact" * (not within)
    words = f"the {label}{owner} ({stated})"
    return PlanningValue("slope", label + owner, words, bool(within), slope.place("slope_known") * slope.known)


def _scatter(mode: ModeView, owner: str) -> PlanningValue:
    key, tolerance = mode.scatter_key, mode.scatter_tolerance
    if mode.distribution == "exponential" or key is None:
        known_by = f'{mode.place("distribution")} = "exponential"'
        return PlanningValue(
            "scatter", f"shape{owner}", f"a constant failure rate{owner}", known_by=known_by, constant_rate=True
        )
    label = "shape" if mode.distribution == "weibull" or key == "shape" else "sigma"
    stated = number(mode.get(key)) + (f" ± {rough_percent(tolerance)}" if tolerance else ", as exact")
    words = f"the {key_title(key)}{owner} ({stated})"
    return PlanningValue(
        "scatter", label + owner, words, bool(tolerance), mode.place("shape_known") * mode.scatter_known
    )


def value_label(name: str, study: Json) -> str:
    value = planning_values(study).get(name)
    return value.label if value else name.replace(".", " ").replace("_", " ")


def value_words(name: str, study: Json) -> str:
    return f"the {value_label(name, study)}"


def trusted_values(scored: Json | None, study: Json) -> list[PlanningValue]:
    """Those that the verdict on this plan does not take from the test alone; without its what-ifs, all that may be."""
    values = planning_values(study)
    if scored and (what_if := scored.get("what_if")):
        return [values[name] for name in what_if["worst_corner"]["trusted"] if name in values]
    return [value for value in values.values() if value.has_tolerance or value.known_by]


def outside_values(study: Json, scored: Json | None = None) -> list[str]:
    return [value.words for value in trusted_values(scored, study)]


def outside_words(scored: Json | None, study: Json, without_tolerances: Json | None = None) -> str | None:
    """What the verdict takes from outside the test, and what the same chance of success would take without."""
    values = outside_values(study, scored)
    if not values:
        return None
    text = f"From outside the test, the verdict takes {listed(values)}."
    if without_tolerances:
        text += f" Without the tolerances, a test has {alternative_words(without_tolerances, study)}."
    return text


def alternative_words(scored: Json, study: Json) -> str:
    """Such as: a chance of 80 % for about EUR 39,000, in 8 days (over budget)."""
    return f"a chance of {rough_percent(chance(scored))} {effort_words(scored, study)}{beyond_words(scored, study)}"


def beyond_words(scored: Json, study: Json) -> str:
    """The limits that a plan exceeds, in brackets; empty if it keeps them."""
    specimens = sum(scored["plan"]["specimens"])
    beyond = ["over budget"] * (not scored["within_budget"])
    if specimens > study["lab"].get("max_specimens", specimens):
        beyond.append("more than the lab has" if is_free(study) else f"needs {specimens:,} specimens")
    return f" ({'; '.join(beyond)})" if beyond else ""
