"""Mistakes and doubts that show only once the files of a study are read and its model is built."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from ....models.life.stresses import Load
from ....models.testing.plan import LifeTest, Plan
from ....objectives.problem import Problem
from ...showing.numbers import listed, number, quantity, stated_percent
from ...showing.study_view import SlopeView, StressView, requirement_keys
from ..humidity import humidity_doubt
from .building import load_of
from .load_checks import loads_in, range_place, value_of
from .messages import Mistake
from .schema import Study

_LARGEST_LOG_LIFE = 150.0


def number_mistakes(study: Study, problem: Problem) -> Iterator[Mistake]:
    modes, reliability = study.modes, problem.requirement.reliability
    for mode, damage in zip(modes, problem.requirement.damages, strict=True):
        if not len(damage):
            knees = [stress.place("miner") for stress in mode.stresses if stress.get("miner") == "original"]
            cause = 'every field load is below the knee, so there is nothing to prove. Use "haibach" or "elementary"'
            idle = "no row does any damage: in each, a stress is 0. Correct the rows"
            yield (knees[0], cause) if knees else ("requirement.spectrum", idle)
            return
    for key in requirement_keys(study.requirement.model_dump(exclude_none=True, exclude={"spectrum"})):
        if not 1e-9 < reliability < 1 - 1e-15:
            yield f"requirement.{key}", "over the required life all parts or none would fail. Check it, and the units"
            return
        if not math.isclose(study.requirement.reliability or reliability, reliability):
            cause = f"requirement.{key} stands for a reliability of {stated_percent(reliability)}. Remove this key"
            yield "requirement.reliability", cause
    loads = [*_lab_loads(study), *map(load_of, study.plan.loads or () if study.plan else ())] or [problem.field_load]
    for mode, model in zip(modes, problem.product.modes, strict=True):
        locations = [model.location(load) for load in loads if load is not None]
        if not np.all(np.abs([problem.margin, *locations]) < _LARGEST_LOG_LIFE):
            stress = max(mode.stresses, key=lambda each: each.felt)
            cause = "the planning values give lives beyond 1e65 or below 1e-65. Check them, and the units of the loads"
            yield stress.place(stress.slope_key if stress.felt else "law"), cause
            return


def _lab_loads(study: Study) -> list[Load]:
    """The lab's conditions, or the corners of its ranges."""
    if study.lab.conditions:
        return list(map(load_of, study.lab.conditions))
    spans = [list(stress.load_range or ()) for stress in study.stresses]
    return list(itertools.product(*spans)) if len(spans) > 1 else spans[0]


def _untold(study: Study, problem: Problem, loads: list[Load]) -> list[tuple[SlopeView, bool]]:
    """The slopes that a test at these loads must show, each with whether its term varies among them."""
    found = []
    for mode, model, knowledge in zip(study.modes, problem.product.modes, problem.knowledge_at(loads), strict=True):
        spans = np.ptp(model.stresses.x(np.array(loads)), axis=1)
        found += [(mode.slopes[term], bool(spans[term])) for term in knowledge.estimated_slopes if model.in_field]
    return found


def _trusting(slope: SlopeView) -> str:
    place = slope.place(slope.slope_key).rpartition(".")[0]
    return f"give {place}.slope_tolerance or set {place}.slope_known = true"


def slope_mistakes(study: Study, problem: Problem) -> Iterator[Mistake]:
    """Where no test that the lab can run would show the slopes. A single range is left to the search."""
    loads = _lab_loads(study)
    if not loads or (len(study.stresses) == 1 and not study.lab.conditions):
        return
    loads = [load for load in loads if not (study.lab.conditions and problem.lab.avoids(load))]
    if not loads:
        yield "lab.avoid", "it forbids every one of lab.conditions. Make its boxes smaller"
    elif not problem.tells_slopes(loads) and (
        problem.field_load is None or not problem.lab.can_set(problem.field_load)
    ):
        untold, stresses = _untold(study, problem, loads), {stress.name: stress for stress in study.stresses}
        fixed = [slope for slope, varies in untold if not varies and slope.name in stresses]
        for slope in fixed:
            place = "lab.conditions" if study.lab.conditions else range_place(study, stresses[slope.name])
            yield (
                place,
                f"the lab cannot vary {slope.name}, so no test can show its slope. Vary it, or {_trusting(slope)}",
            )
        if not fixed:
            cause = "the stresses only change together here, so no test can tell their slopes apart. Add a condition"
            yield "lab.conditions", f"{cause}, or {_trusting(untold[-1][0])}"


def plan_mistakes(study: Study, problem: Problem, plan: Plan | None) -> Iterator[Mistake]:
    if not isinstance(plan, LifeTest):
        return
    if not problem.tells_slopes(plan.loads):
        untold = _untold(study, problem, plan.loads)
        slope, varies = min(reversed(untold), key=lambda pair: pair[1])
        if len(study.stresses) == 1:
            cause = "one level cannot show the slope. Add a level, test at the field load"
        elif varies:
            names = listed(list(dict.fromkeys(each.name for each, _ in untold)), "and")
            cause = f"these loads cannot tell the slopes of {names} apart. Add a level that changes one stress alone"
        else:
            cause = f"every level has the same {slope.name}, so none can show its slope. Add a level with another"
        yield "plan.loads", f"{cause}, or {_trusting(slope)}"
    elif plan.stages and plan.stages.looks and (end := _latest_end(problem, plan)) <= plan.stages.looks[-1]:
        yield "plan.looks", f"the test has ended after {quantity(end, 'h', 4)}, and a look must come before. Move it"


def _latest_end(problem: Problem, plan: LifeTest) -> float:
    """In hours on the clock. A level without a run-out is over when, all but surely, its last specimen has failed."""
    lives = (
        min(level.runout, float(problem.product.life(level.load, 1 - 1e-6 / level.specimens))) for level in plan.levels
    )
    hours = (life * float(problem.lab.pace(level.load)) for life, level in zip(lives, plan.levels, strict=True))
    return max(hours) * problem.lab.calendar


def _values_of(study: Study, stress: StressView) -> dict[str, list[float]]:
    """By the keys that state them."""
    found = {range_place(study, stress): list(stress.load_range or ())}
    found[stress.place("reference_load")] = [] if stress.reference_load is None else [stress.reference_load]
    for place, load in loads_in(study):
        found.setdefault(f"{place[0]}.{place[1]}", []).append(value_of(load, stress))
    return {place: values for place, values in found.items() if values}


def doubts(study: Study) -> Iterator[str]:
    for stress in study.stresses:
        if doubt := humidity_doubt(stress.name, stress.unit, _values_of(study, stress)):
            yield doubt
    for mode in study.modes:
        for stress in mode.stresses:
            below = stress.get("slope_below_knee")
            if below and stress.slope and below < stress.slope:
                yield (
                    f"{stress.place('slope_below_knee')} is {number(below)}, less than the slope of "
                    f"{number(stress.slope)}, so small loads do more damage than on the straight line. Check both."
                )
