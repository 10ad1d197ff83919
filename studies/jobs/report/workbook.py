"""plans.xlsx: the run sheet, the front and the assumptions."""

import io
import math
from collections.abc import Sequence
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter
from openpyxl.xml.functions import tostring

from ...showing.charts.lettering import printable
from ...showing.decision_words import chance_title, distinct_picks, with_unit
from ...showing.numbers import stated_percent, unit_label
from ...showing.plan_table import plan_row
from ...showing.plan_words import Json, is_free, plan_words
from .assumptions import MODEL_LIMITS, assumptions
from .run_sheet import STATUSES, run_sheet
from .seals import PROPERTIES, workbook_digest

_BOLD, _TITLE, _ON_DARK, _GREY = (
    Font(name="Calibri", **{"size": 11, **style})
    for style in ({"bold": True}, {"bold": True, "size": 14}, {"bold": True, "color": "FFFFFF"}, {"color": "6E6E6E"})
)
_DARK, _ASKED, _CHOSEN = (PatternFill("solid", start_color=colour) for colour in ("0B5C94", "FFF9E5", "FDE8D7"))
_BOXED = Border(**dict.fromkeys(("left", "right", "top", "bottom"), Side("thin", color="BFC5CC")))
_WRAPPED, _LEFT = (
    Alignment(wrap_text=True, vertical="top"),
    Alignment(horizontal="left", vertical="top", wrap_text=True),
)
_HEADING, _CENTRED = Alignment(wrap_text=True, horizontal="center", vertical="center"), Alignment(horizontal="center")
_PERCENT = "0.0%"
_LONGEST_TEXT = 32767  # of a cell, in Excel


def workbook_bytes(result: Json) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = f"ptsopt {printable(result['version'])}"
    for title, fill in (("Run sheet", _run_sheet), ("Front", _front), ("Assumptions", _assumptions)):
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


def _put(sheet: Worksheet, row: int, column: int, value: Any, **style: Any) -> Cell:
    """Text is stored as text, whatever it begins with, and stays text when its cell is edited."""
    is_text = isinstance(value, str)
    cell = sheet.cell(row, column, (printable(value)[:_LONGEST_TEXT] or None) if is_text else value)
    assert isinstance(cell, Cell)
    if is_text and value:
        cell.data_type = "s"
        if value[0] in "=+-@":
            cell.quotePrefix = True
    for name, setting in style.items():
        setattr(cell, name, setting)
    return cell


def _header(sheet: Worksheet, row: int, titles: Sequence[str], widths: Sequence[float]) -> None:
    for column, (title, width) in enumerate(zip(titles, widths, strict=True), 1):
        _put(sheet, row, column, title, font=_ON_DARK, fill=_DARK, alignment=_HEADING)
        sheet.column_dimensions[get_column_letter(column)].width = width
    lines = max(math.ceil(1.25 * len(title) / width) for title, width in zip(titles, widths, strict=True))
    sheet.row_dimensions[row].height = 15 * lines + 6
    sheet.print_title_rows = f"{row}:{row}"


def _across(sheet: Worksheet, row: int, text: str, widths: Sequence[float], **style: Any) -> None:
    """A paragraph over the whole table. Excel does not size a merged row by itself."""
    scale = 1.35 if style.get("font") is _TITLE else 1.0
    _put(sheet, row, 1, text, alignment=_WRAPPED, **style)
    sheet.merge_cells(start_row=row, end_row=row, start_column=1, end_column=len(widths))
    sheet.row_dimensions[row].height = min(15 * scale * math.ceil(1.05 * scale * len(text) / sum(widths)) + 5, 409)


def _format(values: Sequence[Any], digits: int = 8) -> str:
    """Thousands separated, with the decimals that these values need to show that many digits."""
    numbers = [float(f"{value:.{digits}g}") for value in values if isinstance(value, int | float)]
    decimals = next((count for count in range(7) if all(round(value, count) == value for value in numbers)), None)
    return "General" if decimals is None else f"#,##0{'.' * bool(decimals)}{'0' * decimals}"


def _run_sheet(sheet: Worksheet, result: Json) -> None:
    title = f"Run sheet: {result['study']['name']}"
    if not result["recommended"]:
        sheet.column_dimensions["A"].width = 110
        for row, text in enumerate([title, *result["advice"]], 1):
            _put(sheet, row, 1, text, alignment=_WRAPPED, **({"font": _TITLE} if row == 1 else {}))
        return
    content = run_sheet(result)
    stop_width = min(max(len(str(row[-1])) for row in content.rows) + 3, 80)
    widths = [10, *[14] * (len(content.given) - 4), 7, 8, stop_width, *[17] * (len(content.asked) - 2), 12, 34]
    _across(sheet, 1, title, widths, font=_TITLE)
    _across(sheet, 2, content.instructions, widths)
    _header(sheet, 3, content.given + content.asked, widths)
    for row, values in enumerate(content.rows, 4):
        for column, value in enumerate(values, 1):
            _put(sheet, row, column, value, border=_BOXED, alignment=_CENTRED)
        for column in range(len(values) + 1, len(widths) + 1):
            _put(sheet, row, column, None, border=_BOXED, fill=_ASKED)
    status = get_column_letter(len(widths) - 1)
    choices = DataValidation(type="list", formula1=f'"{",".join(STATUSES)}"', allow_blank=True, showErrorMessage=True)
    choices.error, choices.errorStyle = f"Choose {' or '.join(STATUSES)}.", "warning"
    choices.add(f"{status}4:{status}{3 + len(content.rows)}")
    sheet.add_data_validation(choices)
    sheet.freeze_panes = "A4"


