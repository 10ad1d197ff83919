"""What `fit` returns."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import tomlkit

from ....models.inference.estimation import DataFit
from ....models.inference.fit_bounds import Bounds, Interval
from ....models.life.mode import Mode
from ...reading.fit_subject import scatter_name, scatter_value
from ...reading.planning_values import PlanningFit
from ...reading.tables.results import ResultsTable
from ...showing.numbers import rounded
from ...showing.serial import plain
from ..record import Charts, Record, Tables, figure_files
from .added_times import CAUTION, AddedTimes
from .summary import summary_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Record):
    """Use `life`, `warnings` and the methods; the other fields may change."""

    FILES = ("fit.json", "life.toml", *figure_files("probability", "life_load"))

    table: ResultsTable
    planning: PlanningFit
    rivals: list[DataFit]
    confidence: float
    reference_load: float
    use_load: float | None  # 0 for an unaccelerated test
    percents: tuple[float, ...]
    lives: tuple[float, ...]
    added: AddedTimes | None

    @property
    def life(self) -> dict[str, Any]:
        """The [life] table of a study."""
        mode, table = self.planning.mode, self.table
        life: dict[str, Any] = {"law": mode.stresses.only.law.name, "distribution": mode.distribution.name}
        if table.load_unit and mode.stresses.accelerated:
            life["load_unit"] = table.load_unit
        if table.life_unit:
            life["life_unit"] = table.life_unit
        if mode.stresses.accelerated:
            life["reference_load"] = float(self.reference_load)
        return life | self._values(mode)

    @property
    def log_likelihood(self) -> float:
        """Of T in the life unit, not of ln T."""
        return self.planning.log_likelihood

    @cached_property
    def _json(self) -> dict[str, Any]:
        mode, planning = self.planning.mode, self.planning
        checks = {"curvature": planning.checks.curvature[0], "equal_scatter": planning.checks.scatter}
        return plain(
            {
                "life": self.life,
                "log_likelihood": self.log_likelihood,
                "b0": mode.b0,
                "b1": mode.b1[0],
                "sigma": mode.sigma,
                "covariance": planning.covariance,
                "confidence": self.confidence,
                "intervals": {name: interval._asdict() for name, interval in self._intervals().items()},
                "given": self._given(),
                "use": self._use(),
                "comparison": [self._rival(rival) for rival in self.rivals],
                "checks": {
                    name: check and {"statistic": check.statistic, "p_value": check.p_value}
                    for name, check in checks.items()
                },
                "added_field_times": self.added and self._added(self.added),
                "data": self.table.to_dict(),
                "warnings": [*self.table.warnings, *planning.warnings, *([CAUTION] if self.added else [])],
            }
        )

    def summary(self) -> str:
        return summary_of(self._json, self._toml())

    def to_frame(self, name: str | None = None, /) -> "DataFrame":
        """Each estimate with the ends of its interval."""
        return super().to_frame(name).set_index("name").rename_axis(None)

    def figure(self, kind: str | None = None) -> "Figure":
        """The "probability" plot, or "life_load": the lives against the load."""
        return super().figure(kind)

    def _tables(self) -> Tables:
        use = self._use() or {"b_lives": [], "reliabilities": []}
        rows = {name: interval._asdict() for name, interval in self._intervals().items()}
        rows |= {f"B{row['percent']:g}": row for row in use["b_lives"]}
        rows |= {f"R({row['life']:g})": row for row in use["reliabilities"]}
        return {
            "estimates": [{"name": name} | {end: row[end] for end in Interval._fields} for name, row in rows.items()]
        }

    def _charts(self) -> Charts:
        from .charts import Fitted, life_load_plot, probability_plot

        units = (self.table.load_unit, self.table.life_unit)
        fitted = Fitted(self.table.data, self._bounds(), *units, self.reference_load, self.use_load)
        charts = {"probability": lambda: probability_plot(fitted)}
        return charts | (
            {"life_load": lambda: life_load_plot(fitted)} if self.planning.mode.stresses.accelerated else {}
        )

    def _documents(self) -> dict[str, bytes]:
        return {"life.toml": self._toml().encode()}

    def _toml(self) -> str:
        short = {key: rounded(value, 6) for key, value in self._values(self.planning.mode).items()}
        return tomlkit.dumps({"life": self.life | short})

    def _bounds(self) -> Bounds:
        return Bounds(self.planning.mode, self.planning.covariance, self.confidence)

    def _values(self, mode: Mode) -> dict[str, float]:
        values = {"median_life": float(mode.life(self.reference_load, 0.5))}
        if mode.stresses.accelerated:
            values[mode.stresses.only.law.slope_key] = mode.stresses.only.law.slope_sign * mode.b1[0]
        if not mode.distribution.fixed_sigma:
            values[scatter_name(mode.distribution)] = scatter_value(mode.distribution, mode.sigma)
        return values

    def _given(self) -> list[str]:
        mode, knowledge = self.planning.mode, self.planning.knowledge
        kept = {
            mode.stresses.only.law.slope_key: not knowledge.free_slopes,
            scatter_name(mode.distribution): not knowledge.free_scatter,
        }
        return [name for name in self._values(mode) if kept.get(name)]

    def _intervals(self) -> dict[str, Interval]:
        bounds, law, family = self._bounds(), self.planning.mode.stresses.only.law, self.planning.mode.distribution
        found = {
            "median_life": bounds.life(self.reference_load, 0.5),
            law.slope_key: [law.slope_sign * end for end in bounds.b1()],
            scatter_name(family): [scatter_value(family, end) for end in bounds.sigma()],
        }
        kept = {name: found[name] for name in self._values(bounds.mode)} | {"intercept": bounds.b0()}
        return {name: Interval(float(value), *sorted(map(float, ends))) for name, (value, *ends) in kept.items()}

    def _use(self) -> dict[str, Any] | None:
        bounds, load = self._bounds(), self.use_load
        if load is None:
            return None
        return {
            "load": load if bounds.mode.stresses.accelerated else None,
            "b_lives": [{"percent": each, **bounds.life(load, each / 100)._asdict()} for each in self.percents],
            "reliabilities": [{"life": life, **bounds.reliability(load, life)._asdict()} for life in self.lives],
        }

    def _rival(self, rival: DataFit) -> dict[str, Any]:
        mode = rival.mode
        parameters = self.planning.knowledge.location_coefficients + (not mode.distribution.fixed_sigma)
        load = self.reference_load if self.use_load is None else self.use_load
        return {
            "distribution": mode.distribution.name,
            "log_likelihood": rival.log_likelihood,
            "aic": 2 * parameters - 2 * rival.log_likelihood,
            **self._values(mode),
            "b10": Bounds(mode, rival.covariance, self.confidence).life(load, 0.1).estimate,
        }

    def _added(self, added: AddedTimes) -> dict[str, Any]:
        def outcome(mode: Mode) -> dict[str, float]:
            reliability = mode.standard.sf(mode.z(added.load, added.life))
            return {**self._values(mode), "b0": mode.b0, "b1": mode.b1[0], "reliability": reliability}

        return {
            "note": CAUTION,
            "load": added.load,
            "required_life": added.life,
            "required_reliability": added.reliability,
            "rank_regression": [
                {"load": load, "shape": 1 / line.sigma, "characteristic_life": np.exp(line.location)}
                for load, line in added.levels.items()
            ],
            "shape": added.shape,
            "assumed_lives": added.lives,
            "without": outcome(self.planning.mode),
            "with": outcome(added.mode),
        }
