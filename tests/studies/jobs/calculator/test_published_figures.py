"""Worked examples as their sources print them. A tolerance is half a unit of the last printed digit."""

import math

import pytest
from pytest import approx

from ptsopt.models.life.laws import BOLTZMANN


def test_minitab_demonstration_plan_for_a_ball_bearing(answer):
    plan = answer("demonstrate --distribution Weibull --shape 1.3 --scale 1000 --specimens 3 --true-value 4000")
    assert plan["test_time"] == approx(998.906, abs=5e-4)
    assert plan["pass_probability"][1]["pass_probability"] == approx(0.61, abs=0.005)


def test_minitab_accelerated_plan_for_capacitors(answer):
    slope = 0.5 * 11605 * BOLTZMANN  # Minitab rounds 1/k_B to 11605
    line = (
        f"allocate --distribution exponential --law arrhenius --load-unit °C --intercept -8 --slope {slope} "
        "--use-load 45 --loads 85,105,125 --time 1000 --specimens 100"
    )
    printed = answer(f"{line} --allocation 63.3333,3.9583,32.7083")
    assert printed["specimens"] == [63, 4, 33]
    assert printed["at_fractions"]["standard_error"] == approx(0.0123437, abs=5e-8)
    best = answer(line)  # Minitab's allocation is not the optimum, whose figures were computed independently
    assert best["standard_error"] < 0.0123437
    assert best["fractions"] == approx([0.6427, 0, 0.3573], abs=5e-5)
    assert best["at_fractions"]["standard_error"] == approx(0.0120914, abs=5e-8)
    assert best["specimens"] == [64, 0, 36]


def test_minitab_estimation_plan_for_a_switch(answer):
    plan = answer(
        "estimate --distribution weibull --point 40000:0.05 --point 100000:0.15 --quantile 0.05 --runout 100000 "
        "--bound lower --confidence 0.95 --precision 20000"
    )
    assert plan["scale"] == approx(423612, abs=0.5)
    assert plan["shape"] == approx(1.25859, abs=5e-6)


def test_reliasoft_alta_two_level_optimum_for_torque(answer):
    plan = answer(
        "allocate --law power --distribution weibull --shape 3.5 --point 10000:0.0006@60 --point 10000:0.99999@120 "
        "--use-load 60 --max-load 120 --runout 10000 --quantile 0.1 --specimens 40 --confidence 90%"
    )
    assert plan["loads"] == approx([95.39, 120], abs=0.05)  # the optimum is flat
    assert [40 * share for share in plan["fractions"]] == approx([28.24, 11.76], abs=0.05)
    unrounded = plan["at_fractions"]
    assert unrounded["standard_error"] == approx(14380, abs=0.5)
    assert unrounded["upper"] / unrounded["lower"] == approx(2.9463, abs=5e-5)


def test_reliawiki_non_parametric_binomial(answer):
    assert answer("demonstrate --reliability 0.8 --confidence 0.9")["specimens"] == 11


def test_reliawiki_exponential_chi_squared(answer):
    plan = answer("demonstrate --distribution exponential --reliability 0.85 --time 500 --confidence 0.9 --failures 2")
    assert plan["total_test_time"] == approx(16374, abs=0.5)
    assert 2 * plan["total_test_time"] / plan["scale"] == approx(10.6446, abs=5e-5)


# SMRD is the R package of Meeker and Escobar's Statistical Methods for Reliability Data; these are of chapter 10.
@pytest.mark.parametrize(
    ("stop", "printed"),
    [
        ("--runout 1000", {0.1: 0.475, 0.3: 0.442, 0.5: 0.602, 0.63: 0.712}),
        ("--fraction-failing 0.1", {0.1: 0.557, 0.3: 0.882, 0.5: 1.188, 0.632: 1.369}),
    ],
)
def test_smrd_standard_deviation_of_log_quantiles(answer, stop, printed):
    line = f"estimate --distribution weibull --point 500:0.12 --point 1000:0.2 --specimens 50 {stop}"
    for quantile, deviation in printed.items():
        plan = answer(f"{line} --quantile {quantile}")
        assert plan["standard_error"] / plan["estimate"] == approx(deviation, abs=5e-4)


@pytest.mark.parametrize(
    ("flags", "field", "printed", "tolerance"),
    [
        ("--shape 2 --point 1:0.1 --confidence 0.99 --specimens 5", "lifetimes", 2.96, 0.005),
        ("--shape 1 --point 1:0.01 --confidence 0.95 --specimens 5", "lifetimes", 59.6, 0.05),
        ("--shape 2 --point 1:0.01 --confidence 0.95 --specimens 5", "lifetimes", 7.72, 0.005),
        ("--shape 1 --point 1:0.01 --confidence 0.95 --lifetimes 14", "specimens_unrounded", 21.3, 0.05),
        ("--shape 2 --point 1:0.01 --confidence 0.95 --lifetimes 3.369", "specimens_unrounded", 26.3, 0.05),
    ],
)
def test_smrd_zero_failure_plans(answer, flags, field, printed, tolerance):
    assert answer(f"demonstrate {flags}")[field] == approx(printed, abs=tolerance)


def test_smrd_sample_size_for_a_light_bulb(answer):
    line = "estimate --distribution normal --location 1000 --sigma 85 --fraction-failing 0.1 --quantile 0.1"
    assert answer(f"{line} --precision 50 --bound two-sided --confidence 0.95")["specimens"] == 33


