"""The public files, as their owners saved them. The counts are those of their published sources."""

import numpy as np
import pytest

from ptsopt.studies.errors import InputError
from ptsopt.studies.reading.tables.options import ResultsOptions, SpectrumOptions
from ptsopt.studies.reading.tables.results import read_results
from ptsopt.studies.reading.tables.spectra import read_spectrum
from support import shared_file


def results(name, load_unit=None, life_unit=None, **options):
    return read_results(
        shared_file(f"data/{name}"), ResultsOptions(**options), load_unit=load_unit, life_unit=life_unit
    )


def spectrum(name, load_unit=None, life_unit=None, **options):
    path = shared_file(f"data/{name}")
    return read_spectrum(path, SpectrumOptions(**options), load_unit=load_unit, life_unit=life_unit, study_key="s")


@pytest.mark.parametrize(
    ("name", "specimens", "failures", "load_unit", "life_unit"),
    [
        ("device_a.csv", 165, 33, "C", "hours"),
        ("class_b_motorettes.csv", 40, 17, "", ""),
        ("class_b_motorettes_sas.txt", 40, 17, "", "hours"),
        ("laminate_panel.csv", 125, 115, "MPa", "Thousands of Cycles"),
        ("mylar_polyurethane.csv", 46, 46, "", "minutes"),
        ("superalloy.csv", 26, 22, "", "kilocycles"),
        ("ic_device_interval.csv", 250, 56, "C", ""),
        ("pylife_woehler_30.csv", 30, 22, "MPa", "Cycles"),
    ],
)
def test_read_without_a_flag(name, specimens, failures, load_unit, life_unit):
    table = results(name)
    assert (table.data.specimens, table.data.failures) == (specimens, failures)
    assert (table.load_unit, table.life_unit) == (load_unit, life_unit)


@pytest.mark.parametrize(("name", "runouts"), [("pylife_woehler_30_plain_tab.csv", 8), ("pylife_woehler_452.xlsx", 92)])
def test_unmarked_runouts_need_their_flag(name, runouts):
    with pytest.raises(InputError, match=rf"{runouts} lives equal the longest.*--runout 10000000"):
        results(name)
    data = results(name, runout=1e7).data
    assert data.specimens - data.failures == runouts


@pytest.mark.parametrize("unit", [None, "K", "C", "F"])
def test_a_header_with_the_wrong_unit_is_never_believed(unit):
    with pytest.raises(InputError, match=r"°F.*--ignore-header-units"):
        results("device_a_reliasoft.csv", unit)


def test_the_reliasoft_layout_holds_the_same_data():
    theirs, ours = results("device_a_reliasoft.csv", "K", ignore_header_units=True).data, results("device_a.csv").data
    assert theirs.loads == pytest.approx(ours.loads + 273.15)
    for field in ("lower", "upper", "counts"):
        assert np.array_equal(getattr(theirs, field), getattr(ours, field))


def test_thousands_of_cycles_are_converted_only_on_request():
    assert results("laminate_panel.csv").data.lower[0] == 34.2
    assert results("laminate_panel.csv", life_unit="cycles").data.lower[0] == 34_200


def test_intervals():
    data = results("ic_device_interval.csv").data
    assert (data.lower[3], data.upper[3], data.lower[0], data.upper[0]) == (384, 788, 1536, np.inf)


def test_haibachs_eight_steps():
    with pytest.raises(InputError, match=r"s\.peak_load"):
        spectrum("spectrum_haibach_8step_cumulative.csv", "MPa", "cycles")
    table = spectrum("spectrum_haibach_8step_cumulative.csv", "MPa", "cycles", peak_load=200)
    assert table.loads == pytest.approx([25, 55, 85, 115, 145, 170, 190, 200])
    assert table.amounts.tolist() == [605_000, 280_000, 92_000, 20_000, 2720, 280, 16, 2]


def test_a_cumulative_collective_with_empty_classes():
    table = spectrum("spectrum_pylife_collective_cumulative.csv", life_unit="cycles")
    assert table.amounts.sum() == 190_733
    assert (table.loads[0], table.amounts[0]) == (0.046875, 190_733 - 181_542)


def test_microchips_mission_profile_equals_4633_hours():
    with pytest.raises(InputError, match=r's\.amount_column = "PoH\(TJ, VDD\)"'):
        spectrum("spectrum_microchip_automotive.csv", "C", "h")
    table = spectrum("spectrum_microchip_automotive.csv", "C", "h", amount_column="PoH(TJ, VDD)")
    assert table.loads.tolist() == [-40, 70, 85, 100, 115, 125]
    boltzmann = 8.62e-5  # the printed total follows from this rounded constant
    factors = np.exp(-0.7 / boltzmann * (1 / (table.loads + 273.15) - 1 / 398.15))
    assert round(np.sum(table.amounts * factors)) == 4633
