"""What labs do when a success run has one failure too many: add specimens, as if that had been the plan."""

import bisect
from dataclasses import dataclass, replace

import numpy as np

from ...models.testing.plan import Stages, SuccessRun
from ..problem import Problem
from . import success_run
from .staged_counts import stage_chances

_FIRST_SIZES = 8
_MOST_ADDED = 4  # times the run that allows one more failure
_LARGEST = 1_000_000


@dataclass(frozen=True)
class SecondStage:
    added: int  # up to the size of a run that allows one more failure
    confidence: float  # of both chances together
    kept: SuccessRun  # two stages that keep the confidence, with the fewest specimens on average
    kept_p_ts: float


def second_stage(problem: Problem, plan: SuccessRun) -> SecondStage | None:
    """None for a run in stages, one that proves nothing, and one that could allow another failure as it is."""
    if plan.stages or not success_run.proves(problem, plan):
        return None
    whole = success_run.specimens_needed(problem, plan.failures_allowed + 1, plan.lifetimes, plan.load)
    if not plan.specimens < whole <= _LARGEST:
        return None
    firsts = np.unique(np.linspace(plan.specimens, whole - 1, _FIRST_SIZES).round().astype(int)).tolist()
    runs = [run for first in firsts if (run := in_two_stages(problem, plan, first, _MOST_ADDED * whole))]
    if not runs:
        return None
    kept, added = min(runs, key=lambda run: mean_specimens(problem, run)), whole - plan.specimens
    return SecondStage(
        added,
        success_run.confidence(problem, _staged(plan, plan.specimens, added)),
        kept,
        float(success_run.pass_rate(problem, kept, problem.product)),
    )


def in_two_stages(problem: Problem, plan: SuccessRun, first: int, most_added: int) -> SuccessRun | None:
    """With one more failure allowed, and the smallest second stage that keeps the confidence."""
    sizes = range(1, most_added + 1)
    at = bisect.bisect_left(sizes, True, key=lambda added: success_run.proves(problem, _staged(plan, first, added)))
    return _staged(plan, first, sizes[at]) if at < len(sizes) else None


def mean_specimens(problem: Problem, plan: SuccessRun) -> float:
    sizes = success_run.stage_sizes(plan)
    failing = success_run.fraction_failing(problem, plan.load, plan.lifetimes, problem.product)
    return float(stage_chances(sizes, success_run.counts(problem, plan), failing)[1] @ np.cumsum(sizes))


def _staged(plan: SuccessRun, first: int, added: int) -> SuccessRun:
    stages = Stages((1.0, 1.0), (0.0,), ((first,), (added,)))
    return replace(plan, specimens=first + added, failures_allowed=plan.failures_allowed + 1, stages=stages)
