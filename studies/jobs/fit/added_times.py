"""A what-if: the fit with lives at the field load that are assumed from the requirement, not observed."""

from dataclasses import dataclass

import numpy as np

from ....models.arrays import Array
from ....models.inference.estimation import fit_data
from ....models.inference.ranks import RankFit, assumed_count, assumed_lives, rank_regression
from ....models.life.mode import Mode
from ....models.testing.life_data import LifeData
from ...errors import InputError
from ...reading.planning_values import PlanningFit
from ...reading.tables.results import ResultsTable
from ...showing.numbers import stated_percent

CAUTION = (
    "The added lives are assumed, not observed: they are computed from the requirement, so the fit with them tends "
    "to meet it whatever the test showed. It is no evidence. The [life] table, a verdict and life.data never use them."
)
_MOST_LIVES = 100_000


@dataclass(frozen=True, eq=False)
class AddedTimes:
    load: float
    life: float
    reliability: float
    levels: dict[float, RankFit]  # by load
    shape: float
    lives: Array
    mode: Mode  # fitted to the observed and the assumed lives together


def add_field_times(table: ResultsTable, fit: PlanningFit, load: float, life: float, reliability: float) -> AddedTimes:
    """Piña-Monarrez et al., section 5.1. The levels' shapes are averaged, weighted by their failures."""
    data = table.data
    if assumed_count(reliability) > _MOST_LIVES:
        raise InputError(
            f"--add-field-times {stated_percent(reliability)} would add more than {_MOST_LIVES:,} lives. "
            "Give a lower reliability."
        )
    if np.any(data.failed & (data.lower < data.upper)):
        raise table.source.error("rank regression needs exact lives, not intervals. Leave out --add-field-times.")
    groups = {float(level): data.rows(data.loads == level) for level in np.unique(data.loads[data.failed])}
    levels = {level: line for level, group in groups.items() if (line := rank_regression(group, fit.mode.standard))}
    if not levels:
        raise table.source.error(
            "rank regression needs two different failures at one load, and no load has them. "
            "Leave out --add-field-times."
        )
    weights = [groups[level].failures for level in levels]
    shape = float(np.average([1 / line.sigma for line in levels.values()], weights=weights))
    lives = assumed_lives(life, reliability, shape)
    joined = LifeData(
        np.append(data.loads, np.full(len(lives), load)),
        np.append(data.lower, lives),
        np.append(data.upper, lives),
        np.append(data.counts, np.ones(len(lives), dtype=int)),
    )
    both = fit_data(joined, fit.mode, fit.knowledge)
    if both is None:
        raise table.source.error("there is no fit with the added lives. Check --use-load and --at-life.")
    return AddedTimes(load, life, reliability, levels, shape, lives, both.mode)
