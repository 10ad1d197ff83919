"""Checks of what a fit assumes: a straight line, stresses that act apart, one scatter, the distribution.

Each is a likelihood ratio. The wider models are fitted by profiling their one extra parameter over the ordinary fit.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from ..arrays import Array, Number
from ..life.distributions import DISTRIBUTIONS, Distribution
from ..life.mode import ESTIMATED, KNOWN, Knowledge, Mode
from ..life.stresses import Load, as_load, distinct_loads
from ..testing.life_data import LifeData
from ..testing.sample import tells_apart
from .estimation import DataFit, fit_data

_LEAST_FAILURES = 3  # for a level to have a scatter of its own
_MOST_GROUPS = 20
_NO_FIT = -1e100
CLEAR_GAIN = 4.0  # of AIC: the usual mark for "clearly less support"


class Check(NamedTuple):
    statistic: float  # twice the gain in log-likelihood
    p_value: float  # the chance of so large a gain where the assumption holds


class ScatterCheck(NamedTuple):
    statistic: float
    p_value: float
    loads: list[tuple[Load, Load]]  # the lowest and the highest load of each group
    sigmas: list[float]


class DistributionCheck(NamedTuple):
    rival: DataFit
    statistic: float  # twice its gain in log-likelihood. Neither model holds the other, so there is no p-value

    @property
    def clear(self) -> bool:
        """Whether the rival fits clearly better."""
        return self.statistic >= CLEAR_GAIN


def check_curvature(data: LifeData, mode: Mode, knowledge: Knowledge, term: int = 0) -> Check | None:
    """Of a term in one stress's x² beside the fitted line. None where the data cannot show one."""
    return check_interaction(data, mode, knowledge, term, term)


def check_interaction(data: LifeData, mode: Mode, knowledge: Knowledge, first: int, second: int) -> Check | None:
    """Of a term in the product of two stresses' x. None where the data cannot show one.

    The p-value is that of the F test, which is exact for complete lognormal lives, with the failures as its sample.
    """
    terms, spare = mode.stresses.x(data.loads), data.failures - knowledge.location_coefficients - 1
    line = fit_data(data, mode, knowledge)
    if line is None or not {first, second} <= set(knowledge.estimated_slopes) or spare < 1:
        return None
    pair = terms[[first, second]]
    spans = np.ptp(pair, axis=1)
    bend = np.prod((pair.T - pair.min(axis=1)) / spans * 2 - 1, axis=1)
    with_bend = np.vstack([terms[knowledge.estimated_slopes], bend])
    if not tells_apart(with_bend):
        return None
    exact_bend = np.sum((data.counts * bend)[data.lower == data.upper])

    def curved(size: float) -> float:
        fit = fit_data(_scaled(data, -size * bend), mode, knowledge)
        return fit.log_likelihood - size * exact_bend if fit else _NO_FIT

    reach = min(20 * mode.sigma + np.max(np.abs(mode.b1[[first, second]]) * spans), 50)
    statistic = 2 * max(_highest(curved, -reach, reach) - line.log_likelihood, 0)
    if statistic < 0.1 and not tells_apart(with_bend[:, data.failed]):
        return None  # the load that could show it expects no failure, and tells nothing
    if not knowledge.free_scatter:
        return Check(statistic, float(special.chdtrc(1, statistic)))
    return Check(statistic, float(special.fdtrc(1, spare, spare * math.expm1(min(statistic / data.failures, 700)))))


def fit_under(data: LifeData, mode: Mode, knowledge: Knowledge, distribution: Distribution) -> DataFit | None:
    """The same model under that distribution, with the scatter that suits it best."""
    start = replace(mode, distribution=distribution, sigma=distribution.fixed_sigma or mode.sigma)
    return fit_data(data, start, replace(knowledge, scatter=KNOWN if distribution.fixed_sigma else ESTIMATED))


