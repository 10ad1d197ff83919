"""Results with a column for each load level, recast as one row for each specimen."""

import re

from ...showing.numbers import with_unit
from . import units
from .body import body
from .header_rows import filled_in, numbers_in, roles_in
from .headers import SURE, header
from .numerals import is_missing, numeral
from .options import ResultsOptions
from .source import Cell, Grid, Percent, Row, Source, listed, shown

_QUANTITY = re.compile(r"(?<![\w.,])([-−+]?\d+(?:[.,]\d+)?) ?(% ?(?i:rh)|N/mm[²2]|kV/mm|° ?[CF]|[%℃]|[^\W\d_]+)?")
_HEAD = 30

Load = list[tuple[str, str]]  # the number and the unit of each stress


def by_specimen(grid: Grid, source: Source, options: ResultsOptions) -> Grid:
    """Any other table is returned as it is."""
    if options.life_column or options.upper_column:
        return grid
    if turned := _turned(grid, source):
        return turned
    for at, row in enumerate(grid.rows[:_HEAD]):
        levels = _levels(row, options.column_per_load)
        below = [each for each in grid.rows[at + 1 : at + _HEAD] if numbers_in(each)]
        if below and levels and _holds_lives(levels, row, grid.rows[at + 1 : at + _HEAD], options.column_per_load):
            return _stacked(grid, at, levels, source)
        _check_readouts(row, source)
        if not levels and (numbers_in(row) > 1 or _is_header(row)):
            break
    return grid


def _turned(grid: Grid, source: Source) -> Grid | None:
    """A table with its headers down the first column."""
    rows = [row for row in grid.rows[:_HEAD] if len(filled_in(row)) > 1]
    if len(grid.rows) > _HEAD or len(rows) < 2 or not all(isinstance(row.at(0), str) and row.at(0) for row in rows):
        return None
    heads = [header(str(row.at(0))) for row in rows]
    lives = [row for row, head in zip(rows, heads, strict=True) if head.roles.get("life") == SURE]
    named = not any(re.search(r"\d", re.split(r"[(\[]", head.text)[0]) for head in heads)
    if (
        not named
        or len(lives) != 1
        or numbers_in(lives[0]) < 3
        or any("life" in roles_in(row) for row in rows if row not in lives)
    ):
        return None
    source.notes.append("Each specimen has a column. Where a message names a row, count the columns.")
    width = max(len(row.cells) for row in rows)
    turned = (Row(index + 1, [row.at(index) for row in rows]) for index in range(width))
    return grid._replace(rows=[row for row in turned if filled_in(row)], hidden=frozenset())


def _check_readouts(row: Row, source: Source) -> None:
    looks = [each for each in map(numeral, row.cells) if each and each.unit and not each.clock]
    looks = [each for each in looks if units.life_word(each.unit).kind and not units.load_unit(each.unit).kind]
    if len(looks) > 1 and numbers_in(row) == len(looks) and roles_in(row) & {"load", "count"}:
        raise source.error(
            "each inspection has a column. Give each load and inspection a row instead, under the headers Load, "
            "Inspection time, Failures (only the new ones) and Survivors.",
            row.number,
        )


def _is_header(row: Row) -> bool:
    """Below one, "S" or "Load case 2" before some numbers starts a row of results."""
    return not numbers_in(row) and "life" in roles_in(row) and len(roles_in(row)) > 1


def _levels(row: Row, stated: bool) -> dict[int, Load]:
    """The loads that a row names, by column. Bare numbers count on the user's word, or after a name of the load."""
    first = filled_in(row)[0]
    named = isinstance(first, str) and not numeral(first) and "load" in header(first).roles
    levels = {index: load for index, cell in enumerate(row.cells) if (load := load_in(cell, stated or named))}
    alike = {tuple(unit for _, unit in load) for load in levels.values()}
    return levels if len(alike) == 1 and len({tuple(load) for load in levels.values()}) > 1 else {}


