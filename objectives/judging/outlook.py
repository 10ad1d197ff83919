"""What is to come of a test under way, if the rest of its lives are the planning product's. It decides nothing."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...models.arrays import Array
from ...models.inference.estimation import fit_sample, sample_of
from ...models.life.product import Lives
from ...models.life.stresses import Load
from ...models.testing.frame import Frame
from ...models.testing.life_data import LifeData
from ...models.testing.plan import Level
from ...models.testing.sample import Block, Sample, spanned_by
from ...models.testing.sampling import LevelRun
from ..effort.schedule import batch_count, batch_size, cost_and_hours, mildest_first
from ..lab import Lab
from ..problem import Problem
from ..success.course import lives_at_look
from ..success.judge import Judge
from ..success.marks import Marks
from ..success.rules import RULES
from ..success.simulation import Key, Seed, Simulation
from ..success.tally import binomial_error
from .as_run import AsRun
from .looks import seen_by
from .progress import Remainder

Decision = Callable[[int, list[LevelRun]], tuple[Array, Array]]  # at a look: which tests pass, and which are given up

_FAR_TAIL = -20.0  # the log of a chance of survival below which its quantile has too few digits


@dataclass(frozen=True)
class Outlook:
    """Cost and hours are means, and their `upper` figures the budget's certainty quantiles."""

    chance_of_passing: float
    standard_error: float
    cost: float
    hours: float
    upper_cost: float
    upper_hours: float


@dataclass(frozen=True, eq=False)
class Rest:
    """Of a test."""

    problem: Problem
    remainders: Sequence[Remainder]
    looks: range  # those to come, with the end
    lives: Callable[[Load], list[Lives]]
    set_up: Sequence[Load]  # the loads that are paid for
    clock: Sequence[float] = ()  # the hours of all looks on the clock

    def outlook(self, decide: Decision, specimens: int, simulation: Simulation) -> Outlook:
        def simulate(_: None, iterations: int, seed: Seed) -> dict[Key, Array]:
            random = np.random.default_rng(seed)
            errors = [
                [_beyond(mode, each.ages, random, iterations) for mode in self.lives(each.level.load)]
                for each in self.remainders
            ]
            figures, going = np.zeros((3, iterations)), np.ones(iterations, dtype=bool)
            for look in self.looks:
                due = [pair for pair in zip(self.remainders, errors, strict=True) if pair[0].stage <= look]
                runs = [self._run(each.level, drawn, look) for each, drawn in due]
                passes, given_up = decide(look, runs)
                figures = np.where(going, [passes, *self._effort([each for each, _ in due], runs)], figures)
                going &= ~(passes | given_up)
            return {("rest", name): row for name, row in zip(("passes", "cost", "hours"), figures, strict=True)}

        (tallies,) = simulation.tallies([None], lambda _: specimens, simulate)
        (passes, cost, hours), certainty = tallies.values(), self.problem.budget.certainty
        error = binomial_error(passes.mean, passes.total)
        return Outlook(passes.mean, error, cost.mean, hours.mean, cost.quantile(certainty), hours.quantile(certainty))

    def _run(self, level: Level, errors: list[Array], look: int) -> LevelRun:
        if look < len(self.clock):
            level = replace(level, runout=max(lives_at_look(self.problem, level, self.clock[look]), 1e-300))
        return LevelRun.of(level, self.lives(level.load), errors, self.problem.lab.inspect_every)

    def _effort(self, remainders: list[Remainder], runs: list[LevelRun]) -> Array:
        """Cost and hours. A stage starts when the one before has ended, and batches that are on a rig stay there."""
        lab, prices = self.problem.lab, self.problem.prices
        new_loads = {each.level.load for each in remainders} - set(self.set_up)
        total = np.array([[prices.fixed(sum(each.waiting for each in remainders), len(new_loads))], [0.0]])
        for stage in {each.stage for each in remainders}:
            own = [(each, run) for each, run in zip(remainders, runs, strict=True) if each.stage == stage]
            own = [own[index] for index in mildest_first([each.level for each, _ in own], self.problem.product)]
            whole = [replace(each.level, specimens=each.level.specimens + each.done) for each, _ in own]
            at_once, running, waiting = batch_count(whole, lab) <= lab.rig_limit, [], []
            for each, run in own:
                left, started = np.maximum(run.times - each.ages[:, None], 0.0), each.ages > 0
                running += [(each.level, _on_rigs(each, left[started], lab, at_once))] if started.any() else []
                waiting += [(each.level, left[~started])] if each.waiting else []
            levels, times = zip(*running, *waiting, strict=True)
            time_only = replace(prices, per_specimen=0.0, per_level=0.0)
            total = total + np.array(cost_and_hours(levels, times, lab, time_only, range(len(levels))))
        return total


