"""Telling failures from run-outs."""

import re

import numpy as np

from ....models.arrays import Array
from .headers import FAILED, NEGATED, SURVIVED, words_of
from .layout import Column, Table
from .marks import (
    BLANK,
    FAILURE,
    FALSE,
    INTERVAL,
    LEFT,
    MEANINGS,
    NO,
    RUNOUT,
    TRUE,
    UNMARKED,
    YES,
    mark_of,
    meaning_of_remark,
)
from .numerals import numeral
from .options import ResultsOptions
from .source import UNCOMPUTED, Cell, quoted, shown

_OPPOSITE = {FAILURE: RUNOUT, RUNOUT: FAILURE}
_TOLD = {FAILURE: "a failure", RUNOUT: "a run-out", LEFT: "a failure before that life"}
_STOPPED = re.compile(
    r"\b(?:stopped|aborted|removed|terminated|discontinued|interrupted|abgebrochen|gestoppt"
    r"|(?:no|not|kein|ohne) (?:fail|br|ausfall))"
)


def holds_marks(column: Column) -> bool:
    """Whether its cells tell of run-outs, or are all status words, whatever its header says."""
    cells = set(column.filled)
    marks = {mark_of(cell) for cell in cells} if not column.is_numeric else set()
    if any(MEANINGS.get(mark) == RUNOUT and len(mark) > 2 and mark != "right" for mark in marks):
        return True
    if marks and any(SURVIVED.search(words) or _STOPPED.search(words) for words in map(words_of, map(str, cells))):
        return True
    if marks and any(meaning_of_remark(cell) in (RUNOUT, LEFT) for cell in cells):
        return True
    return bool(marks) and marks <= _known(marks).keys() and any(_known(marks)[mark] == FAILURE for mark in marks)


def is_binary(column: Column) -> bool:
    cells = set(column.filled)
    marks = {mark_of(cell) for cell in cells} if len(cells) < 6 else set()
    return bool(marks & (FALSE | NO | {"x"})) and marks <= TRUE | FALSE | YES | NO


def _known(marks: set[str]) -> dict[str, str]:
    """A single letter means something only beside its usual partner."""
    known = {mark: MEANINGS[mark] for mark in marks if mark in MEANINGS}
    if FAILURE in known.values() or (len(marks) > 1 and marks <= {"l", "i", "r"} and "i" in marks):
        known |= {"c": RUNOUT, "r": RUNOUT, "l": LEFT, "i": INTERVAL}
    if marks - {BLANK} == {"p", "f"}:
        known["p"] = RUNOUT
    if marks - {BLANK} in ({"b", "d"}, {"b", "dl"}):
        known |= {"b": FAILURE, "d": RUNOUT}
    return known


def _meaning_of_yes(column: Column) -> tuple[str | None, bool]:
    """What 1 means under this header, and whether "yes" means the same."""
    words = column.header.words
    failed, survived = bool(FAILED.search(words)), bool(SURVIVED.search(words))
    if column.header.says("uncensored"):
        return FAILURE, True
    if column.header.says("unbroken"):
        return RUNOUT, True
    if column.header.says("status") and not failed:  # "Censoring status" could be either
        return None if survived else FAILURE, False
    if failed == survived:
        return None, False
    meaning = FAILURE if failed else RUNOUT
    negated = NEGATED.search(words)
    return _OPPOSITE[meaning] if negated else meaning, True


def _legend(column: Column) -> dict[str, str]:
    """From a header such as "Status (1 = censored)" or "Censored (0 = yes)"."""
    legend = {}
    yes = _meaning_of_yes(column)[0]
    for left, right in re.findall(r"(-?\w[\w-]*) ?[=:] ?(-?\w(?:[\w-]| (?=[^\W\d]{3}))*)", column.header.text):
        for mark, word in ((mark_of(left), mark_of(right)), (mark_of(right), mark_of(left))):
            meaning = MEANINGS.get(word) or (yes and (yes if word in YES else _OPPOSITE[yes] if word in NO else None))
            if meaning and len(mark.lstrip("-")) == 1:
                legend[mark] = meaning
    return legend


