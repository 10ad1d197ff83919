"""Results with several specimens in a row, or with a load that is written once, recast as one row for each."""

import re
from collections import defaultdict

from .header_rows import filled_in
from .layout import Column, Table
from .level_columns import life_title, load_in, load_title
from .numerals import is_missing, numeral
from .options import ResultsOptions
from .source import Row, listed

_NUMBERED = re.compile(r"(\D*?)[ #._-]*\d{1,3}((?: ?[(\[].*)?)")
_SPECIMEN = r"specimen|sample|unit|part|dut|device|test|probe|prufling|versuch|^n$"


def recast(table: Table, options: ResultsOptions) -> Table:
    """Any other table is returned as it is."""
    if not (options.life_column or options.upper_column):
        table = _from_replicates(_from_blocks(table))
    return _with_loads_repeated(table if options.load_column else _from_sections(table))


def _stacked(table: Table, shared: list[Column], titles: list[str], blocks: list[list[Column]]) -> Table:
    rows = [
        Row(row.number, [row.at(column.index) for column in (*shared, *block)])
        for block in blocks
        for row in table.rows
        if not all(is_missing(row.at(column.index)) for column in block)
    ]
    return table.rebuilt([*(column.header.text for column in shared), *titles], rows)


def _from_blocks(table: Table) -> Table:
    """The same headers again and again, side by side. A title above them might say how the blocks differ."""
    titles = [column.header.text for column in table.columns]
    size = len(set(titles))
    first = table.columns[:size]
    if table.titles.strip() or size == len(titles) or titles != titles[:size] * (len(titles) // size):
        return table
    if not all(any(column.rank(role) for column in first) for role in ("load", "life")):
        return table
    blocks = [table.columns[start : start + size] for start in range(0, len(titles), size)]
    table.source.notes.append(f"The {len(blocks)} blocks with the same headers were read as one table.")
    return _stacked(table, [], titles[:size], blocks)


def _from_replicates(table: Table) -> Table:
    """A row for each load, with its lives under Specimen 1, Specimen 2 and so on."""
    series = defaultdict(list)
    for column in table.columns:
        match = _NUMBERED.fullmatch(column.header.text)
        if match and not column.rank("load") and (column.is_numeric or not column.filled):
            series[" ".join(match.groups())].append(column)
    if len(series) != 1:
        return table
    ((stem, lives),) = series.items()
    shared = [column for column in table.columns if column not in lives]
    named = re.fullmatch(r"(?i)n ?(?:[(\[].*)?", stem) or lives[0].header.says(_SPECIMEN)
    if len(lives) < (2 if named else 3) or not (named or lives[0].rank("life")):
        return table
    loads = [column for column in shared if column.rank("load")]
    if not loads or any(column.header.roles for column in shared if column not in loads):
        return table
    table.source.notes.append(f"Each cell under {listed(column.title for column in lives)} was read as a life.")
    return _stacked(table, shared, [life_title([stem, table.titles])], [[column] for column in lives])


def _from_sections(table: Table) -> Table:
    """A row such as "300 MPa" above the specimens of each load."""
    if len(table.columns) < 2 or any(column.rank("load") and column.varies for column in table.columns):
        return table
    heads = {
        index: load
        for index, row in enumerate(table.rows)
        if len(filled := filled_in(row)) == 1 and (load := load_in(filled[0], False))
    }
    if (
        not heads
        or len({tuple(unit for _, unit in load) for load in heads.values()}) > 1
        or not heads[min(heads)][0][1]
    ):
        return table
    if 0 not in heads:
        if min(heads) == len(table.rows) - 1:  # a note below the table
            return table
        row = table.rows[min(heads)]
        raise table.source.error(
            f'"{filled_in(row)[0]}" seems to start the rows of another load. Write each load in a column of its own.',
            row.number,
        )
    rows, load = [], heads[0]
    for index, row in enumerate(table.rows):
        load = heads.get(index, load)
        if index not in heads:
            values = [value if any(map(numeral, row.cells)) else "" for value, _ in load]
            rows.append(Row(row.number, [*(row.at(column.index) for column in table.columns), *values]))
    table.source.notes.append("Each load was taken from the row above its specimens.")
    titles = [*(column.header.text for column in table.columns), *(load_title(unit) for _, unit in load)]
    return table.rebuilt(titles, rows)


def _with_loads_repeated(table: Table) -> Table:
    """Each load stands only in the first of its rows, as a merged cell does once it is saved as CSV."""
    lives = [column for column in table.columns if column.rank("life") and column.is_numeric]
    for column in table.columns if lives else ():
        if not column.rank("load") or not column.is_numeric or column.cells[0] == "":
            continue
        gaps = [at for at, cell in enumerate(column.cells) if cell == "" and numeral(lives[0].cells[at])]
        followed = sum(column.cells[at - 1] != "" for at in gaps)
        if followed < 2 or len(set(column.filled)) < len(column.filled) or 2 * followed <= len(column.filled):
            continue
        cells = list(column.cells)
        for at in gaps:
            cells[at] = cells[at - 1]
        table.source.notes.append(f"An empty cell under {column.title} was read as the load above it.")
        table = table.with_column(column, {column.header.text: cells})
    return table
