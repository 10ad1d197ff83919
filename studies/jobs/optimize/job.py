"""The main job: from a study to a re-scored Pareto front."""

import hashlib
import json
import os
from typing import TYPE_CHECKING

from ....objectives.parallel.threads import Progress, no_progress
from ....optimizer.optimize import find_optimum
from ....optimizer.space.genes import NoSpace
from ...reading.study.loading import StudySource, load
from ...reading.study.resolving import Resolved, resolve
from ...reading.study.writing import with_plan
from ...showing.plan_words import pass_words, plan_words
from ...showing.serial import plain
from ..cores import cores
from .record import Result
from .result_json import NOTHING, result_json
from .storage import Storage, stored_search

if TYPE_CHECKING:
    from optuna.samplers import BaseSampler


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
) -> Result:
    """Finds the best tests for a study, given as a path or a dictionary. Files are written only with `out`.

    `storage` is a journal file, a database URL or an Optuna storage, and makes the search resumable.
    """
    resolved = resolve(load(study, example, seed=seed, trials=trials, iterations=iterations))
    Result.check_folder(out)
    result = optimize_resolved(resolved, cores(jobs), progress, storage, sampler)
    return result if result.status == "no_margin" else result.delivered(out, progress)


def optimize_resolved(
    resolved: Resolved,
    jobs: int = 1,
    progress: Progress = no_progress,
    storage: "Storage | None" = None,
    sampler: "BaseSampler | None" = None,
) -> Result:
    problem, settings, optimum = resolved.problem, resolved.settings, NOTHING
    if problem.margin > 1e-12:
        try:
            with stored_search(storage, _fingerprint(resolved), resolved.study.name) as stored:
                optimum = find_optimum(problem, settings, jobs, progress, sampler, stored)
        except NoSpace as error:
            raise resolved.origin.error([error.args]) from None
    content = result_json(resolved, optimum)
    recommended, text = content["picks"].get(content["recommended"]), None
    if recommended is not None:
        words = f"Recommended: {plan_words(recommended, content['study'])}. {pass_words(recommended, content['study'])}"
        text = with_plan(resolved, recommended["plan"], words)
    return Result(content, text, optimum.study)


def _fingerprint(resolved: Resolved) -> dict[str, str]:
    """A digest of each key that shapes the trials. Defaults are left out, so that a new key changes no old study."""
    ignored = {"name": True, "plan": True, "sweep": True, "cost": {"currency"}, "search": {"trials", "iterations"}}
    content = plain(resolved.study.model_dump(exclude=ignored, exclude_defaults=True))
    return {
        f"{table}.{key}": hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]
        for table, values in content.items()
        for key, value in values.items()
    }