def read_status(table: Table, column: Column, options: ResultsOptions, is_mode: bool) -> Array:
    """The meaning of each row's mark; UNMARKED where other options or columns must tell."""
    spelled = {cell: mark_of(cell) for cell in dict.fromkeys(column.cells)}
    marks = set(spelled.values())
    stated = {mark_of(mark): FAILURE for mark in options.failed_mark}
    stated |= {mark_of(mark): RUNOUT for mark in options.runout_mark}
    stated |= {mark_of(mark): LEFT for mark in options.left_mark}
    stated = _legend(column) | stated
    if UNCOMPUTED in spelled:
        raise table.source.uncomputed(column.title, table.rows[column.cells.index(UNCOMPUTED)].number)
    remarks = {mark: meaning for cell, mark in spelled.items() if (meaning := meaning_of_remark(cell))}
    meanings = remarks | _known(marks)
    yes, literally = _meaning_of_yes(column)
    if yes == RUNOUT and marks - {BLANK} == {"-1", "0", "1"} and not stated:  # the code of MATLAB and SurPyval
        stated["-1"] = LEFT
        table.source.warn(
            f'"-1" under {column.title} was read as a failure before that life. If it means something else, say so '
            f"with {table.source.setting('failed_mark')} and {table.source.setting('runout_mark')}."
        )
    early = {mark for mark, meaning in stated.items() if meaning == LEFT}
    polar = marks & (TRUE | FALSE | YES | NO)
    coded = {mark for mark in marks | stated.keys() if numeral(mark) or mark in polar} - (early - polar)
    if yes and not (coded & stated.keys()) and coded <= polar:
        meanings |= dict.fromkeys(TRUE | YES if literally else TRUE, yes)
        meanings |= dict.fromkeys(FALSE | NO if literally else FALSE, _OPPOSITE[yes])
    meanings = {mark: meaning for mark, meaning in (meanings | stated).items() if mark in marks}
    open_marks = marks - meanings.keys() - {BLANK}
    sides = {stated[mark] for mark in stated.keys() - early if mark != BLANK and (mark in marks or mark in coded)}
    if is_mode:
        meanings |= dict.fromkeys(open_marks - {"0"}, FAILURE)
    elif len(open_marks) == 1 == len(sides) and len(marks - early - {BLANK}) <= 2 and sides <= _OPPOSITE.keys():
        meanings[open_marks.pop()] = _OPPOSITE[sides.pop()]
    ticked, is_remark = set(meanings.values()), not (column.rank("status") or is_mode or options.status_column)
    if is_remark and options.runout is not None:  # the limit tells, wherever the remark does not
        meanings |= dict.fromkeys(marks - meanings.keys(), UNMARKED)
    if BLANK in marks and BLANK not in meanings:
        # Remarks that never just say "failed" leave the plain failures without a word.
        only_notes = is_remark and ticked & {RUNOUT, LEFT} and FAILURE not in _known(marks).values()
        if literally and yes and ticked == {yes} and marks & (TRUE | YES):  # only one kind of row is ticked
            meanings[BLANK] = _OPPOSITE[yes]
        elif (ticked == {RUNOUT} and (yes == RUNOUT or not (column.rank("status") or is_mode))) or only_notes:
            meanings[BLANK] = FAILURE
    _check_known(table, column, spelled, meanings)
    told = {
        meaning: [cell if mark != BLANK else BLANK for cell, mark in spelled.items() if meanings.get(mark) == meaning]
        for meaning in _TOLD
    }
    if parts := [f"{quoted(dict.fromkeys(cells), 6)} for {_TOLD[meaning]}" for meaning, cells in told.items() if cells]:
        table.source.notes.append(f"Marks: {'; '.join(parts)}.")
        table.source.read.append(table.source.notes[-1])
    return np.array([meanings.get(spelled[cell], UNMARKED) for cell in column.cells], dtype="U8")


def _check_known(table: Table, column: Column, spelled: dict[Cell, str], meanings: dict[str, str]) -> None:
    unknown = [cell for cell, mark in spelled.items() if mark not in meanings and mark != BLANK]
    if unknown and column.is_numeric and column.header.says("failures|fails|rejects") and np.nanmax(column.rough()) > 1:
        source = table.source
        raise source.error(
            f"{column.title} counts failures, and no column counts the others. Add one under the header Survivors. If "
            f"none survived, add {source.setting('count_column', column.name)} {source.setting('all_failed', True)}."
        )
    if unknown:
        cell = next((each for each in unknown if spelled[each] not in TRUE | FALSE), unknown[0])
        others = [each for each in unknown if each != cell]
        early = table.source.setting("left_mark", shown(cell))
        settings = [table.source.setting(option, shown(cell)) for option in ("failed_mark", "runout_mark")]
        raise table.source.error(
            f'cannot tell whether "{shown(cell)}" under {column.title} marks a failure or a run-out'
            f"{f' (nor {quoted(others, 5)})' if others else ''}. Say which: {' or '.join(settings)}. "
            f"If it marks a failure at some time before that life, add {early}.",
            table.rows[column.cells.index(cell)].number,
        )
