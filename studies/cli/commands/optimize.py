"""ptsopt optimize"""

from collections.abc import Iterator
from functools import partial
from typing import Annotated, Any

import typer

from ..console import (
    ExampleOption,
    IterationsOption,
    JobsOption,
    JsonFlag,
    ResultsFolder,
    SeedOption,
    StudyArgument,
    TrialsOption,
)
from ..running import results_folder, run


def command(
    study: StudyArgument = None,
    example: ExampleOption = None,
    out: ResultsFolder = None,
    seed: SeedOption = None,
    trials: TrialsOption = None,
    iterations: IterationsOption = None,
    stages: Annotated[
        int | None,
        typer.Option(min=1, max=4, help="Allow tests in up to so many stages, which stop once the answer is clear."),
    ] = None,
    jobs: JobsOption = None,
    storage: Annotated[
        str | None, typer.Option(help="A journal file or database URL that makes the search resumable.")
    ] = None,
    details: Annotated[
        bool, typer.Option("--details", help="Print the what-ifs, every pick and the comparisons too.")
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Find the tests most likely to succeed within the budget."""
    out = results_folder(out, study, example)
    run("optimize", locals(), partial(_closing, as_json=as_json), lambda result: 0 if result.recommended else 1)


def _closing(result: Any, as_json: bool) -> Iterator[str]:
    if as_json:
        yield from result.to_dict()["advice"]
    if result.written:
        yield f"The files are in {result.written[0].parent}. Start with report.html."
