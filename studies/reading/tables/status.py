"""Telling failures from run-outs."""

import re

import numpy as np

from ....models.arrays import Array
from ...showing.numbers import number
from .headers import FAILED, SURVIVED, words_of
from .layout import Column, Table
from .numerals import is_missing, numeral
from .options import ResultsOptions
from .source import Cell, listed, quoted, shown

FAILURE, RUNOUT, LEFT, INTERVAL, UNMARKED = "failure", "run-out", "left", "interval", ""
BLANK = "blank"

_WORDS = {
    FAILURE: "f fail failed failure fails broken broke break fracture fractured rupture ruptured crack cracked exact "
    "event dead died defect defective uncensored notcensored nok nio bruch gebrochen ausfall ausgefallen defekt riss "
    "anriss versagt versagen unzensiert",
    RUNOUT: "s suspended suspension suspend susp censored censor cens right rightcensored rc runout runouts ranout ro "
    "survived survivor survival intact unbroken unfailed notfailed nofailure notbroken nofracture "
    "ok pass passed alive running stillrunning working stopped removed withdrawn io dl durchlaufer durchlauf "
    "durchgelaufen didnotfail didnotbreak "
    "zensiert rechtszensiert uberlebt intakt keinbruch ohnebruch keinausfall nichtausgefallen nichtgebrochen bestanden",
    LEFT: "left leftcensored linkszensiert",
    INTERVAL: "interval intervalcensored intervall intervallzensiert",
}
_MEANINGS = {word: meaning for meaning, words in _WORDS.items() for word in words.split()}
_TRUE, _FALSE = {"1", "true", "wahr"}, {"0", "false", "falsch"}
_YES, _NO = {"yes", "y", "ja", "j", "x"}, {"no", "n", "nein"}
_OPPOSITE = {FAILURE: RUNOUT, RUNOUT: FAILURE}
_STOPPED = re.compile(r"\b(?:stopped|aborted|removed|abgebrochen|gestoppt|(?:no|not|kein|ohne) (?:fail|br|ausfall))")
_NOT_RUN = ("notrun", "nottested", "untested", "nichtgepruft", "nichtgetestet")


def mark_of(cell: Cell) -> str:
    """One spelling for "Run-out" and "RUN OUT", and for 1 and "1.0"."""
    if is_missing(cell):
        return BLANK
    value = numeral(cell)
    if value is not None and not value.unit:
        return f"{value.comma if value.point is None else value.point:g}"
    return words_of(str(cell)).replace(" ", "") or str(cell)


def is_unfilled(cell: Cell) -> bool:
    return mark_of(cell) in (BLANK, *_NOT_RUN)


def holds_marks(column: Column) -> bool:
    """Whether its cells tell of run-outs, or are all status words, whatever its header says."""
    cells = set(column.filled)
    marks = {mark_of(cell) for cell in cells} if not column.is_numeric else set()
    if any(_MEANINGS.get(mark) == RUNOUT and len(mark) > 2 and mark != "right" for mark in marks):
        return True
    if marks and any(SURVIVED.search(words) or _STOPPED.search(words) for words in map(words_of, map(str, cells))):
        return True
    return bool(marks) and marks <= _known(marks).keys() and any(_known(marks)[mark] == FAILURE for mark in marks)


def is_binary(column: Column) -> bool:
    cells = set(column.filled)
    marks = {mark_of(cell) for cell in cells} if len(cells) < 6 else set()
    return bool(marks & (_FALSE | _NO | {"x"})) and marks <= _TRUE | _FALSE | _YES | _NO


def _known(marks: set[str]) -> dict[str, str]:
    """A single letter means something only beside its usual partner."""
    known = {mark: _MEANINGS[mark] for mark in marks if mark in _MEANINGS}
    if FAILURE in known.values():
        known |= {"c": RUNOUT, "r": RUNOUT, "l": LEFT, "i": INTERVAL}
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
    negated = re.match(r"(?:not|no|non|nicht|kein|ohne) ", words)
    return _OPPOSITE[meaning] if negated else meaning, True


def _legend(column: Column) -> dict[str, str]:
    """From a header such as "Status (1 = censored)" or "Censored (0 = yes)"."""
    legend = {}
    yes = _meaning_of_yes(column)[0]
    for left, right in re.findall(r"(\w[\w-]*) ?[=:] ?(\w(?:[\w-]| (?=[^\W\d]{3}))*)", column.header.text):
        for mark, word in ((mark_of(left), mark_of(right)), (mark_of(right), mark_of(left))):
            meaning = _MEANINGS.get(word) or (
                yes and (yes if word in _YES else _OPPOSITE[yes] if word in _NO else None)
            )
            if meaning and len(mark) == 1:
                legend[mark] = meaning
    return legend


