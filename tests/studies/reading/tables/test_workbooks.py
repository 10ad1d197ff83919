"""Workbooks, the lab's run sheet, and the size limits."""

import math
import re
import zipfile

import openpyxl
import pytest

from ptsopt.studies.errors import InputError
from ptsopt.studies.reading.tables.options import ResultsOptions
from ptsopt.studies.reading.tables.results import read_results
from ptsopt.studies.reading.tables.spectra import read_spectrum

RESULTS = [["Load", "Cycles", "Failed"], [200, 1500, True], [150, 9000, False]]


def saved(folder, sheets, change=lambda book: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    change(book)
    book.save(folder / "book.xlsx")
    return folder / "book.xlsx"


def run_sheet(folder, filled, inspected=False, loaded=True):
    header = ["Specimen", "Load (MPa)", "Rig", "Batch", "Stop", *["Last seen intact (cycles)"] * inspected]
    rows = [[*header, "Life (cycles)", "Status", "Remarks"]]
    for index, entries in enumerate(filled, 1):
        rows.append(
            [index, 200 if index < 3 else 95, 1, index, "at failure" if index < 3 else "at 100,000 cycles", *entries]
        )
    sheets = {
        "Run sheet": [["Gear test: run sheet"], ["Write the life, and failed or run-out."], []]
        + [row if loaded else [row[0], *row[2:]] for row in rows],
        "Front": [["Plan", "Load 1 (MPa)", "Specimens", "Run-out (cycles)", "Duration (h)"], [1, 200, 12, 1e5, 277]],
        "Assumptions": [["Load (MPa)", "Cycles"], [120, 1100], [90, 9000]],
    }
    return saved(folder, sheets)


def test_the_filled_run_sheet_is_found_and_read(tmp_path):
    path = run_sheet(tmp_path, [[2100, "failed", "noisy"], [], [64000, "Failed"], [100000, "run-out"]])
    table = read_results(path, load_unit="MPa", life_unit="cycles")
    assert table.data.loads.tolist() == [200, 95, 95]
    assert table.data.upper.tolist() == [2100, 64000, math.inf]
    assert "row 6 left out as not run" in table.warnings[0]


def test_the_run_sheet_of_an_unaccelerated_test_with_inspections(tmp_path):
    filled = [[None, 500, "failed"], [500, 1000, "failed"], [None, 100000, "run-out"], [1500, None, "run-out"]]
    table = read_results(run_sheet(tmp_path, filled, inspected=True, loaded=False), needs_load=False)
    assert table.data.lower.tolist() == [0, 500, 100000, 1500]
    assert table.data.upper.tolist() == [500, 1000, math.inf, math.inf]
    assert not table.has_load


@pytest.mark.parametrize(
    ("filled", "inspected", "message"),
    [
        ([[], [], []], False, "holds no results"),
        ([[2100, "failed"], [2500]], False, 'row 6: there is a life, but "Status" is empty'),
        ([[2100], [2500]], False, 'row 5: there is a life, but "Status" is empty'),
        ([[2100, "run-out"], [2500]], False, 'row 6: there is a life, but "Status" is empty'),
        ([[2100, "failed"], [None, "failed"]], False, r'row 6: "Life \(cycles\)" is empty'),
        ([[500, 1000, "failed"], [500, None, "failed"]], True, r'row 6: "Life \(cycles\)" is empty'),
        ([[500, 1000, "failed"], [500]], True, 'row 6: there is a life, but "Status" is empty'),
        ([[None, 1000, "failed"], [None, 1500, "failed"]], True, "--lower-column none"),
    ],
)
def test_a_half_filled_run_sheet_is_refused(tmp_path, filled, inspected, message):
    with pytest.raises(InputError, match=message):
        read_results(run_sheet(tmp_path, filled, inspected))


def test_the_only_sheet_with_results_is_taken(tmp_path):
    path = saved(tmp_path, {"Notes": [["Tested in", 2024]], "Empty": [], "Data": RESULTS})
    assert read_results(path).to_dict()["sheet"] == "Data"


def test_two_sheets_with_results_need_a_choice(tmp_path):
    path = saved(tmp_path, {"A": RESULTS, "B": [*RESULTS, [150, 8000, True]]})
    with pytest.raises(InputError, match=r'"A" and "B".*life\.data\.sheet = "A"'):
        read_results(path, study_key="life.data")
    assert [read_results(path, ResultsOptions(sheet=sheet)).data.specimens for sheet in ("a", 2)] == [2, 3]
    with pytest.raises(InputError, match="names no sheet"):
        read_results(path, ResultsOptions(sheet="C"))


def test_a_spectrum_beside_results(tmp_path):
    path = saved(tmp_path, {"Results": RESULTS, "Field": [["Load", "Cycles"], [120, 1100]]})
    assert read_spectrum(path).amounts.tolist() == [1100]


def test_merged_cells_hold_for_each_of_their_rows(tmp_path):
    def merge(book):
        for cells in ("B1:D1", "B2:B3", "D2:D3", "B4:B5"):
            book.active.merge_cells(cells)

    rows = [["Gear test"], ["Load", "Life", "Status"], [None, "h"], [200, 15, "F"], [None, 26, "F"], [150, 90, "S"]]
    table = read_results(saved(tmp_path, {"A": [[None, *row] for row in rows]}, merge))
    assert (table.data.loads.tolist(), table.life_unit) == ([200, 200, 150], "h")


def test_formulas_give_their_stored_result_or_an_error(tmp_path):
    path = saved(tmp_path, {"A": [*RESULTS, [150, "=B2*2", True]]})
    with pytest.raises(InputError, match=r"row 4.*formula without a result"):
        read_results(path)
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(tmp_path / "computed.xlsx", "w") as new:
        for name in old.namelist():
            content = old.read(name)
            for empty in (b"<v />", b"<v/>", b"<v></v>"):
                content = content.replace(empty, b"<v>3000</v>")
            new.writestr(name, content)
    assert read_results(tmp_path / "computed.xlsx").data.upper[-1] == 3000


@pytest.mark.parametrize(
    ("content", "message"), [(b"\xd0\xcf\x11\xe0" + bytes(600), "old xls"), (b"PK\x03\x04broken", "save it again")]
)
def test_other_formats_are_refused(tmp_path, content, message):
    (tmp_path / "old.xls").write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_results(tmp_path / "old.xls")


def test_a_workbook_that_unpacks_past_the_limit(tmp_path):
    path = saved(tmp_path, {"A": RESULTS})
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet9.xml", bytes(51 * 2**20))
    assert path.stat().st_size < 2**20
    with pytest.raises(InputError, match="unpacks to more than the limit of 50 MB"):
        read_results(path)


def test_a_file_past_the_limit(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(51 * 2**20)
    with pytest.raises(InputError, match="limit of 50 MB"):
        read_results(tmp_path / "big.csv")


@pytest.mark.parametrize("shown_as", ["[h]:mm", "[h]:mm:ss", "[mm]:ss"])
def test_durations_are_hours(tmp_path, shown_as):
    def formatted(book):
        for (cell,) in book.active["B2:B3"]:
            cell.number_format = shown_as

    rows = [["Load", "Time", "Failed"], [200, 0.25, 1], [150, 40.5, 0]]
    path = saved(tmp_path, {"Data": rows, "Read me": [["Tested in May"]]}, formatted)
    assert read_results(path, life_unit="h").data.lower.tolist() == [6, 972]


@pytest.mark.parametrize(("shown_as", "load"), [("0_%", 2), ('0" %"', 2), ("0%", 200)])
def test_only_a_true_percent_format_scales(tmp_path, shown_as, load):
    def formatted(book):
        for (cell,) in book.active["A2:A3"]:
            cell.number_format = shown_as

    path = saved(tmp_path, {"Data": [RESULTS[0], [2, 1500, True], [1, 9000, False]]}, formatted)
    assert read_results(path).data.loads[0] == load


@pytest.mark.parametrize("hiding", [{"hidden": True}, {"hidden": True, "outlineLevel": 1}])
def test_hidden_rows_are_named_or_left_out(tmp_path, hiding):
    def hide(book):
        for name, value in hiding.items():
            setattr(book.active.row_dimensions[4], name, value)

    path = saved(tmp_path, {"Data": [*RESULTS, [150, 12, True]]}, hide)
    assert "hides row 4" in read_results(path).warnings[0]
    assert read_results(path, ResultsOptions(skip_hidden_rows=True)).data.lower.tolist() == [1500, 9000]


@pytest.mark.parametrize("column", ["B", "C"])
def test_the_placeholders_of_formulas_are_no_data(tmp_path, column):
    def with_formulas(book):
        book.calculation.fullCalcOnLoad = True
        for row in (2, 3):
            book.active[f"{column}{row}"] = f"=A{row}*2"

    with zipfile.ZipFile(saved(tmp_path, {"Data": RESULTS}, with_formulas)) as original:
        parts = {name: original.read(name) for name in original.namelist()}
    with zipfile.ZipFile(tmp_path / "zeros.xlsx", "w") as copy:
        for name, content in parts.items():
            copy.writestr(name, re.sub(rb"</f><v ?(?:/>|></v>)", b"</f><v>0</v>", content))
    with pytest.raises(InputError, match="in Excel and save it again"):
        read_results(tmp_path / "zeros.xlsx")


@pytest.mark.parametrize(("columns", "rows"), [(5000, 3), (900, 4000)])
def test_a_wide_table_is_refused_with_the_limit(written, columns, rows):
    with pytest.raises(InputError, match="limit of 1,000 columns or 3,000,000 cells"):
        read_results(written(("1," * columns + "1¶") * rows))
