"""The figures of one fit, of all failures or of one mode's, as plain data."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ....models.inference.estimation import DataFit
from ....models.inference.fit_bounds import Bounds, Interval, ProductBounds
from ....models.inference.fit_checks import Check, ScatterCheck, fit_under
from ....models.life.distributions import DISTRIBUTIONS
from ....models.life.mode import KNOWN, Mode
from ....models.life.stresses import Load, Stresses
from ...reading.fit_subject import scatter_name, scatter_value
from ...reading.planning_values import PlanningFit
from .added_times import CAUTION, AddedTimes


@dataclass(frozen=True)
class Wanted:
    confidence: float
    reference_load: Load
    use_load: Load | None  # 0 for an unaccelerated test
    percents: tuple[float, ...]
    lives: tuple[float, ...]

    def use(self, bounds: Bounds | ProductBounds, stresses: Stresses) -> dict[str, Any] | None:
        load = self.use_load
        if load is None:
            return None
        return {
            "load": by_stress(stresses, stresses.split(load).tolist()) if stresses.accelerated else None,
            "b_lives": [{"percent": each, **bounds.life(load, each / 100)._asdict()} for each in self.percents],
            "reliabilities": [{"life": life, **bounds.reliability(load, life)._asdict()} for life in self.lives],
        }


def by_stress(stresses: Stresses, values: list[Any]) -> Any:
    """With one stress, JSON keeps its plain values."""
    return dict(zip((each.name for each in stresses.each), values, strict=True)) if len(stresses) > 1 else values[0]


def slope_names(stresses: Stresses) -> list[str]:
    """Of each term, among the estimates: "slope" for one stress, and else as "humidity.slope"."""
    if len(stresses) == 1:
        return [stresses.only.law.slope_key] * stresses.accelerated
    names = [f"{stress.name}.{stress.law.slope_key}" for stress in stresses.each]
    return names + ["interaction.slope"] * len(stresses.interactions)


@dataclass(frozen=True, eq=False)
class Estimates:
    planning: PlanningFit
    wanted: Wanted

    @property
    def mode(self) -> Mode:
        return self.planning.mode

    @property
    def bounds(self) -> Bounds:
        return Bounds(self.mode, self.planning.covariance, self.wanted.confidence)

    def values(self, mode: Mode) -> dict[str, float]:
        """As a study states them."""
        values = {"median_life": float(mode.life(self.wanted.reference_load, 0.5))}
        values |= zip(slope_names(mode.stresses), (mode.stresses.slope_signs * mode.b1 + 0.0).tolist(), strict=False)
        if not mode.distribution.fixed_sigma:
            values[scatter_name(mode.distribution)] = scatter_value(mode.distribution, mode.sigma)
        return values

    @cached_property
    def fields(self) -> dict[str, Any]:
        mode, planning = self.mode, self.planning
        return {
            "log_likelihood": planning.log_likelihood,
            "b0": mode.b0,
            "b1": mode.b1 if len(mode.b1) > 1 else mode.b1[0],
            "sigma": mode.sigma,
            "covariance": planning.covariance,
            "intervals": {name: interval._asdict() for name, interval in self._intervals().items()},
            "characteristic_life": self._characteristic_life(),
            "given": self._given(),
            "use": self.wanted.use(self.bounds, mode.stresses),
            "comparison": [self._rival(rival) for rival in self._rivals()],
            "checks": self._checks(),
        }

    def added(self, added: AddedTimes) -> dict[str, Any]:
        def outcome(mode: Mode) -> dict[str, float]:
            reliability = mode.standard.sf(mode.z(added.load, added.life))
            return {**self.values(mode), "b0": mode.b0, "b1": mode.b1[0], "reliability": reliability}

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
            "without": outcome(self.mode),
            "with": outcome(added.mode),
        }

    def _characteristic_life(self) -> dict[str, Any] | None:
        """The scale η that other programs print beside a shape."""
        if not self.mode.distribution.has_shape:
            return None
        return self.bounds.life(self.wanted.reference_load, self.mode.standard.cdf(0.0))._asdict()

    def _given(self) -> list[str]:
        knowledge = self.planning.knowledge
        sds = dict(zip(slope_names(self.mode.stresses), knowledge.slopes, strict=False))
        sds[scatter_name(self.mode.distribution)] = knowledge.scatter
        return [name for name in self.values(self.mode) if sds.get(name) == KNOWN]

    def _intervals(self) -> dict[str, Interval]:
        bounds, stresses, family = self.bounds, self.mode.stresses, self.mode.distribution
        found: dict[str, Any] = {"median_life": bounds.life(self.wanted.reference_load, 0.5)}
        for term, name in enumerate(slope_names(stresses)):
            found[name] = [stresses.slope_signs[term] * end + 0.0 for end in bounds.b1(term)]
        found[scatter_name(family)] = [scatter_value(family, end) for end in bounds.sigma()]
        kept = {name: found[name] for name in self.values(self.mode)} | {"intercept": bounds.b0()}
        return {name: Interval(float(value), *sorted(map(float, ends))) for name, (value, *ends) in kept.items()}

    def _checks(self) -> dict[str, Any]:
        def figures(check: Check | ScatterCheck | None) -> dict[str, float] | None:
            return check and {"statistic": check.statistic, "p_value": check.p_value}

        checks, stresses = self.planning.checks, self.mode.stresses
        pairs = {":".join(stresses.each[k].name for k in pair): check for pair, check in checks.interaction.items()}
        return {
            "curvature": by_stress(stresses, list(map(figures, checks.curvature))),
            "equal_scatter": figures(checks.scatter),
            "interaction": {name: figures(check) for name, check in pairs.items()},
        }

    def _rivals(self) -> list[DataFit]:
        """The fits of Weibull, lognormal and the chosen distribution, each with the scatter that suits it best."""
        data, knowledge = self.planning.subject.data, self.planning.knowledge
        names = dict.fromkeys(("weibull", "lognormal", self.mode.distribution.name))
        return [fit for name in names if (fit := fit_under(data, self.mode, knowledge, DISTRIBUTIONS[name]))]

    def _rival(self, rival: DataFit) -> dict[str, Any]:
        mode, wanted = rival.mode, self.wanted
        parameters = self.planning.knowledge.location_coefficients + (not mode.distribution.fixed_sigma)
        load = wanted.reference_load if wanted.use_load is None else wanted.use_load
        with np.errstate(over="ignore"):
            return {
                "distribution": mode.distribution.name,
                "log_likelihood": rival.log_likelihood,
                "aic": 2 * parameters - 2 * rival.log_likelihood,
                **self.values(mode),
                "b10": mode.life(load, 0.1),
            }
