"""Learns from simulated staged plans how the joint normal law errs, as `Correction` does for plans without stages."""

import numpy as np
from scipy import special

from ...models.arrays import Array
from ...objectives.success.score import Score
from ..space.genes import LOAD, SPECIMENS
from ..space.stagings import GIVEN_UP, LOOKS, ON_CLOCK, SPENT, WHEN, percentages
from ..surrogate.candidates import Figures
from ..surrogate.goals import probit
from ..surrogate.staged_candidates import StagedCandidates
from .correction import in_probits, nearness

_SURELY = 2.3  # a probit, above which it is of no account by how much a better product passes
_UNSHARED = 1.6  # plans that are cut differently share few of their errors
_EFFORT = ("cost", "cost_upper", "hours", "hours_upper")
_EFFORT_NOISE, _RISK_NOISE = 0.02, 0.04


class StagedCorrection:
    def __init__(self, simulated: StagedCandidates, scores: list[Score], found: Figures) -> None:
        rough, self._traits = simulated.figures, _traits(simulated)
        near, floor = _kernel(self._traits, self._traits), 4 / scores[0].iterations

        def weights(errors: Array, noise: Array | float) -> Array:
            return np.linalg.solve(near + np.diag(np.broadcast_to(noise, len(errors)) ** 2 + 1e-5), errors)

        def logs(figures: Figures, name: str) -> Array:
            return np.log(np.maximum(getattr(figures, name), 1e-300))

        errors = np.maximum([[score.standard_error, score.better_error] for score in scores], floor).T
        better = np.minimum(probit(found.better), _SURELY) - np.minimum(probit(rough.better), _SURELY)
        log_risk = np.log(np.maximum(found.risk, 0.5))
        self._risk = float(log_risk.mean()) if found.risk.any() else -np.inf
        self._weights = np.column_stack(
            [
                weights(probit(found.merit) - probit(rough.merit), in_probits(_UNSHARED * errors[0], found.merit)),
                weights(better, in_probits(errors[1], found.better)),
                weights(log_risk - log_risk.mean(), _RISK_NOISE),
                *(weights(logs(found, name) - logs(rough, name), _EFFORT_NOISE) for name in _EFFORT),
            ]
        )

    def __call__(self, candidates: StagedCandidates) -> Figures:
        rough = candidates.figures
        merit, better, risk, *efforts = (_kernel(_traits(candidates), self._traits) @ self._weights).T
        effort = {name: getattr(rough, name) * np.exp(error) for name, error in zip(_EFFORT, efforts, strict=True)}
        for name in ("cost_upper", "hours_upper"):  # looks on the clock leave the whole test as it was
            effort[name] = np.where(candidates.stagings[ON_CLOCK], getattr(rough, name), effort[name])
        return rough._replace(
            merit=special.ndtr(probit(rough.merit) + merit),
            better=np.where(rough.better == 1, 1.0, special.ndtr(probit(rough.better) + better)),
            risk=np.exp(self._risk + risk),
            **effort,
        )


def _traits(candidates: StagedCandidates) -> Array:
    """Scaled so that plans one unit apart err in rather different ways."""
    stagings, figures, (failures, fewest) = candidates.stagings, candidates.figures, candidates.first_failures
    shares, plain, specimens = percentages(stagings) / 100, candidates.traits, candidates.genes[SPECIMENS].sum(axis=0)
    mildest = candidates.genes[LOAD, candidates.levels - 1, np.arange(len(candidates))]
    traits = [
        1.5 * stagings[ON_CLOCK] - 0.75,
        (stagings[LOOKS] - 2) / 2,
        candidates.levels / 2 - 1,
        0.7 * (candidates.stops > 0),
        probit(figures.merit) / 2 - 0.4,
        6 / np.sqrt(failures) - 1.5,
        2 / fewest - 0.5,
        2 * shares[WHEN, 0] - 0.8,
        shares[SPENT, 0] - 0.4,
        4 * shares[GIVEN_UP].max(axis=0) - 0.4,
        2 * plain.failures / specimens - 1.5,
        2 * (mildest + 1) / (candidates.genes[LOAD, 0] + 1) - 0.7,
        1.5 * (1 - figures.better),
    ]
    return np.stack(traits, axis=1)


def _kernel(first: Array, second: Array) -> Array:
    return 0.01 + 0.002 * (first @ second.T) + 0.0007 * nearness(first, second)
