"""Mistakes in the [plan] of a study."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

from ....models.testing.stopping import STOPPINGS
from ....objectives.success.rules import RULES
from ...showing.numbers import counted, number
from .fields import MAX_SPECIMENS
from .load_checks import range_place, value_of
from .messages import NO_LOAD, Mistake
from .plan_table import PlanTable
from .schema import Study


def simulated_rules() -> str:
    return ", ".join(name for name, rule in RULES.items() if rule.simulated)


def count_mistakes(plan: PlanTable | None) -> Iterator[Mistake]:
    if plan is None:
        return
    if not plan.counts:
        yield "plan.specimens", "this study needs it. Give the specimens at each level, or plan.stages"
    elif not plan.stages:
        return
    elif len(set(map(len, plan.stages))) > 1:
        yield "plan.stages", "every stage needs an entry for each level. Write 0 where it adds no specimen"
    elif not all(plan.counts) or not all(map(any, plan.stages)):
        yield "plan.stages", "a stage or a level has no specimen. Remove it"
    elif plan.specimens not in (None, plan.counts):
        yield "plan.specimens", f"plan.stages adds up to {list(plan.counts)}, and takes its place. Remove it"


def plan_mistakes(study: Study) -> Iterator[Mistake]:
    plan = study.plan
    if plan is None:
        return
    levels, counts = len(plan.counts), "stages" if plan.stages else "specimens"
    lists = {key: getattr(plan, key, None) for key in ("loads", *(way.key for way in STOPPINGS.values()))}
    uneven = {key: len(entries) for key, entries in lists.items() if entries is not None and len(entries) != levels}
    if not study.accelerated and plan.loads:
        yield "plan.loads", NO_LOAD
        return
    for key, length in uneven.items():
        other = "each stage" if plan.stages else "plan.specimens"
        yield f"plan.{key}", f"its length is {length}, but that of {other} is {levels}. Give one entry for each level"
    if sum(plan.counts) > MAX_SPECIMENS:
        yield f"plan.{counts}", f"together past the limit of {MAX_SPECIMENS:,} specimens. Use fewer"
    if uneven:
        return
    single = plan.is_success_run or not study.accelerated
    if single and levels > 1:
        kind = "a success run" if plan.is_success_run else "an unaccelerated test"
        yield f"plan.{counts}", f"{kind} has one level. Give one number"
    if plan.loads is None and not single:
        yield "plan.loads", "give the load of each level"
    yield from (("plan.loads", cause) for load in plan.loads or () for cause in _unsettable(study, load))
    if any(one == other for one, other in itertools.combinations(plan.loads or (), 2)):
        yield "plan.loads", "two levels have the same load. Join them into one"
    yield from ((f"plan.{key}", cause) for key, cause in (*_stops(study, plan), *_looks(study, plan)))


def load_text(load: Any) -> str:
    """As a study would state it."""
    if isinstance(load, dict):
        return f"{{ {', '.join(f'{name} = {number(value, 6)}' for name, value in load.items())} }}"
    return number(load, 6)


def _unsettable(study: Study, load: Any) -> Iterator[str]:
    lab, stresses = study.lab, study.stresses
    for stress in stresses:
        value, (low, high) = value_of(load, stress), stress.load_range or (-math.inf, math.inf)
        shown = f"{stress.name} = " * isinstance(load, dict) + number(value, 6)
        lines = [own for mode in study.modes for own in mode.stresses if own.name == stress.name]
        if not low <= value <= high:
            span = f"{number(low, 6)} to {number(high, 6)}"
            yield f"{shown} is outside {range_place(study, stress)}, {span}. Change one of the two"
        elif (line := max(lines, key=lambda own: own.get("knee_load", 0))).get("knee_load", -math.inf) > value:
            knee = number(line.get("knee_load"), 6)
            yield f"{shown} is below {line.place('knee_load')}, {knee}. Test above the knee"
    if lab.conditions and not any(
        all(math.isclose(value_of(load, each), value_of(condition, each)) for each in stresses)
        for condition in lab.conditions
    ):
        yield f"{load_text(load)} is not among lab.conditions. Choose one of those, or add it there"
    values = {stress.name: value_of(load, stress) for stress in stresses}
    if any(all(span[0] <= values[name] <= span[-1] for name, span in box.items()) for box in lab.avoid or ()):
        yield f"{load_text(load)} lies in a box of lab.avoid, which the lab cannot set. Change one of the two"


def _batches(study: Study, counts: tuple[int, ...]) -> int:
    sizes = (study.plan and study.plan.sudden_death) or [study.lab.slots] * len(counts)
    return sum(-(-count // size) for count, size in zip(counts, sizes, strict=True))


def _stops(study: Study, plan: PlanTable) -> Iterator[Mistake]:
    stops = [way.key for way in STOPPINGS.values() if min(getattr(plan, way.key, None) or [math.inf]) < math.inf]
    if plan.is_success_run:
        for key in (key for key in stops if key != "runout" or plan.lifetimes is not None):
            yield key, "a success run stops after plan.lifetimes. Remove this key, or failures_allowed and lifetimes"
        if (plan.failures_allowed or 0) >= plan.counts[0]:
            yield "failures_allowed", "then every test would pass. Allow fewer failures than there are specimens"
        return
    for key in stops[1:]:
        yield key, f"plan.{stops[0]} already says when to stop. Keep one of the two"
    slots, rigs = study.lab.slots, study.lab.rigs
    if plan.failures and any(stop > count for stop, count in zip(plan.failures, plan.counts, strict=True)):
        yield "failures", "a level cannot have more failures than specimens. Lower the count"
    elif plan.failures and plan.failures != plan.counts and rigs:
        batches = max(_batches(study, counts) for counts in plan.stages or [plan.counts])
        if batches > rigs:
            yield (
                "failures",
                f"stopping at a failure count needs all {batches} batches on rigs at once, but lab.rigs is {rigs}. "
                "Use plan.runout, or more rigs or slots",
            )
    if plan.sudden_death and not all(2 <= size <= slots for size in plan.sudden_death):
        yield "sudden_death", f"a group holds from 2 specimens up to lab.slots, which is {slots}. Change one of the two"


def _looks(study: Study, plan: PlanTable) -> Iterator[Mistake]:
    looks, key, rule = plan.look_count, "stages" if plan.stages else "looks", study.requirement.rule
    if plan.stages and plan.looks:
        yield "looks", "plan.stages already says when the test is judged. Keep one of the two"
        return
    if not looks:
        for key in ["spending"] * (plan.spending not in (None, (1,))) + ["give_up"] * bool(plan.give_up):
            yield key, "this belongs to a test in stages. Give two or more plan.stages or plan.looks, or remove it"
        return
    if not RULES[rule].simulated:
        yield key, f'the rule "{rule}" has no simulated pass mark. Set requirement.rule to one of: {simulated_rules()}'
    spending, give_up = plan.spending, plan.give_up
    if spending is not None and len(spending) != looks + 1:
        even = [round((look + 1) / (looks + 1), 2) for look in range(looks)]
        yield "spending", f"give a share for {counted(looks, 'look')} and one for the end, such as {[*even, 1]}"
    elif spending and list(spending) != sorted(spending):
        yield "spending", "each share includes the earlier ones, so it cannot fall. Let them rise to 1"
    elif spending and spending[-1] != 1:
        yield "spending", "by the end all of 1 − confidence may be used up. Make the last share 1"
    if give_up is not None and len(give_up) != looks:
        yield "give_up", f"give a share for each look before the end: {looks}, not {len(give_up)}"
    elif give_up and list(give_up) != sorted(give_up):
        yield "give_up", "each share includes the earlier ones, so it cannot fall. Let them rise, or stay"
    elif give_up and give_up[-1] == 1:
        yield "give_up", "then every test would be given up. Write a small share, such as 0.05"
    if not plan.looks:
        return
    if plan.is_success_run:
        yield "looks", "a success run proves nothing before its time is up. Use plan.stages, or remove this key"
    if list(plan.looks) != sorted(set(plan.looks)):
        yield "looks", "they are hours from the start of the test, so they must rise. Sort them"
    if study.lab.rigs and (batches := _batches(study, plan.counts)) > study.lab.rigs:
        yield (
            "looks",
            f"looks on the clock need all {batches} batches on rigs at once, but lab.rigs is {study.lab.rigs}. Use "
            "plan.stages, or more rigs or slots",
        )
