"""Cells, headers and paragraphs of a worksheet."""

import math
from collections.abc import Sequence
from typing import Any

from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from ...showing.charts.lettering import printable

BOLD, TITLE, _ON_DARK, GREY = (
    Font(name="Calibri", **{"size": 11, **style})
    for style in ({"bold": True}, {"bold": True, "size": 14}, {"bold": True, "color": "FFFFFF"}, {"color": "6E6E6E"})
)
_DARK, ASKED, CHOSEN = (PatternFill("solid", start_color=colour) for colour in ("0B5C94", "FFF9E5", "FDE8D7"))
BOXED = Border(**dict.fromkeys(("left", "right", "top", "bottom"), Side("thin", color="BFC5CC")))
WRAPPED, LEFT = (
    Alignment(wrap_text=True, vertical="top"),
    Alignment(horizontal="left", vertical="top", wrap_text=True),
)
_HEADING, CENTRED = Alignment(wrap_text=True, horizontal="center", vertical="center"), Alignment(horizontal="center")
PERCENT = "0.0%"
_LONGEST_TEXT = 32767  # of a cell, in Excel


def put(sheet: Worksheet, row: int, column: int, value: Any, **style: Any) -> Cell:
    """Text is stored as text, whatever it begins with, and stays text when its cell is edited."""
    is_text = isinstance(value, str)
    cell = sheet.cell(row, column, (_lines(value) or None) if is_text else value)
    assert isinstance(cell, Cell)
    if is_text and value:
        cell.data_type = "s"
        if value[0] in "=+-@":
            cell.quotePrefix = True
    for name, setting in style.items():
        setattr(cell, name, setting)
    return cell


def _lines(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))[:_LONGEST_TEXT]


def _depth(text: str, width: float) -> int:
    """In lines, for a width in letters."""
    return sum(math.ceil(len(line) / width) or 1 for line in text.split("\n"))


def header_row(sheet: Worksheet, row: int, titles: Sequence[str], widths: Sequence[float]) -> None:
    for column, (title, width) in enumerate(zip(titles, widths, strict=True), 1):
        put(sheet, row, column, title, font=_ON_DARK, fill=_DARK, alignment=_HEADING)
        sheet.column_dimensions[get_column_letter(column)].width = width
    lines = max(_depth(title, width / 1.25) for title, width in zip(titles, widths, strict=True))
    sheet.row_dimensions[row].height = 15 * lines + 6
    sheet.print_title_rows = f"{row}:{row}"


def across(sheet: Worksheet, row: int, text: str, widths: Sequence[float], **style: Any) -> None:
    """A paragraph over the whole table. Excel does not size a merged row by itself."""
    scale = 1.35 if style.get("font") is TITLE else 1.0
    put(sheet, row, 1, text, alignment=WRAPPED, **style)
    sheet.merge_cells(start_row=row, end_row=row, start_column=1, end_column=len(widths))
    sheet.row_dimensions[row].height = min(15 * scale * _depth(text, sum(widths) / 1.05 / scale) + 5, 409)


def number_format(values: Sequence[Any], digits: int = 8) -> str:
    """Thousands separated, with the decimals that these values need to show that many digits."""
    numbers = [float(f"{value:.{digits}g}") for value in values if isinstance(value, int | float)]
    decimals = next((count for count in range(7) if all(round(value, count) == value for value in numbers)), None)
    return "General" if decimals is None else f"#,##0{'.' * bool(decimals)}{'0' * decimals}"
