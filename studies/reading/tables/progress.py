"""How far a test has come: the stage of each specimen, and which are still running."""

import re

import numpy as np

from ....models.arrays import Array
from .layout import Column, Table
from .marks import is_running
from .options import ResultsOptions
from .source import shown


def still_running(table: Table) -> Array:
    """By the status, or by a remark beside it."""
    running = np.zeros(len(table.rows), dtype=bool)
    for column in table.columns:
        if not column.is_numeric and (marks := {cell for cell in set(column.filled) if is_running(cell)}):
            running |= [cell in marks for cell in column.cells]
    return running


def stages_of(table: Table, columns: dict[str, Column], options: ResultsOptions) -> Array | None:
    """From cells such as 2 or "Stage 2". A column of other words, such as a project's phases, holds no stages."""
    if "stage" not in columns:
        return None
    column = columns["stage"]
    found = {cell: re.fullmatch(r"(?i)(?:stage ?)?(\d{1,6})(?:[.,]0*)?", shown(cell)) for cell in set(column.filled)}
    if not all(found.values()) and options.stage_column:
        row, cell = next(
            (row, cell) for row, cell in zip(table.rows, column.cells, strict=True) if not found.get(cell, 1)
        )
        raise table.source.error(f'"{shown(cell)}" under {column.title} is no stage. Write 1, 2 and so on.', row.number)
    if found and not any(found.values()):
        del columns["stage"]
        return None
    return np.array([int(match[1]) if (match := found.get(cell)) else 0 for cell in column.cells])