def check_distribution(data: LifeData, mode: Mode, knowledge: Knowledge) -> DistributionCheck | None:
    """Of the distribution that such lives might have instead."""
    family = mode.distribution
    own, rival = (fit_under(data, mode, knowledge, each) for each in (family, DISTRIBUTIONS[family.rival]))
    return DistributionCheck(rival, 2 * (rival.log_likelihood - own.log_likelihood)) if own and rival else None


def check_scatter(data: LifeData, mode: Mode) -> ScatterCheck | None:
    """Of a σ for each level against a common one, where each level keeps its own location either way.

    Where there are no levels, the lower loads are compared with the higher. As in Bartlett's test, the statistic
    is scaled by its mean for normal samples, without which small levels would raise twice as many false alarms.
    """
    levelled = _scaled(data, mode.location(data.loads[0]) - mode.location(data.loads))
    flat, level = replace(mode, b1=0 * mode.b1), Knowledge.estimating(slope=False, terms=len(mode.b1))
    fitted: list[tuple[LifeData, DataFit]] = []
    for keep in _groups(data, mode):
        if fit := fit_data(levelled.rows(keep), flat, level):
            fitted.append((levelled.rows(keep), fit))
    if len(fitted) < 2:
        return None

    def common(log_sigma: float) -> float:
        known = replace(flat, sigma=math.exp(log_sigma))
        fits = [fit_data(group, known, replace(level, scatter=KNOWN)) for group, _ in fitted]
        return sum(fit.log_likelihood if fit else _NO_FIT for fit in fits)

    sigmas = [fit.mode.sigma for _, fit in fitted]
    pooled = _highest(common, math.log(min(sigmas)) - 0.01, math.log(max(sigmas)) + 0.01)
    statistic = 2 * max(sum(fit.log_likelihood for _, fit in fitted) - pooled, 0)
    count, failures = len(fitted), np.array([group.failures for group, _ in fitted])
    mean = _log_bias(failures.sum(), count) - np.sum(_log_bias(failures, 1))
    loads = [(as_load(group.loads.min(axis=0)), as_load(group.loads.max(axis=0))) for group, _ in fitted]
    return ScatterCheck(statistic, float(special.chdtrc(count - 1, statistic * (count - 1) / mean)), loads, sigmas)


def check_exponential(data: LifeData, fit: DataFit, knowledge: Knowledge) -> tuple[Check, float] | None:
    """Of a free Weibull shape against the shape 1 of an exponential fit, with that free shape."""
    free = fit_under(data, fit.mode, knowledge, DISTRIBUTIONS["weibull"])
    if free is None:
        return None
    statistic = 2 * max(free.log_likelihood - fit.log_likelihood, 0)
    return Check(statistic, float(special.chdtrc(1, statistic))), 1 / free.mode.sigma


def _log_bias(size: Number, means: int) -> Number:
    """n·E[ln(estimated variance / true variance)] of n normal values, about that many estimated means."""
    return size * (special.digamma((size - means) / 2) + np.log(2 / size))


def _groups(data: LifeData, mode: Mode) -> list[Array]:
    loads, level = distinct_loads(data.loads)
    failures = np.bincount(level, data.counts * data.failed)
    full = np.flatnonzero(failures >= _LEAST_FAILURES)
    if 2 <= len(full) <= _MOST_GROUPS and 2 * failures[full].sum() >= failures.sum():
        return [level == index for index in full]
    order = np.arange(len(loads)) if loads.ndim == 1 else np.argsort(-mode.location(loads), kind="stable")
    milder = np.isin(level, order[: np.searchsorted(np.cumsum(failures[order]), failures.sum() / 2) + 1])
    halves = [milder, ~milder]
    return [half for half in halves if data.rows(half).failures >= _LEAST_FAILURES]


def _scaled(data: LifeData, log_factors: Array) -> LifeData:
    return replace(data, lower=data.lower * np.exp(log_factors), upper=data.upper * np.exp(log_factors))


def _highest(function: Callable[[float], float], low: float, high: float) -> float:
    return -float(optimize.fminbound(lambda value: -function(value), low, high, xtol=1e-5, full_output=True)[1])  # type: ignore[index]
