"""What the results of a life test say against the model and the planning values that it is judged by."""

import itertools
from dataclasses import dataclass, replace

import numpy as np

from ...models.inference.contradiction import Contradiction, contradictions
from ...models.inference.estimation import fit_data
from ...models.inference.fit_checks import (
    Check,
    DistributionCheck,
    ScatterCheck,
    check_curvature,
    check_distribution,
    check_interaction,
    check_scatter,
)
from ...models.life.mode import ESTIMATED, KNOWN, Knowledge
from ...models.life.uncertainty import Value
from ...models.testing.sample import tells_apart
from ..problem import Problem
from .as_run import AsRun


@dataclass(frozen=True, eq=False)
class ModelChecks:
    contradictions: tuple[Contradiction, ...]
    curvature: dict[Value, Check | None]  # for each slope that the verdict needs; None where no curve could show
    scatter: dict[int, ScatterCheck]  # by mode, where two levels have enough failures
    interaction: dict[tuple[int, int, int], Check]  # by mode and two stresses, where one is not modelled but could show
    distribution: dict[int, DistributionCheck]


def check_model(problem: Problem, run: AsRun) -> ModelChecks:
    found, curvature, scatter = list[Contradiction](), dict[Value, Check | None](), dict[int, ScatterCheck]()
    interaction, distribution = dict[tuple[int, int, int], Check](), dict[int, DistributionCheck]()
    for index in problem.product.field_modes:
        mode, data, shown = problem.product.modes[index], run.data.of_mode(index), list[int]()
        x = mode.stresses.x(run.failed_loads(index))
        for term in np.argsort(-np.array(problem.knowledge[index].slopes), kind="stable").tolist():
            if tells_apart(x[[*shown, term]]):
                shown.append(term)
        found += contradictions(data, mode, shown, problem.knowledge[index], index)

        free = Knowledge(tuple(ESTIMATED if term in shown else KNOWN for term in range(len(x))))
        free = replace(free, scatter=KNOWN) if mode.distribution.fixed_sigma else free
        fit, levels = fit_data(data, mode, free), mode.stresses.x(run.loads)
        for term in np.flatnonzero(problem.slopes_needed(index, run.loads)[: len(mode.stresses)]).tolist():
            visible = fit is not None and tells_apart(np.vstack([levels[shown], (levels[term] - levels[term, 0]) ** 2]))
            curvature[Value(index, "slope", term)] = (
                check_curvature(data, fit.mode, free, term) if fit and visible else None
            )
        if fit and len(run.levels) > 1 and free.free_scatter and (check := check_scatter(data, fit.mode)):
            scatter[index] = check
        for pair in itertools.combinations(sorted(set(shown) & set(range(len(mode.stresses)))), 2):
            visible = tells_apart(np.vstack([levels[shown], levels[pair[0]] * levels[pair[1]]]))
            if fit and visible and (crossed := check_interaction(data, fit.mode, free, *pair)):
                interaction[index, *pair] = crossed
        if fit and (rival := check_distribution(data, fit.mode, free)):
            distribution[index] = rival
    return ModelChecks(tuple(found), curvature, scatter, interaction, distribution)
