"""The answer of `allocate`."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ....models.inference.observation import Observation
from ....models.life.mode import Mode
from ....objectives.classic.precision import Precision
from ....optimizer.classic.allocation import lives_at
from ...showing.numbers import number, quantity, unit_label, with_unit
from ..calculator.estimation_goal import EstimationGoal
from ..calculator.planning_values import negative_lives
from ..calculator.record import Calculation
from ..record import Charts, Tables, figure_files
from .product import product_fields
from .summary import allocation_summary, title

_FEW_FAILURES = 4  # at one level


@dataclass(frozen=True, repr=False)
class AllocationPlan(Calculation):
    """`specimens` are whole and `fractions` are the shares before rounding. Each has an entry for each load."""

    kind: str
    loads: tuple[float, ...]
    specimens: tuple[int, ...]
    fractions: tuple[float, ...]
    fraction_failing: tuple[float, ...]
    specimens_unrounded: float | None  # the total, if it was the question
    variance_factor: float  # total · Var(location + σ·z) / σ², of the whole specimens
    unrounded_variance_factor: float
    mode: Mode
    use_load: float
    goal: EstimationGoal
    observations: tuple[Observation, ...]
    notes: tuple[str, ...]

    FILES = ("allocate.json", "allocate.csv", *figure_files("allocation"))

    @property
    def total(self) -> int:
        return sum(self.specimens)

    @property
    def expected(self) -> Precision:
        """The standard error, the bounds and the precision that the whole specimens give."""
        return self.goal.expected(self.variance_factor, self.total)

    @property
    def expected_failures(self) -> tuple[float, ...]:
        return tuple(count * share for count, share in zip(self.specimens, self.fraction_failing, strict=True))

    @property
    def warnings(self) -> list[str]:
        notes = [*self.notes, *self.goal.warnings(sum(self.expected_failures))]
        levels = zip(self.loads, self.specimens, self.expected_failures, strict=True)
        used = [(load, failures) for load, specimens, failures in levels if specimens]
        for load in self.loads:
            if load != self.use_load:
                notes += negative_lives(lives_at(self.mode, load), f" at {self._load_text(load)}")
        if len(used) == 1:
            notes.append(
                "A test at the use load alone is the most precise here, since enough specimens fail there. "
                "If it would take too long, give a --runout, or keep all test loads above the use load (--min-load)."
            )
        elif len(used) < len(self.loads) and self.kind != "given":
            notes.append(
                "The most precise plan leaves a load out. To check the law there, keep some specimens at every "
                "load: give --loads with --min-share 0.1."
            )
        return notes + [
            f"Only {number(failures, 2)} failures are expected at {self._load_text(load)}. "
            "The test may see too few there to be of use."
            for load, failures in used
            if failures < _FEW_FAILURES
        ]

    def summary(self) -> str:
        return allocation_summary(self._json, self.goal, self.expected, self.mode, self.observations)

    def _fields(self) -> dict[str, Any]:
        return {
            "loads": self.loads,
            "specimens": self.specimens,
            "fractions": self.fractions,
            "total_specimens": self.total,
            "specimens_unrounded": self.specimens_unrounded,
            "kind": self.kind,
            "runout": [observation.runout for observation in self.observations],
            "fraction_failing": self.fraction_failing,
            "expected_failures": self.expected_failures,
            **self.goal.fields(self.expected),
            "variance_factor": self.variance_factor,
            "at_fractions": asdict(self.goal.expected(self.unrounded_variance_factor, self.total)),
            "use_load": self.use_load,
            "load_unit": self.mode.stresses.only.unit or None,
            "law": self.mode.stresses.only.law.name,
            "distribution": self.mode.distribution.name,
            **product_fields(self.mode),
        }

    def _tables(self) -> Tables:
        names = ("load", "specimens", "fraction", "runout", "fraction_failing", "expected_failures")
        runouts = [observation.runout for observation in self.observations]
        columns = (self.loads, self.specimens, self.fractions, runouts, self.fraction_failing, self.expected_failures)
        return {"allocate": [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]}

    def _charts(self) -> Charts:
        from ..calculator import charts

        loads = np.linspace(min(self.use_load, *self.loads), max(self.use_load, *self.loads), 100)
        along = [lives_at(self.mode, load) for load in loads]
        lines = [
            charts.Curve(f"{100 * share:g} % failed", loads, np.array([lives.quantile(share) for lives in along]))
            for share in (0.9, 0.5, 0.1)
        ]
        levels = []
        for load, count, observation in zip(self.loads, self.specimens, self.observations, strict=True):
            here = lives_at(self.mode, load)
            end = min(here.time(observation.z_stop(here)), here.quantile(0.99))
            levels += [(load, count, min(here.quantile(0.01), end), end)] if count else []
        unit, target = unit_label(self.mode.stresses.only.unit), self.goal.target
        label = with_unit("Load", unit)
        mark = (self.use_load, float(target.lives.time(target.z)), self.goal.name)
        logarithmic = target.lives.distribution.logarithmic
        return {"allocation": lambda: charts.allocation(title(self._json), label, lines, levels, mark, logarithmic)}

    def _load_text(self, load: float) -> str:
        return quantity(load, self.mode.stresses.only.unit, 5)
