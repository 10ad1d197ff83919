"""A study as a dictionary, seen the same way whether it has one stress and one mode or several.

A mode's keys override those of [life], and a stress's keys may stand in four tables. Only this file knows how.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...models.life.laws import LAWS, Law
from .text import Json

B_LIFE = re.compile(r"([bl])(\d{1,2}(?:[._]\d+)?)_life")  # b10_life, l10_life, b0_1_life
POINT_KEYS = ("median_life", "characteristic_life", "intercept", "mean_life", "mtbf", "fit_rate")
SLOPE_KEYS = ("slope", "activation_energy")
SCATTER_KEYS = ("shape", "sigma", "sigma_log10", "scatter_band")
ONLY_STRESS = "load"  # its name, where the study has no [stress] table

# Keys that say one thing in different ways. The most specific table that has any of them decides.
_GROUPS = (
    POINT_KEYS,
    SLOPE_KEYS,
    SCATTER_KEYS,
    ("law", "law_name"),
    ("slope_known", "slope_tolerance"),
    ("shape_known", "scatter_tolerance"),
    ("miner", "slope_below_knee"),
)
_GROUP_OF = {key: group for group in _GROUPS for key in group}
_KNEE_KEYS = ("knee_load", "miner", "slope_below_knee")
_TITLES = {
    "median_life": "median life",
    "characteristic_life": "characteristic life",
    "mean_life": "mean life",
    "mtbf": "MTBF",
    "fit_rate": "failure rate",
    "activation_energy": "activation energy",
    "sigma_log10": "standard deviation of log10(life)",
    "scatter_band": "scatter band",
}


def key_title(key: str) -> str:
    """Such as "B10 life", "MTBF" or "activation energy"."""
    if match := B_LIFE.fullmatch(key):
        return f"{match[1].upper()}{match[2].replace('_', '.')} life"
    return _TITLES.get(key, key.replace("_", " "))


def fraction_failed_at(key: str) -> float | None:
    """0.1 for b10_life."""
    match = B_LIFE.fullmatch(key)
    return round(float(match[2].replace("_", ".")) / 100, 14) if match else None


@dataclass(frozen=True)
class Keys:
    """Tables with their dotted places, the most specific first."""

    layers: tuple[tuple[str, Json], ...]
    home: str  # where a missing key belongs

    def get(self, key: str, default: Any = None) -> Any:
        return self._deciding(key)[1].get(key, default)

    def place(self, key: str) -> str:
        """Such as "mode.root.slope"."""
        return f"{self._deciding(key)[0]}.{key}"

    def given(self, group: Sequence[str]) -> list[str]:
        """The keys that are used of these, which say the same thing. In a valid study there is at most one."""
        table = self._deciding(group[0])[1]
        return [
            *(key for key in group if key in table),
            *filter(B_LIFE.fullmatch, table if group == POINT_KEYS else ()),
        ]

    def _deciding(self, key: str) -> tuple[str, Json]:
        group = _group_of(key)
        found = (layer for layer in self.layers if any(_group_of(other) == group for other in layer[1]))
        return next(found, (self.home, {}))


def _group_of(key: str) -> tuple[str, ...]:
    return POINT_KEYS if B_LIFE.fullmatch(key) else _GROUP_OF.get(key, (key,))


@dataclass(frozen=True)
class SlopeView(Keys):
    """One slope of a mode: that of a stress, or of the interaction."""

    name: str

    @property
    def slope_key(self) -> str:
        return "slope"

    @property
    def slope_unit(self) -> str:
        return ""

    @property
    def slope(self) -> float | None:
        return self.get(self.slope_key)

    @property
    def tolerance(self) -> float | None:
        return self.get("slope_tolerance") or None

    @property
    def known(self) -> bool:
        """Exactly, that is."""
        return bool(self.get("slope_known")) or self.get("slope_tolerance") == 0

    @property
    def felt(self) -> bool:
        """Whether it may change the life."""
        return not (self.known and self.slope == 0)

    @property
    def estimated(self) -> bool:
        """Whether the test alone must show it."""
        return self.felt and not self.known and not self.tolerance


@dataclass(frozen=True)
class StressView(SlopeView):
    load_range: tuple[float, float] | None
    load_step: float | None

    @property
    def law(self) -> Law:
        return LAWS[self.get("law", "none")]

    @property
    def law_title(self) -> str:
        """Under the name that the study gave it: "Coffin-Manson"."""
        return self.law.titles.get(self.get("law_name"), self.law.title)

    @property
    def title(self) -> str:
        """For a header: "Load", "On time"."""
        return self.name[:1].upper() + self.name[1:].replace("_", " ")

    @property
    def unit(self) -> str:
        return self.get("load_unit", "")

    @property
    def column(self) -> str | None:
        return self.get("column")

    @property
    def reference_load(self) -> float | None:
        load = self.get("reference_load")
        return load.get(self.name) if isinstance(load, Mapping) else load

    @property
    def slope_key(self) -> str:
        return self.law.slope_key

    @property
    def slope_unit(self) -> str:
        return self.law.slope_unit

    @property
    def slope(self) -> float | None:
        """A slope of 0 may be written so under any law."""
        return self.get(self.slope_key, 0.0 if self.get("slope") == 0 else None)

    @property
    def felt(self) -> bool:
        return self.law.accelerated and super().felt


@dataclass(frozen=True)
class ModeView(Keys):
    name: str  # empty where the study has no [mode] table
    stresses: tuple[StressView, ...]
    interaction: SlopeView | None

    @property
    def slopes(self) -> tuple[SlopeView, ...]:
        """In the order of the model's terms."""
        return (*self.stresses, self.interaction) if self.interaction else self.stresses

    @property
    def in_field(self) -> bool:
        return self.get("in_field", True)

    @property
    def distribution(self) -> str:
        return self.get("distribution")

    @property
    def point_key(self) -> str | None:
        """The key that gives its life: "median_life", "b10_life", "mtbf"."""
        return next(iter(self.given(POINT_KEYS)), None)

    @property
    def scatter_key(self) -> str | None:
        return next(iter(self.given(SCATTER_KEYS)), None)

    @property
    def scatter_known(self) -> bool:
        """Exactly, by the study's word or by its distribution."""
        return bool(self.get("shape_known")) or self.get("scatter_tolerance") == 0 or self.distribution == "exponential"

    @property
    def scatter_tolerance(self) -> float | None:
        share = self.get("scatter_tolerance")
        return float(share.removesuffix("%")) / 100 if isinstance(share, str) else share or None


