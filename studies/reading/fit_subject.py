"""The results that one fit is made from, and the words in which its messages name loads, slopes and remedies."""

from dataclasses import dataclass
from functools import cached_property

from ...models.arrays import Number
from ...models.life.distributions import Distribution
from ...models.life.stresses import Stress, Stresses
from ...models.testing.life_data import LifeData
from ..showing.numbers import number, quantity
from .tables.results import ResultsTable
from .tables.source import listed

_UNNAMED = "load"  # the stress of --law, and of a study without [stress.NAME]


def scatter_name(distribution: Distribution) -> str:
    return "shape" if distribution.has_shape else "sigma"


def scatter_value(distribution: Distribution, sigma: float) -> float:
    return 1 / sigma if distribution.has_shape else sigma


def p_text(p_value: float) -> str:
    return "p < 0.001" if p_value < 0.001 else f"p = {number(p_value, 2)}"


@dataclass(frozen=True, eq=False)
class Subject:
    table: ResultsTable
    stresses: Stresses
    mode: str | None = None  # None counts every failure

    @cached_property
    def data(self) -> LifeData:
        return self.table.data if self.mode is None else self.table.data.of_mode(self.table.modes.index(self.mode))

    @property
    def several(self) -> bool:
        return len(self.stresses) > 1

    def about(self, text: str) -> str:
        return text if self.mode is None else f'mode "{self.mode}": {text}'

    def unit(self, stress: Stress) -> str:
        return stress.unit if self.several else self.table.load_unit

    def load_words(self, load: Number) -> str:
        pairs = zip(self.stresses.each, self.stresses.split(load), strict=True)
        return listed(f"{stress.name} " * self.several + quantity(value, self.unit(stress)) for stress, value in pairs)

    def term_name(self, term: int) -> str:
        """What follows "life against"."""
        if term >= len(self.stresses):
            return "the interaction"
        return self.stresses.each[term].name if self.several else "the load"

    def slope_setting(self, term: int) -> str:
        """How that slope is given beside the data."""
        if term >= len(self.stresses):
            return self._setting("slope", "slope", "interaction", "interaction")
        stress = self.stresses.each[term]
        table = "" if stress.name == _UNNAMED and not self.several else f"stress.{stress.name}"
        return self._setting(stress.law.slope_key, "slope", table, stress.name * self.several)

    def scatter_setting(self, distribution: Distribution) -> str:
        return self._setting(scatter_name(distribution), scatter_name(distribution))

    def _setting(self, key: str, flag: str, table: str = "", name: str = "") -> str:
        if self.table.source.study_key:
            tables = filter(None, [self.mode and f"mode.{self.mode}", table])
            return f"{'.'.join(tables) or 'life'}.{key}"
        label = ".".join(filter(None, [self.mode, name]))
        value = f'"{label}=VALUE"' if " " in label else f"{label}=VALUE"
        return f"--{flag} {value}" if label else f"--{flag}"
