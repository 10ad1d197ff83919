"""The whole search: on the surrogate first, then by simulation."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ..objectives.parallel.pool import Pool
from ..objectives.parallel.threads import Progress, no_progress
from ..objectives.problem import Problem
from .rescoring.examination import alternatives, examine
from .rescoring.front import outline
from .rescoring.optimum import Optimum, Picks, pick, undominated
from .rescoring.picking import decide, goals_of, levels_of, score_life_tests
from .rescoring.remedies import fewer_failures, find_remedies
from .rescoring.rescorer import Rescorer
from .rescoring.staged_search import score_staged_runs, score_staged_tests
from .rescoring.success_runs import score_success_runs
from .settings import Settings
from .space.genes import MOST_SPECIMENS, Space
from .surrogate.candidates import Figures
from .surrogate.goals import Goal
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
    provisional: Callable[[Figures], None] | None = None,
    pool: Pool | None = None,
) -> Optimum:
    """For a product with s > 0. Raises NoSpace if the study leaves nothing to search.

    `provisional` gets the surrogate's front, before any simulation. Without a `pool`, the jobs are threads.
    """
    space = Space.of(problem, settings)
    rescorer = Rescorer(problem, settings, jobs, progress, pool)
    optimum = _searched(space, rescorer, progress, sampler, stored, provisional)
    empty = not space.families and not allows_success_runs(space)
    if optimum.picks.best is None and settings.failures_give_way:
        eased = fewer_failures(problem, settings, Goal.of(problem, "best", settings.target))
        if easier := eased and Rescorer(problem, eased, jobs, progress, pool):
            found = _searched(Space.of(problem, easier.settings), easier, progress)
            # Where there was nothing to search, its cause helps more than a plan that misses the target.
            if found.picks.cheapest if empty else found.picks.best:
                rescorer, gave_way = easier, easier.settings.min_failures_per_level
                optimum = replace(found, study=stored or found.study, min_failures_per_level=gave_way)
    if optimum.picks.best is None and empty:
        raise space.why_empty()
    return _examined(rescorer, _with_remedies(rescorer, optimum, progress))


def _searched(
    space: Space,
    rescorer: Rescorer,
    progress: Progress,
    sampler: "optuna.samplers.BaseSampler | None" = None,
    stored: "optuna.Study | None" = None,
    provisional: Callable[[Figures], None] | None = None,
) -> Optimum:
    problem, settings = space.problem, space.settings
    if not space.families and not allows_success_runs(space):
        return Optimum((), Picks(), {}, {}, None, (), (), stored)
    generator = np.random.default_rng(settings.seed)
    archive, first_trials = start(space, generator)
    if provisional:
        provisional(outline(archive))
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
    offered = [score for score in rescorer.report(plans) if not score.borderline or score in front]
    without_stages = None
    if settings.stages[1] > 1:
        without_stages, goals = picks.recommended, goals_of(space)
        staged = score_staged_tests(archive.elites(), refinement, neighbourhood, rescorer, goals)
        staged += score_staged_runs(rescorer, plans, goals)
        if settings.stages[0] == 1 or not pick(rescorer, rescorer.report(staged)).best:
            staged += plans
        front, picks = decide(rescorer, staged)

    counts = sorted({family.levels for family in space.families} | set(map(levels_of, plans)))
    lenient = picks.recommended is None or rescorer.flawed(picks.recommended)
    compared = {name: score and rescorer.reported[score.plan] for name, score in textbook.items()}
    smallest = smallest_success_run(problem)
    simulated = rescorer.screen(refinement.simulated.plans(space))
    return Optimum(
        tuple(front),
        picks,
        {
            name: score if score and (lenient or not rescorer.flawed(score)) else None
            for name, score in compared.items()
        },
        {count: pick(rescorer, [score for score in offered if levels_of(score.plan) == count]) for count in counts},
        rescorer.report([smallest])[0] if smallest.specimens <= MOST_SPECIMENS else None,
        (),
        tuple(zip(refinement.simulated.figures.merit.tolist(), (score.merit for score in simulated), strict=True)),
        study,
        without_stages=without_stages,
    )


def _with_remedies(rescorer: Rescorer, optimum: Optimum, progress: Progress) -> Optimum:
    if optimum.picks.cheapest is not None:
        return optimum
    progress("Finding the limit that binds", 0, 1)
    problem, remedies = rescorer.problem, find_remedies(rescorer, nothing_fits=optimum.picks.best is None)
    if optimum.picks.best is not None:
        return replace(optimum, remedies=remedies)
    # The plot then shows what it would take.
    beyond = [score for remedy in remedies for score in (remedy.score, *remedy.around) if not score.within_budget]
    shown = [score for score in beyond if score.plan.specimens <= (problem.lab.max_specimens or MOST_SPECIMENS)]
    return replace(optimum, remedies=remedies, front=tuple(undominated(problem, [*optimum.front, *shown])))


def _examined(rescorer: Rescorer, optimum: Optimum) -> Optimum:
    picks = optimum.picks
    if picks.recommended is None:
        return optimum
    picked = dict.fromkeys(filter(None, (picks.best, picks.cheapest, picks.fastest)))
    examined = {score: examine(rescorer, score) for score in picked}
    return replace(optimum, examined=examined, alternatives=alternatives(rescorer, picks.recommended))