def read_status(table: Table, column: Column, options: ResultsOptions, is_mode: bool) -> Array:
    """The meaning of each row's mark; UNMARKED where other options or columns must tell."""
    spelled = {cell: mark_of(cell) for cell in dict.fromkeys(column.cells)}
    marks = set(spelled.values())
    stated = {mark_of(mark): FAILURE for mark in options.failed_mark}
    stated |= {mark_of(mark): RUNOUT for mark in options.runout_mark}
    stated = _legend(column) | stated
    meanings = _known(marks)
    yes, literally = _meaning_of_yes(column)
    polar = marks & (_TRUE | _FALSE | _YES | _NO)
    coded = {mark for mark in marks | stated.keys() if numeral(mark) or mark in polar}
    if yes and not (coded & stated.keys()) and coded <= polar:
        meanings |= dict.fromkeys(_TRUE | _YES if literally else _TRUE, yes)
        meanings |= dict.fromkeys(_FALSE | _NO if literally else _FALSE, _OPPOSITE[yes])
    meanings = {mark: meaning for mark, meaning in (meanings | stated).items() if mark in marks}
    open_marks = marks - meanings.keys() - {BLANK}
    sides = {stated[mark] for mark in stated if mark != BLANK and (mark in marks or mark in coded)}
    if is_mode:
        meanings |= dict.fromkeys(open_marks - {"0"}, FAILURE)
    elif len(open_marks) == 1 == len(sides) and len(marks - {BLANK}) <= 2 and sides <= _OPPOSITE.keys():
        meanings[open_marks.pop()] = _OPPOSITE[sides.pop()]
    ticked = set(meanings.values())
    if BLANK in marks and BLANK not in meanings and len(ticked) == 1:  # only one kind of row is ticked
        if literally and yes and ticked == {yes} and marks & (_TRUE | _YES):
            meanings[BLANK] = _OPPOSITE[yes]
        elif ticked == {RUNOUT} and (yes == RUNOUT or not (column.rank("status") or is_mode)):
            meanings[BLANK] = FAILURE
    _check_known(table, column, spelled, meanings)
    told = {
        meaning: [cell if mark != BLANK else BLANK for cell, mark in spelled.items() if meanings.get(mark) == meaning]
        for meaning in _OPPOSITE
    }
    if parts := [f"{quoted(dict.fromkeys(cells), 6)} for a {meaning}" for meaning, cells in told.items() if cells]:
        table.source.notes.append(f"Marks: {'; '.join(parts)}.")
    return np.array([meanings.get(spelled[cell], UNMARKED) for cell in column.cells], dtype="U8")


def _check_known(table: Table, column: Column, spelled: dict[Cell, str], meanings: dict[str, str]) -> None:
    unknown = [cell for cell, mark in spelled.items() if mark not in meanings and mark != BLANK]
    if unknown:
        cell = next((each for each in unknown if spelled[each] not in _TRUE | _FALSE), unknown[0])
        others = [each for each in unknown if each != cell]
        settings = [table.source.setting(option, shown(cell)) for option in ("failed_mark", "runout_mark")]
        raise table.source.error(
            f'cannot tell whether "{shown(cell)}" under {column.title} marks a failure or a run-out'
            f"{f' (nor {quoted(others, 5)})' if others else ''}. Say which: {' or '.join(settings)}.",
            table.rows[column.cells.index(cell)].number,
        )


def check_unmarked(table: Table, loads: Array, lives: Array, counts: Array) -> None:
    """Lives that end together at the longest, of all or of a level, are most likely run-outs that nothing marks."""
    source, longest = table.source, lives.max()
    remedy = f"If they all failed, add {source.setting('all_failed', True)}."
    at_top = lives >= longest * (1 - 1e-3)
    tied, is_round = int(counts[at_top].sum()), float(f"{longest:.2g}") == longest
    if tied > max(2, 0.01 * counts.sum()) or (tied >= 2 and is_round) or counts[lives == longest].sum() > 2:
        raise source.error(
            f"{tied:,} lives equal the longest, {number(longest, 8)}, and no column tells failures from run-outs. If "
            f"they are run-outs, add {source.setting('runout', float(lives[at_top].min()))}. {remedy}"
        )
    levels, level = np.unique(loads, return_inverse=True)
    tops = np.zeros(len(levels))
    np.maximum.at(tops, level, lives)
    ties = np.bincount(level, counts * (lives == tops[level]))
    if ties.max() > 2:
        raise source.error(
            f"{ties.max():,.0f} lives at the load {number(levels[ties.argmax()], 6)} equal its longest, and no column "
            f"tells failures from run-outs. If they are run-outs, add a status column with F and S. {remedy}"
        )
    if tied == 2 or (
        float(f"{longest:.1g}") == longest and np.mean([float(f"{life:.2g}") == life for life in lives]) < 0.5
    ):
        source.warn(
            f"the longest life, {number(longest, 8)}, was read as a failure. If the test was stopped there, add "
            f"{source.setting('runout', float(longest))}."
        )


def check_polarity(table: Table, column: Column, lives: Array, failed: Array, counts: Array) -> None:
    """Programs disagree on 0 and 1. Failures that all end together above scattered run-outs were likely swapped."""
    if not column.is_numeric or failed.all() or not failed.any():
        return
    together = len(np.unique(lives[failed])) * 3 <= counts[failed].sum()
    if (
        together
        and lives[failed].max() > lives[~failed].max()
        and len(np.unique(lives[~failed])) > len(np.unique(lives[failed]))
    ):
        mark = shown(column.cells[int(np.argmin(failed))])
        table.source.warn(
            f"under {column.title} the failures end together, at {listed(map(number, np.unique(lives[failed])), 4)}, "
            "and the run-outs scatter. If the marks mean the opposite, add "
            f"{table.source.setting('failed_mark', mark)}."
        )
