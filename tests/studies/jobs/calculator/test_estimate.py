import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

EXAMPLE = (
    "estimate --distribution weibull --point 40000:0.05 --point 100000:0.15 --quantile 0.05 --runout 100000 "
    "--bound lower --confidence 0.95 --precision 20000"
)
WEIBULL = "estimate --shape 2 --scale 1000"


def standard_errors(law, edges, specimens, time):
    """Of the B10 life and of the reliability at the time, from the multinomial counts between the edges."""
    logarithmic, step = law.support()[0] == 0, 1e-5

    def warped(t, shift, stretch):
        return (
            1000 * (t / 1000) ** (1 + stretch) * np.exp(shift)
            if logarithmic
            else t + 100 * shift + stretch * (t - 1000)
        )

    def gradient(function):
        both = [(function(step, 0) - function(-step, 0)), (function(0, step) - function(0, -step))]
        return np.array(both[: 1 if law.dist.name == "expon" else 2]) / (2 * step)

    def cells(shift, stretch):
        return np.diff(law.cdf(warped(edges, shift, stretch)), prepend=0, append=1)

    slopes = gradient(cells)
    covariance = np.linalg.inv(specimens * (slopes / cells(0, 0)) @ slopes.T)
    # To first order, a quantile moves as far as the warp moves it, in the other direction.
    targets = (lambda *change: warped(law.ppf(0.1), *change), lambda *change: law.sf(warped(time, *change)))
    return [math.sqrt(gradient(target) @ covariance @ gradient(target)) for target in targets]


def test_the_example(answer):
    plan = answer(EXAMPLE)
    law = stats.weibull_min(plan["shape"], scale=plan["scale"])
    deviation = standard_errors(law, law.ppf(np.geomspace(1e-8, 0.15, 3000)), 1, 40000)[1] / law.pdf(40000) / 40000
    needed = (stats.norm.ppf(0.95) * deviation / math.log(2)) ** 2
    assert plan["specimens_unrounded"] == approx(needed, rel=1e-4)
    assert plan["specimens"] == math.ceil(needed) == 52


@pytest.mark.parametrize(
    ("watch", "edges"),
    [
        ("", lambda law: law.ppf(stats.logistic.cdf(np.linspace(-16, 16, 4000)))),
        ("--runout 900", lambda law: law.ppf(np.geomspace(1e-8, law.cdf(900), 3000))),
        ("--fraction-failing 30%", lambda law: law.ppf(np.geomspace(1e-8, 0.3, 3000))),
        ("--inspect-every 400 --runout 1100", lambda law: np.array([400, 800, 1100])),
        ("--inspect-at 700,900,1100", lambda law: np.array([700, 900, 1100])),
        ("--inspections 3 --runout 1200", lambda law: np.array([400, 800, 1200])),
        ("--inspections 4 --spacing probability", lambda law: law.ppf([0.25, 0.5, 0.75])),
    ],
)
def test_standard_errors_are_those_of_the_counts_that_the_test_sees(answer, lives, watch, edges):
    distribution, scatter, centre, law = lives
    line = f"estimate {distribution} {scatter} {centre} {watch} --specimens 60"
    found = [answer(f"{line} {target}")["standard_error"] for target in ("--percentile 10", "--time 850")]
    assert found == approx(standard_errors(law, edges(law), 60, 850), rel=1e-4)


def test_inspections_until_all_have_failed(answer):
    line = "estimate --distribution normal --location 1000 --sigma 150 --quantile 0.1 --specimens 60"
    expected = standard_errors(stats.norm(1000, 150), np.arange(250, 2000, 250), 60, 850)[0]
    assert answer(f"{line} --inspect-every 250")["standard_error"] == approx(expected, rel=1e-4)


def test_every_form_of_the_planning_values_gives_the_same_lives(answer, lives):
    distribution, scatter, centre, law = lives
    early, late = (f"--point {law.ppf(share)}:{share}" for share in (0.05, 0.4))
    forms = [
        f"{way} {scatter}" for way in (centre, early, f"--mttf {law.mean()}", f"--reliability {law.sf(800)} --time 800")
    ]
    for form in forms + ([f"{early} {centre}", f"{late} {early}"] if scatter else []):
        assert answer(f"estimate {distribution} {form} --quantile 0.9 --specimens 50")["estimate"] == approx(
            law.ppf(0.9)
        )


