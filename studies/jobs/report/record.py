"""What `report` returns, and what it shares with the record of a search."""

import contextlib
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from ...errors import ComputerError, InputError
from ...showing.files import write_files
from ...showing.plan_table import plan_frame
from ..record import Charts, Folder, Record
from .bundle import REPORT_FILES, report_files
from .lab_entries import check_not_filled_in, kept_words, to_keep
from .stored import REMEDY, read_result
from .summary import report_summary

if TYPE_CHECKING:
    from pandas import DataFrame

    from ....objectives.parallel.pool import Pool


@dataclass(frozen=True, repr=False)
class Front(Record):
    """The content of a result.json. Its table is the front, and its figure the Pareto plot."""

    FILES = REPORT_FILES

    _json: dict[str, Any]
    _workers = ()  # a pool, and how many of its processes may draw

    @contextlib.contextmanager
    def drawn_in(self, pool: "Pool | None", jobs: int) -> Iterator[Self]:
        """Files that are written meanwhile are drawn by the processes of this pool."""
        object.__setattr__(self, "_workers", (pool, jobs))
        try:
            yield self
        finally:
            object.__setattr__(self, "_workers", ())

    def to_frame(self, name: str | None = None, /) -> "DataFrame":
        """An empty front has columns too."""
        return plan_frame(self._json["front"], self._json["picks"])

    @classmethod
    def check_folder(cls, out: Folder | None) -> None:
        super().check_folder(out)
        if out is not None:
            check_not_filled_in(Path(out))

    def _charts(self) -> Charts:
        from .charts.pareto import pareto_figure

        return {"pareto": lambda: pareto_figure(self._json)}

    def _documents(self) -> dict[str, bytes]:
        return report_files(self._json, *self._workers)

    def _store(self, folder: Path, contents: Mapping[str, bytes]) -> Sequence[str]:
        kept = write_files(folder, contents, self.FILES, lambda: self._to_keep(folder, contents))
        return [kept_words(folder, name, new_name) for name, new_name in kept.items()]

    def _to_keep(self, folder: Path, contents: Mapping[str, bytes]) -> Mapping[str, str]:
        return to_keep(folder, self.FILES, contents)


@dataclass(frozen=True, repr=False)
class Report(Front):
    _source: Path | None

    @property
    def files(self) -> tuple[Path, ...]:
        return self.written

    def to_dict(self) -> dict[str, Any]:
        return {"status": self._json["status"], "files": [str(path) for path in self.files]}

    def summary(self) -> str:
        return report_summary(self._json, self.files)

    def _documents(self) -> dict[str, bytes]:
        try:
            return super()._documents()
        except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
            # Each field is of its type by now, but an edited file can still hold values that no search gives.
            cause = f"{type(error).__name__}: {error}"
            raise InputError(f"{self._source or 'result'}: its values cannot be drawn ({cause}). {REMEDY}") from error

    def _to_keep(self, folder: Path, contents: Mapping[str, bytes]) -> Mapping[str, str]:
        source = self._source
        beside = source is not None and source.is_file() and source.parent.samefile(folder)
        if source and beside and json.dumps(read_result(source)) != json.dumps(self._json):
            raise ComputerError(f"{source}: another run has replaced it meanwhile, so nothing was written. Try again.")
        return super()._to_keep(folder, contents)
