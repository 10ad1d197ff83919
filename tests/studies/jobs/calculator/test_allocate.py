import itertools
import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from ptsopt.models.life.laws import BOLTZMANN

MODEL = "allocate --law arrhenius --load-unit C --distribution weibull --shape 2 --slope 0.6 --point 1000:0.002@55"
QUESTION = f"{MODEL} --use-load 55 --runout 1000 --quantile 0.1"
EXAMPLE = f"{MODEL} --use-load 55 --max-load 140 --runout 1000 --quantile 0.1 --specimens 80"

# A law's flags, its x, and a b1 for lives on the log scale.
LAWS = {
    "arrhenius --load-unit °C": (lambda load: 1 / (BOLTZMANN * (load + 273.15)), 0.5),
    "inverse-temperature --load-unit F": (lambda load: 1.8 / (load + 459.67), 9000.0),
    "power": (math.log, -3.0),
    "linear --load-unit kV": (float, -0.03),
}


def test_the_example_is_as_precise_as_simulated_tests_are(answer):
    """Tests of the plan, 50 times its size so that large-sample theory holds, are fitted by their own likelihood."""
    plan = answer(EXAMPLE)
    assert (plan["loads"][1], sum(plan["specimens"])) == (140, 80)
    x = np.array([1 / (BOLTZMANN * (load + 273.15)) for load in (55, *plan["loads"])])
    scales = 1000 / math.sqrt(-math.log(0.998)) * np.exp(0.6 * (x[1:] - x[0]))
    generator, rounds = np.random.default_rng(1), 600
    lives = [scale * generator.weibull(2, (rounds, 50 * n)) for scale, n in zip(scales, plan["specimens"], strict=True)]
    logs, failed = [np.log(np.minimum(level, 1000)) for level in lives], [level < 1000 for level in lives]
    failures, shape = [level.sum(axis=1) for level in failed], np.full(rounds, 2.0)
    for _ in range(5):  # Newton on the shape; with two levels each has its own scale
        score, curvature = sum(failures) / shape, sum(failures) / shape**2
        for log, seen, count in zip(logs, failed, failures, strict=True):
            weights = np.exp(shape[:, None] * log)
            mean, square = (np.average(log**power, axis=1, weights=weights) for power in (1, 2))
            score, curvature = score + (log * seen).sum(axis=1) - count * mean, curvature + count * (square - mean**2)
        shape = shape + score / curvature
    low, high = (
        np.log(np.exp(shape[:, None] * log).sum(axis=1) / n) / shape for log, n in zip(logs, failures, strict=True)
    )
    log_b10 = low + (high - low) * (x[0] - x[1]) / (x[2] - x[1]) + math.log(-math.log(0.9)) / shape
    expected = plan["standard_error"] / plan["estimate"] / math.sqrt(50)
    assert log_b10.std() == approx(expected, rel=3 / math.sqrt(2 * rounds))


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("distribution", ["lognormal", "normal"])
def test_every_form_of_the_planning_values_gives_the_least_squares_plan(answer, law, distribution):
    """Complete normal lives are a regression: the best shares are in proportion to the other level's distance."""
    x, b1 = LAWS[law]
    b0 = 12 - b1 * x(50)

    def point(load, share):
        line = b0 + b1 * x(load) + 0.4 * stats.norm.ppf(share)
        return f"--point {math.exp(line) if distribution == 'lognormal' else line}:{share}@{load}"

    intercept, slope = f"--intercept {b0}", f"--slope {-b1 if law == 'power' else b1}"
    near, far = abs(x(80) - x(50)), abs(x(120) - x(50))
    deviation = 0.4 * (far + near) / (far - near) / math.sqrt(40)
    for values in itertools.combinations([intercept, slope, point(60, 0.01), point(110, 0.7)], 2):
        plan = answer(
            f"allocate --law {law} --distribution {distribution} --sigma 0.4 {' '.join(values)} --use-load 50 "
            "--loads 80,100,120 --quantile 0.5 --specimens 40"
        )
        median = math.exp(12) if distribution == "lognormal" else 12
        assert plan["estimate"] == approx(median)
        assert plan["fractions"] == approx([far / (near + far), 0, near / (near + far)], abs=1e-5)
        assert plan["at_fractions"]["standard_error"] == approx(deviation * (median if median > 12 else 1))


def test_every_distribution_is_planned(answer, lives):
    distribution, scatter, _, law = lives
    points = f"--point {law.ppf(0.1)}:0.1@1 --point 300:0.6@5"
    line = (
        f"allocate --law linear {distribution} {scatter} {points} --use-load 1 --runout 400 --specimens 50 --time 800"
    )
    plan = answer(f"{line} --max-load 5")
    assert plan["estimate"] == approx(law.sf(800))
    for low in (1.5, 2.5, 3.5, 4.5):
        assert (
            answer(f"{line} --loads {low},5")["at_fractions"]["standard_error"]
            >= plan["at_fractions"]["standard_error"]
        )


