"""plans.xlsx: the run sheet, the front and the assumptions."""

import io
from collections.abc import Sequence
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
from openpyxl.styles import Border, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter
from openpyxl.xml.functions import tostring

from ...showing.charts.lettering import printable
from ...showing.stage_words import stage_table
from ...showing.text import Json
from .assumptions import assumptions, model_limits
from .front_sheet import fill_front
from .run_sheet import MODE_TITLE, STATUS_TITLE, STATUSES, run_sheet
from .seals import PROPERTIES, workbook_digest
from .worksheets import ASKED, BOXED, CENTRED, LEFT, TITLE, WRAPPED, across, header_row, number_format, put

_NEW_STAGE = Border(left=BOXED.left, right=BOXED.right, bottom=BOXED.bottom, top=Side("thick", color="0B5C94"))
_WIDTHS = {"Specimen": 10, "Stage": 7, "Rig": 10, "Batch": 7, STATUS_TITLE: 11, "Date": 12, "Remarks": 24}
_LONGEST_LIST = 255  # of a drop-down that is written out, in Excel


def workbook_bytes(result: Json) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = f"ptsopt {printable(result['version'])}"
    staged = bool(result["recommended"] and result["picks"][result["recommended"]].get("stages"))
    fills = {
        "Run sheet": _run_sheet,
        **({"Looks": _looks} if staged else {}),
        "Front": fill_front,
        "Assumptions": _assumptions,
    }
    for title, fill in fills.items():
        sheet = book.create_sheet(title)
        sheet.page_setup.orientation, sheet.page_setup.paperSize, sheet.page_setup.fitToHeight = "landscape", 9, 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        fill(sheet, result)
    return _sealed(book)


class _WriterInMemory(ExcelWriter):
    """openpyxl's own takes each sheet through the temporary folder, which may be full."""

    def write_worksheet(self, ws: Any) -> None:
        ws._drawing = SpreadsheetDrawing()
        writer: Any = WorksheetWriter(ws, io.BytesIO())
        writer.write()
        ws._rels = writer._rels
        self._archive.writestr(ws.path[1:], writer.read())  # pyright: ignore[reportAttributeAccessIssue]
        self.manifest.append(ws)


def _sealed(book: Workbook) -> bytes:
    draft, content = io.BytesIO(), io.BytesIO()
    _WriterInMemory(book, ZipFile(draft, "w")).save()
    book.properties.identifier = workbook_digest(draft)
    with ZipFile(draft) as parts, ZipFile(content, "w", ZIP_DEFLATED) as archive:
        for name in parts.namelist():
            archive.writestr(name, tostring(book.properties.to_tree()) if name == PROPERTIES else parts.read(name))
    return content.getvalue()


def _run_sheet(sheet: Worksheet, result: Json) -> None:
    title = f"Run sheet: {result['study']['name']}"
    if not result["recommended"]:
        sheet.column_dimensions["A"].width = 110
        for row, text in enumerate([title, *result["advice"]], 1):
            put(sheet, row, 1, text, alignment=WRAPPED, **({"font": TITLE} if row == 1 else {}))
        return
    content = run_sheet(result)
    titles, last = content.given + content.asked, 3 + len(content.rows)
    widths = [_WIDTHS.get(name, 15) for name in titles]
    for at in (len(content.given) - 2, len(content.given) - 1):
        widths[at] = min(max(len(str(row[at])) for row in content.rows) + 2, 80)
    across(sheet, 1, title, widths, font=TITLE)
    across(sheet, 2, "\n".join(content.instructions), widths)
    header_row(sheet, 3, titles, widths)
    for index, values in enumerate(content.rows):
        begins = titles[1] == "Stage" and index > 0 and values[1] != content.rows[index - 1][1]
        border = _NEW_STAGE if begins else BOXED
        for column, value in enumerate(values, 1):
            put(sheet, index + 4, column, value, border=border, alignment=CENTRED)
        for column in range(len(values) + 1, len(widths) + 1):
            put(sheet, index + 4, column, None, border=border, fill=ASKED)
    for name, options in ((STATUS_TITLE, STATUSES), (MODE_TITLE, content.modes)):
        letter = get_column_letter(len(content.given) + content.asked.index(name) + 1)
        _offer(sheet, f"{letter}4:{letter}{last}", options)
    sheet.freeze_panes = "A4"


def _offer(sheet: Worksheet, cells: str, options: Sequence[str]) -> None:
    """A drop-down that only warns, as two modes may tie. Excel cannot list a name with a comma or a quote."""
    text = printable(",".join(options))
    if options and len(text) <= _LONGEST_LIST and not any({",", '"'} & set(option) for option in options):
        choices = DataValidation(type="list", formula1=f'"{text}"', allow_blank=True, showErrorMessage=True)
        choices.error, choices.errorStyle = "This is not in the list.", "warning"
        choices.add(cells)
        sheet.add_data_validation(choices)


def _looks(sheet: Worksheet, result: Json) -> None:
    table = stage_table(result["picks"][result["recommended"]], result["study"])
    assert table is not None
    widths = [24, *[16] * (len(table.header) - 1)]
    header_row(sheet, 1, table.header, widths)
    for row, cells in enumerate(table.rows, 2):
        for column, text in enumerate(cells, 1):
            put(sheet, row, column, text, border=BOXED, alignment=CENTRED)
    across(sheet, len(table.rows) + 3, f"{table.note} Call ptsopt verdict at each look: it decides.", widths)


def _assumptions(sheet: Worksheet, result: Json) -> None:
    widths = [28, 36, 30, 14, 32]
    header_row(sheet, 1, ["Topic", "Assumption", "Value", "Unit", "Key"], widths)
    entries = list(assumptions(result, most_rows=200))
    sheet.page_setup.orientation = "portrait"
    for row, entry in enumerate(entries, 2):
        for column, value in enumerate((entry.group, entry.label, entry.value, entry.unit, entry.key), 1):
            put(sheet, row, column, value, alignment=LEFT)
        if not isinstance(entry.value, str):
            share = number_format([100 * entry.value]).removeprefix("#,##").replace("General", "0.000000") + "%"
            sheet.cell(row, 3).number_format = share if entry.is_share else number_format([entry.value], 6)
    remarks = [
        model_limits(result["study"]),
        *result["notes"],
        *result["advice"],
        *(f"Warning: {text}" for text in result["warnings"]),
    ]
    for row, text in enumerate(remarks, len(entries) + 3):
        across(sheet, row, text, widths)
    sheet.freeze_panes = "A2"
