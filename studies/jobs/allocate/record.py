"""The answer of `allocate`."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ....models.inference.observation import Observation
from ....models.life.lifetime import Lifetime
from ....models.life.product import Product
from ....objectives.classic.precision import Precision
from ....optimizer.classic.allocation import lives_at
from ...showing.numbers import counted, number, quantity, unit_label
from ...showing.serial import plain
from ...showing.text import paragraph, table
from ..calculator import planning_values as planning
from ..calculator.estimation_goal import Question, inspection_text, stop_text
from ..calculator.record import Calculation, facts

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_KINDS = {
    "given": "Your allocation",
    "best_allocation": "The best allocation",
    "two_level": "The best two-level plan",
    "compromise": "The best three-level compromise",
}
_FEW_FAILURES = 4  # at one level


@dataclass(frozen=True)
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
    product: Product
    use_load: float
    question: Question
    observations: tuple[Observation, ...]
    notes: tuple[str, ...]

    _name = "allocate"
    _figure_names = ("allocation",)

    @property
    def total(self) -> int:
        return sum(self.specimens)

    @property
    def expected(self) -> Precision:
        """The standard error, the bounds and the precision that the whole specimens give."""
        return self.question.expected(self.variance_factor, self.total)

    @property
    def expected_failures(self) -> tuple[float, ...]:
        return tuple(count * share for count, share in zip(self.specimens, self.fraction_failing, strict=True))

    @property
    def warnings(self) -> tuple[str, ...]:
        notes = [*self.notes, *self.question.warnings(sum(self.expected_failures))]
        used = [row for row in self._rows() if row["specimens"]]
        for load in self.loads:
            if load != self.use_load:
                notes += planning.negative_lives(lives_at(self.product, load), f" at {self._load_text(load)}")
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
        notes += [
            f"Only {number(row['expected_failures'], 2)} failures are expected at {self._load_text(row['load'])}. "
            "The test may see too few there to be of use."
            for row in used
            if row["expected_failures"] < _FEW_FAILURES
        ]
        return tuple(notes)

    def to_dict(self) -> dict[str, Any]:
        fields = {
            "loads": self.loads,
            "specimens": self.specimens,
            "fractions": self.fractions,
            "total_specimens": self.total,
            "specimens_unrounded": self.specimens_unrounded,
            "kind": self.kind,
            "runout": [observation.runout for observation in self.observations],
            "fraction_failing": self.fraction_failing,
            "expected_failures": self.expected_failures,
            **self.question.fields(self.expected),
            "variance_factor": self.variance_factor,
            "at_fractions": asdict(self.question.expected(self.unrounded_variance_factor, self.total)),
            "use_load": self.use_load,
            "load_unit": self.product.law.unit or None,
            "law": self.product.law.name,
            "distribution": self.product.distribution.name,
            **self._planning_values(),
        }
        return plain(fields)

    def summary(self) -> str:
        opening = (
            f"{_KINDS[self.kind]} of {counted(self.total, 'specimen')} to estimate the {self.question.name} "
            f"at a load of {self._load_text(self.use_load)}:"
        )
        rows = [
            (
                self._load_text(row["load"]),
                f"{row['specimens']:,}",
                f"{100 * row['fraction']:.2f} %",
                stop_text(observation),
                f"{100 * row['fraction_failing']:.1f} %",
                number(row["expected_failures"], 3),
            )
            for row, observation in zip(self._rows(), self.observations, strict=True)
        ]
        levels = table(("Load", "Specimens", "Share", "Run", "Failing", "Expected failures"), rows, left=(3,))
        law = "power" if self.product.law.name == "woehler" else self.product.law.title
        trusted = "" if self.question.scatter_estimated else " (not estimated)"
        closing = [
            *self.question.facts(self.expected),
            ("Failures are seen", inspection_text(self.observations[0])),
            ("Model", f"{law} law, {self.product.distribution.title} lives"),
            ("Planning values", planning.fields_text(self._planning_values()) + trusted),
        ]
        return "\n\n".join([paragraph(opening), levels, facts(closing)])

    def figures(self) -> "dict[str, Figure]":
        from ..calculator import charts as plots

        product, target = self.product, self.question.target
        loads = np.linspace(min(self.use_load, *self.loads), max(self.use_load, *self.loads), 100)
        lives = Lifetime(product.distribution, product.location(loads), product.sigma)
        lines = [plots.Curve(f"{100 * share:g} % failed", loads, lives.quantile(share)) for share in (0.9, 0.5, 0.1)]
        levels = []
        for load, count, observation in zip(self.loads, self.specimens, self.observations, strict=True):
            here = lives_at(product, load)
            end = min(here.time(observation.z_stop(here)), here.quantile(0.99))
            levels += [(load, count, min(here.quantile(0.01), end), end)] if count else []
        unit = unit_label(product.law.unit)
        figure = plots.allocation(
            f"{_KINDS[self.kind]} of {counted(self.total, 'specimen')}",
            f"Load ({unit})" if unit else "Load",
            lines,
            levels,
            (self.use_load, float(target.lives.time(target.z)), self.question.name),
            product.distribution.logarithmic,
        )
        return {"allocation": figure}

    def _rows(self) -> list[dict[str, Any]]:
        names = ("load", "specimens", "fraction", "runout", "fraction_failing", "expected_failures")
        runouts = [observation.runout for observation in self.observations]
        columns = (self.loads, self.specimens, self.fractions, runouts, self.fraction_failing, self.expected_failures)
        return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]

    def _planning_values(self) -> dict[str, float]:
        product = self.product
        line = {"intercept": product.b0, product.law.slope_key: product.law.slope_sign * product.b1}
        return line | planning.scatter_fields(product.distribution, product.sigma)

    def _load_text(self, load: float) -> str:
        return quantity(load, self.product.law.unit, 5)
