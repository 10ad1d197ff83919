"""Test results from a user's table."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ....models.testing.life_data import LifeData
from ...showing.numbers import counted, number
from . import status
from .conversion import converted_loads
from .description import describe, levels_of
from .layout import Column, Table, open_table, without_notes
from .numerals import is_missing, numeral
from .options import ResultsOptions
from .outcomes import ends_of, in_one_mode, outcomes_of
from .result_columns import find_columns, holds_results
from .source import Source, rows_named
from .values import read_numbers, require

_DEFAULTS = ResultsOptions()


@dataclass(frozen=True, eq=False)
class ResultsTable:
    """What was read. A unit that neither the file nor the user names is empty."""

    source: Source
    data: LifeData
    columns: dict[str, str]  # the header, by role
    load_unit: str
    life_unit: str
    description: list[str]

    @property
    def path(self) -> Path:
        return self.source.path

    @property
    def has_load(self) -> bool:
        return "load" in self.columns

    @property
    def warnings(self) -> list[str]:
        return self.source.warnings

    def to_dict(self) -> dict[str, Any]:
        return {
            "file": str(self.path),
            "sheet": self.source.sheet,
            "columns": self.columns,
            "load_unit": self.load_unit or None,
            "life_unit": self.life_unit or None,
            "specimens": self.data.specimens,
            "failures": self.data.failures,
            "levels": [
                {"load": load if self.has_load else None, "failures": failures, "runouts": runouts}
                for load, failures, runouts in levels_of(self.data)
            ],
            "description": self.description,
        }


def read_results(
    path: str | Path,
    options: ResultsOptions = _DEFAULTS,
    *,
    load_unit: str | None = None,
    life_unit: str | None = None,
    needs_load: bool = True,
    study_key: str | None = None,
) -> ResultsTable:
    """Lives in the given units, or else in the file's own. Messages name keys under `study_key`, or else flags."""
    table = open_table(Source(Path(path), study_key), options, "results", lambda each: holds_results(each, options))
    source = table.source
    columns = find_columns(table, options, load_unit, life_unit, needs_load)
    table = _specimens_only(table, columns)
    columns = {role: next(each for each in table.columns if each.index == old.index) for role, old in columns.items()}
    roles = [role for role in ("load", "life", "lower", "count") if role in columns]
    numbers = dict(zip(roles, read_numbers(table, [columns[role] for role in roles], options.decimal), strict=True))

    loads, counts = np.zeros(len(table.rows)), np.ones(len(table.rows))
    if load := numbers.get("load"):
        require(table, load, np.isfinite(load.values) & ~load.exceeded, "Write the load in each row.")
        loads, load_unit = converted_loads(source, load, load_unit, options)
    if count := numbers.get("count"):
        counts = count.values
        whole = (counts >= 0) & (counts <= 1e12) & (counts == np.round(counts))
        remedy = f"Write a whole number of specimens, or add {source.setting('count_column', 'none')}."
        require(table, count, whole, remedy)
    meanings = outcomes_of(table, columns, numbers, options, loads, counts)
    lower, upper, life_unit = ends_of(table, numbers, meanings, life_unit, options)
    if "status" in columns and "lower" not in columns and not (options.failed_mark or options.runout_mark):
        status.check_polarity(table, columns["status"], np.where(lower > 0, lower, upper), np.isfinite(upper), counts)
    if "mode" in columns:
        upper = in_one_mode(table, columns["mode"], upper, options)
    data = _within_limits(source, LifeData(loads, lower, upper, counts.astype(np.int64)), options, "load" in columns)
    own = columns["life"].header.life_unit
    if re.search(r"(?i)thousands? of|millions? of|kilocycles|in tausend|in mio", table.titles) and (
        not own or own.size == 1
    ):
        source.warn(f"the title speaks of thousands or millions, but {columns['life'].title} was read as it stands.")
    description = describe(source, data, columns, load_unit or "", life_unit)
    names = {role: column.name for role, column in columns.items()}
    return ResultsTable(source, data, names, load_unit or "", life_unit, description)


def _specimens_only(table: Table, columns: dict[str, Column]) -> Table:
    """Without notes, an unlabelled total, and the specimens that were not run."""
    table = without_notes(table, [columns[role] for role in ("life", "load", "status") if role in columns])
    lives = [columns[role].index for role in ("life", "lower") if role in columns]
    marks = columns.get("status")
    load = columns["load"].index if "load" in columns else None
    idle = [
        row.number
        for row in table.rows
        if all(is_missing(row.at(index)) for index in lives)
        and (not marks or status.is_unfilled(row.at(marks.index)))
        and (load is None or is_missing(row.at(load)) or numeral(row.at(load)))
    ]
    if len(idle) == len(table.rows):
        raise table.source.error(
            f"holds no results: {columns['life'].title} is empty. Fill in a life for each specimen."
        )
    if idle:
        _check_lives_elsewhere(table, set(idle), columns["life"])
        table.source.warn(f"{rows_named(idle)} left out as not run: there is neither a life nor a status.")
        table = table.without(set(idle))
    keys = [columns[role].index for role in ("load", "status") if role in columns]
    if keys and len(table.rows) > 2 and all(table.rows[-1].at(index) == "" for index in keys):
        values = [numeral(row.at(lives[0])) for row in table.rows]
        for mark in ".,":
            *parts, total = [(value.under(mark) if value else None) or 0.0 for value in values]
            if total and np.isclose(sum(parts), total, rtol=1e-6):
                table.source.notes.append(f"Left out as a total: row {table.rows[-1].number}.")
                return table.without({table.rows[-1].number})
    return table


def _check_lives_elsewhere(table: Table, idle: set[int], life: Column) -> None:
    """Some tables keep the run-outs' lives in a column of their own."""
    for column in table.columns:
        filled = {row.number for row in table.rows if column.rank("life") and not is_missing(row.at(column.index))}
        if filled and filled <= idle:
            raise table.source.error(
                f"the life stands under {column.title}, not {life.title}. Put all lives in one column, with a status "
                "column beside it.",
                min(filled),
            )


def _within_limits(source: Source, data: LifeData, options: ResultsOptions, has_load: bool) -> LifeData:
    data = data.rows(data.counts > 0)
    if not data.specimens:
        raise source.error("every count is 0. Write the number of specimens in each row.")
    for option, limit, sign in (("min_load", options.min_load, -1), ("max_load", options.max_load, 1)):
        if limit is None:
            continue
        if not has_load:
            raise source.error(f"{source.setting(option)} needs loads. Name them with {source.setting('load_column')}.")
        beyond = sign * data.loads > sign * limit
        if beyond.all():
            span = f"{number(data.loads.min(), 6)} to {number(data.loads.max(), 6)}"
            raise source.error(f"{source.setting(option, limit)} leaves no specimen: the loads run from {span}.")
        side = "above" if sign > 0 else "below"
        source.notes.append(f"Left out {side} {number(limit, 6)}: {counted(data.rows(beyond).specimens, 'specimen')}.")
        data = data.rows(~beyond)
    return data
