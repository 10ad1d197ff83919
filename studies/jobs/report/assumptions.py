"""Everything that a result rests on. A key without a label here is still listed, by its name."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ....models.life.laws import LAWS
from ...showing.numbers import number, quantity, stated_percent, unit_label
from ...showing.plan_words import Json
from ..score.summary import range_names

MODEL_LIMITS = (
    "The model has one kind of load, one failure mode, and the same scatter at every load. The life curve is taken to "
    "hold from the test loads to the field loads, and damage to add up by Miner's rule. Costs and durations are the "
    "medians of simulated tests."
)

_GROUPS = {
    "life": "The product, as planned",
    "requirement": "The requirement",
    "lab": "The lab",
    "cost": "Prices",
    "budget": "The budget",
    "search": "The search",
    "uncertainty": "Uncertainty (90 % ranges)",
}
_SHARE = "%"
# A label, and the unit: that of loads, lives or money, a share, or one of its own.
_KEYS = {
    "life.law": ("Life law", ""),
    "life.reference_load": ("Reference load", "load"),
    "life.median_life": ("Median life", "life"),
    "life.characteristic_life": ("Characteristic life", "life"),
    "life.activation_energy": ("Activation energy", "eV"),
    "life.sigma": ("Scatter, sigma", ""),
    "life.slope_known": ("Slope taken as known", ""),
    "life.shape_known": ("Scatter taken as known", ""),
    "life.knee_load": ("Knee load", "load"),
    "life.miner": ("Form of Miner's rule", ""),
    "life.damage_sum": ("Allowable damage sum", ""),
    "requirement.reliability": ("Reliability", _SHARE),
    "requirement.confidence": ("Confidence", _SHARE),
    "requirement.life": ("Required life", "life"),
    "requirement.load": ("Field load", "load"),
    "requirement.safety_distance": ("Scaled to a safety distance of", ""),
    "requirement.rule": ("Rule that judges the test", ""),
    "lab.load_range": ("Loads", "load"),
    "lab.load_step": ("Load step", "load"),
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
    "search.robust": ("Averaged over the uncertainty", ""),
    "search.iterations": ("Simulated tests", ""),
    "uncertainty.normal_slope": ("Slope normally distributed", ""),
}
_ELSEWHERE = ("life.load_unit", "life.life_unit", "cost.currency", "search.seed")
_RANGES = ("lab.load_range", "search.levels", "uncertainty.life", "uncertainty.slope", "uncertainty.scatter")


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


def assumptions(result: Json, most_rows: int = 12) -> Iterator[Assumption]:
    """A spectrum of more than `most_rows` rows is summed up."""
    study = result["study"]
    for table, group in _GROUPS.items():
        values = study.get(table, {})
        if table == "lab" and "rigs" not in values:
            yield Assumption(group, "Rigs", "lab.rigs", "as many as needed")
        for name, value in values.items():
            if name == "spectrum":
                yield from _spectrum(result, group, most_rows)
            elif f"{table}.{name}" not in _ELSEWHERE:
                yield _assumption(study, group, f"{table}.{name}", value)
    yield Assumption("This result", "Study", "name", study["name"])
    yield Assumption("This result", "Safety distance s", "safety_distance", round(result["safety_distance"], 4))
    yield Assumption("This result", "Seed", "seed", str(result["seed"]))
    yield Assumption("This result", "Computed by", "version", f"ptsopt {result['version']}")


def _assumption(study: Json, group: str, key: str, value: Any) -> Assumption:
    table, _, name = key.partition(".")
    alias = f"life.{range_names(study)[name]}" if table == "uncertainty" and key in _RANGES else key
    label, kind = _KEYS.get(alias, (alias.partition(".")[2].replace("_", " ").capitalize(), ""))
    life = study["life"]
    units = {"load": unit_label(life["load_unit"]), "life": life["life_unit"], "money": study["cost"]["currency"]}
    if key == "life.law":
        value = LAWS[value].title
    elif key == "life.distribution":
        value = value.capitalize()
    elif key in _RANGES and isinstance(value, list):
        value = " to ".join(dict.fromkeys(map(_words, value)))
    elif isinstance(value, bool) or not isinstance(value, int | float):
        value = _words(value)
    unit = "" if kind == _SHARE else units.get(kind, kind)
    return Assumption(group, label, key, value, unit, kind == _SHARE, kind == "money")


def _words(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ", ".join(map(_words, value))
    if isinstance(value, dict):
        return "; ".join(f"{name.replace('_', ' ')} {_words(entry)}" for name, entry in value.items())
    return number(value, 5) if isinstance(value, int | float) else str(value).replace("_", " ")


def _spectrum(result: Json, group: str, most_rows: int) -> Iterator[Assumption]:
    """As it was used: after any scaling."""
    life, stated, key = result["study"]["life"], result["study"]["requirement"]["spectrum"], "requirement.spectrum"
    loads, amounts = (result["model"]["spectrum"][name] for name in ("loads", "amounts"))
    if isinstance(stated, dict):
        yield Assumption(group, "Field spectrum", key, _words(stated))
    if len(loads) <= most_rows:
        for load, amount in zip(loads, amounts, strict=True):
            yield Assumption(
                group, f"In the field at {quantity(load, life['load_unit'])}", key, amount, life["life_unit"]
            )
        return
    span = f"{len(loads):,} rows, {number(min(loads))} to {number(max(loads))}"
    yield Assumption(group, "Field loads", key, span, unit_label(life["load_unit"]))
    yield Assumption(group, "In the field in all", key, sum(amounts), life["life_unit"])


def grouped(result: Json) -> dict[str, list[tuple[str, str]]]:
    groups: dict[str, list[tuple[str, str]]] = {}
    for entry in assumptions(result):
        groups.setdefault(entry.group, []).append((entry.label, entry.words))
    return groups
