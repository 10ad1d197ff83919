"""What became of each specimen, and between which two lives it failed."""

import numpy as np

from ....models.arrays import Array
from ...showing.numbers import number
from . import status
from .conversion import converted_lives
from .layout import Column, Table
from .numerals import is_missing
from .options import ResultsOptions
from .source import quoted, rows_named, shown
from .status import FAILURE, INTERVAL, LEFT, RUNOUT, UNMARKED
from .values import Numbers, require


def outcomes_of(
    table: Table,
    columns: dict[str, Column],
    numbers: dict[str, Numbers],
    options: ResultsOptions,
    loads: Array,
    counts: Array,
) -> Array:
    """What became of each row, from its mark, from how its life is written, or from the options."""
    source, life, marks = table.source, numbers["life"], columns.get("status")
    meanings = np.full(len(loads), UNMARKED, dtype="U8")
    if marks:
        meanings = status.read_status(table, marks, options, is_mode=marks is columns.get("mode"))
    require(table, life, ~life.exceeded | np.isin(meanings, (UNMARKED, RUNOUT)), "Its status says that it failed.")
    open_ended = life.exceeded | (~np.isfinite(life.values) if "lower" in numbers and not marks else False)
    meanings[open_ended & (meanings == UNMARKED)] = RUNOUT
    unmarked = meanings == UNMARKED
    if options.all_failed and (meanings == RUNOUT).any():
        row = table.rows[int(np.argmax(meanings == RUNOUT))].number
        raise source.error(
            f"this is a run-out, but {source.setting('all_failed', True)} denies it. Leave that out.", row
        )
    if options.runout is not None:
        stopped = unmarked & (numbers.get("lower", life).values >= options.runout)
        meanings[stopped] = RUNOUT
        if stopped.any():
            source.notes.append(f"Lives of {number(options.runout, 8)} or more were read as run-outs.")
        else:
            source.warn(f"{source.setting('runout', options.runout)} changes nothing: no unmarked life is that long.")
    elif marks and unmarked.any() and not options.all_failed:
        either = " or ".join(source.setting(option, status.BLANK) for option in ("failed_mark", "runout_mark"))
        raise source.error(
            f"there is a life, but {marks.title} is empty. Write failed or run-out, or say what that means: {either}.",
            table.rows[int(np.argmax(unmarked))].number,
        )
    if (meanings == UNMARKED).all() and "lower" not in numbers and not options.all_failed:
        require(table, life, np.isfinite(life.values) & (life.values > 0), "A life is a number above 0.")
        status.check_unmarked(table, loads, life.values, counts)
        source.notes.append("No column tells failures from run-outs, so every life was read as a failure.")
    elif (meanings == UNMARKED).all() and not options.all_failed:
        _check_equal_ends(table, life.values == numbers["lower"].values, life.values, counts)
    meanings[meanings == UNMARKED] = FAILURE
    return meanings


def _check_equal_ends(table: Table, equal: Array, lives: Array, counts: Array) -> None:
    """Some programs write a run-out as an interval without width, and leave the rest to a status column."""
    together = np.bincount(np.unique(lives[equal], return_inverse=True)[1], counts[equal])
    if together.max(initial=0) > 2:
        raise table.source.error(
            f"{together.max():,.0f} specimens have the same life at both ends of their interval, and no column tells "
            "failures from run-outs. Leave a run-out's upper end empty. If they all failed, add "
            f"{table.source.setting('all_failed', True)}."
        )


def ends_of(
    table: Table, numbers: dict[str, Numbers], meanings: Array, unit: str | None, options: ResultsOptions
) -> tuple[Array, Array, str]:
    """Each life lies between these two."""
    source, life, start = table.source, numbers["life"], numbers.get("lower")
    survived = meanings == RUNOUT
    if start and life.column.header.life_unit is None and start.column.header.life_unit:
        life = life._replace(suffix=life.suffix or start.column.header.life_unit.label)
    ends, found_unit = converted_lives(source, life, unit, options)
    seen = np.isfinite(ends)
    require(table, life, seen | (survived & bool(start)), "Write the life that the specimen reached.")
    require(table, life, ~seen | (ends > 0) | (survived & (ends == 0)), "A life is a number above 0.")
    if start is None:
        remedy = f"It lies in an interval: name the column of its start with {source.setting('lower_column')}."
        require(table, life, meanings != INTERVAL, remedy)
        return np.where(meanings == LEFT, 0.0, ends), np.where(survived, np.inf, ends), found_unit

    if not start.column.filled and not survived.all():
        raise source.error(
            f"{start.column.title} is empty. Write the last inspection that each failed specimen passed, or 0. If the "
            f"failures were seen as they happened, add {source.setting('lower_column', 'none')}."
        )
    if start.column.header.life_unit is None and life.column.header.life_unit:
        start = start._replace(suffix=start.suffix or life.column.header.life_unit.label)
    starts = converted_lives(source, start, found_unit, options)[0]
    require(table, start, seen | np.isfinite(starts), "Write the life that the specimen reached.")
    remedy = f"It must lie between 0 and the value under {life.column.title}."
    require(table, start, ~(starts < 0) & ~(starts > ends), remedy)
    if "count" not in numbers and len(ends) > 2 and np.array_equal(starts[1:], ends[:-1]):
        source.warn(
            f"{start.column.title} and {life.column.title} were read as the inspections around each failure. If they "
            "are readings of a counter, put their difference in a column of lives."
        )
    unknown = np.isnan(starts) & (meanings == FAILURE)
    if (doubtful := unknown & (ends > np.nanmin(np.where(starts > 0, starts, np.inf)))).any():
        rows = rows_named([table.rows[index].number for index in np.flatnonzero(doubtful)])
        source.warn(f"{start.column.title} is empty in {rows}, so the failure may lie anywhere from 0 on.")
    lower = np.where(survived & seen, ends, np.where(meanings == LEFT, 0.0, np.nan_to_num(starts)))
    return lower, np.where(survived, np.inf, ends), found_unit


def in_one_mode(table: Table, column: Column, upper: Array, options: ResultsOptions) -> Array:
    """A specimen that failed in another mode has survived the mode that counts, until it was last seen intact."""
    source, failed = table.source, np.isfinite(upper)
    cells = [cell for cell, has_failed in zip(column.cells, failed, strict=True) if has_failed]
    modes = {status.mark_of(cell): cell for cell in dict.fromkeys(cells) if not is_missing(cell)}
    if not options.mode:
        if len(modes) > 1:
            example = source.setting("mode", shown(next(iter(modes.values()))))
            source.warn(
                f"the failure modes {quoted(modes.values(), 6)} are counted as one. To count only one: {example}."
            )
        return upper
    for mode in options.mode:
        if status.mark_of(mode) not in modes:
            present = f"The modes are {quoted(modes.values())}." if modes else "No failure has a mode."
            raise source.error(f"{source.setting('mode', mode)} is the mode of no failure. {present}")
    marks = np.array([status.mark_of(cell) for cell in column.cells])
    if (nameless := failed & (marks == status.BLANK)).any():
        row = table.rows[int(np.argmax(nameless))].number
        raise source.error(f"this failure has no mode under {column.title}. Write its mode.", row)
    source.notes.append(f"Failures in other modes than {quoted(options.mode)} count as run-outs.")
    return np.where(np.isin(marks, [status.mark_of(mode) for mode in options.mode]), upper, np.inf)
