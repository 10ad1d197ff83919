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
    trials: Annotated[int | None, typer.Option(help="In place of search.trials.")] = None,
    iterations: IterationsOption = None,
    jobs: JobsOption = None,
    storage: Annotated[
        str | None, typer.Option(help="A journal file or database URL that makes the search resumable.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Find the tests most likely to succeed within the budget."""
    from ...reading.study.loading import load

    loaded = load(study, example, seed=seed, trials=trials, iterations=iterations)  # refuses before the slow imports
    from ...jobs.optimize.job import optimize

    out = out or Path(f"{study.stem if study else example}-results")
    with progress_bars() as progress:
        result = optimize(loaded, out=out, jobs=jobs, storage=storage, progress=progress)
    show(result, as_json)
    content = result.to_dict()
    for line in content["advice"] if as_json else ():
        tell(line)
    if result.status != "no_margin":
        tell(f"The files are in {out}. Start with report.html.")
    raise typer.Exit(0 if content["recommended"] else 1)
