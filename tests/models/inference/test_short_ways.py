"""Each shortcut of the simulation gives what the long way gives."""

from dataclasses import replace

import numpy as np
import pytest

from ptsopt.models.inference.estimation import EXACT, fit_sample
from ptsopt.models.inference.weibull import has_short_way
from ptsopt.models.life.damage import Damage, Fatigue
from ptsopt.models.life.distributions import DISTRIBUTIONS
from ptsopt.models.life.mode import Knowledge, Mode
from ptsopt.models.life.product import Product
from ptsopt.models.life.spectrum import Spectrum
from ptsopt.models.life.stresses import Stresses
from ptsopt.models.testing.frame import Frame
from ptsopt.models.testing.plan import Level
from ptsopt.models.testing.sample import Intervals, Rounded
from ptsopt.models.testing.sampling import LevelRun, draw_modes, observe
from ptsopt.objectives.success.judge import Judge

WEIBULL = Mode(Stresses.one("woehler"), DISTRIBUTIONS["weibull"], 7.0, -1.5, 0.4)
RIVAL = replace(WEIBULL, b0=7.4, b1=-2.5, sigma=0.3)
SPECTRUM = Spectrum(np.array([1.5, 0.8, 0.5]), np.array([20.0, 150.0, 400.0]))
PLANS = {
    "to failure": (Level(2.0, 8), Level(1.0, 11)),
    "sparse": (Level(2.0, 3, 400.0), Level(1.0, 6, 600.0)),
    "three levels": (Level(2.0, 8, 400.0), Level(1.4, 5), Level(1.0, 11, 500.0)),
    "a load twice": (Level(2.0, 8, failures=5), Level(1.0, 6, failures=3), Level(1.0, 5, 900.0)),
    "sudden death": (Level(2.0, 12, group=3), Level(1.0, 14, group=4)),
}
ESTIMATING = Knowledge()


def observed(levels, modes, every=None, knowledge=ESTIMATING, mode=0):
    product = Product(modes)
    loads, specimens = np.array([(level.load, level.specimens) for level in levels]).T
    errors = draw_modes(product, [level.specimens for level in levels], 500, [5])
    runs = [LevelRun.of(one, product.lives(one.load), own, every) for one, own in zip(levels, errors, strict=True)]
    return runs, observe(runs, Frame.around(modes[mode], modes[mode], knowledge, loads, specimens), mode, quickly=True)


@pytest.mark.parametrize("slope, scatter", [(True, True), (True, False), (False, True)])
@pytest.mark.parametrize("modes", [(WEIBULL,), (WEIBULL, RIVAL)], ids=["one mode", "two"])
@pytest.mark.parametrize("plan", PLANS)
def test_weibull_lives_have_the_fit_that_a_climb_finds(plan, modes, slope, scatter):
    _, sample = observed(PLANS[plan], modes, knowledge=Knowledge.estimating(slope, scatter))
    assert has_short_way(sample)
    short, long = fit_sample(sample), fit_sample(sample, EXACT)
    found = long.conclusive
    assert np.array_equal(short.conclusive, found)
    assert short.theta[:, found] == pytest.approx(long.theta[:, found], abs=3e-4, rel=3e-4)
    assert short.value[found] == pytest.approx(long.value[found], abs=2e-4)
    gradient = [1.0, -0.5, -2.25]
    ours, theirs = (fits.covariance_of(gradient, gradient)[found] for fits in (short, long))
    assert ours == pytest.approx(theirs, rel=0.03)
    assert np.mean(ours / theirs) == pytest.approx(1, abs=2e-3)


@pytest.mark.parametrize("competing", [False, True])
@pytest.mark.parametrize(
    "levels",
    [
        (Level(2.0, 16, 700.0), Level(1.0, 20, 1390.0)),
        (Level(2.0, 16, failures=12), Level(1.0, 20, failures=12)),
        (Level(2.0, 30, group=2), Level(1.0, 30, group=2)),
    ],
)
def test_short_intervals_are_told_by_their_middles(levels, competing):
    modes = tuple(replace(mode, distribution=DISTRIBUTIONS["lognormal"]) for mode in (WEIBULL, RIVAL)[: 1 + competing])
    runs, sample = observed(levels, modes, every=60.0)
    assert {Rounded, Intervals} <= set(map(type, sample.blocks))
    intervals = replace(sample, blocks=tuple(block for run in runs for block in run.blocks(sample.frame)[0]))
    short, long = fit_sample(sample), fit_sample(intervals, EXACT)
    assert np.array_equal(short.found, long.found)
    errors = (short.theta - long.theta)[:, long.found] / long.theta[:, long.found].std(axis=1, keepdims=True)
    assert np.abs(errors).max() < 0.05
    assert np.abs(errors.mean(axis=1)).max() < 100_000**-0.5  # the Monte Carlo error of a long simulation


@pytest.mark.parametrize("modes", [(WEIBULL,), (WEIBULL, RIVAL)], ids=["one mode", "two"])
@pytest.mark.parametrize("plan", ["to failure", "sparse"])
def test_a_root_beyond_the_marks_stays_on_its_side(plan, modes):
    fits = tuple(fit_sample(observed(PLANS[plan], modes, mode=mode)[1]) for mode in range(len(modes)))
    judge = Judge(fits, tuple(Damage.of(SPECTRUM, mode, Fatigue()) for mode in modes), 0.9)
    exact = judge.root()
    low, high = np.quantile(exact[exact > 0.05], [0.3, 0.7])
    assert np.clip(judge.near_marks(low, high).root(), low, high) == pytest.approx(np.clip(exact, low, high), abs=5e-3)
