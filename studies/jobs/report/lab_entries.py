"""A run sheet that the lab has filled in must not be written over."""

import warnings
from pathlib import Path

from ...errors import InputError


def check_not_filled_in(folder: Path) -> None:
    path = folder / "plans.xlsx"
    if path.is_file() and _holds_results(path):
        raise InputError(
            f"{path}: its run sheet holds test results, which would be lost. Rename it, or choose another folder "
            "with --out."
        )


def _holds_results(path: Path) -> bool:
    """Whether anything stands below the header, to the right of the column "Stop"."""
    import openpyxl

    try:
        with path.open("rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of styles and extensions, which hold no data
            rows = openpyxl.load_workbook(file, read_only=True)["Run sheet"].iter_rows(values_only=True)
            stop = next(row.index("Stop") for row in rows if "Stop" in row)
            return any(value not in (None, "") for row in rows for value in row[stop + 1 :])
    except Exception:  # it has no run sheet, or is damaged: openpyxl raises whatever its parsers meet
        return False
