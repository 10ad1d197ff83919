"""Learns from simulated plans how the surrogate errs, and corrects its figures for all the others.

The error in each figure, as a probit or a logarithm, is a Gaussian process over a few traits of a plan. The
correction only decides which plans are simulated next. No corrected figure is reported.
"""

from collections.abc import Callable

import numpy as np
from scipy import special

from ...models.arrays import Array
from ...models.testing.stopping import STOPPINGS
from ...objectives.success.score import Score
from ..space.genes import LOAD, SPECIMENS, STOP, Space
from ..surrogate.candidates import Candidates, Figures
from ..surrogate.goals import probit

_SURELY = 2.3  # a probit
_COMMON_NUMBERS = 0.6  # the share of a standard error that is left between two plans that share random numbers


class Correction:
    def __init__(self, space: Space, simulated: Candidates, scores: list[Score], found: Figures) -> None:
        self._space, rough = space, simulated.figures
        self._chance_traits, self._lab_traits = _traits(space, simulated)
        near, iterations = _chance_kernel(self._chance_traits, self._chance_traits), scores[0].iterations

        def weights(errors: Array, noise: Array) -> Array:
            return np.linalg.solve(near + np.diag(noise**2 + 1e-5), errors)

        errors = np.array([max(score.standard_error, 2 / iterations) for score in scores])
        merit = weights(probit(found.merit) - probit(rough.merit), in_probits(errors, found.merit))
        # Where a better product passes almost surely, by how much is of no account.
        errors = np.array([max(score.better_error, 4 / iterations) for score in scores])
        gap = np.minimum(probit(found.better), _SURELY) - np.minimum(probit(rough.better), _SURELY)
        better = weights(gap, in_probits(errors, found.better))
        log_risk = np.log(np.maximum(found.risk, 0.5))
        self._risk = float(log_risk.mean()) if found.risk.any() else -np.inf
        self._weights = np.column_stack([merit, better, weights(log_risk - log_risk.mean(), 0 * log_risk + 0.04)])

        ratios = np.stack(
            [np.log(np.maximum(a, 1e-300) / np.maximum(b, 1e-300)) for a, b in zip(found[1:5], rough[1:5], strict=True)]
        )
        known = _lab_kernel(self._lab_traits, self._lab_traits) + 2e-3 * np.eye(len(scores))
        self._lab_weights = np.linalg.solve(known, ratios.T)

    def __call__(self, candidates: Candidates) -> Figures:
        rough = candidates.figures
        chance_traits, lab_traits = _traits(self._space, candidates)
        merit, better, risk = _predicted(_chance_kernel, chance_traits, self._chance_traits, self._weights)
        factors = np.exp(_predicted(_lab_kernel, lab_traits, self._lab_traits, self._lab_weights))
        cost, cost_upper, hours, hours_upper = (
            figure * factor for figure, factor in zip(rough[1:5], factors, strict=True)
        )
        hours, hours_upper = (
            np.where(_ends_at_runout(self._space, candidates, figure), figure, corrected)
            for figure, corrected in ((rough.hours, hours), (rough.hours_upper, hours_upper))
        )
        return rough._replace(
            merit=special.ndtr(probit(rough.merit) + merit),
            cost=cost,
            cost_upper=cost_upper,
            hours=hours,
            hours_upper=hours_upper,
            better=np.where(rough.better == 1, 1.0, special.ndtr(probit(rough.better) + better)),
            risk=np.exp(self._risk + risk),
        )


def in_probits(errors: Array, chances: Array) -> Array:
    return _COMMON_NUMBERS * errors * np.sqrt(2 * np.pi) * np.exp(probit(chances) ** 2 / 2)


def _traits(space: Space, candidates: Candidates) -> tuple[Array, Array]:
    """Scaled so that plans one unit apart err in rather different ways."""
    lab, figures, traits = space.problem.lab, candidates.figures, candidates.traits
    columns, lowest = np.arange(len(candidates)), candidates.levels - 1
    load, specimens, _ = candidates.genes[:, lowest, columns].astype(float)
    total = candidates.genes[SPECIMENS].sum(axis=0)
    stops = [candidates.stops == kind for kind in range(1, len(STOPPINGS))]
    shared = [*stops, candidates.levels / 3, 1.5 * traits.failures / total]
    z, few, fewest = probit(figures.merit), 1 / np.sqrt(traits.failures), 1 / np.maximum(traits.fewest_failures, 0.5)
    advantage = np.clip(traits.null_advantage, -1, 1)
    chance = [z / 2, 6 * few, 4 * fewest, 4 * advantage, 3 * z * few, 2 * z * fewest, 2 * z * advantage]
    if len(space.problem.product.modes) > 1:
        rare = 1 / np.sqrt(1 + traits.rarest_failures)
        chance += [
            6 * rare,
            3 * z * rare,
            3 * load / len(space.cells),
            3 * candidates.genes[LOAD, 0] / len(space.cells),
        ]
    if lab.inspect_every is not None:
        chance += [2 * traits.early, 2 * traits.early**8]
    if space.settings.better_life > 1:
        chance.append(0.6 * (1 - figures.better))

    rounds = np.ceil(specimens / lab.slots) / min(lab.rig_limit, 1e6)
    spread = np.log(np.maximum(figures.hours_upper, 1e-300) / np.maximum(figures.hours, 1e-300))
    phase = 2 * np.pi * rounds
    in_step = (rounds > 1) * np.exp(-rounds / 8) / 2  # with few rounds, the last one matters
    lab_traits = [
        np.log1p(rounds),
        6 * spread,
        np.log(total),
        3 * load / len(space.cells),
        in_step * np.cos(phase),
        in_step * np.sin(phase),
    ]
    lab_traits += [np.log(candidates.genes[SPECIMENS, 0]) / 2, 3 * candidates.genes[LOAD, 0] / len(space.cells)]
    return np.stack([*chance, *shared, specimens / total], axis=1), np.stack([*lab_traits, *shared], axis=1)


def nearness(first: Array, second: Array) -> Array:
    exponent = first @ second.T
    exponent -= (first * first).sum(axis=1)[:, None] / 2
    exponent -= (second * second).sum(axis=1) / 2
    return np.exp(exponent, out=exponent)


def _predicted(kernel: Callable[[Array, Array], Array], traits: Array, known: Array, weights: Array) -> Array:
    """With a row for each figure. In slices, so that the kernel stays in the processor's cache."""
    return np.vstack([kernel(traits[at : at + 256], known) @ weights for at in range(0, max(len(traits), 1), 256)]).T


def _chance_kernel(first: Array, second: Array) -> Array:
    return 0.01 * (1 + first @ second.T) + 0.003 * nearness(first, second)


def _lab_kernel(first: Array, second: Array) -> Array:
    near = nearness(first, second)
    sharp = near * near
    sharp *= sharp
    return 0.3 + near + 0.3 * sharp * sharp


def _ends_at_runout(space: Space, candidates: Candidates, hours: Array) -> Array:
    """Such a duration is exact, and often the time budget itself."""
    runouts = space.runouts.take(candidates.genes[STOP], mode="clip")
    lab = space.problem.lab
    rounds = hours / (runouts * lab.pace(space.loads.take(candidates.genes[LOAD], axis=0)) * lab.calendar)
    whole = (np.abs(rounds - np.round(rounds)) < 1e-7) & (rounds > 0.5) & (candidates.genes[SPECIMENS] > 0)
    return np.array([stopping.by_clock for stopping in STOPPINGS.values()])[candidates.stops] & whole.any(axis=0)
