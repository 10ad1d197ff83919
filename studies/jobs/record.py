"""What every job returns, and the one way from it to JSON, tables, figures and files."""

import copy
import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeAlias

from ..errors import ComputerError, InputError, failure
from ..showing.files import check_writable, write_files
from ..showing.serial import csv_bytes, json_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

Folder: TypeAlias = str | os.PathLike[str]
Tables: TypeAlias = Mapping[str, Sequence[Mapping[str, Any]]]
Charts: TypeAlias = "Mapping[str, Callable[[], Figure]]"


class Record(ABC):
    """A subclass is a frozen dataclass with `repr=False`, and gives `_json`, `summary` and what else it has.

    Each name in FILES is filled by its ending: .json from `_json`, .csv from `_tables`, .png and .svg from `_charts`,
    unless `_documents` has it. A file that this record has nothing for is removed, as it would mislead.
    """

    FILES: ClassVar[tuple[str, ...]] = ()
    _PREFIX: ClassVar[str] = ""  # what a file's name has before that of its table or chart

    if TYPE_CHECKING:
        _json: Any  # plain data with "warnings": a field, or a cached property

    written: tuple[Path, ...] = ()  # by the latest `write`
    _remarks: tuple[str, ...] = ()  # on that writing

    @property
    def warnings(self) -> list[str]:
        return [*self._json.get("warnings", ()), *self._remarks]

    def to_dict(self) -> dict[str, Any]:
        """The command's JSON."""
        return copy.deepcopy(self._json)

    @abstractmethod
    def summary(self) -> str:
        """What the command prints."""

    def __repr__(self) -> str:
        return self.summary()

    def to_frame(self, name: str | None = None, /) -> "DataFrame":
        """The main table, or the one of that name."""
        from pandas import DataFrame

        return DataFrame(_named("table", self._tables(), name))

    def figures(self) -> "dict[str, Figure]":
        """By name, the main one first."""
        return {name: draw() for name, draw in self._charts().items()}

    def figure(self, name: str | None = None, /) -> "Figure":
        """The main figure, or the one of that name."""
        return _named("figure", self._charts(), name)()

    @classmethod
    def check_folder(cls, out: Folder | None) -> None:
        """For a job to call before any long work."""
        if out is not None:
            check_writable(Path(out), cls.FILES)

    def write(self, out: Folder | None = None, *, folder: Folder | None = None) -> list[Path]:
        """Writes all the files of the command, or none. `folder` is another name for `out`."""
        if (target := folder if out is None else out) is None:
            raise InputError("out: name the folder to write to.")
        self.check_folder(target)
        self._write(Path(target))
        return list(self.written)

    def delivered(self, out: Folder | None, progress: Callable[[str, int, int], None] | None = None) -> Self:
        """How a job ends: with its files written, if there is an `out`. An error on the way carries the record."""
        if out is None:
            return self
        if progress:
            progress("Writing the files", 0, 1)
        try:
            self._write(Path(out))
        except Exception as cause:  # the folder was checked, so it is no fault of the input
            text = str(cause) if isinstance(cause, InputError) else f"{out}: no file was written. {failure(cause)}"
            error = ComputerError(text + self._rescue(Path(out)))
            error.record = self
            raise error from cause
        return self

    def _tables(self) -> Tables:
        """Rows by the name of their table, the main one first."""
        return {}

    def _charts(self) -> Charts:
        """What draws each figure, by its name, the main one first."""
        return {}

    def _documents(self) -> Mapping[str, bytes]:
        """The files that are made in some other way, by name."""
        return {}

    def _rescue(self, folder: Path) -> str:
        """Saves what took long to compute, when `folder` cannot take it. Returns a sentence on where it is."""
        return ""

    def _store(self, folder: Path, contents: Mapping[str, bytes]) -> Sequence[str]:
        """Returns what the user should know of it."""
        write_files(folder, contents, remove=self.FILES)
        return ()

    def _write(self, folder: Path) -> None:
        contents = self._contents()
        # The answer is frozen, but not where it went.
        object.__setattr__(self, "_remarks", tuple(self._store(folder, contents)))
        object.__setattr__(self, "written", tuple(folder / name for name in contents))

    def _contents(self) -> dict[str, bytes]:
        documents, tables, charts = self._documents(), self._tables(), self._charts()
        contents, figures = {}, {}
        for file in self.FILES:
            name, _, kind = file.removeprefix(self._PREFIX).rpartition(".")
            if file in documents:
                contents[file] = documents[file]
            elif kind == "json":
                contents[file] = json_text(self._json).encode()
            elif kind == "csv" and (rows := tables.get(name)):
                contents[file] = csv_bytes(list(rows[0]), (list(row.values()) for row in rows))
            elif kind in ("png", "svg") and name in charts:
                from ..showing.charts.canvas import figure_bytes

                figures = figures if name in figures else {name: charts[name]()}
                contents[file] = figure_bytes(figures[name], kind)
        return contents


def figure_files(*names: str) -> tuple[str, ...]:
    """For FILES: each figure as PNG and SVG."""
    return tuple(f"{name}.{kind}" for name in names for kind in ("png", "svg"))


def _named(what: str, entries: Mapping[str, Any], name: str | None) -> Any:
    if not entries:
        raise InputError(f"This record has no {what}.")
    if name is not None and name not in entries:
        raise InputError(f'There is no {what} "{name}". Use one of: {", ".join(entries)}.')
    return entries[next(iter(entries)) if name is None else name]
