"""The batched fit against SciPy's distributions and a general optimizer, on tests censored by plain loops."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

from ptsopt.models.inference.estimation import EXACT, fit_data, fit_sample
from ptsopt.models.life.damage import Damage, Fatigue
from ptsopt.models.life.distributions import DISTRIBUTIONS
from ptsopt.models.life.mode import Knowledge, Mode
from ptsopt.models.life.product import Product
from ptsopt.models.life.spectrum import Spectrum
from ptsopt.models.life.stresses import Stresses
from ptsopt.models.testing.frame import Frame
from ptsopt.models.testing.life_data import LifeData
from ptsopt.models.testing.plan import Level
from ptsopt.models.testing.sampling import LevelRun, draw_errors, observe
from ptsopt.objectives.success.judge import Judge
from ptsopt.objectives.success.rules import RULES

ERRORS = {"weibull": stats.gumbel_l, "lognormal": stats.norm, "loglogistic": stats.logistic}
PLANS = {
    "none": (Level(2.0, 8), Level(1.0, 11)),
    "time": (Level(2.0, 8, 400.0), Level(1.4, 5), Level(1.0, 11, 950.0)),
    "failures": (Level(2.0, 8, failures=5), Level(1.0, 11, failures=4)),
    "sudden_death": (Level(2.0, 12, group=3), Level(1.0, 14, group=4)),
}
SPECTRUM = Spectrum(np.array([1.5, 0.8, 0.5]), np.array([20.0, 300.0, 900.0]))


def simulated(levels, product, errors, every):
    """The runs of the levels, and their sample."""
    runs = [
        LevelRun.of(one, Product.of(product).lives(one.load), [own], every)
        for one, own in zip(levels, errors, strict=True)
    ]
    loads, specimens = np.array([(level.load, level.specimens) for level in levels]).T
    return runs, observe(runs, Frame.around(product, product, Knowledge(), loads, specimens))


def judge_of(fits, product):
    return Judge((fits,), (Damage.of(SPECTRUM, product, Fatigue()),), 0.9)


def written_down(level, lives, every):
    """The load, the two ends and the time on the rig of each specimen."""
    found = np.ceil(lives / every) * every if every else lives
    stops = np.full(len(lives), level.runout)
    if level.failures:
        stops[:] = np.sort(found)[level.failures - 1]
    for first in range(0, len(lives), level.group) if level.group else ():
        stops[first : first + level.group] = found[first : first + level.group].min()
    for life, seen, stop in zip(lives, found, stops, strict=True):
        lower, upper = (seen - (every or 0), min(seen, stop)) if life <= stop else (stop, math.inf)
        yield level.load, lower, upper, min(seen, stop)


def log_likelihood(error, rows, b0, b1, sigma):
    loads, lower, upper, _ = rows.T
    with np.errstate(divide="ignore"):
        low, high = ((np.log(end) - b0 - b1 * np.log(loads)) / sigma for end in (lower, upper))
        terms = np.where(
            lower == upper, error.logpdf(low) - np.log(sigma * lower), np.log(error.sf(low) - error.sf(high))
        )
    return terms.sum()


def margin(error, b0, b1, sigma):
    return b0 + sigma * error.ppf(0.1) - math.log(np.sum(SPECTRUM.amounts * SPECTRUM.loads**-b1))


def highest(function, start):
    found = optimize.minimize(
        lambda values: -function(*values), start, method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-11}
    )
    assert found.success
    return found.x, -found.fun


@pytest.mark.filterwarnings("ignore:invalid value:RuntimeWarning")
@pytest.mark.parametrize("every", [None, 100.0])
@pytest.mark.parametrize("censoring", PLANS)
@pytest.mark.parametrize("distribution", ERRORS)
def test_fit_times_and_statistics(distribution, censoring, every):
    error, levels = ERRORS[distribution], PLANS[censoring]
    product = Mode(Stresses.one("woehler"), DISTRIBUTIONS[distribution], 7.0, -1.5, 0.4)
    errors = draw_errors(product.standard, [level.specimens for level in levels], 40, [3])
    runs, sample = simulated(levels, product, errors, every)
    fits, quick = fit_sample(sample, EXACT), fit_sample(sample)
    assert fits.conclusive.mean() > 0.7
    assert quick.theta[:, fits.conclusive] == pytest.approx(fits.theta[:, fits.conclusive], abs=1e-4)

    column = np.flatnonzero(fits.conclusive)[-1]
    lives = [
        np.exp(7 - 1.5 * math.log(level.load) + 0.4 * drawn[:, column])
        for level, drawn in zip(levels, errors, strict=True)
    ]
    rows = np.array([row for level, own in zip(levels, lives, strict=True) for row in written_down(level, own, every)])
    assert np.concatenate([run.times[:, column] for run in runs]) == pytest.approx(rows[:, 3])

    best, top = highest(lambda *values: log_likelihood(error, rows, *values), [7, -1.5, 0.4])
    assert [values[column] for values in (fits.mode.b0, fits.mode.b1[0], fits.mode.sigma)] == pytest.approx(
        best, abs=1e-5
    )
    real = fit_data(LifeData(*rows.T[:3], np.ones(len(rows), dtype=int)), product, Knowledge.estimating())
    assert (real.mode.b1[0], real.log_likelihood) == pytest.approx((best[1], top), abs=1e-5)

    steps = 1e-4 * np.eye(3)
    signs = [(1, 1), (1, -1), (-1, 1), (-1, -1)]
    hessian = [
        [sum(a * b * log_likelihood(error, rows, *(best + a * i + b * j)) for a, b in signs) / 4e-8 for i in steps]
        for j in steps
    ]
    gradient = np.array([margin(error, *(best + step)) - margin(error, *(best - step)) for step in steps]) / 2e-4
    _, held = highest(lambda b1, sigma: log_likelihood(error, rows, -margin(error, 0, b1, sigma), b1, sigma), best[1:])
    delta = margin(error, *best)
    expected = {
        "bootstrap": delta,
        "fisher": delta / math.sqrt(-gradient @ np.linalg.solve(hessian, gradient)),
        "likelihood_ratio": math.copysign(math.sqrt(2 * (top - held)), delta),
    }
    for judge, index in ((judge_of(fits, product), column), (judge_of(real.fits, product), 0)):
        assert {rule: RULES[rule].statistic(judge, 0.0)[index] for rule in expected} == pytest.approx(
            expected, abs=1e-3
        )


@pytest.mark.parametrize("distribution", ERRORS)
def test_every_smallest_test_has_a_fit(distribution):
    """Three failures can lie almost on a line, which must not be taken for a fit that does not exist."""
    product = Mode(Stresses.one("woehler"), DISTRIBUTIONS[distribution], 7.0, -1.5, 0.4)
    errors = draw_errors(product.standard, [2, 1], 20_000, [1])
    fits = fit_sample(simulated((Level(2.0, 2), Level(1.0, 1)), product, errors, None)[1])
    assert fits.conclusive[np.abs(errors[0][0] - errors[0][1]) > 1e-3].all()


@pytest.mark.parametrize(
    "rows",
    [
        [(2, 50, 50, 1), (1, 900, 900, 1), (1, 1000, math.inf, 9)],  # no more failures than coefficients
        [(2, 50, 50, 1), (2, 60, 60, 1), (2, 80, 80, 1), (1, 1000, math.inf, 9)],  # one load saw failures
        [(2, 100, 200, 5), (1, 800, 900, 5)],  # one interval each: σ goes to 0
        [(2, 0, 100, 5), (1, 700, 800, 2), (1, 800, 900, 2), (1, 1100, 1200, 2)],  # the slope goes to infinity
        [(2, 50, 50, 3), (1, 900, 900, 3)],  # no scatter at all
    ],
)
@pytest.mark.parametrize("distribution", ERRORS)
def test_inconclusive_data(rows, distribution):
    product = Mode(Stresses.one("woehler"), DISTRIBUTIONS[distribution], 7.0, -1.5, 0.4)
    assert fit_data(LifeData(*np.array(rows, dtype=float).T), product, Knowledge.estimating()) is None
