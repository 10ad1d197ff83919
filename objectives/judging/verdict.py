"""The verdict on a life test, finished or under way."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

from ...models.inference.contradiction import Contradiction
from ...models.life.distributions import DISTRIBUTIONS
from ...models.life.mode import ESTIMATED, KNOWN
from ...models.testing.life_data import LifeData
from ...models.testing.plan import LifeTest
from ..problem import Problem
from ..success.marks import Marks
from ..success.rules import RULES, SAFE_RULE
from ..success.simulation import Simulation
from ..success.what_ifs import Corner, for_what_ifs, worst_corner
from ..success.wrong_products import with_other_distribution
from .as_run import NEAR_LOAD, AsRun
from .looks import Looks, looks_of
from .model_checks import ModelChecks, check_model
from .outlook import Outlook, life_test_outlook
from .progress import UNDECIDED, Results, Status
from .ruling import Ruling, hopeless, ruling_of
from .threshold import Threshold, as_inspected, staged_threshold, threshold

Found = TypeVar("Found")

_REMEMBERED = 24  # simulations, of up to a few megabytes each


@dataclass(frozen=True, eq=False)
class LifeVerdict:
    """What only the cautions need is worked out when it is asked for."""

    problem: Problem
    results: Results
    looks: Looks
    rulings: tuple[Ruling, ...]  # at each look that was reached, up to the first that passed
    borrows_slope: bool  # one level ran near the field load, and the planning slope bridges the gap
    referee: "Referee"

    @property
    def run(self) -> AsRun:
        """With all results."""
        return self.looks.now

    @property
    def status(self) -> Status:
        """A look that said to give up binds nobody: the confidence holds if the lab goes on."""
        last = self.rulings[-1].status if self.rulings else "running"
        if last != "passed" and not self.looks.at_look:
            return "running"
        abandoned = self.results.finished and self.run.unfinished.any()  # no specimen is left for a later look
        return "not_passed" if last == "go_on" and abandoned else last

    @property
    def ruling(self) -> Ruling | None:
        """The one that gives the status. Between looks there is none."""
        return None if self.status == "running" else self.rulings[-1]

    @property
    def judged(self) -> AsRun:
        """The results that the status rests on."""
        return self.run if self.ruling is None else self.looks.reached[self.ruling.look]

    @cached_property
    def threshold(self) -> Threshold | None:
        return self.ruling.threshold if self.ruling else self.referee.threshold(self.problem, self.run)

    @cached_property
    def outlook(self) -> Outlook | None:
        if self.status not in UNDECIDED:
            return None
        ahead = self.referee.threshold(self.problem, self.run)
        return life_test_outlook(self.problem, self.run, self.results.stages, ahead.marks, self.referee.for_outlook)

    @cached_property
    def checks(self) -> ModelChecks:
        return check_model(self.problem, self.run)

    @property
    def contradictions(self) -> tuple[Contradiction, ...]:
        return self.checks.contradictions

    @cached_property
    def calibrated(self) -> Ruling | None:
        """A second opinion that does not trust what is contradicted."""
        problem, loads = self.problem, self.judged.loads
        wary = _without_trust(problem, self.contradictions)
        differs = (wary.rule, wary.knowledge_at(loads)) != (problem.rule, problem.knowledge_at(loads))
        return self._opinion(wary) if self.contradictions and differs else None

    @cached_property
    def safe(self) -> Ruling | None:
        """The safe rule's verdict, beside that of a rule whose bar trusts the planning values."""
        return self._opinion(replace(self.problem, rule=SAFE_RULE)) if RULES[self.problem.rule].in_lives else None

    @cached_property
    def other_distribution(self) -> Ruling | None:
        """Had the study named the other distribution, with the same scatter and margin."""
        other = replace(self.problem, product=with_other_distribution(self.problem), uncertainty=None)
        return self._opinion(other, replace(self.referee, simulation=for_what_ifs(other, self.referee.simulation)))

    @cached_property
    def corner(self) -> Corner | None:
        """The worst corner of the test as it was run."""
        return self.threshold and self.referee.corner(self.problem, self.judged, self.threshold)

    def _opinion(self, problem: Problem, referee: "Referee | None" = None) -> Ruling | None:
        """By the same look. It may have passed at an earlier one."""
        if self.ruling is None or self.status in UNDECIDED:
            return None
        return (referee or self.referee).rulings(problem, self.looks.reached[: len(self.rulings)])[-1]