@pytest.mark.parametrize(("lifetimes", "printed"), [(1, 2995), (3, 999)])
def test_the_reliability_package_sample_size_without_failures(answer, lifetimes, printed):
    line = f"demonstrate --reliability 0.999 --confidence 0.95 --shape 1 --lifetimes {lifetimes}"
    assert answer(line)["specimens"] == printed


def test_surpyval_binomial_plans(answer):
    plan = answer("demonstrate --reliability 0.95 --confidence 0.95 --true-value 0.99")
    assert plan["specimens"] == 59
    assert plan["pass_probability"][1]["pass_probability"] == approx(0.553, abs=5e-4)
    assert answer("demonstrate --reliability 0.95 --confidence 0.95 --failures 1")["specimens"] == 93


def test_surpyval_two_risk_plan(answer):
    plan = answer("demonstrate --reliability 0.9 --true-value 0.95 --consumer-risk 0.1 --producer-risk 0.2")
    assert (plan["specimens"], plan["failures_allowed"]) == (128, 8)
    assert (1 - plan["confidence_reached"], plan["producer_risk"]) == approx((0.097, 0.192), abs=5e-4)


def test_surpyval_power_law_plans(answer):
    line = (
        f"allocate --law power --distribution weibull --shape 2 --intercept {math.log(1e6)} --slope 2 --use-load 10 "
        "--runout 1000 --quantile 0.1"
    )
    given = answer(f"{line} --loads 30,45,60 --allocation 20,10,10")
    assert given["estimate"] == approx(3246, abs=0.5)
    assert given["precision_factor"] == approx(2.48, abs=0.005)
    best = answer(f"{line} --max-load 60 --specimens 40")
    assert best["loads"] == approx([24.9, 60], abs=0.05)
    assert best["specimens"] == [31, 9]
    assert best["precision_factor"] == approx(2.06, abs=0.005)
    compromise = answer(f"{line} --max-load 60 --specimens 40 --compromise")
    low, middle, high = compromise["loads"]
    assert middle == approx(math.sqrt(low * high))
    assert compromise["specimens"] == [24, 8, 8]
    assert compromise["precision_factor"] == approx(2.2, abs=0.05)


# Piña-Monarrez et al., Robust sample size for Weibull demonstration test plan, DYNA 83(197), 2016.
def test_robust_sample_sizes(answer):
    line = "demonstrate --distribution weibull --shape 2.5 --reliability 0.96 --time 1500"
    assert answer(f"{line} --confidence 0.9")["specimens"] == 57
    assert answer(f"{line} --confidence 0.5")["specimens"] == 17
    for flags, unrounded, tolerance, whole in [("", 24.5, 0.05, 25), ("--test-time 3000", 4.33, 0.005, 5)]:
        plan = answer(f"{line} --robust {flags}")
        assert plan["robust"]["specimens_unrounded"] == approx(unrounded, abs=tolerance)
        assert plan["specimens"] == plan["robust"]["specimens"] == whole


def test_robust_bound_on_the_scale(answer):
    bounds = answer("demonstrate --shape 2.5 --ran 1500x57 --robust")["lower_bounds"]
    assert bounds["scale"] == approx(7558.59718, abs=5e-6)
    assert bounds["reliability"] == approx(0.9826, abs=5e-5)


# Its Table 1: the specimens, the reliability shown, and for shapes of 1.5 and 3 the scale shown and the test time.
@pytest.mark.parametrize(
    ("specimens", "reliability", "scales", "times"),
    [
        (5, 0.82, (4386.03, 2564.96), (2299.64, 1857.27)),
        (6, 0.85, (4952.89, 2725.68), (2036.44, 1747.76)),
        (7, 0.87, (5488.96, 2869.40), (1837.56, 1660.22)),
        (8, 0.88, (6000.00, 3000.00), (1681.05, 1587.94)),
        (9, 0.89, (6490.12, 3120.13), (1554.10, 1526.81)),
        (11, 0.91, (7419.13, 3335.97), (1359.49, 1428.02)),
        (12, 0.92, (7862.22, 3434.14), (1282.88, 1387.20)),
        (13, 0.93, (8293.16, 3527.00), (1216.22, 1350.67)),
        (14, 0.93, (8713.18, 3615.21), (1157.59, 1317.72)),
        (15, 0.94, (9123.30, 3699.32), (1105.55, 1287.76)),
    ],
)
def test_robust_table_1(answer, specimens, reliability, scales, times):
    for shape, scale, time in zip((1.5, 3), scales, times, strict=True):
        line = f"demonstrate --shape {shape} --robust"
        plan = answer(f"{line} --reliability 0.9 --time 1500 --specimens {specimens}")
        assert plan["test_time"] == approx(time, abs=0.005)
        bounds = answer(f"{line} --ran 1500x{specimens}")["lower_bounds"]
        assert (bounds["scale"], bounds["reliability"]) == approx((scale, reliability), abs=0.005)


@pytest.mark.parametrize(("shape", "scale"), [(1.5, 6724.18), (3, 3175.89)])
def test_robust_table_1_where_the_shapes_cross(answer, shape, scale):
    plan = answer(f"demonstrate --shape {shape} --robust --reliability 0.9 --time 1500")
    assert plan["specimens_unrounded"] == approx(9.4912, abs=5e-5)
    assert (plan["scale"], plan["test_time"]) == approx((scale, 1500), abs=0.005)
