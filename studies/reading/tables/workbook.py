"""The cells of an xlsx workbook, as Excel shows them."""

import datetime
import io
import re
import warnings
import zipfile
from dataclasses import replace
from typing import Any

from ...errors import InputError
from ..decoding import MAX_FILE_BYTES
from .source import MAX_CELLS, MAX_COLUMNS, MAX_LINES, UNCOMPUTED, Cell, Grid, Percent, Row, Source, quoted

_MERGED = re.compile(rb'<(?:\w+:)?mergeCell\s+ref="([A-Z]{1,3})(\d+):[A-Z]{1,3}(\d+)"')
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_FILLED_ROW = re.compile(rb"</(?:\w+:)?(?:v|is)></(?:\w+:)?c></(?:\w+:)?row>")
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]{1,3})\d+"[^>]*(?<!/)><(?!/)')
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row(?=[^>]*\s(?:hidden="(?:1|true)"|ht="0"))[^>]*\sr="(\d+)"')
_TO_BE_CALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')  # of a number format: text, padding, fill and colours


def read_workbook(content: bytes, source: Source, sheet: str | None) -> list[Grid]:
    """The sheet that is named, or else all that are visible."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of styles and extensions, which hold no data
            _check_archive(archive, source)
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=computed, keep_links=False)
                for computed in (True, False)
            )
            books = (archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
            stale = any(map(_TO_BE_CALCULATED.search, books))
            return [
                _grid(
                    page,
                    formulas[page.title],
                    archive.read(page._worksheet_path),
                    stale,
                    replace(source, sheet=page.title),
                )
                for page in _chosen(values.worksheets, sheet, source)
            ]
    except InputError:
        raise
    except Exception as error:  # openpyxl raises whatever its parsers meet in a damaged file
        raise source.error(
            f"not a workbook that can be read ({type(error).__name__}). Open it in Excel and save it again as xlsx."
        ) from None


def _check_archive(archive: zipfile.ZipFile, source: Source) -> None:
    if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
        raise source.error("unpacks to more than the limit of 50 MB a file. Copy the table into a workbook of its own.")
    if not any(name.startswith("xl/") and name.endswith("workbook.xml") for name in archive.namelist()):
        raise source.error("an archive or a kind of workbook that cannot be read. Save the table as xlsx or CSV.")


def _chosen(pages: list[Any], sheet: str | None, source: Source) -> list[Any]:
    if sheet is None:
        return [page for page in pages if page.sheet_state == "visible"]
    named = [page for page in pages if page.title.strip().casefold() == sheet.strip().casefold()]
    if not named and sheet.isdecimal() and 1 <= int(sheet) <= len(pages):
        named = [pages[int(sheet) - 1]]
    if not named:
        titles = quoted(page.title for page in pages)
        raise source.error(f"{source.setting('sheet', sheet)} names no sheet. The sheets are {titles}.")
    return named[:1]


def _grid(page: Any, formulas: Any, xml: bytes, stale: bool, source: Source) -> Grid:
    """`stale`: the program that wrote the workbook left its formulas for Excel to calculate."""
    width = _checked_width(xml, source)
    page.reset_dimensions()  # some programs declare a wrong size
    rows: dict[int, list[Cell]] = {}
    results: dict[int, list[int]] = {}  # the rows with a formula, by column
    written, size = None, 0
    if _FORMULA.search(xml):
        formulas.reset_dimensions()
        written = formulas.iter_rows(max_col=width)
    for number, raw in enumerate(page.iter_rows(max_col=width), 1):
        cells = [_cell(cell) for cell in raw]
        for index, twin in enumerate(next(written) if written else ()):
            if twin.data_type == "f" and raw[index].value is None and raw[index].data_type == "n":
                cells[index] = UNCOMPUTED
            elif twin.data_type == "f" and cells[index] != "":
                results.setdefault(index, []).append(number)
        if any(cell != "" for cell in cells):
            rows[number], size = cells, size + len(cells)
        if len(rows) > MAX_LINES:
            raise source.too_long()
        if size > MAX_CELLS:
            raise source.too_large()
    for index, numbers in results.items():
        if stale and all(rows[number][index] in (0, "0", "False", "0:00:00") for number in numbers):  # placeholders
            for number in numbers:
                rows[number][index] = UNCOMPUTED
    _fill_merged(rows, xml)
    hidden = frozenset(map(int, _HIDDEN_ROW.findall(xml)))
    return Grid([Row(*entry) for entry in rows.items()], sheet=page.title, hidden=hidden)


def _checked_width(xml: bytes, source: Source) -> int | None:
    """The last column that is read, if the cells name theirs. The limits are checked before any cell is parsed."""
    from openpyxl.utils import column_index_from_string

    if len(_FILLED_ROW.findall(xml)) > MAX_LINES:
        raise source.too_long()
    letters = {match[1] for match in _FILLED_CELL.finditer(xml)}
    if len(letters) > MAX_COLUMNS:
        raise source.too_large()
    filled = [column_index_from_string(each.decode()) for each in letters]
    return max((index for index in filled if index <= MAX_COLUMNS), default=1) if filled else None


def _cell(cell: Any) -> Cell:
    value = cell.value
    if value is None or isinstance(value, bool | str):
        return "" if value is None else str(value).strip()
    shown_as = _LITERALS.sub("", cell.number_format or "")
    if isinstance(value, int | float):
        return Percent(f"{100 * value:.15g}") if "%" in shown_as else float(value)
    is_date = isinstance(value, datetime.date) and (value.year > 1903 or "y" in shown_as.casefold())
    return str(value) if is_date else _duration(value)


def _duration(value: Any) -> str:
    """As hours:minutes:seconds. Excel keeps a duration as a date near its epoch."""
    from openpyxl.utils.datetime import to_excel

    minutes, seconds = divmod(round(to_excel(value) * 86_400, 3), 60)
    return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")


def _fill_merged(rows: dict[int, list[Cell]], xml: bytes) -> None:
    """A cell that is merged down several rows, such as the load of a level, holds for each of them."""
    from openpyxl.utils import column_index_from_string

    for letters, top, bottom in _MERGED.findall(xml):
        index, first = column_index_from_string(letters.decode()) - 1, rows.get(int(top), [])
        for number in range(int(top) + 1, min(int(bottom), int(top) + MAX_LINES) + 1):
            if index < len(first) and number in rows:
                rows[number] += [""] * (index + 1 - len(rows[number]))
                rows[number][index] = first[index]
