import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from ptsopt.studies.jobs.demonstrate.job import demonstrate

EXAMPLE = "demonstrate --distribution weibull --shape 2 --mttf 900 --confidence 0.9 --failures 1 --test-time 1200"
GOAL = "demonstrate --shape 2 --mttf 900"


def test_the_example(answer):
    plan = answer(EXAMPLE)
    failing = stats.weibull_min.cdf(1200, 2, scale=900 / math.gamma(1.5))
    assert stats.binom.cdf(1, 4, failing) <= 0.1 < stats.binom.cdf(1, 3, failing)
    assert (plan["specimens"], plan["test_time"]) == (4, 1200)
    assert plan["confidence_reached"] == approx(stats.binom.sf(1, 4, failing))


def test_every_form_of_the_goal_gives_the_same_test(answer, lives):
    distribution, scatter, centre, law = lives
    time = law.ppf(stats.beta.ppf(0.9, 3, 18))
    for goal in (
        centre,
        f"--mttf {law.mean()}",
        f"--point {law.ppf(0.1)}:10%",
        f"--percentile {law.ppf(0.005)} --percent 0.5",
        f"--percentile {law.ppf(0.2)} --quantile 0.2",
        f"--reliability {law.sf(700)} --time 700",
    ):
        line = f"demonstrate {distribution} {scatter} {goal} --failures 2 --confidence 90"
        assert answer(f"{line} --specimens 20")["test_time"] == approx(time)
        assert answer(f"{line} --test-time {time * 1.000001}")["specimens"] == 20


def test_improvement_is_a_ratio_on_the_log_scale_and_else_an_amount(answer, lives):
    distribution, scatter, centre, law = lives
    is_ratio = law.support()[0] == 0
    for goal in (centre, f"--mttf {law.mean()}", f"--point {law.ppf(0.1)}:0.1"):
        line = f"demonstrate {distribution} {scatter} {goal} --specimens 12 --failures 1"
        plan = answer(f"{line} --improvement {1.6 if is_ratio else 200}")
        failing = law.cdf(plan["test_time"] / 1.6 if is_ratio else plan["test_time"] - 200)
        assert [row["pass_probability"] for row in plan["pass_probability"]] == approx(
            [0.05, stats.binom.cdf(1, 12, failing)]
        )


@pytest.mark.parametrize(
    ("lives_flags", "improvement"), [("--shape 2", 1.1), ("--distribution normal --sigma 9", 0.08)]
)
def test_the_improvement_of_a_reliability_is_one_of_the_reliability(answer, lives_flags, improvement):
    plan = answer(f"demonstrate {lives_flags} --reliability 0.8 --time 100 --improvement {improvement}")
    assert plan["pass_probability"][1]["pass_probability"] == approx(0.88 ** plan["specimens"])


def test_the_default_table_says_how_good_the_product_must_be(answer):
    plan = answer(EXAMPLE)
    for row in plan["pass_probability"]:
        failing = stats.weibull_min.cdf(1200, 2, scale=900 * row["improvement"] / math.gamma(1.5))
        assert row["pass_probability"] == approx(stats.binom.cdf(1, 4, failing))
    assert plan["pass_probability"][-1]["pass_probability"] == approx(0.99)


def test_scale_is_sigma_where_minitab_says_so(answer):
    line = "demonstrate --distribution lognormal --location 7 --specimens 9"
    assert answer(f"{line} --scale 0.5") == answer(f"{line} --sigma 0.5")


def test_acceleration_shortens_the_time_on_the_rig(answer):
    plain = answer(f"{GOAL} --specimens 9")
    assert answer(f"{GOAL} --specimens 9 --acceleration 4")["test_time"] == approx(plain["test_time"] / 4)
    assert answer(f"{GOAL} --test-time {plain['test_time'] / 4} --acceleration 4")["specimens"] == 9


def test_specimens_and_time_give_the_confidence(answer):
    assert answer("demonstrate --reliability 0.9 --specimens 22 --lifetimes 1")["confidence"] == approx(1 - 0.9**22)


