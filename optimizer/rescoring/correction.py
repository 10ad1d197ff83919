"""Learns from simulated plans how the surrogate errs, and corrects its figures for all the others.

The errors in probit P_ts, log cost and log duration are each a Gaussian process over a few traits of a plan. The
correction only decides which plans are simulated next. No corrected figure is reported.
"""

import numpy as np
from scipy import special

from ...models.arrays import Array
from ...objectives.success.score import Score
from ..space.genes import LOAD, SPECIMENS, STOP, Space
from ..surrogate.candidates import Candidates, Figures
from ..surrogate.goals import figures_of, probit

_COMMON_NUMBERS = 0.6  # the share of a standard error that is left between two plans that share random numbers


class Correction:
    def __init__(self, space: Space, simulated: Candidates, scores: list[Score]) -> None:
        self._space = space
        rough, found = simulated.figures, figures_of(space.problem, scores)
        self._chance_traits, self._lab_traits = _traits(space, simulated)

        z = probit(found.merit)
        errors = np.array([max(score.standard_error, 2 / score.iterations) for score in scores])
        noise = _COMMON_NUMBERS * errors / (np.exp(-z * z / 2) / np.sqrt(2 * np.pi))
        known = _chance_kernel(self._chance_traits, self._chance_traits) + np.diag(noise**2 + 1e-5)
        self._chance_weights = np.linalg.solve(known, z - probit(rough.merit))

        ratios = np.stack(
            [np.log(np.maximum(a, 1e-300) / np.maximum(b, 1e-300)) for a, b in zip(found[1:5], rough[1:5], strict=True)]
        )
        known = _lab_kernel(self._lab_traits, self._lab_traits) + 2e-3 * np.eye(len(scores))
        self._lab_weights = np.linalg.solve(known, ratios.T)

    def __call__(self, candidates: Candidates) -> Figures:
        rough = candidates.figures
        chance_traits, lab_traits = _traits(self._space, candidates)
        merit = special.ndtr(
            probit(rough.merit) + _chance_kernel(chance_traits, self._chance_traits) @ self._chance_weights
        )
        factors = np.exp(_lab_kernel(lab_traits, self._lab_traits) @ self._lab_weights).T
        cost, cost_upper, hours, hours_upper = (
            figure * factor for figure, factor in zip(rough[1:5], factors, strict=True)
        )
        hours, hours_upper = (
            np.where(_ends_at_runout(self._space, candidates, figure), figure, corrected)
            for figure, corrected in ((rough.hours, hours), (rough.hours_upper, hours_upper))
        )
        return Figures(merit, cost, cost_upper, hours, hours_upper, rough.intricacy, rough.specimens)


def _traits(space: Space, candidates: Candidates) -> tuple[Array, Array]:
    """Scaled so that plans one unit apart err in rather different ways."""
    lab, figures = space.problem.lab, candidates.figures
    columns, lowest = np.arange(len(candidates)), candidates.levels - 1
    load, specimens, _ = candidates.genes[:, lowest, columns].astype(float)
    total = candidates.genes[SPECIMENS].sum(axis=0)
    stop = candidates.families % 3
    shared = [stop == 1, stop == 2, candidates.levels / 3, 1.5 * candidates.failures / total]
    z, few = probit(figures.merit), 1 / np.sqrt(candidates.failures)
    fewest = 1 / np.maximum(candidates.fewest_failures, 0.5)
    chance = [
        z / 2,
        6 * few,
        4 * fewest,
        4 * candidates.null_advantage,
        3 * z * few,
        2 * z * fewest,
        2 * z * candidates.null_advantage,
    ]

    rounds = np.ceil(specimens / lab.slots) / min(lab.rig_limit, 1e6)
    spread = np.log(np.maximum(figures.hours_upper, 1e-300) / np.maximum(figures.hours, 1e-300))
    phase = 2 * np.pi * rounds
    in_step = (rounds > 1) * np.exp(-rounds / 8) / 2  # with few rounds, the last one matters
    lab_traits = [
        np.log1p(rounds),
        6 * spread,
        np.log(total),
        3 * load / len(space.loads),
        in_step * np.cos(phase),
        in_step * np.sin(phase),
    ]
    lab_traits += [np.log(candidates.genes[SPECIMENS, 0]) / 2, 3 * candidates.genes[LOAD, 0] / len(space.loads)]
    return np.stack([*chance, *shared, specimens / total], axis=1), np.stack([*lab_traits, *shared], axis=1)


def _nearness(first: Array, second: Array) -> Array:
    distance = (first * first).sum(axis=1)[:, None] + (second * second).sum(axis=1) - 2 * first @ second.T
    return np.exp(-distance / 2)


def _chance_kernel(first: Array, second: Array) -> Array:
    return 0.01 * (1 + first @ second.T) + 0.003 * _nearness(first, second)


def _lab_kernel(first: Array, second: Array) -> Array:
    near = _nearness(first, second)
    sharp = near * near
    sharp *= sharp
    return 0.3 + near + 0.3 * sharp * sharp


def _ends_at_runout(space: Space, candidates: Candidates, hours: Array) -> Array:
    """Such a duration is exact, and often the time budget itself."""
    runouts = space.runouts.take(candidates.genes[STOP], mode="clip")
    rounds = hours * (space.problem.lab.life_per_hour or 1.0) / runouts
    whole = (np.abs(rounds - np.round(rounds)) < 1e-7) & (rounds > 0.5) & (candidates.genes[SPECIMENS] > 0)
    return (candidates.families % 3 == 0) & whole.any(axis=0)
