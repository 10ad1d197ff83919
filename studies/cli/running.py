"""The one way in which a command runs its job, shows the record and exits."""

import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, NoReturn

import typer

from ... import studies
from ..errors import InputError
from .console import progress_bars, show, tell
from .ending import errors_as_statuses

_OVERRIDES = ("seed", "trials", "iterations")


def wrote(record: Any) -> Iterable[str]:
    if record.written:
        yield f"Wrote {', '.join(path.name for path in record.written)} to {record.written[0].parent}"


def run(
    job: str,
    flags: Mapping[str, Any],
    closing: Callable[[Any], Iterable[str]] = wrote,
    status: Callable[[Any], int] = lambda _: 0,
    counted: str = "",
) -> NoReturn:
    """Calls the public function of that name with a command's `locals()`.

    `closing` gives the last lines for standard error, and `status` the exit status, each from the record.
    `counted` is a stage of the job whose progress a log should tell.
    """
    arguments = {**flags, **flags.get("table", {})}
    arguments.pop("table", None)
    as_json = arguments.pop("as_json")
    with errors_as_statuses():  # here too, since Typer would end a closed pipe or an EOFError with status 1
        try:
            record = _record(job, arguments, counted)
        except InputError as error:
            if error.record is not None:
                show(error.record, as_json)
            raise
        show(record, as_json)
        for line in closing(record):
            tell(line)
    raise typer.Exit(status(record))


def results_folder(out: Path | None, study: Path | None, example: str | None) -> Path:
    return out or Path(f"{study.stem if study else example}-results")


def _record(job: str, arguments: Mapping[str, Any], counted: str) -> Any:
    _refuse_early(arguments)
    function = getattr(studies, job)
    if "jobs" not in arguments:  # only a job that can use many cores takes long enough for a bar
        return function(**arguments)
    with progress_bars(counted) as progress:
        return function(**arguments, progress=progress)


def _refuse_early(arguments: Mapping[str, Any]) -> None:
    """A bad study is refused before the job's slow imports. A flag may mend it, and a pipe can be read only once."""
    if "study" not in arguments or any(arguments.get(key) is not None for key in _OVERRIDES):
        return
    study = arguments["study"]
    if study is None or os.path.isfile(study) or not os.path.exists(study):  # noqa: PTH110, PTH113  these never raise
        studies.load_study(study, example=arguments.get("example"))
