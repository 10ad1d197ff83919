"""Sets the marks of a test from whole simulated paths, so that all its looks together keep the confidence.

The looks before the end get their marks from the paths that a tally keeps. Each path is then one number, and the last
mark spends exactly what is left, on any number of iterations in the same memory.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...models.arrays import Array
from ...models.testing.plan import LifeTest, Plan, Stages, SuccessRun
from ..problem import Problem
from . import success_run
from .bootstrap import simulate
from .marks import NO_MARKS, Marks
from .rules import RULES
from .simulation import Chunk, Key, Simulation, tallied
from .tally import KEPT, LOWEST, Tally


@dataclass(frozen=True, eq=False)
class Calibration:
    marks: Marks
    doubts: tuple[tuple[float, float], ...]  # where other random numbers could put each pass mark: two standard errors
    null: Tally  # of the last statistic at s = 0; inf for a test that has passed before


def calibrate(problem: Problem, plan: LifeTest, simulation: Simulation, fixed: Marks = NO_MARKS) -> Calibration:
    """Under the study's rule, as in the plan's score. Looks that are `fixed` keep their marks; the rest adapt."""
    rule, spending = problem.rule, plan.stages.spending if plan.stages else (1.0,)
    for chunks in simulation.chunks([plan], lambda plan: plan.specimens, partial(simulate, problem, [rule], 1.0)):
        kept = _kept(chunks)
        early, tallies = tallied_paths(problem, plan, itertools.chain(kept, chunks), fixed)
        null, paths = tallies["null", rule], _joined(kept, ("null", rule))
        marks = early[rule].then(critical_value(problem, rule, null))
        nulls = [*(_so_far(rule, marks.first(look), paths) for look in range(plan.looks - 1)), null]
        doubts = [_doubt(problem, *each) for each in zip(nulls, spending, marks.passing, strict=True)]
        return Calibration(marks, tuple(doubts), null)
    raise AssertionError("one plan has one simulation")


def critical_value(problem: Problem, rule: str, null: Tally, spent: float = 1.0) -> float:
    """Where the null product is often inconclusive, the simulated bar can sink until a worse product, which fails
    enough for a fit, passes almost surely. The estimate must then at least meet the requirement."""
    confidence = problem.requirement.confidence
    if not RULES[rule].simulated:
        return problem.requirement.z_confidence
    often_inconclusive = null.inconclusive >= min(confidence, 1 - confidence)
    simulated = null.critical_value(confidence + (1 - spent) * (1 - confidence))
    return max(simulated, lowest_critical(problem, rule, often_inconclusive))


def lowest_critical(problem: Problem, rule: str, often_inconclusive: bool) -> float:
    normal = problem.requirement.z_confidence if RULES[rule].never_below_normal else -math.inf
    return max(normal, 0.0 if often_inconclusive else -math.inf)


def tallied_paths(
    problem: Problem, plan: Plan, chunks: Iterator[Chunk], fixed: Marks = NO_MARKS
) -> tuple[dict[str, Marks], dict[Key, Tally]]:
    """Each rule's marks before the end, and the tallies of the paths folded by them.

    The "null" product is never given up, unlike the "heeded" one. "lab" runs every stage, and "spent" ends early.
    """
    kept = _kept(chunks)
    rules = [rule for who, rule in kept[0] if who == "planning"]
    if plan.stages is None:
        return dict.fromkeys(rules, NO_MARKS), tallied(itertools.chain(kept, chunks))
    if isinstance(plan, SuccessRun):
        early = {problem.rule: success_run.counts(problem, plan).marks}
    else:
        paths = {rule: (_joined(kept, ("null", rule)), _joined(kept, ("planning", rule))) for rule in rules}
        early = {rule: early_marks(problem, rule, plan.stages, *paths[rule], fixed) for rule in rules}
    return early, tallied(_folded(problem.rule, early, chunk) for chunk in itertools.chain(kept, chunks))


def early_marks(
    problem: Problem, rule: str, stages: Stages, null: Array, planning: Array, fixed: Marks = NO_MARKS
) -> Marks:
    marks = fixed.first(len(stages.give_up))
    for look in range(len(marks.passing), len(stages.give_up)):
        spends = stages.spending[look] > (0.0, *stages.spending)[look]
        passing = critical_value(problem, rule, _so_far(rule, marks, null), stages.spending[look]) if spends else np.inf
        before, statistic = planning[: look + 1], planning[look]
        going = marks.ending(before) == look
        lost = np.count_nonzero(~going & (marks.folded(before) < np.inf))
        undecided = np.sort(statistic[going & (statistic < passing) & (statistic > -np.inf)])
        more = math.floor(stages.give_up[look] * len(statistic) + 1e-9) - lost
        if more <= 0 or not len(undecided):
            marks = marks.then(passing, -np.inf)
        else:  # equal data share their fate
            marks = marks.then(passing, float(undecided[min(more, len(undecided) - 1)]) - RULES[rule].tie)
    return marks


def _so_far(rule: str, earlier: Marks, null: Array) -> Tally:
    """Of the look that follows these marks."""
    tally = Tally(RULES[rule].tie)
    tally.add(earlier.unheeded.folded(null[: len(earlier.passing) + 1]))
    return tally


def _doubt(problem: Problem, null: Tally, spent: float, mark: float) -> tuple[float, float]:
    risk = spent * (1 - problem.requirement.confidence)
    step = 2 * math.sqrt(risk * (1 - risk) / null.total) / (1 - problem.requirement.confidence)
    low, high = (max(critical_value(problem, problem.rule, null, spent + each), LOWEST) for each in (step, -step))
    return (min(low, mark), max(high, mark)) if mark < math.inf else (mark, mark)


def _kept(chunks: Iterator[Chunk]) -> list[Chunk]:
    kept, paths = [], 0
    while paths < KEPT and (chunk := next(chunks, None)):
        kept.append(chunk)
        paths += chunk["lab", "cost"].shape[1]
    return kept


def _joined(chunks: list[Chunk], key: Key) -> Array:
    return np.hstack([chunk[key] for chunk in chunks])


def _folded(rule: str, early: dict[str, Marks], chunk: Chunk) -> Chunk:
    marks, folded = early[rule], {}
    for (who, what), paths in chunk.items():
        if what in early:
            folded[who, what] = (early[what].unheeded if who == "null" else early[what]).folded(paths)
        if what in early and who == "null":
            folded["heeded", what] = early[what].folded(paths)
        if what == "calibrated":  # the usual bound knows no looks, and judges the whole test
            folded[who, "fisher"] = paths[-1]
    ends = marks.ending(chunk["planning", rule])
    tests = np.arange(len(ends))
    folded["spent", "looks"] = ends.astype(float)
    folded["spent", "looks to pass"] = np.where(folded["planning", rule] == np.inf, ends, len(marks.giving_up) + 0.0)
    for what in ("cost", "hours"):
        paths = chunk["lab", what]
        folded |= {("lab", what): paths[-1], ("spent", what): paths[ends, tests]}
        folded |= {(f"look {look}", what): path for look, path in enumerate(paths)}
    if ("null", "cost") in chunk:
        folded["null", "cost"] = chunk["null", "cost"][marks.ending(chunk["null", rule]), tests]
    return folded
