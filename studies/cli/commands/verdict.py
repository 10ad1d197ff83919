"""ptsopt verdict"""

from pathlib import Path
from typing import Annotated, Any

import typer

from ..console import IterationsOption, JobsOption, JsonFlag, SeedOption
from ..running import run
from ..table_flags import with_table_flags


@with_table_flags
def command(
    study: Annotated[Path, typer.Argument(help="The study with its [plan], such as recommended.toml.")],
    results: Annotated[Path, typer.Argument(help="The results of the test: CSV, text or xlsx.")],
    finished: Annotated[
        bool, typer.Option("--finished", help="The specimens that are marked as running have come off.")
    ] = False,
    iterations: IterationsOption = None,
    seed: SeedOption = None,
    jobs: JobsOption = None,
    out: Annotated[
        Path | None, typer.Option(help="A folder for the test report as a PDF and a page, verdict.json and the plot.")
    ] = None,
    as_json: JsonFlag = False,
    **table: Any,
) -> None:
    """Judge the results: passed or not, or how a test that is under way should go on."""
    run("verdict", locals(), status=lambda verdict: 0 if verdict.passed else 1)
