"""Fitted values as the tables of a study: [life], [stress.NAME], [interaction] and [mode.NAME]."""

import json
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import tomlkit

from ...showing.numbers import rounded
from .estimates import Estimates, slope_names
from .model import Model

Tables = dict[str, Any]


def study_tables(model: Model, fits: Sequence[Estimates], shorten: Callable[[float], float] = float) -> Tables:
    first, table = fits[0], fits[0].planning.subject.table
    stresses = first.mode.stresses
    life: Tables = {} if model.named else {"law": model.asked[0].law_name}
    tables: Tables = {"life": life}
    life["distribution"] = first.mode.distribution.name
    references = stresses.split(first.wanted.reference_load).tolist()
    for asked, unit, reference in zip(model.asked, table.load_units, references, strict=True):
        own = life
        if model.named:
            own = tables.setdefault("stress", {})[asked.column.name] = {"law": asked.law_name}
            own |= {"column": asked.column.column} if asked.column.column else {}
        if unit and stresses.accelerated:
            own["load_unit"] = unit
        if table.life_unit:
            life["life_unit"] = table.life_unit
        if stresses.accelerated:
            own["reference_load"] = reference
    if model.pair:
        tables["interaction"] = {"stresses": [model.names[index] for index in model.pair]}
    for fit in fits:
        top, own = tables, life
        if fit.mode.name:
            top = own = tables.setdefault("mode", {})[fit.mode.name] = {"distribution": life["distribution"]}
        _place_values(model, fit, top, own, shorten)
    return tables


def _place_values(model: Model, fit: Estimates, top: Tables, life: Tables, shorten: Callable[[float], float]) -> None:
    values, stresses = {name: shorten(value) for name, value in fit.values(fit.mode).items()}, fit.mode.stresses
    slopes = [values.pop(name) for name in slope_names(stresses) if model.named]
    for name, value in values.items():
        life |= _slope(name, value) if name in slope_names(stresses) else {name: value}
    for stress, slope in zip(stresses.each, slopes, strict=False):
        top.setdefault("stress", {}).setdefault(stress.name, {}).update(_slope(stress.law.slope_key, slope))
    if stresses.interactions:
        top.setdefault("interaction", {})["slope"] = slopes[-1]


def _slope(key: str, value: float) -> Tables:
    """A study frees a mode of a stress by a known slope of 0."""
    return {key: value} if value else {key: value, "slope_known": True}


def study_toml(model: Model, fits: Sequence[Estimates], unfitted: Iterable[str]) -> str:
    lacking = (json.dumps(name, ensure_ascii=False) for name in unfitted)
    notes = "".join(
        f"\n# The mode {name} has no fit. Add its values, or the study leaves it out.\n" for name in lacking
    )
    return tomlkit.dumps(study_tables(model, fits, lambda value: rounded(value, 6))) + notes
