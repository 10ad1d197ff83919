"""The planning values as lines to draw, beside the requirement. Life runs along x in all of them."""

from dataclasses import replace
from typing import Any

import numpy as np

from ....models.arrays import Array
from ....models.life.damage import Damage
from ....models.life.product import Lives, log_life_of_first
from ....models.life.spectrum import Spectrum
from ....models.life.stresses import Stress
from ....objectives.problem import Problem
from ...showing import study_view
from ...showing.numbers import number, quantity, unit_label, with_unit
from ...showing.text import Json

_POINTS = 25
_MOST_MARKS = 60
_REQUIRED = "Just meets the requirement"


def life_curves(problem: Problem, study: Json) -> list[dict[str, Any]]:
    """One for each stress that acts. Where none does, the share that survives over the life."""
    life = with_unit("Life", study["life"].get("life_unit", ""))
    acting = [index for index, stress in enumerate(problem.product.stresses.each) if stress.law.accelerated]
    with np.errstate(all="ignore"):
        curves = [_over_load(problem, study, index) for index in acting] or [_survival(problem)]
    return [{"x_label": life, **curve} for curve in curves]


def _over_load(problem: Problem, study: Json, index: int) -> dict[str, Any]:
    """The other stresses stay where the field does its damage."""
    product, requirement, stresses = problem.product, problem.requirement, problem.product.stresses
    stress, spectrum = stresses.each[index], requirement.spectrum
    acts = stresses.acting(spectrum.loads) & (spectrum.amounts > 0)
    field, amounts = stresses.split(spectrum.loads[acts]), spectrum.amounts[acts]
    log_damage = np.log(amounts) - product.log_median(spectrum.loads[acts])
    usual, telling = field[:, log_damage.argmax()], log_damage > log_damage.max() - np.log(1e4)
    listed = stresses.split(np.array(problem.lab.conditions))[index] if problem.lab.conditions else None
    lab = problem.lab.controls[index].load_range if listed is None else (listed.min(), listed.max())
    values = _span(np.array([*field[index, telling], *(lab or ())]), stress)
    loads = stresses.joined([values if other == index else usual[other] for other in range(len(stresses))])

    lives = {mode: _lives(problem, mode, loads) for mode in range(len(product.modes))}
    in_field, failed = [lives[mode] for mode in product.field_modes], 1 - requirement.reliability
    reliable, share = log_life_of_first(in_field, failed), f"{number(100 * failed, 3)} % failed"
    lines = [("median", "50 % failed", log_life_of_first(in_field, 0.5))] if len(lives) == 1 else []
    lines += [
        ("mode", mode.name + " (test only)" * (not mode.in_field), log_life_of_first([alone], failed))
        for mode, alone in zip(product.modes, lives.values(), strict=True)
        if len(lives) > 1
    ]
    lines += [("reliable", share, reliable), ("required", _REQUIRED, reliable - problem.margin)]

    views = study_view.stresses(study)
    own, held = views[index], zip(views, usual, strict=True)
    others = [f"{view.title.lower()} {quantity(load, view.unit, 4)}" for view, load in held if view is not own]
    marks = np.column_stack([amounts, field[index]])[telling][:_MOST_MARKS] if len(stresses) == 1 else []
    return {
        "title": f"Life over {own.title.lower()}" + f", at {' and '.join(others)}" * bool(others),
        "y_label": with_unit(own.title, unit_label(own.unit)),
        "y_log": stress.law.logarithmic,
        "lines": [_line(kind, name, np.exp(log_lives), values) for kind, name, log_lives in lines],
        "lab_range": lab,
        "marks": {"name": "Field loads", "points": marks},
    }


def _span(loads: Array, stress: Stress) -> Array:
    """A little more than the loads of the field and the lab, or the surroundings of their only one."""
    low, high = loads.min(), loads.max()
    room = (high - low) * 0.06 or (20.0 if stress.law.takes_temperature else abs(low) * 0.3 or 1.0)
    low = max(low - room, low - (low - stress.lowest_load) * 0.3)
    return np.asarray(stress.load(np.linspace(stress.x(low), stress.x(high + room), _POINTS)))


def _lives(problem: Problem, index: int, loads: Array) -> Lives:
    """By the damage that a unit of life does at each load, so that a knee shows. Below an endurance limit, inf."""
    mode, fatigue = problem.product.modes[index], replace(problem.requirement.fatigue[index], damage_sum=1.0)
    if fatigue.knee_load is None:
        return mode.standard, mode.location(loads), mode.sigma
    damages = (Damage.of(Spectrum(loads[[row]], np.ones(1)), mode, fatigue) for row in range(len(loads)))
    locations = [mode.b0 - damage.at(mode.b1).log_sum if len(damage) else np.inf for damage in damages]
    return mode.standard, np.array(locations), mode.sigma


def _survival(problem: Problem) -> dict[str, Any]:
    requirement = problem.requirement
    required, reliability = float(requirement.spectrum.amounts.sum()), requirement.reliability
    failed = np.geomspace((1 - reliability) / 20, min(8 * (1 - reliability), 0.99), _POINTS)
    lives = required * np.exp(log_life_of_first(requirement.field_lives(problem.product), failed))
    return {
        "title": "Parts failed over life",
        "y_label": "Failed (%)",
        "y_log": True,
        "lines": [
            _line("reliable", "As planned", lives, 100 * failed),
            _line("required", _REQUIRED, lives * np.exp(-problem.margin), 100 * failed),
        ],
        "lab_range": None,
        "marks": {"name": "Requirement", "points": [[required, 100 * (1 - reliability)]]},
    }


def _line(kind: str, name: str, lives: Array, values: Array) -> dict[str, Any]:
    return {"kind": kind, "name": name, "points": np.column_stack([lives, values])[np.isfinite(lives) & (lives > 0)]}
