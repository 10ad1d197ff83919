"""Finding the table in a file: its sheet, its header and its rows, apart from titles, notes and totals."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ....models.arrays import Array
from ..decoding import decode, read_bytes
from .body import aligned, body
from .header_rows import header_rows, numbers_in, titles_of
from .headers import Header, header, words_of
from .numerals import is_missing, numeral, rough_value
from .options import TableOptions, column_names
from .source import MAX_CELLS, MAX_ROWS, UNCOMPUTED, Cell, Grid, Row, Source, quoted, shown
from .text_file import split_text
from .workbook import read_workbook

_HEAD = 300  # the header is sought, and a column's kind is judged, in this many rows


@dataclass(frozen=True, eq=False)
class Column:
    index: int
    header: Header
    cells: list[Cell]

    @property
    def name(self) -> str:
        """What names it in a flag."""
        return self.header.text or str(self.index + 1)

    @property
    def title(self) -> str:
        return f'"{shown(self.header.text)}"' if self.header.text else f"column {self.index + 1}"

    @cached_property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if not is_missing(cell)]

    @cached_property
    def is_numeric(self) -> bool:
        return self._holds(clock=False)

    @cached_property
    def is_clock(self) -> bool:
        """It holds durations or times of day, such as 14:30."""
        return self._holds(clock=True)

    def _holds(self, clock: bool) -> bool:
        found = [numeral(cell) for cell in self.filled[:_HEAD]]
        return bool(found) and 2 * sum(each is not None and each.clock == clock for each in found) >= len(found)

    def rough(self, decimal: str = ".") -> Array:
        """Its numbers, for judging what it is. NaN where there is none."""
        known = {cell: rough_value(cell, decimal) for cell in set(self.cells)}
        return np.array([known[cell] for cell in self.cells])

    @cached_property
    def varies(self) -> bool:
        return len(set(self.filled)) > 1

    def rank(self, role: str) -> int:
        return self.header.roles.get(role, 0)


@dataclass(frozen=True, eq=False)
class Table:
    source: Source
    columns: list[Column]
    rows: list[Row]
    separator: str
    titles: str  # the text above the header
    hidden: frozenset[int] = frozenset()

    def without(self, rows: list[Row]) -> "Table":
        gone = set(map(id, rows))  # a line of the file may have become several rows
        return self.with_rows([row for row in self.rows if id(row) not in gone])

    def rebuilt(self, titles: list[str], rows: list[Row]) -> "Table":
        return replace(self, columns=[Column(at, header(title), []) for at, title in enumerate(titles)]).with_rows(rows)

    def with_column(self, old: Column, new: dict[str, list[Cell]]) -> "Table":
        """`new` has the cells by header. The first takes the place of the old column, and others keep their numbers."""
        width = max(column.index for column in self.columns) + 1
        places = [old.index, *range(width, width + len(new) - 1)]
        rows = [Row(row.number, [*map(row.at, range(width)), *[""] * (len(places) - 1)]) for row in self.rows]
        columns = [column for column in self.columns if column.index != old.index]
        for place, (title, cells) in zip(places, new.items(), strict=False):
            columns.append(Column(place, header(title), []))
            for row, cell in zip(rows, cells, strict=True):
                row.cells[place] = cell
        return replace(self, columns=sorted(columns, key=lambda column: column.index)).with_rows(rows)

    def with_rows(self, rows: list[Row]) -> "Table":
        columns = [replace(column, cells=[row.at(column.index) for row in rows]) for column in self.columns]
        return replace(self, columns=columns, rows=rows)

    def own(self, columns: dict[str, Column]) -> dict[str, Column]:
        """The same columns, with the rows that this table has."""
        by_index = {column.index: column for column in self.columns}
        return {role: by_index[column.index] for role, column in columns.items()}


def open_table(
    source: Source,
    options: TableOptions,
    what: str,
    holds: Callable[[Table], int],
    arranged: Callable[[Grid, Source], Grid] = lambda grid, _: grid,
) -> Table:
    """The table of a text file, or of the one sheet that `holds` ranks highest. `arranged` may recast each first."""
    grids = _grids(source, options)
    named = set(map(words_of, column_names(options).values()))

    def table_of(grid: Grid) -> Table:
        own = Source(source.path, source.study_key, grid.sheet, remark=grid.remark)
        own.notes.extend(filter(None, [grid.remark]))
        return _table(arranged(grid, own), own, named)

    if len(grids) == 1:
        return table_of(grids[0])
    ranked = [(holds(table), table) for table in (table_of(grid) for grid in grids if any(map(numbers_in, grid.rows)))]
    best = [table for rank, table in ranked if rank and rank == max(rank for rank, _ in ranked)]
    sheets = [str(table.source.sheet) for table in best] or [str(grid.sheet) for grid in grids]
    if best and all(_entries(table) == _entries(best[0]) for table in best[1:]):
        if len(best) > 1:
            best[0].source.notes.append(f"The sheets {quoted(sheets)} hold the same entries.")
        return best[0]
    cause = (
        f"more than one sheet could hold {what}, and they differ" if best else f"no sheet has headers that name {what}"
    )
    raise source.error(f"{cause}: {quoted(sheets)}. Choose one, as in {source.setting('sheet', sheets[0])}.")


def _entries(table: Table) -> list[tuple[str, list[Cell]]]:
    return [(column.name, column.cells) for column in table.columns if column.filled]


def _grids(source: Source, options: TableOptions) -> list[Grid]:
    content = read_bytes(source.path)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise source.error(
            "an old xls workbook, or one with a password. Save it as xlsx without a password, or as CSV."
        )
    if content.startswith(b"PK\x03\x04"):
        grids = read_workbook(content, source, options.sheet)
        return [grid for grid in grids if grid.rows] or grids[:1] or [Grid([])]
    if options.sheet is not None:
        raise source.error(f"a text file has no sheets. Leave out {source.setting('sheet')}.")
    text, remark = decode(content, source.path)
    if re.match(r"\s*(?:<[?!a-zA-Z]|%PDF|[{\[]\s*[\"{\[])", text):
        raise source.error("a web page, PDF, XML or JSON file, not a table. Save the table as xlsx or CSV.")
    return [split_text(text, replace(source, remark=remark), options.decimal)._replace(remark=remark)]


def _table(grid: Grid, source: Source, named: set[str]) -> Table:
    if not any(numbers_in(row) for row in grid.rows):
        if any(UNCOMPUTED in row.cells for row in grid.rows):
            raise source.uncomputed("the table")
        raise source.error("holds no row of numbers. A table needs a header, and its numbers in the rows below it.")
    first, start = header_rows(grid.rows[:_HEAD], named)
    titles = titles_of(grid.rows, first, start)
    rows = body(grid.rows[start:], grid.rows[first:start], source)
    if len(rows) > MAX_ROWS:
        raise source.too_long()
    if titles and grid.sheet is None:
        titles, rows = aligned(titles, rows, grid.separator, source)
    width = max([len(titles), *(len(row.cells) for row in rows)])
    if width * len(rows) > 2 * MAX_CELLS:  # a few long rows above many short ones
        raise source.too_large()
    titles += [""] * (width - len(titles))
    columns = [Column(index, header(title), [row.at(index) for row in rows]) for index, title in enumerate(titles)]
    above = " ".join(str(cell) for row in grid.rows[:first] for cell in row.cells)
    columns = [each for each in columns if each.header.text or each.filled]
    return Table(source, columns, rows, grid.separator, above, grid.hidden)
