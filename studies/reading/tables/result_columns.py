"""Which column of a table of results holds what."""

import re
from collections.abc import Sequence

import numpy as np

from . import units
from .columns import (
    best,
    given_columns,
    in_life_unit,
    load_candidates,
    not_found,
    numbers_levels,
    numbers_rows,
    the_one,
)
from .headers import POSSIBLE, SURE
from .layout import Column, Table
from .loads import could_hold, load_roles, stress_columns
from .marks import BLANK, mark_of
from .options import ResultsOptions
from .paired_columns import find_lists, find_outcomes
from .quantities import quantity_of
from .source import listed
from .status import holds_marks, is_binary
from .stresses import StressColumn
from .unread_columns import as_stresses

_RUN_SHEET = re.compile(r"(?i)\brun[ _]?sheet")
_USUAL_COUNTS = r"freq|frequency|multiplicity|nobs|size|weights?|wt|n|units|items|specimens|samples|proben|^number$"
_ALSO_LABELS = r"^(?:n|units|specimens|samples|proben|number|num)$"


def holds_results(table: Table, options: ResultsOptions) -> int:
    """How surely a sheet is the one with the results. The run sheet of plans.xlsx outranks the plans beside it."""
    named = {name.casefold() for name in (options.life_column, options.upper_column) if name}
    lives = [each for each in table.columns if each.rank("life") or each.rank("upper") or each.name.casefold() in named]
    if lives and _is_run_sheet(table):  # a copy that is filled in outranks the empty form
        return 2 + any(each.filled for each in lives if not each.header.is_aside)
    return int(any(column.is_numeric or column.is_clock for column in lives))


def _is_run_sheet(table: Table) -> bool:
    """By its tab, its title or its columns, since a lab may change any of them."""
    names = {column.header.words for column in table.columns}
    own = "status" in names and len(names & {"specimen", "rig", "batch", "stop", "remarks"}) >= 4
    return own or bool(
        _RUN_SHEET.search(str(table.source.sheet)) or ("status" in names and _RUN_SHEET.search(table.titles))
    )


def find_columns(
    table: Table,
    options: ResultsOptions,
    stresses: Sequence[StressColumn],
    load_unit: str | None,
    life_unit: str | None,
    needs_load: bool,
) -> dict[str, Column]:
    """By role: the loads, life, lower, status, count, mode and stage, and those of failures beside run-outs.

    With `lower`, `life` is the interval's upper end.
    """
    found = given_columns(table, options)
    found |= stress_columns(table, stresses, found, needs_load)
    if found.get("upper") and found.get("life") not in (None, found["upper"]):
        both = listed(table.source.setting(option) for option in ("life_column", "upper_column"))
        raise table.source.error(f"{both} name different columns. Give only one.")

    def free() -> list[Column]:
        return [column for column in table.columns if column not in found.values()]

    find_lists(table, found, free())
    _find_lives(table, found, free(), life_unit)
    if "stage" not in found:
        found["stage"] = next((each for each in free() if each.header.says(r"^(?:test )?stage(?: no| number)?$")), None)
    if "mode" not in found:
        modes = [column for column in best(free(), "mode") if column.filled] or best(free(), "mode")[:1]
        found["mode"] = the_one(table, "mode", "the failure mode", modes if options.mode else modes[:1])
    if options.mode and not found["mode"]:
        raise not_found(table, "mode", "the failure mode")
    find_outcomes(found, free())
    if "status" not in found and "failures" not in found:
        lists = found.get("runout")
        candidates = [each for each in free() if holds_marks(each) and each.rank("status")] if lists else free()
        mode = found["mode"] if found["mode"] and found["mode"].filled and not lists else None
        found["status"] = _find_status(table, candidates, mode, options)
    if "count" not in found and not (found.get("survivors") or found.get("tested")):
        found["count"] = _find_count(table, free(), inspected=bool(found.get("lower")))
    if "load" not in found and len(stresses) < 2:
        found["load"] = _find_load(
            table, [each for each in free() if could_hold(each, stresses)], load_unit, needs_load
        )
    if needs_load and not found.get(load_roles(stresses)[0]):
        raise not_found(table, "load", "the loads", ' A test at one load needs the law "none".')
    return {role: column for role, column in found.items() if column and role != "upper"}


def _find_lives(table: Table, found: dict[str, Column | None], free: list[Column], unit: str | None) -> None:
    if any(each.rank("life") == SURE for each in free):  # an expected life never stands in for a missing one
        free = [each for each in free if not (each.rank("life") and each.header.is_aside)]
    timed = _durations(free, unit)
    usable = [column for column in free if column.is_numeric or not column.filled or column in timed]
    filled = [column for column in usable if column.filled]
    uppers = best(usable, "upper")
    lives = best(in_life_unit([each for each in filled if each.rank("life") and each not in uppers], unit), "life")
    if "lower" not in found:
        paired = bool(uppers or found.get("upper"))
        lowers = [each for each in best(usable, "lower") if paired or each.rank("lower") == SURE]
        if (found.get("life") and uppers) or not any(each.filled or each.rank("lower") == SURE for each in lowers):
            lowers = []
        found["lower"] = the_one(table, "lower", "the start of the interval", lowers)
    found["life"] = found.get("life") or found.get("upper")
    if found["life"]:
        return
    if found["lower"] and uppers:
        rivals = (
            [] if found["lower"].rank("lower") != POSSIBLE else [each for each in lives if each.rank("life") == SURE]
        )
        candidates = rivals + uppers
    else:
        candidates = lives + [each for each in uppers if each.rank("life") and each.filled] or best(usable, "life")
    if not candidates:  # a column that is named for lives but holds none gets the better message
        candidates = [each for each in free if each.rank("life") == SURE and not each.is_clock][:1]
    if not candidates and len(table.columns) == 1:
        candidates = [each for each in filled if not each.header.roles and not each.header.says("log|ln|lg|log10")]
    found["life"] = the_one(table, "life", "the lives", candidates)
    if not found["life"]:
        more = f" If each load has a column of lives, add {table.source.setting('column_per_load', True)} instead."
        if sum(each.header.says("date|datum") for each in free) > 1:
            more = " Dates are no lives, since a test may have paused: add a column with the hours that each one ran."
        raise not_found(table, "life", "the lives", more)


