"""The numbers of a column, under the decimal mark that the file proves."""

import math
from typing import NamedTuple

import numpy as np

from ....models.arrays import Array
from . import units
from .layout import Column, Table
from .numerals import Numeral, is_missing, numeral
from .source import UNCOMPUTED, shown

_ENDLESS = ("inf", "+inf", "infinity", "∞", "unendlich")
_MARK_NAMES = {".": "point", ",": "comma"}


class Numbers(NamedTuple):
    """A column's values, with NaN where a cell is empty."""

    column: Column
    values: Array
    exceeded: Array  # written as >5000 or 5000+
    below: Array  # written as <100
    suffix: str  # the unit that stands in the cells

    @property
    def plain(self) -> Array:
        """Where there is a number that is no bound."""
        return np.isfinite(self.values) & ~self.exceeded & ~self.below


def read_numbers(table: Table, columns: list[Column], decimal: str | None) -> list[Numbers]:
    """A number such as 1,234 is read as the other numbers prove, or not at all."""
    numerals = {column: _numerals(table, column) for column in columns}
    proofs = {column: {each.proves for each in numerals[column] if each} - {None} for column in columns}
    elsewhere = set().union(*proofs.values())
    found = []
    for column in columns:
        marks = {decimal} if decimal else proofs[column] or elsewhere
        mark = next(iter(marks)) if len(marks) == 1 else None
        found.append(_numbers(table, column, numerals[column], mark, mixed=len(proofs[column]) > 1))
    return found


def _numerals(table: Table, column: Column) -> list[Numeral | None]:
    known = {cell: numeral(cell) for cell in set(column.cells) if isinstance(cell, str)}
    found = [known[cell] if isinstance(cell, str) else numeral(cell) for cell in column.cells]
    for index, (cell, each) in enumerate(zip(column.cells, found, strict=True)):
        if each is None and str(cell).casefold() in _ENDLESS:
            found[index] = Numeral(math.inf, math.inf)
        elif each is None and not is_missing(cell):
            if cell == UNCOMPUTED:
                raise table.source.uncomputed(column.title, table.rows[index].number)
            text = f'"{shown(cell)}" under {column.title} is not a number. Correct it, or delete the row.'
            if column.rank("life") and (bare := str(cell).strip("*†→↑() ")) != cell and numeral(bare):
                text = f'"{shown(cell)}" under {column.title} is not a number. If it is a run-out, write >{bare}.'
            raise table.source.error(text, table.rows[index].number)
    return found


def _numbers(table: Table, column: Column, numerals: list[Numeral | None], mark: str | None, mixed: bool) -> Numbers:
    source, values = table.source, np.full(len(numerals), np.nan)
    if mark is None and mixed:
        examples = {each.proves: index for index, each in reversed(list(enumerate(numerals))) if each and each.proves}
        first, second = sorted(examples.values())
        raise source.error(
            f'"{column.cells[second]}" under {column.title} has another decimal mark than "{column.cells[first]}" in '
            f"row {table.rows[first].number}. Write all numbers in one way.",
            table.rows[second].number,
        )
    for index, each in enumerate(numerals):
        if each is None:
            continue
        cell, row = column.cells[index], table.rows[index].number
        if mark is None and each.point != each.comma:
            mark = _customary_mark(table, str(cell))
            if mark is None:
                raise source.error(
                    f'"{cell}" under {column.title} could be {each.point:.15g} or {each.comma:.15g}. Name the decimal '
                    f"mark: {source.setting('decimal', 'point')} or {source.setting('decimal', 'comma')}.",
                    row,
                )
        value = each.under(mark or ".")
        if value is None:
            raise source.error(
                f'"{cell}" under {column.title} is not a number with a decimal {_MARK_NAMES[mark or "."]}. '
                f"Correct it, or change {source.setting('decimal')}.",
                row,
            )
        values[index] = value
    exceeded = np.array([bool(each and each.exceeded) for each in numerals], dtype=bool)
    below = np.array([bool(each and each.below) for each in numerals], dtype=bool)
    return Numbers(column, values, exceeded, below, _suffix(table, column, numerals))


def _customary_mark(table: Table, cell: str) -> str | None:
    """Where commas separate the columns, 1.234 has a decimal point. Other columns may confirm the custom."""
    custom = {",": ".", ";": ","}.get(table.separator)
    if custom == "." and "." in cell:
        return custom
    proofs = {each.proves for row in table.rows[:300] for each in map(numeral, row.cells) if each}
    return custom if proofs - {None} == {custom} else None


def _suffix(table: Table, column: Column, numerals: list[Numeral | None]) -> str:
    written = {each.unit: index for index, each in enumerate(numerals) if each and each.unit}
    stated = [unit.label for unit in (column.header.load_unit, column.header.life_unit) if unit and unit.kind]
    bare = any(each and not each.unit and each.point != math.inf for each in numerals)
    if any(each and each.clock for each in numerals):
        _check_clock(table, column, numerals)
        if column.header.life_unit and column.header.life_unit.kind == "time" and not bare and len(written) == 1:
            return "h"  # a duration is what it is, whatever unit of time the header names
    for unit, index in written.items():
        same = any(
            units.load_unit(unit).label == label or units.life_word(unit)[1:] == units.life_unit(label)[1:] != ("", 1)
            for label in stated
        )
        if not same and (stated or bare or len(written) > 1):
            raise table.source.error(
                f'"{shown(column.cells[index])}" under {column.title} has another unit than the rest of the column. '
                "Write all in one unit, and name it in the header.",
                table.rows[index].number,
            )
    return next(iter(written), "")


def _check_clock(table: Table, column: Column, numerals: list[Numeral | None]) -> None:
    """14:30 may also be minutes and seconds."""
    unit = column.header.life_unit
    other = (unit and unit.kind == "time" and unit.size != 1) or column.header.says("^(?!.* h+ ).*mm? ss?")
    for cell, each, row in zip(column.cells, numerals, table.rows, strict=True):
        if other and each and each.clock and str(cell).count(":") == 1:
            raise table.source.error(
                f'"{cell}" under {column.title} could be hours and minutes, or minutes and seconds. Write hours, '
                "minutes and seconds, as in 0:14:30.",
                row.number,
            )


def require(table: Table, numbers: Numbers, valid: Array, remedy: str) -> None:
    """Stops at the first row that is not valid."""
    if not valid.all():
        index = int(np.argmin(valid))
        cell, title = numbers.column.cells[index], numbers.column.title
        cause = f"{title} is empty" if cell == "" else f'"{shown(cell)}" under {title} cannot be used'
        raise table.source.error(f"{cause}. {remedy}", table.rows[index].number)
