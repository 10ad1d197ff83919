"""Nothing that the lab has written is lost: only what is provably ptsopt's own is replaced."""

import itertools
import warnings
from collections.abc import Collection, Mapping
from pathlib import Path

from ...errors import InputError
from .seals import study_digest, study_is_sealed, workbook_is_sealed

_WORKBOOK, _STUDY = "plans.xlsx", "recommended.toml"


def to_keep(folder: Path, names: Collection[str], contents: Mapping[str, bytes]) -> dict[str, str]:
    """A new name for each of these files that may hold someone's work, and that `contents` would replace or remove."""
    kept = [_WORKBOOK] if (folder / _WORKBOOK).is_file() and not workbook_is_sealed(folder / _WORKBOOK) else []
    if _STUDY in names and (folder / _STUDY).is_file():
        old = (folder / _STUDY).read_bytes()
        stays = _STUDY in contents and study_digest(old) == study_digest(contents[_STUDY])
        if not stays and (kept or not study_is_sealed(old)):  # a run sheet is judged by the plan that it was made for
            kept.append(_STUDY)
    options = ({name: name.replace(".", f"-kept-{number}.") for name in kept} for number in itertools.count(1))
    return next(option for option in options if not any((folder / name).exists() for name in option.values()))


def kept_words(folder: Path, name: str, new_name: str) -> str:
    why = "may hold entries" if name == _WORKBOOK else "may have been edited, or be the plan of a test"
    return f"The earlier {name} {why}, so it is kept as {folder / new_name}."


def check_not_filled_in(folder: Path) -> None:
    """A folder whose test is plainly under way is left as it is."""
    path = folder / _WORKBOOK
    if path.is_file() and not workbook_is_sealed(path) and _holds_results(path):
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
