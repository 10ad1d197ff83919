"""ptsopt verdict"""

from pathlib import Path
from typing import Annotated, Any

import typer

from ..console import IterationsOption, JobsOption, JsonFlag, SeedOption, progress_bars, show, tell
from ..table_flags import with_table_flags


@with_table_flags
def command(
    study: Annotated[Path, typer.Argument(help="The study with its [plan], such as recommended.toml.")],
    results: Annotated[Path, typer.Argument(help="The results of the test: CSV, text or xlsx.")],
    iterations: IterationsOption = None,
    seed: SeedOption = None,
    jobs: JobsOption = None,
    out: Annotated[Path | None, typer.Option(help="A folder for verdict.json and the plot.")] = None,
    as_json: JsonFlag = False,
    **table: Any,
) -> None:
    """Judge the finished test: passed, not passed or inconclusive."""
    from ...reading.study.loading import load

    loaded = load(study, seed=seed, iterations=iterations)  # refuses before the slow imports
    from ...jobs.verdict.job import verdict

    with progress_bars() as progress:
        record = verdict(loaded, results, jobs=jobs, out=out, progress=progress, **table)
    show(record, as_json)
    if out is not None:
        tell(f"The plot and verdict.json are in {out}.")
    raise typer.Exit(0 if record.passed else 1)
