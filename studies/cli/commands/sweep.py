"""ptsopt sweep"""

from collections.abc import Iterator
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
    tell,
)
from ..running import results_folder, run


def command(
    study: StudyArgument = None,
    example: ExampleOption = None,
    out: ResultsFolder = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler to use in place of this computer's cores.")
    ] = None,
    restart: Annotated[bool, typer.Option("--restart", help="Discard the progress that the folder holds.")] = False,
    seed: SeedOption = None,
    trials: TrialsOption = None,
    iterations: IterationsOption = None,
    jobs: JobsOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Run the study under the what-if scenarios of its [sweep]."""
    out = results_folder(out, study, example)
    try:
        run("sweep", locals(), _closing, _status, counted="Running the scenarios")
    except KeyboardInterrupt:
        again = "the same command, without --restart," if restart else "the same command"
        tell(f"Stopped. What has ended is saved in {out}: run {again} to go on.")
        raise typer.Exit(130) from None


def _closing(sweep: Any) -> Iterator[str]:
    if sweep.resumed:
        yield f"{sweep.resumed:,} of the {len(sweep):,} scenarios were saved by an earlier run."
    yield f"The files are in {sweep.written[0].parent}. Start with sweep.csv."


def _status(sweep: Any) -> int:
    statuses = {scenario["status"] for scenario in sweep}
    return 0 if statuses - {"invalid", "failed"} else 3 if "failed" in statuses else 2
