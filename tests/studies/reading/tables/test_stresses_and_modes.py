"""Several stresses, failure modes, stages and specimens that still run, in public files and in the run sheet."""

import openpyxl
import pytest

from ptsopt.studies.errors import InputError
from ptsopt.studies.reading.tables.options import ResultsOptions, SpectrumOptions
from ptsopt.studies.reading.tables.results import read_results
from ptsopt.studies.reading.tables.spectra import read_spectrum
from ptsopt.studies.reading.tables.stresses import StressColumn
from support import shared_file

TEMPERATURE = StressColumn("temperature", unit="C", is_temperature=True)
HUMIDITY, VOLTAGE = StressColumn("humidity", unit="%"), StressColumn("voltage", unit="V")
GIVEN = ["Specimen", "Stage", "Temperature (°C)", "Humidity (%)", "Rig", "Batch", "To expect", "Stop"]
ASKED = ["Life (h)", "Status", "Failure mode", "Serial number", "Date", "Operator", "Remarks"]
ORDERS = [
    [1, 1, 85, 85, 1, 1, "about 900 h", "Stop at 2,000 h"],
    [2, 1, 85, 60, 2, 1, "about 3,100 h", "Stop at 2,000 h"],
    [3, 1, 110, 85, "first free", 2, "about 200 h", "Run to failure"],
    [4, 1, 110, 85, "first free", 2, "about 200 h", "Run to failure"],
    [5, 2, 110, 85, 1, 3, "about 200 h", "Run to failure"],
]
ENTRIES = [
    [910, "failed", "corrosion", 10234, 45321, "Max"],
    [2000, "run-out", None, 10771, 45366, 7, "no crack"],
    [210, "failed", "Corrosion + crack", 9001, "2024-03-05"],
    [150, "running", None, 20417],
    [],
]


def workbook(folder, sheets):
    book = openpyxl.Workbook()
    book.active.append(["Plan", "Load 1", "Specimens", "Run-out (h)", "Duration (h)"])
    book.active.append([1, 85, 5, 2000, 2400])
    for title, entries in sheets.items():
        sheet = book.create_sheet(title)
        for row in (["Damp heat"], ["Write each life."], GIVEN + ASKED, *map(list.__add__, ORDERS, entries)):
            sheet.append(row)
    book.save(folder / "plans.xlsx")
    return folder / "plans.xlsx"


def read(path, **options):
    return read_results(path, ResultsOptions(**options), stresses=[TEMPERATURE, HUMIDITY], life_unit="h", by_mode=True)


@pytest.mark.parametrize(
    "sheets",
    [
        {"Run sheet": ENTRIES},
        {"Prüfung März": ENTRIES},
        {"Run sheet": [[]] * 5, "Run sheet (2)": ENTRIES},
        {"Lab": ENTRIES, "Run sheet": [[]] * 5, "Backup": ENTRIES},
    ],
)
def test_the_run_sheet_is_read_under_any_name_without_a_question(tmp_path, sheets):
    table = read(workbook(tmp_path, sheets))
    assert table.data.loads.tolist() == [[85, 85], [85, 60], [110, 85], [110, 85]]
    assert (table.data.lower.tolist(), table.data.failed.tolist()) == ([910, 2000, 210, 150], [True, False] * 2)
    assert table.modes == (("corrosion",), (), ("corrosion", "crack"), ())
    assert (table.running.tolist(), table.stages.tolist()) == ([False, False, False, True], [1] * 4)
    assert table.warnings == []


def test_filled_copies_that_differ_need_a_choice(tmp_path):
    path = workbook(tmp_path, {"Run sheet": ENTRIES, "Copy": [[911, "failed"], *ENTRIES[1:]]})
    with pytest.raises(InputError, match=r"they differ.*--sheet"):
        read(path)
    assert read(path, sheet="Copy").data.lower[0] == 911


def test_a_tie_counts_for_each_of_its_modes(tmp_path):
    path = workbook(tmp_path, {"Run sheet": ENTRIES})
    assert [read(path, mode=mode).data.failures for mode in ("corrosion", "crack")] == [2, 1]


def test_a_missing_stress_is_named(written):
    with pytest.raises(InputError, match=r'no header names the stress "humidity".*stress\.humidity\.column'):
        read(written("Temp (C),Hours¶85,410¶60,900"))


@pytest.mark.parametrize(
    ("name", "stresses", "first", "cells"),
    [
        ("tantalum_capacitor.csv", [TEMPERATURE, VOLTAGE], [85, 35], 8),
        ("reliasoft_temperature_humidity.csv", [TEMPERATURE, StressColumn("humidity")], [104.85, 0.4], 3),
        ("reliability_temperature_voltage2.csv", [VOLTAGE, TEMPERATURE], [10, 76.85], 5),
    ],
)
def test_public_files_with_two_stresses(name, stresses, first, cells):
    path = shared_file(f"data/{name}")
    with pytest.raises(InputError, match="--stress"):
        read_results(path)
    loads = read_results(path, stresses=stresses).data.loads.tolist()
    assert (loads[0], len(set(map(tuple, loads)))) == (first, cells)


@pytest.mark.parametrize(
    ("name", "modes"),
    [
        ("class_h_first_failure.csv", {"turn", "phase", "ground"}),
        ("shock_absorber_two_modes.csv", {"Mode1", "Mode2"}),
        ("device_g_two_modes.csv", {"Surge", "Wearout"}),
    ],
)
def test_public_files_with_modes(name, modes):
    table = read_results(shared_file(f"data/{name}"), needs_load=False, by_mode=True)
    assert ({mode for row in table.modes for mode in row}, table.warnings) == (modes, [])
    assert [bool(row) for row in table.modes] == table.data.failed.tolist()


def test_the_fides_phases_are_a_damp_heat_spectrum():
    path, options = shared_file("data/spectrum_fides_phases.csv"), SpectrumOptions(total=8760)
    table = read_spectrum(path, options, stresses=[TEMPERATURE, HUMIDITY], life_unit="h")
    assert table.loads[[0, -1]].tolist() == [[14, 70], [60, 30]]
    assert table.amounts[1] / table.amounts[0] == pytest.approx(7532 / 720)
