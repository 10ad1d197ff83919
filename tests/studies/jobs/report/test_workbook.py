"""plans.xlsx, and the way of its run sheet back into the table reader."""

import csv
import datetime
import io
import math
from collections import Counter

import openpyxl
import pytest

from ptsopt.studies.jobs.report.assumptions import assumptions
from ptsopt.studies.jobs.report.bundle import report_files
from ptsopt.studies.jobs.report.run_sheet import run_sheet
from ptsopt.studies.jobs.report.workbook import workbook_bytes
from ptsopt.studies.reading.study.fitted_life import stress_columns
from ptsopt.studies.reading.tables.results import read_results
from ptsopt.studies.showing.plan_words import chance


def opened(result):
    return openpyxl.load_workbook(io.BytesIO(workbook_bytes(result)))


def test_the_front_is_real_numbers(any_result):
    book, front = opened(any_result), any_result["front"]
    assert [name for name in book.sheetnames if name != "Looks"] == ["Run sheet", "Front", "Assumptions"]
    cells = book["Front"]["B"][1:]
    assert [cell.value for cell in cells] == pytest.approx([chance(scored) for scored in front])
    assert all(cell.number_format == "0.0%" for cell in cells)


def test_the_run_sheet_has_a_row_for_each_specimen(sample):
    sheet, plan = opened(sample)["Run sheet"], sample["picks"]["cheapest"]["plan"]
    header, *rows = sheet.iter_rows(min_row=3, values_only=True)
    assert header[:6] == ("Specimen", "Load (MPa)", "Rig", "Batch", "To expect", "Stop")
    assert header[6:] == ("Life (cycles)", "Status", "Failure mode", "Serial number", "Date", "Operator", "Remarks")
    assert [row[0] for row in rows] == list(range(1, sum(plan["specimens"]) + 1))
    assert Counter(row[1] for row in rows) == dict(zip(plan["loads"], plan["specimens"], strict=True))
    assert [row[2] for row in rows] == [1, 2, 3, 4, *["first free"] * (len(rows) - 4)]
    assert {cell for row in rows for cell in row[6:]} == {None}
    (choices,) = sheet.data_validations.dataValidation
    assert (choices.formula1, str(choices.sqref)) == ('"failed,run-out,running"', f"H4:H{3 + len(rows)}")


def test_the_orders_name_no_run_out_that_is_out_of_reach(sample):
    """The gear's median life is 1e6 · (60 / load)^5, and its shape 2.5."""
    plan = sample["picks"]["cheapest"]["plan"]
    plan |= {"loads": [200.0, 90.0], "runout": [98_000.0, 98_000.0]}
    median, reaching = 1e6 * (60 / 200) ** 5, 0.5 ** ((98_000 / 1e6 / (60 / 90) ** 5) ** 2.5)
    early, late = (round(median * math.log2(1 / share) ** 0.4, digits) for share, digits in ((0.95, -1), (0.05, -2)))
    orders = {row[1]: row[-2:] for row in run_sheet(sample).rows}
    assert orders[200] == [f"Fails at {early:,.0f} to {late:,.0f} cycles", "Run to failure"]
    assert orders[90][1] == "Stop at 98,000 cycles"
    assert orders[90][0].endswith(f"{100 * reaching:.0f} % reach the stop")


def test_several_stresses_have_a_column_each(result_of, tmp_path):
    result = result_of("two_stresses")
    book, plan = opened(result), result["picks"][result["recommended"]]["plan"]
    assert {"Level 2\nSwing (K)", "Level 2\nPeak (°C)"} <= {cell.value for cell in book["Front"][1]}
    assert [cell.value for cell in book["Run sheet"][3][1:3]] == ["Swing (K)", "Peak (°C)"]
    filled(book, tmp_path, lambda number: {"Life": 100 + number, "Status": "failed", "Serial number": 7000 + number})
    table = read_results(tmp_path / "filled.xlsx", life_unit="cycles", stresses=stress_columns(result["study"]))
    cells = [(load["swing"], load["peak"]) for load in plan["loads"]]
    assert Counter(map(tuple, table.data.loads.tolist())) == dict(zip(cells, plan["specimens"], strict=True))
    assert table.warnings == []


def test_the_lab_chooses_among_the_modes(result_of):
    sheet = opened(result_of("two_modes"))["Run sheet"]
    _, modes = sheet.data_validations.dataValidation
    assert modes.formula1 == '"root,pitting"'
    assert sheet[f"{str(modes.sqref)[0]}3"].value == "Failure mode"


def test_a_staged_run_sheet_goes_stage_by_stage(result_of, tmp_path):
    result = result_of("staged")
    book, plan = opened(result), result["picks"][result["recommended"]]["plan"]
    sheet, first = book["Run sheet"], sum(plan["stages"][0])
    rows = [row[1:3] for row in sheet.iter_rows(min_row=4, values_only=True)]
    assert [stage for stage, _ in rows] == sorted(stage for stage, _ in rows)
    added = [[rows.count((stage, load)) for load in plan["loads"]] for stage in (1, 2, 3)]
    assert added == plan["stages"]
    assert f"with specimen {first}, " in sheet["A2"].value and "ptsopt verdict" in sheet["A2"].value
    assert book["Looks"]["A2"].value == f"After {first} specimens"
    filled(book, tmp_path, lambda number: {"Life": 1000 + number, "Status": "failed"} if number <= first else {})
    assert list(read_results(tmp_path / "filled.xlsx", load_unit="MPa", life_unit="cycles").stages) == [1] * first