@pytest.mark.parametrize("bound", ["lower", "upper", "two-sided", "two-sided-lower", "two-sided-upper"])
@pytest.mark.parametrize(("target", "precision"), [("--quantile 0.1", 70), ("--time 500", 0.04)])
def test_the_specimens_are_the_fewest_that_give_the_precision(answer, bound, target, precision):
    line = f"{WEIBULL} --runout 800 {target} --bound {bound}"
    specimens = answer(f"{line} --precision {precision}")["specimens"]
    enough, too_few = (answer(f"{line} --specimens {size}") for size in (specimens, specimens - 1))
    assert enough["precision"] <= precision < too_few["precision"]
    sides = [side for side in ("lower", "upper") if side in bound] or ["lower", "upper"]
    assert enough["precision"] == approx(max(abs(enough[side] - enough["estimate"]) for side in sides))


def test_bounds_of_a_normal_mean_and_its_reliability(answer):
    line = "estimate --distribution normal --location 100 --sigma 10 --specimens 25 --confidence 0.9"
    both, upper = answer(f"{line} --quantile 0.5"), answer(f"{line} --time 100 --bound upper")
    assert (both["lower"], both["upper"]) == approx(stats.norm.interval(0.9, 100, 2))
    assert (upper["lower"], upper["upper"]) == (None, approx(stats.norm.cdf(stats.norm.ppf(0.9) / 5)))


def test_a_trusted_shape_leaves_one_over_the_failures(answer):
    plan = answer(f"{WEIBULL} --shape-known --fraction-failing 0.25 --quantile 0.01 --specimens 64")
    assert plan["standard_error"] / plan["estimate"] == approx(0.5 / math.sqrt(16), rel=1e-5)


def test_precision_as_a_share_of_the_percentile(answer):
    plan = answer(f"{WEIBULL} --quantile 0.1 --precision 20%")
    assert plan["precision_asked"] == approx(0.2 * plan["estimate"])


def test_few_failures_bring_a_warning(ptsopt):
    assert "large-sample" in ptsopt(f"{WEIBULL} --quantile 0.1 --runout 200 --specimens 30")[2]
    assert ptsopt(f"{WEIBULL} --quantile 0.1 --specimens 30")[2] == ""


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("estimate", "--distribution weibull"),
        ("estimate --shape 2 --quantile 0.1 --specimens 9", "Too few"),
        (f"{EXAMPLE} --shape 2", "Too many"),
        (f"{EXAMPLE} --specimens 50", "contradict"),
        (f"{EXAMPLE} --time 50", "--quantile P"),
        (f"{EXAMPLE} --fraction-failing 0.2", "contradict"),
        (f"{EXAMPLE} --precision 40000", "no sample size"),
        (f"{EXAMPLE} --precision 0.001", "No sample size"),
        (f"{EXAMPLE} --precision 0", "above 0"),
        (f"{EXAMPLE} --confidence 0.4", "more than 50 %"),
        (f"{EXAMPLE} --bound left", "lower"),
        (f"{EXAMPLE} --inspections 1", "one interval"),
        (f"{EXAMPLE} --inspect-at 200000", "after the --runout"),
        (f"{WEIBULL} --specimens 9", "--time T"),
        (f"{WEIBULL} --quantile 0.1", "--precision D"),
        (f"{WEIBULL} --time 300 --bound upper --precision 0.2", "above 1"),
        (f"{WEIBULL} --quantile 0.1 --specimens 9 --runout 1e-6", "next to no specimen fails"),
        (f"{WEIBULL} --quantile 0.1 --specimens 9 --runout 1,500", "a comma separates"),
        (f"{WEIBULL} --quantile 0.1 --specimens 9 --inspections 4", "need an end"),
        ("estimate --distribution weibull --point 900:0.1 --point 500:0.2", "by a later time"),
        ("estimate --distribution weibull --point 500:0.1 --point 900:0.1", "same thing twice"),
        ("estimate --shape 2 --point 500", "TIME:FRACTION_FAILED"),
        ("estimate --shape 2 --point 500:1", "its fraction failed"),
        ("estimate --shape 2 --point 500:0.1@80", "only allocate"),
    ],
)
def test_refusals_name_the_remedy(refusal, line, words):
    assert words in refusal(line)