def life_test_outlook(problem: Problem, run: AsRun, stages: Array, marks: Marks, simulation: Simulation) -> Outlook:
    """`stages` has that of each row. The fit keeps the planning values that have tolerances, as the real one will."""
    plan, rule = run.tests[0], RULES[problem.rule]
    clock = plan.stages.looks if plan.stages else ()

    def decide(look: int, runs: list[LevelRun]) -> tuple[Array, Array]:
        data = seen_by(problem, run, clock[look])[0] if look < len(clock) else run.data
        ended = ~run.unfinished & (stages <= look)
        statistic = rule.statistic(_judge(problem, run, data, ended, runs), 0.0)
        low = marks.giving_up[look] if look < len(marks.giving_up) else -np.inf
        return statistic >= marks.passing[look], np.isfinite(statistic) & (statistic < low)

    rest = Rest(problem, run.remainders, range(run.look, len(marks.passing)), problem.product.lives, run.loads, clock)
    return rest.outlook(decide, plan.specimens, simulation)


def _judge(problem: Problem, run: AsRun, data: LifeData, ended: Array, runs: list[LevelRun]) -> Judge:
    """Of the rows that have `ended` together with the simulated rest."""
    iterations, field, fits = runs[0].errors.shape[1], problem.product.field_modes, []
    real = [(level.load, level.rows[ended[level.rows]]) for level in run.levels if ended[level.rows].any()]
    loads = np.array([*(load for load, _ in real), *(each.level.load for each in runs)])
    specimens = np.array([*(data.counts[rows].sum() for _, rows in real), *(each.level.specimens for each in runs)])
    for index in field:
        mode, knowledge, own = problem.product.modes[index], problem.knowledge_at(loads)[index], data.of_mode(index)
        frame = Frame.around(mode, mode, knowledge, loads, specimens)
        blocks = [_repeated(block, iterations) for block in sample_of(own.rows(ended), frame).blocks] if real else []
        failures = [np.full(iterations, own.rows(rows).failures) for _, rows in real]
        for each in runs:
            seen, count = each.blocks(frame, index)
            blocks, failures = blocks + seen, [*failures, np.broadcast_to(count, iterations)]
        distinct, which = np.unique(loads, axis=0, return_inverse=True)
        by_load = np.eye(len(distinct))[:, which.ravel()] @ np.array(failures)
        spanned = spanned_by(mode.stresses.x(distinct)[knowledge.estimated_slopes], by_load > 0)
        fits.append(fit_sample(Sample(frame, tuple(blocks), by_load.sum(axis=0), spanned)))
    damages = tuple(problem.requirement.damages[index] for index in field)
    return Judge(tuple(fits), damages, problem.requirement.reliability)


def _repeated(block: Block, iterations: int) -> Block:
    columns = {name: getattr(block, name) for name in block.__dataclass_fields__ if name != "u"}
    return replace(block, **{name: np.repeat(column, iterations, axis=1) for name, column in columns.items()})


def _beyond(lives: Lives, ages: Array, random: np.random.Generator, iterations: int) -> Array:
    """Values of e, given that each specimen has reached its age: the hazard that it has left is exponential."""
    standard, location, sigma = lives
    more = random.standard_exponential((len(ages), iterations))
    with np.errstate(all="ignore"):
        z = (np.log(ages)[:, None] - location) / sigma
        log_sf = np.where(ages[:, None] > 0, standard.log_sf(z), 0.0)
        return np.where(log_sf > _FAR_TAIL, standard.quantile(-np.expm1(log_sf - more)), z + more / standard.hazard(z))


def _on_rigs(remainder: Remainder, left: Array, lab: Lab, at_once: bool) -> Array:
    """The lives `left` to the running specimens, batch by batch, with 0 for a slot that has come free.

    Results do not say who shares a rig. Specimens of one age do, and a level that started all at once has lost
    specimens from each of its batches alike.
    """
    size, batches = batch_size(remainder.level, lab), list[Array]()
    sets = np.split(np.arange(len(left)), np.flatnonzero(np.diff(remainder.ages[: len(left)])) + 1)
    for rows in [np.arange(len(left))] if at_once else sets:
        held = len(rows) + remainder.done * (at_once and not remainder.level.group)
        batches += np.array_split(rows, min(-(-held // size), len(rows)))
    return np.vstack([np.pad(left[rows], ((0, size - len(rows)), (0, 0))) for rows in batches])
