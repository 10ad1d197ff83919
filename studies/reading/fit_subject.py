"""The results that one fit is made from, and the words in which its messages name loads, slopes and remedies."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...models.arrays import Number
from ...models.life.distributions import Distribution
from ...models.life.stresses import Stress, Stresses
from ...models.testing.life_data import LifeData
from ..showing.numbers import number, quantity
from ..showing.study_view import ONLY_STRESS
from .tables.marks import mark_of
from .tables.results import ResultsTable
from .tables.source import listed


def scatter_name(distribution: Distribution) -> str:
    return "shape" if distribution.has_shape else "sigma"


def scatter_value(distribution: Distribution, sigma: float) -> float:
    return 1 / sigma if distribution.has_shape else sigma


def p_text(p_value: float) -> str:
    return "p < 0.001" if p_value < 0.001 else f"p = {number(p_value, 2)}"


def checked_modes(table: ResultsTable) -> list[str]:
    """The names of the table's modes. Raises InputError unless every failure has one."""
    if table.modes is None:
        raise table.source.error(
            "no column of failure modes was found. Add one with the mode of each failure, or name it with "
            f"{table.source.setting('mode_column')}."
        )
    for row in np.flatnonzero(table.data.failed).tolist():
        if not table.modes[row]:
            raise table.error(f'this failure has no mode under "{table.columns["mode"]}". Write its mode.', row)
    return table.mode_names


@dataclass(frozen=True, eq=False)
class Subject:
    table: ResultsTable
    stresses: Stresses
    mode: str | None = None  # None counts every failure

    @cached_property
    def data(self) -> LifeData:
        """A specimen that failed in another way has survived this mode until it was last seen intact."""
        data = self.table.data
        if self.mode is None:
            return data
        wanted = {name for name in checked_modes(self.table) if mark_of(name) == mark_of(self.mode)}
        struck = [not wanted.isdisjoint(names) for names in self.table.modes or ()]
        return replace(data, upper=np.where(struck, data.upper, np.inf))

    @property
    def several(self) -> bool:
        return len(self.stresses) > 1

    def about(self, text: str) -> str:
        return text if self.mode is None else f'mode "{self.mode}": {text}'

    def unit(self, stress: Stress) -> str:
        return stress.unit if self.several else self.table.load_unit

    def load_words(self, load: Number) -> str:
        pairs = zip(self.stresses.each, self.stresses.split(load), strict=True)
        return listed(self.level_words(stress, value) for stress, value in pairs)

    def level_words(self, stress: Stress, load: float) -> str:
        """A header such as "volts" is both the name and the unit."""
        named = self.several and stress.name.casefold() != stress.unit.casefold()
        return f"{stress.name} " * named + quantity(load, self.unit(stress))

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
        table = "" if stress.name == ONLY_STRESS and not self.several else f"stress.{stress.name}"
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
