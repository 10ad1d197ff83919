"""The one way in which a command runs its job, shows the record and exits."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, NoReturn

import typer

from ... import studies
from ..errors import InputError
from .console import progress_bars, show, tell

_OVERRIDES = ("seed", "trials", "iterations")


def wrote(record: Any) -> Iterable[str]:
    if record.written:
        yield f"Wrote {', '.join(path.name for path in record.written)} to {record.written[0].parent}"


def run(
    job: str,
    flags: Mapping[str, Any],
    closing: Callable[[Any], Iterable[str]] = wrote,
    status: Callable[[Any], int] = lambda _: 0,
) -> NoReturn:
    """Calls the public function of that name with a command's `locals()`.

    `closing` gives the last lines for standard error, and `status` the exit status, each from the record.
    """
    arguments = {**flags, **flags.get("table", {})}
    arguments.pop("table", None)
    as_json = arguments.pop("as_json")
    _refuse_early(arguments)
    try:
        if "jobs" in arguments:  # a job that can use many cores takes long enough for a bar
            with progress_bars() as progress:
                record = getattr(studies, job)(**arguments, progress=progress)
        else:
            record = getattr(studies, job)(**arguments)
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


def _refuse_early(arguments: Mapping[str, Any]) -> None:
    """A bad study is refused before the job's slow imports. A flag may mend it, and a pipe can be read only once."""
    if "study" not in arguments or any(arguments.get(key) is not None for key in _OVERRIDES):
        return
    study = arguments["study"]
    if study is None or Path(study).suffix:
        studies.load_study(study, example=arguments.get("example"))