def modes(study: Json) -> list[ModeView]:
    """A study without [mode] tables has one, with no name."""
    return [_mode(study, name, own) for name, own in (study.get("mode") or {"": {}}).items()]


def stresses(study: Json) -> list[StressView]:
    """Each as the first mode that feels it has it. A study without acceleration has one, under the law "none"."""
    versions = zip(*(mode.stresses for mode in modes(study)), strict=True)
    return [max(stress, key=lambda each: (each.felt, each.law.accelerated)) for stress in versions]


def is_accelerated(study: Json) -> bool:
    return any(stress.law.accelerated for stress in stresses(study))


def load_values(load: Any, study: Json) -> tuple[float, ...]:
    """A load, given as a number, a table or a sequence, with an entry for each stress."""
    if isinstance(load, Mapping):
        return tuple(load[name] for name in study.get("stress") or [ONLY_STRESS])
    return tuple(load) if isinstance(load, Sequence) else (load,)


@dataclass(frozen=True)
class RequirementView:
    """The words in which it was given."""

    key: str  # "reliability", "mtbf", "fit_rate", or "b10_life" and its kin
    value: float  # of that key
    reliability: float  # what it comes to
    confidence: float
    life: float | None  # the required life, where the study states one
    load: Any  # None with a spectrum, and without acceleration

    @property
    def title(self) -> str:
        return key_title(self.key)


def requirement(study: Json) -> RequirementView:
    table = study["requirement"]
    key = next(iter(requirement_keys(table)), "reliability")
    life = table.get("life") if key in ("reliability", "fit_rate") else table[key]
    return RequirementView(key, table[key], table["reliability"], table["confidence"], life, table.get("load"))


def requirement_keys(table: Json) -> list[str]:
    """Those that stand for a reliability with a life."""
    return [key for key in table if key in ("mtbf", "fit_rate") or B_LIFE.fullmatch(key)]


def _mode(study: Json, name: str, own: Json) -> ModeView:
    mine, life = [(f"mode.{name}", own)] * bool(name), study["life"]
    interaction = None
    if "interaction" in study:
        layers = [(f"{place}.interaction", own.get("interaction", {})) for place, _ in mine]
        interaction = SlopeView((*layers, ("interaction", study["interaction"])), "interaction", "interaction")
    each = tuple(_stress(study, stress, mine) for stress in study.get("stress") or [ONLY_STRESS])
    if own.get("distribution") == "exponential":  # it has no scatter to inherit
        life = {key: value for key, value in life.items() if key not in (*SCATTER_KEYS, "scatter_tolerance")}
    return ModeView((*mine, ("life", life)), f"mode.{name}" if name else "life", name, each, interaction)


def _stress(study: Json, name: str, mine: list[tuple[str, Json]]) -> StressView:
    tables, general = study.get("stress") or {}, [*mine, ("life", study["life"])]
    if len(tables) > 1:  # only a load, and the knee of the one line that can have one, can be meant for this stress
        straight = [
            other for other, own in tables.items() if LAWS[own.get("law", "none")].logarithmic and own.get("slope") != 0
        ]
        meant = ("reference_load", *(_KNEE_KEYS if straight[:1] == [name] else ()))
        general = [(place, {key: table[key] for key in meant if key in table}) for place, table in general]
    layers = [(f"{place}.stress.{name}", own.get("stress", {}).get(name, {})) for place, own in mine]
    layers += [*general[:-1], *([(f"stress.{name}", tables[name])] if tables else []), general[-1]]
    home = f"stress.{name}" if tables else general[0][0]
    lab = {**study.get("lab", {}), **tables.get(name, {})}
    span = lab.get("load_range")
    return StressView(tuple(layers), home, name, span and tuple(span), lab.get("load_step"))
