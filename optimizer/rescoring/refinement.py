"""A closer look around the budget and the target, where the picks are decided.

Each round corrects the surrogate by all that has been simulated, searches on with the corrected figures, and
simulates what then looks best. A plan that the schedule puts over budget thus teaches the correction, and its
neighbour within budget takes its place.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ...models.arrays import Array
from ...objectives.success.score import Score
from ..space.genes import STOP
from ..surrogate.candidates import Candidates, Figures, joined, keys_of
from ..surrogate.goals import MISSED, Goal, probit
from ..surrogate.polish import Neighbourhood
from .correction import Correction
from .rescorer import Rescorer

_ROUNDS = 3
_POOL = 480
_MOST_CORRECTED = 10_000
_CENTRES = 8
_MOST_ATTEMPTS = 7
_WIDE = (0.0, 0.02, -0.02, 0.05, -0.05, 0.1, -0.1, 0.2)  # how far the limits may be off before any correction
_NARROW = (0.0, 0.01, -0.01, 0.025, -0.025, 0.05, -0.05, -0.1)
_LOADS_ONLY = np.array([1, 0, 0])[:, None, None]


@dataclass(eq=False)
class Quest:
    """One plan that is wanted, and the candidates for it."""

    goal: Goal
    pool: Candidates
    decisive: bool = False  # it gets all iterations
    roams: bool = True  # whether the neighbours of its candidates are candidates too
    levels: int | None = None


class Refinement:
    def __init__(self, rescorer: Rescorer, neighbourhood: Neighbourhood) -> None:
        self._rescorer, self._neighbourhood, self._space = rescorer, neighbourhood, neighbourhood.space
        self.simulated = joined([])
        self._correction: Correction | None = None

    def simulate(self, candidates: Candidates) -> None:
        self.simulated = joined([self.simulated, candidates]).distinct()
        if len(self.simulated):
            scores = self._rescorer.screen(self.simulated.plans(self._space))
            self._correction = Correction(self._space, self.simulated, scores, self._rescorer.screened(scores))

    def corrected(self, candidates: Candidates) -> Figures:
        return self._correction(candidates) if self._correction else candidates.figures

    def least_loss(self, quest: Quest) -> float:
        return float(quest.goal.loss(self.corrected(quest.pool)).min(initial=np.inf))

    def explore(self, quests: list[Quest]) -> None:
        for quest in quests:
            figures = self.corrected(quest.pool) if len(quest.pool) <= _MOST_CORRECTED else quest.pool.figures
            quest.pool = quest.pool[_promising(quest.goal, figures, 3 * _POOL, _WIDE)]
        roaming = [quest for quest in quests if quest.roams]
        for _ in range(_ROUNDS):
            expected = {quest: np.stack(self.corrected(quest.pool)) for quest in quests}
            for _ in range(2):
                leaders = (
                    _ranked(quest, expected[quest])[: _CENTRES if quest.decisive else _CENTRES // 2]
                    for quest in roaming
                )
                found = self._neighbourhood.around(joined(list(leaders)).distinct())
                figures = np.stack(self.corrected(found))
                for quest in roaming:
                    own = ~np.isin(found.keys, quest.pool.keys) & (found.levels == (quest.levels or found.levels))
                    pool, known = joined([quest.pool, found[own]]), np.hstack([expected[quest], figures[:, own]])
                    keep = _promising(quest.goal, Figures(*known), _POOL, _NARROW)
                    quest.pool, expected[quest] = pool[keep], known[:, keep]
            self.simulate(joined([self._worth_simulating(quest, expected[quest]) for quest in quests]))

    def settle(self, quest: Quest) -> Score | None:
        """Scores the leading candidates afresh until the goal is met and nothing better is in sight.

        Each fresh score shows how far the corrected figures are off just there, and so moves the next choice.
        """
        winner = self._settled(quest)
        if winner and quest.roams and self._rescorer.watch(winner):  # the correction must first learn who has that flaw
            self.simulate(joined([]))
            self.explore([quest])
            return self._settled(quest) or winner
        return winner

    def _settled(self, quest: Quest) -> Score | None:
        pool, goal = quest.pool, quest.goal
        predicted, tried = self.corrected(pool), np.zeros(len(pool), dtype=bool)
        expected, winner, lowest = predicted, None, MISSED
        rivals = quest.decisive * (2 if goal.kind == "best" else 1)
        for attempt in range(_MOST_ATTEMPTS if len(pool) else 0):
            # After a few misses, aim well inside the limits.
            aim = goal.loosened(-0.004 * max(attempt - 1, 0) ** 2) if winner is None else goal
            if winner and self._rescorer.flawed(winner):
                aim = replace(goal, margin=0.02 * attempt)
            losses = np.where(tried, np.inf, aim.loss(expected))
            if losses.min() >= MISSED and winner is None:
                losses = np.where(tried, np.inf, goal.loss(expected))
            column = int(losses.argmin())
            if winner is None:
                if losses[column] > MISSED + 0.02:
                    break
            elif losses[column] >= lowest - (0.004 if quest.decisive else 0.015):
                if goal.kind != "best":  # a clearly better plan gets its chance if it falls short only within the noise
                    hopeful = replace(goal, target=goal.target - 1.5 * winner.standard_error)
                    losses = np.where(tried, np.inf, hopeful.loss(expected))
                    column = int(losses.argmin())
                if not rivals or losses[column] >= (MISSED if goal.kind == "best" else lowest - 0.01):
                    break
                rivals -= 1
            tried[column] = True
            if goal.kind == "best":  # a rival that differs only in its stops would tell nothing new
                tried |= _alike(pool, column) & (
                    np.abs(predicted.cost_upper / predicted.cost_upper[column] - 1) < 0.002
                )
            (score,) = self._rescorer.report(pool[[column]].plans(self._space), quest.decisive)
            if quest.decisive and quest.roams and goal.loss(self._rescorer.figures([score]))[0] < lowest:
                self._rescorer.check_corner(score)
            found = self._rescorer.figures([score])
            loss = float(goal.loss(found)[0])
            if loss < lowest and not (quest.decisive and score.borderline):
                winner, lowest = score, loss
            expected = _shifted(predicted, column, found, pool.figures.hours_upper == predicted.hours_upper)
        return winner

    def _worth_simulating(self, quest: Quest, expected: Array) -> Candidates:
        """The leaders, one from each choice of loads and censoring, so that the look stays wide."""
        pool = _ranked(quest, expected, worst=MISSED + 0.1)
        pool = pool[~np.isin(pool.keys, self.simulated.keys)]
        firsts = np.unique(keys_of(pool.families, pool.genes * _LOADS_ONLY), return_index=True)[1]
        return pool[np.sort(firsts)[: 3 if quest.decisive else 1]]


def _alike(pool: Candidates, column: int) -> Array:
    """Those with the same loads and specimens."""
    return (pool.genes[:STOP] == pool.genes[:STOP, :, [column]]).all(axis=(0, 1)) & (pool.stops == pool.stops[column])


def _ranked(quest: Quest, expected: Array, worst: float = np.inf) -> Candidates:
    losses = quest.goal.loss(Figures(*expected))
    return quest.pool[np.argsort(losses, kind="stable")[: np.count_nonzero(losses < worst)]]


def _promising(goal: Goal, figures: Figures, count: int, slacks: tuple[float, ...]) -> Array:
    """The best columns under limits a little wider and narrower too, since the figures may still be that far off."""
    each = count // len(slacks)
    if len(figures.merit) <= count:
        return np.arange(len(figures.merit))
    return np.unique([np.argpartition(goal.loosened(slack).loss(figures), each)[:each] for slack in slacks])


def _shifted(predicted: Figures, column: int, found: Figures, exact_hours: Array) -> Figures:
    """All figures moved by the error that one plan has shown."""

    def chance(name: str) -> Array:
        values = getattr(predicted, name)
        return special.ndtr(probit(values) + probit(getattr(found, name)) - probit(values[column]))

    def scaled(name: str) -> Array:
        values = getattr(predicted, name)
        return values * (getattr(found, name) / values[column] if values[column] and getattr(found, name) else 1.0)

    return predicted._replace(
        **{name: scaled(name) for name in ("cost", "cost_upper", "hours", "risk")},
        merit=chance("merit"),
        hours_upper=np.where(exact_hours, predicted.hours_upper, scaled("hours_upper")),
        better=np.where(predicted.better < 1, chance("better"), 1.0) if found.better < 1 else predicted.better,
    )
