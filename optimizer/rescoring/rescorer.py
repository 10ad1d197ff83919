"""Simulates plans on one of two streams: one to choose them on, and a fresh one for the figures that are reported."""

from collections.abc import Iterable, Sequence

import numpy as np

from ...models.testing.plan import LifeTest, Plan
from ...objectives.parallel.pool import Pool
from ...objectives.parallel.threads import Progress, no_progress
from ...objectives.problem import Problem
from ...objectives.success.pass_rates import Truth, pass_rates
from ...objectives.success.rules import RULES, SAFE_RULE
from ...objectives.success.score import Score, score_plans
from ...objectives.success.simulation import Simulation
from ...objectives.success.tally import binomial_error
from ...objectives.success.what_ifs import Corner, for_what_ifs, trusted_values, worst_corner
from ...objectives.success.wrong_products import at_corner
from ..settings import CHOOSING, REPORTING, SENSITIVITY, Settings
from ..surrogate.candidates import Figures
from ..surrogate.goals import flaw, price, shortfall
from ..surrogate.staged_candidates import LOOK_INTRICACY

WORST_CORNER, UNCALIBRATED = 1.3, 1.5  # times 1 − C: the most that a pick may pass at s = 0
_FEWEST = 2048
_TAIL = 100  # null tests beyond the critical value
_USUAL_SPECIMENS = 100


class Rescorer:
    """Remembers every score, so that no plan is simulated twice with the same effort."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        jobs: int = 1,
        progress: Progress = no_progress,
        pool: Pool | None = None,
    ) -> None:
        self.problem, self.settings, self._jobs, self._progress = problem, settings, jobs, progress
        self._pool = pool
        self.chosen: dict[Plan, Score] = {}
        self.reported: dict[Plan, Score] = {}
        self.earlier: list[Plan] = []  # what a search of the same study under other limits thought worth simulating
        self._corners: dict[Score, Corner] = {}
        self._watched: Truth | None = None  # a corner that has proved too lenient, and is then screened for
        self._at_watched: dict[Score, float] = {}

    def lifted(self, problem: Problem, settings: Settings) -> "Rescorer":
        """For the same study under other limits."""
        other = Rescorer(problem, settings, self._jobs, no_progress, self._pool)
        other.earlier = [*self.earlier, *self.chosen]
        return other

    def simulation(self, iterations: int, stream: int, stage: str) -> Simulation:
        return Simulation(iterations, (self.settings.seed, stream), self._jobs, self._progress, stage, self._pool)

    def for_what_ifs(self) -> Simulation:
        return for_what_ifs(
            self.problem, self.simulation(self.settings.iterations, SENSITIVITY, "Trying other products")
        )

    def screen(self, plans: Sequence[Plan]) -> list[Score]:
        """A short simulation on common random numbers."""
        new = [plan for plan in dict.fromkeys(plans) if plan not in self.chosen]
        scores = score_plans(self.problem, new, self._screening, False, self.settings.better_life)
        self.chosen |= zip(new, scores, strict=True)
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
            simulation = self.simulation(iterations, REPORTING, stage)
            may_be_picked = iterations >= self.settings.iterations
            scores = score_plans(self.problem, new, simulation, True, self.settings.better_life, may_be_picked)
            self.reported |= zip(new, scores, strict=True)
        return [self.reported[plan] for plan in plans]

    def corner(self, score: Score) -> Corner:
        if score not in self._corners:
            self._corners[score] = worst_corner(self.problem, score.plan, score.mark(self.problem), self.for_what_ifs())
        return self._corners[score]

    def check_corner(self, score: Score) -> bool:
        """Finds the worst corner where it could unseat the plan. Returns whether that was still to do."""
        due = self._answers_for_corner(score) and score not in self._corners
        return due and bool(self.corner(score))

    def watch(self, score: Score) -> bool:
        """Screens from now on for the corner at which this plan passes too often. Returns whether that is new."""
        if self._watched or score not in self._corners or self._risk(score) <= 1:
            return False
        corner = self._corners[score]
        self._watched = Truth(at_corner(self.problem, corner.values, corner.alone), frozenset(corner.values))
        return True

    def figures(self, scores: Sequence[Score]) -> Figures:
        """A better product gets the benefit of one standard error."""

        def row(score: Score) -> tuple[float, ...]:
            levels = score.plan.levels if isinstance(score.plan, LifeTest) else ()
            intricacy = sum(2 + level.stops_early for level in levels) + LOOK_INTRICACY * max(len(score.stages) - 1, 0)
            cost = price(self.problem, score)
            effort = (cost, score.cost.upper or cost, score.usual_hours, score.hours.upper)
            better = min(score.better + score.better_error, 1.0)
            return score.merit, *effort, intricacy, score.plan.specimens, better, self._risk(score)

        return Figures(*np.array([row(score) for score in scores], dtype=float).reshape(-1, len(Figures._fields)).T)

    def screened(self, scores: Sequence[Score]) -> Figures:
        """The figures of short simulations, to learn from."""
        figures = self.figures(scores)._replace(better=np.array([score.better for score in scores]))
        if self._watched is None:
            return figures
        for score in (score for score in scores if score not in self._at_watched):
            mark = score.mark(self.problem)
            (self._at_watched[score],) = pass_rates(self.problem, score.plan, mark, [self._watched], self._screening)
        limit = WORST_CORNER * (1 - self.problem.requirement.confidence)
        return figures._replace(risk=np.array([self._at_watched[score] for score in scores]) / limit)

    def holds(self, score: Score) -> bool:
        """Whether a better product passes too."""
        return not shortfall(self.figures([score]), self.settings.target)[0]

    def flawed(self, score: Score) -> bool:
        return bool(flaw(self.figures([score]), self.settings.target)[0] > 0)

    @property
    def _screening(self) -> Simulation:
        iterations = min(max(self.settings.iterations // 25, _FEWEST), self.settings.iterations)
        return self.simulation(iterations, CHOOSING, "Re-scoring the front")

    def _answers_for_corner(self, score: Score) -> bool:
        """The safe rule promises to hold there, unless the study has it rely on a planning value."""
        guarded = self.settings.guards_confidence and self.problem.rule == SAFE_RULE
        return guarded and not trusted_values(self.problem, score.plan)

    def _risk(self, score: Score) -> float:
        """With one standard error to spare, so that another simulation agrees."""
        allowed = 1 - self.problem.requirement.confidence
        if score in self._corners and self._answers_for_corner(score):
            corner = self._corners[score]
            return (corner.pass_rate + min(corner.standard_error, 0.05 * allowed)) / (WORST_CORNER * allowed)
        if self.settings.guards_confidence and not RULES[self.problem.rule].simulated:
            rate = score.null_pass_rate[self.problem.rule]
            return (rate + binomial_error(rate, max(score.iterations, self.settings.iterations))) / (
                UNCALIBRATED * allowed
            )
        return 0.0

    def _lighter(self, plan: Plan) -> int:
        share = 6 * max(plan.specimens // _USUAL_SPECIMENS, len(self.problem.product.field_modes))
        wanted = max(self.settings.iterations // share, round(_TAIL / (1 - self.problem.requirement.confidence)))
        return min(max(wanted // _FEWEST, 1) * _FEWEST, self.settings.iterations)
