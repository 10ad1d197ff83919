"""The search among staged life tests. It starts from all that the search without stages has learned.

Plans and their stagings evolve on the joint normal law of the looks. The leaders are simulated, which corrects that
surrogate for the next round, and the picks are then settled like any others.
"""

from dataclasses import replace

import numpy as np
from scipy import special

from ...models.arrays import Array
from ...models.testing.plan import Plan, SuccessRun
from ...objectives.success.score import Score
from ..settings import REACH
from ..space.genes import MOST_SPECIMENS
from ..space.stagings import LOOKS, ON_CLOCK, moved, usual_stagings
from ..surrogate.candidates import Candidates, Figures, keys_of
from ..surrogate.goals import MISSED, Goal, probit
from ..surrogate.polish import Neighbourhood
from ..surrogate.staged_candidates import StagedCandidates, in_stages, offspring, together
from ..surrogate.staged_runs import staged_runs
from .refinement import Quest, Refinement
from .rescorer import Rescorer
from .staged_correction import StagedCorrection

_STARTS = 500
_ROUNDS, _GENERATIONS = 3, 5
_OFFSPRING = 40
_POOL = 40  # for each slack
_SLACKS = (0.0, 0.015, -0.015, 0.04, -0.04)  # how far the figures may still be off
_ON_FRONT = 7
_ANCHORS = 3
_CLOSE = 0.03  # of the cost or the duration
_RUNGS = (-0.009, -0.004, 0.001, 0.005, 0.01, 0.018, 0.03)


