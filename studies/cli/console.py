"""What commands print. Results go to standard output; progress, warnings and errors to standard error."""

import contextlib
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from ..showing.serial import json_text
from .ending import harmless

StudyArgument = Annotated[Path | None, typer.Argument(help="The study file (TOML).", show_default=False)]
ExampleOption = Annotated[str | None, typer.Option("--example", help="An example in place of a file, such as gear.")]
JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
JobsOption = Annotated[int | None, typer.Option("--jobs", min=1, help="Cores to use. Default: all.")]
SeedOption = Annotated[int | None, typer.Option("--seed", min=0, help="In place of search.seed.")]
IterationsOption = Annotated[int | None, typer.Option("--iterations", help="In place of search.iterations.")]
TrialsOption = Annotated[int | None, typer.Option("--trials", help="In place of search.trials.")]
ResultsFolder = Annotated[Path | None, typer.Option("--out", help="The folder for the files. Default: STUDY-results.")]


def show(record: Any, as_json: bool, details: bool = False) -> None:
    """A warning that the summary holds word for word is not told again."""
    summary = "" if as_json else record.summary(details=True) if details else record.summary()
    print(json_text(record.to_dict()) if as_json else harmless(summary))
    sys.stdout.flush()
    said = " ".join(summary.split())
    for warning in record.warnings:
        if warning not in said:
            tell(f"Warning: {warning}")


def tell(text: str) -> None:
    print(harmless(text), file=sys.stderr)


@contextlib.contextmanager
def progress_bars(counted: str = "") -> Iterator[Callable[[str, int, int], None]]:
    """A callback (stage, done, total) that draws a bar for each stage, or names it where there is no terminal.

    There, the stage that is `counted` also tells each tenth that is done.
    """
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
    )
    bars = progress.Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal, redirect_stdout=False
    )
    tasks: dict[str, progress.TaskID] = {}

    def advance(stage: str, done: int, total: int) -> None:
        if stage not in tasks:
            tasks[stage] = bars.add_task(stage)
            if not console.is_terminal:
                tell(f"{stage} ...")
        if stage == counted and not console.is_terminal and done and 10 * done // total > 10 * (done - 1) // total:
            tell(f"{done:,} of {total:,}")
        bars.update(tasks[stage], completed=done, total=total)

    with bars if console.is_terminal else contextlib.nullcontext():
        yield advance
