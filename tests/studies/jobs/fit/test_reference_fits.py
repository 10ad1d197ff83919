"""Fits of public data, against values that were computed independently or printed."""

import csv
import math

import numpy as np
import pytest

from ptsopt.models.inference.estimation import fit_data
from ptsopt.models.life.distributions import DISTRIBUTIONS
from ptsopt.models.life.laws import LAWS
from ptsopt.models.life.mode import Knowledge, Mode
from ptsopt.models.life.stresses import Stress, Stresses
from ptsopt.models.testing.life_data import LifeData
from ptsopt.studies.jobs.fit.job import fit
from support import shared_file

ARRHENIUS, WOEHLER = {"law": "arrhenius", "load_unit": "C"}, {"law": "woehler"}

# b0, b1, σ and the log-likelihood, lognormal and then Weibull, from the README beside the public data.
DEVICE_A = (-13.4686, 0.6279, 0.9778, -321.703, -13.3168, 0.6338, 0.7070, -323.619)
MOTORETTES = (-13.8575, 0.8553, 0.5968, -148.537, -13.3530, 0.8379, 0.3254, -146.254)
PYLIFE_30 = (152.4692, -24.0750, 1.2723, -340.228, 173.7133, -27.6841, 0.9865, -339.521)
REFERENCES = [
    ("device_a.csv", ARRHENIUS, DEVICE_A),
    ("device_a_reliasoft.csv", {"law": "arrhenius", "load_unit": "K", "ignore_header_units": True}, DEVICE_A),
    ("class_b_motorettes.csv", ARRHENIUS, MOTORETTES),
    ("class_b_motorettes_sas.txt", ARRHENIUS, MOTORETTES),
    ("laminate_panel.csv", WOEHLER, (99.3584, -16.0508, 0.5225, -898.303, 101.2513, -16.3375, 0.4727, -904.269)),
    ("mylar_polyurethane.csv", WOEHLER, (36.3647, -6.1004, 1.1889, -289.953, 34.5288, -5.6279, 1.2579, -295.782)),
    (
        "mylar_polyurethane.csv",
        WOEHLER | {"max_load": 300},
        (27.4918, -4.2891, 1.0498, -271.425, 24.4662, -3.5772, 0.9743, -273.223),
    ),
    ("superalloy.csv", WOEHLER, (31.1835, -5.9611, 0.6809, -100.665, 31.4320, -5.9600, 0.4524, -97.155)),
    ("pylife_woehler_30.csv", WOEHLER, PYLIFE_30),
    ("pylife_woehler_30_plain_tab.csv", WOEHLER | {"runout": 1e7}, PYLIFE_30),
    (
        "pylife_woehler_452.xlsx",
        WOEHLER | {"runout": 1e7},
        (117.0204, -17.8745, 0.9495, -5191.147, 129.0328, -19.8789, 0.7378, -5173.758),
    ),
]


@pytest.mark.parametrize(("name", "options", "expected"), REFERENCES)
def test_reference_fits_to_their_digits(name, options, expected):
    found = []
    for distribution in ("lognormal", "weibull"):
        result = fit(shared_file(f"data/{name}"), distribution=distribution, **options).to_dict()
        found += [*(round(result[key], 4) for key in ("b0", "b1", "sigma")), round(result["log_likelihood"], 3)]
    assert tuple(found) == expected


@pytest.mark.parametrize(
    ("name", "options", "curved"),
    [
        ("laminate_panel.csv", WOEHLER, True),
        ("mylar_polyurethane.csv", WOEHLER, True),
        ("mylar_polyurethane.csv", WOEHLER | {"max_load": 300}, False),
        ("device_a.csv", ARRHENIUS, False),
    ],
)
def test_the_known_curved_lines_get_a_warning(name, options, curved):
    warnings = fit(shared_file(f"data/{name}"), distribution="lognormal", **options).warnings
    assert any("is curved" in warning for warning in warnings) == curved


