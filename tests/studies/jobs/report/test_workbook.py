"""plans.xlsx, and the way of its run sheet back into the table reader."""

import csv
import io
import math
from collections import Counter

import openpyxl
import pytest

from ptsopt.studies.jobs.report.bundle import report_files
from ptsopt.studies.jobs.report.workbook import workbook_bytes
from ptsopt.studies.reading.tables.results import read_results
from ptsopt.studies.showing.plan_words import chance


def opened(result):
    return openpyxl.load_workbook(io.BytesIO(workbook_bytes(result)))


def test_the_front_is_real_numbers(any_result):
    book, front = opened(any_result), any_result["front"]
    assert book.sheetnames == ["Run sheet", "Front", "Assumptions"]
    cells = book["Front"]["B"][1:]
    assert [cell.value for cell in cells] == pytest.approx([chance(scored) for scored in front])
    assert all(cell.number_format == "0.0%" for cell in cells)


def test_the_run_sheet_has_a_row_for_each_specimen(sample):
    sheet, plan = opened(sample)["Run sheet"], sample["picks"]["cheapest"]["plan"]
    header, *rows = sheet.iter_rows(min_row=3, values_only=True)
    assert header == ("Specimen", "Load (MPa)", "Rig", "Batch", "Stop", "Life (cycles)", "Status", "Remarks")
    assert [row[0] for row in rows] == list(range(1, sum(plan["specimens"]) + 1))
    assert Counter(row[1] for row in rows) == dict(zip(plan["loads"], plan["specimens"], strict=True))
    stops = [f"stopped at {runout:,.0f} cycles" if runout else "to failure" for runout in plan["runout"]]
    assert {row[1]: row[4] for row in rows} == dict(zip(plan["loads"], stops, strict=True))
    assert {row[2] for row in rows} == {1, 2, 3, 4}
    assert {row[5:] for row in rows} == {(None, None, None)}
    (choices,) = sheet.data_validations.dataValidation
    assert (choices.formula1, str(choices.sqref)) == ('"failed,run-out"', f"G4:G{3 + len(rows)}")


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


def assert_read_back(result, folder):
    """Fills in the run sheet as a lab would: every third specimen is a run-out."""
    book, study = opened(result), result["study"]
    sheet, every = book["Run sheet"], study["lab"].get("inspect_every")
    has_load, expected = bool(result["picks"][result["recommended"]]["plan"]["loads"]), []
    for number, row in enumerate(sheet.iter_rows(min_row=4), 1):
        life, failed = (every or 123.5) * (number + 1), number % 3 > 0
        row[-3].value, row[-2].value = life, "failed" if failed else "run-out"
        if every and failed:
            row[-4].value = life - every
        lower = life - every if every and failed else life
        expected.append((row[1].value if has_load else 0.0, lower, life if failed else math.inf))
    book.save(folder / "filled.xlsx")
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
