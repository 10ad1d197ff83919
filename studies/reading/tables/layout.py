"""Finding the table in a file: its sheet, its header and its rows, apart from titles, notes and totals."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from ..decoding import decode, read_bytes
from .header_rows import filled_in, header_rows, numbers_in, roles_in, titles_of
from .headers import Header, header, words_of
from .numerals import is_missing, numeral
from .options import TableOptions
from .source import MAX_ROWS, Cell, Grid, Row, Source, quoted, rows_named, shown
from .text_file import split_text
from .workbook import read_workbook

_HEAD = 300  # the header is sought, and a column's kind is judged, in this many rows
_TOTAL = re.compile(r"(?:grand |sub ?)?totals?\b.*|sum\b.*|(?:zwischen|gesamt)?summe\b.*|(?:ins)?gesamt\b.*")
_STATISTIC = re.compile(r"mean|average|avg|median|mittel(?:wert)?|std ?dev|stdev|standard\w* ?\w*|min\w*|max\w*|count")
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A|NV)|//|% ")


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
        sample = self.filled[:_HEAD]
        return bool(sample) and 2 * sum(numeral(cell) is not None for cell in sample) >= len(sample)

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

    def without(self, numbers: set[int]) -> "Table":
        rows = [row for row in self.rows if row.number not in numbers]
        columns = [replace(column, cells=[row.at(column.index) for row in rows]) for column in self.columns]
        return replace(self, columns=columns, rows=rows)


def open_table(source: Source, options: TableOptions, what: str, holds: Callable[[Table], int]) -> Table:
    """The table of a text file, or of the one sheet that `holds` ranks highest."""
    grids = _grids(source, options)
    named = {words_of(value) for key, value in options if key.endswith("_column") and value}
    if len(grids) == 1:
        return _table(grids[0], source, named)
    ranked: list[tuple[int, Table]] = []
    for grid in grids:
        if any(map(numbers_in, grid.rows)):
            table = _table(grid, source, named)
            ranked.append((holds(table), table))
    best = [table for rank, table in ranked if rank and rank == max(rank for rank, _ in ranked)]
    if len(best) == 1:
        return best[0]
    sheets = [str(table.source.sheet) for table in best] or [str(grid.sheet) for grid in grids]
    cause = f"more than one sheet could hold {what}" if best else f"no sheet has headers that name {what}"
    raise source.error(f"{cause}: {quoted(sheets)}. Choose one, as in {source.setting('sheet', sheets[0])}.")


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
    text = decode(content, source.path)
    if re.match(r"\s*(?:<[?!a-zA-Z]|%PDF|[{\[]\s*[\"{\[])", text):
        raise source.error("a web page, PDF, XML or JSON file, not a table. Save the table as xlsx or CSV.")
    return [split_text(text, source, options.decimal)]


def _table(grid: Grid, source: Source, named: set[str]) -> Table:
    source = Source(source.path, source.study_key, grid.sheet)
    if not any(numbers_in(row) for row in grid.rows):
        raise source.error("holds no row of numbers. A table needs a header, and its numbers in the rows below it.")
    first, start = header_rows(grid.rows[:_HEAD], named)
    titles = titles_of(grid.rows, first, start)
    rows = _body(grid.rows[start:], grid.rows[first:start], source)
    if len(rows) > MAX_ROWS:
        raise source.too_long()
    if titles and grid.sheet is None:
        titles, rows = _aligned(titles, rows, grid.separator, source)
    width = max([len(titles), *(len(row.cells) for row in rows)])
    titles += [""] * (width - len(titles))
    columns = [Column(index, header(title), [row.at(index) for row in rows]) for index, title in enumerate(titles)]
    above = " ".join(str(cell) for row in grid.rows[:first] for cell in row.cells)
    return Table(source, [each for each in columns if each.header.text or each.filled], rows, grid.separator, above)


def _body(rows: list[Row], head: list[Row], source: Source) -> list[Row]:
    """Without comments, rules, repeats of the header and labelled totals."""
    firsts = [next(cell for cell in row.cells if cell != "") if any(row.cells) else 0.0 for row in rows]
    comments = [isinstance(first, str) and bool(_COMMENT.match(first)) for first in firsts]
    if not any(numbers_in(row) for row, comment in zip(rows, comments, strict=True) if not comment):
        comments = [False] * len(rows)  # specimens that are called #1, #2, ...
    repeats = [filled_in(row) for row in head]
    kept: list[Row] = []
    left: dict[str, list[int]] = {"a comment": [], "a total": []}
    for row, first, comment in zip(rows, firsts, comments, strict=True):
        if comment:
            left["a comment"].append(row.number)
        elif not isinstance(first, str) or first[0].isdigit():
            kept.append(row)
        elif first in ("Σ", "∑") or _TOTAL.fullmatch(words_of(first)):
            left["a total"].append(row.number)
        elif filled_in(row) not in repeats and not re.fullmatch(r"[-=_:+ ]+", "".join(map(str, row.cells))):
            kept.append(row)
    source.notes.extend(f"Left out as {kind}: {rows_named(numbers)}." for kind, numbers in left.items() if numbers)
    return kept


def _aligned(titles: list[str], rows: list[Row], separator: str, source: Source) -> tuple[list[str], list[Row]]:
    """A row with other cells than the header has would put its numbers under the wrong names."""
    width = len(titles)
    if separator != " " and all(len(row.cells) <= width for row in rows):
        return titles, rows
    numbered = [row for row in rows if numbers_in(row)]
    counting = all(row.cells[0] == str(index) for index, row in enumerate(numbered, 1))
    if width > 1 and len(numbered) > 2 and counting and all(len(row.cells) == width + 1 for row in numbered):
        return ["", *titles], rows  # R writes no header over its row numbers
    if separator == " ":
        widest = max((len(row.cells) for row in numbered), default=width)
        if widest < width and any(header(title).roles.keys() & {"load", "life"} for title in titles[widest - 1 :]):
            raise source.error(
                f"the header has {width} words, and the rows have {widest} cells. Put two spaces between the headers, "
                "or separate the columns with tabs or semicolons."
            )
        last_is_number = all(numeral(row.cells[width - 1]) for row in numbered if len(row.cells) >= width)
        for row in numbered:
            if len(row.cells) < width <= widest and last_is_number and numeral(row.cells[0]):
                raise source.error("a cell is missing, and spaces do not tell which. Write - in its place.", row.number)
            if len(row.cells) > width and numeral(row.cells[width - 1]) is None:
                row.cells[width - 1 :] = [" ".join(map(str, row.cells[width - 1 :]))]  # a remark of several words
    for row in numbered:
        beyond = [cell for cell in row.cells[width:] if cell != ""]
        if beyond and (separator in ", " or any(map(numeral, beyond))):
            raise source.error(
                f"{len(row.cells)} cells under {width} headers, the last being {quoted(beyond[-1:])}. Give each column "
                "a header. Put a number or a text that holds the separator in quotation marks.",
                row.number,
            )
    return titles, rows


def without_notes(table: Table, used: list[Column]) -> Table:
    """Leaves out the rows that hold no entry of the table: notes, and totals below it."""
    numeric = [column for column in used if column.is_numeric]
    entries = [
        all(numeral(row.at(each.index)) or is_missing(row.at(each.index)) for each in numeric) for row in table.rows
    ]
    whole = [ok and all(row.at(each.index) != "" for each in used) for row, ok in zip(table.rows, entries, strict=True)]
    last = max((index for index, is_whole in enumerate(whole) if is_whole), default=-1)
    notes = []
    for index, row in enumerate(table.rows):
        if whole[index]:
            continue
        first, numbers = shown(filled_in(row)[0]), numbers_in(row)
        if (
            not numbers
            and len(roles_in(row) & {"load", "life", "count"}) > 1
            and index < last
            and len(filled_in(row)) > 1
        ):
            raise table.source.error("a second table starts here. Keep one table in a file or a sheet.", row.number)
        words = not numbers and not re.match(r"[-+<>~.]?\s*\d", first)
        alone = len(filled_in(row)) == 1 and (len(table.columns) > 1 or (index > last and " " in first))
        labelled = first.endswith(("=", ":")) or _STATISTIC.fullmatch(words_of(first))
        prose = table.separator in (" ", ",") and index > last and not any(numeral(row.at(each.index)) for each in used)
        if (words and (alone or prose)) or (index > last and labelled):
            notes.append(row.number)
            if index < last and re.search(r"\d", first):
                table.source.warn(f'row {row.number}, "{first}", was taken for a note and left out.')
    if notes:
        table.source.notes.append(f"Left out as a note or a total: {rows_named(notes)}.")
    return table.without(set(notes)) if notes else table
