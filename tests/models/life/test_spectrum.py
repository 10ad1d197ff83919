import math

import numpy as np
import pytest
from scipy import special, stats

from ptsopt.models.life.damage import Damage, Fatigue
from ptsopt.models.life.distributions import DISTRIBUTIONS
from ptsopt.models.life.mode import Mode
from ptsopt.models.life.spectrum import Spectrum
from ptsopt.models.life.stresses import Stresses
from ptsopt.studies import score
from ptsopt.studies.reading.study.loading import load
from ptsopt.studies.reading.study.resolving import resolve
from support import TABLE_1, changed

# A line of slope 3 with its knee at 100 and 1e6 cycles. With R = 1/e the characteristic life is the reliable one.
KNEE = {
    "life": {
        "law": "woehler",
        "distribution": "weibull",
        "reference_load": 100,
        "characteristic_life": 1e6,
        "slope": 3,
        "shape": 2,
        "knee_load": 100,
    },
    "requirement": {
        "reliability": math.exp(-1),
        "confidence": 0.9,
        "spectrum": [[200, 25_000], [100, 100_000], [50, 1_600_000], [0, 5e6]],
    },
    "plan": {"loads": [300, 120], "specimens": [10, 10]},
}


@pytest.mark.parametrize("damage_sum", [1, 0.8])
@pytest.mark.parametrize(
    ("miner", "damage"),
    [
        ("elementary", 25_000 / 125_000 + 0.1 + 1.6e6 / 8e6),
        ("haibach", 25_000 / 125_000 + 0.1 + 1.6e6 / 32e6),  # slope 5 below the knee
        ("original", 25_000 / 125_000 + 0.1),
    ],
)
def test_damage_sums_worked_out_by_hand(miner, damage, damage_sum):
    found = score(changed(KNEE, life__miner=miner, life__damage_sum=damage_sum), iterations=100).to_dict()
    assert found["safety_distance"] == pytest.approx(1 - damage / damage_sum)


def test_the_gradient_follows_the_haibach_line():
    def log_damage(slope):
        return math.log(25_000 * 2**slope + 100_000 + 1.6e6 * 0.5 ** (2 * slope - 1)) + slope * math.log(100)

    damage = resolve(load(changed(KNEE, life__miner="haibach"))).problem.requirement.damages[0]
    at = damage.at(np.array([-3.0]))
    assert (at.log_sum, at.mean[0]) == pytest.approx(
        (log_damage(3), (log_damage(3.001) - log_damage(2.999)) / 0.002), abs=1e-6
    )


def test_a_long_spectrum_is_as_exact_as_its_plain_sum():
    generator = np.random.default_rng(2)
    loads, amounts, slopes = (
        generator.uniform(5, 200, 3000),
        generator.lognormal(0, 3, 3000),
        generator.normal(-5, 3, 300),
    )
    mode = Mode(Stresses.one("woehler"), DISTRIBUTIONS["weibull"], 0.0, -5.0, 1.0)
    log_sum, mean, _ = Damage.of(Spectrum(loads, amounts), mode, Fatigue()).at(slopes[None])
    found = log_sum, mean[0]
    terms = np.log(amounts) - slopes[:, None] * np.log(loads)
    assert found[0] == pytest.approx(special.logsumexp(terms, axis=1), abs=1e-7)
    assert found[1] == pytest.approx(special.softmax(terms, axis=1) @ np.log(loads), abs=1e-6)


@pytest.mark.parametrize(("load_shape", "damage_shape"), [("high", "superlow"), ([10, 4], [0.5, 3])])
def test_a_beta_spectrum_has_equal_areas_and_the_given_shares_of_damage(load_shape, damage_shape):
    beta = {"load_shape": load_shape, "damage_shape": damage_shape, "levels": 3, "peak_load": 150}
    problem = resolve(load(changed(TABLE_1, requirement__spectrum=beta))).problem
    spectrum = problem.requirement.spectrum
    damage = spectrum.amounts * spectrum.loads**5
    assert stats.beta(10, 4).cdf(spectrum.loads / 150) == pytest.approx([0.25, 0.5, 0.75])
    assert damage / damage.sum() == pytest.approx(np.diff(stats.beta(0.5, 3).cdf([0, 1 / 3, 2 / 3, 1])))
    assert problem.safety_distance == pytest.approx(0.5)
