"""Where a table came from, and how its messages name a place and a remedy."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError
from ...showing import numbers
from ..spellings import flag

MAX_ROWS = 100_000
MAX_LINES = MAX_ROWS + 1000  # with titles and notes
MAX_COLUMNS = 1000
MAX_CELLS = 3_000_000
UNCOMPUTED = "a formula without a result"

Cell = str | float  # only a workbook holds numbers; a text file's cells are all text


class Percent(float):
    """A workbook's number that is shown as a percentage: 25 for 25 %."""


class Row(NamedTuple):
    number: int  # as an editor or a spreadsheet shows it
    cells: list[Cell]

    def at(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""


class Grid(NamedTuple):
    """The rows of a text file or a sheet that are not empty."""

    rows: list[Row]
    separator: str = ""  # a space stands for any run of them
    sheet: str | None = None
    hidden: frozenset[int] = frozenset()  # the numbers of the rows that a spreadsheet does not show
    remark: str = ""  # on the code page


@dataclass(frozen=True)
class Source:
    """It also collects what the reader has to tell."""

    path: Path
    study_key: str | None = None
    sheet: str | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    read: list[str] = field(default_factory=list)  # what was read so far, which every refusal shows
    remark: str = ""  # on the code page, which may be the cause of any refusal

    @property
    def place(self) -> str:
        return str(self.path) if self.sheet is None else f'{self.path}, sheet "{self.sheet}"'

    def error(self, text: str, row: int | None = None) -> InputError:
        more = (line for line in (*self.read, self.remark) if line not in text)
        where = self.place if row is None else f"{self.place}, row {row}"
        return InputError("\n  ".join([f"{where}: {text}", *more]))

    def too_large(self) -> InputError:
        return self.error(
            f"more than the limit of {MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells. Copy the columns that are needed "
            "into a file of their own."
        )

    def uncomputed(self, what: str, row: int | None = None) -> InputError:
        return self.error(f"{what} holds {UNCOMPUTED}. Open the workbook in Excel and save it again.", row)

    def too_long(self) -> InputError:
        return self.error(f"more than the limit of {MAX_ROWS:,} rows. Put rows together in classes, with a count.")

    def warn(self, text: str) -> None:
        self.warnings.append(f"{self.path.name}: {text}")

    def setting(self, name: str, value: str | float | bool | None = None) -> str:
        """The flag or the study key, as the user would type it."""
        key = f"{self.study_key}.{name}" if self.study_key else flag(name)
        if value is None or (value is True and not self.study_key):
            return key
        if isinstance(value, bool):
            text = str(value).lower()
        elif isinstance(value, str):
            text = value if value.isalnum() and not self.study_key else _in_quotes(value)
        else:
            text = f"{value:.15g}"
        return f"{key} = {text}" if self.study_key else f"{key} {text}"

    def settings(self, name: str, values: list[str]) -> str:
        """A flag that is repeated, or a key with its list."""
        if self.study_key and len(values) > 1:
            return f"{self.setting(name)} = [{', '.join(map(_in_quotes, values))}]"
        return " ".join(self.setting(name, value) for value in values)


def _in_quotes(text: str) -> str:
    return f"'{text}'" if '"' in text or "\\" in text else f'"{text}"'


def shown(cell: Cell) -> str:
    text = " ".join(cell.split()) if isinstance(cell, str) else f"{cell:.15g}"
    return text if len(text) <= 60 else text[:57] + "..."


def listed(words: Iterable[object], most: int = 12) -> str:
    """a, b and c. A long list is cut short."""
    texts = [str(word) for word in words]
    if len(texts) > most:
        texts[most:] = [f"{len(texts) - most:,} more"]
    return numbers.listed(texts)


def quoted(cells: Iterable[Cell], most: int = 12) -> str:
    return listed((f'"{shown(cell)}"' for cell in cells), most)


def rows_named(rows: list[int]) -> str:
    return f"row{'s' if len(rows) > 1 else ''} {listed(rows, 8)}"
