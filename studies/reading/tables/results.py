"""Test results from a user's table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ....models.arrays import Array
from ....models.testing.life_data import LifeData
from ...errors import InputError
from ...showing.numbers import counted, number
from .column_numbers import Numbers, read_numbers, require
from .columns import load_candidates
from .common_stops import Lives, check_marks
from .compound_cells import plain_cells
from .description import columns_line, describe, levels_of
from .layout import Column, Table, open_table
from .level_columns import by_specimen
from .loads import load_roles, stress_loads
from .modes import Modes, counted_failures, modes_of
from .options import ResultsOptions
from .outcomes import ends_of, outcomes_of, since_last_inspection
from .paired_columns import is_inspected, one_outcome_per_row
from .progress import stages_of, still_running
from .recasting import recast
from .result_columns import find_columns, holds_results
from .selection import selected, without_notes
from .source import Source
from .specimens import specimens_only
from .stresses import StressColumn
from .unread_columns import account_for, check_readable
from .unread_words import account_for_words

_DEFAULTS = ResultsOptions()


@dataclass(frozen=True, eq=False)
class ResultsTable:
    """What was read. A unit that neither the file nor the user names is empty."""

    source: Source
    data: LifeData
    columns: dict[str, str]  # the header, by role
    stress_names: tuple[str, ...]
    load_units: tuple[str, ...]  # one for each stress
    life_unit: str
    description: list[str]
    # For each row of the data:
    lines: Array  # its row in the file
    running: Array  # marked as still running; it is a run-out so far
    modes: Modes | None  # None without such a column
    stages: Array | None  # 0 where the cell is empty

    @property
    def load_unit(self) -> str:
        return self.load_units[0]

    @property
    def load_headers(self) -> list[str]:
        return [name for role, name in self.columns.items() if role == "load" or role.startswith("stress.")]

    @property
    def mode_names(self) -> list[str]:
        """As the table first spells them."""
        return list(dict.fromkeys(name for names in self.modes or () for name in names))

    @property
    def path(self) -> Path:
        return self.source.path

    @property
    def has_load(self) -> bool:
        return bool(self.load_headers)

    @property
    def warnings(self) -> list[str]:
        return self.source.warnings

    def error(self, text: str, row: int) -> InputError:
        return self.source.error(text, int(self.lines[row]))

    def to_dict(self) -> dict[str, Any]:
        def by_stress(values: Sequence[Any]) -> Any:
            return dict(zip(self.stress_names, values, strict=True)) if len(values) > 1 else values[0]

        return {
            "file": str(self.path),
            "sheet": self.source.sheet,
            "columns": self.columns,
            "load_unit": by_stress([unit or None for unit in self.load_units]),
            "life_unit": self.life_unit or None,
            "specimens": self.data.specimens,
            "failures": self.data.failures,
            "levels": [
                {"load": by_stress(load) if self.has_load else None, "failures": failures, "runouts": runouts}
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
    stresses: Sequence[StressColumn] = (),
    by_mode: bool = False,
) -> ResultsTable:
    """Lives in the given units, or else in the file's own. Messages name keys under `study_key`, or else flags.

    `stresses` take the place of `load_unit`; with two or more, the loads have a column for each. `by_mode` says that
    the caller tells the failure modes apart.
    """
    holds, arranged = partial(holds_results, options=options), partial(by_specimen, options=options)
    table = selected(open_table(Source(Path(path), study_key), options, "results", holds, arranged), options)
    source, wanted = table.source, list(stresses) or [StressColumn("load", unit=load_unit)]
    table = plain_cells(recast(table, options), options)
    check_readable(table)
    columns = find_columns(table, options, stresses, wanted[0].unit, life_unit, needs_load)
    roles = [role for role in load_roles(stresses) if role in columns]
    columns = {role: columns[role] for role in roles} | columns
    source.read[:] = [columns_line(columns, {})]
    at_inspections = options.inspected or (
        "failures" in columns and "ticks" not in columns and is_inspected(columns["life"], options)
    )
    table = without_notes(table, [columns[role] for role in ("life", *roles, "status") if role in columns])
    table, columns = one_outcome_per_row(table, table.own(columns), options)
    table = specimens_only(table, columns, roles)
    columns = table.own(columns)
    numeric = [role for role in (*roles, "life", "lower", "count") if role in columns]
    numbers = dict(zip(numeric, read_numbers(table, [columns[role] for role in numeric], options.decimal), strict=True))

    loads, load_units = _loads(table, [numbers[role] for role in roles], wanted, options)
    level = np.unique(loads, axis=0, return_inverse=True)[1].ravel()
    reached = np.fmax(np.nan_to_num(numbers["life"].values, posinf=0), numbers.get("lower", numbers["life"]).values)
    unit = columns["life"].header.life_unit
    hour = round(1 / unit.size) if unit and unit.kind == "time" and unit.size < 1 else 1
    lives = Lives(level, np.nan_to_num(reached, posinf=0), _counts(table, numbers.get("count")), loads, hour)
    meanings = outcomes_of(table, columns, numbers, options, lives)
    lower, upper, life_unit = ends_of(table, numbers, meanings, life_unit, options)
    if at_inspections and "lower" not in columns:
        lower = since_last_inspection(lives, lower, upper)
    kept, failed = _within_limits(source, lives, options, len(roles)), np.isfinite(upper)
    if "status" in columns:
        _check_marks(table, columns, lives, lower, upper, options)
    _account(_taking(table, kept), columns, roles, lives.rows(kept), upper[kept], options)
    running, modes = still_running(table) & ~failed, None
    if mode := columns.get("mode"):
        named = modes_of(mode, failed)
        failed = counted_failures(table, mode, named, failed, options, by_mode)
        modes = tuple(named[row] if failed[row] else () for row in np.flatnonzero(kept))
    upper = np.where(failed, upper, np.inf)
    data = LifeData(loads if len(roles) > 1 else loads[:, 0], lower, upper, lives.counts.astype(np.int64)).rows(kept)
    _check_titles(table, columns["life"])
    stages = stages_of(table, columns, options)
    description = describe(source, data, columns, dict(zip(roles, load_units, strict=False)), life_unit)
    source.read[:] = [line for line in description if line != source.remark]
    return ResultsTable(
        source,
        data,
        {role: column.name for role, column in columns.items()},
        tuple(stress.name for stress in wanted),
        load_units,
        life_unit,
        description,
        np.array([row.number for row in table.rows])[kept],
        running[kept],
        modes,
        None if stages is None else stages[kept],
    )


def _taking(table: Table, rows: Array) -> Table:
    return table if rows.all() else table.with_rows([table.rows[index] for index in np.flatnonzero(rows)])


def _check_marks(
    table: Table, columns: dict[str, Column], lives: Lives, lower: Array, upper: Array, options: ResultsOptions
) -> None:
    present = lives.counts > 0
    table, lives = _taking(table, present), lives.rows(present)
    stated = bool(options.failed_mark or options.runout_mark or options.all_failed)
    check_marks(
        table, table.own(columns)["status"], lives, np.isfinite(upper)[present], (lower == upper)[present], stated
    )


def _loads(
    table: Table, numbers: list[Numbers], stresses: list[StressColumn], options: ResultsOptions
) -> tuple[Array, tuple[str, ...]]:
    """With a column for each stress, and their units. Zeros where the table has no loads."""
    if not numbers:
        return np.zeros((len(table.rows), 1)), tuple(stress.unit or "" for stress in stresses)
    for load in numbers:
        require(table, load, load.plain, "Write the load in each row.")
    found = [
        stress_loads(table.source, *pair, options, len(numbers) > 1) for pair in zip(numbers, stresses, strict=True)
    ]
    return np.column_stack([values for values, _ in found]), tuple(unit for _, unit in found)


def _counts(table: Table, count: Numbers | None) -> Array:
    if count is None:
        return np.ones(len(table.rows))
    counts = count.values
    whole = count.plain & (counts >= 0) & (counts <= 1e12) & (counts == np.round(counts))
    require(
        table,
        count,
        whole,
        f"Write a whole number of specimens, or add {table.source.setting('count_column', 'none')}.",
    )
    return counts


def _account(
    table: Table, columns: dict[str, Column], roles: list[str], lives: Lives, upper: Array, options: ResultsOptions
) -> None:
    columns, loads, failed = table.own(columns), lives.loads, np.isfinite(upper)
    used, load_columns = list(columns.values()), [columns[role] for role in roles]
    if not roles and options.load_column:  # the user pools the loads on purpose
        load_columns = load_candidates([each for each in table.columns if each not in used], None)
        loads = np.nan_to_num(np.column_stack([loads, *(each.rough() for each in load_columns)]))
    account_for(table, used, load_columns, loads, np.where(failed, upper, np.nan))
    unused = [column for column in table.columns if column not in used]
    account_for_words(table, unused, replace(lives, loads=loads), failed, " ".join(options.where))


def _check_titles(table: Table, life: Column) -> None:
    own = life.header.life_unit
    multiplied = re.search(r"(?i)thousands? of|millions? of|kilocycles|in tausend|in mio", table.titles)
    if multiplied and (not own or own.size == 1):
        table.source.warn(f"the title speaks of thousands or millions, but {life.title} was read as it stands.")


def _within_limits(source: Source, lives: Lives, options: ResultsOptions, stresses: int) -> Array:
    """The rows that hold specimens between the lowest and the highest load."""
    kept, loads = lives.counts > 0, lives.loads[:, 0]
    if not kept.any():
        raise source.error("every count is 0. Write the number of specimens in each row.")
    for option, limit, sign in (("min_load", options.min_load, -1), ("max_load", options.max_load, 1)):
        if limit is None:
            continue
        if not stresses:
            raise source.error(f"{source.setting(option)} needs loads. Name them with {source.setting('load_column')}.")
        if stresses > 1:
            example = source.setting("where", f"HEADER{'<=' if sign > 0 else '>='}{limit:.15g}")
            raise source.error(f"{source.setting(option)} is for one stress. Name the column, as in {example}.")
        beyond = kept & (sign * loads > sign * limit)
        if beyond[kept].all():
            span = f"{number(loads[kept].min(), 6)} to {number(loads[kept].max(), 6)}"
            raise source.error(f"{source.setting(option, limit)} leaves no specimen: the loads run from {span}.")
        side = "above" if sign > 0 else "below"
        source.notes.append(f"Left out {side} {number(limit, 6)}: {counted(lives.size(beyond), 'specimen')}.")
        kept &= ~beyond
    return kept
