"""Which column of a table of results holds what."""

from itertools import pairwise

from .columns import best, given_columns, in_life_unit, load_candidates, not_found, numbers_levels, the_one
from .headers import FAILED, POSSIBLE, SURE, SURVIVED
from .layout import Column, Table
from .options import ResultsOptions
from .source import listed
from .status import holds_marks, is_binary, mark_of

RUN_SHEET = "run sheet"
_USUAL_COUNTS = r"freq|frequency|multiplicity|nobs|size|weights?|wt|n|units|items|specimens|samples|proben|^number$"
_ALSO_LABELS = r"^(?:n|units|specimens|samples|proben|number|num)$"


def holds_results(table: Table, options: ResultsOptions) -> int:
    """How surely a sheet is the one with the results. The run sheet of plans.xlsx outranks the plans beside it."""
    named = {name.casefold() for name in (options.life_column, options.upper_column) if name}
    lives = [each for each in table.columns if each.rank("life") or each.rank("upper") or each.name.casefold() in named]
    if lives and str(table.source.sheet).casefold() == RUN_SHEET:
        return 2
    return int(any(column.is_numeric for column in lives))


def find_columns(
    table: Table, options: ResultsOptions, load_unit: str | None, life_unit: str | None, needs_load: bool
) -> dict[str, Column]:
    """By role: load, life, lower, status, count and mode. With `lower`, `life` is the interval's upper end."""
    found = given_columns(table, options)
    if found.get("upper") and found.get("life") not in (None, found["upper"]):
        both = listed(table.source.setting(option) for option in ("life_column", "upper_column"))
        raise table.source.error(f"{both} name different columns. Give only one.")

    def free() -> list[Column]:
        return [column for column in table.columns if column not in found.values()]

    _find_lives(table, found, free(), life_unit)
    if "mode" not in found:
        modes = [column for column in best(free(), "mode") if column.filled]
        found["mode"] = the_one(table, "mode", "the failure mode", modes if options.mode else modes[:1])
    if options.mode and not found["mode"]:
        raise not_found(table, "mode", "the failure mode")
    _check_one_outcome(table, [each for each in table.columns if each.is_numeric and not each.rank("life")])
    if "status" not in found:
        found["status"] = _find_status(table, free(), found["mode"], options)
    if "count" not in found:
        found["count"] = _find_count(table, free(), inspected=bool(found.get("lower")))
    if "load" not in found:
        found["load"] = _find_load(table, free(), load_unit, needs_load)
    if needs_load and not found["load"]:
        raise not_found(table, "load", "the loads", ' A test at one load needs the law "none".')
    return {role: column for role, column in found.items() if column and role != "upper"}


def _find_lives(table: Table, found: dict[str, Column | None], free: list[Column], unit: str | None) -> None:
    usable = [column for column in free if column.is_numeric or not column.filled]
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
        candidates = [each for each in free if each.rank("life") == SURE][:1]
    if not candidates and len(table.columns) == 1:
        candidates = [each for each in filled if not each.header.roles and not each.header.says("log|ln|lg|log10")]
    found["life"] = the_one(table, "life", "the lives", candidates)
    if not found["life"]:
        raise not_found(table, "life", "the lives", " Each row holds one life, with its load beside it.")


def _check_one_outcome(table: Table, numeric: list[Column]) -> None:
    """A row that counts both its failures and its survivors would lose one of the two."""
    failures = [column for column in numeric if FAILED.search(column.header.words)]
    survivors = [column for column in numeric if SURVIVED.search(column.header.words) and column not in failures]
    if failures and survivors and not (is_binary(failures[0]) and is_binary(survivors[0])):
        raise table.source.error(
            f"{failures[0].title} and {survivors[0].title} count failures and run-outs side by side. "
            "Give each a row of its own, with one column for the status and one for the count."
        )


def _find_status(table: Table, free: list[Column], mode: Column | None, options: ResultsOptions) -> Column | None:
    named = best(free, "status")
    marked = [column for column in free if holds_marks(column)]
    readable = [column for column in named if column in marked or is_binary(column)]
    candidates = readable or [each for each in named if each.filled] or marked or named[:1]
    if not candidates and mode and (holds_marks(mode) or len(mode.filled) < len(mode.cells)):
        return mode
    stated = {mark_of(mark) for mark in (*options.failed_mark, *options.runout_mark)}
    if not candidates and stated:
        candidates = [each for each in free if not each.header.roles and stated & set(map(mark_of, set(each.cells)))]
        if not candidates:
            raise not_found(table, "status", "the status")
    if not candidates and not options.all_failed and options.runout is None:
        for column in free:
            if is_binary(column) and not (column.header.roles or (column.header.text and column.header.is_label)):
                raise table.source.error(
                    f"{column.title} may tell failures from run-outs. If so, add "
                    f"{table.source.setting('status_column', column.name)} and name the mark of a failure with "
                    f"{table.source.setting('failed_mark')}. If not, add "
                    f"{table.source.setting('status_column', 'none')}."
                )
    return the_one(table, "status", "the status", candidates)


def _find_count(table: Table, free: list[Column], inspected: bool) -> Column | None:
    """A header such as "n" or "Frequency" may also number the rows, or give a machine's speed."""
    numeric = [each for each in free if each.is_numeric]
    numeric = [each for each in numeric if not (each.header.says(_ALSO_LABELS) and _numbers_rows(each))]
    column = the_one(table, "count", "the number of specimens", best(numeric, "count"))
    if column and column.rank("count") == SURE:
        return column
    unnamed = (each for each in numeric if not (each.header.roles or each.header.is_label) and _mostly_ones(each))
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


def _numbers_rows(column: Column) -> bool:
    """Whether it counts 1, 2, 3, perhaps afresh at each level."""
    marks = [mark_of(cell) for cell in column.filled]
    if len(marks) < 3 or not all(mark.isdigit() for mark in marks):
        return False
    values = [int(mark) for mark in marks]
    steps = [after == before + 1 for before, after in pairwise(values)]
    restarts = all(step or after == 1 for step, after in zip(steps, values[1:], strict=True))
    return restarts and 2 * sum(steps) > len(steps)


def _find_load(table: Table, free: list[Column], unit: str | None, needed: bool) -> Column | None:
    candidates = load_candidates(free, unit)
    if not needed and len(candidates) > 1:
        table.source.warn(f"{listed(column.title for column in candidates)} look like loads, and were not used.")
        return None
    if needed and not candidates:
        candidates = [column for column in free if column.rank("load") == SURE][:1]
    if needed and not candidates:
        left = [each for each in free if each.is_numeric and not each.header.roles and not each.header.is_label]
        if len(left) == 1 and not _numbers_rows(left[0]):
            table.source.notes.append(f"{left[0].title} was taken as the load: no other column can be.")
            return left[0]
    load = the_one(table, "load", "the loads", candidates)
    if load and needed and numbers_levels(load):
        raise table.source.error(
            f"{load.title} seems to number the levels. Write their loads in a column. If these are the loads, add "
            f"{table.source.setting('load_column', load.name)}."
        )
    for other in free:
        is_load = other is not load and other.rank("load") > POSSIBLE and other.is_numeric
        if load and is_load and len(set(zip(load.cells, other.cells, strict=True))) > len(set(load.cells)):
            table.source.warn(f"{other.title} varies too, but only {load.title} is used as the load.")
    return load