def test_the_motorettes_scatter_differs():
    warnings = fit(shared_file("data/class_b_motorettes.csv"), distribution="lognormal", **ARRHENIUS).warnings
    assert any("scatter differs" in warning for warning in warnings)


# Piña-Monarrez et al., DYNA 83(197), 2016, Table 3: hours at each temperature in kelvin.
TABLE_3 = {
    393: (3850, 4340, 4760, 5320, 5740, 6160, 6580, 7140, 7980, 8960),
    408: (3300, 3720, 4080, 4560, 4920, 5280, 5640, 6120, 6840, 7680),
    423: (2750, 3100, 3400, 3800, 4100, 4400, 4700, 5100, 5700, 6400),
}
ADDED_ROW = (13769.50, 17206.91, 19468.73, 21304.73, 22945.13, 24508.69, 26086.29, 27783.98, 29795.04, 32746.95)
ROUNDING = 0.00005 / 4.2206  # the paper computes that row from its rounded shape


def table_3(folder, levels):
    path = folder / "table_3.csv"
    path.write_text("kelvin,hours\n" + "".join(f"{load},{life}\n" for load, row in levels.items() for life in row))
    return path


def test_the_papers_fit_with_its_printed_row(tmp_path):
    result = fit(table_3(tmp_path, TABLE_3 | {323: ADDED_ROW}), "inverse_temperature").to_dict()
    found = round(result["life"]["shape"], 4), round(result["b1"], 2), round(math.exp(result["b0"]), 3)
    assert found == (4.3779, 2308.49, 19.867)


def test_the_added_field_times_of_the_paper(tmp_path):
    path = table_3(tmp_path, TABLE_3)
    flags = {"law": "inverse_temperature", "use_load": 323, "at_life": 15000}
    record = fit(path, add_field_times=0.9, **flags)
    added = record.to_dict()["added_field_times"]
    assert [round(level["shape"], 4) for level in added["rank_regression"]] == [4.2206] * 3
    scales = [level["characteristic_life"] for level in added["rank_regression"]]
    assert scales == pytest.approx([6668.7828, 5716.0996, 4763.4163], rel=1e-6)
    assert added["assumed_lives"] == pytest.approx(ADDED_ROW, rel=ROUNDING)
    assert round(100 * added["without"]["reliability"], 2) == 68.33
    both = added["with"]
    assert (both["shape"], both["slope"]) == pytest.approx((4.3779, 2308.49), rel=ROUNDING)
    assert round(100 * both["reliability"], 1) == 90.3

    assert record.life == fit(path, **flags).life
    assert "assumed, not observed" in record.warnings[-1]
    assert "assumed, not observed" in " ".join(record.summary().split())


TANTALUM = ["volts:power", "temperature:arrhenius:C"]
DAMP = ["temperature:arrhenius:K", "humidity:power"]


# b0, each b1, σ and the log-likelihood by R's survreg, from the same README. Each has six digits, or five for σ.
@pytest.mark.parametrize(
    ("name", "stress", "distribution", "expected"),
    [
        ("tantalum_capacitor", TANTALUM, "weibull", (84.4501, -20.0941, 0.326102, 2.33263, -539.628)),
        ("reliasoft_temperature_humidity", DAMP, "weibull", (-9.48831, 0.485184, -0.506022, 0.17023, -62.2425)),
        ("reliasoft_temperature_humidity", DAMP, "lognormal", (-11.6245, 0.551361, -0.572472, 0.18256, -61.5503)),
    ],
)
def test_two_stresses(name, stress, distribution, expected):
    result = fit(shared_file(f"data/{name}.csv"), distribution=distribution, stress=stress).to_dict()
    found = (result["b0"], *result["b1"], result["sigma"], result["log_likelihood"])
    assert found == pytest.approx(expected, rel=5e-6, abs=5e-6)
    assert any("looks like a fraction" in warning for warning in result["warnings"]) == (stress is DAMP)


