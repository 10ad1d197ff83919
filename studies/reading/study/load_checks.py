"""Mistakes in the loads of a study, wherever they stand, and in what the lab can set."""

from collections.abc import Iterator
from typing import Any

from ....models.life.stresses import Stress
from ...showing.numbers import number
from ...showing.study_view import StressView
from .files import BetaSpectrum
from .messages import NO_LOAD, Mistake, Place, unknown_name
from .schema import Study


def loads_in(study: Study) -> Iterator[tuple[Place, Any]]:
    """All but the reference loads and the ranges."""
    spectrum = study.requirement.spectrum
    if study.requirement.load is not None:
        yield ("requirement", "load"), study.requirement.load
    lists = {
        ("requirement", "spectrum"): spectrum if isinstance(spectrum, tuple) else (),
        ("lab", "conditions"): study.lab.conditions,
        ("plan", "loads"): study.plan and study.plan.loads,
    }
    for place, loads in lists.items():
        yield from (((*place, index), load) for index, load in enumerate(loads or ()))


def load_form_mistakes(study: Study) -> Iterator[Mistake]:
    """Each load must name every stress, and nothing else."""
    names, lab = [stress.name for stress in study.stresses], study.lab
    references = {
        tuple(stress.place("reference_load").split(".")): stress.get("reference_load")
        for mode in study.modes
        for stress in mode.stresses
        if not stress.place("reference_load").endswith(f"stress.{stress.name}.reference_load")
    }
    for place, load in [*((place, load) for place, load in references.items() if load is not None), *loads_in(study)]:
        wanted = names + ["amount"] * (place[1] == "spectrum")
        if not isinstance(load, dict):
            if len(names) > 1:
                yield place, f"a load names each stress. Write {{ {', '.join(f'{name} = ...' for name in wanted)} }}"
        elif unknown := [name for name in load if name not in wanted]:
            yield (*place, unknown[0]), unknown_name(unknown[0], "stress", wanted)
        elif lacking := [name for name in wanted if name not in load]:
            yield place, f"it lacks {' and '.join(lacking)}. Add {', '.join(f'{name} = ...' for name in lacking)}"
        elif load.get("amount", 0) < 0:
            yield (*place, "amount"), "must be at least 0. Raise it"
    for index, box in enumerate(lab.avoid or ()):
        if not box:
            yield ("lab", "avoid", index), f"an empty box forbids every load. Write {{ {names[0]} = [low, high] }}"
        for name, span in box.items():
            if name not in names:
                yield ("lab", "avoid", index, name), unknown_name(name, "stress", names)
            elif len(span) not in (1, 2) or not span[0] <= span[-1]:
                yield ("lab", "avoid", index, name), "must be [low, high], with the lower value first. Correct it"
    for name in lab.hours_per_life_unit if isinstance(lab.hours_per_life_unit, dict) else ():
        if name not in ("base", *names):
            yield ("lab", "hours_per_life_unit", name), unknown_name(name, "stress", ["base", *names])
    if len(names) > 1 and isinstance(study.requirement.spectrum, BetaSpectrum):
        yield "requirement.spectrum", "a beta spectrum has one stress. Give rows or a file, with a load for each stress"
    if not study.accelerated:
        yield from ((f"lab.{key}", NO_LOAD) for key in ("conditions", "avoid") if getattr(lab, key))


def load_mistakes(study: Study) -> Iterator[Mistake]:
    """Of a study whose loads have their plain form."""
    for mode in study.modes:
        for stress in mode.stresses:
            if stress.felt:
                yield from _too_low(study, stress)
    for stress in study.stresses:
        place, span = range_place(study, stress), stress.load_range
        knee = max(own.get("knee_load", 0) for mode in study.modes for own in mode.stresses if own.name == stress.name)
        if span and study.lab.conditions:
            yield place, "lab.conditions lists the only loads that the lab can set. Keep one of the two"
        elif knee and span and span[1] < knee:
            yield place, f"no test load may lie below the knee of {number(knee)}. Raise the range"
    yield from _pace(study)


def range_place(study: Study, stress: StressView) -> str:
    return f"stress.{stress.name}.load_range" if study.stress else "lab.load_range"


def value_of(load: Any, stress: StressView) -> float:
    """Of a load or a spectrum's row."""
    return load[stress.name] if isinstance(load, dict) else load[0] if isinstance(load, tuple) else load


def amount_of(row: Any) -> float:
    return row["amount"] if isinstance(row, dict) else row[1]


def _too_low(study: Study, stress: StressView) -> Iterator[Mistake]:
    law, floor, spectrum = stress.law, Stress(stress.law, stress.unit).lowest_load, study.requirement.spectrum
    remedy = f"that is absolute zero in {stress.unit}" if law.takes_temperature else "give amplitudes above 0"
    found = [(stress.place("reference_load"), stress.reference_load)]
    found += [(range_place(study, stress), load) for load in stress.load_range or ()]
    found += [(f"{place[0]}.{place[1]}", value_of(load, stress)) for place, load in loads_in(study)]
    # Time at rest does no damage on a Wöhler line, so a spectrum may hold it.
    rest = ("requirement.spectrum", floor) if law.rests_at_lowest else None
    low = {
        place: load for place, load in reversed(found) if load is not None and load <= floor and (place, load) != rest
    }
    for place, load in reversed(low.items()):
        unit = stress.place("load_unit") if study.stress else "life.load_unit"
        yield place, f"the {stress.name} {number(load)} must be above {floor:g}: {remedy}. Correct it, or {unit}"
    if isinstance(spectrum, BetaSpectrum) and spectrum.lowest_load < floor:
        yield "requirement.spectrum.lowest_load", f"it must be at least {floor:g}. Raise it"
    if isinstance(spectrum, tuple) and rest and not any(value_of(row, stress) and amount_of(row) for row in spectrum):
        yield "requirement.spectrum", "no row does any damage. Give a load and an amount above 0"


def _pace(study: Study) -> Iterator[Mistake]:
    lab, pace, stresses = study.lab, study.lab.hours_per_life_unit, study.stresses
    if pace is not None and lab.life_per_hour:
        yield "lab.hours_per_life_unit", "lab.life_per_hour already gives the speed. Keep one of the two"
    if not isinstance(pace, dict):
        return
    loads = [load for place, load in loads_in(study) if place[0] != "requirement"]
    added = [sum(pace.get(each.name, 0) * value_of(load, each) for each in stresses) for load in loads]
    if all(each.load_range for each in stresses):
        added.append(sum(min(pace.get(each.name, 0) * end for end in each.load_range or ()) for each in stresses))
    if not any(pace.values()) or any(pace.get("base", 0) + hours <= 0 for hours in added):
        yield "lab.hours_per_life_unit", "at some test load a cycle would take no time. Raise base, or correct a factor"
