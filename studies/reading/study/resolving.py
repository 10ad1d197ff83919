"""From a validated study to a problem. The files that it names are read here, once, and written into it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ....models.life.distributions import DISTRIBUTIONS
from ....models.life.uncertainty import fitted_ranges
from ....models.testing.plan import LifeTest, Plan
from ....objectives.problem import Problem
from ....optimizer.settings import Settings
from ...showing.numbers import number, rounded
from .building import plan_of, problem_of, settings_of, stresses_of, wording_of
from .loading import LoadedStudy, file_path, validated
from .messages import Origin
from .schema import LifeTable, SpectrumFile, Study, UncertaintyTable

NAMES = ("life", "slope", "scatter")
_LARGEST_LOG_LIFE = 150.0


@dataclass(frozen=True, eq=False)
class Resolved:
    study: Study  # it names no file
    origin: Origin
    problem: Problem
    settings: Settings
    plan: Plan | None
    notes: tuple[str, ...]  # what was read from the files
    warnings: tuple[str, ...]


def resolve(loaded: LoadedStudy) -> Resolved:
    study, origin = loaded.study, loaded.origin
    notes: list[str] = []
    warnings: list[str] = []
    if study.life.data is not None or isinstance(study.requirement.spectrum, SpectrumFile):
        content = study.to_dict()
        _fit_life(study, loaded.folder, content, notes, warnings)
        _read_spectrum(study, loaded.folder, content, notes, warnings)
        study = validated(Origin(origin.label, content, origin.text))
    with np.errstate(all="ignore"):
        problem = problem_of(study)
        _check_numbers(study, problem, origin)
    plan = plan_of(study.plan, problem.product.accelerated) if study.plan else None
    if isinstance(plan, LifeTest) and not problem.tells_slopes(plan.loads):
        cause = "one level cannot show the slope. Add a level, test at the field load, or set life.slope_known = true"
        raise origin.error([("plan.loads", cause)])
    return Resolved(study, origin, problem, settings_of(study), plan, tuple(notes), tuple(warnings))


def _read_spectrum(study: Study, folder: Path, content: dict[str, Any], notes: list[str], warnings: list[str]) -> None:
    file = study.requirement.spectrum
    if not isinstance(file, SpectrumFile):
        return
    from ..tables.spectra import read_spectrum

    units = {key: content["life"][key] or None for key in ("load_unit", "life_unit")}
    table = read_spectrum(file_path(folder, file.path), file, **units, study_key="requirement.spectrum")
    content["requirement"]["spectrum"] = np.column_stack([table.loads, table.amounts]).tolist()
    notes += table.description
    warnings += table.warnings


def _fit_life(study: Study, folder: Path, content: dict[str, Any], notes: list[str], warnings: list[str]) -> None:
    """Replaces life.data by the fitted values, and lets their joint uncertainty fill in the ranges not given."""
    life, file = study.life, study.life.data
    if file is None:
        return
    from ..planning_values import fit_planning_values
    from ..tables.results import read_results

    stresses, distribution = stresses_of(life), DISTRIBUTIONS[life.distribution]
    law = stresses.only.law
    units = {"load_unit": life.load_unit or None, "life_unit": life.life_unit or None}
    if life.knee_load is not None:  # lives below the knee lie on another line
        file = file.model_copy(update={"min_load": max(life.knee_load, file.min_load or 0.0)})
    table = read_results(file_path(folder, file.path), file, **units, needs_load=law.accelerated, study_key="life.data")
    slope = life.slope or life.activation_energy
    sigma = 1 / life.shape if life.shape else life.sigma
    fit = fit_planning_values(table, stresses, distribution, b1=slope and law.slope_sign * slope, sigma=sigma)
    notes += table.description
    warnings += [*table.warnings, *fit.warnings]

    values = {key: value for key, value in content["life"].items() if key != "data"}
    values["life_unit"] = life.life_unit or table.life_unit or ""
    values["load_unit"] = life.load_unit or table.load_unit or ""
    if law.accelerated and life.reference_load is None:
        failed = table.data.rows(table.data.failed)
        values["reference_load"] = rounded(stresses.mean_load(failed.loads, failed.counts))
    wording = wording_of(LifeTable(**values))
    values["median_life"], fitted_slope, scatter = wording.values(fit.mode)
    if law.accelerated:
        values[law.slope_key] = fitted_slope
    if distribution.fixed_sigma is None:
        values["shape" if wording.scatter_is_shape else "sigma"] = scatter
    content["life"] = values
    keys = ("reference_load", "median_life", "slope", "activation_energy", "shape", "sigma")
    notes.append(
        "The fitted planning values are "
        f"{', '.join(f'{key} = {number(values[key])}' for key in keys if key in values)}."
    )

    given = study.uncertainty or UncertaintyTable()
    ranges, correlation = fitted_ranges(fit.mode, fit.covariance, wording)
    fitted = [getattr(given, name) is None and span.low < span.high for name, span in zip(NAMES, ranges, strict=True)]
    content["uncertainty"] = {
        "correlation": [float(correlation[i, j]) * (fitted[i] and fitted[j]) for i, j in ((0, 1), (0, 2), (1, 2))],
        "normal_slope": fitted[1],
        **{name: [span.low, span.high] for name, span, used in zip(NAMES, ranges, fitted, strict=True) if used},
        **given.model_dump(exclude_defaults=True),
    }


def _check_numbers(study: Study, problem: Problem, origin: Origin) -> None:
    if not all(map(len, problem.requirement.damages)):
        cause = 'every field load is below the knee, so there is nothing to prove. Use "haibach" or "elementary"'
        raise origin.error([("life.miner", cause)])
    loads = [*(study.lab.load_range or ()), *(study.plan.loads or () if study.plan else ())] or [problem.field_load]
    locations = [problem.product.log_median(load) for load in loads if load is not None]
    if not np.all(np.abs([problem.margin, *locations]) < _LARGEST_LOG_LIFE):
        key = problem.product.stresses.only.law.slope_key if problem.product.accelerated else "law"
        cause = "the planning values give lives beyond 1e65 or below 1e-65. Check them, and the units of the loads"
        raise origin.error([(f"life.{key}", cause)])
