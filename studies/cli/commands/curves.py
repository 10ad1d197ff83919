"""ptsopt curves"""

from ..console import ExampleOption, IterationsOption, JobsOption, JsonFlag, ResultsFolder, SeedOption, StudyArgument
from ..running import results_folder, run


def command(
    study: StudyArgument = None,
    example: ExampleOption = None,
    out: ResultsFolder = None,
    seed: SeedOption = None,
    iterations: IterationsOption = None,
    jobs: JobsOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Draw the planning curves of a test without acceleration."""
    out = results_folder(out, study, example)
    run("curves", locals(), status=lambda curves: 0 if curves.to_dict()["methods"] else 1)
