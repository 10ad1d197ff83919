"""Success runs in stages as candidates. Their P_ts is exact, so a few ways to cut each run are listed."""

import bisect
import itertools
from dataclasses import replace
from functools import partial

import numpy as np

from ...models.testing.plan import Stages, SuccessRun
from ...objectives.problem import Problem
from ...objectives.success import success_run
from ...objectives.success.second_stage import mean_specimens

_FIRST_SPENT = (0.3, 0.5, 0.7, 0.9)
_LARGER = 1.5  # at most so many times the specimens of the run without stages that allows as many failures
_MOST_FAILURES = 60  # allowed; the sums grow with their square


def staged_runs(problem: Problem, run: SuccessRun, stages: tuple[int, int], most: int) -> list[SuccessRun]:
    """Runs like this one that no other beats in P_ts, mean specimens and specimens at once; the smallest mean first."""
    found: dict[SuccessRun, tuple[float, float, int]] = {}
    choices = itertools.product(range(max(stages[0], 2), stages[1] + 1), range(3), _FIRST_SPENT)
    for count, more, spent in choices if run.failures_allowed <= _MOST_FAILURES else ():
        plan = _cut(problem, replace(run, failures_allowed=run.failures_allowed + more), count, spent, most)
        if plan is None or plan.stages is None:
            continue
        for share in (0.0, 0.1):
            give_up = tuple(round(share * look / count, 3) for look in range(1, count))
            own = replace(plan, stages=replace(plan.stages, give_up=give_up))
            p_ts = float(success_run.pass_rate(problem, own, problem.product))
            found[own] = (mean_specimens(problem, own), -p_ts, own.specimens)
    kept: list[SuccessRun] = []
    for plan in sorted(found, key=found.__getitem__):
        if not any(np.less_equal(found[other], found[plan]).all() for other in kept):
            kept.append(plan)
    return kept


def _cut(problem: Problem, run: SuccessRun, count: int, first_spent: float, most: int) -> SuccessRun | None:
    """Each stage is the smallest that passes with its part of the failures, and with its part of the risk."""
    allowed = [int((run.failures_allowed + 1) * look / count - 0.5) for look in range(1, count)]
    allowed.append(run.failures_allowed)
    if len(set(allowed)) < count:
        return None
    spending = tuple(np.linspace(first_spent, 1, count).round(2).tolist())
    plain = success_run.specimens_needed(problem, run.failures_allowed, run.lifetimes, run.load)
    plan = replace(run, specimens=0, stages=None)
    for failures, spent in zip(allowed, spending, strict=True):
        sizes = range(1, min(most, int(_LARGER * plain)) - plan.specimens + 1)
        longer = partial(_with_stage, plan, failures, spent)
        wanted = 1 - spent * (1 - problem.requirement.confidence)
        at = bisect.bisect_left(sizes, wanted, key=lambda size, run=longer: success_run.confidence(problem, run(size)))
        if at == len(sizes):
            return None
        plan = longer(sizes[at])
    return plan


def _with_stage(run: SuccessRun, failures: int, spent: float, size: int) -> SuccessRun:
    spending, added = (run.stages.spending, run.stages.added) if run.stages else ((), ())
    stages = Stages((*spending, spent), (0.0,) * len(added), (*added, (size,)))
    return replace(run, specimens=run.specimens + size, failures_allowed=failures, stages=stages)
