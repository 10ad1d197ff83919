"""The job behind `ptsopt verdict`."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ....models.testing.life_data import LifeData
from ....models.testing.plan import LifeTest, SuccessRun
from ....objectives.judging.as_run import load_levels
from ....objectives.judging.success_verdict import success_verdict
from ....objectives.judging.verdict import Referee
from ....objectives.parallel.threads import Progress, no_progress
from ....objectives.success.simulation import Simulation
from ....optimizer.settings import REPORTING
from ...reading.study.fields import MAX_SPECIMENS
from ...reading.study.loading import StudySource, load
from ...reading.study.resolving import Resolved, resolve
from ...reading.tables.options import ResultsOptions, results_options
from ...reading.tables.results import ResultsTable, read_results
from ...showing.numbers import number, quantity
from ..cores import cores
from .record import Verdict

_LARGEST_LOG_RATIO = 150.0
_DEFAULTS = ResultsOptions()


def verdict(
    study: StudySource,
    results: str | os.PathLike[str],
    *,
    iterations: int | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    out: str | os.PathLike[str] | None = None,
    progress: Progress = no_progress,
    **table_options: Any,
) -> Verdict:
    """Judges the finished test in the file `results` by the study's rule. The study is a path or a dictionary.

    `table_options` say how to read the file, such as `sheet` or `mode`. With `out`, writes verdict.json and the plot.
    """
    options = results_options(table_options)
    resolved = resolve(load(study, iterations=iterations, seed=seed))
    Verdict.check_folder(out)
    return judge_file(resolved, referee_of(resolved, cores(jobs), progress), Path(results), options).delivered(out)


def referee_of(resolved: Resolved, jobs: int = 1, progress: Progress = no_progress) -> Referee:
    """On the random numbers of `score` and `optimize`, so that the critical value is the one that they printed."""
    settings, plan = resolved.settings, resolved.plan
    stage = "Simulating the critical value"
    simulation = Simulation(settings.iterations, (settings.seed, REPORTING), jobs, progress, stage)
    return Referee(resolved.problem, plan if isinstance(plan, LifeTest) else None, simulation)


def judge_file(resolved: Resolved, referee: Referee, path: Path, options: ResultsOptions = _DEFAULTS) -> Verdict:
    life, problem, plan = resolved.study.life, resolved.problem, resolved.plan
    one_level = isinstance(plan, SuccessRun) or (plan is not None and len(plan.levels) == 1)
    table = read_results(
        path,
        options,
        load_unit=life.load_unit or None,
        life_unit=life.life_unit or None,
        needs_load=problem.product.accelerated and not one_level,
    )
    data = _checked(resolved, table, _with_loads(resolved, table))
    outcome = success_verdict(problem, plan, data) if isinstance(plan, SuccessRun) else referee.verdict(data)
    return Verdict(resolved, table, outcome)


def _with_loads(resolved: Resolved, table: ResultsTable) -> LifeData:
    """A file without loads is at the plan's one load."""
    problem, plan, data, source = resolved.problem, resolved.plan, table.data, table.source
    if not problem.product.accelerated:
        if np.ptp(data.loads) > 0.03 * np.abs(data.loads).max():
            raise source.error(
                f'"{table.columns["load"]}" holds several loads, but the study\'s law is "none". Choose a life.law, '
                f"keep one load with {source.setting('min_load')} and {source.setting('max_load')}, or add "
                f"{source.setting('load_column', 'none')}."
            )
        return replace(data, loads=np.zeros_like(data.loads))
    if isinstance(plan, SuccessRun) and plan.load is None and problem.field_load is None:
        if table.has_load:
            raise source.error(
                f'the plan replays the field spectrum, but "{table.columns["load"]}" gives each specimen one load. If '
                f"they did replay it, add {source.setting('load_column', 'none')}. If not, give plan.loads."
            )
        return data
    if table.has_load or plan is None:
        return data
    load = plan.levels[0].load if isinstance(plan, LifeTest) else problem.field_load if plan.load is None else plan.load
    assert load is not None
    table.description.append(f"No column gives loads: all are taken as {quantity(load, table.load_unit)}, as planned.")
    return replace(data, loads=np.full_like(data.loads, load))


def _checked(resolved: Resolved, table: ResultsTable, data: LifeData) -> LifeData:
    """Without the specimens that never ran."""
    problem, source, product = resolved.problem, table.source, resolved.problem.product
    data = data.rows(data.failed | (data.lower > 0))
    if not data.specimens:
        raise source.error("no specimen has run: every life is 0. Write the life that each one reached.")
    if data.specimens > MAX_SPECIMENS:
        raise source.error(
            f"{data.specimens:,} specimens are past the limit of {MAX_SPECIMENS:,} for a test. Check the counts."
        )
    if not (table.has_load and product.accelerated):
        return data
    lowest, unit = float(data.loads.min()), table.load_unit
    if lowest <= product.stresses.only.lowest_load:
        raise source.error(
            f"the load {quantity(lowest, unit)} must be above {number(product.stresses.only.lowest_load, 6)} under the "
            f"{product.stresses.only.law.title} law. Correct it, or life.load_unit."
        )
    if (beyond := np.abs(product.log_median(data.loads)) > _LARGEST_LOG_RATIO).any():
        raise source.error(
            f"at the load {quantity(data.loads[beyond][0], unit)} the planning values give no possible life. Check "
            "the unit of the loads."
        )
    knee, plan = problem.lab.controls[0].knee_load, resolved.plan
    if knee is not None and lowest < knee:
        planned = plan.levels if isinstance(plan, LifeTest) else ()
        level = min(load_levels(product, planned, data), key=lambda each: each.load)
        if level.load < knee * (1 - (0.005 if np.ptp(data.loads[level.rows]) else 0)):  # loads may scatter about it
            raise source.error(
                f"specimens ran at {quantity(level.load, unit)}, below life.knee_load of {quantity(knee, unit)}, where "
                f"the life line does not hold. Leave them out with {source.setting('min_load', knee)}."
            )
    return data
