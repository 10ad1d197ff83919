"""The one way in which a command runs its job, shows the record and exits."""

import contextlib
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, NoReturn

import typer

from ... import studies
from ..errors import InputError
from .console import progress_bars, show, tell
from .ending import errors_as_statuses

_OVERRIDES = ("seed", "trials", "iterations", "stages")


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
    as_json, details = arguments.pop("as_json"), arguments.pop("details", False)
    with errors_as_statuses():  # here too, since Typer would end a closed pipe or an EOFError with status 1
        try:
            record = _record(job, arguments, counted)
        except InputError as error:
            if error.record is not None:
                show(error.record, as_json, details)
            raise
        show(record, as_json, details)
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
    """A bad study is refused before the job's slow imports."""
    if "study" not in arguments:
        return
    study = arguments["study"]
    with contextlib.suppress(OSError):  # reading it explains the cause
        if study is not None and study.exists() and not study.is_file():  # a pipe can be read only once
            return
    try:
        studies.load_study(study, example=arguments.get("example"))
    except InputError as error:
        if not any(arguments.get(key) is not None and f"search.{key}" in str(error) for key in _OVERRIDES):
            raise  # no flag takes the place of the bad value
