"""Which plans are worth re-scoring for the front."""

import numpy as np

from ...models.arrays import Array
from ...objectives.lab import within
from ...objectives.problem import Problem
from ..settings import REACH
from ..space.genes import STOP, Space
from ..surrogate.archive import Archive
from ..surrogate.candidates import Candidates, Figures, appraise, joined
from ..surrogate.goals import MISSED, PLAINNESS, Goal, cost_limit, flaw

_IN_TIME, _OTHER_TIMES = 22, 8
_TO_SPARE = 0.1  # in probits of a better product's P_ts


def front_candidates(space: Space, archive: Archive, goals: list[Goal]) -> tuple[Candidates, Candidates]:
    """A spread along the surrogate's front, and the plans of other kinds that come nearest to it for each goal."""
    front, near = [], []
    for niche in (archive.in_time, *archive.other_times):
        elites = archive.elites(niche)
        front.append(elites[spread(elites.figures, _IN_TIME if niche is archive.in_time else _OTHER_TIMES)])
    if not len(front[0]):  # no plan seems to hold for a better product
        elites = archive.elites(archive.hardiest)
        front.append(elites[spread(elites.figures, _IN_TIME)])
    elites = archive.elites(archive.beyond)
    elites = elites[~within(elites.figures.hours_upper, space.problem.budget.hours)]
    front.append(elites[spread(elites.figures, _OTHER_TIMES)])
    for niche in archive.near_front:
        elites = archive.elites(niche)
        for goal in goals if len(elites) else ():
            loss = goal.loss(elites.figures)
            near += [elites[[int(loss.argmin())]]] if goal.kind != "fastest" and loss.min() < MISSED else []
    return _plainer(space, joined(front)), _plainer(space, joined(near))


def sound_front(space: Space, candidates: Candidates, figures: Figures) -> Candidates:
    """A spread along the front of those that are sound by these figures, within the time budget."""
    sound = np.flatnonzero(flaw(figures, space.settings.target, _TO_SPARE) == 0)
    sound = sound[cheapest_for_each_chance(space.problem, figures.columns(sound), space.problem.budget.hours)]
    return candidates[sound[spread(figures.columns(sound), _IN_TIME)]]


def outline(archive: Archive) -> Figures:
    """Of the front within the time budget, as it stands."""
    elites = archive.elites(archive.in_time)
    elites = elites if len(elites) else archive.elites(archive.hardiest)
    return elites[spread(elites.figures, _IN_TIME)].figures


def _plainer(space: Space, candidates: Candidates) -> Candidates:
    """Without the run-outs that save next to nothing."""
    found = []
    for family, genes in candidates.by_family():
        before = appraise(space, family, genes)[0].figures
        for level in range(family.levels) if family.stopping.by_clock else ():
            plain = genes.copy()
            plain[STOP, level] = space.no_runout
            after, breach = appraise(space, family, plain)
            same = (after.figures.cost <= before.cost * (1 + PLAINNESS)) & (
                after.figures.merit >= before.merit - PLAINNESS
            )
            genes = np.where(
                same & (breach == 0) & within(after.figures.hours_upper, before.hours_upper * (1 + PLAINNESS)),
                plain,
                genes,
            )
        found.append(appraise(space, family, genes)[0])
    return joined(found).distinct()


def spread(figures: Figures, count: int) -> Array:
    """Columns that lie evenly along the curve of P_ts against cost. The plans come by rising P_ts."""
    if len(figures.merit) <= count:
        return np.arange(len(figures.merit))
    steps = np.hypot(*(np.diff(values) / (np.ptp(values) or 1.0) for values in (figures.merit, figures.cost)))
    along = np.concatenate([[0], np.cumsum(steps)])
    return np.unique(np.abs(along - np.linspace(0, along[-1], count)[:, None]).argmin(axis=1))


def cheapest_for_each_chance(problem: Problem, figures: Figures, hours: float) -> Array:
    """The columns on the front of P_ts against cost, within that time and the reach of the budget."""
    usable = np.flatnonzero(
        within(figures.hours_upper, hours) & within(figures.cost_upper, REACH * cost_limit(problem))
    )
    order = usable[np.lexsort((-figures.merit[usable], figures.cost[usable]))]
    merit = np.minimum(figures.merit[order], 0.999)
    return order[merit > np.concatenate([[0], np.maximum.accumulate(merit)[:-1]])] if len(order) else order
