"""Success runs as candidates. Their P_ts is exact and they are few, so they are listed, not searched."""

import itertools

import numpy as np

from ...models.arrays import Array
from ...models.life.stresses import Load, as_load
from ...models.life.tolerances import tolerances_of
from ...models.testing.plan import SuccessRun
from ...models.testing.plan_batch import PlanBatch
from ...objectives.effort.rough_cost import rough_cost
from ...objectives.problem import Problem
from ...objectives.success import success_run
from ...objectives.success.binomial import pass_probability
from ..space.cells import Cells
from ..space.genes import Space
from .candidates import Figures

_ROBUST_PRODUCTS = 256
_LOADS = 6
_FEW_FAILURES = 4  # allowed, where each size must be solved for over the tolerances


def can_run(problem: Problem, load: Load | None) -> bool:
    """Without a load, whether the lab can set every load of the field spectrum."""
    lab, spectrum, product = problem.lab, problem.requirement.spectrum, problem.product
    if not product.accelerated:
        return True
    acting = spectrum.loads[(spectrum.amounts > 0) & product.stresses.acting(spectrum.loads)]
    return all(lab.can_set(load) and lab.above_knees(load) for load in (acting if load is None else [load]))


def run_load(problem: Problem) -> Load | None:
    """Where the study's assumptions let a success run be made, and it is over soonest."""
    if not problem.product.accelerated:
        return 0.0
    if problem.trusts_slope and problem.lab.states_loads and len(loads := Cells.of(problem).loads):
        lives = problem.requirement.equivalent_life(problem.product, loads)
        return as_load(loads[(lives * problem.lab.pace(loads)).argmin()])
    return problem.field_load


def smallest_success_run(problem: Problem) -> SuccessRun:
    """The fewest specimens that prove the requirement in one life without a failure."""
    load = run_load(problem)
    return SuccessRun(success_run.specimens_needed(problem, load=load), load=load)


def allows_success_runs(space: Space) -> bool:
    settings = space.settings
    return (
        "success_run" in settings.censoring
        and settings.levels[0] == 1
        and can_run(space.problem, run_load(space.problem))
    )


def success_run_candidates(space: Space) -> tuple[list[SuccessRun], Figures]:
    """Those whose assumptions are granted, with their exact P_ts and rough cost."""
    loads = _loads_to_try(space) if allows_success_runs(space) else []
    parts = [_candidates(space, load) for load in loads]
    figures = np.hstack([np.zeros((len(Figures._fields), 0)), *(np.stack(part[1]) for part in parts)])
    return [plan for part in parts for plan in part[0]], Figures(*figures)


def _loads_to_try(space: Space) -> list[Load | None]:
    """The harshest alone, unless a slope's tolerance or another mode makes it dear. Then milder ones may be better."""
    problem, fastest = space.problem, run_load(space.problem)
    exact = not any(value.kind == "slope" for value in tolerances_of(problem.knowledge))
    if not problem.trusts_slope or fastest is None or (exact and len(problem.product.modes) == 1):
        return [fastest]
    some = np.unique(np.linspace(0, len(space.cells) - 1, _LOADS).round().astype(int))
    return list(dict.fromkeys([fastest, *map(as_load, space.loads[some])]))


def _candidates(space: Space, load: Load | None) -> tuple[list[SuccessRun], Figures]:
    problem = space.problem
    specimens, failures, lifetimes = _sizes(space, load)
    if not len(specimens):
        return [], Figures(*np.zeros((len(Figures._fields), 0)))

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
    at = np.asarray(success_run.as_level(problem, SuccessRun(1, load=load)).load)
    batch = PlanBatch(np.broadcast_to(at, (*runout.shape, *at.shape)), specimens[None], runout)
    cost, cost_upper, hours, hours_upper = rough_cost(
        problem, batch, success_run.lives_in_test(problem, load, problem.product)
    )
    if problem.prices.free:
        cost = cost_upper = specimens.astype(float)
    plans = [
        SuccessRun(*entry, load)
        for entry in zip(specimens.tolist(), failures.tolist(), lifetimes.tolist(), strict=True)
    ]
    return plans, Figures(merit, cost, cost_upper, hours, hours_upper, 0 * merit, specimens, 1 + 0 * merit, 0 * merit)


def _sizes(space: Space, load: Load | None) -> tuple[Array, Array, Array]:
    """Specimens, failures allowed and lifetimes, each run just long or large enough for the confidence."""
    problem, most = space.problem, space.most_specimens
    counts = np.unique(np.round(np.append(np.arange(min(most, 80) + 1), np.geomspace(1, most, 120)))).astype(int)
    one_life = ((success_run.specimens_needed(problem, int(failures), load=load), failures) for failures in counts)
    specimens, failures = (
        np.array(list(itertools.takewhile(lambda run: run[0] <= most, one_life)), int).reshape(-1, 2).T
    )
    if not problem.trusts_shape:
        return specimens, failures, np.ones(len(specimens))

    tried = (counts[:, None] > counts) & ((counts <= _FEW_FAILURES) | (not tolerances_of(problem.knowledge)))
    more_specimens, more_failures = (grid[tried] for grid in np.meshgrid(counts, counts, indexing="ij"))
    life = success_run.required_life(problem, load)
    times = life * success_run.lifetimes_needed(problem, more_specimens, more_failures, load)
    unit = problem.lab.inspect_every or 10 ** (np.floor(np.log10(times)) - 2)  # a round time, never a shorter one
    lifetimes = np.ceil(times / unit) * unit / life
    return (
        np.append(specimens, more_specimens),
        np.append(failures, more_failures),
        np.append(np.ones(len(specimens)), lifetimes),
    )
