"""Planning values from earlier results, with what speaks against them."""

from dataclasses import dataclass

import numpy as np

from ...models.arrays import Array
from ...models.inference.estimation import DataFit, fit_data
from ...models.inference.fit_bounds import Bounds
from ...models.inference.fit_checks import Check, ScatterCheck, check_curvature, check_exponential, check_scatter
from ...models.life.distributions import Distribution
from ...models.life.laws import Law
from ...models.life.mode import Knowledge, Mode
from ...models.life.stresses import Stress, Stresses
from ..errors import InputError
from ..showing.numbers import counted, number, quantity
from .tables.results import ResultsTable

SIGNIFICANCE = 0.05
_FEW_FAILURES = 10


@dataclass(frozen=True, eq=False)
class PlanningFit:
    mode: Mode
    covariance: Array  # of (b0, b1, σ); zero for a value that was given
    log_likelihood: float  # of T, not ln T
    knowledge: Knowledge
    curvature: Check | None  # None where the data cannot show it
    scatter: ScatterCheck | None
    warnings: list[str]  # of the fit alone: the table has its own


def fit_planning_values(
    table: ResultsTable,
    stresses: Stresses,
    distribution: Distribution,
    *,
    b1: float | None = None,
    sigma: float | None = None,
) -> PlanningFit:
    """By censored maximum likelihood. A b1 or σ that is given is kept. Raises InputError where there is no fit."""
    law = stresses.only.law
    _check_loads(table, stresses.only)
    sigma = distribution.fixed_sigma or sigma
    knowledge = Knowledge.estimating(slope=law.accelerated and b1 is None, scatter=sigma is None)
    fit = fit_data(table.data, Mode(stresses, distribution, 0.0, np.array([b1 or 0.0]), sigma or 1.0), knowledge)
    if fit is None or fit.mode.sigma < 1e-6:
        raise _lack(table, law, knowledge)
    curvature = check_curvature(table.data, fit.mode, knowledge)
    scatter = check_scatter(table.data, fit.mode) if law.accelerated and not distribution.fixed_sigma else None
    doubts = [
        *_slope_doubts(table, fit, knowledge),
        *_curvature_doubts(table, curvature),
        *_scatter_doubts(table, fit, knowledge, scatter),
    ]
    warnings = [f"{table.path.name}: {doubt}" for doubt in doubts]
    return PlanningFit(fit.mode, fit.covariance, fit.log_likelihood, knowledge, curvature, scatter, warnings)


def scatter_name(distribution: Distribution) -> str:
    return "shape" if distribution.has_shape else "sigma"


def scatter_value(distribution: Distribution, sigma: float) -> float:
    return 1 / sigma if distribution.has_shape else sigma


def p_text(p_value: float) -> str:
    return "p < 0.001" if p_value < 0.001 else f"p = {number(p_value, 2)}"


def _life_setting(table: ResultsTable, key: str) -> str:
    """How a planning value is given beside the data."""
    return f"life.{key}" if table.source.study_key else "--" + key.replace("activation_energy", "slope")


def _check_loads(table: ResultsTable, stress: Stress) -> None:
    source, loads, law = table.source, table.data.loads, stress.law
    if not law.accelerated and np.ptp(loads) > 0:
        raise source.error(
            f'the loads run from {number(loads.min())} to {quantity(loads.max(), table.load_unit)}, and the law "none" '
            f"is for one load. Choose a law, keep one level with {source.setting('min_load')} and "
            f"{source.setting('max_load')}, or pool them all with {source.setting('load_column', 'none')}."
        )
    if loads.min() <= stress.lowest_load:
        raise source.error(
            f"the load {quantity(loads.min(), table.load_unit)} is not above {number(stress.lowest_load, 6)}, as the "
            f"{law.title} law needs. Correct it, leave it out with {source.setting('min_load')}, or choose another law."
        )


