"""The job behind `ptsopt verdict`."""

import functools
import hashlib
import os
from pathlib import Path
from typing import Any

from ....models.testing.plan import LifeTest, SuccessRun
from ....objectives.judging.success_verdict import success_verdict
from ....objectives.judging.verdict import Referee
from ....objectives.parallel.threads import Progress, no_progress
from ....objectives.success.simulation import Simulation
from ....optimizer.settings import REPORTING
from ...reading.study.loading import StudySource, load
from ...reading.study.resolving import Resolved, resolve
from ...reading.tables.options import ResultsOptions, results_options
from ...showing.serial import json_text, plain
from ..cores import cores
from .lab_results import read_lab_results
from .record import Verdict

_DEFAULTS = ResultsOptions()


def verdict(
    study: StudySource,
    results: str | os.PathLike[str],
    *,
    finished: bool = False,
    iterations: int | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    out: str | os.PathLike[str] | None = None,
    progress: Progress = no_progress,
    **table_options: Any,
) -> Verdict:
    """Judges the test in the file `results`, finished or under way, by the study's rule.

    The study is a path or a dictionary. `finished` says that specimens marked as running have come off.
    `table_options` say how to read the file, such as `sheet` or `mode`. With `out`, writes verdict.json, the plot, and
    the test report as verdict.pdf and verdict.html.
    """
    options = results_options(table_options)
    resolved = resolve(load(study, iterations=iterations, seed=seed))
    Verdict.check_folder(out)
    referee = referee_of(resolved, cores(jobs), progress)
    study_file = Path(study) if isinstance(study, str | os.PathLike) else None
    return judge_file(resolved, referee, Path(results), options, finished, study_file).delivered(out)


def referee_of(resolved: Resolved, jobs: int = 1, progress: Progress = no_progress) -> Referee:
    """On the random numbers of `score` and `optimize`, so that the marks are the ones that they printed."""
    settings, plan = resolved.settings, resolved.plan
    stage = "Simulating the critical value"
    simulation = Simulation(settings.iterations, (settings.seed, REPORTING), jobs, progress, stage)
    memory = _simulations_of(_study_checksum(resolved), settings.iterations, settings.seed)
    return Referee(resolved.problem, plan if isinstance(plan, LifeTest) else None, simulation, memory)


def judge_file(
    resolved: Resolved,
    referee: Referee,
    path: Path,
    options: ResultsOptions = _DEFAULTS,
    finished: bool = False,
    study_file: Path | None = None,
) -> Verdict:
    (table, results), plan = read_lab_results(resolved, path, options, finished), resolved.plan
    if isinstance(plan, SuccessRun):
        outcome = success_verdict(resolved.problem, plan, results, referee.for_outlook)
    else:
        outcome = referee.verdict(results)
    files = {"Study": study_file, "Results": path}
    checksums = {
        f"{role}, {file.name}": hashlib.sha256(file.read_bytes()).hexdigest()
        for role, file in files.items()
        if file and file.is_file()  # a pipe cannot be read again
    }
    return Verdict(resolved, table, outcome, checksums | {"The study as it was read": _study_checksum(resolved)})


def _study_checksum(resolved: Resolved) -> str:
    """With its defaults, and with what the files that it names hold."""
    return hashlib.sha256(json_text(plain(resolved.study.to_dict())).encode()).hexdigest()


@functools.lru_cache(maxsize=2)
def _simulations_of(checksum: str, iterations: int, seed: int) -> dict[object, Any]:
    """They depend on nothing else, so a program that judges many files of one study waits for them only once."""
    return {}
