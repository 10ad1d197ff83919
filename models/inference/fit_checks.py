"""Likelihood-ratio checks of what a fit assumes: a straight line, and one scatter at all loads.

The wider models are fitted by profiling their one extra parameter over the ordinary fit.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from ..arrays import Array, Number
from ..life.distributions import DISTRIBUTIONS
from ..life.product import Estimated, Product
from ..testing.life_data import LifeData
from .estimation import DataFit, fit_data

_LEAST_FAILURES = 3  # for a level to have a scatter of its own
_MOST_GROUPS = 20
_NO_FIT = -1e100


class Check(NamedTuple):
    statistic: float  # twice the gain in log-likelihood
    p_value: float  # the chance of so large a gain where the assumption holds


class ScatterCheck(NamedTuple):
    statistic: float
    p_value: float
    loads: list[tuple[float, float]]  # the lowest and the highest load of each group
    sigmas: list[float]


def check_curvature(data: LifeData, product: Product, estimated: Estimated) -> Check | None:
    """Of a term in x² beside the fitted line. None where the data cannot show one.

    The p-value is that of the F test, which is exact for complete lognormal lives, with the failures as its sample.
    """
    x, spare = product.law.x(data.loads), data.failures - 3
    line = fit_data(data, product, estimated)
    if line is None or not estimated.slope or len(np.unique(x)) < 3 or spare < 1:
        return None
    bend = ((x - x.min()) / np.ptp(x) * 2 - 1) ** 2
    exact_bend = np.sum((data.counts * bend)[data.lower == data.upper])

    def curved(size: float) -> float:
        fit = fit_data(_scaled(data, -size * bend), product, estimated)
        return fit.log_likelihood - size * exact_bend if fit else _NO_FIT

    reach = min(20 * product.sigma + abs(product.b1) * np.ptp(x), 50)
    statistic = 2 * max(_highest(curved, -reach, reach) - line.log_likelihood, 0)
    if len(np.unique(x[data.failed])) < 3 and statistic < 0.1:  # the third load expects no failure, and tells nothing
        return None
    if not estimated.scatter:
        return Check(statistic, float(special.chdtrc(1, statistic)))
    return Check(statistic, float(special.fdtrc(1, spare, spare * math.expm1(min(statistic / data.failures, 700)))))


def check_scatter(data: LifeData, product: Product) -> ScatterCheck | None:
    """Of a σ for each level against a common one, where each level keeps its own location either way.

    Where there are no levels, the lower loads are compared with the higher. As in Bartlett's test, the statistic
    is scaled by its mean for normal samples, without which small levels would raise twice as many false alarms.
    """
    levelled = _scaled(data, -product.b1 * (product.law.x(data.loads) - product.law.x(data.loads[0])))
    flat = replace(product, b1=0.0)
    fitted: list[tuple[LifeData, DataFit]] = []
    for keep in _groups(data):
        if fit := fit_data(levelled.rows(keep), flat, Estimated(slope=False)):
            fitted.append((levelled.rows(keep), fit))
    if len(fitted) < 2:
        return None

    def common(log_sigma: float) -> float:
        known = replace(flat, sigma=math.exp(log_sigma))
        fits = [fit_data(group, known, Estimated(slope=False, scatter=False)) for group, _ in fitted]
        return sum(fit.log_likelihood if fit else _NO_FIT for fit in fits)

    sigmas = [fit.product.sigma for _, fit in fitted]
    pooled = _highest(common, math.log(min(sigmas)) - 0.01, math.log(max(sigmas)) + 0.01)
    statistic = 2 * max(sum(fit.log_likelihood for _, fit in fitted) - pooled, 0)
    count, failures = len(fitted), np.array([group.failures for group, _ in fitted])
    mean = _log_bias(failures.sum(), count) - np.sum(_log_bias(failures, 1))
    loads = [(float(group.loads.min()), float(group.loads.max())) for group, _ in fitted]
    return ScatterCheck(statistic, float(special.chdtrc(count - 1, statistic * (count - 1) / mean)), loads, sigmas)


def check_exponential(data: LifeData, fit: DataFit, estimated: Estimated) -> tuple[Check, float] | None:
    """Of a free Weibull shape against the shape 1 of an exponential fit, with that free shape."""
    weibull = replace(fit.product, distribution=DISTRIBUTIONS["weibull"])
    free = fit_data(data, weibull, replace(estimated, scatter=True))
    if free is None:
        return None
    statistic = 2 * max(free.log_likelihood - fit.log_likelihood, 0)
    return Check(statistic, float(special.chdtrc(1, statistic))), 1 / free.product.sigma


def _log_bias(size: Number, means: int) -> Number:
    """n·E[ln(estimated variance / true variance)] of n normal values, about that many estimated means."""
    return size * (special.digamma((size - means) / 2) + np.log(2 / size))


def _groups(data: LifeData) -> list[Array]:
    loads, level = np.unique(data.loads, return_inverse=True)
    failures = np.bincount(level, data.counts * data.failed)
    full = np.flatnonzero(failures >= _LEAST_FAILURES)
    if 2 <= len(full) <= _MOST_GROUPS and 2 * failures[full].sum() >= failures.sum():
        return [level == index for index in full]
    middle = loads[np.searchsorted(np.cumsum(failures), failures.sum() / 2)]
    halves = [data.loads <= middle, data.loads > middle]
    return [half for half in halves if data.rows(half).failures >= _LEAST_FAILURES]


def _scaled(data: LifeData, log_factors: Array) -> LifeData:
    return replace(data, lower=data.lower * np.exp(log_factors), upper=data.upper * np.exp(log_factors))


def _highest(function: Callable[[float], float], low: float, high: float) -> float:
    return -float(optimize.fminbound(lambda value: -function(value), low, high, xtol=1e-5, full_output=True)[1])  # type: ignore[index]
