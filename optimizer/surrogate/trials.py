"""The global search: a multi-objective Optuna study on the surrogate.

Trials are asked for and scored in batches. The study runs in memory, and a storage receives each finished batch.
Each batch has a fresh sampler seeded by its number, so a search that was killed goes on exactly as it would have.
"""

import contextlib
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ...models.testing.plan import Level
from ...objectives.parallel.threads import Progress
from ..settings import REACH
from ..space.genes import Family, Space
from ..space.parameters import genes_of, ranges
from .candidates import Candidates, appraise, joined, legal
from .goals import cost_limit, shortfall

if TYPE_CHECKING:
    import optuna

DIRECTIONS = ("maximize", "minimize", "minimize")  # P_ts, cost and hours
POPULATION = 50
_OWN_SAMPLER_BATCH = 5  # a model-based sampler learns nothing within a batch
_STAGE = "Searching"

Trial = Mapping[str, Any]  # a trial's parameters


@contextlib.contextmanager
def quiet() -> Iterator[None]:
    """Optuna announces each new study. Its logging is put back as the user had it."""
    import optuna

    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(max(verbosity, optuna.logging.WARNING))
    try:
        yield
    finally:
        optuna.logging.set_verbosity(verbosity)


def run_trials(
    space: Space,
    starts: Sequence[Trial],
    progress: Progress,
    sampler: "optuna.samplers.BaseSampler | None" = None,
    stored: "optuna.Study | None" = None,
) -> tuple[Candidates, "optuna.Study"]:
    """The legal plans of all trials, and the study. `starts` are its first trials."""
    import optuna

    with quiet():
        study = optuna.create_study(directions=DIRECTIONS, sampler=sampler or optuna.samplers.RandomSampler())
    earlier = stored.get_trials(deepcopy=False, states=[optuna.trial.TrialState.COMPLETE]) if stored else []
    size, total = (_OWN_SAMPLER_BATCH if sampler else POPULATION), space.settings.trials
    # A batch that was stored in part is run again; it gives the same trials, and only the missing ones are added.
    done = min(len(earlier), total) if sampler or len(earlier) >= total else len(earlier) // size * size
    study.add_trials(earlier[:done])
    for parameters in starts[done:total]:
        study.enqueue_trial(dict(parameters))

    distributions = _distributions(space)
    while done < total:
        if sampler is None:
            seed = int(np.random.SeedSequence([space.settings.seed, done // size]).generate_state(1)[0])
            study.sampler = optuna.samplers.NSGAIISampler(population_size=POPULATION, seed=seed)
        trials = [study.ask(distributions) for _ in range(min(size, total - done))]
        _tell(space, study, trials)
        done += len(trials)
        if stored is not None:
            stored.add_trials(study.get_trials(deepcopy=False)[max(done - len(trials), len(earlier)) : done])
        progress(_STAGE, done, total)

    finished = [trial.params for trial in study.get_trials(deepcopy=False)]
    return joined([legal(space, family, genes) for family, _, genes in _decoded(space, finished)]), stored or study


def _tell(space: Space, study: "optuna.Study", trials: "list[optuna.Trial]") -> None:
    import optuna

    limits = {"cost": REACH * cost_limit(space.problem), "hours": REACH * space.problem.budget.hours}
    outcomes = {}
    for family, columns, genes in _decoded(space, [trial.params for trial in trials]):
        candidates, breach = appraise(space, family, genes)
        outcomes |= zip(
            columns,
            zip(
                candidates.values.T.tolist(),
                breach.tolist(),
                shortfall(candidates.figures, space.settings.target).tolist(),
                candidates.plans(space),
                strict=True,
            ),
            strict=True,
        )
    for column, trial in enumerate(trials):
        (_, _, cost_upper, _, hours_upper, *_), breach, short, plan = outcomes[column]
        trial.set_constraint("lab_and_search", breach)
        if space.settings.better_life > 1:
            trial.set_constraint("better_product", short)
        for (name, limit), upper in zip(limits.items(), (cost_upper, hours_upper), strict=True):
            if math.isfinite(limit):
                trial.set_constraint(name, upper / limit - 1)
        trial.set_user_attr("plan", f"{plan.censoring}: " + "; ".join(map(_described, plan.levels)))
        if isinstance(study.sampler, optuna.samplers.BaseGASampler):  # or it would not breed from the starts
            study.sampler.get_trial_generation(study, study.get_trials(deepcopy=False)[trial.number])
    for column, trial in enumerate(trials):
        (merit, cost, _, hours, *_), *_ = outcomes[column]
        # A sampler that has run out of points says so by stopping a loop that is not running here.
        with contextlib.suppress(RuntimeError):
            study.tell(trial, (merit, cost, hours))


def _described(level: Level) -> str:
    load = "/".join(f"{value:g}" for value in np.atleast_1d(level.load))
    return f"{level.specimens} at {load}, stop {level.group or level.failures or level.runout:g}"


def _distributions(space: Space) -> "dict[str, optuna.distributions.BaseDistribution]":
    from optuna.distributions import CategoricalDistribution, FloatDistribution, IntDistribution

    levels, spans = [family.levels for family in space.families], ranges(space)
    fewest, most = spans.pop("specimens")
    return {
        "censoring": CategoricalDistribution(list(dict.fromkeys(family.stop for family in space.families))),
        "levels": IntDistribution(min(levels), max(levels)),
        "specimens": IntDistribution(int(fewest), int(most), log=True),
        **{name: FloatDistribution(low, high) for name, (low, high) in spans.items()},
    }


def _decoded(space: Space, trials: Sequence[Trial]) -> Iterator[tuple[Family, list[int], np.ndarray]]:
    columns = defaultdict(list)
    for column, trial in enumerate(trials):
        same_stop = (family for family in space.families if family.stop == trial["censoring"])
        columns[min(same_stop, key=lambda family: abs(family.levels - trial["levels"]))].append(column)
    for family, own in columns.items():
        parameters = {name: np.array([trials[column][name] for column in own]) for name in ranges(space)}
        yield family, own, genes_of(space, family, parameters)
