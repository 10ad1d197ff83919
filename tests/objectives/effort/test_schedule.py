import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from ptsopt.models.testing.plan import Level
from ptsopt.objectives.effort.schedule import cost_and_hours, timetable
from ptsopt.objectives.lab import Lab, Prices
from ptsopt.studies import score
from support import changed


def test_a_schedule_worked_out_by_hand():
    """The low level goes first, in batches of 50, 30 and 20. Then 8 and 5 both fit behind the 30 and the 20."""
    levels = [Level(9.0, 3), Level(4.0, 5)]
    times = [np.array([[2.0], [8], [5]]), np.array([[50.0], [10], [30], [25], [20]])]
    lab = Lab(rigs=2, slots=2, life_per_hour=2)
    cost, hours = cost_and_hours(levels, times, lab, Prices(100, 1000, 10, 1, 48))
    assert hours == pytest.approx([58 / 2])
    assert cost == pytest.approx([8 * 100 + 2 * 1000 + 10 * 113 / 2 + 150 + 48 * 29 / 24])
    lab = Lab(rigs=2, slots=2)  # without a pace, times are lives
    assert [(batch.rig, batch.start, batch.end) for batch in timetable(levels, times, lab, 0)] == [
        (0, 0, 50),
        (1, 0, 30),
        (1, 30, 50),
        (0, 50, 58),
        (1, 50, 55),
    ]


@settings(derandomize=True, deadline=None, max_examples=60, database=None)
@given(
    st.lists(st.integers(1, 40), min_size=1, max_size=4),
    st.none() | st.integers(1, 20),
    st.integers(1, 5),
    st.integers(0, 99),
)
def test_all_iterations_at_once_agree_with_one_at_a_time(specimens, rigs, slots, seed):
    generator = np.random.default_rng(seed)
    levels = [Level(generator.random(), count) for count in specimens]
    times = [generator.exponential(size=(count, 3)) for count in specimens]
    lab = Lab(rigs=rigs, slots=slots, life_per_hour=1)
    expected = [max(batch.end for batch in timetable(levels, times, lab, column)) for column in range(3)]
    assert cost_and_hours(levels, times, lab, Prices())[1] == pytest.approx(expected)


# ReliaWiki, Expected Failure Time Plot (six specimens), and Test Design Using Expected Failure Times Plot (four).
SIX = [
    (9.25, 33.99, 70.66),
    (25.48, 55.42, 93.37),
    (40.77, 73.97, 114.21),
    (56.26, 92.96, 136.98),
    (73.6, 115.33, 166.34),
    (96.64, 148.84, 218.32),
]
PRINTED = [
    (6, 100, failure, share, time)
    for failure, times in enumerate(SIX, 1)
    for share, time in zip((0.05, 0.5, 0.95), times, strict=True)
]


@pytest.mark.parametrize(
    ("specimens", "scale", "failure", "share", "time"), [*PRINTED, (4, 500, 2, 0.5, 349.04), (4, 500, 4, 0.9, 955)]
)
def test_durations_are_the_published_failure_times(specimens, scale, failure, share, time):
    study = {
        "life": {"law": "none", "distribution": "weibull", "life_unit": "h", "characteristic_life": scale, "shape": 2},
        "requirement": {"reliability": 0.9, "confidence": 0.9, "life": 10},
        "budget": {"certainty": share},
        "plan": {"specimens": specimens, "failures": failure},
    }
    lives = stats.weibull_min(2, scale=scale)
    density = stats.beta(failure, specimens - failure + 1).pdf(lives.cdf(time)) * lives.pdf(time)
    tolerance = 4 * math.sqrt(share * (1 - share) / 30_000) / density + (0.5 if time == 955 else 0.005)
    assert score(study, iterations=30_000).to_dict()["hours"]["upper"] == pytest.approx(time, abs=tolerance)


def test_sudden_death_holds_a_rig_until_the_first_failure():
    """The first of 4 exponential lives has a quarter of their mean, so 5 groups on one rig take a gamma time."""
    study = {
        "life": {"law": "none", "distribution": "exponential", "life_unit": "h", "characteristic_life": 400},
        "requirement": {"reliability": 0.9, "confidence": 0.9, "life": 10},
        "lab": {"rigs": 1, "slots": 6},
        "cost": {"per_life_unit": 1},
        "plan": {"specimens": 20, "sudden_death": 4},
    }
    found, total = score(study).to_dict(), stats.gamma(5, scale=100)
    assert found["hours"]["median"] == pytest.approx(
        total.median(), abs=4 * 0.5 / math.sqrt(50_000) / total.pdf(total.median())
    )
    assert found["cost"]["median"] == pytest.approx(4 * found["hours"]["median"])


@pytest.mark.parametrize(("hours", "fits"), [(3000, True), (2999.9, False)])
def test_a_runout_of_exactly_the_time_budget_is_within_it(hours, fits):
    study = changed("inverter", budget__hours=hours, plan={"loads": [190, 130], "specimens": [24, 24], "runout": 3000})
    assert score(study, iterations=500).to_dict()["within_budget"] is fits
