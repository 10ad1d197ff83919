"""Simulates plans on one of two streams: one to choose them on, and a fresh one for the figures that are reported."""

from collections.abc import Iterable, Sequence

from ...models.testing.plan import Plan
from ...objectives.parallel.pool import Pool
from ...objectives.parallel.threads import Progress, no_progress
from ...objectives.problem import Problem
from ...objectives.success.bootstrap import Simulation
from ...objectives.success.score import Score, score_plans
from ..settings import CHOOSING, REPORTING, Settings

_FEWEST = 2048
_TAIL = 100  # null tests beyond the critical value
_USUAL_SPECIMENS = 100


class Rescorer:
    """Remembers every score, so that no plan is simulated twice with the same effort."""

    def __init__(self, problem: Problem, settings: Settings, jobs: int, progress: Progress, pool: Pool | None) -> None:
        self.problem, self.settings, self._jobs, self._progress = problem, settings, jobs, progress
        self._pool = pool
        self.chosen: dict[Plan, Score] = {}
        self.reported: dict[Plan, Score] = {}

    def lifted(self, problem: Problem, settings: Settings) -> "Rescorer":
        """For the same study under other limits."""
        return Rescorer(problem, settings, self._jobs, no_progress, self._pool)

    def screen(self, plans: Sequence[Plan]) -> list[Score]:
        """A short simulation on common random numbers."""
        new = [plan for plan in dict.fromkeys(plans) if plan not in self.chosen]
        iterations = min(max(self.settings.iterations // 25, _FEWEST), self.settings.iterations)
        simulation = Simulation(
            iterations, (self.settings.seed, CHOOSING), self._jobs, self._progress, "Re-scoring the front", self._pool
        )
        self.chosen |= zip(new, score_plans(self.problem, new, simulation, full=False), strict=True)
        return [self.chosen[plan] for plan in plans]

    def report(self, plans: Iterable[Plan], decisive: bool = False) -> list[Score]:
        """A fresh simulation: with all iterations if it decides a pick, else with a share of them."""
        plans, by_effort = list(plans), dict[int, list[Plan]]()
        for plan in dict.fromkeys(plans):
            iterations = self.settings.iterations if decisive else self._lighter(plan)
            if plan not in self.reported or self.reported[plan].iterations < iterations:
                by_effort.setdefault(iterations, []).append(plan)
        stage = "Deciding the picks" if decisive else "Scoring afresh"
        for iterations, new in by_effort.items():
            simulation = Simulation(
                iterations, (self.settings.seed, REPORTING), self._jobs, self._progress, stage, self._pool
            )
            self.reported |= zip(new, score_plans(self.problem, new, simulation), strict=True)
        return [self.reported[plan] for plan in plans]

    def _lighter(self, plan: Plan) -> int:
        share = 6 * max(plan.specimens // _USUAL_SPECIMENS, 1)
        wanted = max(self.settings.iterations // share, round(_TAIL / (1 - self.problem.requirement.confidence)))
        return min(max(wanted // _FEWEST, 1) * _FEWEST, self.settings.iterations)
