"""The report job: the files of a stored result, drawn again without computing anything."""

import contextlib
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...errors import InputError
from ...showing.decision_words import headline
from ...showing.files import check_writable, write_files
from ...showing.plan_table import plan_frame
from ...showing.serial import plain
from ...showing.text import paragraph
from .bundle import REPORT_FILES, report_files
from .lab_entries import check_not_filled_in
from .stored import REMEDY, checked, read_result

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


@dataclass(frozen=True)
class Report:
    """What `report` returns."""

    files: tuple[Path, ...]
    _json: dict[str, Any]

    @property
    def warnings(self) -> list[str]:
        return list(self._json["warnings"])

    def to_dict(self) -> dict[str, Any]:
        return {"status": self._json["status"], "files": [str(path) for path in self.files]}

    def summary(self) -> str:
        names = ", ".join(path.name for path in self.files)
        written = f"Wrote {names} to {self.files[0].parent}. Start with report.html."
        return "\n".join([self._json["study"]["name"], paragraph(headline(self._json)), written])

    def to_frame(self) -> "DataFrame":
        """The front."""
        return plan_frame(self._json["front"], self._json["picks"])

    def figure(self) -> "Figure":
        """The Pareto plot."""
        from .charts.pareto import pareto_figure

        return pareto_figure(self._json)

    def __repr__(self) -> str:
        return self.summary()


def report(
    result_json: str | os.PathLike[str] | Mapping[str, Any], out: str | os.PathLike[str] | None = None
) -> Report:
    """Draws a result again: a result.json, its folder, or its dictionary. By default the files go beside it."""
    if isinstance(result_json, Mapping):
        if out is None:
            raise InputError("out: a result that is given as a dictionary has no folder of its own. Name one.")
        label, result, folder = "result", checked(plain(result_json), "result"), Path(out)
    else:
        path = Path(result_json)
        with contextlib.suppress(OSError):  # reading it explains the cause
            path = path / "result.json" if path.is_dir() else path
        label, result, folder = str(path), read_result(path), path.parent if out is None else Path(out)
    check_writable(folder, REPORT_FILES)
    check_not_filled_in(folder)
    try:
        contents = report_files(result)
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        # Each field is of its type by now, but an edited file can still hold values that no search gives.
        raise InputError(f"{label}: its values cannot be drawn ({type(error).__name__}: {error}). {REMEDY}") from error
    return Report(tuple(write_files(folder, contents)), result)
