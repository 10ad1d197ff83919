"""Fits of public data, against values that were computed independently or printed."""

import math

import pytest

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
