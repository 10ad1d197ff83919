"""The job behind `ptsopt fit`."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ....models.inference.estimation import DataFit, fit_data
from ....models.life.distributions import DISTRIBUTIONS, Distribution
from ....models.life.laws import LAWS, Law
from ....models.life.mode import ESTIMATED, KNOWN
from ....models.life.stresses import Stress, Stresses
from ...errors import InputError
from ...reading import spellings
from ...reading.planning_values import PlanningFit, fit_planning_values
from ...reading.tables.options import results_options
from ...reading.tables.results import ResultsTable, read_results
from ...showing.numbers import number
from . import added_times
from .record import Fit

_B_LIVES = (1.0, 10.0, 50.0)


def fit(
    data: str | Path,
    law: str,
    distribution: str = "weibull",
    *,
    load_unit: str | None = None,
    life_unit: str | None = None,
    use_load: float | None = None,
    b_life: float | Iterable[float] | None = None,
    at_life: float | Iterable[float] | None = None,
    confidence: float | str = 0.9,
    reference_load: float | None = None,
    slope: float | None = None,
    shape: float | None = None,
    sigma: float | None = None,
    add_field_times: float | str | None = None,
    out: str | Path | None = None,
    **table_options: Any,
) -> Fit:
    """Planning values from the results in the file `data`, by censored maximum likelihood.

    The arguments are the flags of `ptsopt fit`. `b_life` is in percent failed, and `at_life` gives the lives at which
    the reliability is wanted, both at `use_load`. A `slope`, `shape` or `sigma` is kept and not estimated.
    `table_options` say how to read the file, such as `sheet` or `runout`. Files are written only with `out`.
    """
    model = LAWS[_choice("--law", law, {name: each.spellings for name, each in LAWS.items()})]
    family = DISTRIBUTIONS[_choice("--distribution", distribution, spellings.LOG_DISTRIBUTIONS)]
    level = _share("--confidence", confidence)
    percents, lives = _positives("--b-life", b_life, below=100) or _B_LIVES, _positives("--at-life", at_life)
    known_sigma = _known_sigma(family, shape, sigma)
    if model.takes_temperature and load_unit:
        load_unit = _temperature_unit(load_unit)
    options = results_options(table_options)
    table = read_results(data, options, load_unit=load_unit, life_unit=life_unit, needs_load=model.accelerated)
    stress = _stress(model, table)
    _check_law_flags(stress, {"--use-load": use_load, "--reference-load": reference_load}, slope)
    if model.accelerated and use_load is None and (lives or b_life):
        raise InputError("--at-life and --b-life need the load at which they are wanted. Add --use-load.")

    b1 = None if slope is None else model.slope_sign * slope
    planning = fit_planning_values(table, Stresses((stress,)), family, b1=b1, sigma=known_sigma)
    added = None
    if add_field_times is not None:
        if family.name != "weibull" or use_load is None or len(lives) != 1:
            raise InputError(
                "--add-field-times needs --distribution weibull, the field load as --use-load, and the required life "
                "as one --at-life."
            )
        reliability = _share("--add-field-times", add_field_times)
        added = added_times.add_field_times(table, planning, use_load, lives[0], reliability)
    if reference_load is None:
        reference_load = _central_load(table, stress)
    use_load = use_load if model.accelerated else 0.0
    record = Fit(table, planning, _rivals(table, planning), level, reference_load, use_load, percents, lives, added)
    for flag, load in (("--reference-load", reference_load), ("--use-load", use_load)):
        if load is not None and abs(planning.mode.location(load)) > 600:
            raise InputError(f"{flag} {number(load, 6)}: the life there is beyond any number. Check the load's unit.")
    Fit.check_folder(out)
    return record.delivered(out)


def _choice(flag: str, text: str, names: Mapping[str, tuple[str, ...]]) -> str:
    try:
        return spellings.choice(text, names)
    except ValueError as error:
        raise InputError(f"{flag} {text}: {error}.") from None


def _share(flag: str, value: float | str) -> float:
    try:
        return spellings.share(value)
    except ValueError as error:
        raise InputError(f"{flag} {value}: {error}.") from None


def _positives(flag: str, values: float | Iterable[float] | None, below: float = math.inf) -> tuple[float, ...]:
    numbers = () if values is None else tuple(map(float, values if isinstance(values, Iterable) else [values]))
    for value in numbers:
        if not 0 < value < below:
            limit = "" if below == math.inf else f" and below {number(below)}"
            raise InputError(f"{flag} {value:g}: must be a number above 0{limit}.")
    return numbers


def _known_sigma(family: Distribution, shape: float | None, sigma: float | None) -> float | None:
    given = {flag: value for flag, value in (("--shape", shape), ("--sigma", sigma)) if value is not None}
    own = None if family.fixed_sigma else "--shape" if family.has_shape else "--sigma"
    for flag, value in given.items():
        if flag != own:
            remedy = f"Use {own}" if own else "Leave it out"
            raise InputError(f"{flag} does not belong to the {family.title} distribution. {remedy}.")
        if not 1e-3 <= value <= 1e3:
            raise InputError(f"{flag} {value:g}: must lie between 0.001 and 1000.")
    return 1 / shape if shape else sigma


def _temperature_unit(text: str) -> str:
    unit = spellings.temperature_unit(text)
    if unit is None:
        raise InputError(f"--load-unit {text}: this law is for temperatures. Use C, K or F, or choose another law.")
    return unit


def _stress(law: Law, table: ResultsTable) -> Stress:
    unit = spellings.unit_under(law, table.load_unit or "") if law.units else ""
    if law.units and unit not in law.units:
        *others, last = law.units
        needs, lacks = ("temperatures", "temperature unit") if law.takes_temperature else ("a unit", "unit of it")
        raise table.source.error(
            f'the {law.title} law needs {needs}, and "{table.columns["load"]}" names no {lacks}. '
            f"Add --load-unit {', '.join(others)} or {last}, or name another column with --load-column."
        )
    return Stress(law, unit)


def _check_law_flags(stress: Stress, loads: dict[str, float | None], slope: float | None) -> None:
    law = stress.law
    for flag, value in (*loads.items(), ("--slope", slope)):
        if value is None:
            continue
        if not law.accelerated:
            raise InputError(f'{flag} has no meaning under the law "none". Leave it out, or choose a law.')
        if not math.isfinite(value):
            raise InputError(f"{flag} {value}: must be a finite number.")
        lowest = stress.lowest_load if flag in loads else -math.inf if law.signed else 0
        if value <= lowest:
            raise InputError(f"{flag} {value:g}: must be above {number(lowest, 6)} under the {law.title} law.")


def _central_load(table: ResultsTable, stress: Stress) -> float:
    """The tested load nearest to the centre of the failures, where the life is known best."""
    failed = table.data.rows(table.data.failed)
    x = stress.x(failed.loads)
    return float(failed.loads[np.argmin(np.abs(x - np.average(x, weights=failed.counts)))])


def _rivals(table: ResultsTable, planning: PlanningFit) -> list[DataFit]:
    """The fits of Weibull, lognormal and the chosen distribution, each with the scatter that suits it best."""
    fits = []
    for name in dict.fromkeys(("weibull", "lognormal", planning.mode.distribution.name)):
        family = DISTRIBUTIONS[name]
        knowledge = replace(planning.knowledge, scatter=KNOWN if family.fixed_sigma else ESTIMATED)
        fits.append(fit_data(table.data, replace(planning.mode, distribution=family), knowledge))
    return [each for each in fits if each]
