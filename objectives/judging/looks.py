"""A life test as it stood at each planned look that it has reached. A test without stages has one look, its end."""

from dataclasses import dataclass, replace

import numpy as np

from ...models.arrays import Array
from ...models.testing.life_data import LifeData
from ...models.testing.plan import Level, LifeTest, Stages
from ..problem import Problem
from ..success.course import lives_at_look
from .as_run import AsRun, as_run, ends_of, unfinished_rows
from .progress import Remainder, Results

_LATE = 1.05  # results that were taken this long after a look on the clock are still those of the look


@dataclass(frozen=True, eq=False)
class Looks:
    reached: tuple[AsRun, ...]
    now: AsRun  # all results, as they will stand at the next look
    at_look: bool  # the test has not run on since the last one that it reached


def looks_of(problem: Problem, plan: LifeTest | None, results: Results) -> Looks:
    if plan is None or plan.stages is None:
        run = as_run(problem, plan, results.data, results.running)
        return Looks((), run, False) if run.remainders else Looks((run,), run, True)
    return (_in_stages if plan.stages.added else _on_the_clock)(problem, plan, plan.stages, results)


def seen_by(problem: Problem, run: AsRun, hours: float) -> tuple[LifeData, Array]:
    """The results as a look on the clock saw them, and which rows were then on a rig."""
    data, reach = run.data, _lives_at(problem, run, hours)
    failed = data.upper <= reach * (1 + 1e-9)
    causes = None if data.causes is None else data.causes & failed[:, None]
    lower, upper = np.where(failed, data.lower, np.minimum(data.lower, reach)), np.where(failed, data.upper, np.inf)
    on_rig = ~failed & (data.failed | (data.lower * ends_of(problem.product, data).slack >= reach))
    return replace(data, lower=lower, upper=upper, causes=causes), on_rig


def _in_stages(problem: Problem, plan: LifeTest, stages: Stages, results: Results) -> Looks:
    planned = [LifeTest(tuple(part for part in parts if part.specimens)) for parts in plan.parts]
    ran = []
    for stage in range(int(results.stages.max()) + 1):
        own = results.rows(results.stages == stage)
        ran.append(as_run(problem, planned[stage], own.data, own.running))

    def after(count: int, earlier: AsRun | None) -> AsRun:
        kept, added = results.rows(results.stages < count), np.sum(stages.added[:count], axis=0).tolist()
        so_far = [replace(level, specimens=n) for level, n in zip(plan.levels, added, strict=True) if n]
        unfinished = np.zeros(len(kept.stages), dtype=bool)
        for stage, run in enumerate(ran[:count]):
            unfinished[kept.stages == stage] = run.unfinished
        ways = ([*(run.tests[way] for run in ran[:count]), *planned[count:]] for way in (0, -1))
        remainders = [replace(each, stage=stage) for stage, run in enumerate(ran[:count]) for each in run.remainders]
        remainders += [Remainder.whole(x, stage) for stage in range(count, len(planned)) for x in planned[stage].levels]
        return replace(
            as_run(problem, LifeTest(tuple(so_far)), kept.data),
            tests=tuple(dict.fromkeys(plan if way == planned else _joined(way, stages) for way in ways)),
            deviations=tuple(replace(x, stage=stage) for stage, run in enumerate(ran[:count]) for x in run.deviations),
            unfinished=unfinished,
            remainders=tuple(remainders),
            earlier=earlier,
        )

    reached = list[AsRun]()
    while len(reached) < len(ran) and not ran[len(reached)].remainders:
        reached.append(after(len(reached) + 1, reached[-1] if reached else None))
    if len(reached) == len(planned):
        return Looks(tuple(reached), reached[-1], True)
    return Looks(tuple(reached), after(len(ran), reached[-1] if reached else None), len(reached) == len(ran))


def _joined(tests: list[LifeTest], stages: Stages) -> LifeTest:
    """Each level of each stage stays one of its own."""
    levels = [(stage, level) for stage, test in enumerate(tests) for level in test.levels]
    added = tuple(tuple(level.specimens * (own == stage) for own, level in levels) for stage in range(len(tests)))
    return LifeTest(tuple(level for _, level in levels), replace(stages, added=added))


def _on_the_clock(problem: Problem, plan: LifeTest, stages: Stages, results: Results) -> Looks:
    def staged(data: LifeData, running: Array, earlier: AsRun | None) -> AsRun:
        run = as_run(problem, replace(plan, stages=None), data, running, queued=False)
        return replace(run, tests=tuple(replace(test, stages=stages) for test in run.tests), earlier=earlier)

    now = staged(results.data, results.running, None)
    if not results.running.any():
        # Survivors that are written down as run-outs just at a look, short of their stop, are that look's results.
        lives = np.where(now.data.failed, now.data.upper, now.data.lower)
        longest = np.zeros(len(lives), dtype=bool)
        for level in now.levels:
            longest[level.rows] = lives[level.rows] * _LATE >= lives[level.rows].max()
        on = unfinished_rows(problem.product, now.levels, now.data, longest)
        if on.any() and any(_is_at(problem, now, on, hours) for hours in stages.looks):
            now = staged(results.data, on, None)

    reached = list[AsRun]()
    for hours in stages.looks:
        data, on_rig = seen_by(problem, now, hours)
        if not on_rig[now.unfinished].all():
            break
        reached.append(staged(data, on_rig, reached[-1] if reached else None))
    now = replace(now, earlier=reached[-1] if reached else None)
    if not now.remainders:
        return Looks((*reached, now), now, True)
    return Looks(
        tuple(reached), now, bool(reached) and _is_at(problem, now, now.unfinished, stages.looks[now.look - 1])
    )


def _is_at(problem: Problem, run: AsRun, rows: Array, hours: float) -> bool:
    """Whether these specimens have run for about so long."""
    passed = run.data.lower * problem.lab.pace(run.data.loads) * problem.lab.calendar
    return bool(seen_by(problem, run, hours)[1][rows].all() and passed[rows].max() <= _LATE * hours)


def _lives_at(problem: Problem, run: AsRun, hours: float) -> Array:
    lives = np.zeros(len(run.data.counts))
    for level in run.levels:
        lives[level.rows] = lives_at_look(problem, replace(level.planned or Level(0.0, 1), load=level.load), hours)
    return lives
