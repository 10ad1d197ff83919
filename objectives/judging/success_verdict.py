"""The verdict on a success run: its count of failures, and the exact confidence of the run as it was made."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...models.arrays import Array
from ...models.inference.contradiction import Contradiction, contradictions
from ...models.inference.estimation import fit_data
from ...models.life.mode import KNOWN, Knowledge, Mode
from ...models.life.product import Lives
from ...models.life.stresses import Load, Stresses
from ...models.life.uncertainty import Value
from ...models.testing.life_data import LifeData
from ...models.testing.plan import SuccessRun
from ...models.testing.sampling import LevelRun
from ..problem import Problem
from ..success import success_run
from ..success.simulation import Simulation
from ..success.staged_counts import Counts
from ..success.what_ifs import Corner, trusted_values
from ..success.wrong_products import at_corner, corner_ends, with_other_distribution
from .as_run import SAME_LOAD
from .exposure import MadeRun, made_run, terms
from .outlook import Outlook, Rest
from .progress import UNDECIDED, Results, Status


@dataclass(frozen=True, eq=False)
class SuccessVerdict:
    problem: Problem
    plan: SuccessRun
    results: Results
    simulation: Simulation  # for the outlook alone
    run: MadeRun  # all stages that have begun
    stages: tuple[MadeRun, ...]
    end: float  # failures count up to here: past the planned end only if the confidence needs that time
    counts: Counts  # fewer than planned if the confidence needs it

    @cached_property
    def failures_by_look(self) -> list[int]:
        """All so far, at each look that was reached, up to the first that passed."""
        found = list[int]()
        for stage, most in zip(self.stages, self.counts.passing, strict=True):
            if stage.remainders:
                break
            found.append(stage.failures(self.end) + (found[-1] if found else 0))
            if found[-1] <= most:
                break
        return found

    def status_at(self, look: int) -> Status:
        """Of one that was reached."""
        failures = self.failures_by_look[look]
        if failures <= self.counts.passing[look]:
            return "passed"
        if look == len(self.stages) - 1 or failures > self.plan.failures_allowed:
            return "not_passed"
        return "give_up" if failures >= self.counts.giving_up[look] else "go_on"

    @cached_property
    def status(self) -> Status:
        """With more failures than the whole run allows, there is no need to wait for its end."""
        look = len(self.failures_by_look) - 1
        last = self.status_at(look) if look >= 0 else "running"
        if last == "passed" or self.results.stages.max() == look:
            return last
        return "not_passed" if self.run.failures(self.end) > self.plan.failures_allowed else "running"

    @property
    def look(self) -> int:
        """The one that gives the status, or else the next."""
        reached = len(self.failures_by_look)
        return reached - 1 if self.status == "passed" or self.results.stages.max() < reached else reached

    @property
    def failures(self) -> int:
        return self.failures_by_look[-1] if self.status == "passed" else self.run.failures(self.end)

    @property
    def failures_allowed(self) -> int | None:
        """At this look. None if even none is too many."""
        return None if self.counts.passing[self.look] < 0 else self.counts.passing[self.look]

    @cached_property
    def null_chances(self) -> Array:
        """Of 0, 1, 2 … failures by this look, for a product with s = 0. A pass at an earlier one counts as none."""
        return self._null_counts(self.look)

    def confidence(self, failures: int) -> float:
        """The chance that a product with s = 0 does worse than to have these failures by this look."""
        return float(np.clip(1 - self.null_chances[: failures + 1].sum(), 0, 1))

    @property
    def whole_confidence(self) -> float:
        """Of all stages together. A run that cannot pass has the one that it would give without a failure."""
        chances = self._null_counts(len(self.stages) - 1)
        return float(np.clip(1 - chances[: max(self.counts.passing[-1], 0) + 1].sum(), 0, 1))

    @property
    def planned_confidence(self) -> float:
        """Of the run as it was made, if it passed all the failures that the plan allows."""
        passing = success_run.counts(self.problem, self.plan).passing
        return float(1 - _null_counts(self.problem, self.stages, self.end, passing)[: passing[-1] + 1].sum())

    @cached_property
    def leans_on_shape(self) -> bool:
        return self.run.exposure.leans_on_shape(self.end, self.failures_allowed or 0)

    @property
    def leans_on_slope(self) -> bool:
        field, distance = self.problem.field_load, self.problem.product.distance
        away = field is None or any(distance(level.load, field) > SAME_LOAD for level in self.run.levels)
        return away and not self.run.replayed

    @cached_property
    def margin(self) -> float | None:
        """The estimate of δ, which decides nothing."""
        data, mode, knowledge = self._in_lives
        fit = fit_data(data, mode, knowledge) if len(self.problem.product.modes) == 1 and data.failures > 1 else None
        return fit and fit.mode.b0 + fit.mode.sigma * self.problem.requirement.z_reliable(mode)

    @cached_property
    def contradictions(self) -> tuple[Contradiction, ...]:
        data, mode, knowledge = self._in_lives
        return (
            contradictions(data, mode, [], knowledge)
            if self.leans_on_shape and len(self.problem.product.modes) == 1
            else ()
        )

    @cached_property
    def corner(self) -> Corner:
        """The worst, for the run as it was made."""
        ends, field, corners = corner_ends(self.problem), self.problem.product.field_modes, list[Corner]()
        for alone in [None, *field] if len(field) > 1 else [None]:
            values = {value: both[0] for value, both in ends.items()}
            for value in [*ends] * 2:  # one value after the other goes to its worse end
                tried = [self._corner(values | {value: each}, alone) for each in ends[value]]
                corners.append(max(tried, key=lambda corner: corner.pass_rate))
                values = corners[-1].values
        return replace(
            max(corners, key=lambda corner: corner.pass_rate), trusted=trusted_values(self.problem, self.plan)
        )

    @cached_property
    def other_distribution(self) -> "SuccessVerdict | None":
        """Had the study named the other one. At one required life the distribution does not matter."""
        if self.status in UNDECIDED or not self.leans_on_shape:
            return None
        problem = replace(self.problem, product=with_other_distribution(self.problem), uncertainty=None)
        time = self.run.planned.runout / success_run.required_life(problem, self.plan.load)
        return success_verdict(problem, replace(self.plan, lifetimes=time), self.results, self.simulation)

    @cached_property
    def outlook(self) -> Outlook | None:
        if self.status not in UNDECIDED:
            return None
        problem, passing, giving_up = self.problem, self.counts.passing, (*self.counts.giving_up, np.inf)
        remainders = [
            replace(each, level=replace(each.level, runout=self.end), stage=at)
            for at, stage in enumerate(self.stages)
            for each in stage.remainders
        ]

        def lives(load: Load) -> list[Lives]:
            return success_run.lives_in_test(problem, None if self.plan.load is None else load, problem.product)

        def decide(look: int, runs: list[LevelRun]) -> tuple[Array, Array]:
            failures = np.sum([run.failed.sum(axis=0) for run in runs], axis=0)
            failures += sum(stage.failures(self.end) for stage in self.stages[: look + 1])
            return failures <= passing[look], failures >= giving_up[look]

        looks, set_up = range(len(self.failures_by_look), len(passing)), [each.level.load for each in remainders]
        return Rest(problem, remainders, looks, lives, set_up).outlook(decide, self.plan.specimens, self.simulation)

    @cached_property
    def _in_lives(self) -> tuple[LifeData, Mode, Knowledge]:
        data, required = self.run.data, self.run.required
        unloaded = replace(self.problem.product.modes[0], stresses=Stresses.one("none"), b0=0.0, b1=np.zeros(1))
        in_lives = LifeData(np.zeros(len(required)), data.lower / required, data.upper / required, data.counts)
        return in_lives, unloaded, Knowledge((KNOWN,), self.problem.knowledge[0].scatter)

    def _null_counts(self, look: int) -> Array:
        return _null_counts(self.problem, self.stages[: look + 1], self.end, self.counts.passing)

    def _corner(self, values: dict[Value, float], alone: int | None) -> Corner:
        product, passing = at_corner(self.problem, values, alone), self.counts.passing
        chances = _counts([stage.exposure.chances(self.end, product)[0] for stage in self.stages], passing)
        return Corner(values, alone, float(chances[: max(passing[-1] + 1, max(passing) >= 0)].sum()))


def success_verdict(problem: Problem, plan: SuccessRun, results: Results, simulation: Simulation) -> SuccessVerdict:
    def made(specimens: int, own: Results) -> MadeRun:
        return made_run(problem, replace(plan, specimens=specimens, stages=None), own.data, own.running)

    sizes = success_run.stage_sizes(plan)
    run = made(sum(sizes[: results.stages.max() + 1]), results)
    if plan.stages is None:
        end, allowed = terms(run.exposure, plan, run.planned.runout)
        counts = Counts((-1 if allowed is None else allowed,), ())
        return SuccessVerdict(problem, plan, results, simulation, run, (run,), end, counts)

    stages = tuple(made(size, results.rows(results.stages == at)) for at, size in enumerate(sizes))
    found = tuple(replace(each, stage=at) for at, stage in enumerate(stages) for each in stage.deviations)
    end, planned, passing = run.planned.runout, success_run.counts(problem, plan), list[int]()
    for look, (most, spent) in enumerate(zip(planned.passing, plan.stages.spending, strict=True)):
        chances = _null_counts(problem, stages[: look + 1], end, passing)
        covered = np.searchsorted(chances.cumsum(), spent * (1 - problem.requirement.confidence) + 1e-9, "right") - 1
        passing.append(min(most, int(covered)) if success_run.proves(problem, plan) else -1)
    counts = Counts(tuple(passing), planned.giving_up)
    return SuccessVerdict(problem, plan, results, simulation, replace(run, deviations=found), stages, end, counts)


def _null_counts(problem: Problem, stages: Sequence[MadeRun], end: float, passing: Sequence[int]) -> Array:
    products, weights = success_run.null_products(problem)
    by_product = zip(*(stage.exposure.chances(end, products) for stage in stages), strict=True)
    return weights @ np.array([_counts(chances, passing) for chances in by_product])


def _counts(by_stage: Sequence[Array], passing: Sequence[int]) -> Array:
    """The chances of all failures after these stages. A run that passed at an earlier look counts as having none."""
    going, passed = by_stage[0], 0.0
    for chances, most in zip(by_stage[1:], passing, strict=False):
        passed += going[: most + 1].sum()
        going = np.convolve(np.where(np.arange(len(going)) > most, going, 0.0), chances)
    return np.append(going[0] + passed, going[1:])
