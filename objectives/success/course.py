"""Whole simulated tests, look by look: what the lab has seen by each, and what that has taken."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...models.arrays import Array
from ...models.inference.estimation import fit_sample
from ...models.inference.profile import ANY_ROOT
from ...models.life.product import Lives, Product
from ...models.life.uncertainty import Value, values_of
from ...models.once import once
from ...models.testing.frame import Frame
from ...models.testing.plan import Level, LifeTest
from ...models.testing.sampling import Errors, LevelRun, draw_modes, observe
from ..effort.schedule import Batch, cost_and_hours, mildest_first, timetable
from ..problem import Problem
from .judge import Judge
from .marks import Marks
from .rules import RULES
from .simulation import Seed

_MEASUREMENT_STREAM = 1 << 29  # beyond any level's


@dataclass(frozen=True, eq=False)
class Draws:
    """The random numbers of a chunk."""

    errors: Errors
    misses: tuple[Array | None, ...]  # of each mode's measurements: see `Frame`

    @classmethod
    def of(cls, problem: Problem, product: Product, specimens: Sequence[int], iterations: int, seed: Seed) -> "Draws":
        misses = tuple(
            np.random.default_rng([*seed, _MEASUREMENT_STREAM + index]).standard_normal(
                (len(knowledge.slopes) + 1, iterations)
            )
            if knowledge.measured
            else None
            for index, knowledge in enumerate(problem.knowledge)
        )
        return cls(draw_modes(product, specimens, iterations, seed), misses)

    @property
    def iterations(self) -> int:
        return self.errors[0][0].shape[1]

    def columns(self, keep: Array | slice) -> "Draws":
        errors = [[np.ascontiguousarray(drawn[:, keep]) for drawn in level] for level in self.errors]
        return Draws(errors, tuple(None if own is None else own[:, keep] for own in self.misses))

    def keeping(self, values: Collection[Value]) -> "Draws":
        """These are not drawn anew: the fit has the planning value, whatever the truth."""
        return replace(
            self,
            misses=tuple(
                None if own is None else own * [[value not in values] for value in values_of(index, len(own) - 1)[1:]]
                for index, own in enumerate(self.misses)
            ),
        )


def lives_at_look(problem: Problem, level: Level, hours: float) -> float:
    """The life up to which a look on the clock sees the level. The look is no inspection of its own."""
    life, every = _life_by(problem, level, hours) * (1 + 1e-12), problem.lab.inspect_every
    if life >= level.runout:
        return level.runout
    return math.floor(life / every + 1e-9) * every if every else _life_by(problem, level, hours)


def _life_by(problem: Problem, level: Level, hours: float) -> float:
    return float(hours / (problem.lab.calendar * problem.lab.pace(level.load)))


@dataclass(frozen=True, eq=False)
class Course:
    """Tests of any product, fitted with the model and the planning values that the study trusts.

    The draws of a level hold its specimens stage by stage. Arrays have a row for each look and the end.
    """

    problem: Problem
    plan: LifeTest
    product: Product
    draws: Draws
    near: "Course | None" = None  # of much the same tests, from whose fits the climb is shorter
    lives: list[Lives] | None = None  # in place of the product's at each load, as in a replay of the spectrum

    def statistics(self, rule: str, demand: float = 0.0, marks: tuple[float, float] = ANY_ROOT) -> Array:
        """Beyond the lowest and the highest of the `marks` they need only be on the right side."""
        nothing_seen, judges = np.full(self.draws.iterations, -np.inf), self.judges
        if RULES[rule].never_below_normal:  # the other rules share their work
            judges = [judge and judge.near_marks(*marks) for judge in judges]
        return np.stack([RULES[rule].statistic(judge, demand) if judge else nothing_seen for judge in judges])

    def outcomes(self, marks: Marks) -> Array:
        """`marks.folded` of the statistics under the study's rule. Tests that have ended are not fitted again."""
        paths, course = np.full((self.plan.looks, self.draws.iterations), -np.inf), self
        going = np.arange(self.draws.iterations)
        for look, path in enumerate(paths):
            if len(going) and (judge := course.judge(look)):
                path[going] = RULES[self.problem.rule].statistic(judge.near_marks(*marks.span(look)), 0.0)
                if look < len(paths) - 1:
                    going = going[~marks.decides(look, path[going])]
                    course = replace(self, product=self.product.columns(going), draws=self.draws.columns(going))
        return marks.folded(paths)

    def failures(self) -> Array:
        return np.stack([sum(run.failed.sum(axis=0) for run in self._seen(look)) for look in range(self.plan.looks)])

    def effort(self) -> tuple[Array, Array]:
        """Cost and hours by each look. A stage starts when the one before has ended, and a load is set up once."""
        problem, spent, loads = self.problem, [], set()
        for hours in self._clock:
            for runs in self._stages:
                levels = [run.level for run in runs]
                times = [
                    np.minimum(run.times, _life_by(problem, run.level, hours)) if hours < math.inf else run.times
                    for run in runs
                ]
                order = mildest_first(levels, problem.product)
                cost, duration = cost_and_hours(levels, times, problem.lab, problem.prices, order)
                again = len(levels) - len({level.load for level in levels} - loads)
                if len(self._stages) > 1:
                    cost = cost - problem.prices.fixed(0, again)
                    loads |= {level.load for level in levels}
                spent.append((cost, duration))
        cost, duration = np.stack(spent, axis=1)
        return (cost.cumsum(axis=0), duration.cumsum(axis=0)) if len(self._stages) > 1 else (cost, duration)

    def timetable(self, iteration: int) -> list[Batch]:
        """Of one test that runs every stage."""
        batches: list[Batch] = []
        for stage, (part, runs) in enumerate(zip(self.plan.parts, self._stages, strict=True)):
            used, levels = [at for at, level in enumerate(part) if level.specimens], [run.level for run in runs]
            start, order = max((batch.end for batch in batches), default=0.0), mildest_first(levels, self.product)
            batches += [
                replace(batch, level=used[batch.level], start=start + batch.start, end=start + batch.end, stage=stage)
                for batch in timetable(levels, [run.times for run in runs], self.problem.lab, iteration, order)
            ]
        return batches

    @once
    def judges(self) -> list[Judge | None]:
        return [self.judge(look) for look in range(self.plan.looks)]

    def judge(self, look: int) -> Judge | None:
        """None before the first inspection."""
        problem, runs, near = self.problem, self._seen(look), self.near and self.near.judges[look]
        if not runs:
            return None
        loads = np.array([run.level.load for run in runs])
        specimens = np.array([run.level.specimens for run in runs])
        knowledge, field, fits = problem.knowledge_at(loads), problem.product.field_modes, []
        for place, index in enumerate(field):
            true, planned = self.product.modes[index], problem.product.modes[index]
            frame = Frame.around(true, planned, knowledge[index], loads, specimens)
            sample = observe(runs, replace(frame, misses=self.draws.misses[index]), index, quickly=True)
            fits.append(fit_sample(sample, near=near and near.fits[place]))
        requirement = problem.requirement
        return Judge(tuple(fits), tuple(requirement.damages[index] for index in field), requirement.reliability)

    @property
    def _clock(self) -> tuple[float, ...]:
        return (*(self.plan.stages.looks if self.plan.stages else ()), math.inf)

    @once
    def _stages(self) -> list[list[LevelRun]]:
        return [[run for run in runs if run] for runs in self._parts]

    @once
    def _parts(self) -> list[list[LevelRun | None]]:
        starts = np.cumsum([[0] * len(self.plan.levels), *(self._sizes(part) for part in self.plan.parts)], axis=0)
        return [
            [self._run(at, level, first[at]) if level.specimens else None for at, level in enumerate(part)]
            for part, first in zip(self.plan.parts, starts, strict=False)
        ]

    @staticmethod
    def _sizes(levels: Sequence[Level]) -> list[int]:
        return [level.specimens for level in levels]

    def _seen(self, look: int) -> list[LevelRun]:
        """The results that a look has."""
        if look < len(self._clock) - 1:
            cut = [lives_at_look(self.problem, level, self._clock[look]) for level in self.plan.levels]
            levels = enumerate(zip(self.plan.levels, cut, strict=True))
            return [self._run(at, replace(level, runout=life)) for at, (level, life) in levels if life > 0]
        seen: list[LevelRun] = []
        for at, level in enumerate(self.plan.levels):
            runs = [run for part in self._parts[: look + 1] if (run := part[at])]
            if len(runs) > 1 and not level.group and not level.failures:  # one sample, which is fitted faster
                runs = [self._run(at, replace(level, specimens=sum(run.level.specimens for run in runs)))]
            seen += runs
        return seen

    def _run(self, at: int, level: Level, first: int = 0) -> LevelRun:
        lives = self.lives or self.product.lives(level.load)
        errors = [drawn[first : first + level.specimens] for drawn in self.draws.errors[at][: len(lives)]]
        return LevelRun.of(level, lives, errors, self.problem.lab.inspect_every)