def test_the_front_gives_no_pass_rate_without_its_worst_corner(result_of):
    result = result_of("inspected")
    columns = {title.partition("\n")[0]: cells for title, *cells in opened(result)["Front"].iter_cols(values_only=True)}
    pairs = list(zip(columns["Passes a product with no margin"], columns["The same at worst"], strict=True))
    best = result["picks"]["best"]
    expected = best["pass_rate_at_s_0"], best["what_if"]["worst_pass_rate_at_s_0"]
    assert pairs[result["front"].index(best)] == pytest.approx(expected)
    assert all((planned is None) == (worst is None) for planned, worst in pairs)


def test_stresses_and_modes_are_among_the_assumptions(result_of):
    rows = {row.key: (row.group, row.words) for row in assumptions(result_of("two_stresses"))}
    assert rows["stress.swing.law"] == ("Stress: swing", "power")
    assert rows["stress.peak.slope_tolerance"] == ("Stress: peak", "0.05 eV")
    assert "life.slope_known" not in rows
    rows = {row.key: (row.group, row.words) for row in assumptions(result_of("two_modes"))}
    assert rows["mode.pitting.median_life"] == ("Failure mode: pitting", "4,000,000 cycles")


def test_without_a_plan_the_run_sheet_says_why(result_of):
    result = result_of("no_plan")
    assert [cell.value for cell in opened(result)["Run sheet"]["A"][1:]] == result["advice"]


def test_every_key_of_the_study_is_among_the_assumptions(sample):
    sample["study"]["lab"]["a_later_key"] = 3
    values = {row[4]: row[2] for row in opened(sample)["Assumptions"].iter_rows(values_only=True)}
    keys = {f"{table}.{key}" for table, entries in sample["study"].items() if table != "name" for key in entries}
    assert keys - values.keys() == {"life.load_unit", "life.life_unit", "cost.currency", "search.seed"}
    assert [values[key] for key in ("budget.cost", "requirement.confidence", "seed")] == [45000, 0.9, "1"]


def test_users_text_is_never_a_formula(result_of):
    result = result_of("typed")
    result["study"]["name"] = "=1+1"
    files = report_files(result)
    book = openpyxl.load_workbook(io.BytesIO(files["plans.xlsx"]))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f"]
    assert {"=1+1", "$5_k^$", "</script>", "Load (=1+1)"} <= {cell.value for cell in cells}
    table = csv.reader(io.StringIO(files["front.csv"].decode("utf-8-sig")))
    assert not [cell for row in table for cell in row if cell.startswith(("=", "+", "@"))]


def filled(book, folder, entries_of):
    """Saves it with each specimen's entries, by the start of their headers."""
    header, *rows = book["Run sheet"].iter_rows(min_row=3)
    for number, row in enumerate(rows, 1):
        for start, value in entries_of(number).items():
            next(cell for title, cell in zip(header, row, strict=True) if title.value.startswith(start)).value = value
    book.save(folder / "filled.xlsx")


def assert_read_back(result, folder):
    """Fills in the run sheet as a lab would: every third specimen is a run-out."""
    book, study = opened(result), result["study"]
    sheet, every = book["Run sheet"], study["lab"].get("inspect_every")
    has_load, expected = bool(result["picks"][result["recommended"]]["plan"]["loads"]), []

    def entries_of(number):
        life, failed = (every or 123.5) * (2 + 5 * number % 11), number % 3 > 0
        lower = life - every if every and failed else life
        expected.append((sheet.cell(number + 3, 2).value if has_load else 0.0, lower, life if failed else math.inf))
        noted = {"Serial number": 52000 + number, "Date": datetime.date(2026, 3, 1 + number % 28), "Operator": "KB"}
        return {"Life": life, "Status": "failed" if failed else "run-out", **noted} | (
            {"Last seen": lower} if lower < life else {}
        )

    filled(book, folder, entries_of)
    units = {key: study["life"][key] or None for key in ("load_unit", "life_unit")}
    table = read_results(folder / "filled.xlsx", **units, needs_load=has_load)
    assert list(zip(table.data.loads, table.data.lower, table.data.upper, strict=True)) == expected
    assert table.warnings == []


@pytest.mark.parametrize("kind", ["sample", "typed", "long", "free", "success_run", "inspected"])
def test_a_filled_run_sheet_is_read_without_any_option(result_of, kind, tmp_path):
    assert_read_back(result_of(kind), tmp_path)


@pytest.mark.parametrize("every", [None, 500])
@pytest.mark.parametrize(
    ("load_unit", "life_unit"),
    [
        ("", ""),
        ("<script>", "Söhne"),
        ("%", "% of design life"),
        ("Hz", "thousands of cycles"),
        ("kN (peak)", "cycles [x1000]"),
        ("mm/h", "A"),
        ("h", "MPa"),
        ("log Pa", "start-stop cycles"),
        ("% RH", "10^6 revolutions"),
        ("g rms", "1"),
    ],
)
def test_awkward_units_are_read_back(sample, load_unit, life_unit, every, tmp_path):
    sample["front"] = [sample["picks"][name] for name in sample["picks"]]
    sample["study"]["life"] |= {"load_unit": load_unit, "life_unit": life_unit}
    sample["study"]["lab"] |= {"inspect_every": every} if every else {}
    assert_read_back(sample, tmp_path)
