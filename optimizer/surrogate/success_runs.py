"""Success runs as candidates. Their P_ts is exact and they are few, so they are listed, not searched."""

import numpy as np

from ...models.arrays import Array
from ...models.testing.plan import SuccessRun
from ...models.testing.plan_batch import PlanBatch
from ...objectives.effort.rough_cost import rough_cost
from ...objectives.problem import Problem
from ...objectives.success import success_run
from ...objectives.success.binomial import pass_probability
from ..space.genes import Space
from ..space.grids import load_grid
from .candidates import Figures

_ROBUST_PRODUCTS = 256


def can_run(problem: Problem, load: float | None) -> bool:
    """Without a load, whether the lab can set every load of the field spectrum."""
    lab, spectrum, law = problem.lab, problem.requirement.spectrum, problem.product.law
    if not law.accelerated:
        return True
    loads = (
        spectrum.loads[(spectrum.amounts > 0) & (spectrum.loads > law.lowest_load)].tolist() if load is None else [load]
    )
    return all(lab.can_set(load) and (lab.knee_load is None or load >= lab.knee_load) for load in loads)


def run_load(problem: Problem) -> float | None:
    """Where the study's assumptions let a success run be made. The harshest load is the fastest and the cheapest."""
    if not problem.product.law.accelerated:
        return 0.0
    if problem.slope_known and problem.lab.load_range is not None:
        loads = load_grid(problem)
        return float(loads[problem.product.location(loads).argmin()])
    return problem.field_load


def smallest_success_run(problem: Problem) -> SuccessRun:
    """The fewest specimens that prove the requirement in one life without a failure."""
    return SuccessRun(success_run.specimens_needed(problem), load=run_load(problem))


def allows_success_runs(space: Space) -> bool:
    settings = space.settings
    return (
        "success_run" in settings.censoring
        and settings.levels[0] == 1
        and can_run(space.problem, run_load(space.problem))
    )


def success_run_candidates(space: Space) -> tuple[list[SuccessRun], Figures]:
    """Those whose assumptions are granted, with their exact P_ts and rough cost."""
    problem, load = space.problem, run_load(space.problem)
    specimens, failures, lifetimes = _sizes(space, load) if allows_success_runs(space) else np.zeros((3, 0))
    if not len(specimens):
        return [], Figures(*np.zeros((7, 0)))

    if problem.robust and problem.uncertainty is not None:
        products = problem.uncertainty.spread_evenly(_ROBUST_PRODUCTS)
        failing = success_run.fraction_failing(problem, load, lifetimes[:, None], products)
        deserved = problem.requirement.margin(products) > 0
        merit = (pass_probability(specimens[:, None], failures[:, None], failing) * deserved).mean(axis=1)
    else:
        merit = pass_probability(
            specimens, failures, success_run.fraction_failing(problem, load, lifetimes, problem.product)
        )
    runout = lifetimes[None] * success_run.required_life(problem, load)
    location = np.full_like(runout, success_run.location(problem, load, problem.product))
    cost, cost_upper, hours, hours_upper = rough_cost(
        problem, PlanBatch(np.zeros_like(runout), specimens[None], runout), location
    )
    if problem.prices.free:
        cost = cost_upper = specimens.astype(float)
    plans = [
        SuccessRun(*entry, load)
        for entry in zip(specimens.tolist(), failures.tolist(), lifetimes.tolist(), strict=True)
    ]
    return plans, Figures(merit, cost, cost_upper, hours, hours_upper, np.zeros_like(merit), specimens)


def _sizes(space: Space, load: float | None) -> tuple[Array, Array, Array]:
    """Specimens, failures allowed and lifetimes, each run just long or large enough for the confidence."""
    problem, most = space.problem, space.most_specimens
    counts = np.unique(np.round(np.append(np.arange(min(most, 80) + 1), np.geomspace(1, most, 120)))).astype(int)
    one_life = [(success_run.specimens_needed(problem, int(failures)), failures) for failures in counts]
    specimens, failures = np.array([entry for entry in one_life if entry[0] <= most], dtype=int).reshape(-1, 2).T
    if not problem.trusts_shape:
        return specimens, failures, np.ones(len(specimens))

    more_specimens, more_failures = (
        grid[counts[:, None] > counts] for grid in np.meshgrid(counts, counts, indexing="ij")
    )
    life = success_run.required_life(problem, load)
    times = life * success_run.lifetimes_needed(problem, more_specimens, more_failures)
    unit = problem.lab.inspect_every or 10 ** (np.floor(np.log10(times)) - 2)  # a round time, never a shorter one
    lifetimes = np.ceil(times / unit) * unit / life
    return (
        np.append(specimens, more_specimens),
        np.append(failures, more_failures),
        np.append(np.ones(len(specimens)), lifetimes),
    )
