"""What became of each specimen, and between which two lives it failed."""

import numpy as np

from ....models.arrays import Array
from ...showing.numbers import number
from .column_numbers import Numbers, require
from .common_stops import Lives, check_unmarked
from .conversion import converted_lives
from .layout import Column, Table
from .marks import BLANK, FAILURE, INTERVAL, LEFT, RUNOUT, UNMARKED, meaning_of_remark
from .numerals import is_missing
from .options import ResultsOptions
from .source import rows_named, shown
from .status import read_status
from .unread_words import check_unread_status

_COUNTER = r"counter|odometer|meter|\w*zahler\w*|kilometerstand|installed|installation"


def outcomes_of(
    table: Table,
    columns: dict[str, Column],
    numbers: dict[str, Numbers],
    options: ResultsOptions,
    lives: Lives,
) -> Array:
    """What became of each row, from its mark, from how its life is written, or from the options."""
    source, life, marks = table.source, numbers["life"], columns.get("status")
    meanings = np.full(len(table.rows), UNMARKED, dtype="U8")
    if marks:
        meanings = read_status(table, marks, options, is_mode=marks is columns.get("mode"))
    require(table, life, ~life.exceeded | np.isin(meanings, (UNMARKED, RUNOUT)), "Its status says that it failed.")
    require(table, life, ~life.below | (meanings != RUNOUT), "Its status says that it did not fail.")
    if marks and not marks.rank("status") and options.runout is None and not options.failed_mark:
        _check_unremarked(table, marks, meanings, life.values)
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
        either = " or ".join(source.setting(option, BLANK) for option in ("failed_mark", "runout_mark"))
        raise source.error(
            f"there is a life, but {marks.title} is empty. Write failed or run-out, or say what that means: {either}.",
            table.rows[int(np.argmax(unmarked))].number,
        )
    if (meanings == UNMARKED).all() and "lower" not in numbers and not options.all_failed:
        require(table, life, np.isfinite(life.values) & (life.values > 0), "A life is a number above 0.")
        mode = columns.get("mode")
        have_modes = bool(mode and mode.varies and len(mode.filled) == len(mode.cells))
        timed = ~life.below
        if not options.status_column:
            check_unread_status(table, [each for each in table.columns if each not in columns.values()], lives)
        if timed.any():
            check_unmarked(table, lives.rows(timed), have_modes)
        cause = "Every row has a failure mode" if have_modes else "No column tells failures from run-outs"
        source.notes.append(f"{cause}, so every life was read as a failure.")
    elif (meanings == UNMARKED).all() and not options.all_failed:
        _check_equal_ends(table, life.values == numbers["lower"].values, life.values, lives.counts)
    meanings[meanings == UNMARKED] = FAILURE
    meanings[life.below] = LEFT
    if marks:
        _check_remarks(table, [each for each in table.columns if each not in columns.values()], meanings)
    return meanings


def _check_unremarked(table: Table, remarks: Column, meanings: Array, lives: Array) -> None:
    """A remark is easily forgotten, so a life without one that ends with the run-outs is no sure failure."""
    stops = lives[meanings == RUNOUT]
    if not np.isfinite(stops).any():
        return
    silent = np.array([is_missing(cell) for cell in remarks.cells]) & (meanings == FAILURE)
    last = np.abs(lives / np.nanmax(stops) - 1) < 2e-3
    if (silent & last).any():
        source = table.source
        raise source.error(
            f"this life ends with the run-outs, but {remarks.title} is empty. If it is a run-out too, add "
            f"{source.setting('runout', float(lives[last].min()))}. If it failed, add "
            f"{source.setting('failed_mark', BLANK)}.",
            table.rows[int(np.argmax(silent & last))].number,
        )


def _check_remarks(table: Table, unused: list[Column], meanings: Array) -> None:
    for column in unused:
        if column.header.says(r"remarks?|comments?|notes?|bemerkung\w*|kommentar\w*"):
            unharmed = {cell for cell in set(column.filled) if meaning_of_remark(cell) == RUNOUT}
            rows = [at for at, cell in enumerate(column.cells) if cell in unharmed and meanings[at] == FAILURE]
            if rows:
                table.source.warn(
                    f"{rows_named([table.rows[at].number for at in rows])} counted as failed, though {column.title} "
                    f'says "{shown(column.cells[rows[0]])}". Check the status.'
                )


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
    if start.column.header.says(_COUNTER) and not options.lower_column:
        raise source.error(
            f"{start.column.title} and {life.column.title} seem to be readings of a counter. Put their difference in "
            "a column of lives, in place of both. If they are the inspections around each failure, add "
            f"{source.setting('lower_column', start.column.name)}."
        )
    begun = start.column.header.says(r"start\w*|begin\w*") and (survived & (starts > 0) & (starts < ends)).any()
    if "count" not in numbers and len(ends) > 2 and (begun or np.array_equal(starts[1:], ends[:-1])):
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


def since_last_inspection(lives: Lives, lower: Array, upper: Array) -> Array:
    """The lower ends, where every life that is listed at a load was an inspection of all its specimens."""
    ends, found = np.where(np.isfinite(upper), upper, lower), lower.copy()
    for level in np.unique(lives.level):
        rows = lives.level == level
        looks = np.unique(np.append(ends[rows], 0.0))
        rows &= lower == upper
        found[rows] = looks[np.searchsorted(looks, ends[rows]) - 1]
    return found
