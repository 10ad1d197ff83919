from pathlib import Path
from typing import Annotated

import typer

from ..console import (
    ExampleOption,
    IterationsOption,
    JobsOption,
    JsonFlag,
    SeedOption,
    StudyArgument,
    progress_bars,
    show,
    tell,
)


def command(
    study: StudyArgument = None,
    example: ExampleOption = None,
    out: Annotated[Path | None, typer.Option(help="The folder for the files. Default: STUDY-results.")] = None,
    seed: SeedOption = None,
    iterations: IterationsOption = None,
    jobs: JobsOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Draw the planning curves of a test without acceleration."""
    from ...reading.study.loading import load

    loaded = load(study, example, seed=seed, iterations=iterations)  # refuses before the slow imports
    from ...jobs.curves.job import curves

    out = out or Path(f"{study.stem if study else example}-results")
    with progress_bars() as progress:
        result = curves(loaded, out=out, jobs=jobs, progress=progress)
    show(result, as_json)
    if not result.to_dict()["methods"]:
        raise typer.Exit(1)
    tell(f"The tables and plots are in {out}.")