def test_total_time_of_exponential_lives(answer):
    plan = answer("demonstrate --distribution exponential --mttf 500 --failures 3 --acceleration 2 --improvement 3")
    total = 500 * stats.chi2.ppf(0.95, 8) / 2
    assert (plan["specimens"], plan["total_test_time"]) == (None, approx(total / 2))
    assert plan["pass_probability"][1]["pass_probability"] == approx(stats.poisson.cdf(3, total / 1500))


def test_two_risks_in_total_time(answer):
    plan = answer(
        "demonstrate --distribution exponential --mttf 500 --confidence 0.9 --producer-risk 0.1 --improvement 2"
    )
    failures = next(k for k in range(99) if stats.chi2.ppf(0.9, 2 * k + 2) / stats.chi2.ppf(0.1, 2 * k + 2) <= 2)
    assert plan["failures_allowed"] == failures


def test_two_risks_with_given_specimens(answer):
    line = f"{GOAL} --specimens 30 --improvement 1.6"
    plan = answer(f"{line} --producer-risk 10%")
    assert plan["confidence_reached"] == approx(0.95)
    assert plan["producer_risk"] <= 0.1
    shorter = answer(f"{line} --failures {plan['failures_allowed'] - 1}")
    assert shorter["pass_probability"][1]["pass_probability"] < 0.9


def test_the_trade_is_lipsons_equality(answer):
    trade = answer("demonstrate --reliability 0.9 --time 1500 --confidence 0.9 --shapes 1.5:3")["trade"]
    assert [curve["shape"] for curve in trade["curves"]] == approx([1.5, 2, 2.5, 3])
    for curve in trade["curves"]:
        lifetimes = np.array(curve["test_time"]) / 1500
        assert trade["specimens"] * lifetimes ** curve["shape"] == approx(math.log(0.1) / math.log(0.9))


def test_the_robust_size_comes_with_its_real_confidence(ptsopt, answer):
    _, text, warning = ptsopt("demonstrate --reliability 0.96 --robust")
    assert "25 specimens" in text
    assert f"only {100 * (1 - 0.96**25):.1f} % confidence" in warning
    beside = answer("demonstrate --reliability 0.96 --robust --confidence 0.9")
    assert (beside["specimens"], beside["robust"]["specimens"]) == (57, 25)


def test_a_finished_test_gives_nelsons_bound(answer):
    shown = answer("demonstrate --shape 2.5 --ran 1500x3 --ran 400@5x2 --failed 300@4 --time 800 --confidence 0.9")
    scale = (2 * (3 * 1500**2.5 + 2 * 2000**2.5 + 1200**2.5) / stats.chi2.ppf(0.9, 4)) ** 0.4
    assert (shown["specimens"], shown["failures"]) == (6, 1)
    assert shown["lower_bounds"]["scale"] == approx(scale)
    assert shown["lower_bounds"]["reliability"] == approx(math.exp(-((800 / scale) ** 2.5)))


def test_survivors_are_as_unlikely_under_the_bound_as_the_confidence_says(answer, lives):
    distribution, scatter, _, law = lives
    shown = answer(f"demonstrate {distribution} {scatter} --ran 900x4 --ran 350@2x6 --confidence 0.8")
    times, mean = np.array([900, 700]), shown["lower_bounds"]["mttf"]
    equivalent = times * law.mean() / mean if law.support()[0] == 0 else times + law.mean() - mean
    assert np.prod(law.sf(equivalent) ** [4, 6]) == approx(0.2)


@pytest.mark.parametrize(("name", "law"), [("lognormal", stats.lognorm(0.5)), ("loglogistic", stats.fisk(2))])
def test_the_bound_of_a_test_with_failures_holds_its_confidence(name, law):
    stops, rounds, too_high = np.linspace(0.4, 1.3, 12), 400, 0
    for lives in law.rvs((rounds, len(stops)), random_state=1):
        ended = {"ran": stops[lives > stops], "failed": lives[lives <= stops]}
        shown = demonstrate(distribution=name, sigma=0.5, confidence=0.8, **ended)
        too_high += shown.to_dict()["lower_bounds"]["location"] > 0
    assert 0 < too_high / rounds <= 0.2 + 3 * math.sqrt(0.2 * 0.8 / rounds)


