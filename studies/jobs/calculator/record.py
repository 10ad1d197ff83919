"""What the calculators' records share: a table and figures on request, and the files that hold them."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...showing.files import write_files
from ...showing.numbers import number
from ...showing.serial import csv_bytes, json_text
from ...showing.text import table

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


class Calculation(ABC):
    _name: str  # of its files
    _figure_names: tuple[str, ...]  # all that such a record can have

    @abstractmethod
    def to_dict(self) -> dict[str, Any]: ...

    @abstractmethod
    def _rows(self) -> list[dict[str, Any]]: ...

    @abstractmethod
    def figures(self) -> "dict[str, Figure]":
        """By name, the main one first."""

    def figure(self) -> "Figure":
        return next(iter(self.figures().values()))

    def to_frame(self) -> "DataFrame":
        from pandas import DataFrame

        return DataFrame(self._rows())

    def save(self, folder: str | Path) -> list[Path]:
        """Writes the answer as JSON, its table as CSV, and its figures as PNG and SVG."""
        from ...showing.charts.canvas import figure_bytes

        rows, kinds = self._rows(), ("png", "svg")
        contents = {
            f"{self._name}.json": json_text(self.to_dict()).encode(),
            f"{self._name}.csv": csv_bytes(list(rows[0]), [list(row.values()) for row in rows]),
        }
        for name, figure in self.figures().items():
            contents |= {f"{name}.{kind}": figure_bytes(figure, kind) for kind in kinds}
        return write_files(Path(folder), contents, [f"{name}.{kind}" for name in self._figure_names for kind in kinds])


def facts(rows: Iterable[tuple[str, str]]) -> str:
    return table(("", ""), rows, left=(0, 1))


def reliability_text(reliability: float) -> str:
    """With enough digits to show the share that fails."""
    if reliability > 1 - 1e-12:
        return "over 99.9999999999 %"
    digits = next(digits for digits in range(4, 16) if 1 - reliability >= 10.0 ** (3 - digits))
    return f"{number(100 * reliability, digits)} %"
