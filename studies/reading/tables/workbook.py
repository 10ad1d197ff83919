"""The cells of an xlsx workbook, as Excel shows them."""

import io
import re
import warnings
import zipfile
from dataclasses import replace
from typing import Any

from ...errors import InputError
from ..decoding import MAX_FILE_BYTES
from .source import MAX_LINES, Cell, Grid, Percent, Row, Source, quoted

UNCOMPUTED = "a formula without a result"
_MAX_COLUMNS = 500
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell\s+ref="([A-Z]{1,3})(\d+):[A-Z]{1,3}(\d+)"')
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_FILLED_ROW = re.compile(rb"</(?:\w+:)?(?:v|is)></(?:\w+:)?c></(?:\w+:)?row>")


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
            return [
                _grid(page, formulas[page.title], archive.read(page._worksheet_path), source)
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


def _grid(page: Any, formulas: Any, xml: bytes, source: Source) -> Grid:
    too_long = replace(source, sheet=page.title).too_long()
    if len(_FILLED_ROW.findall(xml)) > MAX_LINES:
        raise too_long
    page.reset_dimensions()  # some programs declare a wrong size
    rows: dict[int, list[Cell]] = {}
    written = None
    if _FORMULA.search(xml):
        formulas.reset_dimensions()
        written = formulas.iter_rows()
    for number, raw in enumerate(page.iter_rows(), 1):
        cells = [_cell(cell) for cell in raw[:_MAX_COLUMNS]]
        for index, twin in enumerate(next(written)[:_MAX_COLUMNS] if written else ()):
            if twin.data_type == "f" and raw[index].value is None and raw[index].data_type == "n":
                cells[index] = UNCOMPUTED
        if any(cell != "" for cell in cells):
            rows[number] = cells
        if len(rows) > MAX_LINES:
            raise too_long
    _fill_merged(rows, xml)
    return Grid([Row(*entry) for entry in rows.items()], sheet=page.title)


def _cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value).strip()
    if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or ""):
        return Percent(f"{100 * value:.15g}")
    return float(value)


def _fill_merged(rows: dict[int, list[Cell]], xml: bytes) -> None:
    """A cell that is merged down several rows, such as the load of a level, holds for each of them."""
    from openpyxl.utils import column_index_from_string

    for letters, top, bottom in _MERGED.findall(xml):
        index, first = column_index_from_string(letters.decode()) - 1, rows.get(int(top), [])
        for number in range(int(top) + 1, min(int(bottom), int(top) + MAX_LINES) + 1):
            if index < len(first) and number in rows:
                rows[number] += [""] * (index + 1 - len(rows[number]))
                rows[number][index] = first[index]
