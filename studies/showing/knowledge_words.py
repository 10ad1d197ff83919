"""The planning values by name, and which of them a verdict takes from outside the test."""

import re
from dataclasses import dataclass

from .decision_words import effort_words
from .numbers import listed, number, rough_percent
from .plan_words import chance
from .text import Json

_SCATTERS = {"shape": "shape", "sigma": "sigma", "sigma_log10": "sigma (log10)", "scatter_band": "scatter band"}


@dataclass(frozen=True)
class PlanningValue:
    kind: str  # life, slope or scatter
    label: str  # "activation energy of temperature", "shape of pitting"
    stated: str = ""  # "0.7 eV"
    tolerance: str = ""  # "0.05 eV", "15 %"
    known_by: str = ""  # the key that marks it as exact

    @property
    def words(self) -> str:
        if not self.stated:
            return f"the {self.label}"
        return f"the {self.label} ({self.stated}{f' ± {self.tolerance}' if self.tolerance else ', as exact'})"


def planning_values(study: Json) -> dict[str, PlanningValue]:
    """By the names that the worst corner and the sensitivity use: "slope", "slope.humidity", "pitting.scatter"."""
    modes, stresses, found = study.get("mode") or {"": {}}, study.get("stress") or {}, {}
    for mode, own in modes.items():
        life, prefix = {**study["life"], **own}, f"{mode}." * (len(modes) > 1)
        owner = f" of {mode}" * (len(modes) > 1)
        terms = {name: {**stress, **own.get("stress", {}).get(name, {})} for name, stress in stresses.items()}
        if interaction := {**(study.get("interaction") or {}), **(own.get("interaction") or {})}:
            terms["interaction"] = {"slope": 0, **interaction}
        point = next((key for key in life if key.endswith("_life") or key in ("intercept", "mtbf")), "life")
        found[f"{prefix}life"] = PlanningValue("life", _key_words(point) + owner)
        for name, term in (terms or {"": life}).items():
            several, energy = len(terms) > 1, "activation_energy" in term
            label, unit = ("activation energy", " eV") if energy else ("slope", "")
            if several:
                label = f"{label} for {_key_words(name)}" if energy else f"{_key_words(name)} {label}"
            value, tolerance = term.get("activation_energy", term.get("slope")), term.get("slope_tolerance")
            found[f"{prefix}slope{f'.{name}' * several}"] = PlanningValue(
                "slope",
                label + owner,
                "" if value is None else number(value) + unit * (not tolerance),
                number(tolerance) + unit if tolerance else "",
                "slope_known" if term.get("slope_known") or tolerance == 0 else "",
            )
        key, tolerance = next((key for key in _SCATTERS if key in life), "shape"), life.get("scatter_tolerance")
        known_by = "shape_known" if life.get("shape_known") or tolerance == 0 else ""
        found[f"{prefix}scatter"] = (
            PlanningValue("scatter", f"constant failure rate{owner}", known_by='distribution = "exponential"')
            if life.get("distribution") == "exponential"
            else PlanningValue(
                "scatter",
                _SCATTERS[key] + owner,
                number(life[key]) if key in life else "",
                rough_percent(tolerance) if tolerance else "",
                known_by,
            )
        )
    return found


def _key_words(key: str) -> str:
    return re.sub(r"^([bl]\d+|mtbf)\b", lambda found: found[0].upper(), key.replace("_", " "))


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
    return [value for value in values.values() if value.tolerance or value.known_by]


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
    beyond += [f"needs {specimens:,} specimens"] * (specimens > study["lab"].get("max_specimens", specimens))
    return f" ({'; '.join(beyond)})" if beyond else ""
