"""Which rows of a table of results are specimens that ran."""

import numpy as np

from .layout import Column, Table
from .marks import is_unfilled
from .numerals import is_missing, numeral
from .source import Row, rows_named


def specimens_only(table: Table, columns: dict[str, Column], load_roles: list[str]) -> Table:
    """Without an unlabelled total, and the specimens that were not run."""
    lives = [columns[role].index for role in ("life", "lower") if role in columns]
    marks = columns.get("status")
    loads = [columns[role].index for role in load_roles]
    idle = [
        row
        for row in table.rows
        if all(is_missing(row.at(index)) for index in lives)
        and (not marks or is_unfilled(row.at(marks.index)))
        and all(is_missing(row.at(load)) or numeral(row.at(load)) for load in loads)
    ]
    if len(idle) == len(table.rows):
        raise table.source.error(
            f"holds no results: {columns['life'].title} is empty. Fill in a life for each specimen."
        )
    if idle:
        numbers = [row.number for row in idle]
        _check_lives_elsewhere(table, set(numbers), columns["life"])
        if _are_of_later_stages(table, columns.get("stage"), idle):
            table.source.notes.append(f"Left out, as their stage has not begun: {rows_named(numbers)}.")
        else:
            table.source.warn(f"{rows_named(numbers)} left out as not run: there is neither a life nor a status.")
        table = table.without(idle)
    keys = [columns[role].index for role in (*load_roles, "status") if role in columns]
    if keys and len(table.rows) > 2 and all(table.rows[-1].at(index) == "" for index in keys):
        values = [numeral(row.at(lives[0])) for row in table.rows]
        for mark in ".,":
            *parts, total = [(value.under(mark) if value else None) or 0.0 for value in values]
            if total and np.isclose(sum(parts), total, rtol=1e-6):
                table.source.notes.append(f"Left out as a total: row {table.rows[-1].number}.")
                return table.without(table.rows[-1:])
    return table


def _are_of_later_stages(table: Table, stage: Column | None, idle: list[Row]) -> bool:
    if stage is None:
        return False
    return not {row.at(stage.index) for row in idle} & {"", *(row.at(stage.index) for row in table.without(idle).rows)}


def _check_lives_elsewhere(table: Table, idle: set[int], life: Column) -> None:
    """Some tables keep the run-outs' lives in a column of their own."""
    for column in table.columns:
        filled = {row.number for row in table.rows if column.rank("life") and not is_missing(row.at(column.index))}
        if filled and filled <= idle and not column.header.is_aside:
            raise table.source.error(
                f"the life stands under {column.title}, not {life.title}. Put all lives in one column, with a status "
                "column beside it.",
                min(filled),
            )
