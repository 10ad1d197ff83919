"""The whole search: on the surrogate first, then by simulation."""

from typing import TYPE_CHECKING

import numpy as np

from ..objectives.parallel.threads import Progress, no_progress
from ..objectives.problem import Problem
from ..objectives.success.bootstrap import pool_to_simulate
from .rescoring.optimum import Optimum, pick, undominated
from .rescoring.picking import decide, goals_of, levels_of, score_life_tests, score_success_runs
from .rescoring.remedies import find_remedies
from .rescoring.rescorer import Rescorer
from .settings import Settings
from .space.genes import MOST_SPECIMENS, Space
from .surrogate.polish import Neighbourhood, polish
from .surrogate.starts import start
from .surrogate.success_runs import allows_success_runs, smallest_success_run
from .surrogate.trials import run_trials

if TYPE_CHECKING:
    import optuna


def find_optimum(
    problem: Problem,
    settings: Settings,
    jobs: int = 1,
    progress: Progress = no_progress,
    sampler: "optuna.samplers.BaseSampler | None" = None,
    stored: "optuna.Study | None" = None,
) -> Optimum:
    """For a product with s > 0. Raises NoSpace if the study leaves nothing to search."""
    space = Space.of(problem, settings)
    if not space.families and not allows_success_runs(space):
        raise space.why_empty()
    with pool_to_simulate(problem, jobs) as pool:  # it starts while the surrogate is searched
        return _searched(space, Rescorer(problem, settings, jobs, progress, pool), progress, sampler, stored)


def _searched(
    space: Space,
    rescorer: Rescorer,
    progress: Progress,
    sampler: "optuna.samplers.BaseSampler | None",
    stored: "optuna.Study | None",
) -> Optimum:
    problem, settings = space.problem, space.settings
    generator = np.random.default_rng(settings.seed)
    archive, first_trials = start(space, generator)
    study = stored
    if space.families:
        tried, study = run_trials(space, first_trials, progress, sampler, stored)
        archive.offer(tried)
    progress("Polishing the front", 0, 1)
    neighbourhood = Neighbourhood(space, generator)
    polish(archive, neighbourhood)
    progress("Polishing the front", 1, 1)

    plans, textbook, refinement = score_life_tests(archive, neighbourhood, rescorer)
    plans += score_success_runs(space, rescorer, goals_of(space))
    front, picks = decide(rescorer, plans)

    remedies = ()
    if picks.cheapest is None:
        progress("Finding the limit that binds", 0, 1)
        remedies = find_remedies(rescorer, nothing_fits=picks.best is None)
    if picks.best is None:  # the plot then shows what it would take
        beyond = [score for remedy in remedies for score in (remedy.score, *remedy.around)]
        shown = [score for score in beyond if score.plan.specimens <= space.most_specimens and not score.within_budget]
        front = undominated(problem, [*front, *shown])

    offered = [score for score in rescorer.report(plans) if not score.borderline or score in front]
    counts = sorted({family.levels for family in space.families} | set(map(levels_of, plans)))
    smallest = smallest_success_run(problem)
    simulated = rescorer.screen(refinement.simulated.plans(space))
    return Optimum(
        tuple(front),
        picks,
        {name: score and rescorer.reported[score.plan] for name, score in textbook.items()},
        {
            count: pick(problem, [score for score in offered if levels_of(score.plan) == count], settings.target)
            for count in counts
        },
        rescorer.report([smallest])[0] if smallest.specimens <= MOST_SPECIMENS else None,
        remedies,
        tuple(zip(refinement.simulated.figures.merit.tolist(), (score.merit for score in simulated), strict=True)),
        study,
    )