def _front_titles(study: Json) -> dict[str, str]:
    currency, certainty = study["cost"]["currency"], stated_percent(study["budget"]["certainty"])
    return {
        "p_ts": f"{chance_title(study)}, P_ts",
        "cost": with_unit("Cost", currency),
        "cost_upper": with_unit(f"Cost at most, in {certainty} of cases", currency),
        "hours": "Duration (h)",
        "hours_upper": f"Duration at most, in {certainty} of cases (h)",
        "inconclusive": "Ends without a verdict",
        "pass_rate_at_s_0": "Passes a product with no margin",
        "critical_life_ratio": "Pass mark of the bootstrap rule (life ratio)",
        "iterations": "Simulated tests",
        "lifetimes": "Required lives run",
    }


def _level_of(name: str) -> int:
    """Of a column such as load_2; 0 for one of the whole plan."""
    return int(name[-1]) if name[-1].isdigit() else 0


def _front(sheet: Worksheet, result: Json) -> None:
    study, front = result["study"], result["front"]
    if not front:
        _put(sheet, 1, 1, "There is no plan to show.")
        return
    rows = [plan_row(scored) for scored in front]
    columns = {name: [row.get(name) for row in rows] for name in dict.fromkeys(name for row in rows for name in row)}
    picks = {front.index(result["picks"][name]): title for name, title in distinct_picks(result).items()}
    columns |= {
        "pick": [picks.get(index) for index in range(len(front))],
        "plan": [plan_words(s, study) for s in front],
    }
    columns["within_budget"] = ["yes" if scored["within_budget"] else "no" for scored in front]
    first = ["pick", "p_ts", "cost", "cost_upper", "hours", "hours_upper", "specimens", "within_budget", "plan"]
    names = [
        name
        for name in dict.fromkeys([*first, *sorted(columns, key=_level_of)])
        if name == "pick" or any(value is not None for value in columns.get(name, ()))
        if not (is_free(study) and name.startswith("cost"))
    ]
    titles, units = (
        _front_titles(study),
        {"load": unit_label(study["life"]["load_unit"]), "runout": study["life"]["life_unit"]},
    )

    def title_of(name: str) -> str:
        words = name.replace("_", " ").capitalize().replace("P ts", "P_ts,").replace("Runout", "Run-out")
        return titles.get(name) or with_unit(words, units.get(name.partition("_")[0], ""))

    widths = [
        min(max(len(text or "") for text in ["Pick", *columns[name]]) + 2, 120) if name in ("pick", "plan") else 14
        for name in names
    ]
    _header(sheet, 1, list(map(title_of, names)), widths)
    chosen = front.index(result["picks"][result["recommended"]]) if result["recommended"] else None
    for column, name in enumerate(names, 1):
        values: list[Any] = columns[name]
        if name.startswith(("p_ts", "pass_rate", "inconclusive", "standard_error")):
            style: dict[str, Any] = {"number_format": "0.00%" if name == "standard_error" else _PERCENT}
        elif name.startswith(("cost", "hours")):
            style = {"number_format": "#,##0" if min(values) >= 100 else "#,##0.0" if min(values) >= 1 else "#,##0.000"}
        elif name in ("critical_life_ratio", "within_budget"):
            style = {"alignment": _CENTRED} if name == "within_budget" else {"number_format": "#,##0.000"}
        else:
            style = {"number_format": _format(values)}
        for index, value in enumerate(values):
            own = (
                {"fill": _CHOSEN, "font": _BOLD}
                if index == chosen
                else {}
                if front[index]["within_budget"]
                else {"font": _GREY}
            )
            _put(sheet, index + 2, column, value, **style, **own)
    sheet.freeze_panes = "B2"
    sheet.print_area = f"A1:{get_column_letter(names.index('plan') + 1)}{len(front) + 1}"
    sheet.auto_filter.ref = sheet.dimensions


def _assumptions(sheet: Worksheet, result: Json) -> None:
    widths = [28, 36, 30, 14, 32]
    _header(sheet, 1, ["Topic", "Assumption", "Value", "Unit", "Key"], widths)
    entries = list(assumptions(result, most_rows=200))
    sheet.page_setup.orientation = "portrait"
    for row, entry in enumerate(entries, 2):
        for column, value in enumerate((entry.group, entry.label, entry.value, entry.unit, entry.key), 1):
            _put(sheet, row, column, value, alignment=_LEFT)
        if not isinstance(entry.value, str):
            share = _format([100 * entry.value]).removeprefix("#,##").replace("General", "0.000000") + "%"
            sheet.cell(row, 3).number_format = share if entry.is_share else _format([entry.value], 6)
    remarks = [MODEL_LIMITS, *result["notes"], *result["advice"], *(f"Warning: {text}" for text in result["warnings"])]
    for row, text in enumerate(remarks, len(entries) + 3):
        _across(sheet, row, text, widths)
    sheet.freeze_panes = "A2"
