"""The sweep job: one study under many scenarios."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

from ....objectives.parallel.threads import Progress, no_progress
from ...errors import InputError
from ...reading.study.loading import StudySource, load
from ...showing.files import check_writable
from ...showing.locks import locked
from ...version import version
from ..cores import cores
from . import journal
from .cluster import connected, on_cluster
from .named_files import NamedFiles
from .processes import on_cores
from .record import Sweep
from .scenarios import scenarios_of
from .tasks import Task, invalid, scenario_of

STAGE = "Running the scenarios"
_AS_RELEASED = (
    "This sweep was begun by an earlier ptsopt, and goes on under the limits it had: search.better_life is 1. Start "
    "anew with --restart to have a better product kept in mind."
)


def sweep(
    study: StudySource | None = None,
    *,
    example: str | None = None,
    out: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
    restart: bool = False,
    seed: int | None = None,
    trials: int | None = None,
    iterations: int | None = None,
    jobs: int | None = None,
    progress: Progress = no_progress,
) -> Sweep:
    """Runs the scenarios of [sweep]: it scores [plan] if there is one, and optimizes otherwise.

    With `out`, each scenario is saved there as it ends, and a sweep that was stopped goes on, unless `restart` is set.
    `scheduler` is the address of a Dask cluster to use in place of this computer's cores.
    """
    scenarios = scenarios_of(load(study, example, seed=seed, trials=trials, iterations=iterations))
    usable = cores(jobs)
    folder, count = None if out is None else Path(out), scenarios.count
    fingerprint = journal.fingerprint(scenarios) if folder else {}
    files = NamedFiles(scenarios.loaded.folder)
    base, notes = files.first_reading(scenarios.loaded)

    with contextlib.ExitStack() as stack:
        client = None if scheduler is None else stack.enter_context(connected(scheduler))
        saved = None
        if folder:
            check_writable(folder, (journal.NAME, *Sweep.FILES))
            stack.enter_context(locked(folder, "sweep", patience=0))
            saved = None if restart else journal.saved_outcomes(folder, fingerprint, count)
            if saved is None:
                journal.begin(folder, fingerprint, Sweep.FILES)
        outcomes, as_released = saved or ({}, False)
        resumed = len(outcomes)
        if as_released and not scenarios.scores_plan:
            notes = (*notes, _AS_RELEASED)
        save = stack.enter_context(journal.appending(folder)) if folder else None

        def keep(line: bytes) -> None:
            if save:
                save(line)
            outcomes[scenario_of(line)] = line
            progress(STAGE, len(outcomes), count)

        def tasks() -> Iterator[Task]:
            for number in (number for number in range(1, count + 1) if number not in outcomes):
                try:
                    content, warnings = files.written_in(scenarios.study(scenarios.values(number - 1)))
                except InputError as error:
                    keep(invalid(number, error))
                else:
                    yield Task(number, content, scenarios.scores_plan, warnings, version(), as_released)

        if resumed < count:
            progress(STAGE, resumed, count)
            if client is None:
                lines = on_cores(tasks(), count - resumed, usable)
            else:
                lines = on_cluster(tasks(), client, lambda: progress("Waiting for a Dask worker", 0, 1))
            for line in stack.enter_context(contextlib.closing(lines)):
                keep(line)
        ended = tuple(outcomes[number] for number in range(1, count + 1))
        return Sweep(scenarios, ended, base, notes, resumed).delivered(out, progress)
