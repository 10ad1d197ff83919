"""What `optimize` returns."""

import contextlib
import copy
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...errors import InputError
from ...showing.files import write_files
from ...showing.serial import json_text
from ..report.record import Front
from ..report.seals import sealed_study
from .details import result_details
from .summary import result_summary

if TYPE_CHECKING:
    import optuna


@dataclass(frozen=True, repr=False)
class Result(Front):
    """Plans are dictionaries, as in result.json."""

    FILES = ("result.json", *Front.FILES, "recommended.toml")

    _recommended_toml: str | None
    optuna_study: "optuna.Study | None"

    @property
    def status(self) -> str:
        """One of target_reached, target_out_of_reach, no_plan and no_margin."""
        return self._json["status"]

    @property
    def front(self) -> list[dict[str, Any]]:
        return copy.deepcopy(self._json["front"])

    @property
    def picks(self) -> dict[str, Any]:
        return copy.deepcopy(self._json["picks"])

    @property
    def recommended(self) -> dict[str, Any] | None:
        return self.picks.get(self._json["recommended"])

    def summary(self, details: bool = False) -> str:
        """The decision in at most 30 lines; with `details`, all that stands behind it."""
        return result_details(self._json) if details else result_summary(self._json)

    def _documents(self) -> dict[str, bytes]:
        return super()._documents() | self._recommendation()

    def _recommendation(self) -> dict[str, bytes]:
        return {} if self._recommended_toml is None else {"recommended.toml": sealed_study(self._recommended_toml)}

    def _rescue(self, folder: Path) -> str:
        """In a new folder, so that `folder` stays as it was."""
        contents = {"result.json": json_text(self._json).encode(), **self._recommendation()}
        name = f"{folder.resolve().name}-unsaved-{time.strftime('%Y%m%d-%H%M%S')}"
        for parent in (lambda: folder.resolve().parent, tempfile.gettempdir):
            with contextlib.suppress(OSError):
                place = Path(parent()) / name
                place.mkdir()
                try:
                    write_files(place, contents)
                except InputError:
                    place.rmdir()
                else:
                    return f' The result is saved in {place}: draw its files with ptsopt report "{place}".'
        return ""
