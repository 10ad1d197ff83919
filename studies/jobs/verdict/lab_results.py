"""From the lab's table to results that the study can judge: each row with its load, its mode and its stage."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ....models.arrays import Array
from ....models.testing.life_data import LifeData
from ....models.testing.plan import Level, LifeTest, SuccessRun
from ....objectives.judging.as_run import load_levels
from ....objectives.judging.progress import Results
from ...reading.study.fields import MAX_SPECIMENS
from ...reading.study.fitted_life import stress_columns
from ...reading.study.resolving import Resolved
from ...reading.tables.marks import mark_of
from ...reading.tables.options import ResultsOptions
from ...reading.tables.results import ResultsTable, read_results
from ...showing.load_words import load_words
from ...showing.numbers import counted, listed, number, quantity

_LARGEST_LOG_RATIO = 150.0


def read_lab_results(
    resolved: Resolved, path: Path, options: ResultsOptions, finished: bool
) -> tuple[ResultsTable, Results]:
    """The results lack the specimens that never ran."""
    study, product, plan = resolved.study, resolved.problem.product, resolved.plan
    one_level = isinstance(plan, SuccessRun) or (plan is not None and len(plan.levels) == 1)
    table = read_results(
        path,
        options,
        load_unit=study.stresses[0].unit or None,
        life_unit=study.life.life_unit or None,
        needs_load=product.accelerated and not one_level,
        stresses=stress_columns(study),
        by_mode=len(product.modes) > 1,
    )
    data = replace(_with_loads(resolved, table), causes=_causes(resolved, table, options))
    has_run, source = data.failed | (data.lower > 0), table.source
    if not has_run.any():
        raise source.error("no specimen has run: every life is 0. Write the life that each one reached.")
    kept = np.flatnonzero(has_run | (table.running & (plan is not None and not finished)))
    data = data.rows(kept)
    if data.specimens > MAX_SPECIMENS:
        raise source.error(
            f"{data.specimens:,} specimens are past the limit of {MAX_SPECIMENS:,} for a test. Check the counts."
        )
    if table.has_load and product.accelerated:
        _check_loads(resolved, table, data)
    return table, Results(data, table.running[kept] & (not finished), _stages(resolved, table, data, kept), finished)


def _with_loads(resolved: Resolved, table: ResultsTable) -> LifeData:
    """A file without loads is at the plan's one load."""
    problem, plan, data, source = resolved.problem, resolved.plan, table.data, table.source
    stresses, headers = problem.product.stresses, listed(f'"{header}"' for header in table.load_headers)
    nowhere = stresses.joined(np.zeros((len(stresses), len(data.counts))))
    if not problem.product.accelerated:
        if np.any(np.ptp(data.loads, axis=0) > 0.03 * np.abs(data.loads).max(axis=0)):
            raise source.error(
                f'{headers} holds several loads, but the study\'s law is "none". Choose a life.law, '
                f"keep one load with {source.setting('min_load')} and {source.setting('max_load')}, or add "
                f"{source.setting('load_column', 'none')}."
            )
        return replace(data, loads=nowhere)
    if isinstance(plan, SuccessRun) and plan.load is None and problem.field_load is None:
        if table.has_load:
            raise source.error(
                f"the plan replays the field spectrum, but {headers} gives each specimen one load. If "
                f"they did replay it, add {source.setting('load_column', 'none')}. If not, give plan.loads."
            )
        return replace(data, loads=nowhere)
    if table.has_load or plan is None:
        return data
    load = plan.levels[0].load if isinstance(plan, LifeTest) else problem.field_load if plan.load is None else plan.load
    planned = load_words(load, resolved.study.to_dict())  # pyright: ignore[reportArgumentType]
    table.description.append(f"No column gives loads: all are taken as {planned}, as planned.")
    return replace(data, loads=nowhere + load)


