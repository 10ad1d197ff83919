"""What `fit` returns."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ....models.inference.fit_bounds import Interval, ProductBounds
from ...reading.fit_subject import Subject
from ...reading.tables.results import ResultsTable
from ...showing.serial import plain
from ..record import Charts, Record, Tables, figure_files
from .added_times import CAUTION, AddedTimes
from .cautions import cautions
from .estimates import Estimates, Wanted
from .model import Model
from .study_tables import study_tables, study_toml
from .summary import Summary

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Record):
    """Use `life`, `study`, `warnings` and the methods; the other fields may change."""

    FILES = ("fit.json", "life.toml", *figure_files("probability", "life_load"))

    table: ResultsTable
    model: Model
    wanted: Wanted
    fits: list[Estimates]  # one, or one for each mode
    unfitted: dict[str, str]  # the modes that fall short, with the cause
    added: AddedTimes | None

    @property
    def study(self) -> dict[str, Any]:
        """The tables of a study: `life`, and any of `stress`, `interaction` and `mode`."""
        return study_tables(self.model, self.fits)

    @property
    def life(self) -> dict[str, Any]:
        """The [life] table of a study. A law has its one name here, for programs to rely on."""
        return self.study["life"] | ({} if self.model.named else {"law": self.model.asked[0].law.name})

    @property
    def log_likelihood(self) -> float:
        """Of T in the life unit, not of ln T. By mode, it is the sum of the modes'."""
        return sum(fit.planning.log_likelihood for fit in self.fits)

    @property
    def _by_mode(self) -> bool:
        return bool(self.fits[0].mode.name)

    @property
    def _subject(self) -> Subject:
        return Subject(self.table, self.fits[0].mode.stresses)

    @cached_property
    def _json(self) -> dict[str, Any]:
        tables = self.study | {"life": self.life}
        own = cautions(self._subject, self.wanted, len(self.fits), self.unfitted)
        return plain(
            {
                **tables,
                **(self._of_modes(tables["mode"]) if self._by_mode else self.fits[0].fields),
                "confidence": self.wanted.confidence,
                "added_field_times": self.added and self.fits[0].added(self.added),
                "data": self.table.to_dict(),
                "warnings": [
                    *self.table.warnings,
                    *(f"{self.table.path.name}: {caution}" for caution in own),
                    *(warning for fit in self.fits for warning in fit.planning.warnings),
                    *([CAUTION] if self.added else []),
                ],
            }
        )

    def _of_modes(self, tables: dict[str, Any]) -> dict[str, Any]:
        """The product has no single line, so only its lives stand at the top."""
        fits, stresses = {fit.mode.name: fit for fit in self.fits}, self._subject.stresses
        failures = {name: Subject(self.table, stresses, name).data.failures for name in (*fits, *self.unfitted)}
        return {
            **dict.fromkeys(self.fits[0].fields),
            "log_likelihood": self.log_likelihood,
            "use": self.wanted.use(ProductBounds([fit.bounds for fit in self.fits]), stresses),
            "mode": {name: tables[name] | {"log_likelihood": fits[name].planning.log_likelihood} for name in fits},
            "mode_fits": {name: {"failures": failures[name], **fit.fields} for name, fit in fits.items()},
            "unfitted_modes": {
                name: {"failures": failures[name], "cause": cause} for name, cause in self.unfitted.items()
            },
        }

    def summary(self) -> str:
        return Summary(self._json, self._subject, self.fits).text(self._toml())

    def to_frame(self, name: str | None = None, /) -> "DataFrame":
        """Each estimate with the ends of its interval. A mode's have its name in front."""
        return super().to_frame(name).set_index("name").rename_axis(None)

    def figure(self, kind: str | None = None) -> "Figure":
        """The "probability" plot, or "life_load": the lives against the load."""
        return super().figure(kind)

    def _tables(self) -> Tables:
        rows, modes = {}, {f"{name}.": fit for name, fit in self._json.get("mode_fits", {}).items()}
        for prefix, fit in (modes | {"": self._json}).items():
            use = fit["use"] or {"b_lives": [], "reliabilities": []}
            rows |= {prefix + name: row for name, row in (fit["intervals"] or {}).items()}
            rows |= {f"{prefix}B{row['percent']:g}": row for row in use["b_lives"]}
            rows |= {f"{prefix}R({row['life']:g})": row for row in use["reliabilities"]}
        return {
            "estimates": [{"name": name} | {end: row[end] for end in Interval._fields} for name, row in rows.items()]
        }

    def _charts(self) -> Charts:
        from .charts import life_load_plot, probability_plot

        charts = {"probability": lambda: probability_plot(self.fits)}
        return charts | ({"life_load": lambda: life_load_plot(self.fits)} if self._subject.stresses.accelerated else {})

    def _documents(self) -> dict[str, bytes]:
        return {"life.toml": self._toml().encode()}

    def _toml(self) -> str:
        return study_toml(self.model, self.fits, self.unfitted)
