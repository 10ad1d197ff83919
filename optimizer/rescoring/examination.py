"""A plan under products that are not as planned, and what it would take to lean less on the planning values."""

import contextlib
import math
from dataclasses import dataclass, replace

from ...models.life.mode import ESTIMATED
from ...models.life.uncertainty import Value
from ...models.testing.plan import LifeTest, Plan
from ...objectives.lab import Budget
from ...objectives.problem import Problem
from ...objectives.success.rules import SAFE_RULE
from ...objectives.success.score import Score
from ...objectives.success.sensitivity import Sensitivity, sensitivity
from ...objectives.success.simulation import Simulation
from ...objectives.success.what_ifs import Corner, WhatIfs, what_ifs, worst_corner
from ..settings import SENSITIVITY
from ..space.genes import NoSpace
from ..surrogate.goals import Goal
from .enlarging import large_enough
from .limiting_mode import LimitingMode, limiting_mode
from .quick_search import quick_search
from .rescorer import Rescorer

TOO_LENIENT = 1.5  # times 1 − C: from here on the worst corner is said first
_ITERATIONS = 8192


@dataclass(frozen=True, eq=False)
class Examination:
    what_ifs: WhatIfs
    sensitivity: Sensitivity | None
    within_ranges: Corner | None  # the worst of those that [uncertainty] alone spans
    better: float | None  # P_ts at `better_life` times the life, if that is too low for the plan to hold


@dataclass(frozen=True, eq=False)
class Alternative:
    problem: Problem  # with the rule and the knowledge under which it is scored
    score: Score
    corner: Corner


@dataclass(frozen=True, eq=False)
class Alternatives:
    """Tests that are as likely to pass, if need be beyond the limits."""

    safe: Alternative | None = None  # under the safe rule, relying on no planning value
    unaided: Alternative | None = None  # under the study's rule, without its tolerances
    limiting_mode: LimitingMode | None = None


def examine(rescorer: Rescorer, score: Score) -> Examination:
    problem, iterations = rescorer.problem, rescorer.settings.iterations
    iterations = min(iterations, max(iterations // 3, 16384))  # many simulations, read to a point
    varying = rescorer.simulation(iterations, SENSITIVITY, "Varying the planning values")
    return Examination(
        what_ifs(problem, score, rescorer.for_what_ifs(), rescorer.corner(score)),
        problem.uncertainty and sensitivity(problem, score, varying),
        _within_ranges(rescorer, score, varying),
        None if rescorer.holds(score) else score.better,
    )


def _within_ranges(rescorer: Rescorer, score: Score, simulation: Simulation) -> Corner | None:
    problem = rescorer.problem
    if problem.uncertainty is None:
        return None
    if rescorer.corner(score).values.keys() <= problem.uncertainty.varied.keys():
        return rescorer.corner(score)
    return worst_corner(problem, score.plan, score.mark(problem), simulation, problem.uncertainty.varied)


def alternatives(rescorer: Rescorer, score: Score) -> Alternatives:
    problem, corner = rescorer.problem, rescorer.corner(score)
    chance, safe, unaided = min(score.merit, rescorer.settings.target), None, None
    limiting = limiting_mode(rescorer, score) if problem.margin > 0 else None
    if problem.margin <= 0 or chance < 1 - problem.requirement.confidence:
        return Alternatives(limiting_mode=limiting)
    if any(knowledge.measured for knowledge in problem.field_knowledge):
        measured = [value for value in corner.trusted if _sd(problem, value) > 0]
        unaided = _as_likely(rescorer, _estimating(problem, measured), None, chance) if measured else None
    lenient = TOO_LENIENT * (1 - problem.requirement.confidence)
    if corner.pass_rate > lenient and (corner.trusted or problem.rule != SAFE_RULE):
        wary = replace(_estimating(problem, list(corner.trusted)), rule=SAFE_RULE)
        same = unaided and (unaided.problem.rule, unaided.problem.knowledge) == (wary.rule, wary.knowledge)
        safe = unaided if same else _as_likely(rescorer, wary, None if corner.trusted else score.plan, chance)
    return Alternatives(safe if safe and safe.corner.pass_rate <= lenient else None, unaided, limiting)


def _sd(problem: Problem, value: Value) -> float:
    knowledge = problem.knowledge[value.mode]
    return knowledge.slopes[value.term] if value.kind == "slope" else knowledge.scatter


def _estimating(problem: Problem, values: list[Value]) -> Problem:
    knowledge = list(problem.knowledge)
    for mode, kind, term in values:
        own = knowledge[mode]
        knowledge[mode] = own.with_slope(term, ESTIMATED) if kind == "slope" else replace(own, scatter=ESTIMATED)
    return replace(problem, knowledge=tuple(knowledge))


def _as_likely(rescorer: Rescorer, problem: Problem, plan: Plan | None, chance: float) -> Alternative | None:
    """The same plan with more specimens; without one, the cheapest that a short search finds, in time if it can."""
    iterations = min(rescorer.settings.iterations, max(_ITERATIONS, round(200 / (1 - problem.requirement.confidence))))
    settings = replace(rescorer.settings, target=chance, iterations=iterations)
    if plan is None:
        found = _cheapest(rescorer.lifted(problem, settings))
    elif isinstance(plan, LifeTest):
        found = large_enough(rescorer.lifted(problem, replace(settings, better_life=1.0)), plan, chance)
    else:
        found = None
    if found is None:
        return None
    found = found.against(problem.budget)
    return Alternative(problem, found, rescorer.lifted(problem, settings).corner(found))


def _cheapest(rescorer: Rescorer) -> Score | None:
    """At any cost and size, and beyond the time budget only if it must."""
    problem, settings = rescorer.problem, rescorer.settings
    for hours in dict.fromkeys([problem.budget.hours, math.inf]):
        budget = Budget(hours=hours, certainty=problem.budget.certainty)
        free = replace(problem, budget=budget, lab=replace(problem.lab, max_specimens=None))
        with contextlib.suppress(NoSpace):
            if found := quick_search(rescorer.lifted(free, settings), Goal.of(free, "cheapest", settings.target), True):
                return found[0]
    return None