def test_lives_below_zero_at_a_test_load_bring_a_warning(ptsopt):
    line = (
        "allocate --law linear --distribution normal --sigma 50 --intercept 1000 --slope -10 --use-load 20 --time 700"
    )
    assert "50.0 % of the lives at 100 below zero" in ptsopt(f"{line} --loads 60,100 --specimens 40")[2]


def test_a_power_slope_may_have_minitabs_sign(ptsopt, answer):
    line = "allocate --law power --shape 2 --intercept 14 --use-load 10 --max-load 60 --runout 999 --time 900 -n 40"
    assert answer(f"{line} --slope -2") == answer(f"{line} --slope 2")
    assert "load^-2" in ptsopt(f"{line} --slope -2")[2]


@pytest.mark.parametrize(
    "loads", ["--max-load 140", "--max-load 140 --compromise", "--loads 90,110,140 --min-share 0.2"]
)
def test_whole_specimens_sum_to_the_total(answer, loads):
    for total in (3, 4, 7, 33, 1001):
        plan = answer(f"{QUESTION} {loads} --specimens {total}")
        assert sum(plan["specimens"]) == total
        assert all(isinstance(count, int) and count >= 1 for count in plan["specimens"])
        assert sum(plan["fractions"]) == approx(1)
        assert plan["specimens"] == approx([total * share for share in plan["fractions"]], abs=2)


def test_the_specimens_are_the_fewest_whole_ones_that_give_the_precision(answer):
    line = f"{QUESTION} --max-load 140 --bound lower"
    for precision in (1500, 4000, 5500):
        plan = answer(f"{line} --precision {precision}")
        assert plan["precision"] <= precision < answer(f"{line} --specimens {plan['total_specimens'] - 1}")["precision"]


def test_each_load_can_have_its_own_runout(answer):
    plan = answer(f"{MODEL} --use-load 55 --quantile 0.1 --loads 100,140 --runout 2000,100 --allocation 30,10")
    for load, runout, failing in zip((100, 140), (2000, 100), plan["fraction_failing"], strict=True):
        acceleration = math.exp(0.6 / BOLTZMANN * (1 / 328.15 - 1 / (load + 273.15)))
        assert failing == approx(1 - 0.998 ** ((runout * acceleration / 1000) ** 2))


def test_without_a_runout_the_use_load_alone_is_best(ptsopt, answer):
    line = f"{MODEL} --use-load 55 --max-load 140 --quantile 0.1 --specimens 80"
    plan = answer(line)
    unaccelerated = answer("estimate --shape 2 --point 1000:0.002 --quantile 0.1 --specimens 80")
    assert (plan["loads"], plan["specimens"]) == ([55, 140], [80, 0])
    assert plan["standard_error"] == approx(unaccelerated["standard_error"])
    assert "--min-load" in ptsopt(line)[2]
    assert answer(f"{line} --min-load 85")["loads"] == [85, 140]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("allocate", "--law arrhenius"),
        (EXAMPLE.replace("--load-unit C", ""), "--load-unit C"),
        (EXAMPLE.replace("--use-load 55", ""), "--use-load is missing"),
        (EXAMPLE.replace("--slope 0.6", ""), "--intercept A --slope E"),
        (EXAMPLE.replace("--slope 0.6", "--point 500:0.001@55"), "same thing twice"),
        (EXAMPLE.replace("@55", "@-300"), "above -273.15"),
        (f"{EXAMPLE} --intercept -11", "Too many"),
        (f"{EXAMPLE} --loads 90,140", "contradict"),
        (f"{EXAMPLE} --precision 900", "contradict"),
        (f"{EXAMPLE} --slope -0.6", "no test load shortens"),
        (f"{EXAMPLE} --slope 7000", "cannot be meant"),
        (f"{EXAMPLE} --max-load 40", "no test load shortens"),
        (f"{EXAMPLE} --max-load 55", "nothing is accelerated"),
        (f"{EXAMPLE} --min-load 150", "between"),
        (f"{EXAMPLE} --specimens 2", "from 3"),
        (f"{EXAMPLE} --levels 2 --compromise", "has three"),
        (EXAMPLE.replace("--runout 1000", "--runout 1e-6"), "No sample size"),
        (f"{QUESTION} --specimens 80", "--max-load L"),
        (f"{QUESTION} --max-load 140", "--precision D"),
        (f"{QUESTION} --specimens 80 --loads 140", "different loads"),
        (f"{QUESTION} --specimens 80 --loads 90,140 --compromise", "--max-load"),
        (f"{QUESTION} --specimens 80 --loads 90,140 --min-share 0.6", "1/2"),
        (f"{QUESTION} --specimens 80 --loads 90,110,140 --runout 500", "each of the 3"),
        (f"{QUESTION} --loads 90,140 --allocation 1,2,3", "each of the 2"),
        (f"{QUESTION} --loads 90,140 --allocation 0.7,0.3", "--specimens N"),
    ],
)
def test_refusals_name_the_remedy(refusal, line, words):
    assert words in refusal(line)
