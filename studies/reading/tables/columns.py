"""Choosing a table's columns, by the user's word or by their headers."""

import re

import numpy as np

from ...errors import InputError
from ..spellings import nearest
from . import units
from .headers import words_of
from .layout import Column, Table
from .options import TableOptions, column_names
from .source import listed, shown
from .units import TEMPERATURE

NO_COLUMN = "none"


def named_column(table: Table, option: str, name: str) -> Column | None:
    """By its header, with or without the unit; else by its number or its letter."""
    spellings = (
        lambda column: column.header.text == " ".join(name.split()),
        lambda column: bool(words_of(name)) and column.header.words == words_of(name),
        lambda column: bool(words_of(name)) and words_of(re.split(r"[(\[]", column.header.text)[0]) == words_of(name),
        lambda column: name.upper() in (str(column.index + 1), chr(ord("A") + min(column.index, 26))),
    )
    for matches in spellings:
        found = [column for column in table.columns if matches(column)]
        if len(found) > 1:
            raise table.source.error(
                f"{table.source.setting(option, name)} fits the columns {listed(each.index + 1 for each in found)}. "
                "Give the column's number."
            )
        if found:
            return found[0]
    if name.casefold() == NO_COLUMN:
        return None
    guess = nearest(name, [column.header.text.casefold() for column in table.columns])
    hint = f'Did you mean "{guess}"? ' if guess else ""
    raise table.source.error(f"{table.source.setting(option, name)} names no column. {hint}{inventory(table)}")


def given_columns(table: Table, options: TableOptions) -> dict[str, Column | None]:
    """The columns that the user has named, by role."""
    given = {role: named_column(table, f"{role}_column", name) for role, name in column_names(options).items()}
    roles: dict[Column, str] = {}
    for role, column in given.items():
        if column and {role, roles.setdefault(column, role)} not in ({role}, {"status", "mode"}, {"life", "upper"}):
            both = listed(table.source.setting(f"{each}_column") for each in (roles[column], role))
            raise table.source.error(f"{both} both name {column.title}. Give each its own column.")
    return given


def inventory(table: Table) -> str:
    names = (
        each.title if each.header.text else f"{each.index + 1} ({shown(each.filled[0])}, ...)" for each in table.columns
    )
    return f"The columns are {listed(names, 20)}."


def not_found(table: Table, role: str, what: str, more: str = "") -> InputError:
    cause = f"no header names {what}" if any(each.header.text for each in table.columns) else "there is no header"
    setting = table.source.setting(f"{role}_column")
    return table.source.error(f"{cause}. {inventory(table)} Name the one with {what} with {setting}.{more}")


def the_one(table: Table, role: str, what: str, candidates: list[Column], more: str = "") -> Column | None:
    if len(candidates) > 1:
        names = [column.name for column in candidates]
        example = names[0] if names.count(names[0]) == 1 else str(candidates[0].index + 1)
        raise table.source.error(
            f"{listed(column.title for column in candidates)} could each hold {what}. "
            f"Choose one, as in {table.source.setting(f'{role}_column', example)}.{more}"
        )
    return candidates[0] if candidates else None


def best(columns: list[Column], role: str) -> list[Column]:
    """Those whose headers name the role most surely."""
    top = max((column.rank(role) for column in columns), default=0)
    return [column for column in columns if top and column.rank(role) == top]


def load_candidates(columns: list[Column], unit: str | None) -> list[Column]:
    """Of several loads, the one in the given unit counts, and else the one that varies."""
    found = [column for column in columns if column.rank("load") and column.is_numeric]
    kind = units.load_unit(unit).kind if unit else ""
    if kind:
        kinds = {column: _load_kind(column) for column in found}
        fitting = [column for column in found if kinds[column] == kind]
        found = fitting or [column for column in found if not kinds[column]] or found
    found = [column for column in found if not numbers_levels(column)] or found
    return best([column for column in found if column.varies] or found, "load")


def numbers_levels(column: Column) -> bool:
    """Whether it holds 1, 2, 3 under a header such as "Stress level"."""
    if not column.header.says(r"level|step|\w*stufe|\w*niveau|\w*horizont|class|klasse|case") or _load_kind(column):
        return False
    cells = {shown(cell) for cell in set(column.filled)}
    return cells == {str(level) for level in range(1, len(cells) + 1)}


def numbers_rows(column: Column) -> bool:
    """Whether it counts 1, 2, 3, perhaps afresh at each level."""
    values = column.rough()
    values = values[~np.isnan(values)]
    steps = np.diff(values) == 1
    whole = len(values) == len(column.filled) >= 3 and (values == np.round(values)).all()
    return bool(whole and (steps | (values[1:] == 1)).all() and 2 * steps.sum() > len(steps))


def _load_kind(column: Column) -> str:
    unit = column.header.load_unit
    return unit.kind if unit and unit.kind else TEMPERATURE if column.header.is_temperature else ""


def in_life_unit(columns: list[Column], unit: str | None) -> list[Column]:
    """Those that measure what the unit does, if any do."""
    kind = units.life_unit(unit).kind if unit else ""
    return [
        each for each in columns if kind and each.header.life_unit and each.header.life_unit.kind == kind
    ] or columns
