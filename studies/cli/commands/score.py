"""ptsopt score"""

from pathlib import Path
from typing import Annotated

import typer

from ..console import ExampleOption, IterationsOption, JobsOption, JsonFlag, SeedOption, StudyArgument
from ..running import run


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
    run("score", locals())