def _durations(free: list[Column], unit: str | None) -> list[Column]:
    """The columns such as 14:30 that may be lives: no plain numbers are, and they are no times of day."""
    dated = any(each.header.says("date|datum") for each in free)
    clocks = [each for each in free if each.is_clock]
    clocks = [
        each
        for each in clocks
        if np.nanmax(each.rough()) >= 24
        or not (each.header.says(r"start\w*|end\w*|begin\w*|clock|of day") or (dated and each.header.says("time|zeit")))
    ]
    plain = [each for each in free if each.is_numeric and each.rank("life") == SURE]
    in_hours = unit and units.life_unit(unit).kind == "time"
    counted = all(each.header.life_unit and each.header.life_unit.kind not in ("", "time") for each in plain)
    return clocks if not plain or (in_hours and counted) else []


def _find_status(table: Table, free: list[Column], mode: Column | None, options: ResultsOptions) -> Column | None:
    named = best(free, "status")
    marked = [column for column in free if holds_marks(column)]
    marked = [each for each in marked if not each.header.is_aside] or marked
    readable = [column for column in named if column in marked or is_binary(column)]
    candidates = readable or [each for each in named if each.filled] or marked or named[:1]
    if not candidates and mode and (holds_marks(mode) or {BLANK, "0"} & set(map(mark_of, set(mode.cells)))):
        return mode
    stated = {mark_of(mark) for mark in (*options.failed_mark, *options.runout_mark, *options.left_mark)}
    if not candidates and stated:
        candidates = [each for each in free if not each.header.roles and stated & set(map(mark_of, set(each.cells)))]
        if not candidates:
            raise not_found(table, "status", "the status")
    if not candidates and not options.all_failed and options.runout is None:
        for column in free:
            named = column.header.roles or quantity_of(column.header) or (column.header.text and column.header.is_label)
            if not named and (is_binary(column) or _holds_foreign_marks(column)):
                raise table.source.error(
                    f"{column.title} may tell failures from run-outs. If so, add "
                    f"{table.source.setting('status_column', column.name)} and name the mark of a failure with "
                    f"{table.source.setting('failed_mark')}. If not, add "
                    f"{table.source.setting('status_column', 'none')}."
                )
    return the_one(table, "status", "the status", candidates)


def _holds_foreign_marks(column: Column) -> bool:
    """Two words under a header, all in a script whose words the reader does not know."""
    cells = set(column.cells)
    return (
        len(cells) == 2 and not column.header.words and not any(re.search(r"[A-Za-z\d]", str(cell)) for cell in cells)
    )


def _find_count(table: Table, free: list[Column], inspected: bool) -> Column | None:
    """A header such as "n" or "Frequency" may also number the rows, or give a machine's speed."""
    numeric = [each for each in free if each.is_numeric]
    numeric = [each for each in numeric if not (each.header.says(_ALSO_LABELS) and numbers_rows(each))]
    column = the_one(table, "count", "the number of specimens", best(numeric, "count"))
    if column and column.rank("count") == SURE:
        return column
    unnamed = (
        each
        for each in numeric
        if not (each.header.roles or each.header.is_label or quantity_of(each.header)) and _mostly_ones(each)
    )
    column = column or next((each for each in unnamed if each.varies and not is_binary(each)), None)
    if column is None:
        return None
    marks = [mark_of(cell) for cell in column.filled]
    if not all(mark.isdigit() for mark in marks):
        return None
    if column.header.says(_USUAL_COUNTS) and (
        _mostly_ones(column) or (inspected and not column.header.says(_ALSO_LABELS))
    ):
        return column
    raise table.source.error(
        f"{column.title} may hold the number of specimens in each row. If so, add "
        f"{table.source.setting('count_column', column.name)}. If not, add "
        f"{table.source.setting('count_column', 'none')}."
    )


def _mostly_ones(column: Column) -> bool:
    return 2 * sum(mark_of(cell) == "1" for cell in column.filled[:1000]) > len(column.filled[:1000])


def _find_load(table: Table, free: list[Column], unit: str | None, needed: bool) -> Column | None:
    candidates = load_candidates(free, unit)
    if not needed and len(candidates) > 1:
        if not any(column.varies for column in candidates):  # those that vary are accounted for later
            table.source.warn(f"{listed(column.title for column in candidates)} look like loads, and were not used.")
        return None
    if needed and not candidates:
        candidates = [column for column in free if column.rank("load") == SURE][:1]
    if needed and not candidates:
        left = [each for each in free if each.is_numeric and not each.header.roles and not each.header.is_label]
        if len(left) == 1 and not numbers_rows(left[0]):
            table.source.notes.append(f"{left[0].title} was taken as the load: no other column can be.")
            return left[0]
    more = f" If each is a load of its own, take them as stresses with {as_stresses(table.source)}."
    load = the_one(table, "load", "the loads", candidates, more)
    if load and needed and numbers_levels(load):
        raise table.source.error(
            f"{load.title} seems to number the levels. Write their loads in a column. If these are the loads, add "
            f"{table.source.setting('load_column', load.name)}."
        )
    return load
