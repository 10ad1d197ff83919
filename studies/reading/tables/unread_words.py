"""Accounting for the columns of words that were not read: they may hold a status, a load, or a second product."""

import re
from collections import Counter, defaultdict

import numpy as np

from ....models.arrays import Array
from .common_stops import Lives
from .headers import FAILED, words_of
from .layout import Column, Table
from .marks import BLANK, FALSE, NO, TRUE, YES, mark_of
from .source import quoted, rows_named, shown
from .unread_columns import explains

_VALID = r"^(?:test |result )?(?:valid|validity|gultig|include|included|use|used)$"
_INVALID = r"^(?:invalid|ungultig|exclude|excluded|outlier|ausreisser|discard|discarded|ignore|omit)$"
_DISOWNED = re.compile(
    r"(?<!not )\b(?:invalid|not valid|ungultig|outlier|ausreisser|excluded?|discard\w*|do not use)\b"
)
_SPECIMEN = r"^(?:specimen|sample|serial|unit|dut|device|sn|s n|probe|prufling|seriennummer)(?: id| no| nr| number)?$"
_PRODUCT = r"material|werkstoff|alloy|variant\w?|design|supplier|vendor|lieferant|environment|medium|treatment|coating"
_MOST_GROUPS = 6


def check_unread_status(table: Table, unused: list[Column], lives: Lives) -> None:
    """Where nothing marks run-outs, a word that stands only beside the longest lives may do so."""
    source, last = table.source, lives.ends >= 0.95 * lives.tops()
    for column in unused:
        _check_shares(table, column, lives)
        marks = np.array([mark_of(cell) for cell in column.cells])
        telling = column.header.says(r"reason|grund|why")
        if column.is_numeric or column.is_clock or not 2 <= len(set(marks)) <= (_MOST_GROUPS if telling else 3):
            continue
        marked = marks == marks[np.argmax(lives.ends)]
        if (
            column.header.text
            and (column.header.is_label or column.header.says(_PRODUCT + "|tester|by"))
            and not telling
        ):
            continue
        if last[marked].all() and (~marked).sum() >= 3 and BLANK not in marks[marked] and not last.all():
            text = (
                f"{column.title} may tell failures from run-outs: {quoted([column.cells[np.argmax(marked)]])} stands "
                f"only beside the longest lives. If so, add {source.setting('status_column', column.name)} "
                f"{source.setting('runout_mark', shown(column.cells[np.argmax(marked)]))}. If not, add "
                f"{source.setting('status_column', 'none')}."
            )
            together = (marked & lives.near_top(0.05)).sum() > 1
            if telling or lives.round_stop(lives.ends.max(), 0.05 if together else 0.005):
                raise source.error(text)
            source.warn(text)


def _check_shares(table: Table, column: Column, lives: Lives) -> None:
    """The plotting position of each failure is a share too, but it is never 0, and its lives do not recur."""
    named = column.rank("share") and column.is_numeric and FAILED.search(column.header.words)
    if named and ((column.rough() == 0).any() or 2 * len(np.unique(lives.ends)) <= len(lives.ends) + 1):
        raise table.source.error(
            f"{column.title} holds the share that had failed by each life, and a fit needs the numbers. Write them "
            "under the headers Failures (only the new ones) and Survivors."
        )


def account_for_words(table: Table, unused: list[Column], lives: Lives, failed: Array, chosen: str) -> None:
    """`chosen` holds the conditions by which the user has picked rows."""
    for column in unused:
        if column.name.casefold() not in chosen.casefold():
            _check_validity(table, column)
        if column.header.says(_SPECIMEN) and (lives.counts == 1).all():
            _check_repeats(table, column, lives, failed)
        elif not column.is_numeric or column.header.is_label:
            _check_groups(table, column, lives, failed)


def _check_validity(table: Table, column: Column) -> None:
    source = table.source
    against = FALSE | NO if column.header.says(_VALID) else TRUE | YES if column.header.says(_INVALID) else set()
    if marks := [cell for cell in dict.fromkeys(column.filled) if mark_of(cell) in against]:
        rows = [row.number for row, cell in zip(table.rows, column.cells, strict=True) if cell in marks]
        without = source.settings("where", [f"{column.name}!={shown(cell)}" for cell in marks])
        raise source.error(
            f"{column.title} marks {rows_named(rows)} as not valid. To leave out what is so marked, add {without}. To "
            f"count it, add {source.setting('ignore_column', column.name)}."
        )
    if column.is_numeric:
        return
    if marks := [cell for cell in dict.fromkeys(column.filled) if _DISOWNED.search(words_of(str(cell)))]:
        rows = [row.number for row, cell in zip(table.rows, column.cells, strict=True) if cell in marks]
        source.warn(
            f"{rows_named(rows)} counted, though {column.title} says {quoted(marks, 3)}. Mark a specimen that failed "
            "for another cause as a run-out, or delete its row."
        )


def _check_repeats(table: Table, column: Column, lives: Lives, failed: Array) -> None:
    """A log has a row for each look at a specimen, and a run-out may have been tested again at a higher load."""
    rows_of = defaultdict(list)
    for index, cell in enumerate(column.cells):
        if cell != "":
            rows_of[cell].append(index)
    repeated = {cell: np.array(rows) for cell, rows in rows_of.items() if len(rows) > 1}
    source = table.source
    logs = [
        cell
        for cell, rows in repeated.items()
        if np.ptp(lives.level[rows]) == 0 and (np.diff(lives.ends[rows]) > 0).all()
    ]
    looks = Counter(lives.ends[row] for cell in logs for row in repeated[cell])
    if len(logs) == len(repeated) > 1 and 2 * sum(count for count in looks.values() if count > 1) > looks.total():
        raise source.error(
            f"{quoted(logs, 3)} under {column.title} have several rows each, as in a log of readings. Give each "
            "specimen one row, with the life at which it failed or was last seen intact. If every row is a specimen "
            f"of its own, add {source.setting('ignore_column', column.name)}."
        )
    again = [cell for cell, rows in repeated.items() if not failed[rows[0]] and np.ptp(lives.level[rows]) > 0]
    if again and len(again) == len(repeated) and 2 * len(repeated) < len(rows_of):
        source.warn(
            f"{quoted(again, 3)} under {column.title} ran out and ran again at another load. The second run was read "
            "as a new specimen, which holds only if the first did no damage."
        )


def _check_groups(table: Table, column: Column, lives: Lives, failed: Array) -> None:
    """Two materials or suppliers in one table."""
    groups = list(dict.fromkeys(column.filled))
    if not 2 <= len(groups) <= _MOST_GROUPS or len(column.filled) < len(column.cells):
        return
    members = np.array([[cell == group for group in groups[1:]] for cell in column.cells], dtype=float)
    differ = explains(members, lives.loads, np.where(failed, lives.ends, np.nan), 1e-3)
    if differ or column.header.says(_PRODUCT):
        source, though = table.source, ", though their lives differ clearly" if differ else ""
        source.warn(
            f"{quoted(groups)} under {column.title} were read as one product{though}. To read one of them, add "
            f"{source.setting('where', f'{column.name}={shown(groups[0])}')}. To keep them together, add "
            f"{source.setting('ignore_column', column.name)}."
        )
