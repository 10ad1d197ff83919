"""The surrogate front after each stage of the search, against an enumeration of the plans with the fewest levels.

python tests/benchmarks/search_quality.py [STUDY ...]
"""

import itertools
import sys
from dataclasses import replace

import numpy as np
from common import STUDIES, resolved

from ptsopt.objectives.lab import within
from ptsopt.objectives.parallel.threads import no_progress
from ptsopt.optimizer.space.genes import Space
from ptsopt.optimizer.surrogate.candidates import joined, keys_of, legal
from ptsopt.optimizer.surrogate.polish import Neighbourhood, polish
from ptsopt.optimizer.surrogate.starts import start
from ptsopt.optimizer.surrogate.trials import run_trials

SEEDS = range(5)
LIMITS = 70
LOW_FAILED = np.append(np.linspace(0.08, 0.96, 23), 1)
HIGH_FAILED = np.array([0.9, 1])
CELL_FAILED = np.array([0.2, 0.35, 0.55, 0.8, 1])
MOST_LOADS = 32  # a lab without a load step has more; its pairs are then thinned


def enumerated(space):
    """For every choice of loads and every allocation, a grid of stops. With several stresses all three are coarser."""
    family, most, line = space.families[0], space.most_specimens, space.cells.on_a_line
    if line:
        cells = np.unique(np.linspace(0, len(space.loads) - 1, MOST_LOADS).round().astype(int))
        shares = [HIGH_FAILED if family.stopping.by_clock else LOW_FAILED, LOW_FAILED]
    else:
        grid = np.array(list(itertools.product(np.linspace(0, 1, 4), repeat=len(space.cells.ticks)))).T
        cells, shares = np.unique(space.cells.at(grid)), [CELL_FAILED] * family.levels
    sizes = range(4, most, 1 if family.levels == 2 else 4)
    allocations = np.array([each for each in itertools.product(sizes, repeat=family.levels) if sum(each) <= most]).T
    shares = np.array(list(itertools.product(*shares))).T
    specimens, failed = np.tile(allocations, shares.shape[1]), np.repeat(shares, allocations.shape[1], axis=1)
    for chosen in itertools.combinations(cells[::-1], family.levels):
        loads = np.broadcast_to(np.array(chosen)[:, None], specimens.shape)
        genes = space.tidied(family, np.stack([loads, specimens, space.stop_for(family, loads, specimens, failed)]))
        yield legal(space, family, genes[..., np.unique(keys_of(0, genes), return_index=True)[1]])


def reach(space, candidates, limits):
    """The highest P_ts within the time budget and each cost limit."""
    figures = candidates.figures
    in_time = within(figures.hours_upper, space.problem.budget.hours)
    best = np.zeros(len(limits) + 1)
    np.maximum.at(best, np.searchsorted(limits * (1 + 1e-9), figures.cost_upper[in_time]), figures.merit[in_time])
    return np.maximum.accumulate(best)[:-1]


def shortfalls(name):
    study = resolved(STUDIES[name])
    study = replace(study, settings=replace(study.settings, better_life=1.0))
    space = Space.of(study.problem, study.settings)
    fine = np.geomspace(1e-3, 1.5, 200_000) * study.problem.budget.cost
    best, cheapest, count = np.zeros(len(fine)), np.inf, 0
    for plans in enumerated(space):
        best, count = np.maximum(best, reach(space, plans, fine)), count + len(plans)
    cheapest = np.flatnonzero(best)[0]
    columns = np.searchsorted(fine, np.linspace(fine[cheapest], fine[-1], LIMITS))
    limits, best = fine[columns], best[columns]

    worst = np.full(4, -np.inf)
    for seed in SEEDS:
        space = Space.of(study.problem, replace(study.settings, seed=seed))
        generator = np.random.default_rng(seed)
        archive, first_trials = start(space, generator)
        stages = [run_trials(space, [], no_progress)[0], archive.elites()]
        archive.offer(run_trials(space, first_trials, no_progress)[0])
        stages.append(archive.elites())
        polish(archive, Neighbourhood(space, generator))
        stages.append(archive.elites())
        worst = np.maximum(worst, [(best - reach(space, joined([plans]), limits)).max() for plans in stages])
    return count, 100 * worst


if __name__ == "__main__":
    print(f"Points of analytic P_ts short of enumeration, at the worst of {LIMITS} cost limits and {len(SEEDS)} seeds")
    print(f"{'study':18}{'enumerated':>12}{'Optuna alone':>14}{'good starts':>14}{'+ Optuna':>14}{'+ polish':>14}")
    for name in sys.argv[1:] or STUDIES:
        count, worst = shortfalls(name)
        print(f"{name:18}{count:12,}" + "".join(f"{points:14.2f}" for points in worst), flush=True)
