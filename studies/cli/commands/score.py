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
)


def command(
    study: StudyArgument = None,
    example: ExampleOption = None,
    iterations: IterationsOption = None,
    seed: SeedOption = None,
    jobs: JobsOption = None,
    out: Annotated[Path | None, typer.Option(help="A folder for score.json and a plot.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Score the study's own [plan]: chance of success, cost and duration."""
    from ...reading.study.loading import load

    loaded = load(study, example, seed=seed, iterations=iterations)  # refuses before the slow imports
    from ...jobs.score.job import score

    with progress_bars() as progress:
        scored = score(loaded, jobs=jobs, out=out, progress=progress)
    show(scored, as_json)
