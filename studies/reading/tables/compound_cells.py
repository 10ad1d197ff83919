"""Cells that say two things, such as 3/77 or 168-500, and lives that are spread over two columns."""

import re
from itertools import pairwise

import numpy as np

from . import units
from .headers import FAILED, SURVIVED
from .layout import Column, Table
from .marks import MEANINGS, RUNOUT, mark_of, meaning_of_remark
from .numerals import is_missing, numeral
from .options import ResultsOptions, column_names
from .source import Cell, shown
from .status import holds_marks

_RATIO = re.compile(r"(\d+) ?(?:/|of|von) ?(\d+)")
_SPAN = re.compile(r"(\d[\d.,]*) ?(?:-|–|to|bis|\.\.+) ?(\d[\d.,]*)")
_REMARKED = re.compile(r"(.*\d)\s*[(\[]?([^\W\d][^\d()\[\]]*)[)\]]?")


def plain_cells(table: Table, options: ResultsOptions) -> Table:
    """With one number or one mark in each cell. Any other table is returned as it is."""
    for index in [column.index for column in table.columns]:
        column = next((each for each in table.columns if each.index == index), None)
        if column and column.filled and (parts := _as_ratio(column) or _as_interval(column) or _as_bounds(column)):
            table = table.with_column(column, parts)
    table = _with_units(table)
    return table if column_names(options).keys() & {"status", "runout", "upper"} else _with_ends(table, options)


def _as_ratio(column: Column) -> dict[str, list[Cell]]:
    """Failures out of those tested, in either order."""
    if not (FAILED.search(column.header.words) or column.header.says("results?|ergebnis|rej|ausfalle")):
        return {}
    if not all(_RATIO.fullmatch(str(cell)) for cell in column.filled) or column.header.says("pass|passed|ok|good|date"):
        return {}
    pairs = [match.groups() if (match := _RATIO.fullmatch(str(cell))) else ("", "") for cell in column.cells]
    counts = np.array([pair for pair in pairs if pair[0]], dtype=float)
    if not FAILED.search(column.header.words) and counts[:, 0].sum() > counts[:, 1].sum() / 2:
        return {}  # a result of 77/77 may count those that passed
    for failed, tested in ((0, 1), (1, 0)):
        if (counts[:, failed] <= counts[:, tested]).all():
            return {"Failures": [pair[failed] for pair in pairs], "Tested": [pair[tested] for pair in pairs]}
    return {}


def _as_interval(column: Column) -> dict[str, list[Cell]]:
    """Lives such as 168-500, beside plain ones and >500."""
    if (
        not column.rank("life")
        or column.header.is_aside
        or not any(_SPAN.fullmatch(str(each)) for each in column.filled)
    ):
        return {}
    lower: list[Cell] = []
    upper: list[Cell] = []
    for cell in column.cells:
        span, value = _SPAN.fullmatch(str(cell)), numeral(cell)
        bare = cell.strip("<>≤≥=+ ") if isinstance(cell, str) else cell
        lower.append(span[1] if span else "0" if value and value.below else bare)
        upper.append(span[2] if span else "" if value and value.exceeded else bare)
    unit = f" ({column.header.life_unit.label})" if column.header.life_unit else ""
    return {f"Last seen intact{unit}": lower, column.header.text: upper}


def _as_bounds(column: Column) -> dict[str, list[Cell]]:
    """A life such as "5000000 (run-out)" is one of more than that."""
    if not column.rank("life"):
        return {}
    matches = {cell: _REMARKED.fullmatch(cell) for cell in set(column.filled) if isinstance(cell, str)}
    bounds = {
        cell: f">{match[1].lstrip('> ')}"
        for cell, match in matches.items()
        if match and not numeral(cell) and RUNOUT in (MEANINGS.get(mark_of(match[2])), meaning_of_remark(match[2]))
    }
    return {column.header.text: [bounds.get(str(cell), cell) for cell in column.cells]} if bounds else {}


def _with_units(table: Table) -> Table:
    """A column of units belongs to the numbers before it."""
    for before, column in pairwise(table.columns):
        if not (column.header.says(r"units?|einheit|uom") and before.is_numeric and before.header.roles):
            continue
        found = [_unit(str(cell), before) for cell in set(column.filled)]
        if not found or not all(unit.kind for unit in found):
            continue
        if len({(unit.label if unit.kind == units.TEMPERATURE else unit[1:]) for unit in found}) > 1:
            raise table.source.error(
                f"{column.title} gives the numbers under {before.title} different units. Write them all in one unit, "
                "and name it in the header."
            )
        if not (before.header.load_unit or before.header.life_unit):
            table = table.with_column(before, {f"{before.header.text} ({column.filled[0]})": before.cells})
    return table


def _unit(text: str, column: Column) -> units.Unit:
    return units.load_unit(text) if column.rank("load") else units.life_unit(text)


def _with_ends(table: Table, options: ResultsOptions) -> Table:
    """The life at failure is empty for the survivors, and the length of the test stands beside it."""
    lives = [each for each in table.columns if each.rank("life") and each.is_numeric]
    failing = [each for each in lives if FAILED.search(each.header.words) or each.header.says(r"ttf|ausfall\w+")]
    ends = [each for each in lives if each not in failing and each.header.says(r"test\w*|total|pruf\w+|versuch\w+")]
    if len(failing) != 1 or len(ends) != 1 or any(holds_marks(each) or each.rank("status") for each in table.columns):
        return table
    life, end = failing[0], ends[0]
    gaps = np.array([is_missing(cell) for cell in life.cells]) & ~np.isnan(end.rough())
    same_unit = len({unit[1:] for each in (life, end) if (unit := each.header.life_unit)}) < 2
    if not gaps.any() or not same_unit or (life.rough() > end.rough()).any() or SURVIVED.search(end.header.words):
        return table
    if end.header.is_aside or options.life_column not in (None, life.name):
        return table
    table.source.notes.append(f"Where {life.title} is empty, the specimen was read as a run-out at its {end.title}.")
    cells = [f">{shown(stop)}" if gap else cell for cell, stop, gap in zip(life.cells, end.cells, gaps, strict=True)]
    return table.with_column(life, {life.header.text: cells}).with_column(end, {})