def load_in(cell: Cell, bare: bool) -> Load:
    if not isinstance(cell, str):
        return [(shown(cell), "%" if isinstance(cell, Percent) else "")] if bare or isinstance(cell, Percent) else []
    found = _QUANTITY.findall(cell.replace("_", " ")) if len(cell) < 80 else []
    loads = [(value, unit) for value, unit in found if unit and units.load_unit(unit).kind]
    if loads or len(found) != 1 or found[0][1]:
        return loads
    return found if (bare and numeral(cell)) or re.match(r"(?i).*(?:=|@|\bat\b|\bbei\b)", cell) else []


def _holds_lives(levels: dict[int, Load], head: Row, below: list[Row], stated: bool) -> bool:
    """Loads in a list of settings, or in the first row of a table without a header, have no bare lives below them."""
    cells = [row.at(index) for row in below if numbers_in(row) for index in levels]
    found = [each for each in map(numeral, cells) if each]
    if not found or any(units.load_unit(each.unit).kind for each in found):
        return False
    headed = any("load" in header(str(cell)).roles for row in below if not numbers_in(row) for cell in row.cells)
    others = [cell for index, cell in enumerate(head.cells) if index not in levels and index > min(levels)]
    return stated or not (headed or any(map(numeral, others)))


def _stacked(grid: Grid, at: int, levels: dict[int, Load], source: Source) -> Grid:
    head, rest = grid.rows[at], grid.rows[at + 1 :]
    second = rest.pop(0) if not numbers_in(rest[0]) else Row(0, [])
    width = max(len(row.cells) for row in (head, *rest))
    titles = [shown(second.at(index) or head.at(index)) for index in range(width)]
    starts = [index for index in levels if levels[index] != levels.get(index - 1)]
    blocks = [range(start, end) for start, end in zip(starts, [*starts[1:], width], strict=True)]
    size = min(map(len, blocks))  # a level may have its own status or count beside its lives
    shared = [index for index in range(width) if not any(index in block[:size] for block in blocks)]
    loads = levels[starts[0]]
    label = header(titles[0]) if 0 in shared else header("")
    for index in shared:
        if header(titles[index]).roles.keys() & {"life", "lower", "upper"} and numeral(rest[0].at(index)):
            raise source.error(
                f'"{titles[index]}" holds lives, so the columns of the loads hold something else. Give each load and '
                "life a row, with a status and a count.",
                head.number,
            )
    names = [label.text if "load" in label.roles and not unit else load_title(unit) for _, unit in loads]
    above = (cell for row in reversed(grid.rows[:at]) for cell in filled_in(row))
    own = [life_title([second.at(starts[0]), head.at(starts[0]), *above]), *titles[starts[0] + 1 : starts[0] + size]]
    common = ["" if index == 0 and "load" in label.roles else titles[index] for index in shared]
    rest = body(rest, [head], source)
    rows = [
        Row(row.number, [*(value for value, _ in levels[start]), *cells, *map(row.at, shared)])
        for start in starts
        for row in rest
        if numbers_in(row) and not all(map(is_missing, cells := [row.at(start + step) for step in range(size)]))
    ]
    source.notes.append(f"Each load has a column of its own: {listed(shown(head.at(start)) for start in starts)}.")
    return grid._replace(
        rows=[*grid.rows[:at], Row(head.number, [*names, *own, *common]), *rows], separator=grid.separator.strip()
    )


def load_title(unit: str) -> str:
    return "Humidity (%)" if re.fullmatch(r"(?i)% ?rh", unit) else with_unit("Load", unit)


def life_title(texts: list[Cell]) -> str:
    """With the first unit of life that one of the texts names."""
    for text in (
        _QUANTITY.sub(lambda match: "" if units.load_unit(match[2] or "K").kind else match[0], str(each))
        for each in texts
    ):
        unit = header(text).life_unit
        if unit and (unit.kind or unit.size != 1):
            return unit.label if unit.size != 1 and unit.kind != "time" else f"Life ({unit.label})"
    return "Life"