def _lack(table: ResultsTable, law: Law, knowledge: Knowledge) -> InputError:
    data = table.data
    failed_loads = np.unique(data.loads[data.failed])
    slope = _life_setting(table, law.slope_key)
    if not data.failures:
        cause = (
            f"none of the {counted(data.specimens, 'specimen')} failed, and run-outs alone give no life. "
            "Test longer or at a higher load, or check the status marks."
        )
    elif knowledge.estimated_slopes and len(failed_loads) < 2:
        where = "was tested" if np.ptp(data.loads) == 0 else "saw a failure"
        cause = (
            f"a slope needs failures at two loads or more, and only {quantity(failed_loads[0], table.load_unit)} "
            f'{where}. Add failures at another load, give the slope with {slope}, or use the law "none" for one load.'
        )
    elif data.failures <= knowledge.location_coefficients and knowledge.free_scatter:
        cause = (
            f"{counted(data.failures, 'failure')} cannot give a fit: it needs at least "
            f"{knowledge.location_coefficients + 1}. Test more specimens, or test them longer."
        )
    else:
        cause = (
            "the results do not settle the fit: the failures show no scatter about the line, or at each load they "
            "lie between the same two inspections. Add specimens, inspect more often, or give the scatter with "
            f"{_life_setting(table, 'shape')} or {_life_setting(table, 'sigma')}."
        )
    return table.source.error(cause)


def _slope_doubts(table: ResultsTable, fit: DataFit, knowledge: Knowledge) -> list[str]:
    law, doubts = fit.mode.stresses.only.law, []
    if law.logarithmic and table.load_unit in ("C", "F"):
        doubts.append("the Wöhler law takes the logarithm of the load. For temperatures, use the Arrhenius law.")
    if knowledge.estimated_slopes:
        slope = Bounds(fit.mode, fit.covariance, 1 - 2 * SIGNIFICANCE).b1()
        if law.falling * slope.estimate <= 0:
            doubts.append("the fitted life rises with the load. Check the columns and the status marks.")
        elif slope.lower <= 0 <= slope.upper:
            doubts.append("the data do not show that life falls with the load. Test loads that lie further apart.")
    if table.data.failures < _FEW_FAILURES:
        doubts.append(
            f"with only {counted(table.data.failures, 'failure')} the values are rough, the scatter tends to come out "
            "too small, and so do the intervals."
        )
    return doubts


def _curvature_doubts(table: ResultsTable, curvature: Check | None) -> list[str]:
    if curvature is None or curvature.p_value >= SIGNIFICANCE:
        return []
    return [
        f"the line of life against load is curved ({p_text(curvature.p_value)}), so one slope does not hold for all "
        "loads, and lives beyond them may be far off. If the highest level fails in another way, or the lowest lies "
        f"near a fatigue limit, leave it out with {table.source.setting('max_load')} or "
        f"{table.source.setting('min_load')}."
    ]


def _scatter_doubts(table: ResultsTable, fit: DataFit, knowledge: Knowledge, check: ScatterCheck | None) -> list[str]:
    distribution = fit.mode.distribution
    if distribution.fixed_sigma:
        found = check_exponential(table.data, fit, knowledge)
        if found is None or found[0].p_value >= SIGNIFICANCE:
            return []
        return [
            f"the lives are not exponential ({p_text(found[0].p_value)}): their Weibull shape is "
            f"{number(found[1], 3)}, not 1. Use the Weibull distribution."
        ]
    if check is None or check.p_value >= SIGNIFICANCE:
        return []

    def at(index: int) -> str:
        low, high = check.loads[index]
        start = "" if low == high else f"{number(low, 6)} to "
        return (
            f"{number(scatter_value(distribution, check.sigmas[index]), 3)} at {start}{quantity(high, table.load_unit)}"
        )

    return [
        f"the scatter differs between the loads ({p_text(check.p_value)}): the {scatter_name(distribution)} is "
        f"{at(int(np.argmin(check.sigmas)))} and {at(int(np.argmax(check.sigmas)))}. The fit assumes one for all, so "
        "its early lives are in doubt. Check whether the failure mode changes."
    ]
