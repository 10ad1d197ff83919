"""The main job: from a study to a re-scored Pareto front."""

import math
import os
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from ....objectives.parallel.pool import Pool
from ....objectives.parallel.threads import Progress, no_progress
from ....objectives.success.simulation import pool_to_simulate
from ....optimizer.optimize import find_optimum
from ....optimizer.space.genes import NoSpace
from ...reading.study.loading import StudySource, load
from ...reading.study.resolving import Resolved, resolve
from ...reading.study.writing import with_plan
from ...showing.plan_words import pass_words, plan_words
from ..cores import cores
from ..report.bundle import warm
from .record import Result
from .result_json import NOTHING, provisional_json, result_json
from .storage import Storage, began_unguarded, stored_search

if TYPE_CHECKING:
    from optuna.samplers import BaseSampler

Provisional = Callable[[list[dict[str, float | None]]], None]


def optimize(
    study: StudySource | None = None,
    *,
    example: str | None = None,
    out: str | os.PathLike[str] | None = None,
    seed: int | None = None,
    trials: int | None = None,
    iterations: int | None = None,
    jobs: int | None = None,
    storage: "Storage | None" = None,
    sampler: "BaseSampler | None" = None,
    progress: Progress = no_progress,
    provisional: Provisional | None = None,
    stages: int | None = None,
) -> Result:
    """Finds the best tests for a study, given as a path or a dictionary. Files are written only with `out`.

    `storage` is a journal file, a database URL or an Optuna storage, and makes the search resumable. `provisional`
    gets a first front from the quick formula, as `p_ts`, `cost` and `hours` of each plan: to look at, not to decide on.
    `stages` allows tests in up to so many stages.
    """
    resolved = resolve(load(study, example, seed=seed, trials=trials, iterations=iterations, stages=stages))
    Result.check_folder(out)
    jobs, drawing = cores(jobs), () if out is None else (warm,)
    # The processes start, and load what draws the files, while the surrogate is searched.
    with pool_to_simulate(resolved.problem, jobs, math.inf, *drawing) as pool:
        result = optimize_resolved(resolved, jobs, progress, storage, sampler, provisional, pool)
        with result.drawn_in(pool, jobs):
            return result if result.status == "no_margin" else result.delivered(out, progress)


def optimize_resolved(
    resolved: Resolved,
    jobs: int = 1,
    progress: Progress = no_progress,
    storage: "Storage | None" = None,
    sampler: "BaseSampler | None" = None,
    provisional: Provisional | None = None,
    pool: Pool | None = None,
) -> Result:
    problem, optimum = resolved.problem, NOTHING
    show = provisional and (lambda figures: provisional(provisional_json(problem, figures)))
    if problem.has_margin:
        try:
            with stored_search(storage, resolved) as stored:
                resolved = _unguarded(resolved) if began_unguarded(stored) else resolved
                optimum = find_optimum(problem, resolved.settings, jobs, progress, sampler, stored, show, pool)
        except NoSpace as error:
            raise resolved.origin.error([error.args]) from None
    content = result_json(resolved, optimum)
    recommended, text = content["picks"].get(content["recommended"]), None
    if recommended is not None:
        words = f"Recommended: {plan_words(recommended, content['study'])}. {pass_words(recommended, content['study'])}"
        text = with_plan(resolved, recommended["plan"], words)
    return Result(content, text, optimum.study)


def _unguarded(resolved: Resolved) -> Resolved:
    note = (
        "This search was begun by an earlier ptsopt, and goes on under the limits it had: search.better_life is 1. "
        "Name a new storage to have a better product kept in mind."
    )
    return replace(resolved.as_released(), notes=(*resolved.notes, note))
