"""Failures and run-outs that stand side by side: as two ticks, two counts or two lists of lives."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from ....models.arrays import Array
from .column_numbers import read_numbers, require
from .headers import FAILED, NEGATED, SURE, SURVIVED, Header
from .layout import Column, Table
from .marks import FALSE, NO, TRUE, YES, is_unfilled, mark_of
from .numerals import is_missing, numeral
from .options import ResultsOptions
from .source import Cell, Row
from .status import holds_marks, is_binary

_UNHARMED = r"ok|good|pass|passed|passes|io|i o|bestanden|unbroken|unfailed|removed|withdrawn|remaining|uberlebende"
_REMOVED = r"suspen\w+|cens\w*|zensiert|removed|withdrawn|run ?outs?|durchlaufer"
_TESTED = r"tested|on test|at risk|sample size|group size|ss|total|gepruft|^(?:n|units|specimens|samples|proben)$"
_MEASURES = r"length|depth|width|angle|position|location|origin|site|code|mm|\w*lange|\w*tiefe"
_INSPECTION = r"inspect\w*|read ?outs?|read ?points?|check\w*|inspektion\w*"
_FAILED, _RUNOUT = "failed", "run-out"

Found = dict[str, Column | None]


def _of_survivors(column: Column) -> bool:
    words = column.header.words
    if FAILED.search(words) or column.header.says("ausfalle|cracked|crack|riss"):
        return bool(NEGATED.search(words) or column.header.says("not failed|no failure"))
    return bool(SURVIVED.search(words) or column.header.says(_UNHARMED))


def _of_failures(column: Column) -> bool:
    named = FAILED.search(column.header.words) or column.header.says("ausfalle|bruche|cracked|crack|riss")
    return bool(named) and not _of_survivors(column) and not column.rank("mode")


def find_lists(table: Table, found: Found, free: list[Column]) -> None:
    """Finds the role "runout": a column with the lives of the run-outs, beside that of the failures."""
    numeric = [each for each in free if (each.is_numeric or each.is_clock) and not is_binary(each)]
    numeric = [each for each in numeric if not (each.rank("load") or each.rank("count") or each.header.is_aside)]
    timed = [each for each in numeric if each.rank("life") and not _of_survivors(each) and not each.rank("upper")]
    lives = [life] if (life := found.get("life")) else timed or [each for each in numeric if _of_failures(each)]
    if len(lives) != 1 or any(each.rank("lower") == SURE for each in free):
        return
    life = lives[0]
    if "runout" not in found:
        beside_counts = any(_of_failures(each) and each is not life and each.is_numeric for each in free)
        others = [each for each in numeric if _of_survivors(each) and each is not life]
        listing = not beside_counts and (_of_failures(life) or np.isnan(life.rough()).any())
        others = [each for each in others if each.rank("life") or listing]
        others = [each for each in others if each.rank("life") or np.nanmax(each.rough()) >= np.nanmin(life.rough())]
        if len(others) != 1 or not _lists_runouts(table, life, others[0], free):
            return
        found["runout"] = others[0]
    if found["runout"]:
        found["life"] = life
        loads = [each for each in free if each.rank("load") and _of_survivors(each)]
        found["runout_load"] = loads[0] if loads else None


def _lists_runouts(table: Table, life: Column, other: Column, free: list[Column]) -> bool:
    """Where a row has both, the second may be the life at which that specimen would have been stopped."""
    lives, ends = life.rough(), other.rough()
    both = ~np.isnan(lives) & ~np.isnan(ends)
    if not both.any():
        return True
    marked = any(holds_marks(each) or (each.rank("status") and is_binary(each)) for each in free)
    if marked or (not _of_failures(life) and (lives[both] >= ends[both]).any()):
        return False
    labelled = any(each.header.is_label and len(set(each.filled)) == len(table.rows) for each in free)
    gaps = any((np.diff(np.isnan(values).astype(int)) < 0).any() for values in (lives, ends))
    limit = not np.isnan(ends).any() and (not other.varies or not other.header.says(r"suspen\w+|surviv\w+|right"))
    stops = (limit and (lives[both] <= ends[both]).all()) or (gaps and not np.isnan(ends).any())
    if _of_failures(life) and not labelled and not stops:
        return True
    source = table.source
    raise source.error(
        f"{other.title} is a second column of lives beside {life.title}. If each of its cells is a further specimen "
        f"that did not fail, add {source.setting('runout_column', other.name)}. If it only tells when a specimen would "
        f"have been stopped, write every specimen's life under {life.title}, and add "
        f"{source.setting('ignore_column', other.name)}."
    )


def find_outcomes(found: Found, free: list[Column]) -> None:
    """Finds the role "failures", with "ticks", "survivors" or "tested" beside it."""
    free = [each for each in free if not (each.rank("life") or each.rank("load") or each.rank("share"))]
    free = [each for each in free if not each.header.says(_MEASURES)]
    plain = [each for each in free if each.is_numeric or _is_ticked(each)]
    failures, survivors = ([each for each in plain if side(each)] for side in (_of_failures, _of_survivors))
    if len(failures) != 1 or "status" in found or found.get("runout"):
        return
    failed = failures[0]
    if len(survivors) == 1 and _is_ticked(failed) and _is_ticked(survivors[0]):
        twice = any(map(all, zip(_ticks(failed), _ticks(survivors[0]), strict=True)))
        if not (twice and failed.is_numeric):
            found |= {"failures": failed, "ticks": survivors[0]}
            return
    if "count" in found or not failed.is_numeric or any(map(holds_marks, free)):
        return
    several = np.nanmax(failed.rough()) > 1 or failed.header.says("fails|rejects")
    others = [each for each in plain if each not in (failed, *survivors)]
    totals = [
        each for each in others if each.header.says(_TESTED) or (several and each.header.says("^(?:qty|quantity)$"))
    ]
    if survivors:
        removed = [each for each in survivors if each.header.says(_REMOVED)]
        found |= {"failures": failed, "survivors": ([each for each in survivors if each not in removed] or removed)[0]}
    elif totals and (
        failed.rank("count") or several or (failed.header.says("failures") and totals[0].header.says("tested|size"))
    ):
        if (failed.rough() > totals[0].rough()).any():
            return
        found |= {"failures": failed, "tested": totals[0]}


def _is_ticked(column: Column) -> bool:
    return bool(column.filled) and {mark_of(cell) for cell in set(column.filled)} <= TRUE | FALSE | YES | NO


def _ticks(column: Column) -> list[bool]:
    return [mark_of(cell) in TRUE | YES for cell in column.cells]


def one_outcome_per_row(
    table: Table, columns: dict[str, Column], options: ResultsOptions
) -> tuple[Table, dict[str, Column]]:
    """The same results with a status column, and a count where one is needed."""
    if "runout" in columns:
        first, second, entries = columns["life"], columns["runout"], _from_lists(table, columns)
        added = [] if "status" in columns else ["status"]
        table.source.notes.append(f"The lives under {second.title} were read as run-outs.")
    elif "ticks" in columns:
        first, second, entries = columns["failures"], columns["ticks"], _from_ticks(table, columns)
        added = ["status"]
    elif "failures" in columns:
        first, second = columns["failures"], columns.get("survivors") or columns["tested"]
        entries, added = _from_counts(table, columns, options), ["status", "count"]
    else:
        return table, columns
    width = max(column.index for column in table.columns) + 1
    rows = [Row(row.number, [*map(row.at, range(width)), *more[: len(added)]]) for row, more in entries]
    title = f"{first.name} / {second.name}"
    new = {role: Column(width + at, Header(title, role, {role: SURE}, None, None), []) for at, role in enumerate(added)}
    spent = ("runout", "runout_load", "failures", "ticks", "survivors", "tested")
    gone = [columns[role].index for role in spent if role in columns]
    table = replace(table, columns=[*(each for each in table.columns if each.index not in gone), *new.values()])
    table = table.with_rows(rows)
    return table, table.own({role: column for role, column in columns.items() if role not in spent} | new)


def _from_lists(table: Table, columns: dict[str, Column]) -> list[tuple[Row, list[Cell]]]:
    life, other = columns["life"], columns["runout"]
    own, theirs = life.header.life_unit, other.header.life_unit
    if own and theirs and own[1:] != theirs[1:]:
        raise table.source.error(f"{life.title} and {other.title} have different units. Write both in one unit.")
    moves = {life.index: other.index}
    if "runout_load" in columns and "load" in columns:
        moves[columns["load"].index] = columns["runout_load"].index
    width, entries = max(column.index for column in table.columns) + 1, []
    for row in table.rows:
        failed, survived = (not is_missing(row.at(each.index)) for each in (life, other))
        if failed or not survived:
            entries.append((row, [_FAILED if failed else ""]))
        if survived:
            entries.append((Row(row.number, [row.at(moves.get(at, at)) for at in range(width)]), [_RUNOUT]))
    return entries


def _from_ticks(table: Table, columns: dict[str, Column]) -> list[tuple[Row, list[Cell]]]:
    first, second, entries = columns["failures"], columns["ticks"], []
    for row, failed, survived in zip(table.rows, _ticks(first), _ticks(second), strict=True):
        if failed == survived and (failed or numeral(row.at(columns["life"].index))):
            cause = "both are ticked" if failed else "neither is ticked"
            raise table.source.error(f"of {first.title} and {second.title}, {cause}. Tick one of them.", row.number)
        entries.append((row, [_FAILED if failed else _RUNOUT if survived else ""]))
    return entries


def _from_counts(table: Table, columns: dict[str, Column], options: ResultsOptions) -> list[tuple[Row, list[Cell]]]:
    first, second = columns["failures"], columns.get("survivors") or columns["tested"]
    life, *counts = read_numbers(table, [columns["life"], first, second], options.decimal)
    failed, others = (np.nan_to_num(each.values) for each in counts)
    for numbers, values in zip(counts, (failed, others), strict=True):
        require(table, numbers, (values >= 0) & (values == np.round(values)), "Write a whole number of specimens.")
    survived = others - failed if "tested" in columns else others
    loads = [column for role, column in columns.items() if role == "load" or role.startswith("stress.")]
    levels = defaultdict(list)
    for index in np.argsort(life.values, kind="stable"):
        levels[tuple(mark_of(column.cells[index]) for column in loads)].append(index)
    series = [np.array(rows) for rows in levels.values() if len(rows) > 1]
    if _are_remaining(table, first, second, [(failed[rows], survived[rows]) for rows in series], options):
        for rows in series:
            survived[rows[:-1]] -= survived[rows[1:]] + failed[rows[1:]]
        require(table, counts[1], survived >= 0, "The next row of its load has more specimens than remain here.")
        table.source.notes.append(f"{second.title} was read as those still on test, so each of them counts once.")
    if failed.max() > 1 and "lower" not in columns and not is_inspected(columns["life"], options):
        table.source.warn(
            "the failures of a row were taken to happen at its life. If they were only found then, add "
            f"{table.source.setting('inspected', True)}."
        )
    return [
        (row, [mark, float(count)])
        for row, *pair in zip(table.rows, failed, survived, strict=True)
        for mark, count in zip((_FAILED, _RUNOUT), pair, strict=True)
        if count or (mark == _RUNOUT and not any(pair) and not is_unfilled(row.at(life.column.index)))
    ]


def is_inspected(life: Column, options: ResultsOptions) -> bool:
    return options.inspected or life.header.says(_INSPECTION)


def _are_remaining(
    table: Table, first: Column, second: Column, series: list[tuple[Array, Array]], options: ResultsOptions
) -> bool:
    """A life table counts the same survivors again at each inspection."""
    source = table.source
    if first.header.says(r"cum\w*|kum\w*"):
        raise source.error(f"{first.title} adds up the failures. Write in each row only those that are new.")
    if options.survivors or not series:
        return options.survivors == "remaining"
    lost = np.concatenate([-np.diff(survived) - failed[1:] for failed, survived in series])
    listed_again = all(survived[:-1].all() for _, survived in series)
    if second.header.says(_REMOVED) or not listed_again:
        return False
    if not lost.any():
        return True
    if all(np.ptp(failed + survived) == 0 for failed, survived in series):
        raise source.error(
            f"every row of a load has the same number of specimens under {first.title} and {second.title}. If each "
            f"row is a group of its own, add {source.setting('survivors', 'removed')}. If they are the same specimens, "
            "write in each row only the new failures, and the survivors only in the last."
        )
    if (lost >= 0).all():
        raise source.error(
            f"{second.title} may count the specimens that came off at each life, or those that stayed on test. Say "
            f"which: {source.setting('survivors', 'removed')} or {source.setting('survivors', 'remaining')}."
        )
    return False