def test_the_core_fits_the_tantalum_data_with_two_slopes():
    with shared_file("data/tantalum_capacitor.csv").open(encoding="utf-8") as file:
        hours, event, count, *loads = np.array(list(csv.reader(file))[1:]).T
    lives = hours.astype(float)
    data = LifeData(np.array(loads, float).T, lives, np.where(event == "Failure", lives, np.inf), count.astype(int))
    stresses = Stresses((Stress(LAWS["woehler"]), Stress(LAWS["arrhenius"], "C")))
    start = Mode(stresses, DISTRIBUTIONS["weibull"], 0.0, np.zeros(2), 1.0)
    found = fit_data(data, start, Knowledge.estimating(terms=2))
    figures = (found.mode.b0, *found.mode.b1, found.mode.sigma, found.log_likelihood)
    assert figures == pytest.approx((84.4501, -20.0941, 0.326102, 2.33263, -539.628), rel=5e-6)


def test_the_tantalum_interaction_and_the_check_for_it():
    path = shared_file("data/tantalum_capacitor.csv")
    result = fit(path, stress=TANTALUM, interaction="volts:temperature").to_dict()
    assert result["interaction"] == {"stresses": ["volts", "temperature"], "slope": pytest.approx(-1.17629, rel=5e-6)}
    assert (result["sigma"], result["log_likelihood"]) == pytest.approx((2.33161, -538.396), rel=5e-6)
    check = fit(path, stress=TANTALUM).to_dict()["checks"]["interaction"]["volts:temperature"]
    assert check["statistic"] == pytest.approx(2 * (539.628 - 538.396), abs=2e-3)


def test_a_life_that_rises_with_the_voltage():
    path = shared_file("data/reliability_temperature_voltage2.csv")
    warnings = fit(path, stress=["temperature:arrhenius", "voltage:power"]).warnings
    assert [warning for warning in warnings if "rises" in warning] == [
        f"{path.name}: the fitted life rises with voltage. Check the columns and the status marks."
    ]


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        (
            "class_h_first_failure",
            {"law": "arrhenius", "distribution": "lognormal"},
            {"turn": (-5.78134, 0.587702, 0.23273, -265.636), "ground": (-12.1078, 0.875642, 0.41945, -106.419)},
        ),
        (
            "shock_absorber_two_modes",
            {"law": "none"},
            {"Mode1": (10.3484, 0, 0.29551, -81.498), "Mode2": (10.6181, 0, 0.35433, -49.636)},
        ),
        (
            "device_g_two_modes",
            {"law": "none"},
            {"Surge": (6.10807, 0, 1.49033, -101.364), "Wearout": (5.83007, 0, 0.23056, -47.162)},
        ),
    ],
)
def test_fits_by_mode(name, options, expected):
    path = shared_file(f"data/{name}.csv")
    result = fit(path, by_mode=True, **options).to_dict()
    for mode, (*parameters, log_likelihood) in expected.items():
        own = result["mode_fits"][mode]
        assert [own["b0"], own["b1"], own["sigma"]] == pytest.approx(parameters, rel=5e-6, abs=5e-6)
        assert round(result["mode"][mode]["log_likelihood"], 3) == log_likelihood
    assert not any("counted as one" in warning for warning in result["warnings"])
    assert sum("--by-mode" in warning for warning in fit(path, **options).warnings) == 1


def test_the_second_load_of_the_faulty_tables_as_a_stress():
    damp = fit(shared_file("faults/humidity_column.csv"), stress=["temperature:arrhenius", "RH:power"]).to_dict()
    assert round(damp["stress"]["temperature"]["activation_energy"], 4) == 0.8267
    assert (round(damp["stress"]["RH"]["slope"], 4), round(damp["life"]["shape"], 3)) == (2.7706, 5.960)
    path = shared_file("faults/two_stress_ratios.csv")
    ratios = fit(path, stress=["stress_max:woehler", "stress_ratio:linear"]).to_dict()
    assert (round(ratios["stress"]["stress_max"]["slope"], 2), round(ratios["life"]["shape"], 2)) == (10.93, 3.02)
