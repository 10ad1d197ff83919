"""`life.data`: the earlier results are fitted, and their values take its place in the study."""

import copy
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ....models.life.distributions import DISTRIBUTIONS
from ....models.life.stresses import Stress, Stresses
from ....models.life.uncertainty import fitted_ranges
from ...showing import study_view
from ...showing.numbers import number, rounded
from ...showing.study_view import ModeView
from .loading import file_path, validated
from .messages import Origin
from .ranges import ranges_of
from .schema import Study
from .wording import planned_sigma, stresses_of, wording_of

if TYPE_CHECKING:
    from ..planning_values import PlanningFit
    from ..tables.results import ResultsTable
    from ..tables.stresses import StressColumn

Content = dict[str, Any]


def stress_columns(study: Study | Content) -> "tuple[StressColumn, ...]":
    """What the readers of tables need to find the stresses. Without [stress] tables they look for any load."""
    from ..tables.stresses import StressColumn

    content = study.to_dict() if isinstance(study, Study) else study
    stresses = study_view.stresses(content) if content.get("stress") else []
    return tuple(
        StressColumn(each.name, each.column, each.unit or None, each.law.takes_temperature) for each in stresses
    )


def fit_life(study: Study, origin: Origin, folder: Path, content: Content) -> tuple[list[str], list[str]]:
    """Changes `content`, and gives notes and warnings. The fit's uncertainty fills in the ranges not given."""
    table = _read(study, folder)
    notes, warnings = list(table.description), list(table.warnings)
    found = table.mode_names
    if study.life.data and study.life.data.by_mode:
        content["mode"] = _with_modes(content.get("mode", {}), found, origin)
        study = validated(Origin(origin.label, content, origin.text))
    _fill_in(study, table, content)
    del content["life"]["data"]
    used = []
    for mode in study_view.modes(copy.deepcopy(content | {"requirement": {}})):
        if mode.point_key is None:
            used.append(_name_in(mode.name, found, origin, table) if mode.name else None)
            fit = _fit(table, mode, used[-1])
            _check_direction(mode, fit, table)
            values = _write_values(mode, fit, content)
            _write_ranges(study, mode, fit, content)
            notes.append(f"The fitted planning values{f' of {mode.name}' * bool(mode.name)} are {', '.join(values)}.")
            warnings += fit.warnings
    for own in (content["life"], *content.get("mode", {}).values()):
        own.pop("same_as_data", None)
    if study.mode and (others := [name for name in found if _same_mode(name, used) is None]):
        warnings.append(
            f"{table.path.name} also has failures by {', '.join(others)}, which count as run-outs. If such a mode "
            "occurs in the field, the study must have it: add a [mode.NAME] table."
        )
    return notes, list(dict.fromkeys(warnings))


def _read(study: Study, folder: Path) -> "ResultsTable":
    from ..tables.results import read_results

    life, file = study.life, study.life.data
    assert file is not None
    knees = [stress.get("knee_load", 0) for mode in study.modes for stress in mode.stresses]
    if any(knees) and len(study.stresses) == 1:  # lives below the knee lie on another line
        file = file.model_copy(update={"min_load": max(*knees, file.min_load or 0.0)})
    return read_results(
        file_path(folder, file.path),
        file,
        load_unit=life.load_unit or None,
        life_unit=life.life_unit or None,
        needs_load=study.accelerated,
        study_key="life.data",
        stresses=stress_columns(study),
        by_mode=bool(study.mode) or file.by_mode,
    )


def _same_mode(name: str, names: Any) -> str | None:
    from ..tables.marks import mark_of

    def spelt(text: str) -> str:
        return mark_of(re.sub("[_.]", " ", text))

    return next((other for other in names if other and spelt(other) == spelt(name)), None)


def _with_modes(stated: Content, found: list[str], origin: Origin) -> Content:
    if not found:
        raise origin.error(
            [("life.data.by_mode", "the table names no failure mode. Give mode_column, or remove this key")]
        )
    modes = dict(stated)
    for name in found:
        if _same_mode(name, modes) is None:
            modes[name.replace(".", " ").strip()] = {}
    return modes


def _name_in(mode: str, found: list[str], origin: Origin, table: "ResultsTable") -> str:
    name = _same_mode(mode, found)
    if name is None:
        has = f"only by {', '.join(found)}. Use one of these names" if found else "and no modes. Give its mode_column"
        cause = f"{table.path.name} has no failure by this mode, {has}, or type this mode's life, slope and scatter"
        raise origin.error([(("mode", mode), cause)])
    return name


def _fill_in(study: Study, table: "ResultsTable", content: Content) -> None:
    """The units and the reference loads that the study leaves to the table."""
    content["life"]["life_unit"] = study.life.life_unit or table.life_unit or ""
    units = table.load_units if len(study.stresses) > 1 else [table.load_unit]
    failed = table.data.rows(table.data.failed)
    fitted = [mode for mode in study.modes if mode.point_key is None]
    for index, (stress, unit) in enumerate(zip(study.stresses, units, strict=True)):
        own = content["stress"][stress.name] if study.stress else content["life"]
        own["load_unit"] = stress.unit or unit or ""
        if stress.law.accelerated and any(mode.stresses[index].reference_load is None for mode in fitted):
            loads = failed.loads if failed.loads.ndim == 1 else failed.loads[:, index]
            line = Stress(stress.law, stress.unit)
            usable = len(loads) and loads.min() > line.lowest_load  # or else the fit will say what is wrong
            centre = Stresses((line,)).mean_load(loads, failed.counts) if usable else line.lowest_load + 1
            own["reference_load"] = rounded(centre)


