"""What the results of a life test say against the model and the planning values that it is judged by."""

from dataclasses import dataclass, replace

import numpy as np

from ...models.inference.contradiction import Contradiction, contradictions
from ...models.inference.estimation import fit_data
from ...models.inference.fit_checks import Check, ScatterCheck, check_curvature, check_scatter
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


def check_model(problem: Problem, run: AsRun) -> ModelChecks:
    found, curvature, scatter = list[Contradiction](), dict[Value, Check | None](), dict[int, ScatterCheck]()
    for index in problem.product.field_modes:
        mode, data, shown = problem.product.modes[index], run.data.of_mode(index), list[int]()
        x = mode.stresses.x(run.failed_loads(index))
        for term in np.argsort(-np.array(problem.knowledge[index].slopes), kind="stable").tolist():
            shown += [term] * tells_apart(x[[*shown, term]])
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
    return ModelChecks(tuple(found), curvature, scatter)
