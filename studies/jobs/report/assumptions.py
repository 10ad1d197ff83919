"""Everything that a result rests on. A key without a label here is still listed, by its name."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ...showing import study_view
from ...showing.knowledge_words import value_label
from ...showing.load_words import load_words
from ...showing.numbers import capital, number, rounded, stated_percent, unit_label
from ...showing.text import Json

_GROUPS = {
    "life": "The product, as planned",
    "stress": "Stress",
    "interaction": "Interaction",
    "mode": "Failure mode",
    "requirement": "The requirement",
    "lab": "The lab",
    "cost": "Prices",
    "budget": "The budget",
    "search": "The search",
    "uncertainty": "Uncertainty (90 % ranges)",
}
_SHARE = "%"
# A label, and the unit: that of loads, lives, slopes or money, a share, or one of its own. The keys of a stress and
# of a mode are found under those of [life] and [lab].
_KEYS = {
    "life.law": ("Life law", ""),
    "life.reference_load": ("Reference load", "load"),
    "life.fit_rate": ("Failure rate", "FIT"),
    "life.slope": ("Slope", "slope"),
    "life.slope_tolerance": ("Slope known to ±", "slope"),
    "life.scatter_tolerance": ("Scatter known to ±", _SHARE),
    "life.same_as_data": ("Taken over from the old results", ""),
    "life.in_field": ("Occurs in the field", ""),
    "life.column": ("Its column in tables", ""),
    "life.activation_energy": ("Activation energy", "eV"),
    "life.sigma": ("Scatter, sigma", ""),
    "life.slope_known": ("Slope taken as known", ""),
    "life.shape_known": ("Scatter taken as known", ""),
    "life.knee_load": ("Knee load", "load"),
    "life.miner": ("Form of Miner's rule", ""),
    "life.damage_sum": ("Allowable damage sum", ""),
    "requirement.reliability": ("Reliability", _SHARE),
    "requirement.confidence": ("Confidence", _SHARE),
    "requirement.fit_rate": ("Failure rate", "FIT"),
    "requirement.life": ("Required life", "life"),
    "requirement.load": ("Field load", "load"),
    "requirement.safety_distance": ("Scaled to a safety distance of", ""),
    "requirement.rule": ("Rule that judges the test", ""),
    "lab.load_range": ("Loads", "load"),
    "lab.load_step": ("Load step", "load"),
    "lab.conditions": ("Loads that it can set", ""),
    "lab.avoid": ("Loads that it cannot", ""),
    "lab.hours_per_life_unit": ("Hours for one unit of life", ""),
    "lab.hours_per_week": ("Rigs run in a week", "h"),
    "lab.slots": ("Specimens on a rig", ""),
    "lab.life_per_hour": ("Life in an hour", "life"),
    "lab.max_specimens": ("Specimens available", ""),
    "lab.inspect_every": ("Inspected every", "life"),
    "cost.per_specimen": ("Each specimen", "money"),
    "cost.per_level": ("Each load level", "money"),
    "cost.per_rig_hour": ("Each rig hour", "money"),
    "cost.per_life_unit": ("Each unit of life run", "money"),
    "cost.per_day": ("Each day", "money"),
    "budget.cost": ("Cost", "money"),
    "budget.hours": ("Duration", "h"),
    "budget.certainty": ("Must hold with a chance of", _SHARE),
    "search.target": ("Target chance of success", _SHARE),
    "search.levels": ("Load levels", ""),
    "search.min_spacing": ("Least spacing of levels", ""),
    "search.min_failures_per_level": ("Least failures at a level", ""),
    "search.censoring": ("Ways to stop", ""),
    "search.better_life": ("Must also pass a life longer by", "times"),
    "search.failures_give_way": ("Fewer failures if need be", ""),
    "search.stages": ("Stages", ""),
    "search.robust": ("Averaged over the uncertainty", ""),
    "search.iterations": ("Simulated tests", ""),
    "uncertainty.normal_slope": ("Slope normally distributed", ""),
}
_ELSEWHERE = ("load_unit", "life_unit", "currency", "seed", "law_name")
_RANGES = ("load_range", "levels", "stages")


@dataclass(frozen=True)
class Assumption:
    group: str
    label: str
    key: str
    value: float | str
    unit: str = ""
    is_share: bool = False
    is_money: bool = False

    @property
    def words(self) -> str:
        if self.is_share:
            return stated_percent(float(self.value))
        value = self.value if isinstance(self.value, str) else number(self.value, 6)
        return (f"{self.unit} {value}" if self.is_money else f"{value} {self.unit}").strip()


def model_limits(study: Json) -> str:
    stresses, modes = len(study_view.stresses(study)), len(study_view.modes(study))
    text = f"The model has {'one kind of load' if stresses == 1 else f'{stresses} stresses'}, "
    text += "one failure mode" if modes == 1 else f"{modes} independent failure modes"
    return (
        f"{text}, the stated distribution, and the same scatter at every load. The life curve is taken to hold from "
        "the test loads to the field loads, and damage to add up by Miner's rule. Costs and durations are the medians "
        "of simulated tests, or their means for a test in stages. Durations are calendar time."
    )


def assumptions(result: Json, most_rows: int = 12) -> Iterator[Assumption]:
    """A spectrum of more than `most_rows` rows is summed up."""
    study = result["study"]
    for table, group in _GROUPS.items():
        values = study.get(table) or {}
        if table == "lab" and "rigs" not in values:
            yield Assumption(group, "Rigs", "lab.rigs", "as many as needed")
        for path, value in _entries((table,), values):
            if path == ("requirement", "spectrum"):
                yield from _spectrum(result, group, most_rows)
            elif path[-1] not in _ELSEWHERE and not _is_overridden(study, path, value):
                yield _assumption(study, f"{group}: {path[1]}" if table in ("stress", "mode") else group, path, value)
    yield Assumption("This result", "Study", "name", study["name"])
    yield Assumption("This result", "Safety distance s", "safety_distance", round(result["safety_distance"], 4))
    yield Assumption("This result", "Seed", "seed", str(result["seed"]))
    yield Assumption("This result", "Computed by", "version", f"ptsopt {result['version']}")


def _is_overridden(study: Json, path: tuple[str, ...], value: Any) -> bool:
    """The default of [life], that a value is not known, misleads where a stress or a mode says otherwise."""
    modes = study_view.modes(study)
    if path == ("life", "slope_known"):
        return not value and any(slope.known or slope.tolerance for mode in modes for slope in mode.slopes)
    return (
        path == ("life", "shape_known")
        and not value
        and any(mode.scatter_known or mode.scatter_tolerance for mode in modes)
    )


def _entries(path: tuple[str, ...], values: Json) -> Iterator[tuple[tuple[str, ...], Any]]:
    """The keys of a table, and of the tables of stresses and modes within it."""
    for name, value in values.items():
        if isinstance(value, dict) and {name, path[-1]} & {"stress", "mode", "interaction"}:
            yield from _entries((*path, name), value)
        else:
            yield (*path, name), value


def _assumption(study: Json, group: str, path: tuple[str, ...], value: Any) -> Assumption:
    table, name = path[0], path[-1]
    owner = dict(zip(path[-2::-1], path[:0:-1], strict=True))  # the names of its mode and its stress
    mode = next((mode for mode in study_view.modes(study) if mode.name == owner.get("mode")), None)
    stresses = mode.stresses if mode else study_view.stresses(study)
    stress = next((stress for stress in stresses if stress.name == owner.get("stress")), stresses[0])
    label, kind = _label(study, table, name)
    within = path[2 if table in ("stress", "mode") else 1 : -1]
    if names := [part for part in within if part not in ("stress", "mode")]:
        label += f" ({', '.join(names)})"
    if name == "law":
        value = stress.law_title
    elif name == "distribution":
        value = value.capitalize()
    elif name == "conditions":
        value = "; ".join(load_words(load, study, short=True) for load in value)
    elif kind == "load" and isinstance(value, dict):
        value, kind = load_words(value, study, short=True), ""
    elif isinstance(value, list) and (name in _RANGES or (table == "uncertainty" and len(value) == 2)):
        value = " to ".join(dict.fromkeys(map(_words, value)))
    elif isinstance(value, bool) or not isinstance(value, int | float):
        value = _words(value)
    units = {"load": unit_label(stress.unit), "life": study["life"]["life_unit"], "money": study["cost"]["currency"]}
    units["slope"] = "" if "interaction" in path else stress.slope_unit
    is_share = kind == _SHARE and not isinstance(value, str)
    return Assumption(
        group, label, ".".join(path), value, "" if kind == _SHARE else units.get(kind, kind), is_share, kind == "money"
    )


def _label(study: Json, table: str, name: str) -> tuple[str, str]:
    """With the kind of its unit."""
    homes = ("life", "lab") if table in ("stress", "mode", "interaction") else (table,)
    if known := next((_KEYS[key] for home in homes if (key := f"{home}.{name}") in _KEYS), None):
        return known
    words = value_label(name, study) if table == "uncertainty" else study_view.key_title(name)
    is_life = table != "search" and (words.endswith(" life") or words == "MTBF")
    return capital(words), "life" if is_life else ""


def _words(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        is_span = len(value) == 2 and all(type(end) is float for end in value)
        return (" to " if is_span else "; " if any(isinstance(each, dict) for each in value) else ", ").join(
            map(_words, value)
        )
    if isinstance(value, dict):
        return ", ".join(f"{name.replace('_', ' ')} {_words(entry)}" for name, entry in value.items())
    return number(value, 5) if isinstance(value, int | float) else str(value).replace("_", " ")


def _spectrum(result: Json, group: str, most_rows: int) -> Iterator[Assumption]:
    """As it was used: after any scaling."""
    study, key = result["study"], "requirement.spectrum"
    stated, unit = study["requirement"]["spectrum"], study["life"]["life_unit"]
    loads, amounts = (result["model"]["spectrum"][name] for name in ("loads", "amounts"))
    if isinstance(stated, dict):
        yield Assumption(group, "Field spectrum", key, _words(stated))
    if len(loads) <= most_rows:
        for load, amount in zip(loads, amounts, strict=True):
            yield Assumption(
                group, f"In the field at {load_words(load, study, short=True)}", key, rounded(amount, 4), unit
            )
        return
    yield Assumption(group, "Rows of the field spectrum", key, len(loads))
    columns = zip(*(study_view.load_values(load, study) for load in loads), strict=True)
    for stress, values in zip(study_view.stresses(study), columns, strict=True):
        span = f"{number(min(values))} to {number(max(values))}"
        yield Assumption(group, f"{stress.title} in the field", key, span, unit_label(stress.unit))
    yield Assumption(group, "In the field in all", key, rounded(sum(amounts), 4), unit)


def grouped(result: Json) -> dict[str, list[tuple[str, str]]]:
    groups: dict[str, list[tuple[str, str]]] = {}
    for entry in assumptions(result):
        groups.setdefault(entry.group, []).append((entry.label, entry.words))
    return groups