@dataclass(frozen=True, eq=False)
class Referee:
    """Judges results of one study. It simulates each way of running the test only once."""

    problem: Problem
    plan: LifeTest | None
    simulation: Simulation
    memory: dict[object, Any] = field(default_factory=dict, repr=False)  # referees of the same study may share it

    def verdict(self, results: Results | LifeData) -> LifeVerdict:
        results = Results.of(results) if isinstance(results, LifeData) else results
        problem, looks = self.problem, looks_of(self.problem, self.plan, results)
        borrows_slope = self._borrows_slope(looks.now)
        if borrows_slope:
            knowledge = (
                replace(own, slopes=tuple(KNOWN if sd == ESTIMATED else sd for sd in own.slopes))
                for own in problem.knowledge
            )
            problem = replace(problem, knowledge=tuple(knowledge))
        return LifeVerdict(problem, results, looks, self.rulings(problem, looks.reached), borrows_slope, self)

    def rulings(self, problem: Problem, looks: tuple[AsRun, ...]) -> tuple[Ruling, ...]:
        found = list[Ruling]()
        for run in looks:
            in_vain = run.tests[0].stages is None and hopeless(problem, run)
            found.append(ruling_of(problem, run, None if in_vain else self.threshold(problem, run)))
            if found[-1].passed:
                break
        return tuple(found)

    def threshold(self, problem: Problem, run: AsRun) -> Threshold:
        tests, intervals = run.tests, run.inspections.intervals
        distributions = tuple(mode.distribution.name for mode in problem.product.modes)
        key = (problem.rule, problem.knowledge, distributions, self.simulation.iterations)
        if tests[0].stages is None:
            return self._once((key, tests, intervals), lambda: threshold(problem, tests, intervals, self.simulation))
        used = Marks(())
        if run.earlier:
            before = self.threshold(problem, run.earlier)
            if (run.earlier.tests, run.earlier.inspections.intervals) == (tests, intervals):
                return before
            used = before.marks.first(run.look)
        return self._once(
            (key, tests, intervals, used), lambda: staged_threshold(problem, tests, intervals, self.simulation, used)
        )

    def corner(self, problem: Problem, run: AsRun, mark: Threshold) -> Corner:
        inspected = as_inspected(problem, run.inspections.intervals[0])
        simulation = self._aside(2, "Trying wrong values")
        return self._once(mark, lambda: worst_corner(inspected, run.tests[0], mark.marks, simulation))

    @property
    def for_outlook(self) -> Simulation:
        return self._aside(3, "Simulating the rest of the test")

    def _aside(self, stream: int, stage: str) -> Simulation:
        """For a figure that decides nothing."""
        simulation = replace(self.simulation, seed=(*self.simulation.seed, stream), stage=stage)
        return for_what_ifs(self.problem, simulation)

    def _once(self, key: object, work: Callable[[], Found]) -> Found:
        """The one that was used longest ago is forgotten first."""
        found = self.memory[key] = self.memory.pop(key, None) or work()
        for old in list(self.memory)[:-_REMEMBERED]:
            self.memory.pop(old, None)
        return found

    def _borrows_slope(self, run: AsRun) -> bool:
        problem, loads = self.problem, list(set(run.tests[0].loads))
        if len(loads) > 1 or problem.field_load is None or problem.tells_slopes(loads):
            return False
        return bool(problem.product.distance(loads[0], problem.field_load) <= NEAR_LOAD)


def _without_trust(problem: Problem, contradicted: tuple[Contradiction, ...]) -> Problem:
    """Under a calibrated rule, with what is contradicted estimated even if the study calls it known."""
    product, knowledge = problem.product, list(problem.knowledge)
    for each in contradicted:
        own, mode = knowledge[each.mode], product.modes[each.mode]
        knowledge[each.mode] = (
            own.with_slope(each.term, ESTIMATED) if each.name == "slope" else replace(own, scatter=ESTIMATED)
        )
        if each.name == "scatter" and mode.distribution.fixed_sigma is not None:
            product = product.with_mode(each.mode, replace(mode, distribution=DISTRIBUTIONS["weibull"]))
    rule = problem.rule if problem.rule == SAFE_RULE else "calibrated"
    return replace(problem, product=product, knowledge=tuple(knowledge), rule=rule)