def score_staged_tests(
    elites: Candidates, plain: Refinement, neighbourhood: Neighbourhood, rescorer: Rescorer, goals: list[Goal]
) -> list[Plan]:
    """Those that may stand on the front or be picked, with fresh scores."""
    space, search = neighbourhood.space, StagedRefinement(rescorer, neighbourhood, plain)
    stagings = usual_stagings(space.problem, space.settings.stages, space.settings.target)
    starts = elites[:: len(elites) // _STARTS + 1]
    every = np.repeat(np.arange(len(starts)), stagings.shape[1])
    pool = in_stages(space, starts[every], np.tile(stagings, len(starts)), plain.corrected)
    if not len(pool):
        return []

    # The best plan is not held to the target, so lighter scores serve to find it.
    quests = [Quest(goal, pool, decisive=goal.kind != "best") for goal in goals]
    wide = replace(goals[0], kind="cheapest", cost=REACH * goals[0].cost)
    reached = pool.figures.merit[replace(wide, target=0.0).loss(pool.figures) < MISSED]
    chances = np.linspace(0.4, 0.99, _ON_FRONT) * reached.max() if len(reached) else ()
    front = [Quest(replace(wide, target=float(chance)), pool, roams=False) for chance in chances]
    search.explore([*quests, *front])
    winners = [score.plan for quest in quests if (score := search.settle(quest))]
    rescorer.report(winners, decisive=True)  # or chance alone could keep the best from being picked
    leaders = together([search.leaders(quest, 1, MISSED) for quest in front]).plans(space)
    anchors = [plan for plan in rescorer.reported if plan.stages and not rescorer.flawed(rescorer.reported[plan])]
    return [score.plan for score in rescorer.report([*winners, *leaders, *anchors])]


def score_staged_runs(rescorer: Rescorer, plain: list[Plan], goals: list[Goal]) -> list[Plan]:
    """The success runs that come nearest to each goal, cut into stages."""
    problem, runs = rescorer.problem, [plan for plan in plain if isinstance(plan, SuccessRun)]
    figures, most = rescorer.figures(rescorer.report(runs)), problem.lab.max_specimens or MOST_SPECIMENS
    leaders = [runs[int(goal.loss(figures).argmin())] for goal in goals] if runs else []
    # A second chance lets a run that falls a little short reach the target.
    short = [run for run, merit in zip(runs, figures.merit, strict=True) if merit < rescorer.settings.target]
    leaders += sorted(short, key=lambda run: rescorer.reported[run].merit)[-1:]
    cut = [each for run in dict.fromkeys(leaders) for each in staged_runs(problem, run, rescorer.settings.stages, most)]
    screened = rescorer.figures(rescorer.screen(cut))
    columns = {int(column) for goal in goals if cut for column in np.argsort(goal.loss(screened), kind="stable")[:3]}
    return [score.plan for score in rescorer.report(cut[column] for column in sorted(columns))]


class StagedRefinement(Refinement):
    """Quests that do not roam only fill the front, and get less effort."""

    def __init__(self, rescorer: Rescorer, neighbourhood: Neighbourhood, plain: Refinement) -> None:
        super().__init__(rescorer, neighbourhood)
        self._plain, self._generator = plain, np.random.default_rng([rescorer.settings.seed, 1])
        self._tried, self._learned = together([]), None
        self._offset = 0.0

    def simulate(self, candidates: Candidates) -> None:
        self._tried = together([self._tried, candidates])
        if len(self._tried):
            scores = self._rescorer.screen(self._tried.plans(self._space))
            self._learned = StagedCorrection(self._tried, scores, self._rescorer.screened(scores))

    def corrected(self, candidates: Candidates) -> Figures:
        assert isinstance(candidates, StagedCandidates)
        figures = self._learned(candidates) if self._learned else candidates.figures
        return figures._replace(merit=special.ndtr(probit(figures.merit) + self._offset))

    def settle(self, quest: Quest) -> Score | None:
        """The short simulations share much of their error. A long one shows it, and the quest then aims anew.

        The surrogate is surest of what a change of the staging alone does. So that takes the last step to the target.
        """
        ladders, anchored = [], []
        for anchor in range(_ANCHORS * quest.decisive):
            leader = self.leaders(quest, 1)
            if anchor == _ANCHORS - 1 and ladders:  # the last goes to another family of plans, if one comes close
                rivals = replace(quest, pool=quest.pool[~np.isin(quest.pool.families, anchored)])
                leader = self.leaders(rivals, 1, min(entry[0] for entry in ladders) + _CLOSE)
            if not len(leader):
                break
            anchored.append(leader.families[0])
            (score,) = self._rescorer.report(leader.plans(self._space), decisive=True)
            self._offset += float(probit(score.merit) - probit(self.corrected(leader).merit[0]))
            if self._rescorer.check_corner(score) and self._rescorer.watch(score):
                self.simulate(leader)
                self.explore([quest])
                continue
            if not self._rescorer.flawed(score) and score.within_budget and not score.borderline:
                ladder = replace(quest, pool=self._ladder(together([leader]), quest.goal))
                ladders.append((self.least_loss(ladder), self._offset, ladder))
            self._evolved(together([quest.pool]), [quest])
        if ladders:
            _, self._offset, ladder = min(ladders, key=lambda entry: entry[0])
            if (winner := super().settle(ladder)) and not self._rescorer.flawed(winner):
                return winner
        return super().settle(quest)

    def _ladder(self, plan: StagedCandidates, goal: Goal) -> StagedCandidates:
        """The plan, and its best staging for each of a few steps of P_ts around the target."""
        rungs, steps = plan, [replace(goal, target=goal.target + step) for step in _RUNGS]
        for _ in range(2 * _GENERATIONS):
            parents = rungs[np.arange(len(steps) * _OFFSPRING) % len(rungs)]
            stagings = moved(parents.stagings, self._generator)
            pool = together([rungs, in_stages(self._space, parents.plain, stagings, self._plain.corrected)])
            figures = self.corrected(pool)
            rungs = pool[np.unique([step.loss(figures).argmin() for step in steps])]
        return together([plan, rungs])

    def explore(self, quests: list[Quest]) -> None:
        pool = together([quest.pool for quest in quests])
        for round_ in range(_ROUNDS):
            pool = self._evolved(pool, quests)
            # At first each kind of staging gets its chance, and the front shows the errors far from the target.
            counts = [(3 if round_ else 4) if quest.roams else int(round_ == 0) for quest in quests]
            self.simulate(together([self.leaders(*each, new=True) for each in zip(quests, counts, strict=True)]))
        self._evolved(pool, quests)

    def leaders(self, quest: Quest, count: int, worst: float = MISSED + 0.1, new: bool = False) -> Candidates:
        """One from each choice of loads, censoring and kind of staging."""
        pool = together([quest.pool])
        losses = quest.goal.loss(self.corrected(pool))
        order = np.argsort(losses, kind="stable")[: np.count_nonzero(losses < worst)]
        pool = pool[order[~np.isin(pool.keys[order], self._tried.keys)] if new else order]
        return pool[_firsts(keys_of(_kinds(pool), pool.genes[:1]))[:count]]

    def _evolved(self, pool: StagedCandidates, quests: list[Quest]) -> StagedCandidates:
        for generation in range(_GENERATIONS + 1):
            figures = self.corrected(pool)
            kept, parents = zip(*(_fittest(quest, pool, figures) for quest in quests), strict=True)
            if generation == _GENERATIONS:
                for quest, own in zip(quests, kept, strict=True):
                    quest.pool = pool[own]
                break
            plans, stagings = offspring(self._space, pool[np.concatenate(parents)], _OFFSPRING, self._generator)
            born = in_stages(self._space, plans, stagings, self._plain.corrected)
            pool = together([pool[np.unique(np.concatenate(kept))], born])
        return pool


def _fittest(quest: Quest, pool: StagedCandidates, figures: Figures) -> tuple[Array, Array]:
    """The columns to keep, and those to breed from. The best of each kind stays, since it may yet catch up."""
    slacks = _SLACKS if quest.roams else _SLACKS[:1]
    orders = [np.argsort(quest.goal.loosened(slack).loss(figures), kind="stable") for slack in slacks]
    of_kinds = orders[0][_firsts(_kinds(pool)[orders[0]])]
    parents = [orders[0][:2], of_kinds[1:3], *(order[:1] for order in orders[1:])] if quest.roams else [orders[0][:1]]
    return np.unique(np.concatenate([of_kinds, *(order[:_POOL] for order in orders)])), np.concatenate(parents)


def _kinds(pool: StagedCandidates) -> Array:
    return (pool.families * 2 + pool.stagings[ON_CLOCK]) * 4 + pool.stagings[LOOKS]


def _firsts(keys: Array) -> Array:
    return np.sort(np.unique(keys, return_index=True)[1])
