import sys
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
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler to use in place of this computer's cores.")
    ] = None,
    restart: Annotated[bool, typer.Option("--restart", help="Discard the progress that the folder holds.")] = False,
    seed: SeedOption = None,
    trials: Annotated[int | None, typer.Option(help="In place of search.trials.")] = None,
    iterations: IterationsOption = None,
    jobs: JobsOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Run the study under the what-if scenarios of its [sweep]."""
    from ...jobs.sweep.job import STAGE, sweep
    from ...reading.study.loading import load

    loaded = load(study, example, seed=seed, trials=trials, iterations=iterations)
    out = out or Path(f"{study.stem if study else example}-results")
    with progress_bars() as bars:

        def progress(stage: str, done: int, total: int) -> None:
            bars(stage, done, total)
            if stage == STAGE and not sys.stderr.isatty() and done and 10 * done // total > 10 * (done - 1) // total:
                tell(f"{done:,} of {total:,}")  # a log has no bar

        try:
            result = sweep(loaded, out=out, scheduler=scheduler, restart=restart, jobs=jobs, progress=progress)
        except KeyboardInterrupt:
            again = "the same command, without --restart," if restart else "the same command"
            tell(f"Stopped. What has ended is saved in {out}: run {again} to go on.")
            raise typer.Exit(130) from None
    show(result, as_json)
    if result.resumed:
        tell(f"{result.resumed:,} of the {len(result):,} scenarios were saved by an earlier run.")
    tell(f"The files are in {out}. Start with sweep.csv.")
    raise typer.Exit(2 if all(scenario["status"] in ("invalid", "failed") for scenario in result) else 0)