def test_a_passed_plan_shows_its_goal_and_a_failed_one_does_not(answer):
    line = f"{GOAL} --confidence 0.9 --ran 1200x4"
    passed = answer(f"{line} --failures 1")
    assert passed["goal_shown"] is True
    assert passed["goal_confidence"] == approx(answer(EXAMPLE)["confidence_reached"])
    assert answer(f"{line} --failures 2")["goal_shown"] is False


def test_equal_times_need_no_distribution(answer):
    assert answer("demonstrate --ran 500x22 --confidence 0.9")["lower_bounds"] == {
        "reliability": approx(0.1 ** (1 / 22))
    }


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("demonstrate", "--reliability R --time T"),
        (GOAL, "--specimens N"),
        (f"{EXAMPLE} --specimens 5", "without --confidence"),
        (f"{EXAMPLE} --scale 1000", "each a goal"),
        (f"{EXAMPLE} --sigma 0.5", "contradict"),
        (f"{EXAMPLE} --time 500", "--test-time"),
        (f"{EXAMPLE} --robust", "without failures"),
        (f"{EXAMPLE} --producer-risk 0.1 --improvement 2", "finds the failures"),
        (f"{EXAMPLE} --ran 500", "finished test"),
        (f"{GOAL} --test-time 500 --producer-risk 0.1", "--true-value"),
        (f"{GOAL} --test-time 500 --producer-risk 0.1 --improvement 1", "must be better"),
        (f"{GOAL} --test-time 500 --producer-risk 0.1 --improvement 1.0001", "cannot tell"),
        (f"{GOAL} --test-time 0.001", "No sample size"),
        (f"{GOAL} --test-time nan", "finite"),
        (f"{GOAL} --specimens 2 --failures 2", "cannot be failed"),
        (f"{GOAL} --specimens 2 --confidence 1", "--confidence 1:"),
        (f"{GOAL} --specimens 2 --distribution weibul", 'mean "weibull"'),
        (f"{GOAL} --specimens 2 --distribution exponential", "shape of 1"),
        (f"{GOAL} --specimens 2 --distribution lognormal", "--sigma"),
        ("demonstrate --mttf 900 --test-time 500", "--distribution weibull --shape B"),
        ("demonstrate --reliability 0.9 --time 100 --test-time 200", "--distribution weibull --shape B"),
        ("demonstrate --reliability 0.9 --shape 2 --test-time 200", "--lifetimes"),
        ("demonstrate --reliability 0.9 --improvement 2", "--true-value"),
        ("demonstrate --shape 2 --percentile 900 --specimens 5", "--percent 10"),
        ("demonstrate --shape 2 --location 7 --specimens 5", "--scale"),
        ("demonstrate --distribution loglogistic --sigma 1.2 --mttf 9 --specimens 5", "no --mttf"),
        ("demonstrate --distribution lognormal --sigma 1 --location 5000 --specimens 5", "ln(life)"),
        ("demonstrate --distribution normal --sigma 900 --mttf 900 --specimens 500", "would end at a time of -"),
        ("demonstrate --shape 2 --ran 500x", "TIME[@FACTOR][xCOUNT]"),
        ("demonstrate --shape 2 --ran 500 --ran 600 --failures 1", "--failed"),
        ("demonstrate --ran 500 --ran 600", "unequal times"),
    ],
)
def test_refusals_name_the_remedy(refusal, line, words):
    assert words in refusal(line)


@pytest.mark.parametrize("test", [{"failures": 2}, {"ran": "9000x3"}])
def test_a_mean_life_is_answered_in_the_word_that_was_asked(test):
    mtbf, mttf = (demonstrate(distribution="exponential", **{word: 5000}, **test) for word in ("mtbf", "mttf"))
    assert "MTBF of at least 5,000" in mtbf.summary() and "MTTF" not in mtbf.summary()
    assert mtbf.summary().replace("MTBF", "MTTF") == mttf.summary()
    assert mtbf.to_dict() == mttf.to_dict()