def _fit(table: "ResultsTable", mode: ModeView, name: str | None) -> "PlanningFit":
    from ..planning_values import fit_planning_values

    stresses = stresses_of(mode)
    for index, stress in enumerate(mode.stresses):
        if len(stresses) > 1 and (table.data.loads[:, index] < stress.get("knee_load", -np.inf)).any():
            raise table.source.error(
                f"some specimens ran below {stress.place('knee_load')}, on another line. Leave them out."
            )
    pairs = zip(stresses.slope_signs.tolist(), mode.slopes, strict=True)
    b1 = [None if slope.slope is None else sign * slope.slope for sign, slope in pairs]
    sigma = planned_sigma(mode) if mode.scatter_key else None
    return fit_planning_values(table, stresses, DISTRIBUTIONS[mode.distribution], b1=b1, sigma=sigma, mode=name)


def _check_direction(mode: ModeView, fit: "PlanningFit", table: "ResultsTable") -> None:
    """One stress of several may well lengthen the life, and the fit warns of it. If all do, the table was misread."""
    fitted = zip(mode.stresses, fit.mode.stresses.slope_signs * fit.mode.b1, strict=False)
    rising = [slope < 0 and not (each.law.signed or each.get("life_rises")) for each, slope in fitted if each.felt]
    if rising and all(rising):
        stress = next(each for each in mode.stresses if each.felt)
        raise table.source.error(
            f"the fitted life{f' of {mode.name}' * bool(mode.name)} rises with the load, so no test at a higher load "
            f"would be shorter. Check the columns and the status marks, or give {stress.place(stress.slope_key)} with "
            "a slope_tolerance."
        )


def _write_values(mode: ModeView, fit: "PlanningFit", content: Content) -> list[str]:
    """Each into the table that holds it for this mode alone. Gives them as text."""
    own, same = content["mode"][mode.name] if mode.name else content["life"], mode.get("same_as_data", ())
    wording, several = wording_of(mode), len(mode.stresses) > 1
    own["median_life"], *slopes, scatter = wording.values(fit.mode)
    told = {
        f"{stress.name}." * several + "reference_load": stress.reference_load for stress in mode.stresses if stress.felt
    }
    told["median_life"] = own["median_life"]
    for term, (slope, value) in enumerate(zip(mode.slopes, slopes, strict=True)):
        if not slope.felt:
            continue
        values = {slope.slope_key: value}
        if "slope" in same and slope.slope is None:
            values["slope_tolerance"] = fit.slope_tolerances[term]
        tables = own if mode.name else content
        if slope is mode.interaction:
            home = tables.setdefault("interaction", {})
        else:
            home = tables.setdefault("stress", {}).setdefault(slope.name, {}) if "stress" in content else own
        told |= {f"{slope.name}." * several + key: entry for key, entry in values.items()}
        if slope.slope is None:
            home |= values | ({"life_rises": True} if value < 0 and slope is not mode.interaction else {})
    if mode.distribution != "exponential":
        values = {"shape" if wording.scatter_is_shape else "sigma": scatter}
        if "scatter" in same and not mode.scatter_key:
            values["scatter_tolerance"] = fit.scatter_tolerance
        told |= values
        if mode.scatter_key is None or (mode.scatter_key in values and not mode.name):
            own |= {key: f"{100 * entry}%" if key == "scatter_tolerance" else entry for key, entry in values.items()}
    return [f"{key} = {number(value)}" for key, value in told.items() if value is not None]


def _write_ranges(study: Study, mode: ModeView, fit: "PlanningFit", content: Content) -> None:
    ranges, correlation = fitted_ranges(fit.mode, fit.covariance, wording_of(mode))
    given = ranges_of(study, mode)
    fitted = [span is None and found.low < found.high for (_, span), found in zip(given.spans, ranges, strict=True)]
    life, *slopes, scatter = (
        [span.low, span.high] if used else None for span, used in zip(ranges, fitted, strict=True)
    )
    own = content.setdefault("uncertainty", {})
    if mode.name:
        own = own.setdefault("mode", {}).setdefault(mode.name, {})
    own |= {name: span for name, span in (("life", life), ("scatter", scatter)) if span}
    if named := {slope.name: span for slope, span in zip(mode.slopes, slopes, strict=True) if span}:
        own["slope"] = slopes[0] if len(slopes) == 1 else own.get("slope", {}) | named
    own["normal_slope"] = given.normal_slope or any(slopes)
    pairs = zip(*np.triu_indices(len(ranges), 1), strict=True)
    own["correlation"] = given.correlation or [float(correlation[i, j]) * (fitted[i] and fitted[j]) for i, j in pairs]
