"""Whether stages could help a study that did not ask for them. It takes no simulation, so its figures are rough."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ...models.testing.plan import LifeTest, SuccessRun
from ...models.testing.plan_batch import PlanBatch
from ...objectives.effort.rough_cost import RoughCost, rough_cost
from ...objectives.lab import within
from ...objectives.problem import Problem
from ...objectives.success import success_run
from ...objectives.success.rules import RULES
from ...objectives.success.score import Score
from ...objectives.success.second_stage import mean_specimens
from ...objectives.success.staged_surrogate import staged_figures
from ...objectives.success.surrogate import chances
from ..space.genes import MOST_SPECIMENS
from ..space.stagings import LOOKS, staged, usual_stagings
from .goals import cost_limit, probit
from .staged_candidates import worth_looking
from .staged_runs import staged_runs

_STAGES = (2, 3)
_FACTORS = np.linspace(1, 1.5, 21)
_WORTH_SAYING = 0.08
_NO_LESS = 0.003  # of P_ts


@dataclass(frozen=True)
class Prospect:
    stages: int  # the most to allow the search
    cost_saving: float  # on average, as a share
    hours_saving: float | None  # negative where the test takes longer; None where that is not known


def stages_could_help(problem: Problem, score: Score) -> Prospect | None:
    """What the same test would save in stages, as likely to pass and within the limits. None if that is little."""
    if score.stages or not RULES[problem.rule].simulated or not score.within_budget or problem.margin <= 0:
        return None
    plan = score.plan
    found = _of_run(problem, score, plan) if isinstance(plan, SuccessRun) else _of_life_test(problem, score, plan)
    worth = [
        each
        for each in found
        if each.cost_saving >= 0 and max(each.cost_saving, each.hours_saving or 0) >= _WORTH_SAYING
    ]
    return max(worth, key=lambda each: (each.cost_saving, each.hours_saving or 0), default=None)


def _of_life_test(problem: Problem, score: Score, plan: LifeTest) -> list[Prospect]:
    """It needs some more specimens to be as likely to pass. The surrogate gives ratios to the simulated figures."""
    one = PlanBatch.of([plan], problem.product).columns(np.zeros(len(_FACTORS), dtype=int))
    grown = {
        name: np.round(size * _FACTORS).astype(int)
        for name in ("specimens", "failures")
        if (size := getattr(one, name)) is not None
    }
    whole = PlanBatch(**vars(one) | grown)
    rough, specimens = probit(chances(problem, whole).merit), whole.specimens.sum(axis=0)
    merit = special.ndtr(rough - rough[0] + probit(score.merit))
    simulated = (score.cost.median, score.cost.upper, score.hours.median, score.hours.upper)
    effort = RoughCost(
        *(own * known / (own[0] or 1) for own, known in zip(rough_cost(problem, whole), simulated, strict=True))
    )
    if problem.prices.free:
        effort = effort._replace(cost=specimens, cost_upper=specimens)

    prospects = []
    for staging in usual_stagings(problem, _STAGES, max(score.merit, 0.75)).T:
        plans, runs = staged(problem, whole, effort.hours, np.tile(staging[:, None], len(_FACTORS)))
        if not runs.any():
            continue
        found = staged_figures(problem, plans, merit, effort)
        fits = within(found.effort.cost_upper, cost_limit(problem)) & within(
            found.effort.hours_upper, problem.budget.hours
        )
        fits &= runs & worth_looking(problem, found) & (specimens <= (problem.lab.max_specimens or MOST_SPECIMENS))
        for at in np.flatnonzero(fits & (found.merit >= score.merit - _NO_LESS))[:1]:
            sooner = float(1 - found.effort.hours[at] / effort.hours[0]) if problem.lab.life_per_hour else None
            prospects.append(
                Prospect(int(staging[LOOKS]) + 1, float(1 - found.effort.cost[at] / effort.cost[0]), sooner)
            )
    return prospects


def _of_run(problem: Problem, score: Score, plan: SuccessRun) -> list[Prospect]:
    """Cost goes with the specimens, and each stage takes the run's time again unless its batches queue anyway."""
    lab, prospects = problem.lab, []
    set_up = problem.prices.fixed(0, 1)
    share = 1 - set_up / score.cost.median if score.cost.median else 1.0

    def rounds(specimens: int) -> float:
        return max(np.ceil(np.ceil(specimens / lab.slots) / lab.rig_limit), 1)

    for run in staged_runs(problem, plan, (2, 2), lab.max_specimens or MOST_SPECIMENS):
        cost = score.cost.upper * (1 + share * (run.specimens / plan.specimens - 1))
        hours = score.hours.upper * sum(map(rounds, success_run.stage_sizes(run))) / rounds(plan.specimens)
        likely = success_run.pass_rate(problem, run, problem.product) >= score.p_ts[problem.rule] - _NO_LESS
        if likely and problem.budget.allows(cost, hours):
            prospects.append(Prospect(2, share * (1 - mean_specimens(problem, run) / plan.specimens), None))
    return prospects
