"""Leaving out rows and columns: those that the user excludes, and those that are no entries of the table."""

import operator
import re
from dataclasses import replace

from .body import STATISTIC
from .columns import inventory, named_column
from .header_rows import filled_in, numbers_in, roles_in
from .headers import words_of
from .layout import Column, Table
from .numerals import is_missing, numeral, rough_value
from .options import TableOptions
from .source import Cell, listed, quoted, rows_named, shown

_SIGN = r"\s*(<=|>=|!=|==?|<|>)\s*"
_CONDITION = re.compile(rf"(.*[^<>!=\s]){_SIGN}([^<>=]*)")
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def selected(table: Table, options: TableOptions) -> Table:
    """With the rows and columns that the options keep."""
    source = table.source
    source.read[:] = [inventory(table)]
    table = _where(_shown_rows(table, options), options)
    ignored = [column for name in options.ignore_column if (column := named_column(table, "ignore_column", name))]
    if ignored:
        source.notes.append(f"Ignored, as asked: {listed(column.title for column in ignored)}.")
    return replace(table, columns=[column for column in table.columns if column not in ignored])


def _shown_rows(table: Table, options: TableOptions) -> Table:
    source, hidden = table.source, [row.number for row in table.rows if row.number in table.hidden and numbers_in(row)]
    rows, skip = rows_named(sorted(set(hidden))), source.setting("skip_hidden_rows", True)
    if not hidden:
        return table
    if not options.skip_hidden_rows:
        source.warn(f"the sheet hides {rows}, which were read all the same. To leave hidden rows out, add {skip}.")
        return table
    if len(hidden) == len(table.rows):
        raise source.error(f"every row is hidden. Leave out {skip}.")
    source.notes.append(f"Left out as hidden: {rows}.")
    return table.with_rows([row for row in table.rows if row.number not in table.hidden or not numbers_in(row)])


def _where(table: Table, options: TableOptions) -> Table:
    """A row must meet every condition, but only one of the values that are given for the same column."""
    if not options.where:
        return table
    source, groups = table.source, {}
    for text in options.where:
        whole = (re.fullmatch(rf"({re.escape(each.name)}){_SIGN}(.*)", text.strip()) for each in table.columns)
        match = next(filter(None, whole), None) or _CONDITION.fullmatch(text.strip())  # a cell may hold a sign too
        column = named_column(table, "where", match[1]) if match else None
        if not match or not column or (match[2] in _ORDERS and not numeral(match[3])):
            example = source.setting("where", "Humidity=85")
            raise source.error(f"{source.setting('where', text)} is no condition. Write it as in {example}.")
        met = {cell: _meets(cell, match[2], match[3], options.decimal or ".") for cell in set(column.cells)}
        if not any(met.values()):
            values = quoted(dict.fromkeys(column.filled))
            raise source.error(f"no row meets {source.setting('where', text)}. {column.title} holds {values}.")
        if empty := [
            row.number for row in table.rows if row.at(column.index) == "" and numbers_in(row) and not met[""]
        ]:
            source.warn(f"{column.title} is empty in {rows_named(empty)}, which {source.setting('where')} left out.")
        rows = groups.setdefault(column if match[2][0] == "=" else text, set())
        rows.update(index for index, cell in enumerate(column.cells) if met[cell])
    kept = sorted(set.intersection(*groups.values()))
    if not kept:
        raise source.error(f"no row meets all of {source.settings('where', list(options.where))}. Leave one out.")
    source.notes.append(f"Only the rows with {listed(options.where)} were read: {len(kept):,} of {len(table.rows):,}.")
    return table.with_rows([table.rows[index] for index in kept])


def _meets(cell: Cell, sign: str, value: str, decimal: str) -> bool:
    if sign in _ORDERS:
        return _ORDERS[sign](rough_value(cell, decimal), rough_value(value, decimal))
    same = shown(cell).casefold() == shown(value).casefold() or rough_value(cell, decimal) == rough_value(
        value, decimal
    )
    return same != (sign == "!=")


def without_notes(table: Table, used: list[Column]) -> Table:
    """Leaves out the rows that hold no entry of the table: notes, and totals below it."""
    numeric = [column for column in used if column.is_numeric or column.is_clock]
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
        labelled = first.endswith(("=", ":")) or STATISTIC.fullmatch(words_of(first))
        prose = table.separator in (" ", ",") and index > last and not any(numeral(row.at(each.index)) for each in used)
        if (words and (alone or prose)) or (index > last and labelled):
            notes.append(row)
            if index < last and re.search(r"\d", first):
                table.source.warn(f'row {row.number}, "{first}", was taken for a note and left out.')
    if notes:
        table.source.notes.append(f"Left out as a note or a total: {rows_named([row.number for row in notes])}.")
    return table.without(notes) if notes else table
