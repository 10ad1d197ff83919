"""Planned and fitted values side by side, under the keys with which the study states them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ....models.inference.contradiction import Contradiction
from ....models.life.lifetime import mean_offset
from ....models.life.mode import ESTIMATED, KNOWN, Knowledge, Mode
from ....models.life.uncertainty import Value, values_of
from ...reading.study.resolving import Resolved
from ...reading.study.wording import worded_life, wording_of
from ...showing.knowledge_words import value_label
from ...showing.text import Json
from ..score.scored_json import value_name

_MEANS = ("mean_life", "mtbf", "fit_rate")


def values_json(resolved: Resolved, fitted: Mapping[int, Mode], knowledge: Sequence[Knowledge]) -> list[dict[str, Any]]:
    """Of each field mode: its life, the slopes that it feels, and its scatter. `source` is where one comes from."""
    problem, rows = resolved.problem, []
    for index in problem.product.field_modes:
        view, planning, own = resolved.study.modes[index], problem.product.modes[index], knowledge[index]
        planned = _stated(resolved, index, planning)
        found = _stated(resolved, index, fitted[index]) if index in fitted else {}
        values = values_of(index, len(planning.b1))
        for value, sd in zip(values, (ESTIMATED, *own.slopes, own.scatter), strict=True):
            slope = view.slopes[value.term] if value.kind == "slope" else None
            if slope is None or slope.felt:
                source = "test" if sd == ESTIMATED else "planning" if sd == KNOWN else "test and tolerance"
                rows.append(
                    {
                        "name": value_name(problem, value),
                        "mode": planning.name or None,
                        "stress": slope.name if slope and resolved.study.stress else None,
                        "key": planned[value][0],
                        "planned": planned[value][1],
                        "fitted": found[value][1] if found and sd != KNOWN else None,
                        "source": source,
                    }
                )
    return rows


def fitted_json(resolved: Resolved, values: Sequence[Json]) -> dict[str, Any] | None:
    """What was estimated, as the tables of a study would hold it."""
    found: dict[str, Any] = {}
    for row in values:
        if row["fitted"] is not None:
            place = ["mode", row["mode"]] * (len(resolved.problem.product.modes) > 1)
            if len(resolved.study.stresses) > 1 and row["stress"]:
                place += ["interaction"] if row["stress"] == "interaction" else ["stress", row["stress"]]
            table = found
            for name in place:
                table = table.setdefault(name, {})
            table[row["key"]] = row["fitted"]
    return found or None


def contradiction_json(resolved: Resolved, study: Json, found: Contradiction) -> dict[str, Any]:
    value, planning = Value(found.mode, found.name, found.term), resolved.problem.product.modes[found.mode]
    # A success run's lives are fitted without their loads.
    fitted = found.fitted if found.name == "slope" else replace(planning, sigma=found.fitted.sigma)
    (key, planned), (_, seen) = (_stated(resolved, found.mode, mode)[value] for mode in (planning, fitted))
    name = value_name(resolved.problem, value)
    label = key if name == "scatter" else value_label(name, study)
    return {"name": name, "label": label, "key": key, "planned": planned, "fitted": seen, "p_value": found.p_value}


def _stated(resolved: Resolved, index: int, mode: Mode) -> dict[Value, tuple[str, float]]:
    view = resolved.study.modes[index]
    wording, key = wording_of(view), view.point_key or "median_life"
    if key in _MEANS:  # where the mean lies depends on the scatter
        wording = replace(wording, reference_z=mean_offset(mode.distribution, float(mode.sigma)) / mode.sigma)
    with np.errstate(all="ignore"):
        life, *others = wording.values(mode)
    keys = [key, *(slope.slope_key for slope in view.slopes), "shape" if wording.scatter_is_shape else "sigma"]
    stated = zip(keys, [worded_life(resolved.study, key, life or 1e-300), *others], strict=True)
    return dict(zip(values_of(index, len(mode.b1)), stated, strict=True))