def _check_loads(resolved: Resolved, table: ResultsTable, data: LifeData) -> None:
    problem, source, product, plan = resolved.problem, table.source, resolved.problem.product, resolved.plan
    rows = product.stresses.split(data.loads)
    for view, stress, loads in zip(resolved.study.stresses, product.stresses.each, rows, strict=True):
        if loads.min() <= stress.lowest_load:
            raise source.error(
                f"the {view.title.lower()} {quantity(loads.min(), view.unit)} must be above "
                f"{number(stress.lowest_load, 6)} under the {view.law_title} law. Correct it, or "
                f"{view.place('load_unit')}."
            )
    if (beyond := np.abs(product.log_median(data.loads)) > _LARGEST_LOG_RATIO).any():
        load = load_words(data.loads[beyond][0].tolist(), resolved.study.to_dict())
        raise source.error(f"at {load} the planning values give no possible life. Check the unit of the loads.")
    for at, (view, control) in enumerate(zip(resolved.study.stresses, problem.lab.controls, strict=True)):
        if (knee := control.knee_load) is None or rows[at].min() >= knee:
            continue
        for level in load_levels(product, plan.levels if isinstance(plan, LifeTest) else (), data):
            load = float(product.stresses.split(level.load)[at])
            if load < knee * (1 - (0.005 if np.ptp(rows[at][level.rows]) else 0)):  # loads may scatter about it
                how = f" with {source.setting('min_load', knee)}" if len(rows) == 1 else ""
                raise source.error(
                    f"specimens ran at {quantity(load, view.unit)}, below {view.place('knee_load')} of "
                    f"{quantity(knee, view.unit)}, where the life line does not hold. Leave them out{how}."
                )


def _causes(resolved: Resolved, table: ResultsTable, options: ResultsOptions) -> Array | None:
    """A failure that is put down to no mode would count as a survivor of each."""
    names, failed, source = [mode.name for mode in resolved.problem.product.modes], table.data.failed, table.source
    if len(names) == 1:
        return None
    choice = listed((f'"{name}"' for name in names), "or")
    if options.mode:
        raise source.error(
            f"{source.setting('mode')} counts one mode alone, but the study judges {listed(names)} together. Leave "
            "it out. A mode that the field never sees has in_field = false in the study."
        )
    if table.modes is None and failed.any():
        raise source.error(
            f'the study has several failure modes, but no column says how each specimen failed. Add a column "Failure '
            f'mode" with {choice} for each failure, or name it with {source.setting("mode_column")}.'
        )
    causes, known = np.zeros((len(failed), len(names)), dtype=bool), [mark_of(name) for name in names]
    for row in np.flatnonzero(failed).tolist():
        found = table.modes[row] if table.modes else ()
        if not found:
            raise table.error(f"this failure has no mode. How did it fail? Write {choice}, or join two with +.", row)
        for name in found:
            if mark_of(name) not in known:
                raise table.error(
                    f'"{name}" is no failure mode of the study. Is it {choice}? Then write that. If it is a new one, '
                    "add a [mode] table for it, with in_field = false only if the field never sees it.",
                    row,
                )
            causes[row, known.index(mark_of(name))] = True
    return causes


def _stages(resolved: Resolved, table: ResultsTable, data: LifeData, kept: Array) -> Array:
    """From 0. Earlier looks are judged from the same table, so a stage is never guessed from the order of the rows."""
    plan = resolved.plan
    if plan is None or plan.stages is None or not plan.stages.added:
        return np.zeros(len(kept), dtype=int)
    added = np.array(plan.stages.added)
    stages = np.zeros(len(kept), dtype=int) if table.stages is None else table.stages[kept].copy()
    if stages.max() > len(added):
        raise table.error(
            f"there is no stage {stages.max()}: the plan has {counted(len(added), 'stage')}, and no further look may "
            f"decide. Write 1 to {len(added)}.",
            int(kept[stages.argmax()]),
        )
    if isinstance(plan, LifeTest):
        levels = load_levels(resolved.problem.product, plan.levels, data)
        columns = [(each.rows, _added_at(plan, each.planned, added)) for each in levels]
    else:
        columns = [(np.arange(len(kept)), added[:, 0])]
    if not stages.any() and all(data.counts[rows].sum() <= own[0] for rows, own in columns):
        stages[:] = 1
    for rows, own in columns:
        if np.count_nonzero(own) == 1:
            stages[rows] = np.where(stages[rows], stages[rows], 1 + own.argmax())
    if table.stages is None and not stages.all():
        raise table.source.error(
            "the results hold other specimens than the first stage's, but do not say which stage each belongs to, and "
            f'each look counts only its own. Add a column "Stage" with 1 to {len(added)}, or name it with '
            f"{table.source.setting('stage_column')}."
        )
    if not stages.all():
        raise table.error(f"this specimen has no stage. Write 1 to {len(added)}.", int(kept[stages.argmin()]))
    if missing := sorted(set(range(1, stages.max())) - set(stages.tolist())):
        raise table.source.error(
            f"there are results of stage {stages.max()}, but none of stage {missing[0]}. Each look judges all results "
            "so far: put those of every stage into one table."
        )
    return stages - 1


def _added_at(plan: LifeTest, level: Level | None, added: Array) -> Array:
    """By each stage; nothing at a load that the plan does not have."""
    return added @ [each.load == level.load if level else False for each in plan.levels]
